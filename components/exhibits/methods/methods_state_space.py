"""The report's account of the state-space model, and its table of priors."""

from collections.abc import Iterator

import numpy as np

from analysis import Review
from analysis.column import Column
from analysis.models import state_space_fit
from analysis.models.registry import MODELS
from analysis.notes import listed, year_list
from analysis.settings import COUNTED_LABELS
from analysis.state_space.inputs import (
    ABOVE,
    COUNTED,
    EFFECT_SD,
    LN_Q_SD,
    MARINE,
    MATURITY_SLOPE_SD,
    MAX_EXTRA_ERROR,
    ModelInput,
)
from components.exhibits.curve.state_figures import is_state_space, posterior_of
from components.exhibits.methods.equation import Equation, paragraphs_of
from components.exhibits.table import TEXT, Rows, table
from components.exhibits.view import View, need
from components.exhibits.wording import counted


def process(review: Review, broods: str) -> list[str]:
    """How the fish are taken to arise: the curve, maturity, and the fisheries."""
    inputs, years = need(review.model_input, review.problem), review.settings.productivity_years
    form = MODELS[inputs.curve].in_state_space
    assert form
    span = "the broods of {}–{}".format(*years) if years else "all broods"
    lead, *curve = paragraphs_of(form.methods, span=span)
    return [
        f"{_subject(inputs)} The recruits of {broods} were modelled with {lead}",
        *curve[:-1],
        f"{curve[-1]}{_omitted(inputs)}",
        *_maturity(inputs),
        *_harvests(inputs),
    ]


def _subject(inputs: ModelInput) -> str:
    span, ages = f"{inputs.years[0]}–{inputs.years[-1]}", inputs.ages
    if not ages:
        return (
            f"A Bayesian state-space model was fitted to the brood table of {span}. The true spawners were "
            "estimated together with the curve, and were taken as lognormal around a common mean."
        )
    at_ages = f"ages {ages[0]} to {ages[-1]}" if ages[1:] else f"age {ages[0]}"
    return state_space_fit.MODEL.methods.format(span=span, ages=at_ages)


def _omitted(inputs: ModelInput) -> str:
    if not inputs.ages:
        return ""
    text = " The first returns, whose parents were not counted, were lognormal around a common mean."
    if inputs.omitted:
        text += (
            f" The broods of {year_list(inputs.omitted)} did not inform the curve, although their fish "
            "stayed in the runs to which they returned."
        )
    return text


def _maturity(inputs: ModelInput) -> list[str]:
    if len(inputs.ages) < 2:
        return []
    mean = "a mean π that changed over the broods" if inputs.maturity_trend else "a common mean π"
    trend = (
        " The log odds of each age against the youngest followed a straight line in the brood year."
        if inputs.maturity_trend
        else ""
    )
    return [
        f"The shares p of each brood that returned at each age varied around {mean}:",
        Equation("p_y ∼ Dirichlet(Dπ),"),
        f"where a larger D means that the broods mature more alike.{trend} The run N of calendar year y "
        "was the sum of the fish that returned at each age a:",
        Equation("N_y = Σ_a R_[y−a] p_[y−a, a]."),
    ]


def _harvests(inputs: ModelInput) -> list[str]:
    if not inputs.ages:
        return []
    rates = (
        "Each year's rate was estimated by itself."
        if inputs.flat_harvest_rates
        else "A fishery's yearly rates came from one beta distribution, with mean μ and concentration B."
    )
    if not inputs.other_harvests.size:
        return [
            "The spawners were the fish that escaped the harvest:",
            Equation("S_y = N_y (1 − U_y),"),
            f"where U is the harvest rate. {rates}",
        ]
    stages = {"sea": "at sea", "below": "in the river below the count", "above": "above the count"}
    for name, row in (("sea", MARINE), ("above", ABOVE)):
        if (inputs.harvests[row] == 0).all():
            del stages[name]
    return [
        "The run was fished in stages, and the spawners were the fish that escaped them all:",
        Equation(f"S_y = N_y {' '.join(f'(1 − U_[{name}, y])' for name in stages)},"),
        f"where the harvest rates U are those {listed(list(stages.values()))}. {rates}",
    ]


def observations(review: Review) -> list[str]:
    inputs, chosen = need(review.model_input, review.problem), review.settings.state_space
    extra = " + τ^2" if inputs.extra_error.any() else ""
    scale = " + ln(q)" if inputs.series else ""
    meanings = [
        "X is the true number of fish",
        *(["q is what a series counts for each fish"] if inputs.series else []),
        *(["τ is any error beyond the stated one"] if extra else []),
        "CV is the observation's coefficient of variation",
    ]
    text = f"where {listed(meanings)}. Where no CV was reported, an escapement was given {chosen.count_cv:g}"
    text += f" and a harvest {chosen.harvest_cv:g}." if inputs.ages else "."
    if review.passage and review.passage.chosen:
        text += " An expanded count had the expansion's CV"
        text += ", added to that as a variance." if chosen.add_count_cv else " alone."
    if len(inputs.ages) > 1:
        text += (
            f" Age samples were multinomial, with an effective size of {chosen.sample_size:g} unless one "
            "was reported."
        )
    return [
        f"Each observed {'count or harvest' if inputs.ages else 'count'} I was lognormal around its true "
        "value:",
        Equation(f"ln(I_y) ∼ Normal(ln(X_y){scale}, ln(1 + CV_y^2){extra}),"),
        text + _series(inputs),
    ]


