"""What the written review says, and in which order."""

import itertools

from analysis.notes import fact_of
from analysis.settings.declaration import SUGGESTED
from components.exhibits import findings
from components.exhibits.captioned import worded
from components.exhibits.catalogue import EXHIBITS
from components.exhibits.exhibit import Exhibit
from components.exhibits.figures import FIGURES
from components.exhibits.findings import recommendation_points
from components.exhibits.methods import methods_counts, methods_model
from components.exhibits.stock_sections import SECTIONS
from components.exhibits.tables import TABLES
from components.exhibits.view import View
from components.exhibits.wording import counted, standing_of
from components.exports.contents import text_rows
from components.exports.definitions import GOAL_TERMS, terms_in, words_of
from components.exports.document.outline import Block, Heading, Numbered, Outline, Paragraph
from components.exports.document.references import cited_in
from components.exports.record import analysis_warnings, file_note_rows, provenance, settings_used
from components.exports.text import paragraphs
from components.services.progress import Progress, silent

USUAL_EXHIBITS = 32
REASONS = "State the reasons for this recommendation, and what it would mean for management."


def subtitle(view: View) -> str:
    return "Draft escapement goal review" if standing_of(view.review) else "Escapement goal review"


def report(view: View, progress: Progress = silent, with_prompts: bool = True) -> list[Block]:
    """With `with_prompts`, a section that the author has not written says what belongs there."""
    made = itertools.count()
    outline = Outline(view, lambda: progress(min(next(made) / USUAL_EXHIBITS, 1), "Working out the results"))
    _summary(outline)
    after_summary = len(outline.blocks)
    _introduction(outline, with_prompts)
    for chapter in (_methods, _results, _warnings):
        chapter(outline)
    _recommendation(outline, with_prompts)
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
    body = " ".join([*rest, *_no_goal(view)])
    return [Paragraph(lead, "lead"), *([Paragraph(body)] if body else [])]


def _summary(outline: Outline) -> None:
    view, review = outline.view, outline.view.review
    outline.heading("Summary")
    outline.blocks += _verdict(view)
    points = [findings.history(view)]
    if current := review.history.current:
        points.insert(0, f"The current goal is {current} fish.")
    if goal := review.goal:
        points.append(
            findings.range_in_report(view)
            if review.yields
            else f"The computed range is {goal.in_words} fish."
        )
    points += [findings.since_last_review(view)] if view.comparison else []
    if other := view.other_line:
        points.append(
            f"This review is of the {review.line}-year line. {findings.line_name(other)} are a separate "
            f"stock, for which the same settings give {findings.computed_range(other)}."
        )
    if review.yields:
        points += (
            [findings.msy(view), findings.chances_in_report(view)]
            if review.proposed
            else [findings.msy(view)]
        )
    elif review.percentiles:
        points.append(findings.percentiles(view))
    if review.productivity and review.productivity.change:
        points.append(findings.productivity_in_summary(view))
    if review.yields:
        points.append(EXHIBITS["outlook"].sentence(view))
    if review.covariates and review.fit:
        points.append(EXHIBITS["covariates"].sentence(view))
    if EXHIBITS["sturdiness"].applies(view):
        points.append(findings.robustness(view))
    if review.warnings:
        points.append(
            f"The analysis raised {counted(len(review.warnings), 'warning')}, given under Warnings."
        )
    outline.blocks += (Paragraph(point, "bullet") for point in points)
    types = terms_in(findings.finding(view), GOAL_TERMS)
    if spelt := [f"{term.symbol} stands for {term.meaning}." for term in types if term.symbol.isupper()]:
        outline.say([" ".join(spelt)])


def _definitions(outline: Outline) -> list[Block]:
    """The list of symbols.

    Made last, from all that the report says and shows. The author's own words are theirs to define.
    """
    review = outline.view.review
    written = (review.settings.proposal.reasons, *(getattr(review.stock.profile, name) for name in SECTIONS))
    authored = paragraphs("\n".join(written))
    texts = (
        f"{block.legend}\n{words_of(block.content)}" if isinstance(block, Numbered) else block.text
        for block in outline.blocks
    )
    terms = terms_in("\n".join(text for text in texts if text not in authored))
    return [
        Heading("Symbols and abbreviations"),
        *(Paragraph(term.definition, "definition", term=term.symbol) for term in terms),
    ]


