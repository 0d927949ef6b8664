"""The fitted model: its parameters, reference points, residuals and profiles."""

from itertools import zip_longest

import numpy as np

from analysis.arrays import quantiles
from analysis.column import Column
from analysis.goals.reference import PROFILE_FRACTIONS, REFERENCE_POINTS, interval_of
from analysis.models.curves import BEVERTON_HOLT, HOCKEY_STICK, RICKER, s_msy_hilborn_walters, s_msy_peterman
from analysis.models.registry import MODELS
from analysis.models.residual_tests import regression_table, residual_tests
from analysis.models.state_space_fit import state_interval
from components.exhibits.curve.residual_figures import fit_of, has_direct_fit
from components.exhibits.curve.state_figures import is_state_space, posterior_of
from components.exhibits.marks import has_curve, yield_grid, yields_of
from components.exhibits.table import (
    FISH,
    PERCENT,
    SMALL,
    TENTH_PERCENT,
    TEXT,
    THREE,
    TWO,
    YEAR,
    Number,
    Rows,
    TableSpec,
    table,
)
from components.exhibits.view import NothingToShow, View, need
from components.exhibits.wording import about_range, fraction_label

PARAMETERS = {"ln_alpha": ("ln α", THREE), "beta": ("β", SMALL), "sigma": ("σ", THREE), "phi": ("φ", THREE)}
PROFILE_ROWS = 51
ACROSS_CURVES = (
    "The interval across curves pools the Ricker and Beverton-Holt draws by their AICc weights, and does not "
    "move the goal. An upper limit of over ten times the largest return means nothing, and is left out."
)
INNOVATIONS = (
    "The tests are of the innovations: each residual, less the part that it carries from the one before."
)


def _limits(view: View) -> list[Column]:
    return [Column(f"{side} {fraction_label(view.level)}") for side in ("Lower", "Upper")]


def _row(name: str, style: str, *values: float | None) -> list[object]:
    return [name, *(Number(value, style) for value in values)]


def _on_conventions(view: View) -> str:
    if view.review.settings.bias_correction:
        return "The reference points are bias-corrected, and so describe mean recruitment."
    return "The reference points are not bias-corrected, and so describe median recruitment."


def _on_approximations(view: View) -> str:
    if view.review.fit is None or view.review.fit.curve is not RICKER:
        return ""
    return (
        "The rows named for Hilborn–Walters and Peterman are approximations to S_MSY, given for comparison "
        "with reports that used them. The goal rests on the exact value."
    )


@table(
    "reference-points",
    "Reference points",
    ACROSS_CURVES,
    has_curve,
    report_caption=f"Exact solutions, with their intervals. {ACROSS_CURVES}",
    remark=_on_approximations,
)
def reference_points(view: View) -> Rows:
    yields, goal = yields_of(view), need(view.review.goal, None)
    rows = [
        _row(
            name.upper(),
            TENTH_PERCENT if name == "u_msy" else FISH,
            yields.point(name),
            *yields.stated(yields.interval(name, view.level)),
        )
        for name in REFERENCE_POINTS
        if np.isfinite(yields.point(name))
    ]
    fraction = view.review.settings.yield_fraction
    for side, bound, draws in zip(
        ("Lower", "Upper"), (goal.lower, goal.upper), yields.draws.yield_range(fraction), strict=True
    ):
        rows.append(
            _row(
                f"{side} bound, {fraction_label(fraction)} of MSY",
                FISH,
                bound,
                *yields.stated(interval_of(draws, view.level)),
            )
        )
    pooled, across = view.review.across_curves, []
    if pooled:
        across = [
            pooled.interval(name, view.level) for name in REFERENCE_POINTS if np.isfinite(yields.point(name))
        ]
        across += pooled.bound_intervals(fraction, view.level)
    if yields.fit.curve is RICKER:
        ln_alpha, beta = float(yields.estimate.ln_alpha[0]), float(yields.estimate.beta[0])
        rows.append(_row("S_MSY by Hilborn–Walters", FISH, s_msy_hilborn_walters(ln_alpha, beta), None, None))
        rows.append(_row("S_MSY by Peterman", FISH, s_msy_peterman(ln_alpha, beta), None, None))
    for row, interval in zip_longest(rows, across):
        is_rate = row[0] == "U_MSY"
        row.append(
            ""
            if interval is None
            else "{:.0%}–{:.0%}".format(*interval)
            if is_rate
            else about_range(*yields.stated(interval))
        )
    return Rows(
        [Column("Quantity", TEXT), Column("Estimate"), *_limits(view), Column("Across curves", TEXT)], rows
    )


