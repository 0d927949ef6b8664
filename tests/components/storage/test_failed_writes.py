"""A write that fails stays on the page, is said to be unsaved, and is tried until it succeeds."""

import sqlite3
import time
from contextlib import contextmanager

import pytest

from analysis import InputError
from analysis.saved_review import open_review
from components.services.storage import database
from components.shell.edits import downloads, goal_edits, history_edits, review_edits, setting_edits
from tests.support.stores import (
    KEY,
    OTHER_KEY,
    change_data,
    counts,
    dataset,
    do,
    first_count,
    held_by_another_program,
    names,
    put_draft,
    session_of,
    sql,
    stored,
    work_of,
)
from tests.support.visitor import Visitor


def why(services, key=KEY):
    return services.library.database.why_not_saved(key)


def wait_until_saved(services):
    deadline = time.monotonic() + 30
    while why(services):
        assert time.monotonic() < deadline, why(services)
        time.sleep(0.01)


@contextmanager
def full_disk(services):
    run = services.library.database._run
    run(lambda db: db.execute("PRAGMA max_page_count = 1").fetchall())
    yield "the disk is full"
    run(lambda db: db.execute("PRAGMA max_page_count = 1000000").fetchall())


@contextmanager
def locked_store(services):
    with held_by_another_program(services.library.database.path):
        yield "another program is using the store"


@contextmanager
def lost_drive(services):
    def refuse(*_, **__):
        raise sqlite3.OperationalError("unable to open database file")

    services.library.database.connection.close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sqlite3, "connect", refuse)
        yield "folder cannot be used"


@pytest.mark.parametrize("failure", [full_disk, locked_store, lost_drive])
def test_reasons_data_and_drafts_wait_and_are_stored_with_no_further_click(start, failure):
    services, reasons = start(), "Because. " * 500
    review = stored(services, "Lake")
    with failure(services) as cause:
        do(session_of(services, review), goal_edits.write_reasons, reasons)
        do(session_of(services, review), change_data, dataset("Lake", 777, years=200))
        do(session_of(services, review), setting_edits.toggle_year, 2003)
        put_draft(services, "field:creel:1", b"table" * 2000, KEY)
        new = stored(services, "Creek", years=200)

        reloaded = session_of(services, review)
        assert (reloaded.settings.proposal.reasons, first_count(reloaded.opened)) == (reasons, 777)
        assert names(services) == ["Creek", "Lake"]
        assert cause in why(services)
        assert why(services, OTHER_KEY) is None
    wait_until_saved(services)

    later = start()
    session = session_of(later, review)
    assert (session.settings.proposal.reasons, session.settings.omit) == (reasons, (2003,))
    assert (first_count(session.opened), first_count(work_of(later).open(new))) == (777, 100)
    assert work_of(later, KEY).draft("field:creel:1") == b"table" * 2000


def test_unsaved_work_can_be_undone_deleted_and_saved_as_a_file(start):
    services = start()
    review = stored(services, "Lake")
    with locked_store(services):
        for first in (200, 300):
            do(session_of(services, review), change_data, dataset("Lake", first))
        session = session_of(services, review)
        for step in (history_edits.undo, history_edits.undo, history_edits.redo):
            do(session, step)
        do(session, downloads.save)
        assert open_review(*session.file).stock == dataset("Lake", 200).stock
        do(session, review_edits.delete, stored(services, "Mistake"))
    wait_until_saved(services)
    assert (names(start()), first_count(work_of(start()).open(review))) == (["Lake"], 200)
    assert do(session_of(start()), history_edits.undo).notice.text == "Undone: deleting Mistake."


def test_stopping_tries_once_more_and_says_what_was_not_saved(start, monkeypatch, caplog):
    monkeypatch.setattr(database, "RETRY_SECONDS", 1000)
    services = start()
    review = stored(services, "Lake")
    with locked_store(services):
        do(session_of(services, review), goal_edits.write_reasons, "Kept.")
    services.library.database.close()
    assert not caplog.text
    with locked_store(services):
        do(session_of(services, review), goal_edits.write_reasons, "Lost.")
        services.library.database.close()
    assert "were not saved" in caplog.text
    assert session_of(start(), review).settings.proposal.reasons == "Kept."


def test_no_more_waits_than_memory_can_hold(start, monkeypatch):
    monkeypatch.setattr(database, "MOST_BYTES_WAITING", 100)
    stored(services := start(), "Lake")
    with locked_store(services), pytest.raises(InputError, match="was not made, because another program"):
        stored(services, "Creek")
    assert (names(services), why(services)) == (["Lake"], None)


def test_a_newer_versions_store_is_left_alone_and_work_goes_on_unsaved(services):
    path = services.library.database.path
    sql(path, "PRAGMA user_version = 99")
    before = path.read_bytes()
    visitor = Visitor(services, key=KEY).do(setting_edits.toggle_year, 1991)
    assert visitor.text("s-msy-value") == "8,330"
    assert visitor.upload({"counts.csv": counts()}).text("goal-value") == "120–360"
    assert "newer version" in why(services)
    assert path.read_bytes() == before
