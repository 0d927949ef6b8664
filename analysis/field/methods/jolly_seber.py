"""Open mark-recapture on the spawning grounds, stream by stream."""

import zlib
from dataclasses import dataclass

import numpy as np
import pydantic

from analysis.column import Column
from analysis.field.estimators.jolly_seber_likelihood import (
    FEW_RECAPTURES,
    JollySeber,
    jolly_seber,
    sum_of_streams,
)
from analysis.field.field_result import (
    TEXT,
    THOUSANDTHS,
    Estimate,
    Offer,
    ResultTable,
    Stratum,
    listed,
    note,
    warning,
)
from analysis.field.method import KLAWOCK_2008, Example, Method, WeirOptions
from analysis.field.methods.capture_histories import read_streams
from analysis.field.methods.closed import weir_verdict
from analysis.field.rows import at
from analysis.notes import InputError, Note
from analysis.reading import Sheet

MAX_RESAMPLED_CELLS = 30_000_000
# In simulations, the total is low by about half of this share.
MANY_THERE_FIRST = 0.1


class JollySeberOptions(WeirOptions):
    resamples: int = pydantic.Field(
        1000,
        ge=100,
        le=20_000,
        title="Resamples",
        description="How many times the fish are resampled for the standard error and the interval.",
    )
    seed: int = pydantic.Field(
        1, ge=0, lt=2**32, title="Seed", description="The same seed gives the same resamples."
    )


@dataclass(frozen=True)
class JollySeberDetail:
    streams: dict[str, JollySeber]
    event_names: dict[str, tuple[str, ...]]
    weir_count: float | None


def run(sheet: Sheet, options: JollySeberOptions) -> Estimate:
    rows, streams = read_streams(sheet, options.year)
    cells = sum(len(stream.histories.fish) + 10 * len(stream.events) for stream in streams.values())
    if cells * options.resamples > MAX_RESAMPLED_CELLS:
        raise InputError(
            f"{sheet.place} has too many different histories for {options.resamples:,} resamples. "
            f"Ask for {MAX_RESAMPLED_CELLS // cells:,} or fewer."
        )
    results, notes, tables = {}, list(rows.notes), []
    for name, stream in streams.items():
        # Seeded by name, so that adding a stream leaves the others' intervals as they were.
        generator = np.random.default_rng([options.seed, zlib.crc32(name.encode())])
        with at(f"{sheet.place}, {name}"):
            results[name] = jolly_seber(stream.histories, options.resamples, generator)
        notes += _warnings(name, stream.events, results[name])
        tables.append(_event_table(name, stream.events, results[name]))
    total = sum_of_streams(list(results.values()))
    notes.append(
        note(
            "The total leaves out some fish that died before the second event, all that arrived after the "
            "last event but one, and those that spawned elsewhere. "
            f"Intervals are from {options.resamples:,} resamples with seed {options.seed}."
        )
    )
    return Estimate(
        "Escapement by Jolly-Seber",
        total,
        "fish",
        tuple(Stratum.of(name, result.total) for name, result in results.items()),
        JollySeberDetail(results, {name: s.events for name, s in streams.items()}, options.weir_count),
        tuple(tables),
        (weir_verdict(options.weir_count, total),) if options.weir_count else (),
        tuple(notes),
        rows.year,
        (Offer("escapement", f"Jolly-Seber estimate, {sheet.place}", total.estimate, total.cv),),
    )


def _warnings(stream: str, names: tuple[str, ...], result: JollySeber) -> list[Note]:
    events = result.events
    few = np.zeros(len(names), dtype=bool)
    few[1:] |= events.marked_caught[1:] < FEW_RECAPTURES
    few[:-1] |= events.caught_again[:-1] < FEW_RECAPTURES
    kept = "It stays in the total as it is, because trimming it would bias the total upwards."
    problems = {
        f"there are under {FEW_RECAPTURES} recaptures (m or r)": (
            few,
            "The estimate may be biased.",
        ),
        "survival is above 1": (events.survival > 1, kept),
        "the number of new fish is negative": (events.births < 0, kept),
    }
    notes = []
    for problem, (where, meaning) in problems.items():
        if where.any():
            which = f"event{'s' if where.sum() > 1 else ''} {listed(np.array(names)[where])}"
            notes.append(warning(f"{stream}, {which}: {problem}. {meaning}"))
    if (early := events.share_there_first) > MANY_THERE_FIRST:
        notes.append(
            warning(
                f"{stream}: about {early:.0%} of the fish were there by the first event. The total misses "
                "those that had died, so it is too low. Start sampling earlier in the run."
            )
        )
    if failed := result.failed_resamples:
        text = (
            f"{stream}: {failed:,} of {len(result.draws):,} resamples had too few recaptures to give a "
            "total, and are left out of the standard error and the interval."
        )
        notes.append(warning(text) if failed > 0.01 * len(result.draws) else note(text))
    if result.total.lower == result.fish_handled:
        notes.append(note(f"{stream}: the interval stops at the {result.fish_handled:,} fish handled."))
    if result.total.estimate < result.fish_handled:
        notes.append(
            warning(
                f"{stream}: the estimate is below the {result.fish_handled:,} different "
                "fish that were handled, and there were at least that many."
            )
        )
    return notes


def _event_table(stream: str, names: tuple[str, ...], result: JollySeber) -> ResultTable:
    events = result.events
    columns = {
        Column("Event", TEXT): names,
        Column("Caught (n)"): events.caught,
        Column("Marked (m)"): events.marked_caught,
        Column("Released (R)"): events.released,
        Column("Caught again (r)"): events.caught_again,
        Column("Missed (z)"): events.missed,
        Column("Marked alive (M)"): events.marked_alive,
        Column("Present (N)"): events.abundance,
        Column("SE of N"): [value.se if value else None for value in result.abundance_by_event],
        Column("Survival", THOUSANDTHS): events.survival,
        Column("New fish (B)"): events.births,
        Column("Added to total"): events.entrants,
    }
    return ResultTable.of(f"{stream}, by event", list(columns), zip(*columns.values(), strict=True))


METHOD = Method(
    "jolly-seber",
    "Jolly-Seber",
    "Open mark-recapture (Jolly-Seber)",
    "Estimate the spawners in each stream from tagged fish caught at three or more events.",
    "One row for each capture history, such as 01100, with its number of fish and, if any, how many were not "
    "released at their last capture. Or one row for each capture, with the columns stream, tag and event.",
    JollySeberOptions,
    run,
    (
        Example(
            "klawock-2008-capture-histories.csv",
            "Klawock Lake 2008, three spawning streams",
            f"{KLAWOCK_2008}, Tables 3 to 5",
            {"year": 2008},
        ),
    ),
)
