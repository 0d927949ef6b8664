"""The secret by which a browser shows that it belongs to the account that runs the dashboard."""

import getpass
import hashlib
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from components.services.storage.folder import locked, make_private


@dataclass
class Account:
    folder: Path | None = None
    """Where the secret is kept, so that it outlasts the process and serves every port."""
    guests: Literal["expected", "told", "asked"] = "expected"
    """What a browser without the secret meets before it stores anything: nothing, a notice, or a question."""

    @cached_property
    def secret(self) -> str:
        fresh = secrets.token_hex(24)
        if self.folder:
            file = self.folder / "account-key"
            with locked(self.folder, "account"), suppress(OSError):
                make_private(file)
                if re.fullmatch("[0-9a-f]{48}", kept := file.read_text("ascii", "replace").strip()):
                    return kept
                file.write_text(fresh, "ascii")
        return fresh

    @cached_property
    def fingerprint(self) -> str:
        """Tells this account's dashboard from another's on the same port, and gives nothing away."""
        return hashlib.sha256(self.secret.encode()).hexdigest()[:16]

    @cached_property
    def name(self) -> str:
        try:
            return getpass.getuser()
        except (OSError, KeyError, ImportError):
            return "another user"

    def admits(self, secret: str) -> bool:
        return bool(secret) and secrets.compare_digest(secret.encode(errors="replace"), self.secret.encode())
