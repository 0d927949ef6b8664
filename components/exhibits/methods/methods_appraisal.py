"""How each appraisal of the goal was made, in paragraphs that say what this review really did."""

from analysis import Review
from analysis.notes import year_list
from analysis.what_if.appraisal.goal_simulation import simulated_futures
from analysis.what_if.appraisal.risk import risks_of
from analysis.what_if.appraisal.yield_table import broods_of
from analysis.what_if.outlook import MOST_TIMES_LARGEST, maturity_of
from components.exhibits.wording import counted


def methods(review: Review) -> list[str]:
    text = (
        "The other methods were applied with this review's years and its share of MSY. A curve is shown only "
        "if it was one of the two that fitted best, with an AICc within 2 of the lowest."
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
        "The risk analysis followed Bernard and others (2009). A concern was "
        f"{counted(found.years_below, 'year')} in a row below the bound. The logarithms of the escapements "
        f"of {year_list(found.years)} were taken as {model}. A lasting drop lowered that mean, and changed "
        "nothing else. Beside those risks stand the ones with doubt about autocorrelation. They were "
        "averaged over every φ, mean and standard deviation that these years allow."
    )
    return [text]


def yield_table(review: Review) -> list[str]:
    text = (
        f"The broods of {year_list(broods_of(review).years)} were sorted into bins of escapement, each of "
        "which began half a width after the last. No curve was assumed."
    )
    return [text]


def simulation(review: Review) -> list[str]:
    rules = review.settings.appraisal
    ages = ", ".join(f"{share:.0%} at {age}" for age, share in maturity_of(review).items() if share >= 0.005)
    level = {"recent": "that of the last generation", "half": "half of that fitted"}.get(
        rules.productivity, "as fitted"
    )
    future = f"took one of the drawn curves, with its own scatter added and productivity {level}"
    if simulated_futures(review):
        future = "took one of the outlook's curves, whose productivity drifted as there and then held still"
    aim = "middle of the goal" if rules.aim == "middle" else "lower bound"
    text = (
        f"Each goal was simulated on the same {rules.replicates:,} futures of {rules.years} years. Each "
        f"future {future}, and started from the last escapements. Broods returned by age: {ages}. No brood "
        f"was allowed to return more than {MOST_TIMES_LARGEST} times the largest return seen. "
        f"The manager saw the run with a lognormal error of {rules.forecast_sd:g}, and aimed at the {aim}, "
        f"with a harvest rate of at most {rules.top_rate:.0%}. Fishing mortality had a lognormal error of "
        f"{rules.fishing_sd:g}. The fishery was closed when the run seemed no larger than the aim."
    )
    return [text]
