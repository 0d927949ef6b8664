"""Storing a change to a review that another process has changed since, without losing either's work."""

import json
from dataclasses import replace
from sqlite3 import Connection
from typing import Any, TypeVar

from analysis import Plan
from analysis.choices import Choices
from components.services.storage import queries
from components.services.storage.queries import Item, Place

Group = TypeVar("Group", bound=Choices)
SETS_OF_YEARS = ("omit", "trend_omit")
IDENTIFIED_BY = {"scenarios": "name", "overrides": "year"}
OTHER_VERSION = "{}, as changed elsewhere"
KEPT_BOTH = "This review was changed in another window at the same time. That version is kept as “{}”."


def reconciled(db: Connection, place: Place, now: Item, made_from: Item, new: Item) -> tuple[Item, str]:
    """The version to store, and anything that the user must be told.

    Changes to the settings are merged. Where that cannot be done, the other version becomes its own review.
    """
    is_clash = len({now.content, made_from.content, new.content}) == 3
    merged = replace(now, plan=new.plan) if new.content == made_from.content else new
    if now.plan != made_from.plan:
        try:
            present, old, ours = (Plan.parse(_json(db, item.plan)) for item in (now, made_from, new))
            merged = replace(
                merged, plan=queries.put_blob(db, with_change(present, old, ours).model_dump_json().encode())
            )
        except ValueError:
            is_clash = True
    return merged, _keep_other_version(db, place, now) if is_clash else ""


def _keep_other_version(db: Connection, place: Place, other: Item) -> str:
    other = replace(other, name=OTHER_VERSION.format(other.name))
    if isinstance(values := _json(db, other.content), dict):
        record = json.dumps(values | {"name": other.name}).encode()
        other = replace(other, content=queries.put_blob(db, record))
        queries.list_parts(db, record)
    queries.put(db, (place[0], queries.new_id()), other)
    return KEPT_BOTH.format(other.name)


def _json(db: Connection, digest: str) -> object:
    try:
        return json.loads(queries.blob(db, digest) or b"")
    except ValueError:
        return None


def with_change(present: Group, old: Group, new: Group) -> Group:
    """Apply a change to the present values.

    Only what differs between old and new, so that changes made elsewhere since then stay.
    """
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
