"""A decision stays as it was made, past goals are only added to, and a review holds all about its stock."""

import json

import pytest

from analysis import Kind, Settings, open_study, review
from analysis.region.region_summary import summarise_region
from analysis.summary import summarise
from components.commands.main import main
from components.exports.formats import FORMATS, export
from components.exports.region.region_formats import export_region
from components.pages.data import merge_edits, sheet_edits
from components.pages.field.edits import send_edits, table_edits
from components.pages.field.edits.work import work_on
from components.pages.region.edits import adding, overview
from components.pages.region.edits import region_downloads as region_files
from components.pages.region.edits import region_edits as region_choices
from components.pages.update import update_edits
from components.pages.update.update_edits import BoardAction
from components.services.progress import silent
from components.shell.edits import (
    data_edits,
    downloads,
    goal_edits,
    history_edits,
    review_edits,
    setting_edits,
)
from components.shell.sheets import corrections
from tests.components.exports.export_readers import read
from tests.support.region_page import do, drop, rows, screening
from tests.support.regions import COHO, KEEPING, simulated_region, workbook, written
from tests.support.stocks import CASES, DATA, simulated_files
from tests.support.visitor import Visitor, start_next

OTTER = [KEEPING / "region-counts.csv", KEEPING / "region-goals.csv"]
SITUK = COHO[0].with_name("situk_coho_1972-2019.csv")
FISH = (900, 400, 700, 1500, 300, 800, 2600, 1100, 650, 1900, 500, 1200)


def table(heading, *columns, first=2001):
    lines = (",".join(map(str, (year, *row))) for year, row in enumerate(zip(*columns, strict=True), first))
    return "\n".join([heading, *lines]) + "\n"


COUNTS = table("year,escapement", FISH)


def result(visitor):
    return visitor.screen.live.review


def sources(visitor):
    return visitor.screen.session.dataset.sources


def column(visitor, kind, name):
    frame = visitor.screen.session.dataset.stock.table(kind).frame
    return dict(zip(frame["year"], frame[name], strict=True))


def region_rows(visitor):
    return summarise_region(screening(visitor))["stocks"]


def opened(visitor, name):
    return visitor.do(region_choices.open_stock, rows(visitor)[name].id, "")


@pytest.fixture
def streams(visitor):
    return drop(visitor.go("region"), simulated_region(2, 20, recruits=True))


@pytest.mark.parametrize(
    "edit", [(goal_edits.write_reasons, "It suits."), (goal_edits.set_lower_bound_only, True)]
)
def test_only_adopting_decides_and_the_bounds_then_outlast_a_new_year(streams, edit):
    assert not rows(opened(streams, "Stream 1").do(*edit))["Stream 1"].result.decided
    made = rows(streams.do(goal_edits.adopt))["Stream 1"].result
    assert (made.decided, made.out_of_date) == (True, "")
    season = {"2020.csv": "Stock,Year,Spawners,Recruits\nStream 1,2020,500,90000"}
    now = rows(do(drop(streams, season), adding.accept, "new"))["Stream 1"].result
    assert now.supported.lower_rounded != made.supported.lower_rounded
    assert (now.proposed, now.finding, now.decided) == (made.proposed, made.finding, True)
    assert now.out_of_date == "It was made on the data through 2019, before 2020 was added."
    assert "1 decision is out of date" in streams.pick("tab:region", "changes").text()
    assert streams.go("goal").text("standing") == "Out of date"
    assert streams.text("goal-change") == "out of date"
    assert (streams.do(goal_edits.adopt).text("standing"), result(streams).proposed) == (
        "Decided",
        made.proposed,
    )


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_every_export_marks_a_draft_and_a_decision_that_is_out_of_date(streams, suffix):
    def exported():
        return read(export(FORMATS[suffix], streams.screen.session.study, None), suffix).text

    opened(streams, "Stream 1")
    assert "Draft finding" in exported() and "We recommend" not in exported()
    streams.do(goal_edits.adopt)
    assert "We recommend" in exported() and "out of date" not in exported()
    streams.do(corrections.edit_cell, sources(streams)[0].id, 2, "1", "77")
    text = exported()
    assert "Finding, now out of date" in text and "The data have changed since it was made." in text
    assert "We recommend" not in text
    region = overview.region_in(overview.store_of(streams.screen.session))
    assert "(out of date)" in read(export_region("xlsx", region, screening(streams), silent), "xlsx").text


