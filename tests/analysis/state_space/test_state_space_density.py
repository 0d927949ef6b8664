"""The sampler's density against the report's model, written out again with SciPy."""

from dataclasses import replace

import jax
import numpy as np
import pytest
from scipy import special, stats

from analysis import Settings, review
from analysis.settings.priors import Priors
from analysis.state_space.from_runs import model_input
from analysis.state_space.padded_data import Data, brood_rows
from analysis.state_space.sampler import coordinates
from analysis.state_space.sampler.hamiltonian import roughly
from analysis.state_space.sampler.layout import first_guess, split
from analysis.state_space.shapes import shape_of
from benchmarks.simulated_stock import FIRST_YEAR, Truth, brood_stock, simulate

PRIORS = Priors(
    ln_alpha_mean=1.5,
    ln_alpha_sd=0.7,
    beta_mean=1e-4,
    beta_sd=5e-5,
    phi_sd=0.5,
    process_shape=2,
    process_rate=0.4,
    initial_shape=1.5,
    initial_rate=0.3,
    maturity_weight=0.2,
    harvest_rate_weight=1.7,
    omitted_sd=2,
)


def awkward_input():
    """Gaps of each kind, a closed fishery, a measured run, and omitted broods at the start and inside."""
    truth = Truth(years=14, ages=(3, 4, 5, 6), mean_maturity=(0.1, 0.3, 0.4, 0.2))
    given = model_input(simulate(truth, seed=3).table, Settings())
    spawners, harvest, run, counts = (
        values.copy() for values in (given.spawners, given.harvest, given.run, given.age_counts)
    )
    run[8:10] = spawners[8:10] + harvest[8:10]
    spawners[[2, 8, 9]], harvest[4], harvest[6], counts[[2, 4]] = np.nan, np.nan, 0, 0
    return replace(
        given,
        spawners=spawners,
        harvest=harvest,
        run=run,
        run_cv=np.where(np.arange(14) == 8, 0.25, 0.05),
        age_counts=counts,
        omitted=(FIRST_YEAR, FIRST_YEAR + 3, FIRST_YEAR + 5, FIRST_YEAR + 6),
        dispersion_range=(10.0, 50.0),
        priors=PRIORS,
    )


def curve_density(given, v, years, spawners, recruits):
    """With the priors that every form of the model has."""
    crowding, prior = v["beta"] * spawners, 0
    if given.curve == "beverton-holt":
        crowding = np.log(1 + crowding)
        prior = -2 * np.log(1 + v["beta"] * np.nanmean(given.spawners))
    if given.curve == "ricker-walk":
        centring = np.eye(len(years)) - 1 / len(years)
        walk = centring @ np.minimum.outer(years, years) @ centring
        covariance = v["sigma_walk"] ** 2 * walk + np.eye(len(years)) / v["precision"]
    else:
        covariance = v["phi"] ** np.abs(years[:, None] - years) / (1 - v["phi"] ** 2) / v["precision"]
        prior += stats.norm.logpdf(v["phi"], 0, 0.5)
    residuals = np.log(recruits / spawners) - v["ln_alpha"] + crowding
    return (
        prior
        + stats.multivariate_normal.logpdf(residuals, cov=covariance)
        + stats.norm.logpdf(
            [v["ln_alpha"], v["beta"], v["initial_mean"]], [1.5, 1e-4, 0], [0.7, 5e-5, 1000]
        ).sum()
        + stats.gamma.logpdf(
            [v["precision"], v["initial_precision"]], [2, 1.5], scale=[1 / 0.4, 1 / 0.3]
        ).sum()
    )


