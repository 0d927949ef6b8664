"""The Slide options dialog, which the Export menu opens."""

import dash_mantine_components as dmc
from dash import Input, State, callback, html, set_props
from dash.development.base_component import Component

from components.exports.slides.sections import SECTIONS
from components.shell.edits import briefing_edits
from components.shell.edits.uploads import decoded
from components.shell.loop.session import Session
from components.shell.loop.visit import READING, VISIT, Data, changing, working
from components.shell.widgets import button, text_input, upload

CAPTIONS = {"presenter": "Presenter", "agency": "Agency", "meeting": "Meeting", "date": "Date"}
HINTS = {"date": "Blank for the day of the export"}


def layout() -> Component:
    captions = [
        text_input(label, f"briefing-{name}", "", debounce=False, placeholder=HINTS.get(name, ""))
        for name, label in CAPTIONS.items()
    ]
    sections = dmc.CheckboxGroup(
        html.Div(
            [dmc.Checkbox(label=label, value=name) for name, label in SECTIONS.items()], className="ticks"
        ),
        id="briefing-sections",
        label="Sections",
        description="Present follows this choice too. A section that does not suit the stock is skipped.",
        value=[],
        size="xs",
    )
    template = [
        html.Strong("Agency template"),
        html.Small("A .pptx or .potx file. It is kept at once, for all your reviews."),
        html.Div(
            [
                html.Span(id="template-name", className="grow"),
                button("Remove", "remove-template", "tool danger", aria_label="Remove the template"),
                upload("Choose a template…", "template-file", "button", multiple=False),
            ],
            className="row",
        ),
    ]
    actions = [
        button("Cancel", "cancel-slide-options"),
        button("Save", "save-slide-options", "button primary"),
    ]
    return dmc.Modal(
        [
            html.Div(captions, className="form"),
            sections,
            html.Div(template, className="template"),
            html.Div(actions, className="row actions"),
        ],
        id="slide-options",
        title="Slide options",
        size="40rem",
        closeOnClickOutside=False,
        withCloseButton=False,
        classNames={"content": "slide-options"},
    )


def _show_template(session: Session) -> None:
    template = briefing_edits.template_of(session)
    set_props("template-name", {"children": template.file if template else "None: the standard 16:9 look"})
    set_props("remove-template", {"hidden": template is None})


@callback(Input("open-slide-options", "n_clicks"), VISIT, prevent_initial_call=True)
def show(_: int, visit: Data) -> None:
    with working(visit) as session:
        for name in CAPTIONS:
            set_props(f"briefing-{name}", {"value": session.plan.briefing.value_at(name)})
        set_props("briefing-sections", {"value": briefing_edits.sections_shown(session)})
        set_props("slide-options", {"opened": True})
        _show_template(session)


@callback(
    inputs={"_": Input("save-slide-options", "n_clicks")},
    state={
        "captions": {name: State(f"briefing-{name}", "value") for name in CAPTIONS},
        "shown": State("briefing-sections", "value"),
        "visit": VISIT,
    },
    prevent_initial_call=True,
)
def save(_: int, captions: Data, shown: list[str], visit: Data) -> None:
    with changing(visit) as session:
        briefing_edits.set_briefing(session, captions, shown)
        set_props("slide-options", {"opened": False})


@callback(Input("cancel-slide-options", "n_clicks"), prevent_initial_call=True)
def cancel(_: int) -> None:
    set_props("slide-options", {"opened": False})


@callback(
    Input("template-file", "contents"),
    State("template-file", "filename"),
    VISIT,
    prevent_initial_call=True,
    running=READING,
)
def add_template(contents: str | None, name: str | None, visit: Data) -> None:
    if contents:
        # Emptied, so that the same file can be chosen again.
        set_props("template-file", {"contents": None})
        with changing(visit) as session:
            briefing_edits.set_template(session, decoded(name, contents))
            _show_template(session)


@callback(Input("remove-template", "n_clicks"), VISIT, prevent_initial_call=True)
def remove_template(_: int, visit: Data) -> None:
    with changing(visit) as session:
        briefing_edits.remove_template(session)
        _show_template(session)
