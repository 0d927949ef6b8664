"""The deck's appendix: the only slides, and the only notes, with settings, priors and the checksum."""

from itertools import zip_longest

from analysis import Review, Settings
from analysis.settings.describe import describe
from components.exhibits.methods import methods_counts, methods_model
from components.exhibits.tables import Rows
from components.exports.contents import text_rows
from components.exports.record import provenance, settings_used
from components.exports.slides.deck import Deck
from components.exports.slides.slide_tables import SlideTable, add_table_slides, fitted

TOPIC = "For the record"
LOOK_UP_PT = (18, 12)
"""These tables are for looking up, not for reading out, so the type may be smaller."""
REPEATABLE = (
    "The same version, data, settings and seed give these numbers again. The checksum names the data."
)


def add_appendix(deck: Deck, review: Review) -> None:
    settings, everywhere = settings_used(review), describe(Settings())
    general = [pair for pair in settings if pair[0] in everywhere]
    own = [pair for pair in settings if pair not in general]
    counts = [*methods_counts.escapement(review), *methods_counts.run_and_broods(review)]
    model = methods_model.model(review)
    methods = [*counts, *([] if own else model), *methods_model.goal(review)]
    _add(deck, "the settings behind these numbers", _two_abreast(deck, general), methods)
    if own:
        _add(deck, "what the model assumes", _two_abreast(deck, own), model)
    rows = text_rows(("Item", "Value"), provenance(review))
    _add(deck, "the version and the data", _fitted(deck, rows), [REPEATABLE])


def _add(deck: Deck, title: str, table: SlideTable, notes: list[str]) -> None:
    add_table_slides(deck, TOPIC, f"Appendix: {title}", [table], notes)


def _two_abreast(deck: Deck, settings: list[tuple[str, str]]) -> SlideTable:
    half = (len(settings) + 1) // 2
    pairs = zip_longest(settings[:half], settings[half:], fillvalue=("", ""))
    rows = text_rows(("Setting", "Value") * 2, [(*left, *right) for left, right in pairs])
    table = _fitted(deck, rows)
    # On a narrow slide, four columns would wrap every label.
    return table if table.fits else _fitted(deck, text_rows(("Setting", "Value"), settings))


def _fitted(deck: Deck, rows: Rows) -> SlideTable:
    return fitted(rows, deck.stage, *map(deck.pt, LOOK_UP_PT))
