"""What the name of a series says about how its fish were counted."""

import re


def is_survey(name: str) -> bool:
    """Whether a series' name says that it sees only some of the fish."""
    return bool(re.search(r"aerial|survey|foot|index|peak|snorkel|redd|cpue", name.lower()))


def is_count_method(name: str) -> bool:
    methods = r"sonar|didson|\baris|^ds\b|^m[-/. ]?r\b|mark|recap|tower|weir|video"
    return is_survey(name) or bool(re.search(methods, name.lower().replace("_", " ")))
