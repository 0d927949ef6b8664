"""A region's report, deck and workbook agree with the published cases."""

import docx
import openpyxl
import pptx
import pytest

from components.commands.main import main
from components.exports.slides import presentation
from tests.support.regions import GOALS, PUBLISHED, written

ODD_NAME = "=Otter <u>[1]"
MISSED = ["15,400", "43,400", "15,600", "1,723", "1,719", "1,529", "1,380"]
HEADLINE = "1 of 2 rated stocks meets the screening rule for 2012–2016: Chilkat River."


@pytest.fixture
def exported(tmp_path):
    def export(suffix):
        files = written(tmp_path, PUBLISHED | {"goals.csv": f"{GOALS}{ODD_NAME},1,2,SEG", "empty.csv": ""})
        flags = ["--goal", "900-2000", "--meeting", "January", "--to", str(tmp_path / f"out.{suffix}")]
        assert main(["region", *map(str, files), *flags]) == 0
        return tmp_path / f"out.{suffix}"

    return export


def test_the_report_has_the_summary_the_shaded_tables_and_a_page_for_each_stock(
    exported, undrawn, monkeypatch
):
    # The deck's test has the same figures drawn by a browser.
    monkeypatch.setattr("components.exports.region.region_word.draw", presentation.draw)
    report = docx.Document(exported("docx"))
    cells = [cell for table in report.tables for row in table.rows for cell in row.cells]
    headings = [one.text for one in report.paragraphs if one.style.name == "Heading 1"]
    assert [cell.text for cell in cells if cell._tc.xpath("w:tcPr/w:shd")] == MISSED
    assert HEADLINE in [one.text for one in report.paragraphs]
    assert headings[-4:] == ["McDonald Lake", "Chilkat River", ODD_NAME, "empty.csv"]
    assert "Change of range, to 900–2,000 (SEG)" in [cell.text for cell in cells]
    assert len(report.inline_shapes) == 2


def test_the_deck_has_the_same(exported):
    deck = pptx.Presentation(exported("pptx")).slides
    shapes = [shape for slide in deck for shape in slide.shapes]
    cells = [cell for shape in shapes if shape.has_table for cell in shape.table.iter_cells()]
    titles = [slide.shapes.title.text for slide in deck]
    assert [cell.text for cell in cells if cell._tc.xpath("a:tcPr/a:solidFill")] == MISSED
    assert {
        HEADLINE,
        "McDonald Lake was below its goal in 3 of 5 counted years (2012–2016) and within it in 2.",
    } <= set(titles)
    assert sum(hasattr(shape, "image") for shape in shapes) == 2


def test_the_workbook_has_real_numbers_and_names_stay_text(exported):
    book = openpyxl.load_workbook(exported("xlsx"))
    cells = [cell for row in book["Goals and escapements"].iter_rows(min_row=6) for cell in row]
    assert [f"{cell.value:,}" for cell in cells if cell.fill.fill_type] == MISSED
    assert [cell.data_type for cell in cells if cell.value == ODD_NAME] == ["s"]
    assert [cell.value for cell in book["Chilkat River"][6][:6]] == [2012, 1723, 1750, 3500, "BEG", "Below"]
    assert [cell.value for cell in book["Summary"][6]][1:9] == [3, 1, 2, 0, 2, 0, 0, 1]
