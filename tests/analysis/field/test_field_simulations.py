"""Estimators and their variances, against populations whose size is known."""

from collections import Counter
from datetime import date

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from analysis.field.estimators.chapman import chapman
from analysis.field.estimators.creel_harvest import Week, creel_harvest, day_from_interviews
from analysis.field.estimators.darroch_likelihood import darroch, pooling_tests
from analysis.field.estimators.jolly_seber_likelihood import Histories, jolly_seber
from analysis.field.estimators.length_tests import size_adjusted_count
from analysis.field.methods.jolly_seber import MANY_THERE_FIRST
from benchmarks.field import plain_total

MOVEMENT = np.array([[0.65, 0.25, 0.08, 0.02], [0.1, 0.45, 0.35, 0.1], [0, 0.08, 0.32, 0.6]])


def check_calibration(values, truth, bias=0.01):
    estimates = np.array([value.estimate for value in values])
    assert estimates.mean() == approx(truth, rel=bias)
    assert np.sqrt(np.mean([value.se**2 for value in values])) == approx(estimates.std(), rel=0.1)
    assert 0.92 <= np.mean([value.lower <= truth <= value.upper for value in values]) <= 0.98


def stratified_study(generator, sizes, marking, movement, recovery):
    marked = generator.binomial(sizes, marking)
    chances = np.c_[movement * recovery, 1 - (movement * recovery).sum(axis=1)]
    recaptures = generator.multinomial(marked, chances)[:, :-1]
    unmarked = generator.multinomial(sizes - marked, chances)[:, :-1]
    return marked.astype(float), (unmarked + recaptures).sum(axis=0).astype(float), recaptures.astype(float)


@pytest.mark.parametrize(
    ("movement", "recovery"),
    [
        (MOVEMENT, [0.1, 0.15, 0.2, 0.35]),
        (np.array([[0.7, 0.25, 0.05], [0.15, 0.6, 0.25], [0, 0.2, 0.8]]), [0.1, 0.2, 0.35]),
        (np.array([[0.9, 0.1], [0.55, 0.45], [0.1, 0.9]]), [0.1, 0.35]),
    ],
    ids=["wide", "square", "tall"],
)
def test_darroch_recovers_a_population_that_pooling_misses(movement, recovery):
    generator, sizes = np.random.default_rng(1), np.array([10_000, 18_000, 12_000])
    studies = [stratified_study(generator, sizes, [0.3, 0.16, 0.06], movement, recovery) for _ in range(500)]
    results = [darroch(*study) for study in studies]
    check_calibration([result.abundance for result in results], 40_000)
    first_size = sizes[0] if results[0].event == "marking" else sizes @ movement[:, 0]
    check_calibration([result.strata[0] for result in results], first_size, bias=0.02)
    assert chapman(*(part.sum() for part in studies[0])).abundance.lower > 40_000
    assert not pooling_tests(*studies[0]).pooling_holds


def test_darroch_is_the_maximum_of_the_likelihood():
    both = np.array([[60.0, 25, 9], [12, 40, 55]])
    marked, unmarked = np.array([700.0, 600]), np.array([300.0, 500, 380])

    def deviance(parameters):
        odds, means = np.exp(parameters[:2]), np.exp(parameters[2:]).reshape(both.shape)
        return -(both * np.log(means) - means).sum() - (unmarked * np.log(odds @ means) - odds @ means).sum()

    best = optimize.minimize(deviance, np.r_[1, 1, np.log(both).ravel()]).x
    result = darroch(marked, unmarked + both.sum(axis=0), both)
    assert result.abundance.estimate == approx(marked @ (1 + np.exp(best[:2])), rel=1e-5)


def test_equal_proportions_test_rejects_one_time_in_twenty_when_marking_is_even():
    generator, sizes = np.random.default_rng(2), np.array([5000, 9000, 6000])
    studies = [stratified_study(generator, sizes, 0.15, MOVEMENT, [0.1, 0.15, 0.2, 0.3]) for _ in range(2000)]
    rejected = [pooling_tests(*study).equal_proportions.significant for study in studies]
    assert np.mean(rejected) == approx(0.05, abs=0.015)


def test_chapman_recovers_a_known_population():
    recaptures = np.random.default_rng(3).hypergeometric(1500, 7000, 570, 2000)
    check_calibration([chapman(1500, 570, found).abundance for found in recaptures], 8500)


