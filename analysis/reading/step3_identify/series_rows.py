"""A long table with a row for each year and count of the escapement, and perhaps the harvest as well."""

from analysis.reading.block import Block, Strip
from analysis.reading.questions_and_notes import Inquiry, likeliest_first
from analysis.reading.step3_identify.long_form import spread_long_form
from analysis.reading.step3_identify.plain_columns import unnamed_data
from analysis.reading.step3_identify.several_series import (
    COUNTS,
    ERRORS,
    INDEX,
    choose_side_by_side,
    lend_a_main_column,
)
from analysis.reading.text.cells import is_missing, one_spelling
from analysis.reading.text.headings import CHOSEN, GROUPS, holds_numbers, meaning_of, words_of
from analysis.reading.text.vocabulary import ORIGINS, PLACES
from analysis.run.count_methods import is_count_method
from analysis.stock import Kind

_OF_THE_YEAR = {"harvest", "harvest_cv", "harvest_se", "run", "ages", "sample_size", "broodstock"}
_OTHER_FISH = {"harvest", "recruits", "returns", "run", "ages", "broodstock", "rainfall", "lower"}
_SEXES = {"male", "males", "female", "females", "adults", "jacks"}
_PARTS = {*PLACES, *ORIGINS, *_SEXES, "bank", "upper", "lower", "east", "west", "north", "south"}


def find_series_column(inquiry: Inquiry, block: Block) -> None:
    """A column headed Series may name them, and so may one headed Method if a year has several."""
    year, is_chosen = block.first("year"), inquiry.options.kind == Kind.INDICES
    if (
        year is None
        or block.is_daily
        or block.first("series")
        or inquiry.options.kind not in (None, Kind.INDICES)
    ):
        return
    for strip in block.with_role(None, "type", "source", *["stock"] * is_chosen):
        words, labels = set(words_of(strip.heading)), set(strip.texts)
        apart = len(set(zip(year.texts, strip.texts, strict=True))) == len(year.texts) > len(set(year.texts))
        is_series = "series" in words and (len(labels) > 1 or "value" in block.roles)
        if strip.rank == CHOSEN or not (is_series or (apart and (is_chosen or "method" in words))):
            continue
        if not _has_other_fish(block, strip) or _can_be_spread(block, strip):
            strip.role = "series" if is_chosen else _series_or_stocks(inquiry, block, strip)
            return
        if is_chosen:
            others = [one.name for one in block.with_role(*_OTHER_FISH)] or _other_labels(strip)
            raise inquiry.error(
                f"a table of indices holds only counts of escapement. Put {others[0]} in a table of its own, "
                "or mark it as not used."
            )
    if is_chosen:
        choose_side_by_side(block)


def _series_or_stocks(inquiry: Inquiry, block: Block, strip: Strip) -> str:
    """Tributaries or sexes taken for series would leave the first standing for the whole escapement."""
    labels = _counts_named(strip)
    are_methods = sum(map(is_count_method, labels)) >= len(labels) - 1 and any(map(is_count_method, labels))
    are_parts = not are_methods and any(_PARTS & set(words_of(label)) for label in labels)
    # Two weirs that each have their own harvest count two stocks.
    are_parts |= any(_first_clash(block, fish) is not None for fish in block.with_role("harvest"))
    is_tidy = strip.heading.lower() == "series" and "value" in block.roles
    choices = {
        "series": "Different counts of the same escapement",
        "stock": "Parts of it, or other stocks: choose or add them",
    }
    question = f"The {strip.in_words} has {', '.join(labels[:4])[:120]}. What are they?"
    default = "series" if (are_methods or is_tidy or len(labels) < 2) and not are_parts else None
    return inquiry.ask("series", question, likeliest_first(choices, "stock" if are_parts else None), default)


def _other_labels(names: Strip) -> list[str]:
    return [label for label in dict.fromkeys(names.texts) if meaning_of(label).role in _OTHER_FISH]


