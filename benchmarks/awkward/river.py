"""What really happened to a stock, in plain NumPy and with none of the product's code."""

from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw

from analysis.arrays import FloatArray, IntArray

FIRST_YEAR, SETTLING_YEARS, SEASON_DAYS, USUAL_PEAK_DAY = 1990, 30, 150, 70


@dataclass(frozen=True)
class Nature:
    years: int = 30
    maturity: tuple[tuple[int, float], ...] = ((4, 0.3), (5, 0.6), (6, 0.1))
    ln_alphas: tuple[float, float] = (1.3, 1.9)
    """The range that ln α is drawn from. It is the last year's, where it falls."""
    fall: float = 0
    """How far ln α falls, evenly, over the years that are seen."""
    phi: float = 0
    capacity: float = 10_000
    """1 / β."""
    levelling: float = 0
    """Above zero, recruitment is Beverton-Holt, and the larger this is the sooner it levels off."""
    harvest_rates: tuple[float, float] = (0.1, 0.8)
    crashes: int = 0
    """Years in which only a twentieth of the run escapes."""
    closed_years: tuple[int, int] = (0, 0)
    """The rows in which the fishery takes a third of its usual share."""


@dataclass(frozen=True)
class River:
    years: IntArray
    ages: tuple[int, ...]
    spawners: FloatArray
    harvest: FloatArray
    shares: FloatArray
    """Of each year's run, at each age."""
    recruits: FloatArray
    s_msy: float
    """For mean recruitment, with the productivity of the last year."""


def simulate_river(nature: Nature, random: np.random.Generator) -> River:
    ln_alpha, sigma, beta = random.uniform(*nature.ln_alphas), random.uniform(0.3, 0.55), 1 / nature.capacity
    if nature.levelling:
        ln_alpha, beta = ln_alpha + np.log(nature.levelling), 2 * beta * nature.levelling
    ages, maturity = map(np.array, zip(*nature.maturity, strict=True))
    count = SETTLING_YEARS + nature.years
    rates = random.uniform(*nature.harvest_rates, count)
    rates[slice(*np.add(nature.closed_years, SETTLING_YEARS))] /= 3
    rates[SETTLING_YEARS + random.permutation(nature.years - ages[-1])[: nature.crashes]] = 0.95
    by_age = np.zeros((count + ages[-1], len(ages)))
    by_age[: ages[-1]] = 1.5 * nature.capacity * maturity
    spawners, recruits = np.zeros(count), np.zeros(count)
    lead, residual = nature.fall * np.minimum(np.arange(count)[::-1] / (nature.years - 1), 1), 0.0
    for row in range(count):
        residual = nature.phi * residual + random.normal(0, sigma)
        spawners[row] = by_age[row].sum() * (1 - rates[row])
        crowding = np.log1p(beta * spawners[row]) if nature.levelling else beta * spawners[row]
        recruits[row] = spawners[row] * np.exp(ln_alpha + lead[row] - crowding + residual)
        by_age[row + ages, np.arange(len(ages))] = recruits[row] * random.dirichlet(30 * maturity)

    mean_ln_alpha = ln_alpha + sigma**2 / (2 * (1 - nature.phi**2))
    s_msy = (
        np.expm1(mean_ln_alpha / 2) / beta
        if nature.levelling
        else (1 - lambertw(np.exp(1 - mean_ln_alpha)).real) / beta
    )
    kept = slice(SETTLING_YEARS, count)
    run = by_age[kept].sum(axis=1)
    years = FIRST_YEAR + np.arange(nature.years)
    shares = by_age[kept] / run[:, None]
    return River(years, tuple(ages), spawners[kept], run * rates[kept], shares, recruits[kept], float(s_msy))


def daily_passage(
    spawners: FloatArray, peaks: FloatArray, random: np.random.Generator, pulsed: bool = False
) -> IntArray:
    """Skewed, noisy runs that differ in width. Pulsed fish hold below the weir, and move when it rains."""
    days, width = np.arange(SEASON_DAYS), random.uniform(7, 11)
    widths = width * random.lognormal(0, 0.1, (len(peaks), 1))
    offsets = days - peaks[:, None]
    arriving = np.exp(-((offsets / (widths * np.where(offsets > 0, 1.15, 0.85))) ** 2) / 2)
    passing = arriving * random.lognormal(0, 0.45, arriving.shape)
    if pulsed:
        waiting = np.zeros(len(peaks))
        for day in days:
            waiting += arriving[:, day]
            passing[:, day] = waiting * np.where(random.random(len(peaks)) < 0.13, 0.8, 0.01)
            waiting -= passing[:, day]
    return random.multinomial(np.rint(spawners).astype(int), passing / passing.sum(axis=1, keepdims=True))
