"""Every model and every setting is declared in one place, and with all its parts."""

import argparse
import re
from contextlib import suppress
from typing import get_args

import numpy as np
import pytest

from analysis import InputError, Plan, Settings, Stock, Study, open_study, review
from analysis.models.fit import Broods
from analysis.models.model_record import ModelName, StateSpaceCurve
from analysis.models.registry import MODELS, fit_model
from analysis.notes import year_entry, year_list
from analysis.settings import SETTINGS, with_text
from analysis.settings.declaration import declared_settings
from analysis.settings.describe import describe, differences
from analysis.settings.text_forms import parse_years
from analysis.updating.stages import stages
from components.commands.study_options import FLAGS, add_settings_arguments, with_settings
from components.exports.record import provenance, settings_used

CITATION = re.compile(r"([A-Z][a-z]+(?: and (?:others|[A-Z][a-z]+))?) \(?(\d{4})\)")


def test_the_names_that_settings_accept_are_those_of_the_declared_models():
    assert tuple(MODELS) == get_args(ModelName)
    assert tuple(name for name, model in MODELS.items() if model.in_state_space) == get_args(StateSpaceCurve)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_model_has_a_label_a_way_to_be_fitted_and_methods_whose_sources_are_listed(model):
    assert model.label
    ways = [bool(model.fit), model.needs_sampler, not model.has_curve, not model.is_fitted_here]
    assert ways.count(True) == 1
    cited = {(authors, int(year)) for authors, year in CITATION.findall(model.methods)}
    assert cited or not model.is_fitted_here
    assert cited <= {(work.authors, work.year) for work in model.references}


@pytest.mark.parametrize("name", [name for name, model in MODELS.items() if model.fit])
def test_a_models_fit_has_the_traits_that_its_record_declares(name):
    model, count = MODELS[name], MODELS[name].least_broods
    spawners = np.linspace(1000, 9000, count)
    recruits = spawners * np.exp(1.5 - spawners / 5000 + 0.2 * np.sin(np.arange(count)))
    broods = Broods(np.arange(2000, 2000 + count), spawners, recruits)
    fit = fit_model(name, broods, 1)
    assert fit.model == name
    assert (fit.walk is not None) == model.varies_in_time
    assert np.isfinite(fit.log_likelihood) == model.has_aicc
    with pytest.raises(InputError, match=f"needs {count}"):
        fit_model(name, broods.where(broods.years > 2000), 1)


TEXTS = [
    "true", "false", "80%", "0.3", "12", "2", "1988-1994", "4-5", "12 Aug to 20 Aug", "4: 40, 5: 60", "Sonar",
    "sst=8",
]  # fmt: skip
ANALYSIS = [path for path, setting in SETTINGS.items() if setting.is_analysis]


def changed(settings, path):
    """With another value of that setting, typed as a user would."""
    if path == "overrides":
        return settings.replace(overrides=[{"year": 1990, "passage": 9000}])
    for text in SETTINGS[path].choices or TEXTS:
        with suppress(InputError):
            if (other := with_text(settings, path, text)) != settings:
                return other
    raise AssertionError(f"No text changes {path}.")


def in_force(path):
    """Settings under which this one has an effect."""
    models = (Settings(model=name) for name in MODELS)
    return next(settings for settings in models if SETTINGS[path].in_force(settings))


def test_a_field_with_no_declaration_is_refused():
    class Longer(Settings):
        depensation: bool = False

    with pytest.raises(TypeError, match="depensation has no Setting"):
        dict(declared_settings(Longer))


@pytest.mark.parametrize("path", ANALYSIS)
def test_a_changed_setting_is_named_once_and_listed_in_words(path):
    before, row = in_force(path), SETTINGS[path].row
    after = changed(before, path)
    assert list(differences(after, before)) == [row]
    assert describe(after)[row] == differences(after, before)[row]
    assert not re.search(r"None|True|False|^[(\[]", describe(after)[row])


@pytest.mark.parametrize("path", sorted(set(ANALYSIS) - {"overrides"}))
def test_a_setting_reads_back_the_text_that_it_shows(path):
    after = changed(in_force(path), path)
    assert with_text(in_force(path), path, SETTINGS[path].form.show(after.value_at(path))) == after


@pytest.mark.parametrize("path", sorted(set(ANALYSIS) - {"line"}))
def test_update_gives_a_changed_setting_its_own_cause_or_it_cannot_move_the_goal(path):
    stock, before = open_study(["speel-2003"]).stock, in_force(path)
    earlier, after = review(stock, before, lambda inputs: None), changed(before, path)
    if cause := SETTINGS[path].cause:
        *_, last = stages(earlier, stock, after)
        assert (last.cause, last.settings) == (cause, after)
    else:
        assert earlier.goal
        assert review(stock, after).goal == earlier.goal


@pytest.mark.parametrize("path", ANALYSIS)
def test_an_export_records_a_changed_setting_under_some_model(path):
    stock = open_study(["speel-2003"]).stock

    def record(settings):
        result = review(stock, settings, lambda inputs: None, tested=False)
        return dict([*settings_used(result), *provenance(result)]).get(SETTINGS[path].row)

    models = (Settings(model=name, run={"marine_rate": 0.05}) for name in MODELS)
    pairs = ((settings, changed(settings, path)) for settings in models)
    assert any(record(after) not in (None, record(before)) for before, after in pairs)


@pytest.mark.parametrize("path", FLAGS)
def test_a_flag_changes_its_setting(path):
    flag, parser = FLAGS[path], argparse.ArgumentParser()
    add_settings_arguments(parser)
    wanted = ("risk",) if path == "appraisal.exported" else changed(Settings(), path).value_at(path)
    value = [] if flag.sets else [str(wanted) if flag.type else SETTINGS[path].form.show(wanted)]
    study = with_settings(Study(Stock("Any", ()), Plan()), parser.parse_args([flag.name, *value]))
    assert study.plan.settings.value_at(path) == wanted != Settings().value_at(path)


@pytest.mark.parametrize("years", [[1983], [1983, 1984], [1983, 1995, 2002, 2003, 2004]])
def test_years_copied_from_a_sentence_or_a_cell_are_read_back(years):
    assert parse_years(year_list(years)) == parse_years(year_entry(years)) == years
