"""The panel in which a method is given its table and options."""

from dash import (
    Input,
    State,
    callback,
    html,
)
from dash.development.base_component import Component

from components.pages.field.edits import field_downloads, table_edits
from components.pages.field.edits.drafts import OWN
from components.pages.field.edits.work import VIEW_TAB, Work
from components.pages.field.option_inputs import option_inputs
from components.shell.cards import card
from components.shell.edits.uploads import decoded
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.visit import READING, VISIT, Data, changing, working
from components.shell.view_options import option_button
from components.shell.widgets import button, message, select, upload

TABLE, SHEET, UPLOAD = Family("field-table"), Family("field-sheet"), Family("field-upload")
BLANK, TEMPLATE = Family("field-blank"), Family("field-template")


def study_panel(work: Work) -> Component:
    method, draft, target = work.method, work.draft, work.method.name
    choices = [(example.file, f"Example: {example.title}") for example in method.examples]
    if draft.sheets:
        choices.insert(0, (OWN, f"Yours: {draft.sheets[draft.chosen].file}"))
    ways = [
        upload("Upload a file", UPLOAD(target), multiple=False),
        option_button("Paste", VIEW_TAB, "paste", aria_label="Paste a table"),
        button("Type", BLANK(target), aria_label="Type a new table"),
        button("Template", TEMPLATE(target), "tool", aria_label="Download the template"),
    ]
    body = [
        message(method.description, "about-method"),
        select("Table", TABLE(target), work.showing, choices, hide_label=True),
        html.Div(_provenance(work)),
        html.Div(ways, className="row ways"),
        option_inputs(work),
    ]
    return card(method.label, body, look="panel study", name="field-study")


def table_guide(work: Work) -> Component:
    """Shown where there is room. The grid and the paste box always say the same."""
    guide = card("What the table holds", message(work.method.layout, "hint"), look="panel")
    return html.Div(guide, className="field-guide")


def _provenance(work: Work) -> Component | None:
    if work.example:
        return message(f"{work.example.credit.rstrip('.')}.", "hint")
    if len(work.draft.sheets) == 1:
        return None
    sheets = [
        (str(index), sheet.name + (" (hidden)" if sheet.hidden else ""))
        for index, sheet in enumerate(work.draft.sheets)
    ]
    return select("Sheet", SHEET(work.method.name), str(work.draft.chosen), sheets)


@callback(Input(TABLE.match, "value"), VISIT, prevent_initial_call=True)
def choose_table(showing: str, visit: Data) -> None:
    with changing(visit) as session:
        table_edits.choose_table(session, triggered_name(), showing)


@callback(Input(SHEET.match, "value"), VISIT, prevent_initial_call=True)
def choose_sheet(index: str, visit: Data) -> None:
    with changing(visit) as session:
        table_edits.choose_sheet(session, triggered_name(), index)


@callback(
    Input(UPLOAD.match, "contents"),
    State(UPLOAD.match, "filename"),
    VISIT,
    prevent_initial_call=True,
    running=READING,
)
def add_file(content: str | None, name: str | None, visit: Data) -> None:
    if content:
        with changing(visit) as session:
            table_edits.upload(session, triggered_name(), decoded(name, content))


@callback(Input(BLANK.match, "n_clicks"), VISIT, prevent_initial_call=True)
def start_typing(_: int, visit: Data) -> None:
    with changing(visit) as session:
        table_edits.start_from_template(session, triggered_name())


@callback(Input(TEMPLATE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_template(_: int, visit: Data) -> None:
    with working(visit) as session:
        field_downloads.download_template(session, triggered_name())
