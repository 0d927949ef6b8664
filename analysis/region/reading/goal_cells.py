"""A stock's goals, from the cells that state them: 1,000–2,400, ≥500, or a column for each bound."""

import re
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

from analysis.goal_range import GOAL_TYPES, Bounds
from analysis.goals.goal_history import REMOVED
from analysis.notes import InputError
from analysis.reading.block import Block, Strip
from analysis.reading.files import how_to_answer
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step4_tidy.amounts import read_fish
from analysis.reading.text.cells import FOOTNOTE, is_missing, mostly, quoted, year_of, years_in
from analysis.reading.text.headings import words_of
from analysis.reading.text.numbers import settle_decimal_mark
from analysis.region.names import name_from
from analysis.region.reading.regional_headings import GOAL_COLUMNS, GOAL_WORDS, TYPE_WORDS, role_of
from analysis.region.reading.slices import Slice
from analysis.region.stated_goals import family_of
from analysis.stock import StatedGoal

WIDEST_RANGE = 50
_SIZES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "mil": 1e6, "million": 1e6}
_AMOUNT = rf"(\d(?:[\d.,']| (?=\d{{3}}\b))*(?:e\+\d\d?)?)(?: ?({'|'.join(_SIZES)})\b)?"
_RANGE = re.compile(
    rf"(?i)(?:(?:[>≥]=?|at least|min(?:imum|\.)?(?: of)?|over|above) ?)?{_AMOUNT}"
    rf"(?: ?(?:-+|to) ?{_AMOUNT}| ?(?:\+|-|or more|min(?:imum)?))?(?: fish)?{FOOTNOTE}?"
)
_TYPE = re.compile(
    r"(?i)[(\[]?\b((?:lower[- ]bound |LB[- ]?)?[BSO]EG|in-?river(?: goal)?|lower[- ]bound|LB)\b[)\]:]?"
)
_ENDED = re.compile(
    r"(?i)\b(eliminated|discontinued|removed|rescinded|inactive|retired|superseded|replaced)\b"
)
_FORMER = re.compile(r"(?i)(previous|former|old|past|historic(al)?|no|n|false)")
_ABOUT_TIME = frozenset(
    [
        "year",
        "yr",
        "date",
        "from",
        "since",
        "when",
        "cycle",
        "meeting",
        "board",
        "bof",
        "changed",
        "revised",
        "updated",
        "approved",
    ]
)
_NO_BOUND = re.compile(r"(?i)no (goal|upper( bound| limit)?|limit)|open|inf|∞|\+")


@dataclass(frozen=True)
class _Entry:
    goal: StatedGoal
    place: str
    until: int | None = None
    ended: bool = False


def goal_columns(piece: Slice) -> dict[int, str]:
    """Beside yearly estimates, a bare Lower and Upper that change every year are their interval."""
    roles = {at: role_of(heading) for at, heading in enumerate(piece.headings)}
    found = {at: role for at, role in roles.items() if role in GOAL_COLUMNS}
    bounds = [at for at, role in found.items() if role in ("lower", "upper", "goal")]
    named = [at for at in bounds if GOAL_WORDS & set(words_of(piece.headings[at]))]
    if "year" in roles.values() and {"escapement", "spawners", "count"} & set(roles.values()):
        bare = [at for at in bounds if at not in named]
        stated = [
            tuple(row[at] for at in bare) for row in piece.rows if any(not is_missing(row[at]) for at in bare)
        ]
        if named or not ("type" in found.values() or len(set(stated)) <= 0.6 * len(stated)):
            found |= dict.fromkeys(bare, "other goal")
    if not {"lower", "upper", "goal"} & set(found.values()):
        return {at: role for at, role in found.items() if role == "other goal"}
    for at in [at for at, role in found.items() if role == "goal"]:
        # A range may take three cells under one heading, with the dash in the middle.
        while piece.headings[(at := at + 1) : at + 1] == [""]:
            found[at] = "more"
    return found


def stated_goals(inquiry: Inquiry, piece: Slice, columns: dict[int, str]) -> list[StatedGoal]:
    reader = _GoalReader(inquiry, piece, columns)
    families: dict[tuple[str, str], list[_Entry]] = defaultdict(list)
    for entry in reader.entries():
        families[family_of(entry.goal.type), entry.goal.line].append(entry)
    return [
        goal
        for entries in families.values()
        for goal in _in_sequence(inquiry, entries, reader.is_yearly, reader.has_counts)
    ]


