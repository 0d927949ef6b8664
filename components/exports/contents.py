"""The figures and tables that a view has to show, as an export takes them."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from analysis.stock import stock_name
from components.exhibits.figures import Figure, Plot, render
from components.exhibits.table import TEXT
from components.exhibits.tables import Column, Rows, TableSpec
from components.exhibits.theme import MUTED, label
from components.exhibits.view import NothingToShow, View
from components.exhibits.wording import clean, one_line
from components.exports.text import LINE_HEIGHT, width_pt, wrap

# The foot is measured in Calibri, and a computer without it draws a type up to a third wider.
FOOT_SHARE = 0.74


def prepared(view: View) -> View:
    """The review as its own baseline, as it is presented: no dashed line from the working copy."""
    plan = view.study.plan
    return replace(view, study=replace(view.study, plan=plan.replace(baseline=plan.settings)))


def plot_of(spec: Figure, view: View) -> Plot | None:
    draw = spec.draw_for_export or spec.draw
    try:
        return draw(view) if spec.applies(view) else None
    except NothingToShow:
        return None


def rows_of(spec: TableSpec, view: View) -> Rows | None:
    build = spec.build_for_export or spec.build
    try:
        rows = build(view) if spec.applies(view) else None
    except NothingToShow:
        return None
    return rows if rows and rows.cells else None


def without_empty_columns(rows: Rows) -> Rows:
    kept = [
        at
        for at in range(len(rows.columns))
        if any(cells[at].value not in (None, "") for cells in rows.cells)
    ]
    narrower = copy.copy(rows)
    narrower.columns = tuple(rows.columns[at] for at in kept)
    narrower.cells = [[cells[at] for at in kept] for cells in rows.cells]
    return narrower


def text_rows(labels: tuple[str, ...], rows: Iterable[Sequence[str]]) -> Rows:
    return Rows([Column(text, TEXT) for text in labels], rows)


def signed(plot: Plot, view: View, font_px: float, width_px: float, basis: str = "") -> dict[str, Any]:
    """The figure with its stock, years and methods at its foot, so that it survives being pasted elsewhere.

    The slide's headline or the report's caption is its title. `basis` is for a figure that is not drawn from
    the review's own fit.
    """
    figure, size = render(plot, font_px), max(0.66 * font_px, 11)
    lines = _foot_lines(
        one_line(f"{stock_name(view.study.stock.name)} · {basis or view.basis}"), FOOT_SHARE * width_px, size
    )
    depth = size * 1.3 * (len(lines) - 1)
    figure["layout"]["title"] = {
        "text": "<br>".join(label(line.strip()) for line in lines),
        "font": {"size": size, "color": MUTED},
        "x": 0.995,
        "xanchor": "right",
        "y": 0,
        "yanchor": "bottom",
        "pad": {"b": round(0.4 * size + depth)},
    }
    # A legend that wraps takes its extra rows from the plot.
    figure["layout"]["legend"] = {"font": {"size": 0.88 * font_px}, **figure["layout"]["legend"]}
    figure["layout"]["margin"]["b"] += round(size * LINE_HEIGHT + depth)
    # Names along the side would be cut off in a type wider than the margin was set for.
    if "ticktext" in (side := plot.layout.get("yaxis", {})):
        figure["layout"]["yaxis"] = {**side, "automargin": True}
    return dict(_cleaned(figure))


def _foot_lines(text: str, room_px: float, size: float) -> list[str]:
    """Broken between its parts where it can be."""
    lines: list[str] = []
    for part in text.split(" · "):
        if lines and width_pt(joined := f"{lines[-1]} · {part}", size) <= room_px:
            lines[-1] = joined
        else:
            lines += wrap(part, room_px, size)
    return lines


def _cleaned(part: Any) -> Any:
    """A figure becomes a picture by way of XML, which one control character in a label would break."""
    if isinstance(part, dict):
        return {key: _cleaned(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [_cleaned(value) for value in part]
    return clean(part) if isinstance(part, str) else part
