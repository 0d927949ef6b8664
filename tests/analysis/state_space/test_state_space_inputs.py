"""What the model takes from a run table, and what it refuses."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.notes import InputError
from analysis.settings import SETTINGS, Settings
from analysis.settings.priors import Priors
from analysis.state_space.from_runs import model_input
from analysis.state_space.inputs import ModelInput
from benchmarks.simulated_stock import FIRST_YEAR, Truth, simulate

TABLE = simulate(Truth(years=20), seed=1).table
BLANK = np.full(20, np.nan)


def edited(series, rows, value=None, origin="reported"):
    values, origins = series.values.copy(), np.array(series.origin, dtype=object)
    values[rows], origins[rows] = values[rows] if value is None else value, origin
    return replace(series, values=values, origin=tuple(origins))


def build(choices=None, settings=None, **changes):
    return model_input(replace(TABLE, **changes), Settings(state_space=choices or {}, **settings or {}))


def said(given, words, warning=False):
    return any(words in note.text and note.warning == warning for note in given.notes)


def test_filled_values_stay_missing_and_take_their_years_ages_with_them():
    given = build(
        passage=edited(TABLE.passage, [3], origin="filled"),
        harvest=edited(TABLE.harvest, [5], origin="filled"),
        age_origin=("sampled",) * 7 + ("filled",) + ("sampled",) * 12,
    )
    assert np.flatnonzero(np.isnan(given.spawners)).tolist() == [3]
    assert np.flatnonzero(np.isnan(given.harvest)).tolist() == [5]
    assert np.flatnonzero(~given.age_counts.any(axis=1)).tolist() == [3, 5, 7]
    assert said(given, f"ages of {FIRST_YEAR + 3} and {FIRST_YEAR + 5} were not used")


def test_defaults_apply_only_where_the_table_is_silent():
    given = build(
        {"count_cv": 0.07, "harvest_cv": 0.3, "sample_size": 1000},
        passage=replace(TABLE.passage, cv=np.r_[0.4, 0, BLANK[2:]]),
        harvest=replace(TABLE.harvest, cv=np.r_[0.02, BLANK[1:]]),
        sample_size=np.r_[200, 0, BLANK[2:]],
    )
    assert given.spawners_cv[:3].tolist() == [0.4, 0.01, 0.07]
    assert given.harvest_cv[:2].tolist() == [0.02, 0.3]
    assert given.age_counts.sum(axis=1)[:3].tolist() == [200, 0, 1000]
    assert said(given, "raised a CV")


def test_the_runs_cv_stands_in_only_for_a_missing_escapement_cv():
    given = build(passage=replace(TABLE.passage, cv=np.r_[0.1, BLANK[1:]]), run_cv=np.r_[0.2, 0.3, BLANK[2:]])
    assert np.flatnonzero(np.isfinite(given.run)).tolist() == [1]
    assert (given.run[1], given.run_cv[1]) == (TABLE.total[1], 0.3)
    assert np.flatnonzero(np.isnan(given.spawners)).tolist() == [1]


@pytest.mark.parametrize(("share", "warning"), [(0.02, False), (0.3, True)])
def test_broodstock_does_not_spawn(share, warning):
    given = build(broodstock=share * TABLE.passage.values)
    np.testing.assert_allclose(given.spawners, (1 - share) * TABLE.passage.values)
    assert said(given, "broodstock", warning)


def test_a_year_without_spawners_is_omitted_with_a_warning():
    given = build(passage=edited(TABLE.passage, [4], 0))
    assert given.omitted == (FIRST_YEAR + 4,)
    assert said(given, "No spawners", warning=True)


def test_omitted_years_and_those_outside_the_range_keep_their_data():
    settings = {"omit": [FIRST_YEAR - 2, FIRST_YEAR + 5], "brood_years": [FIRST_YEAR + 1, FIRST_YEAR + 13]}
    given = build(settings=settings)
    assert [year - FIRST_YEAR for year in given.omitted] == [0, 5, 14, 15]
    assert given.used.sum() == 12
    np.testing.assert_array_equal(given.spawners, TABLE.spawners)


def test_the_span_takes_in_the_parents_of_the_first_known_run():
    harvest = edited(TABLE.harvest, [*range(8), 19], np.nan, "missing")
    assert (build(harvest=harvest).years[[0, -1]] - FIRST_YEAR).tolist() == [2, 18]
    assert build({"years": [1500, 2000]}, harvest=harvest).years.tolist() == TABLE.years.tolist()


def test_rare_ages_are_folded_in():
    rare = np.full((20, 1), 0.005)
    wide = {"ages": (3, 4, 5, 6, 7), "composition": np.hstack([rare, TABLE.composition * 0.99, rare])}
    given = build(sample_size=np.full(20, 10_000.0), **wide)
    assert given.ages == (4, 5, 6)
    np.testing.assert_allclose(given.age_counts, TABLE.composition * 9900 + [50, 0, 50])
    assert said(given, "1.0% of the run")


def test_chosen_ages_are_narrowed_to_the_fish_and_heavy_folding_warns():
    assert build({"ages": [2, 9]}).ages == (4, 5, 6)
    assert said(build({"ages": [5, 5]}), "nearest age", warning=True)


@pytest.mark.parametrize("origin", ["fixed", "sampled"])
def test_one_composition_for_every_year_is_not_twenty_samples(origin):
    given = build(composition=np.tile([0.3, 0.6, 0.1], (20, 1)), age_origin=(origin,) * 20)
    assert not given.age_counts.any()
    np.testing.assert_allclose(given.assumed_counts, [30, 60, 10])
    assert given.dispersion_range == (10, 50)
    assert said(given, "assumes a D", warning=True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"choices": {"years": [1990, 2000]}}, "no year in 1990–2000"),
        ({"choices": {"ages": [1, 2]}}, "the fish are of ages 4–6"),
        ({"choices": {"years": [FIRST_YEAR, FIRST_YEAR + 8]}}, "at least 6 brood years"),
        ({"choices": {"years": [FIRST_YEAR, FIRST_YEAR]}}, "at least 6 brood years"),
        ({"settings": {"omit": range(FIRST_YEAR, FIRST_YEAR + 12)}}, "Restore brood years"),
        ({"choices": {"priors": {"beta_mean": 0.1, "beta_sd": 0.01}}}, "largest return at 10 spawners"),
        ({"age_origin": ("missing",) * 20}, "no ages"),
        ({"harvest": replace(TABLE.harvest, values=BLANK)}, "both an escapement and a harvest"),
        ({"harvest": replace(TABLE.harvest, values=np.r_[0, np.nan, np.zeros(18)])}, "0 for a year without"),
    ],
)
def test_data_that_cannot_support_the_model_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        build(**arguments)


def test_the_key_follows_everything_that_changes_the_draws_and_nothing_else():
    different = [
        build(),
        build(harvest=edited(TABLE.harvest, [0], TABLE.harvest.values[0] + 1e-6)),
        build(sample_size=np.full(20, 50.0)),
        build({"long_run": True}),
        build({"priors": {"phi_sd": 1}}),
        build(settings={"seed": 2}),
        build(settings={"omit": [FIRST_YEAR]}),
    ]
    assert len({given.key for given in different}) == len(different)
    assert build(settings={"yield_fraction": 0.5, "bias_correction": False, "omit": [1999]}) == build()


def test_an_input_survives_the_trip_to_the_worker():
    given = build({"priors": {"phi_sd": 1}}, {"omit": [FIRST_YEAR]})
    copy = ModelInput.from_bytes(given.to_bytes())
    assert (copy.key, copy.notes, copy.omitted) == (given.key, given.notes, given.omitted)


def test_priors_are_validated_and_described():
    with pytest.raises(InputError, match="β: standard deviation"):
        Priors.parse({"beta_sd": 0})
    assert all(SETTINGS[f"state_space.priors.{name}"].help for name in Priors.model_fields)
