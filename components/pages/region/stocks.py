"""The table of stocks, and the lists of where the work is. Both open a stock's review."""

import re
from typing import Any

from dash import Input, callback, get_relative_path, html, set_props
from dash.development.base_component import Component

from analysis.column import UNKNOWN
from analysis.region.screening import Row, Screening
from components.exhibits import region_tables as tables
from components.pages.region.edits import region_edits
from components.pages.region.edits.overview import Overview
from components.shell.cards import card, cards
from components.shell.grids import GRID, grid
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.view_options import OPTION, option_button, picked
from components.shell.widgets import button, message, select, text_input

OPEN = Family("open-stock")
TABLE = GRID("region")
# Options that begin with "tab:" outlast the opening of a review, so the table is as it was on the way back.
SEARCH, SPECIES, FLAG = "tab:region-search", "tab:region-species", "tab:region-flag"
SHORT = {
    "concern": "Meets rule",
    "failing": "Always missed",
    "recovered": "Delist?",
    "outdated": "Out of date",
    "unsupported": "Unsupported",
    "stale": "Stale",
    "warnings": "Warning",
    "problem": "Problem",
}
NARROW_PX, WIDE_PX = 1320, 1860
TREND_YEARS, MOST_LISTED = 15, 100


def stock_table(screen: Screen, found: Overview) -> list[Component]:
    screening, groups = found.screening, tables.by_species(found.screening)
    kinds = {"all": "All species", **{name: name for name in groups}}
    flags = {name: screening.flagged(name) for name in tables.FLAGS}
    species, search = picked(screen, SPECIES, kinds), screen.session.options.get(SEARCH, "")
    flag = picked(screen, FLAG, {"": "", **{name: "" for name, rows in flags.items() if rows}})
    rows = [
        row
        for row in groups.get(species, screening.rows)
        if (not flag or row.has(flag)) and " ".join(search.casefold().split()) in row.name.casefold()
    ]
    filters = [
        text_input("Find a stock", OPTION(SEARCH), search, True, placeholder="Find a stock…", debounce=400),
        *([select("Species", OPTION(SPECIES), species, kinds.items(), True)] if len(groups) > 1 else []),
        option_button(f"All {screening.stocks:,}", FLAG, "", "chip", aria_pressed=not flag),
        *(
            option_button(
                [f"{tables.FLAGS[name]} ", html.B(f"{len(own):,}")],
                FLAG,
                name,
                f"chip {name}",
                aria_pressed=flag == name,
                disabled=not own,
            )
            for name, own in flags.items()
            if own or name in ("concern", "unsupported")
        ),
    ]
    body = (
        _grid(screening, rows, screen.font_px / 12, screen.session.visit.is_narrow)
        if rows
        else message("No stock matches.", "empty")
    )
    key: list[Any] = [
        html.Span("Shaded", className="below"),
        " is below the lower bound in force that year. A dash is no count, and never a miss. ",
        "A range in brackets is not advised. A draft is not yet decided. ",
        "Click a row to open its review, or a heading to sort.",
    ]
    table = html.Section([body, html.P(key, className="caption")], className="card stocks")
    return [html.Div(filters, className="filters"), table]


def _grid(screening: Screening, rows: list[Row], scale: float, is_narrow: bool) -> Component:
    data = [_cells(row, screening) for row in rows]

    def column(field: str, label: str, most: int = 400, letters: int = 0, **more: Any) -> dict[str, Any]:
        letters = max(
            [letters, *(len(word) + 1 for word in label.split()), *(len(row[field]) for row in data)]
        )
        width = round(scale * min(5.9 * letters + 14, most))
        return {
            "field": field,
            "headerName": label,
            "minWidth": width,
            "flex": width,
            "sortable": True,
            "valueGetter": {"function": "sortValue(params)"},
            "valueFormatter": {"function": "params.data[params.colDef.field]"},
            "tooltipValueGetter": {"function": "params.data.tips[params.colDef.field]"},
            **more,
        }

    right: dict[str, Any] = {"type": "rightAligned"}
    below = {"below": "params.data.below.includes(params.colDef.field)"}
    name = column("name", "Stock", 210, pinned="left", cellClass="stock-name")
    # The reason that a stock has no result takes the place of its range, its finding and its flags.
    reasons: dict[str, Any] = {
        "cellRenderer": "Supported",
        "colSpan": {"function": f"params.data.reason ? {2 if is_narrow else 3} : 1"},
    }
    reasons |= {"wrapText": True, "autoHeight": True} if any(row["reason"] for row in data) else {}
    pills = max(len(row["flags"]) + 2 * len(row["marks"]) for row in data)
    before = [
        name | {"width": name["minWidth"] + 8, "flex": None},
        *([column("species", "Species", 80)] if len({row.species for row in rows}) > 1 else []),
        column("type", "Type", 95),
        column("goal", "Goal", **right),
        column("set", "Year set", **right),
    ]
    after = [
        column("misses", "Missed", **right),
        column("trend", "Trend a year", 100, 14, cellRenderer="Trend"),
        column(
            "supported",
            "Data support",
            150,
            cellClassRules={"draft": "params.data.reserved"},
            **reasons,
            **right,
        ),
        column("finding", "Finding", 150, cellClassRules={"draft": "params.data.draft"}),
        column("flags", "Needs a look", 210, pills, cellRenderer="Flags"),
    ]
    years = [
        column(
            f"y{year}",
            str(year),
            cellClassRules=below | {"earlier": str(year not in screening.window).lower()},
            **right,
        )
        for year in screening.years_shown
    ]
    # Years before the screened ones are shown as far as there is room.
    room = NARROW_PX if scale == 1 else WIDE_PX
    while (
        len(years) > len(screening.window)
        and sum(one["minWidth"] for one in (*before, *years, *after)) > room
    ):
        years.pop(0)
    columns = [*before, *years, *after]
    if is_narrow:
        # A tablet shows only the first few columns without scrolling.
        missed, trend, supported, finding, flags = after
        columns = [before[0], finding, missed, *reversed(years), *before[1:], trend, supported, flags]
    return grid(
        TABLE,
        columns,
        data,
        {
            "cellKeyDown": ["openOnEnter(params)"],
            "sortChanged": ["keepSort(params)"],
            "firstDataRendered": ["restoreSort(params)"],
        },
        tooltipShowMode="standard",
        rowHeight=round(28 * scale),
        rowClass="opens",
    )


