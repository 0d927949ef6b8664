"""An R script that holds a review's data and state-space model, fits it with JAGS, and saves the draws."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.state_space.inputs import MARINE, ModelInput
from analysis.state_space.jags_model import jags_model, stages_in

WIDTH = 100


@dataclass(frozen=True)
class JagsRun:
    chains: int = 2
    burn_in: int = 3_000
    iterations: int = 30_000
    thin: int = 10
    seed: int = 1


@dataclass(frozen=True)
class ForTheGoal:
    """The conditions under which the goal is computed, which the saved draws are moved to."""

    covariate_changes: Sequence[float] = ()
    """From each covariate's mean."""
    varying: Sequence[bool] = ()
    productivity_years: tuple[int, int] | None = None


USUAL_RUN, AS_FITTED = JagsRun(), ForTheGoal()


def r_script(
    given: ModelInput, about: Sequence[str] = (), goal: ForTheGoal = AS_FITTED, run: JagsRun = USUAL_RUN
) -> str:
    """The script. `about` is its opening comment, a paragraph at a time."""
    how = (
        "It needs R, JAGS and the rjags package, and takes a few minutes. It writes draws.csv to the working "
        "folder. Drop that file on the review's Data page to take the goal from these draws."
    )
    opening = "\n#\n".join(map(_comment, (*about, how)))
    return f"""{opening}

library(rjags)

chains <- {run.chains}
burn_in <- {run.burn_in}
iterations <- {run.iterations}
thin <- {run.thin}
seed <- {run.seed}

# ---- Data ----

{_comment(_legend(given))}
fish <- read.table(header = TRUE, text = "
{_table(_yearly_columns(given))}
")

{_broods(given)}

data <- list(
{_listed(_data(given))}
)

# ---- Model ----

model <- "
{jags_model(given)}
"

# ---- Fit ----

start <- function(chain) list(
{_listed(_start(given))}
)
fit <- jags.model(textConnection(model), data, lapply(1:chains, start), chains,
                  n.adapt = burn_in, quiet = TRUE)
monitored <- {_vector(f'"{name}"' for name in _monitored(given))}
samples <- coda.samples(fit, monitored, iterations, thin)

# ---- Results ----

draws <- as.data.frame(as.matrix(samples, chains = TRUE))
{_for_the_goal(given, goal)}write.csv(draws, "draws.csv", row.names = FALSE)

print(signif(t(sapply(draws[-1], quantile, c(0.025, 0.5, 0.975))), 3))
if (chains > 1) print(gelman.diag(samples[, c("lnalpha", "beta", "sigma")], multivariate = FALSE))
"""


def _comment(text: str) -> str:
    """Text as a comment. No line break or control character in a user's words can end it."""
    plain = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text)
    return textwrap.fill(plain, WIDTH, initial_indent="# ", subsequent_indent="# ")


def _number(value: float) -> str:
    return "NA" if np.isnan(value) else f"{value:.7g}"


def _vector(items: Iterable[object]) -> str:
    texts = (item if isinstance(item, str) else _number(float(item)) for item in items)  # type: ignore[arg-type]
    return "c(" + textwrap.fill(", ".join(texts), WIDTH - 20, subsequent_indent="    ") + ")"


def _listed(entries: dict[str, str]) -> str:
    return ",\n".join(f"  {name} = {value}" for name, value in entries.items())


def _table(columns: dict[str, FloatArray]) -> str:
    cells = [[name, *map(_number, values)] for name, values in columns.items()]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells]
    return "\n".join(map(" ".join, zip(*aligned, strict=True)))


def _counts(given: ModelInput) -> dict[str, tuple[FloatArray, FloatArray]]:
    """Each kind of count that the review has, with its CVs."""
    if given.series:
        return {
            f"count_{at + 1}": (given.series_values[:, at], given.series_cv[:, at])
            for at in range(len(given.series))
        }
    counts = {"count": (given.spawners, given.spawners_cv), "run_estimate": (given.run, given.run_cv)}
    return {name: pair for name, pair in counts.items() if (pair[0] > 0).any()}


