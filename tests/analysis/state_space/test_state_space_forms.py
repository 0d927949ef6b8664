"""Several series, a brood table, and the other curves, against published figures and known truth."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Settings, open_study, review
from analysis.models.curves import BEVERTON_HOLT
from analysis.sources import open_example
from analysis.state_space.walk import draw_walk
from analysis.summary import summarise
from analysis.what_if.series_scales import scales
from benchmarks.simulated_stock import (
    FIRST_YEAR,
    THREE_AGES,
    THREE_COUNTS,
    brood_stock,
    run_stock,
    series_stock,
    simulate,
)
from benchmarks.state_space import CHILKAT_ANSWERS, FIELD_FILES

STATE_SPACE = Settings(model="state-space")
CHILKAT = FIELD_FILES / "Chilkat_Sockeye.csv"


def holds(interval, truth):
    return interval[0] <= truth <= interval[1]


@pytest.mark.skipif(not CHILKAT.exists(), reason="The field files are absent.")
def test_chilkat_matches_fishery_manuscript_18_05_table_7():
    """With that report's flat prior on each harvest rate, and to within 5% under the default."""
    stock = open_study([CHILKAT], CHILKAT_ANSWERS).stock
    result = review(stock, STATE_SPACE.with_value("state_space.flat_harvest_rates", True))
    found = summarise(result)
    sonar, marks, weir = found["indices"]
    assert (sonar["series"], sonar["q"]) == ("DS", 1)
    assert [marks[key] for key in ("q", "lower", "upper")] == approx([1.58, 1.46, 1.72], abs=0.02)
    assert [weir[key] for key in ("q", "lower", "upper")] == approx([0.73, 0.65, 0.83], abs=0.015)
    assert found["fit"]["s_msy"] == approx(98_370, rel=0.025)
    assert [found["fit"][name] for name in ("ln_alpha", "phi", "sigma")] == approx(
        [1.10, 0.42, 0.56], abs=0.02
    )
    usual = review(stock, STATE_SPACE)
    assert [*(one.q for one in scales(usual)), usual.yields.point("s_msy")] == approx(
        [1, 1.58, 0.73, 98_370], rel=0.05
    )
    assert weir["goal_lower"] == approx(weir["q"] * found["goal"]["lower"])
    (offer,) = (ranked for ranked in result.ranked_warnings if "disagree" in ranked.note.text)
    assert "0.41, against 0.14" in offer.note.text
    assert result.settings.cured(offer.cure).state_space.extra_error


def test_simulated_scales_are_recovered_through_a_chain_of_overlaps():
    simulation = simulate(THREE_AGES, seed=1)
    result = review(series_stock(simulation, THREE_COUNTS, seed=1), STATE_SPACE.replace(interval=0.99))
    posterior = result.fit.posterior
    assert not posterior.diagnostics.poor and not posterior.tau.any()
    for scale, count in list(zip(scales(result), THREE_COUNTS, strict=True))[1:]:
        assert holds((scale.lower, scale.upper), count.q)
    # Eight years of overlap fix each link to within 5 to 7%, so the fit must be near what those years show.
    fitted, overlaps = np.array([scale.q for scale in scales(result)]), result.run.indices.q
    assert fitted[1:] / fitted[:-1] == approx(overlaps[1:] / overlaps[:-1], rel=0.05)
    assert holds(result.yields.interval("s_msy"), THREE_AGES.s_msy)
    assert np.median(np.abs(np.log(np.median(posterior.spawners, axis=(0, 1)) / simulation.spawners))) < 0.12
    assert not any("disagree" in note.text for note in result.notes)


def test_error_that_a_series_does_not_state_is_found_and_widens_its_scale():
    counts = (THREE_COUNTS[0], THREE_COUNTS[1]._replace(unstated_sd=0.5), THREE_COUNTS[2])
    stock = series_stock(simulate(THREE_AGES, seed=1), counts, seed=1)
    stated = review(stock, STATE_SPACE)
    (cure,) = (ranked.cure for ranked in stated.ranked_warnings if "disagree" in ranked.note.text)
    loose = review(stock, STATE_SPACE.cured(cure))
    before, after = scales(stated)[1], scales(loose)[1]
    assert holds(np.quantile(loose.fit.posterior.tau[..., 1], [0.005, 0.995]), 0.5)
    assert after.upper / after.lower > 1.3 * before.upper / before.lower
    assert not any("disagree" in note.text for note in loose.notes)


