"""The strip above every page: the answer, how it has changed, and the reasons to doubt it."""

from typing import Any

from dash import Input, Output, callback, html
from dash.development.base_component import Component

from analysis import Note, Review
from analysis.models.percentile_approach import HARVEST_LEVELS, percents_label, rule_name
from analysis.notes import MISREAD, OUT_OF_DATE, TOTAL
from analysis.result import Ranked
from components.exhibits.findings import computed_range, line_name
from components.exhibits.wording import about, about_range, counted, fraction_label, significant
from components.shell import fit_progress
from components.shell.edits import setting_edits
from components.shell.loop.ids import Family, triggered_pair
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.settings_inputs import setting_input
from components.shell.widgets import attributes, button, message, rich, term

OUTPUTS = {
    "name": Output("review-name", "children"),
    "basis": Output("review-basis", "children"),
    "stats": Output("headline", "children"),
    "notes": Output("notes-strip", "children"),
    **fit_progress.OUTPUTS,
}
CURE = Family("cure")
NOTES_OPEN = "tab:notes"
"""The option that assets/visit.js keeps in step with the list of notes."""


def layout() -> Component:
    children = [
        html.Div([html.Strong(id="review-name"), html.Span(id="review-basis")], className="review-title"),
        html.Div(message("Opening…", "empty"), id="headline", className="stats", role="status"),
        *fit_progress.layout(),
        html.Div(id="notes-strip"),
        html.Div(id="conventions"),
    ]
    return html.Section(children, className="headline", **attributes(aria_label="Result"))


def parts(screen: Screen) -> dict[str, Any]:
    view = screen.view
    baseline = view.baseline if view.baseline and view.baseline.goal else None
    return {
        "name": view.study.stock.name,
        "basis": view.basis,
        "stats": _stats(view.review, baseline, view.other_line) if view.review.goal else _no_goal(screen),
        "notes": _notes(screen),
    }


def broken() -> dict[str, Any]:
    text = (
        "These data and settings could not be analysed. Your stored work is safe. Undo, reset, or open "
        "another."
    )
    ways_out = [html.Strong("No result"), message(text)]
    return {"stats": html.Div(ways_out, className="no-goal", id="broken"), "notes": None}


def _stat(name: str, heading: Component, value: str, detail: Any, change: str) -> Component:
    children = [
        heading,
        html.Strong(value, id=f"{name}-value", disable_n_clicks=True),
        html.Span(change, className="change", id=f"{name}-change", disable_n_clicks=True),
        html.Div(detail, className="detail"),
    ]
    return html.Div(children, className=f"stat {name}")


def _change(now: float, before: float, unit: str = "") -> str:
    return (
        f"{'▲' if now > before else '▼'} {abs(now - before):,.0f}{unit}"
        if round(now - before)
        else "no change"
    )


def _stats(review: Review, baseline: Review | None, other_line: Review | None) -> list[Component]:
    goal, earlier = review.goal, baseline.goal if baseline else None
    assert goal
    rounded, was = str(goal), str(earlier or "")
    basis = "" if review.percentiles else f" for {fraction_label(review.settings.yield_fraction)} of MSY"
    line = f", {review.line} years" if review.line else ""
    name, value = f"Goal range{basis}{line}", rounded
    change = "no change" if was == rounded else was and f"was {was}"
    detail: list[Any] = [f"{about_range(goal.lower, goal.upper)} before rounding"]
    standing = "Decided goal" if review.is_decided else "Draft goal"
    if (proposed := review.proposed) and review.proposal.is_set:
        name, value = f"{standing}{f' ({proposed.kind})' if proposed.type else ''}{line}", str(proposed)
        detail = [
            f"Computed{basis}: ",
            html.B(rounded, id="computed-value"),
            html.Span(change, className="change"),
        ]
        change = ""
    if review.proposal.remove:
        name, value, change = f"{standing}{line}", "No goal", ""
        detail = [f"Computed{basis}: ", html.B(rounded, id="computed-value")]
    if review.is_decided and review.out_of_date:
        change = "out of date"
    if other_line:
        other = f"{line_name(other_line)}: {computed_range(other_line)}"
        detail = [*detail, f" · {other}"] if len(detail) > 1 else [other]
    stats = [_stat("goal", term("Goal range", name), value, detail, change)]

    if found := review.percentiles:
        contrast = f"{found.contrast:,.1f}" if found.contrast < 1e9 else "no limit"
        said = review.settings.percentile.harvest
        stated = HARVEST_LEVELS[said].lower() if said else "unknown"
        rate = f"{found.harvest_rate:.0%}" if found.harvest_rate >= 0 else stated
        return [
            *stats,
            _stat(
                "percentiles",
                term("Percentiles"),
                percents_label(found.percents),
                f"{rule_name(found.rule).lower()}, {counted(len(found.years), 'year')}",
                "",
            ),
            _stat(
                "contrast",
                term("Contrast"),
                contrast,
                f"{found.spawners.min():,.0f} to {found.spawners.max():,.0f} spawners",
                "",
            ),
            _stat("harvest-rate", html.Span("Mean harvest rate"), rate, "should be under 40%", ""),
        ]
    yields, before = review.yields, baseline.yields if baseline else None
    assert yields
    level = review.settings.interval
    for key, label in (("s_msy", "Spawners at MSY (S_MSY)"), ("msy", "Maximum sustained yield")):
        change = _change(significant(yields.point(key)), significant(before.point(key))) if before else ""
        interval = f"{level:.0%}: {about_range(*yields.stated(yields.interval(key, level)))}"
        interval += f" · CV {yields.cv(key):.2f}" if review.settings.is_standard else ""
        if key == "s_msy" and (across := review.across_curves and review.across_curves.interval(key, level)):
            interval += f" · across curves {about_range(*yields.stated(across))}"
        stats.append(
            _stat(key.replace("_", "-"), term(key.upper(), label), about(yields.point(key)), interval, change)
        )
    rate_now = yields.point("u_msy")
    change = _change(round(100 * rate_now), round(100 * before.point("u_msy")), " pt") if before else ""
    interval = "{:.0%}: {:.0f}–{:.0f}%".format(level, *(100 * r for r in yields.interval("u_msy", level)))
    return [*stats, _stat("u-msy", term("U_MSY", "Harvest rate at MSY"), f"{rate_now:.0%}", interval, change)]


