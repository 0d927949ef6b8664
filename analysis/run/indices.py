"""Several series of one escapement, such as weir, sonar and survey, put on one scale by their overlap.

Series j counts qⱼ for each fish: ln I = ln qⱼ + ln S + error. The anchor has q = 1.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from scipy.special import chdtrc

from analysis.arrays import BoolArray, FloatArray
from analysis.notes import LARGE, Doubt, InputError, Message, Note, cure, year_list
from analysis.run.count_methods import is_survey, place_counted
from analysis.run.run_table import Indices
from analysis.settings import Counted, RunSettings

Entries = dict[int, tuple[float, float, str]]
"""(fish, CV, origin) by year."""

OWN_SERIES = "escapement"
SCALED = "scaled from "
MAX_SERIES = 12
FEW_SHARED_YEARS = 3
# A series that counts this many times the anchor's fish suggests that the anchor is only an index. Fewer
# will do if it is more precise too.
SUSPECT_Q, NOTABLE_Q = 2.0, 1.25
UNLINKED_VARIANCE = 0.5
ROUNDS = 25
SAME_COUNT = 0.002
SMALLEST_VARIANCE = 0.05**2


class Disagreement(NamedTuple):
    """The SD of the log ratio of two series, and what their CVs allow."""

    names: tuple[str, str]
    found: float
    allowed: float


def join_series(
    own: Entries, table: pd.DataFrame, settings: RunSettings, harvests: pd.DataFrame
) -> tuple[Indices | None, Entries, list[Note]]:
    """The stock's own escapements are a series too, and come first. The anchor's numbers stand as given.

    `harvests` has each year's harvest by stage: marine, below and above.
    """
    columns, anchor = _columns(own, table), settings.anchor
    notes = []
    names = list(columns)
    chosen = next((name for name in names if anchor and name.casefold() == anchor.casefold()), None)
    if anchor and chosen is None:
        raise InputError(
            f"No escapement series is called {anchor}.", f"Choose the anchor from {', '.join(names)}."
        )
    if len(names) > MAX_SERIES:
        raise InputError(
            f"There are {len(names)} escapement series, and the limit is {MAX_SERIES}.",
            "If they are different streams, add them up or review each alone.",
        )
    names.sort(key=lambda name: name != chosen)
    if len(names) < 2:
        alone = [
            Note("run", f"The only series, {name}, is taken as the escapement.") for name in names if not own
        ]
        return None, columns[names[0]] if names else own, alone

    years = np.array(sorted({year for entries in columns.values() for year in entries}))
    cells = np.array(
        [[columns[name].get(year, (np.nan,) * 2)[:2] for name in names] for year in years.tolist()]
    )
    values, cv = cells[..., 0], cells[..., 1]
    seen = values > 0
    counts, caught = _what_each_counts(names, settings), harvests.reindex(years)
    _, groups = connected_components(seen.T @ seen)
    is_unlinked = (groups != groups[0]) & seen.any(axis=0)
    stated, ln_counted = np.log1p(np.nan_to_num(cv) ** 2), np.log(np.where(seen, values, 1))
    ln_values = ln_counted
    for _ in range(1 if set(counts) == {"passage"} else ROUNDS):
        ln_q, q_variance, variance = _scales(ln_values, stated, seen)
        ln_q += _unlinked_shifts(ln_values - ln_q, seen, groups, caught["below"].to_numpy())
        q_variance = np.where(is_unlinked, UNLINKED_VARIANCE, q_variance)
        ln_passage = ((ln_values - ln_q) * seen).sum(axis=1) / np.maximum(seen.sum(axis=1), 1)
        # A series of another stage is turned into one of the passage, by the stages that lie between.
        ln_values = ln_counted - _ln_ratios(np.exp(ln_passage), caught, counts, settings.marine_rate)
    unlinked = tuple(np.array(names)[is_unlinked].tolist())
    indices = Indices(tuple(names), years, values, cv, np.exp(ln_q), counts, unlinked)
    entries = {year: entry for year, entry in columns[names[0]].items() if entry[0] > 0}
    if counts[0] != "passage":
        passages = dict(zip(years.tolist(), np.exp(ln_values[:, 0]).tolist(), strict=True))
        entries = {year: (passages[year], *entry[1:]) for year, entry in entries.items()}
    for row, year in enumerate(years.tolist()):
        weights = seen[row] / (variance[row] + q_variance)
        if not seen[row].any():
            entries[year] = (0.0, np.nan, "reported")
        elif not seen[row, 0]:
            fish = np.exp(weights @ (ln_values[row] - ln_q) / weights.sum())
            source = " and ".join(np.array(names)[seen[row]])
            entries[year] = (float(fish), float(np.sqrt(np.expm1(1 / weights.sum()))), SCALED + source)
    if (zeros := years[(values == 0).any(axis=1) & seen.any(axis=1)]).size:
        text = f"A count of 0 beside another series' fish is taken as no count, in {year_list(zeros)}."
        notes.append(Note("run", text))
    return indices, entries, [*notes, *_doubts(indices, chosen is not None), *_if_a_tributary(indices)]


def _columns(own: Entries, table: pd.DataFrame) -> dict[str, Entries]:
    columns: dict[str, Entries] = {}
    for row in table.dropna(subset="value").to_dict("records"):
        entry = (row["value"], row.get("cv", np.nan), "reported")
        columns.setdefault(row["series"], {})[int(row["year"])] = entry
    if not own:
        return columns
    # Mostly the same numbers in two tables are one count, and would otherwise weigh double.
    for name, entries in columns.items():
        shared = own.keys() & entries.keys()
        if (
            sum(np.isclose(own[year][0], entries[year][0], rtol=SAME_COUNT) for year in shared)
            > len(shared) / 2
        ):
            both = entries | own
            for year in (year for year in shared if np.isnan(own[year][1])):
                both[year] = (own[year][0], entries[year][1], own[year][2])
            return {name: both} | {other: rest for other, rest in columns.items() if other != name}
    return {OWN_SERIES + " table" * (OWN_SERIES in columns): own} | columns


def _what_each_counts(names: list[str], settings: RunSettings) -> tuple[Counted, ...]:
    chosen = {name.casefold(): what for name, what in settings.series_count}
    if unknown := chosen.keys() - set(map(str.casefold, names)):
        raise InputError(
            f"No escapement series is called {min(unknown)}.", f"Choose from {', '.join(names)}."
        )
    return tuple(
        chosen.get(name.casefold(), "spawners" if at and is_survey(name) else "passage")
        for at, name in enumerate(names)
    )


def _ln_ratios(
    passage: FloatArray, caught: pd.DataFrame, counts: tuple[Counted, ...], marine_rate: float | None
) -> FloatArray:
    """The log of each series' stage of the run over the passage, by year."""
    marine, below, above = (caught[stage].to_numpy() for stage in ("marine", "below", "above"))
    inriver = passage + np.nan_to_num(below)
    fish = {
        "spawners": np.maximum(passage - np.nan_to_num(above), 0.05 * passage),
        "passage": passage,
        "inriver": inriver,
        "run": np.where(np.isnan(marine), inriver / (1 - (marine_rate or 0)), inriver + marine),
    }
    return np.log(np.column_stack([fish[stage] / passage for stage in counts]))


