"""What the name of a series says about how its fish were counted."""

import re

_OF_ANY_SERIES = re.compile(
    r"esc\w*|spawn\w*|counts?|est\w*|expanded|river|creek|lake|fork|table|series|and|old|new|early|late|"
    r"split|beam|bendix|dual|helicopter|fixed|wing|boat|stream|carcass|live|auc|fish|wheel|large|adults?|"
    r"chinook|sockeye|coho|chum|pink|salmon|passage|test|fishery|trap|fence|raw|visual"
)


def is_survey(name: str) -> bool:
    """Whether a series' name says that it sees only some of the fish."""
    return bool(re.search(r"aerial|survey|foot|index|peak|snorkel|redd|cpue", name.lower()))


def is_count_method(name: str) -> bool:
    methods = r"sonar|didson|\baris|^ds\b|^m[-/. ]?r\b|mark|recap|tower|weir|video"
    return is_survey(name) or bool(re.search(methods, name.lower().replace("_", " ")))


def place_counted(name: str) -> set[str]:
    """The words of a series' name that say where it counts. Empty for one that is of the whole river."""
    words = set(re.findall(r"[^\W\d_]{3,}", name.lower()))
    if words & {"mainstem", "main", "drainage", "total", "whole", "inriver"}:
        return set()
    return {word for word in words if not (is_count_method(word) or _OF_ANY_SERIES.fullmatch(word))}
