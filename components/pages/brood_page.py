"""Brood table: the run by year and by age, and what each brood produced."""

import dash
from dash.development.base_component import Component

from components.shell.cards import cards, figure_card, table_card
from components.shell.loop.screen import Screen
from components.shell.loop.slots import no_data, page
from components.shell.view_options import tabs
from components.shell.widgets import message

dash.register_page(__name__, path="/brood", name="Brood table")


def draw(screen: Screen) -> list[Component]:
    view = screen.live
    review = view.review
    if review.run is None:
        return no_data()
    total_run = figure_card(screen, "total-run", view)
    if review.brood is None:
        note = message("A brood table needs harvests and ages as well as escapements.", "hint")
        return [note, cards("stacked", total_run, table_card(screen, "run", view))]
    if not review.brood.ages:
        return [cards("single", table_card(screen, "brood", view))]
    tab, bar = tabs(screen, "brood", {"brood": "Brood table", "run": "Run by year", "ages": "Run by age"})
    if tab == "ages":
        return [
            bar,
            cards("stacked", figure_card(screen, "run-ages", view), table_card(screen, "run-by-age", view)),
        ]
    return [bar, cards("stacked", total_run, table_card(screen, tab, view))]


layout = page(draw, shows_fit=False, path="/brood")
