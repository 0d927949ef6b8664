"""How each appraisal of the goal was made, in paragraphs that say what this review really did."""

from analysis import Review
from analysis.models.regime_shift import EACH_SIDE, SIMULATIONS
from analysis.notes import year_list
from analysis.what_if.appraisal.goal_simulation import maturity_of
from analysis.what_if.appraisal.productivity import productivity_change
from analysis.what_if.appraisal.risk import risks_of
from analysis.what_if.appraisal.yield_table import broods_of
from components.exhibits.wording import counted


def methods(review: Review) -> list[str]:
    text = (
        "Each method that the data support is applied with this review's years and its share of the "
        "maximum. The yield table's range is its best bin, with any neighbours that reach that share of "
        "its mean yield."
    )
    return [text]


def risk(review: Review) -> list[str]:
    found = risks_of(review)
    basis = (
        "by choice"
        if review.settings.appraisal.autocorrelated is not None
        else "after a test of adjacent years at the 5% level"
    )
    model = (
        f"a first-order autoregression, {basis}, with mean {found.mean:.3f}, φ {found.phi:.2f} and "
        f"innovations of standard deviation {found.sigma:.3f}"
        if found.autocorrelated
        else f"independent, {basis}, with mean {found.mean:.3f} and standard deviation {found.sigma:.3f}"
    )
    text = (
        "The risk analysis follows Bernard and others (2009). A concern is "
        f"{counted(found.years_below, 'year')} in a row below the bound. The logarithms of the escapements "
        f"of {year_list(found.years)} are taken as {model}. A lasting drop lowers that mean, and changes "
        "nothing else."
    )
    return [text]


def yield_table(review: Review) -> list[str]:
    text = (
        f"The broods of {year_list(broods_of(review).years)} are sorted into bins of escapement, each of "
        "which begins half a width after the last. No curve is assumed."
    )
    return [text]


def simulation(review: Review) -> list[str]:
    rules = review.settings.appraisal
    ages = ", ".join(f"{share:.0%} at {age}" for age, share in maturity_of(review).items() if share >= 0.005)
    level = {"fitted": "as fitted", "recent": "that of the last generation", "half": "half of that fitted"}
    aim = "middle of the goal" if rules.aim == "middle" else "lower bound"
    text = (
        f"Each goal is tried on the same {rules.replicates:,} futures of {rules.years} years. Each future "
        "takes one of the drawn curves, with its own scatter added and productivity "
        f"{level[rules.productivity]}, and starts from the last escapements. Broods return by age: {ages}. "
        f"The manager sees the run with a lognormal error of {rules.forecast_sd:g}, and aims at the {aim}, "
        f"with a harvest rate of at most {rules.top_rate:.0%}. Fishing mortality has a lognormal error of "
        f"{rules.fishing_sd:g}. The fishery is closed when the run seems no larger than the aim."
    )
    return [text]


def productivity(review: Review) -> list[str]:
    change = productivity_change(review)
    text = (
        "A Ricker curve whose ln α takes a random walk (Peterman and others 2000) is fitted to the brood "
        f"table. Its step has a standard deviation of {change.walk.sigma:.3f}. Separately, one step in ln α "
        f"is fitted, with at least {EACH_SIDE} broods on each side. Its F of {change.shift.f:.1f} is set "
        f"against the largest in each of {SIMULATIONS:,} series that have no step and an autocorrelation of "
        f"{change.shift.phi:.2f}. A gradual trend can also appear as a step."
    )
    return [text]
