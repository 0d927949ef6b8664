import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.field import METHODS
from analysis.field.estimators.darroch_likelihood import darroch
from analysis.field.estimators.uncertainty import equal_rates_test
from analysis.notes import InputError
from tests.support.stocks import CASES

COUNTS = "stratum,marked,examined,recaptured / "
MATRIX = "stratum,marked,first,second / "
LENGTHS = "length_mm,marked,examined,recaptured / "


@pytest.mark.parametrize(
    ("method", "text", "message"),
    [
        (
            "mark-recapture",
            COUNTS + "a,10,50,11",
            "study.csv, row 2: 11 fish were recaptured, but only 10 were",
        ),
        ("mark-recapture", COUNTS + "a,100,5,6", "only 5 were examined"),
        ("mark-recapture", COUNTS + "a,100,50,9 / b,100,50,0", "row 3: no marked fish were recaptured"),
        ("mark-recapture", COUNTS + "a,100,50,", "recaptured column is blank"),
        ("mark-recapture", COUNTS + "a,100,-50,5", "-50 in the examined column"),
        ("mark-recapture", COUNTS + "a,100,50,0.18", "not a whole number"),
        ("mark-recapture", COUNTS + "a,100,50,9 / A,100,50,8", "row 3: this is a second row"),
        ("mark-recapture", "year,marked,examined,recaptured / 2003,90,50,9 / 2004,90,50,8", "2003 and 2004"),
        ("darroch", MATRIX + "a,100,9,3 / b,100,2,8", "one row named “examined”"),
        ("darroch", MATRIX + "a,10,9,3 / examined,,50,50", "row 2: 12 fish were recaptured"),
        ("darroch", MATRIX + "a,100,9,3 / examined,,5,50", "9 recaptures, but only 5"),
        ("darroch", MATRIX + "a,100,0,0 / examined,,50,50", "no marked fish were recaptured"),
        ("darroch", MATRIX + "a,100,40,20 / b,900,20,10 / examined,,100,900", "Join neighbouring strata"),
        ("darroch", "stratum,marked,x,y,z / a,100,9,3,12 / examined,,50,60,110", "sum of the others"),
        ("lengths", LENGTHS + "400,10,2,3", "row 2: recaptured is more than examined"),
        ("lengths", LENGTHS + "400,10,20,0", "no marked fish were recaptured"),
        ("lengths", "length_mm,marked,examined / 400,10,20", "no recaptured column"),
        ("lengths", LENGTHS + "400,9000000,20,3", "over 1,000,000 fish"),
    ],
)
def test_impossible_input_is_explained(estimate, method, text, message):
    with pytest.raises(InputError, match=message):
        estimate(method, text)


def test_few_recaptures_get_an_estimate_and_a_warning(estimate, warnings_of):
    result = estimate("mark-recapture", COUNTS + "small,72,58,4")
    assert result.estimate == approx(73 * 59 / 5 - 1)
    assert "fewer than 7 recaptures" in warnings_of(result)


def test_interval_never_goes_below_the_fish_handled(estimate):
    assert estimate("mark-recapture", COUNTS + "a,10,100,9").lower == 101


@pytest.mark.parametrize(("count", "word"), [(7279, "below"), (7281, "inside"), (10_390, "above")])
def test_weir_verdict(estimate, count, word):
    assert (
        f"lies {word}" in estimate("mark-recapture", COUNTS + "a,1525,567,101", weir_count=count).verdicts[0]
    )


def test_year_option_picks_its_rows(estimate):
    result = estimate(
        "mark-recapture", "year,marked,examined,recaptured / 2003,99,49,9 / 2004,99,49,4", year=2004
    )
    assert (result.year, result.estimate) == (2004, 999)


@pytest.mark.parametrize("name", ["lengths", "darroch"])
def test_mark_recapture_recognises_the_other_layouts(name):
    sheet, general, own = METHODS[name].examples[0].sheet(), METHODS["mark-recapture"], METHODS[name]
    assert general.run(sheet, general.options()).value == own.run(sheet, own.options()).value


def test_chi_square_agrees_with_scipy():
    test = equal_rates_test(np.array([30.0, 12, 20]), np.array([200.0, 150, 90]))
    expected = stats.chi2_contingency([[30, 12, 20], [170, 138, 70]], correction=False)
    assert (test.statistic, test.p_value) == approx((expected.statistic, expected.pvalue))


def test_darroch_of_one_stratum_is_petersen():
    result = darroch(np.array([100.0]), np.array([80.0]), np.array([[20.0]])).abundance
    assert (result.estimate, result.se**2) == approx((400, 100 * 80 * 80 * 60 / 20**3))


def test_square_matrix_is_solved_exactly_with_examined_or_unmarked_fish(estimate):
    rows = MATRIX + "a,500,40,10 / b,400,5,80 / "
    expected = [250, 1700] @ np.linalg.solve([[40, 10], [5, 80]], [500, 400])
    assert estimate("darroch", rows + "examined,,250,1700").estimate == approx(expected)
    assert estimate("darroch", rows + "unmarked,,205,1610").estimate == approx(expected)


