"""The account's reviews: who sees them, and getting them back from a backup."""

import os
import shutil
import socket
import sys

import platformdirs
import psutil
import pytest

from analysis import InputError, Plan
from components.commands.main import main
from components.dashboard import own_browsers
from components.dashboard.own_browsers import greeted, is_own_browser, welcome
from components.editing import choices, data, goal, reviews, scenarios, updating
from components.editing.session import Session, Visit
from components.storage.account import Account
from components.storage.dataset import Dataset
from components.storage.folder import default_path
from components.storage.queries import ACCOUNT
from tests.support.stores import (
    KEY,
    OTHER_KEY,
    first_count,
    names,
    session_of,
    sql,
    stored,
    write_release_1_store,
)

FRESH_KEY = "f" * 43


def arriving(services, key, review="", account="", request=None):
    visit = Visit(key=key, tab=os.urandom(16).hex(), review=review, account=account)
    return Session(services, greeted(services, visit, request or {}))


def own(services, key=FRESH_KEY, review=""):
    return arriving(services, key, review, services.account.secret)


@pytest.fixture
def connection(monkeypatch):
    """A request over a real connection, whose other end is this process."""
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        socket.create_connection(server.getsockname()) as end,
    ):
        monkeypatch.setattr(psutil, "process_iter", lambda: [psutil.Process()])
        yield {
            "REMOTE_ADDR": "127.0.0.1",
            "REMOTE_PORT": str(end.getsockname()[1]),
            "SERVER_PORT": str(server.getsockname()[1]),
        }


def pose(monkeypatch, name, account=None):
    process = psutil.Process()
    process.name = lambda: name
    if account:
        process.username = lambda: account
    monkeypatch.setattr(psutil, "process_iter", lambda: [process])


@pytest.mark.parametrize(
    ("name", "account", "expected"),
    [
        ("msedge.exe", None, True),
        ("Google Chrome Helper", None, True),
        ("com.apple.WebKit.Networking", None, True),
        ("firefox-esr", None, True),
        ("msedge.exe", "OFFICE\\another", False),
        ("nginx", None, False),
        ("sshd", None, False),
        ("chromedriver", None, False),
    ],
)
def test_only_a_browser_that_this_account_runs_is_its_own(connection, monkeypatch, name, account, expected):
    pose(monkeypatch, name, account)
    assert is_own_browser(connection) == expected
    assert not is_own_browser(connection | {"REMOTE_PORT": "1"})
    assert not is_own_browser(connection | {"REMOTE_ADDR": "192.0.2.1"})


@pytest.mark.parametrize(
    ("hosts", "host", "opens_browser", "recognised", "printed"),
    [
        ("", "127.0.0.1", True, True, True),
        ("", "127.0.0.1", False, False, True),
        ("", "0.0.0.0", True, False, True),
        ("goals.example.test", "127.0.0.1", True, False, False),
    ],
)
def test_a_server_that_may_be_shared_takes_no_browser_for_its_own(
    start, connection, monkeypatch, capsys, hosts, host, opens_browser, recognised, printed
):
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOSTS", hosts)
    pose(monkeypatch, "chrome")
    services = start()
    welcome(services.account, host, "http://localhost:8050/", opens_browser)
    assert (arriving(services, KEY, request=connection).key == ACCOUNT) == recognised
    assert (services.account.secret in capsys.readouterr().out) == printed


@pytest.mark.parametrize(("platform", "has_secret"), [("win32", True), ("darwin", True), ("linux", False)])
def test_the_secret_is_in_no_command_that_other_accounts_can_read(monkeypatch, platform, has_secret):
    monkeypatch.delenv("BROWSER", raising=False)
    monkeypatch.setattr(own_browsers.sys, "platform", platform)
    assert ("#account=" in welcome(Account(), "localhost", "http://localhost:8050/", True)) == has_secret


@pytest.mark.skipif(sys.platform == "win32", reason="There, the user's own folder is private already.")
def test_other_accounts_cannot_read_the_files(start, path):
    write_release_1_store(path)
    path.chmod(0o644)
    reviews.start_new(own(start()))
    files = [file for file in path.parent.iterdir() if file.is_file()]
    assert {file.name for file in files} >= {"reviews.sqlite", "account-key"}
    assert [file.name for file in files if file.stat().st_mode & 0o077] == []


def test_the_account_and_a_shared_servers_visitors_see_nothing_of_each_other(start):
    services = start()
    services.account.is_shared = True
    reviews.start_new(mine := own(services))
    reviews.start_new(theirs := arriving(services, OTHER_KEY))
    reviews.rename(theirs, "Theirs")
    services.library.database.put_draft(OTHER_KEY, "slide-template", b"theirs")
    for secret in ("", "0" * 48, ACCOUNT, "é"):
        assert arriving(services, OTHER_KEY, mine.opened.id, secret).is_example

    at_home = start()
    assert own(at_home, review=theirs.opened.id).is_example
    assert at_home.library.database.draft(ACCOUNT, "slide-template") is None
    assert (names(at_home, ACCOUNT), names(at_home, OTHER_KEY)) == (["My stock"], ["Theirs"])
    with pytest.raises(InputError):
        Visit.parse({"key": ACCOUNT, "tab": KEY})


