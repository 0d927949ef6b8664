"""The brood table: what each year's spawners produced."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import SLIGHT, USE_STATE_SPACE, Doubt, Message, Note, broods_were, cure, year_list
from analysis.run.filling import MANY_GAPS
from analysis.run.run_table import RunTable
from analysis.run.yearly_records import by_year
from analysis.stock import Table

FEWEST_FOR_A_RATE = 6
NOTABLE_SHARE_LOST = 0.1


@dataclass(frozen=True, eq=False)
class BroodTable:
    """One row for each year of the run table."""

    years: IntArray
    spawners: FloatArray
    ages: tuple[int, ...]
    returns: FloatArray
    """Fish seen at each age, with NaN where that year's run is unknown."""
    returned: FloatArray
    """Share of the brood that those ages should hold. 1 for a whole brood."""
    recruits: FloatArray
    origin: tuple[str, ...]
    """Of the recruits: "whole", "completed", "incomplete" or "reported"."""
    notes: tuple[Note, ...]

    @property
    def usable(self) -> BoolArray:
        """Broods that have a logarithm of recruits per spawner."""
        return (self.spawners > 0) & (self.recruits > 0)

    @property
    def implied_harvest_rate(self) -> float | None:
        """Over many years, the returns that did not spawn were caught."""
        rows = self.usable
        if rows.sum() < FEWEST_FOR_A_RATE:
            return None
        return max(1 - float(self.spawners[rows].sum() / self.recruits[rows].sum()), 0.0)


def brood_returns(run_by_age: FloatArray, lags: tuple[int, ...]) -> FloatArray:
    """Move each age's fish up to the row of the year they were spawned."""
    returns = np.full(run_by_age.shape, np.nan)
    for column, lag in enumerate(lags):
        returns[:-lag, column] = run_by_age[lag:, column]
    return returns


def share_returned(returns: FloatArray) -> FloatArray:
    """How much of each brood the known ages hold, by the mean maturity of whole broods."""
    known = np.isfinite(returns)
    whole = known.all(axis=1) & known.any(axis=1)
    models = returns[whole & (returns.sum(axis=1) > 0)]
    if not len(models):
        # A short series, or a stock seen every other year, has no whole brood. Each age's mean stands in.
        if not known.any(axis=0).all() or not np.nansum(returns):
            return whole.astype(float)
        models = np.nanmean(returns, axis=0, keepdims=True)
    maturity = (models / models.sum(axis=1, keepdims=True)).mean(axis=0)
    return np.where(whole, 1.0, np.minimum(known @ maturity, 1.0))


def complete_broods(returns: FloatArray, returned: FloatArray) -> FloatArray:
    return np.nansum(returns, axis=1) / np.where(returned > 0, returned, np.nan)


def build_brood_table(run: RunTable, min_returned: float) -> BroodTable:
    returns = brood_returns(run.by_age, run.lags)
    returned = share_returned(returns)
    enough = returned >= min_returned
    recruits = np.where(enough, complete_broods(returns, returned), np.nan)
    # Filled-in spawners whose return is filled in too would be a point made of nothing but the harvest rate.
    filled = ~run.passage.observed
    from_filled = np.nansum(brood_returns(run.by_age * filled[:, None], run.lags), axis=1)
    mostly_filled = from_filled > np.nansum(returns, axis=1) / 2
    invented = enough & filled & mostly_filled & (run.spawners > 0)
    enough &= ~invented
    recruits[invented] = np.nan
    completed = enough & np.isnan(returns).any(axis=1)
    origin = np.select([completed, enough], ["completed", "whole"], "incomplete")

    notes = _completion_notes(run, completed, returned)
    if invented.any():
        text = (
            f"{broods_were(run.years[invented])} left out: the spawners and most of the return are filled in."
        )
        notes.append(Doubt("brood", text, code="filled-broods-left-out", effect=SLIGHT))
    usable = enough & (run.spawners > 0)
    notes += _lost_for_want_of_ages(run, ~enough & ~invented, usable.sum(), min_returned)
    if (shaky := usable & (filled | mostly_filled)).sum() > MANY_GAPS * usable.sum():
        text = (
            f"In {shaky.sum()} of {usable.sum()} broods ({year_list(run.years[shaky])}), the spawners or "
            "most of the return are filled in from the mean harvest rate."
        )
        notes.append(
            Doubt(
                "brood",
                text,
                code="broods-on-filled-data",
                effect=shaky.sum() / usable.sum(),
                cure=USE_STATE_SPACE,
            )
        )
    notes += _zero_notes(run.years, run.spawners, recruits)
    return BroodTable(
        run.years, run.spawners, run.ages, returns, returned, recruits, tuple(origin.tolist()), tuple(notes)
    )


