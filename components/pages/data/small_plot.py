"""A table's yearly numbers as small bars. It is a picture, as a review may list hundreds of sheets."""

from urllib.parse import quote

import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.exhibits.theme import BLUE, MUTED
from components.exhibits.wording import about

WIDTH, HEIGHT, TEXT = 150, 46, 11


def small_plot(values: pd.Series) -> Component | None:
    """Yearly numbers as small bars. `values` is indexed by year."""
    if values.empty or not (top := values.max()) > 0:
        return None
    first, last = int(values.index.min()), int(values.index.max())
    step, floor = WIDTH / max(last - first + 1, 6), HEIGHT - TEXT - 1
    bars = "".join(
        f'<rect x="{(year - first) * step:.1f}" y="{floor - height:.1f}" '
        f'width="{0.8 * step:.1f}" height="{height:.1f}"/>'
        for year, height in (values.clip(lower=0) / top * (floor - 1)).items()
    )
    highest = about(top) if top >= 100 else f"{top:.2g}"
    labels = [(0, "start", first), (WIDTH / 2, "middle", f"top {highest}"), (WIDTH, "end", last)]
    if last - first < 5:
        labels = [(0, "start", "–".join(map(str, sorted({first, last})))), (WIDTH, "end", f"top {highest}")]
    texts = "".join(
        f'<text x="{x}" y="{HEIGHT - 1}" text-anchor="{side}">{text}</text>' for x, side, text in labels
    )
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}"><g fill="{BLUE}">{bars}</g>'
        f'<g fill="{MUTED}" font-family="sans-serif" font-size="{TEXT - 1}">{texts}</g></svg>'
    )
    description = f"One bar a year from {first} to {last}. The highest is {highest}."
    return html.Img(src=f"data:image/svg+xml,{quote(picture)}", alt=description, className="small-plot")
