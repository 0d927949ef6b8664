import subprocess
import sys

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import curve_fit, minimize_scalar

from analysis import Settings, review
from analysis.goals.production import Production
from analysis.models.curves import BEVERTON_HOLT, HOCKEY_STICK, RICKER
from analysis.models.residual_tests import autocorrelation, regression_table, residual_tests
from tests.support.server import ROOT
from tests.support.stocks import brood_stock, example, simulated_broods

TRUTH = {"ln_alpha": 1.5, "beta": 1e-4, "sigma": 0.4}
MODELS = [("ricker", RICKER, 0.0), ("ricker-ar1", RICKER, 0.6), ("beverton-holt", BEVERTON_HOLT, 0.0)]


def test_ricker_and_its_diagnostics_agree_with_statsmodels():
    result = example("speel-2003")
    broods, found = result.fit.broods, result.diagnostics
    ols = sm.OLS(broods.ln_productivity, sm.add_constant(broods.spawners)).fit()
    table = [(term.estimate, term.se, term.t, term.p_value) for term in regression_table(broods)]
    assert np.array(table) == approx(np.array([ols.params, ols.bse, ols.tvalues, ols.pvalues]).T)
    assert found.residuals == approx(ols.resid)
    assert found.cooks_distance == approx(ols.get_influence().cooks_distance[0])
    assert residual_tests(result.fit).durbin_watson == approx(sm.stats.durbin_watson(ols.resid))
    assert autocorrelation(result.fit) == approx(sm.tsa.acf(ols.resid, nlags=7)[1:])
    assert found.lag_1 == approx(autocorrelation(result.fit)[0])
    assert result.fit.log_likelihood == approx(ols.llf)
    # Under flat priors, the posterior interval is the confidence interval.
    assert result.reference.intervals["beta"] == approx(-ols.conf_int()[1, ::-1], abs=0.1 * ols.bse[1])
    assert result.reference.intervals["ln_alpha"] == approx(ols.conf_int()[0], abs=0.1 * ols.bse[0])


@pytest.mark.parametrize("omit", [[], [1905, 1917, 1918, 1919]], ids=["whole", "with gaps"])
def test_ar1_agrees_with_a_kalman_filter(omit):
    spawners, recruits = simulated_broods(3, 40, RICKER, phi=0.6)
    fit = review(brood_stock(spawners, recruits), Settings(model="ricker-ar1", omit=omit)).fit
    observed = np.where(np.isin(np.arange(1900, 1940), omit), np.nan, np.log(recruits / spawners))
    model = sm.tsa.SARIMAX(observed, sm.add_constant(spawners / 1e4), order=(1, 0, 0))
    other = model.fit(disp=False, method="nm", maxiter=3000, xtol=1e-8, ftol=1e-12)
    found, count = fit.estimate, 40 - len(omit)
    ours = [found.ln_alpha[0], -found.beta[0] * 1e4, found.phi[0], found.sigma[0] ** 2 * (count - 2) / count]
    assert ours == approx(other.params, rel=1e-4)
    assert fit.log_likelihood == approx(other.llf)


def test_beverton_holt_agrees_with_scipy():
    result = example("redoubt-2003", model="beverton-holt")
    broods, found = result.fit.broods, result.fit.estimate
    other, _ = curve_fit(
        lambda s, a, b: a - np.log1p(np.exp(b) * s),
        broods.spawners,
        broods.ln_productivity,
        [2, -8],
        xtol=1e-14,
        ftol=1e-14,
    )
    assert [found.ln_alpha[0], np.log(found.beta[0])] == approx(other, rel=1e-5)


@pytest.mark.parametrize(("model", "curve", "phi"), MODELS)
def test_a_long_simulated_series_gives_back_its_parameters(model, curve, phi):
    found = review(
        brood_stock(*simulated_broods(1, 1000, curve, phi=phi)), Settings(model=model)
    ).fit.estimate
    assert {name: getattr(found, name)[0] for name in TRUTH} == approx(TRUTH, rel=0.15)
    assert found.phi[0] == approx(phi, abs=0.06)


@pytest.mark.parametrize(("model", "curve", "phi"), MODELS)
def test_the_interval_holds_the_true_s_msy_about_95_times_in_100(model, curve, phi):
    truth = curve.s_msy(1.5 + 0.4**2 / (2 * (1 - phi**2)), 1e-4)
    results = [
        review(brood_stock(*simulated_broods(seed, 40, curve, phi=phi)), Settings(model=model))
        for seed in range(200)
    ]
    held = [
        lower < truth < upper for r in results if r.goal for lower, upper in [r.reference.intervals["s_msy"]]
    ]
    assert len(held) > 190
    # Three binomial standard errors below 95%.
    assert 0.904 < np.mean(held) < 1


