"""Stocks for tests: the reports' printed tables, and simulated ones with known truth."""

from pathlib import Path

import numpy as np
import pandas as pd

from analysis import Kind, Settings, Stock, Table, open_study, review
from analysis.reading import paste_sheet, read_sheets

PUBLISHED = Path(__file__).resolve().parents[1] / "published"
CASES = Path(__file__).resolve().parents[1] / "cases" / "analysis"
DATA = Path(__file__).resolve().parents[2] / "data"


def published(name):
    return pd.read_csv(PUBLISHED / f"{name}.csv").set_index("year")


def example(name, **changes):
    study = open_study([name])
    return review(study.stock, study.plan.settings.replace(**changes))


def from_printed_broods(name, **changes):
    """The example's settings, on the brood table that its report prints."""
    stock = open_study([PUBLISHED / f"{name}-brood.csv"]).stock
    return review(stock, open_study([name]).plan.settings.replace(**changes))


def typed(**tables):
    """A stock from CSV text for each kind, in which " | " separates the rows."""
    sheets = [paste_sheet(text.replace(" | ", "\n"), f"{kind}.csv") for kind, text in tables.items()]
    return Stock("Typed", tuple(read_sheets(sheets)))


def brood_stock(spawners, recruits, years=None):
    years = np.arange(1900, 1900 + len(spawners)) if years is None else years
    frame = pd.DataFrame(
        {"year": years, "spawners": np.array(spawners, float), "recruits": np.array(recruits, float)}
    )
    return Stock("Simulated", (Table(Kind.BROOD, frame),))


def simulated_broods(seed, count, curve, ln_alpha=1.5, beta=1e-4, sigma=0.4, phi=0.0):
    generator = np.random.default_rng(seed)
    spawners = generator.uniform(1000, 30_000, count)
    residuals = [generator.normal(0, sigma / np.sqrt(1 - phi**2))]
    for _ in range(count - 1):
        residuals.append(phi * residuals[-1] + generator.normal(0, sigma))
    return spawners, curve.recruits(ln_alpha, beta, spawners) * np.exp(residuals)


def simulated_files(seed, seasons, first_year=1900, ln_alpha=1.6, beta=1e-4, sigma=0.3):
    """Daily counts, rain and harvests with ages, as CSV text. Two seasons in three end early."""
    generator = np.random.default_rng(seed)
    maturity, days = {4: 0.3, 5: 0.6, 6: 0.1}, np.arange(80)
    recruits = dict.fromkeys(range(first_year - 6, first_year), 18_000.0)
    weir, rain, harvest = ["date,count"], ["date,rainfall_cm"], ["year,harvest,age_4,age_5,age_6"]
    for year in range(first_year, first_year + seasons):
        by_age = np.array([recruits[year - age] * share for age, share in maturity.items()])
        rate = generator.uniform(0.1, 0.85)
        spawners = by_age.sum() * (1 - rate)
        recruits[year] = spawners * np.exp(ln_alpha - beta * spawners + generator.normal(0, sigma))
        timing = np.exp(-(((days - generator.normal(38, 2)) / 12) ** 2) / 2)
        dates = np.datetime64(f"{year}-07-01") + days.astype("m8[D]")
        counted = len(days) if year % 3 == 0 else generator.integers(48, 58)
        weir += [
            f"{date},{fish:.0f}"
            for date, fish in zip(dates[:counted], spawners * timing / timing.sum(), strict=False)
        ]
        rain += [f"{date},{generator.exponential(0.8):.2f}" for date in dates]
        harvest.append(",".join([str(year), *(f"{fish * rate:.0f}" for fish in (by_age.sum(), *by_age))]))
    return {
        f"{name}.csv": "\n".join(rows) + "\n"
        for name, rows in (("weir", weir), ("rainfall", rain), ("harvest", harvest))
    }


def case(name, **changes):
    """One of the made-up inputs in tests/cases/analysis, on default settings but for these."""
    return review(open_study([CASES / name]).stock, Settings(**changes))


def warnings(result):
    return " ".join(note.text for note in result.warnings)


def notes(result):
    return " ".join(note.text for note in result.notes)


def rows(header, values):
    return " | ".join([header, *(",".join(map(str, row)) for row in values)])


def passage_by_year(result):
    return dict(zip(result.run.years.tolist(), result.run.passage.values.tolist(), strict=True))


def cured(result, label):
    (cure,) = (
        warning.cure for warning in result.ranked_warnings if warning.cure and warning.cure.label == label
    )
    return result.rerun(result.settings.cured(cure))


def weir_of(*seasons, peaks=None, width=8):
    """Seasons of 5,000 fish around day 40 or their own peak, each counted on the days that are given."""
    counts = []
    for i, (days, peak) in enumerate(zip(seasons, peaks or [40] * len(seasons), strict=True)):
        timing = np.exp(-(((np.arange(100) - peak) / width) ** 2) / 2)
        counts += [
            (np.datetime64(f"{2000 + i}-07-01") + np.timedelta64(day, "D"), 5000 * timing[day] / timing.sum())
            for day in days
        ]
    return Stock("Weir", (Table(Kind.WEIR, pd.DataFrame(counts, columns=["date", "count"])),))
