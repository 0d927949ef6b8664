"""Picking a block of cells or one of several tables, and answers that are used again."""

import pytest

from analysis import Plan, Stock, Study, open_study
from analysis.reading import ReadOptions, paste_sheet, read_sheet, read_sheets
from analysis.reading.table_summary import sentence
from analysis.saved_review import save_review

TWO_LAKES = "Otter | Year,Escapement | 2001,40 | 2002,60 |  | Heron | Year,Escapement | 2001,7 | 2002,9"
ANSWERED = ReadOptions(answers={"column_C": "harvest"})


def test_two_tables_of_the_same_years_are_asked_about(read, tidy):
    assert read(TWO_LAKES).open_questions[0].choices[1] == ("A7:B9", "Cells A7:B9: Heron")
    assert tidy(TWO_LAKES, table="A7:B9") == "year,escapement | 2001,7 | 2002,9"
    assert tidy(TWO_LAKES, table="all") == "year,escapement | 2001,47 | 2002,69"


def test_shares_and_running_totals_under_a_table_are_working(tidy):
    days = ("1-Jul", "2-Jul", "3-Jul")
    tables = [(10, 40, 30), (10, 50, 80), (0.125, 0.625, 1)]
    text = " |  | ".join(
        "Date,2010,2011 | " + " | ".join(f"{day},{n}," for day, n in zip(days, table, strict=True))
        for table in tables
    )
    assert tidy(text) == "date,count | 2010-07-01,10 | 2010-07-02,40 | 2010-07-03,30"


@pytest.mark.parametrize("cells", ["A7:B9", "$a$7:b", "B9:A7"])
def test_a_block_of_cells_can_be_picked(cells):
    reading = read_sheet(paste_sheet(TWO_LAKES.replace(" | ", "\n")), ReadOptions(cells=cells))
    assert reading.tables[0].frame["escapement"].tolist() == [7, 9]
    assert (3, "outside the chosen cells") in reading.skipped


@pytest.mark.parametrize(("cells", "cause"), [("row 7", "not a block of cells"), ("F1:G9", "are empty")])
def test_a_bad_block_is_refused(cells, cause):
    assert cause in read_sheet(paste_sheet("Year,Harvest\n2001,5"), ReadOptions(cells=cells)).error


def test_a_few_streams_can_be_added_up(tidy):
    text = "Stream,Year,Escapement | A,2001,1 | B,2001,20 | C,2001,oops 3"
    assert tidy(text, stock="a+B") == "year,escapement | 2001,21"


def test_a_saved_review_keeps_its_answers_for_next_years_file(tmp_path):
    tables = read_sheets([paste_sheet("Year,Escapement,Hb\n2001,40,7", "lake 2001.csv")], ANSWERED)
    (saved := tmp_path / "lake.zip").write_bytes(save_review(Study(Stock("Lake", tuple(tables)), Plan())))
    (later := tmp_path / "new.csv").write_text("Year,Escapement,Hb\n2001,40,7\n2002,50,9", encoding="utf-8")
    stock = open_study([saved, later]).stock
    assert stock.table("harvest").frame["harvest"].tolist() == [7, 9]
    assert "read with the same answers" in " ".join(note.text for note in stock.table("escapement").notes)


def test_answers_are_not_used_for_another_layout_or_another_kind_of_file():
    earlier = read_sheets([paste_sheet("Year,Escapement,Hb\n2001,40,7")], ANSWERED)
    earlier += read_sheets([paste_sheet("Year,Otter\n2001,40", "a 2001.csv")], ReadOptions(kind="harvest"))
    assert (
        read_sheets([paste_sheet("Year,Otter\n2002,9", "a 2002.csv")], earlier=earlier)[0].kind == "harvest"
    )
    for text, key in (("Year,Escapement,Zx\n2002,50,9", "column_C"), ("Year,Otter\n2002,9", "--kind")):
        with pytest.raises(ValueError, match=key):
            read_sheets([paste_sheet(text, "b.csv")], earlier=earlier)


def test_a_table_in_one_sentence(read):
    (table,) = read("Year,S,R | 1979,19000,30000 | 1981,19850,41000 | 1982,5,").tables
    assert (
        sentence(table)
        == "A brood table: 2 brood years, 1979–1981, 19,400 spawners and 35,500 recruits on average."
    )