def _unlinked_shifts(
    ln_fish: FloatArray, seen: BoolArray, groups: np.ndarray, harvest: FloatArray
) -> FloatArray:
    """A first guess at the ln q of series that overlap nothing: their years had the usual harvest rate."""

    def typical(group: int) -> tuple[float, float]:
        cells = seen & (groups == group)
        fished = cells & (harvest > 0)[:, None]
        ln_odds = np.log(np.where(harvest > 0, harvest, 1))[:, None] - ln_fish
        return np.median(ln_fish[cells]) if cells.any() else 0, np.median(
            ln_odds[fished]
        ) if fished.any() else np.nan

    sizes, odds = np.array([typical(group) for group in groups]).T
    return np.asarray(np.where(np.isnan(odds[0] - odds), sizes - sizes[0], odds[0] - odds))


def require_overlap(indices: Indices | None) -> None:
    """Without the state-space model, each series must overlap the anchor, or one that does."""
    if indices and indices.unlinked:
        raise InputError(
            f"The escapement series {' and '.join(indices.unlinked)} and the anchor, {indices.names[0]}, "
            "never overlap, even through another series, so the counts do not show how their scales compare.",
            "Choose the state-space model, which takes the scale from the curve and the harvests. Or leave "
            "that series out.",
        )


def unscaled_years(indices: Indices | None) -> list[int]:
    """The years that only a series of unknown scale has counted."""
    if indices is None:
        return []
    seen, is_unlinked = indices.values > 0, np.isin(indices.names, indices.unlinked)
    return [int(year) for year in indices.years[seen[:, is_unlinked].any(axis=1)]]


def _if_a_tributary(indices: Indices) -> list[Note]:
    """Series that are named for different places count different fish, and the harvest is of them all."""
    anchor, *others = map(place_counted, indices.names)
    if not (
        anchor
        and (
            elsewhere := [
                name
                for name, place in zip(indices.names[1:], others, strict=True)
                if place and not place & anchor
            ]
        )
    ):
        return []
    text = Message(
        f"{indices.names[0]} is taken to count every fish of the stock, but {elsewhere[0]} seems to count "
        "another place. If the anchor is only a tributary, the spawners are too few for the harvest, and the "
        "goal is wrong.",
        "Anchor on a count of the whole river.",
    )
    return [Doubt("run", text, code="anchor-may-be-a-tributary", effect=LARGE)]


