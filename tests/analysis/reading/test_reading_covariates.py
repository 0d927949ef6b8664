"""Tables of covariates, as people keep them."""

import pytest

from analysis import Kind
from analysis.reading import ReadOptions, load_sheets, read_sheet, table_to_csv
from analysis.updating.merging import differences, merge

ROWS = [(1990, "PDO", -0.5), (1990, "SST", 8.25), (1991, "PDO", 1.25), (1992, "PDO", 0), (1992, "SST", 9.5)]
WIDE = "Year,SST,PDO\n1990,8.25,-0.5\n1991,,1.25\n1992,9.5,0\n"


def read(text, file="data.csv", **options):
    return read_sheet(load_sheets(file, text.encode())[0], ReadOptions(**options))


def rows(reading):
    (table,) = reading.tables
    assert table.kind == Kind.COVARIATES
    return list(table.frame.itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        "Ocean conditions\n\nYear;SST;PDO;Notes\n1992;9,5;0;\n1991;NA;1,25;buoy lost\n1990;8,25;−0,5;\n",
        "year,name,value\n1990,SST,8.25\n1992,sst,9.5\n1990,PDO,-0.5\n1991,PDO,1.25\n1992,PDO,0\n",
        "Covariate,1990,1991,1992\nSST,8.25,,9.5\nPDO,-0.5,1.25,0\n",
        WIDE.replace(",,", ",-999,") + "Mean,8.875,0.25\n",
        "Stock,Year,SST,PDO\nA,1990,8.25,-0.5\nA,1991,,1.25\nA,1992,9.5,0\n",
    ],
    ids=["wide", "european", "long", "across", "code and mean", "one stock"],
)
def test_each_layout_gives_the_same_table_and_reads_back(text):
    reading = read(text)
    assert rows(reading) == ROWS
    assert rows(read(table_to_csv(reading.tables[0]), "covariates.csv")) == ROWS


def test_any_heading_is_a_covariate_once_the_file_or_the_user_says_so():
    text = "year,Pink harvest,May,Survival\n1990,5000,3,12%\n1991,7000,,9.5%\n1992,100,4,8%\n"
    for reading in (read(text, "covariates.csv"), read(text, kind="covariates")):
        assert [row[1:] for row in rows(reading) if row[0] == 1991] == [
            ("Pink harvest", 7000),
            ("Survival", 9.5),
        ]


def test_unknown_headings_are_asked_about():
    text = "year,x,y\n1990,1.5,3\n1991,2.5,4\n1992,0.5,8\n"
    (question,) = (one for one in read(text).questions if one.key == "kind")
    assert "covariates" in dict(question.choices)
    assert len(rows(read(text, answers=(("kind", "covariates"),)))) == 6


def test_a_brood_table_is_not_taken_for_the_covariates_beside_it():
    text = "year,spawners,recruits,SST\n" + "".join(
        f"{1990 + n},{n + 1}000,{n + 3}000,8.{n}\n" for n in range(6)
    )
    assert read(text, "broods and covariates.csv").kind == Kind.BROOD


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,SST\n1990,8\n1991,9\n1992,8.O\n1993,7\n", 'row 4: "8.O" in the SST column is not a number'),
        ("year,SST,sst\n1990,8,7\n1991,9,6\n", "two covariates have the heading"),
        ("year,name,value\n1990,SST,8\n1991,,9\n", "row 3: the value has no covariate"),
        ("year,temperature\n", "no data under the headings"),
    ],
)
def test_a_fault_is_named(text, words):
    assert words in read(text, "covariates.csv").error


def test_a_second_file_adds_years_and_names_and_its_differences_are_named():
    (old,), (new,) = read(WIDE).tables, read("year,sst,Flow\n1992,9,30\n1993,7,40\n").tables
    assert list(map(str, differences(old, new))) == ["1992 SST: 9.5 becomes 9"]
    assert merge(old, new).frame.groupby("name").size().to_dict() == {"Flow": 2, "PDO": 3, "SST": 3}
