"""Odd- and even-year pink salmon are separate stocks."""

import numpy as np
import pytest
from pytest import approx

from analysis import InputError, Kind, Plan, Scenario, Settings, Stock, Study, Table, review
from analysis.models.curves import RICKER
from analysis.saved_review import open_review, save_review
from analysis.summary import summarise
from tests.support.stocks import (
    brood_stock,
    case,
    cured,
    example,
    rows,
    simulated_broods,
    typed,
    warnings,
    weir_of,
)


def test_alternating_broods_get_a_goal_for_each_line():
    result = case("pink-broods.csv")
    assert "This result is for odd years only" in result.warnings[0].text
    assert cured(result, "Show the even years").line == "even"
    lines = {entry["line"]: entry["fit"]["s_msy"] for entry in summarise(result)["lines"]}
    assert lines == approx({"odd": 292_785, "even": 13_342}, abs=1)


@pytest.mark.parametrize(("line", "bounds"), [("odd", (172_000, 548_000)), ("even", (8500, 29_400))])
def test_each_line_has_its_own_percentiles_and_no_blank_years(line, bounds):
    result = case("pink-escapements.csv", line=line)
    assert (result.goal.lower, result.goal.upper) == approx(bounds)
    assert "lack" not in warnings(result)


@pytest.mark.parametrize("model", ["ricker", "ricker-ar1", "state-space"])
@pytest.mark.parametrize(("line", "truth"), [("odd", 63_000), ("even", 630_000)])
def test_a_run_of_two_year_fish_is_split_under_every_model(model, line, truth):
    result = case("pink-run.csv", model=model, line=line)
    assert {year % 2 for year in result.fit.broods.years} == {line == "odd"}
    assert len(result.used_years) == 14
    assert result.yields.point("s_msy") == approx(truth, rel=0.2)


def test_beverton_holt_is_fitted_to_one_line_too():
    broods = case("pink-run.csv", model="beverton-holt", line="even").fit.broods
    assert broods == case("pink-run.csv", line="even").fit.broods


@pytest.mark.parametrize(
    ("heading", "labels"), [("Line", "even odd"), ("Cycle", "E O"), ("Run", "Even-year Odd-year")]
)
def test_a_line_column_splits_lines_of_one_size(heading, labels):
    broods = zip(
        range(1990, 2014), labels.split() * 12, *np.round(simulated_broods(1, 24, RICKER)), strict=True
    )
    result = review(typed(brood=rows(f"Brood year,{heading},Spawners,Recruits", broods)))
    assert (result.line, len(result.used_years)) == ("odd", 12)


def test_a_line_that_contradicts_its_year_is_refused():
    with pytest.raises(InputError, match=r"row 3.*does not match 2002"):
        typed(escapement="year,line,escapement | 2001,odd,5 | 2002,odd,6 | 2004,even,7")


def test_lines_are_found_when_the_stronger_one_changes():
    fish = np.tile([1e5, 1e4], 16) * np.random.default_rng(1).lognormal(0, 0.4, 32)
    fish[16:] = fish[16:][::-1]
    assert review(brood_stock(fish, 2 * fish)).line == "odd"


@pytest.mark.parametrize(
    "cycle", [[1], [30, 1, 1, 1], [30, 6, 1, 1]], ids=["none", "one in four", "two in four"]
)
def test_one_stock_is_seldom_split_even_with_a_four_year_cycle(cycle):
    generator = np.random.default_rng(2)
    series = [np.resize(cycle, 40) * generator.lognormal(9, 0.6, 40) for _ in range(150)]
    assert sum(review(brood_stock(fish, 2 * fish)).line is not None for fish in series) <= 1


def test_pooling_two_lines_is_warned_of_and_splitting_other_ages_is_refused():
    assert "One goal suits neither line" in warnings(case("pink-run.csv", line="both"))
    assert "do not all return at age 2" in example("redoubt-2003", line="odd").problem


