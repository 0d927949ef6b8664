"""Harvest in stages, surveys that overlap nothing and a trend in maturity, on real and simulated stocks."""

import io

import jax
import numpy as np
import pandas as pd
import pytest
from numpyro.infer import MCMC, NUTS
from pytest import approx

from analysis import Plan, Study, open_study, review
from analysis.models.state_space_fit import state_interval
from analysis.state_space.padded_data import Data
from analysis.state_space.r_script import JagsRun
from analysis.state_space.sampler.coordinates import potential_energy
from analysis.state_space.sampler.kernel import COMPILER_OPTIONS
from analysis.state_space.sampler.layout import first_guess
from analysis.state_space.sampler.sampling import sample
from analysis.state_space.shapes import shape_of
from benchmarks import simulated_stock
from benchmarks.chinook import STATE_SPACE, scores
from benchmarks.jags import through_jags
from benchmarks.simulated_chinook import River, simulate
from benchmarks.simulated_stock import Truth, run_stock
from benchmarks.state_space import ANCHOR_ANSWERS, FIELD_FILES
from components.exhibits.tables import TABLES
from components.exhibits.view import View

EVERYTHING = River(marine="measured", fished_above=True, surveyed=True, younger=True)
TRENDING = STATE_SPACE.with_value("state_space.maturity_trend", True)


def anchor_river(marine_rate):
    if not (path := FIELD_FILES / "anchor_chinook.csv").exists():
        pytest.skip("ADF&G's Anchor River file is not to hand.")
    stock = open_study([path], ANCHOR_ANSWERS).stock
    return review(stock, STATE_SPACE.with_value("run.marine_rate", marine_rate))


@pytest.mark.parametrize(
    ("marine_rate", "s_msy", "ln_alpha", "run"),
    [(0.04, (2800, 3940, 6640), 1.10, 14_900), (None, (2720, 3830, 6300), 1.07, 14_300)],
)
def test_anchor_river_matches_the_same_model_in_jags(marine_rate, s_msy, ln_alpha, run):
    result = anchor_river(marine_rate)
    posterior, draws = result.fit.posterior, result.reference.draws.s_msy
    assert not posterior.diagnostics.poor
    assert result.reference.point("s_msy") == approx(s_msy[1], rel=0.02)
    assert [np.mean(draws < s_msy[0]), np.mean(draws > s_msy[2])] == approx([0.025, 0.025], abs=0.01)
    medians = [np.median(getattr(posterior, name)) for name in ("ln_alpha", "beta", "phi", "sigma")]
    assert medians == approx([ln_alpha, 1.34e-4, 0.61, 0.44], rel=0.04)
    early, late = state_interval(posterior, "q", 0.95).T[1:]
    assert early == approx([0.12, 0.20, 0.32], rel=0.06)
    assert late == approx([0.048, 0.065, 0.087], rel=0.04)
    assert np.median(posterior.tau, axis=(0, 1))[1:] == approx([0.45, 0.45], abs=0.02)
    assert np.median(posterior.dispersion) == approx(27, abs=2)
    row = result.run.row(2003)
    found = [result.run.total[row], result.run.inriver[row], result.run.spawners[row]]
    assert found == approx([run, 14_300, 13_300], rel=0.01)
    assert "series-unlinked" in [note.code for note in result.warnings]


@pytest.fixture(scope="module")
def simulated():
    simulations = [simulate(EVERYTHING, seed) for seed in range(4)]
    return [(review(one.stock, TRENDING), one) for one in simulations]


def test_stages_an_unlinked_scale_and_a_trend_are_recovered_together(simulated):
    found = [scores(*pair) for pair in simulated]
    held, ratios = (
        {name: np.mean([one[name][part] for one in found]) for name in found[0]} for part in (0, 1)
    )
    assert min(held["spawners"], held["run"]) >= 0.8
    assert min(held["q"], held["oldest age's slope"], held["S_MSY"]) >= 0.75
    assert [ratios["spawners"], ratios["run"]] == approx([1, 1], abs=0.05)
    assert [ratios["q"], ratios["oldest age's slope"], ratios["S_MSY"]] == approx([1, 1, 1], abs=0.2)


def test_a_trend_in_age_is_offered_only_where_the_ages_show_one():
    def offered(younger):
        results = (
            review(simulate(River(younger=younger), seed).stock, STATE_SPACE, lambda _: None)
            for seed in range(10)
        )
        return sum("maturity-trends" in [note.code for note in result.warnings] for result in results)

    assert offered(younger=True) >= 9
    assert offered(younger=False) <= 1


def test_every_table_gives_a_year_the_same_spawners(simulated):
    result = simulated[0][0]
    view = View(Study(result.stock, Plan(settings=result.settings)), lambda _: result.fit.posterior)
    medians = dict(
        zip(
            result.fit.posterior.years.tolist(),
            state_interval(result.fit.posterior, "spawners")[1],
            strict=True,
        )
    )
    checked = set()
    for name in ("run", "brood", "states"):
        frame = pd.read_csv(io.StringIO(TABLES[name].build(view).to_csv()))
        for year, fish in zip(frame.iloc[:, 0], frame["Spawners"], strict=True):
            if year in medians:
                assert fish == approx(medians[year], rel=1e-6), (name, year)
                checked.add(name)
    assert len(checked) == 3
    assert result.points.spawners == approx([medians[year] for year in result.points.years])


def test_nuts_draws_the_same_posterior_from_the_same_density():
    given = review(
        run_stock(simulated_stock.simulate(Truth(years=24), 1)), STATE_SPACE, lambda _: None
    ).model_input
    data = Data.of(given, shape_of(given))
    centre, scale = first_guess(data)
    moving = np.flatnonzero(scale)

    def evaluate(offset):
        return potential_energy(jax.numpy.asarray(centre).at[moving].add(scale[moving] * offset), data)

    def by_nuts(key):
        chain = MCMC(
            NUTS(potential_fn=lambda z: evaluate(z)[0]), num_warmup=400, num_samples=3000, progress_bar=False
        )
        chain.run(key, init_params=np.zeros(len(moving)))
        return jax.lax.map(lambda z: evaluate(z)[1], chain.get_samples())

    theirs, ours = jax.jit(by_nuts, compiler_options=COMPILER_OPTIONS)(jax.random.key(1)), sample(given)
    shares = [0.05, 0.25, 0.5, 0.75, 0.95]
    for name in ("ln_alpha", "beta", "phi", "sigma", "dispersion"):
        below = [np.mean(theirs[name] < limit) for limit in np.quantile(getattr(ours, name), shares)]
        assert below == approx(shares, abs=0.045), name


def test_jags_runs_the_exported_script_and_its_draws_give_the_same_goal(jags):
    stock = run_stock(simulated_stock.simulate(Truth(years=24), 1))
    ours = review(stock, STATE_SPACE)
    theirs = through_jags(ours, JagsRun(chains=1, burn_in=1000, iterations=6000, thin=3))
    assert theirs.model == "draws"
    assert theirs.goal.edges == approx(ours.goal.edges, rel=0.04)
    assert theirs.yields.interval("s_msy", 0.8) == approx(ours.yields.interval("s_msy", 0.8), rel=0.08)
