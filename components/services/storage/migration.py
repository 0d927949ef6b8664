"""Bringing a store from release 1.0 or 1.1, schema 1 or 2, up to date. It runs inside one transaction.

Those schemas kept a review's plan in `reviews` and each version of its data in `revisions`. A region, with
its own facts about its stocks, was one of the `drafts`, and so was each version of a field study's table.
"""

import json
import zlib
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from sqlite3 import Connection
from typing import Any

from analysis import Plan
from analysis.stock import Profile
from analysis.updating.deciding import with_inferred_decisions
from components.services.storage import history_queries, queries
from components.services.storage.dataset_records import checksum, read_record, record_of
from components.services.storage.errors import DamagedError
from components.services.storage.history_queries import Change, Step
from components.services.storage.library import example, examples
from components.services.storage.queries import ACCOUNT, DRAFT, Item, Place, owner_of
from components.services.storage.region_store import REGION, StoredRegion

NEXT = ", next review"
FIELD_SLOTS = 32
UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, zlib.error)
"""One damaged row must not keep the other reviews shut. It is carried over as it is."""


@dataclass
class _Review:
    name: str
    plan: str
    changed: float
    records: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The name and the record of each version of its data, by the revision's number."""
    profile: Profile | None = None
    follows: str = ""


def migrate(db: Connection, version: int) -> None:
    reviews = _old_reviews(db)
    drafts = {
        (owner, name): content
        for owner, name, content in db.execute("SELECT owner, name, CAST(content AS BLOB) FROM drafts")
    }
    visitors = {owner for (owner,) in db.execute("SELECT owner FROM visitors")}
    owners = {owner for owner, _ in (*reviews, *drafts)}
    # The account's facts are the latest, since it began with a copy of a browser's.
    for owner in sorted(owners, key=lambda owner: owner == owner_of(ACCOUNT)):
        with suppress(*UNREADABLE):
            _migrate_region(db, owner, drafts.get((owner, REGION)), reviews, visitors)
    steps = _migrate_drafts(db, drafts)
    revisions = [step for place, old in reviews.items() for step in _migrate_review(db, place, old, version)]
    for _, place, step, change in (*steps, *sorted(revisions, key=lambda revision: revision[0])):
        history_queries.record(db, place[0], step, {place: change})
    for table in ("uses", "revisions", "reviews", "drafts"):
        db.execute(f"DROP TABLE IF EXISTS {table}")


_OldStep = tuple[int, Place, Step, Change]


def _old_reviews(db: Connection) -> dict[Place, _Review]:
    rows = db.execute("SELECT owner, id, name, plan, changed FROM reviews")
    reviews = {(owner, id): _Review(name, plan, changed) for owner, id, name, plan, changed in rows}
    query = "SELECT number, owner, id, name, dataset FROM revisions ORDER BY number"
    for number, owner, id, name, record in db.execute(query):
        # A damaged store may have lost the review's own row.
        review = reviews.setdefault((owner, id), _Review(f"{name} (settings lost)", "{}", 1.0))
        review.records[number] = name, record
    return reviews


def _migrate_region(
    db: Connection, owner: str, draft: bytes | None, reviews: dict[Place, _Review], visitors: set[str]
) -> None:
    """List the reviews that the region showed, and give each the facts that the region held."""
    old = json.loads(draft or "{}")
    is_account = owner == owner_of(ACCOUNT)
    reached = [place for place in reviews if place[0] == owner or (is_account and place[0] not in visitors)]
    places = {id: (owner, id) for id in examples()}
    places |= {place[1]: place for place in reached if place[1] not in examples()}
    for id, facts in (old.get("shelved", {}) | old.get("facts", {})).items():
        profile = Profile.parse(facts)
        if id in examples():
            profile = profile.filled_from(example(id).dataset.profile)
            if profile != example(id).dataset.profile and places[id] not in reviews:
                reviews[places[id]] = _stored_example(db, id)
        if id in places and places[id] in reviews:
            reviews[places[id]].profile = profile

    def name_of(id: str) -> str:
        return reviews[places[id]].name if places[id] in reviews else examples()[id]

    members = [id for id in old.get("facts", {}) if id in places]
    others = [
        id for id in places.keys() - examples().keys() if id not in (*members, *old.get("left_out", ()))
    ]
    members += sorted(others, key=lambda id: (name_of(id).casefold(), id))
    # A next review was known by the ending of its name, and took the facts of the one before it.
    following = [id for id in others if name_of(id).endswith(NEXT)]
    for id in sorted(following, key=lambda id: reviews[places[id]].changed):
        name = name_of(id).removesuffix(NEXT)
        earlier = (one for one in members if one != id and name_of(one).removesuffix(NEXT) == name)
        if id in members and (last := next(earlier, None)):
            members = [id if one == last else one for one in members if one != id]
            before = reviews.get(places[last])
            shipped = example(last).dataset.profile if last in examples() else None
            reviews[places[id]].profile = (before and before.profile) or shipped
            reviews[places[id]].follows = last
    for id in (id for id in members if name_of(id).endswith(NEXT) and not reviews[places[id]].follows):
        # The review before it had already been left out of the region.
        name = name_of(id).removesuffix(NEXT)
        before_it = [one for one in places if one not in members and name_of(one).removesuffix(NEXT) == name]
        reviews[places[id]].follows = before_it[0] if len(before_it) == 1 else ""
    if draft or members:
        kept = {name: old[name] for name in ("settings", "unread", "is_example") if name in old}
        region = StoredRegion.parse(kept | {"reviews": members})
        queries.put(
            db, (owner, DRAFT + REGION), Item(queries.put_blob(db, region.model_dump_json().encode()))
        )


