"""What releases 1.0 and 1.1 stored opens whole. The fixtures were written by those releases."""

import json
import sqlite3
import zipfile
from contextlib import closing

import pytest

from analysis.region.region_summary import summarise_region
from analysis.saved_review import open_review
from components.commands.main import main
from components.pages.field.edits.work import work_on
from components.pages.region.edits import region_edits
from components.services.storage import backups
from components.shell.edits import briefing_edits, history_edits, review_edits
from components.shell.sheets import corrections
from tests.support.region_page import drop, rows, screening
from tests.support.server import ROOT
from tests.support.stores import KEY, names, sql, work_of, write_release_1_store
from tests.support.visitor import Visitor

FIXTURES = ROOT / "tests" / "fixtures"
WORK = zipfile.Path(FIXTURES / "release-1.1-work.zip")
SHOWN = json.loads((WORK / "shown.json").read_text(encoding="utf-8"))
"""The region's rows as release 1.1.2 gave them."""


def assert_as_shown(stocks):
    assert [stock["name"] for stock in stocks] == [stock["name"] for stock in SHOWN]
    for now, then in zip(stocks, SHOWN, strict=True):
        # A draft now keeps the current goal's type.
        kept = [key for key in then if then["decided"] or key not in ("proposed", "finding")]
        assert {key: now[key] for key in kept} == {key: then[key] for key in kept}
        assert bool(now["decision"]) == then["decided"]
        assert not now["flags"].keys() & {"outdated"} and "misread" not in str(now["flags"])


@pytest.fixture
def upgraded(services):
    services.library.database.path.write_bytes((WORK / "reviews.sqlite").read_bytes())
    return Visitor(services, key=KEY, page="region")


def test_a_store_of_release_1_1_shows_the_same_region_with_its_decisions(upgraded):
    assert_as_shown(summarise_region(screening(upgraded))["stocks"])
    assert rows(upgraded)["Otter River"].designated
    assert {"Heron Lake", "Left out"} < set(names(upgraded.services))
    (left_out,) = (id for id, item in work_of(upgraded.services).reviews().items() if item.name == "Left out")
    assert rows(upgraded.do(region_edits.include, left_out, True))["Left out"].species == "Coho"


def test_the_account_finds_it_all_by_the_private_link(upgraded, services):
    services.library.database.join_account(KEY)
    owner = Visitor(services, page="region", account=services.account.secret)
    assert_as_shown(summarise_region(screening(owner))["stocks"])


def test_an_inferred_decision_then_stays_as_it_was(upgraded):
    stream = rows(upgraded)["Stream 1"]
    (source, *_) = upgraded.do(review_edits.open_stored, stream.id).screen.session.dataset.sources
    review = upgraded.do(corrections.edit_cell, source.id, 2, "2", "900000").screen.live.review
    assert (str(review.proposed), review.out_of_date) == (
        "2,600–6,000",
        "The data have changed since it was made.",
    )
    assert str(review.goal) != "2,600–6,000"


def test_its_next_review_is_linked_and_its_drafts_and_history_are_kept(upgraded, services):
    work, session = work_of(services), upgraded.screen.session
    heron = work.open(rows(upgraded)["Heron Lake, next review"].id)
    assert work.open(heron.dataset.follows).dataset.name == "Heron Lake"
    assert briefing_edits.template_of(session).file == "agency.pptx"
    assert work_on(session, "creel").sheet.cells[1] == ("3", "4")
    while "nothing to undo" not in upgraded.do(history_edits.undo).notice:
        assert upgraded.notice.startswith("Undone: an earlier change")
    assert work_on(upgraded.screen.session, "creel").example
    while "nothing to redo" not in upgraded.do(history_edits.redo).notice:
        pass
    assert_as_shown(summarise_region(screening(upgraded))["stocks"])
    (before,) = backups.newest_first(services.library.database.path)[-1:]
    assert sql(before, "PRAGMA user_version") == [(2,)]


def test_a_saved_region_of_release_1_1_opens_on_the_page_and_is_saved_again(visitor, tmp_path, capsys):
    (old := tmp_path / "old.zip").write_bytes((WORK / "region.zip").read_bytes())
    assert_as_shown(summarise_region(screening(drop(visitor.go("region"), [old])))["stocks"])
    for source, target in ((old, "new.zip"), (tmp_path / "new.zip", "again.zip")):
        assert main(["region", str(source), "--json", "--to", str(tmp_path / target)]) == 0
        assert_as_shown(json.loads(capsys.readouterr().out)["stocks"])


def test_a_saved_review_with_reasons_alone_is_decided_at_the_range_that_it_showed():
    decision = open_review("old.zip", (WORK / "review.zip").read_bytes()).plan.settings.proposal.decision
    assert (decision.goal.with_type, decision.last_year) == ("2,600–6,000 (BEG)", 2019)


def test_a_store_of_release_1_0_opens_whole(services):
    write_release_1_store(services.library.database.path)
    ((review, item),) = work_of(services).reviews().items()
    visitor = Visitor(services, key=KEY, review=review)
    assert (item.name, visitor.text("goal-value")) == ("Stored Creek", "170–390")
    assert [scenario.name for scenario in visitor.plan.scenarios] == ["Without 2003"]
    assert visitor.settings["stored_by"] == "1.0"
    assert [source.place for source in visitor.screen.session.dataset.sources] == ["counts.csv"]
    assert list(rows(visitor)) == ["Stored Creek"]
    assert visitor.do(history_edits.undo).text("goal-value") == "120–390"


def test_a_store_from_before_release_1_1_had_visitors_opens_whole(services):
    with closing(sqlite3.connect(services.library.database.path)) as db:
        db.executescript((FIXTURES / "store-version-2.sql").read_text(encoding="utf-8"))
    ((review, item),) = work_of(services).reviews().items()
    visitor = Visitor(services, key=KEY, review=review)
    result = visitor.screen.live.review
    assert (item.name, result.line, result.proposed.lower, result.is_decided) == ("Pinks", "even", 25, True)
    assert str(result.history.current) == "30–80"
    assert "release 1.0" not in visitor.text()
