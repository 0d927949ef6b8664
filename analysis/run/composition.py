"""The age composition of each year's whole run."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import BoolArray, FloatArray, IntArray
from analysis.notes import Note, year_list
from analysis.run.ages import total_age
from analysis.run.filling import MANY_GAPS, gaps_in
from analysis.run.run_table import FILLED, MISSING
from analysis.run.yearly_records import frame_of
from analysis.settings import RunSettings
from analysis.stock import Kind, Stock

FEWEST_YEARS_POOLED = 8

Samples = dict[int, dict[int, float]]
"""Share at each total age, by year."""


@dataclass(frozen=True, eq=False)
class Composition:
    ages: tuple[int, ...]
    shares: FloatArray
    origin: tuple[str, ...]
    notes: tuple[Note, ...]
    filling_notes: tuple[Note, ...] = ()
    passage_shares: FloatArray | None = None


def age_samples(frame: pd.DataFrame | None) -> Samples:
    """Counts, proportions or percent, as shares by total age. A row of zeros is no sample."""
    if frame is None:
        return {}
    columns = {column: age for column in frame.columns if (age := total_age(column)) is not None}
    numbers = np.nan_to_num(frame[list(columns)].to_numpy(dtype=float))
    samples: Samples = {}
    for year, row in zip(frame["year"].tolist(), numbers.tolist(), strict=True):
        if (total := sum(row)) > 0:
            shares = samples[year] = {}
            for age, number in zip(columns.values(), row, strict=True):
                if number > 0:
                    shares[age] = shares.get(age, 0) + number / total
    return samples


def run_composition(
    stock: Stock, years: IntArray, harvest_rate: FloatArray, settings: RunSettings
) -> Composition:
    """Weight the escapement's and the harvest's ages by their fish, filling gaps with mean ages."""
    fixed = settings.fixed_ages
    whole_run = age_samples(frame_of(stock, Kind.RUN))
    escaped = whole_run | age_samples(frame_of(stock, Kind.ESCAPEMENT))
    escaped |= age_samples(frame_of(stock, Kind.ESCAPEMENT_AGES))
    caught = whole_run | age_samples(frame_of(stock, Kind.HARVEST))
    if (estimates := frame_of(stock, Kind.FIELD_ESTIMATES)) is not None:
        escaped |= age_samples(estimates[estimates["quantity"] == "ages"])
        caught |= age_samples(estimates[estimates["quantity"] == "harvest"])
    # One sample among many years is a pooled one, or too little to give any brood its own ages.
    is_pooled = len(escaped.keys() | caught.keys()) == 1 and len(years) >= FEWEST_YEARS_POOLED
    if (not escaped and not caught) or (is_pooled and fixed):
        return _fixed_composition(years, fixed)

    seen = [age for samples in (escaped, caught) for shares in samples.values() for age in shares]
    ages = tuple(range(min(seen), max(seen) + 1))
    escaped_shares, escaped_filled = _by_year(escaped, years, ages)
    caught_shares, caught_filled = _by_year(caught, years, ages)
    if settings.extend_ages or is_pooled:
        unaged = np.isnan(escaped_shares[:, 0]) & np.isnan(caught_shares[:, 0])
        for samples, by_year, filled in (
            (escaped, escaped_shares, escaped_filled),
            (caught, caught_shares, caught_filled),
        ):
            if samples:
                by_year[unaged], filled[unaged] = _mean_of(samples, ages), True
    has_escaped, has_caught = np.isfinite(escaped_shares[:, 0]), np.isfinite(caught_shares[:, 0])
    # Mean ages blur strong and weak broods. Where a source has many gaps, the other's real sample is better.
    escaped_sampled, caught_sampled = has_escaped & ~escaped_filled, has_caught & ~caught_filled
    if escaped_filled.sum() > MANY_GAPS * has_escaped.sum():
        has_escaped &= ~(escaped_filled & caught_sampled)
    if caught_filled.sum() > MANY_GAPS * has_caught.sum():
        has_caught &= ~(caught_filled & escaped_sampled)
    escaped_filled &= has_escaped
    # A year without a harvest needs no harvest ages.
    has_caught &= ~(has_escaped & ~(harvest_rate > 0))
    caught_filled &= has_caught

    weight = np.where(has_escaped & has_caught, harvest_rate, has_caught)[:, None]
    shares = np.nan_to_num(escaped_shares) * (1 - weight) + np.nan_to_num(caught_shares) * weight
    shares[~has_escaped & ~has_caught] = np.nan
    origin = np.select(
        [
            escaped_filled | caught_filled,
            has_escaped & (has_caught | (harvest_rate == 0)),
            has_escaped,
            has_caught,
        ],
        [FILLED, "sampled", "escapement ages", "harvest ages"],
        MISSING,
    )

    run_known = np.isfinite(harvest_rate)
    gaps = (
        [("The run", escaped_filled)]
        if whole_run
        else [("The escapement", escaped_filled), ("The harvest", caught_filled)]
    )
    texts = [
        f"{subject} was given its mean age composition in {year_list(years[filled & run_known])}."
        for subject, filled in gaps
        if (filled & run_known).any()
    ]
    fillings = len(texts)
    for source, alone in (("escapement", has_escaped & ~has_caught), ("harvest", has_caught & ~has_escaped)):
        if (rows := alone & (harvest_rate > 0)).any():
            texts.append(f"The {source}'s ages were applied to the whole run in {year_list(years[rows])}.")
    if fixed:
        texts.append("The tables have ages, so the fixed age composition is not used.")
    blurred = (origin == FILLED)[run_known].sum() > MANY_GAPS * run_known.sum()
    notes = tuple(Note("run", text, warning=bool(blurred) and i < fillings) for i, text in enumerate(texts))
    passage_shares = np.where(has_escaped[:, None], escaped_shares, shares)
    return Composition(ages, shares, tuple(origin.tolist()), notes, notes[:fillings], passage_shares)


def all_of_age_2(composition: Composition) -> Composition:
    """One line's composition, with every fish of age 2.

    The rare fish of another age is not worth a link between the lines.
    """
    origin = tuple("fixed" if own in (FILLED, MISSING) else own for own in composition.origin)
    notes = (
        () if composition.ages == (2,) else (Note("run", "Every fish of a line is taken to be of age 2."),)
    )
    return Composition((2,), np.ones((len(origin), 1)), origin, notes)


def _by_year(samples: Samples, years: IntArray, ages: tuple[int, ...]) -> tuple[FloatArray, BoolArray]:
    shares = np.full((len(years), len(ages)), np.nan)
    if not samples:
        return shares, np.zeros(len(years), dtype=bool)
    sampled = {year: [sample.get(age, 0.0) for age in ages] for year, sample in samples.items()}
    for row, year in enumerate(years.tolist()):
        shares[row] = sampled.get(year, np.nan)
    filled = gaps_in(np.isfinite(shares[:, 0]))
    shares[filled] = _mean_of(samples, ages)
    return shares, filled


def _mean_of(samples: Samples, ages: tuple[int, ...]) -> FloatArray:
    return np.asarray(np.mean([[one.get(age, 0.0) for age in ages] for one in samples.values()], axis=0))


def _fixed_composition(years: IntArray, fixed: tuple[tuple[int, float], ...]) -> Composition:
    given = {age: share for age, share in fixed if share > 0}
    if not given:
        return Composition((), np.empty((len(years), 0)), (MISSING,) * len(years), ())
    ages = tuple(range(min(given), max(given) + 1))
    shares = np.array([given.get(age, 0.0) for age in ages]) / sum(given.values())
    listed = ", ".join(f"{share:.0%} at age {age}" for age, share in zip(ages, shares, strict=True) if share)
    text = f"Every run takes a fixed age composition: {listed}."
    if len(given) > 1:
        text += " That blurs strong and weak broods together."
    note = Note("run", text, warning=len(given) > 1)
    return Composition(ages, np.tile(shares, (len(years), 1)), ("fixed",) * len(years), (note,))
