"""The screening rule, new years for every stock, and the saved region."""

import io
import json
import zipfile
from pathlib import Path

import pytest

from analysis import open_study, review
from analysis.saved_review import save_review
from tests.support.regions import CHILKAT, COHO, GOALS, MCDONALD, PUBLISHED, long_table, written
from tests.support.stocks import CASES

FIXTURE = Path(__file__).parents[2] / "fixtures" / "region-format-1.zip"
KEYS = ("lower", "misses", "years_counted", "meets_rule", "problem")


def test_the_published_cases_of_mcdonald_lake_and_chilkat_chinook(region):
    stocks = region(PUBLISHED)["stocks"]
    assert [stocks["McDonald Lake"][key] for key in KEYS] == [55_000, 3, 5, False, None]
    assert [stocks["Chilkat River"][key] for key in KEYS] == [1750, 4, 5, True, None]


def test_the_rule_is_a_setting(region):
    def meeting(*flags):
        return [name for name, stock in region(PUBLISHED, *flags)["stocks"].items() if stock["meets_rule"]]

    assert meeting("--misses", 3) == ["McDonald Lake", "Chilkat River"]
    assert meeting("--misses", 3, "--window", 3, "--last-year", 2014) == ["Chilkat River"]
    assert "3 years cannot hold 4" in region(PUBLISHED, "--window", 3)["refusal"]


@pytest.mark.skipif(not COHO[0].exists(), reason="needs the field files")
def test_the_southeast_coho_files_give_13_rated_stocks(region):
    found = region(COHO)
    assert (len(found["stocks"]), found["years"][0], found["unmatched"]) == (13, 2015, [])
    assert not any(stock["meets_rule"] or stock["problem"] for stock in found["stocks"].values())
    assert all(counted for _, counted in found["tally"].values())
    named = ("Peterson Creek", "Auke Creek", "Taku River", "Ford Arm Lake", "Hugh Smith Lake")
    assert [found["tally"][name] for name in named] == [(2, 4), (1, 5), (0, 5), (0, 1), (0, 5)]
    assert found["stocks"]["Ford Arm Lake"]["flags"]["stale"] == "No count since 2015."


def test_a_stock_that_is_no_longer_counted_is_not_judged_on_old_years(region):
    counts = long_table({"McDonald Lake": [*MCDONALD, 60_000, 61_000], "Chilkat River": CHILKAT})
    stock = region({"counts.csv": counts, "goals.csv": GOALS})["stocks"]["Chilkat River"]
    assert (stock["misses"], stock["years_counted"], stock["flags"]["stale"]) == (
        2,
        3,
        "No count since 2016.",
    )


def test_a_goal_is_unsupported_only_when_far_from_a_range_that_is_advised(region):
    fish = [300, 2400, 900, 1500, 600, 1200, 1000, 800, 1800, 700, 1100, 1300]
    counts = long_table({"Near": fish, "Far": fish, "Flat": [1000 + one / 50 for one in fish]})
    stocks = region({"a.csv": counts, "goals.csv": "Stock,Goal\nNear,500-1400\nFar,100-300\nFlat,100-300"})[
        "stocks"
    ]
    assert [name for name, stock in stocks.items() if "unsupported" in stock["flags"]] == ["Far"]
    assert (stocks["Far"]["finding"], stocks["Far"]["decided"]) == ("change of range", False)


def test_a_folder_of_saved_reviews_agrees_with_each_review(region, tmp_path):
    studies = [open_study([name]) for name in ("speel-2003", "redoubt-2003")]
    written(tmp_path, {f"{at}.zip": save_review(study) for at, study in enumerate(studies)})
    stocks = region([tmp_path])["stocks"]
    for study in studies:
        result, stock = review(study.stock, study.plan.settings), stocks[study.stock.name]
        standings = {one["year"]: one["standing"] for one in stock["escapements"] if one["standing"]}
        assert standings == {y: s for y, s in result.history.standings.items() if y > 1992} != {}
        assert (stock["supported"][0]["lower"], stock["finding"]) == (
            result.goal.lower_rounded,
            result.finding,
        )