class _GoalReader:
    def __init__(self, inquiry: Inquiry, piece: Slice, columns: dict[int, str]) -> None:
        self.inquiry, self.piece, self.columns = inquiry, piece, columns
        roles = list(map(role_of, piece.headings))
        self.year = self._column("set")
        self.is_yearly = self.year is None and "year" in roles
        """Each row gives the goal of one year, or of that year on."""
        if self.is_yearly:
            self.year = roles.index("year")
        elif self.year is None:
            self.year = self._unnamed_years(roles)
        self.has_counts = bool({"escapement", "spawners", "count"} & set(roles))

    def _column(self, role: str) -> int | None:
        return next((at for at, own in self.columns.items() if own == role), None)

    def _unnamed_years(self, roles: list[str | None]) -> int | None:
        for at, heading in enumerate(self.piece.headings):
            texts = [row[at] for row in self.piece.rows if not is_missing(row[at])]
            is_dated = _ABOUT_TIME & set(words_of(heading)) and mostly(texts, year_of)
            if is_dated and roles[at] is None and not re.search(r"(?i)review|report|count|survey", heading):
                choices = {"set": "The year from which the goal applies", "ignore": "Something else"}
                key = "_".join(["column", *words_of(heading)])
                if self.inquiry.ask(key, f"What is the year in the {heading[:40]} column?", choices) == "set":
                    return at
        return None

    def _sets(self) -> dict[tuple[str, str], dict[str, int]]:
        """The columns of each goal, by the type and the line that their headings name."""
        rivals: dict[tuple[str, str, str], list[int]] = defaultdict(list)
        for at, role in self.columns.items():
            if role in ("goal", "lower", "upper"):
                heading = self.piece.headings[at]
                named = TYPE_WORDS & set(words_of(heading))
                kind = min(named) if len(named) == 1 else ""
                rivals[kind, name_from(heading).line, role].append(at)
        sets: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
        for (kind, line, role), columns in rivals.items():
            headings = {f"{n}": self.piece.headings[at] for n, at in enumerate(columns, 1)}
            question = (
                f"Several columns could be the goal in force: {', '.join(headings.values())}. Which is?"
            )
            chosen = self.inquiry.ask(f"{role}_column", question, headings) if columns[1:] else "1"
            sets[kind, line][role] = columns[int(chosen) - 1]
        return sets

    def entries(self) -> Iterator[_Entry]:
        for (kind, line), columns in self._sets().items():
            rows = list(zip(self.piece.rows, self.piece.places, self.piece.lines, strict=True))
            if self.is_yearly and self.has_counts:
                rows = [row for row in rows if year_of(row[0][self.year or 0])]
            texts = [self._text(row, columns) for row, _, _ in rows]
            # Where a goal is written out for every year, a year without it had none.
            is_repeated = self.is_yearly and len(set(texts) - {""}) < sum(map(bool, texts))
            for (row, place, own_line), text in zip(rows, texts, strict=True):
                if text or is_repeated or _ENDED.search(self._cell(row, "type")):
                    heading = self.piece.headings[next(iter(columns.values()))]
                    yield from self._of_row(row, place, text, heading, kind, line or own_line)

    def _cell(self, row: list[str], role: str) -> str:
        at = self._column(role)
        return "" if at is None or is_missing(row[at]) else row[at]

    def _text(self, row: list[str], columns: dict[str, int]) -> str:
        """The goal as one text, however many cells it takes."""
        cells = {role: row[at] for role, at in columns.items()}
        at = columns.get("goal", len(row))
        while self.columns.get(at := at + 1) == "more":
            cells["goal"] += f" - {row[at]}" if row[at][:1].isdigit() else ""
        given = {role: t for role, t in cells.items() if not (is_missing(t) or _NO_BOUND.fullmatch(t))}
        lower, upper = given.get("lower") or given.get("goal", ""), given.get("upper")
        if upper and not _ENDED.search(lower):
            return f"{re.sub(rf'(?<=[0-9]){FOOTNOTE}$', '', lower)} - {upper}".strip()
        return lower

    def _of_row(
        self, row: list[str], place: str, text: str, heading: str, kind: str, line: str
    ) -> Iterator[_Entry]:
        year, until = self._years(row, place)
        kind, status = kind or self._cell(row, "type"), self._cell(row, "status")
        if not text or (_ENDED.search(text) and not re.search(r"\d,?\d{3}\D+\d|^\d", text)):
            year = min(years_in(text), default=year)
            yield _Entry(StatedGoal(year=year, type=_type_of(_ENDED.sub("", kind)), line=line), place)
            return
        ended = bool(_ENDED.search(f"{status} {kind}") or _FORMER.fullmatch(status))
        for part in re.split(r" ?[;/] ?|(?<=\)),? (?=[\d>≥])", text):
            named = name_from(part, line=line or name_from(kind).line)
            own = found[1] if (found := _TYPE.search(named.text)) else name_from(kind).text
            lower, upper = self._bounds(_TYPE.sub("", named.text).strip(" :,"), place, heading, text)
            goal = StatedGoal(year=year, lower=lower, upper=upper, type=_type_of(own), line=named.line)
            yield _Entry(goal, place, until, ended)

    def _years(self, row: list[str], place: str) -> tuple[int | None, int | None]:
        text = "" if self.year is None or is_missing(row[self.year]) else row[self.year]
        years = sorted(years_in(text))
        span = re.fullmatch(r"(\d{4}) ?(?:-|to) ?(\d{4}|\d\d)", text)
        if span and len(span[2]) == 2:
            years.append(years[0] + (int(span[2]) - years[0]) % 100) if years else None
        if text and (len(years) != 1 + bool(span) or re.match(r"(?i)pre|before|until|to|thr|<", text)):
            raise self.inquiry.error(
                f"{_at(place)}: {quoted(text)} is not the year from which a goal applies. "
                "Write it like 2009, or 2009-2017, or leave it blank."
            )
        until = years[1] if span else max(years_in(self._cell(row, "until")), default=None)
        if years and until and until < years[0]:
            raise self.inquiry.error(
                f"{_at(place)}: the goal ends in {until}, before it begins in {years[0]}."
            )
        return next(iter(years), None), until

    def _bounds(self, text: str, place: str, heading: str, whole: str) -> tuple[float, float | None]:
        refusal = f"{_at(place)}: {quoted(whole)} is not a goal. Write it like 1,000-2,400, or 1,000 alone."
        if not (found := _RANGE.fullmatch(text)):
            raise self.inquiry.error(refusal)
        texts = [found[1], *filter(None, [found[3]])]
        row = int(digits[0]) - 1 if (digits := re.search(r"\d+", place)) else 0
        strip = Strip(heading, texts, 0, [row] * len(texts), "lower")
        # What is in doubt about one cell must not hold up the other stocks' goals.
        cell = copy(self.inquiry)
        cell.questions = {}
        try:
            settle_decimal_mark(cell, [strip])
            lower, *others = read_fish(cell, Block(None, self.piece.title, [strip]), strip).tolist()
        except InputError:
            raise self.inquiry.error(refusal) from None
        if asked := cell.open_questions:
            self.inquiry.questions.setdefault(asked[0].key, asked[0])
            raise self.inquiry.error(how_to_answer(asked[0]))
        own, last = (_SIZES.get((size or "").lower(), 1) for size in (found[2], found[4]))
        upper = round(others[0] * last, 6) if others else None
        lower = round(lower * (last if not found[2] and upper and lower * last <= upper else own), 6)
        if not 0 < lower <= 1e10 or (
            upper is not None and not lower <= upper <= min(WIDEST_RANGE * lower, 1e10)
        ):
            raise self.inquiry.error(
                f"{_at(place)}: the bounds of {quoted(whole)} cannot both be right. Write each in full, "
                "the lower first, and leave the upper blank if there is none."
            )
        return lower, upper


