"""Data: add files, see how each was understood, and correct it."""

import contextlib
from collections import Counter
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import (
    Input,
    State,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis import Kind
from analysis.reading.table_summary import sentence, yearly_values
from analysis.run.tables_in_use import tables_in_use
from components.pages.data import merge_edits
from components.pages.data.about_stock import about_stock, written_sections
from components.pages.data.questions import questions_card
from components.pages.data.sheet_editor import sheet_editor
from components.pages.data.sheet_edits import review_sheet
from components.pages.data.small_plot import small_plot
from components.services.storage.database import StorageError
from components.services.storage.dataset import Source
from components.services.storage.library import examples
from components.services.storage.queries import ACCOUNT
from components.shell.cards import card, cards, figure_card
from components.shell.data_controls import FILES
from components.shell.edits import data_edits, downloads, review_edits
from components.shell.edits.uploads import decoded
from components.shell.grids import simple_table
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.slots import page
from components.shell.loop.visit import READING, VISIT, Data, changing, working
from components.shell.sheets.sheet_grid import sheet_card
from components.shell.view_options import option_button, tabs
from components.shell.widgets import KEPT, button, message, text_input, upload

dash.register_page(__name__, path="/data", name="Data")

REPLACE, REMOVE, TEMPLATE = Family("replace-table"), Family("remove-table"), Family("template")
OPEN, DELETE, ONLY = Family("open-review"), Family("delete-review"), Family("only-table")
TABS = {
    "tables": "Tables",
    "about": "About this stock",
    "paste": "Paste a table",
    "templates": "Templates",
    "recent": "Recent reviews",
}
TEMPLATES = {
    Kind.WEIR: "Fish counted each day. Leave a day blank if it was not counted.",
    Kind.RAINFALL: "Rain each day, for the rainfall expansion.",
    Kind.HARVEST: "Fish of this stock caught each year, with their ages if you have them.",
    Kind.ESCAPEMENT_AGES: "Ages sampled at the weir or on the spawning grounds.",
    Kind.BROODSTOCK: "Fish taken for a hatchery above the weir.",
    Kind.ESCAPEMENT: "One escapement a year, in place of daily counts.",
    Kind.INDICES: "Several counts of one escapement, such as sonar and survey. The first is the anchor.",
    Kind.RUN: "Spawners, harvest and ages by year, already worked up.",
    Kind.BROOD: "Spawners and recruits by brood year, already worked up.",
    Kind.GOALS: "Each past goal, from its first year.",
    Kind.COVARIATES: "Yearly conditions, such as temperature or fertilizer, with a column for each.",
    Kind.DRAWS: "Posterior draws of a curve that was fitted elsewhere, to use in place of a fit.",
}


def draw(screen: Screen) -> list[Component]:
    session = screen.session
    editing = next((s for s in session.dataset.sources if s.id == session.options.get("source")), None)
    if editing:
        return sheet_editor(screen, editing)
    tab, bar = tabs(screen, "data", TABS)
    if tab == "about":
        return [bar, cards("list describing", about_stock(screen), written_sections(screen))]
    if tab == "paste":
        return [bar, cards("paste", _paste())]
    if tab == "templates":
        return [bar, cards("list templates", _templates())]
    if tab == "recent":
        return [bar, cards("list recent", _recent(screen))]
    waiting = next((source for source in session.dataset.sources if source.open_questions), None)
    unsure = review_sheet(session, waiting.id) if waiting else None
    questions = questions_card(session.dataset, unsure)
    if unsure:
        return [
            bar,
            cards("data asking unsure", questions, sheet_card(screen, unsure), _add(screen), _tables(screen)),
        ]
    second = questions or figure_card(screen, "coverage", screen.live)
    return [
        bar,
        cards(
            "data asking" if questions else "data",
            _add(screen),
            _tables(screen),
            second or card("What a review needs", _needs(), look="panel"),
        ),
    ]


def _add(screen: Screen) -> Component:
    session = screen.session
    if session.is_example:
        about: list[Any] = [
            message(
                "Your files start a review of their own, so they are never mixed with this example.", "hint"
            ),
            button("Work on a copy of this example", "copy-example"),
        ]
    else:
        about = [
            text_input("Name of this stock", "stock-name", session.dataset.name),
            button("Start another review", "another-review"),
        ]
    prompt = [
        html.Strong("Drop your files here, or click to choose"),
        html.Span("CSV, a workbook or a saved review, several at once"),
    ]
    return card(
        "Your files",
        [upload(prompt, FILES("data")), html.Div(about, className="form beside")],
        look="panel add",
    )


def _needs() -> list[Component]:
    return [
        message(
            "Daily weir counts and annual harvests with their ages give a goal. "
            "Rainfall adds one more way to expand short seasons."
        ),
        message("A run table, a spawner-recruit table or annual escapements alone also work."),
        message(
            "Files can stay as you keep them: days down and years across, titles, totals and all.", "hint"
        ),
    ]


def _tables(screen: Screen) -> Component:
    session = screen.session
    in_use = {table.kind for table in tables_in_use(session.dataset.stock)[0].tables}
    sources = sorted(session.dataset.sources, key=_urgency)
    parts = Counter(kind for source in sources for kind in source.kinds)
    rows = [_source_row(s, in_use, any(parts[kind] > 1 for kind in s.kinds)) for s in sources]
    body = (
        simple_table(["What was read", "Year by year", "Actions"], rows)
        if rows
        else message("No tables yet.", "empty")
    )
    credit = f"Source: {session.dataset.credit}." if session.dataset.credit else ""
    return card("Tables in this review", body, [], credit, "table sources", "sources")


def _urgency(source: Source) -> tuple[bool, bool, int]:
    """Problems first and spare sheets last, with the rest in the pipeline's order."""
    is_sound = not (source.problem or source.needs_checking)
    return source.spare, is_sound, min(map(list(Kind).index, source.kinds), default=0)


def _source_row(source: Source, in_use: set[Kind], is_merged: bool) -> list[Any]:
    about: list[Any] = [html.Strong(sentence(table)) for table in source.tables] or [
        html.Strong("Not in use")
    ]
    about += [html.Small(source.place), _status(source, in_use)]
    if is_merged:
        only = button("Use only this", ONLY(source.id), "tool", aria_label=f"Use only {source.place}")
        about.append(
            html.Div([message("Merged with the others of its kind.", "hint"), only], className="row")
        )
    plots = [small_plot(yearly_values(table)) for table in source.tables if table.years]
    needs_work = source.problem and not (source.spare or source.waits)
    verb = "Fix" if needs_work else "Check" if source.needs_checking else "View"
    actions = [
        option_button(
            verb,
            "source",
            source.id,
            "tool" if verb == "View" else "tool strong",
            aria_label=f"{verb} {source.place}",
        ),
        upload("Replace", REPLACE(source.id), "tool", multiple=False),
        button("Remove", REMOVE(source.id), "tool", aria_label=f"Remove {source.place}"),
    ]
    return [html.Div(about, className="about-table"), plots, html.Div(actions, className="tools")]


def _status(source: Source, in_use: set[Kind]) -> Component | None:
    def bare(text: str) -> str:
        text = text.removeprefix(source.place).lstrip(":, ")
        return f"It {text}" if text.startswith(("is ", "has ", "was ")) else text[:1].upper() + text[1:]

    warnings = [note for table in source.tables for note in table.notes if note.warning]
    if source.waits:
        return message("Waiting for an answer.", "caution")
    if source.problem:
        return message(bare(source.problem), "hint" if source.spare else "problem")
    if source.needs_checking:
        return message("An earlier version may have misread it.", "caution")
    if not source.kinds & in_use:
        return message("Not in use, because a run or brood table takes its place.", "caution")
    return message(bare(warnings[0].text), "caution") if warnings else None


def _paste() -> Component:
    label = "Copy a table from your spreadsheet, with its headings, and paste it here"
    box = dmc.Textarea(id="pasted", label=label, className="reasons monospace", spellCheck=False, **KEPT)
    return card(
        "Paste a table",
        [box, html.Div(button("Read this table", "read-pasted", "button primary"))],
        look="panel",
    )


def _templates() -> Component:
    rows = [
        [
            html.Strong(kind.label.capitalize()),
            about,
            button("Download", TEMPLATE(kind), "tool", aria_label=f"Download the {kind.label} template"),
        ]
        for kind, about in TEMPLATES.items()
    ]
    caption = "You do not need a template: most spreadsheets are read as they are."
    return card(
        "Templates", simple_table(["Table", "What it holds", "File"], rows), caption=caption, look="table"
    )


def _recent(screen: Screen) -> Component:
    session, rows = screen.session, []
    with contextlib.suppress(StorageError):
        for review_id, item in session.work.reviews().items():
            is_open = review_id == session.opened.id
            forget = "Forget my changes" if review_id in examples() else "Delete"
            actions = [
                button("Open", OPEN(review_id), "tool", disabled=is_open),
                option_button(forget, "deleting", review_id, "tool"),
            ]
            if session.options.get("deleting") == review_id:
                actions = [
                    option_button("Keep it", "deleting", "", "tool"),
                    button(f"Yes, {forget.lower()}", DELETE(review_id), "tool danger"),
                ]
            name = [html.Strong(item.name), html.Small("Open now" if is_open else "")]
            rows.append([name, item.when, html.Div(actions, className="tools")])
    body = (
        simple_table(["Review", "Last changed", "Actions"], rows)
        if rows
        else message("Nothing yet. Every change that you make is kept here.", "empty")
    )
    whose = (
        "These are kept on this computer, for any of your browsers."
        if session.key == ACCOUNT
        else "Only this browser can open these. If the dashboard runs on your own computer, "
        "the private link in its window shows all your reviews."
    )
    caption = f"{whose} Use Save review to keep a copy or pass one on."
    return card("Recent reviews", body, caption=caption, look="table", name="recent")


layout = page(draw, shows_fit=False)


@callback(Input("stock-name", "value"), VISIT, prevent_initial_call=True)
def rename(name: str, visit: Data) -> None:
    with changing(visit) as session:
        review_edits.rename(session, name)


@callback(Input("copy-example", "n_clicks"), VISIT, prevent_initial_call=True)
def copy_example(_: int, visit: Data) -> None:
    with changing(visit) as session:
        review_edits.copy(session)


@callback(Input("another-review", "n_clicks"), VISIT, prevent_initial_call=True)
def start_another(_: int, visit: Data) -> None:
    with changing(visit) as session:
        review_edits.start_new(session)


@callback(
    Input("read-pasted", "n_clicks"),
    State("pasted", "value"),
    VISIT,
    prevent_initial_call=True,
    running=READING,
)
def read_pasted(_: int, text: str | None, visit: Data) -> None:
    with changing(visit) as session:
        data_edits.paste(session, text or "")


@callback(
    Input(REPLACE.match, "contents"),
    State(REPLACE.match, "filename"),
    VISIT,
    prevent_initial_call=True,
    running=READING,
)
def replace_table(content: str | None, name: str | None, visit: Data) -> None:
    if content:
        with changing(visit) as session:
            data_edits.replace_table(session, triggered_name(), decoded(name, content))


@callback(Input(REMOVE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def remove_table(_: int, visit: Data) -> None:
    with changing(visit) as session:
        data_edits.remove(session, triggered_name())


@callback(Input(ONLY.match, "n_clicks"), VISIT, prevent_initial_call=True)
def use_only(_: int, visit: Data) -> None:
    with changing(visit) as session:
        merge_edits.use_only(session, triggered_name())


@callback(Input(TEMPLATE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def download_template(_: int, visit: Data) -> None:
    with working(visit) as session:
        downloads.blank_template(session, triggered_name())


@callback(Input(OPEN.match, "n_clicks"), VISIT, prevent_initial_call=True)
def open_review(_: int, visit: Data) -> None:
    with changing(visit) as session:
        review_edits.open_stored(session, triggered_name())


@callback(Input(DELETE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def delete_review(_: int, visit: Data) -> None:
    with changing(visit) as session:
        review_edits.delete(session, triggered_name())
