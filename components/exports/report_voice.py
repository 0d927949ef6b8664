"""The analysis's messages as a report states them: the fact and its cause, without the page's advice."""

import re

# Advice that carries a fact of its own is restated, so that the fact survives.
RESTATED = {
    "Check these dates, which are": "These dates are",
    "Check for a change of unit, or a typing slip.": "The unit may have changed, or a number be mistyped.",
    "Check that for a typing slip.": "A number may be mistyped.",
    "Check that it is the run's whole escapement.": "That column is taken to be the whole escapement.",
    "Check that these are not ocean ages.": "These may be ocean ages.",
    "Check the unit.": "The unit may be wrong.",
    "Is the unit thousands or millions?": "The unit may be thousands or millions.",
    "Is the unit thousands?": "The unit may be thousands.",
    "Is its unit thousands?": "Its unit may be thousands.",
    "Are they the same stock?": "They may not be of the same stock.",
    "Do not set a goal from it.": "No goal should be set from it.",
    "delete those zeros: they say": "those zeros wrongly say",
    ": try that model.": ".",
    " A setting decides whether they count as escapement.": "",
}
ADVICE = re.compile(
    r"(?:(?:To|If|For|Without) [^,]*, )?"
    r"(?:add|change|check|choose|correct|delete|enter|fill in|give|leave|narrow|remove|restore|review"
    r"|try|use) ",
    re.IGNORECASE,
)
SENTENCE_BREAK = re.compile(r"(?<=[.?]) (?=[A-Z])")
QUOTES_THE_USER = "Field estimate of "


def reported(message: str | None) -> str:
    """The first sentence always stays, so no warning is lost."""
    if not message or message.startswith(QUOTES_THE_USER):
        return message or ""
    for advice, fact in RESTATED.items():
        message = message.replace(advice, fact)
    first, *others = SENTENCE_BREAK.split(message)
    return " ".join([first, *(sentence for sentence in others if not ADVICE.match(sentence))])
