"""Several fisheries become one harvest a year."""

import pandas as pd

from analysis.notes import year_list
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.reading_result import ALL
from analysis.reading.step3_identify.sums import Floats, agree, parts_of, row_sums
from analysis.reading.step4_tidy.combining import ROW, add_up
from analysis.reading.text.cells import is_total, listed, one_spelling
from analysis.reading.text.headings import species_in, words_of
from analysis.reading.text.vocabulary import ORIGINS, SPECIES

_ROUNDING_FISH = 2
_MOST_COMPARED = 30
_GENERAL_WORDS = {
    *("total", "totals", "grand", "all", "sum", "combined", "harvest", "catch", "estimate", "estimated"),
    *("fish", "fisheries", "gear", "gears", *SPECIES),
}


def combine_fisheries(
    inquiry: Inquiry, frame: pd.DataFrame, keys: list[str], key: str = "fishery", are_parts: bool = False
) -> pd.DataFrame:
    """Sum the fisheries, or take the one chosen. A printed total is used, and never added to its parts."""
    frame = frame.assign(fishery=frame["fishery"].map(one_spelling(frame["fishery"])))
    labels = list(frame["fishery"].unique())
    if len(labels) == 1:
        return frame.drop(columns="fishery")
    totals = [label for label in labels if is_total(label)]
    by_label = frame.groupby([*keys, "fishery"])["harvest"].sum(min_count=1).unstack()
    fish = {label: by_label[label].to_numpy() for label in labels if label not in totals}
    counted_twice = {} if are_parts else _counted_twice(fish)
    for label, reason in counted_twice.items():
        inquiry.note(f'"{label}" {reason}, so it is not added to the other harvests.')
    parts = [label for label in fish if label not in counted_twice]
    # A plain "Harvest" that is never less than the rest may hold them.
    may_be_sum = not are_parts and any(
        not (fish[label] < row_sums([fish[other] for other in parts if other != label])).any()
        for label in parts
        if label.lower() in ("harvest", "catch") and len(parts) > 1
    )
    choices = {ALL: "Add the fisheries together"} if parts else {}
    choices |= {label: label for label in labels[:200]}
    # "Commercial total" is a subtotal: only the user knows what it covers.
    is_grand = len(totals) == 1 and set(words_of(totals[0])) <= _GENERAL_WORDS
    default = totals[0] if is_grand else None if totals or may_be_sum else ALL
    # A total that may hold hatchery fish or other species is not taken for granted.
    if any(ORIGINS & set(words_of(label)) for label in labels) or (
        totals and not species_in(totals[0]) and any(map(species_in, parts))
    ):
        default = None
    answer = inquiry.ask(
        key, f"There are several harvests: {listed(labels)}. Which should be used?", choices, default
    )
    summed = add_up(frame[frame["fishery"].isin(parts)], keys, missing_is_zero=True) if parts else frame[:0]
    if answer == ALL:
        inquiry.note(f"The harvests of these fisheries were added together: {listed(parts)}.")
        _warn_of_gaps(inquiry, frame[frame["fishery"].isin(parts)], keys)
        return summed
    chosen = frame[frame["fishery"] == answer].drop(columns="fishery")
    inquiry.note(f'The harvest is "{answer}". The others were not added to it.')
    if answer not in totals or not parts:
        for row in set(frame[ROW]) - set(chosen[ROW]):
            inquiry.skip(row, "another fishery")
        return chosen
    printed, added = chosen.set_index(keys), summed.set_index(keys)
    gap = (printed["harvest"] - added["harvest"]).abs()
    years = frame.drop_duplicates(keys).set_index(keys, drop=False)["year"]
    if (differs := gap[gap > _ROUNDING_FISH]).size:
        inquiry.note(
            f'"{answer}" differs from the sum of the fisheries in {year_list(years[differs.index])}.', True
        )
    if not is_grand:
        return chosen
    return printed.combine_first(added)[list(printed.columns)].reset_index()


def _counted_twice(fish: dict[str, Floats]) -> dict[str, str]:
    """The fisheries whose fish are in others too, and how that shows."""
    labels, columns, found = list(fish), list(fish.values()), {}
    kept = {
        label.lower().replace("harvest", "catch"): label for label in labels if "harvest" in label.lower()
    }
    for index, label in enumerate(labels[:_MOST_COMPARED]):
        is_plain = set(words_of(label)) <= _GENERAL_WORDS
        if parts := parts_of(index, columns[:_MOST_COMPARED]):
            found[label] = f"is the sum of {listed([labels[part] for part in parts])}"
        elif is_plain and len(labels) == 2 and not found and agree(columns[0], columns[1]):
            found[label] = "is the same as the other"
        elif "sport" in label.lower() and kept.get(label.lower(), label) != label:
            found[label] = f"includes the fish that were released, unlike {kept[label.lower()]}"
    return found


def _warn_of_gaps(inquiry: Inquiry, parts: pd.DataFrame, keys: list[str]) -> None:
    known = parts.groupby(keys)["harvest"].transform("count")
    if (short := parts[(known > 0) & (known < parts["fishery"].nunique())]).size:
        inquiry.note(
            f"Some fisheries have no harvest given in {year_list(short['year'])}, so the sum may be too low.",
            warning=True,
        )
