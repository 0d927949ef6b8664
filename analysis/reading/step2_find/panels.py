"""What stands side by side under one row of headings: tables, and working."""

from analysis.reading.block import Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.sheet import column_letter
from analysis.reading.text.cells import is_words, looks_like_number, mostly
from analysis.reading.text.headings import CHOSEN, GROUPS, SURE, heading_year, holds_numbers


def without_working(inquiry: Inquiry, strips: list[Strip], body: list[int]) -> list[Strip]:
    """Past an empty column, numbers with no heading, or with their names down the side, are working."""
    runs: list[list[Strip]] = []
    for strip in strips:
        if not runs or strip.line > runs[-1][-1].line + 1:
            runs.append([])
        runs[-1].append(strip)
    kept: list[Strip] = []
    working: list[Strip] = []
    for run in runs:
        is_beside = any(holds_numbers(strip.role) for strip in kept)
        if not is_beside or any(strip.role in ("date", "year") and strip.rank for strip in run):
            kept += run
            continue
        cells = {s.line: [text for row in body if (text := inquiry.rows[row][s.line])] for s in run}
        names_down = run[0].role not in GROUPS and mostly(cells[run[0].line], is_words)
        years = {heading_year(strip.heading) for strip in kept if strip.role == "years"}
        for strip in run:
            is_headed = strip.heading and (
                strip.role in ("ages", "years") or not looks_like_number(strip.heading)
            )
            is_named = strip.rank == SURE and sum(map(looks_like_number, cells[strip.line])) > len(body) / 2
            is_again = strip.role == "years" and heading_year(strip.heading) in years
            is_data = strip.rank == CHOSEN or (is_headed and not is_again and (is_named or not names_down))
            (kept if is_data else working).append(strip)
    if lines := [
        s.line for s in working if any(looks_like_number(inquiry.rows[row][s.line]) for row in body)
    ]:
        span = "–".join(map(column_letter, sorted({lines[0], lines[-1]})))
        inquiry.note(f"Working beside the table was skipped: column{'s' * (len(lines) > 1)} {span}.")
    return kept


def side_by_side(strips: list[Strip]) -> list[list[Strip]]:
    """Split tables that stand beside each other, each with its own dates or years."""
    panels: list[list[Strip]] = [[]]
    for strip in strips:
        roles = [other.role for other in panels[-1]]
        if strip.role in ("date", "year") and strip.role in roles:
            since_key = roles[roles.index(strip.role) :]
            has_values_after = any(holds_numbers(s.role) for s in strips if s.line > strip.line)
            if any(map(holds_numbers, since_key)) and has_values_after:
                panels.append([])
        panels[-1].append(strip)
    return panels
