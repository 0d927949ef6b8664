"""A tidy table in one plain sentence and one number a year, so that a misreading is seen at once."""

import pandas as pd

from analysis.notes import year_list
from analysis.passage.days import day_numbers, in_season, season_opening
from analysis.reading.rain_units import rain_unit_of
from analysis.run.ages import age_columns, total_age
from analysis.stock import Kind, Stock, Table

_NAMES = {
    Kind.WEIR: ("Daily counts", "season", "fish a season"),
    Kind.RAINFALL: ("Daily rainfall", "year", "a day"),
    Kind.HARVEST: ("Harvests", "year", "fish"),
    Kind.ESCAPEMENT_AGES: ("Ages of the escapement", "year", "years old"),
    Kind.BROODSTOCK: ("Broodstock", "year", "fish"),
    Kind.ESCAPEMENT: ("Escapements", "year", "fish"),
    Kind.RUN: ("A run table", "year", "spawners"),
    Kind.BROOD: ("A brood table", "brood year", "spawners"),
    Kind.GOALS: ("Goals", "goal", ""),
    Kind.FIELD_ESTIMATES: ("Field estimates", "year", ""),
    Kind.INDICES: ("Series of escapement", "year", ""),
    Kind.COVARIATES: ("Covariates", "year", ""),
}


def yearly_values(table: Table) -> pd.Series:
    """The table's main number for each year that has one."""
    frame, kind = table.frame, table.kind
    if kind == Kind.DRAWS:
        return pd.Series(dtype=float)
    if kind == Kind.WEIR:
        opening = season_opening(day_numbers(frame["date"])) if len(frame) else 0
        return frame.drop(columns="date").sum(axis=1).groupby(in_season(frame["date"], opening)[0]).sum()
    if kind == Kind.RAINFALL:
        unit = rain_unit_of(Stock("", (table,)))
        return frame["rainfall_cm"].groupby(frame["date"].dt.year).mean().dropna() / unit.cm
    frame = frame.set_index("year")
    if kind == Kind.ESCAPEMENT_AGES:
        fish = frame[age_columns(frame)].fillna(0)
        return (fish @ [total_age(age) for age in fish] / fish.sum(axis=1)).dropna()
    if kind == Kind.FIELD_ESTIMATES:
        return frame.groupby("year").size()
    if kind == Kind.COVARIATES:
        return frame["value"][frame["name"] == frame["name"].min()].dropna()
    if kind == Kind.INDICES:
        return frame["value"].dropna().groupby("year").first()
    if kind == Kind.RUN and frame["spawners"].isna().all():
        return frame["harvest"].dropna()
    if kind == Kind.BROOD and frame["recruits"].notna().any():
        frame = frame.dropna(subset="recruits")
    return frame.iloc[:, 0].dropna()


def sentence(table: Table) -> str:
    if table.kind == Kind.DRAWS:
        medians = "ln α {ln_alpha:.2f}, β {beta:.3g}, σ {sigma:.2f} and φ {phi:.2f}".format(
            **table.frame.median()
        )
        return f"Posterior draws: {len(table.frame):,}, with medians of {medians}."
    name, noun, unit = _NAMES[table.kind]
    values, frame = yearly_values(table), table.frame
    if values.empty:
        return f"{name}, with no numbers."
    if table.kind == Kind.COVARIATES:
        spans = [
            f"{covariate} in {year_list(rows['year'])}, "
            f"from {rows['value'].min():,g} to {rows['value'].max():,g}"
            for covariate, rows in frame.groupby("name")
        ]
        return f"{name}: {'; '.join(spans)}."
    first, last = values.index.min(), values.index.max()
    span = f"{first}–{last}" if last > first else str(first)
    parts = [f"{len(values):,} {noun}{'s' * (len(values) > 1)}", span]
    if table.kind == Kind.RAINFALL:
        unit = f"{rain_unit_of(Stock('', (table,))).name.lower()} {unit}"
    if table.kind == Kind.INDICES:
        each = frame.groupby("series", sort=False)["value"].agg(["count", "mean"]).itertuples()
        listed = [
            f"{series} has {count}, with {_about(mean)} fish on average" for series, count, mean in each
        ]
        return f"{name}: {', '.join(parts)}; {'; '.join(listed)}."
    if table.kind == Kind.RUN and frame["spawners"].isna().all():
        parts.append(f"{_about(values.mean())} caught on average")
    elif unit:
        second = {Kind.BROOD: "recruits", Kind.RUN: "harvest"}.get(table.kind)
        also = second and frame[second].notna().any()
        more = (
            f" and {_about(frame[second].mean())} {second.replace('harvest', 'caught')}"
            if second and also
            else ""
        )
        parts.append(f"{_about(values.mean())} {unit}{more} on average")
    stages = {"harvest_marine": "at sea", "harvest_above": "above the count"}
    parts += [
        f"and {_about(frame[s].mean())} more {where}"
        for s, where in stages.items()
        if s in frame and frame[s].notna().any()
    ]
    return f"{name}: {', '.join(parts)}."


def _about(value: float) -> str:
    rounded = float(f"{value:.3g}" if abs(value) >= 10 else f"{value:.2g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:g}"