def test_a_line_is_expanded_on_its_own_timing():
    counts = weir_of(*[range(100)] * 6, range(100), range(50), peaks=[30, 50] * 4).tables
    result = review(Stock("Pink", counts), Settings(line="odd"))
    assert list(result.passage.expansions.base.years) == [2001, 2003, 2005]
    assert result.run.passage.values[-1] == approx(5000, rel=1e-3)


def test_a_line_with_only_zeros_beside_it_is_reviewed_alone():
    frame = case("pink-escapements.csv").stock.tables[0].frame
    frame.loc[frame["year"] % 2 == 1, "escapement"] = 0
    result = review(Stock("Even", (Table(Kind.ESCAPEMENT, frame),)))
    assert (result.line, result.goal.upper, result.other_line_settings) == ("even", approx(29_400), None)


def test_each_line_keeps_its_own_proposal_and_the_baseline_follows_the_line():
    odd = Settings(proposal={"lower": 200_000})
    even = odd.with_value("line", "even").with_value("proposal.lower", 9000)
    assert even.with_value("line", "odd").proposal.lower == 200_000
    assert even.with_value("line", "odd").with_value("line", "even") == even
    plan = Plan(settings=even, scenarios=[Scenario(name="First", settings=odd)])
    assert (plan.baseline.line, plan.scenarios[0].settings.line) == ("even", "even")


def every_other_year(harvest_years):
    fish = {year: 3000 + 700 * (year * 7 % 11) for year in range(1990, 2020, 2)}
    return typed(
        escapement="year,escapement | " + " | ".join(f"{year},{n}" for year, n in fish.items()),
        harvest="year,harvest | " + " | ".join(f"{year},{9000 + year % 5 * 300}" for year in harvest_years),
    )


def test_a_stock_that_is_fished_every_year_and_counted_every_other_is_no_line():
    result = review(every_other_year(range(1990, 2020)))
    assert (result.line, result.goal) == (None, None)
    assert "needs ages" in result.problem


def test_age_2_is_not_assumed_in_silence():
    result = review(every_other_year(range(1990, 2020, 2)))
    assert "taken to be pink salmon, of age 2" in warnings(result)
    assert "pink salmon" not in warnings(cured(result, "They are pink salmon"))


def test_a_four_year_cycle_is_asked_about_and_not_split():
    cycle = [2_000_000, 20_000, 400_000, 10_000]
    fish = " | ".join(f"{1990 + i},{cycle[i % 4] * (1 + i % 3 / 5)}" for i in range(28))
    result = review(typed(escapement=f"year,escapement | {fish}"))
    assert result.line is None
    assert "seem to alternate" in warnings(result)


def test_a_season_that_crosses_new_year_stays_whole_in_its_line():
    frame = weir_of(*[range(100)] * 10).tables[0].frame
    winter = Table(Kind.WEIR, frame.assign(date=frame["date"] + np.timedelta64(140, "D")))
    result = review(Stock("Winter", (winter,)), Settings(line="odd"))
    assert result.run.years.tolist() == [2001, 2003, 2005, 2007, 2009]
    assert result.run.passage.values == approx([5000] * 5)


@pytest.mark.parametrize(("line", "first", "lower"), [("odd", 2001, 100_000), ("even", 2000, 5000)])
def test_each_line_is_held_to_its_own_past_goal(line, first, lower):
    goals = typed(goals="year,line,lower,upper | 1990,,1,2 | 2000,odd,100000,300000 | 2000,even,5000,15000")
    stock = Stock("Pink", (*case("pink-escapements.csv").stock.tables, *goals.tables))
    stock = open_review("saved.zip", save_review(Study(stock, Plan()))).stock
    history = review(stock, Settings(line=line)).history
    assert [(year, bounds.lower) for year, bounds in history.goals] == [(1990, 1), (first, lower)]


def test_the_other_line_comes_with_its_warnings():
    result = case("pink-escapements.csv", line="odd", brood_years=(2000, 2012))
    assert "The percentiles leave out" in " ".join(summarise(result)["lines"][1]["warnings"])
