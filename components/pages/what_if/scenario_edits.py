"""Named scenarios: sets of settings that are pinned for comparison."""

import hashlib

from analysis import InputError, Scenario, Settings
from analysis.settings.describe import differences
from analysis.study import MAX_SCENARIOS, Pinned
from components.shell.loop.session import Session


def key_of(settings: Settings) -> str:
    """A scenario is known by its settings, which stay while it is being renamed."""
    return hashlib.sha256(settings.model_dump_json().encode()).hexdigest()[:16]


def _pinned(session: Session, key: str) -> Scenario:
    for scenario in session.plan.scenarios:
        if key_of(scenario.settings) == key:
            return scenario
    raise InputError("That scenario is no longer in this review.")


def pin(session: Session) -> None:
    settings, scenarios = session.settings.analysis_only, session.plan.scenarios
    if twin := next((scenario for scenario in scenarios if scenario.settings == settings), None):
        raise InputError(f"These settings are already pinned, as “{twin.name}”.")
    if len(scenarios) == MAX_SCENARIOS:
        raise InputError(f"A review holds {MAX_SCENARIOS} scenarios. Remove one first.")
    words = {"Expansion": "{}", "Model": "{}", "Dropped years": "without {}"}
    changed = differences(settings, session.plan.baseline)
    name = ", ".join(
        words.get(setting, f"{setting.lower()} {{}}").format(value) for setting, value in changed.items()
    )
    name = (name[:1].upper() + name[1:])[:50] or "As first set"
    taken = {scenario.name for scenario in scenarios}
    name = next(
        free for free in (name, *(f"{name} ({n})" for n in range(2, MAX_SCENARIOS + 2))) if free not in taken
    )
    goal = session.view().review.goal
    on = Pinned(
        checksum=session.dataset.stock.checksum,
        goal=(goal.lower_rounded, goal.upper_rounded) if goal else None,
    )
    scenario = Scenario(name=name, settings=settings, pinned_on=on)
    session.change_plan(f"pinning the scenario “{name}”", scenarios=(*scenarios, scenario))


def rename(session: Session, key: str, text: str) -> None:
    scenario, scenarios = _pinned(session, key), session.plan.scenarios
    if not text or any(other.name == text for other in scenarios if other is not scenario):
        raise InputError("Give each scenario a name of its own.")
    renamed = [scenario.replace(name=text) if other is scenario else other for other in scenarios]
    session.change_plan("renaming a scenario", scenarios=renamed)


def remove(session: Session, key: str) -> None:
    others = [scenario for scenario in session.plan.scenarios if key_of(scenario.settings) != key]
    session.change_plan("removing a scenario", scenarios=others)


def apply(session: Session, key: str) -> None:
    scenario = _pinned(session, key)
    settings = scenario.settings.with_decisions_of(session.settings)
    session.change_settings(settings, f"applying the scenario “{scenario.name}”")


def make_baseline(session: Session, key: str) -> None:
    baseline = _pinned(session, key).settings.with_decisions_of(session.settings)
    session.change_plan("making a new baseline", baseline=baseline)