def test_other_settings_leave_a_decision_alone_and_its_own_bounds_reopen_it(visitor):
    visitor.go("goal").do(goal_edits.adopt).do(setting_edits.toggle_year, 1991).do(
        goal_edits.write_reasons, "Why."
    )
    visitor.do(setting_edits.set_setting, "model", "percentile").do(setting_edits.reset)
    assert summarise(result(visitor.do(setting_edits.set_setting, "expansion", "none")))["decision"] == {
        **{"finding": "change of range and type", "lower": 4000, "upper": 13_000, "type": "BEG"},
        **{"reasons": "Why.", "last_year": 2002, "out_of_date": None},
    }
    assert "a draft again" in visitor.do(goal_edits.set_bound, "lower", "5000").notice
    assert (summarise(result(visitor))["decision"], visitor.text("standing")) == (None, "Draft")
    assert visitor.do(history_edits.undo).text("standing") == "Decided"


def test_a_season_of_one_line_leaves_the_others_decision_up_to_date(visitor):
    visitor.upload([CASES / "pink-escapements.csv"]).do(goal_edits.propose, 100, 200).do(goal_edits.adopt)
    visitor.do(setting_edits.set_setting, "line", "even").do(goal_edits.propose, 10, 20).do(goal_edits.adopt)
    year = 2 + int(result(visitor).run.years[-1])
    visitor.upload({"next.csv": f"year,escapement\n{year},{result(visitor).run.spawners[-1]:.0f}\n"})
    assert f"before {year} was added" in result(visitor).out_of_date
    odd = result(visitor.do(setting_edits.set_setting, "line", "odd"))
    assert (str(odd.proposed), odd.is_decided, odd.out_of_date) == ("100–200", True, None)


@pytest.mark.parametrize("year", ["", "2021"])
def test_keeping_a_goal_is_no_decision_to_go_back_to_it(streams, year):
    old = rows(do(streams, region_choices.keep_goals, False))["Stream 1"].goal
    newer = {"goals.csv": f"Stock,Lower,Upper,Type,Year set\nStream 1,5000,8000,SEG,{year}"}
    row = rows(do(drop(streams, newer), adding.accept, "new"))["Stream 1"]
    assert (row.result.decided, row.result.finding, row.result.proposed) == (False, "no change", row.goal)
    assert (row.result.decision["lower"], row.has("outdated")) == (old.lower, True)
    assert (row.in_force[2019], str(row.goal)) == (old, "5,000–8,000")
    assert rows(do(streams, region_choices.keep_goals, False))["Stream 1"].result.decision["lower"] == 5000


@pytest.mark.parametrize("how", ["next review", "typed"])
def test_a_change_of_type_alone_keeps_the_earlier_goal(visitor, how):
    visitor.do(review_edits.open_stored, "speel-2014").do(setting_edits.set_setting, "model", "ricker")
    before = result(visitor).history
    if how == "typed":
        visitor.do(goal_edits.add_goal, "4000", "13000", "SEG", "2014")
    else:
        visitor.do(goal_edits.keep_current).do(goal_edits.set_type, "SEG").do(start_next)
    after = result(visitor).history
    assert [(year, bounds.with_type) for year, bounds in after.goals[-2:]] == [
        (2003, "4,000–13,000 (BEG)"),
        (2014, "4,000–13,000 (SEG)"),
    ]
    assert after.standings == before.standings
    assert (len(after.standings), len(after.years("below"))) == (29, 7)