def test_size_adjusted_count_recovers_fish_that_passed_uncounted():
    generator = np.random.default_rng(4)
    # The weir counts all 7,500 large fish, and 400 of the 1,700 small ones.
    samples = zip(
        generator.hypergeometric(7500, 400, 1500, 1000), generator.binomial(700, 75 / 92, 1000), strict=True
    )
    check_calibration([size_adjusted_count(7900, a, 1500, b, 700).total for a, b in samples], 9200)


@pytest.mark.parametrize("days_sampled", [4, 7], ids=["both stages", "missed interviews only"])
def test_creel_recovers_a_known_harvest(days_sampled):
    generator = np.random.default_rng(5)
    season = [
        [generator.negative_binomial(2, 2 / (2 + mean), generator.integers(12, 30)) for _ in range(7)]
        for mean in (8, 20, 14)
    ]

    def survey(days):
        chosen = [days[index] for index in generator.permutation(7)[:days_sampled]]
        interviews = [(generator.permutation(sets)[:6].tolist(), len(sets)) for sets in chosen]
        return Week("", 7, tuple(day_from_interviews(date.min, *day) for day in interviews))

    values = [creel_harvest([survey(days) for days in season]) for _ in range(1000)]
    check_calibration(values, sum(sets.sum() for days in season for sets in days))


def spawning_study(generator, entrants, survival, loss):
    """Fish arrive evenly through the interval before each event, and die at a steady rate."""
    arrival = np.repeat(np.arange(len(entrants)), entrants) - generator.random(sum(entrants))
    death = arrival + generator.exponential(-1 / np.log(survival), len(arrival))
    times = np.arange(len(entrants) + 1)
    caught = (arrival[:, None] < times) & (times < death[:, None])
    caught &= generator.random(caught.shape) < 0.35
    killed = caught & (generator.random(caught.shape) < loss)
    caught &= killed.cumsum(axis=1) - killed == 0
    codes = np.c_[caught, killed.any(axis=1)] @ 2 ** np.arange(len(times) + 1)
    codes, fish = np.unique(codes[codes > 0], return_counts=True)
    kinds = (codes[:, None] >> np.arange(len(times) + 1)) % 2 == 1
    return Histories(kinds[:, :-1], fish, kinds[:, -1])


def jolly_seber_results(entrants, loss, resamples, studies=400):
    """The first of the entrants came before the first event."""
    generator = np.random.default_rng(6)
    return [
        jolly_seber(spawning_study(generator, entrants, 0.6, loss), resamples, generator)
        for _ in range(studies)
    ]


def test_jolly_seber_is_2_percent_under_the_real_escapement_when_few_fish_come_before_the_first_event():
    entrants = [1200, 8800, 8000, 4800, 1200]
    results = jolly_seber_results(entrants, loss=0.2, resamples=1000)
    estimates = np.array([result.total.estimate for result in results])
    assert estimates.mean() / sum(entrants) == approx(0.98, abs=0.005)
    assert np.sqrt(np.mean([result.total.se**2 for result in results])) == approx(estimates.std(), rel=0.1)
    held = np.mean([result.total.lower <= sum(entrants) <= result.total.upper for result in results])
    # So small a shortfall is enough to cost a narrow interval its 95%.
    assert held == approx(0.82, abs=0.04)
    assert max(result.events.share_there_first for result in results) < MANY_THERE_FIRST


@pytest.mark.parametrize(("early", "shortfall"), [(4000, 0.07), (12_000, 0.22)])
def test_jolly_seber_falls_far_short_when_many_fish_come_first_and_knows_it(early, shortfall):
    results = jolly_seber_results([early, 13_000 - early, 6000, 3800, 1200], 0.2, 100, studies=60)
    assert np.mean([result.total.estimate for result in results]) / 24_000 == approx(1 - shortfall, abs=0.01)
    assert min(result.events.share_there_first for result in results) > MANY_THERE_FIRST


def test_bootstrap_overstates_the_standard_error_when_an_event_has_few_recaptures():
    totals = [result.total for result in jolly_seber_results([90, 660, 600, 360, 90], loss=0, resamples=100)]
    assert np.sqrt(np.mean([total.se**2 for total in totals])) > np.std([total.estimate for total in totals])


def test_jolly_seber_agrees_with_a_plain_loop():
    generator = np.random.default_rng(7)
    study = spawning_study(generator, [200, 300, 300, 100], 0.7, 0)
    fish = Counter(dict(zip(map(tuple, study.caught.tolist()), study.fish.tolist(), strict=True)))
    assert jolly_seber(study, 100, generator).total.estimate == approx(plain_total(fish))
