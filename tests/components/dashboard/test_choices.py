"""Settings, overrides, scenarios and the proposed goal, as the page changes them."""

import pytest

from analysis import InputError, Settings
from analysis.saved_review import open_review
from analysis.settings import SETTINGS, with_text
from components.pages.what_if import scenario_edits
from components.shell.edits import downloads, goal_edits, history_edits, setting_edits
from components.shell.loop.rail_values import Drawing, RailValues, apply_rail
from tests.support.stocks import CASES, DATA
from tests.support.visitor import Visitor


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


def test_a_refused_setting_changes_nothing(visitor):
    before = visitor.settings
    visitor.do(setting_edits.set_setting, "weir.base_years", "last year")
    assert visitor.notice.startswith("Base years: “last year” is not a list of years")
    assert visitor.settings == before


def test_the_axes_hold_still_when_a_year_is_dropped(visitor):
    def axes():
        return [
            (g["figure"]["layout"]["xaxis"]["range"], g["figure"]["layout"]["yaxis"]["range"])
            for g in visitor.find(className="graph")
        ]

    before = axes()
    for year in (1987, 1991, 1988):
        visitor.do(setting_edits.toggle_year, year)
        assert axes() == before


def test_overrides_are_edited_and_cleared_in_the_table(visitor):
    def edit(year, column, text):
        return visitor.do(setting_edits.edit_override, year, column, text)

    assert "own value first" in edit(1987, "se", "5").notice
    assert "not a number of fish" in edit(1987, "passage", "1,2O4").notice
    edit(1987, "passage", "12,000"), edit(1987, "se", "600"), edit(2001, "method", "As chosen")
    assert visitor.settings["overrides"] == [
        {"year": 1987, "method": None, "passage": 12_000, "se": 600, "only_with": None}
    ]
    assert edit(1987, "passage", "").settings["overrides"] == []


def test_scenarios_are_pinned_applied_and_made_the_baseline(visitor):
    visitor.do(setting_edits.set_setting, "expansion", "rainfall").do(scenario_edits.pin)
    assert "already pinned" in visitor.do(scenario_edits.pin).notice
    visitor.do(scenario_edits.make_baseline, scenario_edits.key_of(visitor.plan.scenarios[0].settings)).do(
        setting_edits.set_setting, "expansion", "none"
    )
    assert visitor.text("s-msy-change") == "▼ 8,530"
    assert (
        visitor.do(scenario_edits.apply, scenario_edits.key_of(visitor.plan.scenarios[0].settings)).text(
            "s-msy-value"
        )
        == "12,400"
    )
    assert (
        visitor.do(
            scenario_edits.remove, scenario_edits.key_of(visitor.plan.scenarios[0].settings)
        ).plan.scenarios
        == ()
    )


def test_reset_keeps_the_proposal_and_can_be_undone(visitor):
    visitor.do(setting_edits.set_setting, "proposal.reasons", "Low contrast.").do(
        goal_edits.set_bound, "lower", "5000"
    ).do(setting_edits.toggle_year, 1991)
    proposal = visitor.settings["proposal"]
    assert visitor.do(setting_edits.reset).notice == "Back to the baseline: dropped years."
    assert (visitor.settings["omit"], visitor.settings["proposal"]) == ([], proposal)
    assert visitor.do(history_edits.undo).settings["omit"] == [1991]


def test_fixed_ages_must_make_a_whole_run_and_survive_a_reset(visitor):
    visitor.upload([DATA / "redoubt-2003" / f"{name}.csv" for name in ("escapement", "harvest")])
    assert (
        "add up to 46, not 100"
        in visitor.do(setting_edits.set_setting, "run.fixed_ages", "4: 35, 5: 6, 6: 5").notice
    )
    before = visitor.do(setting_edits.set_setting, "run.fixed_ages", "4: 35, 5: 60, 6: 5").text("goal-value")
    assert visitor.do(setting_edits.toggle_year, 1990).do(setting_edits.reset).text("goal-value") == before


def test_a_new_warning_is_the_one_that_shows(visitor):
    visitor.do(setting_edits.edit_override, 1987, "passage", "2000")
    assert visitor.text("notes").startswith("The value entered for 1987 is below")


def test_a_bound_is_typed_dragged_or_found(visitor):
    def bounds():
        return visitor.settings["proposal"]["lower"], visitor.settings["proposal"]["upper"]

    visitor.do(goal_edits.drag_bound, "upper", 9000, 9069.4)
    assert bounds() == (4_000, 9_000)
    assert "The other bound moved too" in visitor.do(goal_edits.set_bound, "lower", "9500").notice
    assert bounds() == (9_500, 14_500)
    visitor.do(goal_edits.find_range, "80%")
    assert bounds() == (4_500, 11_600)
    assert "The best is" in visitor.do(goal_edits.find_range, "100").notice
    visitor.do(goal_edits.set_lower_bound_only, True).do(goal_edits.set_bound, "lower", "20000")
    assert (visitor.text("goal-value"), visitor.text("computed-value")) == ("at least 20,000", "4,000–13,000")


def test_a_what_if_in_the_presentation_is_marked_and_never_kept(visitor):
    visitor.go("present").pick("slide", "8").do(setting_edits.toggle_year, 1991)
    assert "Without 1991" in visitor.text("what-if-badge")
    assert visitor.text("slide-headline").startswith("In this what-if, the computed range is 4,000–14,000")
    assert visitor.go("").text("s-msy-value") == "7,770"


