"""Sheets that prove their own reading, and the account of every number in them."""

from pathlib import Path

import numpy as np
import pytest

from analysis import Settings, open_study, review
from analysis.field import METHODS
from analysis.reading import ReadOptions, load_path, load_sheets, paste_sheet, read_sheet
from analysis.reading.reader import likeliest_reading
from analysis.reading.step3_identify import identified_tables
from analysis.reading.sums import find_sums
from analysis.reading.table_summary import sentence
from analysis.region.reading.arrivals import read_files
from analysis.sources import DATA

CASES = Path(__file__).parents[2] / "cases" / "reading"
ESCAPEMENT, HARVEST = {"escapement": 119_414}, {"harvest": 103_778}
# The questions that are asked, and the sums of the columns that their first choices give.
RIGHT = {
    "run-at-age.csv": ([], {"spawners": 773_864, "harvest": 553_949}),
    "two-rivers.csv": (["escapement_column", "namesakes"], ESCAPEMENT | HARVEST),
    "three-harvest-estimates.csv": ([], ESCAPEMENT | {"harvest": 81_893}),
    "part-of-a-fishery.csv": ([], HARVEST),
    "total-named-catch.csv": ([], {"harvest": 99_626}),
    "remark-starts-with-total.csv": ([], ESCAPEMENT),
    "thousands-in-title.csv": (["scale"], {"escapement": 1_194_200}),
    "yearly-figure-on-each-date.csv": (["count_column"], ESCAPEMENT),
    "comment-over-lines.csv": ([], {"age_3": 573, "age_4": 1_373, "age_5": 454}),
    "three-heading-rows.csv": ([], {"count": 8_012}),
    "season-as-months.csv": (["season_year"], ESCAPEMENT),
    "age-tables-beside.csv": ([], ESCAPEMENT | {"harvest": 98_263}),
    "age-column.csv": ([], {"broodstock": 884}),
    "control-character.csv": ([], {"escapement": 2_900}),
}
YEARS = range(2001, 2009)
FISH = {
    "a": [5008, 10382, 9639, 3712, 4172, 3677, 6723, 4766],
    "b": [5909, 5902, 1589, 1942, 2472, 3724, 5101, 3366],
    "c": [1234, 860, 1122, 632, 317, 905, 1410, 288],
}
A, B, C = map(np.array, FISH.values())
ABOUT_B = (B * [0.9, 1.1, 0.85, 0.95, 1.12, 0.8, 1.05, 0.9]).round()


def sheet_of(**columns):
    rows = zip(YEARS, *(np.asarray(values).astype(int) for values in columns.values()), strict=True)
    lines = [["Year", *(name.replace("_", " ") for name in columns)], *rows]
    return paste_sheet("\n".join(",".join(map(str, line)) for line in lines))


def sums_of(reading):
    assert reading.tables, reading.error or reading.open_questions
    return {k: v for table in reading.tables for k, v in table.frame.select_dtypes("float").sum().items()}


def likeliest(sheet, **answers):
    return likeliest_reading(lambda options: read_sheet(sheet, options), ReadOptions(answers=answers))[1]


def case(name, cells="", **answers):
    return read_sheet(load_path(CASES / name)[0], ReadOptions(answers=answers, cells=cells))


@pytest.mark.parametrize("name", RIGHT)
def test_a_sheet_is_read_at_once_or_by_its_first_choices(name):
    questions, right = RIGHT[name]
    found = sums_of(likeliest(load_path(CASES / name)[0]))
    assert [question.key for question in case(name).open_questions] == questions
    assert {column: found[column] for column in right} == pytest.approx(right)


def test_adding_columns_adds_only_those_that_the_choice_listed():
    question = case("second-block.csv").open_questions[0]
    assert "Expanded survey count, which will be left out" in question.text
    assert "Expanded" not in dict(question.choices)["all"]
    assert sums_of(case("second-block.csv", escapement_column="all"))["escapement"] == 179_115


@pytest.mark.parametrize("cells", ["A3:C23", "A3:C"])
def test_a_unit_in_the_title_holds_for_a_chosen_block(cells):
    assert case("thousands-in-title.csv", cells).open_questions[0].choices[0][0] == "1000"
    assert sums_of(case("thousands-in-title.csv", cells, scale="1000"))["escapement"] == pytest.approx(
        1_194_200
    )


