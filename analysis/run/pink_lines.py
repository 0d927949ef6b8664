"""Odd- and even-year lines. Fish that all return at age 2 never breed across them, so they are two stocks."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import stdtr

from analysis.arrays import FloatArray, IntArray
from analysis.choices import Line
from analysis.notes import LARGE, OTHER_LINE, TOTAL, Doubt, InputError, Message, Note, cure
from analysis.passage.days import day_numbers, in_season, season_opening
from analysis.run.run_table import RunTable
from analysis.settings import Settings
from analysis.stock import Kind, Stock, Table

LINES: tuple[Line, ...] = ("odd", "even")
MOSTLY_AGE_2 = 0.9
FEWEST_YEARS = 8
OFF_YEAR_HARVEST = 0.1
# The chance that one stock's escapements would alternate so strongly: under the first it is taken as two
# lines, and under the second the user is asked.
SURE, SUSPECT = 0.002, 0.02


@dataclass(frozen=True)
class Lines:
    """What the whole stock's data say."""

    present: tuple[Line, ...] = ()
    """The lines that have spawners."""
    sign: str | None = None
    """Why they are taken to be separate, if they are."""
    suspected: bool = False
    age_assumed: bool = False
    """Only the pattern of the escapements says that the fish return at age 2."""
    possible: bool = True
    """False when the fish are of other ages."""


def line_of(year: int) -> Line:
    return "odd" if year % 2 else "even"


def first_year_of(line: str | None, year: int) -> int:
    """The line's first year from this one on. With no line, that year itself."""
    return year + bool(line and line_of(year) != line)


def other_line(line: Line) -> Line:
    return "even" if line == "odd" else "odd"


@lru_cache(maxsize=64)
def find_lines(stock: Stock, run: RunTable) -> Lines:
    known = run.passage.observed & np.isfinite(run.spawners)
    years, spawners = run.years[known], run.spawners[known]
    present = tuple(line for line in LINES if line in map(line_of, years[spawners > 0]))
    if len(aged := run.composition[np.isfinite(run.composition).all(axis=1)]) and run.ages:
        if aged.mean(axis=0) @ (np.array(run.ages) == 2) < MOSTLY_AGE_2:
            return Lines(present, possible=False)
        return Lines(present, "the fish return at age 2")
    if any("line" in table.frame for table in stock.tables):
        return Lines(present, "the table names each year's line")
    if stock.profile.species == "Pink":
        return Lines(present, "they are pink salmon")
    if len(present) == 1 and np.count_nonzero(spawners) >= FEWEST_YEARS // 2:
        caught = np.where(run.harvest.observed, run.harvest.values, 0)
        if caught[run.years % 2 != (present[0] == "odd")].sum() > OFF_YEAR_HARVEST * caught.sum():
            # It is there every year, and only counted in every other.
            return Lines(present)
        return Lines(present, f"there are spawners only in {present[0]} years", age_assumed=True)
    chance = _chance_of_alternating(years, np.log1p(spawners))
    if chance < SURE:
        sign = "the escapements alternate from year to year, as those of pink salmon do"
        return Lines(present, sign, age_assumed=True)
    return Lines(present, suspected=chance < SUSPECT)


def _chance_of_alternating(years: IntArray, ln_spawners: FloatArray) -> float:
    """The chance of so strong an alternation between years, by a t test of odd against even years, or by how
    much nearer each year is to the last but one.
    """
    odd = years % 2 == 1
    if min(odd.sum(), (~odd).sum()) < FEWEST_YEARS // 2:
        return 1.0
    series = np.full(years[-1] - years[0] + 1, np.nan)
    series[years - years[0]] = ln_spawners
    steps = [steps[np.isfinite(steps)] for steps in (series[lag:] - series[:-lag] for lag in (1, 2, 4))]
    if min(map(len, steps[:2])) < FEWEST_YEARS - 2:
        return 1.0
    one, two = (float(np.mean(step**2)) + 1e-12 for step in steps[:2])
    # A four-year cycle also sets odd years apart from even ones, but it does not zigzag.
    if one < 1.5 * two:
        return 1.0
    within = np.where(odd, ln_spawners - ln_spawners[odd].mean(), ln_spawners - ln_spawners[~odd].mean())
    df = len(years) - 2
    se = np.sqrt(within @ within / df * (1 / odd.sum() + 1 / (~odd).sum())) + 1e-12
    by_level = 2 * stdtr(df, -abs(ln_spawners[odd].mean() - ln_spawners[~odd].mean()) / se)
    # This one holds when the stronger line changes, too.
    by_zigzag = stdtr(df, -np.log(one / two) * np.sqrt(len(steps[1]) / 2))
    # Sockeye on a four-year cycle can zigzag too, but are far nearer to the fourth year back than the second.
    cyclic = len(steps[2]) >= FEWEST_YEARS and two > 4 * np.mean(steps[2] ** 2)
    return max(float(2 * min(by_level, by_zigzag)), SURE if cyclic else 0)


