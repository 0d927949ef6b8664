from pathlib import Path

import pytest

from analysis import InputError, open_study
from components.commands import export
from components.commands.main import main
from tests.components.exports.export_readers import read
from tests.components.exports.export_studies import example


def _export(target, *more, source="speel-2003"):
    return main(["export", str(source), *more, "--to", str(target)])


def test_options_reach_the_export_which_replaces_an_old_file(tmp_path, analysed):
    (target := tmp_path / "Review.HTML").write_text("old", encoding="utf-8")
    assert _export(target, "--omit", "1991", "--seed", "5") == 0
    s_msy = analysed(example("speel-2003", omit=(1991,))).yields.point("s_msy")
    contents = read(target.read_bytes(), "html")
    assert (contents.row("SMSY")[1], contents.row("Seed")[1]) == (f"{s_msy:,.0f}", "5")
    assert list(tmp_path.iterdir()) == [target]


def test_a_saved_review_opens_again(tmp_path):
    assert _export(tmp_path / "review.zip", "--omit", "1991") == 0
    assert open_study([str(tmp_path / "review.zip")]) == example("speel-2003", omit=(1991,))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("review.pdf", ".pptx, .docx"),
        ("review", ".pptx"),
        ("gone/a.xlsx", "does not exist"),
        ("a.html", "folder"),
    ],
)
def test_a_bad_target_is_refused_plainly(tmp_path, capsys, name, message):
    (tmp_path / "a.html").mkdir()
    assert _export(tmp_path / name) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.rglob("*")] == ["a.html"]


@pytest.mark.parametrize(
    ("owner", "step", "error", "code"),
    [
        (export, "export", InputError("No browser."), 2),
        (export, "export", KeyboardInterrupt(), 130),
        (Path, "write_bytes", OSError(28, "No space left on device"), 2),
        (Path, "replace", PermissionError(13, "The file is in use"), 2),
    ],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, owner, step, error, code):
    def fail(*arguments, **named):
        raise error

    (target := tmp_path / "review.xlsx").write_bytes(b"last year's")
    monkeypatch.setattr(owner, step, fail)
    assert _export(target, source="klawock-2008") == code
    assert target.read_bytes() == b"last year's"
    assert list(tmp_path.iterdir()) == [target]


def test_the_data_being_read_is_not_overwritten(tmp_path, capsys):
    source, text = tmp_path / "escapement.xlsx", "year,escapement\n2001,10\n2002,30\n2003,20\n2004,50\n"
    source.write_text(text, encoding="utf-8")
    assert _export(source, source=source) == 2
    assert "files being read" in capsys.readouterr().err
    assert source.read_text(encoding="utf-8") == text


def test_the_last_review_reaches_a_saved_review_and_its_report(tmp_path):
    assert _export(tmp_path / "next.zip", "--previous", "speel-2003", "--expansion", "none") == 0
    assert _export(tmp_path / "next.html", source=tmp_path / "next.zip") == 0
    text = read((tmp_path / "next.html").read_bytes(), "html").text
    assert "has gone from 4,000–13,000 to 2,000–7,000" in text
    assert "The dashed line is the last review's" in text
