import math

import pytest
from pytest import approx

from analysis.notes import InputError

SETS = "date,sets_counted,harvest / "
DAYS = "date,sets_counted,sets_interviewed,estimated_harvest / "
CATCHES = "fishery,week,catch,analyzed,marked,stock_share,stock_share_se,sampled_as / "


def test_missed_interviews_may_be_blank_rows_or_a_count(estimate):
    blanks = estimate("creel", "date,harvest / 2024-07-08,2 / 2024-07-08,6 / 2024-07-08, / 2024-07-08,")
    assert (blanks.estimate, blanks.se**2) == approx((16, 4**2 * (1 - 2 / 4) * 8 / 2))
    assert estimate("creel", SETS + "2024-07-08,4,2 / 2024-07-08,,6").value == blanks.value


def test_a_day_with_no_sets_is_zero_but_an_unsampled_day_is_not(estimate):
    days = DAYS + "2024-07-08,3,3,30 / 2024-07-09,2,2,10 / "
    assert estimate("creel", days + "2024-07-10,0,0,").estimate == 40
    assert estimate("creel", days + "2024-07-10,,,").estimate == 60


def test_days_open_stands_for_unlisted_days(estimate):
    assert estimate("creel", "date,harvest,days_open / 2024-07-08,10,5 / 2024-07-09,30,").estimate == 100


def test_reported_harvest_is_expanded_and_its_error_is_unknown(estimate):
    result = estimate("creel", "date,sets_counted,sets_interviewed,reported_harvest / 2024-07-08,10,8,40")
    assert (result.estimate, result.se) == (50, None)


def test_one_sampled_day_has_an_estimate_but_no_standard_error(estimate, warnings_of):
    result = estimate("creel", DAYS + "2024-07-08,3,3,30 / 2024-07-09,,,")
    assert (result.estimate, result.se, result.offers[0].cv) == (60, None, None)
    assert "Only one day was sampled in Week 1" in warnings_of(result)


def test_weeks_start_on_sunday_unless_named(estimate):
    assert len(estimate("creel", "date,harvest / 2024-07-13,5 / 2024-07-14,7").strata) == 2
    named = estimate("creel", "date,harvest,week / 2024-07-13,5,28 / 2024-07-14,7,28")
    assert [(week.name, week.estimate) for week in named.strata] == [("Week 28", 12)]


def test_a_lone_row_that_may_be_a_daily_total_is_questioned(estimate, warnings_of):
    assert "multiplied by 14 sets" in warnings_of(estimate("creel", SETS + "2024-07-08,14,222"))


def test_catch_is_multiplied_by_both_shares(estimate):
    result = estimate("apportion", CATCHES + "a,30,1000,101,0,0.5,0.1, / b,30,2000,100,75,1,0,")
    assert [fishery.estimate for fishery in result.strata] == [500, 500]
    assert result.se == approx(math.hypot(100, 2000 * math.sqrt(0.25 * 0.75 / 99)))
    assert result.offers[0].cv == approx(result.se / 1000)


def test_catches_that_borrow_a_sample_share_its_error(estimate):
    split = "a,28,0,100,10,1,0, / a,30,500,100,80,1,0, / a,31,300,,,1,0, / b,33,200,,,1,0,a"
    result, whole = (estimate("apportion", CATCHES + rows) for rows in (split, "a,30,1000,100,80,1,0,"))
    assert (result.estimate, result.se) == approx((whole.estimate, whole.se))


def test_assumed_shares_offer_no_cv_and_ages_are_weighted(estimate):
    header = "fishery,catch,wild_share,stock_share,age_4,age_5 / "
    offer = estimate("apportion", header + "a,600,1,0.5,10,90 / b,100,1,1,0.5,0.5 / c,50,1,1,,").offers[0]
    assert (offer.value, offer.cv) == (450, None)
    assert offer.ages == approx({"age_4": 0.2, "age_5": 0.8})


@pytest.mark.parametrize(
    ("method", "text", "message"),
    [
        ("creel", DAYS + "2024-07-08,3,4,30", "4 sets were interviewed, but only 3"),
        ("creel", DAYS + "2024-07-08,3,3,30 / 2024-07-15,,,", "row 3: no day of Week 2 was sampled"),
        ("creel", DAYS + "2024-07-08,3,3,30 / 2024-07-08,3,3,30", "second summary"),
        ("creel", DAYS + "2024-07-08,3,3,30 / 2024-07-09,3,3,", "harvest is blank"),
        ("creel", DAYS + "2024-07-08,0,0,30", "harvest but no sets"),
        ("creel", DAYS + "2023-07-08,3,3,30 / 2024-07-08,3,3,30", "covers 2023 and 2024"),
        ("creel", "date,sets_counted,sets_interviewed,harvest / 2024-07-08,9,8,30", "unclear"),
        ("creel", SETS + "2024-07-08,1,2 / 2024-07-08,1,6", "2 rows of sets"),
        ("creel", SETS + "2024-07-08,5,2 / 2024-07-08,6,6", "more than one sets_counted"),
        ("creel", "date,sets_counted / 2024-07-08,5", "no catches"),
        ("apportion", CATCHES + "a,30,1000,,,0.5,,", "no wild share"),
        ("apportion", CATCHES + "a,30,1000,10,11,0.5,,", "only 10 were analyzed"),
        ("apportion", CATCHES + "a,30,1000,10,1,90,,", "Write 90% as 0.9"),
        ("apportion", CATCHES + "a,30,1000,10,,0.5,,", "marked column is blank"),
    ],
)
def test_impossible_harvest_input_is_explained(estimate, method, text, message):
    with pytest.raises(InputError, match=message):
        estimate(method, text)
