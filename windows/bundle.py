"""Build one zip for 64-bit Windows, with its own Python, the pinned libraries and their licences.

Run it with `python run.py bundle`, on any system. It only downloads and unpacks, and runs no Windows program.
"""

import argparse
import ast
import hashlib
import io
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import requests
import zstandard

from analysis.version import VERSION

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
CHANNEL = "https://conda.anaconda.org/conda-forge"
NAME = "escapement-review"
STARTER = "Start Escapement Goal Review.bat"
DEFAULT_ZIP = ROOT / "dist" / f"{NAME}-{VERSION}-windows.zip"
PROGRAM = ("app.py", "analysis", "components", "assets", "data", "docs")
SEARCH_PATH = (".", "DLLs", "Lib", r"Lib\site-packages", r"..\program")
"""A ._pth file holds these, and makes Python ignore any other Python's variables and registry keys."""
NOT_NEEDED = re.compile(
    r"\.(pdb|lib|pyc)$|^(include|libs|Tools|Scripts|Library|etc)/|_tkinter"
    r"|^Lib/(test|idlelib|tkinter|turtledemo|ensurepip|lib2to3|site-packages)/"
)


class BundleError(Exception):
    """The bundle cannot be built. The message says why."""


def pinned_packages() -> dict[str, str]:
    """The checksum of each of conda-forge's packages, by its path in the channel."""
    lines = (HERE / "python-packages.txt").read_text(encoding="utf-8").splitlines()
    return {path: checksum for checksum, path in (line.split() for line in lines if not line.startswith("#"))}


def python_version() -> str:
    return next(path.split("-")[2] for path in pinned_packages() if path.startswith("win-64/python-"))


def download(url: str, checksum: str) -> bytes:
    try:
        response = requests.get(url, timeout=120)
        response.raise_for_status()
    except requests.RequestException as error:
        raise BundleError(
            f"{url} could not be fetched ({error}). Check the network, or give --channel."
        ) from None
    if hashlib.sha256(response.content).hexdigest() != checksum:
        raise BundleError(f"{url} is not the file that is pinned. Try again, or give another --channel.")
    return response.content


def files_in(package: bytes) -> Iterator[tuple[PurePosixPath, bytes]]:
    """A .conda file is a zip of two compressed tars: the package's files, and those about it under info/."""
    with zipfile.ZipFile(io.BytesIO(package)) as outer:
        for name in (name for name in outer.namelist() if name.endswith(".tar.zst")):
            with (
                zstandard.open(io.BytesIO(outer.read(name))) as stream,
                tarfile.open(fileobj=stream, mode="r|") as tar,
            ):
                for member in tar:
                    if member.isfile() and (content := tar.extractfile(member)):
                        yield PurePosixPath(member.name), content.read()


def place_of(file: PurePosixPath, package: str) -> PurePosixPath | None:
    """Where a package's file goes in the bundle, if it is needed."""
    if file.parts[0] == "info":
        return PurePosixPath("licences", package, *file.parts[2:]) if file.parts[1] == "licenses" else None
    # Windows looks for a library beside python.exe, so no PATH has to be set.
    if file.parent.as_posix() == "Library/bin" and file.suffix == ".dll":
        return PurePosixPath("python", file.name)
    return None if NOT_NEEDED.search(file.as_posix()) else "python" / file


def add_python(folder: Path, channel: str) -> None:
    for path, checksum in pinned_packages().items():
        print(f"Fetching {(package := PurePosixPath(path).stem)}", flush=True)
        for file, content in files_in(download(f"{channel.rstrip('/')}/{path}", checksum)):
            if place := place_of(file, package):
                (folder / place).parent.mkdir(parents=True, exist_ok=True)
                (folder / place).write_bytes(content)
    major, minor, _ = python_version().split(".")
    (folder / "python" / f"python{major}{minor}._pth").write_bytes("\r\n".join(SEARCH_PATH).encode())


