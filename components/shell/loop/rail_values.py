"""From the values that the rail's controls hold to a change of settings."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from analysis import Review
from analysis.choices import Choices
from components.shell.loop.session import Session, Short

Digests = Annotated[str, Field(max_length=10_000)]
"""A legend has one for each entry."""


class RailValues(Choices):
    line: Short
    expansion: Short
    model: Short
    years: Annotated[
        tuple[int, ...], Field(max_length=600), AfterValidator(lambda years: tuple(sorted(years)))
    ]
    """Those in use."""
    yield_fraction: float
    bias_correction: bool
    measurement_error: Short

    @classmethod
    def of(cls, review: Review) -> "RailValues":
        """What is in force, which for a blank setting is its suggestion."""
        return cls(
            line=review.line or review.settings.line or "both",
            expansion=review.expansion,
            model=review.model,
            years=review.used_years,
            yield_fraction=review.settings.yield_fraction,
            bias_correction=review.settings.bias_correction,
            measurement_error=review.measurement_error,
        )


class Drawing(Choices):
    """What the browser was last sent."""

    serial: Short
    review: Short
    rail: RailValues
    moved: Annotated[tuple[Short, ...], Field(max_length=20)] = ()
    """The controls that it set, because they did not hold what was in force."""
    place: Short = ""
    """A digest of the page and of what is picked on it."""
    revision: Short = ""
    digests: Annotated[dict[Short, Digests], Field(max_length=500)] = Field(default_factory=dict)
    """Of the parts that are sent only when they change."""


def apply_rail(session: Session, values: RailValues, drawing: Drawing, clicks: int) -> bool:
    """Take what the user has changed since the drawing, and say whether there was anything.

    Every request carries all the values, so one that Dash drops loses nothing. `clicks` puts them in order.
    Only the differences are applied, so a tab that is behind undoes nothing that another tab did.
    """
    serial, last_clicks, last_values = session.tab.rail or ("", 0, {})
    if drawing.review != session.opened.id or clicks < last_clicks:
        return False
    now: dict[str, Any] = dict(values)
    # Not the drawing's own values: a request sent before it arrived may have been applied since.
    before = last_values or dict(drawing.rail)
    if serial != drawing.serial:
        before = before | {name: value for name, value in drawing.rail if name in drawing.moved}
    session.tab.rail = drawing.serial, clicks, now
    was_used, used = set(before["years"]), set(values.years)
    settings = session.settings
    if used != was_used:
        settings = settings.replace(omit=set(settings.omit) - (used - was_used) | (was_used - used))
    for path in (path for path in now if path != "years" and now[path] != before[path]):
        settings = settings.with_value(path, now[path])
    if changed := settings != session.settings:
        session.change_settings(settings)
    return changed
