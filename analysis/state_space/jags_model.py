"""The state-space model in the JAGS language, with only the parts that one review's options call for."""

import numpy as np

from analysis.state_space.inputs import (
    COUNTED,
    EFFECT_SD,
    LN_Q_SD,
    MARINE,
    MATURITY_SLOPE_SD,
    MAX_EXTRA_ERROR,
    ModelInput,
)

STAGES = ("below", "marine", "above")
"""The names in the script of the rows of `ModelInput.harvests`."""
_FISHED = {"below": "inriver", "marine": "run", "above": "passage"}
_WHERE = {"below": "before the count", "marine": "at sea", "above": "above the count"}


def jags_model(given: ModelInput) -> str:
    parts = [_priors_of_curve(given), _curve(given)]
    if given.ages:
        parts += [_other_broods(given), _maturity(given), _runs(given), *_harvests(given), _ages(given)]
    else:
        parts.append(_true_spawners(given))
    body = "\n\n".join(part.strip("\n") for part in (*parts, _counts(given)) if part)
    return f"model {{\n{body}\n}}"


def stages_in(given: ModelInput) -> dict[str, int]:
    """The stages in which any fish were caught, with their rows."""
    return {STAGES[row]: row for row, fish in enumerate(given.harvests) if (fish != 0).any()}


def _precision(sd: float) -> str:
    return f"{sd**-2:.6G}".replace("E-0", "E-")


def _priors_of_curve(given: ModelInput) -> str:
    priors = given.priors
    if given.curve == "beverton-holt":
        beta = f"""
  # Flat on beta S / (1 + beta S) at the typical escapement, times a normal prior on beta itself.
  saturation ~ dunif(0, 1)
  beta <- saturation / (1 - saturation) / typical
  beta_prior_mean ~ dnorm(beta, {_precision(priors.beta_sd)})"""
    else:
        beta = f"""
  # beta is sampled for a typical escapement, which suits JAGS and leaves its prior as it is.
  scaled_beta ~ dnorm({priors.beta_mean:.6G} * typical, {_precision(priors.beta_sd)} / typical^2) T(0,)
  beta <- scaled_beta / typical"""
    memory = f"phi ~ dnorm(0, {_precision(priors.phi_sd)}) T(-{given.max_phi:g}, {given.max_phi:g})"
    return f"""
  # Priors of the stock-recruit curve. JAGS gives a normal distribution its precision, 1 / SD^2.
  lnalpha ~ dnorm({priors.ln_alpha_mean:g}, {_precision(priors.ln_alpha_sd)}) T(0,){beta}
  {"phi <- 0" if given.curve == "ricker-walk" else memory}
  precision ~ dgamma({priors.process_shape:g}, {priors.process_rate:g})
  sigma <- 1 / sqrt(precision)"""


def _curve(given: ModelInput) -> str:
    crowding = (
        "log(1 + beta * spawners[parent[i]])"
        if given.curve == "beverton-holt"
        else "beta * spawners[parent[i]]"
    )
    terms, extra = "", ""
    if given.curve == "ricker-walk":
        terms += " + drift[i]"
        extra += """

  # Productivity takes a random walk, and lnalpha is its mean over the broods in use.
  sigma_walk ~ dunif(0, 1)
  walk[1] <- 0
  for (i in 2:length(used)) {
    walk[i] ~ dnorm(walk[i - 1], 1 / (sigma_walk^2 * gap[i]))
  }
  drift <- walk - mean(walk)"""
    for number, lag in enumerate(given.covariate_spawner_lags, 1):
        value = (
            f"(spawners[parent[i] + {lag}] - spawners[parent[i]])".replace("+ -", "- ")
            if lag
            else f"covariate[i, {number}]"
        )
        terms += f"\n      + effect[{number}] * {value}"
    if given.covariate_spawner_lags:
        extra += f"""

  # Covariates are less their means. Other years' spawners are less the brood's own.
  for (k in 1:length(covariate_sd)) {{
    standard_effect[k] ~ dnorm(0, {_precision(EFFECT_SD)})
    effect[k] <- standard_effect[k] / covariate_sd[k]
  }}"""
    return f"""
  # The returns of the broods that inform the curve. Each residual carries phi of the last one,
  # or phi^gap over broods that were left out.
  for (i in 1:length(used)) {{
    ln_expected[i] <- log(spawners[parent[i]]) + lnalpha - {crowding}{terms}
    residual[i] <- ln_recruits[used[i]] - ln_expected[i]
  }}
  ln_recruits[used[1]] ~ dnorm(ln_expected[1], precision * (1 - phi^2))
  for (i in 2:length(used)) {{
    carried[i] <- phi^gap[i]
    ln_recruits[used[i]] ~ dnorm(ln_expected[i] + carried[i] * residual[i - 1],
                                 precision * (1 - phi^2) / (1 - carried[i]^2))
  }}{extra}"""


