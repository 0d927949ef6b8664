"""JAX's compilation cache, kept small and mended when a file in it is damaged."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import jax
from jax.experimental.compilation_cache import compilation_cache
from platformdirs import user_cache_path

MAX_BYTES = 100_000_000


def cache_folder() -> Path:
    """Never beside the store, which may be on a drive that computers with other processors share."""
    chosen = os.environ.get("ESCAPEMENT_REVIEW_CACHE")
    return (Path(chosen) if chosen else user_cache_path("escapement-review", appauthor=False)) / "jax"


@contextmanager
def disk_cache() -> Iterator[None]:
    """Compile inside this. Without a folder to write in, every start compiles again."""
    folder = cache_folder()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        compilation_cache.reset_cache()
        jax.config.update("jax_compilation_cache_dir", str(folder))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    # JAX only warns of a file that a full disk or a crash cut short, and would never replace it.
    damaged = any("persistent compilation cache" in str(warning.message) for warning in caught)
    with suppress(OSError):
        _trim(folder, 0 if damaged else MAX_BYTES)


def _trim(folder: Path, max_bytes: int) -> None:
    """Keep the newest files that fit in less than this size."""
    total = 0
    for file in sorted(folder.glob("*-cache"), key=lambda file: -file.stat().st_mtime):
        total += file.stat().st_size
        if total >= max_bytes:
            file.unlink()
