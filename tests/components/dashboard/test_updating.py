"""The next review on the page: adding years, the last review, the finding, and the Board's what-ifs."""

import numpy as np
import pytest
from pytest import approx

from analysis import Kind
from components.exhibits.figures import FIGURES
from components.exhibits.tables import TABLES
from components.pages.data import merge_edits
from components.pages.update import update_edits
from components.pages.what_if import scenario_edits
from components.shell.edits import (
    data_edits,
    downloads,
    goal_edits,
    history_edits,
    review_edits,
    setting_edits,
)
from components.shell.sheets import corrections
from tests.components.dashboard.test_data import reopened
from tests.support.stocks import DATA
from tests.support.visitor import start_next

COUNTS = "year,escapement\n" + "".join(
    f"{2000 + i},{fish}\n" for i, fish in enumerate((900, 400, 700, 1500, 300, 800))
)


def spawners(visitor):
    frame = visitor.screen.session.dataset.stock.table(Kind.ESCAPEMENT).frame
    return dict(zip(frame["year"], frame["escapement"], strict=True))


def answer(visitor, choice):
    held = next(source for source in visitor.screen.session.dataset.sources if source.held)
    return visitor.do(merge_edits.answer, held.id, choice)


def test_new_years_are_merged_even_under_the_same_file_name_and_can_be_undone_or_stand_alone(
    visitor, services
):
    before = spawners(visitor.upload({"counts.csv": COUNTS}))
    visitor.upload({"counts.csv": "year,escapement\n2006,650\n", "more.csv": "year,escapement\n2007,500\n"})
    assert visitor.notice == "The escapement table gained 2006 and 2007."
    assert spawners(reopened(visitor, services)) == before | {2006: 650, 2007: 500}
    only = visitor.find(aria_label="Use only more.csv")[0]["id"]["name"]
    assert spawners(visitor.do(merge_edits.use_only, only)) == {2007: 500}
    assert spawners(visitor.do(history_edits.undo).do(history_edits.undo)) == before


def test_this_years_copy_of_the_whole_file_takes_the_old_ones_place(visitor):
    visitor.upload({"counts.csv": COUNTS}).upload({"counts 2006.csv": COUNTS + "2006,650\n"})
    assert [source.place for source in visitor.screen.session.dataset.sources] == ["counts 2006.csv"]


@pytest.mark.parametrize(
    ("choice", "wanted"),
    [
        ("new", (900, 850, 650)),
        ("old", (900, 800, 650)),
        ("replace", (None, 850, 650)),
        ("leave", (900, 800, None)),
    ],
)
def test_years_that_differ_are_shown_and_change_nothing_until_answered(visitor, services, choice, wanted):
    before = spawners(visitor.upload({"counts.csv": COUNTS}))
    visitor.upload({"update.csv": "year,escapement\n2005,850\n2006,650\n"})
    assert spawners(visitor) == before
    assert all(text in visitor.text("questions") for text in ("2005", "800", "850"))
    visitor = reopened(answer(reopened(visitor, services), choice), services)
    assert tuple(map(spawners(visitor).get, (2000, 2005, 2006))) == wanted
    assert "disagree" not in " ".join(note.text for note in visitor.screen.view.review.warnings)


def test_another_stocks_files_all_wait_and_can_start_their_own_review(visitor):
    stock = visitor.do(review_edits.copy).screen.session.dataset.stock
    visitor.upload([DATA / "redoubt-2003" / f"{name}.csv" for name in ("escapement", "harvest")])
    assert "escapement.csv may be another stock's" in visitor.text("questions")
    assert visitor.screen.session.dataset.stock == stock
    first = visitor.visit.review
    assert answer(visitor, "own").screen.session.dataset.stock.table(Kind.WEIR) is None
    kept = visitor.do(review_edits.open_stored, first).screen.session.dataset
    assert (kept.stock, kept.unread) == (stock, [])


def test_a_pinned_scenario_says_that_its_data_have_changed(visitor):
    visitor.do(review_edits.copy).do(setting_edits.toggle_year, 1991).do(scenario_edits.pin)
    pinned = visitor.text("goal-value")
    visitor.upload({"2003.csv": "year,harvest\n2003,5000\n"})
    assert "pinned scenarios now use these data" in visitor.notice
    assert f"it first gave {pinned}" in visitor.go("what-if").pick("tab:what-if", "scenarios").text(
        "table-scenarios"
    )


def test_the_next_review_freezes_this_one_and_keeps_it_through_a_restart_and_a_saved_file(visitor, services):
    visitor.do(goal_edits.propose, 5000, 12_000).do(start_next)
    review = visitor.screen.view.review
    assert (review.history.goals[-1][0], str(review.history.current)) == (2003, "5,000–12,000")
    assert not review.settings.proposal.is_set
    visitor = reopened(visitor.do(setting_edits.set_setting, "expansion", "none"), services)
    visitor.upload(visitor.do(downloads.save).downloads).go("update")
    assert "from 4,000–13,000 to 2,000–7,000, and changed choices moved it most" in visitor.text(
        "since-last-review"
    )
    assert "5,000–12,000 (BEG)" in visitor.pick("tab:update", "sides").text("table-side-by-side")


def test_a_wrong_last_review_changes_nothing(visitor):
    saved = visitor.do(downloads.save).downloads
    visitor.do(review_edits.open_stored, "redoubt-2003")
    (name, content), before = *saved.items(), visitor.screen.session.dataset
    for files, cause in (
        (saved, "another stock"),
        ({name: content[:3000]}, "damaged"),
        ({"weir.csv": "date,count\n"}, "not a saved review"),
    ):
        visitor.upload(files, update_edits.choose_file)
        assert visitor.refused
        assert cause in visitor.notice
        assert visitor.screen.session.dataset == before


