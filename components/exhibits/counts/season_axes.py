"""What the figures of daily counts share: the season on show, and an axis of dates."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.passage.choice import Passage
from analysis.passage.days import as_date, day_label
from analysis.passage.seasons import Seasons
from components.exhibits.theme import axis
from components.exhibits.view import View, need


def has_weir(view: View) -> bool:
    return view.review.passage is not None


def has_expansions(view: View) -> bool:
    return bool(view.review.passage and view.review.passage.chosen)


def passage_of(view: View) -> Passage:
    return need(view.review.passage, "This stock has no daily weir counts.")


def shown_season(view: View) -> int:
    """The season that the user picked, or else the one with the most fish added."""
    passage = passage_of(view)
    seasons = passage.expansions.seasons
    if (picked := view.options.get("season", "")) in map(str, seasons.years):
        return int(picked)
    added = {
        year: found.passage - seasons.totals[seasons.row(year)] for year, found in passage.chosen.items()
    }
    return max(added, key=added.__getitem__, default=int(seasons.years[-1]))


def day_axis(first: float, last: float, **more: Any) -> dict[str, Any]:
    """Day numbers, labelled as dates."""
    days = range(int(first), int(last) + 1)
    for wanted in ((1, 8, 15, 22), (1, 15), (1,)):
        ticks = [day for day in days if as_date(day).day in wanted]
        if len(ticks) <= 8:
            break
    ticks = ticks[:: 1 + len(ticks) // 9] or [int(first)]
    return axis(
        range=[first - 0.7, last + 0.7], tickvals=ticks, ticktext=[day_label(day) for day in ticks], **more
    )


def dates(days: ArrayLike) -> list[str]:
    return [day_label(day) for day in np.asarray(days).tolist()]


def run_days(seasons: Seasons) -> tuple[int, int]:
    """The days that matter: a lone season that ran for months after the fish does not stretch the axis."""
    share = np.abs(seasons.daily).sum(axis=0).cumsum() / max(np.abs(seasons.daily).sum(), 1)
    return int(seasons.first_day.min()), int(min(seasons.last_day.max(), np.searchsorted(share, 0.9995) + 5))
