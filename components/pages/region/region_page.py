"""Region: every stock in one table, where the work is, and one report for the Board."""

from collections.abc import Callable

import dash
from dash import Input, State, callback, dcc, html
from dash.development.base_component import Component

from analysis.region.region import MAX_STOCKS
from components.exhibits import region_tables as tables
from components.exhibits.wording import counted
from components.exports.region.region_formats import REGION_FORMATS
from components.pages.region.edits import adding, overview, region_downloads, region_edits
from components.pages.region.edits.overview import Overview
from components.pages.region.pending import pending_cards
from components.pages.region.region_settings import settings_cards
from components.pages.region.stocks import stock_table, work_cards
from components.shell.cards import card, cards
from components.shell.data_controls import on_files
from components.shell.grids import plain_table, rows_on_page
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.session import Session
from components.shell.loop.slots import slot
from components.shell.loop.visit import THIS_START, VISIT, Data, changing, raise_alarm, working
from components.shell.polling import on_tick, progress_parts, show_progress, stop_and_redraw
from components.shell.view_options import tabs
from components.shell.widgets import button, message, upload

dash.register_page(__name__, path="/region", name="Region")

FILES, EXPORT, KEEP = Family("region-files"), Family("region-export"), Family("region-keep")
TABS = {
    "stocks": "Stocks",
    "work": "Stocks that need attention",
    "changes": "Summary and changes",
    "settings": "Settings",
}
POLL_MS = 150
INTERRUPTED = (
    "The dashboard was stopped while it was working on the region. That step was stored either wholly or "
    "not at all, and the table shows which. Repeat it if it is missing."
)
ACTIONS = {
    "region-example": region_edits.open_example,
    "region-take": overview.take_file,
    "region-save": region_downloads.save,
    "region-resume": overview.resume,
    "region-cancel": overview.cancel,
    "region-discard": adding.discard,
    "region-afresh": region_edits.start_afresh,
    "region-forget": region_edits.forget_unread,
    "region-all": region_edits.include_all,
}
"""The buttons that need no more than a click."""


def draw(screen: Screen) -> list[Component]:
    state, job = overview.state_of(screen.session), overview.job_of(screen.session)
    if job and job.changes_reviews:
        return [message(f"{job.label}…", "empty"), _poll()]
    if state.pending:
        return [*pending_cards(screen, state.pending, FILES("more")), *([_poll()] if job else [])]
    found = overview.overview(screen.session)
    parts = _region(screen, found) if found.screening.rows else [_welcome(found)]
    is_own_file = state.finished and state.finished.tab == screen.session.visit.tab
    if state.finished and not is_own_file:
        # The tab that asked for it may have been closed or reloaded.
        text = message(f"Finished for another tab: {state.finished.label.lower()}.", "hint")
        parts.insert(0, html.Div([text, button("Download it here", "region-take", "tool")], className="row"))
    return [*parts, _poll()] if job or is_own_file else parts


def _poll() -> Component:
    """The clock that asks after the job. Its presence is what shows the progress, in assets/region.css."""
    parts = [dcc.Interval(id="region-poll", interval=POLL_MS), dcc.Store("region-poll-by", data=THIS_START)]
    return html.Div(parts, className="polling", hidden=True)


def _welcome(found: Overview) -> Component:
    prompt = [
        html.Strong("Drop a region's files here, or click to choose"),
        html.Span("CSV, workbooks, saved reviews or a saved region, several at once"),
    ]
    ways = [
        "A table of many stocks: a row for each stock and year, a column for each stock, or years across.",
        "A table of their goals, in another file or in the same one.",
        "A workbook with a sheet for each stock.",
        "Saved reviews. One that is stored here joins the region when you put it in.",
    ]
    others = [button("Open the example", "region-example")]
    if own := found.store.latest_of(found.store.own_reviews):
        others.append(button(f"Make a region of my {counted(len(own), 'review')}", "region-all"))
    parts = [
        message(f"See up to {MAX_STOCKS:,} stocks against their goals, and make one report for the Board."),
        upload(prompt, FILES("first")),
        html.Ul([html.Li(text) for text in ways], className="notes"),
        html.Div(
            [*others, dcc.Link("How it works", href=dash.get_relative_path("/help?topic=region"))],
            className="row",
        ),
    ]
    return card("A region's review", parts, look="panel welcome")


