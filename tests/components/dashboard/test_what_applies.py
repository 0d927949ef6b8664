"""The page offers only what suits the stock, each setting once, and in the page's own words."""

from collections import Counter

import pytest

from analysis.what_if.appraisal.every_method import every_method
from components.shell.edits import goal_edits, review_edits, setting_edits
from tests.support import region_page
from tests.support.components import walk
from tests.support.stocks import PUBLISHED, case
from tests.support.visitor import start_next

BROODS = [PUBLISHED / "redoubt-2003-brood.csv"]


def test_a_stock_with_no_daily_counts_has_no_expansion(visitor):
    assert visitor.find(id="for-expansion")[0]["opened"] and "Escapement" in visitor.go("brood").text()
    visitor.upload(BROODS).go("brood")
    assert not visitor.find(id="for-expansion")[0]["opened"]
    assert not visitor.find(href="/escapement")


@pytest.mark.parametrize("model", ["ricker", "state-space", "percentile"])
@pytest.mark.parametrize("page", ["", "escapement", "diagnostics", "goal"])
def test_no_setting_has_two_boxes(visitor, model, page):
    visitor.do(setting_edits.set_setting, "model", model).go(page).pick("tab:more", "open")
    ids = [props["id"] for props in walk(visitor.tree) if isinstance(props.get("id"), dict)]
    paths = [id["name"].split("|")[0] for id in ids if id["type"] in ("setting", "switch", "choice")]
    assert paths and max(Counter(paths).values()) == 1
    if model == "state-space":
        assert paths.index("state_space.priors.beta_sd") < paths.index("state_space.count_cv")


@pytest.mark.parametrize("name", ["falling-productivity.csv", "level-returns.csv"])
def test_only_the_methods_that_suit_are_shown(name):
    found = every_method(case(name))
    shown = {one.key for one in found.shown}
    assert {"ricker", found.suited} <= shown
    assert len(shown) <= 5 < len(found.ranges) and not shown & {"percentile", "recruitment"}


def test_the_conventions_are_asked_once_and_outlast_a_reset_and_the_next_review(visitor):
    assert not visitor.members("conventions")
    assert visitor.upload(BROODS).members("conventions")
    visitor.do(setting_edits.choose_conventions, True).do(setting_edits.toggle_year, 1990)
    assert visitor.do(setting_edits.reset).plan.settings.is_standard
    visitor.do(review_edits.write_section, "fisheries", "Seines take it.").do(start_next)
    assert visitor.plan.settings.is_standard and not visitor.members("conventions")
    assert visitor.screen.view.review.stock.profile.fisheries == "Seines take it."


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ((goal_edits.set_bound, "lower", "-5"), "“lower bound” cannot be used: it should be at least 0."),
        ((setting_edits.edit_override, 1990, "passage", "-5"), "“own value” cannot be used"),
        (
            (setting_edits.set_setting, "interval", "100%"),
            "“intervals” cannot be used: it should be at most 99%.",
        ),
        ((setting_edits.set_setting, "state_space.priors.beta_sd", "0"), "“β: standard deviation” cannot"),
    ],
)
def test_a_refusal_names_a_box_as_the_page_does(visitor, edit, said):
    assert said in visitor.do(*edit).notice


def test_a_tablet_shows_a_regions_finding_and_latest_years_first(visitor):
    region_page.drop(
        visitor.go("region"),
        {
            "all.csv": "year,Otter,Heron\n"
            + "\n".join(f"{2000 + i},{900 + i * i},{50 + 7 * i}" for i in range(12))
        },
    )
    region_page.screening(visitor)
    visitor.visit = visitor.visit.replace(is_narrow=True)
    (grid,) = [props for props in walk(visitor.do().tree) if "columnDefs" in props]
    assert [column["headerName"] for column in grid["columnDefs"][:5]] == [
        "Stock",
        "Finding",
        "Missed",
        "2011",
        "2010",
    ]
