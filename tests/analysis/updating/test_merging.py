"""Adding years to a table, and telling another stock's files from this one's."""

import numpy as np
import pandas as pd
import pytest

from analysis import InputError, Kind, Plan, Stock, Study, Table, open_study, review
from analysis.reading import table_to_csv
from analysis.sources import open_example
from analysis.summary import summarise
from analysis.updating.merging import differences, merge
from analysis.updating.same_stock import name_doubt, review_doubt, table_doubt
from benchmarks.simulated_stock import THREE_AGES, Count, series_stock, simulate
from components.commands.added_years import add_files
from tests.support.stocks import CASES, DATA, PUBLISHED, cured, typed, warnings

ESTIMATES = "year,quantity,value,cv,source\n" + "".join(
    f"{year},escapement,{9000 + year},0.1,Chapman\n" for year in range(1990, 1996)
)

TWO_COUNTS = (Count("sonar", 1, 0.1, slice(8, None)), Count("survey", 0.3, 0.2, slice(0, 20)))


def table(kind, text, file=""):
    found = typed(**{kind: text}).tables[0]
    return Table(found.kind, found.frame, file or found.file)


def whole_record(kind):
    speel = open_example("speel-2003").stock
    return {
        Kind.ESCAPEMENT: lambda: open_example("redoubt-2003").stock,
        Kind.COVARIATES: lambda: open_example("redoubt-2003").stock,
        Kind.RUN: lambda: open_study([CASES / "pink-run.csv"]).stock,
        Kind.BROOD: lambda: open_study([PUBLISHED / "speel-2003-brood.csv"]).stock,
        Kind.FIELD_ESTIMATES: lambda: Stock("", (*speel.tables, table("field_estimates", ESTIMATES))),
        Kind.INDICES: lambda: series_stock(simulate(THREE_AGES, 1), TWO_COUNTS, 1),
    }.get(kind, lambda: speel)()


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind != Kind.DRAWS])
@pytest.mark.parametrize(("overlap", "later_first"), [(0, False), (1, True)])
def test_a_record_cut_in_two_and_merged_gives_the_whole_records_result(kind, overlap, later_first, tmp_path):
    whole = whole_record(kind)
    frame = whole.table(kind).frame
    # By rows, so that a season is cut in the middle too.
    parts = [frame[: len(frame) // 2 + overlap], frame[len(frame) // 2 :]][:: -1 if later_first else 1]
    paths = [tmp_path / f"{kind}-{letter}.csv" for letter in "ab"]
    for path, part in zip(paths, parts, strict=True):
        path.write_text(table_to_csv(Table(kind, part)))
    others = Stock(whole.name, tuple(one for one in whole.tables if one.kind != kind))
    study = Study(others, Plan())
    merged = add_files(study, paths).stock
    assert merged.checksum == whole.checksum
    found, wanted = (summarise(review(stock)) for stock in (merged, whole))
    assert wanted["goal"]["lower"] > 0
    assert [found[key] for key in ("goal", "brood", "warnings")] == [
        wanted[key] for key in ("goal", "brood", "warnings")
    ]


def test_differences_are_listed_and_a_blank_contradicts_nothing():
    old = table("harvest", "year,harvest,age_4,age_5\n2001,100,30,70\n2002,200,50,50\n2003,,,\n")
    new = table("harvest", "year,harvest,age_1.2,age_1.3\n2001,100,3,7\n2002,250,,\n2003,300,1,1\n")
    assert list(map(str, differences(old, new))) == ["2002 harvest: 200 becomes 250"]
    assert merge(old, new, "old").frame["harvest"].tolist() == [100, 200, 300]
    taken = merge(old, new, "new").frame
    assert taken["harvest"].tolist() == [100, 250, 300]
    # One year's ages come from one file, or the fish would be counted twice.
    assert taken.drop(columns=["year", "harvest"]).sum(axis=1).tolist() == [10, 100, 2]
    assert [note.warning for note in merge(old, new).notes if "disagree" in note.text] == [True]


def test_a_brood_that_has_since_returned_is_no_difference():
    frame = pd.DataFrame({"year": [2001, 2002], "spawners": [50.0, 60], "recruits": [90, np.nan]})
    old = Table(Kind.BROOD, frame.assign(partial_recruits=[np.nan, 40], share_returned=[np.nan, 0.4]))
    new = Table(Kind.BROOD, frame.assign(recruits=[90.0, 120]))
    assert differences(old, new) == ()
    for prefer in ("new", "old"):
        merged = merge(old, new, prefer).frame
        assert merged["recruits"].tolist() == [90, 120]
        assert merged["partial_recruits"].isna().all()


def test_a_season_given_again_under_other_dates_is_not_counted_twice_but_one_corrected_day_keeps_the_rest():
    days = pd.DataFrame({"date": pd.date_range("2001-07-01", periods=30), "count": np.arange(100.0, 130)})
    old = Table(Kind.WEIR, days)
    shifted = Table(Kind.WEIR, days.assign(date=days["date"] + pd.Timedelta(days=2)))
    assert merge(old, shifted, "new").frame["count"].sum() == days["count"].sum()
    corrected = Table(Kind.WEIR, days[5:6].assign(count=5.0))
    assert merge(old, corrected, "new").frame["count"].sum() == days["count"].sum() - 100
    assert str(differences(old, corrected)[0]) == "2001 total count, differing on 1 day: 3,435 becomes 3,335"


def test_counts_with_and_without_jacks_merge_with_a_warning():
    old = table("weir", "date,count\n2001-07-01,5\n2001-07-02,6\n")
    merged = merge(old, table("weir", "date,adults,jacks\n2002-07-01,7,1\n2002-07-02,8,2\n"))
    assert merged.frame["adults"].tolist() == [5, 6, 7, 8]
    assert "all taken as adults" in next(note.text for note in merged.notes if note.warning)


def test_another_stocks_table_is_told_by_its_numbers_its_timing_or_its_species():
    weir, harvest = (open_example("speel-2003").stock.table(kind) for kind in (Kind.WEIR, Kind.HARVEST))
    later = open_example("speel-2014").stock.table(Kind.WEIR).frame
    season = later[later["date"].dt.year == 2010]

    def doubt(frame, file="2010.csv"):
        return table_doubt(weir, Table(Kind.WEIR, frame, file), "Speel Lake sockeye")

    assert doubt(season) is doubt(later) is doubt(season, "Silver Lake weir.csv") is None
    assert "fish a year" in doubt(season.assign(count=season["count"] * 200))
    assert "days earlier" in doubt(season.assign(date=season["date"] - pd.Timedelta(days=80)))
    assert "coho" in doubt(season, "speel_coho_2010.csv")
    assert "unlike" in table_doubt(harvest, open_example("redoubt-2003").stock.table(Kind.HARVEST), "Speel")
    assert (
        table_doubt(
            harvest, Table(Kind.HARVEST, harvest.frame.assign(harvest=harvest.frame["harvest"] * 1.6)), ""
        )
        is None
    )
    named = Table(Kind.WEIR, weir.frame, "speel_weir.csv")
    assert name_doubt(named, Table(Kind.WEIR, season, "redoubt_weir.csv"), "Speel")
    assert not name_doubt(named, Table(Kind.WEIR, season, "weir 2010 final.xlsx, sheet Daily"), "Speel")


def test_only_the_two_speel_reviews_are_of_one_stock_whatever_they_are_called():
    names = ["speel-2003", "speel-2014", "redoubt-2003", "klawock-2008"]
    stocks = {name: Stock("My stock", open_example(name).stock.tables) for name in names}
    same = {(a, b) for a in names for b in names if a < b and not review_doubt(stocks[a], stocks[b])}
    assert same == {("speel-2003", "speel-2014")}


def test_years_that_differ_are_refused_until_a_preference_is_given():
    study, later = open_example("speel-2003"), DATA / "speel-2014" / "harvest.csv"
    with pytest.raises(
        InputError, match=r"(?s)harvest.csv disagrees.*1990 harvest: 4,143 becomes 4,065.*--prefer new"
    ):
        add_files(study, [later])
    assert add_files(study, [later], prefer="new").stock.table(Kind.HARVEST).years[-1] == 2011


def test_fixed_years_that_the_data_have_outgrown_are_warned_of_and_extended():
    later, settings = open_example("speel-2014").stock, open_example("speel-2003").plan.settings
    result = review(later, settings)
    assert "The broods of 1997–2006 are in the data, but are left out." in warnings(result)
    assert cured(result, "Extend the brood years to 2006").used_years[-1] == 2006
    assert cured(result, "Extend the base years to 2013").settings.weir.base_years[-1] == 2013


def test_a_new_harvest_beyond_the_models_years_is_warned_of(tmp_path):
    (path := tmp_path / "2012.csv").write_text("year,harvest\n2012,9000\n")
    study = open_example("speel-2014")

    def said(stock):
        return warnings(review(stock, study.plan.settings, lambda inputs: None))

    assert "years end in" not in said(study.stock)
    assert "The model's years end in 2011. The runs of 2012" in said(add_files(study, [path]).stock)


def test_blank_days_keep_their_counts_and_a_season_moved_by_ten_days_keeps_its_total():
    weir = open_example("speel-2003").stock.table(Kind.WEIR)
    season = weir.frame[weir.frame["date"].dt.year == 1996]
    holed = season.assign(count=season["count"].mask(season["count"].rank(ascending=False) <= 3))
    holed.iloc[0, 1] += 1
    moved = season.assign(date=season["date"] - pd.Timedelta(days=10))
    for frame, added in ((holed, 1), (moved, 0)):
        new = Table(Kind.WEIR, frame)
        assert merge(weir, new, "new").frame["count"].sum() == weir.frame["count"].sum() + added
        assert differences(weir, new)[0].new == f"{season['count'].sum() + added:,.0f}"


def test_ages_that_agree_but_say_less_leave_the_counts_of_fish():
    old = table("escapement_ages", "year,1.2,2.1,1.3\n2001,50,10,140\n")
    assert (
        merge(old, table("escapement_ages", "year,age_4,age_5\n2001,30,70\n")).frame.iloc[0].sum()
        == 2001 + 200
    )


def test_a_new_kind_of_table_is_checked_too():
    with pytest.raises(InputError, match="another stock's"):
        add_files(open_example("speel-2003"), [DATA / "redoubt-2003" / "escapement.csv"])
    assert add_files(open_example("speel-2014"), [PUBLISHED / "speel-2003-brood.csv"]).stock.table(Kind.BROOD)
