"""What every export records, so that its numbers can be made again."""

from datetime import date

from analysis import Kind, Note, Review
from analysis.describe import SUGGESTED, describe, describe_seasons
from analysis.models.percentile_approach import percents_label
from analysis.models.registry import MODELS
from analysis.settings import EXPANSION_LABELS, LINE_LABELS
from analysis.version import VERSION
from components.exports.report_voice import reported

PRODUCT = "Escapement Goal Review"
WEIR_SETTINGS = ("Expansion", "Base years", "Late starts", "Complete ends", "Rain window", "Jacks")
RUN_SETTINGS = ("Harvest-rate years", "Fixed ages", "Complete a brood from")
CURVE_SETTINGS = ("Fixed ages", "Complete a brood from", "Bias correction", "Yield fraction", "Intervals")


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
    return [("Warning" if note.warning else "Note", reported(note.text)) for note in file_notes(review)]


def analysis_warnings(review: Review) -> list[str]:
    """Every warning that is not among the file notes."""
    recorded = file_notes(review)
    return [reported(note.text) for note in review.warnings if note not in recorded]


def settings_used(review: Review) -> list[tuple[str, str]]:
    """The settings that bear on this stock and model, with what each suggestion came to."""
    words = describe(review.settings) | {"Model": MODELS[review.model].label}
    for name, value in _suggestions(review).items():
        if words.get(name) == SUGGESTED:
            words[name] = f"{value} ({SUGGESTED})"
    idle = {"Seed", *(CURVE_SETTINGS if not review.uses_curve else ["Measurement error"])}
    idle.update(() if not review.uses_curve else ("Stated harvest rate", "Percentiles"))
    if not (review.line or review.settings.line):
        idle.add("Line")
    if review.passage is None:
        idle.update(WEIR_SETTINGS)
    if review.stock.table(Kind.RAINFALL) is None:
        idle.add("Rain window")
    if review.stock.table(Kind.BROOD):
        idle.update(RUN_SETTINGS)
    if review.trend is None:
        idle.add("Trend")
    if review.goal is None:
        idle.add("Round to")
    return [(name, value) for name, value in words.items() if name not in idle]


def _suggestions(review: Review) -> dict[str, str]:
    found = {"Measurement error": review.measurement_error}
    if review.passage:
        found |= describe_seasons(review.passage.expansions) | {
            "Expansion": EXPANSION_LABELS[review.expansion]
        }
    if review.percentiles:
        found["Percentiles"] = percents_label(review.percentiles.percents)
    if review.line:
        found["Line"] = LINE_LABELS[review.line]
    if review.goal:
        found["Round to"] = f"{review.goal.step:,}"
    if inputs := review.model_input:
        found["State-space years"] = f"{inputs.years[0]}–{inputs.years[-1]}"
        found["State-space ages"] = f"{inputs.ages[0]}–{inputs.ages[-1]}" if inputs.ages else "none"
    return found
