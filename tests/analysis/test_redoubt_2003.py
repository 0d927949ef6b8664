"""Geiger (2003)."""

import numpy as np
import pandas as pd
from pytest import approx

from analysis.goals.trend import robust_trend
from analysis.models.residual_tests import regression_table
from tests.support.stocks import DATA, example, from_printed_broods, published


def test_recruits_match_the_brood_table():
    result, printed = example("redoubt-2003"), published("redoubt-2003-brood")
    assert list(result.points.years) == list(printed.index)
    assert result.points.recruits[:-1] == approx(printed["recruits"].to_numpy()[:-1], rel=0.01)


def test_brood_1996_is_completed_by_mean_maturity_and_1997_is_left_out():
    brood = example("redoubt-2003", brood_years=None).brood
    row = 1996 - 1982
    assert (brood.returned[row], brood.recruits[row]) == approx((0.71, 5_016), rel=0.005)
    assert brood.origin[row : row + 2] == ("completed", "incomplete")


def test_1998_takes_the_mean_ages_and_2002_does_not():
    run = example("redoubt-2003").run
    assert (run.age_origin[1998 - 1982], run.age_origin[-1]) == ("filled", "missing")


def test_fit_to_the_printed_brood_table():
    result = from_printed_broods("redoubt-2003")
    fit = result.fit.estimate
    assert (np.exp(fit.ln_alpha[0]), 1 / fit.beta[0], fit.sigma[0] ** 2) == approx(
        (4.496, 23_250, 1.293), rel=0.001
    )
    distances = result.diagnostics.cooks_distance
    assert (result.fit.broods.years[distances.argmax()], round(distances.max(), 2)) == (1990, 1.21)
    assert round(regression_table(result.fit.broods)[1].p_value, 3) == 0.015


def test_goal_from_annual_escapements():
    result = example("redoubt-2003")
    assert (result.yields.point("s_msy"), result.goal.lower, result.goal.upper) == approx(
        (17_400, 11_040, 25_200), rel=0.01
    )
    assert (result.goal.lower_rounded, result.goal.upper_rounded) == (10_000, 25_000)
    assert any("1990 dominates" in note.text for note in result.warnings)


def test_trend_of_the_weir_counts_matches_figure_6():
    table = pd.read_csv(DATA / "redoubt-2003" / "escapement.csv")
    trend = robust_trend(table["year"].to_numpy(), table["weir_count"].to_numpy())
    assert list(trend.years) == [year for year in range(1987, 2003) if year != 1998]
    assert trend.slope == approx(-473, abs=1)
    assert trend.year_zero == approx(29_500, rel=0.005)
    assert round(trend.relative_slope, 3) == -0.016


def test_trend_of_the_escapement_estimates():
    assert example("redoubt-2003").trend.slope == approx(-763, abs=1)
