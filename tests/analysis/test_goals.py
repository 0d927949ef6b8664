import numpy as np
import pytest
from pytest import approx

from analysis import InputError, Settings, Stock, review
from analysis.goal_range import Bounds, rounded_goal
from analysis.goals.assessment import assess
from analysis.models.curves import RICKER
from tests.support.stocks import brood_stock, example, notes, simulated_broods, typed

SPAWNERS = np.linspace(1000, 20_000, 12)
NOISE = np.exp(0.1 * np.array([1, -1, -1, 1] * 3))


def warnings(result):
    return " ".join(note.text for note in result.warnings)


def escapements(values, **settings):
    rows = " | ".join(f"{2000 + i},{value}" for i, value in enumerate(values))
    return review(typed(escapement=f"year,escapement | {rows}"), Settings(**settings))


@pytest.mark.parametrize("model", ["ricker", "ricker-ar1", "beverton-holt"])
@pytest.mark.parametrize(
    ("spawners", "recruits", "reason"),
    [
        (SPAWNERS, 2 * SPAWNERS, "no density dependence"),
        (SPAWNERS, SPAWNERS**1.2 * NOISE, "no density dependence"),
        (SPAWNERS, 0.5 * SPAWNERS * np.exp(-SPAWNERS / 3e4) * NOISE, "no surplus"),
        (SPAWNERS[:3], 2 * SPAWNERS[:3], "Only 3 brood years"),
        (np.full(12, 500), SPAWNERS, "same escapement"),
    ],
)
def test_no_goal_is_better_than_a_false_one(model, spawners, recruits, reason):
    result = review(brood_stock(spawners, recruits), Settings(model=model))
    assert (result.goal, result.yields, result.proposed) == (None, None, None)
    assert reason in result.problem


def test_a_slope_that_is_mostly_noise_gives_no_goal():
    result = review(brood_stock(SPAWNERS, 2 * SPAWNERS * NOISE**5 * np.exp(-SPAWNERS / 1e6)))
    assert result.fit.estimate.beta[0] > 0
    assert "no clear sign of density dependence" in result.problem


def test_the_state_space_model_does_not_assume_density_dependence_into_being():
    def never(inputs):
        return None

    # Two years on, each escapement returns sixfold.
    spawners = np.array([3, 9, 4, 12, 5, 7, 8, 2, 6, 3, 10, 5, 4, 8]) * 100
    runs = np.r_[2000, 2000, 6 * spawners[:-2]]
    rows = " | ".join(
        f"{2000 + i},{s},{run - s},1" for i, (s, run) in enumerate(zip(spawners, runs, strict=True))
    )
    stock = typed(run=f"year,spawners,harvest,age_2 | {rows}")
    refused = review(stock, Settings(model="state-space"), never)
    assert not refused.pending
    assert "no clear density dependence" in refused.problem
    informed = Settings(model="state-space", state_space={"priors": {"beta_mean": 1e-3, "beta_sd": 2e-4}})
    assert review(stock, informed, never).pending
    assert "rests on the prior" in warnings(review(stock, informed, never))


def test_dropping_every_year_says_so_and_keeps_them_on_offer():
    result = example("speel-2003", omit=range(1983, 1997))
    assert result.problem.startswith("No brood years are left")
    assert len(result.candidates) == 14


def test_a_flat_beverton_holt_curve_gives_no_goal():
    assert "flat line" in example("speel-2003", model="beverton-holt").problem


def test_a_stock_without_spawners_says_what_to_add():
    assert "Add daily weir counts" in review(Stock("Empty", ())).problem


def test_low_contrast_extrapolation_and_zeros_are_warned_of():
    spawners = np.linspace(15_000, 30_000, 12)
    recruits = RICKER.recruits(2.5, 1e-4, spawners) * NOISE
    recruits[3] = 0
    said = warnings(review(brood_stock(spawners, recruits)))
    assert all(part in said for part in ("only 2.0 times", "lies outside", "1903 have zero"))


def test_autocorrelation_is_noted_until_it_is_modelled():
    stock = brood_stock(*simulated_broods(1, 60, RICKER, phi=0.8))
    assert "come in runs" in notes(review(stock))
    assert "come in runs" not in warnings(review(stock))
    assert "come in runs" not in notes(review(stock, Settings(model="ricker-ar1")))


def test_profiles_equal_a_count_over_the_draws():
    yields = example("redoubt-2003").yields
    draws, spawners = yields.draws, np.linspace(500, 60_000, 40)
    recruits = draws.recruits(spawners)
    enough = recruits - spawners[:, None] >= 0.8 * draws.msy
    every, count = yields.all_draws, len(yields.all_draws.beta)
    assert yields.optimal_yield(spawners, 0.8) == approx(enough.sum(axis=1) / count)
    too_few = (~enough & (spawners[:, None] < draws.s_msy)).sum(axis=1)
    assert yields.overfishing(spawners, 0.8) == approx(too_few / count + yields.share_without_msy)
    most = np.where(every.beta > 0, RICKER.recruits(every.ln_alpha, every.beta, every.s_max), np.inf)
    assert yields.max_recruitment(spawners, 0.9) == approx(
        (every.recruits(spawners) >= 0.9 * most).mean(axis=1)
    )
    assert yields.share_without_msy == approx(
        np.mean((yields.all_draws.beta <= 0) | (yields.all_draws.ln_alpha <= 0))
    )
    assert yields.share_without_msy > 0


