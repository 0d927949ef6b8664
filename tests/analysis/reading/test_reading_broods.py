"""Brood year against calendar year, and broods that have not all returned."""

import numpy as np
import pytest

from analysis import Kind, Settings, Stock, review
from analysis.reading import paste_sheet, read_sheet, table_to_csv

SPAWNERS = [20_000, 55_000, 90_000, 35_000, 15_000, 70_000, 110_000, 45_000]
RECRUITS = [66_000, 94_000, 81_000, 90_000, 52_000, 101_000, 73_000, 90_000]
MATURITY = (0.3, 0.6, 0.1)


def brood_table(headings, unreturned="", total=False, recruits=RECRUITS):
    """The last brood has one age in, and the one before it two."""
    lines = [f"Year,Spawners,{headings}"]
    for row, (spawners, offspring) in enumerate(zip(SPAWNERS, recruits, strict=True)):
        seen = [round(share * offspring) for share in MATURITY][: len(SPAWNERS) - row]
        cells = [2001 + row, spawners, *seen, *[unreturned] * (3 - len(seen)), *[sum(seen)] * total]
        lines.append(",".join(map(str, cells)))
    return " | ".join(lines)


@pytest.mark.parametrize(
    "text",
    [
        brood_table("Age 4,Age 5,Age 6"),
        brood_table("1.2,1.3,2.3,Total", unreturned=0, total=True),
        brood_table("young,middling,old,Recruits", unreturned="NA", total=True),
        brood_table("first,second,third,Return", unreturned=0, total=True),
    ],
)
def test_unfinished_broods_are_completed_or_left_out_as_the_settings_say(read, text):
    (table,) = read(text).tables

    def recruits(min_returned):
        settings = Settings().with_value("run.min_returned", min_returned)
        return review(Stock("", (table,)), settings).brood.recruits.tolist()

    assert recruits(2 / 3) == pytest.approx([*RECRUITS[:-1], np.nan], nan_ok=True)
    assert recruits(0.95) == pytest.approx([*RECRUITS[:-2], np.nan, np.nan], nan_ok=True)
    assert recruits(0.25) == pytest.approx(RECRUITS)
    assert read_sheet(paste_sheet(table_to_csv(table))).tables == (table,)


def test_recruits_that_the_author_completed_are_kept(read):
    text = brood_table("Age 4,Age 5,Age 6,Recruits", total=True).replace(",27000,,,27000", ",27000,,,88000")
    assert read(text).tables[0].frame["recruits"].tolist()[-1] == 88_000


@pytest.mark.parametrize(
    ("heading", "used", "unused"), [("Use", 1, 0), ("Exclude", "", "x"), ("complete", "Y", "N")]
)
def test_a_flag_leaves_a_brood_out_and_keeps_its_spawners(tidy, heading, used, unused):
    text = f"Year,S,R,{heading} | 2001,20,66,{used} | 2002,55,94,{unused} | 2003,90,81,{used}"
    assert tidy(text) == "year,spawners,recruits | 2001,20,66 | 2002,55, | 2003,90,81"


def test_returns_that_could_be_either_year_are_asked_about(read, tidy):
    text = "Year,Escapement,Age 4,Age 5 | 2001,20000,30000,10000 | 2002,30000,15000,25000"
    assert read(text).open_questions[0].key == "returns"
    assert tidy(text, returns="recruits") == "year,spawners,recruits | 2001,20000,40000 | 2002,30000,40000"
    assert tidy(text, returns="run").startswith("year,spawners,harvest,age_4,age_5 | 2001,20000,20000,")


@pytest.mark.parametrize("ages", ["120,180", "0.4,0.6", "8000,12000"])
def test_a_sample_or_the_escapement_by_age_is_not_a_return(read, ages):
    tables = read(f"Year,Escapement,Age 4,Age 5 | 2001,20000,{ages}").tables
    assert [table.kind for table in tables] == [Kind.ESCAPEMENT, Kind.ESCAPEMENT_AGES]


def test_r_is_the_run_when_it_is_escapement_plus_harvest(tidy):
    assert tidy("Year,S,H,R | 2001,20,30,50") == "year,escapement | 2001,20 | year,harvest | 2001,30"


def test_each_set_of_ages_goes_with_its_own_fish(tidy):
    assert tidy("Year,Escapement,Harvest,E.1.2,E.1.3,H.1.2,H.1.3 | 2001,900,500,25,75,40,60") == (
        "year,escapement | 2001,900 | year,harvest,1.2,1.3 | 2001,500,40,60 | year,1.2,1.3 | 2001,25,75"
    )