@pytest.mark.parametrize(
    "real",
    [False, pytest.param(True, marks=pytest.mark.skipif(not SITUK.exists(), reason="needs the field files"))],
)
def test_the_next_review_takes_only_the_goal_that_the_board_adopted(visitor, real):
    visitor.upload([SITUK] if real else {"counts.csv": COUNTS}).do(
        goal_edits.add_goal, "330", "980", "BEG", "1994"
    )
    visitor.do(setting_edits.set_setting, "percentile.harvest", "high").go("update")
    assert result(visitor).is_reserved
    assert list(update_edits.board_choices(result(visitor))) == ["current", "removed", "other"]
    assert visitor.members("board-action")["0|choice"]["value"] is None
    first = visitor.visit.review
    for unanswered in (BoardAction(), BoardAction("proposed")):
        assert "Say what the Board adopted" in visitor.do(update_edits.start_next, unanswered).notice
    assert "must begin after" in visitor.do(update_edits.start_next, BoardAction("other", "1990", "5")).notice
    assert visitor.visit.review == first
    assert [str(bounds) for _, bounds in result(visitor.do(start_next, "current")).history.goals] == [
        "330–980"
    ]
    visitor.do(history_edits.undo).do(
        update_edits.start_next, BoardAction("other", "2022", "400", "900", "SEG")
    )
    assert [(year, one.with_type) for year, one in result(visitor).history.goals] == [
        (1994, "330–980 (BEG)"),
        (2022, "400–900 (SEG)"),
    ]
    assert visitor.screen.live.comparison.previous.plan.settings.proposal.lower == 400


@pytest.mark.parametrize("model", ["ricker", "ricker-ar1", "ricker-walk", "percentile"])
@pytest.mark.parametrize(
    ("current", "kind"),
    [
        ("9,90,SEG", "SEG"),
        ("9,90,", ""),
        ("9,90,BEG", "BEG"),
        ("9,,SEG", "Lower-bound SEG"),
        ("9,90,OEG", "OEG"),
    ],
)
def test_the_type_stays_until_the_user_changes_it(tmp_path, model, current, kind):
    (goals,) = written(tmp_path, {"goals.csv": f"year,lower,upper,type\n1990,{current}\n"})
    stock = open_study([DATA.parent / "tests" / "published" / "redoubt-2003-brood.csv", goals]).stock
    found = review(stock, Settings(model=model))
    assert (found.proposed.kind, found.finding) == (kind, "change of range")
    lower_only = review(stock, Settings(model=model, proposal={"lower_bound_only": True})).proposed
    assert lower_only.kind == ("Lower-bound SEG" if kind.endswith(("BEG", "SEG")) else kind)


def test_a_first_goals_type_is_suggested_with_its_reason(visitor):
    assert "A BEG is suggested, because" in visitor.upload(simulated_files(1, 30)).go("goal").text()
    assert (
        "An SEG is suggested, because" in visitor.do(setting_edits.set_setting, "model", "percentile").text()
    )
    assert "is suggested" not in visitor.do(goal_edits.set_type, "OEG").text()


@pytest.mark.parametrize("where", [data_edits.upload, adding.upload])
def test_a_stock_that_is_saved_deleted_and_restored_has_the_same_rows(visitor, where):
    otter = rows(drop(visitor.go("region"), OTTER))["Otter River"].id
    before = region_rows(visitor.do(region_choices.edit_member, otter, "designated", True))
    assert (before[0]["species"], before[0]["other_goals"][0]["meets_rule"]) == ("Chinook", True)
    saved = opened(visitor, "Otter River").do(downloads.save).downloads
    assert list(rows(visitor.do(review_edits.delete, otter))) == ["Heron Lake"]
    assert region_rows(do(visitor.upload(saved, where))) == before


