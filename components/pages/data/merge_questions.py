"""What must be asked before a file's years join the review's."""

from dash import Input, callback, html
from dash.development.base_component import Component

from components.pages.data import merge_edits
from components.services.storage.dataset import Dataset, Source
from components.shell.grids import simple_table
from components.shell.loop.ids import Family, triggered_pair
from components.shell.loop.visit import READING, VISIT, Data, changing
from components.shell.widgets import button, message

MERGE = Family("merge-answer")
MOST_DIFFERENCES = 200
ANSWERS = {
    "differs": {
        "new": "Use the new numbers",
        "old": "Keep the old ones",
        "replace": "Replace the table",
        "leave": "Leave it out",
    },
    "other stock": {
        "own": "Start a review of its own",
        "add": "It is this stock's: add its years",
        "replace": "Replace the review's tables",
        "leave": "Leave it out",
    },
}


def merge_questions(dataset: Dataset) -> list[Component]:
    held = [source for source in dataset.sources if source.held]
    return [
        _question(dataset, source) for source in held if merge_edits.held_with(dataset, source)[0] is source
    ]


def _question(dataset: Dataset, source: Source) -> Component:
    assert source.held
    buttons = [button(label, MERGE(source.id, choice)) for choice, label in ANSWERS[source.held].items()]
    places = ", ".join(one.place for one in merge_edits.held_with(dataset, source))
    asked = "Whose numbers should stand?" if source.held == "differs" else "Nothing has been changed yet."
    parts = [html.H3(places), message(f"{source.problem} {asked}"), html.Div(buttons, className="answers")]
    if source.held == "differs":
        found = dataset.differences_from(source.reading.tables)
        rows = [
            [str(one.year), one.quantity[:1].upper() + one.quantity[1:], one.old, one.new] for one in found
        ]
        table = simple_table(
            ["Year", "What differs", "In the review", "With the new file"], rows[:MOST_DIFFERENCES]
        )
        more = len(found) - MOST_DIFFERENCES
        parts += [table, message(f"{more:,} more are not shown." if more > 0 else "", "hint")]
    return html.Div(parts, className="question")


@callback(Input(MERGE.match, "n_clicks"), VISIT, prevent_initial_call=True, running=READING)
def answer(_: int, visit: Data) -> None:
    with changing(visit) as session:
        merge_edits.answer(session, *triggered_pair())