def _stored_example(db: Connection, name: str) -> _Review:
    shipped = example(name)
    record, blobs = record_of(shipped.dataset)
    queries.put_blobs(db, blobs)
    title = shipped.dataset.name
    return _Review(title, shipped.plan.model_dump_json(), 1.0, {0: (title, record.decode())})


def _migrate_review(db: Connection, place: Place, old: _Review, version: int) -> list[_OldStep]:
    """Store the review. Returns the steps from each version of its data to the next."""
    if place[1] in examples():
        old.profile = old.profile or example(place[1]).dataset.profile
    records = old.records or {0: (old.name, "")}
    records[max(records)] = old.name, records[max(records)][1]
    contents = {number: _migrate_record(db, *pair, old) for number, pair in records.items()}
    plan = old.plan
    with suppress(*UNREADABLE):
        plan = _migrate_plan(db, place[1], old.plan, contents[max(contents)], version)
    digest = queries.put_blob(db, str(plan).encode())
    items = [
        (number, Item(content, digest, records[number][0], old.follows, old.changed))
        for number, content in contents.items()
    ]
    queries.put(db, place, items[-1][1])
    step = Step(f"an earlier change to the data of {old.name}", {}, {}, place[1], place[1])
    return [(number, place, step, (before, after)) for (_, before), (number, after) in pairwise(items)]


def _migrate_record(db: Connection, name: str, text: str, old: _Review) -> str:
    """A review whose record is lost gets a checksum with no blob, and so says that it is damaged."""
    if not text:
        return checksum(b"lost")
    with suppress(*UNREADABLE):
        profile = (old.profile or Profile()).model_dump(mode="json")
        text = json.dumps(json.loads(text) | {"name": name, "profile": profile, "follows": old.follows})
    queries.list_parts(db, record := str(text).encode())
    return queries.put_blob(db, record)


def _migrate_plan(db: Connection, review_id: str, text: str, content: str, version: int) -> str:
    def blob(digest: str) -> bytes:
        if (found := queries.blob(db, digest)) is None:
            raise DamagedError(digest)
        return found

    values: dict[str, Any] = json.loads(text)
    if version == 1:
        # So that the review can say what has been corrected since.
        values.setdefault("settings", {}).setdefault("stored_by", "1.0")
    plan = Plan.parse(values)
    if review_id in examples() and plan.settings.proposal.type is None:
        kind = example(review_id).plan.settings.proposal.type
        plan = plan.replace(settings=plan.settings.with_value("proposal.type", kind))
    if plan.settings != plan.settings.replace(proposal={}, other_line_proposal={}):
        with suppress(*UNREADABLE):
            plan = with_inferred_decisions(read_record(blob(content), blob).study(plan)).plan
    return plan.model_dump_json()


def _migrate_drafts(db: Connection, drafts: dict[Place, bytes]) -> list[_OldStep]:
    """Store every draft but the region. Returns the steps between the versions of each field table."""
    versions: dict[Place, list[bytes]] = defaultdict(list)
    for (owner, name), content in drafts.items():
        if name.startswith("field:") and name.count(":") == 1:
            with suppress(*UNREADABLE):
                ring = json.loads(content)
                for back in range(ring["undo_steps"], -1, -1):
                    slot = (ring["slot"] - back) % FIELD_SLOTS
                    versions[owner, name].append(drafts.get((owner, f"{name}:{slot}"), b""))
        elif not name.startswith(("field:", REGION)):
            versions[owner, name].append(content)
    steps: list[_OldStep] = []
    for (owner, name), contents in versions.items():
        place, items = (
            (owner, DRAFT + name),
            [Item(queries.put_blob(db, content or b"")) for content in contents],
        )
        queries.put(db, place, items[-1])
        step = Step(f"an earlier change to the {name.partition(':')[2]} field study", {})
        steps += [(0, place, step, change) for change in pairwise(items)]
    return steps