def test_a_total_column_is_not_a_stratum(estimate):
    text = "stratum,marked,first,second,total / a,500,40,10,50 / b,400,5,80,85 / examined,,250,1700,1950"
    assert estimate("darroch", text).detail.matrix.examined.tolist() == [250, 1700]


def test_estimator_follows_the_tests_unless_chosen(example, warnings_of):
    assert example("darroch").detail.uses_darroch
    assert not example("darroch", 1).detail.uses_darroch
    forced = example("darroch", estimator="pooled")
    assert forced.value == forced.detail.pooled.abundance
    assert "No test supports pooling" in warnings_of(forced)


def test_impossible_capture_chance_is_a_warning(estimate, warnings_of):
    result = estimate("darroch", MATRIX + "a,500,40,30 / b,400,5,80 / examined,,900,400", estimator="darroch")
    assert "outside 0 to 1 for b" in warnings_of(result)


def test_strata_can_be_joined(example):
    matrix = example("darroch", join_marking="2-3", join_recovery="1-2, 3-4").detail.matrix
    assert matrix.marking == ("Early", "Middle + Late")
    assert matrix.recaptures.tolist() == [[88 + 41, 24 + 8], [9 + 82 + 2, 97 + 30 + 24 + 61]]
    with pytest.raises(InputError, match="numbers from 1 to 3"):
        example("darroch", join_marking="3-4")


def test_threshold_defaults_to_the_greatest_difference(example):
    detail = example("lengths", threshold_mm=None).detail
    gap = abs(detail.cumulative["Marked"] - detail.cumulative["Examined"])
    assert detail.threshold_mm == detail.samples.length_mm[gap.argmax()]


@pytest.mark.parametrize("threshold", [0, 300, 400, 615, 700])
def test_a_threshold_with_nothing_on_one_side_pools_and_says_so(example, warnings_of, threshold):
    result = example("lengths", threshold_mm=threshold)
    assert result.estimate == approx(1594 * 728 / 120 - 1)
    assert "all lengths are pooled" in warnings_of(result)


def test_an_adjusted_count_below_the_count_is_not_offered(estimate, warnings_of):
    result = estimate("lengths", LENGTHS + "400,100,20,8 / 500,100,180,20", weir_count=1000, threshold_mm=450)
    assert len(result.offers) == 1
    assert "below the fish counted" in warnings_of(result)


@pytest.mark.parametrize("name", ["Total", "Grand total", "Combined", "All"])
def test_a_row_of_totals_is_not_counted_again(estimate, name):
    result = estimate("mark-recapture", COUNTS + f"a,99,49,9 / b,99,49,4 / {name},198,98,13")
    assert result.estimate == 499 + 999
    assert "row 4" in " ".join(note.text for note in result.notes)


def test_a_lone_row_may_be_called_all(estimate):
    assert estimate("mark-recapture", COUNTS + "All,99,49,9").estimate == 499


def test_rows_and_columns_that_are_not_used_are_named(estimate):
    text = "stratum,marked,examined,recaptured,wier / a,99,49,9,400 / Mean,99,49,9,400"
    notes = " ".join(note.text for note in estimate("mark-recapture", text).notes)
    assert "Columns not used: wier." in notes
    assert "Rows not read: 3" in notes


def test_a_trip_whose_recaptures_were_never_entered_gets_a_warning(estimate, warnings_of):
    text = "length_mm,marked,examined_1,recaptured_1,examined_2,recaptured_2 / "
    text += "400,90,50,9,40,{} / 500,90,50,9,40,"
    assert "Nothing is entered under recaptured_2" in warnings_of(estimate("lengths", text.format("")))
    assert "Nothing is entered" not in warnings_of(estimate("lengths", text.format("0")))


def test_a_stratum_beside_one_named_for_all_fish_gets_a_warning(estimate, warnings_of):
    both = estimate("mark-recapture", COUNTS + "large,100,50,9 / All fish,150,80,12")
    assert "row 3: its name suggests that it includes" in warnings_of(both)
    assert not warnings_of(estimate("mark-recapture", COUNTS + "All fish,150,80,12"))


def test_a_stratum_with_no_fish_changes_nothing(estimate):
    text = (CASES / "darroch-empty-week.csv").read_text(encoding="utf-8").replace("\n", " / ")
    for table in (text, text.replace("Late,", "Middle,0,0,0,0,0 / Late,")):
        found = estimate("darroch", table)
        assert found.value.estimate == approx(42_914, abs=1)
        assert any("No fish were handled in" in note.text for note in found.notes)


def test_pooled_and_stratified_estimates_that_differ_much_are_warned_of(estimate, warnings_of):
    uneven = estimate("darroch", MATRIX + "a,200,9,1 / b,100,1,11 / examined,,400,200")
    even = estimate("darroch", MATRIX + "a,200,30,10 / b,200,10,30 / examined,,400,400")
    assert ["they differ by" in str(warnings_of(found)) for found in (uneven, even)] == [True, False]
