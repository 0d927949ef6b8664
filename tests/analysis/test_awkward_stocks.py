"""Stocks on which a naive pipeline gives a wrong goal without a word."""

import numpy as np
import pytest
from pytest import approx

from analysis import Kind, Settings, Stock, Table, open_study, review
from analysis.goals.trend import robust_trend
from analysis.models.curves import RICKER
from analysis.models.residual_tests import autocorrelation
from analysis.passage.days import day_label
from components.exhibits.figures import FIGURES
from components.exhibits.view import View
from tests.support.stocks import brood_stock, example, rows, simulated_broods, typed, warnings, weir_of


def speel_cut_on(date):
    stock = open_study(["speel-2003"]).stock
    frame = stock.table(Kind.WEIR).frame
    frame = frame[(frame["date"].dt.year != int(date[:4])) | (frame["date"] <= date)]
    return Stock("Cut", (Table(Kind.WEIR, frame), *(t for t in stock.tables if t.kind != Kind.WEIR)))


def test_one_very_short_season_does_not_move_the_rain_window():
    result = review(speel_cut_on("2000-07-28"), Settings(expansion="rainfall"))
    assert list(map(day_label, result.passage.expansions.roles.rain_window)) == ["10 Aug", "24 Aug"]
    assert result.passage.chosen[1990].passage == approx(34_443, abs=1)
    assert any("The rain window was 10 Aug to 24 Aug" in note.text for note in result.notes)


def test_the_blend_never_prefers_an_estimate_below_the_count():
    result = example("speel-2003", overrides=(), weir={"rain_window": ["07-08", "07-22"]})
    outcomes = result.passage.expansions.outcomes
    refuted = [year for year, found in outcomes.items() if getattr(found["rainfall"], "raised", False)]
    assert refuted
    assert {result.passage.chosen[year].method for year in refuted} == {"timing"}


def test_a_huge_expansion_is_warned_of():
    assert "rough" not in warnings(example("speel-2003"))
    assert "rough in 1985–1987, 1990–1992 and 1998–2000" in warnings(
        example("speel-2003", expansion="timing")
    )


@pytest.mark.parametrize("days", [range(34, 80), range(46)], ids=["late", "short"])
def test_a_season_is_judged_by_the_share_it_missed_even_when_most_are_like_it(days):
    result = review(weir_of(*[range(80)] * 3, *[days] * 7))
    assert result.run.passage.values == approx([5000] * 10)
    assert list(result.passage.expansions.base.years) == [2000, 2001, 2002]


def test_seasons_that_all_stop_at_the_peak_are_warned_of():
    assert "still running strongly" in warnings(review(weir_of(*[range(41)] * 6)))
    assert "still running strongly" not in warnings(review(weir_of(*[range(80)] * 6)))


def test_a_named_late_start_leaves_the_suggested_base_years():
    stock = weir_of(range(80), range(80), range(34, 80))
    assert "despite a late start: 2002" in review(stock).passage.expansions.roles.suggestion
    assert review(stock, Settings(weir={"late_starts": [2002]})).run.passage.values[2] == approx(5000)


def test_a_season_with_a_long_gap_is_marked_and_expands_no_other():
    result = review(weir_of(*[range(80)] * 3, [*range(36), *range(44, 80)]))
    assert (result.run.passage.origin[3], result.run.passage.values[3]) == ("timing", approx(5000))
    assert 2003 not in result.passage.expansions.base.years


def test_a_late_starts_timing_curve_ends_on_the_whole_run():
    study = open_study(["speel-2014"])
    view = View(study, options={"season": "1995"}).with_settings(study.plan.settings.replace(model="ricker"))
    shares = next(trace for trace in FIGURES["run-timing"].draw(view).data if trace["name"] == "1995")["y"]
    assert (shares[0], shares[-2]) == approx((533 / 8201, 1), abs=0.005)


def odd_year_tables():
    generator, run, years = np.random.default_rng(1), 20_000, []
    for year in range(1981, 2020, 2):
        spawners = round(run * generator.uniform(0.15, 0.9))
        years.append((year, spawners, round(run - spawners)))
        run = RICKER.recruits(1.6, 1e-4, spawners) * generator.lognormal(0, 0.3)
    return [row[:2] for row in years], [row[::2] for row in years]


