import os
import shutil
import subprocess

import pytest
from selenium.webdriver import ChromeOptions

from components.services.sampling import SamplerService
from components.services.storage.database import Database
from components.services.storage.library import Library
from components.shell.loop.session import Services
from tests.support.browser import QUIET
from tests.support.visitor import Visitor

# These folders' tests share one process's compiled sampler, and its fits.
FITTING = {"analysis", "state_space", "sampling", "exports", "dashboard"}


def pytest_addoption(parser):
    parser.addoption("--require-programs", action="store_true", help="fail where a test's program is missing")


def _lacking(request, program):
    if request.config.getoption("--require-programs"):
        pytest.fail(f"{program} is not installed.")
    pytest.skip(f"{program} is not installed.")


@pytest.fixture(scope="session")
def jags(request):
    command = ["Rscript", "-e", "library(rjags)"]
    if not shutil.which("Rscript") or subprocess.run(command, capture_output=True, check=False).returncode:
        _lacking(request, "R with JAGS and rjags")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep a folder's tests in one process. The slow browser tests are dealt out file by file."""
    for item in items:
        folder = item.path.parent.name
        group = "fitting" if folder in FITTING else item.path.stem if folder == "browser" else folder
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(optionalhook=True)
def pytest_setup_options():
    """For dash.testing's browser."""
    options = ChromeOptions()
    for flag in ("--headless", "--window-size=1366,768", *QUIET):
        options.add_argument(flag)
    return options


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """One scratch folder in place of the user's own, so that every test shares the compiled sampler."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "ESCAPEMENT_REVIEW_HOME", str(folder))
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
