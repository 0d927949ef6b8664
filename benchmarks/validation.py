"""Write docs/validation.md from a real run: `python -m benchmarks.validation`."""

from pathlib import Path

import numpy as np
import pandas as pd

from analysis import Review, Settings, open_study, review
from analysis.goals.trend import robust_trend
from analysis.models.residual_tests import regression_table
from analysis.run.filling import mean_harvest_rate
from analysis.updating.comparison import CAUSES
from benchmarks import speel_posterior, validation_field
from tests.support.stocks import DATA, PUBLISHED, example, from_printed_broods, published

HERE = Path(__file__).parent
Row = tuple[str, str, str]


def _points(result: Review, *names: str) -> str:
    assert result.yields
    return "; ".join(
        format(result.yields.point(name), ".0%" if name == "u_msy" else ",.0f") for name in names
    )


def _range(result: Review) -> str:
    goal = result.goal
    assert goal
    return f"{goal.lower:,.0f}–{goal.upper:,.0f}, rounded to {goal.lower_rounded:,}–{goal.upper_rounded:,}"


def _within(computed: object, printed: pd.Series) -> str:
    return f"all {len(printed)} within {np.abs(np.asarray(computed) / printed.to_numpy() - 1).max():.2%}"


def speel_2003() -> list[Row]:
    result = example("speel-2003")
    run, fit, found = result.run, result.fit.estimate, result.passage.expansions
    printed, broods = (
        published("speel-2003-expansions").loc[list(found.outcomes)],
        published("speel-2003-brood"),
    )
    rate = mean_harvest_rate(
        run.passage, run.harvest, np.isin(run.years, result.settings.run.harvest_rate_years)
    )
    filled = [*run.harvest.values[run.years == 1991], *run.passage.values[~run.passage.observed]]
    curve, all_three = found.base.rain_curve, ("s_msy", "msy", "u_msy")
    uncorrected = from_printed_broods("speel-2003", omit=[1993, 1994], bias_correction=False)
    return [
        *(
            (
                f"Expansions by {method}",
                "Table 4",
                _within([o[method].passage for o in found.outcomes.values()], printed[method]),
            )
            for method in ("timing", "rainfall")
        ),
        ("Rain curve: slope; intercept", "32.44; −38.724", f"{curve.slope:.3f}; −{-curve.intercept:.3f}"),
        ("Mean harvest rate", "34.2%", f"{rate:.2%}"),
        (
            "Filled in: 1991 harvest; 1993 and 1994 passage",
            "187; 35,865; 4,462",
            "; ".join(f"{n:,.0f}" for n in filled),
        ),
        ("Recruits, 1983–1994", "Table 11", _within(result.points.recruits[:12], broods["recruits"][:12])),
        (
            "Recruits, 1995 and 1996",
            "20,145; 24,509",
            "; ".join(f"{n:,.0f}" for n in result.points.recruits[12:]),
        ),
        (
            "ln α; β; σ²; R²",
            "2.3015; 0.00011; 1.089; 0.63",
            f"{fit.ln_alpha[0]:.4f}; {fit.beta[0]:.6f}; {fit.sigma[0] ** 2:.3f}; "
            f"{result.diagnostics.r_squared:.3f}",
        ),
        ("S_MSY; MSY; U_MSY", "7,766; 48,696; 86%", _points(result, *all_three)),
        ("Range for 80% of MSY", "4,000–13,000", _range(result)),
        (
            "Without 1988 and 1991",
            "about 8,500; 13,000; 61%",
            _points(example("speel-2003", omit=[1988, 1991]), *all_three),
        ),
        (
            "Without 1991 †",
            "about 8,500; 27,000",
            _points(from_printed_broods("speel-2003", omit=[1991]), "s_msy", "msy"),
        ),
        ("Without 1993 and 1994, uncorrected †", "6,479; 25,012", _points(uncorrected, "s_msy", "msy")),
        (
            "The same, corrected †",
            "",
            _points(from_printed_broods("speel-2003", omit=[1993, 1994]), "s_msy", "msy"),
        ),
    ]


