"""The real server: many visitors at once, a kill, and a busy port."""

import contextlib
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from analysis import Settings, Stock, review
from analysis.reading import load_sheets, read_sheets
from components.commands.main import main
from components.exhibits.wording import about
from components.shell.loop.visit import NOTICE_SECONDS
from tests.support.remote import RemoteVisitor
from tests.support.server import Server
from tests.support.stocks import example, simulated_files


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path)
    yield server
    server.stop()
    assert "Traceback" not in server.errors()


def test_twenty_visitors_get_their_own_numbers_while_two_fits_run(server, sampler):
    def visit(seed):
        files = simulated_files(seed, 24, beta=1e-4 / (1 + seed / 10))
        sheets = [sheet for name, text in files.items() for sheet in load_sheets(name, text.encode())]
        stock, visitor = (
            Stock("Own", tuple(read_sheets(sheets))),
            RemoteVisitor(server.url).upload(files),
        )
        for dropped in ([1901], [1901, 1905], [1901, 1905, 1909]):
            expected = review(stock, Settings(omit=dropped)).yields.point("s_msy")
            assert visitor.toggle_year(dropped[-1]).text("s-msy-value") == about(expected)
        return about(expected)

    fitting = [
        RemoteVisitor(server.url, review=name).choose("model", "state-space")
        for name in ("speel-2014", "redoubt-2003")
    ]
    assert all(visitor.fitting for visitor in fitting)
    with ThreadPoolExecutor(20) as pool:
        assert len(set(pool.map(visit, range(20)))) > 15


def test_every_poll_waits_for_its_answer(server):
    callbacks = RemoteVisitor(server.url).callbacks
    polls = [one for one in callbacks if one["inputs"][0]["property"] == "n_intervals"]
    assert polls
    for poll in polls:
        assert poll["running"]["running"] == {f"{poll['inputs'][0]['id']}.max_intervals": 0}


def test_a_server_killed_during_an_upload_and_a_fit_loses_nothing_and_leaves_no_worker(server, sampler):
    visitor = RemoteVisitor(server.url).upload(simulated_files(1, 30)).toggle_year(1903)
    stored, headline = dict(visitor.visit), visitor.text("headline")
    fitter = RemoteVisitor(server.url, review="speel-2014")
    deadline = time.monotonic() + 60
    while not (workers := psutil.Process(server.process.pid).children(recursive=True)):
        assert time.monotonic() < deadline, "The sampler's worker never started."
        fitter.poll()

    with ThreadPoolExecutor(1) as pool:
        upload = pool.submit(visitor.upload, simulated_files(2, 300))
        time.sleep(0.3)
        server.kill()
        with contextlib.suppress(OSError):
            upload.result()
    _, alive = psutil.wait_procs(workers, timeout=30)
    assert [worker for worker in alive if worker.status() != psutil.STATUS_ZOMBIE] == []

    server.start()
    back = RemoteVisitor(server.url, stored["key"], stored["review"], "data")
    # The upload is stored whole or not at all, and the review before it is still there.
    if "1900–2199" in back.text("sources"):
        back.click("undo")
    assert back.text("headline") == headline


def test_a_busy_port_gets_a_plain_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1]), "--no-browser"]) == 2
    assert "is busy" in capsys.readouterr().err


def test_a_notice_outlasts_a_late_request_that_changes_nothing_but_not_the_next_change(server):
    visitor = RemoteVisitor(server.url).type("weir.base_years", "the good ones")
    visitor.props["reasons-for"] = {"data": {"review": "speel-2003", "line": None}}
    time.sleep(NOTICE_SECONDS + 0.1)
    # The browser reports the box's value whenever a drawing has filled it.
    assert visitor.set("reasons", "value", example("speel-2003").settings.proposal.reasons).props["notice"][
        "opened"
    ]
    assert not visitor.type("seed", "2").props["notice"]["opened"]
