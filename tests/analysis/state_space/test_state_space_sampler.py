"""Recovery of known parameters, and how a fit behaves."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import Settings, review
from analysis.models.posterior import Cancelled, Posterior
from analysis.state_space.from_runs import model_input
from analysis.state_space.sampler import convergence, kernel, sampling
from analysis.state_space.sampler.sampling import sample
from benchmarks.simulated_stock import FIRST_YEAR, FIVE_AGES, ONE_AGE, THREE_AGES, run_stock, s_msy, simulate

# The shape of the Speel Lake example, so that they share one compiled kernel.
TRUTH = replace(THREE_AGES, years=29)
TABLE = simulate(TRUTH, seed=1).table
GIVEN = model_input(TABLE, Settings())


@pytest.fixture(scope="module")
def posterior():
    return sample(GIVEN)


def inside(draws, truth, share):
    lower, upper = np.quantile(draws, [(1 - share) / 2, (1 + share) / 2], axis=(0, 1))
    return (lower <= truth) & (truth <= upper)


@pytest.mark.parametrize("truth", [TRUTH, FIVE_AGES, ONE_AGE], ids=["three ages", "five ages", "one age"])
def test_known_parameters_are_recovered(truth):
    simulation = simulate(truth, seed=1)
    fit = sample(model_input(simulation.table, Settings()))
    assert fit.ages == truth.ages
    assert not fit.diagnostics.poor
    for name in ("ln_alpha", "beta", "phi", "sigma"):
        assert inside(getattr(fit, name), getattr(truth, name), 0.99), name
    assert inside(fit.mean_maturity, simulation.maturity[: -truth.ages[0]].mean(axis=0), 0.99).all()
    assert inside(fit.dispersion, truth.dispersion, 0.99) or len(truth.ages) == 1
    optimum = s_msy(fit.ln_alpha, fit.beta, fit.phi, fit.sigma)
    assert inside(optimum, truth.s_msy, 0.99)
    assert np.median(optimum) == pytest.approx(truth.s_msy, rel=0.25)
    # One stock's states err together, so their coverage is judged over two.
    other = simulate(truth, seed=2)
    pairs = [(fit, simulation), (sample(model_input(other.table, Settings())), other)]
    assert np.mean([inside(one.spawners, true.spawners, 0.95) for one, true in pairs]) >= 0.85
    young, old = truth.ages[0], truth.ages[-1]
    assert (
        np.mean([inside(one.recruits[..., old:], true.recruits[:-young], 0.95) for one, true in pairs])
        >= 0.85
    )


def test_an_omitted_outlier_stops_pulling_the_curve():
    year = FIRST_YEAR + 22

    def fit(factor, omit):
        return sample(model_input(simulate(TRUTH, 1, (year, factor)).table, Settings(omit=omit)))

    pulled, omitted, clean = fit(0.03, ()), fit(0.03, (year,)), fit(1, (year,))
    assert np.median(pulled.sigma) > 1.4 * np.median(clean.sigma)
    for name in ("ln_alpha", "beta", "sigma"):
        assert np.median(getattr(omitted, name)) == pytest.approx(np.median(getattr(clean, name)), rel=0.08)
    # Its fish were still counted when they came back.
    column = omitted.brood_years.tolist().index(year)
    assert np.median(omitted.recruits[..., column]) < 0.15 * np.median(clean.recruits[..., column])
    assert omitted.brood_years[np.isnan(omitted.residuals[0, 0])].tolist() == [
        *range(FIRST_YEAR - 6, FIRST_YEAR),
        year,
    ]


def test_yearly_draws_obey_the_equations_with_their_own_parameters(posterior):
    spawners, recruits = posterior.spawners[..., :25], posterior.recruits[..., 6:]
    ln_alpha, beta = (
        values[:, :: posterior.thinning, None] for values in (posterior.ln_alpha, posterior.beta)
    )
    expected = np.log(recruits / spawners) - ln_alpha + beta * spawners
    np.testing.assert_allclose(posterior.residuals[..., 6:], expected, atol=1e-4)
    np.testing.assert_allclose(posterior.spawners, posterior.run * (1 - posterior.harvest_rate), rtol=1e-4)
    four_year_olds = (posterior.recruits * posterior.maturity[..., 0])[..., 2:]
    np.testing.assert_allclose(posterior.run * posterior.composition[..., 0], four_year_olds, rtol=1e-4)


def test_a_measured_run_and_a_closed_fishery_are_followed():
    harvest = replace(TABLE.harvest, values=np.where(np.arange(29) == 10, 0, TABLE.harvest.values))
    passage = replace(TABLE.passage, cv=np.full(29, np.nan))
    table = replace(TABLE, passage=passage, harvest=harvest, run_cv=np.full(29, 0.03))
    fit = sample(model_input(table, Settings()))
    assert not fit.diagnostics.poor
    np.testing.assert_allclose(np.median(fit.run, axis=(0, 1)), table.total, rtol=0.03)
    np.testing.assert_allclose(np.log(fit.run).std(axis=(0, 1)), 0.03, rtol=0.15)
    assert not fit.harvest_rate[..., 10].any()


def test_the_draws_depend_on_the_input_alone(posterior):
    compiled = kernel._compiled.cache_info().misses
    assert not np.array_equal(sample(replace(GIVEN, seed=2)).beta, posterior.beta)
    sample(replace(GIVEN, omitted=(FIRST_YEAR + 4,), brief=True))
    # Another year, and another stock with fewer years and other ages, are padded to the same shape.
    for truth in (replace(TRUTH, years=30), replace(TRUTH, years=22, ages=(3, 4), mean_maturity=(0.4, 0.6))):
        assert not sample(model_input(simulate(truth, seed=2).table, Settings())).diagnostics.poor
    again = Posterior.from_bytes(sample(GIVEN).to_bytes())
    for name, value in vars(posterior).items():
        if name != "diagnostics":
            np.testing.assert_array_equal(getattr(again, name), value)
    assert replace(again.diagnostics, seconds=0) == replace(posterior.diagnostics, seconds=0)
    assert kernel._compiled.cache_info().misses == compiled


@pytest.mark.parametrize("fish", [1e-2, 1e5])
def test_single_precision_paths_give_one_posterior_at_any_size_of_stock(posterior, fish):
    fit = sample(replace(GIVEN, spawners=GIVEN.spawners * fish, harvest=GIVEN.harvest * fish))
    assert not fit.diagnostics.poor
    shares = [0.1, 0.5, 0.9]
    assert np.quantile(fit.beta * fish, shares) == pytest.approx(
        np.quantile(posterior.beta, shares), rel=0.05
    )


def test_the_firmest_prior_on_beta_is_returned_as_it_was_given():
    fit = sample(replace(GIVEN, priors=GIVEN.priors.replace(beta_mean=1e-4, beta_sd=1e-12)))
    assert not fit.diagnostics.poor
    assert (fit.beta.mean(), fit.beta.std()) == pytest.approx((1e-4, 1e-12), rel=0.06, abs=0)


def test_cancelling_stops_a_fit_part_way():
    fractions = []
    with pytest.raises(Cancelled):
        sample(GIVEN, lambda fraction, _: fractions.append(fraction), lambda: len(fractions) > 30)
    assert 0 < fractions[-1] < 0.5


def test_a_short_run_is_lengthened_until_it_is_precise(monkeypatch):
    monkeypatch.setattr(sampling, "USUAL", replace(sampling.USUAL, draws=200))
    reports = []
    fit = sample(GIVEN, lambda *report: reports.append(report))
    fractions, messages = zip(*reports, strict=True)
    assert "Sampling longer" in messages
    assert list(fractions) == sorted(fractions) and fractions[-1] == 1
    assert min(ess for name, ess in fit.diagnostics.ess.items() if name in convergence.CURVE) >= 1000
    assert fit.spawners.shape[1] == 50 == fit.beta.shape[1] / fit.thinning


def test_divergent_draws_are_replaced_by_ones_with_smaller_steps(monkeypatch):
    monkeypatch.setattr(sampling, "USUAL", replace(sampling.USUAL, target_acceptance=0.02))
    messages = set()
    fit = sample(GIVEN, lambda _, message: messages.add(message))
    assert "Sampling again with smaller steps" in messages
    assert not fit.diagnostics.poor


def test_broods_that_all_mature_alike_get_a_sound_fit_and_a_note_of_the_limit_on_d(posterior, monkeypatch):
    stock = run_stock(simulate(replace(TRUTH, dispersion=1e5), seed=1))
    result = review(stock, Settings(model="state-space"), sample)
    fit = result.fit.posterior
    assert (fit.diagnostics.poor, fit.most_dispersion, posterior.most_dispersion) == (False, 400, None)
    assert 200 < np.median(fit.dispersion) < fit.dispersion.max() <= 400
    assert any("D held under 400" in note.text for note in result.notes)

    monkeypatch.setattr(sampling, "MOST_DISPERSION", np.inf)
    monkeypatch.setattr(sampling, "EXTRA_ROUNDS", 0)
    free = sample(result.model_input)
    assert free.diagnostics.poor
    optima = [np.median(s_msy(one.ln_alpha, one.beta, one.phi, one.sigma)) for one in (fit, free)]
    assert optima[0] == pytest.approx(optima[1], rel=0.03)


def test_a_fit_that_stays_poor_carries_a_warning(monkeypatch):
    monkeypatch.setattr(sampling, "USUAL", replace(sampling.USUAL, draws=100, max_steps=0))
    found = sample(GIVEN).diagnostics
    assert found.poor
    assert "effective draws" in found.warning


def test_the_long_run_is_longer_and_no_larger_by_year(posterior):
    fit = sample(replace(GIVEN, long_run=True))
    assert min(fit.diagnostics.ess.values()) > 10_000
    assert fit.spawners.shape == posterior.spawners.shape
