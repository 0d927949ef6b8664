"""Covariates of productivity: published figures, other libraries' fits, known truth, and refusals."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import t

from analysis import Kind, Plan, Settings, Stock, Study, Table, open_study, review
from analysis.models.residual_tests import regression_table
from analysis.saved_review import open_review, save_review
from analysis.summary import summarise, summarise_what_ifs
from analysis.updating.comparison import Comparison
from analysis.updating.deciding import adopted
from analysis.what_if.covariate_values import goal_by_value
from analysis.what_if.variants import influence
from benchmarks.simulated_stock import Truth, brood_stock, simulate
from components.commands.main import main
from tests.support.stocks import DATA, PUBLISHED

FILES = [PUBLISHED / "redoubt-2003-brood.csv", DATA / "redoubt-2003" / "covariates.csv"]
FERTILIZER = ("fertilizer", 1)


@pytest.fixture(scope="module")
def redoubt():
    return open_study(FILES).stock


def chosen(*terms, model="ricker", at=(), varying=(), **more):
    return Settings(model=model, covariates={"terms": terms, "held_at": at, "varying": varying}, **more)


def with_covariates(stock, **columns):
    """Each column is a dictionary by year."""
    rows = [(year, name, value) for name, values in columns.items() for year, value in values.items()]
    frame = pd.DataFrame(sorted(rows), columns=["year", "name", "value"]).astype({"value": float})
    others = (table for table in stock.tables if table.kind != Kind.COVARIATES)
    return Stock(stock.name, (*others, Table(Kind.COVARIATES, frame)))


def warm_stock(seed, count=30, phi=0.0, earlier=0.0):
    """ln α is 1.5 at 8 degrees, with 0.3 less for each degree. β is 1e-4, less `earlier` for last year's."""
    random, years = np.random.default_rng(seed), np.arange(1980, 1980 + count)
    warmth = 8 + random.standard_normal(count + 2)
    # More fish are let through in warm years, so a fit without the covariate is biased.
    spawners = np.exp(9 + 0.5 * random.standard_normal(count) + 0.2 * (warmth[2:] - 8))
    errors = 0.3 * random.standard_normal(count)
    errors[0] /= np.sqrt(1 - phi**2)
    for at in range(1, count):
        errors[at] += phi * errors[at - 1]
    ln_rate = 1.5 - 1e-4 * spawners - 0.3 * (warmth[2:] - 8) + earlier * np.roll(spawners, 1) + errors
    frame = pd.DataFrame({"year": years, "spawners": spawners, "recruits": spawners * np.exp(ln_rate)})
    stock = Stock("Warm", (Table(Kind.BROOD, frame),))
    return with_covariates(stock, sst=dict(enumerate(warmth, 1980)))


@pytest.mark.parametrize(("tons", "s_msy"), [(0, 11_808), (None, 14_569), (100, 15_957)])
def test_redoubt_lakes_goal_with_and_without_fertilizer(redoubt, tons, s_msy):
    found = summarise(review(redoubt, chosen(FERTILIZER, at=[] if tons is None else [("fertilizer", tons)])))
    fit, (effect,) = found["fit"], found["covariates"]
    assert round(fit["s_msy"]) == s_msy
    assert effect["held_at"] == pytest.approx(57.4 if tons is None else tons)
    assert fit["ln_alpha"] - effect["effect"] * effect["held_at"] == pytest.approx(1.0710, abs=5e-5)
    assert (fit["beta"], fit["sigma"]) == pytest.approx((5.3778e-5, 1.0696), rel=5e-5)
    reach = t.ppf(0.975, 12) * 0.007124
    assert (effect["lower"], effect["upper"]) == pytest.approx((0.011682 - reach, 0.011682 + reach), abs=4e-4)


