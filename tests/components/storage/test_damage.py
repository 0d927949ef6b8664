"""A damaged store or review costs what was damaged, says so, and stops nothing else."""

import json
import random
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest

from analysis import InputError, Plan
from components.editing import choices, goal, reviews
from components.editing.field.drafts import Draft, Drafts
from components.storage import connection
from components.storage.errors import DamagedError
from components.storage.raw_rows import raw_rows
from tests.support.stores import (
    KEY,
    OTHER_KEY,
    dataset,
    first_count,
    names,
    services_at,
    session_of,
    sql,
    stored,
    write_release_1_store,
)

PAGE = 4096
LAKES = {f"Lake {number:02}": 1000 + number for number in range(16)}


@pytest.fixture(scope="module")
def whole_store(tmp_path_factory):
    services = services_at(tmp_path_factory.mktemp("whole") / "reviews.sqlite")
    for name, first in LAKES.items():
        review = stored(services, name, first=1)
        session_of(services, review).change_data(dataset(name, first, years=20))
        goal.write_reasons(session_of(services, review), f"For {name}.")
    stored(services, "A visitor's", key=OTHER_KEY)
    services.library.database.put_draft(KEY, "slide-template", bytes(range(256)) * 100)
    services.library.database.delete(KEY, stored(services, "Deleted", years=200))
    services.library.database.close()
    return services.library.database.path


@pytest.fixture
def filled(path, whole_store):
    return Path(shutil.copy(whole_store, path))


def overwrite(path, at, content):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(content)


def wipe_top_of(path, table):
    ((page,),) = sql(path, "SELECT rootpage FROM sqlite_master WHERE name = ?", table)
    overwrite(path, (page - 1) * PAGE, bytes(PAGE))


def whole_reviews(services):
    """By name, after checking that none has other numbers or reasons without saying so."""
    found = []
    for review in services.library.recent(KEY):
        with suppress(DamagedError):
            opened = services.library.open(KEY, review.id)
            if not review.name.endswith("lost)"):
                assert first_count(opened) == LAKES[review.name]
                assert opened.plan.settings.proposal.reasons == f"For {review.name}."
                found.append(review.name)
    return sorted(found)


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda path: overwrite(path, 0, b"\xff" * 100), id="header"),
        pytest.param(lambda path: overwrite(path, 0, bytes(PAGE)), id="schema"),
        pytest.param(lambda path: overwrite(path, 16, b"\x08"), id="page size"),
        pytest.param(lambda path: overwrite(path, 60, b"ju"), id="version"),
        *(
            pytest.param(lambda path, table=table: wipe_top_of(path, table), id=table)
            for table in ("reviews", "revisions", "blobs", "uses", "revisions_of_review")
        ),
    ],
)
def test_everything_is_recovered_when_only_the_way_to_it_is_damaged(start, filled, damage):
    damage(filled)
    damaged, services = filled.read_bytes(), start()
    assert whole_reviews(services) == names(services) == list(LAKES)
    assert names(services, OTHER_KEY) == ["A visitor's"]
    assert services.library.database.draft(KEY, "slide-template") == bytes(range(256)) * 100

    (aside,) = filled.parent.glob("reviews-damaged-*.sqlite")
    (news,) = services.library.database.take_news(KEY)
    assert aside.read_bytes() == damaged
    assert aside.name in news
    assert services.library.database.take_news(KEY) == []
    stored(services, "New")
    assert "New" in names(start())
    assert sql(filled, "PRAGMA integrity_check") == [("ok",)]


