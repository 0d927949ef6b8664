"""A review that release 1.0 stored says which corrections can change its numbers."""

import io
import json
import zipfile

import pytest

from analysis import Plan, Scenario, Settings, Study, open_study, review
from analysis.saved_review import open_review, save_review
from components.exhibits.tables import TABLES
from components.exhibits.view import View
from tests.support.stocks import CASES, cured, notes


def as_release_1_saved(source, **changes):
    study = open_study([CASES / source if (CASES / source).exists() else source])
    saved = save_review(
        Study(study.stock, Plan(settings=study.plan.settings.replace(**changes))), lambda inputs: None
    )
    with zipfile.ZipFile(io.BytesIO(saved)) as new, zipfile.ZipFile(buffer := io.BytesIO(), "w") as old:
        for name in new.namelist():
            content = new.read(name)
            old.writestr(
                name, json.dumps(json.loads(content) | {"format_version": 1}) if "json" in name else content
            )
    opened = open_review("old.zip", buffer.getvalue())
    return review(opened.stock, opened.plan.settings, lambda inputs: None)


@pytest.mark.parametrize(
    ("source", "changes", "words"),
    [
        ("complete-seasons", {}, "no longer expanded (1990, 1991"),
        ("washout.csv", {}, "long gaps are no longer bridged by a line (2014)"),
        ("stray-date.csv", {}, "long gaps"),
        ("one-late-year.csv", {}, "2004 is no longer suggested"),
        ("jacks", {}, "jacks now leave the ages"),
        ("pink-run.csv", {}, "odd and even years"),
        ("mixed-units.csv", {}, "cannot be fish"),
        ("eight-scales.csv", {"model": "state-space"}, "no more fish than were aged"),
        ("unrelated-rain", {"model": "state-space"}, "the count's own error"),
        ("unrelated-rain", {"model": "percentile"}, "high measurement error"),
    ],
)
def test_the_first_warning_names_the_correction(source, changes, words):
    first = as_release_1_saved(source, **changes).warnings[0].text
    assert first.startswith("This review was stored by release 1.0")
    assert words in first


def test_a_change_to_the_chances_alone_is_a_note_and_an_untouched_review_hears_nothing():
    assert "though not its goal: the chances" in notes(as_release_1_saved("weak-curve.csv"))
    assert "release 1.0" not in notes(as_release_1_saved("noisy-counts.csv"))
    assert "release 1.0" not in notes(review(open_study([CASES / "jacks"]).stock, Settings()))


def test_the_warning_survives_saving_until_it_is_acknowledged():
    result = as_release_1_saved("jacks")
    saved = open_review("new.zip", save_review(Study(result.stock, Plan(settings=result.settings))))
    assert "release 1.0" in notes(review(saved.stock, saved.plan.settings))
    checked = cured(result, "I have checked it")
    assert ("release 1.0" in notes(checked), checked.goal) == (False, result.goal)


def test_a_pinned_scenario_names_the_corrections_that_touch_it_alone():
    result = as_release_1_saved("unrelated-rain")
    pinned = Scenario(name="Percentiles", settings=Settings(model="percentile"))
    view = View(Study(result.stock, Plan(settings=result.settings, scenarios=(pinned,))))
    assert "Corrected since release 1.0: escapements that are not" in TABLES["scenarios"].build(view).to_csv()