def test_the_regression_table_has_the_effect_and_its_test(redoubt):
    *_, term = regression_table(review(redoubt, chosen(FERTILIZER)).fit.broods, ["fertilizer"])
    assert (round(term.estimate, 6), round(term.se, 6), round(term.p_value, 3)) == (0.011682, 0.007124, 0.127)


def test_the_example_has_its_fertilizer_and_does_not_use_it():
    study = open_study(["redoubt-2003"])
    assert study.stock.table(Kind.COVARIATES)
    assert summarise(review(study.stock, study.plan.settings))["covariates"] == []


def test_earlier_spawners_add_to_beta_and_match_an_ordinary_regression():
    stock = warm_stock(1, earlier=-3e-5)
    result = review(stock, chosen(("sst", 2), ("spawners", -1), at=[("sst", 9)]))
    broods = result.fit.broods
    warmth, earlier = (one.values(broods.years) for one in result.covariates)
    design = np.column_stack([np.ones(29), broods.spawners, warmth - 9, earlier])
    ols = sm.OLS(broods.ln_productivity, design).fit()
    estimate, draws = result.fit.estimate, result.fit.draws
    assert estimate.ln_alpha[0] == pytest.approx(ols.params[0])
    assert estimate.beta[0] == pytest.approx(-ols.params[1] - ols.params[3])
    assert estimate.effects[0] == pytest.approx(ols.params[2:])
    assert estimate.sigma[0] == pytest.approx(np.sqrt(ols.scale))
    assert result.diagnostics.residuals == pytest.approx(ols.resid)
    assert result.diagnostics.cooks_distance == pytest.approx(ols.get_influence().cooks_distance[0])
    errors = ols.t_test([[1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]]).sd * t.std(25)
    assert np.std([draws.ln_alpha, draws.beta, *draws.effects.T], axis=1) == pytest.approx(errors, rel=0.03)


def test_the_ar1_fit_matches_the_exact_likelihood_in_statsmodels():
    result = review(warm_stock(2, phi=0.6), chosen(("sst", 2), model="ricker-ar1"))
    broods, estimate = result.fit.broods, result.fit.estimate
    design = np.column_stack([np.ones(30), broods.spawners / 1e4, broods.covariates])
    other = sm.tsa.SARIMAX(broods.ln_productivity, design, order=(1, 0, 0)).fit(disp=False)
    ours = estimate.ln_alpha[0], -1e4 * estimate.beta[0], estimate.effects[0, 0], estimate.phi[0]
    assert ours == pytest.approx(other.params[:4], abs=2e-3)
    assert result.fit.log_likelihood == pytest.approx(other.llf, abs=1e-4)


@pytest.mark.parametrize(("model", "phi"), [("ricker", 0.0), ("ricker-ar1", 0.6)])
def test_the_intervals_hold_the_true_effect_and_curve(model, phi):
    held = np.zeros(3)
    for seed in range(200):
        settings = chosen(("sst", 2), model=model, at=[("sst", 9)])
        draws = review(warm_stock(seed, phi=phi), settings, tested=False).fit.draws
        lower, upper = np.quantile([draws.effects[:, 0], draws.ln_alpha, draws.beta], [0.05, 0.95], axis=1)
        held += (lower < [-0.3, 1.2, 1e-4]) & (upper > [-0.3, 1.2, 1e-4])
    # Three standard errors of a share of 0.9 in 200.
    assert held / 200 == pytest.approx(0.9, abs=0.064)


def test_a_covariate_that_keeps_varying_adds_its_variance_to_the_bias_correction():
    stock = warm_stock(3)
    still, varying = (review(stock, chosen(("sst", 2), varying=names)) for names in ([], ["SST"]))
    share = still.fit.estimate.effects[0, 0] ** 2 * still.fit.broods.covariates.var(ddof=1)
    assert varying.reference.estimate.ln_alpha - still.reference.estimate.ln_alpha == pytest.approx(share / 2)
    assert varying.fit.estimate.sigma == still.fit.estimate.sigma
    bands = (one.reference.predicted_recruits(np.array([8000.0]), 0.9, 1) for one in (still, varying))
    narrow, wide = (band.upper[0] / band.lower[0] for band in bands)
    assert wide > 1.2 * narrow


