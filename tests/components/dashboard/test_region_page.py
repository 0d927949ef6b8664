"""The Region page's work, without a browser."""

import threading

import pytest

from analysis import open_study
from analysis.saved_review import save_review
from components.pages.region.edits import adding, overview, region_downloads, region_edits
from components.shell.edits import goal_edits, history_edits, review_edits
from components.shell.sheets import corrections
from tests.support.region_page import do, drop, finish, rows, tally
from tests.support.regions import COUNTS, GOALS, PUBLISHED, simulated_region
from tests.support.stores import names
from tests.support.visitor import Visitor, start_next

RIGHT = {"McDonald Lake": (3, 5), "Chilkat River": (4, 5)}
NEW = {"new.csv": "Stock,2016,2017\nMcDonald Lake,15600,100\nChilkat River,1900,1800"}


def stored(visitor):
    return names(visitor.services, visitor.visit.key)


@pytest.fixture
def region(visitor):
    return drop(visitor.go("region"), PUBLISHED)


def test_the_stocks_become_reviews_that_nobody_else_sees(region):
    assert (tally(region), stored(region)) == (RIGHT, sorted(RIGHT))
    assert region.text("region-headline").endswith("for 2012–2016: Chilkat River.")
    stranger = Visitor(region.services, page="region")
    assert rows(stranger) == {}
    assert stranger.do(region_edits.open_stock, rows(region)["Chilkat River"].id, "").refused


def test_files_may_come_one_at_a_time_in_either_order(visitor):
    drop(visitor.go("region"), {"goals.csv": GOALS})
    assert "No escapements were found" in rows(visitor)["Chilkat River"].problem
    do(drop(visitor, {"counts.csv": COUNTS}), adding.accept, "new")
    assert tally(visitor) == RIGHT
    assert rows(visitor)["Chilkat River"].year_set is None


def test_an_update_shows_its_differences_first_and_can_be_undone(region):
    drop(region, NEW)
    assert "Chilkat RiverRevised escapement20161,3801,900" in region.text("region-differences")
    assert tally(region) == RIGHT
    do(region, adding.accept, "new")
    assert tally(region) == {"McDonald Lake": (4, 5), "Chilkat River": (2, 5)}
    assert tally(do(region, history_edits.undo)) == RIGHT
    assert tally(do(drop(region, NEW), adding.accept, "old"))["Chilkat River"] == (3, 5)
    do(do(region, history_edits.undo), history_edits.undo)
    assert (rows(region), stored(region)) == ({}, [])


def test_undo_takes_back_only_the_last_change_and_redo_brings_each_back(region):
    def state():
        chilkat = rows(region)["Chilkat River"]
        return max(chilkat.escapements), chilkat.designated, chilkat.result.decided

    chilkat = rows(region)["Chilkat River"].id
    do(drop(region, NEW), adding.accept, "new").do(region_edits.edit_member, chilkat, "designated", True)
    region.do(region_edits.open_stock, chilkat, "").do(goal_edits.keep_current).do(goal_edits.adopt)
    steps = [state()]
    for step in [history_edits.undo] * 4 + [history_edits.redo] * 4:
        steps.append((region.do(step).notice, state()))
    assert steps == [
        (2017, True, True),
        ("Undone: adopting the goal.", (2017, True, False)),
        ("Undone: drafting no change.", (2017, True, False)),
        ("Undone: changing the designation of Chilkat River.", (2017, False, False)),
        ("Undone: adding new.csv to the region.", (2016, False, False)),
        ("Redone: adding new.csv to the region.", (2017, False, False)),
        ("Redone: changing the designation of Chilkat River.", (2017, True, False)),
        ("Redone: drafting no change.", (2017, True, False)),
        ("Redone: adopting the goal.", (2017, True, True)),
    ]


def test_differences_are_shown_again_if_a_review_changes_meanwhile(region):
    region.do(region_edits.open_stock, rows(region)["Chilkat River"].id, "")
    drop(region, NEW).do(review_edits.rename, "Chilkat")
    assert "has changed since" in region.do(adding.accept, "new").notice
    assert "ChilkatRevised escapement2016" in finish(region).text("region-differences")


def test_a_name_that_was_matched_once_is_remembered(region):
    drop(region, {"a.csv": "Stock,2017\nChilkatt River,9"})
    assert "The nearest is Chilkat River" in region.text("region-names")
    do(do(region, adding.choose, "a.csv: Chilkatt River", "Chilkat River"), adding.accept, "new")
    drop(region, {"b.csv": "Stock,2018\nChilkatt River,8"})
    assert not region.find(id="region-names")
    assert rows(do(region, adding.accept, "new"))["Chilkat River"].escapements[2018] == 8


