"""Which aged fish are jacks, when the tables do not plainly say."""

from pytest import approx

from analysis import Kind, Stock, Table, review
from tests.support.stocks import cured, typed, warnings, weir_of

YEARS = range(2000, 2008)


def with_jacks(**tables):
    counts = weir_of(*[range(100)] * len(YEARS)).tables[0].frame
    weir = counts.assign(adults=counts["count"], jacks=0.4 * counts["count"]).drop(columns="count")
    rows = {
        kind: f"year,{heading} | " + " | ".join(f"{year},{row}" for year in YEARS)
        for kind, (heading, row) in tables.items()
    }
    return review(Stock("Jacks", (Table(Kind.WEIR, weir), *typed(**rows).tables)))


def test_three_year_old_coho_are_adults_unless_the_user_says_otherwise():
    result = with_jacks(harvest=("harvest,age_3,age_4", "1000,350,650"))
    assert result.run.harvest.values == approx(1000)
    assert "Those of age 3, 35% of the aged fish, are taken as adults" in warnings(result)
    settled = cured(result, "Take them as jacks")
    assert settled.run.harvest.values == approx(650)
    assert "Total ages" not in warnings(settled)


def test_three_year_olds_of_an_older_stock_are_jacks_with_a_warning():
    result = with_jacks(harvest=("harvest,age_3,age_4,age_5", "1000,300,300,400"))
    assert result.run.harvest.values == approx(700)
    assert cured(result, "Take them as adults").run.harvest.values == approx(1000)


def test_jacks_leave_the_harvest_when_only_adults_were_aged_at_the_weir():
    result = with_jacks(
        escapement_ages=("1.2,1.3", "400,600"), harvest=("harvest,1.1,1.2,1.3", "1000,300,300,400")
    )
    assert result.run.harvest.values == approx(700)
