"""Send a field estimate to the open review."""

from dash import (
    Input,
    callback,
    html,
)
from dash.development.base_component import Component

from analysis.field import Offer, held_offers
from components.pages.field.edits import send_edits
from components.pages.field.edits.standing import cautions, present_value
from components.pages.field.edits.work import Work
from components.shell.cards import card
from components.shell.loop.ids import Family, triggered_pair
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import button, message

SEND = Family("field-send")


def send_panel(screen: Screen, work: Work) -> Component:
    estimate, offers = work.estimate, send_edits.offers_of(work)
    if estimate is None:
        body = [message("There is no estimate to send.", "hint")]
    elif not offers:
        body = [
            message("This result is for your report. A review takes escapements, harvests and ages.", "hint")
        ]
    elif estimate.year is None:
        body = [message(f"Give the study's year, above, to send its {offers[0].quantity}.", "hint")]
    else:
        body = _sending(screen, work, offers, estimate.year)
    return card("Send to the review", html.Div(body, className="stack"), look="panel", name="field-send")


def _sending(screen: Screen, work: Work, offers: list[Offer], year: int) -> list[Component]:
    session, review, quantity = screen.session, screen.live.review, offers[0].quantity
    held = held_offers(session.dataset.stock).get((year, quantity))
    name = html.Strong(session.dataset.name)
    if held in offers:
        effect = session.options.get(send_edits.REPLACED, "") if send_edits.just_sent(session, offers) else ""
        status = html.P([name, f" holds this estimate of the {year} {quantity}. {effect}"], className="fine")
    else:
        now = present_value(review, year, quantity)
        effect = f"replaces its {year} {quantity} of {now}." if now else f"has no {year} {quantity} yet."
        opening = ["In a copy of " if session.is_example else "In ", name, ", this "] if now else [name, " "]
        status = html.P([*opening, effect])
    doubts = cautions(review, year, quantity)
    if work.example_label:
        doubts.insert(0, f"These numbers are from {'a worked' if work.example else 'an edited'} example.")
    buttons = [
        button(
            [_invitation(work, offer, year), html.Small(_how(work, offer) if len(offers) > 1 else "")],
            SEND(work.method.name, send_edits.digest(offer, year)),
            "button" if work.example_label else "button primary",
            disabled=offer == held,
        )
        for offer in offers
    ]
    return [status, html.Div(buttons, className="offers"), message(" ".join(doubts), "caution")]


def _invitation(work: Work, offer: Offer, year: int) -> str:
    what = "ages" if offer.value is None else f"{offer.value:,.0f}"
    whose = "the example’s " if work.example_label else "these " if offer.value is None else ""
    role = f"for {year}" if offer.value is None else f"as the {year} {offer.quantity}"
    return f"Use {whose}{what} {role}"


def _how(work: Work, offer: Offer) -> str:
    return offer.source.removeprefix(f"{work.example_label}: ").removesuffix(f", {work.sheet.place}")


@callback(Input(SEND.match, "n_clicks"), VISIT, prevent_initial_call=True)
def send(_: int, visit: Data) -> None:
    with changing(visit) as session:
        send_edits.send(session, *triggered_pair())