@settings(max_examples=80, deadline=None, derandomize=True)
@given(
    st.sampled_from([RICKER, BEVERTON_HOLT]),
    st.floats(0.05, 5),
    st.floats(1e-7, 1e-2),
    st.floats(0.05, 0.995),
)
def test_reference_points_satisfy_their_definitions(curve, ln_alpha, beta, fraction):
    ln_alpha, beta = np.array([ln_alpha]), np.array([beta])

    def recruits(spawners):
        return curve.recruits(ln_alpha, beta, spawners)[0]

    s_msy, s_eq = curve.s_msy(ln_alpha, beta)[0], curve.s_eq(ln_alpha, beta)[0]
    msy = recruits(s_msy) - s_msy
    searched = minimize_scalar(
        lambda share: share * s_eq - recruits(share * s_eq), bounds=(0, 1), options={"xatol": 1e-10}
    )
    assert s_msy == approx(searched.x * s_eq, rel=1e-4)
    assert recruits(s_eq) == approx(s_eq)
    s_gen = curve.s_gen(ln_alpha, beta)[0]
    assert s_gen < s_msy
    assert recruits(s_gen) == approx(s_msy)
    lower, upper = (bound[0] for bound in curve.yield_range(ln_alpha, beta, np.array([fraction * msy])))
    assert lower < s_msy < upper
    assert [recruits(lower) - lower, recruits(upper) - upper] == approx([fraction * msy] * 2)
    most = recruits(1 / beta[0]) if curve is RICKER else np.exp(ln_alpha[0]) / beta[0]
    assert recruits(curve.recruit_range(beta, fraction)[0][0]) == approx(fraction * most)


@pytest.mark.parametrize("model", ["ricker", "ricker-ar1", "beverton-holt"])
def test_counting_in_other_units_scales_the_goal(model):
    spawners, recruits = simulated_broods(5, 25, BEVERTON_HOLT)
    small, large = (review(brood_stock(k * spawners, k * recruits), Settings(model=model)) for k in (1, 1000))
    assert large.goal.upper == approx(1000 * small.goal.upper, rel=1e-5)


def test_a_seed_fixes_the_intervals_and_another_barely_moves_them():
    spawners, recruits = simulated_broods(2, 25, RICKER)
    one, again, other = (
        review(
            brood_stock(spawners, recruits, np.arange(25) + start), Settings(seed=seed)
        ).reference.intervals
        for start, seed in ((1900, 1), (1950, 1), (1900, 2))
    )
    assert one == again != other
    assert other["s_msy"] == approx(one["s_msy"], rel=0.02)


def test_a_gap_adds_no_pair_to_the_autocorrelation_or_to_durbin_watson():
    result = example("speel-2003", omit=[1988])
    by_year = dict(zip(result.fit.broods.years.tolist(), result.fit.residuals, strict=True))
    pairs = np.array([(by_year[year], by_year[year + 1]) for year in by_year if year + 1 in by_year])
    squares = result.fit.residuals @ result.fit.residuals
    assert (
        autocorrelation(result.fit)[0]
        == approx(pairs.prod(axis=1).sum() / squares)
        == result.diagnostics.lag_1
    )
    assert residual_tests(result.fit).durbin_watson == approx(np.mean(np.diff(pairs) ** 2) * 12 / squares)


@pytest.mark.parametrize("flaw", ["ljung_box_p", "shapiro_wilk_p", "breusch_pagan_p"])
def test_each_residual_test_finds_its_own_flaw_and_passes_sound_broods(flaw):
    generator, spawners = np.random.default_rng(2), np.tile(np.linspace(1000, 20_000, 10), 8)
    noise = generator.normal(0, 0.3, 80)
    flawed = {
        "ljung_box_p": np.convolve(noise, np.ones(4) / 2, "same"),
        "shapiro_wilk_p": np.exp(3 * noise) / 5,
        "breusch_pagan_p": noise * spawners / 8000,
    }[flaw]
    fits = (
        review(brood_stock(spawners, spawners * np.exp(1.5 - 1e-4 * spawners + e))).fit
        for e in (flawed, noise)
    )
    bad, sound = (getattr(residual_tests(fit), flaw) for fit in fits)
    assert bad < 0.01 and sound > 0.05


def test_a_review_does_not_load_statsmodels():
    code = (
        "import sys, analysis as a; a.review(a.open_study(['speel-2003']).stock); print('statsmodels' in "
        "sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "False"


@pytest.mark.parametrize("curve", [RICKER, BEVERTON_HOLT, HOCKEY_STICK])
@pytest.mark.parametrize("fish", [100, 1e4, 1e8])
def test_a_band_loses_nothing_that_shows_to_single_precision(curve, fish):
    chance, spawners = np.random.default_rng(3), np.linspace(0, 4 * fish, 9)
    curves = Production(curve, chance.normal(1.5, 0.6, 500), chance.uniform(0.2, 2, 500) / fish)
    assert curves.rough_recruits(spawners) == approx(curves.recruits(spawners), rel=1e-5)


def test_no_spawners_give_no_recruits_however_wild_the_draw():
    curves = Production(RICKER, np.array([150.0]), np.array([1e-4]))
    assert curves.rough_recruits(np.array([0.0, 1000.0]))[:, 0].tolist() == [0, np.inf]
