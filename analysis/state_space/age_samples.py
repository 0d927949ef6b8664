"""The run's age compositions as the model's multinomial counts."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import BoolArray, FloatArray
from analysis.notes import InputError, Note, year_list
from analysis.run.run_table import FILLED, MISSING, RunTable
from analysis.settings import StateSpaceSettings

RARE_SHARE = 0.01
HEAVY_FOLDING = 0.1
MIN_SAMPLED_YEARS = 5
ASSUMED_DISPERSION = (10.0, 50.0)


@dataclass(frozen=True, eq=False)
class AgeSamples:
    ages: tuple[int, ...]
    counts: FloatArray
    """Years down, ages across. A row of zeros is a year without a sample."""
    assumed_counts: FloatArray
    """A fixed composition as one sample, which informs mean maturity and no single year."""
    dispersion_range: tuple[float, float]
    notes: tuple[Note, ...]


def age_samples(run: RunTable, rows: BoolArray, choices: StateSpaceSettings) -> AgeSamples:
    """Counts at age in the chosen rows: shares times the effective sample size (equation 16)."""
    assumed = np.fmin(run.fish_aged, choices.sample_size)
    sizes = np.where(np.isnan(run.sample_size), assumed, run.sample_size)[rows]
    origin = np.array(run.age_origin)[rows]
    shares = run.composition[rows]
    known = ~np.isin(origin, (FILLED, MISSING)) & (shares.sum(axis=1) > 0) & (sizes > 0)
    # The run's ages are the escapement's and the harvest's, weighted by their fish, so both must be known.
    unweighted = known & ~(run.passage.observed & run.harvest.observed)[rows]
    known &= ~unweighted
    if not known.any():
        if choices.ages and choices.ages[0] == choices.ages[1]:
            return AgeSamples(choices.ages[:1], np.zeros((len(sizes), 1)), np.zeros(1), (1, np.inf), ())
        raise InputError(
            "The state-space model has no ages in its years.", "Add age samples or a fixed age composition."
        )

    shares = shares[known] / shares[known].sum(axis=1, keepdims=True)
    ages, notes = _age_range(np.array(run.ages), shares.mean(axis=0), choices.ages)
    shares = shares @ (np.clip(run.ages, ages[0], ages[-1])[:, None] == np.array(ages))
    counts = np.zeros((len(sizes), len(ages)))
    assumed_counts = np.zeros(len(ages))
    if len(ages) == 1:
        return AgeSamples(ages, counts, assumed_counts, (1, np.inf), tuple(notes))

    if (few := run.years[rows][known & (sizes < choices.sample_size) & np.isnan(run.sample_size[rows])]).size:
        text = f"Fewer fish than the default were aged in {year_list(few)}, so the real number was used."
        notes.append(Note("fit", text))

    if (skipped := run.years[rows][unweighted & (origin != "fixed")]).size:
        text = f"The ages of {year_list(skipped)} were not used, because the run was unknown."
        notes.append(Note("fit", text))

    if (
        unsampled := run.years[rows][(origin == FILLED) & (run.passage.observed & run.harvest.observed)[rows]]
    ).size:
        text = f"There was no age sample for {year_list(unsampled)}."
        notes.append(Note("fit", text))

    # One composition copied down a table is an assumption too. As samples, it would hide every strong brood.
    copied = len(shares) > 1 and np.allclose(shares, shares[0])
    sampled = (origin[known] != "fixed") & (not copied)
    counts[np.flatnonzero(known)[sampled]] = np.rint(shares * sizes[known, None])[sampled]
    if not sampled.any():
        assumed_counts = shares.mean(axis=0) * choices.sample_size
        notes.append(
            Note(
                "fit",
                "The age composition is the same in every year, so the state-space model takes it as the "
                "average age at maturity, and not as yearly samples.",
            )
        )
    if np.count_nonzero(counts.sum(axis=1)) >= MIN_SAMPLED_YEARS:
        return AgeSamples(ages, counts, assumed_counts, (1, np.inf), tuple(notes))
    notes.append(
        Note(
            "fit",
            f"Fewer than {MIN_SAMPLED_YEARS} years have age samples, too few to show how maturity varies "
            f"between broods. The state-space model assumes a D of {ASSUMED_DISPERSION[0]:.0f} to "
            f"{ASSUMED_DISPERSION[1]:.0f}, and each brood's return is poorly known.",
            warning=True,
        )
    )
    return AgeSamples(ages, counts, assumed_counts, ASSUMED_DISPERSION, tuple(notes))


def _age_range(
    ages: np.ndarray, mean_shares: FloatArray, chosen: tuple[int, int] | None
) -> tuple[tuple[int, ...], list[Note]]:
    """The chosen ages that hold fish, or else those from the first to the last that is not rare."""
    seen = ages[mean_shares > 0]
    if chosen is None:
        common = ages[mean_shares >= RARE_SHARE]
        youngest, oldest = int(common[0]), int(common[-1])
    elif ((seen >= chosen[0]) & (seen <= chosen[1])).any():
        youngest, oldest = max(chosen[0], int(seen[0])), min(chosen[1], int(seen[-1]))
    else:
        raise InputError(
            f"The state-space model is set to {_named(*chosen)}, but the fish are of "
            f"{_named(seen[0], seen[-1])}.",
            "Change its ages, or leave them blank.",
        )
    if youngest < 1:
        raise InputError("Some fish have a total age of 0.", "Give ages in years from brood to return.")

    text = f"The state-space model used {_named(youngest, oldest)}."
    if chosen is None:
        text += f" Ages at either end with under {RARE_SHARE:.0%} of the run had no class of their own."
    elif chosen != (youngest, oldest):
        text += " The other chosen ages have no fish."
    folded = mean_shares[(ages < youngest) | (ages > oldest)].sum()
    if folded > 0:
        share = f"{folded:.1%}" if folded >= 0.001 else "under 0.1%"
        text += f" Younger and older fish, {share} of the run, were counted with the nearest age."
    worth_saying = folded > 0 or chosen != (youngest, oldest)
    notes = [Note("fit", text, warning=bool(folded > HEAVY_FOLDING))] if worth_saying else []
    return tuple(range(youngest, oldest + 1)), notes


def _named(youngest: int, oldest: int) -> str:
    return f"age {youngest}" if youngest == oldest else f"ages {youngest}–{oldest}"
