"""Fixed years in the settings that the data have since run past."""

from collections.abc import Iterator

from analysis.arrays import IntArray
from analysis.notes import Doubt, Note, cure, year_list
from analysis.passage.expansions import expand_seasons
from analysis.result import Review
from analysis.stock import Kind

NEARLY_WHOLE = 0.9
SPANS = {
    "state_space.years": ("The model's years", "The runs of"),
    "brood_years": ("The brood years", "The broods of"),
}


def stale_range_notes(result: Review) -> Iterator[Note]:
    for path, (known, later) in years_left_out(result).items():
        (name, lead), (first, last) = SPANS[path], result.settings.value_at(path)
        text = f"{name} end in {last}. {lead} {year_list(later)} are in the data, but are left out."
        remedy = cure(f"Extend {name.lower()} to {later[-1]}", path, (first, int(later[-1])))
        yield Doubt("fit", text, code="later-years-left-out", effect=later.size / known.size, cure=remedy)
    yield from _new_base_years(result)


def years_left_out(result: Review) -> dict[str, tuple[IntArray, IntArray]]:
    """The spans of years that end too soon, by path, each with all the usable years and those past
    its end.
    """
    run, brood, usable = result.run, result.brood, {}
    if run and result.uses_sampler:
        usable["state_space.years"] = run.years[run.passage.observed & run.harvest.observed]
    if brood and result.uses_curve:
        usable["brood_years"] = brood.years[brood.usable & (brood.returned >= NEARLY_WHOLE)]
    return {
        path: (known, known[known > span[1]])
        for path, known in usable.items()
        if (span := result.settings.value_at(path)) and (known > span[1]).any()
    }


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
        yield Doubt(
            "passage", text, code="later-base-years-left-out", effect=len(later) / len(complete), cure=remedy
        )
