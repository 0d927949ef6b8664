"""The strip that tells a browser without the private link whose dashboard this is."""

from typing import Any

from dash import Output, html
from dash.development.base_component import Component

from components.shell import private_link
from components.shell.loop.session import Session
from components.shell.view_options import option_button

OUTPUTS = {"guest": Output("guest", "children")}


def layout() -> Component:
    return html.Div(id="guest", role="alert", disable_n_clicks=True)


def note_as_told(session: Session) -> None:
    """Called for a drawing, which shows the notice."""
    account, visit = session.services.account, session.visit
    if private_link.needs_notice(account, visit) and not private_link.must_agree(account, visit):
        session.options[private_link.GUEST] = private_link.told(account)


def parts(session: Session) -> dict[str, Any]:
    account = session.services.account
    if not private_link.needs_notice(account, session.visit):
        return {"guest": None}
    text: list[Component | str] = [
        html.Strong(
            f"This dashboard belongs to {account.name}, and this browser has not opened its private link. "
        ),
        "To see your own reviews, start the program again: it opens your link. "
        f"A guest's work is kept in the folder of {account.name}, for this browser only.",
    ]
    agree = option_button("Carry on as a guest", private_link.GUEST, private_link.agreed(account))
    return {"guest": [html.P(text), agree]}