def test_stray_even_year_catches_and_one_old_fish_do_not_change_an_odd_year_goal():
    escapements, harvests = odd_year_tables()
    settings = Settings(run={"fixed_ages": [(2, 1)]})
    stock = typed(escapement=rows("year,escapement", escapements), harvest=rows("year,harvest", harvests))
    strays = sorted([*harvests, *((year, 50 + year % 7) for year in range(1982, 2019, 2))])
    mixed = typed(escapement=rows("year,escapement", escapements), harvest=rows("year,harvest", strays))
    goal = review(stock, settings).goal
    assert review(mixed, settings).goal == goal
    assert list(review(mixed, settings).run.years) == [year for year, _ in escapements]
    assert "the spawners and most of the return" in warnings(review(mixed, settings.replace(line="both")))
    assert review(stock, Settings(run={"fixed_ages": [(2, 5999), (3, 1)]})).goal.upper == approx(
        goal.upper, rel=1e-3
    )


def test_broods_every_other_year_keep_their_autocorrelation():
    spawners, recruits = simulated_broods(1, 60, RICKER, phi=0.8)
    yearly, odd = (brood_stock(spawners, recruits, 1801 + step * np.arange(60)) for step in (1, 2))
    assert autocorrelation(review(odd).fit) == approx(autocorrelation(review(yearly).fit))
    one, two = (review(stock, Settings(model="ricker-ar1")) for stock in (yearly, odd))
    assert two.fit.estimate.phi == approx(np.sqrt(one.fit.estimate.phi), rel=1e-4)
    assert two.goal.upper == approx(one.goal.upper, rel=1e-4)


@pytest.mark.parametrize("years", [np.arange(1981, 2011, 2), np.r_[1990:2000, 2006:2011]])
def test_a_trend_is_in_fish_a_year_whatever_the_gaps(years):
    trend = robust_trend(years, 20_000 - 200.0 * (years - 1980))
    assert trend.slope == approx(-200)
    assert trend.line == approx(20_000 - 200 * (years - 1980))


def test_sparse_harvest_ages_give_way_to_the_escapements_real_samples():
    years = range(2000, 2012)
    stock = typed(
        escapement=rows("year,escapement", [(year, 100) for year in years]),
        escapement_ages=rows("year,age_4,age_5", [(year, year % 4 + 1, 5) for year in years]),
        harvest=rows(
            "year,harvest,age_4,age_5", [(y, 300, *((1, 1) if y in (2000, 2011) else (0, 0))) for y in years]
        ),
    )
    run = review(stock).run
    assert set(run.age_origin[1:-1]) == {"escapement ages"}
    assert run.composition[1] == approx([2 / 7, 5 / 7])


def test_beverton_holt_finds_no_density_dependence_where_ricker_finds_none():
    stock = brood_stock(*simulated_broods(6, 20, RICKER, ln_alpha=0.8, beta=0, sigma=0.6))
    assert "no clear sign of density dependence" in review(stock, Settings(model="beverton-holt")).problem


def test_a_run_tables_own_ages_are_not_mixed_with_another_tables():
    result = review(
        typed(
            run="year,spawners,harvest,age_4,age_5 | 2000,5,5,30,70",
            escapement_ages="year,1.2,1.3 | 2000,9,1",
        )
    )
    assert result.run.composition[0] == approx([0.3, 0.7])
    assert "these tables are not: escapement ages" in warnings(result)


def test_years_that_the_span_keeps_from_the_percentiles_are_named():
    assert "leave out 1997–2002" in warnings(example("speel-2003", model="percentile"))


def test_an_msy_above_anything_seen_is_warned_of():
    assert "more than the best surplus of any brood" in warnings(example("speel-2003"))
    assert "best surplus" not in warnings(example("speel-2003", omit=[1991]))


def test_an_extra_zero_in_a_harvest_is_caught_by_its_ages():
    stock = open_study(["speel-2003"]).stock
    frame = stock.table(Kind.HARVEST).frame
    frame.loc[frame["year"] == 1987, "harvest"] *= 10
    slipped = Stock("Slip", (Table(Kind.HARVEST, frame), stock.table(Kind.WEIR)))
    assert "add up to the harvest except in 1987" in warnings(review(slipped))
    assert "add up to" not in warnings(review(stock))


def test_annual_escapements_that_contradict_the_daily_counts_are_warned_of():
    counts = weir_of(*[range(80)] * 3).tables
    result = review(
        Stock("Two rivers", (*counts, *typed(escapement="year,escapement | 2000,5200 | 2001,90000").tables))
    )
    assert "differ by over 25% in 2001" in warnings(result)


def test_daily_counts_are_taken_to_have_a_low_measurement_error():
    assert review(weir_of(*[range(80)] * 4)).measurement_error == "low"
    assert review(typed(escapement="year,escapement | 2000,5")).measurement_error == "high"