def test_the_standard_figures_show_both_analyses_and_both_goals(visitor):
    visitor.do(setting_edits.set_setting, "brood_years", "1983-1992").do(start_next)
    view = (
        visitor.do(setting_edits.set_setting, "brood_years", "1983-1996")
        .do(setting_edits.make_baseline)
        .screen.view
    )
    for name in ("stock-recruit", "expected-yield", "yield-profile"):
        traces = {trace.get("name", "").split(" goal")[0]: trace for trace in FIGURES[name].draw(view).data}
        assert {"Draft", "Current"} <= set(traces)
        assert traces["Last review"]["line"]["dash"] == "dash"
    dots = {
        t["marker"]["symbol"]: t["customdata"]
        for t in FIGURES["stock-recruit"].draw(view).data
        if "customdata" in t
    }
    assert (dots["circle-open"], dots["circle"]) == (list(range(1983, 1993)), list(range(1993, 1997)))
    points = view.review.points
    observed = next(t for t in FIGURES["expected-yield"].draw(view).data if t.get("name") == "Observed")
    assert observed["y"] == approx((points.recruits - points.spawners)[-4:])


def test_one_switch_gives_the_departments_conventions_and_takes_them_back(visitor):
    before = visitor.settings
    view = visitor.do(setting_edits.use_standard, True).screen.view
    assert "90%:" in visitor.text("headline")
    assert "CV" in visitor.text("headline")
    rows = {
        cells[0].value: [cell.value for cell in cells[2:]] for cells in TABLES["standard"].build(view).cells
    }
    assert list(rows) == ["ln α", "β", "σ", "S_MSY", "S_MAX", "S_EQ"]
    _, cv, lower, upper = rows["S_MSY"]
    assert (lower, upper) == approx(np.percentile(view.review.yields.draws.s_msy, [5, 95]))
    assert cv == approx(np.sqrt(np.exp((np.log(upper / lower) / 3.29) ** 2) - 1))
    assert rows["S_EQ"][0] == approx(rows["ln α"][0] / rows["β"][0])
    assert [column.label for column in TABLES["parameters"].build(view).columns[2:]] == [
        "Lower 90%",
        "Upper 90%",
    ]
    assert visitor.do(setting_edits.use_standard, False).settings == before


def test_every_finding_can_be_reached(visitor):
    visitor.do(start_next).go("goal")
    assert (
        visitor.do(goal_edits.keep_current).do(goal_edits.adopt).text("finding")
        == "Finding: no change to the goal of 4,000–13,000 (BEG)."
    )
    assert "a change of type" in visitor.do(goal_edits.set_type, "OEG").text("finding")
    assert "to at least 4,000 (Lower-bound SEG)" in visitor.do(goal_edits.set_type, "Lower-bound SEG").text(
        "finding"
    )
    assert "removal" in visitor.do(goal_edits.set_removal, True).text("finding")
    assert "We recommend removing the goal" in visitor.do(goal_edits.adopt).go("present").pick(
        "slide", "99"
    ).text("slide-headline")


def test_a_live_what_if_states_before_and_after_on_every_slide_and_leaves_the_proposal(visitor):
    visitor.go("present").do(setting_edits.toggle_year, 1988).do(setting_edits.toggle_year, 1991)
    for slide in range(9):
        shown = visitor.pick("slide", str(slide))
        assert "Without 1988 and 1991: 4,000–14,000, was 4,000–13,000" in shown.text("what-if-badge")
        assert "goal 4,000–14,000" not in str(shown.tree)
    assert "The proposal is still 4,000–13,000" in visitor.text("slide-headline")
    tree = str(visitor.do(goal_edits.set_bound, "lower", "6000").tree)
    assert "What-if goal 6,000–13,000" in tree
    assert "Draft goal 6,000" not in tree


def test_the_next_review_keeps_the_type_of_a_goal_and_knows_of_its_removal(visitor):
    visitor.do(goal_edits.set_type, "Lower-bound SEG").do(start_next).go("goal")
    assert "no change to the goal of at least 4,000" in visitor.text("finding")
    visitor.do(goal_edits.set_removal, True).do(start_next)
    review = visitor.upload(visitor.do(downloads.save).downloads).screen.view.review
    assert (review.history.current, review.finding) == (None, "new goal")
    assert [review.history.in_force(year) is None for year in (2002, 2003, 2004)] == [False, False, True]


def test_a_removed_goal_stays_removed_when_its_table_is_corrected(visitor):
    visitor.do(goal_edits.set_removal, True).do(start_next)
    (goals,) = (source for source in visitor.screen.session.dataset.sources if Kind.GOALS in source.kinds)
    history = visitor.do(corrections.edit_cell, goals.id, 2, "1", "9000").screen.view.review.history
    assert (history.goals[0][1].lower, history.current) == (9000, None)


def test_replacing_one_of_two_merged_files_loses_no_year(visitor):
    visitor.upload({"a.csv": COUNTS}).upload({"b.csv": "year,escapement\n2005,800\n2006,650\n"})
    first = visitor.screen.session.dataset.sources[0].id
    visitor.upload({"a.csv": COUNTS.replace("800", "810")}, data_edits.replace_table, first)
    assert list(spawners(visitor)) == list(range(2000, 2007))
    assert "disagree in 2005" in visitor.text("notes")
