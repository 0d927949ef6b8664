"""Making one change to a plan that others may have changed too."""

from typing import Any, TypeVar

from analysis.choices import Choices

Group = TypeVar("Group", bound=Choices)
SETS_OF_YEARS = ("omit", "trend_omit")
IDENTIFIED_BY = {"scenarios": "name", "overrides": "year"}


def with_change(present: Group, old: Group, new: Group) -> Group:
    """Only what differs between old and new, so that changes made elsewhere since then stay."""
    changes: dict[str, Any] = {}
    for name, value in new:
        was, now = getattr(old, name), getattr(present, name)
        if value == was:
            continue
        if now == was:
            pass
        elif all(isinstance(one, Choices) for one in (now, was, value)):
            value = with_change(now, was, value)
        elif name in SETS_OF_YEARS:
            value = set(now) - set(was).difference(value) | set(value).difference(was)
        elif label := IDENTIFIED_BY.get(name):
            added = [item for item in value if item not in was]
            touched = {getattr(item, label) for item in (*added, *(one for one in was if one not in value))}
            value = (*(item for item in now if getattr(item, label) not in touched), *added)
        changes[name] = value
    return present.replace(**changes)
