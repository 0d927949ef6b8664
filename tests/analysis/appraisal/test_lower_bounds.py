"""Percentiles and risks, for stocks with escapements only."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.arima.model import ARIMA

from analysis import InputError, Settings, open_study, review
from analysis.summary import summarise_what_ifs
from analysis.what_if.appraisal.risk import risk_analysis, risks_of
from tests.support.stocks import example, typed, warnings

HUNDRED = typed(
    escapement="year,escapement | " + " | ".join(f"{1900 + i},{100 * (1 + 37 * i % 101)}" for i in range(101))
)


def series(values, first=1950):
    return tuple((first + i, float(value)) for i, value in enumerate(values) if not np.isnan(value))


@pytest.mark.parametrize("chosen", [{"harvest": "high"}, {"tier": "old-1"}, {"percents": (25, 75)}])
def test_situk_coho_gives_the_departments_range(field_file, chosen):
    goal = review(
        open_study([field_file("situk_coho_1972-2019.csv")]).stock, Settings(percentile=chosen)
    ).goal
    assert (goal.lower, goal.upper, str(goal)) == (approx(3775, abs=1), approx(9630, abs=1), "3,800–9,600")


@pytest.mark.parametrize(
    ("chosen", "percents"),
    [
        ({}, (20, 60)),
        ({"harvest": "low"}, (20, 60)),
        ({"harvest": "high"}, (25, 75)),
        ({"harvest": "high", "tier": "3"}, (5, 65)),
        ({"tier": "old-2"}, (15, 75)),
        ({"tier": "old-3"}, (15, 85)),
        ({"tier": "old-4"}, (15, 100)),
        ({"tier": "2", "percents": (33,)}, (33,)),
    ],
)
def test_every_way_to_pick_the_percentiles(chosen, percents):
    result = review(HUNDRED, Settings(percentile=chosen))
    assert result.goal.edges == approx([100 * (1 + percent) for percent in percents])
    assert (result.proposed.kind == "Lower-bound SEG") == (len(percents) == 1)
    assert ("not recommended" in warnings(result)) == (chosen.get("harvest") == "high")


def test_a_harvest_table_that_shows_heavy_fishing_takes_the_wider_range_or_contradicts_the_user():
    assert example("speel-2014", model="percentile").percentiles.percents == (25, 75)
    assert "stated to be low" in warnings(
        example("speel-2014", model="percentile", percentile={"harvest": "low"})
    )


@pytest.mark.parametrize(
    ("district", "bound", "drop", "unneeded", "inaction"),
    [("Coghill", 8000, 0.95, 0.0120, 0.0189), ("Northern", 20_000, 0.9, 0.0029, 0.0323)],
)
def test_prince_william_sound_chum_risks_match_fms_14_05(
    field_file, district, bound, drop, unneeded, inaction
):
    table = pd.read_csv(field_file("pws_chum_districts.csv"))
    found, at = (
        risk_analysis(tuple(zip(table["year"], table[district], strict=True)), 1, 3, None),
        np.array([bound]),
    )
    assert not found.autocorrelated
    assert (found.unneeded(at)[0], found.inaction(at, drop)[0]) == approx((unneeded, inaction), abs=5e-5)


@pytest.mark.parametrize(
    ("bound", "risks"),
    [(60_000, (0.0331, 0.6789, 0.1880, 0.0050)), (80_000, (0.1026, 0.4600, 0.0763, 0.0010))],
)
def test_autocorrelated_risks_match_the_independent_figures(field_file, bound, risks):
    stock = open_study([field_file("Sample_Esc_data_NA.csv")]).stock
    found = summarise_what_ifs(review(stock, Settings(proposal={"lower": bound})))["risk"]
    assert found["autocorrelated"]
    assert (found["mean"], found["phi"], found["sigma"]) == approx((11.6486, 0.6962, 0.3865), abs=1e-4)
    assert (found["unneeded"], *(one["risk"] for one in found["inaction"][:3])) == approx(risks, abs=2e-4)


def test_the_autoregression_agrees_with_statsmodels_and_its_risks_with_a_long_simulation():
    from scipy.signal import lfilter

    random = np.random.default_rng(3)
    x = 9 + lfilter([1], [1, -0.6], 0.5 * random.standard_normal(40))
    x[[7, 20, 21]] = np.nan
    found = risk_analysis(series(np.exp(x)), 1, 3, True)
    mean, phi, variance = ARIMA(x, order=(1, 0, 0)).fit().params
    assert (found.mean, found.phi, found.sigma) == approx((mean, phi, np.sqrt(variance)), abs=2e-3)

    steps = found.sigma * np.sqrt(1 + 1 / 37) * random.standard_t(35, 2_000_000)
    future = np.exp(found.mean + lfilter([1], [1, -found.phi], steps))
    highest = np.maximum.reduce([future[:-2], future[1:-1], future[2:]])
    bounds = np.array([3000.0, 6000, 12_000])
    assert found.unneeded(bounds) == approx([(highest < bound).mean() for bound in bounds], abs=0.002)
    assert found.inaction(bounds, 0.5) == approx(
        [(highest / 2 >= bound).mean() for bound in bounds], abs=0.002
    )
    crossing = np.array([found.crossing(0.5)])
    assert found.unneeded(crossing) == approx(found.inaction(crossing, 0.5), abs=1e-3)


def test_zeros_are_named_and_too_few_years_are_refused():
    assert risk_analysis(series([5, 0, 7, 9, 4, 8, 3, 6, 5, 7]), 1, 3, None).zeros == (1951,)
    with pytest.raises(InputError, match="needs 8 years with fish, and there are 4"):
        risks_of(review(typed(escapement="year,escapement | 2001,5 | 2002,9 | 2003,7 | 2004,4")))