def _yearly_columns(given: ModelInput) -> dict[str, FloatArray]:
    observed = _counts(given)
    if given.ages:
        observed |= {
            f"harvest_{s}": (given.harvests[row], given.harvests_cv[row])
            for s, row in stages_in(given).items()
        }
    columns = {"year": given.years.astype(float)}
    for name, (fish, cv) in observed.items():
        columns |= {name: fish, f"{name}_cv": np.where(fish > 0, cv, np.nan)}
    if given.age_counts.any():
        columns |= {f"age_{age}": counts for age, counts in zip(given.ages, given.age_counts.T, strict=True)}
    return columns if given.ages else columns | {"recruits": given.recruits}


def _legend(given: ModelInput) -> str:
    names = " ".join(f"count_{number} is {name}." for number, name in enumerate(given.series, 1))
    ages = " Ages are counts at the effective sample size." if given.age_counts.any() else ""
    return f"Counts are less any broodstock. NA is unknown.{ages} {names}"


def _broods(given: ModelInput) -> str:
    first, last = given.brood_years[[0, -1]]
    ages = 'ages <- as.matrix(fish[grep("^age_", names(fish))])\naged <- which(rowSums(ages) > 0)\n'
    return f"""{ages if given.age_counts.any() else ""}brood_years <- seq({first}, {last}, by = {given.step})
left_out <- {_vector(given.omitted)}
used <- which(brood_years >= fish$year[1] & !brood_years %in% left_out)
typical <- {_number(given.typical_spawners)}  # the mean escapement"""


def _data(given: ModelInput) -> dict[str, str]:
    data = {
        "years": "nrow(fish)",
        "typical": "typical",
        "used": "used",
        "parent": "match(brood_years[used], fish$year)",
        "gap": "c(0, diff(used))",
    }
    for name in _counts(given):
        data |= {
            name: f"fish${name}",
            f"{name}_cv": f"fish${name}_cv",
            f"years_of_{name}": f"which(fish${name} > 0)",
        }
    if given.curve == "beverton-holt":
        data["beta_prior_mean"] = _number(given.priors.beta_mean)
    if given.covariate_spawner_lags:
        values = given.covariates[given.used]
        data["covariate_sd"] = _vector(values.std(axis=0))
        if 0 in given.covariate_spawner_lags:
            data["covariate"] = f"cbind({', '.join(map(_vector, values.T))})"
    if not given.ages:
        return data | {"ln_recruits": "log(fish$recruits)"}
    data["initial_broods"] = "sum(brood_years < fish$year[1])"
    if given.omitted:
        data |= {"omitted": "match(left_out, brood_years)", "ln_typical_run": _number(given.ln_typical_run)}
    return data | _harvest_data(given) | _age_data(given)


def _harvest_data(given: ModelInput) -> dict[str, str]:
    data = {}
    for stage, row in stages_in(given).items():
        harvest, is_measured = f"fish$harvest_{stage}", (given.harvests[row] > 0).any()
        if (given.harvests[row] == 0).any():
            data[f"rate_{stage}"] = f"ifelse({harvest} == 0, 0, NA)"
        if row != MARINE:
            data[f"fished_{stage}"] = f"which(is.na({harvest}) | {harvest} > 0)"
        elif is_measured:
            data["fished_marine"] = f"which({harvest} > 0)"
        if row == MARINE and given.marine_prior:
            data["unmeasured_marine"] = f"which(is.na({harvest}))"
        if is_measured:
            data |= {
                f"harvest_{stage}": harvest,
                f"harvest_{stage}_cv": f"{harvest}_cv",
                f"measured_{stage}": f"which({harvest} > 0)",
            }
    return data


def _age_data(given: ModelInput) -> dict[str, str]:
    if len(given.ages) == 1:
        return {}
    data = {
        "ages": str(len(given.ages)),
        "broods": "length(brood_years)",
        "maturity_weights": _vector(given.maturity_weights),
    }
    if given.maturity_trend:
        middle = given.brood_years[0] - 10 * given.centred_brood_years[0]
        data["decades"] = f"(brood_years - {_number(middle)}) / 10"
    if given.age_counts.any():
        data |= {
            "aged": "aged",
            "age_counts": "ages[aged, , drop = FALSE]",
            "sample_size": "rowSums(ages)[aged]",
        }
    return data


