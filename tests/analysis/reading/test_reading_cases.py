"""Made-up files in the shapes of real ones that were once misread."""

from pathlib import Path

import pytest

from analysis import InputError, Kind, open_study, review
from analysis.field import METHODS
from analysis.reading import ReadOptions, load_path, read_file, read_sheet, table_to_csv

CASES = Path(__file__).parents[2] / "cases" / "reading"
OTTER = "year,spawners,recruits | 2001,2000,6100 | 2002,5000,9200 | 2003,9000,8100"
EUROPEAN = "year,1.2,1.3,2.2,2.3 | 2001,40,150,30,12 | 2002,66,120,41,9 | 2003,35,170,22,15"
INCHES = "date,rainfall_cm | 2019-09-01,1.0668 | 2019-09-02,0"
JULY = "date,count | 2010-07-01,10 | 2010-07-02,40 | 2010-07-03,30"
JULY += " | 2011-07-01,5 | 2011-07-02,25 | 2011-07-03,60"
RUN = "year,spawners,harvest,spawners_cv,harvest_cv,age_4,age_5,age_6 | 2001,5200,"

READ_AT_ONCE = {
    "adults-and-jacks.csv": "year,escapement,jacks | 2001,480,110 | 2002,620,95 | 2003,390,160 "
    "| year,harvest | 2001,210 | 2002,330 | 2003,150",
    "age-codes.csv": EUROPEAN,
    "gilbert-rich-ages.csv": EUROPEAN,
    "prefixed-ages.csv": "year,1.2,1.3,1.4 | 2001,25,45,30 | 2002,30,40,30 | 2003,20,50,30",
    "age-range.csv": "year,age_4,age_5,age_6 | 2010,0.5,0.45,0.05 | 2011,0.3,0.66,0.04 | 2012,0.62,0.36,0.02",
    "brood-bracketed-ages.csv": "year,spawners,recruits | 2008,20000,66000 | 2009,55000,94000 "
    "| 2010,90000,81000 | 2011,35000,90000",
    "sp-means-spawners.csv": OTTER,
    "spn-rec.csv": OTTER,
    "parameter-value.csv": OTTER,
    "fishery-type.csv": "year,harvest | 2001,1080 | 2002,850",
    "two-digit-years.csv": "year,escapement | 1997,4100 | 1998,5200 | 1999,3900 | 2000,6100 | 2001,4800",
    "escapement.ods": "year,escapement | 2001,4100 | 2002,5200 | 2003,3900",
    "fish-count-download.csv": "date,count | 2021-06-14,12 | 2021-06-15,40 | 2021-06-16,33",
    "merged-count.xlsx": "date,count | 2019-07-01,100 | 2019-07-02,300 | 2019-07-03,300 "
    "| 2019-07-04,300 | 2019-07-05,50",
    "working-below-1.csv": JULY,
    "working-below-2.csv": JULY,
    "working-below-3.csv": "date,count | 2019-07-01,5 | 2019-07-02,12 | 2019-07-03,7 "
    "| 2020-07-01,8 | 2020-07-02,20 | 2020-07-03,4",
    "rain-flags.csv": "date,rainfall_cm | 2019-09-01,0.42 | 2019-09-04,0 | 2019-09-05,3.1 | 2019-09-06,0",
    "rain-error-cell.xlsx": "date,rainfall_cm | 2019-09-01,1.2 | 2019-09-03,0 | 2019-09-04,3.4",
    "rain-tenths.csv": "date,rainfall_cm | 2019-09-01,2.54 | 2019-09-02,0 "
    "| 2019-09-04,4.83 | 2019-09-05,0.76",
    "rain-element-rows.csv": "date,rainfall_cm | 2019-09-01,2.54 | 2019-09-02,0",
    "rain-accumulated.csv": f"{INCHES} | 2019-09-04,2.3495 | 2019-09-05,2.3495 | 2019-09-06,0",
    "rain-rdb.txt": f"{INCHES} | 2019-09-03,2.794",
    "rain-units-in-cells.csv": f"{INCHES} | 2019-09-03,2.794",
}
# The answers, and how the result then begins. None takes the first choice, which must be the right one.
ASKED = {
    "run-unknown-harvest-heading.csv": ({"column_D": None}, f"{RUN}9100,0.05,0.1,40,55,5"),
    "run-model-headings.csv": ({"column_B": None, "column_D": None}, f"{RUN}4100,0.05,0.2,40,55,5"),
    "run-caught.csv": (
        {"column_C": None},
        "year,escapement | 2001,610 | 2002,480 | 2003,720 | year,harvest | 2001,140",
    ),
    "text-column.csv": ({"column_D": None}, "year,harvest | 2001,1020 | 2002,1250 | 2003,4290 | 2004,930"),
    "unknown-maturity.csv": ({"stage_l_jck": None}, "date,adults,jacks | 2015-06-13,10,6 | 2015-06-14,12,"),
    "dam-species.csv": ({"species": "Sockeye"}, "date,count | 2021-08-01,900 | 2021-08-02,870"),
    "dam-run-column.csv": (
        {"species": "Sockeye"},
        "date,count | 2021-05-30,9 | 2021-05-31,8 | 2021-06-01,64",
    ),
    "stock-name-column.csv": ({"stock": "Otter"}, OTTER),
    "missing-code.csv": ({"stock": "Otter"}, OTTER.removesuffix("8100")),
    "stream-named-lake.csv": (
        {"kind": None, "escapement_column": "all"},
        "year,escapement | 2001,4910 | 2002,4080",
    ),
    "streams-by-years.csv": (
        {"species": "CM", "stock": "all", "kind": None},
        "year,escapement | 2001,500 | 2002,370 | 2003, | 2004,590",
    ),
}
S_MSY = {
    "brood-byr.csv": 8_815,
    "brood-byr-row-numbers.csv": 8_815,
    "brood-two-row-heading.csv": 34_103,
    "brood-return-ages.csv": 34_103,
    "brood-no-total.csv": 34_103,
    "brood-unfinished.csv": 34_103,
}