def test_the_reviews_command_gives_the_same_rows_and_one_for_a_next_review(
    visitor, tmp_path, monkeypatch, capsys
):
    opened(drop(visitor.go("region"), OTTER), "Otter River").do(
        review_edits.set_profile, visitor.visit.review, "designated", True
    )
    visitor.do(start_next, "current").do(review_edits.rename, "Big Otter")
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(tmp_path))
    assert main(["reviews", "--to", str(tmp_path / "out")]) == 0
    capsys.readouterr()
    assert main(["region", str(tmp_path / "out"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["stocks"] == json.loads(json.dumps(region_rows(visitor)))


def test_a_renamed_next_review_is_one_row_and_takes_the_season(visitor):
    first = opened(drop(visitor.go("region"), OTTER), "Otter River").visit.review
    visitor.do(start_next, "current").do(review_edits.rename, "Kings of 2027").go("region")
    do(drop(visitor, {"new.csv": "Stock,Year,Escapement\nOtter River,2025,15000"}), adding.accept, "new")
    assert list(rows(visitor)) == ["Kings of 2027", "Heron Lake"]
    assert rows(visitor)["Kings of 2027"].escapements[2025] == 15_000
    last = rows(visitor.do(review_edits.delete, visitor.visit.review))["Otter River"]
    assert (last.id, 2025 in last.escapements) == (first, False)


def test_a_review_joins_the_region_only_when_asked(visitor):
    drop(visitor.go("region"), OTTER).do(review_edits.open_stored, "speel-2003").do(review_edits.copy)
    copy = visitor.do(goal_edits.add_goal, "1", "2", "", "2003").visit.review
    assert len(rows(visitor.do(review_edits.start_new).upload({"Bear.csv": COUNTS}))) == 2
    assert "Speel Lake sockeye (2003), copy" in rows(visitor.do(region_choices.include, copy, True))


def test_a_regions_file_arrives_in_the_tab_that_asked(visitor, services):
    other = Visitor(services, key=drop(visitor.go("region"), OTTER).visit.key, page="region")
    visitor.do(region_files.export, "xlsx")
    assert do(other).downloads == {} and other.find(id="region-take")
    assert visitor.do().find(id="region-poll")
    assert [name[-5:] for name in visitor.do(overview.collect).downloads] == [".xlsx"]
    assert not other.do().find(id="region-take")


SHORTER = table("year,escapement", (*FISH[:2], "flood", *FISH[3:6]))


@pytest.mark.parametrize("example", [False, True])
@pytest.mark.parametrize(
    "files",
    [
        {"new.csv": SHORTER},
        {
            "new.xlsx": workbook(
                {
                    "Catch": [["year", "harvest"], [2001, 5], [2002, 6], [2003, 9]],
                    "Fish": [line.split(",") for line in SHORTER.splitlines()],
                }
            )
        },
    ],
    ids=["table", "workbook"],
)
def test_replace_still_replaces_after_a_question(visitor, services, files, example):
    visitor.do(review_edits.open_stored, "klawock-2008") if example else visitor.upload({"old.csv": COUNTS})
    (old,) = (source for source in sources(visitor) if Kind.ESCAPEMENT in source.kinds)
    before, others = column(visitor, Kind.ESCAPEMENT, "escapement"), len(sources(visitor)) - 1
    assert "will then replace" in visitor.upload(files, data_edits.replace_table, old.id).notice
    assert column(visitor, Kind.ESCAPEMENT, "escapement") == before
    later = Visitor(services, key=visitor.visit.key, review=visitor.visit.review)
    later.do(corrections.accept, sources(later)[-1].id)
    assert list(column(later, Kind.ESCAPEMENT, "escapement")) == list(range(2001, 2007))
    assert len(sources(later)) == others + 1


def test_replace_still_replaces_after_a_cell_is_mended_but_never_with_another_kind(visitor):
    (old,) = sources(visitor.upload({"old.csv": COUNTS}))
    visitor.upload({"new.csv": "year,escapement\n2001,1O0\n2002,5\n"}, data_edits.replace_table, old.id)
    new = sources(visitor)[-1].id
    visitor.do(sheet_edits.correct_kind, new, "broodstock").do(
        corrections.edit_cell, new, 1, "1", "broodstock"
    )
    assert "so old.csv was kept" in sources(visitor.do(corrections.edit_cell, new, 2, "1", "100"))[-1].problem
    visitor.do(corrections.edit_cell, new, 1, "1", "escapement").do(
        sheet_edits.correct_kind, new, "escapement"
    )
    assert column(visitor, Kind.ESCAPEMENT, "escapement") == {2001: 100, 2002: 5}


@pytest.mark.parametrize("typed", [["950"], ["9S0", "950"]])
def test_correcting_a_sheet_does_not_bring_back_its_table_that_was_replaced(visitor, typed):
    revised = [fish + 7 for fish in FISH]
    visitor.upload({"both.csv": table("year,escapement,harvest", FISH, FISH)})
    first = sources(visitor)[0].id
    visitor.upload({"revised.csv": table("year,harvest", revised)})
    visitor.do(merge_edits.answer, sources(visitor)[-1].id, "new")
    for text in typed:
        visitor.do(corrections.edit_cell, first, 2, "1", text)
    assert list(column(visitor, Kind.ESCAPEMENT, "escapement").values()) == [950, *FISH[1:]]
    assert list(column(visitor, Kind.HARVEST, "harvest").values()) == revised
    assert not visitor.screen.session.dataset.unread


def test_an_own_value_is_shown_and_cleared_when_its_weir_table_is_gone(visitor):
    (weir,) = sources(visitor.upload([DATA / "speel-2003" / "weir.csv"]))
    visitor.do(setting_edits.edit_override, 2001, "passage", "77777").go("escapement")
    assert not visitor.find(id="own-values")
    visitor.do(data_edits.remove, weir.id).upload({"counts.csv": COUNTS})
    assert "Clear 2001: 77,777 fish" in visitor.go("escapement").text("own-values")
    assert result(visitor.do(setting_edits.clear_override, 2001)).run.spawners[0] == FISH[0]


def test_a_creel_harvest_leaves_a_percentile_goal_in_place(visitor):
    before = result(
        visitor.upload({"counts.csv": table("year,escapement", [40 * fish for fish in FISH])})
    ).goal
    work = work_on(visitor.go("field").do(table_edits.choose_method, "creel").screen.session, "creel")
    visitor.do(send_edits.send, "creel", send_edits.digest(send_edits.offers_of(work)[0], work.estimate.year))
    assert (result(visitor).model, result(visitor).goal) == ("percentile", before)
    assert result(visitor).run.harvest.observed.sum() == 1


def test_the_command_lines_goal_is_a_decision_that_new_years_put_out_of_date(tmp_path, capsys):
    counts, new = written(tmp_path, {"counts.csv": COUNTS, "new.csv": "year,escapement\n2013,50\n"})
    assert main(["export", str(counts), "--goal", "500-950", "--to", str(tmp_path / "lake.zip")]) == 0
    found = []
    for arguments in ([counts], [tmp_path / "lake.zip"], [tmp_path / "lake.zip", "--add", new]):
        capsys.readouterr()
        main(["analyze", *map(str, arguments), "--json"])
        found.append(json.loads(capsys.readouterr().out)["decision"])
    assert found[0] is None
    assert (found[1]["lower"], found[1]["upper"], found[1]["out_of_date"]) == (500, 950, None)
    assert found[2] == found[1] | {
        "out_of_date": "It was made on the data through 2012, before 2013 was added."
    }


def test_the_examples_decision_is_of_its_own_data():
    study = open_study(["speel-2014"])
    found = review(study.stock, study.plan.settings, lambda inputs: None)
    assert found.decision == found.as_decision()
