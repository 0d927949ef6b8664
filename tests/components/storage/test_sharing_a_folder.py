"""Two processes on one folder, a folder on the network, and visitors who fill it."""

import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import psutil
import pytest
from flask import Flask

from analysis import InputError
from analysis.region.region import MAX_STOCKS
from components.pages.what_if import scenario_edits
from components.services.storage import allowance, connection, queries
from components.services.storage.database import Database
from components.services.storage.folder import is_on_network
from components.services.storage.history_queries import MOST_STEPS
from components.services.storage.queries import ACCOUNT
from components.services.storage.schema import SCHEMA_VERSION
from components.shell.edits import goal_edits, review_edits, setting_edits
from components.shell.loop.visit import working
from tests.support.server import ROOT
from tests.support.stores import (
    KEY,
    OTHER_KEY,
    change_data,
    dataset,
    do,
    first_count,
    names,
    put_draft,
    session_of,
    sql,
    stored,
    work_of,
)

COUNTER = """
import sys, time
from pathlib import Path
from components.services.storage.database import Database
from components.services.storage.library import Library
from components.services.storage.workspace import Workspace
database = Database(Path(sys.argv[1]))
work = Workspace(Library(database), "key")
print(flush=True)
sys.stdin.readline()
for _ in range(40):
    with database.turn("key"):
        count = int(work.draft("count") or 0)
        time.sleep(0.002)
        work.put_draft("count", str(count + 1).encode())
        work.commit("counting")
    time.sleep(0.002)
database.close()
"""


def test_two_processes_take_turns_from_the_first_start(start, path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    both = [subprocess.Popen([sys.executable, "-c", COUNTER, path], cwd=ROOT, **pipes) for _ in range(2)]
    for process in both:
        process.stdout.readline()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda process: process.communicate(b"\n"), both))
    assert work_of(start(), "key").draft("count") == b"80"


def test_a_callback_holds_the_turn_that_other_processes_wait_for(start, path):
    app = Flask(__name__)
    app.config["SERVICES"] = start()
    with app.test_request_context(), working({"key": KEY, "tab": KEY}):
        lock = sqlite3.connect(path.parent / "locks" / queries.owner_of(KEY)[:3], timeout=0)
        with pytest.raises(sqlite3.OperationalError, match="locked"):
            lock.execute("BEGIN IMMEDIATE")
    lock.execute("BEGIN IMMEDIATE")
    lock.close()


@pytest.mark.parametrize("is_example", [False, True])
def test_changes_to_settings_that_cross_are_all_kept(start, is_example):
    review = "speel-2003" if is_example else stored(start(), "Lake")
    first, second, third = (session_of(start(), review) for _ in range(3))
    do(first, setting_edits.toggle_year, 2002)
    do(first, scenario_edits.pin)
    do(second, setting_edits.toggle_year, 2003)
    do(second, scenario_edits.pin)
    do(third, goal_edits.write_reasons, "Because.")
    plan = session_of(start(), review).plan
    assert (plan.settings.omit, plan.settings.proposal.reasons) == ((2002, 2003), "Because.")
    assert [scenario.settings.omit for scenario in plan.scenarios] == [(2002,), (2002, 2003)]


def test_changes_to_data_that_cross_keep_both_versions(start):
    review = stored(start(), "Lake")
    first, second = session_of(start(), review), session_of(start(), review)
    do(first, change_data, dataset("Lake", 200))
    do(second, change_data, dataset("Lake", 300))
    work = work_of(start())
    kept = {item.name: first_count(work.open(id)) for id, item in work.reviews().items()}
    assert kept == {"Lake": 300, "Lake, as changed elsewhere": 200}
    assert "Lake, as changed elsewhere" in second.services.library.database.pop_messages(KEY)[0]


def mount(monkeypatch, *mounts):
    found = [SimpleNamespace(mountpoint=str(at), fstype=kind, opts=opts) for at, kind, opts in mounts]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: found)


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        (r"\\server\share\goals", True),
        (r"\\?\UNC\server\share", True),
        (r"\\?\C:\Users", False),
        ("/home/goals", True),
        ("/home/local/goals", False),
        ("/homework", False),
        ("/Volumes/Office/goals", True),
        ("/H/goals", True),
    ],
)
def test_network_folders_are_known(monkeypatch, place, expected):
    mount(
        monkeypatch,
        ("/", "ext4", "rw"),
        ("/home", "autofs", "rw"),
        ("/home", "nfs4", "rw"),
        ("/home/local", "xfs", "rw"),
        ("/Volumes/Office", "smbfs", "rw"),
        ("/H", "NTFS", "rw,remote"),
    )
    assert is_on_network(place) == expected