def _around_a_mean(given: ModelInput) -> str:
    return f"""  initial_mean ~ dnorm(0, 1E-6)
  initial_precision ~ dgamma({given.priors.initial_shape:g}, {given.priors.initial_rate:g})"""


def _other_broods(given: ModelInput) -> str:
    text = f"""
  # The first broods had no counted parents, so their returns vary around a common mean.
{_around_a_mean(given)}
  for (b in 1:initial_broods) {{
    ln_recruits[b] ~ dnorm(initial_mean, initial_precision)
  }}"""
    if given.omitted:
        text += f"""
  # A brood that was left out has a vague prior, and does not inform the curve.
  for (i in 1:length(omitted)) {{
    ln_recruits[omitted[i]] ~ dnorm(ln_typical_run, {_precision(given.priors.omitted_sd)})
  }}"""
    return text


def _true_spawners(given: ModelInput) -> str:
    return f"""
  # With no ages to link the years, the true spawners vary around a common mean.
{_around_a_mean(given)}
  for (y in 1:years) {{
    ln_spawners[y] ~ dnorm(initial_mean, initial_precision)
    spawners[y] <- exp(ln_spawners[y])
    passage[y] <- spawners[y]
  }}"""


def _maturity(given: ModelInput) -> str:
    if len(given.ages) == 1:
        return ""
    low, high = 1 / np.sqrt(given.dispersion_range[::-1])
    expected, trend = "mean_maturity[a]", ""
    if given.maturity_trend:
        expected = "odds[b, a] / sum(odds[b, ])"
        trend = f"""
  # Each age's log odds against the youngest follow a straight line over the broods.
  maturity_slope[1] <- 0
  for (a in 2:ages) {{
    maturity_slope[a] ~ dnorm(0, {_precision(MATURITY_SLOPE_SD)})
  }}
  for (b in 1:broods) {{
    for (a in 1:ages) {{
      odds[b, a] <- mean_maturity[a] * exp(maturity_slope[a] * decades[b])
    }}
  }}"""
    return f"""
  # Age at maturity. Its mean is Dirichlet, built from beta variables, and each brood's is
  # Dirichlet around that with concentration D, built from gamma variables.
  d_scale ~ dunif({low:.6g}, {high:.6g})
  D <- 1 / d_scale^2
  left[1] <- 1
  for (a in 1:(ages - 1)) {{
    part[a] ~ dbeta(maturity_weights[a], sum(maturity_weights[(a + 1):ages]))
    mean_maturity[a] <- left[a] * part[a]
    left[a + 1] <- left[a] * (1 - part[a])
  }}
  mean_maturity[ages] <- left[ages]{trend}
  for (b in 1:broods) {{
    per_weight[b] <- exp(ln_recruits[b]) / sum(weight[b, ])
    for (a in 1:ages) {{
      weight[b, a] ~ dgamma(D * {expected}, 0.1)
    }}
  }}"""


