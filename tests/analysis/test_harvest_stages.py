"""Fish caught at sea, below the count and above it, under the models that need no sampler."""

import numpy as np
import pytest
from pytest import approx

from analysis import InputError, Settings, open_study, review
from analysis.reading import ReadOptions
from analysis.saved_review import open_review, save_review
from benchmarks.simulated_chinook import MARINE_RATE, River, simulate
from tests.support.stocks import CASES, typed, warnings

ABOVE_WEIR = CASES / "harvest-above-weir.csv"


def test_a_heading_that_says_above_the_weir_is_asked_about():
    with pytest.raises(InputError, match=r"caught after they had been counted.*column_C=harvest_above"):
        open_study([ABOVE_WEIR])


@pytest.mark.parametrize(
    "options", [ReadOptions(answers={"column_C": "harvest_above"}), ReadOptions(roles={2: "harvest_above"})]
)
def test_fish_caught_above_the_weir_leave_the_spawners_and_are_in_the_run_once(options):
    study = open_study([ABOVE_WEIR], options)
    for stock in (study.stock, open_review("saved.zip", save_review(study)).stock):
        run = review(stock).run
        assert (run.spawners.sum(), run.harvest.values.sum()) == (615_797, 647_230)
        assert run.total.sum() == 615_797 + 647_230


@pytest.mark.parametrize(
    ("river", "rate"),
    [(River(marine="measured", fished_above=True), None), (River(marine="unmeasured"), MARINE_RATE)],
)
def test_each_stage_of_a_simulated_run_is_recovered(river, rate):
    simulation = simulate(river, seed=1)
    run = review(simulation.stock, Settings().with_value("run.marine_rate", rate)).run
    for stage in ("spawners", "inriver", "total"):
        assert np.median(getattr(run, stage) / simulation.truth[stage]) == approx(1, abs=0.03), stage


def test_a_marine_rate_fills_only_the_years_that_were_not_measured():
    stock = typed(run="year,spawners,harvest,harvest_marine | 2001,700,200,50 | 2002,600,300,NA")
    run = review(stock, Settings().with_value("run.marine_rate", 0.1)).run
    assert run.total == approx([950, 1000])
    assert "No harvest at sea is given for 2002" in warnings(review(stock))


def test_more_fish_caught_above_the_weir_than_passed_it_leave_no_spawners_and_a_warning():
    result = review(typed(run="year,escapement,harvest,harvest_above | 2001,700,200,50 | 2002,60,300,90"))
    assert result.run.spawners == approx([650, np.nan], nan_ok=True)
    assert "below zero in 2002" in warnings(result)


def test_a_survey_that_overlaps_nothing_sends_the_simple_curves_to_the_state_space_model():
    stock = simulate(River(surveyed=True), seed=1).stock
    problem = review(stock).problem
    assert "never overlap" in problem and "state-space model" in problem
    assert "same name" not in problem
    assert review(stock, Settings(model="state-space"), lambda _: None).model_input.unlinked.any()


@pytest.mark.parametrize(
    ("anchor", "other", "is_warned"),
    [
        ("Otter Creek weir", "Heron River aerial survey", True),
        ("Otter Creek weir", "Otter Creek aerial survey", False),
        ("Mainstem sonar", "Otter Creek weir", False),
        ("Weir", "Aerial survey", False),
    ],
)
def test_an_anchor_that_may_be_only_a_tributary_is_warned_of(anchor, other, is_warned):
    rows = [
        f"{2000 + i},{name},{fish + 37 * i}" for name, fish in ((anchor, 900), (other, 400)) for i in range(6)
    ]
    result = review(typed(indices=" | ".join(["year,series,value", *rows])))
    assert ("only a tributary" in warnings(result)) == is_warned
