"""The written review as one HTML file, with interactive figures and nothing to fetch."""

import html
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from components.exhibits.figures import Plot
from components.exhibits.tables import Rows
from components.exhibits.view import View
from components.exhibits.wording import file_stem, one_line
from components.exports.contents import signed
from components.exports.document.outline import Block, Formula, Heading, Numbered, Paragraph
from components.exports.document.report import report, subtitle
from components.exports.document.typesetting import mathml
from components.exports.record import stamp, today
from components.exports.text import runs
from components.services.progress import Progress, between

FONT_PX, NARROW_PLOT_PX, LONG_TEXT = 15, 700, 28
# The browser itself refuses any request, whatever a script asks for.
POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
DRAW = """
for (const [id, figure] of Object.entries(JSON.parse(document.getElementById("figures").textContent))) {
  Plotly.newPlot(id, figure);
}
"""


def build(view: View, progress: Progress) -> bytes:
    blocks = report(view, between(progress, 0, 0.9), with_prompts=False)
    progress(0.9, "Writing the page")
    name = one_line(view.study.stock.name)
    figures = {
        f"plot-{block.anchor}": _interactive(block.content, view, f"{name} {block.title}", block.basis)
        for block in blocks
        if isinstance(block, Numbered) and isinstance(block.content, Plot)
    }
    # With no "<" in it, nothing that a user wrote can end the script element.
    data = to_json_plotly(figures).replace("<", "\\u003c")
    links = "".join(
        f'<a class="level-{block.level}" href="#{_anchor(block)}">{_rich(block.text)}</a>'
        for block in blocks
        if isinstance(block, Heading)
    )
    body = "\n".join(_body(blocks))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="{html.escape(stamp(view.review))}">
<link rel="icon" href="data:,">
<title>{html.escape(name)}: {subtitle(view).lower()}</title>
<style>{Path(__file__).with_suffix(".css").read_text(encoding="utf-8")}</style>
</head>
<body>
<header><h1>{html.escape(name)}</h1><p>{subtitle(view)} · {today()} · {_rich(view.basis)}</p></header>
<div class="sheet">
<nav aria-label="Contents">{links}</nav>
<main>
<noscript><p>The figures need JavaScript. Open this file in a web browser to see them.</p></noscript>
{body}
</main>
</div>
<script type="application/json" id="figures">{data}</script>
<script>{get_plotlyjs()}</script>
<script>{DRAW}</script>
</body>
</html>
""".encode()


def _interactive(plot: Plot, view: View, name: str, basis: str) -> dict[str, Any]:
    """A figure for the web page.

    On the dashboard a click drops a year. Here it is free to zoom, and to hide a series.
    """
    figure = signed(plot, view, FONT_PX, NARROW_PLOT_PX, basis)
    layout = figure["layout"]
    layout |= {key: {**axis, "fixedrange": False} for key, axis in layout.items() if key[1:5] == "axis"}
    layout |= {"dragmode": "zoom", "legend": {**layout["legend"], "itemclick": "toggle"}}
    layout["modebar"] = {"orientation": "v"}
    figure["config"] = {
        "responsive": True,
        "displaylogo": False,
        "modeBarButtons": [["toImage", "resetScale2d"]],
        "toImageButtonOptions": {"filename": file_stem(name), "scale": 2},
    }
    return figure


def _rich(text: str) -> str:
    return "".join(f"<sub>{piece}</sub>" if low else html.escape(piece) for piece, low in runs(text))


def _anchor(heading: Heading) -> str:
    return f"{file_stem(heading.text)}-{heading.level}" + ("-methods" if heading.is_of_methods else "")


def _body(blocks: list[Block]) -> Iterator[str]:
    for is_list, group in itertools.groupby(
        blocks, lambda b: isinstance(b, Paragraph) and b.look == "bullet"
    ):
        parts = "\n".join(map(_block, group))
        yield f"<ul>{parts}</ul>" if is_list else parts


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f'<h{block.level + 1} id="{_anchor(block)}">{_rich(block.text)}</h{block.level + 1}>'
    if isinstance(block, Formula):
        return f'<p class="equation">{mathml(block.text)}<span>({block.number})</span></p>'
    if isinstance(block, Paragraph):
        text = _rich(block.text)
        if links := "; ".join(f'<a href="#{shown.anchor}">{shown.label}</a>' for shown in block.refers_to):
            text = f"{text.removesuffix('.')} ({links})."
        if block.term:
            text = f"<dfn>{_rich(block.term)}</dfn> <span>{text}</span>"
        return f"<li>{text}</li>" if block.look == "bullet" else f'<p class="{block.look}">{text}</p>'
    caption = f"<figcaption><b>{block.label}.</b> {_rich(block.legend)}</figcaption>"
    if isinstance(block.content, Rows):
        return f'<figure id="{block.anchor}">{caption}{_table(block.content)}</figure>'
    plot = f'<div class="plot" id="plot-{block.anchor}" role="img" aria-label="{html.escape(block.title)}">'
    return f'<figure id="{block.anchor}">{plot}</div>{caption}</figure>'


def _table(rows: Rows) -> str:
    looks = ["number" if column.format else "text" for column in rows.columns]
    head = "".join(
        f'<th scope="col" class="{look}">{_rich(column.label)}</th>'
        for look, column in zip(looks, rows.columns, strict=True)
    )
    lines = (
        "".join(
            f'<td class="{look}{" long" if len(text) > LONG_TEXT else ""}">{_rich(text)}</td>'
            for look, text in zip(looks, map(str, cells), strict=True)
        )
        for cells in rows.cells
    )
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
