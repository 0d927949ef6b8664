"""Several fisheries become one harvest a year, with no fish counted twice."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import combinations, permutations

import pandas as pd

from analysis.notes import year_list
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.reading_result import ALL, AND
from analysis.reading.step4_tidy.combining import ROW, add_up
from analysis.reading.sums import Floats, Sums, find_sums, move_together, row_sums
from analysis.reading.text.cells import is_total, listed, one_spelling
from analysis.reading.text.headings import species_in, words_of
from analysis.reading.text.vocabulary import EARLY_ESTIMATES, ESTIMATES, FISHERIES, ORIGINS, SPECIES

_ROUNDING_FISH = 2
_MOST_COMPARED, _MOST_CHOICES = 30, 200
_GENERAL_WORDS = {
    *("total", "totals", "grand", "all", "sum", "combined", "harvest", "catch", "estimate", "estimated"),
    *("fish", "fisheries", "gear", "gears", *SPECIES),
}


@dataclass(frozen=True)
class Evidence:
    """What the rest of a table shows about its columns of harvest, by their headings."""

    sums: Sums[str]
    balancing: list[str] = field(default_factory=list)
    """Those that make the run with the escapement, or that the ages add up to."""
    makes_the_run: bool = False
    marked: Collection[str] = ()
    """Those that the user has said are harvests."""
    unnamed: Collection[str] = ()
    """Those that only a sum suggests are harvests."""


def combine_fisheries(
    inquiry: Inquiry,
    frame: pd.DataFrame,
    keys: list[str],
    key: str = "fishery",
    evidence: Evidence | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """The harvest for each key, and the fisheries that are in it."""
    frame = frame.assign(fishery=frame["fishery"].map(one_spelling(frame["fishery"])))
    labels = list(frame["fishery"].unique())
    if len(labels) == 1:
        return frame.drop(columns="fishery"), labels
    by_label = frame.groupby([*keys, "fishery"])["harvest"].sum(min_count=1).unstack()
    fish = {label: by_label[label].to_numpy() for label in labels}
    evidence = evidence or Evidence(find_sums(fish))
    chosen = _choose(inquiry, key, fish, evidence)
    if twice := [label for label in chosen if label not in evidence.sums.separate(chosen)]:
        raise inquiry.error(
            f'the fish of "{twice[0]}" are in another of the chosen harvests. Choose one of them.'
        )
    parts = {label: _parts(label, fish, evidence) for label in chosen}
    used = [*chosen, *(part for own in parts.values() for part in own)]
    for row in set(frame[ROW]) - set(frame.loc[frame["fishery"].isin(used), ROW]):
        inquiry.skip(row, "another fishery")
    filled = [_filled_from_parts(inquiry, frame, keys, label, parts[label]) for label in chosen]
    if len(chosen) == 1:
        inquiry.note(f'The harvest is "{chosen[0]}". The others were not added to it.')
        return filled[0].drop(columns="fishery"), used
    inquiry.note(f"The harvests of these fisheries were added together: {listed(chosen)}.")
    _warn_of_gaps(inquiry, rows := pd.concat(filled, ignore_index=True), keys)
    return add_up(rows, keys, missing_is_zero=True), used


def _choose(inquiry: Inquiry, key: str, fish: dict[str, Floats], evidence: Evidence) -> list[str]:
    """The fisheries to add. The sums rank the choices, and only then do the headings."""
    labels, sums = list(fish), evidence.sums
    grand, every = _grand_total(labels), _every_fishery(fish, sums)
    rivals = [pair for pair in _rival_estimates(fish) if not set(pair) & sums.held_by(*pair)]
    # Another estimate of a total's part would be counted twice if it were added to that total.
    held = sums.held_by(*labels)
    stale = {
        a for pair in rivals for a, b in (pair, pair[::-1]) if b in held and a not in held and not sums.of(a)
    }
    stale = {
        label for label in stale if label in every and label not in (*evidence.marked, *evidence.balancing)
    }
    current = [label for label in every if label not in stale]
    likeliest, is_sure = _likeliest(
        fish, evidence, current, [pair for pair in rivals if set(pair) <= set(current)]
    )
    is_sure &= not stale or evidence.makes_the_run
    # A total that may hold hatchery fish or other species is not taken for granted.
    is_sure &= not any(ORIGINS & set(words_of(label)) for label in labels)
    is_sure &= not (grand and not species_in(grand) and any(map(species_in, labels)))
    first = ALL if likeliest == every and likeliest != [grand] else AND.join(likeliest)
    is_plain = len(every) + bool(grand) == len(labels) and grand not in every
    choices = {first: _in_words(likeliest)}
    choices |= {ALL: "Add the fisheries together" if is_plain else _in_words(every)} if every else {}
    choices |= {label: label for label in labels[:_MOST_CHOICES] if label != first}
    question = f"There are several harvests: {listed(labels)}. Which should be used?"
    answer = inquiry.ask(key, question, choices, first if is_sure else None, labels[:_MOST_CHOICES])
    if answer in labels:
        return [answer]
    return every if answer == ALL else likeliest if answer == first else answer.split(AND)


def _in_words(labels: list[str]) -> str:
    return labels[0] if len(labels) == 1 else f"Add {listed(labels, 8)}"


def _grand_total(labels: list[str]) -> str | None:
    """ "Commercial total" is only a subtotal."""
    totals = [label for label in labels if is_total(label) and set(words_of(label)) <= _GENERAL_WORDS]
    return totals[0] if len(totals) == 1 else None


def _every_fishery(fish: dict[str, Floats], sums: Sums[str]) -> list[str]:
    """The fisheries that can be added. A total stands for its parts only if some are not among them."""
    kept = {label.lower().replace("harvest", "catch") for label in fish if "harvest" in label.lower()}
    return sums.separate(
        [
            label
            for label in fish
            if not is_total(label)
            or (sums.of(label) and not any(set(s.parts) <= set(fish) for s in sums.of(label)))
            # In a sport fishery, the catch includes the fish that were released.
            if not ("sport" in label.lower() and label.lower() in kept)
        ]
    )


def _likeliest(
    fish: dict[str, Floats], evidence: Evidence, every: list[str], rivals: list[tuple[str, str]]
) -> tuple[list[str], bool]:
    """The likeliest fisheries, and whether the table leaves no doubt of them."""
    labels, sums, grand = list(fish), evidence.sums, _grand_total(list(fish))
    if balancing := evidence.balancing:
        rest = [label for label in every if not sums.explains(label, balancing)]
        seconds = [a for pair in rivals for a, b in (pair, pair[::-1]) if b in balancing]
        if evidence.makes_the_run and rest:
            # Other fisheries may lie outside a run that is only the terminal or inriver one.
            is_sure = set(rest) <= set(seconds) - set(evidence.marked)
            return balancing, is_sure and not set(balancing) & set(evidence.unnamed)
        if set(balancing) & set(evidence.unnamed) or (seconds and not evidence.makes_the_run):
            is_one_of_two = len(labels) == 2
            return balancing if is_one_of_two else [label for label in every if label not in seconds], False
        if evidence.makes_the_run:
            is_exact = not any(one.misses for label in every for one in sums.of(label))
            return every if is_exact and grand not in balancing else balancing, True
    if grand:
        held = sums.held_by(grand)
        outside = [label for label in every if label != grand and not sums.explains(label, [grand])]
        beside = [label for label in outside if held or label in evidence.marked]
        beside = [label for label in beside if (fish[label] > 0).any()]
        return [grand, *beside], set(beside) <= set(evidence.marked)
    rivals = [pair for pair in rivals if not set(pair) <= set(evidence.marked)]
    inside = _named_as_parts({label: fish[label] for label in every if label not in evidence.marked})
    if rivals or inside:
        seconds = [max(pair[::-1], key=_is_early) for pair in rivals if _say_estimate(*pair)]
        return [label for label in every if label not in (*seconds, *inside)], False
    has_unproven_total = any(is_total(label) and not sums.of(label) for label in labels)
    # A plain "Harvest" that is never less than the rest may hold them.
    may_be_sum = not evidence.marked and any(
        not (fish[label] < row_sums([fish[other] for other in every if other != label])).any()
        for label in every
        if label.lower() in ("harvest", "catch") and len(every) > 1
    )
    return every or labels[:1], not (has_unproven_total or may_be_sum)


def _named_as_parts(fish: dict[str, Floats]) -> set[str]:
    """Those named as another and more, and hardly ever larger, as "Sport, lower river" beside "Sport"."""
    names = {
        label: [w for w in words_of(label) if w not in _GENERAL_WORDS]
        for label in list(fish)[:_MOST_COMPARED]
    }
    return {
        part
        for part, whole in permutations((label for label in names if names[label]), 2)
        if names[part][: len(names[whole])] == names[whole] != names[part]
        and (fish[part] > fish[whole]).mean() < 0.1
    }


def _rival_estimates(fish: dict[str, Floats]) -> list[tuple[str, str]]:
    """The pairs that may be two estimates of one harvest, by their numbers or their headings."""
    return [
        (first, second)
        for first, second in combinations(list(fish)[:_MOST_COMPARED], 2)
        if not ((words := _differing_words(first, second)) & FISHERIES)
        if (words and words <= ESTIMATES) or move_together([fish[first], fish[second]])
    ]


def _differing_words(first: str, second: str) -> set[str]:
    return (set(words_of(first)) ^ set(words_of(second))) - {"harvest", "harv", "catch"}


def _say_estimate(first: str, second: str) -> bool:
    """Two districts may rise and fall together too."""
    return bool(_differing_words(first, second) & ESTIMATES)


def _is_early(label: str) -> tuple[bool, bool]:
    words = set(words_of(label))
    return bool(words & EARLY_ESTIMATES), not words & {"final", "revised", "expanded", "adjusted"}


def _parts(label: str, fish: dict[str, Floats], evidence: Evidence) -> list[str]:
    """The fisheries that a total is made of, if all of them are known."""
    whole = (list(one.parts) for one in evidence.sums.of(label) if set(one.parts) <= set(fish))
    if label != _grand_total(list(fish)) or evidence.sums.of(label):
        return next(whole, [])
    return [other for other in _every_fishery(fish, evidence.sums) if other not in evidence.marked]


def _filled_from_parts(
    inquiry: Inquiry, frame: pd.DataFrame, keys: list[str], label: str, parts: list[str]
) -> pd.DataFrame:
    """One fishery's rows. A total takes from its parts whatever it lacks: a year, a CV or the ages."""
    own = frame[frame["fishery"] == label]
    if not parts:
        return own
    printed = own.set_index(keys)
    added = add_up(frame[frame["fishery"].isin(parts)], keys, missing_is_zero=True).set_index(keys)
    years = frame.drop_duplicates(keys).set_index(keys, drop=False)["year"]
    gap = (printed["harvest"] - added["harvest"]).abs()
    misses = year_list(years[gap.index[gap > _ROUNDING_FISH]])
    if misses and (len(parts) > 1 or is_total(label)):
        inquiry.note(f'"{label}" differs from the sum of the fisheries in {misses}.', True)
    inquiry.balance(f"{label[:30]} = {' + '.join(part[:30] for part in parts)}", misses)
    filled = printed.combine_first(added)[list(printed.columns)]
    return filled.assign(fishery=label, **({} if "year" in keys else {"year": years})).reset_index()


def _warn_of_gaps(inquiry: Inquiry, parts: pd.DataFrame, keys: list[str]) -> None:
    known = parts.groupby(keys)["harvest"].transform("count")
    if (short := parts[(known > 0) & (known < parts["fishery"].nunique())]).size:
        inquiry.note(
            f"Some fisheries have no harvest given in {year_list(short['year'])}, so the sum may be too low.",
            warning=True,
        )