def test_the_state_space_model_agrees_on_exact_counts_and_a_new_value_needs_no_new_fit(
    sampler_service,
):
    stock, asked = warm_stock(4, earlier=-3e-5), set()

    def sampler(inputs):
        asked.add(inputs.key)
        return sampler_service.wait("test", inputs)

    for warmth in (7, 9):
        settings = chosen(("sst", 2), ("spawners", -1), at=[("sst", warmth)], state_space={"count_cv": 0.01})
        sampled = review(stock, settings.replace(model="state-space"), sampler)
        exact = review(stock, settings.replace(model="ricker-ar1"))
        assert sampled.used_years == exact.used_years == tuple(range(1981, 2010))
        for name in ("ln_alpha", "beta", "effects"):
            ours, theirs = (getattr(one.fit.draws, name) for one in (sampled, exact))
            spread = theirs.std(axis=0)
            assert np.all(abs(np.median(ours, axis=0) - np.median(theirs, axis=0)) < 0.1 * spread), name
            assert ours.std(axis=0) == pytest.approx(spread, rel=0.1), name
    assert len(asked) == 1


def test_the_state_space_model_leaves_out_a_brood_with_no_value():
    stock = brood_stock(simulate(Truth(years=20), seed=4))
    years = stock.table(Kind.BROOD).years
    stock = with_covariates(stock, flow={year: np.sin(year) for year in years if year != years[5]})
    result = review(stock, chosen(("flow", 0), model="state-space"), lambda inputs: None)
    assert years[5] in result.model_input.omitted
    assert years[5] not in result.candidates
    assert any(f"The brood of {years[5]} was left out" in note.text for note in result.warnings)


def test_a_brood_with_no_value_is_left_out_and_named(redoubt):
    result = review(redoubt, chosen(("fertilizer", -2)))
    assert result.used_years == tuple(range(1984, 1997))
    assert (
        "Broods of 1982 and 1983 were left out, because there is no value of fertilizer (tons) "
        "for 1980 and 1981."
    ) in [note.text for note in result.warnings]


def test_a_value_outside_those_seen_is_the_first_warning(redoubt):
    inside, outside = (review(redoubt, chosen(FERTILIZER, at=[("fertilizer", tons)])) for tons in (109, 110))
    assert "outside the values seen (0 to 109)" in outside.warnings[0].text
    assert not any("values seen" in note.text for note in inside.warnings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (chosen(("flat", 0)), "flat is constant, at 3"),
        (chosen(("once", 0), omit=[1990]), "once is constant, at 0"),
        (chosen(*(("a", lag) for lag in range(4))), "4 covariates are too many for the 15 brood years"),
        (chosen(*(("a", lag) for lag in range(6))), "6 covariates are too many"),
        (chosen(("a", 0), ("twice a", 0)), "cannot be told apart"),
        (chosen(("a", 0), ("A", 0)), "chosen twice"),
        (chosen(("rain", 0)), "no covariate called “rain”. Choose from a, flat, once, twice a, spawners."),
        (chosen(("a", 0), at=[("once", 1)]), "set for once, which is not in the model"),
        (chosen(("spawners", 0)), "already in the curve"),
        (chosen(("spawners", -1), at=[("spawners", 5000)]), "cannot be held at a value"),
        (chosen(("a", 0), model="beverton-holt"), "“Beverton-Holt” takes no covariates"),
        (chosen(("a", 0), model="state-space", state_space={"curve": "ricker-walk"}), "takes no covariates"),
        (chosen(("flat", 0), model="state-space"), "flat is constant"),
    ],
)
def test_what_cannot_be_estimated_is_refused_in_plain_words(redoubt, settings, words):
    a = {year: np.sin(year**2) for year in range(1980, 2005)}
    columns = {"flat": dict.fromkeys(a, 3), "once": {year: year == 1990 for year in a}}
    stock = with_covariates(
        redoubt, a=a, **columns, **{"twice a": {year: 2 * x + 1 for year, x in a.items()}}
    )
    result = review(stock, settings, lambda inputs: None)
    assert result.goal is None
    assert words in result.problem


