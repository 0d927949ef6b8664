"""Changing the settings."""

from analysis import InputError
from analysis.models.imported_draws import NEEDS_A_REFIT
from analysis.models.registry import MODELS
from analysis.settings import EXPANSION_LABELS, STANDARD, Override, Settings, with_text
from analysis.settings.describe import differences
from analysis.settings.text_forms import parse_number
from components.shell.loop.session import Session

CONVENTIONS = ("bias_correction", "interval")


def set_setting(session: Session, path: str, text: str) -> None:
    settings, baseline = with_text(session.settings, path, text), session.plan.baseline
    if path == "percentile.tier":
        settings = settings.with_value("percentile.percents", ())
    if path == "run.fixed_ages" and not (baseline.run.fixed_ages or session.presenting):
        # Without ages the baseline has no goal to compare with, or to return to.
        session.change_plan("setting fixed ages", settings=settings, baseline=with_text(baseline, path, text))
    else:
        session.change_settings(settings)


def choose_conventions(session: Session, is_standard: bool) -> None:
    """They go into the baseline and the scenarios too, so that Reset and every comparison keep them."""
    values = {name: STANDARD[name] if is_standard else getattr(Settings(), name) for name in CONVENTIONS}
    plan = session.plan
    session.change_plan(
        "choosing the conventions",
        settings=plan.settings.replace(**values),
        baseline=plan.baseline.replace(**values),
        scenarios=[one.replace(settings=one.settings.replace(**values)) for one in plan.scenarios],
        asks_conventions=False,
    )
    session.tell("Every figure, table and export now follows those conventions.")


def use_standard(session: Session, wanted: bool) -> None:
    """Switched off, the conventions are the baseline's again, or else the usual ones."""
    own = Settings() if session.plan.baseline.is_standard else session.plan.baseline
    values = STANDARD if wanted else {name: getattr(own, name) for name in STANDARD}
    session.change_settings(session.settings.replace(**values), "switching the department's conventions")


def export_appraisal(session: Session, name: str, wanted: bool) -> None:
    others = [other for other in session.settings.appraisal.exported if other != name]
    session.change_settings(
        session.settings.with_value("appraisal.exported", [*others, name] if wanted else others)
    )


def toggle_year(session: Session, year: int) -> None:
    if not MODELS[session.settings.model].is_fitted_here:
        raise InputError(NEEDS_A_REFIT)
    session.change_settings(session.settings.replace(omit=set(session.settings.omit) ^ {year}))


def edit_override(session: Session, year: int, column: str, text: str) -> None:
    settings = session.settings
    before = next((o for o in settings.overrides_in_force if o.year == year), Override.parse({"year": year}))
    value: object = None
    if column == "method":
        value = next((method for method, label in EXPANSION_LABELS.items() if label == text), None)
    elif text:
        try:
            value = parse_number(text)
        except ValueError:
            raise InputError(
                f"{year}: “{text[:40]}” is not a number of fish. Correct it, or clear the cell."
            ) from None
    if column == "se" and value is not None and before.passage is None:
        raise InputError(f"Give {year} its own value first. A method brings its own standard error.")
    after = before.replace(**{column: value, "only_with": None})
    kept = [other for other in settings.overrides if other.year != year]
    if after.method or after.passage is not None:
        kept.append(after if after.passage is not None else after.replace(se=None))
    overrides = sorted(kept, key=lambda override: override.year)
    session.change_settings(settings.replace(overrides=overrides), f"changing your own entry for {year}")


def clear_override(session: Session, year: int) -> None:
    kept = [override for override in session.settings.overrides if override.year != year]
    session.change_settings(session.settings.replace(overrides=kept), f"clearing your own value for {year}")


def apply_cure(session: Session, label: str) -> None:
    before = session.settings
    offered = (ranked.cure for ranked in session.view().review.ranked_warnings if ranked.cure)
    if (remedy := next((one for one in offered if one.label == label), None)) is None:
        raise InputError("That warning no longer applies.")
    session.change_settings(before.cured(remedy))
    if changed := differences(session.settings, before):
        session.tell(f"{'; '.join(f'{name}: {value}' for name, value in changed.items())}.")


def reset(session: Session) -> None:
    """The proposed goal and its reasons are no what-if, so they stay."""
    before = session.settings
    if session.presenting:
        session.change_settings(session.plan.settings)
        return
    session.change_settings(session.plan.baseline.with_decisions_of(before), "resetting to the baseline")
    if undone := differences(before, session.settings):
        session.tell(f"Back to the baseline: {', '.join(undone).lower()}.")


def make_baseline(session: Session) -> None:
    session.change_plan("making a new baseline", baseline=session.settings)
    session.tell(
        "These settings are now the baseline. Changes are measured from them, and Reset returns to them."
    )
