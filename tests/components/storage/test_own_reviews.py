"""The account's reviews: who sees them, and getting them back from a backup."""

import os
import shutil
import sys

import platformdirs
import pytest

from analysis import InputError
from components.commands.main import main
from components.pages.what_if import scenario_edits
from components.services.storage import backups
from components.services.storage.dataset import Dataset
from components.services.storage.folder import default_path
from components.services.storage.owner_account import Account
from components.services.storage.queries import ACCOUNT
from components.shell import private_link
from components.shell.edits import data_edits, goal_edits, history_edits, review_edits, setting_edits
from components.shell.loop.session import Session, Visit
from components.shell.private_link import GUEST, join_account, refusal_for, welcome
from tests.support.stores import (
    KEY,
    OTHER_KEY,
    counts,
    do,
    first_count,
    names,
    put_draft,
    rewrite,
    session_of,
    store,
    stored,
    work_of,
    write_release_1_store,
)
from tests.support.visitor import start_next

FRESH_KEY = "f" * 43
ADDRESS = "http://localhost:8050/"


def arriving(services, key, review="", account="", **options):
    visit = Visit(key=key, tab=os.urandom(16).hex(), review=review, account=account, options=options)
    join_account(services, visit)
    return Session(services, visit, refusal=refusal_for(services.account, visit))


def own(services, key=FRESH_KEY, review=""):
    return arriving(services, key, review, services.account.secret)


@pytest.mark.parametrize(
    ("hosts", "host", "opens_browser", "guests"),
    [
        ("", "127.0.0.1", True, "asked"),
        ("", "127.0.0.1", False, "told"),
        ("", "0.0.0.0", True, "told"),
        ("goals.example.test", "127.0.0.1", True, "expected"),
    ],
)
def test_only_an_offices_server_keeps_the_link_to_itself(
    monkeypatch, capsys, hosts, host, opens_browser, guests
):
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOSTS", hosts)
    welcome(account := Account(), host, ADDRESS, opens_browser)
    assert (account.guests, account.secret in capsys.readouterr().out) == (guests, not hosts)


@pytest.mark.parametrize(("platform", "is_direct"), [("win32", True), ("darwin", True), ("linux", False)])
def test_the_link_is_opened_by_no_command_that_other_accounts_can_read(
    monkeypatch, tmp_path, platform, is_direct
):
    monkeypatch.delenv("BROWSER", raising=False)
    monkeypatch.setattr(private_link.sys, "platform", platform)
    opened = welcome(account := Account(tmp_path), "localhost", ADDRESS, True)
    link, file = f"{ADDRESS}#account={account.secret}", tmp_path.resolve() / "open-8050.html"
    assert opened == (link if is_direct else file.as_uri())
    assert is_direct or link in file.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("guests", "secret", "knows", "may_store"),
    [
        ("expected", "", "", True),
        ("told", "", "", False),
        ("told", "", "told {}", True),
        ("told", "", "told of-another", False),
        ("told", "a" * 48, "told {}", False),
        ("told", "a" * 48, "agreed {}", True),
        ("asked", "", "told {}", False),
        ("asked", "", "agreed of-another", False),
        ("asked", "", "agreed {}", True),
    ],
)
def test_a_browser_without_the_secret_stores_nothing_until_it_knows(start, guests, secret, knows, may_store):
    services = start()
    services.account.guests = guests
    session = arriving(services, KEY, account=secret, **{GUEST: knows.format(services.account.fingerprint)})
    with session.one_step():
        data_edits.upload(session, [("counts.csv", counts().encode())])
    assert (bool(names(services)), "private link" in session.notice.text) == (may_store, not may_store)
    assert names(services, ACCOUNT) == []


@pytest.mark.skipif(sys.platform == "win32", reason="There, the user's own folder is private already.")
def test_other_accounts_cannot_read_the_files(start, path):
    write_release_1_store(path)
    path.chmod(0o644)
    do(own(services := start()), review_edits.start_new)
    welcome(services.account, "localhost", ADDRESS, True)
    files = [file for file in (*path.parent.iterdir(), *backups.newest_first(path)) if file.is_file()]
    assert {file.name for file in files} > {"reviews.sqlite", "account-key"}
    assert [file.name for file in files if file.stat().st_mode & 0o077] == []


def test_the_account_and_a_shared_servers_visitors_see_nothing_of_each_other(start):
    services = start()
    mine = do(own(services), review_edits.start_new)
    theirs = do(arriving(services, OTHER_KEY), review_edits.start_new)
    do(theirs, review_edits.rename, "Theirs")
    put_draft(services, "slide-template", b"theirs", OTHER_KEY)
    for secret in ("", "0" * 48, ACCOUNT, "é"):
        assert arriving(services, OTHER_KEY, mine.opened.id, secret).is_example

    at_home = start()
    assert own(at_home, review=theirs.opened.id).is_example
    assert work_of(at_home, ACCOUNT).draft("slide-template") is None
    assert (names(at_home, ACCOUNT), names(at_home, OTHER_KEY)) == (["My stock"], ["Theirs"])
    with pytest.raises(InputError):
        Visit.parse({"key": ACCOUNT, "tab": KEY})


