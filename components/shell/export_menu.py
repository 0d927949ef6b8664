"""The Export menu in the top bar, and the progress of the export that it starts."""

from dash import Input, callback, dcc, html, set_props
from dash.development.base_component import Component

from components.exports.formats import FORMATS, R_SCRIPT, is_quick_run
from components.shell import slide_options
from components.shell.edits import downloads
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.session import Session
from components.shell.loop.visit import VISIT, Data, changing, working
from components.shell.polling import on_tick, progress_parts, show_progress
from components.shell.widgets import Id, button, fold

EXPORT = Family("export")
POLL_MS = 300


def _choice(label: str, description: str, id: Id, look: str = "", hidden: bool = False) -> Component:
    return button(label, id, f"choice {look}", aria_label=label, aria_description=description, hidden=hidden)


def layout() -> Component:
    choices = [
        *(_choice(kind.label, kind.description, EXPORT(kind.suffix)) for kind in FORMATS.values()),
        _choice("Slide options…", "Presenter, sections and agency template", "open-slide-options", "apart"),
        # Last, so that they move nothing under the pointer when they appear.
        _choice(R_SCRIPT.label, R_SCRIPT.description, EXPORT(R_SCRIPT.suffix), hidden=True),
        _choice(
            "Use the long run first",
            "This is a quick run. A final export needs the long one",
            "export-long-run",
            "offer",
            hidden=True,
        ),
    ]
    menu = html.Details(
        [
            html.Summary("Export", id="export-menu", className="button"),
            html.Fieldset(choices, id="export-choices", className="choices"),
        ]
    )
    return html.Div(
        [
            fold(progress_parts("export", "cancel-export", "Export"), "export-progress", "working"),
            menu,
            slide_options.layout(),
            dcc.Interval(id="export-poll", interval=POLL_MS, disabled=True),
        ],
        className="export",
        id="export",
    )


def _show_progress(session: Session) -> None:
    job = downloads.collect_export(session)
    set_props("export-progress", {"opened": job is not None})
    set_props("export-poll", {"disabled": job is None})
    set_props("export-choices", {"disabled": job is not None})
    show_progress("export", job)


@callback(Input("export-menu", "n_clicks"), VISIT, prevent_initial_call=True)
def offer_for_state_space(_: int, visit: Data) -> None:
    with working(visit) as session:
        set_props(EXPORT(R_SCRIPT.suffix), {"hidden": not session.settings.uses_sampler})
        set_props("export-long-run", {"hidden": not is_quick_run(session.settings)})


@callback(Input("export-long-run", "n_clicks"), VISIT, prevent_initial_call=True)
def start_long_run(_: int, visit: Data) -> None:
    with changing(visit) as session:
        downloads.start_long_run(session)
        set_props("export-long-run", {"hidden": True})


@callback(Input(EXPORT.match, "n_clicks"), VISIT, prevent_initial_call=True)
def start(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.start_export(session, triggered_name().partition("|")[0])
        _show_progress(session)


@on_tick("export-poll", VISIT)
def poll(_: int, visit: Data) -> None:
    with working(visit) as session:
        _show_progress(session)


@callback(Input("cancel-export", "n_clicks"), VISIT, prevent_initial_call=True)
def cancel(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.cancel_export(session)
        _show_progress(session)
