"""What the written review says, and in which order."""

import itertools

from analysis.notes import fact_of, year_list
from analysis.settings.declaration import SUGGESTED
from analysis.updating.account import changes
from components.exports import methods_appraisal, methods_counts, methods_model
from components.exports.definitions import GOAL_TERMS, terms_in, words_of
from components.exports.exhibits import text_rows
from components.exports.introduction import INTRODUCTION, REASONS, prompt
from components.exports.outline import Block, Exhibit, Heading, Outline, Paragraph
from components.exports.progress import Progress, silent
from components.exports.record import analysis_warnings, file_note_rows, provenance, settings_used
from components.exports.references import cited_in
from components.exports.text import paragraphs
from components.story import appraisals, findings
from components.story.steps import recommendation_points
from components.viewing.view import View
from components.viewing.wording import about, counted

SUBTITLE = "Draft escapement goal review"
USUAL_EXHIBITS = 32


def report(view: View, progress: Progress = silent) -> list[Block]:
    made = itertools.count()
    outline = Outline(view, lambda: progress(min(next(made) / USUAL_EXHIBITS, 1), "Working out the results"))
    _summary(outline)
    after_summary = len(outline.blocks)
    for section in (
        _introduction,
        _methods,
        _counts,
        _production,
        _sensitivity,
        _appraisals,
        _update,
        _warnings,
        _recommendation,
    ):
        section(outline)
    _references(outline)
    _record(outline)
    outline.heading("Appendix: detailed tables", appendix=True)
    outline.blocks += outline.appendix
    outline.drop_empty_heading(1)
    outline.blocks[after_summary:after_summary] = _definitions(outline)
    return outline.blocks


def _no_goal(view: View) -> list[str]:
    return [] if view.review.goal else [f"No goal range could be computed. {fact_of(view.review.problem)}"]


def _verdict(view: View) -> list[Paragraph]:
    lead, *rest = filter(
        None, (findings.finding(view), findings.recommendation(view), findings.why_this_type(view))
    )
    return [Paragraph(lead, "lead"), *map(Paragraph, [*rest, *_no_goal(view)])]


def _msy(view: View) -> str:
    if (yields := view.review.yields) is None:
        return findings.curve(view)
    return (
        f"The maximum sustained yield (MSY) is estimated at {about(yields.point('msy'))} fish a year, and "
        f"the escapement that gives it (S_MSY) at {about(yields.point('s_msy'))} spawners."
    )


def _chances(view: View) -> str:
    if view.review.proposed is None:
        return "The chances of near-maximum yield and of overfishing depend on the escapement."
    return findings.chances(view).replace("the largest harvest", "MSY")


def _robustness(view: View) -> str:
    centre = "S_MSY" if view.review.uses_curve else "the middle of the range"
    return findings.robustness(view).replace("the best number", centre)


def _summary(outline: Outline) -> None:
    view, review = outline.view, outline.view.review
    outline.heading("Summary")
    outline.blocks += _verdict(view)
    points = [findings.history(view)]
    if current := review.history.current:
        points.insert(0, f"The current goal is {current} fish.")
    if goal := review.goal:
        points.append(f"The computed range, rounded, is {goal.in_words} fish.")
    points += [findings.since_last_review(view)] if view.comparison else []
    if other := view.other_line:
        points.append(
            f"This review is of the {review.line}-year line. {findings.line_name(other)} are a separate "
            f"stock, for which the same settings give {findings.computed_range(other)}."
        )
    if review.yields:
        points += [_msy(view), _chances(view)] if review.proposed else [_msy(view)]
    elif review.percentiles:
        points.append(findings.percentiles(view))
    if review.goal:
        points.append(_robustness(view))
    if review.warnings:
        points.append(f"The analysis raises {counted(len(review.warnings), 'warning')}: see Warnings, below.")
    outline.blocks += (Paragraph(point, "bullet") for point in points)
    types = terms_in(findings.finding(view), GOAL_TERMS)
    if spelt := [f"{term.symbol} stands for {term.meaning}." for term in types if term.symbol.isupper()]:
        outline.say([" ".join(spelt)])


def _definitions(outline: Outline) -> list[Block]:
    """Made last, from all that the report says and shows. The author's own words are theirs to define."""
    authored = paragraphs(outline.view.review.settings.proposal.reasons)
    texts = (
        f"{block.legend}\n{words_of(block.content)}" if isinstance(block, Exhibit) else block.text
        for block in outline.blocks
    )
    terms = terms_in("\n".join(text for text in texts if text not in authored))
    return [
        Heading("Symbols and abbreviations"),
        *(Paragraph(term.definition, "definition", term=term.symbol) for term in terms),
    ]


def _introduction(outline: Outline) -> None:
    outline.heading("Introduction")
    for heading, text in INTRODUCTION.items():
        outline.heading(heading, 2)
        outline.blocks.append(Paragraph(prompt(text), "prompt"))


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
    outline.heading("Weir counts", 2)
    outline.show(findings.counting, figure("expansions") or figure("season"), table("expansions", "Table A"))
    if review.run and "rainfall" in review.run.passage.origin:
        outline.show("The rainfall estimates are read from the base years' curve.", figure("rain-curve"))
    outline.heading("Series of escapement", 2)
    outline.show("Each series is put on the anchor's scale.", figure("series"), table("series"))
    outline.heading("The run", 2)
    if total_run := figure("total-run"):
        outline.show(findings.run, total_run, table("run", "Table A"))
    else:
        outline.show("Each year's spawners are listed with their origin.", table("run", "Table A"))
    if review.uses_curve:
        outline.show(
            "The brood table sets each year's spawners against the adults that they produced.",
            table("brood", "Table A"),
        )