def _no_goal(screen: Screen) -> Component:
    review = screen.view.review
    if review.pending:
        text = "The goal will appear here when the state-space model finishes."
        if screen.preview:
            text += " Until then, a figure marked Preview shows a quick curve that takes the counts as exact."
        return html.Div([html.Strong("No result yet"), message(text)], className="no-goal waiting")
    children = [html.Strong("No goal"), message(review.problem or "")]
    if review.run and review.brood is None and review.uses_curve and not review.implausible:
        children.append(setting_input(review.settings, "run.fixed_ages", "4: 35, 5: 60, 6: 5", "headline"))
    return html.Div(children, className="no-goal", id="no-goal")


def _cure(warning: Ranked, place: object) -> Component | None:
    if warning.cure is None:
        return None
    goal = warning.goal_if_cured
    after = html.Span(f" → {goal}") if goal else None
    return button([warning.cure.label, after], CURE(place, warning.cure.label), "cure")


def _pieces(text: str) -> list[Any]:
    return pieces if isinstance(pieces := rich(text), list) else [pieces]


def _kind(note: Note) -> str:
    """A warning is the same one when only its numbers have changed."""
    return note.code or note.text


def _notes(screen: Screen) -> Component:
    """One warning always shows: the weightiest that the user's changes brought, or else the weightiest."""
    review = screen.view.review
    of_files = [Ranked(Note("data", f"Not in use: {why}", True), TOTAL) for why in screen.view.study.unread]
    warnings = [*of_files, *review.ranked_warnings]
    others = [note for note in review.notes if not note.warning]
    if not (warnings or others):
        return html.Div()
    tally = [counted(len(group), noun) for group, noun in ((warnings, "warning"), (others, "note")) if group]
    known = set(map(_kind, screen.view.review_of(screen.view.study.plan.baseline).notes))
    shown = min(
        warnings,
        key=lambda one: _kind(one.note) in known and one.note.code not in (OUT_OF_DATE, MISREAD),
        default=None,
    )
    first = html.Span(rich(shown.note.text) if shown else "No warnings.", className="first")
    cure = _cure(shown, "strip") if shown else None
    summary = html.Summary([first, html.Span(", ".join(tally), className="tally")])
    body = _listed if screen.session.options.get(NOTES_OPEN) else _as_text
    details = html.Details([summary, body(warnings, others)], id="notes")
    # A button inside the summary would be hidden from screen readers.
    return html.Div([details, cure], className="notes-row warned" if warnings else "notes-row")


def _listed(warnings: list[Ranked], others: list[Note]) -> Component:
    items = [
        html.Li([*_pieces(one.note.text), _cure(one, at)], className="warning")
        for at, one in enumerate(warnings)
    ]
    return html.Ul([*items, *(html.Li(rich(note.text)) for note in others)], className="notes")


def _as_text(warnings: list[Ranked], others: list[Note]) -> Component:
    """The notes as plain text, for the printer, and until the list is opened.

    Its many components would slow every click.
    """
    warned = html.P(rich("\n".join(f"▲ {one.note.text}" for one in warnings)), className="warning")
    noted = html.P(rich("\n".join(f"• {note.text}" for note in others)))
    return html.Div([warned, noted], className="notes as-text")


@callback(Input(CURE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def apply_cure(_: int, visit: Data) -> None:
    with changing(visit) as session:
        setting_edits.apply_cure(session, triggered_pair()[1])