@table(
    "parameters",
    "Parameters",
    "ln α is productivity, β density dependence, σ the scatter about the curve and φ its serial correlation. "
    "ln α′ includes the bias correction, when that is on.",
    has_curve,
    report_caption="Estimates for the fitted curve, with their intervals.",
)
def parameters(view: View) -> Rows:
    reference = need(view.review.reference, view.review.problem)
    fit, rows = reference.fit, []
    if fit.flaw:
        raise NothingToShow(fit.flaw)
    for name, (label, style) in PARAMETERS.items():
        if name in reference.intervals:
            rows.append(
                _row(label, style, getattr(fit.estimate, name)[0], *reference.interval(name, view.level))
            )
    lower, median, upper = np.quantile(reference.all_draws.ln_alpha, quantiles(view.level))
    rows.insert(
        1, _row("ln α′", THREE, median if fit.uses_medians else reference.estimate.ln_alpha[0], lower, upper)
    )
    if walk := fit.walk:
        limits = np.quantile(walk.sigma_draws, quantiles(view.level)[::2])
        rows.append(_row("σ of the step in ln α", THREE, walk.sigma, *limits))
    if (posterior := fit.posterior) and len(posterior.ages) > 1:
        rows.append(
            _row(
                "D (steadiness of maturity)",
                ".1f",
                *state_interval(posterior, "dispersion", view.level)[[1, 0, 2]],
            )
        )
        maturity = state_interval(posterior, "mean_maturity", view.level)[[1, 0, 2]]
        rows += [
            _row(f"Share maturing at age {age}", THREE, *maturity[:, i])
            for i, age in enumerate(posterior.ages)
        ]
    return Rows(
        [Column("Parameter", TEXT), Column("Median" if fit.uses_medians else "Estimate"), *_limits(view)],
        rows,
    )


STANDARD_ROWS = {
    "ln_alpha": "Productivity: the logarithm of recruits per spawner when spawners are few",
    "beta": "Density dependence: how fast productivity falls as spawners rise",
    "phi": "Serial correlation of the departures from the curve",
    "sigma": "Scatter of the broods about the curve",
    "s_msy": "Spawners that give the maximum sustained yield",
    "s_max": "Spawners that give the largest return",
    "s_eq": "Spawners that just replace themselves",
}


@table(
    "standard",
    "Main estimates",
    "A parameter's CV (coefficient of variation) is its standard deviation over its mean. A reference "
    "point's is that of a lognormal with the same 90% interval.",
    has_curve,
    remark=_on_conventions,
)
def standard(view: View) -> Rows:
    yields, rows = yields_of(view), []
    for name, description in STANDARD_ROWS.items():
        label, style = PARAMETERS.get(name, (name.upper(), FISH))
        value = getattr(yields.fit.estimate, name)[0] if name in PARAMETERS else yields.point(name)
        if name in yields.intervals and np.isfinite(value):
            limits = (Number(limit, style) for limit in yields.stated(yields.interval(name, view.level)))
            rows.append([label, description, Number(value, style), yields.cv(name), *limits])
    centre = Column("Median" if yields.fit.uses_medians else "Estimate")
    texts = [Column("Quantity", TEXT), Column("Description", TEXT)]
    return Rows([*texts, centre, Column("CV", TWO), *_limits(view)], rows)


@table(
    "estimates",
    "Parameter estimates and reference points",
    "The interval across curves pools the Ricker and Beverton-Holt draws by their AICc weights. A dash "
    "stands for a limit that the data do not set.",
    has_curve,
    remark=_on_conventions,
)
def estimates(view: View) -> Rows:
    """A report's one table of the fit."""
    fitted, rows = parameters.build(view), []
    points = reference_points.build(view).cells if view.review.goal else []
    cvs = {row[0].value: row[3].value for row in standard.build(view).cells} if points else {}
    for name, *cells in (*fitted.cells, *points):
        is_repeat = name.value == "ln α′" and not view.review.settings.bias_correction
        if not (is_repeat or str(name).startswith("S_MSY by")):
            numbers = [
                Number(c.value if isinstance(c.value, float | int) else None, c.format) for c in cells[:3]
            ]
            rows.append([name.value, *numbers, cvs.get(name.value, ""), cells[3].value if cells[3:] else ""])
    return Rows([*fitted.columns, Column("CV", TWO), Column("Across curves", TEXT)], rows)