def test_a_browser_that_was_taken_for_a_visitor_brings_its_work_when_it_opens_the_link(start):
    services = start()
    services.account.recognises_browsers = True
    choices.toggle_year(arriving(services, KEY), 1991)
    stored(services, "Lake")
    services.library.database.put_draft(KEY, "field:creel", b"table")
    assert names(services, ACCOUNT) == []
    own(services, KEY)
    assert "Lake" in names(services, ACCOUNT)
    assert own(services).settings.omit == (1991,)
    assert services.library.database.draft(ACCOUNT, "field:creel") == b"table"


@pytest.mark.parametrize(
    ("name", "account", "is_reached"),
    [("msedge.exe", None, True), ("msedge.exe", "OFFICE\\another", False), ("nginx", None, False)],
)
def test_the_link_of_an_unnamed_server_reaches_only_the_accounts_own_browsers(
    start, connection, monkeypatch, name, account, is_reached
):
    pose(monkeypatch, name, account)
    services = start()
    welcome(services.account, "127.0.0.1", "http://localhost:8050/", opens_browser=False)
    reviews.start_new(theirs := arriving(services, KEY, request=connection))
    services.library.database.put_draft(KEY, "field:creel", b"table")
    assert own(services, review=theirs.opened.id).is_example != is_reached
    assert bool(names(services, ACCOUNT)) == is_reached
    assert bool(services.library.database.draft(ACCOUNT, "field:creel")) == is_reached
    assert names(services, KEY) == ["My stock"]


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


def test_two_browsers_changes_to_one_example_are_both_reached_and_neither_sees_the_accounts(
    start, monkeypatch
):
    monkeypatch.setattr(own_browsers, "is_own_browser", lambda request: True)
    services = start()
    for key, year in ((KEY, 1991), (OTHER_KEY, 1987)):
        choices.toggle_year(arriving(services, key), year)
        services.library.database.put_draft(key, f"field:creel:{year}", b"table")
    choices.toggle_year(own(services, KEY), 1990)
    omitted = {own(services, review=one.id).settings.omit for one in services.library.recent(ACCOUNT)}
    assert omitted == {(1990, 1991), (1987,)}
    assert arriving(services, OTHER_KEY).settings.omit == (1987,)
    drafts = [services.library.database.draft(ACCOUNT, f"field:creel:{year}") for year in (1991, 1987)]
    assert drafts == [b"table", None]


def test_a_copy_of_the_folder_restores_everything_in_a_new_browser(start, path, tmp_path):
    write_release_1_store(path)
    services = start()
    goal.write_reasons(
        session_of(services, stored(services, "Lake", 700, ACCOUNT), account=services.account.secret), "Why."
    )
    services.library.database.put_draft(KEY, "field:creel", b"table")
    # Its window was closed, so the latest changes are still in the log.
    restored = start(shutil.copytree(path.parent, tmp_path / "new computer") / path.name)

    lake, creek = (own(restored, review=one.id) for one in restored.library.recent(ACCOUNT))
    assert (first_count(lake.opened), lake.settings.proposal.reasons) == (700, "Why.")
    assert (creek.dataset.name, creek.plan.scenarios[0].name) == ("Stored Creek", "Without 2003")
    assert restored.library.database.draft(ACCOUNT, "field:creel") == b"table"
    reviews.rename(creek, "Renamed")
    assert names(restored, KEY) == ["Renamed"]


def test_reviews_to_a_folder_are_restored_by_dropping_them_on_the_page(
    start, path, tmp_path, monkeypatch, capsys
):
    write_release_1_store(path)
    services = start()
    session = session_of(services, stored(services, "Ünï/Lake: 1"))
    choices.toggle_year(session, 2003)
    scenarios.pin(session)
    goal.write_reasons(session, "Because.")
    updating.start_next(session)
    stored(services, "Ünï/Lake: 1", 900, OTHER_KEY)
    choices.set_setting(session_of(services, "speel-2014"), "seed", "5")
    example = session_of(services, "speel-2014")
    example.change_settings(example.settings.replace(model="state-space"))
    services.library.store(KEY, None, Dataset("Empty"), Plan())

    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(path.parent))
    folder = tmp_path / "back" / "up"
    for _ in range(2):
        assert main(["reviews", "--to", str(folder)]) == 0
    out, err = capsys.readouterr()
    assert "Wrote 5 saved reviews" in out
    assert "“Empty” has no tables" in err

    elsewhere = start(tmp_path / "elsewhere" / "reviews.sqlite")
    data.upload(page := own(elsewhere), [(file.name, file.read_bytes()) for file in folder.iterdir()])
    assert "The 5 reviews that opened" in page.notice.text

    def studies(library):
        opened = (library.read(id, one) for (_, id), one in library.database.everything())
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
    sql(path, "UPDATE reviews SET plan = '{\"tides\": 1}' WHERE id = ?", stored(start(), "Newer"))
    assert main(command) == 2
    assert "“Newer” cannot be opened" in capsys.readouterr().err
    (written,) = (tmp_path / "out").iterdir()
    assert written.name.startswith("zed-lake-")
    assert main(["reviews", "--to", str(written)]) == 2
    assert "cannot be written" in capsys.readouterr().err
