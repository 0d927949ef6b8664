"""The yield table, the closed-loop trial, and the other ways to a range."""

import numpy as np
import pytest
from pytest import approx

from analysis import InputError, Settings, review
from analysis.goal_range import Bounds
from analysis.models.curves import BEVERTON_HOLT, RICKER
from analysis.models.fit import Broods, Parameters
from analysis.settings import Appraisal
from analysis.what_if.appraisal.closed_loop import Population, simulate
from analysis.what_if.appraisal.every_method import every_method
from analysis.what_if.appraisal.goal_simulation import simulate_goals
from analysis.what_if.appraisal.yield_table import bins_of, yield_table
from tests.support.stocks import brood_stock, example, simulated_broods


def population(sigma):
    return Population(
        RICKER, Parameters.single(1.413, 1.335e-5, sigma), {4: 0.2, 5: 0.5, 6: 0.3}, np.full(6, 55_000.0)
    )


def test_the_yield_table_matches_the_independent_figures(sample):
    bins = {(one.lower, one.upper): one for one in bins_of(review(sample))}
    found = [bins[1000 * lower, 1000 * lower + 20_000] for lower in (20, 30, 40, 60)]
    assert [one.broods for one in found] == [10, 13, 10, 10]
    assert [one.mean_yield for one in found] == approx([58_586, 56_295, 86_169, 46_092], abs=0.5)


def test_bins_are_closed_below_and_the_top_one_is_open_and_keeps_a_brood_that_failed():
    spawners = np.array([10.0, 20, 20, 30, 40, 45, 50, 900])
    bins = yield_table(Broods(np.arange(8), spawners, np.r_[3 * spawners[:-1], 0]), 20)
    assert [(one.lower, one.upper, one.broods) for one in bins] == [
        (0, 20, 1),
        (10, 30, 3),
        (20, 40, 3),
        (30, 50, 3),
        (40, None, 4),
    ]
    assert (bins[0].is_thin, bins[-1].least_yield) == (True, -900)


def test_where_no_curve_fits_the_yield_table_still_does():
    spawners = np.linspace(1000, 9000, 12)
    result = review(
        brood_stock(spawners, spawners * np.exp(0.5 + spawners / 9000 + 0.1 * np.sin(np.arange(12))))
    )
    assert result.goal is None
    assert {one.key for one in every_method(result).ranges} == {"yield-table", "percentile"}
    with pytest.raises(InputError, match="needs 6 broods"):
        bins_of(review(brood_stock(spawners[:5], 2 * spawners[:5])))


@pytest.mark.parametrize(
    ("goal", "aim", "harvest", "shares"),
    [
        (Bounds(30_000, 60_000), "middle", 67_705, (0.090, 0.121, 0.010, 0.011)),
        (Bounds(50_000, 90_000), "middle", 54_529, (0.094, 0.107, 0.078, 0.012)),
        (Bounds(30_000, 60_000), "lower", 64_800, (0.488, 0.003, 0.003, 0.969)),
    ],
)
def test_the_closed_loop_matches_the_independent_figures(goal, aim, harvest, shares):
    (found,) = simulate(population(0.502), [goal], Appraisal(replicates=40_000, aim=aim), 1)
    assert found.mean_harvest == approx(harvest, rel=0.003)
    assert (found.below, found.above, found.closed, found.run_of_misses) == approx(shares, abs=0.003)


def test_with_no_noise_the_harvest_settles_at_the_curves_yield():
    rules = Appraisal(forecast_sd=0, fishing_sd=0, replicates=100)
    (found,) = simulate(population(0), [Bounds(30_000, 60_000)], rules, 1)
    assert (found.median_harvest, found.within) == (approx(56_383.7, abs=0.1), 1)


def test_every_goal_meets_the_same_futures_and_the_bias_correction_changes_none():
    proposal = {"lower": 7500, "upper": 12_000}
    found = simulate_goals(example("redoubt-2003", proposal=proposal))
    assert found.proposed.mean_harvest == found.current.mean_harvest
    assert (
        simulate_goals(example("redoubt-2003", proposal=proposal, bias_correction=False)).proposed
        == found.proposed
    )
    closures = [one.closed for one in found.sweep]
    assert closures == sorted(closures)
    found = simulate_goals(example("redoubt-2003", proposal=proposal, appraisal={"productivity": "fitted"}))
    for case in ("outlook", "recent", "half"):
        poorer = simulate_goals(
            example("redoubt-2003", proposal=proposal, appraisal={"productivity": case})
        ).proposed
        assert poorer.closed > found.proposed.closed


