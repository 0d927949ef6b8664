"""A stored table that this release would read differently keeps its numbers, and says so."""

from dataclasses import replace

import pytest

from analysis.reading import ReadOptions, load_sheets
from components.exports.formats import FORMATS, export
from components.pages.data import sheet_edits
from components.pages.region.edits import overview
from components.pages.region.edits import region_edits as region_choices
from components.services.storage.dataset import Dataset, Source
from components.shell.edits import downloads, history_edits, review_edits
from components.shell.sheets import corrections
from tests.components.dashboard.test_data import COUNTS, reopened
from tests.components.exports.export_readers import read
from tests.support.stores import KEY, store, work_of, write_release_1_store
from tests.support.visitor import Visitor

DOUBT = "An earlier version may have misread fish.csv"
ESTIMATES = (
    "year,spawn,recruit25,recruit50,recruit75\n"
    "2010,500,1200,1300,1350\n2011,900,700,760,790\n2012,300,1500,1580,1700\n2013,700,910,950,990\n"
)


def source(text, **answers):
    (sheet,) = load_sheets("fish.csv", text.encode())
    return replace(Source.of(sheet), id="fish", options=ReadOptions(answers=answers)).read()


def stored_earlier(services, text, read_as):
    old = replace(source(text), tables=read_as.tables, problem=None, checked_by="1.1.0")
    return Visitor(services, key=KEY, review=store(services, Dataset("Creek", sources=(old,))))


def first(visitor, column):
    return visitor.screen.session.dataset.stock.tables[0].frame[column].iloc[0]


def test_estimates_that_were_added_up_as_ages_are_warned_of_until_the_questions_are_answered(services):
    visitor = stored_earlier(services, ESTIMATES, source(ESTIMATES, numbered="ages"))
    assert DOUBT in visitor.find(className="first")[0]["children"]
    assert visitor.go("data").find(aria_label="Check fish.csv")
    assert (
        "may not be ages" in visitor.pick("source", "fish").members("sheet-answer")["fish|numbered"]["label"]
    )
    assert first(visitor.do(corrections.answer, "fish", "numbered", "estimates"), "recruits") == 3850
    assert "earlier numbers are in use" in visitor.text("notes")
    assert first(visitor.do(corrections.answer, "fish", "recruits_column", "D"), "recruits") == 1300
    assert "earlier" not in visitor.text("notes")


@pytest.mark.parametrize(("choice", "fish"), [(sheet_edits.use_sheet, 100), (sheet_edits.keep_numbers, 150)])
def test_the_warning_outlasts_other_changes_and_ends_with_the_users_choice(services, choice, fish):
    visitor = stored_earlier(services, COUNTS, source(COUNTS.replace("2001,100", "2001,150")))
    visitor = reopened(visitor.do(review_edits.rename, "Lake"), services)
    assert (DOUBT in visitor.text("notes"), first(visitor, "escapement")) == (True, 150)
    visitor = reopened(visitor.do(choice, "fish"), services)
    assert (DOUBT in visitor.text("notes"), first(visitor, "escapement")) == (False, fish)
    assert DOUBT in visitor.do(history_edits.undo).text("notes")


def test_a_sheet_that_reads_the_same_draws_no_warning(services):
    write_release_1_store(services.library.database.path)
    (review,) = work_of(services).reviews()
    visitor = Visitor(services, key=KEY, review=review)
    assert [one.checked_by for one in visitor.screen.session.dataset.sources] == [""]
    assert "misread" not in visitor.text("notes")


def test_the_warning_reaches_the_region_the_exports_and_a_saved_file(services):
    visitor = stored_earlier(services, COUNTS, source(COUNTS.replace("2001,100", "2001,150")))
    visitor.do(region_choices.include, visitor.visit.review, True)
    (row,) = overview.overview(visitor.screen.session).screening.rows
    assert DOUBT in dict(row.flags)["warnings"]
    for suffix in ("html", "xlsx"):
        assert DOUBT in read(export(FORMATS[suffix], visitor.screen.session.study, None), suffix).text

    elsewhere = Visitor(services).upload(visitor.do(downloads.save).downloads)
    assert DOUBT in elsewhere.find(className="first")[0]["children"]
    (saved,) = elsewhere.screen.session.dataset.sources
    assert "was saved with a warning" in elsewhere.go("data").pick("source", saved.id).text("understood")
    assert DOUBT not in elsewhere.do(sheet_edits.keep_numbers, saved.id).text("notes-strip")
