"""Yearly tables: from rows of numbers to the tidy table or tables."""

import pandas as pd

from analysis.goals.goal_history import REMOVED
from analysis.notes import year_list
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import IGNORE
from analysis.reading.step3_identify.brood_or_run import are_shares
from analysis.reading.step3_identify.harvest_stages import ABOVE, ask_if_above, may_be_above
from analysis.reading.step3_identify.long_form import FIELD_QUANTITIES
from analysis.reading.step4_tidy.age_columns import OF_HARVEST
from analysis.reading.step4_tidy.broods import with_recruits
from analysis.reading.step4_tidy.combining import PART, ROW, add_groups, add_up, resolve_duplicates
from analysis.reading.step4_tidy.fisheries import combine_fisheries
from analysis.reading.step4_tidy.index_series import one_row_each
from analysis.reading.text.cells import is_total, quoted
from analysis.reading.text.headings import words_of
from analysis.run.ages import age_columns
from analysis.stock import Kind


def annual_frames(
    inquiry: Inquiry, frame: pd.DataFrame, kind: Kind, added: list[str]
) -> dict[Kind, pd.DataFrame]:
    if kind == Kind.FIELD_ESTIMATES:
        frame = _field_estimates(inquiry, frame)
    if kind == Kind.INDICES:
        return {kind: one_row_each(inquiry, frame, added)}
    keys = [name for name in ("year", "quantity", "age", "fishery") if name in frame]
    if "fishery" in frame:
        if kind != Kind.HARVEST and frame["fishery"].nunique() > 1:
            raise inquiry.error(
                "it lists escapement beside several fisheries. Put the harvest in its own table."
            )
        frame = frame.assign(fishery=frame["fishery"].fillna(""))
    frame = resolve_duplicates(inquiry, frame, [*keys, *added], "duplicates")
    frame = add_groups(inquiry, frame, keys, added)
    if "age" in frame:
        frame = _ages_across(frame, [key for key in keys if key != "age"])
    if "fishery" in frame:
        frame = _fisheries_by_stage(inquiry, frame)
    if kind == Kind.RUN and "run" not in frame:
        frame = _run_from_ages(frame)
    if "run" in frame:
        frame = _harvest_from_run(inquiry, frame, "spawners" if kind == Kind.RUN else "escapement")
    if kind == Kind.RUN and "harvest" not in frame:
        raise inquiry.error("a run table needs the harvest or the total run. Add a Harvest or Run column.")
    if kind == Kind.BROOD:
        frame = with_recruits(inquiry, frame)
    if kind == Kind.GOALS:
        frame = _goals(inquiry, frame)
    if kind == Kind.ESCAPEMENT_AGES:
        frame = frame.dropna(subset=age_columns(frame), how="all")
    return _by_kind(frame, kind)


