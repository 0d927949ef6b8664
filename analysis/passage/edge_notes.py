"""What to tell the user about how each season's start and end were judged."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.arrays import BoolArray
from analysis.notes import Doubt, Message, Note, cure, year_list
from analysis.passage.seasons import NEGLIGIBLE_SHARE, Seasons
from analysis.passage.tails import Tails

EDGE_DAYS, BUSY_EDGE_SHARE = 3, 0.07
WIDE_DISPUTE = 0.25


@dataclass(frozen=True, eq=False)
class Edge:
    """The starts of all the seasons, or their ends."""

    at_end: bool
    tails: Tails
    cut_by_date: BoolArray
    cut: BoolArray
    """As the review has it."""
    suggested: bool


def edge_notes(seasons: Seasons, edge: Edge, base: BoolArray) -> Iterator[Note]:
    tails, years = edge.tails, seasons.years
    days, point = ("last", "end") if edge.at_end else ("first", "start")
    side, missed = ("after", "still to come") if edge.at_end else ("before", "already past")

    def evidence(rows: BoolArray) -> str:
        if not tails.witnessed[rows].any():
            return "none of the longest seasons had such a lull while it was counted"
        share = max(tails.rest[rows].mean(), 0.01)
        return (
            f"{side} such a lull, the longest seasons typically had about {share:.0%} of their fish {missed}"
        )

    settled = edge.cut_by_date & ~tails.disputed & np.isfinite(tails.rest)
    for rows, verdict in (
        (settled & tails.trusted & ~edge.cut, "so they count as"),
        (settled & tails.quiet & ~tails.trusted & edge.cut, "yet they were not taken as"),
    ):
        if rows.any():
            lead = f"The {days} days of {year_list(years[rows])} were quiet"
            yield Note("passage", f"{lead}, {verdict} the {point} of the run: {evidence(rows)}.")

    for cut, fate, label in (
        (False, "taken as whole", "Expand them"),
        (True, "taken as cut short", "Take them as whole"),
    ):
        if edge.suggested and (rows := edge.cut_by_date & tails.disputed & (edge.cut == cut) & ~base).any():
            text = (
                f"By their dates, {year_list(years[rows])} missed {tails.rest_by_date[rows].mean():.0%} of "
                f"the run, but their {days} days were quiet: {evidence(rows)}. They are {fate}."
            )
            flipped = edge.cut ^ rows
            path, listed = (
                ("weir.complete_ends", ~flipped & ~base) if edge.at_end else ("weir.late_starts", flipped)
            )
            fish = seasons.totals[rows] * (tails.rest_by_date - tails.rest)[rows]
            remedy = cure(f"{label} at the {point}", path, tuple(years[listed].tolist()))
            effect = fish.sum() / np.abs(seasons.totals).sum()
            matters = (
                effect > NEGLIGIBLE_SHARE or (tails.rest_by_date - tails.rest)[rows].max() > WIDE_DISPUTE
            )
            yield (
                Doubt("passage", text, code="season-edge", effect=effect, cure=remedy)
                if matters
                else Note("passage", text)
            )


def broken_ends(seasons: Seasons, broken: BoolArray) -> Iterator[Note]:
    if broken.any():
        text = Message(
            f"The counts of {year_list(seasons.years[broken])} fall from a strong run to zero, and stay "
            "there, when fish are usually still to come.",
            "If the weir was out, delete those zeros: they say that no fish passed.",
            instead="If the weir was out, those zeros wrongly say that no fish passed.",
        )
        yield Doubt(
            "passage",
            text,
            code="counts-fall-to-zero",
            effect=seasons.totals[broken].sum() / np.abs(seasons.totals).sum(),
        )


def busy_edges(seasons: Seasons, late_start: BoolArray, early_end: BoolArray) -> Iterator[Note]:
    rows, edge = np.arange(len(seasons.years))[:, None], np.arange(EDGE_DAYS)
    first, last = seasons.first_day[:, None], seasons.last_day[:, None]
    # The median, so that one pulse a few days from the end is not taken for a running river.
    opening, closing = (
        np.median(seasons.daily[rows, days.clip(first, last)], axis=1) for days in (first + edge, last - edge)
    )
    fish = EDGE_DAYS * np.maximum(opening * ~late_start, closing * ~early_end)
    runs = np.abs(seasons.sketched.sum(axis=1))
    if (busy := fish > BUSY_EDGE_SHARE * runs).any():
        text = (
            "Fish were still running strongly when counting began or ended in "
            f"{year_list(seasons.years[busy])}, and none are added for the days beyond. Those counts "
            "probably fall short of the run."
        )
        # As if the fish kept coming at that rate for twice as long again.
        yield Doubt("passage", text, code="busy-edge", effect=2 * fish[busy].sum() / max(runs.sum(), 1))