def test_a_pink_line_takes_the_other_lines_spawners_as_a_covariate_to_hold():
    random, years = np.random.default_rng(5), np.arange(1970, 2020)
    spawners = np.exp(11 + 0.6 * random.standard_normal(50))
    run = {"year": years, "spawners": spawners, "harvest": np.full(50, 9e4), "age_2": np.ones(50)}
    stock = Stock("Pink", (Table(Kind.RUN, pd.DataFrame(run)),))
    other, own = review(stock, chosen(("spawners", -1), ("spawners", -2), line="odd")).covariates
    assert other.held_at == pytest.approx(spawners[2:-2:2].mean())
    assert own.held_at is None


def test_the_what_ifs_keep_the_covariates(redoubt):
    settings = chosen(FERTILIZER, at=[("fertilizer", 0)])
    result = review(redoubt, settings)
    first = influence(result).left_out[0]
    assert first.s_msy == pytest.approx(
        review(redoubt, settings.replace(omit=[first.year])).yields.point("s_msy")
    )
    sweep = goal_by_value(result, result.covariates[0])
    at_most = review(redoubt, chosen(FERTILIZER, at=[("fertilizer", 109)])).goal
    assert (sweep.s_msy[0], sweep.lower[-1]) == pytest.approx((11_808.46, at_most.lower))
    models = summarise_what_ifs(result)["models"]
    assert [one["model"] for one in models if one["goal"]] == ["ricker", "ricker-ar1"]


def test_the_percentile_approach_says_that_it_does_not_use_them(redoubt):
    result = review(redoubt, chosen(FERTILIZER, model="percentile"))
    (warning,) = (one for one in result.ranked_warnings if one.note.code == "covariates-unused")
    assert result.settings.cured(warning.cure) == Settings(model="percentile")


def test_a_decision_goes_out_of_date_only_with_covariates_that_it_rested_on(redoubt):
    revised = with_covariates(
        redoubt, **{"fertilizer (tons)": {year: year % 7 for year in range(1980, 2000)}}
    )
    rested, plain = (adopted(review(redoubt, settings)) for settings in (chosen(FERTILIZER), Settings()))
    assert review(revised, rested).out_of_date == "The data have changed since it was made."
    assert review(revised, plain).out_of_date is None
    assert review(redoubt, rested.replace(covariates={})).out_of_date is None
    assert review(redoubt, plain.replace(covariates=rested.covariates)).out_of_date is None


def test_they_are_saved_and_update_names_them_as_a_cause(redoubt):
    study = Study(redoubt, Plan(settings=chosen(FERTILIZER, at=[("fertilizer", 0)], varying=["fertilizer"])))
    opened = open_review("saved.zip", save_review(study))
    assert (opened.stock.checksum, opened.plan) == (redoubt.checksum, study.plan)
    comparison = Comparison(opened, review(redoubt), review)
    assert [part.cause for part in comparison.parts if part.change and any(part.change)] == ["model"]


def test_the_command_line(capsys):
    flags = ["--covariate", "Fertilizer:+1", "--covariate", "spawners:-1", "--covariate-at", "fertilizer=0"]
    assert main(["analyze", *map(str, FILES), *flags, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["covariates"]
    assert [(one["name"], one["lag"], one["held_at"]) for one in found] == [
        ("Fertilizer", 1, 0),
        ("spawners", -1, None),
    ]
    assert main(["analyze", "redoubt-2003", "--covariate", "fertilizer:1.5"]) == 2
    assert "a lag in whole years" in capsys.readouterr().err
