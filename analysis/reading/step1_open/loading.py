"""From a file's bytes, or pasted text, to sheets. The content decides the format, not the name."""

from pathlib import Path

from analysis.notes import InputError
from analysis.reading.limits import MAX_FILE_BYTES, check_file_size
from analysis.reading.sheet import Sheet
from analysis.reading.step1_open.archives import ZIP_MARK
from analysis.reading.step1_open.text_files import decode, text_sheet
from analysis.reading.step1_open.web_downloads import download_sheet
from analysis.reading.step1_open.workbooks import XLS_MARK, workbook_sheets


def load_sheets(file_name: str, data: bytes) -> list[Sheet]:
    """The sheets of a text file or workbook that have anything in them.

    >>> load_sheets("catch.csv", b"Year;Harvest\\n2001;900")[0].cells
    (('Year', 'Harvest'), ('2001', '900'))
    """
    check_file_size(file_name, len(data))
    if data.startswith((ZIP_MARK, XLS_MARK)):
        return workbook_sheets(file_name, data)
    text, remarks = decode(file_name, data)
    return [download_sheet(file_name, text) or text_sheet(file_name, text, remarks)]


def paste_sheet(text: str, name: str = "Pasted table") -> Sheet:
    """A table copied from a spreadsheet or a report, as a sheet.

    >>> paste_sheet("Year\\tHarvest\\n2001\\t900").cells
    (('Year', 'Harvest'), ('2001', '900'))
    """
    check_file_size(name, len(text))
    return text_sheet(name, *decode(name, text.encode("utf-8", errors="replace")))


def read_bytes(path: Path) -> bytes:
    """A file's bytes, reading no further than the limit."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path} was not found. Check its name and folder.") from None
    except (OSError, ValueError):
        cure = "It is a folder: name a file in it" if path.is_dir() else "Close any program that is using it"
        raise InputError(f"{path} cannot be opened. {cure}.") from None
    check_file_size(path.name, len(data))
    return data


def load_path(path: str | Path) -> list[Sheet]:
    """The sheets of a file on disk.

    >>> from analysis.sources import DATA
    >>> load_path(DATA / "redoubt-2003" / "harvest.csv")[0].cells[0]
    ('year', 'harvest')
    """
    return load_sheets(Path(path).name, read_bytes(Path(path)))
