"""The region's settings: its screening rule, its cover, and which reviews are in it."""

from dash import Input, callback, ctx, html
from dash.development.base_component import Component

from components.pages.region.edits import region_edits
from components.pages.region.edits.overview import Overview
from components.services.storage.library import examples
from components.shell.cards import card, cards
from components.shell.grids import GRID, LATEST_EDITS, grid
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import button, message, text_input

SETTING = Family("region-setting")
MEMBERS = GRID("region-members")


def settings_cards(screen: Screen, found: Overview) -> list[Component]:
    settings = found.store.region.settings

    def box(name: str, label: str, **more: str) -> Component:
        value = f"{100 * settings.shift:g}%" if name == "shift" else settings.value_at(name)
        return text_input(label, SETTING(name), str(value or ""), False, **more)

    rule = [
        box("misses", "Misses that meet the rule"),
        box("window", "In how many years"),
        box("met", "Years met, for delisting"),
        box("last_year", "Last year", placeholder=f"The latest, {found.screening.last_year}"),
        box("years_shown", "Years in the tables"),
        box(
            "shift", "Unsupported past a gap of", description="Between the goal's lower bound and the data's"
        ),
    ]
    cover = [
        box("name", "Region"),
        box("briefing.meeting", "Meeting"),
        box("briefing.presenter", "Presenter"),
        box("briefing.agency", "Agency"),
        box("briefing.date", "Date", placeholder="The day of the export"),
    ]
    law = message(
        "5 AAC 39.222(f) speaks of chronic failure over four to five years, and gives no count.", "hint"
    )
    left = [
        card("The screening rule", [law, html.Div(rule, className="form")], look="panel"),
        card("On the report's cover", html.Div(cover, className="form"), look="panel"),
    ]
    return [cards("region-settings", html.Div(left, className="stack"), _members(found))]


def _members(found: Overview) -> Component:
    store, members = found.store, set(found.store.members)
    rows = {row.id: row for row in reversed(found.screening.rows)}
    data = [
        {
            "id": id,
            "name": f"{store.name_of(id)} (example)" if id in examples() else store.name_of(id),
            "included": id in members,
            "designated": id in rows and rows[id].designated,
            "species": rows[id].species if id in rows else "",
            "method": rows[id].method if id in rows else "",
        }
        for id in dict.fromkeys([*sorted({*members, *store.own_reviews}, key=store.name_of), *examples()])
    ]
    tick = {"cellDataType": "boolean", "editable": True, "width": 105}
    if_included = {"function": "params.data.included"}
    typed = {"editable": if_included, "cellClass": "editable", "flex": 1}
    columns = [
        {"field": "name", "headerName": "Review", "flex": 2},
        {"field": "included", "headerName": "In the region", **tick},
        {"field": "designated", "headerName": "Designated of concern", **tick, "editable": if_included},
        {"field": "species", "headerName": "Species", **typed},
        {"field": "method", "headerName": "Counted by", **typed},
    ]
    tools = [
        button("Open the example", "region-example", "tool"),
        button("Start another region", "region-afresh", "tool"),
    ]
    caption = "A review that is left out stays stored. Double-click a yellow cell to type in it."
    return card("Stocks", grid(MEMBERS, columns, data), tools, caption, "table")


@callback(Input(SETTING.match, "value"), VISIT, prevent_initial_call=True)
def set_setting(text: str | None, visit: Data) -> None:
    with changing(visit) as session:
        region_edits.set_setting(session, triggered_name(), text or "")


@callback(Input(MEMBERS, "cellValueChanged"), LATEST_EDITS, VISIT, prevent_initial_call=True)
def edit_member(changes: list[Data] | None, latest: list[Data] | None, visit: Data) -> None:
    if changes := changes or (latest if ctx.triggered_id else None):
        with changing(visit) as session:
            for edit in changes:
                region_edits.edit_member(
                    session, str(edit["data"]["id"]), edit["colId"], edit["data"].get(edit["colId"])
                )
