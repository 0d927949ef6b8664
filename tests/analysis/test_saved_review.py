import io
import json
import math
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from analysis.notes import InputError, Note
from analysis.saved_review import is_saved_review, open_review, save_review
from analysis.settings import Settings
from analysis.sources import example_names, open_example
from analysis.stock import Kind, Stock, Table
from analysis.study import Plan, Study

FIXTURES = Path(__file__).parents[1] / "fixtures"
VERSION_1 = (FIXTURES / "review-format-1.zip").read_bytes()


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def zipped(texts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def with_manifest(**changes):
    texts = members(VERSION_1)
    return zipped(texts | {"review.json": json.dumps(json.loads(texts["review.json"]) | changes)})


def test_a_version_1_file_opens_for_good():
    study = open_review("old.zip", VERSION_1)
    stock, plan = study.stock, study.plan
    assert (stock.name, stock.source) == ("Rivière Bleue sockeye", "Invented for this test")
    weir = stock.table(Kind.WEIR)
    assert weir.frame.astype({"date": str}).to_numpy().tolist() == [
        ["1983-07-14", 5],
        ["1983-07-15", 1234],
        ["1984-07-15", 7.5],
    ]
    assert weir.file == "messy-workbook.xls, sheet Weir"
    assert "daily counts of fish" in weir.notes[0].text
    assert stock.table(Kind.HARVEST).frame.to_numpy().tolist() == [[1983, 15], [1984, 22]]
    assert stock.table(Kind.GOALS).frame["type"].tolist() == ["=BEG"]
    assert stock.table(Kind.FIELD_ESTIMATES).frame.iloc[0].tolist()[:4] == [1984, "escapement", 9223.5, 0.08]
    assert (plan.settings.omit, plan.settings.yield_fraction, plan.baseline.yield_fraction) == (
        (1983,),
        0.8,
        0.9,
    )
    assert [(s.name, s.settings.expansion) for s in plan.scenarios] == [("No expansion", "none")]


@pytest.mark.parametrize("name", example_names())
def test_an_example_survives_saving(name):
    study = open_example(name)
    reopened = open_review("review.zip", save_review(study, lambda inputs: None))
    assert reopened == study
    for before, after in zip(study.stock.tables, reopened.stock.tables, strict=True):
        pd.testing.assert_frame_equal(before.frame, after.frame, check_exact=True)
        assert (before.file, before.notes) == (after.file, after.notes)


def test_awkward_values_survive_saving_and_stay_text():
    dates = pd.to_datetime(["1983-07-14", "1983-07-15"])
    rain = pd.DataFrame({"date": dates, "rainfall_cm": [0.1 + 0.2, math.nan]})
    goals = pd.DataFrame({"year": [1983, 1984], "lower": [1.234, 5.0], "type": ['=1+1,"x"\n', "NA"]})
    tables = (Table(Kind.RAINFALL, rain, notes=[Note("data", "Doubtful", True)]), Table(Kind.GOALS, goals))
    study = Study(Stock("<b>湖</b>", tables), Plan(settings=Settings(seed=7)))
    data = save_review(study)
    assert open_review("review.zip", data) == study
    assert open_review("review.zip", data).stock.tables[0].notes == (Note("data", "Doubtful", True),)
    assert "\"'=1+1" in members(data)["goals.csv"]


def test_a_review_that_was_unzipped_and_zipped_again_opens():
    again = zipped({f"review/{name}": text for name, text in members(VERSION_1).items()})
    assert open_review("again.zip", again) == open_review("old.zip", VERSION_1)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (with_manifest(format_version=4, added_later=True), "newer version.*format 4"),
        (with_manifest(format_version="1"), "damaged"),
        (with_manifest(settings={"yield_fraction": 7}), "yield fraction"),
        (zipped(members(VERSION_1) | {"harvest.csv": "year,harvest\n1983,16\n1984,22\n"}), "not the ones"),
        (zipped(members(VERSION_1) | {"harvest.csv": "nonsense"}), "not the ones"),
        (zipped({k: v for k, v in members(VERSION_1).items() if k != "weir.csv"}), "not the ones"),
        (zipped(members(VERSION_1) | {"review.json": "{"}), "damaged"),
        (zipped({"weir.csv": ""}), "not a saved review"),
        (VERSION_1[:-100], "cut short"),
    ],
    ids=range(9),
)
def test_a_newer_or_damaged_file_is_refused(data, message):
    with pytest.raises(InputError, match=f"^bad.zip.*{message}"):
        open_review("bad.zip", data)


def test_a_flipped_byte_is_refused_or_harmless():
    sound = open_review("old.zip", VERSION_1)
    for position in range(0, len(VERSION_1), 13):
        data = bytearray(VERSION_1)
        data[position] ^= 0xFF
        try:
            assert open_review("bad.zip", bytes(data)) == sound
        except InputError as error:
            assert str(error).startswith("bad.zip")


def test_a_review_is_told_from_a_workbook_by_content():
    openpyxl.Workbook().save(book := io.BytesIO())
    files = (VERSION_1, VERSION_1[:300], book.getvalue(), b"review.json")
    assert [is_saved_review(data) for data in files] == [True, True, False, False]


def test_a_version_2_file_opens_for_good():
    study = open_review("old.zip", (FIXTURES / "review-format-2.zip").read_bytes())
    settings = study.plan.settings
    assert study.stock.table(Kind.GOALS).frame["line"].tolist() == ["even", "odd"]
    assert study.stock.table(Kind.ESCAPEMENT).frame["escapement"].tolist() == [120, 9000, 150, 7000]
    assert (settings.line, settings.expansion, settings.stored_by) == ("even", "auto", "1.0")
    assert (settings.weir.oldest_jack, settings.state_space.add_count_cv) == (3, False)
    assert (settings.proposal.lower, settings.other_line_proposal.lower) == (110, 6000)


def test_a_version_2_file_with_its_result_and_its_last_review_opens_for_good():
    study = open_review(
        "next.zip", (Path(__file__).parents[1] / "fixtures" / "review-format-2-next.zip").read_bytes()
    )
    plan, previous = study.plan, study.previous
    assert (study.stock.tables[0].years[-1], previous.stock.tables[0].years[-1]) == (2011, 2008)
    assert (study.record.outcome.goal.edges, previous.record.outcome.goal.edges) == ((375,), (260, 760))
    assert (plan.settings.percentile.percents, plan.settings.appraisal.years_below) == ((25,), 4)
    assert (plan.briefing.presenter, plan.scenarios[0].pinned_on.goal) == ("Area biologist", (260, 760))
