"""The chosen covariates, matched with the brood years, and the values at which the goal is computed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.models.fit import MAX_COVARIATES, Broods
from analysis.models.registry import MODELS
from analysis.notes import LARGE, Doubt, InputError, Note, broods_were, year_list
from analysis.run.run_table import RunTable
from analysis.settings import Settings
from analysis.stock import Kind, Stock

SPAWNERS = "spawners"
"""The one covariate that needs no table."""
BROODS_FOR_EACH = 3
"""How many more broods a model needs for each covariate."""


@dataclass(frozen=True, eq=False)
class Covariate:
    """One covariate at one lag."""

    name: str
    """As the user chose it."""
    heading: str
    """As its table has it."""
    lag: int
    by_year: Mapping[int, float]
    is_own_spawners: bool = False
    """In a steady state these equal the brood's own spawners, so they cannot be held at a value."""
    held_at: float | None = None
    """The value for the goal. Once the broods are known, None only for the stock's own spawners."""
    is_at_mean: bool = False
    varies: bool = False

    @property
    def when(self) -> str:
        """Its year, as in "the year after the brood year"."""
        years = "the year" if abs(self.lag) == 1 else f"{abs(self.lag)} years"
        return (
            f"{years} {'after' if self.lag > 0 else 'before'} the brood year"
            if self.lag
            else "the brood year"
        )

    @property
    def label(self) -> str:
        return f"{self.heading}, lag {self.lag}".replace("lag -", "lag −")

    def values(self, brood_years: IntArray) -> FloatArray:
        """Its value for each brood, or NaN where it has none."""
        return np.array([self.by_year.get(year + self.lag, np.nan) for year in brood_years.tolist()])

    def span(self, brood_years: IntArray) -> tuple[float, float]:
        """The least and the greatest of its values for these broods, and of the value for the goal."""
        values = [*self.values(brood_years).tolist(), *([] if self.held_at is None else [self.held_at])]
        return min(values), max(values)


def covariate_names(stock: Stock) -> list[str]:
    """Every covariate that can be chosen."""
    table = stock.table(Kind.COVARIATES)
    names = table.frame["name"].unique().tolist() if table else []
    return [*sorted(name for name in names if _key(name) != SPAWNERS), SPAWNERS]


def heading_for(name: str, names: Sequence[str]) -> str | None:
    """The one of `names` that is meant, whatever its case, its spacing, or its unit in brackets."""
    for key in (str, _key, lambda text: _key(re.sub(r"\(.*?\)", "", text))):
        if len(found := [other for other in names if key(other) == key(name)]) == 1:
            return found[0]
    return None


def _key(name: str) -> str:
    return re.sub(r"[\s_]+", " ", name).strip().casefold()


def chosen_covariates(stock: Stock, settings: Settings, run: RunTable, step: int) -> tuple[Covariate, ...]:
    """The covariates that the settings name. `run` has every year, even where one line is under review."""
    chosen = settings.covariates
    if not (chosen.terms or chosen.held_at or chosen.varying):
        return ()
    names = covariate_names(stock)

    def heading(name: str) -> str:
        if found := heading_for(name, names):
            return found
        advice = (
            f"Choose from {', '.join(names)}." if names[1:] else "Add a table of covariates, or remove it."
        )
        raise InputError(f"There is no covariate called “{name}”.", advice)

    held = {heading(name): value for name, value in chosen.held_at}
    varying, covariates = set(map(heading, chosen.varying)), []
    for name, lag in chosen.terms:
        own = heading(name)
        is_own_spawners = own == SPAWNERS and lag % step == 0
        by_year = _by_year(own, stock, run)
        covariates.append(
            Covariate(name, own, lag, by_year, is_own_spawners, held.get(own), varies=own in varying)
        )
    _require_sound_choice(covariates, {*held, *varying}, settings)
    return tuple(
        replace(one, held_at=None, varies=False) if one.is_own_spawners else one for one in covariates
    )


def _by_year(heading: str, stock: Stock, run: RunTable) -> dict[int, float]:
    if heading == SPAWNERS:
        return dict(zip(run.years.tolist(), run.spawners.tolist(), strict=True))
    table = stock.table(Kind.COVARIATES)
    assert table
    rows = table.frame[table.frame["name"] == heading]
    return dict(zip(rows["year"].tolist(), rows["value"].tolist(), strict=True))


