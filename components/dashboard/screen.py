"""What a page is drawn from, once the actions have run."""

from collections.abc import Callable
from dataclasses import dataclass

from dash.development.base_component import Component

from components.dashboard.session import Session
from components.sampling import Status
from components.view import View


@dataclass(frozen=True)
class Screen:
    session: Session
    live: View
    """For the present settings. Its fit may still be running."""
    view: View
    """The same, or while that fit runs, the last one that finished."""
    fit_status: Status | None

    @property
    def stale(self) -> bool:
        return self.view is not self.live

    @property
    def font_px(self) -> int:
        return 14 if self.session.screen_height >= 900 else 12


@dataclass(frozen=True)
class Page:
    name: str
    label: str
    build: Callable[[Screen], list[Component]]
    shows_fit: bool = True
    """Whether it is dimmed while its result is out of date."""


def make_screen(session: Session) -> Screen:
    """Ask for the state-space fits that the plan needs, in place of any asked for before."""
    live, sampler = session.view(), session.services.sampler
    plan = live.study.plan
    others = [plan.baseline, *(scenario.settings for scenario in plan.scenarios)]
    reviews = [
        live.review,
        *(live.review_of(settings) for settings in others if settings.model == "state-space"),
    ]
    reviews += [live.other_line] if live.other_line else []
    wanted = [review.model_input for review in reviews if review.pending and review.model_input]
    sampler.request(session.tab, wanted)
    statuses = [sampler.status(inputs.key) for inputs in wanted]
    session.poll |= any(status.state not in ("failed", "cancelled") for status in statuses)

    if not live.review.pending:
        session.fitted = session.settings
        return Screen(session, live, live, None)
    earlier = live.with_settings(session.fitted) if session.fitted else live
    return Screen(session, live, live if earlier.review.pending else earlier, statuses[0])