def test_a_browser_that_was_taken_for_a_visitor_brings_its_work_when_it_opens_the_link(start):
    services = start()
    do(arriving(services, KEY), setting_edits.toggle_year, 1991)
    stored(services, "Lake")
    put_draft(services, "field:creel", b"table", KEY)
    assert names(services, ACCOUNT) == []
    own(services, KEY)
    assert "Lake" in names(services, ACCOUNT)
    assert own(services).settings.omit == (1991,)
    assert work_of(services, ACCOUNT).draft("field:creel") == b"table"
    for _ in range(3):
        do(own(services), history_edits.undo)
    assert (names(services, ACCOUNT), own(services).settings.omit) == ([], ())


def test_reviews_kept_under_a_microsoft_store_python_are_found_by_the_next_python(
    start, tmp_path, monkeypatch
):
    usual = tmp_path / "escapement-review" / "reviews.sqlite"
    monkeypatch.delenv("ESCAPEMENT_REVIEW_HOME", raising=False)
    monkeypatch.setattr(platformdirs, "user_data_dir", lambda *_, **__: str(usual.parent))
    assert default_path() == usual
    diverted = tmp_path / "Packages/PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0/LocalCache/Local"
    stored(start(diverted / "escapement-review" / usual.name), "Lake")
    assert names(start(default_path()), KEY) == ["Lake"]
    stored(start(usual), "Restored")
    assert default_path() == usual


def test_two_browsers_changes_to_one_example_are_both_reached_once_each_has_opened_the_link(start):
    services = start()
    for key, year in ((KEY, 1991), (OTHER_KEY, 1987)):
        do(arriving(services, key), setting_edits.toggle_year, year)
    do(own(services, KEY), setting_edits.toggle_year, 1990)
    assert len(names(services, ACCOUNT)) == 1
    own(services, OTHER_KEY)
    omitted = {own(services, review=id).settings.omit for id in work_of(services, ACCOUNT).reviews()}
    assert omitted == {(1990, 1991), (1987,)}


def test_a_copy_of_the_folder_restores_everything_in_a_new_browser(start, path, tmp_path):
    write_release_1_store(path)
    services = start()
    do(own(services, review=stored(services, "Lake", 700, ACCOUNT)), goal_edits.write_reasons, "Why.")
    put_draft(services, "field:creel", b"table", ACCOUNT)
    # Its window was closed, so the latest changes are still in the log.
    restored = start(shutil.copytree(path.parent, tmp_path / "new computer") / path.name)

    lake, creek = (own(restored, review=id) for id in work_of(restored, ACCOUNT).reviews())
    assert (first_count(lake.opened), lake.settings.proposal.reasons) == (700, "Why.")
    assert (creek.dataset.name, creek.plan.scenarios[0].name) == ("Stored Creek", "Without 2003")
    assert work_of(restored, ACCOUNT).draft("field:creel") == b"table"
    do(creek, review_edits.rename, "Renamed")
    assert names(restored, KEY) == ["Renamed"]
    assert restored.library.database.pop_messages(ACCOUNT) == []


def test_reviews_to_a_folder_are_restored_by_dropping_them_on_the_page(
    start, path, tmp_path, monkeypatch, capsys
):
    write_release_1_store(path)
    services = start()
    session = session_of(services, stored(services, "Ünï/Lake: 1"))
    do(session, setting_edits.toggle_year, 2003)
    do(session, scenario_edits.pin)
    do(session, goal_edits.write_reasons, "Because.")
    do(session, start_next)
    stored(services, "Ünï/Lake: 1", 900, OTHER_KEY)
    do(session_of(services, "speel-2014"), setting_edits.set_setting, "seed", "5")
    store(services, Dataset("Empty"))

    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(path.parent))
    folder = tmp_path / "back" / "up"
    for _ in range(2):
        assert main(["reviews", "--to", str(folder)]) == 0
    out, err = capsys.readouterr()
    assert "Wrote 5 saved reviews" in out
    assert "“Empty” has no tables" in err

    elsewhere = start(tmp_path / "elsewhere" / "reviews.sqlite")
    page = do(
        own(elsewhere), data_edits.upload, [(file.name, file.read_bytes()) for file in folder.iterdir()]
    )
    assert "The 5 reviews that opened" in page.notice.text

    def studies(library):
        opened = (library.read(id, one) for (_, id), one in library.database.every_review().items())
        found = (one.dataset.study(one.plan) for one in opened if one.dataset.sources)
        return sorted(
            (
                s.stock.name,
                s.stock.checksum,
                s.plan.model_dump_json(),
                s.previous and s.previous.record.outcome.goal,
            )
            for s in found
        )

    assert studies(elsewhere.library) == studies(services.library)
    assert len(names(elsewhere, ACCOUNT)) == 5


def test_reviews_names_what_it_cannot_write_and_writes_the_rest(start, path, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(path.parent))
    command = ["reviews", "--to", str(tmp_path / "out")]
    assert main(command) == 0
    assert "No reviews are stored" in capsys.readouterr().out
    assert not path.exists()

    stored(start(), "Zed Lake")
    rewrite(path, stored(start(), "Newer"), "plan", lambda _: b'{"tides": 1}')
    assert main(command) == 2
    assert "“Newer” cannot be opened" in capsys.readouterr().err
    (written,) = (tmp_path / "out").iterdir()
    assert written.name.startswith("zed-lake-")
    assert main(["reviews", "--to", str(written)]) == 2
    assert "cannot be written" in capsys.readouterr().err
