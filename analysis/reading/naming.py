"""A stock's name, from the names that people give their files."""

import re
from collections.abc import Iterable
from pathlib import PurePath

from analysis.reading.text.vocabulary import COUNTS, SPECIES, WORDS

# Words that say what a file holds, or which version it is, and not whose it is.
_CONTENTS = {*WORDS, *COUNTS, "weir", "tower", "sonar", "age", "ages", "brood", "broods", "goal", "goals"}
_CHAFF = re.findall(
    r"\w+",
    """data table master final copy of and pasted book sheet sr na new old my stock review next last previous
    update updated revised corrected latest recent season seasons csv tsv xls xlsx zip""",
)
_NOISE = {*_CONTENTS, *_CHAFF} - SPECIES.keys()


def own_words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)
    return [word for word in re.findall(r"[^\W\d_]{2,}", spaced) if word.lower() not in _NOISE]


def shared_name(files: Iterable[str]) -> str:
    """The words that most of the files share, such as "Situk sockeye" in situk_sockeye_weir_1988.csv."""
    names = [words for file in dict.fromkeys(files) if (words := own_words(PurePath(file).stem))]
    held = [{word.lower() for word in words} for words in names]
    shared = [[w for w in words if 2 * sum(w.lower() in own for own in held) > len(held)] for words in names]
    longest: list[str] = max(shared, key=len, default=[])
    name = " ".join(longest or next(iter(names), []))
    return name[:1].upper() + name[1:]
