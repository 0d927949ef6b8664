"""The reader's questions on the Data page, and what an upload ends in."""

from pathlib import Path

from components.pages.data import sheet_edits
from components.shell.edits import downloads, history_edits
from components.shell.sheets import corrections

CASES = Path(__file__).parents[2] / "cases" / "reading"
LAKE = "Year,Escapement,Hb,Zx\n2001,400,70,13\n2002,520,95,8\n2003,310,22,31\n"


def take_the_likeliest(visitor):
    while waiting := visitor.members("accept-reading"):
        visitor.do(corrections.accept, next(iter(waiting)))
    return visitor


def tables(visitor):
    return {table.kind: table for table in visitor.screen.session.dataset.stock.tables}


def test_questions_about_several_files_come_together_and_end_in_a_sentence_and_a_plot(visitor):
    visitor.upload({"lake.csv": LAKE, "gauge.csv": "Date,Rain\n2001-07-14,0.25\n"})
    assert not visitor.refused and not visitor.session.is_example
    assert len(visitor.members("sheet-answer")) == 2 and "1 more sheet" in visitor.text("questions")
    take_the_likeliest(visitor)
    assert "Escapements: 3 years, 2001–2003, 410 fish on average." in visitor.text("sources")
    assert len(visitor.find(className="small-plot")) == 3 and not visitor.find(id="questions")


def test_next_years_file_is_read_with_the_same_answers_even_after_saving(visitor):
    take_the_likeliest(visitor.upload({"lake 2003.csv": LAKE}))
    visitor.upload(visitor.do(downloads.save).downloads)
    visitor.upload({"lake 2004.csv": LAKE + "2004,610,80,5\n"})
    assert tables(visitor)["harvest"].frame["harvest"].tolist() == [70, 95, 22, 80]


def test_one_answer_serves_every_years_file(visitor):
    visitor.upload({f"gauge {year}.csv": f"Date,Rain\n{year}-07-14,2\n" for year in (2001, 2002, 2003)})
    source = next(iter(visitor.members("accept-reading")))
    visitor.do(corrections.answer, source, "rain_unit", "mm")
    assert tables(visitor)["rainfall"].frame["rainfall_cm"].tolist() == [0.2] * 3


def test_no_sheet_of_a_workbook_of_stocks_is_used_until_one_is_picked(visitor):
    visitor.upload([CASES / "sheet-per-stock.xlsx"])
    assert not tables(visitor) and "Which is this stock's?" in visitor.text("questions")
    heron = next(
        name for name, button in visitor.members("use-sheet").items() if button["children"] == "Heron"
    )
    visitor.do(sheet_edits.use_sheet, heron)
    assert tables(visitor)["brood"].frame["spawners"][0] == 60_000
    assert not visitor.find(id="questions") and not visitor.screen.session.dataset.unread
    assert not tables(visitor.do(history_edits.undo))


def test_a_block_of_cells_is_picked_and_a_mistyped_one_changes_nothing(visitor):
    visitor.upload({"lake.csv": "Year,Escapement\n2001,40\n2002,60\n2003,1O\n"})
    (source,) = visitor.screen.session.dataset.unread
    assert "not a block of cells" in visitor.do(corrections.correct_cells, source.id, "top half").notice
    visitor.do(corrections.correct_cells, source.id, "A1:B3")
    assert tables(visitor)["escapement"].years == (2001, 2002)
