"""A visitor who calls the editing functions and draws the pages, with no browser and no server."""

import json
import secrets
from functools import partial

import dash
from plotly.io.json import to_json_plotly

from analysis import InputError
from components.exhibits.curve.fit_tables import DRAWS
from components.exhibits.tables import TABLES
from components.pages.update import update_edits
from components.shell.application import dashboard
from components.shell.edits import data_edits, downloads
from components.shell.loop.drawing import OUTPUTS, draw_frame
from components.shell.loop.screen import make_screen
from components.shell.loop.session import Session, Visit
from components.shell.loop.slots import DRAWERS, or_message
from components.shell.rail import PLACES
from tests.support.components import Tree, as_files, walk


def page_layout(name):
    dashboard()
    layout = next(page for page in dash.page_registry.values() if page["path"] == f"/{name}")["layout"]
    return json.loads(to_json_plotly(layout() if callable(layout) else layout))


class Visitor(Tree):
    """`session` is that of the last change, and `screen` what was drawn after it."""

    def __init__(self, services, key=None, review="", page="", account=""):
        self.services, self.page = services, page
        self.visit = Visit(
            key=key or secrets.token_hex(16), tab=secrets.token_hex(16), review=review, account=account
        )
        self.do()

    def do(self, edit=None, *arguments):
        self.session = session = Session(self.services, self.visit)
        with session.one_step():
            if edit:
                edit(session, *arguments)
        self.visit = self.visit.replace(
            review=session.opened.id, options=session.options, revision=secrets.token_hex(4)
        )
        self.page = session.next_page or self.page
        return self._draw()

    def _draw(self):
        layout, session = page_layout(self.page), Session(self.services, self.visit)
        session.present(self.page == "present")
        self.visit = self.visit.replace(presenting=session.presenting)
        self.screen = make_screen(session)
        for props in list(walk(layout)):
            if isinstance(id := props.get("id"), dict) and id["type"] == "slot":
                props["children"] = or_message(partial(DRAWERS[id["name"]], self.screen))
        places = PLACES | {name: (one.component_id, one.component_property) for name, one in OUTPUTS.items()}
        frame = [
            {"props": {"id": places[name][0], places[name][1]: part}}
            for name, part in draw_frame(self.screen).items()
        ]
        self.tree = json.loads(to_json_plotly([frame, layout]))
        return self

    def go(self, page):
        self.page = page
        return self.do()

    def pick(self, option, value):
        self.visit = self.visit.replace(options={**self.visit.options, option: value})
        return self.do()

    def upload(self, files, edit=data_edits.upload, *arguments):
        return self.do(edit, *arguments, as_files(files))

    @property
    def notice(self):
        return self.session.notice.text if self.session.notice else ""

    @property
    def refused(self):
        return bool(self.session.notice and self.session.notice.error)

    @property
    def plan(self):
        return self.screen.session.plan

    @property
    def settings(self):
        return self.plan.settings.model_dump(mode="json")

    @property
    def downloads(self):
        return dict([self.session.file] if self.session.file else [])


def start_next(session, *choices):
    """With these answers to what the Board adopted. By default it adopted what each line proposes."""
    lines = update_edits.lines_under_review(session.view())
    usual = (
        "removed" if one.proposal.remove else next(iter(update_edits.board_choices(one))) for one in lines
    )
    update_edits.start_next(session, *map(update_edits.BoardAction, choices or usual))


def tour(visitor):
    """Open every page, tab and slide, and download every table."""
    for page in ("", "data", "escapement", "field", "brood", "diagnostics", "what-if", "update", "goal"):
        bar = visitor.go(page).members("option").get(f"tab:{page}")
        for tab in [tab["value"] for tab in walk(bar["children"]) if "value" in tab] if bar else [""]:
            visitor.pick(f"tab:{page}", tab)
            assert "could not be" not in visitor.text(), (page, tab)
            assert " nan" not in visitor.text().lower(), (page, tab)
            for table in visitor.members("table-file"):
                downloaded, expected = visitor.do(downloads.table, table).downloads, _csv_of(visitor, table)
                assert [text.decode("utf-8-sig") for text in downloaded.values()] == expected, (tab, table)
                assert visitor.refused == (not expected), (tab, table)
    for slide in range(9):
        assert "could not be" not in visitor.go("present").pick("slide", str(slide)).text()
    visitor.go("")


def _csv_of(visitor, name):
    """The one file that a table's button should give. No file, if the table has no rows to show."""
    view, spec = visitor.screen.live, TABLES.get(name, DRAWS)
    try:
        return [spec.build(view).to_csv()] if spec.applies(view) and not view.review.pending else []
    except InputError:
        return []
