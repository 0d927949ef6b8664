import csv
import io
import json

import pytest
import xlsxwriter

from analysis import review
from analysis.field import METHODS
from analysis.saved_review import open_review
from components.pages.field.edits import field_downloads as field_files
from components.pages.field.edits import option_edits, send_edits, table_edits
from components.services.storage.database import Database
from components.services.storage.library import Library
from components.shell.edits import downloads, history_edits, review_edits, setting_edits
from components.shell.loop.session import Services
from components.shell.sheets import corrections
from tests.support.visitor import Visitor

MARKS = "mark-recapture"
# Chapman's estimate is 100 × 50 / 10 − 1 = 499, with variance 500 × 90 × 40 / 110.
COUNTS = "stratum,marked,examined,recaptured\nall,99,49,9\n"
EXAMPLES = [(method, example) for method in METHODS.values() for example in method.examples]


@pytest.fixture
def page(visitor):
    return visitor.go("field")


def number(page):
    return page.text("field-number")


def view(page, name):
    return page.pick("tab:field-view", name)


def edit(page, row, column, text, target=MARKS):
    return page.do(corrections.edit_cell, f"field:{target}", row, str(column), text)


def offers(page):
    return list(page.members("field-send").values())


def press(page, offer):
    return page.do(send_edits.send, *offer["id"]["name"].split("|"))


def send(page, which=0):
    return press(page, offers(page)[which])


def own_study(page, year="1987"):
    return page.do(table_edits.paste, MARKS, COUNTS).do(option_edits.set_option, MARKS, "year", year)


def saved_run(page):
    """The run of the review as it would be saved and opened again, and the first of its years."""
    study = open_review(*page.do(downloads.save).downloads.popitem())
    run = review(study.stock, study.plan.settings).run
    return run, run.years[0]


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.mark.parametrize(("method", "example"), EXAMPLES, ids=[example.file for _, example in EXAMPLES])
def test_every_example_shows_its_estimate_and_downloads_its_figures_and_tables(page, method, example):
    estimate = method.run_example(example)
    page.do(table_edits.choose_method, method.name).do(table_edits.choose_table, method.name, example.file)
    assert number(page) == format(estimate.estimate, ",.0f" if estimate.unit == "fish" else ".1%")
    assert example.credit in page.text("field-study")
    for text in ("Worked example", *estimate.verdicts, *(note.text for note in estimate.notes)):
        assert text in page.text("field-result")

    figures = page.members("field-figure-file")
    assert figures
    for name in figures:
        figure = page.do(field_files.download_figure, *name.split("|")).session.image["figure"]
        assert example.title in figure["layout"]["title"]["subtitle"]["text"]

    shown = [name.split("|") for name in view(page, "tables").members("field-table-file")]
    assert len(shown) == 2 + len(estimate.tables)
    whole, strata = (
        rows_of(page.do(field_files.download_table, *one).downloads.popitem()[1])[1:] for one in shown[:2]
    )
    assert float(whole[0][2]) == estimate.estimate
    assert [float(row[1]) for row in strata] == [stratum.estimate for stratum in estimate.strata]


@pytest.mark.parametrize("method", METHODS)
def test_every_template_opens_as_a_grid_to_fill_in(page, method):
    page.do(table_edits.choose_method, method).do(table_edits.start_from_template, method)
    assert "No estimate yet" in page.text("field-result")
    headings = rows_of(page.do(field_files.download_template, method).downloads.popitem()[1])[0]
    first = page.find(getRowId="params.data.id")[0]["rowData"][0]
    assert [first[str(column)] for column in range(len(headings))] == headings


def test_the_daily_bars_add_up_to_the_season(page):
    days = page.do(table_edits.choose_method, "creel").find(className="graph")[0]["figure"]["data"]
    assert [trace["name"] for trace in days] == ["Interviews", "Missed interviews", "Day not sampled"]
    assert days[2]["y"] == [(222 + 172 + 32 + 77) / 4]
    assert round(sum(sum(trace["y"]) for trace in days)) == 6682