@table(
    "regression",
    "Regression table",
    "ln(recruits / spawners) on spawners.",
    lambda view: MODELS[view.review.model].is_linear_regression,
)
def regression(view: View) -> Rows:
    terms = regression_table(fit_of(view)[0].broods, [one.label for one in view.review.covariates])
    rows = [
        [
            *_row(term.name, style, term.estimate, term.se),
            term.t,
            Number(term.p_value, ".4f" if term.p_value >= 1e-4 else ".1e"),
        ]
        for term, style in zip(terms, (".4f", *[SMALL] * (len(terms) - 1)), strict=True)
    ]
    return Rows([Column("Term", TEXT), Column("Estimate"), Column("SE"), Column("t", TWO), Column("p")], rows)


@table(
    "fit-statistics",
    "Fit statistics",
    "A Durbin-Watson value near 2 means little autocorrelation. A p under 0.05 casts doubt on that "
    "assumption.",
    has_direct_fit,
    remark=lambda view: INNOVATIONS if view.review.fit and view.review.fit.has_phi else "",
)
def fit_statistics(view: View) -> Rows:
    fit, diagnostics = fit_of(view)
    tests = residual_tests(fit)
    rows = [
        _row("Brood years", "d", len(fit.broods.years)),
        _row("Contrast", ".1f", fit.broods.spawners.max() / fit.broods.spawners.min()),
        _row("R²", THREE, diagnostics.r_squared),
        _row("Residual variance σ²", THREE, fit.estimate.sigma[0] ** 2),
        _row("Durbin-Watson", TWO, tests.durbin_watson),
        _row("Lag-1 autocorrelation", TWO, diagnostics.lag_1),
        _row("p, no autocorrelation to lag 4 (Ljung-Box)", THREE, tests.ljung_box_p),
        _row("p, normal residuals (Shapiro-Wilk)", THREE, tests.shapiro_wilk_p),
        _row("p, even scatter (Breusch-Pagan)", THREE, tests.breusch_pagan_p),
        _row("Curves without an MSY", TENTH_PERCENT, need(view.review.reference, None).share_without_msy),
    ]
    return Rows([Column("Statistic", TEXT), Column("Value")], rows)


@table("residuals", "Residuals by brood year", "Fitted recruits are the curve's median.", has_direct_fit)
def residuals(view: View) -> Rows:
    fit, diagnostics = fit_of(view)
    return Rows.of_columns(
        [
            (Column("Brood year", YEAR), fit.broods.years),
            (Column("Spawners"), fit.broods.spawners),
            (Column("Recruits"), fit.broods.recruits),
            (Column("Fitted"), fit.broods.recruits / np.exp(diagnostics.residuals)),
            (Column("Residual", THREE), diagnostics.residuals),
            (Column("Cook's distance", THREE), diagnostics.cooks_distance),
        ]
    )


@table(
    "profiles",
    "Yield and profiles",
    "Expected yield, and the chance of each objective, by escapement.",
    has_curve,
)
def profiles(view: View) -> Rows:
    yields = yields_of(view)
    spawners = np.linspace(0, yield_grid(view, [view.review])[-1], PROFILE_ROWS)
    expected = yields.expected_yield(spawners, view.level)
    columns = [(Column("Spawners"), spawners), (Column("Expected yield"), expected.centre)]
    columns += zip(_limits(view), (expected.lower, expected.upper), strict=True)
    for label, profile in (
        ("Yield of {} MSY", yields.optimal_yield),
        ("Overfishing, {} MSY", yields.overfishing),
        ("Return of {} maximum", yields.max_recruitment),
    ):
        columns += [
            (Column(label.format(fraction_label(f)), PERCENT), profile(spawners, f))
            for f in PROFILE_FRACTIONS
        ]
    return Rows.of_columns(columns)


