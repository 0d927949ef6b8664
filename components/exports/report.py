"""What the written review says, and in which order."""

import itertools

from analysis.notes import year_list
from components.exports import methods_counts, methods_model
from components.exports.exhibits import text_rows
from components.exports.outline import Block, Exhibit, Outline, Paragraph
from components.exports.progress import Progress, silent
from components.exports.record import provenance, settings_used
from components.exports.references import cited_in
from components.exports.text import paragraphs
from components.figures.comparison import compared_scenarios
from components.story import findings
from components.story.steps import recommendation_points
from components.viewing.view import View
from components.viewing.what_ifs import STAND_IN
from components.viewing.wording import about, counted

SUBTITLE = "Draft escapement goal review"
USUAL_EXHIBITS = 32


def report(view: View, progress: Progress = silent) -> list[Block]:
    made = itertools.count()
    outline = Outline(view, lambda: progress(min(next(made) / USUAL_EXHIBITS, 1), "Working out the results"))
    for section in (_summary, _methods, _counts, _production, _sensitivity, _warnings, _recommendation):
        section(outline)
    _references(outline)
    _record(outline)
    outline.heading("Appendix: detailed tables", appendix=True)
    outline.blocks += outline.appendix
    outline.drop_empty_heading(1)
    return outline.blocks


def _no_goal(view: View) -> list[str]:
    return [f"No goal range could be computed. {view.review.problem}"] if view.review.goal is None else []


def _summary(outline: Outline) -> None:
    view, review = outline.view, outline.view.review
    outline.heading("Summary")
    outline.blocks.append(Paragraph(findings.recommendation(view), "lead"))
    outline.say(_no_goal(view))
    points = [findings.history(view)]
    if current := review.history.current:
        points.insert(0, f"The current goal is {current} fish.")
    if goal := review.goal:
        points.append(
            f"The computed range, rounded, is {goal.lower_rounded:,} to {goal.upper_rounded:,} fish."
        )
    if other := view.other_line:
        points.append(
            f"This review is of the {review.line}-year line. {findings.line_name(other)} are a separate "
            f"stock, for which the same settings give {findings.computed_range(other)}."
        )
    if review.yields:
        points += [findings.curve(view), findings.chances(view)]
    elif review.percentiles:
        points.append(findings.percentiles(view))
    if review.goal:
        points.append(f"{findings.robustness(view)} {_stand_in(view)}".strip())
    if review.warnings:
        points.append(f"The analysis raises {counted(len(review.warnings), 'warning')}: see Warnings, below.")
    outline.blocks += (Paragraph(point, "bullet") for point in points)


def _methods(outline: Outline) -> None:
    review = outline.view.review
    outline.heading("Methods")
    for heading, texts in (
        ("Data", methods_counts.data(review)),
        ("Escapement", methods_counts.escapement(review)),
        (
            "The run and its broods" if review.brood else "Spawners and harvest",
            methods_counts.run_and_broods(review),
        ),
        ("Model", methods_model.model(review)),
        ("Goal range", [*methods_model.goal(review), *methods_model.chances(review)]),
        ("Sensitivity", methods_model.sensitivity(review)),
    ):
        outline.heading(heading, 2)
        outline.say(texts)


def _counts(outline: Outline) -> None:
    review, figure, table = outline.view.review, outline.figure, outline.table
    outline.heading("Results")
    outline.heading("Escapements and past goals" if review.history.goals else "Escapements", 2)
    outline.show(findings.history, figure("escapement-record"), table("goal-history"))
    if trend := review.trend:
        outline.show(
            f"Over {year_list(trend.years)}, the robust trend in escapement is a "
            f"{'fall' if trend.slope < 0 else 'rise'} of {about(abs(trend.slope))} fish a year.",
            figure("trend"),
        )
    outline.heading("How the fish were counted", 2)
    outline.show(findings.counting, figure("expansions") or figure("season"), table("expansions", "Table A"))
    if review.run and "rainfall" in review.run.passage.origin:
        outline.show("The rainfall estimates are read from the base years' curve.", figure("rain-curve"))
    outline.heading("The run", 2)
    if total_run := figure("total-run"):
        outline.show(findings.run, total_run, table("run", "Table A"))
    else:
        outline.show("Each year's spawners are listed with their origin.", table("run", "Table A"))
    direct = methods_counts.DIRECT_BROODS if review.model_input else ""
    if review.model != "percentile":
        outline.show(
            "The brood table sets each year's spawners against the adults that they produced.",
            table("brood", "Table A", direct),
        )