@pytest.mark.parametrize("was_local", [False, True])
def test_a_network_folder_has_no_write_ahead_log(start, path, monkeypatch, was_local):
    if was_local:
        stored(local := start(), "Earlier")
        local.library.database.close()
        assert sql(path, "PRAGMA journal_mode") == [("wal",)]
    with monkeypatch.context() as on_network:
        mount(on_network, (path.parent.resolve(), "cifs", "rw"))
        stored(start(), "Lake")
        stored(start(), "Creek")
    # Nor does the computer that serves the folder bring it back.
    assert names(start()) == ["Creek", *["Earlier"] * was_local, "Lake"]
    assert [file.name for file in path.parent.glob("reviews*")] == [path.name]
    assert sql(path, "PRAGMA journal_mode") == [("delete",)]


def test_a_folder_that_cannot_share_memory_goes_without_the_log(start, path, monkeypatch):
    def version_of(db):
        if db.execute("PRAGMA locking_mode").fetchone() == ("normal",) and path.read_bytes()[18] == 2:
            error = sqlite3.OperationalError("disk I/O error")
            error.sqlite_errorname = "SQLITE_IOERR_SHMMAP"
            raise error
        return SCHEMA_VERSION

    stored(local := start(), "Lake")
    local.library.database.close()
    monkeypatch.setattr(connection, "version_of", version_of)
    assert names(start()) == ["Lake"]
    assert sql(path, "PRAGMA journal_mode") == [("delete",)]


def test_a_visitor_has_a_limit_that_deleting_frees_and_that_binds_no_one_else(start, monkeypatch):
    monkeypatch.setenv(allowance.VARIABLE, "0.02")
    services, kept = start(), []
    with pytest.raises(InputError, match=r"at most 0\.02 MB for each visitor"):
        for number in range(60):
            kept.append(stored(services, f"Lake {number}", number))
    assert len(names(start())) == len(kept) > 1
    assert services.library.database.why_not_saved(KEY) is None
    with pytest.raises(InputError, match="at most"):
        put_draft(services, "slide-template", os.urandom(10_000), KEY)

    session = do(session_of(services, kept[0]), goal_edits.write_reasons, "Settings still change.")
    stored(services, "Another visitor's", key=OTHER_KEY)
    put_draft(services, "slide-template", os.urandom(100_000), queries.ACCOUNT)
    for review in kept[1:]:
        do(session, review_edits.delete, review)
    stored(services, "Now there is room")
    assert session_of(start(), kept[0]).settings.proposal.reasons == "Settings still change."


def test_history_is_bounded_and_what_it_forgets_leaves_the_file(start, path):
    session = session_of(services := start(), stored(services, "Secret Lake", 987_654))
    do(session, review_edits.delete, session.opened.id)
    lake = session_of(services, stored(services, "Lake", years=50))
    for seed in range(MOST_STEPS + 5):
        do(lake, setting_edits.set_setting, "seed", str(seed))
    services.library.database.back_up()
    assert sql(path, "SELECT count(*) FROM steps") == [(MOST_STEPS,)]
    # Each step has a plan, and they share the review's record, sheet and table.
    assert sql(path, "SELECT count(*) FROM blobs") == [(MOST_STEPS + 1 + 3,)]
    services.library.database.close()
    assert b"Secret Lake" not in path.read_bytes().replace(b"Done: deleting Secret Lake", b"")


def test_the_usual_limit_holds_a_full_region(start):
    services = start()
    for first in range(20):
        stored(services, f"Lake {first}", first, years=50)
    used = services.library.database.connection.run(lambda db: queries.bytes_used(db, KEY))
    assert 0 < MAX_STOCKS * used / 20 < allowance.DEFAULT_MB * 2**20 / 10


@pytest.mark.parametrize("text", ["lots", "0", "-5", "nan"])
def test_a_limit_that_is_no_size_is_refused(start, monkeypatch, text):
    monkeypatch.setenv(allowance.VARIABLE, text)
    with pytest.raises(InputError, match=allowance.VARIABLE):
        start()


@pytest.mark.parametrize(
    ("folder", "is_warned"),
    [("OneDrive - State of Alaska", True), ("Synchronised", True), ("Dropbox", True), ("NotOneDrive", False)],
)
def test_a_store_in_a_synchronised_folder_is_warned_of_once(tmp_path, monkeypatch, folder, is_warned):
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path / "Synchronised"))
    with closing(Database(tmp_path / folder / "goals" / "reviews.sqlite")) as database:
        assert ("synchronises" in " ".join(database.pop_messages(ACCOUNT))) == is_warned
        assert database.pop_messages(ACCOUNT) == []
