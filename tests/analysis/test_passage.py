import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analysis import Settings, review
from analysis.checks.availability import expansion_obstacles
from analysis.passage.days import day_label
from analysis.passage.expansion_methods import METHODS, Base, Count, Estimate, expand
from analysis.passage.run_timing import run_timing
from tests.support.stocks import example, passage_by_year, published, typed


def weir(**seasons):
    """Counts on successive days from 1 July, for seasons named as y2001."""
    rows = [
        f"{name[1:]}-07-{day:02d},{fish}"
        for name, counts in seasons.items()
        for day, fish in enumerate(counts, 1)
    ]
    return "date,count | " + " | ".join(rows)


@pytest.mark.parametrize("choices", [{}, {"weir": {}}], ids=["the report's settings", "suggested settings"])
def test_regression_expansion_matches_heinl_2014_table_2(choices):
    chosen, printed = (
        example("speel-2014", model="ricker", **choices).passage.chosen,
        published("speel-2014-expansions"),
    )
    assert list(chosen) == list(printed.index)
    assert [estimate.passage for estimate in chosen.values()] == approx(list(printed["passage"]), abs=1)
    assert [estimate.se for estimate in chosen.values()] == approx(list(printed["se"]), abs=1)
    assert [round(estimate.line.slope, 2) for estimate in chosen.values()] == list(printed["slope"])


def test_a_negative_rain_proportion_falls_back_to_timing_and_says_why():
    choices = {"base_years": [1983, 1995, 2002], "complete_ends": [], "rain_window": ["08-10", "08-24"]}
    result = example("speel-2014", model="ricker", expansion="rainfall", weir=choices)
    assert result.passage.chosen[2004].method == "timing"
    assert "the window's rain predicts that -" in result.passage.fallbacks[2004]
    assert result.passage.fallbacks[2005] == "the rain record does not cover the window"
    assert any("Rainfall cannot expand 2004" in note.text for note in result.warnings)


def test_timing_is_the_mean_factor_with_its_spread_for_early_ends_and_late_starts():
    stock = typed(weir=weir(y2001=[10, 10, 20], y2002=[5, 5, 20], y2003=[3, 7], y2004=["NA", 6, 6]))
    choices = {"base_years": [2001, 2002], "late_starts": [2004], "complete_ends": [2004]}
    chosen = review(stock, Settings(expansion="timing", weir=choices)).passage.chosen
    assert (chosen[2003].passage, chosen[2003].se) == approx((10 * 2.5, 10 * np.std([2, 3], ddof=1)))
    assert chosen[2004].passage == approx(12 * np.mean([40 / 30, 30 / 25]))


def test_too_few_base_years_disable_a_method_and_leave_the_count():
    stock = typed(weir=weir(y2001=[10, 10, 20], y2002=[3, 7]))
    result = review(stock, Settings(expansion="regression", weir={"base_years": [2001]}))
    assert (result.run.passage.origin, passage_by_year(result)[2002]) == (("counted", "none"), 10)
    assert expansion_obstacles(result)["none"] is None
    assert "at least 3 base years" in expansion_obstacles(result)["regression"]


def test_a_gap_inside_a_season_is_interpolated_and_days_outside_are_not():
    result = review(typed(weir=weir(y2001=["NA", 10, "NA", "NA", 40, "NA"])))
    assert (passage_by_year(result), result.run.counted[0]) == ({2001: 100}, 50)
    assert any("Interpolated days make up over 10%" in note.text for note in result.warnings)


def test_fractional_and_negative_days_count():
    assert passage_by_year(review(typed(weir=weir(y2001=[10.5, -2, 4])))) == {2001: 12.5}


def test_a_winter_run_belongs_to_the_year_it_began_and_keeps_its_leap_day():
    days = [
        f"{np.datetime64(f'{year}-12-20') + np.timedelta64(day, 'D')},1"
        for year in (2002, 2003)
        for day in range(80)
    ]
    result = review(typed(weir="date,count | " + " | ".join(days)))
    assert passage_by_year(result) == {2002: 80, 2003: 80}


@pytest.mark.parametrize(("include", "fish"), [(False, 18_010), (True, 21_165)])
def test_jacks_are_counted_only_when_asked_for(include, fish):
    result = example("klawock-2008", weir={"include_jacks": include})
    assert passage_by_year(result)[2008] == fish
    assert any("3,155 jacks" in note.text for note in result.notes)


def test_overrides_set_a_method_or_a_value_and_never_expand_a_base_year():
    overrides = [
        {"year": 1987, "method": "none"},
        {"year": 1993, "passage": 9000, "se": 900},
        {"year": 1983, "method": "timing"},
        {"year": 1990, "passage": 100},
    ]
    result = example("speel-2003", overrides=overrides)
    fish = passage_by_year(result)
    assert (fish[1987], fish[1993], fish[1983]) == (9_353, 9_000, 10_484)
    assert (result.run.passage.origin[10], result.run.passage.cv[10]) == ("override", 0.1)
    assert any("1990 is below the fish counted" in note.text for note in result.warnings)


def test_run_timing_quartiles():
    (timing,) = run_timing(
        review(typed(weir=weir(y2004=[0, 10, 20, 30, 10, 30, 0]))).passage.expansions.seasons
    )
    days = (timing.first_fish, *timing.quartiles, timing.last_fish)
    assert list(map(day_label, days)) == ["2 Jul", "3 Jul", "4 Jul", "6 Jul", "6 Jul"]
    assert timing.mean_day - timing.first_fish == approx(2.3)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.integers(0, 2**32),
    st.integers(0, 6),
    st.sampled_from(list(METHODS)),
    st.sampled_from([None, 3]),
    st.sampled_from([None, 5, 8]),
)
def test_an_estimate_is_finite_and_never_below_the_count(seed, base_years, method, first_day, last_day):
    generator = np.random.default_rng(seed)
    curves = generator.choice([0, 0, -1, 3, 500], (base_years + 1, 12)).cumsum(axis=1).astype(float)
    rain_cm = generator.choice([np.nan, 0, 0.5, 4, 9, 30], base_years + 1)
    count = Count(curves[0], first_day, last_day, rain_cm[0])
    outcome = expand(method, count, Base(np.arange(base_years), curves[1:], rain_cm[1:], 6))
    if isinstance(outcome, Estimate):
        assert count.fish - 1e-6 <= outcome.passage < np.inf
        assert 0 <= outcome.se < np.inf
    else:
        assert outcome.reason
