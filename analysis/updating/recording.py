"""Record a result, and say when this version computes another from the same data and settings."""

from dataclasses import replace

from analysis.goals.recorded_result import Outcome, Record
from analysis.notes import TOTAL, Doubt
from analysis.result import Review
from analysis.summary import fit_summary, plain
from analysis.version import VERSION

# The sampler's medians differ a little from one computer to another.
ARITHMETIC, SAMPLING = 0.001, 0.05


def outcome_of(result: Review) -> Outcome | None:
    if result.goal is None:
        return None
    fit = plain(fit_summary(result))
    return Outcome(version=VERSION, line=result.line, fit=fit, goal=result.goal, proposed=result.proposed)


def record_of(result: Review) -> Record | None:
    if (outcome := outcome_of(result)) is None:
        return None
    return Record(outcome=outcome, checksum=result.stock.checksum, settings=result.settings)


def is_reproduced(outcome: Outcome, result: Review) -> bool:
    if (goal := result.goal) is None:
        return False
    share = SAMPLING if result.uses_sampler else ARITHMETIC
    pairs = zip(outcome.goal.edges, goal.edges, strict=False)
    return all(abs(now - then) <= share * then for then, now in pairs)


def is_contradicted(record: Record | None, result: Review) -> bool:
    if record is None or result.pending or not record.is_of(result.stock.checksum, result.settings):
        return False
    return not is_reproduced(record.outcome, result)


def checked_against(record: Record | None, result: Review) -> Review:
    if not (record and is_contradicted(record, result)):
        return result
    saved = record.outcome
    now = result.goal.unrounded if result.goal else "no range"
    text = (
        f"Version {saved.version} saved this review with a range of "
        f"{saved.goal.unrounded}. From the same data and settings, version {VERSION} computes {now}."
    )
    return replace(
        result, notes=(*result.notes, Doubt("goal", text, code="not-reproduced", effect=2 * TOTAL))
    )
