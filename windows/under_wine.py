"""Try the Windows bundle under Wine, in a fresh prefix that has no other Python.

`python -m windows.under_wine` starts it by its double-click file, and takes a workbook through it to slides.
`python -m windows.under_wine tests` runs, with its Python, the tests that need no browser and no JAX.

It needs Debian's wine, wine64, binutils-mingw-w64-x86-64 and chromium, and the libraries of `run.py test`.
"""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from playwright.sync_api import Error, sync_playwright
from pptx import Presentation

from tests.support.browser import Dashboard, launch
from tests.support.stores import KEY
from windows import bundle

ROOT = bundle.ROOT
FOLDER = "Revisión de metas, été 2026"


@contextmanager
def fresh_prefix() -> Iterator[Path]:
    """Its drive C."""
    with TemporaryDirectory() as prefix:
        # NumPy needs Microsoft's own C runtime, which the bundle has. JAX's compiled code hangs Wine 8.
        overrides = "mscoree=;mshtml=;winedbg.exe=d;ucrtbase=n,b"
        os.environ.update(WINEPREFIX=prefix, WINEDEBUG="-all", WINEDLLOVERRIDES=overrides, LC_ALL="C.UTF-8")
        os.environ["ESCAPEMENT_REVIEW_WARM_UP"] = "0"
        for name in ("ESCAPEMENT_REVIEW_HOME", "OPENBLAS_CORETYPE", "PYTHONDONTWRITEBYTECODE"):
            os.environ.pop(name, None)
        subprocess.run(["wine", "winecfg", "-v", "win10"], check=True, capture_output=True)
        _add_random_numbers(Path(prefix))
        try:
            yield Path(prefix, "drive_c")
        finally:
            subprocess.run(["wineserver", "--kill"], check=False)
            subprocess.run(["wineserver", "--wait"], check=False)


def _add_random_numbers(prefix: Path) -> None:
    """Windows 10 has ProcessPrng, which libraries written in Rust call. Wine 8 has it under an older name."""
    library = prefix / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
    if not library.exists():
        exports = f"LIBRARY {library.name}\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"
        (prefix / "forward.def").write_text(exports, encoding="ascii")
        subprocess.run(["x86_64-w64-mingw32-as", os.devnull, "-o", "nothing.o"], cwd=prefix, check=True)
        link = [
            "x86_64-w64-mingw32-ld",
            "--shared",
            "-e",
            "0",
            "-o",
            str(library),
            "nothing.o",
            "forward.def",
        ]
        subprocess.run(link, cwd=prefix, check=True)


def wine(*command: str, cwd: Path) -> "subprocess.Popen[str]":
    """Python under Wine starts only if its three streams are pipes."""
    pipe = subprocess.PIPE
    return subprocess.Popen(
        ["wine", *command],
        cwd=cwd,
        stdin=pipe,
        stdout=pipe,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )


def store_of_an_earlier_install(drive: Path) -> list[str]:
    """Put release 1.1's store where Windows keeps it, and return the names of its reviews."""
    (local,) = (folder for folder in drive.glob("users/*/AppData/Local") if folder.parts[-3] != "Public")
    with zipfile.ZipFile(ROOT / "tests" / "fixtures" / "release-1.1-work.zip") as work:
        path = work.extract("reviews.sqlite", local / bundle.NAME)
    with closing(sqlite3.connect(path)) as store, store:
        # That fixture's slide template is only a few letters, from which no deck can be made.
        store.execute("DELETE FROM drafts WHERE name = 'slide-template'")
        return [name for (name,) in store.execute("SELECT name FROM reviews")]


def write_workbook(path: Path) -> Path:
    with pd.ExcelWriter(path) as book:
        for name in ("weir", "rainfall", "harvest"):
            pd.read_csv(ROOT / "data" / "speel-2003" / f"{name}.csv").to_excel(
                book, sheet_name=name, index=False
            )
    return path


