"""What a page is drawn from, once the actions have run."""

from dataclasses import dataclass

from components.editing.session import Session
from components.sampling import Status
from components.viewing.view import View


@dataclass(frozen=True)
class Screen:
    session: Session
    live: View
    """For the present settings. Its fit may still be running."""
    view: View
    """The same, or while that fit runs, the last one that finished."""
    fit_status: Status | None
    fitting: int
    """How many fits are under way, for these settings or for those compared with them."""

    @property
    def stale(self) -> bool:
        return self.view is not self.live

    @property
    def font_px(self) -> int:
        return 14 if self.session.visit.screen_height >= 900 else 12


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
    reviews += live.compared_fits
    wanted = [review.model_input for review in reviews if review.pending and review.model_input]
    sampler.request(session.visit.tab, wanted)
    statuses = [sampler.status(inputs.key) for inputs in wanted]
    fitting = sum(status.state not in ("failed", "cancelled") for status in statuses)

    if not live.review.pending:
        session.tab.fitted = session.settings
        return Screen(session, live, live, None, fitting)
    earlier = live.with_settings(session.tab.fitted) if session.tab.fitted else live
    return Screen(session, live, live if earlier.review.pending else earlier, statuses[0], fitting)
