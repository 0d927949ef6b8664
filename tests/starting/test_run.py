"""run.py and the files to double-click, in a scratch copy whose libraries come from a local folder."""

import ast
import importlib.util
import os
import re
import shutil
import signal
import subprocess
import sys
import tomllib
import zipfile
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import run
from tests.support.server import ROOT

APP = "import sys, fishlib; print(fishlib.NAME, *sys.argv[1:])"
posix_only = pytest.mark.skipif(os.name == "nt", reason="It needs a POSIX shell.")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "Goals (2026) é"
    folder.mkdir()
    for name in ("run.py", "Start on Mac.command"):
        shutil.copy(ROOT / name, folder)
    (folder / "app.py").write_text(APP, encoding="utf-8")
    (folder / "requirements.txt").write_text("fishlib==1.0\n", encoding="utf-8")
    with zipfile.ZipFile(tmp_path / "fishlib-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("fishlib/__init__.py", "NAME = 'sockeye'")
        wheel.writestr("fishlib/tests/test_it.py", "")
        wheel.writestr(
            "fishlib-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: fishlib\nVersion: 1.0\n"
        )
        wheel.writestr("fishlib-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr("fishlib-1.0.dist-info/RECORD", "")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    return folder


@pytest.fixture
def copy(folder, monkeypatch):
    """The copy's run.py as a module. Its environments borrow this one's pip, which saves seconds."""
    spec = importlib.util.spec_from_file_location("copied_run", folder / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    real_step, pip = module.run_step, pytest.importorskip("pip").__path__[0]

    def run_step(title, command):
        if "venv" not in command:
            return real_step(title, command)
        failure = real_step(title, [*command, "--without-pip"])
        next(module.VENV.rglob("site-packages")).joinpath("pip").symlink_to(pip)
        return failure

    monkeypatch.setattr(module, "run_step", run_step)
    module.set_up = lambda: module.install(folder / "requirements.txt")
    return module


def imitate(monkeypatch, version, system="Windows", build="win-amd64", bits=64, name="CPython", no_gil=0):
    about = SimpleNamespace(system=lambda: system, machine=lambda: build, python_implementation=lambda: name)
    config = SimpleNamespace(get_platform=lambda: build, get_config_var=lambda _: no_gil)
    python = SimpleNamespace(
        version_info=version, maxsize=2 ** (bits - 1), executable="python", exit=sys.exit
    )
    for module, fake in (("platform", about), ("sysconfig", config), ("sys", python)):
        monkeypatch.setattr(run, module, fake)
    monkeypatch.setattr(run, "install", lambda _: pytest.fail("Nothing should be installed"))


@pytest.mark.parametrize(
    ("python", "message"),
    [
        ({"version": (3, 10)}, "Python 3.10 for Windows x64.*3.11 to 3.15"),
        ({"version": (3, 16)}, "Python 3.16 for Windows x64.*py -3.14 run.py"),
        ({"version": (3, 12), "build": "win-arm64"}, "Python 3.12 for Windows ARM64.*3.13 to 3.14"),
        ({"version": (3, 15), "build": "win-arm64"}, "Python 3.15 for Windows ARM64.*3.13 to 3.14"),
        ({"version": (3, 13), "build": "win32", "bits": 32}, "Python 3.13 for Windows 32-bit.*64-bit"),
        ({"version": (3, 14), "no_gil": 1}, r"Python 3.14 \(free-threaded\).*usual"),
        ({"version": (3, 11), "name": "PyPy"}, "PyPy 3.11"),
        ({"version": (3, 9), "system": "Darwin", "build": "arm64"}, "Python 3.9 for macOS ARM64.*python3.14"),
    ],
)
def test_an_unsupported_python_is_named_before_anything_is_installed(monkeypatch, python, message):
    imitate(monkeypatch, **python)
    with pytest.raises(SystemExit, match=f"(?s)^This is {message}"):
        run.main([])


@pytest.mark.parametrize(
    "python",
    [
        ((3, 15),),
        ((3, 14), "Windows", "win-arm64"),
        ((3, 11), "Darwin", "x86_64"),
        ((3, 12), "Linux", "aarch64"),
    ],
)
def test_a_supported_python_is_accepted(monkeypatch, python):
    imitate(monkeypatch, *python)
    assert run.require_supported_python() is None


def test_an_old_python_can_read_run_py():
    assert ast.parse((ROOT / "run.py").read_text(encoding="utf-8"), feature_version=(3, 6))


def test_pip_and_the_double_click_files_know_the_same_pythons():
    minors = {n for first, last in run.SUPPORTED.values() for n in range(first, last + 1)}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["requires-python"] == f">=3.{min(minors)},<3.{max(minors) + 1}"
    for name in ("Start on Windows.bat", "Start on Mac.command"):
        tried = re.findall(r"(?:py -|python)3\.(\d+)", (ROOT / name).read_text(encoding="ascii"))
        assert set(map(int, tried)) == minors


@pytest.mark.parametrize(
    ("system", "machine", "has_jax"),
    [
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", False),
    ],
)
@pytest.mark.parametrize("version", ["3.13", "3.15"])
def test_jax_is_left_out_only_where_it_has_no_wheel(system, machine, has_jax, version):
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = [Requirement(line) for line in lines if line and not line.startswith("#")]
    computer = {"sys_platform": system, "platform_machine": machine, "python_version": version}
    names = [pin.name for pin in pins if not pin.marker or pin.marker.evaluate(computer)]
    assert [names.count(name) for name in ("numpy", "jax", "jaxlib", "numpyro")] == [1, *[has_jax] * 3]


@posix_only
def test_a_lost_python_is_replaced_with_progress_and_bytecode_and_then_a_double_click_starts(copy, capsys):
    copy.PYTHON.parent.mkdir(parents=True)
    copy.PYTHON.symlink_to(copy.ROOT / "uninstalled" / "python")
    copy.stamp_of(wanted := copy.ROOT / "requirements.txt").write_text(
        copy.checksum(wanted), encoding="ascii"
    )
    copy.set_up()
    assert re.search(r"(?s)Making it again.*Fetching fishlib.*Unpacking 1 ", capsys.readouterr().err)
    assert not copy.SET_ASIDE.exists()

    for progress in (b"Preparing for quick starts", b""):
        started = subprocess.run([copy.ROOT / "Start on Mac.command", "a b"], cwd="/", capture_output=True)
        assert (started.stdout, started.stderr.strip(b".\n")) == (b"sockeye a b\n", progress)
    compiled = next(copy.VENV.rglob("fishlib")).rglob("*.pyc")
    assert [file.name.split(".")[0] for file in compiled] == ["__init__"]


@posix_only
def test_another_pythons_environment_is_kept_until_its_replacement_works(copy):
    copy.PYTHON.parent.mkdir(parents=True)
    copy.PYTHON.write_text(other := "#!/bin/sh\necho \"('/other', (3, 12))\"", encoding="ascii")
    copy.PYTHON.chmod(0o755)
    (wanted := copy.ROOT / "requirements.txt").write_text("fishlib==2.0", encoding="ascii")
    copy.stamp_of(wanted).write_text(copy.checksum(wanted), encoding="ascii")
    with pytest.raises(
        SystemExit, match=r"(?s)fishlib==2.0.*no build of that library for Python 3"
    ) as failure:
        copy.set_up()
    assert "network" not in str(failure.value)
    assert copy.PYTHON.read_text(encoding="ascii") == other


def test_a_lost_network_is_not_blamed_on_the_python(copy, monkeypatch):
    said = "WARNING: Retrying (Retry(total=0)) after connection broken\nERROR: No matching distribution found"
    monkeypatch.setattr(copy, "run_step", lambda *_: said)
    with pytest.raises(SystemExit, match="Check the network"):
        copy.install_libraries(copy.ROOT / "requirements.txt")


def test_a_second_window_waits_for_the_install_and_does_not_repeat_it(copy, monkeypatch, capsys):
    with copy.LOCK.open("ab") as first:
        assert not copy.is_locked_by_another(first)
        monkeypatch.setattr(copy, "is_installed", lambda _: first.closed)
        monkeypatch.setattr(copy, "time", SimpleNamespace(sleep=lambda _: first.close()))
        copy.set_up()
    assert "Another window" in capsys.readouterr().err
    assert not copy.VENV.exists()


def test_the_windows_file_has_the_line_ends_that_its_labels_need():
    text = (ROOT / "Start on Windows.bat").read_bytes().decode("ascii")
    assert text.count("\n") == text.count("\r\n")
    assert set(re.findall(r"(?:goto |call :)(\w+)", text)) == set(re.findall(r"(?m)^:(\w+)", text))


@posix_only
def test_ctrl_c_leaves_the_program_time_to_close(tmp_path):
    """As on Windows, where run.py waits for the program and the console sends Ctrl+C to both."""
    program = (
        "import pathlib, time\ntry:\n    print(flush=True)\n"
        # A signal that arrives just before a sleep begins is not seen until the sleep ends.
        "    for _ in range(600): time.sleep(0.1)\nexcept KeyboardInterrupt:\n"
        f"    time.sleep(1)\n    pathlib.Path({str(tmp_path / 'closed')!r}).touch()"
    )
    starter = (
        "import run, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"sys.exit(run.wait_for([sys.executable, '-c', {program!r}]))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", starter], cwd=ROOT, stdout=subprocess.PIPE, start_new_session=True
    ) as process:
        process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 0
    assert (tmp_path / "closed").exists()