def report_density(given, v, typical):
    """The log density of proportions and precisions as the report states them, up to a constant."""
    fished = given.harvest != 0
    recruits, maturity, mean_maturity = (
        np.exp(v[f"ln_{n}"]) for n in ("recruits", "maturity", "mean_maturity")
    )
    rate, mean_rate = np.exp(v["ln_rate"][:, 0]) * fished, np.exp(v["ln_mean_rate"][0])
    row = {year: index for index, year in enumerate(given.brood_years)}
    at_age = np.array(
        [
            [recruits[row[y - a]] * maturity[row[y - a], i] for i, a in enumerate(given.ages)]
            for y in given.years
        ]
    )
    run = at_age.sum(axis=1)
    spawners = run * (1 - rate)

    used = given.brood_years[given.used]
    parents = spawners[used - FIRST_YEAR]
    terms = [
        curve_density(given, v, used, parents, recruits[given.used]),
        stats.norm.logpdf(v["ln_recruits"][:6], v["initial_mean"], v["initial_precision"] ** -0.5),
        stats.norm.logpdf(v["ln_recruits"][np.isin(given.brood_years, given.omitted)], typical, 2),
        stats.dirichlet.logpdf(mean_maturity, [0.2, 0.2, 0.2, 0.4]),
        stats.dirichlet.logpdf(maturity.T, mean_maturity / v["d_scale"] ** 2),
        stats.beta.logpdf(mean_rate, 1.7, 1.7),
        stats.beta.logpdf(rate[fished], mean_rate / v["b_scale"] ** 2, (1 - mean_rate) / v["b_scale"] ** 2),
        special.xlogy(given.age_counts, at_age / run[:, None]),
    ]
    for j, (values, cv) in enumerate(zip(given.series_values.T, given.series_cv.T, strict=True)):
        sd, seen = np.sqrt(np.log(cv**2 + 1) + v["tau"][j] ** 2), values > 0
        terms.append(stats.lognorm.logpdf(values, sd, scale=np.exp(v["ln_q"][j]) * spawners)[seen])
        terms.append(stats.norm.logpdf(v["ln_q"][j], 0, 100))
    observed = {"harvest": run * rate, "run": run} | ({} if given.series else {"spawners": spawners})
    for name, true in observed.items():
        seen = getattr(given, name) > 0
        sd = np.sqrt(np.log(getattr(given, f"{name}_cv")[seen] ** 2 + 1))
        terms.append(stats.lognorm.logpdf(getattr(given, name)[seen], sd, scale=true[seen]))
    return sum(np.sum(term) for term in terms)


def with_series(given):
    counts = given.spawners[:, None] * np.random.default_rng(2).lognormal([0, 0.4, -1], 0.2, (14, 3))
    counts[:5, 0] = counts[10:, 2] = np.nan
    return replace(
        given,
        series=("sonar", "weir", "survey"),
        series_values=counts,
        series_cv=np.full((14, 3), [0.1, 0.05, 0.3]),
        extra_error=np.array([False, True, True]),
        series_stages=(1, 1, 1),
        shared_error=np.zeros(3, dtype=bool),
        unlinked=np.zeros(3, dtype=bool),
        curve="ricker-walk",
    )


def differences_from(expected, unknowns, evaluate, data):
    """At random positions, with the Jacobian by finite differences."""
    centre, scale = first_guess(data)
    generator, found = np.random.default_rng(1), []
    nudges = 1e-5 * np.eye(len(centre))[scale > 0]
    compiled = jax.jit(evaluate, compiler_options={"xla_backend_optimization_level": 0})

    def at(position):
        return {name: np.asarray(value) for name, value in compiled(position).items()}

    def flat(position):
        return np.concatenate([np.ravel(part) for part in unknowns(at(position))])

    with jax.enable_x64():
        for position in centre + scale * generator.normal(size=(3, len(centre))):
            jacobian = [(flat(position + nudge) - flat(position - nudge)) / 2e-5 for nudge in nudges]
            found.append(expected(at(position)) + np.linalg.slogdet(jacobian)[1] + at(position)["energy"])
    return found