def test_a_brood_table_with_exact_spawners_gives_the_direct_fit_and_noisy_ones_widen_it():
    truth = replace(THREE_AGES, spawners_cv=0.01)
    exact = brood_stock(simulate(truth, seed=4))
    ours, direct = (review(exact, Settings(model=model)).yields for model in ("state-space", "ricker-ar1"))
    assert ours.point("s_msy") == approx(np.median(direct.draws.s_msy), rel=0.03)

    simulation = simulate(replace(truth, spawners_cv=0.35), seed=4)
    noisy = review(brood_stock(simulation), STATE_SPACE.replace(omit=(FIRST_YEAR + 5,)))
    assert not noisy.fit.posterior.diagnostics.poor and FIRST_YEAR + 5 in noisy.dropped_years
    assert holds(noisy.yields.interval("s_msy"), truth.s_msy)
    assert np.ptp(noisy.yields.interval("s_msy")) > np.ptp(ours.interval("s_msy"))
    true = simulation.spawners[: len(noisy.points.years)]
    errors = (np.log(fish / true).std() for fish in (noisy.points.spawners, noisy.model_input.spawners))
    assert next(errors) < next(errors)


def test_beverton_holt_is_recovered_and_refused_where_it_is_flat():
    settings = STATE_SPACE.with_value("state_space.curve", "beverton-holt")
    truth = replace(THREE_AGES, saturating=True, beta=3e-4, sigma=0.2, years=30)
    result = review(run_stock(simulate(truth, seed=1)), settings)
    assert result.fit.curve is BEVERTON_HOLT and not result.fit.posterior.diagnostics.poor
    for name in ("ln_alpha", "beta", "s_msy"):
        assert holds(result.yields.interval(name, 0.99), getattr(truth, name)), name
    speel = open_example("speel-2003")
    flat = review(
        speel.stock, speel.plan.settings.replace(model="state-space", state_space=settings.state_space)
    )
    assert "flat line" in flat.problem and not flat.pending


def test_a_drifting_productivity_is_followed_and_its_years_can_be_chosen_without_a_refit():
    truth = replace(THREE_AGES, phi=0, sigma=0.2, sigma_walk=0.15, years=32)
    simulation, settings = simulate(truth, seed=2), STATE_SPACE.with_value("state_space.curve", "ricker-walk")
    result = review(run_stock(simulation), settings)
    walk, true = result.fit.walk, simulation.ln_alpha[:-4]
    assert np.mean(np.abs(walk.ln_alpha - true) < 2 * walk.sd) >= 0.85
    assert np.corrcoef(walk.ln_alpha, true)[0, 1] > 0.7
    assert holds(np.quantile(walk.sigma_draws, [0.005, 0.995]), 0.15)
    late = result.rerun(settings.replace(productivity_years=(FIRST_YEAR + 20, FIRST_YEAR + 24)))
    assert late.fit.posterior is result.fit.posterior
    assert late.fit.estimate.ln_alpha[0] == approx(walk.ln_alpha[20:25].mean(), abs=0.02)
    found = summarise(result)
    assert found["fit"]["phi"] is None and len(found["productivity"]) == 28
    assert "needs 15 brood years" in result.rerun(settings.replace(brood_years=(1700, 1710))).problem


def test_the_walk_is_drawn_from_its_exact_conditional_distribution():
    residuals, draws = np.array([0.5, 0.2, np.nan, -0.1, -0.7, 0.1]), 40_000
    walks = draw_walk(np.tile(residuals, (draws, 1)), np.full(draws, 0.3), np.full(draws, 0.2), seed=1)
    used, times = np.isfinite(residuals), np.arange(1, 7)
    centring = np.eye(6) - used / 5
    prior = 0.2**2 * centring @ np.minimum.outer(times, times) @ centring.T
    gain = prior[:, used] @ np.linalg.inv(prior[np.ix_(used, used)] + 0.3**2 * np.eye(5))
    np.testing.assert_allclose(walks.mean(axis=0), gain @ residuals[used], atol=0.003)
    np.testing.assert_allclose(np.cov(walks.T), prior - gain @ prior[used], atol=0.001)