def test_the_parts_of_each_catch_add_up_to_it(page):
    parts = page.do(table_edits.choose_method, "apportion").find(className="graph")[0]["figure"]["data"]
    assert [trace["x"][0] for trace in parts] == pytest.approx([1518, 12282, 4600])


def test_a_table_laid_out_for_another_method_gets_that_methods_figures(page):
    page.upload([METHODS["lengths"].examples[0].path], table_edits.upload, MARKS)
    assert page.find(id="figure-field-lengths")


def test_typed_histories_keep_their_leading_zeros(page):
    target = "jolly-seber"
    page.do(table_edits.choose_method, "jolly-seber").do(table_edits.start_from_template, target)
    histories = {"111": "20", "110": "15", "101": "12", "011": "18", "010": "30", "001": "25", "100": "40"}
    for row, (captures, fish) in enumerate(histories.items(), start=2):
        edit(edit(page, row, 1, captures, target), row, 2, fish, target)
    rows = rows_of(page.do(field_files.download_input, target).downloads.popitem()[1])
    assert [row[1] for row in rows[1:]] == list(histories)
    typed = number(page)
    text = "history,fish\n" + "\n".join(map(",".join, histories.items()))
    assert number(page.do(table_edits.paste, target, text)) == typed


def test_a_bad_cell_leaves_a_message_and_the_table_but_no_number(page):
    stale_button = offers(own_study(page))[0]
    view(edit(page, 2, 3, "120"), "figures")
    assert "row 2: 120 fish were recaptured, but only 99 were marked" in page.text("field-result")
    assert not page.find(id="field-number") and not offers(page)
    faulty = page.find(getRowId="params.data.id")[0]["rowData"][1]
    assert (faulty["3"], faulty["reason"]) == ("120", "Cannot be read")
    assert "were recaptured" in press(page, stale_button).notice
    assert not page.do(field_files.download_table, MARKS, "0").downloads
    assert number(page.do(history_edits.undo)) == "499"


def test_an_examples_options_never_reach_the_users_table(page):
    page.do(table_edits.choose_method, "lengths").upload(
        [METHODS["lengths"].examples[0].path], table_edits.upload, "lengths"
    )
    assert "7,813" not in page.text("field-result")
    page.do(option_edits.set_option, "lengths", "weir_count", "7,900")
    assert "The weir count, 7,900" in page.text("field-result")
    page.do(table_edits.choose_table, "lengths", METHODS["lengths"].examples[0].file)
    assert "The weir count, 7,813" in page.text("field-result")
    assert "The weir count, 7,900" in page.do(table_edits.choose_table, "lengths", "own").text("field-result")


def test_a_replacement_clears_the_options_and_can_be_undone(page):
    own_study(page).do(table_edits.paste, MARKS, COUNTS.replace("99", "199"))
    assert (number(page), "options were cleared" in page.notice) == ("999", True)
    assert "1987" not in page.text("field-result")
    assert number(page.do(history_edits.undo)) == "499"
    assert "1987" in page.text("field-result")


def test_an_edited_example_is_still_called_an_example(page):
    page.do(table_edits.delete_row, MARKS, "3")
    assert (number(page), "Edited example" in page.text("field-result")) == ("8,497", True)
    assert "Edited example: Chapman" in send(page).do(table_edits.choose_method, "held").text("field-held")


def test_a_workbook_opens_on_the_sheet_that_gives_an_estimate(page):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Cover").write(0, 0, "Field season")
        for name, marked in (("North", 99), ("South", 199)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["marked", "examined", "recaptured"])
            sheet.write_row(1, 0, [marked, 49, 9])
    page.upload({"study.xlsx": content.getvalue()}, table_edits.upload, MARKS)
    assert (number(page), "Sheet North is open" in page.notice) == ("499", True)
    assert number(page.do(table_edits.choose_sheet, MARKS, "2")) == "999"