def test_the_range_for_a_chance_ends_where_the_profile_crosses_it():
    yields = example("speel-2003").yields
    lower, upper = yields.range_with_chance(0.8, 0.75)
    inside, outside = (
        yields.optimal_yield(np.array([lower - step, upper + step]), 0.8) for step in (0, 1e-6)
    )
    assert min(inside) >= 0.75 > max(outside)
    assert yields.range_with_chance(0.9, yields.best_chance(0.9) + 0.001) is None


def test_a_goal_is_assessed_at_its_bounds_and_across_its_range():
    result = example("speel-2003")
    found = assess(result.yields, Bounds(result.goal.lower, result.goal.upper))
    assert [found.expected_yield.at_lower, found.expected_yield.at_upper] == approx(
        [0.8 * result.yields.point("msy")] * 2
    )
    fine = np.linspace(result.goal.lower, result.goal.upper, 5000)
    assert found.optimal_yield[0.9].average == approx(
        result.yields.optimal_yield(fine, 0.9).mean(), abs=0.002
    )
    assert assess(result.yields, Bounds(5000, None)).overfishing[0.7].at_upper is None


@pytest.mark.parametrize(
    ("bounds", "step", "rounded"),
    [
        ((3_774, 13_323), None, (3_800, 13_300)),
        ((2_500, 3_500), 1000, (3_000, 4_000)),
        ((380, 1_320), 1000, (380, 1_320)),
        ((5_100, 5_400), 5000, (5_000, 5_500)),
    ],
)
def test_rounding_goes_half_up_and_never_wipes_out_a_range(bounds, step, rounded):
    goal, _ = rounded_goal(*bounds, step)
    assert (goal.lower_rounded, goal.upper_rounded) == rounded


@pytest.mark.parametrize(
    ("proposal", "bounds"),
    [
        ({}, Bounds(4_000, 13_000, "informal")),
        ({"lower": 5000, "type": "SEG"}, Bounds(5_000, 13_000, "SEG")),
        ({"lower_bound_only": True, "type": "BEG"}, Bounds(4_000, None, "SEG")),
    ],
)
def test_a_proposal_follows_the_computed_range_where_it_is_blank(proposal, bounds):
    assert example("speel-2003", proposal=proposal).proposed == bounds


@pytest.mark.parametrize(
    "bad",
    [
        {"yield_fraction": 1},
        {"brood_years": [1990, 1980]},
        {"seed": -1},
        {"proposal": {"lower": 9, "upper": 1}},
        {"surprise": 1},
    ],
)
def test_impossible_settings_are_refused_in_words(bad):
    with pytest.raises(InputError, match="cannot be used"):
        Settings.parse(bad)


def test_each_year_is_rated_against_the_goal_then_in_force():
    history = example("speel-2014", model="ricker").history
    assert history.years("below") == [1985, 1986, 1988, 1991, 2007, 2008, 2009]
    assert history.runs_of_misses == [(1985, 1986), (2007, 2009)]
    assert not {1993, 1994} & history.standings.keys()
    assert history.current == Bounds(4_000, 13_000, "BEG")
    assert example("redoubt-2003").history.standings == {2002: "above"}


@pytest.mark.parametrize(
    ("smallest", "error", "tier", "bounds"),
    [
        (100, "high", 1, (300, 700)),
        (100, "low", 2, (250, 750)),
        (137.5, "high", 3, (168.75, 750)),
        (137.5, "low", 3, (168.75, 750)),
    ],
)
def test_percentile_tiers_turn_on_a_contrast_over_8(smallest, error, tier, bounds):
    result = escapements([smallest, *range(200, 1200, 100)], measurement_error=error)
    assert (result.model, result.percentiles.tier) == ("percentile", tier)
    assert (result.goal.lower, result.goal.upper) == approx(bounds)
    assert not result.warnings


def test_klawock_draws_warnings_for_its_short_series_and_low_contrast():
    result = example("klawock-2008")
    assert (result.goal.lower, result.goal.upper) == approx((12_820, 16_303))
    assert "contrast is only 1.7" in warnings(result)
    assert "8 years" in warnings(result)
    assert "not recommended" not in warnings(result)
    assert "not recommended" in warnings(example("klawock-2008", measurement_error="high"))


def test_percentiles_are_not_recommended_at_high_harvest_rates_and_skip_filled_years():
    result = example("speel-2014", model="percentile")
    assert "not recommended at 40% or more" in warnings(result)
    assert not {1993, 1994} & set(result.used_years)


def test_a_machine_without_jax_is_told_so(monkeypatch):
    monkeypatch.setattr("analysis.state_space.requirements.find_spec", lambda name: None)
    assert "Intel Macs" in example("speel-2014").problem


@pytest.mark.parametrize("model", ["ricker", "ricker-ar1", "beverton-holt"])
def test_an_untested_rerun_has_the_same_goal(model):
    result = example("redoubt-2003", model=model)
    quick = result.rerun(result.settings, tested=False)
    assert (quick.goal, quick.problem) == (result.goal, result.problem)
