"""No fish are added that were never there: tails, gaps, odd base years and the choice of method."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis import InputError, Kind, Settings, Stock, Table, open_study, review
from analysis.reading import ReadOptions
from benchmarks.awkward.kinds import DAYS, Weir
from benchmarks.awkward.scoring import stock_of
from tests.support.stocks import CASES, case, cured, example, notes, passage_by_year, typed, warnings, weir_of

WHOLE = range(100)


def test_seasons_pulled_after_five_quiet_days_are_not_expanded():
    result = case("complete-seasons")
    assert result.run.passage.values == approx(result.run.counted)
    assert (result.yields.point("s_msy"), result.warnings) == (approx(7521, abs=1), ())


def test_quiet_tails_end_no_season_at_speel_lake_where_the_run_comes_in_pulses():
    result = example("speel-2014", model="ricker", weir={})
    assert {1984, 1985, 2000} <= result.passage.chosen.keys()
    assert "were not taken as the end of the run" in notes(result)


@pytest.mark.parametrize(("days", "peak"), [(range(52), 28), (range(30, 100), 54)], ids=["early", "late"])
def test_an_early_or_late_run_that_was_counted_whole_is_left_alone(days, peak):
    result = review(weir_of(*[WHOLE] * 5, days, peaks=[36, 38, 40, 42, 44, peak]))
    assert result.run.passage.origin[5] == "counted"
    assert result.run.counted[5] == approx(5000, rel=0.005)


def test_a_lull_between_an_early_and_a_late_run_is_not_the_end():
    early, late = (weir_of(*[WHOLE] * 5, range(48), peaks=[peak] * 6).tables[0].frame for peak in (15, 75))
    both = Table(Kind.WEIR, early.assign(count=early["count"] + late["count"]))
    assert review(Stock("Two runs", (both,))).run.passage.values == approx([10_000] * 6)


def test_a_tail_that_the_dates_dispute_is_warned_of_and_can_be_overruled():
    result = review(weir_of(*[WHOLE] * 5, range(44), peaks=[36, 38, 40, 42, 44, 28], width=11))
    assert "By their dates, 2005 missed 38% of the run" in warnings(result)
    assert result.run.passage.origin[5] == "counted"
    # Once expanded, these seasons are all alike and give no goal, so the cure is taken from its note.
    (cure,) = (
        note.cure for note in result.warnings if note.cure and note.cure.label == "Expand them at the end"
    )
    assert result.rerun(result.settings.cured(cure)).passage.chosen.keys() == {2005}


def test_a_whole_season_is_not_expanded_for_being_no_base_year():
    result = review(weir_of(*[WHOLE] * 4, range(45)), Settings(weir={"base_years": [2000, 2001]}))
    assert result.run.passage.origin == ("counted",) * 4 + ("timing",)


def test_one_odd_year_is_not_suggested_as_a_base_year_and_is_named():
    result = case("one-late-year.csv")
    assert passage_by_year(result)[2006] == approx(990, abs=5)
    assert "The run of 2004 was unlike the others" in warnings(result)
    assert passage_by_year(result)[2004] == 1002


def test_an_odd_base_year_that_was_chosen_is_named_and_one_click_leaves_it_out():
    result = case("one-late-year.csv", expansion="timing", weir={"base_years": range(2001, 2006)})
    assert passage_by_year(result)[2006] == approx(2102, abs=1)
    assert "Without it, 2006 would be about 988 fish, not 2,102" in warnings(result)
    fish = passage_by_year(cured(result, "Leave 2004 out of the base years"))
    assert (fish[2004], fish[2006]) == approx((1002, 988), abs=0.5)


@pytest.mark.parametrize("expansion", ["auto", "none", "timing", "blend"])
def test_a_stray_date_opens_no_season(expansion):
    assert passage_by_year(case("stray-date.csv", expansion=expansion)) == {2011: 390}


def test_a_stray_date_hides_neither_a_late_start_nor_an_early_end():
    result = review(weir_of(*[WHOLE] * 3, [0, *range(36, 100)], [*range(44), 99]))
    assert result.run.passage.values == approx([5000] * 5, rel=1e-4)


def test_a_washout_with_nothing_to_fill_it_from_gives_no_estimate():
    result = case("washout.csv")
    assert (np.isnan(passage_by_year(result)[2014]), result.run.counted[0]) == (True, 410)
    assert "The weir gives no estimate for 2014" in warnings(result)
    assert passage_by_year(case("washout.csv", expansion="none")) == {2014: 410}


@pytest.mark.parametrize("expansion", ["timing", "regression", "blend", "rainfall"])
def test_a_long_gap_is_filled_from_the_base_years_with_an_error(expansion):
    stock = weir_of(*[WHOLE] * 5, [*range(38), *range(46, 100)], peaks=[36, 38, 40, 42, 44, 40])
    run = review(stock, Settings(expansion=expansion)).run
    assert run.counted[5] < 3200
    assert run.passage.values[5] == approx(5000, rel=0.05)
    assert run.passage.cv[5] >= 0


def test_no_expansion_adds_nothing_for_a_long_gap_and_says_so():
    result = review(weir_of(*[WHOLE] * 3, [*range(38), *range(46, 100)]), Settings(expansion="none"))
    assert result.run.passage.values[3] == approx(result.run.counted[3])
    assert "understate the run" in warnings(result)


def test_a_gap_with_empty_edges_over_the_peak_is_not_taken_for_an_empty_river():
    result = review(weir_of(*[WHOLE] * 3, [*range(8), *range(75, 100)]))
    assert list(result.passage.unestimated) == [2003]


def test_a_base_year_with_a_gap_is_filled_and_does_not_distort_the_others():
    stock = weir_of(WHOLE, WHOLE, [*range(38), *range(46, 100)], range(44))
    run = review(stock, Settings(weir={"base_years": [2000, 2001, 2002]})).run
    assert run.passage.values == approx([5000] * 4, rel=1e-3)


def test_a_barely_counted_season_falls_back_on_the_annual_table_or_the_users_own_method():
    counts = weir_of(*[WHOLE] * 3, range(33)).tables
    annual = typed(escapement="year,escapement | 2003,4800").tables
    assert passage_by_year(review(Stock("Both", (*counts, *annual))))[2003] == 4800
    insisted = Settings(overrides=[{"year": 2003, "method": "timing"}])
    assert passage_by_year(review(Stock("Weir", counts), insisted))[2003] == approx(5000)


def test_a_year_filled_in_from_its_harvest_is_never_below_its_count():
    harvest = typed(harvest="year,harvest | 2000,5000 | 2001,10 | 2002,5000 | 2003,5000").tables
    run = review(Stock("Filled", (*weir_of(WHOLE, range(33), WHOLE, WHOLE).tables, *harvest))).run
    assert (run.passage.origin[1], run.passage.values[1]) == ("filled", approx(run.counted[1]))


def test_bridged_days_have_an_honest_standard_error():
    scores = []
    for seed in range(8):
        weir = Weir(np.random.default_rng(seed))
        for row, peak in enumerate(weir.peaks.astype(int)):
            weir.listed[row, peak : peak + 1 + row % 3] = False
        run = review(stock_of(upload := weir.upload())).run
        errors = run.passage.values - np.array(list(upload.passage.values()))
        scores += list(errors / (run.passage.cv * run.passage.values))
    assert np.std(scores) == approx(1, abs=0.2)


def test_unlisted_days_raise_a_question_in_a_file_that_lists_no_zero():
    path = CASES / "zero-days-unlisted.csv"
    with pytest.raises(InputError, match=r"39 days inside the season.*weir_unlisted=zero"):
        open_study([path])
    answered = {
        answer: open_study([path], ReadOptions(answers={"weir_unlisted": answer}))
        for answer in ("zero", "missing")
    }
    assert passage_by_year(review(answered["zero"].stock)) == {2012: 276}
    assert list(review(answered["missing"].stock).passage.unestimated) == [2012]


def test_days_marked_as_not_counted_never_become_zeros(tmp_path):
    days = {1: 50, 2: "", 3: 60, 4: "NA", 5: 40, 7: 9}
    (path := tmp_path / "weir.csv").write_text(
        "date,count\n" + "".join(f"2001-07-0{day},{fish}\n" for day, fish in days.items()), encoding="utf-8"
    )
    frame = open_study([path], ReadOptions(answers={"weir_unlisted": "zero"})).stock.tables[0].frame
    assert dict(zip(frame["date"].dt.day, frame["count"], strict=True)) == {
        1: 50,
        2: 0,
        3: 60,
        5: 40,
        6: 0,
        7: 9,
    }


def test_a_new_review_does_not_use_rain_that_is_noise_and_says_why():
    result = case("unrelated-rain")
    assert set(result.run.passage.origin) == {"counted", "timing"}
    assert "Run timing is the suggested expansion" in notes(result)
    # 2003 and 2005 ended in quiet days. On the other seasons' dates alone, run timing gives 6,685.
    by_dates = {
        "base_years": result.run.years[result.run.counted == result.run.passage.values],
        "complete_ends": [],
    }
    by_dates["base_years"] = [int(year) for year in by_dates["base_years"] if year not in (2003, 2005)]
    assert case("unrelated-rain", weir=by_dates).yields.point("s_msy") == approx(6685, abs=1)
    assert result.yields.point("s_msy") == approx(6685, rel=0.02)

    blend = case("unrelated-rain", expansion="blend", weir=by_dates)
    assert blend.yields.point("s_msy") == approx(9203, abs=1)
    assert cured(blend, "Use run timing").yields.point("s_msy") == approx(6685, abs=1)


def test_rain_is_suggested_where_it_really_moves_the_fish():
    weir = Weir(generator := np.random.default_rng(3))
    rain_cm = generator.uniform(2, 20, weir.count)
    before = np.rint(
        weir.river.spawners * (0.1 + 0.25 * np.log(rain_cm)) * generator.normal(1, 0.02, weir.count)
    )
    weir.fish = np.where(
        DAYS <= 70, before[:, None] / 41, (weir.river.spawners - before)[:, None] / 20
    ).round()
    weir.fish[:, 91:] = weir.fish[:, :30] = 0
    weir.listed[::2, 71:] = False
    dates = np.array([np.datetime64(f"{year}-05-15") for year in weir.river.years])[:, None] + DAYS.astype(
        "m8[D]"
    )
    rainfall = pd.DataFrame(
        {"date": dates.ravel(), "rainfall_cm": np.repeat(rain_cm / 15, len(DAYS)).round(4)}
    )
    result = review(stock_of(upload := weir.upload(rainfall=rainfall)))
    assert result.expansion == "rainfall"
    assert result.run.passage.values == approx(list(upload.passage.values()), rel=0.08)


@pytest.mark.parametrize("last_day", [48, 100], ids=["pulled", "zeros to the usual end"])
def test_a_washout_entered_as_zeros_is_warned_of_and_is_no_base_year(last_day):
    frame = weir_of(*[WHOLE] * 5, range(last_day), peaks=[36, 38, 40, 42, 44, 40]).tables[0].frame
    frame.loc[frame.index[500 + 40 :], "count"] = 0
    result = review(Stock("Flood", (Table(Kind.WEIR, frame),)))
    assert "The counts of 2005 fall from a strong run to zero" in warnings(result)
    assert result.passage.expansions.base.years.tolist() == list(range(2000, 2005))


def test_no_tail_is_trusted_in_silence_when_the_dates_have_half_the_run_to_come():
    result = review(weir_of(*[WHOLE] * 5, range(50), peaks=[46, 48, 50, 52, 54, 22]))
    assert "By their dates, 2005 missed 5" in warnings(result)
    assert 2005 not in result.passage.expansions.base.years


def test_a_method_that_is_already_in_use_is_not_offered_as_a_cure():
    result = review(
        weir_of(WHOLE, WHOLE, WHOLE, range(45)),
        Settings(expansion="blend", weir={"base_years": [2000, 2001]}),
    )
    assert [note.cure for note in result.warnings if "rests on only 2" in note.text] == [None]


def test_one_listed_zero_does_not_settle_what_the_unlisted_days_were(tmp_path):
    rows = [f"{year}-07-{day:02},{day + 3}" for year in (2001, 2002) for day in range(2, 30, 3)]
    (tmp_path / "weir.csv").write_text("\n".join(["date,count", "2001-07-01,0", "2001-07-03,0", *rows]))
    with pytest.raises(InputError, match="did they have no fish"):
        open_study([tmp_path / "weir.csv"])
