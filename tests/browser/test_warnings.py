"""Other people's files, from upload to a goal, and warnings cured with a click."""

import re
from pathlib import Path

import pytest

from analysis import open_study, review
from components.exhibits.findings import computed_range
from tests.support.stocks import CASES, DATA

FIELD_FILES = Path(__file__).resolve().parents[3] / "shared" / "field-files"


def review_of(dashboard, *paths):
    dashboard.go("Data")
    dashboard.upload(*paths)
    dashboard.go("Review")


@pytest.mark.parametrize(
    ("name", "said"),
    [("Chinook_master_KOG.csv", "no estimate for 1980, 1987"), ("situk_weir_1988-2021.csv", "No warnings.")],
)
def test_a_real_weir_file_runs_to_a_goal(dashboard, name, said):
    if not (FIELD_FILES / name).exists():
        pytest.skip("The field files are not part of the project")
    review_of(dashboard, FIELD_FILES / name)
    assert dashboard.text("#goal-value") == computed_range(review(open_study([FIELD_FILES / name]).stock))
    assert said in dashboard.page.locator("#notes").text_content()


def test_the_speel_files_alone_start_on_run_timing_and_warn_of_the_fit(dashboard):
    review_of(dashboard, *(DATA / "speel-2014").glob("*.csv"))
    assert dashboard.text("#goal-value") == "2,900–6,700"
    assert dashboard.text(".mantine-Radio-body:has(:checked)").startswith("Run timing")
    assert "fits poorly near the goal" in dashboard.page.locator("#notes .warning").text_content()


def test_a_cure_takes_one_click_and_can_be_undone(dashboard):
    dashboard.choose("Stock", "Redoubt")
    dashboard.page.locator("#notes .tally").click()
    dashboard.press("Drop 1990 → 7,500–17,500")
    assert dashboard.text("#goal-value") == "7,500–17,500"
    dashboard.press("Undo this change", within="#notice")
    assert dashboard.text("#goal-value") == "10,000–25,000"


def test_the_notes_read_the_same_folded_and_open_and_the_warnings_print(dashboard):
    page = dashboard.page
    dashboard.pick("1991")
    folded = page.locator("#notes > .notes").text_content()
    page.locator("#notes .tally").click()
    dashboard.settle()
    listed = page.locator("#notes li").evaluate_all(
        "(items) => items.map((li) => li.textContent.replace(li.querySelector('.cure')?.textContent, ''))"
    )
    assert listed == [note.strip() for note in re.split("[▲•]", folded)[1:]]
    assert "The review left out 1991 by choice." in listed
    page.keyboard.press("Escape")
    dashboard.settle()
    page.emulate_media(media="print")
    printed = page.evaluate(
        "dispatchEvent(new Event('beforeprint')), document.getElementById('notes').innerText"
    )
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert [warning.strip() for warning in printed.split("▲")[1:]] == listed[: folded.count("▲")] != []


def test_each_pink_line_has_its_own_goal(dashboard):
    review_of(dashboard, CASES / "pink-broods.csv")
    assert dashboard.text("#goal-value") == "190,000–410,000"
    assert "Even years: 8,500–19,000" in dashboard.text("#headline")
    dashboard.press("Show the even years → 8,500–19,000", within=".notes-row")
    assert (dashboard.text("#goal-value"), dashboard.text("#goal-change")) == ("8,500–19,000", "")
    dashboard.pick("odd")
    assert dashboard.text("#goal-value") == "190,000–410,000"
