import numpy as np
import pytest
from pytest import approx
from scipy.stats import spearmanr

from analysis import Settings, Stock, review
from analysis.passage.days import day_label
from analysis.reading import load_sheets, read_sheets
from analysis.settings.describe import describe, differences
from analysis.what_if.holdout import holdout_scores, safe_removal_days
from analysis.what_if.propagation import propagate, simulate_passage
from analysis.what_if.variants import compare_models, influence, retrospective, robustness
from tests.support.stocks import example, simulated_files


def test_influence_ranks_each_year_by_its_own_rerun():
    found = influence(example("speel-2003", omit=[1990]))
    shifts = [abs(variant.s_msy - found.present.s_msy) for variant in found.left_out]
    assert len(shifts) == 13
    assert shifts == sorted(shifts, reverse=True)
    first = found.left_out[0]
    assert first.upper == example("speel-2003", omit=[1990, first.year]).goal.upper


def test_no_escapement_suits_every_method_at_speel_lake():
    found = robustness(example("speel-2003"))
    assert len(found.variants) == 5 * 15
    assert found.common is None


def test_the_common_range_is_inside_every_rerun():
    found = robustness(example("redoubt-2003"))
    reruns = [example("redoubt-2003", omit=[year]).goal for year in range(1982, 1997)]
    goals = [goal for goal in reruns if goal]
    assert found.common == (max(goal.lower for goal in goals), min(goal.upper for goal in goals))
    assert found.without_goal == len(reruns) - len(goals)


def test_the_retrospective_ends_on_the_present_goal():
    result = example("speel-2003")
    *_, earlier, last = retrospective(result)
    assert (last.year, last.lower) == (1996, result.goal.lower)
    assert earlier.lower == example("speel-2003", omit=[1996]).goal.lower


def test_models_are_compared_on_the_same_broods():
    reviews = compare_models(example("redoubt-2003", omit=[1990]))
    assert [len(r.fit.broods.years) for r in reviews] == [14] * 4
    assert reviews[1].fit.log_likelihood >= reviews[0].fit.log_likelihood
    assert reviews[0].diagnostics.aicc == approx(-2 * reviews[0].fit.log_likelihood + 6 + 24 / 10)


def test_holdout_predicts_each_season_from_the_others_alone():
    found = example("speel-2003").passage.expansions
    score = next(s for s in holdout_scores(found) if s.method == "timing" and day_label(s.day) == "4 Sep")
    factors = found.base.totals / found.base.cumulative[:, score.day]
    errors = np.array([np.delete(factors, i).mean() / factors[i] - 1 for i in range(3)])
    assert (score.bias, score.error) == approx((errors.mean(), np.sqrt(np.mean(errors**2))))
    assert {s.method for s in holdout_scores(found)} == {"none", "timing"}


def test_holdout_finds_honest_intervals_and_the_cost_of_not_expanding():
    sheets = [
        sheet for name, text in simulated_files(2, 180).items() for sheet in load_sheets(name, text.encode())
    ]
    whole_seasons = Settings(weir={"base_years": range(1902, 2080, 3)})
    result = review(Stock("Simulated", tuple(read_sheets(sheets))), whole_seasons)
    scores = holdout_scores(result.passage.expansions)
    timing = [score for score in scores if score.method == "timing"]
    # A mean of ratios runs high by about the square of their CV (Jensen's inequality).
    assert [score.bias for score in timing] == approx([score.error**2 for score in timing], rel=0.15)
    assert np.mean([score.coverage for score in timing]) == approx(0.95, abs=0.03)
    assert all(score.bias < 0 and score.coverage is None for score in scores if score.method == "none")
    safe = safe_removal_days(scores)
    assert safe["timing"] < safe["none"]


def test_simulated_passages_keep_their_mean_and_error_and_never_fall_below_the_count():
    run, weir = (result := example("speel-2003")).run, result.passage
    passages = np.vstack([simulate_passage(run, weir, np.random.default_rng(seed)) for seed in range(100)])
    assert passages.mean(axis=0) == approx(run.passage.values, rel=0.01)
    assert passages.std(axis=0) == approx(
        np.nan_to_num(run.passage.cv) * run.passage.values, rel=0.1, abs=1e-6
    )
    assert not (passages < run.counted).any()


def test_years_that_share_base_years_err_together_as_resampling_those_years_shows():
    result = example("speel-2014", model="ricker", expansion="timing")
    base, counts = result.passage.expansions.base, result.passage.expansions.counts
    generator, years = np.random.default_rng(1), [1985, 1986]
    factors = np.array([base.totals / counts[year].within(base.cumulative) for year in years])
    # Each trial draws new base years, and a base year of its own to be each season's truth.
    means = factors[:, generator.integers(len(base.years), size=(40_000, len(base.years)))].mean(axis=2)
    truths = np.array([own[generator.integers(len(base.years), size=40_000)] for own in factors])
    passages = np.vstack([simulate_passage(result.run, result.passage, generator) for _ in range(100)])
    simulated = spearmanr(passages[:, [result.run.row(year) for year in years]]).statistic
    assert simulated == approx(np.corrcoef(means - truths)[0, 1], abs=0.015)
    assert simulated > 0.05


def test_tiny_errors_carry_through_to_the_same_goal_and_large_ones_take_a_larger_share():
    plain = example("speel-2003")
    exact = [{"year": year, "passage": e.passage, "se": 1e-6} for year, e in plain.passage.chosen.items()]
    found = propagate(example("speel-2003", overrides=exact))
    assert found.expansions_only.s_msy == approx([plain.yields.point("s_msy")] * 3)
    assert found.both.upper == approx(found.curve_only.upper)
    assert (
        found.share
        < 1e-9
        < propagate(plain).share
        < propagate(example("speel-2003", expansion="timing")).share
    )


def test_one_simulated_passage_gives_what_the_whole_pipeline_gives(monkeypatch):
    result = example("speel-2003")
    changed = result.run.passage.values * np.where(result.run.years == 1987, 0.6, 1)
    monkeypatch.setattr("analysis.what_if.propagation.simulate_passage", lambda *_: np.tile(changed, (2, 1)))
    overrides = [*result.settings.overrides, {"year": 1987, "passage": changed[4]}]
    assert propagate(result).expansions_only.s_msy[1] == approx(
        example("speel-2003", overrides=overrides).yields.point("s_msy")
    )


def test_counts_without_errors_have_nothing_to_carry():
    assert propagate(example("redoubt-2003")) is None


@pytest.mark.parametrize(
    "change",
    [
        {"omit": [1991]},
        {"weir": {"late_starts": []}},
        {"run": {"min_returned": 0.5}},
        {"state_space": {"priors": {"phi_sd": 1}}},
        {"model": "ricker"},
    ],
)
def test_each_changed_setting_is_named_once(change):
    baseline = Settings(model="state-space")
    ((name, value),) = differences(baseline.replace(**change), baseline).items()
    assert value != describe(baseline)[name]
