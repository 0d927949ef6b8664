"""This review beside the last, with the change in the goal split among its causes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from analysis.goal_range import Bounds
from analysis.goals.recorded_result import Outcome
from analysis.goals.reference import Reference
from analysis.result import Review
from analysis.settings import Settings
from analysis.stock import Stock
from analysis.study import Study
from analysis.updating.previous import typed_curve
from analysis.updating.recording import is_reproduced, outcome_of
from analysis.updating.stages import Cause, earlier_settings, stages

Runner = Callable[[Stock, Settings], Review]
CAUSES: dict[Cause, str] = {
    "version": "Corrections to the program",
    "revised": "Revised numbers",
    "years": "New years",
    "counts": "Choices: counts and broods",
    "model": "Choices: model and its years",
    "range": "Choices: setting the range",
    "all": "All causes together",
}


@dataclass(frozen=True)
class Part:
    """What one cause did, on top of those before it."""

    cause: Cause
    before: Outcome
    after: Outcome | None
    """None where that stage gives no goal. Its effect is then in the next part."""
    settings: tuple[Settings, Settings] | None = None
    """Before and after, where the choices changed."""

    @property
    def change(self) -> tuple[float, float] | None:
        """The change in the lower and the upper bound, before rounding. NaN if either has no upper bound."""
        if self.after is None:
            return None
        old, new = self.before.goal, self.after.goal
        return new.lower - old.lower, new.upper - old.upper if new.upper and old.upper else float("nan")


@dataclass(frozen=True, eq=False)
class Comparison:
    previous: Study
    present: Review
    run: Runner

    @cached_property
    def earlier(self) -> Review | None:
        """The last review as this version computes it. None for a typed curve."""
        if not self.previous.stock.tables:
            return None
        return self.run(self.previous.stock, earlier_settings(self.previous, self.present.settings))

    @cached_property
    def recorded(self) -> Outcome | None:
        record, earlier = self.previous.record, self.earlier
        if record is None or earlier is None:
            return record.outcome if record else None
        settings = earlier.settings.replace(line=record.settings.line)
        applies = record.is_of(earlier.stock.checksum, settings) and record.outcome.line == earlier.line
        return record.outcome if applies else None

    @cached_property
    def then(self) -> Outcome | None:
        """What the last review found: as it was recorded, or else as it is computed now."""
        return self.recorded or (outcome_of(self.earlier) if self.earlier else None)

    @cached_property
    def now(self) -> Outcome | None:
        return outcome_of(self.present)

    @property
    def adopted(self) -> Bounds | None:
        """The goal that the Board adopted after the last review, or else the one that it proposed."""
        return self.then.proposed if self.then else self.earlier.proposed if self.earlier else None

    @property
    def curve(self) -> Reference | None:
        if self.earlier:
            return self.earlier.yields
        return typed_curve(self.then.fit, self.previous.plan.settings) if self.then else None

    @cached_property
    def reruns(self) -> list[tuple[Cause, Review]]:
        if self.earlier is None:
            return []
        *between, last = stages(self.earlier, self.present.stock, self.present.settings)
        return [*((s.cause, self.run(s.stock, s.settings)) for s in between), (last.cause, self.present)]

    @property
    def reviews(self) -> list[Review]:
        """All that it rests on."""
        return [*([self.earlier] if self.earlier else []), *(result for _, result in self.reruns)]

    @property
    def pending(self) -> bool:
        return any(result.pending for result in self.reviews)

    @cached_property
    def parts(self) -> list[Part]:
        """Each starts where the one before ended, so their changes add up to the whole."""
        if self.then is None or self.now is None:
            return []
        if self.earlier is None:
            return [Part("all", self.then, self.now)]
        reached, settings, parts = self.then, self.earlier.settings, []
        reproduced = is_reproduced(reached, self.earlier)
        corrected: list[tuple[Cause, Review]] = [] if reproduced else [("version", self.earlier)]
        for cause, result in [*corrected, *self.reruns]:
            # With nothing changed yet, sampling error against the record is no effect of the data.
            unmoved = reproduced and result.goal == self.earlier.goal and result is not self.present
            outcome = reached if unmoved and reached is self.then else outcome_of(result)
            parts.append(Part(cause, reached, outcome, (settings, result.settings)))
            reached, settings = outcome or reached, result.settings
        return parts
