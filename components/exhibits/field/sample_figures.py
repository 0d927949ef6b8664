"""Figures of what samples hold: ages and lengths, and hatchery marks."""

import numpy as np

from analysis.field import Estimate
from analysis.field.field_result import describe
from analysis.field.methods.age_sex_length import ALL_FISH, CompositionDetail
from analysis.field.methods.hatchery_marks import MarksDetail
from analysis.field.methods.hatchery_returns import ReturnsDetail
from components.exhibits.field.field_marks import (
    FieldFigure,
    hover,
    intervals,
    limits_of,
    name_axis,
    strata_and_total,
)
from components.exhibits.figure import Plot
from components.exhibits.theme import BLUE, GREY, INK, ORANGE, SERIES, axis, bars, dots, year_axis

SEX_STYLES = {"Female": (ORANGE, "circle"), "Male": (BLUE, "square"), ALL_FISH: (BLUE, "circle")}
OTHER_SEX = (GREY, "diamond")


def composition(estimate: Estimate, detail: CompositionDetail) -> list[FieldFigure]:
    names = [stratum.name for stratum in estimate.strata]
    shares, lengths, sexes = [], [], detail.sexes or (ALL_FISH,)
    for index, sex in enumerate(sexes):
        colour, symbol = SEX_STYLES.get(sex, OTHER_SEX)
        groups = {at: g for at, age in enumerate(detail.ages) if (g := detail.groups.get((sex, age)))}
        texts = [f"{sex}, {names[at]}: {describe(g.share, 'proportion')}" for at, g in groups.items()]
        shares.append(
            bars(list(groups), [g.share.estimate for g in groups.values()], sex, colour, **hover(texts))
        )
        if means := {at: group.length_mm for at, group in groups.items() if group.length_mm}:
            errors = {"array": [mean.se for mean in means.values()], "color": colour, "thickness": 1.2}
            texts = [f"{sex}, {names[at]}: {mean.estimate:,.0f} mm" for at, mean in means.items()]
            x = np.array(list(means)) + 0.25 * (index - (len(sexes) - 1) / 2)
            y = [mean.estimate for mean in means.values()]
            lengths.append(dots(x, y, sex, colour, 8, symbol, error_y=errors, **hover(texts)))
    totals = [detail.groups[ALL_FISH, age].share for age in detail.ages]
    tops = [share.estimate for share in totals]
    shares.append(
        dots(
            np.arange(len(names)),
            tops,
            "Share and 95% interval",
            INK,
            6,
            error_y=limits_of(totals, INK) | {"thickness": 1.2},
            **hover([f"{n}: {describe(s, 'proportion')}" for n, s in zip(names, totals, strict=True)]),
        )
    )
    layout = {
        "xaxis": name_axis(names, "Age"),
        "yaxis": axis("Share of aged fish", ".0%", rangemode="nonnegative"),
        "barmode": "stack",
    }
    caption = "The share of the sample at each age. Age 1.3 is one winter in fresh water and three at sea."
    figures = [FieldFigure("ages", "Age composition", caption, Plot(shares, layout, {"l": 4.4}))]
    if lengths:
        plot = Plot(lengths, {"xaxis": name_axis(names, "Age"), "yaxis": axis("Length (mm)")}, {"l": 4.4})
        caption = "Whiskers are one standard error. A single fish has none."
        figures.append(FieldFigure("lengths", "Mean length at age", caption, plot))
    return figures


def hatchery_marks(estimate: Estimate, detail: MarksDetail) -> list[FieldFigure]:
    title = "Share with a hatchery mark"
    figures = [
        FieldFigure(
            "samples",
            "Hatchery share by sample",
            "Each sample with its exact 95% interval. Small samples have wide ones.",
            intervals([(sample.name, sample.share) for sample in detail.samples], [], "proportion", title),
        ),
        FieldFigure(
            "sources",
            "By source",
            "The samples of each source pooled, and then all of them.",
            strata_and_total(estimate, "All samples", title),
        ),
    ]
    if detail.broods:
        plot = intervals([(brood.name, brood.share) for brood in detail.broods], [], "proportion", title)
        caption = "The share of all the fish analyzed that had each brood's mark."
        figures.append(FieldFigure("broods", "By brood year", caption, plot))
    return figures


def hatchery_returns(estimate: Estimate, detail: ReturnsDetail) -> list[FieldFigure]:
    by_age: dict[int, dict[int, float]] = {}
    for brood in detail.broods:
        for year, fish in brood.by_return_year.items():
            if fish.estimate:
                by_age.setdefault(year - brood.brood_year, {})[brood.brood_year] = fish.estimate
    data = [
        bars(list(fish), list(fish.values()), f"Age {age}", SERIES[index % len(SERIES)])
        for index, (age, fish) in enumerate(sorted(by_age.items()))
    ]
    if taken := {b.brood_year: b.broodstock for b in detail.broods if b.broodstock is not None}:
        data.append(dots(list(taken), list(taken.values()), "Broodstock taken", INK, 11, "diamond"))
    years = year_axis([brood.brood_year for brood in detail.broods], "Brood year")
    totals = [(f"{b.brood_year}{' (incomplete)' if b.missing_years else ''}", b.total) for b in detail.broods]
    return [
        FieldFigure(
            "returns",
            "Returns and broodstock",
            "A brood has repaid its broodstock when its bar passes the diamond. Some may have more to come.",
            Plot(data, {"xaxis": years, "yaxis": axis("Fish", rangemode="tozero"), "barmode": "stack"}),
        ),
        FieldFigure(
            "broods",
            "Returns by brood year",
            "An incomplete brood lacks the sample of at least one of its return years.",
            intervals(totals, []),
        ),
    ]
