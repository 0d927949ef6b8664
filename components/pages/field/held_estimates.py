"""The field estimates that the open review holds."""

from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis.field import held_offers
from components.pages.field.edits import send_edits
from components.pages.field.edits.standing import cautions, offer_text
from components.shell.cards import card
from components.shell.grids import simple_table
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import button, message

REMOVE = Family("field-remove")


def held_card(screen: Screen) -> Component:
    session, rows = screen.session, []
    for (year, quantity), offer in held_offers(session.dataset.stock).items():
        doubts = html.Small(" ".join(cautions(screen.live.review, year, quantity)), className="caution")
        naming = f"Remove the {year} {quantity}"
        remove = button("Remove", REMOVE(f"{year} {quantity}"), "tool", aria_label=naming)
        rows.append([str(year), quantity.capitalize(), [offer_text(offer), doubts], offer.source, remove])
    body = (
        simple_table(["Year", "Quantity", "Estimate", "Origin", "Actions"], rows)
        if rows
        else message("None yet. Choose a method above, and send its result to this review.", "empty")
    )
    caption = "A field estimate takes the place of that year's count or table. Remove it, and they return."
    return card(f"Field estimates in {session.dataset.name}", body, [], caption, "table", "field-held")


@callback(Input(REMOVE.match, "n_clicks"), VISIT, prevent_initial_call=True)
def remove_estimate(_: int, visit: Data) -> None:
    with changing(visit) as session:
        send_edits.remove(session, triggered_name())