def test_undo_and_redo_walk_the_changes_and_a_new_one_ends_redo(visitor):
    visitor.do(setting_edits.toggle_year, 1991).do(setting_edits.set_setting, "expansion", "timing")
    walk = [
        visitor.do(step).text("s-msy-value") for step in (history_edits.undo,) * 3 + (history_edits.redo,) * 2
    ]
    assert walk == ["8,330", "7,770", "7,770", "8,330", "7,860"]
    visitor.do(history_edits.undo).do(setting_edits.toggle_year, 1991)
    assert visitor.do(history_edits.redo).text("s-msy-value") == "7,770"


def test_two_tabs_share_one_history(visitor, services):
    other = Visitor(services, key=visitor.visit.key)
    visitor.do(setting_edits.toggle_year, 1991), other.do(setting_edits.toggle_year, 1987)
    assert (visitor.do(history_edits.undo).settings["omit"], visitor.notice) == (
        [1991],
        "Undone: dropping 1987.",
    )


def test_the_rail_of_a_tab_that_is_behind_undoes_nothing_and_a_late_request_is_ignored(visitor, services):
    drawn = RailValues.of(visitor.screen.live.review)
    drawing = Drawing(serial="1", review="speel-2003", rail=drawn)
    Visitor(services, key=visitor.visit.key).do(setting_edits.toggle_year, 1987)

    def without(*years):
        return drawn.replace(years=sorted(set(drawn.years) - set(years)))

    assert visitor.do(apply_rail, without(1991, 1992), drawing, 2).settings["omit"] == [1987, 1991, 1992]
    assert visitor.do(apply_rail, without(1991), drawing, 1).settings["omit"] == [1987, 1991, 1992]
    assert visitor.do(apply_rail, without(1992), drawing, 3).settings["omit"] == [1987, 1992]


def goals_of(visitor):
    return [(year, bounds.lower, bounds.upper) for year, bounds in visitor.screen.live.review.history.goals]


def test_a_current_goal_is_added_to_the_history_and_corrected_only_by_name(visitor):
    first = goals_of(visitor)
    visitor.do(goal_edits.add_goal, "4,000", "9000", "BEG", "2000")
    assert (goals_of(visitor), visitor.visit.review != "speel-2003") == ([*first, (2000, 4000, 9000)], True)
    assert "never replaced unasked" in visitor.do(goal_edits.add_goal, "4500", "", "SEG", "2000").notice
    assert "choose Correct" in visitor.do(goal_edits.add_goal, "4000", "9000", "BEG", "2001").notice
    visitor.do(goal_edits.correct_goal, 2000, "4500", "", "SEG", "2001")
    assert goals_of(visitor) == [*first, (2001, 4500, None)]
    visitor.do(goal_edits.add_goal, "7000", "", "", "1980")
    assert goals_of(visitor) == [(1980, 7000, None), *first, (2001, 4500, None)]
    reopened = open_review(*visitor.do(downloads.save).downloads.popitem())
    assert reopened.stock.checksum == visitor.screen.live.study.stock.checksum


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (("5", "4", "", "2000"), "must not be above"),
        (("many", "", "", "2000"), "not a number of fish"),
        (("5", "", "", "00"), "first year"),
        (("5", "", "", "1983"), "already has a goal from 1983"),
    ],
)
def test_a_current_goal_that_cannot_be_is_refused(visitor, typed, cause):
    assert cause in visitor.do(goal_edits.add_goal, *typed).notice
    assert visitor.visit.review == "speel-2003"


def test_one_lines_current_goal_leaves_the_others_alone(visitor):
    visitor.upload([CASES / "pink-broods.csv"]).upload({"goals.csv": "year,lower,upper\n2001,100,200"})
    visitor.do(goal_edits.correct_goal, 2001, "150000", "", "SEG", "2001")
    assert goals_of(visitor) == [(2001, 150_000, None)]
    assert goals_of(visitor.do(setting_edits.set_setting, "line", "even")) == [(2002, 100, 200)]
    visitor.do(goal_edits.add_goal, "9000", "", "SEG", "2005")
    assert goals_of(visitor) == [(2002, 100, 200), (2006, 9000, None)]
    assert goals_of(visitor.do(setting_edits.set_setting, "line", "odd")) == [(2001, 150_000, None)]


def test_a_click_back_to_what_an_overtaken_drawing_showed_is_applied(visitor):
    drawn = RailValues.of(visitor.screen.live.review)
    timing, first = drawn.replace(expansion="timing"), Drawing(serial="1", review="speel-2003", rail=drawn)
    visitor.do(apply_rail, timing, first, 1).do(apply_rail, drawn.replace(expansion="none"), first, 2)
    assert (
        visitor.do(apply_rail, timing, first.replace(serial="2", rail=timing), 3).settings["expansion"]
        == "timing"
    )


def test_a_control_that_a_drawing_moved_can_be_clicked_back(visitor):
    drawn = RailValues.of(visitor.screen.live.review)
    timing, first = drawn.replace(expansion="timing"), Drawing(serial="1", review="speel-2003", rail=drawn)
    visitor.do(apply_rail, timing, first, 1).do(history_edits.undo)
    undone = first.replace(serial="2", moved=["expansion"])
    assert visitor.do(apply_rail, timing, undone, 2).settings["expansion"] == "timing"
