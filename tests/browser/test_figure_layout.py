"""No label of a figure is clipped or printed over another, for stocks of hundreds or millions of fish."""

import json
from dataclasses import replace
from functools import cache
from typing import get_args

import pytest
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from analysis import Kind, Study, Table, open_study
from analysis.settings import Extra
from analysis.updating.previous import with_previous
from components.exhibits.catalogue import steps
from components.exhibits.figures import FIGURES, render
from components.exhibits.view import View
from components.exports.contents import plot_of, signed
from components.exports.document import word
from components.exports.document.word_styles import PORTRAIT_PT
from components.exports.pictures.png_files import PX_PER_PT

FISH = ("count", "adults", "jacks", "harvest", "escapement", "broodstock", "lower", "upper")
MEASURE = """async ([figure, width, height]) => {
    const place = document.getElementById("plot");
    await Plotly.newPlot(place, figure.data, { ...figure.layout, width, height }, { staticPlot: true });
    const whole = place.querySelector(".main-svg").getBoundingClientRect(), faults = [];
    const { l, t, w, h } = place._fullLayout._size, axes = new DOMRect(whole.left + l, whole.top + t, w, h);
    const kinds = ".xtick text, .ytick text, .xtitle, .ytitle, .gtitle, .legendtext, .annotation-text";
    const labels = [...place.querySelectorAll(`${kinds}, .textpoint text, .bartext`)]
        .filter((one) => one.textContent.trim())
        .map((one) => ({
            text: one.textContent, box: one.getBoundingClientRect(), isMark: !one.matches(kinds),
            frame: one.closest("[clip-path]:not(.scrollbox)") ? axes : whole,
        }));
    // A line of text has a little room above and below its letters.
    const shared = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.3 * Math.min(a.height, b.height, 20);
    labels.forEach(({ text, box, isMark, frame }, at) => {
        const outside = Math.max(
            frame.left - box.left, box.right - frame.right,
            frame.top - box.top - 2, box.bottom - frame.bottom - 2,
        );
        if (outside > 1) faults.push(`"${text}" is clipped`);
        for (const other of labels.slice(0, at).filter((one) => !isMark && !one.isMark)) {
            if (shared(box, other.box)) faults.push(`"${text}" is over "${other.text}"`);
        }
    });
    return faults;
}"""


def scaled(name, factor):
    study = open_study([name])
    tables = [
        table if table.kind == Kind.COVARIATES else Table(table.kind, times(table.frame, factor))
        for table in study.stock.tables
    ]
    settings = study.plan.settings.replace(
        model="ricker", proposal={}, round_to=None, overrides=(), appraisal={"exported": get_args(Extra)}
    )
    return Study(
        replace(study.stock, tables=tuple(tables)), study.plan.replace(settings=settings, baseline=settings)
    )


def times(frame, factor):
    return frame.assign(**{name: frame[name] * factor for name in FISH if name in frame})


@cache
def view_of(factor):
    return View(with_previous(scaled("speel-2014", factor), scaled("speel-2003", factor)))


def on_the_page(view):
    for name, spec in FIGURES.items():
        if plot := plot_of(spec, view):
            yield name, render(plot, legend=False), 530, 420


def in_the_report(view):
    width = PORTRAIT_PT * PX_PER_PT
    for name, spec in FIGURES.items():
        if plot := plot_of(spec, view):
            figure = signed(plot, view, word.FONT_PX, width)
            yield name, figure, width, word.height_pt(figure) * PX_PER_PT


def on_slides(view):
    view = replace(view, is_on_slide=True)
    for step in steps(view):
        if plot := plot_of(step.figure, view):
            yield (
                step.name,
                signed(plot, view, 17 * PX_PER_PT, 880 * PX_PER_PT),
                880 * PX_PER_PT,
                370 * PX_PER_PT,
            )


@pytest.fixture(scope="module")
def faults_of(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 800})
    page.set_content('<div id="plot"></div>')
    page.add_script_tag(content=get_plotlyjs())
    yield lambda figure, *size: page.evaluate(MEASURE, [json.loads(to_json_plotly(figure)), *size])
    page.close()


@pytest.mark.parametrize("place", [on_the_page, in_the_report, on_slides])
@pytest.mark.parametrize("factor", [0.04, 56, 2100], ids=["hundreds", "six digits", "millions"])
def test_no_label_is_clipped_or_printed_over_another(faults_of, factor, place):
    found = {name: faults_of(*drawing) for name, *drawing in place(view_of(factor))}
    assert len(found) > 12
    assert [f"{name}: {fault}" for name, faults in found.items() for fault in faults] == []


def test_the_measure_finds_both_faults(faults_of):
    axis = {"tickformat": ",d", "title": {"text": "Spawners", "standoff": 0}}
    figure = {"data": [{"x": [0, 9e9], "y": [0, 9e9]}], "layout": {"yaxis": axis, "margin": {"l": 40}}}
    faults = " ".join(faults_of(figure, 500, 300))
    assert "is clipped" in faults and "is over" in faults


def test_the_curves_slide_has_a_short_legend_beside_a_last_review():
    view = replace(view_of(1), is_on_slide=True)
    assert sum(trace["showlegend"] for trace in FIGURES["stock-recruit"].draw(view).data) <= 6
