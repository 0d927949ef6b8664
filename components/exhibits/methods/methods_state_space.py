"""The report's account of the state-space model."""

import numpy as np

from analysis import Review
from analysis.models import state_space_fit
from analysis.models.registry import MODELS
from analysis.notes import year_list
from analysis.settings import COUNTED_LABELS
from analysis.state_space.inputs import COUNTED, MATURITY_SLOPE_SD, ModelInput
from components.exhibits.wording import counted, listed

SATURATION_PRIOR = ", times a density that is flat on βS / (1 + βS) at the mean escapement"


def paragraphs(review: Review, broods: str) -> list[str]:
    inputs, posterior = review.model_input, review.fit and review.fit.posterior
    assert inputs and posterior
    checks, (chains, draws) = posterior.diagnostics, posterior.beta.shape
    years = review.settings.productivity_years
    form = MODELS[inputs.curve].in_state_space
    assert form
    curve = form.methods.format(span="the broods of {}–{}".format(*years) if years else "all broods")
    return [
        f"{_subject(inputs)} together with {curve} The curve rests on {broods}.{_omitted(inputs)}",
        _observations(review, inputs),
        _priors(inputs, posterior.most_dispersion),
        f"Hamiltonian Monte Carlo (Neal 2011) drew {chains} chains of {draws:,} after warm-up, "
        f"with seed {inputs.seed}. The largest R-hat is {checks.max_rhat:.3f}, the main parameters have at "
        f"least {min(checks.ess.values()):,.0f} effective draws, and the sampler met "
        f"{counted(checks.divergences, 'divergence')}. Estimates are posterior medians.",
    ]


def _subject(inputs: ModelInput) -> str:
    span, ages = f"{inputs.years[0]}–{inputs.years[-1]}", inputs.ages
    if not ages:
        return f"A Bayesian state-space model of the brood table of {span} estimates the true spawners"
    at_ages = f"ages {ages[0]} to {ages[-1]}" if ages[1:] else f"age {ages[0]}"
    return state_space_fit.MODEL.methods.format(span=span, ages=at_ages)


def _omitted(inputs: ModelInput) -> str:
    if not (inputs.omitted and inputs.ages):
        return ""
    return (
        f" The broods of {year_list(inputs.omitted)} do not inform the curve: their calendar-year data stay "
        "in, and the logarithm of each one's return has a normal prior around the median run, with standard "
        f"deviation {inputs.priors.omitted_sd:g}."
    )


def _observations(review: Review, inputs: ModelInput) -> str:
    chosen = review.settings.state_space
    text = (
        "Observed fish are lognormal around their true numbers. Where none is reported, an escapement has a "
        f"CV of {chosen.count_cv:g}" + (f" and a harvest {chosen.harvest_cv:g}." if inputs.ages else ".")
    )
    if review.passage and review.passage.chosen:
        text += " An expanded count has the expansion's CV"
        text += ", added to that as a variance." if chosen.add_count_cv else " alone."
    text += _stages(inputs) + _series(inputs)
    if not inputs.ages:
        text += " The true spawners are lognormal around a common mean."
    if len(inputs.ages) > 1:
        mean = "a mean whose log odds follow a straight line" if inputs.maturity_trend else "a common mean"
        text += (
            f" Each brood's ages at maturity are Dirichlet around {mean}, with concentration D. Age "
            f"samples are multinomial, with an effective size of {chosen.sample_size:g} unless one is "
            "reported, or fewer fish were aged."
        )
    return text


def _stages(inputs: ModelInput) -> str:
    if not inputs.other_harvests.size:
        return ""
    text = (
        " The run is fished in stages, each with its own harvest rate: at sea, in the river below the count, "
        "and above the count."
    )
    if inputs.marine_prior:
        text += " Where the harvest at sea is not measured, its rate is beta({:.0f}, {:.0f}).".format(
            *inputs.marine_prior
        )
    return text


def _series(inputs: ModelInput) -> str:
    if not inputs.series:
        return " An extra error τ is added to the CV as a variance." if inputs.extra_error.any() else ""
    stages = listed(
        [
            f"{name} counts the {COUNTED_LABELS[COUNTED[stage]].lower()}"
            for name, stage in zip(inputs.series, inputs.series_stages, strict=True)
        ]
    )
    return (
        f" Each series counts q for each fish, with q = 1 for {inputs.series[0]}: {stages}. A series that "
        "gives most of its CVs has their median for the rest."
        + (" An extra error τ is added to the CV as a variance." if inputs.extra_error.any() else "")
    )


def _priors(inputs: ModelInput, most_dispersion: float | None) -> str:
    priors = inputs.priors
    whose = "log returns whose parents were not counted" if inputs.ages else "true log spawners"
    parts = [
        f"ln α is normal with mean {priors.ln_alpha_mean:g} and standard deviation (SD) "
        f"{priors.ln_alpha_sd:,g}, above 0",
        f"β is normal with mean {priors.beta_mean:g} and SD {priors.beta_sd:,g}, above 0"
        + (SATURATION_PRIOR if inputs.curve == "beverton-holt" else ""),
        "the SD of the walk's step is uniform between 0 and 1"
        if MODELS[inputs.curve].varies_in_time
        else f"φ is normal with mean 0 and SD {priors.phi_sd:,g}, between −{inputs.max_phi:g} and "
        f"{inputs.max_phi:g}",
        f"1/σ² is gamma({priors.process_shape:g}, {priors.process_rate:g})",
        f"the precision of the {whose} is gamma({priors.initial_shape:g}, {priors.initial_rate:g})",
    ]
    if inputs.flat_harvest_rates:
        parts.append("each year's harvest rate is uniform between 0 and 1")
    elif inputs.ages:
        parts.append(
            f"the mean harvest rate is beta({priors.harvest_rate_weight:g}, {priors.harvest_rate_weight:g})"
        )
    if len(inputs.ages) > 1:
        parts.append(
            f"mean maturity is Dirichlet with weight {priors.maturity_weight:g} for each age, the oldest "
            "taking any that is left of 1"
        )
        least, most = inputs.dispersion_range[0], most_dispersion or inputs.dispersion_range[1]
        parts.append(
            f"1/√D is uniform, with D above {least:g}" + (f" and below {most:g}" if most < np.inf else "")
        )
    if inputs.maturity_trend:
        parts.append(f"each age's change in log odds over ten broods is normal with SD {MATURITY_SLOPE_SD:g}")
    parts += ["ln q is normal with mean 0 and SD 100"] if inputs.series else []
    parts += ["τ is uniform between 0 and 2"] if inputs.extra_error.any() else []
    return f"The priors are these: {'; '.join(parts)}."
