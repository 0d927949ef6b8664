"""Keep the ages in step with the weir count: jacks are in both, or in neither."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.notes import Doubt, Note, cure
from analysis.run.ages import age_columns, ocean_age, total_age
from analysis.settings import WeirSettings
from analysis.stock import Kind, Stock, Table

AGED = (Kind.ESCAPEMENT_AGES, Kind.RUN, Kind.HARVEST, Kind.FIELD_ESTIMATES)
NEGLIGIBLE_SHARE, MISMATCH = 0.03, 0.1
# Three-year-olds are adults in coho, which have less than this share of age 5 or more.
OLDER_FISH = 0.05
# With less than this share at sea for two winters or more, the stock is coho.
OLDER_AT_SEA = 0.2
_ADULTS = {Kind.RUN: "spawners", Kind.ESCAPEMENT: "escapement"}
_SETTING = "weir.include_jacks"


def table_with_jacks(stock: Stock) -> Table | None:
    """The table of daily or yearly counts that lists jacks apart from adults."""
    tables = map(stock.table, (Kind.WEIR, Kind.RUN, Kind.ESCAPEMENT))
    return next((table for table in tables if table and "jacks" in table.frame), None)


def _adults_and_jacks(table: Table) -> pd.DataFrame:
    frame = table.frame
    if table.kind == Kind.WEIR:
        return frame.groupby(frame["date"].dt.year)[["adults", "jacks"]].sum()
    return pd.DataFrame({"adults": frame[_ADULTS[table.kind]], "jacks": frame["jacks"]}).dropna()


def _with_jacks(table: Table) -> Table:
    frame, adults = table.frame, _ADULTS[table.kind]
    frame[adults] += frame["jacks"].fillna(0)
    return Table(table.kind, frame, table.file, table.notes)


def match_jacks(stock: Stock, settings: WeirSettings) -> tuple[Stock, list[Note]]:
    """Take the jacks out of the ages and the harvest too, where the count leaves them out."""
    counts = table_with_jacks(stock)
    if counts is None:
        return stock, []
    yearly = _adults_and_jacks(counts)
    if settings.include_jacks and counts.kind != Kind.WEIR:
        stock = replace(stock, tables=tuple(_with_jacks(t) if t is counts else t for t in stock.tables))
    aged = [table for table in stock.tables if table.kind in AGED and age_columns(table.frame)]
    if not aged:
        return stock, []
    at_weir = float((yearly["jacks"] / yearly.sum(axis=1).clip(lower=1)).mean())
    aged.sort(key=lambda table: AGED.index(table.kind))
    shares = _mean_shares(aged[0].frame)
    is_jack = _jack_rule(shares, at_weir, settings.oldest_jack)
    everywhere = pd.concat([_mean_shares(table.frame) for table in aged], axis=1).max(axis=1)
    jack_ages = [name for name, share in everywhere.items() if share > 0 and is_jack(name)]
    in_ages = float(shares.reindex(jack_ages).sum())
    guess = list(_guessed_age_3(everywhere, is_jack, settings))

    if settings.include_jacks:
        if in_ages or at_weir < NEGLIGIBLE_SHARE:
            return stock, []
        text = (
            f"Jacks are {at_weir:.0%} of the count, but no age class is theirs, so they are credited to the "
            "broods of the adults."
        )
        return stock, [
            Doubt(
                "run",
                text,
                code="jacks-only-at-weir",
                effect=at_weir,
                cure=cure("Leave jacks out", _SETTING, False),
            )
        ]
    if not jack_ages:
        text = "No age class seems to be jacks, so the ages are taken as the adults'."
        return stock, [Note("run", text), *guess]

    tables = [_without(table, is_jack) if table in aged else table for table in stock.tables]
    changed = [new.kind for new, old in zip(tables, stock.tables, strict=True) if new != old]
    named = ", ".join(name.removeprefix("age_") for name in jack_ages)
    text = (
        f"Fish of age {named} are taken to be the jacks, and are left out of the ages"
        f"{' and the harvest' if Kind.HARVEST in changed else ''} as they are of the count."
    )
    note = Note("run", text)
    if aged[0].kind != Kind.HARVEST and in_ages and abs(in_ages - at_weir) > MISMATCH:
        text += f" But they are {in_ages:.0%} of the aged fish, and jacks are {at_weir:.0%} at the weir."
        note = Doubt(
            "run",
            text,
            code="jack-shares-disagree",
            effect=abs(in_ages - at_weir),
            cure=cure("Count jacks", _SETTING, True),
        )
    return Stock(stock.name, tuple(tables), stock.source), [note, *guess]


def _guessed_age_3(
    shares: pd.Series, is_jack: Callable[[str], bool], settings: WeirSettings
) -> Iterator[Note]:
    if settings.oldest_jack is None and (share := shares.get("age_3", 0)) > NEGLIGIBLE_SHARE:
        taken, other, oldest = ("jacks", "adults", 2) if is_jack("age_3") else ("adults", "jacks", 3)
        text = (
            f"Total ages do not show which fish are jacks. Those of age 3, {share:.0%} of the aged fish, are "
            f"taken as {taken}. European ages, such as 1.1, would settle it."
        )
        yield Doubt(
            "run",
            text,
            code="jack-age-assumed",
            effect=share,
            cure=cure(f"Take them as {other}", "weir.oldest_jack", oldest),
        )


def _mean_shares(frame: pd.DataFrame) -> pd.Series:
    fish = frame[age_columns(frame)].fillna(0)
    return fish.div(fish.sum(axis=1).replace(0, np.nan), axis=0).mean().fillna(0)


def _jack_rule(shares: pd.Series, at_weir: float, oldest_jack: int | None) -> Callable[[str], bool]:
    """A jack has a winter less at sea than the youngest adults: none in coho, and one in other salmon.

    Total ages do not show that, so there the youngest are taken whose share is nearest the weir's.
    """
    at_sea = np.array([ocean_age(name) for name in shares.index], dtype=float)
    ages = np.array([total_age(name) for name in shares.index])
    if np.isfinite(at_sea).any():
        most_winters = int(shares[at_sea >= 2].sum() > OLDER_AT_SEA)
        oldest = most_winters + 2
    else:
        cuts = (3, 2) if shares[ages >= 5].sum() >= OLDER_FISH else (2,)
        oldest = min(cuts, key=lambda age: abs(shares[ages <= age].sum() - at_weir))
        # Pink salmon have no jacks.
        oldest = min(oldest, ages[shares > 0].max(initial=1) - 1)
        most_winters = oldest - 2
    oldest = oldest_jack or oldest

    def is_jack(name: str) -> bool:
        # One table may have European ages, and another total ones.
        winters = ocean_age(name)
        return (total_age(name) or 0) <= oldest if winters is None else winters <= most_winters

    return is_jack


def _without(table: Table, is_jack: Callable[[str], bool]) -> Table:
    frame, ages = table.frame, age_columns(table.frame)
    if not (gone := list(filter(is_jack, ages))):
        return table
    share = (frame[gone].sum(axis=1) / frame[ages].sum(axis=1).replace(0, np.nan)).astype(float)
    if table.kind == Kind.HARVEST:
        frame["harvest"] = frame["harvest"] * (1 - share.fillna(share.mean()).fillna(0))
    elif table.kind == Kind.FIELD_ESTIMATES:
        frame["value"] = frame["value"] * (1 - share.where(frame["quantity"] == "harvest").fillna(0))
    return Table(table.kind, frame.drop(columns=gone), table.file, table.notes)
