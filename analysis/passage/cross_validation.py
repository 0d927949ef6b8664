"""Which expansion suits this weir: cut each base year as the short seasons were cut, and predict it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtr

from analysis.arrays import FloatArray
from analysis.passage.expansion_methods import Base, Count, Estimate, expand
from analysis.settings import EXPANSION_LABELS, Expansion

FEW_BASE_YEARS = 5
MOST_CUTS = 8
# Run timing assumes least, so it stands unless a rival's error is this much smaller, and not by luck.
CLEARLY_SMALLER, BY_LUCK = 0.8, 0.05
RIVALS: tuple[Expansion, ...] = ("regression", "rainfall")


@dataclass(frozen=True)
class Contest:
    """A method against run timing, on the base years that both could predict."""

    years: int
    error: float
    timing_error: float
    """Root mean square of ln(estimate / total)."""
    p_value: float
    """Of a paired t test over the base years, that the method is no better."""

    @property
    def won(self) -> bool:
        return self.error < CLEARLY_SMALLER * self.timing_error and self.p_value < BY_LUCK

    @property
    def lost(self) -> bool:
        return self.timing_error < CLEARLY_SMALLER * self.error and 1 - self.p_value < BY_LUCK


@dataclass(frozen=True)
class Evidence:
    contests: dict[Expansion, Contest]
    """For the rivals that enough base years could test."""
    base_years: int
    gauged_years: int | None
    """Base years with rain. None when no short season has any."""

    @property
    def best(self) -> Expansion:
        winners = {
            name: found.error / found.timing_error for name, found in self.contests.items() if found.won
        }
        return min(winners, key=winners.__getitem__, default="timing")

    @property
    def reason(self) -> str:
        lead = f"{EXPANSION_LABELS[self.best]} is the suggested expansion."
        if self.base_years < FEW_BASE_YEARS:
            return f"{lead} It assumes least, and there are too few base years to test the others."
        scores = [
            f"{found.error:.0%} for {EXPANSION_LABELS[name].lower()} against {found.timing_error:.0%} for "
            f"run timing ({found.years} years)"
            for name, found in self.contests.items()
        ]
        texts = [lead]
        if scores:
            texts.append(
                "When each base year is cut as the short seasons were, and predicted from the others, the "
                f"typical error is {', and '.join(scores)}."
            )
        if self.best == "timing":
            texts.append("Run timing assumes least, and no other method is shown to be clearly better.")
        if self.gauged_years is not None and self.gauged_years < FEW_BASE_YEARS:
            texts.append(f"Rain is on record for too few base years ({self.gauged_years}) to test it.")
        return " ".join(texts)


def weigh_methods(base: Base, short_seasons: list[Count]) -> Evidence:
    rows = np.flatnonzero(base.totals > 0)
    gauged = [cut for cut in short_seasons if np.isfinite(cut.rain_cm)]
    contests = {}
    for method in RIVALS:
        tested, cuts = (base.gauged, gauged) if method == "rainfall" else (rows, short_seasons)
        if len(tested) >= FEW_BASE_YEARS and cuts:
            spread = np.unique(np.linspace(0, len(cuts) - 1, MOST_CUTS).astype(int))
            errors = [_squared_errors(method, base, row, [cuts[i] for i in spread]) for row in tested]
            if len(pairs := [pair for pair in errors if pair is not None]) >= FEW_BASE_YEARS:
                contests[method] = _contest(*np.array(pairs).T)
    return Evidence(contests, len(rows), len(base.gauged) if gauged else None)


def _squared_errors(method: Expansion, base: Base, row: int, cuts: list[Count]) -> FloatArray | None:
    """The method's and run timing's, for one base year. Timing stands in where the method cannot answer."""
    others, estimates = base.without(row), []
    for cut in cuts:
        count = replace(cut, cumulative=base.cumulative[row], rain_cm=float(base.rain_cm[row]), strays=0.0)
        timing, rival = expand("timing", count, others), expand(method, count, others)
        if isinstance(timing, Estimate) and count.fish > 0:
            estimates.append([(rival if isinstance(rival, Estimate) else timing).passage, timing.passage])
    return np.mean(np.log(np.array(estimates) / base.totals[row]) ** 2, axis=0) if estimates else None


def _contest(rival: FloatArray, timing: FloatArray) -> Contest:
    gains = np.sqrt(timing) - np.sqrt(rival)
    se = float(gains.std(ddof=1) / np.sqrt(len(gains)))
    p_value = float(stdtr(len(gains) - 1, -gains.mean() / se)) if se > 1e-9 else 0.5
    return Contest(len(gains), float(np.sqrt(rival.mean())), float(np.sqrt(timing.mean())), p_value)
