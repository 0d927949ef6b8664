"""How an export reports its progress, which is also where it can be stopped."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Takes the share done and what is being done. It may raise Stopped."""


class Stopped(Exception):
    """Nobody wants this export any more."""


def silent(share: float, text: str) -> None:
    """Ignore the progress, for a caller that shows no progress."""


def between(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one stage, as its part of the whole."""
    return lambda share, text: progress(start + share * (end - start), text)
