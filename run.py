"""Install Escapement Goal Review into .venv beside this file, and start it.

    python run.py                serve the dashboard; any of the program's own arguments may follow
    python run.py test           run the tests; any of pytest's arguments may follow
    python run.py test --quick   run those that need no browser and no sampler, in about a minute
    python run.py bundle         build a zip for Windows that needs no Python, in dist or --to FILE
    python run.py lint           run ruff, mypy and the check of the layers
    python run.py check-python   say whether this Python will do, and install nothing

This file needs only the standard library, and keeps to the syntax of Python 3.6 so that it can tell an old
Python what is wrong. It installs again only when the requirements or the Python change.
"""

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SET_ASIDE = ROOT / ".venv-old"
LOCK = ROOT / ".venv-lock"
COMPILED = VENV / "compiled"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# The first and last Python 3 for which every library has a wheel. .ci/check_wheels.py checks them.
SUPPORTED = {
    "Windows x64": (11, 15),
    "Windows ARM64": (13, 14),
    "macOS x64": (11, 15),
    "macOS ARM64": (11, 15),
    "Linux x64": (11, 15),
    "Linux ARM64": (11, 15),
}
RECOMMENDED = "3.14"
PROCESSORS = {"amd64": "x64", "x86_64": "x64", "arm64": "ARM64", "aarch64": "ARM64"}
IDENTITY = "import os, sys; print(ascii((os.path.realpath(sys.base_prefix), sys.version_info[:2])))"
PIP_INSTALL = ["-m", "pip", "install", "--disable-pip-version-check", "--no-input", "--only-binary", ":all:"]
# What pip says, and what that means. The first that matches is the cause.
PIP_FAILURES = {
    "No space left": "The disk is full. Free about 2 GB",
    "Long Path": "This folder's path is too long for Windows. Move it nearer the top of the drive",
    "CERTIFICATE_VERIFY_FAILED": "The network's certificate is not trusted. Ask your IT staff to set up pip",
    "Retrying (Retry": "The package index cannot be reached. Check the network, and any proxy",
    "No matching distribution": "The package index has no build of that library for {python}. "
    "Try another Python, or ask your IT staff whether the index is restricted",
    "denied": "A file may not be written. Close the dashboard, or move this folder to one of your own",
}
SECONDS_PER_DOT = 2


def say(text: str, end: str = "\n") -> None:
    if sys.stderr:
        print(text, end=end, file=sys.stderr, flush=True)


def this_system() -> str:
    """What this Python was built for, which under emulation is not the computer's processor."""
    system = {"Darwin": "macOS"}.get(platform.system(), platform.system())
    processor = sysconfig.get_platform().partition("-")[2] if system == "Windows" else platform.machine()
    return f"{system} {PROCESSORS.get(processor, processor) if sys.maxsize > 2**32 else '32-bit'}"


def this_python() -> str:
    name = platform.python_implementation().replace("CPython", "Python")
    build = " (free-threaded)" if sysconfig.get_config_var("Py_GIL_DISABLED") else ""
    return f"{name} {sys.version_info[0]}.{sys.version_info[1]}{build} for {this_system()}"


def require_supported_python() -> None:
    system = this_system()
    first, last = SUPPORTED.get(system, SUPPORTED["Windows x64"])
    if system in SUPPORTED and this_python() in [
        f"Python 3.{n} for {system}" for n in range(first, last + 1)
    ]:
        return
    command = f"py -{RECOMMENDED}" if system.startswith("Windows") else f"python{RECOMMENDED}"
    sys.exit(
        f"This is {this_python()} ({sys.executable}), which is not supported.\n"
        f"This program's libraries need the usual 64-bit Python, 3.{first} to 3.{last}.\n"
        f"Install Python {RECOMMENDED} from python.org. Then double-click again, or type: {command} run.py"
    )


