"""Damage is never silent. It costs at most the latest changes, and stops nothing else."""

import json
import os
import random
import shutil
import time
from contextlib import suppress
from pathlib import Path

import pytest

from analysis import InputError
from components.commands.main import main
from components.pages.field.edits import table_edits
from components.pages.field.edits.work import work_on
from components.services.storage import backups, connection, database
from components.services.storage.errors import DamagedError
from components.shell.edits import goal_edits, history_edits, review_edits, setting_edits
from tests.support.stores import (
    KEY,
    OTHER_KEY,
    change_data,
    dataset,
    do,
    first_count,
    names,
    put_draft,
    rewrite,
    services_at,
    session_of,
    sql,
    stored,
    work_of,
    write_release_1_store,
)

PAGE, FRAME = 4096, 4096 + 24
LAKES = {f"Lake {number:02}": 1000 + number for number in range(16)}
TEMPLATE = bytes(range(256)) * 100


@pytest.fixture(scope="module")
def whole_store(tmp_path_factory):
    services = services_at(tmp_path_factory.mktemp("whole") / "reviews.sqlite")
    for name, first in LAKES.items():
        session = session_of(services, stored(services, name, first=1))
        do(do(session, change_data, dataset(name, first, years=20)), goal_edits.write_reasons, f"For {name}.")
    stored(services, "A visitor's", key=OTHER_KEY)
    put_draft(services, "slide-template", TEMPLATE)
    do(session, review_edits.delete, stored(services, "Deleted", years=200))
    services.library.database.close()
    return services.library.database.path


@pytest.fixture
def filled(path, whole_store):
    """The store and its backups, as a dashboard that was stopped leaves them."""
    return shutil.copytree(whole_store.parent, path.parent, dirs_exist_ok=True) / path.name


def overwrite(path, at, content):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(content)


def cut_to(path, share):
    os.truncate(path, int(path.stat().st_size * share))


def wipe_top_of(path, table):
    ((page,),) = sql(path, "SELECT rootpage FROM sqlite_master WHERE name = ?", table)
    overwrite(path, (page - 1) * PAGE, bytes(PAGE))


def as_killed(path, to):
    """A copy of the folder of a running dashboard, whose latest changes are still in the log."""
    return shutil.copytree(path.parent, to) / path.name


def news_of(services):
    names(services)
    return " ".join(services.library.database.pop_messages(KEY))


def whole_reviews(services):
    """By name, after checking that none has other numbers or reasons."""
    found, work = [], work_of(services)
    for review_id, item in work.reviews().items():
        with suppress(DamagedError):
            opened = work.open(review_id)
            assert first_count(opened) == LAKES[item.name]
            assert opened.plan.settings.proposal.reasons == f"For {item.name}."
            found.append(item.name)
    return sorted(found)


