import gc
import os
import shutil
import subprocess
from collections import Counter
from contextlib import suppress
from importlib.util import find_spec

import pytest

from analysis import InputError, pipeline
from analysis.state_space import requirements
from components.exports import formats
from components.exports.pictures import hidden_browser
from components.exports.pictures.installed_browsers import find_browsers
from components.services.sampling import SamplerService
from components.services.storage.database import Database
from components.services.storage.library import Library
from components.shell.loop.session import Services
from tests.support.visitor import Visitor

# These folders' tests share one process's compiled sampler, and its fits.
FITTING = {"analysis", "state_space", "sampling", "exports", "dashboard"}
NEED_JAX = {"state_space", "sampling"}
SLOW_FOLDERS = {"browser", "starting", "exports", *NEED_JAX}
SLOW_FILES = {
    "test_any_sequence",
    "test_awkward_benchmark",
    "test_field_page",
    "test_field_simulations",
    "test_guards",
    "test_honest_goals",
    "test_imported_draws",
    "test_models",
    "test_pages",
    "test_reading_disguises",
    "test_serving",
    "test_covariates",
    "test_lines",
    "test_outlook",
    "test_productivity",
    "test_whole_steps",
    "test_reading_properties",
}
JAX, BROWSER = "JAX", "Chromium, Chrome or Edge"


def pytest_configure(config):
    # The processes of a run already fill the cores, and idle threads of linear algebra would spin on them.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # As the server does. With JAX and pandas loaded, each full collection is slow.
    gc.set_threshold(20_000)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out browsers, samplers and long simulations")
    parser.addoption("--require-programs", action="store_true", help="fail where a test's program is missing")


def _has_jax():
    return find_spec("numpyro") is not None


def _has_browser():
    with suppress(InputError):
        return bool(find_browsers())
    return False


HAS_BROWSER = _has_browser()


def _lacking(config, program):
    if config.getoption("--require-programs"):
        pytest.fail(f"{program} is not installed.")
    pytest.skip(f"{program} is not installed.")


def pytest_ignore_collect(collection_path, config):
    is_slow = collection_path.name in SLOW_FOLDERS or collection_path.stem in SLOW_FILES
    cannot_load = collection_path.name in NEED_JAX and not (
        _has_jax() or config.getoption("--require-programs")
    )
    return (config.getoption("--quick") and is_slow) or cannot_load or None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items, config):
    """Keep the tests that share fits in one process. The others are dealt out file by file."""
    for item in items:
        shares_fits = item.path.parent.name in FITTING and not config.getoption("--quick")
        item.add_marker(pytest.mark.xdist_group("fitting" if shares_fits else item.path.stem))


def pytest_terminal_summary(terminalreporter):
    reasons = Counter(
        report.longrepr[2].removeprefix("Skipped: ") for report in terminalreporter.stats.get("skipped", ())
    )
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"Skipped {count}: {reason}")
    if not _has_jax():
        terminalreporter.write_line(
            f"Left out: the folders {' and '.join(sorted(NEED_JAX))}, which need JAX."
        )


@pytest.fixture(autouse=True)
def skip_on_reaching_what_is_missing(request, monkeypatch):
    """A test runs until it asks for a sampler or a hidden browser that this machine lacks."""
    if not _has_jax() or request.config.getoption("--quick"):
        # It is taken to be installed, so that a test which only prepares a fit can still run.
        monkeypatch.setattr(requirements, "find_spec", bool)
        monkeypatch.setattr(pipeline, "load_sampler", lambda: request.getfixturevalue("sampler"))
        monkeypatch.setattr(SamplerService, "wait", lambda *_: request.getfixturevalue("sampler"))
        monkeypatch.setattr(
            SamplerService, "request", lambda _, __, fits: fits and request.getfixturevalue("sampler")
        )
    if "bare_machine" not in request.fixturenames and not HAS_BROWSER:
        for module, name in ((formats, "require_drawing"), (hidden_browser, "find_browsers")):
            monkeypatch.setattr(module, name, lambda: _lacking(request.config, BROWSER))


@pytest.fixture
def sampler(request):
    """For a test that fits the state-space model in another process."""
    if request.config.getoption("--quick"):
        pytest.skip("The quick run fits no state-space model.")
    if not _has_jax():
        _lacking(request.config, JAX)


@pytest.fixture(scope="session")
def installed_browser(request):
    return find_browsers()[0] if HAS_BROWSER else _lacking(request.config, BROWSER)


@pytest.fixture(scope="session")
def jags(request):
    command = ["Rscript", "-e", "library(rjags)"]
    if not shutil.which("Rscript") or subprocess.run(command, capture_output=True, check=False).returncode:
        _lacking(request.config, "R with JAGS and rjags")


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """A scratch folder in place of the user's own. Every process of a run shares the compiled samplers."""
    folder, base = tmp_path_factory.mktemp("home"), tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "ESCAPEMENT_REVIEW_HOME", str(folder))
        shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
        patch.setitem(os.environ, "ESCAPEMENT_REVIEW_CACHE", str(shared / "cache"))
        # Every server would otherwise compile the sampler for every stock that it shows.
        patch.setitem(os.environ, "ESCAPEMENT_REVIEW_WARM_UP", "0")
        yield folder


@pytest.fixture(scope="session")
def sampler_service(home):
    service = SamplerService()
    yield service
    service.close()


@pytest.fixture
def services(tmp_path, sampler_service):
    database = Database(tmp_path / "reviews.sqlite")
    yield Services(Library(database), sampler_service)
    database.close()


@pytest.fixture
def visitor(services, caplog):
    """A visitor on the first example. A failure that the page hid behind a plain message fails the test."""
    yield Visitor(services)
    assert not [record.getMessage() for record in caplog.get_records("call") if record.exc_info]
