"""The state-space model's input: what was observed, with nothing filled in."""

import hashlib
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import InputError, Note, year_list
from analysis.run.table import RunTable
from analysis.settings import EXPANSION_LABELS, Settings
from analysis.state_space.age_samples import age_samples
from analysis.state_space.packing import freeze_arrays, pack, unpack
from analysis.state_space.priors import Priors
from analysis.state_space.requirements import require_broods, require_harvest_rates, require_plausible_beta

MIN_CV = 0.01
LARGE_BROODSTOCK = 0.05


@dataclass(frozen=True, eq=False)
class ModelInput:
    """Everything that decides the draws. Yearly arrays have NaN where there is no observation.

    Inputs with the same key are equal, so an input can be a cache key.
    """

    years: IntArray
    ages: tuple[int, ...]
    spawners: FloatArray
    spawners_cv: FloatArray
    harvest: FloatArray
    """Zero is a year without a fishery."""
    harvest_cv: FloatArray
    run: FloatArray
    """Observed in place of the spawners, in years whose table gives the run's CV and not theirs."""
    run_cv: FloatArray
    age_counts: FloatArray
    """Years down, ages across. A row of zeros is a year without a sample."""
    assumed_counts: FloatArray
    """A fixed age composition, as counts that inform mean maturity. Zeros when ages were sampled."""
    dispersion_range: tuple[float, float]
    omitted: tuple[int, ...]
    """Brood years with counted parents that do not inform the curve."""
    priors: Priors
    seed: int
    long_run: bool
    notes: tuple[Note, ...] = ()
    step: int = 1
    """Years from one row to the next: 2 for a line, whose φ then links one generation to the next."""

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def brood_years(self) -> IntArray:
        """Every brood that returns in `years`. The first `ages[-1]` have no counted parents."""
        return np.arange(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1, self.step)

    @property
    def used(self) -> BoolArray:
        """Which of `brood_years` inform the curve."""
        return (self.brood_years >= self.years[0]) & ~np.isin(self.brood_years, self.omitted)

    @cached_property
    def key(self) -> str:
        """SHA-256 of every field but the notes."""
        content = [self.priors.model_dump_json(), self.seed, self.long_run]
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray | tuple) and name != "notes":
                content.append(f"{name}={np.asarray(value, dtype=float).tolist()}")
        return hashlib.sha256(repr(content).encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ModelInput) and self.key == other.key

    def to_bytes(self) -> bytes:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return pack(values | {"priors": self.priors.model_dump(), "notes": list(map(asdict, self.notes))})

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        values = unpack(content)
        values.update(priors=Priors(**values["priors"]), notes=[Note(**note) for note in values["notes"]])
        values.update({name: tuple(value) for name, value in values.items() if isinstance(value, list)})
        return cls(**values)


