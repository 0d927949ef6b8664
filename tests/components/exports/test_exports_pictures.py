"""Finding the browser, and leaving nothing of it behind."""

import os
import sys
from pathlib import Path

import plotly
import psutil
import pytest
from choreographer.channels import Pipe

from analysis import InputError
from components.exports.formats import FORMATS, export
from components.exports.pictures import hidden_browser, installed_browsers
from components.exports.pictures.hidden_browser import OfflineChromium
from components.exports.pictures.png_files import Picture, draw
from components.services.progress import Stopped
from tests.components.exports.export_studies import example

BARS = Picture({"data": [{"type": "bar", "y": [1, 2]}], "layout": {}}, 300, 150, 1)


@pytest.fixture
def bare_machine(monkeypatch, tmp_path):
    for variable in ("PATH", *installed_browsers.WINDOWS_FOLDERS):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.delenv(installed_browsers.CHOICE, raising=False)
    monkeypatch.setattr(installed_browsers, "MAC_FOLDERS", (str(tmp_path),))
    return tmp_path


@pytest.fixture
def started(monkeypatch):
    """Every browser that is started, with the scripts that its page loaded."""
    browsers = []

    class Watched(hidden_browser.Kaleido):
        async def open(self):
            browsers.append(self)
            await super().open()
            call = {
                "expression": "[...document.scripts].map((script) => script.src.slice(0, 5))",
                "returnByValue": True,
            }
            answer = await self.get_tab().send_command("Runtime.evaluate", params=call)
            self.scripts = answer["result"]["result"]["value"]

    monkeypatch.setattr(hidden_browser, "Kaleido", Watched)
    return browsers


@pytest.mark.parametrize(
    "place",
    [
        "Google/Chrome/Application/chrome.exe",
        "Microsoft/Edge/Application/msedge.exe",
        "Google Chrome.app/Contents/MacOS/Google Chrome",
        "Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    ],
)
def test_a_browser_is_found_where_windows_and_macos_put_it(bare_machine, place):
    (bare_machine / place).parent.mkdir(parents=True)
    (bare_machine / place).touch()
    assert installed_browsers.find_browsers() == [bare_machine / place]


def test_without_a_browser_it_says_what_to_install_and_the_others_work(bare_machine, sampler_service):
    study = example("klawock-2008")
    for suffix in ("pptx", "docx"):
        with pytest.raises(InputError, match=r"Chrome, Microsoft Edge or Chromium.*Install one"):
            export(FORMATS[suffix], study, sampler_service)
    assert export(FORMATS["xlsx"], study, sampler_service).startswith(b"PK")
    assert export(FORMATS["html"], study, sampler_service).startswith(b"<!DOCTYPE")


def test_one_browser_draws_with_no_file_address_to_lose_and_closes_even_when_stopped(started, monkeypatch):
    def stop_at_the_third(share, text):
        if "figure 3" in text:
            raise Stopped

    # On a network drive, each library's file address has a server's name in it.
    libraries, as_uri = Path(plotly.__file__).parents[1], Path.as_uri
    monkeypatch.setattr(
        Path,
        "as_uri",
        lambda path: (
            f"file://localhost/share/{path.name}" if path.is_relative_to(libraries) else as_uri(path)
        ),
    )
    with pytest.raises(Stopped):
        draw([BARS] * 4, stop_at_the_third)
    (only,) = started
    assert only.subprocess.poll() is not None
    assert only.scripts == ["data:"]
    assert "--disable-background-networking" in only.subprocess.args
    assert ("--no-sandbox" in only.subprocess.args) == (hasattr(os, "geteuid") and os.geteuid() == 0)


def test_the_switches_keep_the_sandbox_and_web_security_on():
    chromium = OfflineChromium(pipe := Pipe(), sys.executable, enable_sandbox=True)
    chromium.pre_open()
    switches = chromium.get_cli()
    chromium.clean()
    pipe.close()
    assert not {"--no-sandbox", "--disable-web-security"} & set(switches)
    assert "--host-resolver-rules=MAP * ~NOTFOUND" in switches


def test_a_program_that_is_no_browser_gives_a_plain_message(bare_machine, monkeypatch, started):
    monkeypatch.setenv(installed_browsers.CHOICE, sys.executable)
    with pytest.raises(InputError, match="could not draw the figures"):
        draw([BARS])
    assert started[0].subprocess.poll() is not None


@pytest.fixture
def mute(monkeypatch, tmp_path):
    """A browser under a policy against remote debugging: it runs on, and answers nothing."""
    if os.name == "nt":
        pytest.skip("The stand-in is a shell script.")
    program = tmp_path / "mute"
    program.write_text(f"#!/bin/sh\ntrap '' TERM\necho $$ >> {program}.pids\nexec /bin/sleep 300", "utf-8")
    program.chmod(0o755)
    monkeypatch.setenv(installed_browsers.CHOICE, str(program))
    monkeypatch.setattr(hidden_browser, "_have_failed", set())
    return program


def _pids(program):
    file = program.with_suffix(".pids")
    return list(map(int, file.read_text("utf-8").split())) if file.exists() else []


def _has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_browser_that_never_answers_is_ended_and_the_next_one_draws(mute, monkeypatch):
    def hurry_the_mute_one(path, **options):
        monkeypatch.setattr(hidden_browser, "START_SECONDS", 2 if path == mute else 120)
        tried.append(path)
        return kaleido(path=path, **options)

    kaleido, tried = hidden_browser.Kaleido, []
    monkeypatch.setattr(hidden_browser, "Kaleido", hurry_the_mute_one)
    assert draw([BARS])[0].startswith(b"\x89PNG")
    assert tried[0] == mute
    assert all(map(_has_ended, _pids(mute)))
    assert hidden_browser._have_failed == {mute}


def test_when_no_browser_answers_it_says_which_and_why(bare_machine, mute, monkeypatch):
    monkeypatch.setattr(hidden_browser, "START_SECONDS", 0.4)
    with pytest.raises(InputError, match=r"mute did not answer.*remote debugging"):
        draw([BARS])


def test_an_export_can_be_stopped_while_a_browser_does_not_answer(mute, monkeypatch, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))

    def stop_once_it_runs(share, text):
        if _pids(mute):
            raise Stopped

    with pytest.raises(Stopped):
        draw([BARS], stop_once_it_runs)
    (pid,) = _pids(mute)
    assert _has_ended(pid)
    assert not any(scratch.iterdir())
