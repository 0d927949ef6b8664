"""Every model and every setting is declared in one place, and with all its parts."""

import re
from typing import get_args

import numpy as np
import pytest

from analysis import InputError
from analysis.models.fit import Broods
from analysis.models.model import ModelName, StateSpaceCurve
from analysis.models.registry import MODELS, fit_model

CITATION = re.compile(r"([A-Z][a-z]+(?: and (?:others|[A-Z][a-z]+))?) \(?(\d{4})\)")


def test_the_names_that_settings_accept_are_those_of_the_declared_models():
    assert tuple(MODELS) == get_args(ModelName)
    assert tuple(name for name, model in MODELS.items() if model.in_state_space) == get_args(StateSpaceCurve)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_model_has_a_label_a_way_to_be_fitted_and_methods_whose_sources_are_listed(model):
    assert model.label
    assert [bool(model.fit), model.needs_sampler, not model.has_curve].count(True) == 1
    cited = {(authors, int(year)) for authors, year in CITATION.findall(model.methods)}
    assert cited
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
