"""Which seasons are complete, which started late, and when to measure the rain."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import SLIGHT, Doubt, Note, year_list
from analysis.passage.days import day_label, day_of
from analysis.passage.edge_notes import Edge, broken_ends, busy_edges, edge_notes
from analysis.passage.seasons import NEGLIGIBLE_SHARE, Seasons
from analysis.passage.tails import broke_off, judge_heads, judge_tails
from analysis.settings import WeirSettings

ENOUGH_BASE_YEARS = 3
GRACE_DAYS = 10
# Shares of a run that a season may have missed, and still be suggested as complete.
EARLY_SHARE, LATE_SHARE = 0.05, 0.1
# A base year for want of others may have this much of its run in long gaps.
MOST_GAP_SHARE = 0.25
RAIN_WINDOW_DAYS = 15


@dataclass(frozen=True, eq=False)
class Roles:
    """One flag for each season."""

    base: BoolArray
    late_start: BoolArray
    early_end: BoolArray
    gapped: BoolArray
    began_late: BoolArray
    ran_to_end: BoolArray
    """These two are by its dates and its tails, whatever the user chose."""
    broken: BoolArray
    """Its counts fell from a strong run to zeros."""
    by_tail: BoolArray
    """Its own quiet first or last days overruled its dates."""
    rain_window: tuple[int, int]
    rain_window_suggested: bool
    suggestion: str
    """The base years that the counts suggest, and why."""
    notes: tuple[Note, ...]

    @property
    def rain_window_label(self) -> str:
        return " to ".join(map(day_label, self.rain_window))

    @property
    def truncated(self) -> BoolArray:
        return self.late_start | self.early_end | self.gapped


def assign_roles(
    seasons: Seasons, rain_cm: FloatArray, settings: WeirSettings, unlike: int | None = None
) -> Roles:
    """The user's choices, with a suggestion from the dates and tails wherever there is none.

    The suggestion leaves out the year whose run was `unlike` the others'.
    """

    def chosen(years: tuple[int, ...] | None, otherwise: BoolArray) -> BoolArray:
        return otherwise if years is None else np.isin(seasons.years, years)

    last_needed, dated_late = _end_of_run(seasons), _late_starts(seasons)
    dated_end, whole = seasons.last_day >= last_needed, ~seasons.gapped
    broken = broke_off(seasons.sketched, seasons.last_day, dated_end & whole)
    tails = judge_tails(seasons.sketched, seasons.covered, seasons.last_day, dated_end & whole & ~broken)
    heads = judge_heads(seasons.sketched, seasons.covered, seasons.first_day, ~dated_late & whole)
    # A doubtful tail counts for nothing in a season that missed fish at another time too.
    died_away = tails.trusted | (tails.tolerable & whole & (~dated_late | heads.trusted))
    ran_to_end = dated_end | (died_away & ~broken)
    began_late = dated_late & ~heads.trusted & ~(heads.tolerable & whole & (dated_end | tails.trusted))
    late = chosen(settings.late_starts, began_late)
    # A late start that the user named is never kept as a base year for want of others.
    eligible = (dated_end | tails.trusted) & ~broken & ~chosen(settings.late_starts, np.zeros_like(late))
    suggested, remarks = _suggest_base(seasons, eligible, late | (dated_late & heads.disputed))
    odd = seasons.years == unlike
    if unlike:
        suggested, remarks = suggested & ~odd, f"{remarks} Left out for its odd timing: {unlike}."
    base, late = chosen(settings.base_years, suggested), late & ~odd
    early_end = ~chosen(settings.complete_ends, ran_to_end) & ~base & ~odd
    by_tail, by_head = ~dated_end & ran_to_end & ~early_end, dated_late & ~began_late & ~late

    suggestion = (
        f"The counts suggested {year_list(seasons.years[suggested]) or 'no seasons'} as base years: the weir "
        f"was in until {day_label(last_needed)} or later, near the end of the longest seasons"
        f"{', or until the run had died away' if (suggested & ~dated_end).any() else ''}.{remarks}"
    )
    notes = [*_idle_choices(seasons, settings, base), *busy_edges(seasons, late & ~base, early_end)]
    notes += broken_ends(seasons, broken)
    if settings.base_years is None and len(seasons.years) > 1:
        notes.append(Note("passage", suggestion))
    for edge in (
        Edge(True, tails, ~dated_end & ~broken, early_end, settings.complete_ends is None),
        Edge(False, heads, dated_late, late & ~base, settings.late_starts is None),
    ):
        notes += edge_notes(seasons, edge, base)

    if settings.rain_window:
        first, last = (day_of(text, seasons.opening) for text in settings.rain_window)
    else:
        last = _end_of_rain_window(seasons, base, early_end & np.isfinite(rain_cm).any(axis=1))
        first = max(last - RAIN_WINDOW_DAYS + 1, 0)
    return Roles(
        base=base,
        late_start=late & ~base,
        early_end=early_end,
        gapped=seasons.gapped,
        began_late=began_late,
        ran_to_end=ran_to_end,
        broken=broken,
        by_tail=by_tail | by_head,
        rain_window=(first, last),
        rain_window_suggested=not settings.rain_window,
        suggestion=suggestion,
        notes=tuple(notes),
    )


def _idle_choices(seasons: Seasons, settings: WeirSettings, base: BoolArray) -> list[Note]:
    texts = []
    if absent := set(settings.base_years or ()) - set(seasons.years.tolist()):
        texts.append(f"Base years {year_list(absent)} have no daily counts.")
    if both := set(settings.late_starts or ()) & set(seasons.years[base].tolist()):
        texts.append(f"A base year is taken as complete, so the late start in {year_list(both)} is ignored.")
    return [Doubt("passage", text, code="base-years", effect=SLIGHT) for text in texts]


def _mean_share_passed(seasons: Seasons, rows: BoolArray) -> FloatArray:
    cumulative = seasons.sketched[rows & (seasons.totals > 0)].cumsum(axis=1)
    return (
        (cumulative / cumulative[:, -1:]).mean(axis=0) if len(cumulative) else np.zeros(cumulative.shape[1])
    )


def _among_the_latest(days: IntArray) -> int:
    """The median of the latest fifth, and of at least three, so that one freak season does not set it."""
    latest = np.sort(days)[-max(ENOUGH_BASE_YEARS, len(days) // 5) :]
    return int(latest[len(latest) // 2])


def _end_of_run(seasons: Seasons) -> int:
    """The earliest last day that counts as complete, judged from the seasons that ran latest."""
    usual_end = _among_the_latest(seasons.last_day)
    remaining = 1 - _mean_share_passed(seasons, seasons.last_day >= usual_end)
    days = np.arange(len(remaining))
    nearly_over = (remaining <= NEGLIGIBLE_SHARE) | (
        (remaining <= LATE_SHARE) & (days >= usual_end - GRACE_DAYS)
    )
    return int(np.argmax(nearly_over | (days >= usual_end)))


def _late_starts(seasons: Seasons) -> BoolArray:
    """Judged by the share of their fish that the earliest-starting seasons had by then."""
    early = seasons.first_day <= -_among_the_latest(-seasons.first_day)
    missed = _mean_share_passed(seasons, early)[np.maximum(seasons.first_day - 1, 0)]
    return ~early & (missed > EARLY_SHARE)


def _suggest_base(seasons: Seasons, base: BoolArray, late: BoolArray) -> tuple[BoolArray, str]:
    flaws = (
        (seasons.gap_share > MOST_GAP_SHARE, "long gaps", False),
        (seasons.gapped | seasons.patchy, "gaps", True),
        (late, "a late start", True),
    )
    remarks = ""
    for flawed, flaw, tolerable in flaws:
        if (rows := base & flawed).any():
            spare = not tolerable or (base & ~flawed).sum() >= ENOUGH_BASE_YEARS
            base = base & ~flawed if spare else base
            fate = "Left out for" if spare else "Kept for want of others, despite"
            remarks += f" {fate} {flaw}: {year_list(seasons.years[rows])}."
    return base, remarks


def _end_of_rain_window(seasons: Seasons, base: BoolArray, gauged: BoolArray) -> int:
    """The earliest removal after half the run has usually passed. One very short season must not move it."""
    halfway = int(np.argmax(_mean_share_passed(seasons, base) >= 0.5))
    removals = seasons.last_day[gauged & (seasons.last_day >= halfway)]
    return int(removals.min()) if len(removals) else halfway
