"""How many fish each year's ages rest on."""

import numpy as np
import pandas as pd

from analysis.arrays import FloatArray, IntArray
from analysis.notes import MODERATE, USE_STATE_SPACE, Doubt, Note
from analysis.run.ages import total_age
from analysis.run.yearly_records import frame_of
from analysis.stock import Kind, Stock

FEW_AGED_FISH = 25


def fish_aged(stock: Stock, years: IntArray, harvest_rate: FloatArray) -> FloatArray:
    """The size of one sample as precise as the escapement's and the harvest's together. NaN if unknown."""
    whole_run = _sizes(frame_of(stock, Kind.RUN))
    escaped = _sizes(frame_of(stock, Kind.ESCAPEMENT_AGES))
    caught = _sizes(frame_of(stock, Kind.HARVEST))
    if (estimates := frame_of(stock, Kind.FIELD_ESTIMATES)) is not None:
        escaped |= _sizes(estimates[estimates["quantity"] == "ages"])
        caught |= _sizes(estimates[estimates["quantity"] == "harvest"])
    sizes = []
    for year, rate in zip(years.tolist(), np.nan_to_num(harvest_rate), strict=True):
        if year in escaped and year in caught:
            variance = (1 - rate) ** 2 / escaped[year] + rate**2 / caught[year]
            sizes.append(1 / variance if variance else np.inf)
        else:
            sizes.append((whole_run | caught | escaped).get(year, np.inf))
    return np.where(np.isfinite(sizes), sizes, np.nan)


def _sizes(frame: pd.DataFrame | None) -> dict[int, float]:
    """The size of each year's age sample.

    By sampled year. Ages given as shares hide their sample's size, which is then infinite here.
    """
    if frame is None:
        return {}
    fish = np.nan_to_num(frame[[name for name in frame if total_age(name)]].to_numpy(dtype=float))
    sums = fish.sum(axis=1)
    if not (sampled := sums > 0).any():
        return {}
    shares = (fish % 1).any() or (sums[sampled] == 1).all() or np.mean(np.abs(sums[sampled] - 100) <= 2) > 0.8
    sizes = np.full(len(sums), np.inf) if shares else sums
    if "sample_size" in frame:
        sizes = np.where(frame["sample_size"] > 0, frame["sample_size"], sizes)
    return dict(zip(frame["year"][sampled].tolist(), sizes[sampled].tolist(), strict=True))


def small_samples(aged: FloatArray, ages: tuple[int, ...]) -> list[Note]:
    known = aged[np.isfinite(aged)]
    if len(ages) < 2 or not len(known) or np.median(known) >= FEW_AGED_FISH:
        return []
    text = (
        f"A typical year's ages rest on only {np.median(known):.0f} fish, so many returns are credited to "
        "the wrong brood. Only the state-space model allows for that."
    )
    return [Doubt("run", text, code="small-age-samples", effect=MODERATE, cure=USE_STATE_SPACE)]
