"""The last review beside this one."""

import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import InputError, Kind, Plan, Settings, Stock, Study, Table, review
from analysis.goal_range import Bounds
from analysis.saved_review import open_review, save_review
from analysis.settings.proposal import finding_for
from analysis.sources import open_example
from analysis.updating.account import summarise_previous
from analysis.updating.comparison import Comparison
from analysis.updating.previous import typed_review, with_previous
from analysis.updating.recording import checked_against
from tests.support.stocks import warnings


def compare(previous, study):
    study = with_previous(study, previous)
    return Comparison(study.previous, review(study.stock, study.plan.settings), review)


def moves(comparison):
    return {part.cause: part.change for part in comparison.parts}


def through(stock, year):
    def rows(frame):
        return frame[(frame["date"].dt.year if "date" in frame else frame["year"]) <= year]

    return replace(stock, tables=tuple(Table(t.kind, rows(t.frame)) for t in stock.tables))


def with_harvest_times(stock, factor, year):
    frame = stock.table(Kind.HARVEST).frame
    frame.loc[frame["year"] == year, "harvest"] *= factor
    others = (table for table in stock.tables if table.kind != Kind.HARVEST)
    return replace(stock, tables=(*others, Table(Kind.HARVEST, frame)))


def edited(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["review.json"])
    change(manifest, members)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, data in (members | {"review.json": json.dumps(manifest)}).items():
            archive.writestr(name, data)
    return stream.getvalue()


@pytest.fixture(scope="module")
def stock():
    return open_example("speel-2014").stock


def test_each_cause_alone_gets_the_whole_change(stock):
    settings = Settings(expansion="regression")
    now = Study(stock, Plan(settings=settings))
    weir = stock.table(Kind.WEIR).frame
    in_season = [
        Table(t.kind, weir[weir["date"] < "2013-08-01"]) if t.kind == Kind.WEIR else t for t in stock.tables
    ]
    for cause, earlier in (
        ("years", replace(now, stock=through(stock, 2007))),
        ("years", replace(now, stock=replace(stock, tables=in_season))),
        ("revised", replace(now, stock=with_harvest_times(stock, 3, 1997))),
        ("counts", Study(stock, Plan(settings=settings.replace(expansion="timing")))),
        ("model", Study(stock, Plan(settings=settings.replace(omit=[1991])))),
        ("model", Study(stock, Plan(settings=settings.replace(brood_years=(1983, 1999))))),
        ("range", Study(stock, Plan(settings=settings.replace(yield_fraction=0.7)))),
    ):
        found = moves(compare(earlier, now))
        assert {name for name, change in found.items() if change != (0, 0)} == {cause}


@pytest.mark.parametrize("seed", range(8))
def test_the_parts_of_the_change_add_up_to_the_whole(stock, seed):
    random = np.random.default_rng(seed)

    def settings():
        return Settings(
            expansion=random.choice(["timing", "regression", "none"]),
            model=random.choice(["ricker", "ricker", "percentile"]),
            omit=random.choice(np.arange(1983, 2000), 2).tolist(),
            bias_correction=bool(random.integers(2)),
        )

    earlier = Study(
        with_harvest_times(through(stock, random.integers(2003, 2010)), 1.4, 1992), Plan(settings=settings())
    )
    now = Study(stock, Plan(settings=settings()))
    before, after = (review(study.stock, study.plan.settings).goal for study in (earlier, now))
    total = np.sum([change for change in moves(compare(earlier, now)).values() if change], axis=0)
    assert total == approx([after.lower - before.lower, after.upper - before.upper])


def test_a_curve_typed_from_the_2003_report_gives_its_goal(stock):
    settings = Settings(yield_fraction=0.8, round_to=1000)
    typed = typed_review(2.3003, 1.1105e-4, 1.0899**0.5, settings, 18_000)
    study = open_review("next.zip", save_review(with_previous(Study(stock, Plan()), typed)))
    found = summarise_previous(Comparison(study.previous, review(stock), review))
    assert found["fit"]["s_msy"] == approx(7766, rel=0.01)
    assert (found["goal"]["lower_rounded"], found["goal"]["upper_rounded"]) == (4000, 13_000)
    assert "cannot be split" in found["changes"][-1]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ((9.97, 1e-4, 1), "take its logarithm"),
        ((2, 0.11, 1), "for one fish"),
        ((2, -1e-4, 1), "above 0"),
        ((2, 1e-4, 9), "σ"),
    ],
)
def test_a_typed_curve_that_cannot_be_this_stocks_is_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        typed_review(*values, Settings(), 18_000)


def test_a_saved_result_that_this_version_does_not_reproduce_is_said_and_is_a_part_of_the_change(stock):
    def other_result(manifest, members):
        manifest["result"]["version"] = "0.9.0"
        manifest["result"]["goal"]["upper"] = 15_000

    saved = save_review(open_example("speel-2003"))
    same, other = open_review("a.zip", saved), open_review("b.zip", edited(saved, other_result))
    result = review(same.stock, same.plan.settings)
    assert checked_against(same.record, result) is result
    assert "Version 0.9.0 saved this review with a range of 3,774–15,000" in warnings(
        checked_against(other.record, result)
    )
    changed = review(same.stock, same.plan.settings.replace(omit=[1991]))
    assert checked_against(other.record, changed) is changed

    carried = open_review("next.zip", save_review(with_previous(Study(stock, Plan()), other)))
    comparison = Comparison(carried.previous, review(stock), review)
    assert comparison.then.goal.upper == 15_000
    assert moves(comparison)["version"] == approx((0, result.goal.upper - 15_000))


def test_a_last_review_of_another_stock_or_a_damaged_one_is_refused(stock):
    with pytest.raises(InputError, match=r"Redoubt.* another stock"):
        with_previous(Study(stock, Plan()), open_example("redoubt-2003"))
    with pytest.raises(InputError, match="has no data"):
        with_previous(Study(stock, Plan()), Study(Stock("Empty", ()), Plan()))
    saved = save_review(with_previous(Study(stock, Plan()), open_example("speel-2003")))
    for damage in (
        lambda _, m: m.pop("previous.zip"),
        lambda _, m: m.update({"previous.zip": m["previous.zip"][:900]}),
    ):
        with pytest.raises(InputError, match=r"next.zip.* damaged"):
            open_review("next.zip", edited(saved, damage))


@pytest.mark.parametrize(
    ("current", "proposed", "finding"),
    [
        (Bounds(4, 9, "seg"), Bounds(4, 9, "SEG"), "no change"),
        (Bounds(4, 9), Bounds(4, 9, "BEG"), "no change"),
        (Bounds(4, None, "LB SEG"), Bounds(4, None, "SEG"), "no change"),
        (Bounds(4, 9, "SEG"), Bounds(5, 9, "SEG"), "change of range"),
        (Bounds(4, 9, "Biological"), Bounds(4, 9, "OEG"), "change of type"),
        (Bounds(4, 9, "SEG"), Bounds(4, None, "SEG"), "change of range and type"),
        (None, Bounds(4, 9, "Inriver"), "new goal"),
        (Bounds(4, 9, "SEG"), None, "removal"),
        (None, None, None),
    ],
)
def test_the_finding_follows_from_the_two_goals(current, proposed, finding):
    assert finding_for(current, proposed, remove=proposed is None) == finding
