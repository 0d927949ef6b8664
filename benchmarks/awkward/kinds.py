"""Each awkward kind of stock, as the files that its biologist would upload."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.arrays import BoolArray, FloatArray, IntArray
from benchmarks.awkward.river import (
    SEASON_DAYS,
    USUAL_PEAK_DAY,
    Nature,
    River,
    daily_passage,
    simulate_river,
)

USUAL = Nature()
PINK = Nature(maturity=((2, 1.0),), harvest_rates=(0.1, 0.7))
DAYS = np.arange(SEASON_DAYS)
FIRST_DAY, LAST_DAY = 30, 125


@dataclass(frozen=True)
class Upload:
    files: dict[str, pd.DataFrame]
    s_msy: float
    passage: dict[int, float] = field(default_factory=dict)
    """The truth, for a stock with a weir."""
    answers: dict[str, str] = field(default_factory=dict)
    """To the reader's questions."""


Make = TypeVar("Make", bound=Callable[[Generator], Upload])
KINDS: dict[str, Callable[[Generator], Upload]] = {}
FALLING, RUNS_OF_YEARS = "ln α falls by 1.0", "Steady, with φ 0.5"
SOUND = ("Sound, with a weir", "Sound, with a CV of 0.1")


def kind(name: str) -> Callable[[Make], Make]:
    def register(make: Make) -> Make:
        KINDS[name] = make
        return make

    return register


def _annual(river: River, random: Generator, aged: int = 300) -> dict[str, pd.DataFrame]:
    samples = random.multinomial(aged, river.shares)
    harvest = np.rint(river.harvest * random.lognormal(0, 0.05, len(river.years)))
    return {
        "escapement": pd.DataFrame({"year": river.years, "escapement": np.rint(river.spawners)}),
        "harvest": pd.DataFrame({"year": river.years, "harvest": harvest}),
        "escapement_ages": pd.DataFrame(
            {"year": river.years, **{f"age_{age}": samples[:, i] for i, age in enumerate(river.ages)}}
        ),
    }


def _by_date(years: IntArray, listed: BoolArray, **columns: FloatArray | IntArray) -> pd.DataFrame:
    dates = np.array([np.datetime64(f"{year}-05-15") for year in years])[:, None] + DAYS.astype("m8[D]")
    return pd.DataFrame({"date": dates[listed], **{name: values[listed] for name, values in columns.items()}})


def _estimated(nature: Nature, cv: float, random: Generator) -> Upload:
    river = simulate_river(nature, random)
    files = _annual(river, random)
    counts = np.rint(river.spawners * random.lognormal(0, np.sqrt(np.log1p(cv**2)), len(river.years)))
    files["escapement"] = files["escapement"].assign(escapement=counts, escapement_cv=cv)
    return Upload(files, river.s_msy)


class Weir:
    """A river with a weir that is in for the whole run, until a kind says otherwise."""

    def __init__(self, random: Generator, nature: Nature = USUAL, pulsed: bool = False) -> None:
        self.random, self.river = random, simulate_river(nature, random)
        self.count = len(self.river.years)
        self.peaks = random.normal(USUAL_PEAK_DAY, random.uniform(2, 5), self.count)
        self.fish = daily_passage(self.river.spawners, self.peaks, random, pulsed)
        self.listed = np.tile((DAYS >= FIRST_DAY) & (DAYS <= LAST_DAY), (self.count, 1))

    def some(self, share: float) -> IntArray:
        return self.random.permutation(self.count)[: round(share * self.count)]

    def cut(self, rows: IntArray) -> None:
        """The money runs out. A crew that still sees many fish stays up to four days longer."""
        for row in rows:
            day = int(USUAL_PEAK_DAY + self.random.integers(3, 15))
            busy = self.fish[row, day - 2 : day + 1].sum() > 0.15 * self.fish[row, : day + 1].sum()
            self.listed[row, day + 1 + busy * self.random.integers(5) :] = False

    def pull_when_quiet(self, rows: IntArray, days: int, not_before: int = 0) -> None:
        for row in rows:
            so_far = self.fish[row].cumsum()
            quiet = (self.fish[row] < 0.01 * so_far) & (so_far > 0.2 * so_far[-1])
            ends = np.flatnonzero(
                (np.convolve(quiet, np.ones(days))[:SEASON_DAYS] == days) & (not_before <= DAYS)
            )
            self.listed[row, ends.min(initial=LAST_DAY) + 1 :] = False

    def upload(self, **more: pd.DataFrame) -> Upload:
        files = _annual(self.river, self.random)
        del files["escapement"]
        files["weir"] = _by_date(self.river.years, self.listed, count=self.fish)
        truth = dict(zip(self.river.years.tolist(), self.fish.sum(axis=1).tolist(), strict=True))
        return Upload(files | more, self.river.s_msy, truth)


