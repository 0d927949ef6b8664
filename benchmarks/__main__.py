"""Every benchmark, as Markdown: `python -m benchmarks`, or `python -m benchmarks clicks scale` for some."""

import os
import platform
import subprocess
import sys

PARTS = (
    "pipeline",
    "clicks",
    "start_up",
    "scale",
    "load",
    "memory",
    "field",
    "region",
    "exports",
    "state_space",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no benchmark named {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, "
        f"Python {platform.python_version()}"
    )
    for part in sys.argv[1:] or PARTS:
        print(f"\n## {part}\n", flush=True)
        # A process for each, so that none finds another's caches warm.
        subprocess.run([sys.executable, "-m", f"benchmarks.{part}"], check=True)