def _start(given: ModelInput) -> dict[str, str]:
    """Values near the data, from which every chain sets out with its own random numbers."""
    start = {".RNG.name": '"base::Mersenne-Twister"', ".RNG.seed": "100 * seed + chain"}
    start |= dict.fromkeys(("lnalpha", "precision", "initial_precision"), "1")
    start |= {"saturation": "0.5"} if given.curve == "beverton-holt" else {"scaled_beta": "0.7"}
    start |= {"sigma_walk": "0.1"} if given.curve == "ricker-walk" else {"phi": "0"}
    start |= {
        f"tau_{at + 1}": "0.3"
        for at in np.flatnonzero(given.error_owners == np.arange(len(given.series)))
        if given.extra_error[at]
    }
    if given.series:
        start["ln_q"] = _vector(np.r_[np.nan, given.rough_ln_q[1:].round(2)])
    if not given.ages:
        return start | {"initial_mean": "log(typical)", "ln_spawners": "rep(log(typical), nrow(fish))"}
    run = _number(given.ln_typical_run.round(2))
    start |= {"initial_mean": run, "ln_recruits": f"rep({run}, length(brood_years))"}
    for stage, row in stages_in(given).items():
        start[f"rate_{stage}"] = f"ifelse(fish$harvest_{stage} %in% 0, NA, 0.2)"
        if not given.flat_harvest_rates and (row != MARINE or (given.harvests[row] > 0).any()):
            start |= {f"mean_{stage}": "0.3", f"scale_{stage}": "0.3"}
    if len(given.ages) > 1:
        fish = given.age_counts.sum(axis=0) + given.maturity_weights + 1
        start |= {
            "d_scale": _number(np.clip(0.2, *(1 / np.sqrt(given.dispersion_range[::-1]))) * 0.999),
            "part": _vector((fish / np.cumsum(fish[::-1])[::-1])[:-1].round(3).clip(0.01, 0.99)),
            "weight": f"outer(rep(250, length(brood_years)), {_vector((fish / fish.sum()).round(4))})",
        }
    return start


def _monitored(given: ModelInput) -> list[str]:
    names = ["lnalpha", "beta", "sigma", "phi"]
    names += ["D"] if len(given.ages) > 1 else []
    names += ["maturity_slope"] if given.maturity_trend else []
    names += ["ln_q"] if given.series else []
    names += [name for name in _start(given) if name.startswith("tau_")]
    names += ["sigma_walk", "drift"] if given.curve == "ricker-walk" else []
    return names + (["effect"] if given.covariate_spawner_lags else [])


def _for_the_goal(given: ModelInput, goal: ForTheGoal) -> str:
    lines = []
    if given.curve == "beverton-holt":
        lines.append("draws$beverton_holt <- 1")
    if given.curve == "ricker-walk":
        lines.append('drift <- grep("^drift", names(draws))')
        if span := goal.productivity_years:
            lines += [
                f"# The goal rests on the productivity of the broods of {span[0]} to {span[1]}.",
                f"chosen <- brood_years[used] %in% {span[0]}:{span[1]}",
                "draws$lnalpha <- draws$lnalpha + rowMeans(draws[drift[chosen]])",
            ]
        lines.append("draws <- draws[-drift]")
    if any(goal.covariate_changes) or any(goal.varying):
        lines.append('effects <- as.matrix(draws[grep("^effect", names(draws))])')
    if any(goal.covariate_changes):
        lines += [
            "# The goal is computed with the covariates moved this far from their means.",
            f"draws$lnalpha <- draws$lnalpha + drop(effects %*% {_vector(goal.covariate_changes)})",
        ]
    if any(goal.varying):
        covariance = np.atleast_2d(np.cov((given.covariates[given.used] * np.array(goal.varying)).T))
        lines += [
            "# The covariates that will keep varying add to the scatter of future broods.",
            f"covariance <- matrix({_vector(covariance.ravel())}, {len(covariance)})",
            "added <- rowSums(effects %*% covariance * effects)",
            "draws$sigma <- sqrt(draws$sigma^2 + added * (1 - draws$phi^2))",
        ]
    return "".join(f"{line}\n" for line in lines)