def _runs(given: ModelInput) -> str:
    stages = stages_in(given)
    run = """for (a in 1:ages) {
      run_at_age[y, a] <- per_weight[y + ages - a] * weight[y + ages - a, a]
    }
    run[y] <- sum(run_at_age[y, ])"""

    def after(stage: str) -> str:
        return f"{_FISHED[stage]}[y]" + (f" * (1 - rate_{stage}[y])" if stage in stages else "")

    return f"""
  # Each year's run, and what is left of it after each fishery.
  for (y in 1:years) {{
    {run if len(given.ages) > 1 else "run[y] <- exp(ln_recruits[y])"}
    inriver[y] <- {after("marine")}
    passage[y] <- {after("below")}
    spawners[y] <- {after("above")}
  }}"""


def _harvests(given: ModelInput) -> list[str]:
    parts, weight = [], given.priors.harvest_rate_weight
    for stage, row in stages_in(given).items():
        text = f"\n  # The harvest {_WHERE[stage]}. The data give a rate of 0 to a year with no fishery."
        is_measured = (given.harvests[row] > 0).any()
        if row != MARINE or is_measured:
            shapes = f"mean_{stage} / scale_{stage}^2, (1 - mean_{stage}) / scale_{stage}^2"
            if not given.flat_harvest_rates:
                text += f"\n  mean_{stage} ~ dbeta({weight:g}, {weight:g})\n  scale_{stage} ~ dunif(0, 1)"
            text += f"""
  for (y in fished_{stage}) {{
    rate_{stage}[y] ~ dbeta({"1, 1" if given.flat_harvest_rates else shapes})
  }}"""
        if is_measured:
            text += f"""
  for (y in measured_{stage}) {{
    harvest_{stage}[y] ~ dlnorm(log({_FISHED[stage]}[y] * rate_{stage}[y]),
        1 / log(1 + harvest_{stage}_cv[y]^2))
  }}"""
        if row == MARINE and given.marine_prior:
            text += f"""
  for (y in unmeasured_marine) {{
    rate_marine[y] ~ dbeta({given.marine_prior[0]:.6g}, {given.marine_prior[1]:.6g})
  }}"""
        parts.append(text)
    return parts


def _ages(given: ModelInput) -> str:
    if not given.age_counts.any():
        return ""
    return """
  # The age samples, at their effective size.
  for (i in 1:length(aged)) {
    age_counts[i, ] ~ dmulti(run_at_age[aged[i], ], sample_size[i])
  }"""


def _counts(given: ModelInput) -> str:
    if not given.series:
        observed = {"count": ("passage", given.spawners), "run_estimate": ("run", given.run)}
        return "\n  # The counts are lognormal around the true numbers." + "".join(
            f"""
  for (y in years_of_{name}) {{
    {name}[y] ~ dlnorm(log({fish}[y]), 1 / log(1 + {name}_cv[y]^2))
  }}"""
            for name, (fish, values) in observed.items()
            if (values > 0).any()
        )
    text = "\n  # Each series counts q for each fish, and the first counts them all. tau is an extra error."
    for at, stage in enumerate(given.series_stages):
        number, variance = at + 1, f"log(1 + count_{at + 1}_cv[y]^2)"
        text += f"\n  ln_q[{number}] " + (f"~ dnorm(0, {_precision(LN_Q_SD)})" if at else "<- 0")
        if given.extra_error[at]:
            owner = given.error_owners[at] + 1
            text += f"\n  tau_{number} ~ dunif(0, {MAX_EXTRA_ERROR:g})" if owner == number else ""
            variance = f"({variance} + tau_{owner}^2)"
        text += f"""
  for (y in years_of_count_{number}) {{
    count_{number}[y] ~ dlnorm(ln_q[{number}] + log({COUNTED[stage]}[y]), 1 / {variance})
  }}"""
    return text