@pytest.mark.parametrize(
    "form", [lambda given: given, with_series], ids=["the report's", "series and a walk"]
)
def test_density_is_the_reports_model_times_the_exact_jacobian(form):
    given = form(awkward_input())
    data = Data.of(given, shape_of(given))
    assert data.shape[:2] == (40, 5)
    fished, broods = given.harvest != 0, brood_rows(given, 40)
    extra = np.where(given.age_counts.any(axis=1), 0, coordinates.UNSAMPLED_VARIANCE)

    def evaluate(position):
        energy, v = coordinates.potential_energy(position, data)
        shape = v["dispersion"] * jax.numpy.exp(v["ln_mean_maturity"][:4]) + given.age_counts
        ln_weights, _ = coordinates._ln_gamma_variable(
            split(position, data)["ages"].T[:14, :4], shape, extra[:, None]
        )
        return v | {
            "energy": energy,
            "shape": shape.sum(axis=1),
            "sums": jax.nn.logsumexp(ln_weights, axis=1),
            "ln_recruits": v["ln_recruits"][broods],
            "ln_maturity": v["ln_maturity"][broods, :4],
            "ln_mean_maturity": v["ln_mean_maturity"][:4],
            "ln_rate": v["ln_rate"][0, :14],
            "ln_mean_rate": v["ln_mean_rate"][0],
            "b_scale": v["b_scale"][0],
        }

    def unknowns(v):
        plain = "ln_alpha beta precision initial_mean initial_precision d_scale b_scale ln_recruits sums"
        logs = [
            v["ln_maturity"][:, 1:],
            v["ln_mean_maturity"][1:],
            v["ln_rate"][fished, 0],
            v["ln_mean_rate"][0],
        ]
        own = [v["sigma_walk"], v["ln_q"][1:3], v["tau"][1:3]] if given.series else [v["phi"]]
        return [*(v[name] for name in plain.split()), *map(np.exp, logs), *own]

    def expected(v):
        assert 10 < v["dispersion"] < 50
        spare = stats.norm.logpdf(v["sums"], np.log(v["shape"]), np.sqrt(1 / v["shape"] + extra / 2))
        return report_density(given, v, given.ln_typical_run) + spare.sum()

    found = differences_from(expected, unknowns, evaluate, data)
    assert found == pytest.approx([found[0]] * 3, abs=1e-4)


def test_the_rough_gradient_that_leads_the_paths_is_the_true_one():
    given = with_series(awkward_input())
    data, random = Data.of(given, shape_of(given)), np.random.default_rng(1)
    centre, scale = first_guess(data)
    position, direction = centre + scale * random.normal(size=(2, len(centre)))
    nudge, quick = 1e-6 * (direction - centre), {"xla_backend_optimization_level": 0}

    def energy(position, data):
        return coordinates.potential_energy(position, data)[0]

    with jax.enable_x64():
        exact = jax.jit(energy, compiler_options=quick)
        rise = (exact(position + nudge, data) - exact(position - nudge, data)) / 2
        rough = jax.jit(jax.grad(energy), compiler_options=quick)(position.astype(np.float32), roughly(data))
        assert np.asarray(rough) @ nudge == pytest.approx(float(rise), rel=1e-3)


def test_density_of_a_brood_table_under_beverton_holt():
    stock = brood_stock(simulate(Truth(years=20), seed=3))
    settings = Settings(model="state-space", omit=(FIRST_YEAR + 3,)).with_value("state_space.priors", PRIORS)
    given = replace(review(stock, settings, lambda _: None).model_input, curve="beverton-holt")
    data, count = Data.of(given, shape_of(given)), len(given.years)

    def evaluate(position):
        energy, v = coordinates.potential_energy(position, data)
        return v | {"energy": energy, "ln_spawners": v["ln_spawners"][:count]}

    def expected(v):
        true, used = np.exp(v["ln_spawners"]), given.used
        return (
            curve_density(given, v, given.years[used], true[used], given.recruits[used])
            + stats.norm.logpdf(v["ln_spawners"], v["initial_mean"], v["initial_precision"] ** -0.5).sum()
            + stats.lognorm.logpdf(
                given.spawners, np.sqrt(np.log(1 + given.spawners_cv**2)), scale=true
            ).sum()
        )

    names = "ln_alpha beta phi precision initial_mean initial_precision ln_spawners"
    found = differences_from(expected, lambda v: [v[name] for name in names.split()], evaluate, data)
    assert found == pytest.approx([found[0]] * 3, abs=1e-4)
