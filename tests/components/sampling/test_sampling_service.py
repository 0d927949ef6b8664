"""The service with a real worker process."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from queue import SimpleQueue

import numpy as np
import pytest

from analysis.pipeline import sample_here
from analysis.settings import Settings
from analysis.state_space.from_runs import model_input
from analysis.state_space.shapes import shape_of
from benchmarks.simulated_stock import THREE_AGES, Truth, simulate
from components.services.sampling import FitError, SamplerService, process
from components.services.sampling.process import WorkerProcess
from tests.support.server import ROOT

GIVEN = model_input(simulate(replace(THREE_AGES, years=29), 1).table, Settings())
LONG = replace(GIVEN, long_run=True)


@pytest.fixture(scope="module")
def service():
    # One thread for the worker's linear algebra, unlike this process: the draws must not notice.
    with pytest.MonkeyPatch.context() as patch, closing(SamplerService()) as service:
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        assert service.worker_pid is None
        yield service


def until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def until_sampling(service, given):
    until(lambda: service.status(given.key).state == "running" and service.status(given.key).fraction > 0)


def test_the_worker_gives_the_same_draws_as_this_process(service):
    expected, fractions = sample_here(GIVEN), []
    fit = service.wait("ann", GIVEN, lambda fraction, _: fractions.append(fraction))
    np.testing.assert_array_equal(fit.beta, expected.beta)
    np.testing.assert_array_equal(fit.recruits, expected.recruits)
    assert fractions == sorted(fractions) and fractions[-1] > 0
    assert service.result(GIVEN.key) is fit
    assert service.status(GIVEN.key).state == "done"


def test_fast_clicking_ends_on_the_last_request(service):
    service.request("ann", [LONG])
    until_sampling(service, LONG)
    worker = service.worker_pid
    clicks = [replace(GIVEN, seed=seed) for seed in range(10, 30)]
    for given in clicks:
        service.request("ann", [given])
    until(lambda: service.result(clicks[-1].key))
    assert {service.status(given.key).state for given in (LONG, *clicks[:-1])} == {"idle"}
    assert service.worker_pid == worker


def test_an_export_outlasts_the_pages_clicks_but_not_cancel(service):
    with ThreadPoolExecutor() as threads:
        export = threads.submit(service.wait, "ann", LONG)
        until_sampling(service, LONG)
        service.request("ann", [GIVEN])
        assert service.status(LONG.key).state == "running"
        service.cancel("ann")
        with pytest.raises(FitError, match="cancelled"):
            export.result(180)


def test_a_fit_that_cannot_start_fails_with_a_message_and_spares_the_worker(service):
    impossible = replace(GIVEN, spawners_cv=np.full(29, np.nan))
    service.request("ann", [impossible])
    until(lambda: service.status(impossible.key).state == "failed")
    worker = service.worker_pid
    with pytest.raises(FitError, match="cannot be fitted"):
        service.wait("ann", impossible)
    assert worker and service.worker_pid == worker


def test_a_dead_worker_is_reported_and_restarted(service):
    service.request("ann", [LONG])
    until_sampling(service, LONG)
    first = service.worker_pid
    service._worker.stop()
    until(lambda: "restarted" in service.status(LONG.key).message and service.worker_pid not in (None, first))
    service._worker.stop()
    until(lambda: service.status(LONG.key).state == "failed")
    assert "stopped unexpectedly" in service.status(LONG.key).message
    assert service.wait("ann", replace(GIVEN, seed=2)).beta.size


def test_too_many_shapes_replace_the_worker(service, monkeypatch):
    service.wait("ann", replace(GIVEN, seed=3))
    first = service.worker_pid
    monkeypatch.setattr(process, "MAX_SHAPES", 1)
    service.request("ann", [model_input(simulate(THREE_AGES, 1).table, Settings())])
    until(lambda: service.worker_pid not in (None, first))


def test_closing_stops_the_worker_and_releases_a_waiting_export():
    with ThreadPoolExecutor() as threads, closing(SamplerService()) as service:
        export = threads.submit(service.wait, "ann", LONG)
        until(lambda: service.worker_pid)
    assert service.worker_pid is None
    with pytest.raises(FitError, match="shutting down"):
        export.result()


def test_a_worker_that_cannot_be_started_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with closing(SamplerService()) as service, pytest.raises(FitError, match="could not run"):
        service.wait("ann", GIVEN)


SERVER = """
import sys, time
from analysis.state_space.inputs import ModelInput
from components.services.sampling import SamplerService

def progress(fraction, message):
    if fraction > 0:
        print("jax" in sys.modules, flush=True)
        time.sleep(600)

SamplerService().wait("ann", ModelInput.from_bytes(sys.stdin.buffer.read()), progress)
"""


def test_the_server_loads_no_jax_and_killing_it_mid_fit_leaves_no_worker():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", SERVER], cwd=ROOT, **pipes) as server:
        server.stdin.write(LONG.to_bytes())
        server.stdin.close()
        loaded_jax = server.stdout.readline().strip()
        server.kill()
        # The worker inherits the server's error stream, which therefore ends only when both have gone.
        server.stdin = None
        _, errors = server.communicate(timeout=60)
    assert (loaded_jax, errors) == (b"False", b"")


def test_the_worker_does_not_wait_for_libraries_that_it_never_uses():
    script = (
        "import sys, components.services.sampling.worker, analysis.state_space.sampler.sampling;"
        "print({'pandas', 'scipy.stats', 'dash'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"set()"


def test_the_worker_compiles_ahead_for_a_stock_and_for_its_next_review(monkeypatch):
    prepared = SimpleQueue()
    monkeypatch.setattr(
        WorkerProcess, "prepare", lambda _, given, more: prepared.put(shape_of(given, more).rows)
    )
    near_the_edge = model_input(simulate(Truth(years=37), seed=1).table, Settings())
    with closing(SamplerService()) as service:
        service.expect(near_the_edge)
        assert service.worker_pid is None
        monkeypatch.delenv("ESCAPEMENT_REVIEW_WARM_UP")
        service.expect(near_the_edge)
        service.expect(replace(near_the_edge, seed=2))
        assert [prepared.get(timeout=30) for _ in range(2)] == [40, 56]
    assert prepared.empty()


def test_a_fit_follows_a_real_compilation_ahead(sampler_service, monkeypatch, caplog):
    monkeypatch.delenv("ESCAPEMENT_REVIEW_WARM_UP")
    given = model_input(simulate(Truth(years=29), seed=9).table, Settings())
    with caplog.at_level("DEBUG", "components.services.sampling.service"):
        sampler_service.expect(given)
        while sampler_service._to_prepare:
            time.sleep(0.01)
        assert not sampler_service.wait("test", given).diagnostics.poor
    assert not caplog.records
