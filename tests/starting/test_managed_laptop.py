"""Each test imitates something that a managed Windows laptop has, or lacks."""

import io
import mimetypes
import os
import re
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest
from flask import Flask

from analysis import InputError, open_study, review
from analysis.reading import limits, load_sheets
from analysis.reading.processes import output_within
from components.commands.main import main
from components.services.sampling import FitError, SamplerService
from components.shell.application import dashboard
from components.shell.guards import guard
from tests.support.server import ROOT

MEGABYTE = 2**20
NO_RUNTIME = "DLL load failed while importing _jax: The specified module could not be found."


@pytest.fixture
def children_get(tmp_path, monkeypatch):
    """Put a module ahead of the real one in child processes."""
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return lambda name, code: (tmp_path / f"{name}.py").write_text(code, encoding="utf-8")


def test_scripts_and_styles_keep_their_types_whatever_the_registry_says():
    client = dashboard().server.test_client()
    for ending in (".js", ".css", ".svg"):
        mimetypes.add_type("text/plain", ending)  # As Python does with each entry of the registry.
    guard(Flask(__name__))
    linked = re.findall(r'(?:src|href)="(/[^"?]+\.(js|css))\b', client.get("/").text)
    assert {path.split("/")[1] for path, _ in linked} == {"assets", "_dash-component-suites"}
    types = {(ending, client.get(path).mimetype) for path, ending in [*linked, ("/assets/fish.svg", "svg")]}
    assert types == {("js", "text/javascript"), ("css", "text/css"), ("svg", "image/svg+xml")}


def test_the_dashboard_names_the_missing_cpp_runtime(children_get):
    children_get("jax", f"raise ImportError({NO_RUNTIME!r})")
    study = open_study(["speel-2014"])
    inputs = review(study.stock, study.plan.settings, lambda inputs: None).model_input
    with closing(SamplerService()) as service, pytest.raises(FitError, match=r"Visual C\+\+") as failure:
        service.wait("ann", inputs)
    assert "memory" not in str(failure.value)


@pytest.mark.parametrize(
    ("error", "is_runtime"),
    [
        (ImportError(NO_RUNTIME), True),
        (
            ImportError("DLL load failed while importing _jax: An Application Control policy has blocked"),
            False,
        ),
        (RuntimeError("This version of jaxlib was built using AVX instructions"), False),
    ],
)
def test_a_command_says_why_jax_does_not_load(monkeypatch, capsys, error, is_runtime):
    class Unloadable:
        def __getattr__(self, name):
            raise error

    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "analysis.state_space.sampler.sampling", Unloadable())
        main(["analyze", "speel-2014", "--seed", "4071"])
    said = " ".join("".join(capsys.readouterr()).split())
    assert str(error) in said
    assert ("Visual C++" in said) == is_runtime


@pytest.mark.skipif(
    sys.platform == "win32" and "WINEPREFIX" in os.environ,
    reason="Wine ends a Python that closes its streams.",
)
def test_the_commands_work_with_no_console_and_errors_go_to_a_file(tmp_path, monkeypatch):
    """As under pythonw, which starts with no standard streams."""
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOME", str(tmp_path))
    commands = [
        ["export", "klawock-2008", "--to", str(tmp_path / "review.xlsx")],
        ["inspect", str(ROOT / "tests/cases/reading/escapement.ods")],
        ["analyze", "speel-2003"],
        ["analyze", "missing.csv"],
    ]
    code = f"""
import os, sys
sys.stdin = sys.stdout = sys.stderr = None
os.closerange(0, 3)
from components.commands.main import main
sys.exit(0 if [main(command) for command in {commands!r}] == [0, 0, 0, 2] else 9)
"""
    assert subprocess.call([sys.executable, "-c", code], cwd=ROOT) == 0
    assert zipfile.is_zipfile(tmp_path / "review.xlsx")
    assert "missing.csv" in (tmp_path / "messages.log").read_text(encoding="utf-8")


def repeated_cells(rows, columns):
    """A spreadsheet of a few hundred bytes, which the reader has to lay out in full."""
    seven = 'office:value-type="float" office:value="7"'
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" {seven}/>'
    table = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{table}</table:table>')
    return content.getvalue()


def test_a_workbook_is_held_to_its_memory_without_the_resource_module(children_get, monkeypatch):
    children_get("sitecustomize", "import sys; sys.modules['resource'] = None")
    monkeypatch.setattr(limits, "MAX_WORKBOOK_MEMORY", 80 * MEGABYTE)
    assert load_sheets("small.ods", repeated_cells(2, 2))[0].cells[1][1] == "7"
    # Within the limit on cells, so only the memory can stop it.
    with pytest.raises(InputError, match=r"large\.ods .*far too large"):
        load_sheets("large.ods", repeated_cells(4000, 900))


@pytest.mark.parametrize(("megabytes", "seconds"), [(200, 100), (0, 1)], ids=["memory", "time"])
def test_the_limits_reach_a_reader_behind_a_launcher(tmp_path, megabytes, seconds):
    """A Windows environment's python.exe only starts the real one."""
    reader = f"import time; held = b'x' * {megabytes * MEGABYTE}; time.sleep(20); open('survived', 'w')"
    launcher = (
        f"import subprocess, sys; subprocess.call([sys.executable, '-c', {reader!r}], cwd={str(tmp_path)!r})"
    )
    assert output_within([sys.executable, "-c", launcher], b"", seconds, 100 * MEGABYTE) is None
    assert not (tmp_path / "survived").exists()