def on_one_line(tables):
    return " | ".join(line for table in tables for line in table_to_csv(table).splitlines())


def reading_of(name, **answers):
    (sheet,) = load_path(CASES / name)
    return read_sheet(sheet, ReadOptions(answers=answers))


def estimate(method, name):
    return METHODS[method].run(load_path(CASES / name)[0], METHODS[method].options())


@pytest.mark.parametrize("name", READ_AT_ONCE)
def test_read_with_no_question(name):
    assert on_one_line(read_file(CASES / name)) == READ_AT_ONCE[name]


@pytest.mark.parametrize("name", ASKED)
def test_the_questions_come_together_and_lead_to_the_right_table(name):
    answers, expected = ASKED[name]
    first = {question.key: question.choices[0][0] for question in reading_of(name).open_questions}
    assert set(answers) <= set(first) and not reading_of(name).tables
    given = {key: value or first[key] for key, value in answers.items()}
    assert on_one_line(reading_of(name, **given).tables).startswith(expected)


@pytest.mark.parametrize("name", S_MSY)
def test_brood_tables_give_their_curve(name):
    assert review(open_study([CASES / name]).stock).yields.point("s_msy") == pytest.approx(S_MSY[name], abs=1)


def test_a_heading_cut_short():
    (table,) = read_file(CASES / "brood-escap.csv")
    assert (table.kind, table.frame.iloc[0].tolist()) == (Kind.BROOD, [2008, 20_000, 66_000])


def test_only_the_fish_going_up_are_counted():
    (question,) = reading_of("count-types.csv").open_questions
    (table,) = reading_of("count-types.csv", **{question.key: question.choices[0][0]}).tables
    assert table.frame["adults"].sum() == 26


@pytest.mark.parametrize(("name", "row"), [("working-below-1.csv", 6), ("working-below-2.csv", 6)])
def test_working_is_listed_as_skipped(name, row):
    reading = reading_of(name)
    assert (row, "working") in reading.skipped
    assert any(f"Working was skipped in row {row}" in note.text for note in reading.notes)


def test_a_range_of_ages_gets_a_note():
    assert "age 3-4 were counted as age 4" in reading_of("age-range.csv").notes[0].text


def test_formulas_that_were_never_calculated_are_not_zeros():
    with pytest.raises(InputError, match=r"row 2: .*saved without calculating it"):
        read_file(CASES / "uncalculated.xlsx")


def test_a_side_sheet_is_passed_over():
    (table,) = open_study([CASES / "side-sheet.xlsx"]).stock.tables
    assert table.kind == Kind.BROOD and "sheet Fit has no table" in table.notes[-1].text


def test_a_sheet_for_each_stock_asks_which():
    with pytest.raises(InputError, match=r"Which sheet is this stock's.*--sheet Otter, --sheet Heron"):
        open_study([CASES / "sheet-per-stock.xlsx"])
    (table,) = open_study([CASES / "sheet-per-stock.xlsx"], ReadOptions(sheets=["heron"])).stock.tables
    assert table.frame["spawners"][0] == 60_000


@pytest.mark.parametrize(("name", "fish"), [("tag-numbers.csv", 12), ("history-in-columns.csv", 5)])
def test_each_capture_history_is_one_fish(name, fish):
    assert round(estimate("jolly-seber", name).value.estimate) == fish


def test_the_letters_of_mark_recapture():
    assert estimate("mark-recapture", "mark-recapture-letters.csv").value.estimate == pytest.approx(
        121 * 91 / 13 - 1
    )


def test_freshwater_and_saltwater_ages_make_european_ones():
    (offer,) = estimate("age-sex-length", "fresh-and-salt-ages.csv").offers
    assert offer.ages == {"1.1": 0.25, "2.0": 0.25, "2.1": 0.5}
