"""Headings and numbers that look like one thing and are another."""

import pytest

from analysis.reading import paste_sheet, read_sheet

FIRST = "year,harvest | 2010,170"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Year,Escapement,Expansion used | 2010,5,N | 2011,7,Y", "year,escapement | 2010,5 | 2011,7"),
        ("BY,S,R,Do not use | 2010,5,9, | 2011,7,8,x", "year,spawners,recruits | 2010,5,9 | 2011,7,"),
        (
            "Brood Year,Escapement,Harvest,Total return | 2010,50,70,130",
            "year,spawners,recruits | 2010,50,130",
        ),
        ("Brood Year,Spawners,R/S | 2010,500,2.4", "year,spawners,recruits | 2010,500,1200"),
        ("BY,S,Age,Recruits | 2010,50,4,400 | 2010,50,5,800", "year,spawners,recruits | 2010,50,1200"),
        ("Year,Commercial harvest,Commercial permits | 2010,170,62", FIRST),
        ("Year,Sport catch,Sport harvest | 2010,700,170", FIRST),
        ("Year,Seine,Gillnet,Commercial,Sport | 2010,100,50,150,20", FIRST),
        ("Year,Commercial,Sport,Combined harvest | 2010,150,20,170", FIRST),
        ("Year,Harvest,Sport | 2010,20,150", FIRST),
        ("Year,Fishery,Fish | 2010,Sport,170 | 2010,Escapement,500", f"year,escapement | 2010,500 | {FIRST}"),
        ("Year,1.1,2.1,4.1 | 2010,20,60,2", "year,1.1,2.1,4.1 | 2010,20,60,2"),
        ("Year,3(2),4(2) | 2010,5,50", "year,1.1,1.2 | 2010,5,50"),
        ("Date,Rain (0.1 mm) | 2020-07-01,52", "date,rainfall_cm | 2020-07-01,0.52"),
        ("Date,Rain (1/100 in) | 2020-07-01,50", "date,rainfall_cm | 2020-07-01,1.27"),
        ("Date,Count,Stage,Tagged | 2020-07-01,10,1.2,3", "date,count | 2020-07-01,10"),
    ],
)
def test_read_for_what_it_is(tidy, text, expected):
    assert tidy(text) == expected


@pytest.mark.parametrize(
    ("text", "answers", "expected"),
    [
        ("Year,Upper Inlet harvest,Sport | 2010,150,20", {"column_B": "harvest"}, FIRST),
        ("Year,Sport,Test fishery | 2010,145,25 | 2011,9,25 | 2012,4,25", {"column_C": "harvest"}, FIRST),
        ("Year,Harvest,Sport | 2010,150,20", {"fishery": "all"}, FIRST),
        (
            "Year,Otter Creek,Long Creek | 2010,500,900",
            {"kind": "escapement", "escapement_column": "all"},
            "year,escapement | 2010,1400",
        ),
        (
            "Year,Otter escapement,Otter harvest,Heron escapement,Heron harvest | 2010,500,170,50,10",
            {"escapement_column": "B"},
            f"year,escapement | 2010,500 | {FIRST}",
        ),
        ("Date,Count,Expanded count | 2020-07-01,10,60", {"count_column": "C"}, "date,count | 2020-07-01,60"),
        (
            "Date,Count,Interpolated | 2020-07-01,10, | 2020-07-02,,15 | 2020-07-03,,15 | 2020-07-04,,15",
            {"column_C": "add"},
            "date,count | 2020-07-01,10 | 2020-07-02,15",
        ),
        (
            "BY,S,R,Notes | 2010,5,9, | 2011,7,2,incomplete",
            {"flag_D": "yes"},
            "year,spawners,recruits | 2010,5,9 | 2011,7,",
        ),
        (
            "CU name,Year,Escapement | Otter,2010,5 | Otter,2011,6 | Heron,2012,50 | Heron,2013,60",
            {"rows_A": "Heron"},
            "year,escapement | 2012,50",
        ),
    ],
)
def test_asked_about(read, tidy, text, answers, expected):
    assert {question.key for question in read(text).open_questions} == set(answers)
    assert tidy(text, **answers).startswith(expected)


ESTIMATES = "2010,500,1200,1300,1350 | 2011,900,700,760,790 | 2012,300,1500,1580,1700 | 2013,700,910,950,990"


@pytest.mark.parametrize(
    "headings", ["recruit25,recruit50,recruit75", "Recruits 2,Recruits 3,Recruits 4", "R_05,R_50,R_80"]
)
def test_several_estimates_of_one_return_are_not_added_up_as_its_ages(read, tidy, headings):
    text = f"year,spawn,{headings} | {ESTIMATES}"
    assert [question.key for question in read(text).open_questions] == ["numbered", "recruits_column"]
    chosen = tidy(text, numbered="estimates", recruits_column="D")
    assert chosen.startswith("year,spawners,recruits | 2010,500,1300 | 2011,900,760")


def test_several_estimates_of_one_harvest_are_not_added_up(tidy):
    text = f"year,escapement,harvest25,harvest50,harvest75 | {ESTIMATES}"
    chosen = tidy(text, numbered="estimates", column_C="ignore", column_D="harvest", column_E="ignore")
    assert "year,harvest | 2010,1300 | 2011,760" in chosen


def test_numbered_returns_are_ages_if_they_vary_as_ages_do_or_a_total_or_the_user_says_so(tidy):
    headings, whole = (
        "brood year,spawners,recruits4,recruits5,recruits6",
        "year,spawners,recruits | 2010,500,3850",
    )
    varied = "2010,500,1200,1300,1350 | 2011,900,200,760,90 | 2012,300,1500,980,300 | 2013,700,450,1710,140"
    totals = " | ".join(f"{row},{sum(map(int, row.split(',')[2:]))}" for row in ESTIMATES.split(" | "))
    assert tidy(f"{headings} | {varied}").startswith(whole)
    assert tidy(f"{headings},total | {totals}").startswith(whole)
    assert tidy(f"{headings} | {ESTIMATES}", numbered="ages").startswith(whole)


def test_a_row_of_units_does_not_displace_the_headings_or_their_flags():
    text = "Date/Time,Total Precip,Total Precip Flag\n,mm,\n2019-09-01,4.2,\n2019-09-02,,M\n2019-09-03,0,\n"
    (table,) = read_sheet(paste_sheet(text, "rain.csv")).tables
    assert table.frame.dropna()["rainfall_cm"].tolist() == [0.42, 0]


@pytest.mark.parametrize("year", ["", "n/a", "#REF!"])
def test_a_first_row_that_lacks_only_its_year_is_not_taken_for_working(year):
    text = f"year,spawners,recruits\n{year},200,660\n2009,550,940\n2010,900,810\n2011,350,900\n"
    assert "row 2" in read_sheet(paste_sheet(text, "brood.csv")).error
