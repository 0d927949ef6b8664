"""Forged values and strangers are refused cleanly."""

import contextlib
import inspect
from itertools import product

import pytest
from flask import Flask

from analysis import InputError
from analysis.settings import SETTINGS
from components.exhibits.figures import FIGURES
from components.exhibits.tables import TABLES
from components.pages.data import sheet_edits
from components.pages.what_if import scenario_edits
from components.shell.application import dashboard
from components.shell.edits import data_edits, downloads, goal_edits, review_edits, setting_edits
from components.shell.guards import guard
from components.shell.loop.session import Session, Visit
from components.shell.sheets import corrections
from tests.support.visitor import Visitor

JUNK = ["", "x|y", "-1", "²", "9" * 400, "../../etc"]


@pytest.fixture
def client():
    return dashboard().server.test_client()


@pytest.mark.parametrize("host", ["localhost:8050", "127.0.0.1", "[::1]:8050"])
def test_the_page_is_served_under_its_own_names_and_may_load_nothing_else(client, host):
    response = client.get("/", headers={"Host": host})
    assert response.status_code == 200
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]


@pytest.mark.parametrize("host", ["example.test", "localhost.example.test", "[", ""])
@pytest.mark.parametrize("path", ["/", "/_dash-layout", "/assets/visit.js"])
def test_a_foreign_host_header_is_refused(client, host, path):
    assert client.get(path, environ_overrides={"HTTP_HOST": host}).status_code == 400


def test_an_office_can_name_its_server(monkeypatch):
    monkeypatch.setenv("ESCAPEMENT_REVIEW_HOSTS", "Goals.example.test")
    guard(server := Flask(__name__))
    server.add_url_rule("/", view_func=lambda: "")
    assert server.test_client().get("/", headers={"Host": "goals.example.test"}).status_code == 200


@pytest.mark.parametrize("body", ["", "[]", '{"output": "root.children"}', "[" * 100_000], ids=range(4))
def test_a_forged_body_is_refused(client, body):
    assert (
        client.post("/_dash-update-component", data=body, content_type="application/json").status_code == 400
    )


def test_a_form_on_another_site_cannot_post(client):
    body = '{"output": "a.b", "inputs": []}'
    assert client.post("/_dash-update-component", data=body, content_type="text/plain").status_code == 400


@pytest.mark.parametrize(
    "forged", [{"key": "short"}, {"options": {"a": 5}}, {"screen_height": -1}, {"plan": {}}]
)
def test_a_forged_visit_is_refused(forged):
    with pytest.raises(InputError):
        Visit.parse({"key": "k" * 43, "tab": "t" * 43} | forged)


@pytest.mark.parametrize(
    "edit",
    [
        *(
            setting_edits.set_setting,
            setting_edits.apply_cure,
            goal_edits.set_bound,
            goal_edits.find_range,
            goal_edits.write_reasons,
        ),
        *(
            goal_edits.add_goal,
            scenario_edits.rename,
            scenario_edits.remove,
            scenario_edits.apply,
            scenario_edits.make_baseline,
        ),
        *(
            data_edits.paste,
            sheet_edits.use_sheet,
            sheet_edits.correct_kind,
            corrections.correct_role,
            corrections.answer,
            data_edits.remove,
        ),
        *(review_edits.open_stored, review_edits.rename, review_edits.delete),
        *(downloads.figure, downloads.table, downloads.blank_template, downloads.tidy_tables),
    ],
    ids=lambda edit: edit.__name__,
)
def test_no_text_makes_an_edit_fail_unexpectedly(visitor, edit):
    count = len(inspect.signature(edit).parameters) - 1
    for first, rest in product([*JUNK, "escapement.csv"], JUNK[: 1 if count == 1 else None]):
        visitor.do(review_edits.open_stored, "klawock-2008").do(edit, first, *[rest] * (count - 1))
        assert "could not be" not in visitor.text()


def test_no_text_makes_a_setting_fail_unexpectedly(services):
    for text in ("0", "1", "-1", "1e99", "9999", "1000-2999", "1 Jan to 31 Dec", "20: 1", "99%", "true"):
        visitor = Visitor(services)
        for path in SETTINGS:
            with contextlib.suppress(InputError):
                setting_edits.set_setting(Session(services, visitor.visit), path, text)
        assert "could not be" not in visitor.do().text()


@pytest.mark.parametrize("name", ["klawock-2008", "redoubt-2003"])
def test_a_download_that_does_not_apply_is_refused(visitor, name):
    visitor.do(review_edits.open_stored, name)
    refused = [visitor.do(downloads.figure, figure, "png").refused for figure in FIGURES]
    refused += [visitor.do(downloads.table, table).refused for table in [*TABLES, "draws"]]
    assert 0 < sum(refused) < len(refused)
