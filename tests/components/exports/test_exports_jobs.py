"""The Export menu's jobs."""

import threading
import time
from dataclasses import replace

import pytest

from components.exports.formats import FORMATS
from components.services.jobs import CANCELLED, Job, JobLimits, Jobs, Outcome
from components.services.sampling import SamplerService
from components.shell.edits import downloads, review_edits, setting_edits
from tests.components.exports.export_readers import read
from tests.components.exports.export_studies import example
from tests.support.visitor import Visitor


def _until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def _poll(visitor):
    return visitor.do(downloads.collect_export)


def _finish(visitor):
    _until(lambda: _poll(visitor).notice)
    return visitor


def _job(services, visitor):
    return services.exports.of((visitor.visit.key, visitor.visit.tab))


def _export_of(name, sampler):
    def work(job):
        content = downloads.export(FORMATS["html"], example(name), sampler, job.report, job.visitor)
        return Outcome(file=(name, content))

    return Job("Web page", work, sampler)


@pytest.fixture
def gate(monkeypatch, services):
    """Holds every export at a quarter done until it is set."""
    gate, export = threading.Event(), downloads.export

    def held(kind, study, sampler, progress, *more):
        while not gate.wait(0.005):
            progress(0.25, "Held")
        return export(kind, study, sampler, progress, *more)

    monkeypatch.setattr(downloads, "export", held)
    yield gate
    gate.set()
    services.exports.close()


@pytest.fixture
def speel(visitor):
    return visitor.do(review_edits.open_stored, "speel-2003")


def test_an_export_shows_progress_and_is_downloaded_once(speel, gate, analysed):
    speel.do(setting_edits.toggle_year, 1991).do(downloads.start_export, "html")
    _until(lambda: _job(speel.services, speel).status == (0.25, "Held"))
    assert not _poll(speel).notice
    speel.go("data")
    gate.set()
    ((name, content),) = _finish(speel).downloads.items()
    s_msy = analysed(example("speel-2003", omit=(1991,))).yields.point("s_msy")
    assert (name, read(content, "html").row("SMSY")[1]) == ("speel-lake-sockeye-2003.html", f"{s_msy:,.0f}")
    assert not _poll(speel).downloads


@pytest.mark.parametrize(
    "change",
    [
        lambda visitor: visitor.do(setting_edits.toggle_year, 1991),
        lambda visitor: visitor.do(setting_edits.set_setting, "proposal.lower", "5000"),
        lambda visitor: visitor.do(review_edits.open_stored, "redoubt-2003"),
        lambda visitor: visitor.upload({"escapement.csv": "year,escapement\n1993,9000\n1994,9000\n"}),
    ],
    ids=["year", "proposal", "stock", "data"],
)
def test_a_finished_export_is_withheld_if_the_review_has_changed(speel, services, gate, change):
    job = _job(services, speel.do(downloads.start_export, "html"))
    gate.set()
    job.wait(60)
    assert job.outcome.file
    _poll(change(speel))
    assert not speel.downloads
    assert "out of date" in speel.notice
    assert not _poll(speel).downloads


def test_cancelling_stops_the_work(speel, services, gate):
    job = _job(services, speel.do(downloads.start_export, "xlsx"))
    _until(lambda: job.status[1] == "Held")
    assert "cancelled" in speel.do(downloads.cancel_export).notice
    job.wait(60)
    assert job.outcome == CANCELLED
    assert _job(services, speel) is None


def test_an_export_belongs_to_its_tab(speel, services, gate):
    job = _job(services, speel.do(downloads.start_export, "html"))
    other = Visitor(services, key=speel.visit.key, review=speel.visit.review)
    assert not other.do(downloads.cancel_export).notice
    gate.set()
    job.wait(60)
    assert not _poll(other).downloads
    assert _poll(speel).downloads


def test_jobs_are_bounded_and_an_uncollected_file_makes_way(services, gate):
    small = replace(services, exports=Jobs(JobLimits(running=1, jobs=2)))
    first, second, third = (
        Visitor(small).do(review_edits.open_stored, "klawock-2008").do(downloads.start_export, "html")
        for _ in range(3)
    )
    assert "Waiting" in _job(small, second).status[1]
    assert "Try again in a minute" in third.notice
    gate.set()
    _job(small, second).wait(60)
    assert _finish(third.do(downloads.start_export, "html")).downloads
    assert "lost" in _poll(first).notice
    assert _poll(second).downloads
    small.exports.close()


def test_a_file_that_nobody_collects_is_forgotten(sampler_service):
    exports = Jobs(JobLimits(kept_seconds=0))
    exports.start("tab", job := _export_of("klawock-2008", sampler_service))
    job.wait(60)
    assert exports.of("tab") is None


def test_an_export_that_waits_for_a_fit_can_be_stopped(monkeypatch, sampler):
    # With no worker the fit never starts, as when it is queued behind a long one.
    monkeypatch.setattr(SamplerService, "warm_up", lambda self: None)
    exports = Jobs()
    exports.start("tab", job := _export_of("speel-2014", SamplerService()))
    _until(lambda: job.status[1] == "Fitting the model")
    exports.drop("tab")
    job.wait(60)
    assert job.outcome.text and not job.outcome.file


def test_a_fault_is_logged_and_told_plainly(services, monkeypatch, caplog):
    monkeypatch.setattr(downloads, "export", lambda *arguments: 1 / 0)
    visitor = _finish(Visitor(services).do(downloads.start_export, "xlsx"))
    assert "was not finished" in visitor.notice
    assert "ZeroDivisionError" in caplog.text


def test_an_empty_review_and_an_unknown_format_are_refused(visitor):
    assert "no such export" in visitor.do(downloads.start_export, "exe").notice
    assert "nothing to export" in visitor.do(review_edits.start_new).do(downloads.start_export, "xlsx").notice


def test_a_poll_that_crosses_a_cancel_reports_no_loss(speel, gate):
    waiting = speel.do(downloads.start_export, "html").visit
    speel.do(downloads.cancel_export).visit = waiting
    assert not _poll(speel).notice