def _require_sound_choice(covariates: list[Covariate], given_values: set[str], settings: Settings) -> None:
    if idle := given_values - {one.heading for one in covariates if not one.is_own_spawners}:
        if min(idle) == SPAWNERS and any(one.is_own_spawners for one in covariates):
            raise InputError(
                "Other years' spawners cannot be held at a value: in a steady state they equal the goal.",
                "Remove that value.",
            )
        raise InputError(
            f"A value is set for {min(idle)}, which is not in the model.", "Add it as a covariate."
        )
    for model in (MODELS[settings.model], MODELS[settings.curve]):
        if not model.takes_covariates:
            able = [other.label for other in MODELS.values() if other.takes_covariates and other.fit]
            raise InputError(
                f"The model “{model.label}” takes no covariates.",
                f"Remove them, or choose {', '.join(able)}, or the state-space model with a Ricker curve.",
            )
    if any(one.is_own_spawners and one.lag == 0 for one in covariates):
        raise InputError(
            "A brood's own spawners are already in the curve.", "Give spawners a lag, such as −1."
        )
    if len(labels := [one.label for one in covariates]) > len(set(labels)):
        twice = max(labels, key=labels.count)
        raise InputError(f"The covariate {twice} is chosen twice.", "Remove one, or change its lag.")
    if len(covariates) > MAX_COVARIATES:
        raise InputError(
            f"{len(covariates)} covariates are too many: a series of broods can support "
            f"{MAX_COVARIATES} at most.",
            "Remove some.",
        )


def have_values(covariates: Sequence[Covariate], brood_years: IntArray) -> BoolArray:
    """Whether each brood has a value of every covariate."""
    known = np.ones(len(brood_years), dtype=bool)
    for one in covariates:
        known &= np.isfinite(one.values(brood_years))
    return known


def held_for(covariates: Sequence[Covariate], broods: Broods, settings: Settings) -> tuple[Covariate, ...]:
    """The covariates, with their means over these broods wherever no value was set.

    Raises InputError if the broods cannot show the effects.
    """
    if not covariates:
        return ()
    count, needed = len(broods.years), MODELS[settings.model].least_broods + BROODS_FOR_EACH * len(covariates)
    if count < needed:
        subject = (
            f"{len(covariates)} covariates are too many" if covariates[1:] else "One covariate is too many"
        )
        raise InputError(
            f"{subject} for the {count} brood years that are in use and have values. "
            f"The model needs {needed}.",
            "Remove a covariate, check its lag, or add years.",
        )
    held = []
    for one in covariates:
        values = one.values(broods.years)
        if np.ptp(values) <= 1e-9 * np.abs(values).max():
            raise InputError(
                f"The covariate {one.heading} is constant, at {values[0]:,g} for every brood in use, so its "
                "effect cannot be estimated.",
                "Remove it, or add years in which it differed.",
            )
        takes_mean = one.held_at is None and not one.is_own_spawners
        held.append(replace(one, held_at=float(values.mean()), is_at_mean=True) if takes_mean else one)
    broods.require(needed)
    if not replace(
        broods, covariates=np.column_stack([one.values(broods.years) for one in held])
    ).can_tell_covariates_apart:
        raise InputError(
            "A covariate rises and falls exactly with the spawners, or with the other covariates, so their "
            "effects cannot be told apart.",
            "Remove one.",
        )
    return tuple(held)


def broods_with(covariates: Sequence[Covariate], broods: Broods) -> Broods:
    """The broods, with each covariate as its departure from the value for the goal.

    The intercept is then ln α at those values. Other years' spawners depart from the brood's own, which
    makes the slope the β of a steady state: the sum of the two effects.
    """
    if not covariates:
        return broods
    columns = [
        one.values(broods.years) - (broods.spawners if one.held_at is None else one.held_at)
        for one in covariates
    ]
    return replace(
        broods, covariates=np.column_stack(columns), varying=tuple(one.varies for one in covariates)
    )


def lacking_notes(covariates: Sequence[Covariate], brood_years: IntArray) -> Iterator[Note]:
    """A warning for each covariate that leaves some of these broods out."""
    for one in covariates:
        if (lacking := brood_years[np.isnan(one.values(brood_years))]).size:
            text = (
                f"{broods_were(lacking)} left out, because there is no value of {one.heading} "
                f"for {year_list(lacking + one.lag)}."
            )
            yield Doubt("fit", text, code="covariate-missing", effect=lacking.size / brood_years.size)


def extrapolation_notes(covariates: Sequence[Covariate], brood_years: IntArray) -> Iterator[Note]:
    for one in covariates:
        values = one.values(brood_years)
        if one.held_at is not None and not values.min() <= one.held_at <= values.max():
            text = (
                f"The goal is computed with {one.heading} at {one.held_at:,g}, outside the values seen "
                f"({values.min():,g} to {values.max():,g}), so it is an extrapolation."
            )
            yield Doubt("fit", text, code="covariate-extrapolated", effect=2 * LARGE)