def test_one_file_updates_every_stock_and_revisions_need_a_preference(region, tmp_path):
    (new,) = written(
        tmp_path, {"new.csv": "System,2016,2017\nmcdonald lake,15600,100\nChilkat River,1900,1800\nOtter,5,5"}
    )
    assert "Chilkat River, 2016 escapement: 1,380 becomes 1,900" in region(PUBLISHED, "--add", new)["refusal"]
    found = region(PUBLISHED, "--add", new, "--prefer", "new")
    assert found["tally"] == {"McDonald Lake": (4, 5), "Chilkat River": (2, 5)}
    assert found["unmatched"] == ["Otter (new.csv): No stock has this name."]
    assert region(PUBLISHED, "--add", new, "--prefer", "old")["tally"]["Chilkat River"] == (3, 5)


@pytest.mark.parametrize("other", ["Recruits", "Harvest,age_4"])
def test_new_escapements_reach_a_stock_that_has_a_brood_or_run_table(region, tmp_path, other):
    rows = (
        f"{2005 + at},{fish},{4000 - fish // 2}{',1' * (',' in other)}" for at, fish in enumerate(CHILKAT * 2)
    )
    (new,) = written(tmp_path, {"new.csv": "Stock,Year,Escapement\nChilkat River,2015,12"})
    files = {"Chilkat River.csv": "\n".join([f"Year,Spawners,{other}", *rows]), "goals.csv": GOALS}
    stock = region(files, "--add", new)["stocks"]["Chilkat River"]
    assert stock["escapements"][-1] == {"year": 2015, "spawners": 12, "standing": "below"}


def test_a_new_goal_with_no_year_does_not_rewrite_the_past(region, tmp_path):
    (new,) = written(tmp_path, {"new.csv": "Stock,Goal\nChilkat River,100-200"})
    files = PUBLISHED | {"goals.csv": "Stock,Goal,Year\nChilkat River,1750-3500,2003"}
    stock = region(files, "--add", new)["stocks"]["Chilkat River"]
    assert (stock["lower"], stock["year_set"], stock["misses"]) == (100, 2017, 4)


def test_a_saved_region_opens_as_it_was(region, tmp_path):
    files = PUBLISHED | {"goals.csv": f"{GOALS}Chilkat River,2000,4000,OEG"}
    first = region(files, "--misses", 3, "--name", "North", "--to", tmp_path / "north.zip")
    again = region([tmp_path / "north.zip"])
    assert (again["stocks"], again["settings"]) == (first["stocks"], first["settings"])


def test_the_first_format_of_a_saved_region_still_opens(region):
    found = region([FIXTURE])
    assert (found["name"], found["tally"]) == (
        "Published cases",
        {"Chilkat River": (4, 5), "McDonald Lake": (3, 5)},
    )
    assert found["stocks"]["Chilkat River"]["other_goals"][0]["type"] == "Inriver"


def test_a_damaged_or_newer_saved_region_says_so(region):
    def changed(name, content):
        with zipfile.ZipFile(FIXTURE) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
            for member in old.namelist():
                new.writestr(member, content if member == name else old.read(member))
        return {"r.zip": stream.getvalue()}

    assert (
        "Update the program" in region(changed("region.json", json.dumps({"format_version": 3})))["refusal"]
    )
    assert "cut short" in region({"r.zip": FIXTURE.read_bytes()[:900]})["refusal"]
    found = region(changed("stock-0001.zip", b"nothing"))
    assert found["tally"] == {"Chilkat River": (4, 5), "McDonald Lake": (None, 0)}


@pytest.mark.parametrize(("lower", "tally", "year_set"), [(1750, (3, 5), None), (1900, (4, 5), 2017)])
def test_goals_beside_new_years_apply_from_those_years(region, tmp_path, lower, tally, year_set):
    rows = (f"Chilkat River,{year},{fish},{lower},3500" for year, fish in ((2017, 1800), (2018, 1740)))
    (new,) = written(tmp_path, {"new.csv": "\n".join(["Stock,Year,Escapement,Lower goal,Upper goal", *rows])})
    found = region(PUBLISHED, "--add", new)
    assert (found["tally"]["Chilkat River"], found["stocks"]["Chilkat River"]["year_set"]) == (
        tally,
        year_set,
    )


