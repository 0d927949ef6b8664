"""Numbers that cannot be whole fish, such as a column in thousands."""

from functools import lru_cache

import numpy as np

from analysis.arrays import FloatArray, IntArray
from analysis.notes import LARGE, TOTAL, Doubt, InputError, Message, Note, year_list
from analysis.run.brood import BroodTable
from analysis.run.run_table import RunTable

HOW = "Give every number in fish, or put its unit in its column's heading, as in “Spawners (thousands)”."
# Typical escapements below which fractions of a fish are impossible or doubtful, and whole fish doubtful.
IMPOSSIBLE_FRACTIONS, DOUBTFUL_FRACTIONS, DOUBTFUL_WHOLE = 10, 200, 30
IMPOSSIBLE_RETURN, DOUBTFUL_RETURN = 100, 30
DOUBTFUL_HARVEST_RATE, DOUBTFUL_FRACTIONAL_RATE = 0.005, 0.02
FAR_FROM_TYPICAL = 150
FEWEST_YEARS = 4


@lru_cache(maxsize=64)
def check_units(run: RunTable, brood: BroodTable | None) -> list[Note]:
    """Check that the numbers can be fish.

    It raises InputError for what no salmon stock could be, and warns of what few are.
    """
    texts = []
    spawners = run.spawners[(np.array(run.passage.origin) == "reported") & (run.spawners > 0)]
    if len(spawners) >= FEWEST_YEARS:
        typical, fractional = float(np.median(spawners)), np.mean(spawners % 1 > 0) > 0.5
        text = f"A typical escapement is {typical:.3g}, which is implausible in fish."
        if fractional and typical < IMPOSSIBLE_FRACTIONS:
            raise InputError(_unit_suspected(text, "the", "thousands or millions"))
        if typical < (DOUBTFUL_FRACTIONS if fractional else DOUBTFUL_WHOLE):
            texts.append(_unit_suspected(text, "the", "thousands"))
    if brood and brood.usable.sum() >= FEWEST_YEARS:
        ratio = float(np.median(brood.recruits[brood.usable] / brood.spawners[brood.usable]))
        text = Message(
            f"A typical brood has {ratio:{',.0f' if ratio > 1 else '.2g'}} recruits a spawner, which is "
            f"implausible. The spawners and the {'harvest' if brood.ages else 'recruits'} seem to be in "
            "different units.",
            HOW,
        )
        if not 1 / IMPOSSIBLE_RETURN < ratio < IMPOSSIBLE_RETURN:
            raise InputError(text)
        if ratio > DOUBTFUL_RETURN:
            texts.append(text)
    if (fished := run.harvest.observed & (run.harvest_rate > 0)).sum() >= FEWEST_YEARS:
        rate, fractional = (
            np.median(run.harvest_rate[fished]),
            np.mean(run.harvest.values[fished] % 1 > 0) > 0.5,
        )
        if rate < (DOUBTFUL_FRACTIONAL_RATE if fractional else DOUBTFUL_HARVEST_RATE):
            texts.append(
                _unit_suspected(f"A typical harvest is only {rate:.2%} of the run.", "its", "thousands")
            )
    notes: list[Note] = [Doubt("run", text, code="implausible-unit", effect=TOTAL) for text in texts]

    series = {"escapement": np.where(run.passage.observed, run.spawners, np.nan)}
    if brood and not brood.ages:
        series["return"] = brood.recruits
    for name, fish in series.items():
        notes += _far_from_typical(name, run.years, fish, either_way=True)
    # A fishery that was all but closed is no slip.
    return notes + _far_from_typical("harvest", run.years, run.harvest.values, either_way=False)


def _unit_suspected(fact: str, whose: str, unit: str) -> Message:
    return Message(
        fact, f"Is {whose} unit {unit}? {HOW}", instead=f"{whose.capitalize()} unit may be {unit}."
    )


def _far_from_typical(name: str, years: IntArray, fish: FloatArray, either_way: bool) -> list[Note]:
    if len(known := np.sort(fish[fish > 0])) < FEWEST_YEARS:
        return []
    typical = known[len(known) // 2]
    far = (fish > FAR_FROM_TYPICAL * typical) | (
        either_way & (fish > 0) & (fish < typical / FAR_FROM_TYPICAL)
    )
    text = Message(
        f"The {name} of {year_list(years[far])} differs from the typical {typical:,.0f} by a factor of "
        f"over {FAR_FROM_TYPICAL}.",
        "Check for a change of unit, or a typing slip.",
        instead="The unit may have changed, or a number be mistyped.",
    )
    return [Doubt("run", text, code="far-from-typical", effect=LARGE)] if far.any() else []
