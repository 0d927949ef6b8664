"""A goal that could mislead draws a warning, ranked, and with its cure."""

import numpy as np
import pytest
from pytest import approx

from analysis import Kind, Settings, Stock, Table, open_study, review
from analysis.goals.assessment import assess
from analysis.models.curves import BEVERTON_HOLT, RICKER
from analysis.state_space.from_runs import model_input
from tests.support.stocks import (
    CASES,
    brood_stock,
    case,
    cured,
    example,
    notes,
    rows,
    simulated_broods,
    typed,
    warnings,
    weir_of,
)


def changed(name, kind, change):
    stock = open_study([CASES / name]).stock
    others = (table for table in stock.tables if table.kind != kind)
    return Stock(name, (Table(kind, change(stock.table(kind).frame)), *others))


def test_jacks_are_out_of_the_count_and_the_ages_or_in_both():
    adults, everyone = case("jacks"), case("jacks", weir={"include_jacks": True})
    assert (adults.run.ages, everyone.run.ages) == ((4, 5, 6), (3, 4, 5, 6))
    assert adults.run.composition[0] == approx(np.array([218, 247, 432]) / 897)


@pytest.mark.parametrize(
    ("names", "ages"),
    [(["age_3", "age_4", "age_5", "age_6"], (4, 5, 6)), (["1.0", "1.1", "2.1", "3.1"], (3, 4, 5))],
    ids=["total ages", "coho"],
)
def test_jacks_are_found_however_their_ages_are_written(names, ages):
    stock = changed("jacks", Kind.ESCAPEMENT_AGES, lambda frame: frame.set_axis(["year", *names], axis=1))
    assert review(stock).run.ages == ages


def test_adults_ages_are_left_whole_and_do_not_stand_for_counted_jacks():
    stock = changed("jacks", Kind.ESCAPEMENT_AGES, lambda frame: frame.drop(columns="1.1"))
    assert review(stock).run.composition == approx(case("jacks").run.composition)
    assert "no age class is theirs" in warnings(review(stock, Settings(weir={"include_jacks": True})))


def test_jacks_leave_a_harvest_that_has_ages_too():
    stock = changed("jacks", Kind.HARVEST, lambda frame: frame.assign(age_3=10.0, age_4=40.0, age_5=50.0))
    run = review(stock).run
    assert (run.ages[0], run.harvest.values[0]) == (4, approx(0.9 * 1672))


def test_stated_count_errors_are_warned_of_with_the_state_space_model_as_the_cure():
    result = case("noisy-counts.csv")
    assert result.yields.point("s_msy") == approx(4917, abs=1)
    assert "Count error biases the goal low" in warnings(result)
    careful = cured(result, "Use the state-space model")
    lowest, highest = careful.yields.interval("s_msy")
    assert lowest < 6302 < highest
    assert "Count error" not in warnings(careful)


def test_small_count_errors_draw_no_warning():
    stock = changed("noisy-counts.csv", Kind.RUN, lambda frame: frame.assign(spawners_cv=0.1))
    assert "count-errors" not in [note.code for note in review(stock).notes]


def test_the_speel_files_alone_are_told_that_the_curve_promises_too_much():
    said = warnings(review(open_study(["speel-2014"]).stock))
    assert "from the 6 broods in or near the range, but they gave 5,200 on average, and at most 8,269" in said
    assert "The Beverton-Holt curve fits these broods far better" in said


@pytest.mark.parametrize(
    ("truth", "fitted", "better"),
    [(BEVERTON_HOLT, "ricker", "Beverton-Holt"), (RICKER, "beverton-holt", "Ricker")],
)
def test_a_curve_that_fits_far_better_is_offered(truth, fitted, better):
    ln_alpha, beta = (2.5, 1e-4) if truth is RICKER else (2.5, 8e-4)
    stock = brood_stock(*simulated_broods(1, 60, truth, ln_alpha, beta, sigma=0.15))
    result = cured(review(stock, Settings(model=fitted)), f"Use the {better} curve")
    assert "fits" not in warnings(result)


def test_many_filled_in_harvests_are_warned_of():
    assert "20 of 30 harvests are missing" in warnings(case("harvest-gap"))
    assert "harvests are missing" not in warnings(example("speel-2003"))


