"""Each name that docs/command-line.md offers is there, says what it is, and has an example that runs."""

import doctest
import inspect
from importlib import import_module

import pytest

from analysis import InputError, Settings, open_study, review
from components import notebook

PUBLIC = {
    "analysis.what_if.variants": "influence robustness retrospective compare_models",
    "analysis.what_if.holdout": "holdout_scores safe_removal_days",
    "analysis.what_if.outlook": "predict_recruits",
    "analysis.what_if.propagation": "propagate",
    "analysis.goals.assessment": "assess",
    "analysis.goals.goal": "Bounds",
    "analysis.goals.trend": "robust_trend",
    "analysis.summary": "summarise summarise_what_ifs",
    "analysis.saved_review": "save_review open_review",
    **dict.fromkeys(("analysis", "analysis.reading", "analysis.field", "components.notebook"), ""),
}
NAMES = [
    f"{module}.{name}"
    for module, names in PUBLIC.items()
    for name in names.split() or import_module(module).__all__
    if name != "METHODS"
]


def run_examples(documented, home):
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    test = doctest.DocTestParser().get_doctest(
        documented.__doc__, dict(vars(home)), documented.__name__, None, 0
    )
    return runner.run(test)


@pytest.mark.parametrize("path", NAMES)
def test_a_public_name_has_a_docstring_and_its_examples_run(path):
    module, _, name = path.rpartition(".")
    public = inspect.unwrap(getattr(import_module(module), name))
    # A dataclass with no docstring is given its signature as one.
    assert public.__doc__
    assert not public.__doc__.startswith(f"{name}(")
    results = run_examples(public, inspect.getmodule(public))
    assert not results.failed
    assert results.attempted or inspect.isclass(public)


@pytest.mark.parametrize("name", ["analysis", "components.notebook"])
def test_a_modules_own_example_runs(name):
    results = run_examples(module := import_module(name), module)
    assert (results.failed, results.attempted > 0) == (0, True)


@pytest.mark.parametrize("model", ["ricker-ar1", "percentile", "ricker-walk"])
def test_a_review_is_easy_to_read_in_a_notebook_whatever_its_outcome(model):
    result = review(open_study(["speel-2003"]).stock, Settings(model=model))
    assert len(repr(result)) < 200
    assert ("goal_lower" in result.summary().index) == bool(result.goal) == (model != "ricker-walk")
    assert len(result.tables["escapement"]) == len(result.run.years)


def test_a_figure_that_a_review_lacks_is_refused_with_those_that_it_has():
    with pytest.raises(InputError, match=r"Choose from .*percentiles"):
        notebook.figure(open_study(["klawock-2008"]), "stock-recruit")
