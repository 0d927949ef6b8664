"""Speel Lake from its daily counts, against Heinl, Miller and Bednarski (2014)."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis.updating.account import changes
from benchmarks.speel_posterior import figures, speel_comparison, speel_review

PUBLISHED = Path(__file__).parents[2] / "published"


@pytest.fixture(scope="module")
def result():
    return speel_review()


def test_input_matches_heinl_2014_appendix_a2(result):
    given, printed = result.model_input, pd.read_csv(PUBLISHED / "speel-2014-model-input.csv")
    assert given.years.tolist() == printed["year"].tolist()
    np.testing.assert_allclose(given.spawners, printed["spawners"], atol=1)
    np.testing.assert_allclose(given.harvest, printed["harvest"], atol=1)
    np.testing.assert_allclose(given.age_counts, printed[["age_4", "age_5", "age_6"]], atol=2)
    for name in ("spawners", "harvest"):
        cv = printed[f"{name}_cv"].where(printed[name].notna())
        np.testing.assert_allclose(getattr(given, f"{name}_cv"), cv, atol=0.005)


def test_the_suggested_years_and_ages_cover_the_reports(result):
    choices = result.settings.state_space.replace(years=None, ages=None)
    suggested = speel_review(lambda _: None, state_space=choices).model_input
    assert suggested.years.tolist() == result.model_input.years.tolist()
    assert set(suggested.ages) >= {4, 5, 6}


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_medians_and_profiles_match_heinl_2014_table_6_and_figure_6(seed):
    assert [figure for figure in figures(speel_review(seed=seed)) if not figure.matches] == []


@pytest.mark.parametrize(
    ("name", "lower", "upper"),
    [
        ("ln_alpha", 0.58, 2.15),
        ("beta", 1.53e-5, 1.87e-4),
        ("phi", -0.48, 0.81),
        ("sigma", 0.24, 0.56),
        ("s_msy", 3928, 20_810),
        ("msy", 4442, 19_580),
        ("s_eq", 10_800, 46_990),
        ("u_msy", 0.30, 0.78),
        ("dispersion", 9, 35),
    ],
)
def test_intervals_match_heinl_2014_table_6(result, name, lower, upper):
    """Tails are compared by the share of draws in them."""
    posterior = result.fit.posterior
    draws = getattr(posterior if hasattr(posterior, name) else result.reference.draws, name)
    assert [np.mean(draws < lower), np.mean(draws > upper)] == pytest.approx([0.025, 0.025], abs=0.015)


@pytest.mark.parametrize("name", ["run", "spawners", "recruits"])
def test_yearly_states_match_heinl_2014_table_5(result, name):
    posterior = result.fit.posterior
    printed = pd.read_csv(PUBLISHED / "speel-2014-states.csv", index_col="year").dropna(subset=name)
    assert (
        printed.index.tolist() == (posterior.brood_years if name == "recruits" else posterior.years).tolist()
    )
    draws = getattr(posterior, name).astype(float)
    np.testing.assert_allclose(np.median(draws, axis=(0, 1)), printed[name], rtol=0.05)
    # The first returns have tails too heavy for a CV to settle, as the report notes.
    settled = printed.index >= 1981
    cv = draws.std(axis=(0, 1)) / draws.mean(axis=(0, 1))
    np.testing.assert_allclose(cv[settled], printed[f"{name}_cv"][settled], atol=0.05)


def test_diagnostics_are_clean(result):
    diagnostics = result.fit.posterior.diagnostics
    assert min(diagnostics.ess.values()) >= 1000
    assert (diagnostics.poor, diagnostics.warning) == (False, None)


def test_the_expansion_method_changes_counts_and_cvs(result):
    timing = speel_review(lambda _: None, expansion="timing").model_input
    year = timing.years.tolist().index(1987)
    assert timing.spawners[year] != pytest.approx(result.model_input.spawners[year], rel=0.05)
    assert timing.spawners_cv[year] != pytest.approx(result.model_input.spawners_cv[year], rel=0.05)


def test_speel_2014_tells_the_story_of_its_report():
    """Heinl and others (2014) put the lower reference points down to the longer series, to escapements that
    were estimated better and smaller, and to the state-space model. The counts themselves barely changed."""
    comparison = speel_comparison()
    found, said = {part.cause: part.change for part in comparison.parts}, " ".join(changes(comparison))
    assert comparison.then.fit.s_msy == approx(7766, rel=0.01)
    assert comparison.now.fit.s_msy == approx(6200, rel=0.05)
    assert abs(found["revised"][1]) < 0.01 * comparison.then.goal.upper
    assert found["years"][1] < -1000
    assert found["counts"][1] < -1000
    assert "from Blend to Count regression" in said
    assert "from Ricker to State-space" in said
    assert comparison.present.finding == "change of range and type"
