"""The queue's rules, without a worker."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from analysis.settings import Settings
from analysis.state_space.from_runs import model_input
from benchmarks.simulated_stock import THREE_AGES, simulate
from components.services.sampling.fit_queue import Asker, Jobs, Limits

BASE = model_input(simulate(THREE_AGES, 1).table, Settings())
A, B, C, D = (replace(BASE, seed=seed) for seed in range(4))
ANN, BOB = Asker("ann"), Asker("bob")
RESULT = SimpleNamespace(nbytes=10)


@pytest.fixture
def jobs():
    return Jobs(Limits(jobs=3, jobs_per_visitor=2, visitors=2, result_bytes=25))


def states(jobs, *inputs):
    return [jobs.status(given.key).state for given in inputs]


def test_a_newer_request_replaces_an_older_one(jobs):
    jobs.request(ANN, [A, B])
    running = jobs.start_next()
    jobs.request(ANN, [C])
    assert running.abandoned
    assert states(jobs, A, B, C) == ["idle", "idle", "queued"]


def test_a_fit_wanted_again_after_it_was_abandoned_is_not_lost(jobs):
    jobs.request(ANN, [A])
    first = jobs.start_next()
    jobs.request(ANN, [B])
    jobs.request(ANN, [A])
    jobs.fail(first, "stopped")
    assert jobs.start_next().model_input == A


def test_visitors_share_a_job_and_cannot_cancel_each_others(jobs):
    jobs.request(ANN, [A])
    jobs.request(BOB, [A])
    running = jobs.start_next()
    assert jobs.start_next() is None
    jobs.cancel("ann")
    assert not running.abandoned
    jobs.cancel("bob")
    assert running.abandoned


def test_first_wishes_come_before_second_ones(jobs):
    jobs.request(ANN, [A, B])
    jobs.request(BOB, [C])
    assert [jobs.status(given.key).place for given in (A, C, B)] == [1, 2, 3]


@pytest.mark.parametrize("ending", ["failed", "cancelled"])
@pytest.mark.parametrize("cure", ["retry", "ask for another"])
def test_an_ended_fit_stays_ended_under_repeated_requests(jobs, ending, cure):
    jobs.request(ANN, [A])
    job = jobs.start_next()
    if ending == "cancelled":
        jobs.cancel("ann")
    jobs.fail(job, "why")
    jobs.request(ANN, [A])
    assert states(jobs, A) == [ending]
    if cure == "retry":
        jobs.retry(A.key)
    else:
        jobs.request(ANN, [B])
        jobs.request(ANN, [A])
    assert states(jobs, A) == ["queued"]


def test_one_visitors_cancelling_does_not_block_the_next(jobs):
    jobs.request(ANN, [A])
    jobs.cancel("ann")
    jobs.request(BOB, [A])
    assert states(jobs, A) == ["queued"]


def test_a_full_queue_is_busy_until_there_is_room(jobs):
    jobs.request(ANN, [A, B, C])
    assert states(jobs, A, B, C) == ["queued", "queued", "busy"]
    jobs.request(BOB, [C, D])
    assert states(jobs, C, D) == ["queued", "busy"]
    jobs.finish(jobs.start_next(), RESULT)
    jobs.request(BOB, [C, D])
    assert states(jobs, A, D) == ["done", "queued"]


def test_the_least_recently_read_result_is_dropped_and_can_be_fitted_again(jobs):
    for given in (A, B, C):
        jobs.request(ANN, [given])
        jobs.finish(jobs.start_next(), RESULT)
        jobs.result(A.key)
    assert states(jobs, A, B, C) == ["done", "idle", "done"]
    jobs.request(ANN, [B])
    assert states(jobs, B) == ["queued"]


def test_the_longest_absent_visitor_is_forgotten(jobs):
    for asker, given in ((ANN, A), (BOB, B), (ANN, A), (Asker("cy"), C)):
        jobs.request(asker, [given])
    assert states(jobs, A, B, C) == ["queued", "idle", "queued"]
