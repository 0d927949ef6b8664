"""A simulated Chinook stock with known truth: harvest in stages, two eras of survey, and a trend in maturity.

It departs from the model as rivers do. Harvest rates persist from year to year and fall over the record, the
marine rate is not the stated one, and a survey's error comes from both the water and the observer.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit, softmax

from analysis import Stock
from analysis.arrays import FloatArray
from analysis.reading import ReadOptions, paste_sheet, read_sheets
from benchmarks.simulated_stock import s_msy

AGES = np.array([3, 4, 5, 6])
FIRST_YEAR, SETTLING_YEARS = 1980, 24
EARLY_Q, LATE_Q, MARINE_RATE = 0.2, 0.08, 0.1
LN_ALPHA, BETA, PHI, SIGMA, DISPERSION = 1.6, 1.2e-4, 0.3, 0.35, 40
S_MSY = float(s_msy(LN_ALPHA, BETA, PHI, SIGMA))
SLOPES = np.array([0, -0.1, -0.35, -0.75])
"""Of each age's log odds against the youngest, in ten broods."""


@dataclass(frozen=True)
class River:
    years: int = 42
    marine: str = "none"
    """Its harvest at sea is "none", "measured", or "unmeasured"."""
    fished_above: bool = False
    surveyed: bool = False
    """Its first years have only an early survey, and the next a later one that overlaps the weir."""
    younger: bool = False
    persistence: float = 0.5
    """How much of a harvest rate's departure carries to the next year. With 0, it has no trend either."""


@dataclass(frozen=True)
class Simulation:
    stock: Stock
    truth: pd.DataFrame
    """The spawners, inriver run and whole run, by year."""


def simulate(river: River, seed: int) -> Simulation:
    random = np.random.default_rng(seed)
    count = SETTLING_YEARS + river.years
    decades = np.clip(np.arange(count) - SETTLING_YEARS - river.years / 2, -river.years / 2 - 6, None) / 10

    def rates(mean: float, sd: float, slope: float = 0.0) -> FloatArray:
        noise = np.zeros(count)
        for year in range(1, count):
            noise[year] = river.persistence * noise[year - 1] + random.normal(0, sd)
        return np.asarray(expit(logit(mean) + noise + slope * decades))

    marine = rates(MARINE_RATE, 0.15) * (river.marine != "none")
    below, above = rates(0.25, 0.4, -0.05 if river.persistence else 0), rates(0.15, 0.3) * river.fished_above
    expected = softmax(np.log([0.08, 0.3, 0.45, 0.17]) + np.outer(decades, SLOPES * river.younger), axis=1)
    at_age, residual = np.zeros((count + AGES[-1], len(AGES))), 0.0
    at_age[: AGES[-1]] = expected[0] / BETA
    for year in range(count):
        spawners = at_age[year].sum() * (1 - marine[year]) * (1 - below[year]) * (1 - above[year])
        residual = PHI * residual + random.normal(0, SIGMA)
        recruits = spawners * np.exp(LN_ALPHA - BETA * spawners + residual)
        at_age[year + AGES, np.arange(len(AGES))] = recruits * random.dirichlet(DISPERSION * expected[year])
    run = at_age[:count].sum(axis=1)
    inriver = run * (1 - marine)
    passage = inriver * (1 - below)

    def measured(fish: FloatArray, cv: float) -> FloatArray:
        return np.asarray((fish * random.lognormal(0, np.sqrt(np.log1p(cv**2)), count)).round())

    columns = {"Weir escapement": measured(passage, 0.05), "Inriver harvest": measured(inriver * below, 0.2)}
    columns |= {"Sport above weir": measured(passage * above, 0.2)} if river.fished_above else {}
    columns |= {"Troll": measured(run * marine, 0.2)} if river.marine == "measured" else {}
    if river.surveyed:
        era = (np.arange(count) - SETTLING_YEARS) / river.years
        seen = measured(passage * (1 - above) * np.where(random.random(count) < 0.15, 0.6, 1.08), 0.25)
        columns["Weir escapement"][era < 0.5] = np.nan
        columns["Aerial survey 1"] = np.where(era < 0.25, (EARLY_Q * seen).round(), np.nan)
        columns["Aerial survey 2"] = np.where((era >= 0.25) & (era < 0.7), (LATE_Q * seen).round(), np.nan)
    samples = random.multinomial(100, at_age[:count] / run[:, None])
    columns |= {f"Age {age}": fish for age, fish in zip(AGES, samples.T, strict=True)}
    years = pd.Index(np.arange(count) - SETTLING_YEARS + FIRST_YEAR, name="Year")
    table = pd.DataFrame(columns, years)[SETTLING_YEARS:]
    truth = pd.DataFrame({"spawners": passage * (1 - above), "inriver": inriver, "total": run}, years)
    return Simulation(_read(table), truth[SETTLING_YEARS:])


def _read(table: pd.DataFrame) -> Stock:
    roles = {"Sport above weir": "harvest_above", "Troll": "harvest_marine", "Aerial survey": "index"}
    chosen = {
        at: role
        for at, name in enumerate(table, 1)
        for start, role in roles.items()
        if str(name).startswith(start)
    }
    return Stock(
        "Simulated Chinook",
        tuple(read_sheets([paste_sheet(table.to_csv())], ReadOptions(roles=tuple(chosen.items())))),
    )