def test_a_scale_is_applied_though_nothing_in_the_sheet_speaks_of_one():
    assert sums_of(likeliest(sheet_of(Escapement=A), scale="1000"))["escapement"] == 1000 * A.sum()


def test_day_numbers_follow_the_workbooks_own_calendar():
    assert str(case("dates-from-1904.xlsx").tables[0].frame["date"][0].date()) == "2019-07-01"


def test_a_winter_run_is_summed_up_by_seasons():
    text = sentence(case("winter-run.csv").tables[0])
    assert "12 seasons" in text and "6,240 fish a season" in text


@pytest.mark.parametrize(("answer", "first_year"), [("first", 2000), ("last", 2001)])
def test_a_season_over_new_year_is_named_as_the_user_says(tidy, answer, first_year):
    assert case("season-as-months.csv", season_year=answer).tables[0].years[0] == first_year
    assert f"{first_year},40" in tidy("Season,Escapement | 2000/01,40 | 2001/02,70", season_year=answer)


def test_yearly_jacks_leave_the_ages_as_they_leave_the_count():
    stock = open_study([CASES / "yearly-jacks.csv"]).stock
    adults, with_jacks = review(stock), review(stock, Settings.parse({"weir": {"include_jacks": True}}))
    assert (len(adults.used_years), round(adults.yields.point("s_msy"))) == (16, 3_507)
    assert (adults.run.ages, with_jacks.run.ages) == ((3, 4), (2, 3, 4))
    assert with_jacks.run.spawners.sum() == 119_414 + 71_641


@pytest.mark.parametrize("ages", [(), ((3, 4), (4, 61), (5, 35))])
def test_one_pooled_sample_stands_for_every_year(ages):
    result = review(
        open_study([CASES / "pooled-ages.csv"]).stock, Settings.parse({"run": {"fixed_ages": ages}})
    )
    assert round(result.yields.point("s_msy")) == 3_884
    assert any("age composition" in note.text for note in result.warnings)


def test_a_few_years_of_ages_are_read_as_the_whole_file_is():
    lines = (DATA / "redoubt-2003" / "escapement_ages.csv").read_text().splitlines()
    whole, part = (read_sheet(paste_sheet("\n".join(own))).tables[0].frame for own in (lines, lines[:-2]))
    assert part["year"].max() == 1999 and part.equals(whole[: len(part)])


def test_european_ages_of_sampled_fish():
    method = METHODS["age-sex-length"]
    (offer,) = method.run(load_path(CASES / "age-european.csv")[0], method.options()).offers
    assert offer.ages["1.2"] == pytest.approx(26 / 60)


def test_usgs_water_data_gives_its_rain_in_any_order_and_among_other_records():
    heading, *rows = (CASES / "usgs-water-data.csv").read_text().splitlines()
    flow = [row.replace("00045,00006", "00060,00003").replace(",in,", ",ft^3/s,") for row in rows]
    inches = sum(float(row.split(",")[7]) for row in rows)
    for body in (rows, [*flow, *reversed(rows)], [row.replace("00045", "45") for row in rows]):
        found = sums_of(read_sheet(paste_sheet("\n".join([heading, *body]))))
        assert found == {"rainfall_cm": pytest.approx(2.54 * inches)}
    assert "has no precipitation" in read_sheet(paste_sheet("\n".join([heading, *flow]))).error


def test_a_control_character_in_a_number_is_named_by_its_row():
    text = (CASES / "control-character.csv").read_bytes().replace(b"\a", b"").replace(b"1200", b"12\a00")
    assert "row 3" in read_sheet(load_sheets("a.csv", text)[0]).error


@pytest.mark.parametrize(
    ("name", "answers", "stock", "fish", "stocks"),
    [
        ("region-column-letters.csv", {"escapement_column": "D"}, "Otter Creek", 5_035, 2),
        ("region-group-row.csv", {}, "Otter", 7_166, 5),
    ],
)
def test_a_regions_table(name, answers, stock, fish, stocks):
    delivery = read_files([(name, (CASES / name).read_bytes())], ReadOptions(answers=answers))
    frames = {one.name.text: one.parts[0].tables[0].frame.set_index("year") for one in delivery.arrivals}
    assert (len(frames), frames[stock]["escapement"][2020]) == (stocks, fish)


def test_what_the_ages_add_up_to_outranks_a_heading():
    young = (0.3 * B + C / 10).round()
    sheet = sheet_of(**{"Prelim._catch": ABOUT_B, "Final": B, "Age_4": young, "Age_5": B - young})
    assert read_sheet(sheet).open_questions and sums_of(likeliest(sheet))["harvest"] == B.sum()


