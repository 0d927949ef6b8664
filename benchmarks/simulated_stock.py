"""A stock simulated from known parameters, in plain NumPy and with none of the model's code."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import lambertw

from analysis.arrays import FloatArray
from analysis.run.run_table import RunTable, Series
from analysis.stock import Kind, Stock, Table

FIRST_YEAR = 1700
SETTLING_YEARS = 30


@dataclass(frozen=True)
class Truth:
    """The stock's parameters, and how well it is measured."""

    ages: tuple[int, ...] = (4, 5, 6)
    mean_maturity: tuple[float, ...] = (0.3, 0.6, 0.1)
    dispersion: float = 25
    ln_alpha: float = 1.6
    beta: float = 1e-4
    phi: float = 0.3
    sigma: float = 0.4
    mean_harvest_rate: float = 0.45
    b_sum: float = 5
    years: int = 40
    spawners_cv: float = 0.1
    harvest_cv: float = 0.15
    sample_size: int = 100
    saturating: bool = False
    """Beverton-Holt in place of Ricker."""
    sigma_walk: float = 0.0

    @property
    def s_msy(self) -> float:
        if self.saturating:
            return float(np.expm1((self.ln_alpha + self.sigma**2 / (2 * (1 - self.phi**2))) / 2) / self.beta)
        return float(s_msy(self.ln_alpha, self.beta, self.phi, self.sigma))


THREE_AGES = Truth()
FIVE_AGES = Truth(ages=(3, 4, 5, 6, 7), mean_maturity=(0.03, 0.2, 0.4, 0.34, 0.03), dispersion=40)
ONE_AGE = Truth(ages=(2,), mean_maturity=(1.0,))


@dataclass(frozen=True)
class Simulation:
    table: RunTable
    spawners: FloatArray
    recruits: FloatArray
    maturity: FloatArray
    ln_alpha: FloatArray
    """The true values, by the table's years."""


def s_msy(
    ln_alpha: FloatArray | float, beta: FloatArray | float, phi: FloatArray | float, sigma: FloatArray | float
) -> FloatArray:
    """For mean recruitment."""
    return (1 - lambertw(np.exp(1 - ln_alpha - sigma**2 / (2 * (1 - phi**2)))).real) / beta


def simulate(truth: Truth, seed: int, outlier: tuple[int, float] | None = None) -> Simulation:
    """An outlier is a brood year and the factor by which its return is multiplied."""
    random = np.random.default_rng(seed)
    ages = np.array(truth.ages)
    years = np.arange(FIRST_YEAR - SETTLING_YEARS, FIRST_YEAR + truth.years)
    shapes = truth.b_sum * np.array([truth.mean_harvest_rate, 1 - truth.mean_harvest_rate])
    harvest_rate = random.beta(shapes[0], shapes[1], len(years))

    run_at_age = np.zeros((len(years) + ages[-1], len(ages)))
    run_at_age[: ages[-1]] = np.array(truth.mean_maturity) / truth.beta
    spawners, recruits, residual = np.zeros(len(years)), np.zeros(len(years)), 0.0
    maturity = np.zeros((len(years), len(ages)))
    # The walk has its own random numbers, and starts with the table.
    steps = np.random.default_rng([seed, 1]).normal(0, truth.sigma_walk, len(years)) * (years >= FIRST_YEAR)
    ln_alpha = truth.ln_alpha + np.cumsum(steps)
    for row, year in enumerate(years):
        spawners[row] = run_at_age[row].sum() * (1 - harvest_rate[row])
        residual = truth.phi * residual + random.normal(0, truth.sigma)
        crowding = np.log1p(truth.beta * spawners[row]) if truth.saturating else truth.beta * spawners[row]
        recruits[row] = spawners[row] * np.exp(ln_alpha[row] - crowding + residual)
        if outlier and year == outlier[0]:
            recruits[row] *= outlier[1]
        maturity[row] = random.dirichlet(truth.dispersion * np.array(truth.mean_maturity))
        run_at_age[row + ages, np.arange(len(ages))] = recruits[row] * maturity[row]

    kept = slice(SETTLING_YEARS, len(years))
    run = run_at_age[kept].sum(axis=1)

    def measured(values: FloatArray, cv: float) -> Series:
        errors = random.lognormal(0, np.sqrt(np.log1p(cv**2)), truth.years)
        return Series(values * errors, np.full(truth.years, cv), ("reported",) * truth.years)

    table = RunTable(
        years=years[kept],
        counted=np.full(truth.years, np.nan),
        passage=measured(spawners[kept], truth.spawners_cv),
        broodstock=np.zeros(truth.years),
        harvest=measured(run * harvest_rate[kept], truth.harvest_cv),
        run_cv=np.full(truth.years, np.nan),
        ages=truth.ages,
        composition=random.multinomial(truth.sample_size, run_at_age[kept] / run[:, None])
        / truth.sample_size,
        age_origin=("sampled",) * truth.years,
        sample_size=np.full(truth.years, float(truth.sample_size)),
        fish_aged=np.full(truth.years, np.nan),
        notes=(),
    )
    return Simulation(table, spawners[kept], recruits[kept], maturity[kept], ln_alpha[kept])


class Count(NamedTuple):
    """One way of counting the escapement."""

    name: str
    q: float
    cv: float
    rows: slice
    unstated_sd: float = 0.0


THREE_COUNTS = (
    Count("sonar", 1.0, 0.08, slice(28, None)),
    Count("mark-recapture", 1.4, 0.12, slice(16, 36)),
    Count("survey", 0.3, 0.15, slice(0, 24)),
)


def run_stock(simulation: Simulation) -> Stock:
    """As a run table, for the pipeline."""
    table = simulation.table
    columns = {"year": table.years, "spawners": table.passage.values, "harvest": table.harvest.values}
    columns |= {
        "spawners_cv": table.passage.cv,
        "harvest_cv": table.harvest.cv,
        "sample_size": table.sample_size,
    }
    columns |= {f"age_{age}": shares for age, shares in zip(table.ages, table.composition.T, strict=True)}
    return Stock("Simulated", (Table(Kind.RUN, pd.DataFrame(columns)),))


def series_stock(simulation: Simulation, counts: tuple[Count, ...], seed: int) -> Stock:
    """With the escapement known only through these counts."""
    random, years, parts = np.random.default_rng([seed, 2]), simulation.table.years, []
    for count in counts:
        true = simulation.spawners[count.rows]
        errors = random.lognormal(0, np.sqrt(np.log1p(count.cv**2) + count.unstated_sd**2), len(true))
        columns = {"year": years[count.rows], "series": count.name, "value": count.q * true * errors}
        parts.append(pd.DataFrame(columns | {"cv": count.cv}))
    run = run_stock(simulation).tables[0].frame.assign(spawners=np.nan).drop(columns="spawners_cv")
    return Stock(
        "Simulated", (Table(Kind.INDICES, pd.concat(parts, ignore_index=True)), Table(Kind.RUN, run))
    )


def brood_stock(simulation: Simulation) -> Stock:
    """The brood table that a biologist would work up, whose recruits share the spawners' errors."""
    table = simulation.table
    recruits = sum(
        np.append(fish[age:], [np.nan] * age) for age, fish in zip(table.ages, table.by_age.T, strict=True)
    )
    columns = {"year": table.years, "spawners": table.passage.values, "recruits": recruits}
    return Stock("Simulated", (Table(Kind.BROOD, pd.DataFrame(columns | {"spawners_cv": table.passage.cv})),))