def _scales(ln_values: FloatArray, stated: FloatArray, seen: BoolArray) -> tuple[FloatArray, ...]:
    """ln q by weighted least squares, its variance, and each count's variance.

    The counts get as much more variance than they state as their disagreement shows.
    """
    spare = seen.sum() - seen.any(axis=1).sum() - (seen.any(axis=0).sum() - 1)
    variance = np.maximum(stated, SMALLEST_VARIANCE)
    extra = 0.0
    for _ in range(20):
        weights = seen / (variance + extra)
        shares = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
        centred = ln_values - (shares * ln_values).sum(axis=1, keepdims=True)
        covariance = np.linalg.pinv((np.diag(weights.sum(axis=0)) - weights.T @ shares)[1:, 1:])
        ln_q = np.r_[0, covariance @ (weights * centred).sum(axis=0)[1:]]
        squares = (weights * (centred - ln_q + (shares @ ln_q)[:, None]) ** 2).sum()
        if spare > 0:
            extra = max(0.0, extra + (squares / spare - 1) / weights[seen].mean())
    return ln_q, np.r_[0, covariance.diagonal()], variance + extra


def _doubts(indices: Indices, anchor_was_chosen: bool) -> list[Note]:
    names, seen, notes = indices.names, indices.values > 0, list[Note]()
    shared = (seen & (seen.sum(axis=1) > 1)[:, None]).sum(axis=0)
    alone = np.any(seen & ~seen[:, :1], axis=0, keepdims=True)[0]
    alone[0] = alone.any()
    for name, count in zip(np.array(names)[alone], shared[alone], strict=True):
        if count < FEW_SHARED_YEARS and name not in indices.unlinked and (count or not indices.unlinked):
            years = "1 year ties" if count == 1 else f"{count} years tie"
            text = f"Only {years} {name} to the other series, so its scale is a guess."
            notes.append(Doubt("run", text, code="series-poorly-scaled", effect=LARGE))
    if not anchor_was_chosen and (better := _better_anchor(indices)):
        name, q = names[better], float(indices.q[better])
        text = (
            f"The first series, {names[0]}, is the anchor, and so is taken to count every fish, as the "
            f"harvest does. But {name} counts {q:.2g} times as many."
        )
        notes.append(
            Doubt(
                "run",
                text,
                code="other-anchor",
                effect=abs(q - 1),
                cure=cure(f"Anchor on {name}", "run.anchor", name),
            )
        )
    return notes


def _better_anchor(indices: Indices) -> int:
    """The most precise series that seems to see more of the fish than the first does, or else 0."""
    cv = [np.median(own) if (own := column[np.isfinite(column)]).size else np.nan for column in indices.cv.T]
    rivals = [
        at
        for at, (name, q) in enumerate(zip(indices.names, indices.q, strict=True))
        if name not in indices.unlinked and indices.counts[at] in ("spawners", "passage")
        if q > SUSPECT_Q
        or (is_survey(indices.names[0]) and not is_survey(name))
        or (q > NOTABLE_Q and cv[at] < cv[0] / 1.5)
    ]
    return min(rivals, key=lambda at: np.nan_to_num(cv[at], nan=1), default=0)


def require_anchor(
    whole: Indices | None, line: Indices | None, table: pd.DataFrame | None, name: str
) -> None:
    """One line of a two-year stock must not fall back on a series with another scale."""
    series = [] if table is None else table.dropna(subset="value")["series"].tolist()
    first = line.names[0] if line else next(iter(series), None)
    if whole and first not in (None, whole.names[0]):
        raise InputError(
            f"The {name} years have no count by the anchor, {whole.names[0]}, so nothing puts {first} on "
            "its scale.",
            f"To set their goal in the units of {first}, choose it as the anchor.",
        )


def scaling_note(indices: Indices, scaled_years: list[int]) -> Note:
    scales = zip(indices.names[1:], indices.q[1:], strict=True)
    ratios = ", ".join(f"{name} {q:.3g}" for name, q in scales if name not in indices.unlinked) or "nothing"
    use = (
        f"The escapements of {year_list(scaled_years)} are the other series put on that scale."
        if scaled_years
        else "It has every year, so only the state-space model uses the others."
    )
    return Note(
        "run",
        f"The anchor is {indices.names[0]}. For each of its fish, the years of overlap give: {ratios}. {use}",
    )


def worst_disagreement(indices: Indices) -> Disagreement | None:
    """The pair of series that disagrees most, among the pairs that differ by clearly more than their CVs
    allow.
    """
    found, pairs = [], list(combinations(range(len(indices.names)), 2))
    for pair in pairs:
        rows = ((indices.values[:, pair] > 0) & np.isfinite(indices.cv[:, pair])).all(axis=1)
        if rows.sum() < FEW_SHARED_YEARS:
            continue
        ratios = np.diff(np.log(indices.values[rows][:, pair]))
        allowed = max(np.log1p(indices.cv[rows][:, pair] ** 2).sum(axis=1).mean(), SMALLEST_VARIANCE)
        if chdtrc(rows.sum() - 1, rows.sum() * ratios.var() / allowed) < 0.01 / len(pairs):
            names = indices.names[pair[0]], indices.names[pair[1]]
            found.append(Disagreement(names, float(ratios.std(ddof=1)), float(np.sqrt(allowed))))
    return max(found, key=lambda one: one.found / one.allowed, default=None)
