"""The state-space model's reruns are of that model."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.state_space.sampler.sampling import sample
from analysis.what_if.reweighting import _ln_density_given_the_rest, shifts, smoothed_weights
from analysis.what_if.variants import influence, retrospective, robustness, with_expansion
from benchmarks.speel_posterior import speel_review

fitted = cache(sample)


@pytest.fixture(scope="module")
def result():
    return speel_review(fitted)


def test_each_expansion_has_the_models_own_s_msy(result):
    found = [with_expansion(result, method).yields.point("s_msy") for method in ("regression", "timing")]
    assert found == approx([6155, 3959], rel=0.04)


def test_reweighting_agrees_with_a_refit(result):
    ratios = dict(shifts(result))
    for year in (1984, 2006):
        refit = speel_review(fitted, omit=[year]).yields.point("s_msy") / result.yields.point("s_msy")
        assert abs(refit - 1) > 0.04
        assert ratios[year][0] == approx(refit, abs=0.03)


def test_only_broods_that_matter_little_are_reweighted(result):
    waiting = speel_review(lambda inputs: fitted(inputs) if inputs == result.model_input else None)
    states = {variant.year: variant.state for variant in influence(waiting).left_out}
    assert {states[year] for year in (1995, 2000, 2001, 2002)} == {"reweighted"}
    # 1984 has sound weights but moves S_MSY by 9%. The weights of 1991 leave too few draws.
    assert {states[year] for year in (1984, 1991, 2004)} == {"pending"}


def test_reruns_fill_in_as_their_fits_arrive(result):
    asked = []

    def only_the_first(inputs):
        return fitted(inputs) if inputs == result.model_input else asked.append(inputs)

    waiting = speel_review(only_the_first)
    found = robustness(waiting)
    assert {v.expansion for v in found.variants if v.is_known} == {"regression"}
    assert found.without_goal == 0
    assert [inputs.brief for inputs in asked[:5]] == [False] * 4 + [True]
    assert [v.state for v in retrospective(waiting)] == ["pending"] * 14 + ["fitted"]
    assert influence(waiting).left_out[-1].state == "pending"
    brief = asked[4]
    some = influence(
        speel_review(lambda inputs: fitted(inputs) if inputs in (result.model_input, brief) else None)
    )
    assert [(v.year,) for v in some.left_out if v.state == "fitted"] == [brief.omitted]
    assert some.present.s_msy == result.yields.point("s_msy")
    assert sorted(v.year for v in some.left_out) == list(result.used_years)


def test_a_residuals_density_given_the_rest_is_that_of_the_joint_normal():
    times, residuals, phi, sigma = np.array([0, 1, 4, 5, 7]), np.array([0.3, -0.2, 0.6, 0.1, -0.4]), -0.6, 0.4
    covariance = sigma**2 * phi ** np.abs(times[:, None] - times) / (1 - phi**2)
    whole = stats.multivariate_normal.logpdf(residuals, cov=covariance)
    expected = [
        whole - stats.multivariate_normal.logpdf(residuals[rest], cov=covariance[np.ix_(rest, rest)])
        for rest in ~np.eye(5, dtype=bool)
    ]
    found = _ln_density_given_the_rest(residuals[None], times, np.array([[sigma]]), np.array([[phi]]))
    assert found[0] - np.log(2 * np.pi) / 2 == approx(expected)


@pytest.mark.parametrize("shape", [0.2, 0.5, 1.0])
def test_the_tail_of_the_weights_is_measured(shape):
    samples = stats.genpareto.rvs(shape, size=(30, 4000), random_state=1)
    assert np.mean([smoothed_weights(np.log(row))[1] for row in samples]) == approx(shape, abs=0.06)