def _lost_for_want_of_ages(run: RunTable, left_out: BoolArray, kept: int, min_returned: float) -> list[Note]:
    """The broods that would be in the table if the runs before or after the age samples had ages."""
    is_aged = np.asarray(np.isfinite(run.composition).all(axis=1))
    if not is_aged.any() or not (unaged := ~is_aged & np.isfinite(run.total)).any():
        return []
    shares = np.where(is_aged[:, None], run.composition, run.composition[is_aged].mean(axis=0))
    returned = share_returned(brood_returns(run.total[:, None] * shares, run.lags))
    if not (lost := left_out & (returned >= min_returned) & (run.spawners > 0)).any():
        return []
    fact = (
        f"{broods_were(run.years[lost])} left out, because the runs of "
        f"{year_list(run.years[unaged])} have no ages."
    )
    if (share := lost.sum() / (lost.sum() + kept)) < NOTABLE_SHARE_LOST:
        return [Note("brood", fact, code="broods-lack-ages")]
    text = Message(fact, "Give those runs the mean ages, or use the state-space model, which estimates them.")
    remedy = cure("Use the mean ages", "run.extend_ages", True)
    return [Doubt("brood", text, code="broods-lack-ages", effect=share, cure=remedy)]


def reported_brood_table(table: Table, run: RunTable, min_returned: float) -> BroodTable:
    """The user's own recruits, beside the spawners that the run table took from the same file."""
    recruits = by_year(table.frame, "recruits", run.years)
    known = np.isfinite(recruits)
    so_far, share = (by_year(table.frame, name, run.years) for name in ("partial_recruits", "share_returned"))
    returned = np.where(known, 1.0, np.clip(np.nan_to_num(share), 0, 1))
    completed = ~known & (returned >= min_returned) & np.isfinite(so_far)
    recruits = np.where(completed, so_far / np.where(completed, returned, 1), recruits)
    origin = np.select([completed, known], ["completed", "reported"], "incomplete")
    notes = _completion_notes(run, completed, returned)
    if (early := ~known & ~completed & np.isfinite(so_far) & (run.spawners > 0)).any():
        text = (
            f"{broods_were(run.years[early])} left out, because under {min_returned:.0%} "
            "of the fish had returned."
        )
        notes.append(Note("brood", text))
    notes += _zero_notes(run.years, run.spawners, recruits)
    returns = np.empty((len(run.years), 0))
    return BroodTable(
        run.years, run.spawners, (), returns, returned, recruits, tuple(origin.tolist()), tuple(notes)
    )


def _completion_notes(run: RunTable, completed: BoolArray, returned: FloatArray) -> list[Note]:
    if not (shown := completed & (run.spawners > 0)).any():
        return []
    least = np.floor(1000 * returned[shown].min()) / 10
    text = (
        f"{broods_were(run.years[shown])} completed by the mean maturity. "
        f"At least {least:g}% of {'each' if shown.sum() > 1 else 'it'} should have returned."
    )
    return [Note("brood", text)]


def _zero_notes(years: IntArray, spawners: FloatArray, recruits: FloatArray) -> list[Note]:
    zero = np.isfinite(spawners + recruits) & ((spawners == 0) | (recruits == 0))
    text = f"Broods of {year_list(years[zero])} have zero spawners or recruits, which the models cannot fit."
    return [Doubt("brood", text, code="broods-of-zero", effect=zero.mean())] if zero.any() else []
