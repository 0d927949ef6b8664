"""Delimited text: its encoding, its delimiter and its cells."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from charset_normalizer import from_bytes

from analysis.notes import InputError, Message
from analysis.reading.limits import MAX_CELL_LENGTH, MAX_CELLS, check_grid_size
from analysis.reading.sheet import Sheet
from analysis.reading.text.cells import looks_like_number, year_of
from analysis.reading.text.date_forms import is_written_date

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_DELIMITERS = "\t;,|"
_SAMPLE = 100_000
_SAMPLE_ROWS = 300


def decode(file: str, data: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, and a remark if its code page had to be guessed."""
    remarks: tuple[str, ...] = ()
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:2000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(f"{file} is damaged or cut short. Save it again as CSV UTF-8.") from None
        encoding = encoding or _code_page(data)
        text = data.decode(encoding, errors="replace")
        remarks = (
            Message(f"The text is not valid UTF-8, and was read as {encoding}.", "Check any accented names."),
        )
    # Fixed-width exports pad a cell with NULs. Anywhere else they mean a binary file.
    text = re.sub(r'(?<!\x00)\x00{1,100}(?=[,;\t"\r\n])', "", text.rstrip("\x00\x1a"))
    # A stray control character stays visible, so that a number that holds one is refused by its row.
    text, strays = _CONTROL.subn("\ufffd", text) if "\x00" not in text else (text, len(text))
    if strays > len(text) / 50:
        raise InputError(f"{file} is not text or a workbook. Save the table as CSV or as an Excel workbook.")
    return text, remarks


def _code_page(data: bytes) -> str:
    # A few dashes or accents among numbers are too little for detection, so Western Windows is the default.
    sample = data[:_SAMPLE]
    if re.search(rb"[\x80-\xff]{4}", sample) and (best := from_bytes(sample).best()):
        return best.encoding
    return "mac_roman" if re.search(rb"[,;\t][\xd0\xd1][,;\t\r\n]", sample) else "cp1252"


def text_sheet(file: str, text: str, remarks: tuple[str, ...] = ()) -> Sheet:
    if re.match(r"\s*(<(!doctype|html|\?xml|table)|%PDF|\{\\rtf)", text[:200], re.IGNORECASE):
        raise InputError(
            f"{file} is a document or web page. Paste its table into a spreadsheet, and save that as CSV."
        )
    delimiter = _delimiter(text)
    # A spreadsheet can save a million empty rows after the table.
    last_line_end = re.compile(r"[\r\n]").search(text, len(text.rstrip(f"{delimiter} \r\n")))
    text = text[: last_line_end.start()] if last_line_end else text
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(
            f"{file} has more than the limit of {MAX_CELLS:,} cells. Copy just the table into a new file."
        )
    rows = _split(file, text, delimiter)
    while rows and not any(rows[-1]):
        rows.pop()
    if not any(cell.strip() for row in rows for cell in row):
        raise InputError(f"{file} is empty. Choose a file with a heading row and some rows of numbers.")
    lengths = tuple(map(len, rows))
    width = max(lengths)
    return Sheet(
        file=file,
        cells=tuple(row + ("",) * (width - len(row)) for row in rows),
        delimiter=delimiter,
        row_lengths=lengths if len(set(lengths) - {0}) > 1 else (),
        remarks=remarks,
    )


def _delimiter(text: str) -> str:
    """The delimiter that splits most rows alike. A comma must win clearly, as numbers hold commas too."""
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE):
        return declared[1] if declared[1] in _DELIMITERS else ","
    sample = re.sub(r"(?m)^#[ \r\n].*", "", text[:_SAMPLE]).lstrip("\r\n")
    scores: dict[str, float] = {}
    for delimiter in _DELIMITERS + " ":
        rows = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(row) for row in islice(rows, _SAMPLE_ROWS) if len(row) > 1)
        alike = max(widths.values(), default=0)
        scores[delimiter] = (alike + widths.total()) * {",": 0.6, " ": 0.2}.get(delimiter, 1)
    return max(scores, key=lambda delimiter: scores[delimiter])


def _split(file: str, text: str, delimiter: str) -> list[tuple[str, ...]]:
    text = text.replace("\r\r\n", "\n")
    rows: list[tuple[str, ...]] = []
    width = 0
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines_read = 0
    try:
        for row in reader:
            if reader.line_num > lines_read + 1 and any(
                _swallows_rows(cell, row[0], delimiter) for cell in row
            ):
                raise csv.Error
            if max(map(len, row), default=0) > MAX_CELL_LENGTH:
                raise csv.Error
            lines_read = reader.line_num
            rows.append(tuple(row))
            width = max(width, len(row))
            check_grid_size(file, len(rows), width)
    except csv.Error:
        raise InputError(
            f"{file}, row {len(rows) + 1}: a quotation mark is not closed, or a cell is longer than "
            f"{MAX_CELL_LENGTH:,} characters. Remove the mark, or shorten the cell."
        ) from None
    if delimiter == " " and len({len(row) for row in rows if row and row[0][:1].isdigit()}) > 1:
        raise InputError(
            f"{file} has only spaces between its columns, so blank cells cannot be placed. "
            "Separate the columns with commas or tabs."
        )
    return rows


def _swallows_rows(cell: str, first_cell: str, delimiter: str) -> bool:
    """A comment may run over lines, but one that holds rows of the table began with a stray quote."""
    for line in cell.splitlines()[1:]:
        first, *others = (text.strip() for text in line.split(delimiter))
        is_alike = bool(year_of(first)) == bool(year_of(first_cell.partition(delimiter)[0]))
        keys = [first, *others[:3]]
        has_key = any(year_of(text) or is_written_date(text) or looks_like_number(text) for text in keys[:-1])
        if is_alike and has_key and any(map(looks_like_number, others)):
            return True
    return False