def test_a_long_table_opens_at_the_row_that_is_wrong(page):
    text = "age,sex\n" + "1.3,M\n" * 6500 + "old,M\n"
    page.do(table_edits.choose_method, "age-sex-length").do(table_edits.paste, "age-sex-length", text)
    rows = page.find(getRowId="params.data.id")[0]["rowData"]
    assert len(rows) < 6500
    assert [row["key"] for row in rows if row["reason"] == "Cannot be read"] == [6502]


def test_a_cv_may_be_typed_in_percent(page):
    page.do(table_edits.choose_method, "age-sex-length").do(
        option_edits.set_option, "age-sex-length", "escapement_cv", "1%"
    )
    assert page.members("field-option")["age-sex-length|escapement_cv"]["value"] == "0.01"


def test_names_stay_text_in_files_and_figures(page):
    page.do(table_edits.paste, MARKS, COUNTS.replace("all", "=1+1") + "<sup>x,99,49,9\n")
    figures = json.dumps([graph["figure"] for graph in page.find(className="graph")])
    assert "&lt;sup&gt;x" in figures and "<sup>" not in figures
    for download in ((field_files.download_table, MARKS, "1"), (field_files.download_input, MARKS)):
        assert rows_of(page.do(*download).downloads.popitem()[1])[1][0] == "'=1+1"


def test_drafts_survive_a_restart_and_belong_to_one_browser(page, services):
    own_study(page).do(table_edits.choose_method, "creel")
    database = Database(services.library.database.path)
    restarted = Services(Library(database), services.sampler)
    again, stranger = (
        Visitor(restarted, key=page.visit.key, page="field"),
        Visitor(restarted, page="field"),
    )
    assert "Creel survey" in again.text("field-study")
    assert number(again.do(table_edits.choose_method, "mark-recapture")) == "499"
    assert "1987" in again.text("field-send")
    assert number(stranger.do(history_edits.undo)) == "9,134"
    assert stranger.do(table_edits.choose_table, MARKS, "own").refused
    assert number(again.do()) == "499"
    database.close()


def test_undo_goes_back_in_order_through_field_tables_and_reviews_alike(page):
    own_study(page).do(setting_edits.toggle_year, 1991).do(
        corrections.edit_cell, f"field:{MARKS}", 2, "3", "19"
    )
    seen = [(number(page), page.settings["omit"])]
    seen += [(number(page.do(history_edits.undo)), page.settings["omit"]) for _ in range(2)]
    assert seen == [("249", [1991]), ("499", [1991]), ("499", [])]


def test_an_escapement_reaches_every_page_and_a_saved_review_and_is_undone(page):
    before, first = saved_run(page)
    old = f"{before.passage.values[1987 - first]:,.0f} fish (expanded: rainfall)"
    assert f"replaces its 1987 escapement of {old}" in own_study(page).text("field-send")
    assert f"It replaced {old}" in send(page).notice
    assert "below the fish counted at the weir" in page.text("notes")
    assert page.visit.review != "speel-2003"

    run, _ = saved_run(page)
    assert run.passage.values[1987 - first] == 499
    assert run.passage.cv[1987 - first] == pytest.approx((500 * 90 * 40 / 110) ** 0.5 / 499)
    origin = "Field estimate: Chapman mark-recapture estimate, Pasted table"
    for table in ("expansions", "brood"):
        rows = rows_of(page.do(downloads.table, table).downloads.popitem()[1])
        assert {"499.0", origin} <= set(next(row for row in rows if row[0] == "1987"))

    page.do(table_edits.choose_method, "creel")
    assert (
        saved_run(page.do(history_edits.undo))[0].passage.values[1987 - first]
        == before.passage.values[1987 - first]
    )