def index_of_pip() -> list[str]:
    """uv's option for the index that pip is set to use. uv does not read pip's settings."""
    listed = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], encoding="utf-8")
    settings = dict(line.split("=", 1) for line in listed.splitlines())
    for section in (":env:", "install", "global"):
        if address := settings.get(f"{section}.index-url"):
            return ["--default-index", ast.literal_eval(address)]
    return []


def add_libraries(folder: Path, requirements: Path) -> Path:
    """Unpack the Windows wheels. pip would judge their markers by this computer, and uv by the target."""
    print(f"Fetching the libraries in {requirements.name}", flush=True)
    libraries = folder / "python" / "Lib" / "site-packages"
    command = [
        sys.executable,
        "-m",
        "uv",
        "pip",
        "install",
        "--quiet",
        "--only-binary",
        ":all:",
        *index_of_pip(),
    ]
    command += ["--python", sys.executable, "--python-version", python_version(), "--link-mode", "copy"]
    command += [
        "--python-platform",
        "x86_64-pc-windows-msvc",
        "--target",
        str(libraries),
        "-r",
        str(requirements),
    ]
    if subprocess.run(command, check=False).returncode:
        raise BundleError("The libraries could not be fetched. Deal with what uv says above.")
    # The scripts are this computer's. Tests and headers are large, and have paths too long for Explorer.
    for unused in (libraries / "bin", libraries / "jaxlib" / "include", *libraries.glob("*/**/tests")):
        shutil.rmtree(unused, ignore_errors=True)
    return libraries


def add_licences(folder: Path, libraries: Path) -> None:
    lines = [
        "The terms of Python and its runtimes are in the folders beside this file.",
        "",
        "Python libraries:",
    ]
    for library in sorted(distributions(path=[str(libraries)]), key=lambda one: one.name.lower()):
        about, own = library.metadata, folder / "licences" / f"{library.name}-{library.version}"
        classes = [
            one.rpartition(" :: ")[2] for one in about.get_all("Classifier", []) if "License ::" in one
        ]
        terms = about["License-Expression"] or ", ".join(classes) or about["License"] or "see its folder"
        lines.append(f"  {library.name} {library.version}: {terms.splitlines()[0]}")
        for file in library.files or ():
            if re.search(r"(?i)\.dist-info/(licenses/|licen[cs]e|copying|notice)", file.as_posix()):
                (target := own.joinpath(*file.parts[1:])).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(libraries / file, target)
    shutil.copyfile(ROOT / "assets" / "fonts" / "OFL.txt", folder / "licences" / "Carlito typeface.txt")
    (folder / "licences" / "Contents.txt").write_text("\n".join(lines), encoding="utf-8", newline="\r\n")


def add_program(folder: Path) -> None:
    (folder / "program").mkdir()
    for name in PROGRAM:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / "program" / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copyfile(ROOT / name, folder / "program" / name)
    for name in (STARTER, "Read me.txt"):
        (folder / name).write_text(
            (HERE / name).read_text(encoding="utf-8"), encoding="utf-8", newline="\r\n"
        )


def build(target: Path, channel: str = CHANNEL) -> None:
    """Write the whole zip, or leave an earlier one as it was."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=target.parent) as work:
        folder = Path(work, NAME)
        add_python(folder, channel)
        add_licences(folder, add_libraries(folder, ROOT / "requirements.txt"))
        add_program(folder)
        print("Packing", flush=True)
        Path(shutil.make_archive(str(folder), "zip", work, NAME)).replace(target)


def main() -> int:
    parser = argparse.ArgumentParser("run.py bundle", description=__doc__.splitlines()[0])
    parser.add_argument("--to", type=Path, default=DEFAULT_ZIP, metavar="FILE", help="by default, in dist")
    parser.add_argument("--channel", default=CHANNEL, metavar="URL", help="a mirror of conda-forge")
    args = parser.parse_args()
    try:
        build(args.to.resolve(), args.channel)
    except (BundleError, OSError) as error:
        print(f"The bundle was not built. {error}", file=sys.stderr)
        return 2
    print(f"Wrote {args.to} ({args.to.stat().st_size / 1e6:.0f} MB)")
    return 0


if __name__ == "__main__":
    sys.exit(main())
