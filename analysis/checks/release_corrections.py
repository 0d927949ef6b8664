"""Tell the owner of a review that release 1.0 stored which later corrections can change its numbers."""

from collections.abc import Iterator

import numpy as np

from analysis.notes import TOTAL, Doubt, Message, Note, cure, year_list
from analysis.result import Review
from analysis.stock import Kind

LEAD = "This review was stored by release 1.0, and later corrections can change its"


def correction_notes(result: Review) -> list[Note]:
    if result.settings.stored_by is None or result.run is None:
        return []
    if changes := corrections_to(result):
        text = Message(
            f"{LEAD} numbers: {'; '.join(changes)}.", "Check the result against what you reported."
        )
        return [
            Doubt(
                "data",
                text,
                code="corrected-since-stored",
                effect=2 * TOTAL,
                cure=cure("I have checked it", "stored_by", None),
            )
        ]
    if changes := list(_to_the_rest(result)):
        return [Note("data", f"{LEAD} numbers, though not its goal: {'; '.join(changes)}.")]
    return []


def corrections_to(result: Review) -> list[str]:
    """The corrections that can change a review's goal."""
    return list(_to_the_goal(result)) if result.run else []


def _to_the_goal(result: Review) -> Iterator[str]:
    run, settings = result.run, result.settings
    assert run
    if result.line:
        yield "odd and even years are now reviewed apart"
    if result.implausible:
        yield "numbers that cannot be fish now give no goal"
    if passage := result.passage:
        seasons, roles = passage.expansions.seasons, passage.expansions.roles
        complete = roles.ran_to_end & ~roles.base & ~roles.truncated & ~seasons.patchy
        complete &= settings.weir.complete_ends is None
        for rows, change in (
            ((seasons.gaps | seasons.strays).any(axis=1), "long gaps are no longer bridged by a line"),
            (roles.by_tail | complete, "seasons that saw the whole run are no longer expanded"),
            (roles.broken, "seasons that end in a sudden run of zeros are no longer suggested as base years"),
            (np.isin(seasons.years, list(passage.unestimated)), "barely counted seasons have no estimate"),
        ):
            if rows.any():
                yield f"{change} ({year_list(seasons.years[rows])})"
        if odd := passage.expansions.left_out:
            yield f"{odd.year} is no longer suggested as a base year"
        weir = result.stock.table(Kind.WEIR)
        if weir and "jacks" in weir.frame and run.ages and not settings.weir.include_jacks:
            yield "jacks now leave the ages as well as the count"
        if not result.uses_curve and result.counts_in_doubt:
            yield "escapements that are not whole counts now have a high measurement error"
    if result.percentiles and result.percentiles.rule == "fished":
        yield "a heavily fished stock now takes the 25th to 75th percentiles"
    if result.uses_sampler:
        if passage and settings.state_space.add_count_cv and (run.passage.cv > 0).any():
            yield "an expanded count now has the count's own error as well as the expansion's"
        if (np.isnan(run.sample_size) & (run.fish_aged < settings.state_space.sample_size)).any():
            yield "an age sample now counts for no more fish than were aged"


def _to_the_rest(result: Review) -> Iterator[str]:
    if result.yields and result.yields.share_without_msy:
        yield "the chances now count the curves that have no MSY"
    if result.passage and result.brood and any(estimate.se for estimate in result.passage.chosen.values()):
        yield "the simulation of count errors now allows for shared base years"
