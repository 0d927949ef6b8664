"""Keep the rows and columns of one species and stock, before anything in the others can get in the way."""

from collections import Counter
from collections.abc import Sequence

from analysis.reading.block import BY_CHOICE, Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.reading_result import ALL, AND
from analysis.reading.step3_identify.kinds import hinted_kinds
from analysis.reading.step3_identify.long_form import quantity_column
from analysis.reading.step3_identify.row_kinds import sorts_rows
from analysis.reading.step3_identify.years_across import names_quantities
from analysis.reading.text.cells import BLANK, is_summary, is_total, listed, one_spelling
from analysis.reading.text.headings import (
    CHOSEN,
    GROUPS,
    KEYS,
    UNNAMED,
    holds_numbers,
    meaning_of,
    species_in,
    words_of,
)
from analysis.reading.text.vocabulary import AREAS, PLACES
from analysis.stock import Kind

_PLURALS = {"species": "species", "stock": "stocks or sites", "statistic": "statistics"}
_MOST_CHOICES = 2_000
_NAME_WORDS = {"name", "nm", "stock", "pop", "population", "system", "site", "location", *PLACES}


def choose_stock(inquiry: Inquiry, blocks: list[Block]) -> None:
    for block in blocks:
        _sort_out_fisheries(inquiry, block)
        choose_species_columns(inquiry, block)
    titled = _species_of_titles(blocks)
    for role in _PLURALS:
        labels = [
            labels_of(b, role) or (titled[i] if role == "species" else []) for i, b in enumerate(blocks)
        ]
        _choose_rows(inquiry, blocks, labels, role, role, f"The table has several {_PLURALS[role]}")
    for block in blocks:
        while strip := _column_of_stocks(block):
            key = f"stock_{strip.address}" if block.first("stock") else "stock"
            strip.role = "stock"
            lead = f"The table has several stocks or sites in the {strip.in_words}"
            _choose_rows(inquiry, [block], [strip.texts], "stock", key, lead)


def labels_of(block: Block, role: str) -> list[str]:
    return [
        " / ".join(texts) for texts in zip(*(strip.texts for strip in block.with_role(role)), strict=True)
    ]


def _sort_out_fisheries(inquiry: Inquiry, block: Block) -> None:
    """A district is a fishery in a table of harvests, and a stock in any other."""
    chosen, roles = inquiry.options.kind, block.roles
    if quantity_column(block) in block.with_role("fishery"):
        return
    if "harvest" in roles or chosen == Kind.HARVEST:
        for strip in block.with_role(None):
            labels = set(strip.texts)
            if (
                strip.rank != CHOSEN
                and len(labels) < 30
                and {meaning_of(t).role for t in labels} == {"harvest"}
            ):
                strip.role = "fishery"
        return
    is_other = bool(chosen or block.is_daily or roles & {"escapement", "spawners", "recruits"})
    if not is_other and Kind.HARVEST in hinted_kinds(inquiry, block):
        return
    for strip in block.with_role("fishery"):
        if strip.rank != CHOSEN and AREAS & set(words_of(strip.heading)) and block.first("years"):
            strip.role = None
        elif is_other or "ages" in roles or AREAS & set(words_of(strip.heading)):
            strip.role = "stock"


def _species_of_titles(blocks: list[Block]) -> list[list[str]]:
    """A title that names one species labels its block, and the blocks that continue it."""
    labels, species = [], ""
    for block in blocks:
        species = named.pop() if len(named := species_in(block.title)) == 1 else species
        labels.append([species] * len(block.rows) if species else [])
    return labels if len({own[0] for own in labels if own}) > 1 else [[] for _ in blocks]