def test_a_brood_table_is_tried_only_once_its_ages_are_given():
    stock = brood_stock(*simulated_broods(1, 30, RICKER))
    with pytest.raises(InputError, match="needs the ages"):
        simulate_goals(review(stock))
    result = review(
        stock, Settings(run={"fixed_ages": [(4, 40), (5, 60)]}, appraisal={"productivity": "fitted"})
    )
    assert simulate_goals(result).proposed.mean_harvest == approx(result.yields.point("msy"), rel=0.15)


def test_the_range_for_a_yield_and_for_the_largest_return_do_what_they_say():
    yields = example("speel-2003").yields
    bounds = np.array(yields.range_with_yield(25_000, 0.8))
    assert (yields.all_draws.recruits(bounds) - bounds[:, None] >= 25_000).mean(axis=1) == approx(
        [0.8, 0.8], abs=0.002
    )
    assert yields.range_with_yield(10**7, 0.8) is None
    returns = yields.expected_recruits(np.array([*yields.recruitment_range(0.9), yields.point("s_max")]))
    assert returns[:2] / returns[2] == approx([0.9, 0.9])


def test_the_prediction_band_holds_its_share_of_new_broods():
    held = []
    for seed in range(60):
        spawners, recruits = simulated_broods(seed, 60, RICKER)
        reference = review(brood_stock(spawners[:15], recruits[:15]), tested=False).reference
        band = reference.predicted_recruits(spawners[15:], 0.9, 1)
        held.append((band.lower < recruits[15:]) & (recruits[15:] < band.upper))
    assert np.mean(held) == approx(0.9, abs=0.03)


def test_the_method_that_suits_a_stock_is_the_one_that_made_it():
    spawners, recruits = simulated_broods(4, 40, RICKER, sigma=0.25)
    for wanted, stock in {
        "ricker": brood_stock(spawners, recruits),
        "ricker-walk": brood_stock(spawners, recruits * np.where(np.arange(40) < 25, 1, 0.5)),
        "beverton-holt": brood_stock(*simulated_broods(4, 40, BEVERTON_HOLT, 2.5, 6e-4, 0.05)),
    }.items():
        assert every_method(review(stock)).suited == wanted
    assert every_method(example("klawock-2008")).ranges[0].key == "percentile"


def test_a_trial_starts_from_the_last_escapements_even_if_they_were_zero():
    spawners, recruits = simulated_broods(1, 30, RICKER)
    settings, closed = Settings(run={"fixed_ages": [(4, 50), (5, 50)]}), []
    for fish in (0, 1):
        stock = brood_stock(np.r_[spawners, [fish] * 5], np.r_[recruits, [np.nan] * 5])
        closed.append(simulate_goals(review(stock, settings)).proposed.closed)
    assert closed[0] == 1 > closed[1] > 0.3


def test_a_brood_table_shows_heavy_fishing_or_a_stock_that_does_not_replace_itself():
    spawners = np.linspace(1000, 9000, 12)
    fished = review(brood_stock(spawners, 2 * spawners), Settings(model="percentile")).percentiles
    assert (fished.harvest_rate, fished.percents, fished.advised) == (approx(0.5), (25, 75), False)
    assert "have not replaced themselves" in every_method(review(brood_stock(spawners, spawners / 2))).reason


def test_a_collapse_is_named_whichever_years_give_the_goal():
    spawners, recruits = simulated_broods(4, 40, RICKER, sigma=0.25)
    stock = brood_stock(spawners, recruits * np.where(np.arange(40) < 33, 1, 0.1))
    last = stock.tables[0].years[-1]
    result = review(stock, Settings(model="ricker-walk", productivity_years=(last - 4, last)))
    assert result.problem.startswith(f"With the productivity of {last - 4}–{last}")
    found = every_method(result)
    assert found.suited == "ricker-walk" in {one.key for one in found.ranges}
    assert found.reason.endswith("gives no goal.")
