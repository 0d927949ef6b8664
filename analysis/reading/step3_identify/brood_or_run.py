"""Beside spawners, are these fish the brood's offspring, that year's run, or only a sample?"""

from typing import Literal

import numpy as np

from analysis.reading.block import Block
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.sums import Floats, agree, row_sums
from analysis.reading.text.headings import CHOSEN, words_of
from analysis.reading.text.numbers import rough_numbers

Returns = Literal["recruits", "run", "sample"]
_USUAL_SAMPLE, _LARGEST_SAMPLE = 500, 3_000
_RARE_AGES = 0.1
_QUESTION = "Are the returns the offspring of that year's spawners, or the fish that came back that year?"
_CHOICES = {"recruits": "Offspring of that brood (recruits)", "run": "That year's total run"}


def by_brood_year(block: Block) -> bool:
    headings = [s.heading.lower() for s in block.upright or block.strips if s.role == "year"]
    return bool(headings) and all("brood" in heading or heading in ("by", "byr") for heading in headings)


def sum_of(inquiry: Inquiry, block: Block, *roles: str) -> Floats | None:
    """The sum of the columns with the first of these roles that the block has."""
    strips = next(filter(None, map(block.with_role, roles)), None)
    return (
        row_sums([rough_numbers(inquiry, strip) for strip in block.sums.separate(strips)]) if strips else None
    )


def n_is_run(inquiry: Inquiry, block: Block) -> bool:
    """N is the run in stock-recruit notation, and a sample size elsewhere. A run exceeds its escapement."""
    n, spawners = sum_of(inquiry, block, "n"), sum_of(inquiry, block, "spawners", "escapement")
    if n is None or spawners is None or block.with_role("run", "returns"):
        return False
    both = (n > 0) & (spawners > 0)
    return bool((n[both] >= spawners[both]).sum() > both.sum() / 2)


def are_shares(sums: Floats) -> bool:
    known = sums[sums > 0]
    return not known.size or bool(((np.abs(known - 1) < 0.1) | (np.abs(known - 100) < 10)).mean() > 0.7)


def _usual_ages(inquiry: Inquiry, block: Block) -> Floats:
    """A column for each age that has fish in most years."""
    fish = np.array([rough_numbers(inquiry, strip) for strip in block.with_role("ages")]).T
    return fish[:, (fish > 0).mean(axis=0) > 0.6]


def ends_in_steps(inquiry: Inquiry, block: Block) -> bool:
    """The last rows lack their oldest ages, and each lacks more: broods that have not all returned."""
    fish = np.nan_to_num(_usual_ages(inquiry, block))
    usual = fish > 0
    seen = usual[usual.any(axis=1)]
    if len(seen) < 5 or seen.shape[1] < 3:
        return False
    counts = seen[-3:].sum(axis=1)
    # A small sample may miss a rare age by chance.
    lacks_many = fish[:, ~seen[-1]].sum() > _RARE_AGES * fish.sum()
    return bool(counts[0] > counts[1] > counts[2] and seen[-1, 0] and not seen[-2:, -1].any() and lacks_many)


def _falls_short(returns: Floats, spawners: Floats) -> bool:
    """A year's run holds its escapement, but a brood may fail to replace itself."""
    return bool(((returns > 0) & (returns < 0.9 * spawners)).any())


def recruits_are_the_run(inquiry: Inquiry, block: Block) -> bool:
    """R is sometimes the run. It shows by being the escapement plus the harvest."""
    columns = [
        sum_of(inquiry, block, *roles) for roles in (["recruits"], ["spawners", "escapement"], ["harvest"])
    ]
    recruits, spawners, harvest = columns
    if (
        recruits is None
        or spawners is None
        or harvest is None
        or any(s.rank == CHOSEN for s in block.with_role("recruits"))
    ):
        return False
    if not agree(recruits, spawners + harvest):
        return False
    says_recruits = by_brood_year(block) or any(len(s.heading) > 1 for s in block.with_role("recruits"))
    return _ask(inquiry, _CHOICES, "run", not says_recruits) == "run"


def what_returns_are(inquiry: Inquiry, block: Block) -> Returns:
    """What the returns stand for.

    This is for a block with spawners, and with ages or a column of returns, but none of recruits.
    """
    spawners = sum_of(inquiry, block, "spawners", "escapement", "count", "adults")
    ages, returns = sum_of(inquiry, block, "ages"), sum_of(inquiry, block, "returns")
    harvest = sum_of(inquiry, block, "harvest")
    run = sum_of(inquiry, block, "n" if n_is_run(inquiry, block) else "run")
    assert spawners is not None
    if ages is None or are_shares(ages):
        if returns is None:
            return "sample"
        says_brood = by_brood_year(block) or any(
            "brood" in s.heading.lower() for s in block.with_role("returns")
        )
        years_run = run if harvest is None else spawners + harvest
        sums = (one for strip in block.with_role("returns") for one in block.sums.of(strip))
        makes_the_run = any({"harvest"} < {part.role for part in one.parts} for one in sums)
        if makes_the_run or (years_run is not None and agree(returns, years_run)):
            return _ask(inquiry, _CHOICES, "run", False) if says_brood else "sample"
        # Ages as shares may be those of the brood or of the run, so they tell nothing.
        sure = says_brood or (_falls_short(returns, spawners) and ages is None and years_run is None)
        return _ask(inquiry, _CHOICES, "recruits" if ages is None or sure else "run", sure)
    words = {word for strip in block.with_role("ages") for word in words_of(f"{strip.above} {strip.heading}")}
    calendar = [spawners] if harvest is None else [spawners, harvest, spawners + harvest]
    # Under a heading of Brood year, a column of "total run" is often the brood's return.
    calendar += [] if run is None or by_brood_year(block) else [run]
    both = (ages > 0) & (spawners > 0)
    if any(agree(ages, total, 0.7) for total in calendar):
        return "sample"
    if by_brood_year(block) and not words & {"run", "annual"}:
        return "recruits"
    if not both.any():
        return "sample"
    typical, share = np.median(ages[both]), np.median(ages[both] / spawners[both])
    whole = np.where(np.isfinite(_usual_ages(inquiry, block)).all(axis=1), ages, np.nan)
    steps, short = ends_in_steps(inquiry, block), _falls_short(whole, spawners)
    is_large = bool(share > 1 and typical > _LARGEST_SAMPLE)
    is_sample = (share < 0.25 and typical < _LARGEST_SAMPLE) or (share <= 1 and typical < _USUAL_SAMPLE)
    # With a harvest beside them they are the run's ages, unless the numbers rule that out.
    if not steps and (is_sample or ((harvest is not None or run is not None) and not (is_large and short))):
        return "sample"
    sure = steps or bool(words & {"rec", "recruit", "recruits", "recruitment"}) or (is_large and short)
    sure &= not words & {"run", "annual"}
    likeliest = "recruits" if sure else "sample" if share <= 1 else "run" if "run" in words else "recruits"
    return _ask(inquiry, _CHOICES | {"sample": "Neither: the ages are a sample"}, likeliest, sure)


def _ask(inquiry: Inquiry, choices: dict[str, str], likeliest: str, sure: bool) -> Returns:
    answer = inquiry.ask(
        "returns", _QUESTION, likeliest_first(choices, likeliest), likeliest if sure else None
    )
    if sure and answer == "recruits":
        inquiry.note("The returns were read by brood year, as the offspring of each row's spawners.")
    return "recruits" if answer == "recruits" else "run" if answer == "run" else "sample"
