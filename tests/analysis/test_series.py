"""Several series of one escapement: reading them, and putting them on one scale."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis import InputError, Plan, Settings, Stock, Study, open_study, review
from analysis.reading.read_options import ReadOptions
from analysis.reading.writing import table_to_csv
from analysis.saved_review import open_review, save_review
from analysis.settings import Override
from analysis.stock import Kind, Table
from analysis.summary import summarise
from analysis.updating.account import changes
from analysis.updating.comparison import Comparison
from analysis.updating.merging import differences, merge
from benchmarks.simulated_stock import THREE_AGES, THREE_COUNTS, Count, run_stock, series_stock, simulate

SIMULATION = simulate(THREE_AGES, seed=1)
STOCK = series_stock(SIMULATION, THREE_COUNTS, seed=1)
LONG = """year,series,value,cv
2003,Sonar,900,0.1
2004,Sonar,1100,0.1
2001,Aerial survey,250,0.3
2002,Aerial survey,400,0.3
2003,Aerial survey,300,0.2
"""


def read(tmp_path, text, **options):
    (tmp_path / "counts.csv").write_text(text, encoding="utf-8")
    return open_study([tmp_path / "counts.csv"], ReadOptions(**options))


def waiting(stock, **changes):
    return review(stock, Settings(model="state-space", **changes), lambda _: None)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (LONG, {}),
        (LONG.replace("2004,Sonar", "2004, sonar ").replace(",", ";") + "2005;Sonar;NA;0.9\n", {}),
        (LONG.replace("year,series,value,cv", "Year,Method,Escapement,CV"), {}),
        (LONG.replace("series", "counted with"), {"kind": "indices"}),
        (
            "Year,Series,Estimate,SE\n2003,Sonar,900,90\n2004,Sonar,1100,110\n2001,Aerial survey,250,75\n"
            "2002,Aerial survey,400,120\n2003,Aerial survey,300,60\n",
            {},
        ),
        (
            "Year,Sonar,CV,Aerial survey,CV\n2001,,0.9,250,0.3\n2002,,,400,0.3\n2003,900,0.1,300,0.2\n"
            "2004,1100,0.1,,\n",
            {"kind": "indices"},
        ),
        (
            "Year,Sonar,Aerial survey,Aerial survey CV,Sonar CV\n2001,,250,0.3,\n2002,,400,0.3,\n"
            "2003,900,300,0.2,0.1\n2004,1100,,,0.1\n",
            {"answers": {"kind": "escapement", "escapement_column": "index"}},
        ),
    ],
)
def test_long_and_wide_files_give_one_table_with_the_first_series_first(tmp_path, text, options):
    (table,) = read(tmp_path, text, **options).stock.tables
    assert (table.kind, table_to_csv(table)) == (Kind.INDICES, LONG)


def test_a_wide_file_is_never_read_as_series_without_asking_and_offers_that_first(tmp_path):
    rows = [f"{2000 + i},{900 + 37 * i**2},{300 + 11 * i},{2000 + 53 * i}" for i in range(8)]
    text = "\n".join(["Year,Weir escapement,Sonar escapement,Harvest", *rows])
    with pytest.raises(InputError, match="Answer with one of: --answer escapement_column=index"):
        read(tmp_path, text)
    stock = read(tmp_path, text, answers={"escapement_column": "index"}).stock
    assert [table.kind for table in stock.tables] == [Kind.INDICES, Kind.HARVEST]


def test_a_series_column_that_names_quantities_is_no_table_of_indices(tmp_path):
    rows = [
        f"{2000 + i},{name},{fish + 7 * i}"
        for i in range(5)
        for name, fish in (("escapement", 900), ("harvest", 400))
    ]
    stock = read(tmp_path, "\n".join(["year,series,value", *rows])).stock
    assert [table.kind for table in stock.tables] == [Kind.ESCAPEMENT, Kind.HARVEST]


HARVESTS = "year,harvest,harvest_cv\n2001,510,0.2\n2002,620,0.2\n2003,730,0.25\n2004,840,0.2\n"
HARVEST_BESIDE = """Year,Method,Escapement,CV,Harvest,CV
2003,Sonar,900,0.1,,
2004,Sonar,1100,0.1,840,0.2
2001,Aerial survey,250,0.3,510,0.2
2002,Aerial survey,400,0.3,620,0.2
2003,Aerial survey,300,0.2,730,0.25
"""
HARVEST_BELOW = (
    LONG + "2001,Harvest,510,0.2\n2002,Harvest,620,0.2\n2003,Harvest,730,0.25\n2004,harvest,840,0.2\n"
)


@pytest.mark.parametrize("options", [{}, {"kind": "indices"}])
@pytest.mark.parametrize(
    "text", [HARVEST_BESIDE, HARVEST_BESIDE.replace("0.1,,", "0.1,730,0.25"), HARVEST_BELOW]
)
def test_a_long_table_may_hold_the_harvest_too_which_is_counted_once(tmp_path, text, options):
    assert list(map(table_to_csv, read(tmp_path, text, **options).stock.tables)) == [LONG, HARVESTS]


def test_a_long_tables_harvest_under_an_unknown_heading_is_asked_about_and_then_used(tmp_path):
    text = HARVEST_BESIDE.replace("Harvest", "Hbelow")
    with pytest.raises(InputError, match="The Hbelow column has numbers that would not be used"):
        read(tmp_path, text)
    tables = read(tmp_path, text, answers={"column_E": "harvest"}).stock.tables
    assert list(map(table_to_csv, tables)) == [LONG, HARVESTS]


def test_each_fishery_of_a_long_table_keeps_its_cv(tmp_path):
    text = f"{LONG}2001,Sport harvest,300,0.1\n2001,Commercial harvest,200,0.2\n"
    frame = read(tmp_path, text).stock.table(Kind.HARVEST).frame
    assert frame.iloc[0].tolist() == approx([2001, 500, np.hypot(30, 40) / 500])


def test_rows_with_their_own_harvests_are_not_taken_for_series(tmp_path):
    text = HARVEST_BESIDE.replace("0.1,,", "0.1,370,0.25")
    with pytest.raises(InputError, match="Answer with one of: --answer series=stock"):
        read(tmp_path, text)
    with pytest.raises(InputError, match='row 6: "730" in the Harvest column differs from the 370'):
        read(tmp_path, text, answers={"series": "series"})


def test_the_anchor_survives_saving_and_merging_earlier_years(tmp_path):
    study = read(tmp_path, LONG)
    (table,) = study.stock.tables
    assert open_review("saved.zip", save_review(study)).stock.tables == (table,)
    (earlier,) = read(
        tmp_path, "year,series,value\n1999,Aerial survey,90\n2003,Aerial survey,310\n"
    ).stock.tables
    assert [str(one) for one in differences(table, earlier)] == ["2003 Aerial survey: 300 becomes 310"]
    merged = merge(table, earlier).frame
    assert merged["series"].tolist() == ["Sonar"] * 2 + ["Aerial survey"] * 4
    assert merged["value"].tolist() == [900, 1100, 90, 250, 400, 310]


def test_the_simple_models_keep_the_anchors_counts_and_scale_the_others_through_a_chain():
    exact = tuple(count._replace(cv=1e-6) for count in THREE_COUNTS)
    result = review(series_stock(SIMULATION, exact, seed=1))
    np.testing.assert_allclose(result.run.spawners, SIMULATION.spawners, rtol=1e-4)
    assert [one["q"] for one in summarise(result)["indices"]] == approx([1, 1.4, 0.3], rel=1e-4)
    assert [result.run.passage.origin[row] for row in (0, 20, 39)] == [
        "scaled from survey",
        "scaled from mark-recapture and survey",
        "reported",
    ]
    assert any(
        "The escapements of 1700–1727 are the other series put on that scale" in n.text for n in result.notes
    )


def test_another_anchor_rescales_every_year_and_a_small_one_is_questioned():
    usual, other = (
        review(STOCK, Settings().with_value("run.anchor", name)) for name in (None, "Mark-Recapture")
    )
    assert other.run.spawners[0] / usual.run.spawners[0] == approx(usual.run.indices.q[1], rel=1e-3)
    assert (
        "Choose the anchor from sonar," in review(STOCK, Settings().with_value("run.anchor", "weir")).problem
    )
    assert not any("to count every fish" in note.text for note in usual.notes)
    survey_first = review(series_stock(SIMULATION, THREE_COUNTS[::-1], seed=1))
    assert "Anchor on sonar" in [ranked.cure.label for ranked in survey_first.ranked_warnings if ranked.cure]


@pytest.mark.parametrize("model", ["ricker", "percentile"])
def test_series_that_never_overlap_are_refused_by_the_simple_models(model):
    stock = series_stock(SIMULATION, (THREE_COUNTS[0], THREE_COUNTS[2]), seed=1)
    result = review(stock, Settings(model=model), lambda _: None)
    assert "survey and the anchor, sonar, never overlap" in result.problem
    assert result.goal is None and not result.pending


def test_the_state_space_model_needs_the_anchor_inside_its_years():
    choices = Settings().state_space.replace(years=(1700, 1726))
    assert "sonar, has no count in 1700–1726" in waiting(STOCK, state_space=choices).problem


def test_the_stocks_own_escapements_are_the_anchor_and_are_not_counted_twice():
    own = run_stock(SIMULATION).tables[0]
    survey = series_stock(SIMULATION, (Count("survey", 0.3, 0.2, slice(None)),), seed=1).tables[0]
    assert waiting(Stock("", (own, survey))).model_input.series == ("escapement", "survey")
    copy = pd.DataFrame(
        {"year": own.frame["year"], "series": "weir", "value": own.frame["spawners"], "cv": 0.1}
    )
    both = Table(Kind.INDICES, pd.concat([survey.frame, copy], ignore_index=True))
    assert waiting(Stock("", (own, both))).model_input.series == ("weir", "survey")


def test_a_series_without_cvs_has_its_error_estimated_and_an_override_replaces_every_series():
    indices, run = STOCK.tables
    frame = indices.frame.assign(cv=lambda rows: rows["cv"].where(rows["series"] != "survey"))
    given = waiting(
        Stock("", (Table(Kind.INDICES, frame), run)), overrides=(Override(year=1720, passage=5000),)
    ).model_input
    assert given.extra_error.tolist() == [False, False, True]
    np.testing.assert_array_equal(given.series_values[20], [5000, np.nan, np.nan])


def frame_of(tmp_path, text, **options):
    return read(tmp_path, text, **options).stock.table(Kind.INDICES).frame


WIDE = "Year,{}\n2001,900,300,0.05,0.3\n2002,1250,410,0.05,0.3\n2003,700,280,0.05,0.3\n"


@pytest.mark.parametrize(
    "headings",
    [
        "Sonar escapement,Aerial escapement,Sonar CV,Aerial CV",
        "Mark-recapture estimate,Aerial survey,MR CV,CV of aerial",
    ],
)
def test_a_cv_goes_with_the_series_that_it_names_wherever_it_stands(tmp_path, headings):
    assert frame_of(tmp_path, WIDE.format(headings), kind="indices")["cv"].tolist() == [0.05] * 3 + [0.3] * 3


def test_a_cv_that_names_no_series_is_asked_about(tmp_path):
    text = WIDE.format("Sonar,Aerial,Mainstem CV,Flight CV")
    with pytest.raises(InputError, match="Which series does the Mainstem CV column belong to"):
        read(tmp_path, text, kind="indices")
    found = frame_of(tmp_path, text, kind="indices", answers={"error_D": "B", "error_E": "ignore"})
    assert found["cv"].fillna(0).tolist() == [0.05] * 3 + [0] * 3


def test_the_column_that_is_the_escapement_is_the_anchor_and_a_displaced_count_is_kept(tmp_path):
    rows = "\n2001,310,900,1500,77\n2002,405,1250,1720,95\n2003,280,700,1130,41\n"
    named = frame_of(
        tmp_path,
        "Year,Aerial,Escapement,DS,Harvest" + rows,
        answers={"column_B": "index", "column_D": "index"},
    )
    assert named["series"].unique().tolist() == ["Escapement", "Aerial", "DS"]
    chosen = frame_of(
        tmp_path,
        "Year,Aerial,Weir,DS,Harvest" + rows,
        answers={"column_B": "index", "column_D": "escapement"},
    )
    assert chosen["series"].unique().tolist() == ["DS", "Aerial", "Weir"]


def test_choosing_the_kind_does_not_make_every_column_a_series(tmp_path):
    text = "Year,Sonar,Lower 95,Aerial,Hbelow\n2001,900,810,300,77\n"
    text += "2002,1250,1100,410,195\n2003,700,640,280,41\n"
    with pytest.raises(InputError, match="The Hbelow column has numbers that would not be used"):
        read(tmp_path, text, kind="indices")
    stock = read(tmp_path, text, kind="indices", answers={"column_C": "ignore", "column_E": "harvest"}).stock
    assert stock.table(Kind.INDICES).frame["series"].unique().tolist() == ["Sonar", "Aerial"]
    assert stock.table(Kind.HARVEST)


@pytest.mark.parametrize("names", [("East Fork", "West Fork"), ("Males", "Females")])
def test_parts_of_an_escapement_are_not_taken_for_series(tmp_path, names):
    text = "year,series,value\n" + "".join(
        f"{2000 + i},{name},{100 + i}\n" for i in range(4) for name in names
    )
    with pytest.raises(InputError, match="What are they"):
        read(tmp_path, text)
    added = read(tmp_path, text, answers={"series": "stock", "stock": "all", "kind": "escapement"})
    assert added.stock.table(Kind.ESCAPEMENT).frame["escapement"].tolist() == [200, 202, 204, 206]


def test_added_stocks_keep_their_cvs_and_their_anchor(tmp_path):
    rows = [
        f"2001,{site},{name},{fish},0.2" for site in "AB" for name, fish in (("sonar", 400), ("aerial", 100))
    ]
    found = frame_of(tmp_path, "\n".join(["year,stock,series,value,cv", *rows]), answers={"stock": "all"})
    assert found["series"].tolist() == ["sonar", "aerial"] and found["value"].tolist() == [800, 200]
    assert found["cv"].tolist() == approx([0.2 / np.sqrt(2)] * 2)


def test_a_survey_that_comes_first_is_questioned_even_when_it_counts_most_of_the_fish():
    counts = (Count("aerial", 0.7, 0.1, slice(None)), Count("weir", 1, 0.1, slice(20, None)))
    ranked = review(series_stock(SIMULATION, counts, seed=1)).ranked_warnings
    assert "Anchor on weir" in [one.cure.label for one in ranked if one.cure]


def test_a_line_without_the_anchor_is_refused():
    counts = (Count("weir", 1, 0.1, slice(1, None, 2)), Count("aerial", 0.3, 0.1, slice(None)))
    stock = Stock("", series_stock(SIMULATION, counts, seed=1).tables[:1])
    assert review(stock, Settings(line="odd")).goal
    assert "The even years have no count by the anchor, weir" in review(stock, Settings(line="even")).problem


def test_a_series_that_is_spelt_another_way_is_revised_and_a_new_anchor_is_a_change_since_the_last_review(
    tmp_path,
):
    (old,), (new,) = (
        read(tmp_path, text).stock.tables for text in (LONG, "year,series,value\n2005,SONAR,800\n")
    )
    assert merge(old, new).frame["series"].tolist() == ["Sonar"] * 3 + ["Aerial survey"] * 3
    now = review(STOCK, Settings().with_value("run.anchor", "mark-recapture"))
    assert "to mark-recapture" in " ".join(changes(Comparison(Study(STOCK, Plan()), now, review)))
