"""Which stock a name means, however it was typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from analysis.notes import printable
from analysis.reading.text.cells import clean, is_missing
from analysis.reading.text.vocabulary import PLACES

MAX_NAME_LENGTH = 120
NEAR = 0.8
_IN_NAMES = {"chinook": "Chinook", **{n: n.title() for n in ("sockeye", "coho", "pink", "chum", "steelhead")}}
_NICKNAMES = {"king": "Chinook", "red": "Sockeye", "silver": "Coho", "humpy": "Pink", "dog": "Chum"}
# Scientific names, and the codes of ADF&G and of Fisheries and Oceans Canada.
_CODES = {
    code: species
    for species, codes in {
        "Chinook": "tshawytscha 410 ck cn chin",
        "Sockeye": "nerka 420 sk sx so sel ser sock",
        "Coho": "kisutch 430 co",
        "Pink": "gorbuscha 440 pk pke pko",
        "Chum": "keta 450 cm",
        "Steelhead": "mykiss 540 sthd",
    }.items()
    for code in codes.split()
}
_PLACE = "|".join(sorted({*PLACES, "cove", "point", "island", "inlet", "lagoon", "r", "lk"}))
_SPECIES = re.compile(
    rf"(?i)\b(?:({'|'.join(_IN_NAMES)})s?\b(?!\W+(?:salmon\W+)?(?:{_PLACE})\b)(?: salmon\b)?"
    rf"|({'|'.join(_NICKNAMES)})(?:s|(?<=king)| salmon)(?=\W*$))"
)
_LINE = re.compile(
    rf"(?i)[,(\s-]*\b(odd|even)\b(?! (?:{_PLACE})\b)(?:[- ](?:years?|yrs?|line|brood|cycle)\b)*\)?"
)
_FOOTNOTE = re.compile(r"(?:(?<=River)|(?<=Creek)|(?<=Lake)|(?<=[Rr]un)|(?<=\))) [a-h](,[a-h])*$")
_EDITION = re.compile(r"(?i)(, (next review|copy))+$|\((19|20)\d\d\)")
_IDLE = ("run", "weir", "sonar", "tower")
_SHORT = {"cr": "creek", "ck": "creek", "crk": "creek", "r": "river", "riv": "river", "lk": "lake"}


@dataclass(frozen=True)
class Name:
    text: str
    species: str = ""
    line: str = ""
    area: str = field(default="", compare=False)
    """Which its table gave, but did not need to tell it from another."""

    @property
    def key(self) -> str:
        return key_of(self.text)

    @property
    def key_in_area(self) -> str:
        """The name's key, as a table that has another stream of this name would have it."""
        return key_of(f"{self.text} ({self.area})") if self.area else self.key

    @property
    def in_full(self) -> str:
        """The name with its species, unless the text has it already."""
        if not self.species or species_named(self.text):
            return self.text
        return f"{self.text} {self.species if self.species == 'Chinook' else self.species.lower()}".strip()

    def may_be(self, other: "Name") -> bool:
        return self.species == other.species or not (self.species and other.species)


@lru_cache(maxsize=4096)
def name_from(text: str, species: str = "", line: str = "") -> Name:
    """A species that the text names outranks the one around it. Its line is set apart."""
    text = clean(printable(text)).rstrip("*†‡§ ")
    text = _FOOTNOTE.sub("", text)
    if found := _LINE.search(text):
        text, line = " ".join(_LINE.sub(" ", text).split()), found[1].lower()
    return Name(text[:MAX_NAME_LENGTH], species_named(text) or species, line)


def species_named(text: str) -> str:
    """The one species in a name or a title. King Salmon River and Pink Creek are places."""
    found = {
        _IN_NAMES.get(formal.lower()) or _NICKNAMES[other.lower()]
        for formal, other in _SPECIES.findall(text.replace("_", " "))
    }
    return found.pop() if len(found) == 1 else ""


@lru_cache(maxsize=256)
def species_of_cell(text: str) -> str:
    """A species that is not known stays as it was written."""
    for word in re.findall(r"[^\W_]+", text.lower()):
        if found := (_IN_NAMES | _NICKNAMES).get(word.removesuffix("s")) or _CODES.get(word):
            return found
    return "" if is_missing(text) else text.capitalize()[:40]


def is_only_species(text: str) -> bool:
    return bool(species_named(text)) and not key_of(_LINE.sub("", text))


@lru_cache(maxsize=16_384)
def key_of(text: str) -> str:
    """A name as it is compared.

    Without case, spacing, punctuation, accents, the species, or the year of a review.
    """
    bare = _SPECIES.sub(" ", _EDITION.sub("", text).replace("_", " ").strip())
    letters = "".join(c for c in unicodedata.normalize("NFKD", bare) if not unicodedata.combining(c))
    first, *rest = re.findall(r"[^\W\d_]+|\d+", letters.casefold().replace("'", "").replace("mc ", "mc")) or [
        ""
    ]
    return " ".join([first, *(_SHORT.get(word, word) for word in rest if word not in _IDLE)])


def nearest(key: str, keys: Iterable[str]) -> str | None:
    """A key that may be this one mistyped or cut short. Numbered streams are never each other."""
    numbers = re.findall(r"\d+", key)
    others = [other for other in keys if other != key and re.findall(r"\d+", other) in (numbers, [])]
    words = set(key.split())
    within = (other for other in others if words <= set(other.split()) or words >= set(other.split()))
    return next(iter(difflib.get_close_matches(key, others, 1, NEAR)), None) or next(within, None)
