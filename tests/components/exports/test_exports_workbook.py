import numpy as np
import pandas as pd
import pytest

from components.exhibits.tables import TABLES
from components.exports.contents import prepared, rows_of
from components.exports.workbook.review_workbook import sheet_name
from components.exports.workbook.worksheets import HEADER_ROW, number_format
from tests.components.exports.export_readers import open_workbook
from tests.components.exports.export_studies import REASONS

# A workbook keeps 16 significant digits.
STORED = 1e-14


def test_every_table_and_input_is_there_as_unrounded_numbers(exported, viewed, name):
    view, book = prepared(viewed(name)), open_workbook(exported(name, "xlsx"))
    for spec in (spec for spec in TABLES.values() if spec.name != "settings"):
        rows = rows_of(spec, view)
        assert (sheet_name(spec.name) in book) == (rows is not None)
        if rows is None:
            continue
        sheet = book[sheet_name(spec.name)]
        assert sheet.freeze_panes == f"B{HEADER_ROW + 2}"
        for cells, written in zip(rows.cells, sheet.iter_rows(HEADER_ROW + 2), strict=True):
            for cell, found in zip(cells, written, strict=False):
                if isinstance(cell.value, int | float):
                    assert found.value == pytest.approx(cell.value, rel=STORED)
                    assert found.number_format != "General"
                    assert sheet.column_dimensions[found.column_letter].width > len(str(cell))
                elif cell.value is None:
                    assert found.value is None
    for table in view.study.stock.tables:
        header, *values = book[f"Input {table.kind.label}"].values
        found = pd.DataFrame(values, columns=header).astype(table.frame.dtypes)
        pd.testing.assert_frame_equal(found, table.frame.reset_index(drop=True), rtol=STORED, atol=0)


def test_s_msy_is_the_analysis_s_own(exported, viewed):
    rows = {row[0].value: row[1] for row in open_workbook(exported("speel-2003", "xlsx"))["Reference points"]}
    yields = viewed("speel-2003").review.yields
    assert np.isclose(rows["S_MSY"].value, yields.point("s_msy"), rtol=STORED)
    assert (rows["S_MSY"].number_format, rows["U_MSY"].number_format) == ("#,##0", "0.0%")


def test_text_that_looks_like_a_formula_stays_text(exported):
    book = open_workbook(exported("awkward", "xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    lookalikes = [cell for cell in cells if str(cell.value).startswith("=")]
    assert REASONS[0] in [cell.value for cell in lookalikes]
    assert all(cell.quotePrefix for cell in lookalikes)
    assert max(row.height for row in book["Summary"].row_dimensions.values()) < 409


@pytest.mark.parametrize(
    ("spec", "excel"),
    [(",.0f", "#,##0"), ("d", "0"), (".0%", "0%"), (".2f", "0.00"), (".3e", "0.000E+00"), ("", "General")],
)
def test_number_formats(spec, excel):
    assert number_format(spec) == excel