@kind(SOUND[0])
def sound(random: Generator) -> Upload:
    return Weir(random).upload()


@kind(SOUND[1])
def sound_annual(random: Generator) -> Upload:
    return _estimated(USUAL, 0.1, random)


@kind("Weir pulled after five quiet days")
def pulled(random: Generator, days: int = 5, share: float = 1) -> Upload:
    weir = Weir(random)
    weir.pull_when_quiet(weir.some(share), days)
    return weir.upload()


@kind("Pulled after three quiet days, most years")
def pulled_sooner(random: Generator) -> Upload:
    return pulled(random, 3, 0.7)


@kind("Pulled when quiet, or cut short")
def pulled_or_cut(random: Generator) -> Upload:
    weir = Weir(random)
    weir.pull_when_quiet(weir.some(1), 5)
    weir.cut(weir.some(0.4))
    return weir.upload()


@kind("Pulsed run, pulled in a lull")
def pulled_in_a_lull(random: Generator) -> Upload:
    weir = Weir(random, pulsed=True)
    weir.pull_when_quiet(weir.some(0.5), 5, not_before=USUAL_PEAK_DAY + 15)
    return weir.upload()


@kind("One odd base year")
def odd_base_year(random: Generator) -> Upload:
    weir = Weir(random)
    odd, *rest = weir.some(0.6)
    weir.fish[odd] = daily_passage(weir.river.spawners[[odd]], np.array([USUAL_PEAK_DAY + 20.0]), random)[0]
    weir.cut(np.array(rest))
    return weir.upload()


@kind("Washouts")
def washouts(random: Generator) -> Upload:
    weir = Weir(random)
    for row in weir.some(0.5):
        start = int(weir.peaks[row] + random.integers(-15, 15))
        weir.listed[row, start : start + random.integers(2, 25)] = False
    return weir.upload()


@kind("Stray early dates")
def stray_dates(random: Generator) -> Upload:
    weir = Weir(random)
    weir.listed[:, :45] = False
    for row in weir.some(0.2):
        day, stray = int(weir.peaks[row]) - 8, random.integers(0, 20)
        weir.fish[row, stray], weir.fish[row, day] = weir.fish[row, day], 0
        weir.listed[row, stray], weir.listed[row, day] = True, False
    return weir.upload()


@kind("Days with no fish unlisted")
def unlisted_days(random: Generator) -> Upload:
    weir = Weir(random, replace(USUAL, capacity=300), pulsed=True)
    weir.listed &= weir.fish > 0
    return replace(weir.upload(), answers={"weir_unlisted": "zero"})


@kind("Cut short, with unrelated rain")
def unrelated_rain(random: Generator) -> Upload:
    weir = Weir(random)
    cut = weir.some(0.55)
    weir.cut(cut)
    gauged = np.isin(np.arange(weir.count), [*cut, *np.setdiff1d(np.arange(weir.count), cut)[:3]])
    gauged |= random.random() < 0.5
    rain_cm = (random.gamma(0.4, 2, weir.fish.shape)).round(2)
    listed = np.broadcast_to(gauged[:, None], rain_cm.shape)
    return weir.upload(rainfall=_by_date(weir.river.years, listed, rainfall_cm=rain_cm))


@kind("Jacks in the ages")
def jacks(random: Generator) -> Upload:
    weir = Weir(random)
    upload, years = weir.upload(), weir.river.years
    # Jacks are a fickle share of the brood whose adults come back in the next three years.
    ratio = np.roll(weir.river.recruits, 3) * random.uniform(0.05, 0.4, weir.count) / weir.fish.sum(axis=1)
    counts = _by_date(years, weir.listed, adults=weir.fish, jacks=random.poisson(weir.fish * ratio[:, None]))
    shares = np.column_stack([ratio, weir.river.shares]) / (1 + ratio[:, None])
    ages = pd.DataFrame(random.multinomial(300, shares), columns=["1.1", "1.2", "1.3", "1.4"]).assign(
        year=years
    )
    return replace(upload, files=upload.files | {"weir": counts, "escapement_ages": ages})