def _choose_rows(
    inquiry: Inquiry, blocks: Sequence[Block], labels: Sequence[list[str]], role: str, key: str, lead: str
) -> None:
    spellings = one_spelling(label for own in labels for label in own)
    names = list(dict.fromkeys(spellings.values()))
    if len(names) < 2:
        return
    can_add = role != "statistic" and all(block.has_fish for block in blocks)
    names.sort(key=lambda name: name == BLANK or "" in name.split(" / "))
    choices = {name: name for name in names[:_MOST_CHOICES]}
    choices |= {name: name for name in names if name.casefold() == inquiry.answers.get(key, "").casefold()}
    choices |= {ALL: "Add them together"} if can_add else {}
    question = f"{lead}: {listed(names)}. Which should be used?"
    in_order = likeliest_first(choices, named_by_file(inquiry, names))
    answer = inquiry.ask(key, question, in_order, parts=names[:_MOST_CHOICES] if can_add else ())
    wanted = [answer] if answer in names else answer.split(AND)
    if answer == ALL:
        wanted = [name for name in names if not (is_total(name) or is_summary(name))]
    if len(wanted) > 1:
        inquiry.note(f"These {_PLURALS[role]} were added together: {listed(wanted)}.")
    else:
        inquiry.note(f"Only the rows for {answer} were read.")
    chosen = set(wanted)
    for block, own in zip(blocks, labels, strict=True):
        if own and len(wanted) > 1:
            block.adds.append(role)
            if not block.first(role):
                block.strips.append(Strip(role, own, -1, list(block.rows), role))
        for row in block.keep([spellings[label] in chosen for label in own]) if own else ():
            inquiry.skip(row, f"another {role}")


def named_by_file(inquiry: Inquiry, names: Sequence[str]) -> str | None:
    around = set(words_of(f"{inquiry.sheet.file} {inquiry.sheet.name}"))
    return next((name for name in names if set(words_of(name)[:1]) & around), None)


def choose_species_columns(inquiry: Inquiry, block: Block) -> None:
    named = [(s, species_in(s.heading)) for s in block.strips if s.rank != CHOSEN and s.role not in KEYS]
    species = list(dict.fromkeys(n for s, names in named if holds_numbers(s.role) for n in sorted(names)))
    if len(species) < 2:
        return
    choices = {name: name for name in species} | {ALL: "Add them together"}
    question = f"There are columns for {listed(species)}. Which is this stock?"
    answer = inquiry.ask("species", question, likeliest_first(choices, named_by_file(inquiry, species)))
    inquiry.note(
        f"The columns for {listed(species)} were added." if answer == ALL else f"Only {answer} was read."
    )
    for strip, names in named:
        is_other = answer not in names if answer != ALL else not holds_numbers(strip.role)
        if (strip.role == "total" and not names) or (names and is_other):
            strip.rank = CHOSEN
            strip.set_aside(BY_CHOICE)
    block.adds_columns = answer == ALL


def _column_of_stocks(block: Block) -> Strip | None:
    """A column with an unknown heading that tells apart rows of the same year."""
    wide = bool(block.first("years")) and not block.is_daily
    if block.is_daily or (wide and any(map(names_quantities, block.strips))):
        return None
    quantities = quantity_column(block)
    keys = [s for s in block.strips if s.role in (*KEYS, *GROUPS, "quantity") or s is quantities]
    rows = list(zip(*(strip.texts for strip in keys), strict=True)) or [()] * len(block.rows)
    repeats = len(rows) - len(set(rows))
    scores = {}
    for index, strip in enumerate(block.strips if repeats else ()):
        labels = Counter(text or BLANK for text in strip.texts)
        is_code = strip.role == UNNAMED and all(map(str.isdigit, labels)) and len(labels) <= len(rows) / 2
        if strip is quantities or strip.rank == CHOSEN or not (strip.role is None or is_code):
            continue
        if not wide and (len(labels) > len(rows) / 2 or sorts_rows(strip)):
            continue
        told_apart = (len(set(zip(rows, strip.texts, strict=True))) - len(set(rows))) / repeats
        if told_apart >= 0.5 and labels[BLANK] < len(rows) / 2:
            is_name = bool(_NAME_WORDS & set(words_of(strip.heading))) and "id" not in words_of(strip.heading)
            scores[index] = (is_name and not is_code, round(told_apart, 1), not is_code, -len(labels))
    return block.strips[max(scores, key=scores.__getitem__)] if scores else None
