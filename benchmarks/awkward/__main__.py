"""How often default settings give a confident wrong goal: `python -m benchmarks.awkward`.

It rewrites its tables in benchmarks/awkward/results.md, which the validation page includes.
"""

import argparse
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from analysis import Settings, review
from benchmarks.awkward.kinds import KINDS, noisy_counts
from benchmarks.awkward.scoring import Score, score, stock_of

RESULTS = Path(__file__).with_name("results.md")
FIRST_SEED = 1000
"""The thresholds of the warnings were chosen on the seeds below this."""
COUNT_CVS = (0.1, 0.3, 0.5)


def _table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def _kind_row(name: str, found: Score) -> list[str]:
    def mean(values: list[float]) -> str:
        return f"{np.mean(values):+.1%} ({len(values):,})" if values else "–"

    shares = (found.goals, found.warned, found.changed)
    misses = (found.missed, found.missed_across_curves)
    return [
        name,
        *(f"{count / found.stocks:.0%}" for count in shares),
        *(
            f"{count / found.unwarned:.0%} ({count} of {found.unwarned})" if found.unwarned else "–"
            for count in misses
        ),
        f"{np.median(found.errors):+.0%}",
        mean(found.gains),
        mean(found.cut_errors),
    ]


def kinds_table(seeds: range) -> str:
    with ProcessPoolExecutor() as pool:
        rows = list(map(_kind_row, KINDS, pool.map(partial(score, seeds=seeds), KINDS)))
    head = [f"Kind ({len(seeds)} stocks each)", "Goal given", "Warned or refused", "Warned of a change"]
    head += ["Misses among the unwarned", "Across curves"]
    return _table([*head, "S_MSY's error", "Complete seasons' gain", "Cut seasons' error"], rows)


def count_error_table(seeds: range) -> str:
    """Whether the state-space model cures the bias that count errors give a hard-fished stock."""
    rows = []
    for cv in COUNT_CVS:
        uploads = [noisy_counts(np.random.default_rng(seed), cv) for seed in seeds]
        for model in ("ricker", "state-space"):
            settings = Settings().replace(model=model)
            fits = [(review(stock_of(upload), settings).yields, upload.s_msy) for upload in uploads]
            found = np.array(
                [(y.point("s_msy"), *y.interval("s_msy")) / np.array(truth) for y, truth in fits if y]
            )
            point, lowest, highest = found.T
            rows.append(
                [
                    f"{cv:g}",
                    model.capitalize(),
                    f"{len(found)} of {len(seeds)}",
                    f"{np.median(point) - 1:+.0%}",
                    f"{np.mean((lowest <= 1) & (highest >= 1)):.0%}",
                    f"{np.median(highest / lowest):.1f}",
                ]
            )
    return _table(
        ["Count CV", "Model", "Goals", "S_MSY's error", "Interval holds the truth", "Upper / lower end"], rows
    )


def main(stocks: int, fits: int) -> None:
    tables = (
        kinds_table(range(FIRST_SEED, FIRST_SEED + stocks)),
        count_error_table(range(FIRST_SEED, FIRST_SEED + fits)),
    )
    text = re.sub(r"-(?=\d)", "−", "\n\n".join(tables))
    RESULTS.write_text(f"{text}\n", encoding="utf-8", newline="\n")
    print(text)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=200, help="simulated stocks of each kind")
    parser.add_argument("--fits", type=int, default=100, help="state-space fits at each CV")
    main(**vars(parser.parse_args()))
