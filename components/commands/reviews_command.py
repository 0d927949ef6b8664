"""Write every review stored on this computer as a saved review."""

import argparse
import hashlib
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

from analysis import InputError, Study
from analysis.notes import printable
from analysis.saved_review import save_frozen, save_review


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--to", required=True, type=Path, metavar="FOLDER", help="where to write them; it is made if need be"
    )


def run(args: argparse.Namespace) -> int:
    """One review that cannot be written does not stop the rest, but it or a damaged store exits 2."""
    # Imported here, so that the other commands do not wait for them.
    from components.exhibits.wording import file_stem
    from components.services.storage import backups
    from components.services.storage.database import Database
    from components.services.storage.folder import default_path
    from components.services.storage.library import Library

    path = default_path()
    if not (path.exists() or backups.newest_first(path)):
        print(f"No reviews are stored in {path.parent}.")
        return 0
    try:
        args.to.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise _cannot_write(args.to, error) from None
    written = failed = 0
    began = time.time()
    with closing(Database(path)) as database:
        library = Library(database)
        for place, item in database.every_review().items():
            # The same at every run, so that a new copy replaces only the same review's last one.
            mark = hashlib.sha256(str(place).encode()).hexdigest()[:8]
            try:
                opened = library.read(place[1], item)
                if not opened.dataset.stock.tables:
                    _tell(f"“{item.name}” has no tables yet, so there is nothing to save.")
                    continue
                _write(args.to / f"{file_stem(item.name)}-{mark}.zip", opened.study, database.last_recovery())
                written += 1
                for source in opened.dataset.unread:
                    _tell(f"“{item.name}” is saved without {source.place}, which has not been read.")
            except InputError as error:
                failed += 1
                _tell(str(error))
        is_recovered, report = database.last_recovery() >= began, database.connection.recovery
    print(f"Wrote {written:,} saved review{'' if written == 1 else 's'} to {printable(str(args.to))}")
    if report:
        _tell(report)
    if failed:
        raise InputError(f"{failed:,} could not be written.")
    return 2 if is_recovered else 0


def _write(target: Path, study: Study, recovered_at: float) -> None:
    """A copy from before the store was last recovered may hold more than it now does, and is kept."""
    draft, content = target.with_suffix(".part"), _saved(study)
    try:
        draft.write_bytes(content)
        if target.exists() and target.stat().st_mtime < recovered_at and target.read_bytes() != content:
            when = time.strftime("%Y-%m-%d-%H%M%S", time.localtime(recovered_at))
            kept = target.replace(target.with_stem(f"{target.stem}-before-{when}"))
            _tell(f"The earlier copy is kept as {kept}")
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise _cannot_write(target, error) from None
    print(f"Wrote {printable(str(target))}")


def _saved(study: Study) -> bytes:
    """A saved review, with the result that it has recorded, or else today's.

    No state-space model is run for one.
    """
    if not (study.record and study.record.is_of(study.stock.checksum, study.plan.settings)):
        # A backup matters most for a review that the analysis fails on.
        with suppress(Exception):
            return save_review(study, lambda inputs: None)
    return save_frozen(study)


def _cannot_write(place: Path, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(f"{place} cannot be written ({reason}). Choose another folder, or free some space.")


def _tell(text: str) -> None:
    print(printable(text), file=sys.stderr)
