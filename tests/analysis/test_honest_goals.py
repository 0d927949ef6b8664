"""What is said beside a goal that the broods support less than it seems, and the goals that are withheld."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Settings, open_study, review
from analysis.models.curves import RICKER
from analysis.models.registry import MODELS
from analysis.models.residual_tests import residual_tests
from analysis.summary import summarise
from analysis.what_if.appraisal.risk import risk_analysis
from components import notebook
from components.exhibits.catalogue import EXHIBITS
from components.exhibits.view import View
from tests.support.stocks import (
    CASES,
    brood_stock,
    case,
    cured,
    example,
    notes,
    simulated_broods,
    warnings,
    weir_of,
)

FITTED_HERE = [name for name, model in MODELS.items() if model.is_fitted_here]


def codes(result):
    return [note.code for note in result.warnings]


@pytest.mark.parametrize("model", FITTED_HERE)
def test_falling_productivity_is_warned_of_under_every_model_with_the_recent_msy(model):
    said = warnings(case("falling-productivity.csv", model=model))
    assert "Productivity has fallen by 60%" in said
    assert "With the productivity of 2010–2014, MSY is 6,678 fish" in said
    assert "A lower goal for a failing stock is a choice with risks" in said


def test_a_fall_leaves_the_goal_alone_and_is_in_the_default_report():
    study = open_study([CASES / "falling-productivity.csv"])
    assert View(study).review.yields.point("msy") == approx(9255, abs=1)
    assert all(EXHIBITS[name].is_exported(View(study)) for name in ("outlook", "productivity", "hindcast"))
    assert not EXHIBITS["productivity"].is_exported(View(open_study([CASES / "level-returns.csv"])))


def test_a_dip_that_no_trend_shows_is_found_as_a_step():
    spawners, recruits = simulated_broods(2, 40, RICKER, sigma=0.25)
    result = review(brood_stock(spawners, recruits * np.r_[[0.55] * 17, [1] * 18, [0.3] * 5]))
    assert not result.productivity.trend.is_clear
    assert "from the brood of 1935" in warnings(result)


@pytest.mark.parametrize("model", ["ricker", "ricker-ar1", "ricker-walk", "state-space"])
def test_the_interval_across_curves_reaches_down_to_the_level_curve_and_moves_no_goal(model):
    result = case("level-returns.csv", model=model)
    found, level = summarise(result), case("level-returns.csv", model="beverton-holt").yields.point("s_msy")
    lowest, highest = found["intervals_across_curves"]["s_msy"]
    assert lowest < level < found["intervals"]["s_msy"][0] < found["fit"]["s_msy"] < highest
    assert found["intervals_across_curves"].keys() == found["intervals"].keys()
    assert "Across the curves, the 95% interval of S_MSY" in notes(result)
    assert (result.warnings, result.goal.lower) == ((), result.yields.goal_range(0.9)[0])


def test_an_unproductive_stock_is_told_that_its_goal_comes_out_low():
    assert "The goals of such stocks come out too low" in warnings(case("unproductive.csv"))
    assert "unproductive-stock" not in codes(case("falling-productivity.csv"))


def test_a_stock_whose_every_brood_replaced_itself_is_told_that_its_capacity_is_unseen():
    assert "it and the upper bound are extrapolated" in warnings(case("every-brood-replaced.csv"))


def test_broods_lost_for_want_of_ages_are_named_and_can_be_brought_back():
    result = case("ages-begin-late.csv")
    assert "Broods of 1985–1993 were left out" in warnings(result)
    assert "state-space model" in warnings(result)
    whole = cured(result, "Use the mean ages")
    assert (whole.used_years[0], len(whole.used_years)) == (1985, len(result.used_years) + 9)
    assert "was given its mean age composition in 1985–1998" in notes(whole)
    assert "broods-lack-ages" not in codes(whole) + codes(case("ages-begin-late.csv", model="state-space"))


@pytest.mark.parametrize(
    ("name", "model", "said"),
    [
        ("flat-recruits.csv", "hockey-stick", "one below every escapement seen (1,840) fits about as well"),
        (
            "proportional-recruits.csv",
            "hockey-stick",
            "one above every escapement seen (39,219) fits about as well",
        ),
        ("flat-recruits.csv", "beverton-holt", "is under every escapement seen"),
        ("flat-recruits.csv", "beverton-holt", "A flat line fits these recruits about as well"),
        ("proportional-recruits.csv", "beverton-holt", "lies outside the escapements seen"),
    ],
)
def test_a_break_or_a_slope_that_is_not_identified_is_warned_of(name, model, said):
    assert said in warnings(case(name, model=model))


@pytest.mark.parametrize("model", FITTED_HERE)
@pytest.mark.parametrize("name", ["near-constant-spawners.csv", "constant-spawners.csv"])
def test_spawners_that_hardly_vary_give_no_goal_and_are_never_sampled(name, model):
    def refuse(inputs):
        raise AssertionError("The sampler was started.")

    result = review(open_study([CASES / name]).stock, Settings(model=model), refuse)
    assert result.goal is None
    assert any(
        words in result.problem for words in ("Every escapement is", "the same escapement", "so alike")
    )


@pytest.mark.parametrize("model", ["ricker-ar1", "state-space"])
def test_phi_keeps_within_its_bound_which_is_a_setting(model):
    usual, tight = (example("redoubt-2003", model=model, **bound) for bound in ({}, {"max_phi": 0.5}))
    assert 0.9 < usual.fit.draws.phi.max() <= 0.95
    assert 0.45 < tight.fit.draws.phi.max() <= 0.5
    assert tight.yields.interval("msy")[1] < usual.yields.interval("msy")[1] / 2


def test_an_upper_limit_beyond_all_experience_is_not_shown():
    def upper(model):
        rows = notebook.table(example("redoubt-2003", model=model), "reference-points")
        return rows.set_index("Quantity").loc["MSY", "Upper 95%"]

    assert np.isnan(upper("ricker-ar1"))
    assert upper("ricker") == approx(275_656, abs=1)


def test_an_ar1_fit_is_tested_on_its_innovations():
    stock = brood_stock(*simulated_broods(1, 80, RICKER, phi=0.8))
    plain, modelled = (
        review(stock, Settings(model=model, omit=[1930])) for model in ("ricker", "ricker-ar1")
    )
    assert residual_tests(plain.fit).ljung_box_p < 0.001
    assert residual_tests(modelled.fit).ljung_box_p > 0.05
    assert (residual_tests(modelled.fit).durbin_watson, modelled.diagnostics.lag_1) == approx((2, 0), abs=0.4)


@pytest.mark.parametrize(("days_a_year", "is_warned"), [(1, True), (0, False)])
def test_run_timing_that_has_drifted_since_the_expanded_years_is_warned_of(days_a_year, is_warned):
    peaks = [34 + days_a_year * year + (-1) ** year for year in range(14)]
    result = review(weir_of(*[range(42)] * 4, *[range(100)] * 10, peaks=peaks))
    assert result.passage.chosen.keys() == {2000, 2001, 2002, 2003}
    assert ("The runs of 2000–2003 probably differed" in warnings(result)) == is_warned


def test_the_risk_with_doubt_comes_true_where_the_published_risk_is_too_low():
    """Twenty years with φ 0.5. Each stock's bound is set where its stated risk is 5%."""
    random, phi = np.random.default_rng(1), 0.5
    covariance = phi ** np.abs(np.subtract.outer(*[np.arange(20)] * 2))
    highest = np.sort(random.multivariate_normal(np.zeros(3), covariance[:3, :3], 100_000).max(axis=1))
    ln_bounds, true_risks = np.linspace(-4, 2, 600), []
    for series in random.multivariate_normal(np.zeros(20), covariance, 120):
        found = risk_analysis(tuple(enumerate(np.exp(series).tolist())), 1, 3, None)
        chosen = [
            np.interp(0.05, one.unneeded(np.exp(ln_bounds)), ln_bounds) for one in (found, found.with_doubt)
        ]
        true_risks.append(np.searchsorted(highest, chosen) / len(highest))
    published, with_doubt = np.mean(true_risks, axis=0)
    assert published > 0.1
    assert with_doubt == approx(0.05, abs=0.02)


def test_pink_salmon_have_two_lines_even_where_the_counts_do_not_alternate():
    stock = open_study([CASES / "every-brood-replaced.csv"]).stock
    pink = replace(stock, profile=stock.profile.replace(species="Pink"))
    assert (review(stock).line, review(pink).line) == (None, "odd")
