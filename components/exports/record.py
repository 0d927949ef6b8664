"""What every export records, so that its numbers can be made again."""

from datetime import date

from analysis import Note, Review
from analysis.models.registry import MODELS
from analysis.settings import SETTINGS
from analysis.settings.declaration import SUGGESTED
from analysis.settings.describe import describe
from analysis.version import VERSION

PRODUCT = "Escapement Goal Review"


def today() -> str:
    day = date.today()
    return f"{day.day} {day:%B %Y}"


def provenance(review: Review) -> list[tuple[str, str]]:
    return [
        ("Made with", f"{PRODUCT} {VERSION}"),
        ("Made on", today()),
        ("Seed", str(review.settings.seed)),
        ("Data checksum (SHA-256)", review.stock.checksum),
    ]


def stamp(review: Review) -> str:
    """One line, for a file's properties."""
    return f"{PRODUCT} {VERSION}; seed {review.settings.seed}; data checksum {review.stock.checksum}"


def file_notes(review: Review) -> list[Note]:
    """How the files were read, warnings first. They name files and rows, so they go in the record."""
    read = {note for table in review.stock.tables for note in table.notes}
    return [
        *(note for note in review.warnings if note in read),
        *dict.fromkeys(note for note in review.notes if note.stage == "data" and not note.warning),
    ]


def file_note_rows(review: Review) -> list[tuple[str, str]]:
    return [("Warning" if note.warning else "Note", note.fact) for note in file_notes(review)]


def analysis_warnings(review: Review) -> list[str]:
    """Every warning that is not among the file notes."""
    recorded = file_notes(review)
    return [note.fact for note in review.warnings if note not in recorded]


def settings_used(review: Review) -> list[tuple[str, str]]:
    """The settings that bear on this stock and model, with what each suggestion came to."""
    words = describe(review.settings) | {SETTINGS["model"].row: MODELS[review.model].label}
    used = {}
    for path, setting in SETTINGS.items():
        # The seed stands with the version and the checksum.
        if setting.is_analysis and setting.row in words and setting.applies(review) and path != "seed":
            used[setting.row] = words[setting.row]
            if words[setting.row] == SUGGESTED and setting.came_to and (value := setting.came_to(review)):
                used[setting.row] = f"{value} ({SUGGESTED})"
    return list(used.items())
