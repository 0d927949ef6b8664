"""Find a block's sums, and let them say what its columns are before any heading does."""

import numpy as np

from analysis.notes import year_list
from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.step3_identify.brood_or_run import by_brood_year
from analysis.reading.step3_identify.plain_columns import COUNTED, SPAWNERS, has_numbers, is_not_data
from analysis.reading.sums import Sum, find_sums
from analysis.reading.text.cells import listed, year_of
from analysis.reading.text.headings import CHOSEN, UNNAMED, holds_numbers, words_of
from analysis.reading.text.numbers import rough_numbers
from analysis.reading.text.vocabulary import ORIGINS

_NEVER_IN_SUMS = ("years", "months", "days", "rainfall", "cumulative", "lower", "upper", "share_returned")
_MOST_SUMS_SHOWN, _MOST_PARTS_NAMED = 12, 5


def find_block_sums(inquiry: Inquiry, block: Block) -> None:
    """A column that the user left out still shows what holds what."""
    strips = [
        strip
        for strip in block.strips
        if holds_numbers(strip.role) or (strip.role is None and has_numbers(strip))
        if strip.role not in _NEVER_IN_SUMS and not str(strip.role).endswith(("cv", "se"))
        if not is_not_data(strip)
    ]
    if len(strips) > 1:
        block.sums = find_sums({strip: rough_numbers(inquiry, strip) for strip in strips})
    for one in block.sums.found[:_MOST_SUMS_SHOWN]:
        inquiry.balance(_in_words(one), _where(block, one.misses))


def _in_words(one: Sum[Strip]) -> str:
    names = [part.name[:30] for part in one.parts]
    shown = names if len(names) <= _MOST_PARTS_NAMED else [*names[:2], "…", names[-1]]
    return f"{one.total.name[:30]} = {' + '.join(shown)}"


def _where(block: Block, entries: tuple[int, ...]) -> str:
    if entries and (year := block.first("year")) and not block.is_daily:
        return year_list(sorted({year_of(year.texts[entry]) or 0 for entry in entries}))
    return listed([f"row {block.strips[0].rows[entry] + 1}" for entry in entries], 4)


def run_sums(block: Block) -> list[Sum[Strip]]:
    """The sums of an escapement and other fish, which make the year's run. Only the closest count."""
    fish = (*SPAWNERS, *COUNTED)
    return [
        one
        for one in block.sums.found
        if len(one.misses) == min(len(other.misses) for other in block.sums.of(one.total))
        if one.total.role not in (*fish, "harvest") and len(one.parts) > 1
        if any(part.role in fish for part in one.parts) and not any(part.role == "ages" for part in one.parts)
    ]


def is_proven(block: Block, strip: Strip) -> bool:
    """Whether a column has a place in the run's sum, or is what the ages add up to."""
    in_run = any(strip in one.parts for one in run_sums(block))
    return in_run or any(_is_by_age(one) for one in block.sums.of(strip))


def _is_by_age(one: Sum[Strip]) -> bool:
    return all(part.role == "ages" for part in one.parts)


def name_by_sums(inquiry: Inquiry, block: Block) -> None:
    """Give roles to the columns that a sum shows the meaning of."""
    for total in dict.fromkeys(one.total for one in block.sums.found):
        sums = [one for one in block.sums.of(total) if len(one.parts) > 1]
        if not sums or total.role is None:
            continue
        if total.role in ("recruits", "returns") or (total.role == "total" and by_brood_year(block)):
            _name_returns_at_age(sums)
        if total.rank != CHOSEN and total.role == "total" and any(map(_is_of_harvests, sums)):
            total.role = (
                "harvest" if block.with_role(*SPAWNERS) and not is_proven_run(block, total) else total.role
            )
        elif total.role == UNNAMED and any(map(_is_by_age, sums)):
            _name_rival(inquiry, block, total)
    for one in block.sums.found:
        _name_stand_in(block, one)


def _is_of_harvests(one: Sum[Strip]) -> bool:
    """Some parts are harvests, and the others have headings that mean nothing to the reader."""
    return {part.role for part in one.parts} == {"harvest", UNNAMED}


def _name_returns_at_age(sums: list[Sum[Strip]]) -> None:
    """Columns that add up to the recruits are its ages, whatever they are called."""
    parts = max(sums, key=lambda one: (_is_by_age(one), len(one.parts))).parts
    if not any(part.role in (*SPAWNERS, "harvest", None) or has_origin(part) for part in parts):
        for part in parts:
            part.role = "ages" if part.role == "ages" else "brood_ages"


def has_origin(strip: Strip) -> bool:
    return bool(ORIGINS & set(words_of(strip.heading)))


def _name_rival(inquiry: Inquiry, block: Block, total: Strip) -> None:
    """What the ages add up to may be a later estimate of a harvest or an escapement of about its size."""
    if is_proven_run(block, total) or by_brood_year(block):
        return
    values = rough_numbers(inquiry, total)
    for other in block.with_role("harvest", *SPAWNERS):
        theirs = rough_numbers(inquiry, other)
        both = (values > 0) & (theirs > 0)
        ratios = np.log(values[both] / theirs[both])
        if both.sum() > 2 and np.median(np.abs(ratios)) < np.log(1.4) and not is_proven(block, other):
            total.role = other.role
            return


def is_proven_run(block: Block, strip: Strip) -> bool:
    return any(one.total is strip for one in run_sums(block))


def _name_stand_in(block: Block, one: Sum[Strip]) -> None:
    """Where the run balances with an unnamed column in place of the named one, the two are rivals."""
    unnamed = [part for part in one.parts if part.role == UNNAMED]
    if one.total.role != "run" or len(unnamed) != 1 or len(one.parts) != 2:
        return
    in_sums = {part for other in block.sums.of(one.total) for part in other.parts}
    for roles, others in ((SPAWNERS, ("harvest",)), (("harvest",), SPAWNERS)):
        named = block.with_role(*roles)
        is_unrelated = not (in_sums | block.sums.held_by(unnamed[0])) & set(named)
        if named and is_unrelated and any(part.role in others for part in one.parts):
            unnamed[0].role = named[0].role


def explained_by_sums(block: Block) -> set[Strip]:
    """The parts of a total that will be read in their place, and the totals of columns that will be read."""
    explained: set[Strip] = set()
    has_both = bool(block.with_role(*SPAWNERS) and block.first("harvest"))
    for one in block.sums.found:
        total, parts = one.total, one.parts
        if total.role is None or any(map(has_origin, parts)):
            continue
        if all(part.role not in (UNNAMED, None) for part in parts) and (
            total.role == UNNAMED or _is_by_age(one)
        ):
            explained.add(total)
        if len(parts) == 1 and {total.role, parts[0].role} != {UNNAMED}:
            explained |= {total, *parts}
        is_vague_total = total.role == "total" and block.with_role(*SPAWNERS) and not has_both
        if total.role != UNNAMED and not is_vague_total:
            # Beside a harvest the run is only a check, so a part of it that has no role would be lost.
            is_only_checked = has_both and total.role in ("run", "total", "returns", "n")
            explained |= {total} if is_only_checked else {total, *block.sums.held_by(total)}
    in_use = block.sums.held_by(*block.with_role("harvest", *SPAWNERS))
    return explained | {strip for strip in in_use if not has_origin(strip)}
