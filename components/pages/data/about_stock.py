"""The Data page's form for what a review knows of its stock besides the tables."""

import dash_mantine_components as dmc
from dash import Input, State, callback, html
from dash.development.base_component import Component

from components.exhibits.stock_sections import SECTIONS
from components.pages.region.edits import region_edits
from components.shell.cards import card
from components.shell.edits import review_edits
from components.shell.loop.ids import Family, triggered_name
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing
from components.shell.widgets import kept_while, text_input

TEXT, TICK, SECTION = Family("profile-text"), Family("profile-tick"), Family("profile-section")


def about_stock(screen: Screen) -> Component:
    session, profile = screen.session, screen.session.dataset.profile
    parts = [
        text_input("Species", TEXT("species"), profile.species, placeholder="Such as Sockeye"),
        text_input("Counted by", TEXT("method"), profile.method, placeholder="Such as Weir"),
        text_input(
            "Other names",
            TEXT("aliases"),
            "; ".join(profile.aliases),
            description="Names under which a region's files list this stock, with semicolons between them.",
        ),
        dmc.Checkbox(
            id=TICK("designated"),
            label="The Board has designated it a stock of concern",
            checked=profile.designated,
            size="xs",
        ),
        dmc.Checkbox(
            id=TICK("included"),
            label="Show this review on the Region page",
            checked=review_edits.is_in_region(session),
            size="xs",
        ),
    ]
    caption = "Save review keeps the species, the counting method, the other names and the designation."
    return card(session.dataset.name, html.Div(parts, className="stack"), [], caption, "panel", "about-stock")


def written_sections(screen: Screen) -> Component:
    session = screen.session
    boxes = [
        dmc.Textarea(
            id=SECTION(name),
            label=section.heading,
            placeholder=section.prompt,
            value=getattr(session.dataset.profile, name),
            autosize=True,
            minRows=4,
            size="xs",
            **kept_while(session.opened.id),
        )
        for name, section in SECTIONS.items()
    ]
    caption = "These are kept with the review, and carried to the next one. Each line is a paragraph."
    return card(
        "The report's introduction", html.Div(boxes, className="stack"), [], caption, "panel", "sections"
    )


@callback(Input(SECTION.match, "n_blur"), State(SECTION.match, "value"), VISIT, prevent_initial_call=True)
def write_section(left: int | None, text: str | None, visit: Data) -> None:
    if left:
        with changing(visit) as session:
            review_edits.write_section(session, triggered_name(), text or "")


@callback(Input(TEXT.match, "value"), VISIT, prevent_initial_call=True)
def set_text(text: str | None, visit: Data) -> None:
    with changing(visit) as session:
        review_edits.set_profile(session, session.opened.id, triggered_name(), text)


@callback(Input(TICK.match, "checked"), VISIT, prevent_initial_call=True)
def tick(checked: bool, visit: Data) -> None:
    with changing(visit) as session:
        region_edits.edit_member(session, session.opened.id, triggered_name(), checked)
