"""Give each column a first role, from its heading, its cells and the user's choice."""

import re
from itertools import islice, pairwise

from analysis.reading.block import BY_CHOICE, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import IGNORE, LABELS
from analysis.reading.sheet import column_letter
from analysis.reading.step2_find.header_rows import Header
from analysis.reading.step2_find.row_sorting import is_key
from analysis.reading.text.cells import is_missing, looks_like_number, mostly, quoted, without_digits, year_of
from analysis.reading.text.date_forms import is_serial, is_written_date, month_of, span_readings
from analysis.reading.text.dates import in_four_digits
from analysis.reading.text.headings import (
    CHOSEN,
    KEYS,
    LIKELY,
    SURE,
    UNNAMED,
    heading_year,
    line_named,
    meaning_of,
    species_in,
    words_of,
    written_age,
)
from analysis.reading.text.vocabulary import DERIVED, SPECIES

_SHORT_YEAR = re.compile(r"'?(\d\d?)")
_SEASON = re.compile(r"(?:[A-Za-z.]{3,9} )?(\d{4}) ?(?:[-/]|to) ?(?:[A-Za-z.]{3,9} )?(\d{4}|\d\d)")
_ROWS_SAMPLED = 400
Samples = dict[int, list[str]]


def first_roles(inquiry: Inquiry, header: Header, body: list[int]) -> list[Strip]:
    """A strip for each column that has a heading or cells, as yet without the cells."""
    rows = inquiry.rows
    lines = [i for i, heading in enumerate(header.headings) if heading or any(rows[row][i] for row in body)]
    sampled = [row for index in body[:: len(body) // _ROWS_SAMPLED + 1] if any(row := rows[index])]
    sampled = [row for row in sampled if sum(map(bool, row)) > 1] or sampled
    # Working under the table says nothing about its columns.
    for line in lines[:3]:
        keyed = [row for row in sampled if is_key("year", row[line]) or is_written_date(row[line])]
        if len(keyed) > 1 and (line == lines[0] or meaning_of(header.headings[line]).role in KEYS):
            sampled = keyed
            break
    samples = {line: [row[line] for row in sampled if not is_missing(row[line])] for line in lines}
    for line in lines:  # A column with few cells may have none in the sample.
        samples[line] = samples[line] or list(
            islice((text for row in body if not is_missing(text := rows[row][line])), _ROWS_SAMPLED)
        )
    strips = [_by_heading(header.headings[line], line, samples[line]) for line in lines]
    for strip in strips:
        strip.above, strip.letter = header.above[strip.line], inquiry.sheet.letter(strip.line)
    _name_seasons(inquiry, strips, samples, body)
    _find_key(strips, samples)
    _find_listed_ages(strips, samples)
    _find_bare_ages(strips)
    _find_annotated_years(strips)
    _apply_choices(inquiry, strips)
    _write_years_in_full(inquiry, strips, samples, body)
    return strips


def _by_heading(heading: str, index: int, texts: list[str]) -> Strip:
    role, rank = meaning_of(heading)
    # A gauge's marks for a trace, a missing day and one in a later total may outnumber its readings.
    numeric = mostly(
        [text.removesuffix("A") for text in texts if text not in ("T", "M", "S")], looks_like_number
    )
    if role == "date" and mostly(texts, year_of):
        role = "year"
    elif role == "date" and mostly(texts, lambda text: text.isdigit() and int(text[:9]) <= 366):
        role = "day"
    elif role == "date" and numeric and not mostly(texts, span_readings):
        role = None
    elif role in ("day", "day_of_year") and mostly(texts, lambda t: is_written_date(t) or is_serial(t)):
        role = "date"
    elif role == "stock" and numeric and heading.lower() in ("stock", "weir") and _vary(texts):
        role = "spawners" if heading.lower() == "stock" else "count"
    elif role in ("stock", "species", "fishery") and numeric and _vary(texts):
        role, rank = ("spawners", LIKELY) if heading.lower() == "sp" else (None, 0)
    elif role == "stage" and numeric:
        role, rank = None, 0
    elif role == "month" and heading == "mm" and any("." in text or text == "0" for text in texts):
        role = "rainfall"
    elif role in ("run", "count") and mostly(texts, lambda text: not any(map(str.isdigit, text))):
        role = "stock" if role == "run" else role if rank == SURE and heading.lower() != "fish" else None
    elif role == "count" and not numeric and mostly(texts, is_written_date):
        role = None
    return Strip(heading, [], index, [], _by_cells(heading, role, texts, numeric), rank)


def _vary(texts: list[str]) -> bool:
    """Whether the values vary, as counts do. The codes of stocks and species come again and again."""
    return sum(earlier != later for earlier, later in pairwise(texts)) >= 0.5 * (len(texts) - 1) and len(
        set(texts)
    ) > min(0.6 * len(texts), 20)


def _by_cells(heading: str, role: str | None, texts: list[str], numeric: bool) -> str | None:
    lines = [line_named(text, heading) for text in set(texts)]
    if len(set(lines) - {None}) == 2 and mostly(texts, lambda text: line_named(text, heading)):
        return "line"
    if role in (None, "type"):
        # Not a column such as the species that was stocked.
        if "species" not in heading.lower() and mostly(texts, _is_species):
            return "species"
        if mostly(texts, lambda text: text.lower().rstrip("s") in ("adult", "jack")):
            return "stage"
    if role is not None:
        return role
    return (
        "months"
        if month_of(heading)
        else "days"
        if is_written_date(heading)
        else UNNAMED
        if numeric
        else None
    )


def _is_species(text: str) -> bool:
    return text.lower().split()[0] in SPECIES and bool(species_in(text))


def _find_key(strips: list[Strip], samples: Samples) -> None:
    """Dates and years can be told by their look, when their heading is blank or unknown."""
    unknown = [strip for strip in strips if strip.role in (None, UNNAMED)]
    dated = [strip for strip in unknown if mostly(samples[strip.line], is_written_date)]
    for strip in strips if dated else ():
        if strip.role == "date" and mostly(samples[strip.line], str.isdigit) and dated[0].rank:
            strip.role, strip.rank = UNNAMED, 0  # The two headings have been swapped.
    if not any(strip.role in ("date", "day", "day_of_year", "age", "year") for strip in strips):
        yearly = [strip for strip in unknown if _are_years(samples[strip.line], strip is strips[0])]
        by_name = [s for s in dated if {"date", "time"} & set(words_of(s.heading)) or s in strips[:3]]
        if by_name and not (yearly and len(set(samples[yearly[0].line])) == len(samples[yearly[0].line]) > 1):
            by_name[0].role = "date"
        elif yearly and not any(strip.role == "years" for strip in strips):
            yearly[0].role = "year"
    if any(strip.role == "date" for strip in strips):
        # Unheaded dates past an empty column begin a table of their own.
        for left, strip in pairwise(strips):
            if strip in dated and not strip.heading and strip.line > left.line + 1:
                strip.role, strip.rank = "date", LIKELY


def _name_seasons(inquiry: Inquiry, strips: list[Strip], samples: Samples, body: list[int]) -> None:
    """A season over New Year, as 2000/01 or "Dec 2000 - Aug 2001", is named for one of its years."""
    keys = [strip for strip in strips if strip.role in KEYS]
    for strip in keys[:1] or strips[:1]:
        texts = samples[strip.line]
        if len(set(texts)) > 1 and mostly(texts, _season_start):
            text = next(filter(_season_start, texts))
            first = _season_start(text) or 0
            choices = {"last": f"The later one: {first + 1}", "first": f"The earlier one: {first}"}
            question = f"Which year names a season such as {quoted(text)}?"
            is_later = inquiry.ask("season_year", question, choices) == "last"
            strip.role, strip.rank = "year", SURE
            for row in (inquiry.rows[index] for index in body):
                if start := _season_start(row[strip.line]):
                    row[strip.line] = str(start + is_later)
            samples[strip.line] = [inquiry.rows[index][strip.line] for index in body[:_ROWS_SAMPLED]]
            inquiry.note(
                f"The season {quoted(text)} was read as {first + is_later}, and the others likewise."
            )


def _season_start(text: str) -> int | None:
    found = _SEASON.fullmatch(text)
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else None


def _find_listed_ages(strips: list[Strip], samples: Samples) -> None:
    """Beside years that come again and again, a column headed "a" with a few small numbers lists the ages."""
    years = next((samples[strip.line] for strip in strips if strip.role == "year"), [])
    for strip in strips if len(set(years)) < len(years) else ():
        if strip.heading.lower() == "a" and all(written_age(text, bare=True) for text in samples[strip.line]):
            strip.role, strip.rank = "age", LIKELY


def _are_years(texts: list[str], is_first: bool) -> bool:
    """Away from the first column they must also run in order, as counts of about 2,000 fish would not."""
    years = [year for text in texts if (year := year_of(text))]
    in_order = sum(abs(later - earlier) <= 2 for earlier, later in pairwise(years)) > 0.6 * (len(years) - 1)
    return len(years) > 0.6 * len(texts) and (is_first or (len(years) > 2 and in_order))


def _find_bare_ages(strips: list[Strip]) -> None:
    """Headings such as 4, 5, 6 or x4, x5, x6 are ages only in company."""
    if any(strip.role in ("date", "day", "day_of_year") for strip in strips):
        return
    named = any(strip.role == "ages" for strip in strips)
    families: dict[str, list[Strip]] = {}
    for strip in strips:
        if strip.role not in ("ages", "years", *KEYS) and re.search(r"\d", strip.heading):
            families.setdefault(re.sub(r"\d+", "", strip.heading.lower()), []).append(strip)
    for prefix, family in families.items():
        ages = [written_age(strip.heading, bare=True) or "" for strip in family]
        # Twelve numbered columns are months, and X1, X2, X3 are names that R made up.
        is_set = 1 < len(ages) < 10 or (len(ages) > 1 and all(len(age) == 2 for age in ages))
        if all(ages) and ((is_set and not (prefix and "1" in ages)) or (named and not prefix)):
            for strip in family:
                strip.role, strip.rank = "ages", LIKELY


def _write_years_in_full(inquiry: Inquiry, strips: list[Strip], samples: Samples, body: list[int]) -> None:
    for strip in (strip for strip in strips if strip.role == "year"):
        if mostly(samples[strip.line], _SHORT_YEAR.fullmatch):
            for row in (inquiry.rows[index] for index in body):
                if short := _SHORT_YEAR.fullmatch(row[strip.line]):
                    row[strip.line] = str(in_four_digits(int(short[1])))
            inquiry.note("Two-digit years were read as the latest such year that is not in the future.")


def _find_annotated_years(strips: list[Strip]) -> None:
    """Find the years that carry a remark.

    Among other years, "1986 prelim" is a year too, unless it is a second column for that year.
    """
    if any(strip.role in ("date", "day", "day_of_year") for strip in strips):
        # Headings that differ only in their year, as "2015 Expanded daily" and "2016 Expanded daily" do.
        dated = [s for s in strips if s.role in ("count", "escapement", UNNAMED) and heading_year(s.heading)]
        dated = [strip for strip in dated if not DERIVED & set(words_of(strip.heading))]
        is_set = len({without_digits(strip.heading) for strip in dated}) == 1 < len(dated)
        for strip in dated if is_set and not any(strip.role == "years" for strip in strips) else ():
            strip.role = "years"
    years = {heading_year(strip.heading) for strip in strips if strip.role == "years"}
    for strip in strips if years else ():
        is_new = heading_year(strip.heading) not in (None, *years)
        if strip.role == UNNAMED and is_new and not DERIVED & set(words_of(strip.heading)):
            strip.role = "years"


def _apply_choices(inquiry: Inquiry, strips: list[Strip]) -> None:
    chosen = dict(inquiry.options.roles)
    if (last := max(chosen, default=0)) >= inquiry.sheet.width:
        raise inquiry.error(
            f'it has no column "{column_letter(last)}". '
            f"Choose one up to {column_letter(inquiry.sheet.width - 1)}."
        )
    for strip in strips:
        role = chosen.get(strip.line)
        if role is not None and role not in LABELS:
            raise inquiry.error(
                f'"{role[:40]}" is not a role for column {column_letter(strip.line)}. '
                f"Choose one of {', '.join(LABELS)}."
            )
        if role is not None:
            strip.role, strip.rank = role, CHOSEN
        if role == IGNORE:
            strip.set_aside(BY_CHOICE)