DAMAGE = {
    "header": lambda path: overwrite(path, 0, b"\xff" * 100),
    "schema": lambda path: overwrite(path, 0, bytes(PAGE)),
    "page size": lambda path: overwrite(path, 16, b"\x08"),
    "version": lambda path: overwrite(path, 60, b"ju"),
    "cut to 80%": lambda path: cut_to(path, 0.8),
    "cut to a page": lambda path: os.truncate(path, PAGE),
    "emptied": lambda path: cut_to(path, 0),
    "no database": lambda path: path.write_text("not a database" * 1000, encoding="utf-8"),
    **{table: lambda path, table=table: wipe_top_of(path, table) for table in ("items", "blobs", "steps")},
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_the_backup_is_restored_and_the_damaged_file_set_aside(start, filled, damage):
    damage(filled)
    damaged, services = filled.read_bytes(), start()
    assert whole_reviews(services) == names(services) == list(LAKES)
    assert names(services, OTHER_KEY) == ["A visitor's"]
    assert work_of(services).draft("slide-template") == TEMPLATE

    (aside,) = filled.parent.glob("reviews-damaged-*.sqlite")
    news = news_of(services)
    assert aside.read_bytes() == damaged
    assert aside.name in news and time.strftime("The backup of %d %b %Y") in news
    assert news_of(services) == news_of(start()) == ""
    assert do(session_of(services), history_edits.undo).notice.text == "Undone: deleting Deleted."
    assert sql(filled, "PRAGMA integrity_check") == [("ok",)]


def test_a_missing_file_is_restored_too(start, filled):
    filled.unlink()
    assert "was missing. The backup of" in news_of(services := start())
    assert whole_reviews(services) == list(LAKES)


def test_whichever_page_is_lost_every_review_is_as_it_was(start, whole_store, tmp_path):
    for page in range(1, whole_store.stat().st_size // PAGE, 5):
        path = as_killed(whole_store, tmp_path / str(page))
        overwrite(path, page * PAGE, random.Random(page).randbytes(PAGE))
        services = start(path)
        # A page of a blob's own bytes is no damage to SQLite, and is found by the checksum.
        assert len(whole_reviews(services)) >= len(LAKES) - 2
        assert names(services) == list(LAKES)


def test_work_that_is_newer_than_the_backup_is_taken_from_the_damaged_file(start, filled, tmp_path):
    services = start()
    lake = next(id for id, item in work_of(services).reviews().items() if item.name == "Lake 03")
    do(session_of(services, lake), setting_edits.toggle_year, 2003)
    stored(services, "Newer", 7)
    services.library.database.connection.close()
    wipe_top_of(killed := as_killed(filled, tmp_path / "killed"), "steps")
    restored = start(killed)
    assert "with later changes to 2 reviews" in news_of(restored)
    assert (names(restored), session_of(restored, lake).settings.omit) == ([*LAKES, "Newer"], (2003,))


@pytest.mark.parametrize("backed_up", [False, True])
@pytest.mark.parametrize("frames_lost", [1, 2.5, 30, 10_000])
def test_a_log_that_is_cut_is_reported(start, filled, tmp_path, frames_lost, backed_up):
    services = start()
    for name in ("New A", "New B"):
        stored(services, name)
    if backed_up:
        services.library.database.back_up()
    stored(services, "New C")
    killed = as_killed(filled, tmp_path / "killed")
    log = Path(f"{killed}-wal")
    os.truncate(log, max(0, int(log.stat().st_size - frames_lost * FRAME)))
    assert "was damaged" in news_of(restored := start(killed))
    assert set(names(restored)) >= {*LAKES, *(("New A", "New B") if backed_up else ())}


def test_a_killed_server_is_no_damage(start, filled, tmp_path):
    stored(start(), "New")
    restarted = start(as_killed(filled, tmp_path / "killed"))
    assert (news_of(restarted), names(restarted)) == ("", [*LAKES, "New"])


def test_a_damaged_backup_gives_way_to_the_one_before(start, filled):
    (sound,) = backups.newest_first(filled)
    for name, content in (("29990101T000000Z", b""), ("29990102T000000Z", sound.read_bytes()[: 9 * PAGE])):
        sound.with_name(f"reviews-{name}.sqlite").write_bytes(content)
    cut_to(filled, 0)
    assert whole_reviews(start()) == list(LAKES)


def test_with_no_backup_what_sqlite_can_read_of_a_cut_file_is_kept(start, path):
    services = start()
    ids = [stored(services, f"Lake {first}", first) for first in range(60)]
    services.library.database.close()
    shutil.rmtree(backups.folder_of(path))
    cut_to(path, 0.8)
    services = start()
    assert "There was no backup" in news_of(services)
    assert [first_count(work_of(services).open(review)) for review in ids[:20]] == list(range(20))


@pytest.mark.parametrize("damage", ["emptied", "no database", "cut to 80%"])
def test_an_earlier_releases_store_has_no_backup_and_its_damage_is_reported(start, path, damage):
    write_release_1_store(path)
    DAMAGE[damage](path)
    stored(services := start(), "Lake")
    assert "was damaged, and has been set aside" in news_of(services)
    assert "Lake" in names(start())


def test_an_earlier_releases_store_is_salvaged_and_brought_up_to_date(start, path):
    write_release_1_store(path)
    wipe_top_of(path, "uses")
    (review,) = (work := work_of(start())).reviews()
    assert (work.open(review).plan.settings.stored_by, first_count(work.open(review))) == ("1.0", 160)


def test_a_store_is_backed_up_soon_after_a_change_and_the_backups_rotate(start, path, monkeypatch):
    monkeypatch.setattr(database, "BACKUP_DELAY_SECONDS", 0.01)
    backups.folder_of(path).mkdir()
    stored(services := start(), "Lake")
    deadline = time.monotonic() + 30
    while not backups.newest_first(path):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    (first,) = backups.newest_first(path)
    for day in range(1, 7):
        for hour in (8, 9):
            shutil.copy(first, first.with_name(f"reviews-2001010{day}T0{hour}0000Z.sqlite"))
    first.unlink()
    services.library.database.back_up()
    kept = [backup.stem.removeprefix("reviews-")[:11] for backup in backups.newest_first(path)]
    assert kept[1:] == ["20010106T09", "20010106T08", "20010105T09", "20010104T09"]


def test_the_reviews_command_says_so_keeps_its_earlier_copies_and_leaves_the_alarm_for_the_page(
    start, filled, tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(filled.parent))
    command, services = ["reviews", "--to", str(tmp_path / "out")], start()
    lake = next(id for id, item in work_of(services).reviews().items() if item.name == "Lake 03")
    do(session_of(services, lake), goal_edits.write_reasons, "Written after the last backup.")
    services.library.database.connection.close()
    assert main(command) == 0
    (newer,) = (file.read_bytes() for file in (tmp_path / "out").glob("lake-03-*"))

    cut_to(filled, 0)
    assert main(command) == 2
    assert "was damaged" in capsys.readouterr().err
    assert newer in [file.read_bytes() for file in (tmp_path / "out").glob("lake-03-*-before-*")]
    assert len(list((tmp_path / "out").iterdir())) == len(LAKES) + 2
    assert "was damaged" in news_of(start())


def test_a_header_that_forbids_writing_is_damage_too(start, filled):
    overwrite(filled, 18, b"\x77")
    stored(start(), "New")
    assert names(start()) == [*LAKES, "New"]


def test_damage_that_is_met_only_later_is_recovered_and_a_second_process_follows(start, filled, monkeypatch):
    monkeypatch.setattr(connection, "MOST_BYTES_CHECKED", 0)
    wipe_top_of(filled, "blobs")
    first, second = start(), start()
    assert names(first) == names(second) == list(LAKES)
    stored(first, "From the first")
    stored(second, "From the second")
    assert names(start()) == ["From the first", "From the second", *LAKES]
    assert len(list(filled.parent.glob("reviews-damaged-*.sqlite"))) == 1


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


def spoil(path, review, part):
    """One byte of a stored table, sheet or plan, which SQLite cannot notice."""
    query = "SELECT blobs.content, plan FROM items JOIN blobs ON hash = items.content WHERE id = ?"
    ((record, plan),) = sql(path, query, review)
    (source,) = json.loads(record)["sources"]
    digest = {"sheet": source["sheet"], "table": source["tables"][0]["csv"], "plan": plan}[part]
    ((content,),) = sql(path, "SELECT content FROM blobs WHERE hash = ?", digest)
    spoilt = content[:-2] + bytes([content[-2] ^ 1]) + content[-1:]
    sql(path, "UPDATE blobs SET content = ? WHERE hash = ?", spoilt, digest)


@pytest.mark.parametrize("part", ["table", "sheet"])
def test_a_table_and_its_sheet_stand_in_for_one_another(start, path, part):
    spoil(path, review := stored(start(), "Lake"), part)
    opened = work_of(start()).open(review)
    assert opened.dataset.stock.checksum == dataset("Lake").stock.checksum
    assert opened.dataset.sources[0].reading.tables


def test_a_table_that_fails_its_checksum_is_never_used(start, path):
    review = stored(services := start(), "Lake")
    do(session_of(services, review), change_data, dataset("Lake", 500))
    spoil(path, review, "table")
    spoil(path, review, "sheet")
    session = session_of(start(), review)
    assert session.is_example
    assert "“Lake” is damaged" in session.notice.text
    review_edits.open_stored(session, review)
    assert (session.dataset.name, first_count(session.opened)) == ("Lake, earlier version", 100)

    stored(start(), "The same file again", 500)
    assert first_count(work_of(start()).open(review)) == 500


def test_settings_that_fail_their_checksum_are_never_used(start, path):
    session = session_of(services := start(), review := stored(services, "Lake"))
    do(do(session, setting_edits.toggle_year, 2002), setting_edits.toggle_year, 2003)
    spoil(path, review, "plan")
    session = session_of(start(), review)
    assert "“Lake” is damaged" in session.notice.text
    assert do(session, history_edits.undo).settings.omit == (2002,)


NEWER = {
    "a new setting": ("plan", lambda text: text.replace(b'{"line"', b'{"tides":1,"line"')),
    "a new table": ("content", lambda text: text.replace(b'"kind": "escapement"', b'"kind": "tides"')),
    "no JSON": ("plan", lambda text: text[9:]),
    "another record": ("content", lambda text: b"[]"),
}


@pytest.mark.parametrize("change", NEWER.values(), ids=NEWER)
def test_a_review_that_cannot_be_opened_is_kept_and_shuts_no_other(start, path, change):
    newer, other = stored(start(), "Newer"), stored(start(), "Other", 200)
    rewrite(path, newer, *change)
    before, services = sql(path, "SELECT * FROM items"), start()
    session = session_of(services, newer)
    assert "“Newer” cannot be opened" in session.notice.text
    with session.one_step():
        goal_edits.write_reasons(session, "Meant for the other review.")
    assert "That change was not made" in session.notice.text
    assert sql(path, "SELECT * FROM items") == before

    assert first_count(do(session, review_edits.open_stored, other).opened) == 200
    do(session, review_edits.delete, newer)
    assert names(services) == ["Other"]


def test_a_newer_versions_changes_to_an_example_are_kept_apart_and_it_works_again(start, path):
    do(session_of(start()), setting_edits.toggle_year, 1991)
    rewrite(path, "speel-2003", *NEWER["a new setting"])
    services = start()
    assert "newer version" in session_of(services).notice.text
    do(session_of(services), setting_edits.toggle_year, 1987)
    assert (session_of(start()).settings.omit, len(names(services))) == ((1987,), 2)


def test_a_damaged_field_table_is_reported_and_can_be_undone(start, path):
    session = session_of(start())
    do(do(session, table_edits.paste, "creel", "a,b\n1,2"), table_edits.paste, "creel", "a,b\n3,4")
    sql(path, "UPDATE blobs SET content = x'00' WHERE hash IN (SELECT content FROM items)")
    session = session_of(start())
    assert work_on(session, "creel").example
    assert "is damaged" in session.notice.text
    assert work_on(do(session, history_edits.undo), "creel").sheet.cells[1] == ("1", "2")