def _region(screen: Screen, found: Overview) -> list[Component]:
    screening = found.screening
    exports = [
        button(
            [html.Strong(kind.label), html.Small(kind.description)],
            EXPORT(suffix),
            "choice",
            aria_label=kind.label,
        )
        for suffix, kind in REGION_FORMATS.items()
    ]
    menu = html.Details(
        [html.Summary("Export region", className="button"), html.Div(exports, className="choices")]
    )
    tools = [
        upload("Add or update from files…", FILES("more"), "button dropzone"),
        html.Div(menu, className="export"),
        button("Save region", "region-save"),
    ]
    lead = [html.H2(screening.settings.name), html.P(tables.headline(screening), id="region-headline")]
    head = html.Header(
        [html.Div(lead, className="lead"), html.Div(tools, className="row")], className="region-head"
    )
    cautions = [message(note, "caution") for note in screening.notes]
    if found.over_limit:
        text = f"The limit is {MAX_STOCKS:,} stocks, so {found.over_limit:,} are not shown. Leave some out."
        cautions.append(message(text, "problem"))
    if found.unfinished and not overview.job_of(screen.session):
        text = f"Still to be worked out or fitted: {counted(found.unfinished, 'stock')}."
        cautions.append(
            html.Div([message(text, "caution"), button("Carry on", "region-resume")], className="row")
        )
    tab, bar = tabs(screen, "region", TABS)
    body = {"stocks": stock_table, "work": work_cards, "changes": _changes, "settings": settings_cards}[tab]
    return [head, *cautions, bar, *body(screen, found)]


def _changes(screen: Screen, found: Overview) -> list[Component]:
    screening, undecided = found.screening, region_edits.keepable(found.screening)
    quiet = [row for row in undecided if not row.needs_a_look]
    keep = (
        [button(f"Keep all {counted(len(undecided), 'undecided goal')}", KEEP("all"), "tool")]
        if undecided
        else []
    )
    if 0 < len(quiet) < len(undecided):
        keep.insert(
            0, button(f"Keep the {len(quiet):,} that are supported and not of concern", KEEP("quiet"), "tool")
        )
    rows = tables.changes(screening)
    changes = (
        rows_on_page(rows, "region-changes", 60) if rows.cells else message("No change is proposed.", "empty")
    )
    return [
        message(tables.decisions(screening), "finding"),
        cards(
            "region-changes",
            card(
                "Goals by species and type", plain_table(tables.summary(screening)), [], tables.TYPES, "table"
            ),
            card("Changes only", changes, keep, tables.DRAFTS, "table", "region-changes"),
        ),
    ]


layout = html.Div(
    [
        slot(draw),
        html.Div(progress_parts("region", "region-cancel", "Work"), className="working"),
    ],
    className="page regional",
)


def _on_click(name: str, action: Callable[[Session], None]) -> None:
    @callback(Input(name, "n_clicks"), VISIT, prevent_initial_call=True)
    def act(clicks: int | None, visit: Data) -> None:
        if clicks:
            with changing(visit) as session:
                action(session)


for _name, _action in ACTIONS.items():
    _on_click(_name, _action)
on_files(FILES, adding.upload)


@callback(Input(EXPORT.match, "n_clicks"), VISIT, prevent_initial_call=True)
def export(_: int, visit: Data) -> None:
    with changing(visit) as session:
        region_downloads.export(session, triggered_name())


@callback(Input(KEEP.match, "n_clicks"), VISIT, prevent_initial_call=True)
def keep_goals(_: int, visit: Data) -> None:
    with changing(visit) as session:
        region_edits.keep_goals(session, triggered_name() == "quiet")


@on_tick("region-poll", State("region-poll-by", "data"), VISIT)
def poll(_: int, started_by: str | None, visit: Data) -> None:
    with working(visit) as session:
        if started_by != THIS_START:
            raise_alarm(INTERRUPTED)
        had_job = overview.job_of(session) is not None
        job = overview.collect(session)
        show_progress("region", job)
        if had_job and job is None:
            session.tab.mark_changed()
    if job is None:
        stop_and_redraw("region-poll")