def _at(place: str) -> str:
    return place if place.startswith("row") else f"in {place}"


def _type_of(text: str) -> str:
    bare = re.sub(rf"(?<=EG){FOOTNOTE}$|(?i: goal$)", "", text).strip()
    if bare.lower().replace("-", " ") in ("lb", "lower bound"):
        bare = "lower-bound SEG"
    kinds = (Bounds(1, 2, spelling).kind for spelling in (bare, text))
    return next((kind for kind in kinds if kind in GOAL_TYPES), text[:40])


def _in_sequence(
    inquiry: Inquiry, entries: list[_Entry], is_yearly: bool, has_counts: bool
) -> list[StatedGoal]:
    """Goals that follow one another, oldest first, with an end wherever one lapsed."""
    if any(not entry.ended for entry in entries):
        entries = [entry for entry in entries if entry.goal.year or entry.until or not entry.ended]
    by_year: dict[int, _Entry] = {}
    for entry in sorted(entries, key=lambda entry: (entry.goal.year or 0, entry.until or 9999)):
        first = by_year.setdefault(entry.goal.year or 0, entry)
        if first.goal.lower is None:
            by_year[entry.goal.year or 0] = entry
        elif first.goal != entry.goal and entry.goal.lower is not None:
            raise inquiry.error(
                f"{_at(first.place)} and {entry.place} give this stock two goals for the same years. "
                "Give each its first year, its type or its species."
            )
    ordered, goals = list(by_year.values()), list[StatedGoal]()
    for entry, following in zip(ordered, [*ordered[1:], None], strict=True):
        goal = (
            entry.goal
            if entry.goal.lower is not None
            else entry.goal.replace(type=entry.goal.type or REMOVED)
        )
        if entry.ended and not (following or entry.until):
            raise inquiry.error(
                f"{_at(entry.place)}: the goal has ended, and the table does not say when. "
                "Give its years, like 2009-2017."
            )
        is_same = goals and goals[-1].replace(year=goal.year) == goal
        if not (is_yearly and is_same) and (goals or goal.lower is not None or not is_yearly):
            goals.append(goal)
        if entry.until and (following is None or (following.goal.year or 0) > entry.until + 1):
            goals.append(StatedGoal(year=entry.until + 1, type=goal.type, line=goal.line))
    is_each_year = has_counts or len(ordered) > len(goals)
    if is_yearly and is_each_year and goals and goals[0].year == ordered[0].goal.year:
        goals[0] = goals[0].replace(at_latest=True)
    return goals
