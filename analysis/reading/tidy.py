"""The columns and keys of each kind of tidy table."""

import numpy as np
import pandas as pd

from analysis.reading.limits import MAX_YEARS
from analysis.run.ages import age_columns
from analysis.stock import Kind

STAGE_COLUMNS = ("harvest_marine", "harvest_marine_cv", "harvest_above", "harvest_above_cv")
COLUMNS: dict[Kind, tuple[str, ...]] = {
    Kind.WEIR: ("date", "count", "adults", "jacks"),
    Kind.RAINFALL: ("date", "rainfall_cm"),
    Kind.HARVEST: ("year", "harvest", "harvest_cv", *STAGE_COLUMNS),
    Kind.ESCAPEMENT_AGES: ("year",),
    Kind.BROODSTOCK: ("year", "broodstock"),
    Kind.ESCAPEMENT: ("year", "escapement", "escapement_cv", "jacks", "line"),
    Kind.RUN: (
        "year",
        "spawners",
        "harvest",
        "spawners_cv",
        "harvest_cv",
        "run_cv",
        "sample_size",
        "jacks",
        *STAGE_COLUMNS,
        "line",
    ),
    Kind.BROOD: ("year", "spawners", "recruits", "spawners_cv", "partial_recruits", "share_returned", "line"),
    Kind.GOALS: ("year", "lower", "upper", "type", "line"),
    Kind.FIELD_ESTIMATES: ("year", "quantity", "value", "cv", "sample_size", "source"),
    Kind.INDICES: ("year", "series", "value", "cv"),
    Kind.COVARIATES: ("year", "name", "value"),
    Kind.DRAWS: ("ln_alpha", "beta", "sigma", "phi", "beverton_holt"),
}
WITH_AGES = (Kind.HARVEST, Kind.ESCAPEMENT_AGES, Kind.RUN, Kind.FIELD_ESTIMATES)
DAILY = (Kind.WEIR, Kind.RAINFALL)
_REQUIRED = {Kind.RUN: 3, Kind.BROOD: 3, Kind.FIELD_ESTIMATES: 3, Kind.INDICES: 3, Kind.COVARIATES: 3}
NAMED_ROWS = {Kind.INDICES: "series", Kind.COVARIATES: "name"}
"""The kinds with a row for each year and name, and the column that holds the name."""


def key_columns(kind: Kind) -> list[str]:
    return list(COLUMNS[kind][: 2 if kind in (Kind.FIELD_ESTIMATES, *NAMED_ROWS) else 1])


def in_tidy_order(kind: Kind, frame: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in COLUMNS[kind] if name in frame]
    names += age_columns(frame) if kind in WITH_AGES else []
    if kind == Kind.INDICES:
        # The series keep their order, since the first is the anchor.
        return (
            frame[names]
            .iloc[np.lexsort((frame["year"], pd.factorize(frame["series"])[0]))]
            .reset_index(drop=True)
        )
    return frame[names].sort_values(key_columns(kind), kind="stable").reset_index(drop=True)


def is_tidy(kind: Kind, frame: pd.DataFrame) -> bool:
    """Whether the analysis can rely on the frame's columns and keys."""
    required = set(COLUMNS[kind][: _REQUIRED.get(kind, 2)])
    if kind == Kind.WEIR and "adults" in frame:
        required = {"date", "adults", "jacks"}
    if not required <= set(frame.columns):
        return False
    if kind == Kind.DRAWS:
        return set(COLUMNS[kind][:4]) <= set(frame.columns) and bool(np.isfinite(frame.to_numpy(float)).all())
    keys = frame[key_columns(kind)]
    years = frame["date"].dt.year if kind in DAILY else frame["year"]
    return bool(
        not keys.duplicated().any()
        and (kind == Kind.INDICES or keys.iloc[:, 0].is_monotonic_increasing)
        and (years.empty or years.max() - years.min() < MAX_YEARS)
        and not np.isinf(frame.select_dtypes("float").to_numpy()).any()
    )
