import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import Dashboard, launch_for_short_visits
from tests.support.server import Server


@pytest.fixture(scope="package")
def browser(installed_browser):
    with sync_playwright() as playwright:
        browser = launch_for_short_visits(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server(home, installed_browser):
    """It has no browser of its own, so the page must draw every export's figures."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ESCAPEMENT_REVIEW_BROWSER", str(home / "no-browser"))
        server = Server(home)
    yield server
    server.stop()


@pytest.fixture(scope="package")
def shared_tab(browser, server):
    return Dashboard(browser, server.url)


@pytest.fixture
def open_page(shared_tab, server):
    """Opens a page as a new visitor on the first example. A console error or a traceback fails the test."""
    logged = len(server.errors())
    yield shared_tab.come_as_a_stranger
    problems = list(shared_tab.problems)
    shared_tab.page.goto("about:blank")
    assert problems == []
    assert "Traceback" not in server.errors()[logged:]


@pytest.fixture
def dashboard(open_page):
    """A new visitor on the Review page."""
    return open_page()
