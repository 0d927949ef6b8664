"""Fixed years in the settings that the data have since run past."""

from collections.abc import Iterator

from analysis.arrays import IntArray
from analysis.notes import Doubt, Note, cure, year_list
from analysis.passage.expansions import expand_seasons
from analysis.result import Review
from analysis.stock import Kind

NEARLY_WHOLE = 0.9


def outgrown(result: Review) -> Iterator[Note]:
    settings, run, brood = result.settings, result.run, result.brood
    if run is None:
        return
    model_years = settings.state_space.years if result.model == "state-space" else None
    if model_years:
        known = run.years[run.passage.observed & run.harvest.observed]
        yield from _past_the_end(known, model_years, "state_space.years", "The model's years", "The runs of")
    if settings.brood_years and brood and result.model != "percentile":
        whole = brood.years[brood.usable & (brood.returned >= NEARLY_WHOLE)]
        yield from _past_the_end(
            whole, settings.brood_years, "brood_years", "The brood years", "The broods of"
        )
    yield from _new_base_years(result)


def _past_the_end(known: IntArray, span: tuple[int, int], path: str, name: str, lead: str) -> Iterator[Note]:
    if (later := known[known > span[1]]).size:
        text = f"{name} end in {span[1]}. {lead} {year_list(later)} are in the data, but are left out."
        remedy = cure(f"Extend {name.lower()} to {later[-1]}", path, (span[0], int(later[-1])))
        yield Doubt("fit", text, effect=later.size / known.size, cure=remedy)


def _new_base_years(result: Review) -> Iterator[Note]:
    chosen, weir = result.settings.weir, result.stock.table(Kind.WEIR)
    if not (chosen.base_years and weir and result.passage and result.passage.chosen):
        return
    if weir.years[-1] <= chosen.base_years[-1]:
        return
    free = chosen.replace(base_years=None, complete_ends=None)
    suggested = expand_seasons(weir, result.stock.table(Kind.RAINFALL), free)
    complete = suggested.seasons.years[suggested.roles.base]
    if later := complete[complete > chosen.base_years[-1]].tolist():
        text = (
            f"The base years end in {chosen.base_years[-1]}. The weir saw the whole run in "
            f"{year_list(later)} too, which the expansions do not use."
        )
        remedy = cure(
            f"Extend the base years to {later[-1]}", "weir.base_years", (*chosen.base_years, *later)
        )
        yield Doubt("passage", text, effect=len(later) / len(complete), cure=remedy)
