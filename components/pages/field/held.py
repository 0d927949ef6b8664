"""The field estimates that the open review holds."""

from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis.field import held_offers
from components.dashboard.cards import (
    card,
)
from components.dashboard.grids import (
    simple_table,
)
from components.dashboard.ids import Family, triggered_name
from components.dashboard.screen import Screen
from components.dashboard.visit import VISIT, Data, changing
from components.dashboard.widgets import (
    button,
    message,
)
from components.editing.field import sending
from components.editing.field.standing import cautions, offer_text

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
        sending.remove(session, triggered_name())
