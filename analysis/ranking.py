"""Warnings in the order of how far they could move the goal."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from analysis.goals.goal import Goal
from analysis.notes import Cure, Doubt, Note, effect_of

if TYPE_CHECKING:
    from analysis.result import Review


@dataclass(frozen=True)
class Ranked:
    note: Note
    effect: float
    cure: Cure | None = None
    goal_if_cured: Goal | None = None
    """None where finding it would take a state-space fit."""


def rank_warnings(result: "Review") -> tuple[Ranked, ...]:
    """A cure is tried, to measure its effect. One that would leave no goal is not offered."""
    ranked = [_rank(result, note) for note in result.notes if note.warning]
    return tuple(sorted(ranked, key=lambda warning: -warning.effect))


def _rank(result: "Review", note: Note) -> Ranked:
    if not isinstance(note, Doubt):
        return Ranked(note, effect_of(note))
    if note.cure is None:
        return Ranked(note, note.effect)
    cured = result.settings.cured(note.cure)
    if cured.uses_sampler or result.goal is None or cured.analysis_only == result.settings.analysis_only:
        return Ranked(note, note.effect, note.cure)
    if (goal := result.rerun(cured, tested=False).goal) is None:
        # The other line is worth seeing even without a goal.
        return Ranked(note, note.effect, note.cure if cured.line != result.settings.line else None)
    ratios = (new / old for new, old in zip(goal.edges, result.goal.edges, strict=False))
    moved = max(max(ratio, 1 / ratio) - 1 for ratio in ratios)
    return Ranked(note, max(note.effect, moved), note.cure, goal)