def _series(inputs: ModelInput) -> str:
    if not inputs.series:
        return ""
    counts = [COUNTED_LABELS[COUNTED[stage]].lower() for stage in inputs.series_stages]
    others: dict[str, list[str]] = {}
    for name, what in zip(inputs.series[1:], counts[1:], strict=True):
        others.setdefault(what, []).append(name)
    shares = (
        f" {listed(names)} {'each ' if names[1:] else ''}counted a fixed share of the {what}."
        for what, names in others.items()
    )
    return f" {inputs.series[0]} was taken to count all of the {counts[0]} (q = 1).{''.join(shares)}"


def fitting(review: Review) -> list[str]:
    assert review.model_input and review.fit and review.fit.posterior
    checks, (chains, draws) = review.fit.posterior.diagnostics, review.fit.posterior.beta.shape
    divergent = counted(checks.divergences, "divergence") if checks.divergences else "no divergences"
    return [
        f"The posterior was sampled by Hamiltonian Monte Carlo (Neal 2011), in {chains} chains of {draws:,} "
        f"draws after warm-up, with seed {review.model_input.seed}. The largest R-hat was "
        f"{checks.max_rhat:.3f}, the main parameters had at least {min(checks.ess.values()):,.0f} effective "
        f"draws, and the sampler met {divergent}. Estimates are posterior medians, and so are the spawners, "
        "runs and returns in every figure and table."
    ]


@table(
    "priors",
    "Prior distributions",
    "A normal distribution is given by its mean and standard deviation, and a gamma by its shape and rate.",
    is_state_space,
)
def priors(view: View) -> Rows:
    inputs, most = need(view.review.model_input, view.review.problem), posterior_of(view).most_dispersion
    columns = [Column(label, TEXT) for label in ("Parameter", "Meaning", "Prior")]
    return Rows(columns, [*_curve_priors(inputs), *_run_priors(inputs, most), *_series_priors(inputs)])


Prior = tuple[str, str, str]


def _normal(mean: float, sd: float) -> str:
    return f"Normal({mean:g}, {sd:g})"


def _curve_priors(inputs: ModelInput) -> Iterator[Prior]:
    given = inputs.priors
    yield "ln α", "Productivity", f"{_normal(given.ln_alpha_mean, given.ln_alpha_sd)}, above 0"
    flat = ", and flat on βS / (1 + βS)" if inputs.curve == "beverton-holt" else ""
    yield "β", "Density dependence", f"{_normal(given.beta_mean, given.beta_sd)}, above 0{flat}"
    if MODELS[inputs.curve].varies_in_time:
        yield "σ of the step", "Change in ln α from brood to brood", "Uniform(0, 1)"
    else:
        yield "φ", "Autocorrelation", f"{_normal(0, given.phi_sd)}, within ±{inputs.max_phi:g}"
    yield "1/σ²", "Precision of the log recruits", f"Gamma({given.process_shape:g}, {given.process_rate:g})"
    if inputs.covariate_spawner_lags:
        yield "γ", "Effect of one standard deviation of a covariate", _normal(0, EFFECT_SD)
    whose = "first log returns" if inputs.ages else "true log spawners"
    yield "1/σ₀²", f"Precision of the {whose}", f"Gamma({given.initial_shape:g}, {given.initial_rate:g})"
    if inputs.omitted and inputs.ages:
        yield "ln R", "Return of a brood that was left out", f"Normal(log median run, {given.omitted_sd:g})"


def _run_priors(inputs: ModelInput, most_dispersion: float | None) -> Iterator[Prior]:
    weight = inputs.priors.harvest_rate_weight
    if inputs.flat_harvest_rates:
        yield "U", "Each year's harvest rate", "Uniform(0, 1)"
    elif inputs.ages:
        yield "μ", "Mean harvest rate", f"Beta({weight:g}, {weight:g})"
        yield "1/√B", "Variation of the harvest rate", "Uniform(0, 1)"
    if inputs.marine_prior:
        yield "U at sea", "Harvest rate where unmeasured", "Beta({:.3g}, {:.0f})".format(*inputs.marine_prior)
    if len(inputs.ages) > 1:
        yield "π", "Mean maturity", f"Dirichlet({', '.join(f'{one:.3g}' for one in inputs.maturity_weights)})"
        least, most = inputs.dispersion_range[0], most_dispersion or inputs.dispersion_range[1]
        yield "1/√D", "Variation of maturity", f"Uniform({1 / np.sqrt(most):.2g}, {1 / np.sqrt(least):.2g})"
    if inputs.maturity_trend:
        yield "Trend in π", "Change in an age's log odds over ten broods", _normal(0, MATURITY_SLOPE_SD)


def _series_priors(inputs: ModelInput) -> Iterator[Prior]:
    if inputs.series:
        yield "ln q", "Scale of a series", _normal(0, LN_Q_SD)
    if inputs.extra_error.any():
        yield "τ", "Extra error of a series", f"Uniform(0, {MAX_EXTRA_ERROR:g})"