def _pink(random: Generator, *columns: str) -> tuple[pd.DataFrame, float]:
    """Two lines that differ 2 to 20 times in size, and the odd one's S_MSY."""
    ratio = random.choice([-1, 1]) * random.uniform(np.log(2), np.log(20))
    odd, even = (simulate_river(replace(PINK, capacity=1e5 * size), random) for size in (1, np.exp(ratio)))
    fish = {
        name: np.where(odd.years % 2, getattr(odd, name), getattr(even, name)).round() for name in columns
    }
    return pd.DataFrame({"year": odd.years, **fish}), odd.s_msy


@kind("Pink lines, with ages")
def pink_run(random: Generator) -> Upload:
    frame, s_msy = _pink(random, "spawners", "harvest")
    return Upload({"run": frame.assign(age_2=100)}, s_msy)


@kind("Pink lines, as a brood table")
def pink_broods(random: Generator) -> Upload:
    frame, s_msy = _pink(random, "spawners", "recruits")
    return Upload({"brood": frame}, s_msy)


@kind("Noisy counts, hard fished")
def noisy_counts(random: Generator, cv: float | None = None) -> Upload:
    return _estimated(
        replace(USUAL, harvest_rates=(0.55, 0.8)), cv or round(random.uniform(0.2, 0.5), 2), random
    )


@kind("Level returns, with three tiny escapements")
def levelling(random: Generator, how_soon: float = 5, crashes: int = 3) -> Upload:
    """As at Speel Lake, where the curve promises far more than the broods near the goal gave."""
    river = simulate_river(replace(USUAL, levelling=how_soon, crashes=crashes), random)
    return Upload(_annual(river, random), river.s_msy)


@kind("Level returns, with no small escapement")
def hidden_levelling(random: Generator) -> Upload:
    return levelling(random, crashes=0)


@kind("Returns that level off gently")
def gentle_levelling(random: Generator) -> Upload:
    return levelling(random, how_soon=1, crashes=0)


@kind("Harvests missing while the fishery was small")
def harvest_gap(random: Generator) -> Upload:
    gap = (5, 5 + int(random.integers(3, 21)))
    river = simulate_river(replace(USUAL, closed_years=gap), random)
    files = _annual(river, random)
    return Upload(files | {"harvest": files["harvest"].drop(index=range(*gap))}, river.s_msy)


@kind("Blank escapements in poor years")
def blank_years(random: Generator) -> Upload:
    river = simulate_river(USUAL, random)
    files, poorest = _annual(river, random), np.argsort(river.spawners)[:12]
    blank = random.permutation(poorest)[: random.integers(3, 9)]
    return Upload(files | {"escapement": files["escapement"].drop(index=blank)}, river.s_msy)


@kind("One table in thousands")
def mixed_units(random: Generator) -> Upload:
    river, name = simulate_river(USUAL, random), str(random.choice(["escapement", "harvest"]))
    files = _annual(river, random)
    files[name][name] = (files[name][name] / 1000).round(1)
    return Upload(files, river.s_msy)


@kind("Short series, weak curve")
def weak_curve(random: Generator) -> Upload:
    river = simulate_river(replace(USUAL, years=20, harvest_rates=(0.55, 0.75)), random)
    return Upload(_annual(river, random), river.s_msy)


@kind("Eight fish aged a year")
def eight_scales(random: Generator) -> Upload:
    river = simulate_river(USUAL, random)
    return Upload(_annual(river, random, aged=8), river.s_msy)


@kind(FALLING)
def falling(random: Generator) -> Upload:
    """The truth is the stock as it now is."""
    river = simulate_river(replace(USUAL, ln_alphas=(0.8, 1.4), fall=1.0, harvest_rates=(0.1, 0.6)), random)
    return Upload(_annual(river, random), river.s_msy)


@kind("Unproductive, at a steady harvest rate")
def unproductive(random: Generator) -> Upload:
    river = simulate_river(replace(USUAL, ln_alphas=(0.9, 1.2), phi=0.5, harvest_rates=(0.45, 0.55)), random)
    return Upload(_annual(river, random), river.s_msy)


@kind(RUNS_OF_YEARS)
def runs_of_years(random: Generator) -> Upload:
    return _estimated(replace(USUAL, phi=0.5), 0.1, random)
