"""Posterior draws from elsewhere, dropped on a review or given with --draws."""

import json

import numpy as np
import pytest
from pytest import approx

from analysis import InputError, open_study, review
from analysis.reading import ReadOptions
from analysis.saved_review import open_review
from analysis.sources import with_draws
from components.commands.main import main
from components.shell.edits import downloads, history_edits, review_edits, setting_edits
from tests.components.exports.export_studies import draws_frame
from tests.support.stocks import warnings
from tests.support.visitor import start_next, tour

DRAWS = draws_frame()


@pytest.fixture
def imported(tmp_path):
    def run(frame, answers=(), **changes):
        frame.to_csv(tmp_path / "draws.csv", index=False)
        study = with_draws(
            open_study(["speel-2003"]), tmp_path / "draws.csv", ReadOptions(file="draws.csv", answers=answers)
        )
        return review(study.stock, study.plan.settings.replace(**changes))

    return run


def s_msy_by_search(draws):
    spawners = np.arange(1000, 20_000, 5.0)[:, None]
    ln_alpha = draws["lnalpha"] + draws["sigma"] ** 2 / (2 * (1 - draws["phi"] ** 2))
    yields = spawners * np.exp(ln_alpha.to_numpy() - draws["beta"].to_numpy() * spawners) - spawners
    return np.median(spawners[yields.argmax(axis=0)])


CORRECTION = DRAWS["sigma"] ** 2 / (2 * (1 - DRAWS["phi"] ** 2))


@pytest.mark.parametrize(
    "frame",
    [
        DRAWS,
        DRAWS.rename(columns={"sigma": "sigma.R"}).assign(deviance=812.5, **{"S[1]": 9000, "S[2]": 8000}),
        DRAWS.assign(**{"sigma.white": DRAWS["sigma"], "sigma": 0.9}),
        DRAWS.assign(**{"lnalpha.c": DRAWS["lnalpha"] + CORRECTION}),
        DRAWS.assign(**{"lnalpha.c": DRAWS["lnalpha"] + CORRECTION}).drop(columns="lnalpha"),
        DRAWS.assign(alpha=np.exp(DRAWS["lnalpha"])).drop(columns="lnalpha"),
        DRAWS.reset_index(names=""),
    ],
    ids=["plain", "other nodes", "white noise", "both", "corrected alone", "alpha", "row names"],
)
def test_the_departments_spellings_give_one_goal(imported, frame):
    result = imported(frame, bias_correction=True)
    assert result.yields.point("s_msy") == approx(s_msy_by_search(DRAWS), abs=5)


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (DRAWS.drop(columns="sigma"), "no column of draws of sigma"),
        (DRAWS.assign(hockey_stick=1), "hockey stick"),
        (DRAWS[:50], "only 50 draws"),
        (DRAWS.assign(phi=np.where(DRAWS.index == 7, 1.2, 0.1)), "row 9: its φ is not between"),
    ],
)
def test_draws_that_cannot_be_used_say_why(imported, frame, cause):
    with pytest.raises(InputError, match=rf"draws\.csv.*{cause}"):
        imported(frame)


@pytest.mark.parametrize("unit", [100, 1000, 10_000])
def test_beta_for_scaled_spawners_gives_no_goal_until_its_unit_is_given(imported, unit):
    scaled = DRAWS.assign(beta=DRAWS["beta"] * unit)
    refused = imported(scaled)
    assert refused.goal is None and f"units of {unit:,} fish" in refused.problem
    assert imported(scaled, draws_unit=unit).goal.edges == approx(imported(DRAWS).goal.edges)


def test_draws_with_no_phi_have_none_and_say_so(imported):
    result = imported(DRAWS.drop(columns="phi"))
    assert not result.fit.draws.phi.any() and "The draws have no φ" in warnings(result)


def test_another_stocks_draws_are_warned_of(imported):
    assert "Check that the draws are this stock's" in warnings(
        imported(DRAWS.assign(lnalpha=DRAWS["lnalpha"] + 2), draws_unit=1)
    )


def test_draws_dropped_on_a_review_are_used_kept_and_undone(visitor, imported):
    fitted = visitor.do(review_edits.open_stored, "speel-2003").do(start_next).text("s-msy-value")
    visitor.upload({"posterior.csv": DRAWS.to_csv(index=False)})
    goal = visitor.screen.view.review.goal
    assert visitor.settings["model"] == "draws" and visitor.text("s-msy-value") != fitted
    tour(visitor)
    assert "posterior.csv" in visitor.text("review-basis")
    assert visitor.do(setting_edits.toggle_year, 1991).refused and "imported draws" in visitor.notice

    (content,) = visitor.do(downloads.save).downloads.values()
    saved = open_review("saved.zip", content)
    assert review(saved.stock, saved.plan.settings).goal.edges == approx(goal.edges)
    assert visitor.do(history_edits.undo).text("s-msy-value") == fitted


@pytest.mark.parametrize("model", ["ricker-ar1", "beverton-holt"])
def test_the_pages_own_draws_come_back_as_the_same_curve(visitor, model):
    visitor.do(review_edits.open_stored, "redoubt-2003").do(setting_edits.set_setting, "model", model)
    before = visitor.screen.view.review.yields.interval("s_msy", 0.8)
    visitor.upload(visitor.do(downloads.table, "draws").downloads)
    result = visitor.screen.view.review
    assert result.model == "draws"
    assert result.yields.interval("s_msy", 0.8) == approx(before, rel=1e-3)


def test_the_command_line_takes_draws(tmp_path, capsys, imported):
    goal = imported(DRAWS).goal
    assert main(["analyze", "speel-2003", "--draws", str(tmp_path / "draws.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["goal"]["lower"] == approx(goal.edges[0])
