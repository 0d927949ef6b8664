"""Adding, correcting, storing and reopening data."""

import numpy as np
import pytest

from analysis import Kind
from components.pages.what_if import scenario_edits
from components.services.storage.database import Database
from components.services.storage.library import Library
from components.shell.edits import data_edits, downloads, history_edits, review_edits, setting_edits
from components.shell.loop.session import Services
from components.shell.sheets import corrections
from tests.support.stocks import DATA
from tests.support.visitor import Visitor

SPEEL = [DATA / "speel-2003" / f"{name}.csv" for name in ("weir", "rainfall", "harvest")]
COUNTS = "year,escapement\n2001,100\n2002,200\n2003,300\n2004,400\n2005,500\n"


def source_id(visitor, place):
    return visitor.go("data").find(aria_label=f"Remove {place}")[0]["id"]["name"]


def edit(visitor, source, row, column, text):
    return visitor.do(corrections.edit_cell, source, row, str(column), text)


def restarted(services):
    return Services(Library(Database(services.library.database.path)), services.sampler)


def reopened(visitor, services):
    return Visitor(restarted(services), key=visitor.visit.key, review=visitor.visit.review)


def test_a_blank_year_is_a_gap_among_the_years_in_each_table(visitor):
    visitor.upload({"counts.csv": COUNTS.replace("2003,300", "2003,NA")})
    assert visitor.members("graph")["coverage"]["figure"]["data"][0]["x"] == [2001, 2002, 2004, 2005]


def test_uploads_never_mix_with_the_example(visitor):
    visitor.upload(SPEEL)
    assert visitor.notice == "Tables read: weir, rainfall, harvest."
    assert "broodstock" not in visitor.text("sources").lower()
    assert (visitor.settings["overrides"], visitor.settings["brood_years"]) == ([], None)
    assert visitor.do(review_edits.open_stored, "speel-2003").text("s-msy-value") == "7,770"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("photo.png", b"\x89PNG\r\n\x1a\n\x00\x00", "photo.png"),
        ("weir.csv", "date,count\n2001-07-01,5\n2001-07-02,12O4\n", 'weir.csv, row 3: "12O4"'),
        ("weir.csv", "date\n2001-07-01\n2001-07-02\n", "weir.csv"),
        ("empty.csv", "", "empty.csv"),
        ("review.zip", b"PK\x03\x04" + b"\x00" * 26 + b"review.json", "review.zip"),
    ],
)
def test_a_bad_file_gets_a_message_and_the_last_good_data_stays(visitor, name, content, cause):
    before = visitor.upload(SPEEL).text("s-msy-value")
    visitor.upload({name: content})
    assert cause in visitor.notice
    assert visitor.refused
    assert visitor.text("s-msy-value") == before


@pytest.mark.parametrize(
    ("files", "name"),
    [
        (["situk_sockeye_weir_1988.csv", "Situk sockeye harvest.xlsx"], "Situk sockeye"),
        (["KarlukRiverCounts.csv"], "Karluk River"),
        (["weir.csv", "harvest.csv"], "My stock"),
    ],
)
def test_a_new_review_is_named_from_its_files(files, name):
    assert review_edits.name_from_files(files) == name


def test_rain_is_shown_in_the_unit_that_it_came_in(visitor):
    def curve():
        figure = visitor.do(downloads.figure, "rain-curve", "svg").session.image["figure"]
        dots = next(trace for trace in figure["data"] if trace.get("name") == "Truncated season")
        return figure["layout"]["xaxis"]["title"]["text"], np.array(dots["x"]), dots["y"]

    visitor.upload(SPEEL)
    _, cm, shares = curve()
    rain = visitor.screen.live.study.stock.table(Kind.RAINFALL).frame
    inches = rain.assign(rainfall_cm=rain["rainfall_cm"] / 2.54).to_csv(
        index=False, header=["date", "rain (in)"]
    )
    visitor.upload({"rainfall.csv": inches})
    title, shown, same = curve()
    assert title.endswith("(in)")
    assert (shown, same) == (pytest.approx(cm / 2.54, rel=1e-3), pytest.approx(shares, rel=1e-3))


def test_a_sheet_that_fails_on_an_example_can_be_fixed_into_a_review_of_its_own(visitor):
    visitor.upload({"counts.csv": COUNTS.replace("300", "3OO")})
    assert (visitor.visit.review, visitor.text("s-msy-value")) == ("speel-2003", "7,770")
    assert "Not in use: counts.csv, row 4" in visitor.text("notes")
    edit(visitor, source_id(visitor, "counts.csv"), 4, 1, "300")
    assert visitor.text("goal-value") == "120–360"
    assert "counts.csv" not in visitor.do(review_edits.open_stored, "speel-2003").text()


def test_a_question_is_asked_and_its_answer_converts_the_unit(visitor):
    visitor.upload({"counts.csv": COUNTS, "gauge.csv": "date,rain\n2001-08-13,2\n2001-08-14,1\n"})
    source = source_id(visitor, "gauge.csv")
    (tidy,) = (
        visitor.do(corrections.answer, source, "rain_unit", "in")
        .do(downloads.tidy_tables, source)
        .downloads.values()
    )
    assert tidy.decode("utf-8-sig") == "date,rainfall_cm\n2001-08-13,5.08\n2001-08-14,2.54\n"


