"""Settings, overrides, scenarios and the proposed goal, as the page changes them."""

import pytest

from analysis import InputError, Settings
from components.typed_settings import SETTINGS, with_text
from tests.support.stocks import DATA


@pytest.mark.parametrize(
    ("path", "text", "value"),
    [
        ("weir.base_years", "1983; 2002 to 2004,", (1983, 2002, 2003, 2004)),
        ("weir.late_starts", "None", ()),
        ("weir.late_starts", "", None),
        ("weir.rain_window", "August 10 - Aug. 24", ("08-10", "08-24")),
        ("weir.rain_window", "10-Aug to 3-Sep", ("08-10", "09-03")),
        ("yield_fraction", "85", 0.85),
        ("yield_fraction", "0.85", 0.85),
        ("round_to", "2,500", 2500),
        ("state_space.harvest_cv", "0,125", 0.125),
        ("state_space.priors.beta_sd", "1e-5", 1e-5),
        ("run.fixed_ages", "1.2: 30%, 2.1: 5, age 5 = 65", ((4, 35), (5, 65))),
    ],
)
def test_settings_are_read_as_people_type_them_and_shown_so_that_they_read_back(path, text, value):
    assert with_text(Settings(), path, text).value_at(path) == value
    if value is not None:
        assert with_text(Settings(), path, SETTINGS[path].form.show(value)).value_at(path) == value


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("weir.base_years", "83"),
        ("weir.rain_window", "8/10 to 8/24"),
        ("weir.rain_window", "31 Jun to 4 Jul"),
        ("round_to", "1.000,5"),
        ("yield_fraction", "100"),
        ("seed", "inf"),
    ],
)
def test_what_cannot_be_read_is_refused(path, text):
    with pytest.raises(InputError):
        with_text(Settings(), path, text)


def test_a_refused_setting_changes_nothing_and_the_message_outlasts_a_poll(visitor):
    before = visitor.settings
    visitor.do("set", "weir.base_years", "last year").do("poll")
    assert visitor.notice.startswith("Base years: “last year” is not a list of years")
    assert visitor.settings == before
    assert visitor.do("dismiss").notice == ""


def test_the_axes_hold_still_when_a_year_is_dropped(visitor):
    def axes():
        return [
            (g["figure"]["layout"]["xaxis"]["range"], g["figure"]["layout"]["yaxis"]["range"])
            for g in visitor.find(className="graph")
        ]

    before = axes()
    for year in ("1987", "1991", "1988"):
        visitor.do("toggle-year", value=year)
        assert axes() == before


def test_overrides_are_edited_and_cleared_in_the_table(visitor):
    def edit(year, column, text):
        return visitor.do("override", value={"row": year, "column": column, "text": text})

    assert "own value first" in edit(1987, "se", "5").notice
    assert "not a number of fish" in edit(1987, "passage", "1,2O4").notice
    edit(1987, "passage", "12,000"), edit(1987, "se", "600"), edit(2001, "method", "As chosen")
    assert visitor.settings["overrides"] == [
        {"year": 1987, "method": None, "passage": 12_000, "se": 600, "only_with": None}
    ]
    assert edit(1987, "passage", "").settings["overrides"] == []


def test_scenarios_are_pinned_applied_and_made_the_baseline(visitor):
    visitor.do("set", "expansion", "rainfall").do("pin")
    assert "already pinned" in visitor.do("pin").notice
    visitor.do("baseline-scenario", "Rainfall").do("set", "expansion", "none")
    assert visitor.text("s-msy-change") == "▼ 8,530"
    assert visitor.do("apply-scenario", "Rainfall").text("s-msy-value") == "12,400"
    assert visitor.do("remove-scenario", "Rainfall").state["plan"]["scenarios"] == []


def test_reset_keeps_the_proposal_and_can_be_undone(visitor):
    visitor.do("set", "proposal.reasons", "Low contrast.").do("bound", "lower", "5000").do(
        "toggle-year", value=1991
    )
    proposal = visitor.settings["proposal"]
    assert visitor.do("reset").notice == "Back to the baseline: dropped years."
    assert (visitor.settings["omit"], visitor.settings["proposal"]) == ([], proposal)
    assert visitor.do("undo-reset").settings["omit"] == [1991]


def test_fixed_ages_must_make_a_whole_run_and_survive_a_reset(visitor):
    visitor.upload([DATA / "redoubt-2003" / f"{name}.csv" for name in ("escapement", "harvest")])
    assert "add up to 46, not 100" in visitor.do("set", "run.fixed_ages", "4: 35, 5: 6, 6: 5").notice
    goal = visitor.do("set", "run.fixed_ages", "4: 35, 5: 60, 6: 5").text("goal-value")
    assert visitor.do("toggle-year", value=1990).do("reset").text("goal-value") == goal


def test_a_new_warning_is_the_one_that_shows(visitor):
    visitor.do("override", value={"row": 1987, "column": "passage", "text": "2000"})
    assert visitor.text("notes").startswith("The value entered for 1987 is below")


def test_a_bound_is_typed_dragged_or_found(visitor):
    def bounds():
        return visitor.settings["proposal"]["lower"], visitor.settings["proposal"]["upper"]

    visitor.do("drag-bound", value="1 9034.7")
    assert bounds() == (4_000, 9_000)
    assert "The other bound moved too" in visitor.do("bound", "lower", "9500").notice
    assert bounds() == (9_500, 14_500)
    visitor.do("find-range")
    assert bounds() == (4_500, 11_600)
    assert "The best is" in visitor.do("option", "chance", "100").do("find-range").notice
    visitor.do("set", "proposal.lower_bound_only", True).do("bound", "lower", "20000")
    assert "Proposed: at least 20,000" in visitor.text("headline")


def test_a_what_if_in_the_presentation_is_marked_and_never_kept(visitor):
    visitor.do("page", "present").do("option", "step", "recommendation").do("toggle-year", value=1991)
    assert "dropped years 1991" in visitor.text("what-if-badge")
    assert visitor.text("slide-headline") == "In this what-if, the goal would be 4,000 to 14,000 fish."
    assert visitor.do("page", "review").text("s-msy-value") == "7,770"
