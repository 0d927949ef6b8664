"""Productivity that drifts or shifts, and the hockey stick."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter
from statsmodels.tsa.statespace.structural import UnobservedComponents

from analysis import Settings, review
from analysis.models import regime_shift as shifts
from analysis.models.curves import HOCKEY_STICK
from analysis.models.fit import Broods
from analysis.models.ricker_walk import fit_ricker_walk
from analysis.summary import summarise
from tests.support.stocks import brood_stock, example, simulated_broods, warnings

WALK = Settings(model="ricker-walk", bias_correction=False)


def broods_with(ln_alpha, random, sigma=0.35):
    spawners = random.lognormal(9, 0.6, len(ln_alpha))
    recruits = spawners * np.exp(ln_alpha - 1e-4 * spawners + sigma * random.standard_normal(len(ln_alpha)))
    return Broods(1970 + np.arange(len(ln_alpha)), spawners, recruits)


def test_the_random_walk_matches_the_independent_figures(sample):
    result = review(sample, WALK)
    found = summarise(result)
    assert [found["fit"][name] for name in ("sigma", "sigma_walk")] == approx([0.3554, 0.1296], abs=1e-4)
    assert (found["fit"]["beta"], found["fit"]["s_msy"]) == approx((1.4552e-5, 40_528), rel=1e-4)
    shown = [
        (one["ln_alpha"], one["sd"]) for one in found["productivity"] if one["year"] in (1981, 1998, 2015)
    ]
    assert np.ravel(shown) == approx([1.9014, 0.2943, 1.5700, 0.2397, 1.0651, 0.2720], abs=1e-4)
    assert np.percentile(result.fit.walk.sigma_draws, [5, 50, 95]) == approx([0.075, 0.165, 0.335], abs=0.003)
    assert np.percentile(result.yields.draws.s_msy, [5, 50, 95]) == approx([33_500, 41_650, 59_700], rel=0.01)

    recent = review(sample, WALK.replace(productivity_years=(2011, 2015)))
    assert recent.yields.point("s_msy") == approx(33_460, abs=1)
    assert "leaves no more fish to catch" in warnings(recent)
    fit = review(sample, WALK.replace(omit=(1994, 1995))).fit
    assert (fit.estimate.sigma[0], fit.walk.sigma, 1e4 * fit.estimate.beta[0]) == approx(
        (0.3434, 0.1227, 0.14057), abs=1e-4
    )


def test_the_random_walk_agrees_with_statsmodels_across_omitted_broods():
    random = np.random.default_rng(5)
    broods = broods_with(1.5 + np.cumsum(0.2 * random.standard_normal(40)), random)
    kept = ~np.isin(broods.years, (1980, 1981, 1995))
    fit = fit_ricker_walk(broods.where(kept), 1)
    model = UnobservedComponents(
        np.where(kept, broods.ln_productivity, np.nan),
        "llevel",
        exog=broods.spawners / 1e4,
        mle_regression=False,
        use_exact_diffuse=True,
    )
    theirs = model.fit(disp=False)
    assert (fit.estimate.sigma[0], fit.walk.sigma) == approx(np.sqrt(theirs.params), abs=1e-3)
    assert fit.estimate.beta[0] == approx(-theirs.smoothed_state[1, -1] / 1e4, rel=1e-3)
    assert fit.walk.ln_alpha == approx(theirs.smoothed_state[0], abs=2e-3)
    assert fit.walk.sd == approx(np.sqrt(theirs.smoothed_state_cov[0, 0]), abs=2e-3)


@pytest.mark.parametrize("kind", ["walk", "decline", "step"])
def test_a_drifting_productivity_is_recovered_with_honest_intervals(kind):
    """A steady decline and a step are not the walk that the model assumes."""
    random, yearly, mean, gains = np.random.default_rng(1), [], [], []
    for seed in range(150):
        truth = {
            "walk": 1.5 + np.cumsum(0.13 * random.standard_normal(35)),
            "decline": np.linspace(2, 1, 35),
            "step": np.where(np.arange(35) < 20, 1.9, 1.1),
        }[kind]
        fit = fit_ricker_walk(broods_with(truth, random), seed)
        yearly.append(np.abs(fit.walk.ln_alpha - truth) < 1.645 * fit.walk.full_sd)
        lower, upper = np.percentile(fit.draws.ln_alpha, [5, 95])
        mean.append(lower < truth.mean() < upper)
        gains.append(np.std(fit.walk.ln_alpha - truth) / np.std(truth))
    assert 0.87 < np.mean(yearly) < 0.99
    assert 0.84 < np.mean(mean) < 0.97
    assert np.median(gains) < 0.65


def test_one_step_matches_the_independent_figures(sample):
    broods = review(sample).fit.broods
    shift = shifts.regime_shift(broods, 1, 0.0)
    assert (shift.year, shift.before, shift.after, shift.f) == approx((2002, 1.7724, 1.1001, 26.49), abs=5e-3)
    # Both p-values are simulated, ours with a standard error of 0.0014.
    assert shift.p_value < 0.001
    assert shifts.regime_shift(broods, 1, 0.4).p_value == approx(0.018, abs=0.005)


@pytest.mark.parametrize("phi", [0, 0.4, 0.7])
def test_pure_noise_is_called_a_regime_shift_about_one_time_in_twenty(monkeypatch, phi):
    monkeypatch.setattr(shifts, "SIMULATIONS", 399)
    random = np.random.default_rng(2)
    noises = (1.5 + lfilter([1], [1, -phi], 0.4 * random.standard_normal(55))[20:] for _ in range(400))
    called = [
        shifts.regime_shift(broods_with(noise, random, 0), seed).is_clear for seed, noise in enumerate(noises)
    ]
    assert 0.02 <= np.mean(called) <= 0.08


def test_too_few_broods_and_years_outside_them_are_refused():
    assert ("Only 14 brood years are left to fit, and this model needs 15") in example(
        "speel-2003", model="ricker-walk"
    ).problem
    assert (
        "No brood in the fit lies in 2050–2055"
        in example("redoubt-2003", model="ricker-walk", productivity_years=(2050, 2055)).problem
    )


def test_the_hockey_stick_matches_the_independent_figures(sample):
    result = review(sample, Settings(model="hockey-stick"))
    assert result.yields.point("s_msy") == approx(42_818, abs=1)
    assert (result.fit.estimate.ln_alpha[0], np.sum(result.fit.residuals**2)) == approx(
        (0.9468, 8.2228), abs=1e-4
    )
    bounds = np.array(result.goal.edges)
    assert result.yields.expected_recruits(bounds) - bounds == approx([0.9 * result.yields.point("msy")] * 2)


def test_the_hockey_sticks_interval_holds_the_true_break():
    held = []
    for seed in range(60):
        stock = brood_stock(*simulated_broods(seed, 30, HOCKEY_STICK, 1.2, 1 / 9000, 0.3))
        if yields := review(stock, Settings(model="hockey-stick"), tested=False).yields:
            lower, upper = yields.interval("s_msy", 0.9)
            held.append(lower < 9000 < upper)
    assert len(held) > 50
    assert np.mean(held) > 0.8


@pytest.mark.parametrize(("power", "limit"), [(0, "at most 1,000"), (1, "20,000 or more")])
def test_a_break_at_the_edge_of_the_data_is_only_a_limit(power, limit):
    spawners = np.linspace(1000, 20_000, 20)
    recruits = 40_000 * (spawners / 10_000) ** (1.1 * power - 0.05)
    result = review(brood_stock(spawners, recruits), Settings(model="hockey-stick"))
    assert result.goal is None
    assert limit in result.problem
