"""A step is stored wholly or not at all, and once however often its request comes."""

import subprocess
import sys

import pytest

from analysis import InputError
from components.pages.region.edits import adding, overview
from components.pages.region.edits import region_edits as region_choices
from components.services.storage.region_store import RegionStore
from components.shell.edits import setting_edits
from tests.support.region_page import do, drop, rows
from tests.support.regions import PUBLISHED, simulated_region
from tests.support.stores import KEY, names, session_of, work_of
from tests.support.stores import do as do_in
from tests.support.visitor import Visitor

COPY = "import shutil, sys; shutil.copytree(*sys.argv[1:], ignore=shutil.ignore_patterns('kills', 'home'))"
SEASON = {"new.csv": "Stock,2020\n" + "\n".join(f"Stream {at + 1},500" for at in range(6))}
STEPS = {
    "drop": lambda page: drop(page, PUBLISHED),
    "apply": lambda page: do(drop(page, SEASON), adding.accept, "new"),
    "keep": lambda page: do(page, region_choices.keep_goals, False),
}


def state(services):
    work = work_of(services)
    return work.reviews(), RegionStore(work).region, services.library.database.next_label(KEY, undo=True)


@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_a_kill_at_any_statement_of_a_regions_step_leaves_all_of_it_or_none(services, start, tmp_path, step):
    """The folder is copied before every statement that writes, which is what a kill there would leave."""
    page, copies = drop(Visitor(services, key=KEY, page="region"), simulated_region(6, 8)), []
    database, before = services.library.database, state(services)

    def copy_folder(statement):
        if statement.startswith(("INSERT", "UPDATE", "DELETE")):
            # Another process copies it, since closing the file here would let go of SQLite's locks.
            copies.append(tmp_path / "kills" / str(len(copies)))
            subprocess.run([sys.executable, "-S", "-c", COPY, database.path.parent, copies[-1]], check=True)

    database.connection.run(lambda db: db.set_trace_callback(copy_folder))
    step(page)
    database.connection.run(lambda db: db.set_trace_callback(None))
    copy_folder("INSERT")
    after = state(services)
    found = []
    for folder in copies:
        killed = start(folder / database.path.name)
        found.append([before, after].index(state(killed)))
        assert killed.library.database.pop_messages(KEY) == []
    assert (found == sorted(found), found.count(0) > 10, found[-1]) == (True, True, 1)


def test_a_review_that_changes_during_a_regions_step_stops_all_of_it(services, monkeypatch):
    page = drop(Visitor(services, key=KEY, page="region"), simulated_region(6, 8))
    first, store = rows(page)["Stream 1"].id, adding._store

    def with_a_click_in_another_tab(work, change, prefer):
        if change.name.text == "Stream 3":
            do_in(session_of(services, first), setting_edits.toggle_year, 2015)
        return store(work, change, prefer)

    monkeypatch.setattr(adding, "_store", with_a_click_in_another_tab)
    assert STEPS["apply"](page).notice == overview.OVERTAKEN
    assert not any(2020 in row.escapements for row in rows(page).values())
    assert session_of(services, first).settings.omit == (2015,)


def test_a_refusal_part_way_through_an_action_changes_nothing(start):
    def half_done(session):
        session.copy()
        raise InputError("No.")

    session = session_of(services := start())
    with pytest.raises(InputError):
        do_in(session, half_done)
    assert (names(services), session.is_example) == ([], True)
