"""Figures of a harvest: a creel survey, and a mixed catch apportioned."""

from collections.abc import Mapping
from datetime import date, timedelta

import numpy as np

from analysis.field import Estimate
from analysis.field.methods.apportion import ApportionDetail
from analysis.field.methods.creel import CreelDetail
from components.exhibits.field.field_marks import FieldFigure, hover, name_axis, strata_and_total
from components.exhibits.figure import Plot
from components.exhibits.theme import BLUE, ORANGE, PALE, SKY, Trace, axis, bars


def creel(estimate: Estimate, detail: CreelDetail) -> list[FieldFigure]:
    days = [day for week in detail.weeks for day in week.days]
    dates = [*(day.date for day in days), *detail.unsampled]
    first, span = min(dates), (max(dates) - min(dates)).days

    def by_day(fish: Mapping[date, float], name: str, colour: str) -> Trace:
        texts = [f"{_day(when)}, {name.lower()}: {number:,.0f}" for when, number in fish.items()]
        offsets = [(when - first).days for when in fish]
        return bars(offsets, list(fish.values()), name, colour, width=0.8, **hover(texts))

    data = [by_day({day.date: day.reported for day in days}, "Interviews", BLUE)]
    if missed := {day.date: day.harvest - day.reported for day in days if day.harvest > day.reported + 1e-6}:
        data.append(by_day(missed, "Missed interviews", SKY))
    if detail.unsampled:
        data.append(by_day(detail.unsampled, "Day not sampled", ORANGE))
        hatching = {"shape": "/", "fgcolor": ORANGE, "bgcolor": "white", "size": 5, "solidity": 0.5}
        data[-1]["marker"]["pattern"] = hatching
    ticks = list(range(0, span + 1, 7 * (1 + span // 42) if span > 6 else 1))
    labels = [_day(first + timedelta(tick)) for tick in ticks]
    layout = {
        "xaxis": axis("Date", tickvals=ticks, ticktext=labels, showgrid=False, zeroline=False),
        "yaxis": axis("Fish a day"),
        "barmode": "stack",
    }
    return [
        FieldFigure(
            "days",
            "Harvest by day",
            "A missed interview takes its day's mean, and a day not sampled takes its week's. "
            "Open days that the table does not list by date count in the weeks, but are not drawn.",
            Plot(data, layout, {"l": 4.6}),
        ),
        FieldFigure(
            "weeks",
            "Harvest by week",
            "A week in which every set was interviewed has no sampling error.",
            strata_and_total(estimate, "Season"),
        ),
    ]


def _day(when: date) -> str:
    return f"{when.day} {when:%b}"


def apportion(estimate: Estimate, detail: ApportionDetail) -> list[FieldFigure]:
    catches = detail.catches
    names = [c.fishery if c.week is None else f"{c.fishery}, week {c.week}" for c in catches]
    parts = (
        ("This stock", BLUE, [catch.stock_fish for catch in catches]),
        ("Other wild", PALE, [catch.other_wild_fish for catch in catches]),
        ("Hatchery", ORANGE, [catch.hatchery_fish for catch in catches]),
    )
    data = [
        bars(fish, np.arange(len(catches)), name, colour, orientation="h", hoverinfo="x+name")
        for name, colour, fish in parts
        if any(fish)
    ]
    layout = {
        "xaxis": axis("Fish caught", nticks=4),
        "yaxis": name_axis(names, down=True),
        "barmode": "stack",
    }
    return [
        FieldFigure(
            "catches",
            "What each catch held",
            "Hatchery fish are taken out first, and then the wild fish of other stocks.",
            Plot(data, layout, {"l": 2}),
        ),
        FieldFigure(
            "fisheries",
            "This stock, by fishery",
            "The intervals cover the sampled shares. A share that was assumed adds nothing to them.",
            strata_and_total(estimate, "All fisheries"),
        ),
    ]