def test_whichever_page_is_lost_no_review_silently_changes(start, whole_store, tmp_path):
    content, named = whole_store.read_bytes(), set()
    for page in range(1, len(content) // PAGE, 3):
        (path := tmp_path / f"{page}.sqlite").write_bytes(content)
        overwrite(path, page * PAGE, random.Random(page).randbytes(PAGE))
        services = start(path)
        assert len(whole_reviews(services)) >= len(LAKES) / 2
        named |= {name.partition(" (")[2] for name in names(services)}
    assert {"settings lost)", "tables lost)"} <= named


def test_a_review_whose_last_change_is_lost_says_so(start, path):
    services = start()
    review = stored(services, "Lake")
    services.library.store(KEY, review, dataset("Lake, newest", 500), Plan())
    services.library.database.close()
    path.write_bytes(bytes(100) + path.read_bytes()[100:].replace(b'{"name": "Lake, newest"', bytes(23)))
    opened = start().library.open(KEY, review)
    assert (opened.dataset.name, first_count(opened)) == ("Lake, newest (latest changes lost)", 100)


def test_a_header_that_forbids_writing_is_damage_too(start, filled):
    overwrite(filled, 18, b"\x77")
    stored(start(), "New")
    assert names(start()) == [*LAKES, "New"]


def test_a_file_cut_short_keeps_its_earlier_reviews(start, filled):
    filled.write_bytes(filled.read_bytes()[: filled.stat().st_size * 2 // 3 + 123])
    assert whole_reviews(start())[:5] == list(LAKES)[:5]


def test_damage_that_is_met_only_later_is_recovered_and_a_second_process_follows(start, filled, monkeypatch):
    monkeypatch.setattr(connection, "MOST_BYTES_CHECKED", 0)
    wipe_top_of(filled, "blobs")
    first, second = start(), start()
    assert names(first) == names(second) == list(LAKES)
    stored(first, "From the first")
    stored(second, "From the second")
    assert names(start()) == ["From the first", "From the second", *LAKES]
    assert len(list(filled.parent.glob("reviews-damaged-*.sqlite"))) == 1


def test_what_a_killed_server_left_in_its_log_is_read(start, path, tmp_path):
    stored(start(), "Lake")
    killed = shutil.copytree(path.parent, tmp_path / "killed") / path.name
    assert b"Lake" not in killed.read_bytes()
    assert sum("Lake" in values for _, values in raw_rows(killed)) == 2


def test_a_file_that_is_no_database_is_set_aside_and_uploads_work(start, path):
    path.write_text("not a database" * 1000, encoding="utf-8")
    stored(services := start(), "Lake")
    assert "No review could be read" in services.library.database.take_news(KEY)[0]
    assert names(start()) == ["Lake"]


def test_a_damaged_file_that_another_program_holds_open_is_recovered_when_it_lets_go(start, filled):
    def refuse(*_):
        raise PermissionError("The process cannot access the file")

    overwrite(filled, 0, bytes(100))
    services = start()
    with pytest.MonkeyPatch.context() as as_on_windows:
        as_on_windows.setattr(Path, "rename", refuse)
        with pytest.raises(InputError, match=r"is damaged.*Close any other program"):
            names(services)
    assert names(services) == list(LAKES)


def test_a_damaged_release_1_store_is_still_known_as_one(start, path):
    write_release_1_store(path)
    overwrite(path, 0, bytes(100))
    (review,) = (services := start()).library.recent(KEY)
    assert services.library.open(KEY, review.id).plan.settings.stored_by == "1.0"


def test_raw_rows_are_what_sqlite_stored_at_every_length_and_none_that_it_freed(path):
    rows = [[size, -size * 10**9, size / 7, "é" * 3, random.Random(size).randbytes(size), None] for size in (
        *range(0, 200, 7), *range(4020, 4070), *range(8110, 8170), 70_000
    )]  # fmt: skip
    with closing(sqlite3.connect(path)) as db, db:
        db.executescript(
            "PRAGMA secure_delete = OFF; CREATE TABLE t (a, b, c, d, e, f); CREATE TABLE gone (a)"
        )
        db.executemany("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?)", rows)
        db.executemany("INSERT INTO gone VALUES (?)", [["x" * 500]] * 100)
        db.execute("DROP TABLE gone")
    assert sorted(raw_rows(path)) == list(enumerate(rows, 1))


def spoil(path, part, revision=-1):
    """One digit of a stored table or one byte of its sheet, which SQLite cannot notice."""
    (source,) = json.loads(sql(path, "SELECT dataset FROM revisions ORDER BY number")[revision][0])["sources"]
    digest = source["sheet"] if part == "sheet" else source["tables"][0]["csv"]
    ((content,),) = sql(path, "SELECT content FROM blobs WHERE hash = ?", digest)
    spoilt = (
        content[:-1] + bytes([content[-1] ^ 1]) if part == "sheet" else content.replace(b"2001,", b"2001,9")
    )
    sql(path, "UPDATE blobs SET content = ? WHERE hash = ?", spoilt, digest)


@pytest.mark.parametrize("part", ["table", "sheet"])
def test_a_table_and_its_sheet_stand_in_for_one_another(start, path, part):
    review = stored(start(), "Lake")
    spoil(path, part)
    opened = start().library.open(KEY, review)
    assert opened.dataset.stock.checksum == dataset("Lake").stock.checksum
    assert opened.dataset.sources[0].reading.tables


def test_a_table_that_fails_its_checksum_is_never_used(start, path):
    review = stored(services := start(), "Lake")
    session_of(services, review).change_data(dataset("Lake", 500))
    spoil(path, "table")
    spoil(path, "sheet")
    session = session_of(start(), review)
    assert session.is_example
    assert "“Lake” is damaged" in session.notice.text
    reviews.open_stored(session, review)
    assert (session.dataset.name, first_count(session.opened)) == ("Lake, earlier version", 100)

    stored(start(), "The same file again", 500)
    assert first_count(start().library.open(KEY, review)) == 500


NEWER = {
    "a new setting": "UPDATE reviews SET plan = json_set(plan, '$.settings.tides', 1) WHERE id = ?",
    "a new table": "UPDATE revisions SET dataset = json_set(dataset, '$.sources[0].tables[0].kind', 'tides') "
    "WHERE id = ?",
    "no JSON": "UPDATE reviews SET plan = substr(plan, 9) WHERE id = ?",
    "another record": "UPDATE revisions SET dataset = '[]' WHERE id = ?",
}


@pytest.mark.parametrize("statement", NEWER.values(), ids=NEWER)
def test_a_review_that_cannot_be_opened_is_kept_and_shuts_no_other(start, path, statement):
    newer, other = stored(start(), "Newer"), stored(start(), "Other", 200)
    sql(path, statement, newer)
    before, services = sql(path, "SELECT * FROM reviews"), start()
    session = session_of(services, newer)
    assert "“Newer” cannot be opened" in session.notice.text
    with pytest.raises(InputError, match="That change was not made"):
        goal.write_reasons(session, "Meant for the other review.")
    assert sql(path, "SELECT * FROM reviews") == before

    reviews.open_stored(session, other)
    assert first_count(session.opened) == 200
    reviews.delete(session, newer)
    assert names(services) == ["Other"]


def test_a_newer_versions_changes_to_an_example_are_kept_apart_and_it_works_again(start, path):
    choices.toggle_year(session_of(start()), 1991)
    sql(path, NEWER["a new setting"], "speel-2003")
    services = start()
    assert "newer version" in session_of(services).notice.text
    choices.toggle_year(session_of(services), 1987)
    assert session_of(start()).settings.omit == (1987,)
    assert sql(path, "SELECT count(*) FROM reviews WHERE plan LIKE '%tides%'") == [(1,)]


def test_a_damaged_field_table_can_be_undone(start, path):
    drafts = Drafts(start().library.database, KEY, "creel")
    drafts.push(Draft(showing="first"))
    drafts.push(Draft(showing="second"))
    sql(path, "UPDATE drafts SET content = x'00' WHERE name = 'field:creel:2'")
    assert drafts.current() == Draft()
    drafts.undo()
    assert drafts.current().showing == "first"
