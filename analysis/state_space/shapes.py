"""The few sizes that the sampler is compiled for. Data are padded to the next one up."""

from typing import NamedTuple

from analysis.models.model_record import StateSpaceCurve
from analysis.state_space.inputs import ModelInput

ROWS = (40, 56, 88, 128, 192, 320)
SERIES_STEP = 4


class Shape(NamedTuple):
    rows: int
    """One for each year, and room for the returns outside those years."""
    ages: int
    """0 for a brood table."""
    series: int
    curve: StateSpaceCurve
    covariates: int = 0
    stages: int = 1
    """Of the harvest: 1 or 3."""
    maturity_trend: bool = False


def shape_of(given: ModelInput, more_years: int = 0) -> Shape:
    ages, series = len(given.ages), len(given.series)
    needed = len(given.years) + more_years + max(ages - 1, 0)
    return Shape(
        next((rows for rows in ROWS if rows >= needed), needed),
        ages | 1 if ages else 0,
        -(-series // SERIES_STEP) * SERIES_STEP or 1,
        given.curve,
        given.covariates.shape[1],
        len(given.harvests),
        given.maturity_trend,
    )
