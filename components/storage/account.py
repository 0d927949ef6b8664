"""The secret by which a browser shows that it belongs to the account that runs the dashboard."""

import os
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from components.storage.folder import locked, make_private


@dataclass
class Account:
    folder: Path | None = None
    """Where the secret is kept, so that it outlasts the process and serves every port."""
    recognises_browsers: bool = False
    """Whether the account's own browsers are given the secret unasked."""
    is_shared: bool = field(default_factory=lambda: bool(os.environ.get("ESCAPEMENT_REVIEW_HOSTS")))
    """Whether the server is known to be meant for other people."""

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

    def admits(self, secret: str) -> bool:
        return bool(secret) and secrets.compare_digest(secret.encode(errors="replace"), self.secret.encode())
