"""Help: the manual, from the files that come with the program."""

import re
from pathlib import Path

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, get_relative_path, html
from dash.development.base_component import Component

from components.shell.loop.slots import slot
from components.shell.widgets import attributes

dash.register_page(__name__, path="/help", name="Help")

DOCS = Path(__file__).resolve().parents[2] / "docs"
TOPICS = {
    "first-review": "A first review",
    "next-review": "The next review",
    "region": "A region's review",
    "guide": "The dashboard",
    "keeping-work": "Keeping work",
    "file-formats": "File formats",
    "methods": "Methods",
    "outlook": "The outlook",
    "weighing": "Weighing a goal",
    "state-space": "State-space model",
    "field-estimates": "Field estimates",
    "exports": "Exports",
    "validation": "Validation",
    "command-line": "Command line",
    "installing": "Installing",
}


def _address(topic: str, section: str = "") -> str:
    """The section is not in the hash, where release 1.0's addresses had their page."""
    return get_relative_path(f"/help?topic={topic}" + (f"&section={section}" if section else ""))


def anchor_of(heading: str) -> str:
    """As GitHub makes it, so that one link serves in both places."""
    return re.sub(r"[^\w -]", "", heading.strip("# ").lower()).replace(" ", "-")


def manual(topic: str) -> str:
    """Pictures and links between topics stay on this page. Links to other files become plain text."""

    def relink(link: re.Match[str]) -> str:
        if link[2].startswith("../assets/"):
            return f"[{link[1]}]({dash.get_asset_url(link[2].removeprefix('../assets/'))})"
        file, _, section = link[2].partition("#")
        target = file.removesuffix(".md") or topic
        return f"[{link[1]}]({_address(target, section)})" if target in TOPICS else link[1]

    return re.sub(
        r"\[([^\]]+)\]\((?!http)([^)]+)\)", relink, (DOCS / f"{topic}.md").read_text(encoding="utf-8")
    )


def layout(topic: str = "first-review", section: str = "", **_: str) -> Component:
    topic = topic if topic in list(TOPICS) else "first-review"
    links = [
        dmc.NavLink(label=label, href=_address(name), active=name == topic) for name, label in TOPICS.items()
    ]
    contents = html.Nav(links, **attributes(aria_label="Topics"))
    sections = [
        html.Section(dcc.Markdown(part), id=f"section-{anchor_of(part.splitlines()[0])}")
        for part in re.split(r"(?m)^(?=#{2,} )", manual(topic))
    ]
    text = html.Article(html.Div(sections), id="manual", className="card", tabIndex=0)
    place = dcc.Store("help-place", data={"topic": topic, "section": str(section)})
    return html.Div([contents, text, place, slot(lambda screen: None)], className="page help")


# Only a callback with an output runs when its page opens.
clientside_callback(
    ClientsideFunction("help", "showSection"), Output("manual", "dir"), Input("help-place", "data")
)
