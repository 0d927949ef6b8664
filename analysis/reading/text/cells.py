"""What a cell's text looks like, before any column gives it a meaning."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

from analysis.reading.limits import FIRST_YEAR, LAST_YEAR

_MISSING = re.compile(
    r"|-{1,3}|\.|\?|n[./ ]{0,2}[adecs]\.?|nan|null|none|missing|unknown|unk|no (data|count|survey|sample)"
    r"|not (counted|available|sampled|estimated)|#n/a|#(div/0|value|ref|num|null)!|#name\?|<na>"
    r"|-989898(\.0+)?",  # the Pacific Salmon Foundation's code
    re.IGNORECASE,
)
_RAISED = re.compile(r"<sup>.{0,20}?</sup>|\^[a-z](,[a-z])*\b|(?<= )\^\d|[ª²³¹⁰-ⁿᵃ-ᵛᶜᶠʰʲ]", re.IGNORECASE)
_INVISIBLE = re.compile(r"</?[ib]>|[\u200b-\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | {"’": "'"})
# Later letters are left out because k, m and t are sizes, and l and o are mistyped digits.
FOOTNOTE = r"(?: ?(?:[*†‡§]{1,3}|[a-h](?:,[a-h])*|\([a-z]\)|\[\w\]))"
_MARKED_MISSING = re.compile(rf"(-{{1,3}}|NA|ND|NC|NS){FOOTNOTE}")
_YEAR = re.compile(rf"\*?([12][, ]?\d{{3}})(?:[.,]0+)?(?:{FOOTNOTE}| ?[a-z]| \([a-z .]+\))?", re.IGNORECASE)
_NUMBER_LIKE = re.compile(r"[-+<(]? ?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?[%)*]?")
_TOTAL = re.compile(r"\b((sub|grand)?-?totals?|sum)\b|^all( [a-z]+)?$|^combined$", re.IGNORECASE)
_SUMMARY = re.compile(
    r"\b(averages?|avg|ave|means?|geomean|median|min(imum)?|max(imum)?|std?\.? ?dev|percentile|contrast)\b"
    r"|^(n|sd|se|cv|count|range|percent|%|sample size|days( \w+)?|(start|end|first|last) (date|day))\W*$",
    re.IGNORECASE,
)
_PROSE = re.compile(
    r"^(notes?|sources?|comments?)\b|^[*†‡#]|[^\W\d]{2,}\W+[^\W\d]+\W+[^\W\d]{2,}", re.IGNORECASE
)


BLANK = "(blank)"
UNCALCULATED = "(formula not calculated)"
NEVER_CALCULATED = (
    "has no result, because the workbook was saved without calculating it. "
    "Open it in Excel, and save it again."
)


def clean(text: str) -> str:
    """The text with plain spaces, dashes and digits, and no raised footnote marks."""
    if not text.isascii() or "<" in text or "^" in text:
        text = _INVISIBLE.sub("", _RAISED.sub("", text))
        text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    text = " ".join(text.split())
    # Spreadsheets mark digits as text with '000110 or ="000110".
    if text[:1] in ("'", "=") and (kept := re.fullmatch(r"'([-\d][\d.,/-]*)|=\"([^\"]*)\"", text)):
        return kept[1] or kept[2]
    return text


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text) or _MARKED_MISSING.fullmatch(text))


def looks_like_number(text: str) -> bool:
    return _NUMBER_LIKE.fullmatch(text) is not None


def year_of(text: str) -> int | None:
    match = _YEAR.fullmatch(text)
    year = int(re.sub(r"\D", "", match[1])) if match else 0
    return year if FIRST_YEAR <= year <= LAST_YEAR else None


def years_in(text: str) -> set[int]:
    return {int(year) for year in re.findall(r"(?<!\d)(?:18|19|20)\d\d(?!\d)", text)}


def is_total(text: str) -> bool:
    return _TOTAL.search(text) is not None and not is_summary(text)


def is_summary(text: str) -> bool:
    """The label of a row of averages or other statistics, apart from totals."""
    return _SUMMARY.search(text) is not None


def is_words(text: str) -> bool:
    """Such as "Closed" or "weir out", and not a mistyped number."""
    return len(text) > 2 and text[0].isalpha() and not any(map(str.isdigit, text)) and not is_missing(text)


def mostly(texts: Sequence[str], test: Callable[[str], object]) -> bool:
    return sum(bool(test(text)) for text in texts) > 0.6 * len(texts)


def is_prose(text: str) -> bool:
    return _PROSE.search(text[:200]) is not None


def one_spelling(labels: Iterable[str]) -> dict[str, str]:
    """One spelling for each label: the first that differs from it only in letter case."""
    first: dict[str, str] = {"": BLANK}
    return {label: first.setdefault(label.casefold(), label) for label in dict.fromkeys(labels)}


def without_digits(name: str) -> str:
    """What the names of one year's file and the next year's have in common."""
    return re.sub(r"[\d\W_]+", "", name.casefold())


def quoted(text: str) -> str:
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'


def listed(items: list[str], most: int = 6) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
