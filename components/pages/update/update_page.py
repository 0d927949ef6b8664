"""Update: this review beside the last one, and the way on to the next."""

import contextlib

import dash
import dash_mantine_components as dmc
from dash import Input, State, callback, html, set_props
from dash.development.base_component import Component

from analysis.updating.account import changes
from components.exhibits import findings
from components.exhibits.update.update_figure import comparison_of
from components.exhibits.wording import fraction_label
from components.pages.update import update_edits
from components.pages.update.next_review import next_review_card
from components.services.storage.database import StorageError
from components.services.storage.library import examples
from components.shell.cards import card, cards, figure_card, table_card
from components.shell.edits.uploads import decoded
from components.shell.loop.ids import Family
from components.shell.loop.screen import Screen
from components.shell.loop.slots import no_data, page
from components.shell.loop.visit import READING, VISIT, Data, changing
from components.shell.view_options import tabs
from components.shell.widgets import KEPT, bullets, button, message, select, text_input, upload

dash.register_page(__name__, path="/update", name="Update")

TYPED = Family("typed-curve")
TABS = {"changes": "What changed", "sides": "Side by side", "choose": "Last and next review"}


def draw(screen: Screen) -> list[Component]:
    view = screen.view
    if view.review.run is None:
        return no_data()
    if view.comparison is None:
        lead = message(
            "A review is nearly always an update. Set the last one beside it to see what changed.", "finding"
        )
        return [lead, _choices(screen)]
    tab, bar = tabs(screen, "update", TABS)
    if tab == "choose":
        return [bar, _choices(screen)]
    if view.comparison.pending:
        return [bar, message("The comparison will appear when its state-space fits finish.", "empty")]
    if tab == "sides":
        figure = figure_card(screen, "stock-recruit") or figure_card(screen, "percentiles")
        return [bar, cards("halves", table_card(screen, "side-by-side"), figure)]
    first, *rest = changes(comparison_of(view))
    story = [bullets((text, False) for text in rest), message(findings.finding(view), "finding")]
    return [
        bar,
        html.P(first, className="finding", id="since-last-review"),
        cards(
            "update",
            figure_card(screen, "change-stages"),
            card("Since the last review", story, look="panel", name="changes"),
            table_card(screen, "change-parts"),
        ),
    ]


def _choices(screen: Screen) -> Component:
    return cards(
        "columns",
        html.Div([_saved(screen), _typed(screen)], className="stack"),
        next_review_card(screen),
    )


def _saved(screen: Screen) -> Component:
    session, names = screen.session, dict(examples())
    with contextlib.suppress(StorageError):
        stored = session.work.reviews().items()
        names = {id: f"{item.name} ({item.when})" for id, item in stored if id not in names} | names
    names.pop(session.opened.id, None)
    prompt = [
        html.Strong("Drop the last review here, or click to choose"),
        html.Span("A file from Save review"),
    ]
    parts = [
        upload(prompt, "previous-file", multiple=False),
        select("Or one that is stored here", "previous-stored", None, names.items()),
    ]
    if previous := session.dataset.previous:
        now = [message(f"Now: {previous.stock.name}"), button("Remove", "forget-previous", "tool")]
        parts.insert(0, html.Div(now, className="row apart"))
    return card("The last review", parts, look="panel")


def _typed(screen: Screen) -> Component:
    fraction = fraction_label(screen.session.settings.yield_fraction)
    boxes = [
        text_input(name, TYPED(name), "", debounce=False, placeholder=f"Such as {example}", **KEPT)
        for name, example in zip(update_edits.TYPED, ("1.8", "0.00011", "0.6"), strict=True)
    ]
    boxes.append(text_input("Its share of MSY", "typed-fraction", fraction, debounce=False, **KEPT))
    parts = [
        message("For a Ricker curve, ln(R/S) = ln α − βS. Give ln α before any bias correction.", "hint"),
        html.Div(boxes, className="form"),
        dmc.Switch(
            id="typed-bias", label="The report used the bias correction", checked=True, size="xs", **KEPT
        ),
        html.Div(button("Compare with this curve", "use-typed")),
    ]
    return card("Or type the last review from its report", parts, look="panel")


layout = page(draw, path="/update")


@callback(
    Input("previous-file", "contents"),
    State("previous-file", "filename"),
    VISIT,
    prevent_initial_call=True,
    running=READING,
)
def choose_file(content: str | None, name: str | None, visit: Data) -> None:
    if content:
        set_props("previous-file", {"contents": None})
        with changing(visit) as session:
            update_edits.choose_file(session, decoded(name, content))


@callback(Input("previous-stored", "value"), VISIT, prevent_initial_call=True)
def choose_stored(review_id: str | None, visit: Data) -> None:
    if review_id:
        with changing(visit) as session:
            update_edits.choose_stored(session, review_id)


@callback(
    Input("use-typed", "n_clicks"),
    State(TYPED.all, "value"),
    State("typed-fraction", "value"),
    State("typed-bias", "checked"),
    VISIT,
    prevent_initial_call=True,
)
def use_typed(_: int, texts: list[str | None], fraction: str | None, bias: bool, visit: Data) -> None:
    with changing(visit) as session:
        update_edits.type_curve(
            session, [(text or "").strip() for text in texts], (fraction or "").strip(), bias
        )


@callback(Input("forget-previous", "n_clicks"), VISIT, prevent_initial_call=True)
def forget(_: int, visit: Data) -> None:
    with changing(visit) as session:
        update_edits.forget(session)
