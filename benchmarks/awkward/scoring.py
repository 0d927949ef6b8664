"""Read each simulated upload, review it on default settings, and set the result against the truth."""

import zlib
from dataclasses import dataclass, field

import numpy as np

from analysis import Review, Settings, Stock, review
from analysis.reading import ReadOptions, load_sheets, read_sheets
from benchmarks.awkward.kinds import KINDS, Upload

# By the share of its real passage that a season's crew counted.
COMPLETE, CUT = 0.97, 0.9


@dataclass
class Score:
    stocks: int = 0
    goals: int = 0
    warned: int = 0
    changed: int = 0
    """Those warned of a change in productivity."""
    unwarned: int = 0
    missed: int = 0
    """Unwarned goals whose own curve's 95% interval of S_MSY misses the truth."""
    missed_across_curves: int = 0
    errors: list[float] = field(default_factory=list)
    """Of S_MSY, as shares of the truth."""
    gains: list[float] = field(default_factory=list)
    """Of each complete season's estimate over its count."""
    cut_errors: list[float] = field(default_factory=list)
    """Of each truly cut season's estimate against its real passage."""
    unestimated: int = 0


def stock_of(upload: Upload) -> Stock:
    files = {f"{name}.csv": frame.to_csv(index=False).encode() for name, frame in upload.files.items()}
    sheets = [sheet for name, content in files.items() for sheet in load_sheets(name, content)]
    return Stock("Simulated", tuple(read_sheets(sheets, ReadOptions.parse({"answers": upload.answers}))))


def simulated(kind: str, seed: int) -> Upload:
    return KINDS[kind](np.random.default_rng([seed, zlib.crc32(kind.encode())]))


def score(kind: str, seeds: range, so_far: Score | None = None) -> Score:
    found = so_far or Score()
    for seed in seeds:
        upload = simulated(kind, seed)
        result = review(stock_of(upload), Settings())
        if result.line:
            # That warning only asks which line is meant, and must not excuse a miss.
            result = result.rerun(Settings(line=result.line))
        warned = any(note.warning for note in result.notes)
        found.stocks += 1
        found.changed += any(note.code == "productivity-changed" for note in result.notes)
        found.warned += warned or result.goal is None
        if yields := result.yields:
            found.goals += 1
            own = yields.interval("s_msy")
            pooled = (result.across_curves and result.across_curves.interval("s_msy")) or own
            found.unwarned += not warned
            found.missed += not warned and not own[0] <= upload.s_msy <= own[1]
            found.missed_across_curves += not warned and not pooled[0] <= upload.s_msy <= pooled[1]
            found.errors.append(yields.point("s_msy") / upload.s_msy - 1)
        _score_seasons(found, result, upload)
    return found


def _score_seasons(found: Score, result: Review, upload: Upload) -> None:
    if result.run is None or not upload.passage:
        return
    run = result.run
    for year, counted, estimate, own in zip(
        run.years.tolist(), run.counted, run.passage.values, run.passage.observed, strict=True
    ):
        truth = upload.passage[year]
        if not own:
            found.unestimated += 1
        elif counted >= COMPLETE * truth:
            found.gains.append(estimate / counted - 1)
        elif counted < CUT * truth:
            found.cut_errors.append(estimate / truth - 1)