def _production(outline: Outline) -> None:
    review, figure, table = outline.view.review, outline.figure, outline.table
    outline.heading("What past escapements suggest", 2)
    outline.show(findings.percentiles, figure("percentiles"), table("percentiles"))
    outline.heading("What spawners produce", 2)
    outline.show(findings.curve, figure("stock-recruit"), table("reference-points"), table("parameters"))
    if review.goal:
        outline.show(
            f"Before rounding, the goal range runs from {review.goal.lower:,.0f} to {review.goal.upper:,.0f} "
            "spawners.",
            figure("expected-yield"),
        )
    outline.heading("The chance of a good harvest", 2)
    if review.yields:
        outline.show(findings.chances, figure("goal-chances"), table("assessment"))
    outline.heading("How well the model fits", 2)
    outline.show(
        "The model estimates each year's true spawners and each brood's return.",
        figure("state-spawners"),
        figure("state-recruits"),
        table("states", "Table A"),
    )
    outline.show(
        "The residuals show how far each brood departed from the curve.",
        figure("state-residuals") or figure("residuals"),
        table("fit-statistics"),
    )
    outline.show("The sampler's diagnostics show whether its chains agree.", table("sampler"))


def _stand_in(view: View) -> str:
    return STAND_IN if view.review.model == "state-space" else ""


def _sensitivity(outline: Outline) -> None:
    view, figure, table = outline.view, outline.figure, outline.table
    remark = _stand_in(view)
    outline.heading("How sturdy the answer is", 2)
    if view.review.goal:
        outline.show(f"{remark} {findings.robustness(view)}".strip(), figure("robustness", remark))
        outline.show(findings.influence, figure("influence", remark), table("influence", "Table A", remark))
        outline.show("The answer can be followed as each year was added.", figure("retrospective", remark))
    if view.review.fit:
        outline.show(
            "For comparison, each of the simple curves is fitted to the same brood table.",
            table("models", "Table A"),
        )
    if len(compared_scenarios(view)) > 1:
        outline.show(
            "The scenarios show what other settings would give.",
            figure("scenario-profiles", compared=True),
            table("scenarios"),
        )


def _warnings(outline: Outline) -> None:
    warnings = outline.view.review.warnings
    outline.heading("Warnings")
    outline.say([] if warnings else ["The analysis raised no warnings."])
    outline.blocks += (Paragraph(note.text, "bullet") for note in warnings)


def _recommendation(outline: Outline) -> None:
    view = outline.view
    outline.heading("Recommendation")
    outline.blocks.append(Paragraph(findings.recommendation(view), "lead"))
    outline.say([*_no_goal(view), *paragraphs(view.review.settings.proposal.reasons)])
    if view.review.proposed:
        goals = text_rows(("Goal", "Fish"), recommendation_points(view))
        caption = "A BEG is a biological escapement goal, and an SEG a sustainable one."
        outline.show(
            "The proposed goal is set beside the escapements of the past.",
            outline.exhibit("Table ", "The proposed goal", caption, goals),
            outline.figure("escapement-history"),
        )


def _references(outline: Outline) -> None:
    blocks = [*outline.blocks, *outline.appendix]
    text = " ".join(block.caption if isinstance(block, Exhibit) else block.text for block in blocks)
    outline.heading("References")
    outline.blocks += (Paragraph(work, "reference") for work in cited_in(text))


def _record(outline: Outline) -> None:
    review = outline.view.review
    rows = text_rows(("Item", "Value"), [*provenance(review), *settings_used(review)])
    caveat = ", to within sampling error on another computer" if review.model_input else ""
    outline.heading("Record of this analysis")
    outline.show(
        f"The same version, data, settings and seed give these numbers again{caveat}.",
        outline.exhibit("Table ", "Version, data and settings", "", rows),
    )
