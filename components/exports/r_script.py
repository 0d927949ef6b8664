"""A state-space review as an R script, for a reviewer to check with JAGS or to extend."""

from analysis import Review
from analysis.state_space.r_script import ForTheGoal, JagsRun, r_script
from analysis.version import VERSION
from components.exhibits.view import View, need
from components.services.progress import Progress


def build(view: View, progress: Progress) -> bytes:
    return script_of(view.review, JagsRun(seed=view.review.settings.seed % 1_000_000)).encode()


def script_of(review: Review, run: JagsRun) -> str:
    given = need(review.model_input, review.problem)
    about = [
        f"{review.stock.name}: the state-space model of its escapement goal review, after Heinl, Miller and "
        f"Bednarski (2014, Appendix A1). Written by Escapement Goal Review {VERSION}, from data with the "
        f"checksum {review.stock.checksum[:16]}.",
        *(f"Covariate {number} is {one.label}." for number, one in enumerate(review.covariates, 1)),
    ]
    changes = [
        0.0 if one.held_at is None else one.held_at - one.values(given.brood_years[given.used]).mean()
        for one in review.covariates
    ]
    goal = ForTheGoal(changes, [one.varies for one in review.covariates], review.settings.productivity_years)
    return r_script(given, about, goal, run)