def test_the_escapement_that_balances_the_run_comes_first():
    rival = (A * [0.9, 1.1, 0.85, 0.95, 1.12, 0.8, 1.05, 0.9]).round()
    sheet = sheet_of(Estimated_escapement=rival, Escapement_2=A, Harvest=B, Run=A + B)
    assert read_sheet(sheet).open_questions and sums_of(likeliest(sheet))["escapement"] == A.sum()


@pytest.mark.parametrize("total", ["Run", "Total"])
def test_an_unnamed_part_of_the_run_is_not_lost(total):
    sheet = sheet_of(Escapement=A, Commercial=B, FSC=C, **{total: A + B + C})
    assert read_sheet(sheet).open_questions and sums_of(likeliest(sheet))["harvest"] == (B + C).sum()


def test_a_harvest_outside_the_runs_sum_is_asked_about():
    sheet = sheet_of(Escapement=A, Sport=C, Commercial=B, Run=A + C)
    assert [question.key for question in read_sheet(sheet).open_questions] == ["fishery"]
    assert sums_of(likeliest(sheet, fishery="all"))["harvest"] == (B + C).sum()


def test_two_estimates_of_one_harvest_are_not_added_unasked():
    sheet = sheet_of(Reported_harvest=ABOUT_B, Estimated_harvest=B, Sport=C)
    assert read_sheet(sheet).open_questions and sums_of(likeliest(sheet))["harvest"] == (B + C).sum()


def test_a_column_is_never_added_to_one_that_holds_it():
    sheet = sheet_of(North_escapement=A, South_escapement=C, Escapement=A + C)
    assert sums_of(likeliest(sheet, escapement_column="all"))["escapement"] == (A + C).sum()
    assert "count them twice" in likeliest(sheet, escapement_column="B+D").error


def test_the_sums_that_do_and_do_not_balance_are_told():
    run = A + B
    run[2] += 900
    assert ("Run = Escapement + Harvest, except in 2003", False) in read_sheet(
        sheet_of(Escapement=A, Harvest=B, Run=run)
    ).sums
    assert case("total-named-catch.csv").sums == (("Catch = Comm + FSC", True),)


def test_a_column_that_a_faulty_rule_drops_is_caught_by_the_last_step(monkeypatch):
    assign_roles = identified_tables.assign_roles

    def drops_the_sport_catch(inquiry, blocks, kind):
        assign_roles(inquiry, blocks, kind)
        blocks[0].strips[-1].role = None

    monkeypatch.setattr(identified_tables, "assign_roles", drops_the_sport_catch)
    reading = read_sheet(sheet_of(Escapement=A, Commercial=B, Sport=C))
    assert not reading.tables and [question.key for question in reading.open_questions] == ["column_D"]


def test_a_year_that_a_faulty_rule_drops_is_caught_by_the_last_step(monkeypatch):
    monkeypatch.setattr("analysis.reading.step4_tidy.annual.add_groups", lambda _, frame, *rest: frame[1:])
    assert "row 2" in read_sheet(sheet_of(Escapement=A)).error


@pytest.mark.parametrize("seed", range(20))
def test_sums_are_found_among_any_columns_and_only_where_they_are(seed):
    draw = np.random.default_rng(seed)
    count = draw.integers(3, 16)
    columns = dict(
        enumerate((draw.lognormal(7, 1, (count, 1)) * draw.lognormal(0, 0.6, (count, 12))).round())
    )
    assert find_sums(columns).found == ()
    parts = tuple(sorted(draw.choice(count, draw.integers(2, 4), replace=False).tolist()))
    found = find_sums(columns | {"total": sum(columns[part] for part in parts)}).found
    assert [(one.total, one.parts) for one in found] == [("total", parts)]


def test_of_two_estimates_that_mostly_agree_the_one_that_always_balances_is_taken():
    def revised(fish):
        return fish + np.array([0, 0, 700, 0, 0, 0, 0, 400])

    run = revised(A) + revised(B)
    sheet = sheet_of(Weir_escapement=A, Escapement_2=revised(A), Catch_1=B, Catch_2=revised(B), Run=run)
    assert sums_of(likeliest(sheet)) == {"escapement": revised(A).sum(), "harvest": revised(B).sum()}
