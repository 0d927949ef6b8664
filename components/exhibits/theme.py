"""The one look of every figure, and the marks that they are made of.

Figures are plain dictionaries: building Plotly's objects would cost more than the whole analysis.
The colours are Okabe and Ito's, which colour-blind readers can tell apart.
"""

import html
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.notes import printable
from analysis.settings import Expansion
from components.exhibits.wording import SYMBOL

Trace = dict[str, Any]

FISH_TICKS = ",~f"
FONT = "Calibri, Carlito, 'Helvetica Neue', Arial, sans-serif"
INK, MUTED, GRID = "#1c2733", "#55616e", "#e8ecf0"
BLUE, SKY, GREEN = "#0072b2", "#56b4e9", "#009e73"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
GREY, PALE, BROWN = "#7d8894", "#c5ccd4", "#96591f"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY, BROWN, INK, GREY, "#b3a600")
METHOD_STYLES: dict[Expansion, tuple[str, str]] = {
    "none": (GREY, "x"),
    "timing": (ORANGE, "square"),
    "rainfall": (BLUE, "circle"),
    "regression": (GREEN, "diamond"),
    "blend": (PURPLE, "triangle-up"),
}


def faint(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[i : i + 2], 16) for i in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def label(text: str) -> str:
    """Plotly reads tags in its labels, so text is escaped. Reference points get their subscripts."""
    return SYMBOL.sub(r"\1<sub>\2</sub>", html.escape(printable(text), quote=False).replace("$", "&#36;"))


def numbers(values: ArrayLike) -> list[Any]:
    """A JSON list. NaN and infinity become gaps, and text stays as it is."""
    array = np.asarray(values)
    if array.dtype.kind != "f":
        return list(array.tolist())
    rounded, finite = array.astype(float).round(4), np.isfinite(array)
    return list((rounded if finite.all() else np.where(finite, rounded.astype(object), None)).tolist())  # type: ignore[call-overload]


def _trace(x: ArrayLike, y: ArrayLike, name: str | None, **more: Any) -> Trace:
    hover = (
        {}
        if "hovertemplate" in more or "hoverinfo" in more
        else {"hoverinfo": "x+y+name" if name else "skip"}
    )
    named = {"name": label(name), "showlegend": True} if name else {"showlegend": False}
    return {"type": "scatter", "x": numbers(x), "y": numbers(y), **named, **hover, **more}


def line(
    x: ArrayLike,
    y: ArrayLike,
    name: str | None,
    colour: str,
    width: float = 2.5,
    dash: str = "solid",
    **more: Any,
) -> Trace:
    return _trace(
        x, y, name, **{"mode": "lines", "line": {"color": colour, "width": width, "dash": dash}, **more}
    )


def dots(
    x: ArrayLike,
    y: ArrayLike,
    name: str | None,
    colour: str,
    size: float = 9,
    symbol: str = "circle",
    **more: Any,
) -> Trace:
    outline = (
        {"color": colour, "width": 1.6}
        if "open" in symbol or "thin" in symbol
        else {"color": "white", "width": 0.8}
    )
    marker = {"color": colour, "size": size, "symbol": symbol, "line": outline}
    return _trace(x, y, name, **{"mode": "markers", "marker": marker, "cliponaxis": False, **more})


def bars(x: ArrayLike, y: ArrayLike, name: str | None, colour: str, **more: Any) -> Trace:
    return _trace(x, y, name, **{"type": "bar", "marker": {"color": colour}, **more})


def area(x: ArrayLike, y: ArrayLike, name: str | None, colour: str, opacity: float, **more: Any) -> Trace:
    """A filled outline."""
    fill = {"fill": "toself", "fillcolor": faint(colour, opacity), "mode": "none", "hoverinfo": "skip"}
    return _trace(x, y, name, **fill, **more)


def band(
    x: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    name: str | None,
    colour: str,
    opacity: float = 0.14,
    **more: Any,
) -> Trace:
    return area(np.r_[x, np.flip(x)], np.r_[lower, np.flip(upper)], name, colour, opacity, **more)


def segments(starts: ArrayLike, ends: ArrayLike) -> np.ndarray:
    """One coordinate of many separate strokes, for a single line trace."""
    return np.column_stack([starts, ends, np.full(np.shape(starts), np.nan)]).ravel()


def whiskers(centre: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str) -> dict[str, Any]:
    above, below = np.subtract(upper, centre), np.subtract(centre, lower)
    return {
        "array": numbers(above),
        "arrayminus": numbers(below),
        "color": colour,
        "thickness": 1.2,
        "width": 0,
    }


def axis(
    title: str = "", tickformat: str = FISH_TICKS, hoverformat: str = ",.0f", **more: Any
) -> dict[str, Any]:
    return {
        "title": {"text": label(title), "standoff": 6},
        "tickformat": tickformat,
        "hoverformat": hoverformat,
        "gridcolor": GRID,
        "linecolor": PALE,
        "zerolinecolor": PALE,
        "tickfont": {"color": MUTED},
        "tickangle": 0,
        "nticks": 8,
        "fixedrange": True,
        **more,
    }


def share_axis(title: str, **more: Any) -> dict[str, Any]:
    return axis(title, ".0%", ".0%", **{"range": [0, 1.03], **more})


def year_axis(years: ArrayLike, title: str = "Year", **more: Any) -> dict[str, Any]:
    first, last = int(np.min(years)), int(np.max(years))
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 500) if (last - first) / step <= 9)
    return axis(
        title, "d", ".0f", **{"range": [first - 0.7, last + 0.7], "dtick": step, "showgrid": False, **more}
    )


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is no less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def ceiling(value: float, tight: bool = False) -> float:
    """The next round number up. An axis that ends on one holds still through small changes.

    A `tight` one is less round, and leaves less of the plot empty.
    """
    if not 0 < value < math.inf:
        return 1.0
    power = 10 ** math.floor(math.log10(value))
    steps = np.arange(1.25, 10.1, 0.25) if tight else (1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
    return float(next(step * power for step in steps if step * power >= value))
