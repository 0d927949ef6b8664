"""Undo and Redo, for every kind of change."""

from components.shell.loop.session import Session


def undo(session: Session) -> None:
    _reverse(session, undo=True)


def redo(session: Session) -> None:
    _reverse(session, undo=False)


def _reverse(session: Session, undo: bool) -> None:
    """The review that the step was on is opened, so that nothing changes out of sight."""
    if session.presenting:
        return
    if (receipt := session.work.reverse(undo)) is None:
        session.tell(f"There is nothing to {'undo' if undo else 'redo'}.")
        return
    # Undo may have brought back the review that could not be opened.
    session.notice, session.tab.copied = None, None
    opened = session.work.open(receipt.review) if receipt.review not in ("", session.opened.id) else None
    if opened:
        options = dict(session.options)
        session.show(opened)
        session.options = options
        session.tell(f"{receipt.report} {opened.dataset.name} is now open.")
    else:
        session.reload()
        session.tell(receipt.report)
