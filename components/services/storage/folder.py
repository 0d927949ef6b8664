"""The folder that holds the store: where it is, who may read it, and taking turns in it."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import platformdirs
import psutil

NETWORK_KINDS = re.compile(
    "nfs|cifs|smb|afp|afs|dav|9p|drvfs|sshfs|rclone|gvfs|gluster|ceph|lustre|gpfs|vboxsf|hgfs|virtiofs"
)
UNC_PATH = re.compile(r"\\\\(?![?.]\\[a-z]:)", re.IGNORECASE)
SYNCHRONISED = re.compile(
    r"(OneDrive|Dropbox|Google ?Drive|iCloud ?Drive)(?: - .+|-.+| \(.+\))?", re.IGNORECASE
)
ONEDRIVE_VARIABLES = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")
LOCK_SECONDS = 20
DATABASE = "reviews.sqlite"
# Windows diverts what a Python from the Microsoft Store writes to here, where the next Python would not look.
STORE_PYTHONS = "Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local"


def default_path() -> Path:
    if home := os.environ.get("ESCAPEMENT_REVIEW_HOME"):
        return Path(home) / DATABASE
    usual = Path(platformdirs.user_data_dir("escapement-review", appauthor=False)) / DATABASE
    with suppress(OSError):
        if not usual.exists():
            hidden = usual.parent.parent.glob(f"{STORE_PYTHONS}/{usual.parent.name}/{DATABASE}")
            return max(hidden, key=lambda path: path.stat().st_mtime, default=usual)
    return usual


def is_on_network(path: str) -> bool:
    """Whether a folder is on a network drive.

    `path` is resolved, which on Windows turns a mapped drive into its server's name.
    """
    if UNC_PATH.match(path):
        return True
    holding = [m for m in psutil.disk_partitions(all=True) if Path(path).is_relative_to(m.mountpoint)]
    # The last of equals is the one on top, as a share is over its automounter.
    mount = max(reversed(holding), key=lambda m: len(m.mountpoint), default=None)
    return bool(mount and (NETWORK_KINDS.search(mount.fstype.lower()) or "remote" in mount.opts.split(",")))


def warning_if_synchronised(folder: Path) -> str:
    """Blank unless OneDrive or a program like it keeps copies of the folder."""
    real = Path(os.path.realpath(folder))
    roots = [root for name in ONEDRIVE_VARIABLES if (root := os.environ.get(name))]
    named = next((found[1] for part in real.parts if (found := SYNCHRONISED.fullmatch(part))), None)
    if not (
        program := "OneDrive" if any(real.is_relative_to(os.path.realpath(root)) for root in roots) else named
    ):
        return ""
    return (
        f"Your reviews are kept in a folder that {program} synchronises, which can damage their file while "
        "it is in use. Stop the dashboard, move the folder to this computer's own disk, and set "
        "ESCAPEMENT_REVIEW_HOME to its new place."
    )


def make_private(file: Path) -> None:
    """Create the file if need be, and shut other accounts out, unless they were given the right to write."""
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with suppress(FileExistsError):
        file.touch(mode=0o600, exist_ok=False)
    with suppress(OSError):
        if (mode := file.stat().st_mode) & 0o044 and not mode & 0o022:
            file.chmod(mode & 0o700)


@contextmanager
def locked(folder: Path, name: str) -> Iterator[None]:
    """Keep other processes out. Work goes on without the lock if it cannot be had.

    An empty SQLite file is a lock that works wherever the store does, and that a killed process lets go.
    """
    with ExitStack() as held:
        with suppress(sqlite3.Error, OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (folder / "locks").mkdir(exist_ok=True)
            lock = held.enter_context(closing(sqlite3.connect(folder / "locks" / name, timeout=LOCK_SECONDS)))
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN IMMEDIATE")
        yield
