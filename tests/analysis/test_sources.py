import zipfile

import pandas as pd
import pytest

from analysis.notes import InputError
from analysis.reading import ReadOptions, paste_sheet, read_sheet
from analysis.saved_review import save_review
from analysis.sources import DATA, example_names, example_sheets, open_example, open_study, template
from analysis.stock import Kind


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def test_speel_2003_comes_first():
    assert example_names()[:4] == ["speel-2003", "speel-2014", "redoubt-2003", "klawock-2008"]


@pytest.mark.parametrize("name", example_names())
def test_an_example_reads_as_its_files_are_written(name):
    study = open_example(name)
    assert study.plan.baseline == study.plan.settings
    assert [sheet.file for sheet in example_sheets(name)] == [
        f"{table.kind}.csv" for table in study.stock.tables
    ]
    for table in study.stock.tables:
        plain = pd.read_csv(DATA / name / table.file).drop(columns="weir_count", errors="ignore")
        frame = table.frame.astype({"date": str}) if "date" in plain else table.frame
        if table.kind == Kind.COVARIATES:
            plain = plain.melt("year", var_name="name")
        pd.testing.assert_frame_equal(frame, plain, check_dtype=False, check_like=True)
        assert not any(note.warning for note in table.notes)


def test_a_name_a_folder_files_and_a_saved_review_give_one_stock(tmp_path):
    study = open_example("redoubt-2003")
    (saved := tmp_path / "saved.zip").write_bytes(save_review(study))
    for source in ("redoubt-2003", DATA / "redoubt-2003", saved):
        assert open_study([source]) == study
    assert open_study(list((DATA / "redoubt-2003").glob("*.csv"))).stock.checksum == study.stock.checksum


def test_an_unzipped_review_can_be_edited(tmp_path):
    study = open_example("redoubt-2003")
    (saved := tmp_path / "saved.zip").write_bytes(save_review(study))
    with zipfile.ZipFile(saved) as archive:
        archive.extractall(folder := tmp_path / "review")
    assert open_study([folder]) == study
    write(folder / "harvest.csv", "year,harvest\n1982,1")
    edited = open_study([folder]).stock
    assert edited.table(Kind.HARVEST).years == (1982,)
    assert "have changed" in edited.tables[0].notes[-1].text


def test_a_file_beside_an_example_replaces_its_table(tmp_path):
    stock = open_study(["redoubt-2003", write(tmp_path / "new.csv", "year,catch\n1982,1")]).stock
    assert "new.csv replaces harvest.csv" in stock.table(Kind.HARVEST).notes[0].text
    assert len(stock.tables) == 5


def test_options_reach_a_folder_and_the_kind_applies_only_where_it_is_unknown(tmp_path):
    write(tmp_path / "a.csv", "date,rain\n1983-07-14,10")
    write(tmp_path / "b.csv", "year,n\n1983,10")
    write(tmp_path / "~$lock.xlsx", "")
    stock = open_study([tmp_path], ReadOptions(kind=Kind.HARVEST, answers={"rain_unit": "mm"})).stock
    assert [(table.kind, table.frame.iloc[0, 1]) for table in stock.tables] == [
        ("rainfall", 1),
        ("harvest", 10),
    ]


def test_refusals(tmp_path):
    with pytest.raises(InputError, match="holds no CSV"):
        open_study([tmp_path])
    with pytest.raises(InputError, match=r"speel-2033 was not found.*speel-2003"):
        open_study(["speel-2033"])
    with pytest.raises(InputError, match="separate reviews"):
        open_study(["speel-2003", "speel-2014"])
    with pytest.raises(InputError, match="no example named"):
        open_example("../data/speel-2003")
    same_kind = [write(tmp_path / name, "year,harvest\n1982,1") for name in ("a.csv", "b.csv")]
    for sources in (same_kind, ["redoubt-2003", *same_kind]):
        with pytest.raises(InputError, match="both harvest tables"):
            open_study(sources)


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind != Kind.DRAWS])
def test_a_filled_template_is_read_as_its_kind(kind):
    header = template(kind).strip().split(",")
    cells = {"date": "1983-07-14", "year": "1983", "quantity": "harvest", "type": "BEG", "source": "Creel"}
    cells["series"] = "Sonar"
    row = [cells.get(name, "0.5") for name in header]
    (table,) = read_sheet(paste_sheet(template(kind) + ",".join(row))).tables
    # Each covariate's column becomes rows under its name.
    names = {"year", *table.frame["name"]} if kind == Kind.COVARIATES else set(table.frame.columns)
    assert (table.kind, names) == (kind, set(header))
    assert "Fill some in" in read_sheet(paste_sheet(template(kind))).error
