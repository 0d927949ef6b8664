"""A generated sentence is true of the result that it stands beside."""

from analysis import Plan, Settings, Study, open_study, review
from components.exhibits import findings
from components.exhibits.methods import methods_counts
from components.exhibits.view import View
from components.exports.document.outline import Paragraph
from components.exports.document.report import report
from tests.support.stocks import CASES, example, weir_of


def view_of(source, **changes):
    study = open_study([source])
    return View(Study(study.stock, Plan(settings=study.plan.settings.replace(**changes))))


def test_only_a_season_that_came_out_early_is_said_to_have():
    stock = weir_of(*[range(100)] * 4, range(45))
    picked = review(stock, Settings(weir={"base_years": [2000, 2001]}))
    assert "came out early in 2004." in methods_counts.escapement(picked)[0]
    forced = picked.settings.with_value("weir.complete_ends", [2002])
    text = methods_counts.escapement(review(stock, forced))[0]
    assert "came out early in 2004. By choice, the review expanded 2003" in text
    assert "is taken to have missed" in findings.counting(View(Study(stock, Plan(settings=forced))))


def test_a_blend_says_where_it_passed_over_the_lower_cv():
    result = example("speel-2003", overrides=(), weir={"rain_window": ["07-08", "07-22"]})
    passed_over = [
        year
        for year, found in result.passage.expansions.outcomes.items()
        if getattr(found["rainfall"], "cv", 9) < result.passage.chosen[year].cv
    ]
    assert passed_over
    assert (
        f"{passed_over[-1]} the one with the lower CV was passed over" in methods_counts.escapement(result)[0]
    )
    assert "passed over" not in methods_counts.escapement(example("speel-2003"))[0]


def test_no_goal_is_recommended_from_an_approach_that_is_not():
    for proposal in ({}, {"lower": 3000, "upper": 8000}):
        view = view_of(CASES / "harvest-gap", model="percentile", proposal=proposal)
        text = " ".join(block.text for block in report(view) if isinstance(block, Paragraph))
        assert ("not recommended" in text, "recommends" in text) == (True, False)
    assert findings.recommendation(view_of("redoubt-2003", model="percentile")).startswith(
        "The draft recommends"
    )


def test_a_proposal_is_not_recommended_beside_no_goal():
    view = view_of("speel-2003", model="beverton-holt", proposal={"lower": 3000, "upper": 8000})
    assert findings.recommendation(view).endswith("give no range to support it.")


def test_a_report_on_one_line_says_so_and_gives_the_other():
    view = view_of(CASES / "pink-broods.csv", line="even")
    text = " ".join(block.text for block in report(view) if isinstance(block, Paragraph))
    assert "8,500 to 19,000 fish for even years" in text
    assert "Odd years are a separate stock, for which the same settings give 190,000–410,000" in text
    assert view.basis.startswith("Even years")
