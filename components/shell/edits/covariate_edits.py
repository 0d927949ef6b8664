"""Choosing covariates, their lags, and their values for the goal."""

import hashlib

from analysis import InputError
from analysis.run.covariates import SPAWNERS, covariate_names, heading_for
from analysis.settings.text_forms import parse_number
from components.shell.loop.session import Session

Term = tuple[str, int]


def key_of(name: str, lag: int) -> str:
    """What a control knows its covariate by. A place in the list could change in another tab."""
    return hashlib.sha256(f"{name}:{lag}".encode()).hexdigest()[:12]


def _term(session: Session, key: str) -> Term:
    for term in session.settings.covariates.terms:
        if key_of(*term) == key:
            return term
    raise InputError("That covariate is no longer in the model.")


def _is_same(session: Session, name: str, other: str) -> bool:
    names = covariate_names(session.dataset.stock)
    return (heading_for(name, names) or name) == (heading_for(other, names) or other)


def _change(session: Session, label: str, **changes: object) -> None:
    settings = session.settings
    session.change_settings(settings.replace(covariates=settings.covariates.replace(**changes)), label)


def add(session: Session, name: str) -> None:
    """Add a covariate in the brood year, or at the next lag if it is there already."""
    terms = session.settings.covariates.terms
    taken = [lag for other, lag in terms if _is_same(session, name, other)]
    step = run.step if (run := session.view().review.run) else 1
    lag = min(taken, default=0) - step if name == SPAWNERS else max(taken, default=-1) + 1
    _change(session, f"adding the covariate {name}", terms=(*terms, (name, lag)))


def remove(session: Session, key: str) -> None:
    term, chosen = _term(session, key), session.settings.covariates
    terms = [other for other in chosen.terms if other != term]

    def stays(name: str) -> bool:
        return any(_is_same(session, name, other) for other, _ in terms)

    _change(
        session,
        f"removing the covariate {term[0]}",
        terms=terms,
        held_at=[pair for pair in chosen.held_at if stays(pair[0])],
        varying=list(filter(stays, chosen.varying)),
    )


def set_lag(session: Session, key: str, lag: str) -> None:
    term, terms = _term(session, key), session.settings.covariates.terms
    if any(
        other != term and _is_same(session, term[0], other[0]) and str(other[1]) == lag for other in terms
    ):
        raise InputError(f"The model already has {term[0]} at that lag.")
    changed = [(term[0], lag) if other == term else other for other in terms]
    _change(session, f"changing the lag of {term[0]}", terms=changed)


def hold_at(session: Session, key: str, text: str) -> None:
    """Set the value for the goal. Blank takes the mean."""
    name = _term(session, key)[0]
    held = [pair for pair in session.settings.covariates.held_at if not _is_same(session, name, pair[0])]
    try:
        held += [(name, parse_number(text))] if text else []
    except ValueError:
        raise InputError(
            f"{name}: “{text[:60]}” is not a number.", "Correct it, or leave it blank for the mean."
        ) from None
    _change(session, f"setting {name} to {text[:20] or 'its mean'}", held_at=sorted(held))


def set_varying(session: Session, key: str, varies: bool) -> None:
    name = _term(session, key)[0]
    others = [other for other in session.settings.covariates.varying if not _is_same(session, name, other)]
    label = f"letting {name} keep varying" if varies else f"holding {name} still"
    _change(session, label, varying=sorted([*others, name] if varies else others))
