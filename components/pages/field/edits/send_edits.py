"""Sending a field estimate to the open review, and taking it out again."""

import hashlib
from dataclasses import replace

from analysis import InputError, Kind, Stock
from analysis.field import Offer, add_offer, held_offers, remove_offer
from components.pages.field.edits.standing import cautions, is_outranked, offer_text, present_value
from components.pages.field.edits.work import Work, work_on
from components.shell.loop.session import Session

SENT, REPLACED = "field-sent", "field-replaced"


def offers_of(work: Work) -> list[Offer]:
    """What an estimate can put into a review, with an origin that still says so in the review, if the table
    was an example.
    """
    prefix = f"{work.example_label}: " if work.example_label else ""
    return [replace(o, source=prefix + o.source) for o in (work.estimate.offers if work.estimate else ())]


def just_sent(session: Session, offers: list[Offer]) -> bool:
    return any(session.options.get(SENT) == _receipt(session, offer) for offer in offers)


def _receipt(session: Session, offer: Offer) -> str:
    """Differs once anything else in the review's data has changed."""
    dataset = session.dataset
    return digest(offer, dataset.name, dataset.stock.checksum, [source.id for source in dataset.sources])


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def send(session: Session, method: str, shown: str) -> None:
    """Send an estimate to the open review.

    Only the number that the button showed is sent, whatever another tab has done to the table since.
    """
    work = work_on(session, method)
    year = work.need_estimate().year
    offer = next((o for o in offers_of(work) if year and digest(o, year) == shown), None)
    if offer is None or year is None:
        raise InputError(
            "The estimate or its year has changed, so nothing was sent. Check it and send again."
        )
    before, copied = present_value(session.view().review, year, offer.quantity), session.is_example
    keep_estimates(
        session, add_offer(session.dataset.stock, offer, year), f"sending the {year} {offer.quantity}"
    )
    review = session.view().review
    doubts = cautions(review, year, offer.quantity)
    replaced = f"It replaced {before}." if before else "There was none before."
    if is_outranked(review, year, offer.quantity):
        replaced = ""
    session.options |= {SENT: _receipt(session, offer), REPLACED: replaced[:300]}
    sent = f"Sent to {session.dataset.name} as the {year} {offer.quantity}: {offer_text(offer)}."
    unchanged = "The example review itself is unchanged." if copied else ""
    session.tell(" ".join(filter(None, [sent, replaced, *doubts, unchanged])))


def remove(session: Session, name: str) -> None:
    """Take a field estimate out of the review. `name` is a year and a quantity, such as "1992 harvest"."""
    stock = session.dataset.stock
    held = {f"{year} {quantity}": (year, quantity) for year, quantity in held_offers(stock)}
    if name not in held:
        raise InputError("That field estimate is no longer in this review.")
    keep_estimates(session, remove_offer(stock, *held[name]), f"removing the field estimate of the {name}")
    now = present_value(session.view().review, *held[name]) or "none"
    session.tell(f"Removed the field estimate of the {name}. The review now has {now}.")


def keep_estimates(session: Session, stock: Stock, label: str) -> None:
    """Give the open review this stock's field estimates."""
    dataset = session.dataset.with_table(Kind.FIELD_ESTIMATES, stock.table(Kind.FIELD_ESTIMATES))
    session.change_data(dataset, label)
