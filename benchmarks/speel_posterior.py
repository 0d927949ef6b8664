"""The posterior that Heinl, Miller and Bednarski (2014) published, beside one computed from daily counts."""

from typing import NamedTuple

import numpy as np

from analysis import Review, review
from analysis.pipeline import Sampler, sample_here
from analysis.sources import open_example
from analysis.updating.comparison import Comparison


class Figure(NamedTuple):
    name: str
    published: float
    computed: float
    tolerance: float

    @property
    def matches(self) -> bool:
        return abs(self.computed - self.published) <= self.tolerance


def speel_comparison() -> Comparison:
    return Comparison(open_example("speel-2003"), speel_review(), review)


def speel_review(sampler: Sampler = sample_here, **changes: object) -> Review:
    study = open_example("speel-2014")
    return review(study.stock, study.plan.settings.replace(**changes), sampler)


def figures(result: Review) -> list[Figure]:
    """The medians of the report's Table 6, and the profile probabilities of its text."""
    assert result.fit and result.fit.posterior and result.reference, result.problem
    posterior, reference = result.fit.posterior, result.reference

    def within(name: str, published: float, draws: np.ndarray | float, tolerance: float) -> Figure:
        return Figure(name, published, float(np.median(draws)), tolerance)

    maturity = zip(posterior.ages, (0.34, 0.64, 0.02), posterior.mean_maturity.T, strict=True)
    yields = [(0.7, 4000, 0.85), (0.7, 9000, 0.74), (0.8, 3000, 0.45), (0.8, 4000, 0.73), (0.8, 9000, 0.60)]
    overfishing = [(0.7, 4000, 0.15), (0.8, 4000, 0.27)]
    profiles = [
        ("Yield above", reference.optimal_yield, yields),
        ("Overfishing at", reference.overfishing, overfishing),
    ]
    return [
        within("ln α", 1.24, posterior.ln_alpha, 0.06),
        within("β", 8.8e-5, posterior.beta, 0.08 * 8.8e-5),
        within("φ", 0.24, posterior.phi, 0.06),
        within("σ", 0.37, posterior.sigma, 0.02),
        within("S_MSY", 6200, reference.point("s_msy"), 0.05 * 6200),
        within("MSY", 7917, reference.point("msy"), 0.05 * 7917),
        within("S_EQ", 15_360, reference.point("s_eq"), 0.05 * 15_360),
        within("U_MSY", 0.54, reference.point("u_msy"), 0.03),
        within("D", 18, posterior.dispersion, 0.15 * 18),
        *(within(f"π, age {age}", published, draws, 0.02) for age, published, draws in maturity),
        *(
            within(
                f"{name} {part:.0%} of MSY, {fish:,} spawners", chance, profile(np.array([fish]), part), 0.05
            )
            for name, profile, points in profiles
            for part, fish, chance in points
        ),
    ]
