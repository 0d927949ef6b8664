"""Check that requirements.txt resolves to pinned wheels for every Python and system that run.py supports.

Only the libraries' metadata is fetched, from the index that pip is set to use.
"""

import ast
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from run import SUPPORTED  # noqa: E402

REQUIREMENTS = ROOT / "requirements.txt"
TARGETS = {
    "Windows x64": "x86_64-pc-windows-msvc",
    "Windows ARM64": "aarch64-pc-windows-msvc",
    "macOS x64": "x86_64-apple-darwin",
    "macOS ARM64": "aarch64-apple-darwin",
    "Linux x64": "x86_64-manylinux_2_28",
    "Linux ARM64": "aarch64-manylinux_2_28",
}
WITHOUT_JAX = {"Windows ARM64", "macOS x64"}


def index_of_pip() -> list[str]:
    """uv does not read pip's settings."""
    listed = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], encoding="utf-8")
    settings = dict(line.split("=", 1) for line in listed.splitlines())
    for section in (":env:", "install", "global"):
        if address := settings.get(f"{section}.index-url"):
            return ["--default-index", ast.literal_eval(address)]
    return []


def fault(system: str, version: str, index: list[str]) -> str | None:
    command = [sys.executable, "-m", "uv", "pip", "compile", str(REQUIREMENTS), "--only-binary", ":all:"]
    command += ["--python", sys.executable, "--python-version", version, "--python-platform", TARGETS[system]]
    command += ["--quiet", "--no-header", "--no-annotate", *index]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        return done.stderr
    pins = {line.partition(" ")[0] for line in REQUIREMENTS.read_text(encoding="utf-8").splitlines()}
    resolved = set(done.stdout.split())
    if resolved - pins:
        return f"These are needed, but not pinned: {', '.join(sorted(resolved - pins))}"
    if any(pin.startswith("jaxlib==") for pin in resolved) == (system in WITHOUT_JAX):
        return "JAX is wrongly put in or left out."
    return None


def main() -> int:
    index = index_of_pip()
    pairs = [
        (system, f"3.{n}") for system, (first, last) in SUPPORTED.items() for n in range(first, last + 1)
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
