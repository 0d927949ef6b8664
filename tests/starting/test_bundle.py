"""Laying out the zip for Windows, from made-up packages. windows/under_wine.py tries the real one."""

import hashlib
import io
import tarfile
import zipfile
from types import SimpleNamespace

import pytest
import zstandard

from windows import bundle


def conda_package(*names):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as tar:
        for name in names:
            tar.addfile(tarfile.TarInfo(name))
    with zipfile.ZipFile(package := io.BytesIO(), "w") as outer:
        outer.writestr("pkg-python.tar.zst", zstandard.compress(packed.getvalue()))
    return package.getvalue()


@pytest.fixture
def served(monkeypatch):
    content = conda_package(
        "python.exe",
        "python.pdb",
        "Lib/os.py",
        "Lib/test/test_os.py",
        "Library/bin/sqlite3.dll",
        "info/licenses/LICENSE",
    )
    response = SimpleNamespace(content=content, raise_for_status=lambda: None)
    monkeypatch.setattr(bundle.requests, "get", lambda url, timeout: response)
    return content


def test_python_is_unpacked_with_its_libraries_beside_it_and_its_licence(served, tmp_path, monkeypatch):
    pins = {"win-64/python-3.11.9-0.conda": hashlib.sha256(served).hexdigest()}
    monkeypatch.setattr(bundle, "pinned_packages", lambda: pins)
    bundle.add_python(tmp_path, bundle.CHANNEL)
    assert {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()} == {
        "python/python.exe",
        "python/python311._pth",
        "python/Lib/os.py",
        "python/sqlite3.dll",
        "licences/python-3.11.9-0/LICENSE",
    }


def test_a_package_that_is_not_the_pinned_one_stops_the_build_and_leaves_the_last_zip(served, tmp_path):
    (target := tmp_path / "bundle.zip").write_bytes(b"earlier")
    with pytest.raises(bundle.BundleError, match="is not the file that is pinned"):
        bundle.build(target)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def test_the_pins_hold_the_runtime_that_jax_needs_and_the_starter_keeps_its_line_ends(tmp_path):
    assert any("vc14_runtime" in path for path in bundle.pinned_packages())
    bundle.add_program(tmp_path)
    starter = (tmp_path / bundle.STARTER).read_bytes()
    assert starter.count(b"\n") == starter.count(b"\r\n") > 5
    assert (tmp_path / "program" / "docs" / "first-review.md").exists()
