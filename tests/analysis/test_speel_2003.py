"""Riffe and Clark (2003). Tolerances allow for the report's own rounding."""

import numpy as np
import pytest
from pytest import approx

from analysis.models.curves import s_msy_hilborn_walters
from analysis.models.residual_tests import regression_table
from analysis.run.filling import mean_harvest_rate
from tests.support.stocks import example, from_printed_broods, published

TRUNCATED = [*range(1984, 1993), *range(1996, 2002)]


@pytest.fixture(scope="module")
def speel():
    return example("speel-2003")


def points(result, *names):
    return [result.yields.point(name) for name in names]


@pytest.mark.parametrize("method", ["timing", "rainfall"])
def test_expansions_match_table_4(speel, method):
    outcomes, printed = speel.passage.expansions.outcomes, published("speel-2003-expansions").loc[TRUNCATED]
    assert list(outcomes) == TRUNCATED
    assert [outcomes[year][method].passage for year in TRUNCATED] == approx(list(printed[method]), rel=0.005)
    assert [outcomes[year][method].cv for year in TRUNCATED] == approx(
        list(printed[f"{method}_cv"]), abs=0.01
    )


def test_blend_matches_table_4_and_lowest_cv_differs_only_in_2001(speel):
    printed = published("speel-2003-expansions")["blend"]
    assert speel.run.passage.values[printed.index - 1983] == approx(printed.to_numpy(), rel=0.005)
    unjudged = example("speel-2003", overrides=()).passage.chosen
    assert [year for year in TRUNCATED if unjudged[year].passage != speel.passage.chosen[year].passage] == [
        2001
    ]
    assert unjudged[2001].passage == approx(44_489, rel=0.005)


def test_rain_curve_matches_table_3_and_admits_its_three_points(speel):
    curve = speel.passage.expansions.base.rain_curve
    assert (curve.slope, curve.intercept) == approx((32.44, -38.724), rel=0.001)
    assert any("only 3 base years" in note.text for note in speel.warnings)


def test_filled_years_match_tables_5_and_6(speel):
    run = speel.run
    rows = np.isin(run.years, speel.settings.run.harvest_rate_years)
    assert mean_harvest_rate(run.passage, run.harvest, rows) == approx(0.342, abs=0.001)
    assert run.harvest.values[1991 - 1983] == approx(187, rel=0.01)
    assert run.passage.values[[1993 - 1983, 1994 - 1983]] == approx([35_865, 4_462], rel=0.01)
    assert list(run.years[~run.passage.observed]) == [1993, 1994]
    assert list(run.years[np.isnan(run.harvest.values)]) == [1983, 1984, 1985, 2002]


def test_brood_table_matches_table_11(speel):
    printed = published("speel-2003-brood")
    assert list(speel.points.years) == list(printed.index)
    assert speel.points.spawners == approx(printed["spawners"].to_numpy(), rel=0.005)
    assert speel.points.recruits[:12] == approx(printed["recruits"].to_numpy()[:12], rel=0.005)
    assert speel.points.recruits[12:] == approx(printed["recruits"].to_numpy()[12:], rel=0.03)


@pytest.mark.parametrize("source", [example, from_printed_broods])
def test_fit_and_goal_match_table_12(source):
    result = source("speel-2003")
    fit = result.fit.estimate
    assert (fit.ln_alpha[0], fit.sigma[0] ** 2, result.diagnostics.r_squared) == approx(
        (2.3015, 1.089, 0.63), rel=0.01
    )
    assert f"{fit.beta[0]:.2g}" == "0.00011"
    assert points(result, "s_msy", "msy", "u_msy") == approx([7_766, 48_696, 0.86], rel=0.01)
    assert (result.goal.lower_rounded, result.goal.upper_rounded) == (4_000, 13_000)
    intercept, slope = regression_table(result.fit.broods)
    assert (intercept.se, slope.se) == approx((0.4538, 0.0000245), rel=0.01)
    assert (round(intercept.p_value, 4), round(slope.p_value, 4)) == (0.0003, 0.0007)


def test_the_printed_s_msy_is_the_exact_one_and_not_the_cited_approximation():
    curve = from_printed_broods("speel-2003").yields.estimate
    assert s_msy_hilborn_walters(curve.ln_alpha[0], curve.beta[0]) == approx(7_708, abs=1)


@pytest.mark.parametrize("source", [example, from_printed_broods])
def test_omitting_1988_and_1991(source):
    assert points(source("speel-2003", omit=[1988, 1991]), "s_msy", "msy", "u_msy") == approx(
        [8_500, 13_000, 0.61], rel=0.02
    )


def test_omitting_1991_alone():
    assert points(from_printed_broods("speel-2003", omit=[1991]), "s_msy", "msy") == approx(
        [8_326, 25_613], abs=1
    )


def test_table_12_without_1993_and_1994_was_not_bias_corrected():
    as_printed = from_printed_broods("speel-2003", omit=[1993, 1994], bias_correction=False)
    assert points(as_printed, "s_msy", "msy") == approx([6_477, 24_970], abs=1)
    assert (as_printed.goal.lower_rounded, as_printed.goal.upper_rounded) == (3_000, 11_000)
    corrected = from_printed_broods("speel-2003", omit=[1993, 1994])
    assert [*points(corrected, "s_msy"), corrected.goal.lower, corrected.goal.upper] == approx(
        [7_160, 3_466, 12_348], abs=1
    )


@pytest.mark.parametrize(
    ("method", "s_msy"), {"none": 3_870, "timing": 7_400, "blend": 7_770, "rainfall": 12_400}.items()
)
def test_the_expansion_method_moves_s_msy_threefold(method, s_msy):
    assert example("speel-2003", expansion=method).yields.point("s_msy") == approx(s_msy, rel=0.005)


def test_the_dates_suggest_the_reports_base_years_and_rain_window(speel):
    suggested = example("speel-2003", weir={})
    assert list(suggested.passage.expansions.base.years) == [1983, 1995, 2002]
    assert suggested.goal == speel.goal
