"""The machine's own Chromium, Chrome or Edge, and the page as a biologist uses it."""

import copy
import shutil
from urllib.parse import urlsplit

from components.exports.pictures.installed_browsers import find_browsers

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
DRAWN = """() => document.querySelector(".rail:not(.unready), #broken")
    && !document.querySelector("._dash-loading-callback, [data-dash-is-loading], .dash-graph--pending")
    && [...document.querySelectorAll(".grid")].every((grid) => grid.querySelector(".ag-cell"))
    && [...document.querySelectorAll(".plot")].every((plot) => plot.querySelector(".main-svg"))"""


def launch(playwright):
    """The browser as users have it, which is the one to time."""
    return playwright.chromium.launch(executable_path=find_browsers()[0], args=QUIET)


def launch_for_short_visits(playwright):
    """The same engine with less work: no window, fewer garbage collections, and no costly optimising."""
    program = shutil.which("chromium-headless-shell") or find_browsers()[0]
    engine = "--js-flags=--no-opt --min-semi-space-size=64 --single-threaded-gc"
    return playwright.chromium.launch(executable_path=program, args=[*QUIET, engine])


class Dashboard:
    """One browser profile. `problems` gathers console errors and requests to any other host."""

    def __init__(self, browser, url, size=(1366, 768), start=None):
        self.url, self.viewport = url, {"width": size[0], "height": size[1]}
        self.context = browser.new_context(viewport=self.viewport)
        self.page, self.problems = self.context.new_page(), []
        self.page.set_default_timeout(30_000)
        self.page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("request", lambda request: self._check_host(request.url, url))
        self.page.goto(start or url)
        if start:
            self.page.wait_for_url(url)
        self.settle()

    def come_as_a_stranger(self, path=""):
        """In the same tab, which has compiled the scripts and so loads for a third of a new one's work."""
        for other in set(self.context.pages) - {self.page}:
            other.close()
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.goto(f"{self.url}assets/base.css")
        self.page.evaluate("localStorage.clear(); sessionStorage.clear()")
        self.page.mouse.move(0, 0)
        self.page.set_viewport_size(self.viewport)
        self.page.emulate_media(media="null")
        self.page.goto("about:blank")
        self.problems.clear()
        self.page.goto(self.url + path)
        self.settle()
        return self

    def another_tab(self):
        other = copy.copy(self)
        other.page = self.context.new_page()
        other.page.goto(self.page.url)
        other.settle()
        return other

    def _check_host(self, url, home):
        if url.startswith("http") and urlsplit(url).netloc != urlsplit(home).netloc:
            self.problems.append(f"A request went to {url}")

    def settle(self):
        """Wait until the page shows the answer to everything that was done to it."""
        for _ in range(2):
            self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 30)))")
            self.page.wait_for_function(DRAWN)

    def go(self, *names):
        """To a place in the top bar, and then to one of its pages."""
        for name in names:
            self.page.get_by_role("link", name=name, exact=True).click()
            self.settle()

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).click()
        self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()
        self.settle()

    def pick(self, value, within=".rail"):
        """A radio button, a year or a segment, by its value."""
        self.label_of(value, within).click()
        self.settle()

    def label_of(self, value, within=".rail"):
        box = self.page.locator(f'{within} input[value="{value}"]:is([type=radio], [type=checkbox])')
        return self.page.locator(f"label[for='{box.get_attribute('id')}']")

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True).first
        box.fill(text)
        box.blur()
        self.settle()

    def upload(self, *paths):
        chooser = self.page.locator("main .upload:has(.dropzone) input[type=file]")
        # Emptied as a click on the drop zone does, or the same files would be no change.
        chooser.evaluate("(input) => { input.value = ''; }")
        chooser.set_input_files(paths)
        self.settle()

    def download(self, name, within="body"):
        with self.page.expect_download(timeout=120_000) as download:
            self.page.locator(within).get_by_role("button", name=name, exact=True).click()
        return download.value

    def edit_cell(self, row, column, text):
        self.page.locator(f'.ag-row[row-index="{row}"] [col-id="{column}"]').dblclick()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.press("Delete")
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")
        self.settle()

    def mark_column(self, letter, role):
        self.page.get_by_label(f"What column {letter} holds").select_option(label=role)
        self.settle()

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def traces(self, figure):
        return self.page.locator(f"#figure-{figure} .js-plotly-plot").evaluate("(graph) => graph.data")

    def position(self, figure, x, y):
        """Where a point of a figure is on the screen."""
        return self.page.locator(f"#figure-{figure} .js-plotly-plot").evaluate(
            """(graph, [x, y]) => {
                const box = graph.getBoundingClientRect(), { xaxis, yaxis } = graph._fullLayout;
                return [box.left + xaxis._offset + xaxis.d2p(x), box.top + yaxis._offset + yaxis.d2p(y)];
            }""",
            [x, y],
        )

    def click_year(self, figure, year):
        trace = next(trace for trace in self.traces(figure) if year in trace.get("customdata", ()))
        at = trace["customdata"].index(year)
        self.page.mouse.move(*self.position(figure, trace["x"][at], trace["y"][at]))
        self.page.wait_for_selector(f"#figure-{figure} .hovertext")
        self.page.mouse.down()
        self.page.mouse.up()
        self.settle()