def prompt(text: str) -> str:
    return f"[Author to complete. {text}]"


def _authored(outline: Outline, text: str, wanted: str, with_prompts: bool) -> None:
    if written := paragraphs(text):
        outline.say(written)
    elif with_prompts:
        outline.blocks.append(Paragraph(prompt(wanted), "prompt"))


def _introduction(outline: Outline, with_prompts: bool) -> None:
    outline.heading("Introduction")
    for name, section in SECTIONS.items():
        outline.heading(section.heading, 2)
        _authored(outline, getattr(outline.view.review.stock.profile, name), section.prompt, with_prompts)


def _methods(outline: Outline) -> None:
    view, review = outline.view, outline.view.review
    outline.heading("Methods")
    outline.heading("Data", 2)
    outline.say(methods_counts.data(review))
    outline.heading("Escapement", 2)
    outline.say(methods_counts.escapement(review))
    outline.heading("The run and its broods" if review.brood else "Spawners and harvest", 2)
    outline.say(methods_counts.run_and_broods(review))
    outline.heading("Stock-recruit model" if review.uses_curve else "Percentile approach", 2)
    outline.say(methods_model.model(review))
    outline.show("Every parameter was given a prior distribution.", outline.table(TABLES["priors"]))
    outline.heading("Reference points and goal range" if review.uses_curve else "Goal range", 2)
    outline.say([*methods_model.goal(review), *methods_model.chances(review)])
    outline.heading("Sensitivity analysis", 2)
    outline.say(methods_model.sensitivity(review))
    for section, exhibits in itertools.groupby(_exported(view), lambda one: worded(one.section, view)):
        outline.heading(section, 2, is_of_methods=True)
        for exhibit in exhibits:
            # One that was asked for and cannot be made still says why.
            if exhibit.methods and (exhibit.is_optional or outline.can_show(exhibit)):
                outline.say(exhibit.methods_in(review))


def _exported(view: View) -> list[Exhibit]:
    return [one for one in EXHIBITS.values() if one.section and one.is_exported(view) and one.applies(view)]


def _results(outline: Outline) -> None:
    view = outline.view
    outline.heading("Results")
    for section, exhibits in itertools.groupby(_exported(view), lambda one: worded(one.section, view)):
        outline.heading(section, 2)
        for exhibit in exhibits:
            _result(outline, exhibit)


def _result(outline: Outline, exhibit: Exhibit) -> None:
    view, figures = outline.view, list(map(outline.figure, exhibit.figure_specs))
    if exhibit.fallback_figure and not any(figures):
        figures = [outline.figure(FIGURES[exhibit.fallback_figure])]
    shown = [*figures, *map(outline.table, exhibit.table_specs)]
    if any(shown):
        outline.show(exhibit.sentence(view), *shown)
    if exhibit.details:
        outline.blocks += (Paragraph(text, "bullet") for text in exhibit.details(view))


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


def _recommendation(outline: Outline, with_prompts: bool) -> None:
    view, review = outline.view, outline.view.review
    outline.heading("Recommendation")
    outline.blocks += _verdict(view)
    _authored(outline, review.settings.proposal.reasons, REASONS, with_prompts)
    goals = text_rows(("Goal", "Fish"), recommendation_points(view))
    if review.proposed:
        outline.show(
            f"The {view.goal_role.lower()} goal was compared with the escapements of the past.",
            outline.numbered("Table ", f"The {view.goal_role.lower()} goal", "", goals)
            if goals.cells[1:]
            else None,
            *map(outline.figure, EXHIBITS["recommendation"].figure_specs),
        )
    elif review.finding == "removal":
        outline.show(
            "No goal is proposed in place of the current one.",
            outline.numbered("Table ", "The goal to be removed", "", goals),
        )


def _references(outline: Outline) -> None:
    blocks = [*outline.blocks, *outline.appendix]
    text = " ".join(block.caption if isinstance(block, Numbered) else block.text for block in blocks)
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
        outline.numbered("Table ", "Version, data and settings", caption, rows),
    )
    if notes := file_note_rows(review):
        outline.show(
            "The notes made in reading the data are kept with the record.",
            outline.numbered("Table ", "Notes on the data files", "", text_rows(("Kind", "Text"), notes)),
        )
