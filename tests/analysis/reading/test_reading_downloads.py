"""Made-up records in the formats of public downloads, read unchanged."""

import io
import json
import struct
import zipfile

import pytest

from analysis.reading import ReadOptions, load_sheets, read_sheets, table_to_csv

STATION = "USC00999999"
WET = "date,rainfall_cm | 2019-09-01,2.54 | 2019-09-02,0"
DLY = f"{STATION}201909PRCP  254  7    0T 7  999 X7    0P 7" + "-9999   " * 27


def tidy(data, **answers):
    data = data.replace(" | ", "\n").encode() if isinstance(data, str) else data
    tables = read_sheets(load_sheets("download", data), ReadOptions(answers=answers))
    return " | ".join(line for table in tables for line in table_to_csv(table).splitlines())


@pytest.mark.parametrize(
    "text",
    [
        f"{DLY} | {DLY.replace('PRCP', 'TMAX')}",
        f"{STATION},20190901,TMAX,144,,,7, | {STATION},20190901,PRCP,254,,,7, | {STATION}"
        ",20190902,PRCP,0,T,,7,"
        f" | {STATION},20190903,PRCP,9000,,O,7,",
        'DATE,PRCP,PRCP_ATTRIBUTES | 2019-09-01,254,",,7" | 2019-09-02,0,"T,,7" | 2019-09-03,0,"P,,7"',
        f"STATION,DATE,PRCP,TMAX | {STATION},2019-09-01,1.00,55 | {STATION},2019-09-02,0.00,57"
        f" | {STATION},2019-09-03,,58",
        f"STATION,DATE,PRCP | GHCND:{STATION},20190901,254 | GHCND:{STATION},20190902,0"
        f" | GHCND:{STATION},20190903,-9999",
        "Date/Time,Total Rain (mm),Total Rain Flag,Total Snow (cm),Total Precip (mm),"
        "Total Precip Flag,Spd of Max"
        " Gust (km/h) | 2019-09-01,,M,1,25.4,E,<31 | 2019-09-02,,M,0,0.0,T,44 | 2019-09-03,,,,,,",
        "x,LOCAL_YEAR,LOCAL_DATE,TOTAL_PRECIPITATION_FLAG,TOTAL_PRECIPITATION | "
        "-123.1,2019,2019-09-01 00:00:00,,25.4"
        " | -123.1,2019,2019-09-02 00:00:00,,0 | -123.1,2019,2019-09-03 00:00:00,L,0",
        "# a, b, c | agency_cd\tdatetime\t1_00060_00003\t2_00045_00006\t2_00045_00006_cd | "
        "5s\t20d\t14n\t14n\t10s"
        " | USGS\t2019-09-01\t900\t1.00\tA:e | USGS\t2019-09-02\t950\t0.00\tP | "
        "USGS\t2019-09-03\t940\tEqp\tP",
    ],
)
def test_rain_comes_in_its_services_unit_and_flagged_days_are_missing(text):
    assert tidy(text) == WET


@pytest.mark.parametrize(
    "text",
    [
        f"STATION,DATE,DAPR,MDPR,PRCP | {STATION},2019-09-01,,, | {STATION},2019-09-02,2,0.50,",
        "Date,Total Precip (mm),Total Precip Flag | 2019-09-01,0.0,C | 2019-09-02,12.7,A",
        "Date,Precipitation (in) | 2019-09-02,0.50A | 2019-09-01,S",
    ],
)
def test_a_total_for_several_days_is_shared_among_them(text):
    assert tidy(text) == "date,rainfall_cm | 2019-09-01,0.635 | 2019-09-02,0.635"


def test_acis_with_no_headings():
    text = "OTTER COVE | 2019-09-01,55,1.00 | 2019-09-02,57,T | 2019-09-03,58,M"
    assert tidy(text, kind="rainfall", rainfall_column="C", rain_unit="in") == WET


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"STATION,DATE,PRCP | {STATION},2019-09,254 | {STATION},2019-10,12", "one row for each month"),
        ("agency_cd\tdatetime\t1_00060_00003 | USGS\t2019-09-01\t900", "no precipitation"),
        ("Date,Length,Sex,Age | 2019-09-01,610,F,1.3", "Field estimates"),
        ('{"rows": []}', "not a table of fish counts"),
    ],
)
def test_another_record_is_refused_for_what_it_is(text, cause):
    with pytest.raises(ValueError, match=cause):
        tidy(text)


def test_fish_counts_as_json():
    table = {
        "COLUMNS": ["COUNTDATE", "FISHCOUNT", "SPECIESID"],
        "DATA": [["June, 14 2021 00:00:00", 12, 420]],
    }
    assert tidy(json.dumps(table)) == "date,count | 2021-06-14,12"


def test_dart_with_its_footer():
    text = (
        "Project,Date,Chinook Run,Chin,JChin,Stlhd,WStlhd | Alder,2022-05-31,Sp,4,9,2,1 | "
        "Alder,2022-06-01,Su,7,1,3,1"
        " | Notes: | 1/1/2022 - 12/31/2022 | Generated 07 Jan 2023 16:17:25 PST."
    )
    assert tidy(text, species="Chinook", stock="all") == "date,adults,jacks | 2022-05-31,4,9 | 2022-06-01,7,1"


def test_nuseds_asks_which_estimate():
    text = (
        "WATERBODY,ANALYSIS_YR,SPECIES,NATURAL_ADULT_SPAWNERS,TOTAL_RETURN_TO_RIVER | "
        "Otter Creek,2001,Coho,40,45"
        " | Otter Creek,2002,Coho,60,62 | Heron Creek,2001,Coho,x,9 | Heron Creek,2002,Coho,7,7"
    )
    with pytest.raises(ValueError, match=r"(?s)stock=.*Heron Creek.*escapement_column=D"):
        tidy(text)
    assert tidy(text, stock="Otter Creek", escapement_column="D") == "year,escapement | 2001,40 | 2002,60"


def binary_workbook(rows):
    """The fewest records of [MS-XLSB] that make a workbook."""

    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    cells = b""
    for number, row in enumerate(rows):
        cells += record(0, struct.pack("<I", number) + bytes(13))
        for column, cell in enumerate(row):
            kind, value = (6, text(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            cells += record(kind, struct.pack("<II", column, 0) + value)
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    parts = {
        "_rels/.rels": link.format("rId1", f"{kinds}officeDocument", "xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": link.format("rId1", f"{kinds}worksheet", "worksheets/sheet1.bin"),
        "xl/workbook.bin": record(156, bytes(8) + text("rId1") + text("Lake")) + record(144) + record(132),
        "xl/worksheets/sheet1.bin": record(129) + size + record(145) + cells + record(146) + record(130),
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_a_binary_workbook():
    assert tidy(binary_workbook([["Year", "Escapement"], [2001, 4100.5]])) == "year,escapement | 2001,4100.5"
