"""Check that the requirements resolve to pinned wheels for every Python and system that run.py supports.

Each Python is taken at its first patch release. Only the libraries' metadata is fetched,
from the index that pip is set to use.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from run import SUPPORTED  # noqa: E402
from windows.bundle import index_of_pip  # noqa: E402

REQUIREMENTS, FOR_TESTS = ROOT / "requirements.txt", ROOT / "requirements-dev.txt"
TARGETS = {
    "Windows x64": "x86_64-pc-windows-msvc",
    "Windows ARM64": "aarch64-pc-windows-msvc",
    "macOS x64": "x86_64-apple-darwin",
    "macOS ARM64": "aarch64-apple-darwin",
    "Linux x64": "x86_64-manylinux_2_28",
    "Linux ARM64": "aarch64-manylinux_2_28",
}
TESTED = {"Windows x64", "macOS ARM64", "Linux x64", "Linux ARM64"}
"""Where the test libraries must install too."""
WITHOUT_JAX = {"Windows ARM64", "macOS x64"}


def fault(system: str, version: str, index: list[str]) -> str | None:
    files = [REQUIREMENTS, *([FOR_TESTS] if system in TESTED else [])]
    command = [sys.executable, "-m", "uv", "pip", "compile", *map(str, files), "--only-binary", ":all:"]
    command += ["--python", sys.executable, "--python-version", version, "--python-platform", TARGETS[system]]
    command += ["--quiet", "--no-header", "--no-annotate", *index]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        return done.stderr
    pins = {
        line.partition(" ")[0] for file in files for line in file.read_text(encoding="utf-8").splitlines()
    }
    resolved = set(done.stdout.split())
    if resolved - pins:
        return f"These are needed, but not pinned: {', '.join(sorted(resolved - pins))}"
    if any(pin.startswith("jaxlib==") for pin in resolved) == (system in WITHOUT_JAX):
        return "JAX is wrongly put in or left out."
    return None


def main() -> int:
    index = index_of_pip()
    pairs = [
        (system, f"3.{n}.0") for system, (first, last) in SUPPORTED.items() for n in range(first, last + 1)
    ]
    with ThreadPoolExecutor(4) as pool:
        outcomes = pool.map(lambda pair: fault(*pair, index), pairs)
    faults = {pair: found for pair, found in zip(pairs, outcomes, strict=True) if found}
    for (system, version), found in faults.items():
        print(f"Python {version} for {system}: {found}")
    print(f"The pins resolve to wheels for {len(pairs) - len(faults)} of {len(pairs)} Pythons and systems.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
