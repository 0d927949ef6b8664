"""A long table that names each row's quantity in one column, and gives its value in another."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from analysis.reading.block import Block, Strip
from analysis.reading.step3_identify.plain_columns import is_not_data
from analysis.reading.text.headings import (
    CHOSEN,
    GROUPS,
    KEYS,
    LIKELY,
    SURE,
    UNNAMED,
    holds_numbers,
    meaning_of,
)

FIELD_QUANTITIES = ("escapement", "harvest", "ages")
_QUANTITIES = {"escapement", "spawners", "recruits", "returns", "run", "harvest", "broodstock", "rainfall"}
_MOST_QUANTITIES = 40


def quantity_column(block: Block) -> Strip | None:
    if block.first("years"):
        return None
    for strip in block.with_role(None, "quantity", "type", "statistic", "fishery"):
        labels = set(strip.texts) - {""}
        if (
            strip.rank == CHOSEN
            or len(labels) > _MOST_QUANTITIES
            or strip.texts.count("") > len(block.rows) / 5
        ):
            continue
        if strip.role == "quantity" and {label.lower() for label in labels} <= set(FIELD_QUANTITIES):
            continue
        meanings = [meaning_of(label) for label in labels]
        named = {role for role, rank in meanings if role in _QUANTITIES and rank == SURE}
        roles = {role for role, _ in meanings}
        is_mixed = "harvest" in roles and bool(named & {"escapement", "spawners"})
        if is_mixed or len(named) > 1 or (named and block.first("value") and roles != {"harvest"}):
            return strip
    return None


def spread_if_long(block: Block) -> None:
    if (labels := quantity_column(block)) is None:
        return
    values = [strip for strip in block.strips if holds_numbers(strip.role) and not is_not_data(strip)]
    if len(values) == 1 and values[0].role in ("value", "count", "total", "n", "harvest", UNNAMED):
        spread_long_form(block, labels, values[0])


def spread_long_form(
    block: Block, labels: Strip, value: Strip, error: Strip | None = None, beside: Sequence[Strip] = ()
) -> dict[Strip, Strip | None]:
    """Give each quantity a strip of its own, and one for its error, and return those.

    The strips `beside` are the same for every quantity. A repeated row stays a row, to be asked about later.
    """
    keys = block.with_role(*KEYS, *GROUPS)
    keys = [strip for strip in keys if strip is not labels]
    seen: Counter[tuple[str, ...]] = Counter()
    rows: dict[tuple[object, ...], dict[str, int]] = {}
    for entry, label in enumerate(labels.texts):
        key = tuple(strip.texts[entry] for strip in keys)
        rows.setdefault((*key, seen[*key, label]), {})[label] = entry
        seen[*key, label] += 1
    firsts = [min(entries.values()) for entries in rows.values()]

    def picked(strip: Strip, label: str | None) -> Strip:
        entries = firsts if label is None else [found.get(label) for found in rows.values()]
        return replace(
            strip,
            texts=["NA" if entry is None else strip.texts[entry] for entry in entries],
            positions=[strip.positions[f if e is None else e] for e, f in zip(entries, firsts, strict=True)],
        )

    strips, spread = [picked(key, None) for key in keys], {}
    for label in dict.fromkeys(labels.texts):
        role, rank = meaning_of(label)
        role, rank = (role, rank or LIKELY) if holds_numbers(role) else (UNNAMED, 0)
        name = "_".join(label.lower().split()) or "blank"
        own = replace(picked(value, label), heading=label, role=role, rank=rank, label=name)
        spread[own] = replace(picked(error, label), label=f"{name}_error") if error else None
        strips += filter(None, (own, spread[own]))
    labels.role, value.role = "quantity", "value"
    block.upright, block.strips = block.strips, [*strips, *(picked(strip, None) for strip in beside)]
    block.rows, block.totals = [block.rows[first] for first in firsts], []
    return spread
