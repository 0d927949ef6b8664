"""What holds for every format, every kind of stock and every model."""

import os
import subprocess
import sys

import pytest

from analysis import InputError, Scenario, Study
from analysis.notes import fact_of
from analysis.version import VERSION
from components.exhibits import findings
from components.exports.formats import FORMATS, export
from components.services.sampling.service import FitError
from tests.components.exports import export_studies as studies
from tests.components.exports.export_readers import read, squeezed
from tests.support.server import ROOT

each_format = pytest.mark.parametrize("suffix", FORMATS)


@each_format
def test_an_export_has_the_recommendation_its_warnings_and_its_record(exported, viewed, name, suffix):
    view, contents = viewed(name), read(exported(name, suffix), suffix)
    review, text = view.review, squeezed(contents.text)
    expected = [review.stock.name, findings.recommendation(view), review.stock.checksum, VERSION]
    messages = [*(note.fact for note in review.warnings), review.problem or ""]
    expected += map(fact_of, messages)
    assert [phrase for phrase in expected if squeezed(phrase) not in text] == []
    assert f"Seed{review.settings.seed}" in text.replace(":", "")
    is_draft = review.proposed is not None and not review.is_decided
    assert ("Werecommend" in text, "Thedraftrecommends" in text) == (review.is_decided, is_draft)
    assert not {"nan", "inf", "None"} & set(contents.text.replace(",", " ").replace(".", " ").split())


@pytest.mark.parametrize("suffix", ["docx", "html"])
def test_a_report_has_the_numbers_of_the_analysis(exported, viewed, name, suffix):
    review, contents = viewed(name).review, read(exported(name, suffix), suffix)
    if goal := review.goal:
        assert " to ".join(f"{edge:,.0f}" for edge in goal.edges) + " fish" in contents.text
    if yields := review.yields:
        for label, point in (("SMSY", "s_msy"), ("MSY", "msy")):
            numbers = (yields.point(point), *yields.stated(yields.interval(point, review.settings.interval)))
            assert contents.row(label)[1:4] == [
                "–" if number is None else f"{number:,.0f}" for number in numbers
            ]
    run = next(table for table in contents.tables if "Passage origin" in table[0])
    shown = [row[run[0].index("Spawners")] for row in run[1:]]
    assert shown == [f"{fish:,.0f}".replace("nan", "–") for fish in review.run.spawners]


@each_format
def test_long_reasons_and_markup_arrive_whole_as_text(exported, suffix):
    text = squeezed(read(exported("awkward", suffix), suffix).text)
    assert squeezed("".join(studies.REASONS)) in text


@each_format
def test_the_record_names_the_model_that_was_used_and_no_idle_setting(exported, suffix):
    text = squeezed(read(exported("escapements-only", suffix), suffix).text)
    assert "ModelPercentileapproach" in text
    assert not [word for word in ("Ricker", "ExpansionBlend", "Biascorrection") if word in text]


@each_format
def test_a_study_without_spawners_is_refused(sampler_service, suffix):
    with pytest.raises(InputError, match="nothing to export yet"):
        export(FORMATS[suffix], studies.empty(), sampler_service)


def test_a_failed_fit_is_an_error_and_not_a_review_without_a_goal():
    class Failing:
        def wait(self, visitor, inputs, progress):
            raise FitError("The sampler stopped.")

    with pytest.raises(InputError, match="The sampler stopped"):
        export(FORMATS["html"], studies.example("speel-2014"), Failing())


def test_a_scenario_with_the_state_space_model_is_waited_for_too(sampler_service, viewed):
    study = studies.example("speel-2014", model="ricker")
    plan = study.plan.replace(scenarios=(Scenario(name="As published", settings=study.plan.baseline),))
    content = export(FORMATS["html"], Study(study.stock, plan), sampler_service)
    s_msy = viewed("speel-2014").review.yields.point("s_msy")
    assert read(content, "html").row("As published")[2] == f"{s_msy:,.0f}"


def test_progress_only_rises(sampler_service):
    shares = []
    export(FORMATS["xlsx"], studies.example("speel-2003"), sampler_service, lambda s, _: shares.append(s))
    assert shares == sorted(shares)
    assert 0 <= shares[0] < 0.5 < shares[-1] <= 1


def test_the_dashboard_starts_without_the_export_libraries():
    code = (
        "import sys, components.commands.main, components.shell.application;"
        "print({'pptx', 'docx', 'xlsxwriter', 'kaleido', 'choreographer'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=os.environ, text=True)
    assert printed.strip() == "set()"