def choose_line(lines: Lines, settings: Settings, has_harvest: bool) -> tuple[Line | None, list[Note]]:
    """The line to review, or None for the whole stock."""
    split = cure("Review each line apart", "line", "odd")
    if settings.line == "both" or (settings.line is None and lines.sign is None):
        if lines.sign and len(lines.present) == 2:
            text = f"Odd and even years are pooled, although {lines.sign}. One goal suits neither line."
            return None, [Doubt("run", text, code="lines-pooled", effect=TOTAL, cure=split)]
        if lines.suspected and settings.line is None:
            text = (
                "The escapements seem to alternate between odd and even years. If these are pink salmon, "
                "each line needs its own goal."
            )
            return None, [Doubt("run", text, code="lines-suspected", effect=LARGE, cure=split)]
        return None, []
    line = settings.line or next(iter(lines.present), "odd")
    if not lines.possible:
        raise InputError(
            f"The {line}-year line cannot be reviewed apart, because these fish do not all return at age 2.",
            "Review both lines together.",
        )
    if line not in lines.present and settings.line:
        raise InputError(f"There are no spawners in {line} years.", "Choose the other line.")
    guessed = lines.age_assumed and has_harvest and not settings.line
    assumption = " Its fish are taken to be pink salmon, of age 2." if guessed else ""
    advice = "If they are not, add their ages." if guessed else ""
    if len(lines.present) < 2:
        text = Message(
            f"This is taken as an {line}-year stock, so the other years are left out.{assumption}", advice
        )
        confirm = cure("They are pink salmon", "line", line)
        return line, [
            Doubt("run", text, code="taken-for-pink-salmon", effect=TOTAL, cure=confirm)
            if guessed
            else Note("run", text)
        ]
    why = f", because {lines.sign}" if lines.sign else ""
    text = Message(
        f"Odd and even years are separate stocks{why}. This result is for {line} years only.{assumption}",
        advice,
    )
    if settings.line:
        return line, [Note("run", text)]
    other = other_line(line)
    return line, [
        Doubt("run", text, code=OTHER_LINE, effect=TOTAL, cure=cure(f"Show the {other} years", "line", other))
    ]


@lru_cache(maxsize=32)
def stock_of_line(stock: Stock, line: Line) -> Stock:
    """A table with no row for this line is left out."""
    tables, weir = [], stock.table(Kind.WEIR)
    opening = season_opening(day_numbers(weir.frame["date"])) if weir else 0
    for table in stock.tables:
        if table.kind in (Kind.GOALS, Kind.COVARIATES, Kind.DRAWS):
            tables.append(table)
            continue
        frame = table.frame
        years = in_season(frame["date"], opening)[0] if "date" in frame else frame["year"]
        if len(rows := frame[years % 2 == (line == "odd")]):
            if table is weir and (_seasons(rows["date"]) % 2 != (line == "odd")).any():
                raise InputError(
                    "Counts run across New Year in one line only.", "Review both lines together."
                )
            tables.append(Table(table.kind, rows.reset_index(drop=True), table.file, table.notes))
    return Stock(stock.name, tuple(tables), stock.source)


def _seasons(dates: pd.Series) -> IntArray:
    return in_season(dates, season_opening(day_numbers(dates)))[0]


def settings_of_line(settings: Settings, line: Line) -> Settings:
    """The settings without the other line's years.

    A list that names none of this line's goes back to its default.
    """

    def own(years: tuple[int, ...] | None) -> tuple[int, ...] | None:
        return (tuple(year for year in years if line_of(year) == line) or None) if years else years

    weir = {
        name: own(getattr(settings.weir, name)) for name in ("base_years", "late_starts", "complete_ends")
    }
    return settings.replace(
        overrides=[override for override in settings.overrides if line_of(override.year) == line],
        weir=settings.weir.replace(**weir),
        run=settings.run.replace(harvest_rate_years=own(settings.run.harvest_rate_years)),
    )