@table(
    "sampler",
    "Sampler diagnostics",
    "R-hat should be under 1.01, with several hundred effective draws and no divergences.",
    is_state_space,
)
def sampler(view: View) -> Rows:
    posterior = posterior_of(view)
    found = posterior.diagnostics
    labels = {name: label for name, (label, _) in PARAMETERS.items()} | {
        "dispersion": "D",
        "sigma_walk": "σ of the step",
    }
    rows: list[list[object]] = [
        [labels[name], found.rhat[name], ess, found.tail_ess.get(name)] for name, ess in found.ess.items()
    ]
    chains, draws = posterior.beta.shape
    rows += [
        ["Worst of all quantities", found.max_rhat, "", ""],
        [f"Draws, in {chains} chains", "", chains * draws, ""],
        ["Divergences", "", found.divergences, ""],
    ]
    return Rows(
        [Column("Quantity", TEXT), Column("R-hat", THREE), Column("Effective draws"), Column("In the tails")],
        rows,
    )


@table(
    "states",
    "Yearly states",
    "Posterior medians, with their intervals. Recruits are by brood year.",
    is_state_space,
    remark=lambda view: f"Low and high are the ends of the {view.level:.0%} interval.",
    in_appendix=True,
)
def states(view: View) -> Rows:
    posterior = posterior_of(view)
    years = np.union1d(posterior.brood_years, posterior.years)
    columns = [(Column("Year", YEAR), years)]
    for state, style in (("run", FISH), ("spawners", FISH), ("recruits", FISH), ("harvest_rate", PERCENT)):
        if not getattr(posterior, state).size:
            continue
        values = np.full((3, len(years)), np.nan)
        values[:, np.isin(years, posterior.brood_years if state == "recruits" else posterior.years)] = (
            state_interval(posterior, state, view.level)
        )
        name = state.replace("_", " ").capitalize()
        columns += [
            (Column(label, style), values[i])
            for label, i in ((name, 1), (f"{name} low", 0), (f"{name} high", 2))
        ]
    return Rows.of_columns(columns)


def _draws(view: View) -> Rows:
    reference = need(view.review.reference, view.review.problem)
    fit, curves = reference.fit, reference.all_draws
    chains = fit.posterior.beta.shape[0] if fit.posterior else 1
    index = np.arange(len(curves.beta))
    columns: list[tuple[Column, np.ndarray]] = [
        (Column("chain"), index // (len(index) // chains) + 1),
        (Column("draw"), index % (len(index) // chains) + 1),
    ]
    columns += [(Column(name), getattr(fit.draws, name)) for name in PARAMETERS]
    columns.append(
        (Column("ln_alpha_corrected" if reference.bias_correction else "ln_alpha_used"), curves.ln_alpha)
    )
    # Named, so that these draws are not taken for a Ricker curve's when they are imported.
    for name, curve in (("beverton_holt", BEVERTON_HOLT), ("hockey_stick", HOCKEY_STICK)):
        if fit.curve is curve:
            columns.append((Column(name), np.ones(len(index), dtype=int)))
    if posterior := fit.posterior:
        columns.append((Column("dispersion"), posterior.dispersion.ravel()))
        columns += [
            (Column(f"maturity_{age}"), posterior.mean_maturity[..., i].ravel())
            for i, age in enumerate(posterior.ages)
        ]
        columns += [
            (Column(f"q_{name}"), posterior.q[..., i].ravel()) for i, name in enumerate(posterior.series)
        ]
    if fit.walk:
        columns.append((Column("sigma_walk"), fit.walk.sigma_draws))
    for one, effects in zip(view.review.covariates, fit.draws.effects.T, strict=True):
        columns.append((Column(f"effect of {one.label}"), effects))
    for name in REFERENCE_POINTS:
        values = np.full(len(index), np.nan)
        values[(curves.beta > 0) & (curves.ln_alpha > 0)] = getattr(reference.draws, name)
        columns.append((Column(name), values))
    return Rows.of_columns(columns)


DRAWS = TableSpec("draws", "Draws", "Every draw, with its reference points.", has_curve, _draws)
"""Too long for any page or export, so it is only downloaded."""
