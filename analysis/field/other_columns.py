"""Account for the columns of a field table that its method does not use, or that only seem to be counts."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from analysis.field.field_result import listed, note, warning
from analysis.notes import InputError, Note
from analysis.reading import Field, Records, Sheet
from analysis.reading.sums import is_identifier
from analysis.reading.text.cells import is_missing, mostly
from analysis.reading.text.headings import species_in, words_of
from analysis.reading.text.vocabulary import KIND_WORDS

_MOST_KINDS = 8


def _key(heading: str) -> str:
    return re.sub(r"\(.*?\)|[\W_]", "", heading.casefold())


def unused_column_notes(sheet: Sheet, records: Records, fields: Sequence[Field]) -> list[Note]:
    """A misspelt optional heading, or rows of two kinds, would otherwise change the estimate unseen."""
    known = {_key(name) for field in fields for name in (field.name, *field.aliases)}
    unused = {
        c.index: c.heading[:40] for c in records.columns if not c.role and _key(c.heading) not in ("", *known)
    }
    notes = [note(f"Columns not used: {listed(unused.values())}.")] if unused else []
    for line, heading in unused.items():
        cells = ("".join(sheet.cells[row - 1][line : line + 1]).strip() for row in records.frame.index)
        texts = [text for text in cells if not is_missing(text)]
        labels = list({text.casefold(): text for text in texts}.values())
        is_counts = {"count", "number", "no", "total", "freq"} & set(words_of(heading)) and mostly(
            texts, str.isdigit
        )
        if is_counts and any(field.name == "fish" for field in fields) and not _is_each_fish(records):
            text = f"The {heading} column is not used, so each row is one fish."
            notes.append(warning(f"{text} If it counts them, head it “count”."))
        if not 1 < len(labels) <= _MOST_KINDS:
            continue
        if mostly(texts, species_in) and len({name for text in labels for name in species_in(text)}) > 1:
            raise InputError(
                f"{sheet.place}: the {heading} column has several species ({listed(labels)}), which would be "
                "pooled. Keep the rows of one, or clear that column to pool them."
            )
        if KIND_WORDS - {"sex"} & set(words_of(heading)):
            text = (
                f"Rows are pooled whatever their {heading} ({listed(labels)}). Delete any that do not belong."
            )
            notes.append(warning(text))
    return notes


def _is_each_fish(records: Records) -> bool:
    """Whether each row is one fish.

    It has its own counts, or the same ages or histories come again, as they would not in a summary.
    """
    labels = records.frame.select_dtypes(exclude="number")
    return "fish" in records.frame or bool(labels.duplicated().any())


def numbers_the_fish(records: Records) -> bool:
    """Whether a column headed "fish" or "number" holds each fish's own number, and not a count."""
    frame = records.frame
    keys = {_key(column.heading) for column in records.columns}
    if "fish" not in frame or keys & {
        "count",
        "freq",
        "frequency",
        "numberoffish",
        "nooffish",
        "samplesize",
        "n",
    }:
        return False
    numbers = frame["fish"].to_numpy(dtype=float)
    steps = np.diff(numbers)
    if len(numbers) > 4 and ((steps == 1) | (numbers[1:] == 1)).all() and (steps == 1).mean() > 0.6:
        return True  # They start again on each scale card.
    if len(set(numbers)) < len(numbers) or not np.isfinite(numbers).all():
        return False
    # A summary has each history or age once, and its counts are of all sizes.
    rows = Counter(map(tuple, frame.drop(columns="fish").select_dtypes(exclude="number").to_numpy()))
    is_listed_again = len(rows) < 0.7 * len(frame) and "year" not in frame
    are_tags = len(numbers) > 4 and numbers.min() >= 1000 and numbers.max() < 2 * numbers.min()
    rises = len(numbers) > 4 and bool((np.diff(numbers) > 0).all())
    return (
        are_tags or (rises and is_listed_again) or (is_identifier(numbers) and (rises or numbers.min() > 99))
    )
