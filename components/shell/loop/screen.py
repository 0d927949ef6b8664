"""What a page is drawn from, once the actions have run."""

from dataclasses import dataclass, replace
from functools import cached_property

from components.exhibits.view import View
from components.shell.loop.session import Session


@dataclass(frozen=True)
class Screen:
    session: Session
    live: View
    """For the present settings. Its fit may still be running."""
    view: View
    """The same, or while that fit runs, the last one that finished."""
    own_fits: int
    """How many of the session's lacking fits are the review's own, and no page's."""

    @property
    def stale(self) -> bool:
        return self.view is not self.live

    @cached_property
    def preview(self) -> View | None:
        """The curve fitted straight to the brood table, while the state-space model has given nothing yet."""
        if not self.view.review.pending:
            return None
        settings = self.view.review.settings
        quick = self.view.with_settings(settings.replace(model=settings.curve))
        plan = quick.study.plan.replace(baseline=quick.study.plan.settings)
        quick = replace(quick, study=replace(quick.study, plan=plan, previous=None, record=None))
        quick = quick if quick.review.proposal.lower is not None else replace(quick, passing_role="Preview")
        return quick if quick.review.points else None

    @property
    def font_px(self) -> int:
        return 14 if self.session.visit.screen_height >= 900 else 12


def make_screen(session: Session) -> Screen:
    live = view = session.view()
    live.fits_shown()
    if (baseline := live.study.plan.baseline).uses_sampler:
        live.review_of(baseline)
    fitted = session.tab.fitted
    if not live.review.pending:
        session.tab.fitted = session.settings
    elif fitted and fitted.uses_sampler:
        # A fit for earlier settings is shown if it is to hand, and never asked for.
        earlier = replace(
            live.with_settings(fitted), sampler=lambda inputs: session.services.sampler.result(inputs.key)
        )
        view = live if earlier.review.pending else earlier
    return Screen(session, live, view, len(session.fits_lacking))
