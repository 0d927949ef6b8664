"""What dropped files would change, the names that found no stock, and the reader's questions."""

from dash import Input, State, callback, html
from dash.development.base_component import Component

from analysis.reading.text.cells import listed
from analysis.region.changes import LEAVE, NEW, Changes
from components.exhibits import region_tables as tables
from components.exhibits.wording import counted
from components.pages.region.edits import adding
from components.services.region_state import Pending
from components.shell.cards import card, cards
from components.shell.grids import rows_on_page
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.sheets.reading_panel import reading_panel
from components.shell.sheets.sheet_grid import sheet_card
from components.shell.widgets import Id, bullets, button, message, select, upload

ACCEPT, MATCH = Family("region-accept"), Family("region-match")
MOST_ASKED = 40


def pending_cards(screen: Screen, pending: Pending, files_id: Id) -> list[Component]:
    delivery, changes = pending.delivery, pending.changes
    assert delivery
    touched = [change for change in changes.touched if not change.is_idle]
    revised = sum(len(change.revised) for change in touched)
    actions = [
        upload("Add more files…", files_id, "button dropzone"),
        button("Discard", "region-discard"),
        *([button("Apply, but keep the old numbers", ACCEPT("old"))] if revised else []),
        button("Apply", ACCEPT("new"), "button primary", disabled=not touched),
    ]
    lead = [
        html.H2(f"Check {listed([name for name, _ in pending.files], 2)}"),
        html.P(_tally(changes), id="region-pending"),
    ]
    rows = tables.differences(changes)
    body = (
        rows_on_page(rows, "region-differences", 300)
        if rows.cells
        else message("Nothing would change.", "empty")
    )
    notes = [(one.problem, True) for one in delivery.unread if not delivery.questions]
    notes += [(f"The table of goals does not mention {listed(changes.without_goals, 20)}.", True)] * bool(
        changes.without_goals
    )
    notes += [(text, False) for text in delivery.notes]
    silent = [one.name.text for one in changes.stocks if one.before and not one.arrivals]
    notes += [(f"Not in these files: {listed(silent, 20)}.", False)] * bool(silent)
    side = [
        card("Names that do not match", _names(changes), look="panel questions", name="region-names")
        if changes.mismatches
        else None,
        card("How the files were read", bullets(notes[:50]), look="panel") if notes else None,
    ]
    head = html.Header(
        [html.Div(lead, className="lead"), html.Div(actions, className="row")], className="region-head"
    )
    differences = card("What would change", body, look="table", name="region-differences")
    stack = html.Div([one for one in side if one], className="stack")
    if not delivery.unsure:
        return [head, cards("region-pending", differences, stack)]
    sheet = max(delivery.unsure, key=lambda pair: bool(pair[1].open_questions))[0]
    shown = adding.region_sheet(screen.session, adding.sheet_name(sheet))
    questions = card(
        "Questions about your files", reading_panel(shown), look="panel questions", name="questions"
    )
    return [head, cards("region-pending unsure", questions, sheet_card(screen, shown), stack, differences)]


def _tally(changes: Changes) -> str:
    touched = [change for change in changes.touched if not change.is_idle]
    counts = {
        "new stock": sum(not change.before for change in touched),
        "new escapement": sum(len(change.added) for change in touched),
        "revised number": sum(len(change.revised) for change in touched),
        "new goal": sum(bool(change.before and change.goals) for change in touched),
        "unmatched name": sum(one.choice in (NEW, LEAVE) for one in changes.mismatches),
    }
    found = ", ".join(counted(number, noun) for noun, number in counts.items() if number)
    return f"{found}. Nothing has changed yet, and it can be undone." if found else "Nothing has changed."


def _names(changes: Changes) -> list[Component]:
    asked = {id(one.arrival) for one in changes.mismatches if one.choice == NEW}
    stocks = [one.name.in_full for one in changes.stocks if one.before or id(one.arrivals[0]) not in asked]
    options = {LEAVE: "Leave it out", NEW: "Add it as a stock of its own"} | {
        name: f"It is {name}" for name in stocks
    }
    parts: list[Component] = [
        html.Div(
            [
                html.P([html.Strong(one.arrival.name.in_full), f" in {one.arrival.file}. {one.reason}"]),
                select(
                    f"What to do with {one.arrival.name.in_full}",
                    MATCH(one.arrival.id),
                    one.choice,
                    options.items(),
                    True,
                    searchable=True,
                    limit=100,
                ),
            ],
            className="question",
        )
        for one in changes.mismatches[:MOST_ASKED]
    ]
    if rest := changes.mismatches[MOST_ASKED:]:
        parts.append(
            message(f"Correct these in the file: {listed([one.arrival.name.text for one in rest], 200)}.")
        )
    return parts


@callback(Input(ACCEPT.match, "n_clicks"), VISIT, prevent_initial_call=True)
def accept(_: int, visit: Data) -> None:
    with changing(visit) as session:
        adding.accept(session, "old" if triggered_name() == "old" else "new")


@callback(Input(MATCH.match, "value"), State(MATCH.match, "id"), VISIT, prevent_initial_call=True)
def match(choice: str | None, control: Data, visit: Data) -> None:
    if choice:
        with changing(visit) as session:
            adding.choose(session, control["name"], choice)