def test_blank_years_are_warned_of_under_percentiles_and_noted_under_a_trend():
    def said(blank):
        years = [(year, 1000 + 700 * (year * 3 % 13)) for year in range(1990, 2020) if year not in blank]
        return review(typed(escapement=rows("year,escapement", years)))

    assert "The percentiles lack 2010–2013" in warnings(said(range(2010, 2014)))
    assert "The trend lacks 2010–2013" in notes(said(range(2010, 2014)))
    assert (said([2010]).warnings, "The percentiles lack 2010" in notes(said([2010]))) == ((), True)


@pytest.mark.parametrize("model", ["ricker", "percentile"])
@pytest.mark.parametrize("name", ["in-millions.csv", "mixed-units.csv"])
def test_impossible_units_give_no_goal(name, model):
    result = case(name, model=model)
    assert (result.goal, "implausible" in result.problem) == (None, True)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("in-millions.csv", "spawners,recruits", "Spawners (millions),Recruits (millions)"),
        ("mixed-units.csv", "spawners", "Spawners (thousands)"),
    ],
)
def test_the_heading_that_the_refusal_asks_for_cures_it(name, old, new):
    result = review(typed(brood=(CASES / name).read_text(encoding="utf-8").replace(old, new)))
    assert (result.run.spawners[0], 20_000 < result.goal.upper < 90_000) == (20_000, True)


def test_a_unit_that_changes_partway_or_differs_for_the_harvest_is_warned_of():
    spawners, recruits = simulated_broods(1, 20, RICKER)
    spawners[:4] /= 1000
    assert "The escapement of 1900–1903 differs" in warnings(review(brood_stock(spawners, recruits)))
    stock = changed("harvest-gap", Kind.HARVEST, lambda frame: frame.assign(harvest=frame["harvest"] / 1000))
    assert "Is its unit thousands?" in warnings(review(stock))


def test_curves_with_no_density_dependence_count_as_overfishing():
    result = case("weak-curve.csv")
    chances = assess(result.yields, result.proposed)
    risk, good = chances.overfishing[0.9], chances.optimal_yield[0.9]
    assert (risk.at_lower, risk.at_upper) == approx((0.5, 0.3), abs=0.01)
    assert risk.at_lower + good.at_lower <= 1


def test_eight_aged_fish_count_as_eight():
    result = case("eight-scales.csv")
    assert set(model_input(result.run, result.settings).age_counts.sum(axis=1)) == {8}
    assert "rest on only 8 fish" in warnings(result)


@pytest.mark.parametrize("total", [1, 100, 800], ids=["proportions", "percent", "a large sample"])
def test_shares_and_large_samples_take_the_default_effective_size(total):
    def scaled(frame):
        return frame.assign(**{age: frame[age] * total / 8 for age in ("age_4", "age_5", "age_6")})

    result = review(changed("eight-scales.csv", Kind.RUN, scaled))
    assert model_input(result.run, result.settings).age_counts.sum(axis=1) == approx(100, abs=1)


def test_an_expanded_count_never_has_a_smaller_cv_than_a_complete_one():
    result = example("speel-2014", model="ricker", state_space={})
    given = model_input(result.run, result.settings)
    cv = dict(zip(given.years.tolist(), given.spawners_cv, strict=True))
    assert result.passage.chosen[1984].cv < cv[1983] == 0.05
    assert cv[1984] == approx(np.hypot(result.passage.chosen[1984].cv, 0.05))


def test_expanded_counts_do_not_have_a_low_measurement_error():
    assert review(weir_of(*[range(100)] * 7, range(45))).measurement_error == "low"
    assert review(weir_of(*[range(100)] * 4, *[range(45)] * 4)).measurement_error == "high"
    assert (
        review(weir_of(*[range(100)] * 4, *[range(45)] * 4), Settings(expansion="none")).measurement_error
        == "high"
    )


def test_warnings_are_ranked_and_a_cure_gives_the_goal_that_it_promised():
    result = example("redoubt-2003")
    effects = [warning.effect for warning in result.ranked_warnings]
    assert effects == sorted(effects, reverse=True) != sorted(effects)
    (drop,) = (warning for warning in result.ranked_warnings if "1990" in warning.note.text)
    assert drop.goal_if_cured == example("redoubt-2003", omit=[1990]).goal == cured(result, "Drop 1990").goal
    assert drop.effect == approx(result.goal.lower / drop.goal_if_cured.lower - 1)


def test_a_cure_that_would_leave_no_goal_is_not_offered():
    (dominant,) = (
        warning for warning in case("weak-curve.csv").ranked_warnings if "dominates" in warning.note.text
    )
    assert (dominant.cure, case("weak-curve.csv", omit=[2003]).goal) == (None, None)
