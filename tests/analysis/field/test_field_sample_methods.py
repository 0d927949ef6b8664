import pytest
from pytest import approx
from scipy import stats

from analysis.field import METHODS
from analysis.notes import InputError
from analysis.reading import paste_sheet

RETURNS = "brood_year,return_year,marked,analyzed,run,broodstock / "


def test_single_fish_give_shares_and_mean_lengths(estimate):
    fish = "1.3,M,560 / 1.3,F,540 / 13,f,575 / a1.3,, / 1.2,M,480 / ,M,300 / R.3,F,550"
    result = estimate("age-sex-length", "age,sex,length_mm / " + fish, year=2020)
    group = result.detail.groups["All fish", "1.3"]
    assert (group.length_mm.estimate, group.length_mm.se) == approx((1675 / 3, stats.sem([560, 540, 575])))
    assert result.detail.groups["Female", "1.3"].share.estimate == 2 / 5
    assert (result.offers[0].ages, result.offers[0].sample_size) == ({"1.2": 0.2, "1.3": 0.8}, 5)
    assert [row[:2] for row in result.tables[1].rows] == [("4", "2016"), ("5", "2015")]


def test_total_ages_take_tidy_names(estimate):
    assert estimate("age-sex-length", "age,fish / 4,25 / A5,75").offers[0].ages == {
        "age_4": 0.25,
        "age_5": 0.75,
    }


def test_an_uncertain_escapement_widens_numbers_at_age(estimate):
    result = estimate("age-sex-length", "age,fish / 1.2,50 / 1.3,50", escapement=1000, escapement_cv=0.2)
    share_variance = 0.9 * 0.25 / 99
    expected = 1000**2 * share_variance + 0.25 * 200**2 - share_variance * 200**2
    assert result.detail.groups["All fish", "1.2"].number.se ** 2 == approx(expected)


def test_no_marks_still_has_an_upper_limit(estimate):
    result = estimate("hatchery-marks", "analyzed,marked / 100,0")
    assert (result.estimate, result.lower, result.upper) == approx((0, 0, 1 - 0.025 ** (1 / 100)))


def test_brood_columns_stand_for_the_marked_column(estimate):
    assert estimate("hatchery-marks", "source,analyzed,2003,BY2004 / weir,100,4,6").estimate == 0.1


def test_sources_that_differ_are_pooled_with_a_warning(estimate, warnings_of):
    result = estimate("hatchery-marks", "source,analyzed,marked / net,200,100 / weir,200,10")
    assert "The sources differ" in warnings_of(result)


def test_the_ages_decide_which_broods_are_complete(example):
    broods = example("hatchery-returns", youngest_age=4, oldest_age=5).detail.broods
    assert [brood.brood_year for brood in broods if brood.net is not None] == [1999, 2000, 2001, 2002, 2003]


@pytest.mark.parametrize(
    ("method", "text", "options", "message"),
    [
        ("age-sex-length", "age,sex / 1.3,M / 5,F", {}, "row 3: age “5” mixes"),
        ("age-sex-length", "age,sex / 1.3,M / 3-Jan,F", {}, "is not an age"),
        ("age-sex-length", "age,sex / 1.3,Q", {}, "is not a sex"),
        ("age-sex-length", "age,sex / R,M", {}, "no fish with an age"),
        ("age-sex-length", "age,fish / 1.3,500", {"escapement": 400}, "more than the escapement"),
        ("age-sex-length", "date,age / 2019-07-01,1.3 / 2020-07-01,1.2", {}, "covers 2019 and 2020"),
        ("age-sex-length", "year,age / 2019,1.3", {"year": 2020}, "not 2020"),
        ("hatchery-marks", "analyzed,marked / 10,11", {}, "only 10 were analyzed"),
        ("hatchery-marks", "analyzed,marked / 0,0", {}, "no fish were analyzed"),
        ("hatchery-marks", "analyzed,marked,2004 / 50,3,4", {}, "add to 4 marks"),
        ("hatchery-returns", RETURNS + "2004,2003,1,100,5000,", {}, "cannot return in 2003"),
        ("hatchery-returns", RETURNS + "2000,2004,1,100,5000, / 2001,2004,1,90,5000,", {}, "more than one"),
        ("hatchery-returns", RETURNS + "2000,2004,1,100,5000, / 2000,2004,1,100,5000,", {}, "second row"),
        ("hatchery-returns", RETURNS + "2000,2004,1,100,,", {}, "needs its run"),
    ],
)
def test_impossible_samples_are_explained(estimate, method, text, options, message):
    with pytest.raises(InputError, match=message):
        estimate(method, text, **options)


def test_species_are_never_pooled_unseen():
    with pytest.raises(InputError, match=r"several species \(Coho, Chum\)"):
        METHODS["age-sex-length"].run(
            paste_sheet("age,species\n1.1,Coho\n0.3,Chum"), METHODS["age-sex-length"].options()
        )


def test_counts_that_happen_to_differ_stay_counts():
    method = METHODS["age-sex-length"]
    estimate = method.run(paste_sheet("age,fish\n1.1,3\n1.2,5\n1.3,4\n2.2,1\n2.3,2"), method.options())
    assert estimate.offers[0].sample_size == 15


@pytest.mark.parametrize(
    "text",
    [
        "Fish,Age\n1,1.2\n2,1.3\n3,1.3\n1,1.3\n2,1.2\n3,1.3\n4,1.3\n5,1.3",
        "Age,No. of fish\n1.2,2\n1.3,6",
        "Age,Count\n42,2\n5_2,6",
    ],
)
def test_other_ways_to_write_one_sample(text):
    method = METHODS["age-sex-length"]
    (offer,) = method.run(paste_sheet(text), method.options()).offers
    assert (offer.ages, offer.sample_size) == ({"1.2": 0.25, "1.3": 0.75}, 8)


def test_working_under_a_study_is_skipped():
    method = METHODS["mark-recapture"]
    estimate = method.run(paste_sheet("M,n,m\n500,400,40\n,,\nEstimate,4900,"), method.options())
    assert round(estimate.value.estimate) == 4_899
