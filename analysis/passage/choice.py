"""The one estimate that each season carries forward."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from analysis.notes import SLIGHT, Doubt, Note, year_list
from analysis.passage.days import day_label
from analysis.passage.expansion_cautions import ROUGH_CV, ROUGH_FACTOR, THIN_COVERAGE, cautions
from analysis.passage.expansion_methods import Estimate, Unavailable
from analysis.passage.expansions import LEAST_COVERAGE, Expansions
from analysis.settings import EXPANSION_LABELS, Expansion, ExpansionChoice, Override, WeirSettings

FALLBACKS: tuple[Expansion, ...] = ("timing", "none")
# A count whose long gaps no method can fill still stands if they hold less of the run than this.
TOLERABLE_GAP_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Passage:
    expansions: Expansions
    method: Expansion
    """The one chosen, or else suggested."""
    chosen: dict[int, Estimate]
    """By year, for the truncated seasons that have an estimate."""
    unestimated: dict[int, str]
    """Why each other truncated season has none."""
    fallbacks: dict[int, str]
    """Why a year could not have the method that was asked for."""
    notes: tuple[Note, ...]


def choose_estimates(
    expansions: Expansions, choice: ExpansionChoice, overrides: tuple[Override, ...], weir: WeirSettings
) -> Passage:
    method = expansions.evidence.best if choice == "auto" else choice
    own_method = {override.year: override.method for override in overrides if override.method}
    chosen: dict[int, Estimate] = {}
    unestimated: dict[int, str] = {}
    fallbacks: dict[int, str] = {}
    fell_back = defaultdict(list)
    for year, outcomes in expansions.outcomes.items():
        asked = own_method.get(year, method)
        estimate = next(o for name in (asked, *FALLBACKS) if isinstance(o := outcomes[name], Estimate))
        if asked != "none" and (reason := _why_no_estimate(expansions, year, estimate, year in own_method)):
            unestimated[year] = reason
            continue
        chosen[year] = _with_bridging_error(expansions, year, estimate)
        if isinstance(refusal := outcomes[asked], Unavailable):
            fallbacks[year] = refusal.reason
            fell_back[asked, refusal.reason, estimate.method].append(year)

    notes: list[Note] = []
    if choice == "auto" and any(e.method != "none" for year, e in chosen.items() if year not in own_method):
        notes.append(Note("passage", expansions.evidence.reason))
    for (asked, reason, used), years in fell_back.items():
        text = (
            f"{EXPANSION_LABELS[asked]} cannot expand {year_list(years)}: {reason}. "
            f"{EXPANSION_LABELS[used]} was used instead."
        )
        # A suggestion was tested with its fallback in place.
        notes.append(
            Note("passage", text)
            if choice == "auto"
            else Doubt("passage", text, code="expansion-fell-back", effect=SLIGHT)
        )
    for year, own in own_method.items():
        if year in expansions.outcomes:
            notes.append(
                Note(
                    "passage", f"{year} was given its own method by choice: {EXPANSION_LABELS[own].lower()}."
                )
            )
        else:
            notes.append(Note("passage", f"{year} is not a truncated season, so its override does nothing."))
    if expansions.roles.rain_window_suggested and any(e.method == "rainfall" for e in chosen.values()):
        first, last = map(day_label, expansions.roles.rain_window)
        text = (
            f"The rain window was {first} to {last}, "
            "which ended on the earliest date that the weir came out after half the run had usually passed."
        )
        notes.append(Note("passage", text))
    entered = {override.year for override in overrides if override.passage is not None}
    standing = {year: estimate for year, estimate in chosen.items() if year not in entered}
    notes += [
        *cautions(expansions, standing, method, weir),
        *expansions.roles.notes,
        *expansions.seasons.notes,
    ]
    return Passage(expansions, method, chosen, unestimated, fallbacks, tuple(notes))


def _why_no_estimate(expansions: Expansions, year: int, estimate: Estimate, insisted: bool) -> str | None:
    seasons = expansions.seasons
    if estimate.method == "none" and seasons.gap_share[seasons.row(year)] > TOLERABLE_GAP_SHARE:
        timing = expansions.outcomes[year]["timing"]
        if isinstance(timing, Unavailable) and len(expansions.base_for(year, "timing").years) > 1:
            return f"its long gap cannot be filled, because {timing.reason}"
        return "there are too few complete seasons to fill a long gap from"
    if insisted:
        return None
    if expansions.coverage[year] < LEAST_COVERAGE:
        return "under a third of the usual run passes on the days that were counted"
    # One base year with few fish on those days can make the mean factor huge, whatever the usual coverage.
    huge = estimate.method == "timing" and estimate.passage > ROUGH_FACTOR * seasons.totals[seasons.row(year)]
    if (huge or expansions.coverage[year] < THIN_COVERAGE) and estimate.cv > ROUGH_CV:
        return f"most of the fish would be estimated, with a CV over {ROUGH_CV}"
    return None


def _with_bridging_error(expansions: Expansions, year: int, estimate: Estimate) -> Estimate:
    seasons, row = expansions.seasons, expansions.seasons.row(year)
    if not seasons.bridging_se[row] or seasons.totals[row] <= 0:
        return estimate
    carried = seasons.bridging_se[row] * estimate.passage / seasons.totals[row]
    return replace(estimate, se=float(np.hypot(estimate.se, carried)))
