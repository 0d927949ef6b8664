"""Every exhibit is declared with all its parts, and reaches each place that it declares."""

from dataclasses import replace
from typing import get_args

import pytest

from analysis.settings import Extra
from components.exhibits import catalogue
from components.exhibits.catalogue import EXHIBITS
from components.exhibits.exhibit import Exhibit, Slide, Tab
from components.exhibits.figures import FIGURES, standalone
from components.exhibits.tables import TABLES
from components.exhibits.view import View
from components.exports.formats import FORMATS, export
from tests.components.exports.export_readers import read
from tests.components.exports.export_studies import example


@pytest.mark.parametrize("exhibit", EXHIBITS.values(), ids=EXHIBITS)
def test_an_exhibit_has_a_finding_something_to_show_and_a_place(exhibit):
    assert exhibit.finding
    assert exhibit.section or exhibit.slide or exhibit.tab
    assert exhibit.figure_specs or exhibit.table_specs
    assert exhibit.fallback_figure in ("", *FIGURES)
    if slide := exhibit.slide:
        assert slide.topic
        assert FIGURES.keys() >= set(slide.figures or exhibit.figures) != set()
        assert slide.table in ("", *TABLES)
    assert exhibit.figures or not exhibit.tab
    assert exhibit.is_optional == (exhibit.name in get_args(Extra))


def test_every_figure_and_table_has_a_title_and_a_caption():
    assert [
        one.name for one in (*FIGURES.values(), *TABLES.values()) if not (one.title and one.caption)
    ] == []


@pytest.mark.parametrize(
    ("name", "basis"),
    [
        ("risks", "Risk analysis of the escapements"),
        ("scenario-curves", "Each scenario with its own years and methods"),
        ("model-curves", "Brood years 1982–1996 · Ricker, Ricker AR(1), Beverton-Holt and Hockey stick"),
        ("stock-recruit", "Brood years 1982–1996 · Hockey stick"),
    ],
)
def test_a_downloaded_figure_is_signed_with_what_it_was_drawn_from(name, basis):
    view = View(example("redoubt-2003", model="hockey-stick"))
    assert standalone(FIGURES[name], view)["layout"]["title"]["subtitle"]["text"] == basis


def test_one_declaration_puts_a_figure_on_the_page_and_in_every_export(
    monkeypatch, visitor, sampler_service, undrawn
):
    monkeypatch.setitem(FIGURES, "new", replace(FIGURES["residuals"], name="new", title="A new figure"))
    monkeypatch.setitem(TABLES, "new", replace(TABLES["residuals"], name="new", title="A new table"))
    slide, tab = Slide("A new topic", table="new"), Tab("what-if", "A new tab")
    exhibit = Exhibit("new", "A new section", "A new finding.", ("new",), ("new",), slide=slide, tab=tab)
    monkeypatch.setitem(catalogue.EXHIBITS, "new", exhibit)

    page = visitor.go("what-if").pick("tab:what-if", "new").text()
    assert all(words in page for words in ("A new finding", "A new figure", "A new table"))
    for suffix, wanted in (("html", "A new figure"), ("pptx", "A new finding"), ("xlsx", "A new table")):
        assert wanted in read(export(FORMATS[suffix], example("redoubt-2003"), sampler_service), suffix).text