def model_input(run: RunTable, settings: Settings) -> ModelInput:
    """The observations in a run table, with the settings' CVs and sample size where it gives none."""
    choices = settings.state_space
    # Zero fish have no logarithm, so such a year is treated as uncounted.
    counted = run.passage.observed & (run.spawners > 0)
    rows = _span(run, counted, choices.years)
    samples = age_samples(run, rows, choices)
    years = run.years[rows]

    escapement = np.where(counted, run.spawners, np.nan)[rows]
    harvest = np.where(run.harvest.observed, run.harvest.values, np.nan)[rows]
    by_run = (np.isfinite(run.run_cv) & np.isnan(run.passage.cv))[rows] & np.isfinite(escapement + harvest)
    spawners = np.where(by_run, np.nan, escapement)
    total = np.where(by_run, escapement + harvest, np.nan)
    # An expansion's error is that of the fish not counted. Those that were counted have their own.
    from_weir = np.isin(run.passage.origin, (*EXPANSION_LABELS, "counted", "interpolated"))
    passage_cv = np.hypot(run.passage.cv, choices.count_cv * (from_weir & choices.add_count_cv))
    cvs = {
        "spawners_cv": _cv(spawners, passage_cv[rows], choices.count_cv),
        "harvest_cv": _cv(harvest, run.harvest.cv[rows], choices.harvest_cv),
        "run_cv": _cv(total, run.run_cv[rows], np.nan),
    }

    empty = years[(run.passage.observed & ~counted)[rows]]
    first, last = settings.brood_years or (years[0], years[-1])
    parents = years[: -samples.ages[0] // run.step]
    omitted = parents[np.isin(parents, (*settings.omit, *empty)) | (parents < first) | (parents > last)]
    require_broods(years, samples.ages, escapement, harvest, omitted)
    require_harvest_rates(years, escapement, harvest)
    require_plausible_beta(choices.priors, float(np.nanmedian(escapement)))

    remarks = [
        (np.isnan(escapement) & ~np.isin(years, empty), "estimates the missing escapement of {}."),
        (
            np.isnan(harvest),
            "estimates the missing harvest of {} from the rates of the years with a fishery.",
        ),
        (harvest == 0, "takes the zero harvest of {} as exact, and leaves it out of the mean harvest rate."),
        (by_run, "uses the run and its CV in place of the escapement in {}."),
        (np.any([cv < MIN_CV for cv in cvs.values()], axis=0), f"raises a CV to {MIN_CV} in {{}}."),
    ]
    notes = [
        Note("fit", f"The state-space model covers {years[0]}–{years[-1]}."),
        *samples.notes,
        *(
            Note("fit", "The state-space model " + text.format(year_list(years[where])))
            for where, text in remarks
            if where.any()
        ),
        *_empty_year_notes(empty),
        *_broodstock_notes(run, rows),
    ]
    return ModelInput(
        years=years,
        ages=samples.ages,
        spawners=spawners,
        spawners_cv=np.maximum(cvs["spawners_cv"], MIN_CV),
        harvest=harvest,
        harvest_cv=np.maximum(cvs["harvest_cv"], MIN_CV),
        run=total,
        run_cv=np.maximum(cvs["run_cv"], MIN_CV),
        age_counts=samples.counts,
        assumed_counts=samples.assumed_counts,
        dispersion_range=samples.dispersion_range,
        omitted=tuple(map(int, omitted)),
        priors=choices.priors,
        seed=settings.seed,
        long_run=choices.long_run,
        notes=tuple(notes),
        step=run.step,
    )


def _cv(values: FloatArray, given: FloatArray, default: float) -> FloatArray:
    return np.where(values > 0, np.where(np.isnan(given), default, given), np.nan)


def _span(run: RunTable, counted: BoolArray, chosen: tuple[int, int] | None) -> BoolArray:
    """The chosen years, less empty ones at the ends; or the years of known runs, and their parents'."""
    inside = (run.years >= chosen[0]) & (run.years <= chosen[1]) if chosen else np.ones_like(counted)
    whole = run.years[inside & counted & run.harvest.observed]
    if not whole.size:
        where = f" in {chosen[0]}–{chosen[1]}" if chosen else ""
        raise InputError(
            f"The state-space model has no year{where} with both an escapement and a harvest. "
            "Add the missing table, or change the model's years."
        )
    if chosen:
        known = run.years[inside & (counted | run.harvest.observed)]
    else:
        known = run.years[counted & (run.years >= whole[0] - max(run.ages, default=0))]
        known = known[known <= whole[-1]]
    return (run.years >= known[0]) & (run.years <= known[-1])


def _empty_year_notes(empty: IntArray) -> list[Note]:
    text = (
        f"No spawners are left in {year_list(empty)}, which the state-space model cannot represent. "
        "It treats that escapement as unknown and omits its brood year, so it may overstate that year's run."
    )
    return [Note("fit", text, warning=True)] if empty.size else []


def _broodstock_notes(run: RunTable, rows: BoolArray) -> list[Note]:
    """Appendix A1 of the report takes broodstock from the spawners and does not add it to the run."""
    taken = np.nansum(run.broodstock[rows])
    if taken <= 0:
        return []
    share = taken / np.nansum([run.passage.values[rows], run.harvest.values[rows]])
    text = (
        f"The state-space model counts broodstock, {share:.1%} of the run, neither as spawners nor as "
        "returns, which understates productivity by about that share."
    )
    return [Note("fit", text, warning=bool(share > LARGE_BROODSTOCK))]