def redoubt_2003() -> list[Row]:
    result, printed = example("redoubt-2003"), from_printed_broods("redoubt-2003")
    fit, distances = printed.fit.estimate, printed.diagnostics.cooks_distance
    table = pd.read_csv(DATA / "redoubt-2003" / "escapement.csv")
    trend = robust_trend(table["year"].to_numpy(), table["weir_count"].to_numpy())
    assert trend
    recruits = published("redoubt-2003-brood")["recruits"]
    return [
        ("Recruits, 1982–1995", "the brood table", _within(result.points.recruits[:-1], recruits[:-1])),
        ("Recruits, 1996", "4,362", f"{result.points.recruits[-1]:,.0f}"),
        (
            "α; 1/β; σ² †",
            "4.496; 23,250; 1.293",
            f"{np.exp(fit.ln_alpha[0]):.3f}; {1 / fit.beta[0]:,.0f}; {fit.sigma[0] ** 2:.3f}",
        ),
        ("S_MSY", "near 17,400", _points(result, "s_msy")),
        ("Range for 90% of MSY", "11,040–25,200; goal 10,000–25,000", _range(result)),
        (
            "Most influential brood †",
            "1990",
            f"{printed.fit.broods.years[distances.argmax()]} (Cook's distance {distances.max():.2f})",
        ),
        (
            "Trend of the weir counts; year-zero level",
            "−473; about 29,500",
            f"−{-trend.slope:.1f}; {trend.year_zero:,.0f}",
        ),
        ("Trend of the escapement estimates", "", f"−{-result.trend.slope:.1f}"),
        *_redoubt_fertilizer(),
    ]


def _redoubt_fertilizer() -> list[Row]:
    stock = open_study([PUBLISHED / "redoubt-2003-brood.csv", DATA / "redoubt-2003" / "covariates.csv"]).stock
    results = [
        review(stock, Settings.parse({"covariates": {"terms": [("fertilizer", 1)], "held_at": held}}))
        for held in ([("fertilizer", 0)], [], [("fertilizer", 100)])
    ]
    assert results[0].fit
    *_, effect = regression_table(results[0].fit.broods, ["fertilizer"])
    return [
        (
            "With the next year's fertilizer, on the published brood table: γ a ton (SE)",
            "",
            f"{effect.estimate:.6f} ({effect.se:.6f})",
        ),
        (
            "S_MSY at 0, the mean of 57.4, and 100 tons",
            "",
            "; ".join(_points(one, "s_msy") for one in results),
        ),
    ]


def speel_2014() -> list[Row]:
    result, printed = speel_posterior.speel_review(), published("speel-2014-expansions")
    assert result.passage
    computed = np.array([(estimate.passage, estimate.se) for estimate in result.passage.chosen.values()])
    worst = np.abs(computed - printed[["passage", "se"]].to_numpy()).max()

    def shown(value: float) -> str:
        return f"{value:,.0f}" if value > 100 else f"{value:.3g}"

    return [
        ("Regression expansions and their SEs", "Table 2", f"all {len(printed)} within {worst:.2f} fish"),
        *(
            (figure.name, shown(figure.published), shown(figure.computed))
            for figure in speel_posterior.figures(result)
        ),
    ]


def speel_update() -> str:
    lines = ["| Cause | Lower bound | Upper bound | S_MSY after it |", "| --- | --- | --- | --- |"]
    for part in speel_posterior.speel_comparison().parts:
        assert part.after and part.change
        moves = " | ".join(f"{change:+,.0f}".replace("-", "−") for change in part.change)
        lines.append(f"| {CAUSES[part.cause]} | {moves} | {part.after.fit.s_msy:,.0f} |")
    return "\n".join(lines)


def main() -> None:
    tables = {"speel_2003": speel_2003(), "redoubt_2003": redoubt_2003(), "speel_2014": speel_2014()}
    tables["field"] = [
        (f"{report}: {figure}", printed, computed)
        for report, figure, printed, computed in validation_field.rows()
    ]
    head = "| Figure | Published | Computed |\n| --- | --- | --- |\n"
    texts = {
        name: head + "\n".join(f"| {' | '.join(row)} |" for row in rows) for name, rows in tables.items()
    }
    texts["update"] = speel_update()
    # Too slow to rerun here, so `benchmarks.awkward` and `benchmarks.hindcast` leave these in files.
    texts["awkward"], texts["count_errors"] = (
        (HERE / "awkward" / "results.md").read_text(encoding="utf-8").strip().split("\n\n")
    )
    texts["hindcast"], texts["warnings"] = (
        (HERE / "hindcast.md").read_text(encoding="utf-8").strip().split("\n\n")
    )
    page = (HERE / "validation.md.in").read_text(encoding="utf-8").format(**texts)
    (HERE.parent / "docs" / "validation.md").write_text(page, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
