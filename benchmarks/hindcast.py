"""Whether the outlook's chances come true on real stocks: `python -m benchmarks.hindcast [FILE]`.

The file has the columns stock, brood_year, spawners and recruits. This project does not hold it. The run
rewrites benchmarks/hindcast.md, which the validation page includes.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logsumexp
from scipy.stats import norm

from analysis import Review, Settings, Stock, review
from analysis.arrays import FloatArray
from analysis.models.drift import MIN_BROODS
from analysis.models.fit import lack_of_contrast
from analysis.models.model_record import ModelName
from analysis.reading import ReadOptions, load_sheets, read_sheets
from analysis.what_if.outlook import predict_recruits

RESULTS = Path(__file__).with_suffix(".md")
STOCKS = Path(__file__).parents[2] / "shared" / "field-files" / "pacific_brood_tables.csv"
UNFINISHED, HELD_OUT, FEWEST_FITTED, GAP = 2, 6, 20, 4

Split = tuple[pd.DataFrame, pd.DataFrame]
Forecast = Callable[[Review, pd.DataFrame], FloatArray]
"""Draws of ln(recruits), with the later broods across."""


def stock_of(broods: pd.DataFrame) -> Stock:
    text = broods[["brood_year", "spawners", "recruits"]].to_csv(index=False)
    return Stock("Stock", tuple(read_sheets(load_sheets("brood.csv", text.encode()), ReadOptions())))


def splits(table: pd.DataFrame, gap: int = 0, only: int | None = None) -> Iterator[Split]:
    """Each stock's earlier broods, or `only` the last so many of them, with the six that are held out."""
    for _, stock in table[(table["spawners"] > 0) & (table["recruits"] > 0)].groupby("stock"):
        broods = stock.sort_values("brood_year")[:-UNFINISHED]
        for first in range(len(broods) - HELD_OUT, FEWEST_FITTED + gap - 1, -HELD_OUT):
            yield broods[: first - gap][-(only or first) :], broods[first : first + HELD_OUT]


def outlook(result: Review, later: pd.DataFrame) -> FloatArray:
    return np.log(predict_recruits(result, dict(zip(later["brood_year"], later["spawners"], strict=True))))


def long_term(result: Review, later: pd.DataFrame) -> FloatArray:
    """The model's own draws and scatter. A walk in productivity goes on from the last brood."""
    assert result.fit
    draws, random = result.fit.draws, np.random.default_rng(1)
    ln_alpha = draws.ln_alpha[:, None] + draws.sigma[:, None] * random.standard_normal(
        (len(draws.beta), len(later))
    )
    if walk := result.fit.walk:
        steps = np.diff(later["brood_year"], prepend=walk.years[-1]) / result.fit.broods.step
        ln_alpha += np.cumsum(
            walk.sigma_draws[:, None] * np.sqrt(steps) * random.standard_normal(ln_alpha.shape), axis=1
        )
    return np.log(result.fit.curve.recruits(ln_alpha, draws.beta[:, None], later["spawners"].to_numpy()))


def scores(cases: Iterator[Split], forecast: Forecast, model: ModelName = "ricker") -> pd.DataFrame:
    """For each hindcast of the mean ln(R/S): the share of draws below the outcome, and the log score.

    `yield_rank` is the same share for the mean yield in fish, which is what the page states.
    """
    rows = []
    for earlier, later in cases:
        last = int(earlier["brood_year"].iloc[-1])
        settings = Settings(model=model, line="both", productivity_years=(last, last))
        result = review(stock_of(earlier), settings, tested=False)
        if result.fit is None or lack_of_contrast(result.fit.broods.spawners):
            continue
        ln_recruits = forecast(result, later)
        errors = ln_recruits.mean(axis=1) - np.log(later["recruits"]).mean()
        yield_rank = np.mean(np.exp(ln_recruits).mean(axis=1) < later["recruits"].mean())
        rows.append((np.mean(errors < 0), _log_density_at_zero(errors), -np.median(errors), yield_rank))
    return pd.DataFrame(rows, columns=["rank", "log_score", "error", "yield_rank"])


def _log_density_at_zero(draws: FloatArray) -> float:
    """By a normal kernel. A share of a wide normal keeps the tails beyond the draws from counting for all."""
    sd = draws.std()
    kernel = logsumexp(norm.logpdf(draws, scale=0.2 * sd)) - np.log(len(draws))
    return float(np.logaddexp(np.log(0.99) + kernel, np.log(0.01) + norm.logpdf(draws.mean(), scale=2 * sd)))


def held(ranks: pd.Series) -> float:
    return float(ranks.between(0.05, 0.95).mean())


def _row(name: str, found: pd.DataFrame) -> str:
    cells = [name, str(len(found)), f"{held(found['rank']):.0%}", f"{(found['rank'] < 0.05).mean():.0%}"]
    cells += [f"{found['log_score'].mean():.2f}", f"{np.expm1(found['error'].median()):+.0%}"]
    cells += [f"{held(found['yield_rank']):.0%}"]
    return f"| {' | '.join(cells)} |".replace(" -", " −")


def warning_counts(table: pd.DataFrame) -> Counter[int]:
    reviews = (review(stock_of(broods)) for _, broods in table.groupby("stock"))
    return Counter(min(sum(note.warning for note in one.notes), 2) for one in reviews)


def main(file: Path) -> None:
    table = pd.read_csv(file)
    rows = {
        "**The outlook**": scores(splits(table), outlook),
        "The long-term Ricker curve": scores(splits(table), long_term),
        "A plain random walk": scores(splits(table), long_term, "ricker-walk"),
        "The outlook, four broods between": scores(splits(table, GAP), outlook),
        "A plain random walk, four between": scores(splits(table, GAP), long_term, "ricker-walk"),
        f"The outlook, from only {MIN_BROODS} broods": scores(splits(table, only=MIN_BROODS), outlook),
        "The outlook, Beverton-Holt": scores(splits(table), outlook, "beverton-holt"),
        "The outlook, hockey stick": scores(splits(table), outlook, "hockey-stick"),
    }
    head = (
        "| Forecast | Hindcasts | 90% interval held | Fell below it | Mean log score | Median surprise | "
        "Held, for yield |"
    )
    counts = warning_counts(table)
    shares = [f"{counts[number] / counts.total():.0%}" for number in range(3)]
    warnings = (
        "Of these {} stocks, {} draw no warning on the default settings, {} draw one, and {} two or more."
    )
    lines = [
        head,
        "| --- " * 7 + "|",
        *(_row(*row) for row in rows.items()),
        "",
        warnings.format(counts.total(), *shares),
    ]
    RESULTS.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    print(*lines, sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", default=STOCKS, help="brood tables of many stocks")
    main(parser.parse_args().file)
