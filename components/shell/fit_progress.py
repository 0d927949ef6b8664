"""The bar that shows a state-space fit under way, and redraws the page when one ends."""

from functools import lru_cache
from typing import Any

from dash import Input, Output, State, callback, dcc, html, set_props
from dash.development.base_component import Component

from analysis import Settings, Stock, review
from analysis.state_space.inputs import ModelInput
from components.exhibits.wording import counted
from components.services.sampling import Status
from components.services.sampling.waiting import STOPPED, Waiting
from components.shell.loop.screen import Screen
from components.shell.loop.visit import VISIT, Data, changing, working
from components.shell.polling import on_tick, stop_and_redraw
from components.shell.widgets import attributes, button, fold

POLL_MS = 250
OUTPUTS = {
    "fit_shown": Output("fit-progress", "opened"),
    "fit_status": Output("fit-status", "children"),
    "fit_idle": Output("fit-poll", "disabled"),
    "fits": Output("fits-awaited", "data"),
    "no_cancel": Output("cancel-fit", "hidden"),
    "no_retry": Output("retry-fit", "hidden"),
}


def layout() -> list[Component]:
    children = [
        html.Div(id="fit-status"),
        button("Cancel", "cancel-fit"),
        button("Run again", "retry-fit"),
        dcc.Store(id="fits-awaited"),
    ]
    # Outside the bar, since a fit for the rail's previews is awaited without one.
    clock = dcc.Interval(id="fit-poll", interval=POLL_MS, disabled=True)
    return [fold(children, "fit-progress", "progress"), clock]


def parts(screen: Screen, page_fits: int) -> dict[str, Any]:
    """Ask for every fit that the drawing lacked. The first `page_fits` are the review's and its page's."""
    session, sampler = screen.session, screen.session.services.sampler
    session.tab.waiting = waiting = _waiting(screen, page_fits)
    sampler.request(session.visit.tab, waiting.inputs)
    sampler.expect(_likely_input(screen.live.study.stock, _shaping(session.settings)))
    # One that ended during this drawing still counts, so that the next poll draws it.
    awaited = sum(sampler.status(inputs.key).state not in STOPPED for inputs in waiting.inputs)
    status = waiting.status(sampler)
    stopped = status is not None and status.state in STOPPED
    return {
        "fit_shown": status is not None,
        "fit_status": _status(waiting, status),
        "fit_idle": not awaited,
        "fits": awaited,
        "no_cancel": stopped,
        "no_retry": not stopped,
    }


def _waiting(screen: Screen, page_fits: int) -> Waiting:
    inputs = tuple(screen.session.fits_lacking)
    if screen.stale:
        return Waiting(inputs, inputs[:1], "Out of date", "The numbers shown are for earlier settings.")
    if screen.live.review.pending:
        return Waiting(inputs, inputs[:1], "State-space model", "")
    reruns = inputs[screen.own_fits : page_fits]
    detail = f"{counted(len(reruns), 'fit')} to go. The figures fill in as they finish."
    return Waiting(inputs, reruns, "Reruns", detail, is_for_the_goal=False)


def _shaping(settings: Settings) -> Settings:
    """The settings, with only the choices that decide what the sampler must be compiled for."""
    return Settings(
        model="state-space",
        line=settings.line,
        run=settings.run,
        state_space=settings.state_space,
        covariates=settings.covariates.replace(held_at=(), varying=()),
    )


@lru_cache(maxsize=32)
def _likely_input(stock: Stock, settings: Settings) -> ModelInput | None:
    return review(stock, settings, lambda inputs: None, tested=False).model_input


def _status(waiting: Waiting, status: Status | None) -> list[Component]:
    if status is None:
        return []
    text = status.message or {"cancelled": "The fit was cancelled.", "done": "Drawing"}.get(
        status.state, "Starting"
    )
    bar = html.Progress(
        value=f"{status.fraction:.2f}", max="1", **attributes(aria_label="Progress of the fit")
    )
    return [
        html.Strong(waiting.title),
        html.Span("" if status.state in STOPPED and not waiting.is_for_the_goal else waiting.detail),
        html.Span(text, className="grow"),
        *([] if status.state in STOPPED else [bar]),
    ]


@on_tick("fit-poll", State("fits-awaited", "data"), VISIT)
def poll(_: int, awaited: int, visit: Data) -> None:
    with working(visit) as session:
        waiting, sampler = session.tab.waiting, session.services.sampler
    if waiting and not waiting.has_news(sampler, session.visit.tab, awaited):
        set_props("fit-status", {"children": _status(waiting, waiting.status(sampler))})
    else:
        stop_and_redraw("fit-poll")


@callback(Input("cancel-fit", "n_clicks"), VISIT, prevent_initial_call=True)
def cancel(_: int, visit: Data) -> None:
    with changing(visit) as session:
        session.services.sampler.cancel(session.visit.tab)


@callback(Input("retry-fit", "n_clicks"), VISIT, prevent_initial_call=True)
def retry(_: int, visit: Data) -> None:
    with changing(visit) as session:
        for inputs in session.tab.waiting.inputs if session.tab.waiting else ():
            session.services.sampler.retry(inputs.key)