def test_new_escapements_join_the_anchor_of_a_stock_with_several_series(region, tmp_path):
    rows = (
        f"{2012 + at},Sonar,{fish}\n{2012 + at},Survey,{fish // 3 + at}" for at, fish in enumerate(CHILKAT)
    )
    files = {"Chilkat River.csv": "\n".join(["year,series,value", *rows]), "goals.csv": GOALS}
    (new,) = written(tmp_path, {"new.csv": "Stock,Year,Escapement\nChilkat River,2017,1800"})
    assert region(files)["tally"]["Chilkat River"] == (4, 5)
    assert region(files, "--add", new)["tally"]["Chilkat River"] == (3, 5)


def test_one_mistyped_year_does_not_move_the_years_of_every_stock(region):
    files = PUBLISHED | {"counts.csv": PUBLISHED["counts.csv"] + "Chilkat River,2021,9"}
    found = region(files)
    assert found["tally"] == {"McDonald Lake": (3, 5), "Chilkat River": (4, 5)}
    assert "2021 is years after any other" in found["stocks"]["Chilkat River"]["remarks"][0]
    assert region(files, "--last-year", 2021)["tally"]["Chilkat River"] == (1, 1)


def test_it_is_said_when_half_of_the_stocks_lack_the_last_year(region):
    found = region(PUBLISHED | {"counts.csv": PUBLISHED["counts.csv"] + "Chilkat River,2017,9"})
    assert found["notes"][0].startswith("Only 1 of 2 stocks has a count for 2017")


def test_a_stock_that_cannot_be_analysed_does_not_stop_the_saving(region, tmp_path, monkeypatch):
    monkeypatch.setattr("analysis.region.saved_region.review", lambda *_, **__: 1 / 0)
    first = region(PUBLISHED, "--to", tmp_path / "north.zip")
    assert region([tmp_path / "north.zip"])["tally"] == first["tally"]


def test_zeros_in_every_other_year_are_misses_unless_they_may_be_pink_salmon(region):
    names = ["Otter Creek coho", "Heron Creek pink", "Bear Creek"]
    counts = long_table(dict.fromkeys(names, [0, 50] * 5))
    found = region({"a.csv": counts, "goals.csv": "Stock,Goal\n" + "".join(f"{one},100\n" for one in names)})
    assert [found["tally"][name] for name in names] == [(5, 5), (3, 3), (3, 3)]
    assert "0 in 2018 and 2020 is not rated" in found["stocks"]["Bear Creek"]["remarks"][0]


def test_new_goals_do_not_hide_why_a_stock_was_not_read(region, tmp_path):
    (new,) = written(tmp_path, {"new.csv": GOALS})
    found = region({"a.csv": PUBLISHED["counts.csv"].replace("1719", "17l9")}, "--add", new)
    assert '"17l9"' in found["stocks"]["Chilkat River"]["problem"]


def test_every_pink_stock_gets_a_range_for_each_line(region):
    stocks = region([CASES / "pink-districts.csv"])["stocks"]
    assert [[one["line"] for one in stock["supported"]] for stock in stocks.values()] == [["odd", "even"]] * 3


@pytest.mark.parametrize(
    ("name", "failing"), [("failed-line", "Otter Creek (odd years)"), ("three-of-three", "Heron Creek")]
)
def test_a_stock_that_missed_in_every_counted_year_is_flagged(region, name, failing):
    stocks = region([CASES / f"{name}.csv", CASES / f"{name}-goals.csv"])["stocks"]
    assert not any("failing" in stock["flags"] for stock in stocks.values() if stock["line"] == "even")
    assert "in every counted year" in stocks[failing]["flags"]["failing"]
    assert not stocks[failing]["meets_rule"]


def test_a_line_that_fails_under_a_shared_goal_is_flagged(region):
    files = {
        "counts.csv": (CASES / "failed-line.csv").read_text(),
        "goals.csv": "Stock,Lower\nOtter Creek,20000",
    }
    assert "every counted odd year" in region(files)["stocks"]["Otter Creek"]["flags"]["failing"]


@pytest.mark.parametrize(("lower", "is_flagged"), [(3718, False), (1500, True)])
def test_a_vague_curve_discredits_only_a_goal_that_it_rules_out(region, lower, is_flagged):
    files = {
        "Vague Creek.csv": (CASES / "vague-curve.csv").read_text(),
        "goals.csv": f"Stock,Lower\nVague Creek,{lower}",
    }
    assert ("unsupported" in region(files)["stocks"]["Vague Creek"]["flags"]) == is_flagged
