"""The outlook, its hindcasts, and the trial that shares its futures."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis import InputError, Settings, review
from analysis.goal_range import Bounds
from analysis.models import drift
from analysis.models.curves import BEVERTON_HOLT, RICKER
from analysis.models.fit import Broods
from analysis.models.registry import MODELS
from analysis.summary import summarise_what_ifs
from analysis.what_if.appraisal.goal_simulation import simulate_goals
from analysis.what_if.hindcast import hindcasts
from analysis.what_if.outlook import futures_of, maybe_unfinished, outlook_at, predict_recruits
from benchmarks import hindcast as benchmark
from benchmarks.awkward.river import Nature, simulate_river
from tests.support.stocks import brood_stock, case, example, simulated_broods

CURVE_MODELS = [name for name, model in MODELS.items() if model.has_curve and model.is_fitted_here]


def test_on_real_stocks_the_interval_holds_and_beats_the_random_walk(field_file):
    table = pd.read_csv(field_file("pacific_brood_tables.csv"))
    found = benchmark.scores(benchmark.splits(table), benchmark.outlook)
    assert len(found) > 360
    assert 0.85 <= benchmark.held(found["rank"]) <= 0.95
    assert 0.85 <= benchmark.held(found["yield_rank"]) <= 0.95
    assert (found["rank"] < 0.05).mean() <= 0.1
    assert found["log_score"].mean() >= -1.08


def test_the_grid_agrees_with_plain_generalised_least_squares(monkeypatch):
    """With one ratio and a β that is known, the last ln α has a normal posterior in closed form."""
    monkeypatch.setattr(drift, "_RATIOS", np.array([0.5]))
    spawners, recruits = simulated_broods(3, 30, RICKER)
    years = np.r_[1970:1985, 1988:2003]
    found = drift.Drift(RICKER, Broods(years, spawners, recruits), 1, (1e-4, 1e-9))
    times = years - years[0] + 1.0
    y = np.log(recruits / spawners) + 1e-4 * spawners - drift.MEAN_STEP * times
    walk = 1e6 + 0.25 * np.minimum.outer(times, times)
    gain = np.linalg.solve(walk + np.eye(30), walk[-1])
    draws = found.past_ln_alpha(2002)
    assert draws.mean() == approx(gain @ y + drift.MEAN_STEP * times[-1], abs=0.005)
    assert np.std((draws - draws.mean()) / found.sigma) == approx(
        np.sqrt(walk[-1, -1] - gain @ walk[-1]), rel=0.02
    )


@pytest.mark.parametrize(
    "nature",
    [
        Nature(years=40),
        Nature(years=40, phi=0.6),
        Nature(years=40, ln_alphas=(0.8, 1.4), fall=1.0, harvest_rates=(0.1, 0.6)),
        Nature(years=40, levelling=3),
    ],
    ids=["steady", "runs of good years", "falling", "not a Ricker curve"],
)
def test_the_interval_holds_on_simulated_stocks_that_are_no_random_walk(nature):
    ranks = []
    for seed in range(100):
        river = simulate_river(nature, np.random.default_rng(seed))
        result = review(brood_stock(river.spawners[:30], river.recruits[:30]), tested=False)
        coming = dict(zip(range(1934, 1940), river.spawners[34:], strict=True))
        ranks.append(np.mean(predict_recruits(result, coming).mean(axis=1) < river.recruits[34:].mean()))
    assert benchmark.held(pd.Series(ranks)) >= 0.85
    assert np.mean(np.array(ranks) < 0.05) <= 0.1


@pytest.mark.parametrize("model", CURVE_MODELS)
def test_every_curve_has_an_outlook_below_the_long_term_yield_of_a_falling_stock(model):
    result = case("falling-productivity.csv", model=model)
    found = outlook_at(result, result.proposed)
    middle = np.array([found.central.spawners])
    assert found.central.lower < found.central.median < found.central.upper
    assert 0 < found.central.median < 0.8 * (result.yields.expected_recruits(middle) - middle)[0]
    assert (futures_of(result).years.tolist(), found.run_years[0]) == ([*range(2020, 2026)], 2020)


def test_the_table_the_figure_and_the_public_function_share_their_futures():
    result = case("falling-productivity.csv")
    futures, found = futures_of(result), outlook_at(result, Bounds(5000, 9000)).central
    recruits = predict_recruits(result, dict.fromkeys(futures.years.tolist(), 7000))
    assert np.median(recruits.mean(axis=1)) - 7000 == approx(found.median)
    assert futures.yields(np.array([7000.0])).centre == approx(found.median)
    assert predict_recruits(result, {2025: 7000, 2021: 7000}) == approx(recruits[:, [5, 1]])


def test_a_higher_bound_is_likelier_to_be_out_of_reach():
    result = case("falling-productivity.csv")
    chances = [
        outlook_at(result, Bounds(lower, None)).chance_run_short for lower in (500, 8000, 14_000, 200_000)
    ]
    assert chances == sorted(set(chances))
    assert (chances[0], chances[-1]) == approx((0, 1), abs=0.001)


def test_the_coming_runs_rest_on_the_fish_that_have_already_spawned():
    spawners, recruits = simulated_broods(1, 30, RICKER, sigma=0.2)

    def chance(recent_spawners):
        stock = brood_stock(np.r_[spawners, [recent_spawners] * 5], np.r_[recruits, [np.nan] * 5])
        result = review(stock, Settings(run={"fixed_ages": [(5, 1)]}))
        return outlook_at(result, Bounds(5000, 9000)).short_by_year[0]

    assert (chance(300), chance(8000)) == approx((1, 0), abs=0.01)


def test_a_covariate_moves_the_outlook_and_widens_it_if_it_keeps_varying():
    def ln_recruits(**more):
        result = example("redoubt-2003", covariates={"terms": [("fertilizer", 1)], **more})
        return np.log(predict_recruits(result, {1997: 5000})), result.fit.estimate.effects[0, 0]

    (none, effect), (some, _) = (ln_recruits(held_at=[("fertilizer", tons)]) for tons in (0, 50))
    assert np.median(some) - np.median(none) == approx(50 * effect, abs=0.05)
    assert ln_recruits(varying=["fertilizer"])[0].std() > ln_recruits()[0].std()


def test_a_line_of_pink_salmon_has_three_broods_in_its_outlook():
    result = case("pink-run.csv", line="odd")
    assert [year % 2 for year in futures_of(result).years] == [1, 1, 1]
    assert outlook_at(result, result.proposed).run_years == tuple(futures_of(result).years)


def test_too_little_data_gets_a_sentence_and_no_guess():
    result = review(brood_stock(*simulated_broods(1, 11, RICKER)))
    found = summarise_what_ifs(result)
    assert (found["outlook"], found["hindcast"]) == (None, None)
    assert (
        found["not_possible"]["outlook"]
        == "An outlook needs 12 brood years that have returned, and there are 11."
    )
    with pytest.raises(InputError, match="percentile approach has none"):
        predict_recruits(example("redoubt-2003", model="percentile"), {2003: 9000})


@pytest.mark.parametrize(
    ("spawners", "said"),
    [
        ({1996: 900}, "after 1996"),
        ({}, "after 1996"),
        ({2003: -1}, "0 or more"),
        ({2003: np.nan}, "0 or more"),
    ],
)
def test_spawners_that_cannot_be_predicted_from_are_refused(spawners, said):
    with pytest.raises(InputError, match=said):
        predict_recruits(example("redoubt-2003"), spawners)


def test_a_hindcast_knows_nothing_of_what_came_after():
    spawners, recruits = simulated_broods(1, 30, BEVERTON_HOLT, 2, 3e-4)
    settings = Settings(model="beverton-holt")
    last = hindcasts(review(brood_stock(spawners, recruits), settings))[-1]
    collapsed = hindcasts(review(brood_stock(spawners, recruits * np.r_[[1] * 24, [0.1] * 6]), settings))[-1]
    assert (last.first_brood, last.last_brood, last.held, collapsed.held) == (1924, 1929, True, False)
    assert (collapsed.lower, collapsed.median, collapsed.upper) == (last.lower, last.median, last.upper)
    assert last.observed == approx(np.mean(recruits[24:] - spawners[24:]))
    then = review(brood_stock(spawners[:24], recruits[:24]), settings)
    said = predict_recruits(then, dict(zip(range(1924, 1930), spawners[24:], strict=True))) - spawners[24:]
    assert last.median == approx(np.median(said.mean(axis=1)))


def test_the_trial_of_a_falling_stock_follows_the_outlook_and_not_the_long_term_curve():
    def harvest(**appraisal):
        return simulate_goals(
            case("falling-productivity.csv", appraisal=appraisal)
        ).proposed.harvest_in_median_future

    result = case("falling-productivity.csv")
    assert harvest() == approx(outlook_at(result, result.proposed).central.median, rel=0.3)
    assert harvest() < 0.6 * harvest(productivity="fitted")


@pytest.mark.parametrize("productivity", ["outlook", "fitted"])
@pytest.mark.parametrize("model", ["ricker-ar1", "state-space"])
def test_the_trial_gives_redoubt_lake_a_harvest_that_it_could_have(model, productivity):
    result = example("redoubt-2003", model=model, appraisal={"productivity": productivity})
    assert simulate_goals(result).proposed.mean_harvest < np.nanmax(result.run.total)


@pytest.mark.parametrize(("share_back", "year"), [((1, 1), None), ((0.6, 0.1), 1929)])
def test_a_last_brood_that_may_be_unfinished_is_pointed_out(share_back, year):
    spawners, recruits = simulated_broods(1, 30, RICKER)
    result = review(brood_stock(spawners, recruits * np.r_[[1] * 28, share_back]))
    assert maybe_unfinished(futures_of(result)) == year
