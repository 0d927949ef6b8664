"""A damaged file is refused, and no command writes over its source with less than it held."""

import io
import shutil

import openpyxl
import pytest

from analysis import InputError, Kind, open_study
from analysis.saved_review import open_review, save_review
from analysis.updating.previous import with_previous
from components.commands.main import main
from tests.support.regions import KEEPING, PUBLISHED, long_table, written

COUNTS = "year,escapement\n" + "".join(f"{2001 + at},{100 * (at % 5 + 1)}\n" for at in range(12))


@pytest.fixture
def run(capsys):
    def run(*arguments):
        return main(list(map(str, arguments))), capsys.readouterr().err

    return run


def test_a_region_that_is_cut_short_is_refused_and_kept(run, tmp_path):
    cut = tmp_path / "region.zip"
    cut.write_bytes(content := (KEEPING / "region-cut-short.zip").read_bytes())
    for others in ([], [KEEPING / "region-counts.csv"]):
        code, said = run("region", cut, *others, "--to", cut)
        assert (code, "is damaged, cut short" in said) == (2, True)
    assert cut.read_bytes() == content


def test_wherever_a_saved_region_or_review_is_cut_it_does_not_open_as_its_inner_file(run, tmp_path):
    saved = tmp_path / "region.zip"
    assert run("region", *written(tmp_path, PUBLISHED), "--to", saved)[0] == 0
    whole = saved.read_bytes()
    for length in range(200, len(whole), 397):
        saved.write_bytes(whole[:length])
        assert run("region", saved)[0] == 2, length

    study = open_study(["redoubt-2003"])
    whole = save_review(with_previous(study, study))
    for length in range(len(whole) - 400, len(whole), 7):
        with pytest.raises(InputError, match="damaged"):
            open_review("next.zip", whole[:length])


def test_a_region_with_a_stock_from_a_newer_version_is_not_written_over(run, tmp_path):
    saved = shutil.copy(KEEPING / "region-with-newer-stock.zip", tmp_path / "region.zip")
    content, adding = saved.read_bytes(), ("--add", KEEPING / "region-2020.csv")
    for source in (saved, tmp_path):
        code, said = run("region", source, *adding, "--to", saved)
        assert (code, "was not written over" in said, saved.read_bytes()) == (2, True, content)
    assert run("region", saved, *adding, "--to", tmp_path / "others.zip")[0] == 0


def test_a_whole_region_is_updated_in_place(run, tmp_path):
    saved, (new,) = tmp_path / "region.zip", written(tmp_path, {"new.csv": "Stock,2017\nChilkat River,9"})
    run("region", *written(tmp_path, PUBLISHED), "--to", saved)
    before = saved.read_bytes()
    assert run("region", saved, "--add", new, "--to", saved)[0] == 0
    assert saved.read_bytes() != before


def test_a_saved_review_is_written_over_only_with_all_of_its_years(run, tmp_path):
    counts, shorter = written(
        tmp_path, {"counts.csv": COUNTS, "new.csv": "year,escapement\n2013,5\n2014,9\n"}
    )
    run("export", counts, "--to", saved := tmp_path / "lake.zip")
    content = saved.read_bytes()
    assert "would lose 2001–2012" in run("export", saved, shorter, "--to", saved)[1]
    assert "files being read" in run("export", counts, "--previous", saved, "--to", saved)[1]
    assert "files being read" in run("region", saved, "--to", saved)[1]
    assert saved.read_bytes() == content
    assert run("export", saved, "--add", shorter, "--prefer", "new", "--to", saved)[0] == 0
    assert open_study([saved]).stock.table(Kind.ESCAPEMENT).years == tuple(range(2001, 2015))


def test_a_workbook_in_the_source_folder_or_one_that_is_added_is_not_written_over(run, tmp_path):
    (book,) = written(tmp_path, {"counts.xlsx": COUNTS})
    for arguments in ([tmp_path], ["klawock-2008", "--add", book, "--prefer", "old"]):
        assert "files being read" in run("export", *arguments, "--to", book)[1]
    assert book.read_text(encoding="utf-8") == COUNTS


def test_names_with_emoji_fit_a_workbooks_sheets(run, tmp_path):
    names = [f"{'a' * length}🐟🐟🐟 Creek {at}" for length in (25, 26, 30) for at in (1, 2)]
    (others,) = written(tmp_path, {"others.csv": long_table(dict.fromkeys(names, (5, 6, 7)), 2015)})
    assert run("region", KEEPING / "region-emoji.csv", others, "--to", tmp_path / "x.xlsx")[0] == 0
    sheets = openpyxl.load_workbook(io.BytesIO((tmp_path / "x.xlsx").read_bytes())).sheetnames
    assert "Little Susitna River coho 🐟 (w" in sheets
    assert len(sheets) == 6 + 7
    assert max(len(name.encode("utf-16-le")) for name in sheets) == 2 * 31
