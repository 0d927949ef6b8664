"""Two processes on one folder, a folder on the network, and visitors who fill it."""

import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest
from flask import Flask

from analysis import InputError, Plan
from components.dashboard.visit import working
from components.editing import choices, goal, reviews, scenarios
from components.storage import allowance, connection, queries
from components.storage.folder import is_on_network
from tests.support.server import ROOT
from tests.support.stores import KEY, OTHER_KEY, dataset, first_count, names, session_of, sql, stored

COUNTER = """
import sys, time
from pathlib import Path
from components.storage.database import Database
database = Database(Path(sys.argv[1]))
print(flush=True)
sys.stdin.readline()
for _ in range(40):
    with database.turn("key"):
        count = int(database.draft("key", "count") or 0)
        time.sleep(0.002)
        database.put_draft("key", "count", str(count + 1).encode())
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
    assert start().library.database.draft("key", "count") == b"80"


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
    choices.toggle_year(first, 2002)
    scenarios.pin(first)
    choices.toggle_year(second, 2003)
    scenarios.pin(second)
    goal.write_reasons(third, "Because.")
    plan = session_of(start(), review).plan
    assert (plan.settings.omit, plan.settings.proposal.reasons) == ((2002, 2003), "Because.")
    assert [scenario.settings.omit for scenario in plan.scenarios] == [(2002,), (2002, 2003)]


def test_a_plan_can_be_put_back_whole(start):
    review = stored(services := start(), "Lake")
    choices.toggle_year(session_of(services, review), 2002)
    services.library.database.update_plan(KEY, review, Plan().model_dump_json())
    assert session_of(start(), review).plan == Plan()


def test_changes_to_data_that_cross_keep_both_versions(start):
    review = stored(start(), "Lake")
    first, second = session_of(start(), review), session_of(start(), review)
    first.change_data(dataset("Lake", 200))
    second.change_data(dataset("Lake", 300))
    library = start().library
    kept = {one.name: first_count(library.open(KEY, one.id)) for one in library.recent(KEY)}
    assert kept == {"Lake": 300, "Lake, as changed elsewhere": 200}
    assert "Lake, as changed elsewhere" in second.services.library.database.take_news(KEY)[0]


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
        return 2

    stored(local := start(), "Lake")
    local.library.database.close()
    monkeypatch.setattr(connection, "version_of", version_of)
    assert names(start()) == ["Lake"]
    assert sql(path, "PRAGMA journal_mode") == [("delete",)]


def test_a_visitor_has_a_limit_that_deleting_frees_and_that_binds_no_one_else(start, monkeypatch):
    monkeypatch.setenv(allowance.VARIABLE, "0.02")
    services, kept = start(), []
    with pytest.raises(InputError, match=r"at most 0\.02 MB for each visitor"):
        for number in range(20):
            kept.append(stored(services, f"Lake {number}", number))
    assert len(names(start())) == len(kept) > 1
    assert services.library.database.why_not_saved(KEY) is None
    with pytest.raises(InputError, match="at most"):
        services.library.database.put_draft(KEY, "slide-template", os.urandom(10_000))

    goal.write_reasons(session := session_of(services, kept[0]), "Settings still change.")
    stored(services, "Another visitor's", key=OTHER_KEY)
    services.library.database.put_draft(queries.ACCOUNT, "slide-template", os.urandom(100_000))
    reviews.delete(session, kept[1])
    stored(services, "Now there is room")
    assert session_of(start(), kept[0]).settings.proposal.reasons == "Settings still change."


def test_the_usual_limit_holds_a_thousand_stocks_with_all_their_history(start):
    library = start().library
    for first in range(queries.UNDO_STEPS + 1):
        library.store(KEY, "lake", dataset("Lake", first, years=50), Plan())
    used = library.database.connection.run(lambda db: queries.bytes_used(db, KEY))
    assert 0 < 1000 * used < allowance.DEFAULT_MB * 2**20


@pytest.mark.parametrize("text", ["lots", "0", "-5", "nan"])
def test_a_limit_that_is_no_size_is_refused(start, monkeypatch, text):
    monkeypatch.setenv(allowance.VARIABLE, text)
    with pytest.raises(InputError, match=allowance.VARIABLE):
        start()
