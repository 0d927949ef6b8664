"""Starting when the dashboard, or something else, already has the port."""

import os
import socket

import pytest

from components.commands import serve
from components.commands.main import main
from components.commands.running import Running, announced, find_running
from components.services.storage.owner_account import Account
from tests.support.server import Server

HOST = "127.0.0.1"


@pytest.fixture(autouse=True)
def opened(monkeypatch, tmp_path):
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(tmp_path))
    monkeypatch.setattr(serve.webbrowser, "open", (addresses := []).append)
    return addresses


@pytest.fixture
def served(monkeypatch):
    """The ports that would have been served."""
    ports = []
    monkeypatch.setattr(serve, "_serve", lambda listener, args: ports.append(listener.getsockname()[1]) or 0)
    return ports


@pytest.fixture
def taken(monkeypatch):
    """The default port, which another program has."""
    with socket.create_server((HOST, 0)) as other:
        monkeypatch.setattr(serve, "DEFAULT_PORT", port := other.getsockname()[1])
        monkeypatch.setattr(serve, "SPARE_PORTS", 0)
        yield port


def test_a_second_start_opens_the_first_until_its_window_is_closed(tmp_path, opened, served, taken, capsys):
    first = Server(tmp_path)
    try:
        assert main([]) == main(["--port", str(first.port)]) == main(["--no-browser"]) == 0
    finally:
        first.kill()
    printed, secret = capsys.readouterr().out, Account(tmp_path).secret
    assert printed.count(f"already running at {first.url}") == printed.count(f"#account={secret}") == 3
    redirect, link = tmp_path.resolve() / f"open-{first.port}.html", f"{first.url}#account={secret}"
    assert opened == [redirect.as_uri() if redirect.exists() else link] * 2
    assert not served
    assert find_running(HOST, None) is None


def test_a_double_click_takes_another_port_when_a_stranger_has_the_usual_one(opened, served, taken):
    with announced(Running(HOST, taken, pid=2**22 + 1)):
        assert main([]) == 0
    assert len(served) == 1 and taken not in served
    assert not opened


def test_a_port_that_was_asked_for_is_never_swapped(served, taken, capsys):
    assert main(["--port", str(taken)]) == main(["--no-browser"]) == 2
    assert capsys.readouterr().err.count(f"Port {taken} is busy") == 2
    assert not served


def test_another_version_is_not_opened_in_place_of_this_one(opened, served, taken, capsys):
    with announced(Running(HOST, taken, version="0.9")):
        assert main([]) == 2
    assert "Version 0.9 is running" in capsys.readouterr().err
    assert not opened


def test_a_note_that_is_older_than_the_process_with_its_id_is_passed_over(tmp_path, taken):
    with announced(Running(HOST, taken)):
        os.utime(tmp_path / "running" / f"{taken}.json", (1e9, 1e9))
        assert find_running(HOST, None) is None


def test_a_damaged_note_is_passed_over(tmp_path, taken):
    with announced(ours := Running(HOST, taken)):
        for name, text in enumerate(["", "[]", '{"port": 1}']):
            (tmp_path / "running" / f"0{name}.json").write_text(text, encoding="utf-8")
        assert find_running(HOST, None) == ours
        assert find_running("0.0.0.0", None) is None