@contextmanager
def started(folder: Path) -> Iterator[tuple[Dashboard, float]]:
    """The page, once it shows a goal, and the seconds from the double click."""
    with sync_playwright() as playwright:
        browser, start, said = launch(playwright), time.perf_counter(), ""
        server = wine("cmd", "/c", bundle.STARTER, "--no-browser", "--port", "0", cwd=folder)
        assert server.stdout
        while "#account=" not in said:
            said += (line := server.stdout.readline())
            if not line or "Press any key" in line:
                sys.exit(f"The dashboard did not start:\n{said}")
        threading.Thread(target=shutil.copyfileobj, args=(server.stdout, sys.stderr, 1), daemon=True).start()
        link = said.split()[-1]
        page = Dashboard(browser, link.partition("#")[0], start=link)
        page.page.wait_for_selector("#goal-value")
        try:
            yield page, time.perf_counter() - start
        except Error:
            print(f"The page last said: {page.text('.notices')}")
            raise
    subprocess.run(["wineserver", "--kill"], check=True)
    server.wait()


def require(found: object, what: str) -> None:
    print(f"{'ok' if found else 'FAILED'}: {what}", flush=True)
    if not found:
        sys.exit(1)


def try_the_zip(drive: Path) -> None:
    bundle.build(archive := drive / "bundle.zip")
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(drive / FOLDER)
        unpacked, longest = sum(one.file_size for one in packed.infolist()), max(map(len, packed.namelist()))
    folder, earlier = drive / FOLDER / bundle.NAME, store_of_an_earlier_install(drive)
    with started(folder) as (page, first_seconds):
        page.go("Data")
        page.upload(write_workbook(drive / "Otter Lake sockeye.xlsx"))
        require(page.text("#goal-value") == "5,500–13,500", "the workbook gives Speel Lake's goal")
        page.page.locator("#export-menu").click()
        slides = Presentation(page.download("PowerPoint slides").path()).slides
        pictures = [shape for slide in slides for shape in slide.shapes if hasattr(shape, "image")]
        require(len(pictures) > 5, "the slides have their figures")
        require(not page.problems, f"the page had no errors {page.problems or ''}")
    with started(folder) as (page, later_seconds):
        # The browser that used the earlier install still holds its key.
        page.page.evaluate("(key) => localStorage.setItem('key', key)", KEY)
        page.page.reload()
        page.go("Data")
        page.tab("Recent reviews")
        listed = page.text("main")
        require(earlier and all(name in listed for name in earlier), "an earlier install's reviews are there")
        require("Otter Lake sockeye" in listed, "the new review outlasts a restart")
    print(f"The zip is {archive.stat().st_size / 1e6:.0f} MB, and {unpacked / 1e6:.0f} MB unpacked.")
    print(f"Its longest path has {longest} characters.")
    print(
        f"To the first goal: {first_seconds:.0f} s at the first start, and {later_seconds:.0f} s at the next."
    )


def run_the_tests(drive: Path, arguments: list[str]) -> int:
    folder = drive / bundle.NAME
    bundle.add_python(folder, bundle.CHANNEL)
    for requirements in ("requirements.txt", "requirements-dev.txt"):
        libraries = bundle.add_libraries(folder, ROOT / requirements)
    for library in (*libraries.glob("jax*"), *libraries.glob("numpyro*")):
        shutil.rmtree(library)
    # The tests start Pythons of their own, which must follow the working folder and PYTHONPATH.
    next((folder / "python").glob("*._pth")).unlink()
    tests = wine(
        str(folder / "python" / "python.exe"),
        "-m",
        "pytest",
        "-q",
        "-n",
        "2",
        "--dist",
        "loadfile",
        *arguments,
        cwd=ROOT,
    )
    assert tests.stdout
    for line in tests.stdout:
        print(line, end="", flush=True)
    return tests.wait()


if __name__ == "__main__":
    with fresh_prefix() as drive_c:
        if sys.argv[1:2] == ["tests"]:
            sys.exit(run_the_tests(drive_c, sys.argv[2:]))
        try_the_zip(drive_c)
