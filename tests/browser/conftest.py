import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import Dashboard, launch
from tests.support.server import Server


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def server(home):
    """It has no browser of its own, so the page must draw every export's figures."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ESCAPEMENT_REVIEW_BROWSER", str(home / "no-browser"))
        server = Server(home)
    yield server
    server.stop()


@pytest.fixture
def dashboard(browser, server):
    """A new browser profile on the first example. A console error or a traceback fails the test."""
    logged = len(server.errors())
    dashboard = Dashboard(browser, server.url)
    yield dashboard
    dashboard.context.close()
    assert dashboard.problems == []
    assert "Traceback" not in server.errors()[logged:]