def test_an_edit_that_breaks_a_table_keeps_its_last_numbers_with_a_warning_until_undone(visitor):
    source = source_id(visitor.upload({"counts.csv": COUNTS}), "counts.csv")
    assert edit(visitor, source, 2, 1, "150").text("goal-value") == "160–360"
    assert edit(visitor, source, 2, 1, "oops").text("goal-value") == "160–360"
    assert "its earlier numbers are in use" in visitor.text("notes")
    assert "earlier numbers" not in visitor.do(history_edits.undo).text("notes")
    assert visitor.do(history_edits.undo).text("goal-value") == "120–360"


def test_a_row_can_be_added_below_the_last(visitor):
    source = source_id(visitor.upload({"counts.csv": COUNTS}), "counts.csv")
    edit(visitor, source, 7, 0, "2006"), edit(visitor, source, 7, 1, "600")
    assert "2001–2006" in visitor.text("sources")


def test_editing_an_example_makes_a_copy(visitor):
    visitor.do(data_edits.remove, source_id(visitor, "rainfall.csv"))
    assert visitor.text("s-msy-value") == "7,400"
    assert visitor.visit.review != "speel-2003"
    assert visitor.do(history_edits.undo).text("s-msy-value") == "7,770"


def test_replace_takes_only_a_table_of_the_same_kind(visitor):
    source = source_id(visitor.upload({"counts.csv": COUNTS}), "counts.csv")
    assert (
        "counts.csv was kept"
        in visitor.upload({"h.csv": "year,harvest\n2001,5\n"}, data_edits.replace_table, source).notice
    )
    visitor.upload({"new.csv": COUNTS.replace("00\n", "000\n")}, data_edits.replace_table, source)
    assert visitor.text("goal-value") == "1,200–3,600"


def test_tables_of_one_kind_that_are_dropped_together_are_merged_unless_they_disagree(visitor):
    visitor.upload({"early.csv": COUNTS, "late.csv": COUNTS.replace("\n200", "\n201")})
    assert "late.csv adds 2011–2015" in visitor.text("notes")
    visitor.do(review_edits.start_new).upload(
        {"north.csv": COUNTS, "south.csv": COUNTS.replace("00\n", "7\n")}
    )
    assert "south.csv may be another stock's" in visitor.text("questions")
    visitor.do(review_edits.start_new).upload({"weir 2001.csv": "date,count\n2001-07-20,5\n"})
    visitor.upload({"weir 2002.csv": "date,count\n2002-07-20,7\n"})
    assert "joined into one weir table" in visitor.text("notes")


def test_a_pasted_table_is_read(visitor):
    assert visitor.do(data_edits.paste, COUNTS.replace(",", "\t")).text("goal-value") == "120–360"


def test_work_survives_a_restart_and_a_saved_review_opens_in_another_browser(visitor, services):
    visitor.upload(SPEEL).do(review_edits.rename, "Ünï Lake").do(setting_edits.toggle_year, 1991).do(
        scenario_edits.pin
    )
    visitor.do(setting_edits.set_setting, "proposal.reasons", "Because.").go("")
    ((name, saved),) = visitor.do(downloads.save).downloads.items()
    for other in (reopened(visitor, services), Visitor(services).upload({name: saved})):
        assert other.plan.replace(asks_conventions=False) == visitor.plan.replace(asks_conventions=False)
        assert other.text("headline") == visitor.text("headline")
        assert other.do(downloads.save).downloads == {"ünï-lake.zip": saved}


def test_browsers_never_reach_each_others_reviews(visitor, services):
    mine = visitor.upload(SPEEL).do(review_edits.rename, "Secret Lake").visit.review
    stranger = Visitor(services, review=mine)
    assert "not stored for this browser" in stranger.notice
    assert "not stored for this browser" in stranger.do(review_edits.open_stored, mine).notice
    stranger.do(review_edits.delete, mine).go("data").pick("tab:data", "recent")
    assert "Secret" not in stranger.text()
    assert "Secret Lake" in reopened(visitor, services).text()


def test_a_second_tab_does_not_undo_the_first_ones_work(visitor, services):
    second = reopened(visitor.upload(SPEEL), services)
    visitor.do(scenario_edits.pin).do(setting_edits.set_setting, "proposal.reasons", "Because.")
    second.do(setting_edits.toggle_year, 1991)
    plan = reopened(visitor, services).plan
    assert (len(plan.scenarios), plan.settings.omit) == (1, (1991,))
    assert plan.settings.proposal.reasons == "Because."


def test_the_same_numbers_in_another_visitors_file_bring_none_of_its_notes(visitor, services):
    counts = COUNTS + "Total,9999\n"
    assert "north.csv" in visitor.upload({"north.csv": counts}).do(review_edits.rename, "Lake").text("notes")
    other = Visitor(services).upload({"south.csv": counts}).do(review_edits.rename, "Lake")
    assert "north.csv" not in other.text()
