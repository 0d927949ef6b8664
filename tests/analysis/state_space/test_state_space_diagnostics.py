"""The diagnostics, the metric and the compilation cache, on made-up numbers."""

import jax
import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from analysis.state_space.sampler.convergence import (
    ALSO_CHECKED,
    CURVE,
    STATES,
    _normal_scores,
    bulk_ess,
    diagnose,
)
from analysis.state_space.sampler.disk_cache import cache_folder, disk_cache
from analysis.state_space.sampler.metric import Metric


@pytest.fixture
def draws():
    random = np.random.default_rng(1)
    scalars = {name: random.normal(size=(2, 2000)) for name in (*CURVE, "dispersion")}
    return scalars | {name: random.normal(size=(2, 1000, 3)) for name in (*ALSO_CHECKED, *STATES)}


def test_effective_draws_of_a_known_autocorrelation():
    series = lfilter([1], [1, -0.8], np.random.default_rng(1).normal(size=(2, 50_000)))
    assert bulk_ess(series) == pytest.approx(100_000 * 0.2 / 1.8, rel=0.1)


def test_equal_draws_share_their_rank():
    repeated = np.random.default_rng(1).normal(size=(2, 300, 2)).round(1)
    expected = stats.norm.ppf((stats.rankdata(repeated.reshape(-1, 2), axis=0) - 3 / 8) / 600.25)
    np.testing.assert_allclose(_normal_scores(repeated).reshape(-1, 2), expected)


def test_divergences_are_poor_only_beyond_a_few(draws):
    assert not diagnose(draws, 2, 1).poor
    assert "40 of its 4,000 draws diverged" in diagnose(draws, 40, 1).warning


@pytest.mark.parametrize("name", ["beta", "recruits"])
@pytest.mark.parametrize(("shift", "factor"), [(0.6, 1), (0, 2), (0, 0)], ids=["apart", "wider", "stuck"])
def test_chains_that_disagree_are_poor(draws, name, shift, factor):
    draws[name][0] = draws[name][0] * factor + shift
    assert "chains disagree" in diagnose(draws, 0, 1).warning


def test_chains_that_never_move_are_poor(draws):
    draws["sigma"][:] = 1
    assert diagnose(draws, 0, 1).poor


def test_the_metric_rounds_a_long_thin_normal():
    random = np.random.default_rng(1)
    scales = np.geomspace(0.01, 10, 30)
    covariance = (0.5 + 0.5 * np.eye(30)) * np.outer(scales, scales)
    positions = random.multivariate_normal(np.zeros(30), covariance, 300)
    metric = Metric.diagonal(np.ones(30)).estimated(positions, positions @ np.linalg.inv(covariance))
    inverse_map = metric.stretched(np.diag(1 / metric.scale), -1)
    assert np.linalg.cond(covariance / np.outer(scales, scales)) > 30
    assert np.linalg.cond(inverse_map.T @ covariance @ inverse_map) < 5


@pytest.fixture
def compile_something():
    setting = "jax_persistent_cache_min_compile_time_secs"
    usual = getattr(jax.config, setting)
    jax.config.update(setting, 0)

    def compile_it():
        with disk_cache():
            return jax.jit(lambda x: 3 * x)(np.float32(2))

    yield compile_it
    jax.config.update(setting, usual)


def test_a_damaged_cache_file_is_replaced(compile_something, tmp_path, monkeypatch):
    monkeypatch.setenv("ESCAPEMENT_REVIEW_CACHE", str(tmp_path))
    compile_something()
    (file,) = cache_folder().iterdir()
    file.write_bytes(file.read_bytes()[:20])
    assert compile_something() == compile_something() == 6
    assert file.stat().st_size > 20


def test_the_cache_does_not_follow_the_store(tmp_path, monkeypatch):
    monkeypatch.delenv("ESCAPEMENT_REVIEW_CACHE")
    usual = cache_folder()
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(tmp_path))
    assert cache_folder() == usual and not usual.is_relative_to(tmp_path)


def test_compiling_needs_no_cache_folder(compile_something, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ESCAPEMENT_REVIEW_CACHE", str(tmp_path / "file"))
    assert compile_something() == 6


def test_draws_that_alternate_are_capped_as_in_stan():
    draws = lfilter([1], [1, 0.97], np.random.default_rng(1).standard_normal((2, 2000)))
    assert bulk_ess(draws) == pytest.approx(4000 * np.log10(4000))


def test_a_fit_whose_tails_mix_slowly_is_poor_though_its_medians_are_precise():
    random = np.random.default_rng(1)
    draws = {name: random.standard_normal((2, 20_000)) for name in ("ln_alpha", "beta", "phi", "sigma")}
    draws |= {"sigma_walk": np.zeros((2, 20_000)), "mean_maturity": np.ones((2, 20_000, 1))}
    draws |= dict.fromkeys(("q", "tau", "effects", "maturity_slopes"), np.empty((2, 20_000, 0)))
    assert not diagnose(draws, 0, 1, yearly=False).poor
    # Each half of each chain stays in the upper tail for long spells, and is otherwise independent.
    in_tail = np.arange(20_000) % 2500 < 150
    draws["beta"] = np.where(in_tail, 3 + random.random((2, 20_000)), np.minimum(draws["beta"], 2.9))
    found = diagnose(draws, 0, 1, yearly=False)
    assert found.ess["beta"] > 400 > found.tail_ess["beta"]
    assert "its tails have only" in found.warning