def output_of(python: Path, code: str) -> bytes:
    """Empty if that Python is missing or broken."""
    try:
        return subprocess.check_output(
            [python, "-I", "-c", code], stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
    except (OSError, subprocess.CalledProcessError):
        return b""


def is_made_by_this_python() -> bool:
    found = output_of(PYTHON, IDENTITY)
    return bool(found) and found == output_of(Path(sys.executable), IDENTITY)


def stamp_of(requirements: Path) -> Path:
    return VENV / f"{requirements.stem}.sha256"


def checksum(requirements: Path) -> str:
    return hashlib.sha256(requirements.read_bytes()).hexdigest()


def is_installed(requirements: Path) -> bool:
    stamp = stamp_of(requirements)
    is_current = stamp.exists() and stamp.read_text(encoding="ascii") == checksum(requirements)
    return is_current and is_made_by_this_python()


def run_step(title: str, command: list) -> str:
    """Show each library that is fetched, and a dot while it is quiet. Returns the output of a failure."""
    say(title, end="")
    lines = []

    def follow(output: IO[bytes]) -> None:
        for raw in output:
            line = raw.decode(errors="replace").rstrip()
            lines.append(line)
            library = re.match(r"Collecting ([\w.-]+)|Processing .*[/\\](\w+)-.*\.whl", line)
            if library:
                say(f"\n  Fetching {library[1] or library[2]}", end="")
            elif line.startswith("Installing collected"):
                say(f"\n  Unpacking {line.count(',') + 1} in all", end="")

    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        reader = threading.Thread(target=follow, args=(process.stdout,), daemon=True)
        reader.start()
        reader.join(SECONDS_PER_DOT)
        while reader.is_alive():
            say(".", end="")
            reader.join(SECONDS_PER_DOT)
    say("")
    return ("\n".join(lines) or f"It ended with code {process.returncode}.") if process.returncode else ""


def give_up(output: str, advice: str) -> None:
    last_words = "\n".join(f"  {line[:300]}" for line in output.splitlines()[-6:])
    sys.exit(f"{last_words}\n\n{advice}")


def make_environment() -> None:
    # This may be the Python of the environment that is being replaced.
    base = getattr(sys, "_base_executable", sys.executable)
    failure = run_step(f"Making {VENV} with {this_python()}", [base, "-m", "venv", VENV])
    if failure:
        advice = "Check that you may write there, and that Python has its venv module."
        give_up(failure, f"{VENV} could not be made. {advice}")


def install_libraries(requirements: Path) -> None:
    failure = run_step(
        f"Installing the libraries in {requirements.name}. This needs a network and a few minutes, once",
        [PYTHON, "-u", *PIP_INSTALL, "--no-compile", "-r", requirements],
    )
    if failure:
        causes = [cause for sign, cause in PIP_FAILURES.items() if sign in failure]
        cause = causes[0].format(python=this_python()) if causes else "Deal with what pip says above"
        give_up(failure, f"The libraries could not be installed. {cause}, then start this again.")
    with suppress(FileNotFoundError):
        COMPILED.unlink()
    stamp_of(requirements).write_text(checksum(requirements), encoding="ascii")


def compile_bytecode() -> None:
    """Once after each install. Where Python may not cache it, every start would compile it all again.

    pip would use one core, and spend most of the time on the libraries' own tests.
    """
    if COMPILED.exists() or not os.access(VENV, os.W_OK):
        return
    libraries = [*VENV.glob("[Ll]ib/site-packages"), *VENV.glob("lib/python*/site-packages")]
    their_tests = r"site-packages.*[/\\]tests[/\\]"
    options = ["-q", "-j", "0", "-x", their_tests]
    # A file that does not compile only makes its import slower.
    run_step(
        "Preparing for quick starts",
        [PYTHON, "-m", "compileall", *options, *libraries, ROOT / "analysis", ROOT / "components"],
    )
    with suppress(OSError):
        COMPILED.touch()


def rebuild(requirements: Path) -> None:
    """The old environment is put back on failure, as it may still work with the Python that made it."""
    shutil.rmtree(SET_ASIDE, ignore_errors=True)
    if VENV.exists():
        say(f"{VENV} is unfinished, or was made by another Python or one that is gone. Making it again.")
        VENV.rename(SET_ASIDE)
    try:
        make_environment()
        install_libraries(requirements)
    except BaseException:
        if SET_ASIDE.exists():
            shutil.rmtree(VENV, ignore_errors=True)
            SET_ASIDE.rename(VENV)
        raise
    shutil.rmtree(SET_ASIDE, ignore_errors=True)


def is_locked_by_another(file: IO[bytes]) -> bool:
    """If not, it is ours until it is closed."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error is from a network drive that has no locks.
        return isinstance(error, (BlockingIOError, PermissionError))
    return False


def install(requirements: Path) -> None:
    if is_installed(requirements):
        return
    with LOCK.open("ab") as lock:
        if is_locked_by_another(lock):
            say("Another window is installing the libraries. Waiting for it.")
            while is_locked_by_another(lock):
                time.sleep(0.5)
            if is_installed(requirements):
                return
        # An interrupted first run can leave an environment without pip.
        if is_made_by_this_python() and output_of(PYTHON, "import pip; print(pip)"):
            install_libraries(requirements)
        else:
            rebuild(requirements)


def wait_for(command: list) -> int:
    """Run the program to its end. Ctrl+C reaches it too, and it must be left to store its last changes."""
    process = subprocess.Popen(command)
    while True:
        with suppress(KeyboardInterrupt):
            return process.wait()


def main(arguments: list) -> int:
    require_supported_python()
    if arguments == ["check-python"]:
        say(f"{this_python()} is supported.")
        return 0
    is_check = arguments[:1] in (["test"], ["lint"], ["bundle"])
    try:
        install(ROOT / "requirements.txt")
        if is_check:
            install(ROOT / "requirements-dev.txt")
    except OSError as error:
        sys.exit(
            f"The libraries could not be installed in {VENV} ({error}). Close the dashboard if it is "
            "running, or move this folder to one where you may write and run programs."
        )
    # The checks need not wait for it, if Python caches what they import.
    if not is_check or sys.dont_write_bytecode:
        compile_bytecode()
    if not is_check:
        command = [str(PYTHON), str(ROOT / "app.py"), *arguments]
        if os.name != "nt":
            # The program takes this process's place, so that stopping one stops both.
            os.execv(PYTHON, command)
        return wait_for(command)
    if arguments[0] == "bundle":
        # From the user's own folder, to which --to is relative.
        command = [str(PYTHON), "-P", "-m", "windows.bundle", *arguments[1:]]
        return subprocess.call(command, env={**os.environ, "PYTHONPATH": str(ROOT)})
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]
    # In the order of the folders, the shortest files come last, and both processes end together.
    tests = [["pytest", "-n", "2", "--dist", "loadgroup", "--no-loadscope-reorder", *arguments[1:]]]
    for tool in tests if arguments[0] == "test" else checks:
        # import-linter has a script, and no module to run.
        start = [str(PYTHON.with_name(tool[0]))] if tool == ["lint-imports"] else [str(PYTHON), "-m", *tool]
        status = subprocess.call(start, cwd=ROOT)
        if status:
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