def _cells(row: Row, screening: Screening) -> dict[str, Any]:
    """Text as it is shown, with the numbers that it sorts by and the longer text for a tip."""
    fish = {f"y{year}": row.escapements.get(year) for year in screening.years_shown}
    recent = [year for year in sorted(row.escapements) if year <= screening.last_year][-TREND_YEARS:]
    supported = next((result.supported for result in row.results if result.supported), None)
    texts = {
        "name": f"↳ {row.name}" if row.is_second else row.name,
        "species": row.species,
        "type": tables.type_text(row.goal).replace("Lower-bound", "LB"),
        "goal": tables.goal_text(row.goal).replace("at least ", "≥ "),
        "set": str(row.year_set or UNKNOWN),
        "misses": tables.misses_text(row),
        "trend": tables.trend_text(row),
        "supported": re.sub(r"(\S*\d) \(not advised\)", r"(\1)", tables.supported_text(row)),
        "finding": tables.short_finding(row),
        "flags": " ".join(SHORT[flag] for flag, _ in row.flags) + " Note" * bool(row.remarks),
    }
    reasons = [why for _, why in row.flags] + list(row.remarks)
    tips = {
        f"y{y}": f"Goal in {y}: {tables.with_type(row.in_force[y])}"
        for y in screening.years_shown
        if y in row.in_force
    }
    return {
        **texts,
        **{field: UNKNOWN if value is None else f"{value:,.0f}" for field, value in fish.items()},
        "id": f"{row.id}|{row.line}|{row.is_second and texts['type']}",
        "order": {
            **fish,
            "name": row.name,
            "goal": row.goal and row.goal.lower,
            "set": row.year_set,
            "misses": row.misses if row.years_counted else None,
            "trend": row.result and row.result.trend,
            "supported": supported and supported.lower,
            "flags": sum(2 ** (len(SHORT) - list(SHORT).index(flag)) for flag, _ in row.flags),
        },
        "tips": tips
        | {
            "name": " · ".join(filter(None, [row.name, row.method])),
            "type": tables.type_text(row.goal),
            "misses": tables.record_sentence(row, screening),
            "supported": " · ".join(
                filter(None, [row.problem, tables.supported_text(row), *{r.model for r in row.results}])
            ),
            "finding": tables.finding_text(row),
            "flags": " ".join(reasons),
        },
        "below": [f"y{year}" for year in screening.years_shown if row.standing(year) == "below"],
        "marks": [[flag, SHORT[flag]] for flag, _ in row.flags] + [["note", "Note"]] * bool(row.remarks),
        "reason": "" if row.is_second or (row.result and row.result.decided) else row.problem,
        "reserved": any(result.reserved for result in row.results),
        "bars": []
        if row.is_second
        else [[y, row.escapements[y], row.standing(y) == "below"] for y in recent],
        "draft": texts["finding"].startswith(("Draft", "None")),
    }


def work_cards(screen: Screen, found: Overview) -> list[Component]:
    screening = found.screening

    def listing(title: str, items: list[tuple[Row, str]], name: str, otherwise: str = "") -> Component | None:
        lines = [
            html.Li([button(tables.label_of(row), OPEN(row.id, row.line, name, at), "tool"), html.Span(why)])
            for at, (row, why) in enumerate(items[:MOST_LISTED])
        ]
        if more := items[MOST_LISTED:]:
            lines.append(html.Li(f"And {len(more):,} more, which the table and the exports show."))
        body = html.Ul(lines, className="points") if lines else message(otherwise, "fine")
        forget = [button("Dismiss the unread files", "region-forget", "tool")] * (
            name == "problem" and bool(found.store.region.unread)
        )
        return (
            card(f"{title} ({len(items):,})", body, forget, look=f"panel {name}")
            if lines or otherwise
            else None
        )

    otherwise = {
        "concern": "No stock does.",
        "unsupported": "No goal is far from the range that its data give.",
    }
    flagged = [
        listing(
            title,
            [(row, dict(row.flags)[flag]) for row in screening.flagged(flag)],
            flag,
            otherwise.get(flag, ""),
        )
        for flag, title in tables.FLAGS.items()
    ]
    notes = listing(
        "Notes on the ratings", [(row, text) for row in screening.rows for text in row.remarks], "note"
    )
    return [message(tables.rule(screening), "hint"), cards("region-work", *flagged, notes)]


def _open(name: str, visit: Data) -> None:
    review_id, line, *_ = (*name.split("|"), "")
    with changing(visit) as session:
        page = region_edits.open_stock(session, review_id, line)
        set_props("address", {"href": get_relative_path(f"/{page}")})


@callback(Input(TABLE, "cellClicked"), VISIT, prevent_initial_call=True)
def open_row(cell: Data | None, visit: Data) -> None:
    if cell:
        _open(str(cell["rowId"]), visit)


@callback(Input(OPEN.match, "n_clicks"), VISIT, prevent_initial_call=True)
def open_listed(_: int, visit: Data) -> None:
    _open(triggered_name(), visit)
