"""Dash's own test tools drive the app."""

import shutil

from dash.testing.application_runners import import_app


def test_dash_duo_drops_a_year(dash_duo):
    assert shutil.which("chromedriver"), "This test needs chromedriver, which Debian has as chromium-driver."
    dash_duo.start_server(import_app("app"))
    dash_duo.wait_for_text_to_equal("#s-msy-value", "7,770", timeout=60)
    dash_duo.find_element('.years input[value="1991"] + label').click()
    dash_duo.wait_for_text_to_equal("#s-msy-value", "8,330", timeout=60)
    assert dash_duo.get_logs() == []