def test_a_question_of_every_stock_is_asked_once(visitor):
    counts = COUNTS.replace("15400", "flood").replace("1719", "flood")
    drop(visitor.go("region"), PUBLISHED | {"counts.csv": counts})
    (sheet,) = visitor.members("accept-reading")
    assert list(visitor.members("sheet-answer")) == [f"{sheet}|words_flood"]
    do(do(visitor, corrections.accept, sheet), adding.accept, "new")
    assert tally(visitor) == {"McDonald Lake": (2, 4), "Chilkat River": (3, 4)}


def test_a_stock_that_cannot_be_read_is_mended_by_the_corrected_file(visitor):
    drop(visitor.go("region"), PUBLISHED | {"counts.csv": COUNTS.replace("1719", "17l9")})
    assert 'row 8: "17l9"' in rows(visitor)["Chilkat River"].problem
    assert region_edits.open_stock(visitor.session, rows(visitor)["Chilkat River"].id, "") == "data"
    do(drop(visitor, {"mended.csv": COUNTS}), adding.accept, "new")
    assert (tally(visitor), rows(visitor)["Chilkat River"].problem) == (RIGHT, "")


def test_cancelling_leaves_nothing_half_done(region, monkeypatch):
    store, reached, go_on = adding._store, threading.Event(), threading.Event()

    def slowly(*arguments):
        review_id = store(*arguments)
        reached.set()
        go_on.wait(30)
        return review_id

    monkeypatch.setattr(adding, "_store", slowly)
    region.upload(simulated_region(3, 8), adding.upload)
    assert reached.wait(30)
    assert region.do().find(id="region-poll")
    region.do(overview.cancel)
    go_on.set()
    assert finish(region).notice == "Cancelled. Nothing was changed."
    assert (tally(region), stored(region)) == (RIGHT, sorted(RIGHT))


def test_the_rule_and_a_designation_are_settings(region):
    region.do(region_edits.set_setting, "misses", "3").do(region_edits.set_setting, "met", "2")
    region.do(region_edits.edit_member, rows(region)["McDonald Lake"].id, "designated", True)
    assert [flag for flag, _ in rows(region)["McDonald Lake"].flags][:2] == ["concern", "recovered"]
    assert region.do(region_edits.set_setting, "window", "2").refused


def test_keeping_goals_decides_their_reviews(region):
    do(region, region_edits.keep_goals, True)
    assert {name: row.result.decided for name, row in rows(region).items()} == {
        "McDonald Lake": True,
        "Chilkat River": False,
    }
    region.do(region_edits.open_stock, rows(region)["McDonald Lake"].id, "")
    assert region.screen.view.review.finding == "no change"
    assert not rows(do(region, history_edits.undo))["McDonald Lake"].result.decided


def test_a_next_review_takes_its_stocks_place(region):
    region.do(region_edits.edit_member, rows(region)["McDonald Lake"].id, "method", "Foot survey")
    region.do(region_edits.open_stock, rows(region)["McDonald Lake"].id, "").do(start_next)
    assert {name: row.method for name, row in rows(region).items()} == {
        "McDonald Lake, next review": "Foot survey",
        "Chilkat River": "",
    }


def test_the_example_is_updated_in_copies_and_gives_way_to_other_files(visitor):
    visitor.go("region").do(region_edits.open_example)
    assert len(rows(visitor)) == 3
    drop(visitor, {"a.csv": "Stock,2002,2003\nSpeel Lake,1,4900"})
    assert "For 2002 the review has daily counts" in visitor.text("region-differences")
    speel = rows(do(visitor, adding.accept, "new"))["Speel Lake sockeye (2003)"]
    assert (speel.escapements[2002], speel.standing(2003), speel.id != "speel-2003") == (5016, "below", True)
    assert tally(drop(do(visitor, history_edits.undo), PUBLISHED)) == RIGHT


def test_a_region_with_saved_reviews_is_saved_and_opens_in_another_browser(region):
    drop(region, {"r.zip": save_review(open_study(["redoubt-2003"]))})
    (saved,) = do(
        region.do(region_edits.set_setting, "name", "North"), region_downloads.save
    ).downloads.items()
    other = drop(Visitor(region.services, page="region"), dict([saved]))
    assert (saved[0], tally(other)) == ("north-region.zip", tally(region))
    assert len(tally(other)) == 3


def test_a_later_season_does_not_hide_a_year_that_could_not_be_read(region):
    for year, fish in ((2017, "17l9"), (2018, "900")):
        do(
            drop(region, {f"{year}.csv": f"Stock,{year}\nChilkat River,{fish}\nMcDonald Lake,9"}),
            adding.accept,
            "new",
        )
    assert '"17l9"' in rows(region)["Chilkat River"].problem
    do(drop(region, {"mended.csv": "Stock,2017\nChilkat River,1719"}), adding.accept, "new")
    assert (tally(region)["Chilkat River"], rows(region)["Chilkat River"].problem) == ((4, 5), "")