def _production(outline: Outline) -> None:
    review, figure, table = outline.view.review, outline.figure, outline.table
    outline.heading("Percentiles of past escapements", 2)
    outline.show(findings.percentiles, figure("percentiles"), table("percentiles"), table("tiers"))
    outline.heading("Stock-recruit relationship", 2)
    outline.show(_msy, figure("stock-recruit"), table("reference-points"), table("parameters"))
    outline.show("The same estimates are given in the department's standard form.", table("standard"))
    if review.goal and review.goal.upper:
        outline.show(
            f"Before rounding, the goal range runs from {review.goal.lower:,.0f} to {review.goal.upper:,.0f} "
            "spawners.",
            figure("expected-yield"),
        )
    outline.heading("Chances of yield and of overfishing", 2)
    if review.yields:
        outline.show(_chances, figure("goal-chances"), table("assessment"))
    outline.heading("Fit of the model", 2)
    outline.show(
        "The model estimates each year's true spawners and each brood's return.",
        figure("state-spawners"),
        figure("state-recruits"),
        figure("state-productivity"),
        table("states", "Table A"),
    )
    outline.show(
        "The residuals show how far each brood departed from the curve.",
        figure("state-residuals") or figure("residuals"),
        table("fit-statistics"),
    )
    outline.show("The sampler's diagnostics show whether its chains agree.", table("sampler"))


def _sensitivity(outline: Outline) -> None:
    view, figure, table = outline.view, outline.figure, outline.table
    outline.heading("Sensitivity of the goal", 2)
    if view.review.goal:
        outline.show(_robustness, figure("robustness"))
        outline.show(findings.influence, figure("influence"), table("influence", "Table A"))
        outline.show(
            "The range is also computed as it would have stood after each year.", figure("retrospective")
        )
    if view.review.fit:
        outline.show(
            "For comparison, each of the simple curves is fitted to the same brood table.",
            table("models", "Table A"),
        )
    if view.study.plan.scenarios:
        outline.show(
            "The scenarios show what other settings would give.",
            figure("scenario-profiles"),
            table("scenarios"),
        )


def _appraisals(outline: Outline) -> None:
    for extra in appraisals.in_use(outline.view):
        exhibits = outline.figure(extra.figure), outline.table(extra.table) if extra.table else None
        outline.heading(extra.title, 2)
        outline.say(methods_appraisal.paragraphs_on(extra.name, outline.view.review))
        outline.show(extra.sentence, *exhibits)


def _update(outline: Outline) -> None:
    if (comparison := outline.view.comparison) is None:
        return
    headline, *causes = changes(comparison)
    outline.heading("Since the last review", 2)
    outline.show(headline, outline.table("side-by-side"))
    outline.blocks += (Paragraph(text, "bullet") for text in causes)
    if len(comparison.parts) > 1:
        outline.show(
            "To share the change among its causes, the last review is run again with each added in turn.",
            outline.figure("change-stages"),
            outline.table("change-parts"),
        )


def _warnings(outline: Outline) -> None:
    review = outline.view.review
    warnings = analysis_warnings(review)
    outline.heading("Warnings")
    outline.say([] if review.warnings else ["The analysis raised no warnings."])
    outline.blocks += (Paragraph(text, "bullet") for text in warnings)
    if recorded := len(review.warnings) - len(warnings):
        text = (
            f"Reading the data raised {counted(recorded, 'warning')}, given in full under Record of this "
            "analysis."
        )
        outline.blocks.append(Paragraph(text, "bullet"))


def _recommendation(outline: Outline) -> None:
    view, review = outline.view, outline.view.review
    outline.heading("Recommendation")
    outline.blocks += _verdict(view)
    if reasons := paragraphs(review.settings.proposal.reasons):
        outline.say(reasons)
    else:
        outline.blocks.append(Paragraph(prompt(REASONS), "prompt"))
    goals = text_rows(("Goal", "Fish"), recommendation_points(view))
    if review.proposed:
        outline.show(
            f"The {view.goal_role.lower()} goal is set beside the escapements of the past.",
            outline.exhibit("Table ", f"The {view.goal_role.lower()} goal", "", goals),
            outline.figure("escapement-history"),
        )
    elif review.finding == "removal":
        outline.show(
            "No goal is proposed in place of the current one.",
            outline.exhibit("Table ", "The goal to be removed", "", goals),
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
    derived = any(SUGGESTED in value for _, value in settings_used(review))
    caption = f"A setting marked “{SUGGESTED}” was derived from the data." if derived else ""
    outline.heading("Record of this analysis")
    outline.show(
        f"The same version, data, settings and seed give these numbers again{caveat}.",
        outline.exhibit("Table ", "Version, data and settings", caption, rows),
    )
    if notes := file_note_rows(review):
        outline.show(
            "The notes made in reading the data are kept with the record.",
            outline.exhibit("Table ", "Notes on the data files", "", text_rows(("Kind", "Text"), notes)),
        )