def _fisheries_by_stage(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
    """One row a year, from a row for each year and fishery."""
    roles = {
        name: ask_if_above(inquiry, "_".join(["fishery", *words_of(name)]), name)
        for name in frame["fishery"].unique()
        if may_be_above(name) and frame["fishery"].nunique() > 1
    }
    role = frame["fishery"].map(lambda name: roles.get(name, "harvest"))
    for row in frame.loc[role == IGNORE, ROW]:
        inquiry.skip(row, "another fishery")
    # A total of the fisheries would hold the fish from above the count too.
    is_other = (role == "harvest") & ~(frame["fishery"].map(is_total) & (role == ABOVE).any())
    below, _ = combine_fisheries(inquiry, frame[is_other], ["year"])
    if not (role == ABOVE).any():
        return below
    above = add_up(frame[role == ABOVE], ["year"], missing_is_zero=True).set_index("year")
    staged = above.filter(["harvest", "harvest_cv"]).rename(
        columns=lambda name: name.replace("harvest", ABOVE)
    )
    return below.join(staged, on="year")


def _by_kind(frame: pd.DataFrame, kind: Kind) -> dict[Kind, pd.DataFrame]:
    frames = {kind: frame}
    if kind in (Kind.ESCAPEMENT, Kind.HARVEST):
        ages = age_columns(frame) if kind == Kind.ESCAPEMENT else []
        others = {Kind.HARVEST: ["harvest"], Kind.BROODSTOCK: ["broodstock"], Kind.ESCAPEMENT_AGES: ages}
        for other, names in others.items():
            if other != kind and names and names[0] in frame and frame[names].notna().any(axis=None):
                rows = frame.dropna(subset=names, how="all")
                frames[other] = (
                    rows
                    if names is ages
                    else rows.drop(columns=ages).rename(columns=lambda name: name.removeprefix(OF_HARVEST))
                )
    return frames


def _ages_across(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    if "recruits" in frame:
        wide = (
            frame.set_index([*keys, "age"])["recruits"].unstack().add_prefix(PART).rename_axis(columns=None)
        )
        return wide.join(frame.drop(columns=["age", "recruits"]).groupby(keys).first()).reset_index()
    if not {"harvest", "value"} & set(frame):
        return add_up(frame, keys)
    value = "harvest" if "harvest" in frame else "value"
    wide = frame.set_index([*keys, "age"])[value].unstack(fill_value=0).rename_axis(columns=None)
    if value == "harvest":
        wide["harvest"] = wide.sum(axis=1, skipna=False)
    return wide.assign(**{ROW: frame.groupby(keys)[ROW].first()}).reset_index()


def _run_from_ages(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with its run taken from its ages, where they are the whole run in fish and few years have a
    harvest.
    """
    ages = frame[age_columns(frame)]
    fish = ages.sum(axis=1, min_count=1)
    has_harvest = "harvest" in frame and frame["harvest"].notna().mean() > 0.25
    if has_harvest or are_shares(fish.to_numpy()) or not (fish > frame["spawners"]).mean() > 0.5:
        return frame
    return frame.assign(run=fish.where(ages.loc[:, (ages > 0).mean() > 0.6].notna().all(axis=1)))


def _harvest_from_run(inquiry: Inquiry, frame: pd.DataFrame, spawners: str) -> pd.DataFrame:
    implied = frame["run"] - frame[spawners] - frame.filter(["harvest_marine"]).sum(axis=1)
    given = frame["harvest"] if "harvest" in frame else implied * float("nan")
    if (short := frame[(implied < 0) & given.isna()]).size:
        first = short.iloc[0]
        raise inquiry.error(
            f"the run of {int(first['year'])} ({first['run']:,.0f}) is less than its escapement "
            f"({first[spawners]:,.0f}). Correct one of them, or if the runs are by brood year, "
            "mark that column as recruits."
        )
    if (given.isna() & implied.notna()).any():
        inquiry.note("Harvest was worked out as the run less the escapement.")
    if (differs := frame[(given - implied).abs() > (0.005 * frame["run"]).clip(lower=2)]).size:
        inquiry.balance("The run = the escapement + the harvest", year_list(differs["year"]))
        inquiry.note(
            f"Escapement and harvest do not add up to the run in {year_list(differs['year'])}. "
            "The harvest column was used.",
            warning=True,
        )
    return frame.assign(harvest=given.fillna(implied))


def _goals(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
    upper = frame["upper"] if "upper" in frame else frame["lower"]
    if (wrong := frame[(frame["lower"] > upper) | (frame["lower"].isna() & upper.notna())]).size:
        raise inquiry.error(
            f"row {wrong[ROW].iloc[0] + 1}: the lower bound is missing or above the upper bound. Correct it."
        )
    unset = frame["lower"].isna()
    if "type" in frame:
        unset &= frame["type"].astype(str).str.lower() != REMOVED
    if unset.any():
        inquiry.note(f"Rows with no goal were left out: {year_list(frame['year'][unset])}.")
    return frame[~unset]


def _field_estimates(inquiry: Inquiry, frame: pd.DataFrame) -> pd.DataFrame:
    if "quantity" not in frame:
        raise inquiry.error("field estimates need a Quantity column. Add one, or choose another kind.")
    frame = frame.assign(quantity=frame["quantity"].str.lower())
    if (odd := frame[~frame["quantity"].isin(FIELD_QUANTITIES)]).size:
        raise inquiry.error(
            f"row {odd[ROW].iloc[0] + 1}: {quoted(odd['quantity'].iloc[0])} is not a quantity. "
            "Write escapement, harvest or ages."
        )
    absent: dict[str, float | str] = {"cv": float("nan"), "sample_size": float("nan"), "source": ""}
    return frame.assign(**{name: value for name, value in absent.items() if name not in frame})