def test_harvests_and_ages_arrive_and_are_removed_one_at_a_time(page):
    before, first = saved_run(page)
    send(
        page.do(table_edits.choose_method, "apportion").do(
            table_edits.choose_table, "apportion", "speel-1992-harvest.csv"
        )
    )
    page.do(table_edits.choose_method, "age-sex-length")
    send(page.do(table_edits.paste, "age-sex-length", "year,age,fish\n1992,1.2,30\n1992,1.3,90"))
    assert offers(page)[0]["disabled"]
    run, _ = saved_run(page)
    assert run.harvest.values[1992 - first] == pytest.approx(7562 + 0.9 * 2742)
    assert run.harvest.origin[1992 - first].startswith("field estimate: Worked example")
    assert run.passage_composition[1992 - first, run.ages.index(4)] == 0.25

    page.do(table_edits.choose_method, "held").do(send_edits.remove, "1992 harvest")
    assert list(page.members("field-remove")) == ["1992 ages"]
    assert "None yet" in page.do(send_edits.remove, "1992 ages").text("field-held")
    assert list(saved_run(page)[0].harvest.origin) == list(before.harvest.origin)


def test_either_offer_of_a_length_study_can_be_sent_and_the_last_one_stands(page):
    send(send(page.do(table_edits.choose_method, "lengths")), 1)
    run, first = saved_run(page)
    assert round(run.passage.values[2004 - first]) == 9223
    assert [control["disabled"] for control in offers(page)] == [False, True]


def test_a_table_changed_in_another_tab_is_not_sent_unseen(page, services):
    shown = offers(own_study(page))[0]
    edit(Visitor(services, key=page.visit.key, page="field"), 2, 1, "199")
    assert "nothing was sent" in press(page, shown).notice
    assert "In this review (0)" in page.text()


def test_an_override_that_outranks_the_estimate_is_named(page):
    page.do(setting_edits.edit_override, 1987, "passage", "30000")
    send(own_study(page))
    assert "not used until you clear your own value" in page.notice
    assert "It replaced" not in page.notice


def test_broodstock_that_will_be_taken_off_is_named(page):
    assert "broodstock" not in own_study(page).text("field-send")
    assert "1,197 broodstock off it" in own_study(page, "1990").text("field-send")


def test_an_estimate_can_start_an_empty_review(page):
    send(own_study(page.do(review_edits.start_new).go("field")))
    assert list(saved_run(page)[0].passage.values) == [499]


@pytest.mark.parametrize(
    "call",
    [
        (table_edits.choose_method, "other"),
        (table_edits.choose_table, MARKS, "../README.md"),
        (table_edits.choose_sheet, MARKS, "-1"),
        (option_edits.set_option, MARKS, "seed", "1"),
        *((option_edits.set_option, MARKS, "year", bad) for bad in ("20o4", "2004.5", "4", "1e99")),
        *((option_edits.set_option, MARKS, "weir_count", bad) for bad in ("-5", "nan", "12%")),
        (option_edits.set_option, "darroch", "estimator", "best"),
        (table_edits.paste, MARKS, " "),
        *((table_edits.upload, MARKS, bad) for bad in ([], [("a.xlsx", b"PK\x03\x04")])),
        *((corrections.edit_cell, f"field:{MARKS}", row, "1", "1") for row in (0, 10**9)),
        *((corrections.edit_cell, f"field:{MARKS}", 2, column, "1") for column in ("key", "²", "900")),
        *((table_edits.delete_row, MARKS, bad) for bad in ("", "0", "4", "9" * 5000)),
        (field_files.download_figure, MARKS, "strata", "exe"),
        (field_files.download_table, MARKS, "-1"),
        (send_edits.send, MARKS, "1"),
    ],
    ids=lambda call: f"{call[0].__name__}{call[2:]}"[:40],
)
def test_a_bad_value_is_refused_and_changes_nothing(page, call):
    page.do(*call)
    assert page.refused
    assert (number(page), page.session.file or page.session.image, page.visit.review) == (
        "9,134",
        None,
        "speel-2003",
    )
    assert page.find(id="undo", title="Nothing to undo")