def _counts_named(names: Strip) -> list[str]:
    others = _other_labels(names)
    return [label for label in dict.fromkeys(names.texts) if label and label not in others]


def _has_other_fish(block: Block, names: Strip) -> bool:
    return bool(block.with_role(*_OTHER_FISH) or _other_labels(names))


def _value(block: Block) -> Strip | None:
    found = block.with_role("value", "total", *COUNTS) or unnamed_data(block)
    return found[0] if len(found) == 1 else None


def _can_be_spread(block: Block, names: Strip) -> bool:
    """Whatever else it holds belongs to the year, whichever way the escapement was counted."""
    counts, other_labels = _counts_named(names), _other_labels(names)
    others = {*(meaning_of(label).role for label in other_labels), *block.roles & _OTHER_FISH}
    unknown = [label for label in counts if not (is_count_method(label) or meaning_of(label).role in COUNTS)]
    return (
        len(counts) > 1
        and all(names.texts)
        and _value(block) is not None
        and others <= _OF_THE_YEAR
        and any(map(is_count_method, counts))
        # Among rows of harvest, an unknown name could be anything.
        and not (other_labels and unknown)
    )


def spread_series(inquiry: Inquiry, block: Block) -> None:
    """Series that share a table with other fish are put side by side, as a wide table has them."""
    names, value = block.first("series"), _value(block)
    if not (names and value and _can_be_spread(block, names)):
        return
    unnamed = [strip for strip in unnamed_data(block) if strip is not value]
    if not (_has_other_fish(block, names) or any(_first_clash(block, strip) is None for strip in unnamed)):
        return
    spellings = one_spelling(names.texts)
    names.texts = [spellings[text] for text in names.texts]
    error = next((strip for strip in block.with_role(*ERRORS) if _belongs_to(block, strip, value)), None)
    beside = [s for s in block.strips if holds_numbers(s.role) and s not in (value, error)]
    for strip in beside:
        _fill_each_year(inquiry, block, strip)
    for strip, its_error in spread_long_form(block, names, value, error, beside).items():
        strip.role, strip.rank = strip.role if strip.role in _OF_THE_YEAR else INDEX, CHOSEN
        if its_error and strip.role != INDEX:
            its_error.role = f"{strip.role}_{ERRORS[str(its_error.role)]}"
    lend_a_main_column(block)


def _belongs_to(block: Block, error: Strip, value: Strip) -> bool:
    """A bare CV belongs to the amount on its left, unless it differs within a year as counts do."""
    left = [s for s in block.strips[: block.strips.index(error)] if s is value or s.role in _OTHER_FISH]
    is_named = error.role not in ("cv", "se")
    return is_named or left[-1:] in ([], [value]) or _first_clash(block, error) is not None


def _years(block: Block) -> list[tuple[str, ...]]:
    return list(zip(*(key.texts for key in block.with_role("year", *GROUPS)), strict=True))


def _by_year(block: Block, strip: Strip) -> dict[tuple[str, ...], str]:
    """Each year's first entry."""
    entries = reversed(list(zip(_years(block), strip.texts, strict=True)))
    return {year: text for year, text in entries if not is_missing(text)}


def _first_clash(block: Block, strip: Strip) -> int | None:
    known, entries = _by_year(block, strip), enumerate(zip(_years(block), strip.texts, strict=True))
    return next((at for at, (year, text) in entries if not is_missing(text) and text != known[year]), None)


def _fill_each_year(inquiry: Inquiry, block: Block, strip: Strip) -> None:
    """A year's harvest may stand on each of its rows, or on only one."""
    known, years, clash = _by_year(block, strip), _years(block), _first_clash(block, strip)
    if clash is not None and strip.role in _OF_THE_YEAR:
        raise inquiry.error(
            f"{strip.locate_entry(clash)} differs from the {known[years[clash]]} on another row of that "
            "year. Correct one, or move that column to a table of its own."
        )
    strip.texts = [known.get(year, text) for year, text in zip(years, strip.texts, strict=True)]
