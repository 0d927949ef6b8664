"""Escapements, harvests and ages estimated from field studies. `METHODS` lists the ways."""

from analysis.column import Column
from analysis.field.field_result import Estimate, Offer, ResultTable, Stratum
from analysis.field.method import Example, Method
from analysis.field.methods import (
    age_sex_length,
    apportion,
    creel,
    darroch,
    hatchery_marks,
    hatchery_returns,
    jolly_seber,
    lengths,
    mark_recapture,
)
from analysis.field.offers import add_offer, held_offers, remove_offer

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        mark_recapture.METHOD,
        darroch.METHOD,
        lengths.METHOD,
        jolly_seber.METHOD,
        creel.METHOD,
        age_sex_length.METHOD,
        hatchery_marks.METHOD,
        hatchery_returns.METHOD,
        apportion.METHOD,
    )
}

__all__ = [
    "METHODS",
    "Column",
    "Estimate",
    "Example",
    "Method",
    "Offer",
    "ResultTable",
    "Stratum",
    "add_offer",
    "held_offers",
    "remove_offer",
]
