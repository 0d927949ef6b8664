"""In words: what a review has for one year's escapement, harvest or ages, and what an offer would do."""

import numpy as np

from analysis import Review
from analysis.field import Offer
from analysis.run.run_table import MISSING
from components.exhibits.counts.count_tables import origin_label


def offer_text(offer: Offer) -> str:
    if offer.value is None:
        return f"ages of {offer.sample_size:,.0f} fish" if offer.sample_size else "ages"
    precision = "no CV" if offer.cv is None else f"CV {offer.cv:.1%}"
    return f"{offer.value:,.0f} fish ({precision}){', with their ages' if offer.ages else ''}"


def present_value(review: Review, year: int, quantity: str) -> str | None:
    """What the review uses now, with its origin. None if it has nothing."""
    run = review.run
    if run is None or (row := run.row(year)) is None:
        return None
    if quantity == "ages":
        shares = run.composition if run.passage_composition is None else run.passage_composition
        pairs = zip(run.ages, shares[row], strict=True)
        listed = ", ".join(f"{share:.0%} age {age}" for age, share in pairs if share >= 0.005)
        return listed or None
    series = run.passage if quantity == "escapement" else run.harvest
    if series.origin[row] == MISSING or np.isnan(series.values[row]):
        return None
    origin = origin_label(series.origin[row].partition(":")[0]).lower()
    return f"{series.values[row]:,.0f} fish ({origin})"


def cautions(review: Review, year: int, quantity: str) -> list[str]:
    """Why a field estimate for this year would not count as its sender expects."""
    run = review.run
    if run is None:
        return [] if quantity == "escapement" else ["It is not used until the review has escapements."]
    if (row := run.row(year)) is None:
        span = f"{f'the {review.line} years of ' if review.line else ''}{run.years[0]}–{run.years[-1]}"
        return [f"The review covers only {span}. Check the stock and the year."]
    if quantity != "escapement":
        return []
    if is_outranked(review, year, quantity):
        return [f"It is not used until you clear your own value for {year} on the Escapement page."]
    if taken := run.broodstock[row]:
        return [f"The review takes that year's {taken:,.0f} broodstock off it, so it must include them."]
    return []


def is_outranked(review: Review, year: int, quantity: str) -> bool:
    """Whether the user's own value for that year comes before any field estimate."""
    if quantity != "escapement" or review.run is None or (row := review.run.row(year)) is None:
        return False
    return review.run.passage.origin[row] == "override"
