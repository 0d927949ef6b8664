"""Figures that the open page draws, and what happens when it does not."""

import base64
import io
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from PIL import Image

from components.exports.pictures import hidden_browser
from components.exports.pictures.png_files import Picture, draw
from components.services import open_page
from components.services.open_page import OpenPage, deliver, drawn_by
from components.services.progress import Stopped, silent

PICTURES = [replace(Picture({"data": []}, 0, 75, 2), width_pt=width) for width in (75, 150, 300)]


def png(width):
    Image.new("RGB", (width, 1)).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def width_of(arguments):
    return json.loads(arguments)[1]["width"]


@pytest.fixture
def page(monkeypatch):
    """The hidden browser's stand-in gives only the width that it was asked for."""
    monkeypatch.setattr(open_page, "TICK_SECONDS", 0.01)
    monkeypatch.setattr(open_page, "RESEND_TICKS", 1)
    monkeypatch.setattr(open_page, "MAX_SENDS", 3)
    monkeypatch.setattr(hidden_browser, "draw", lambda orders, keep, _: [keep(width_of(o)) for o in orders])
    return OpenPage()


def export(page, answer, progress=silent):
    """Poll as the page does, and give `answer` each order."""

    def work():
        with drawn_by(page):
            return draw(PICTURES, progress)

    page.next_order()
    with ThreadPoolExecutor(1) as pool:
        files = pool.submit(work)
        while not files.done():
            if order := page.next_order(0.01):
                answer(order["id"], width_of(order["arguments"]))
    return files.result()


def test_each_picture_comes_back_in_its_place_though_orders_are_lost_or_answered_late(page):
    seen = []

    def answer_the_second_time(id, width):
        assert not any(deliver(old, "") for old in [*seen, "guess", None] if old != id)
        if id in seen:
            assert deliver(id, base64.b64encode(png(width)).decode())
        seen.append(id)

    assert export(page, answer_the_second_time) == [png(100), png(200), png(400)]


@pytest.mark.parametrize("bad", [None, "é", "AAAA", base64.b64encode(png(9)[:-20]).decode()])
def test_a_hidden_browser_takes_over_where_the_page_fails(page, bad):
    def answer(id, width):
        deliver(id, base64.b64encode(png(width)).decode() if width == 100 else bad)

    assert export(page, answer) == [png(100), 200, 400]


def test_a_page_that_polls_but_never_draws_is_given_up(page):
    assert export(page, lambda id, width: None) == [100, 200, 400]


@pytest.mark.parametrize("has_called", [False, True])
def test_a_page_that_is_absent_or_closed_is_given_up(page, monkeypatch, has_called):
    monkeypatch.setattr(open_page, "SILENT_TICKS", 3)
    if has_called:
        page.next_order()
    with drawn_by(page):
        assert draw(PICTURES) == [100, 200, 400]


def test_waiting_for_the_page_can_be_stopped(page):
    asked = []

    def stop_once_asked(share, text):
        if asked:
            raise Stopped

    with pytest.raises(Stopped):
        export(page, lambda id, width: asked.append(id), stop_once_asked)
    assert not deliver(asked[0], "")
