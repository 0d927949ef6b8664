"""Regional files for the tests: the published screening cases, and made-up stocks."""

import io
from pathlib import Path

import numpy as np
from xlsxwriter import Workbook

COHO = [
    Path(__file__).resolve().parents[3] / "shared" / "field-files" / f"SEAK_Coho_{name}.csv"
    for name in ("Escapement_1972-2019", "EscGoals")
]
KEEPING = Path(__file__).resolve().parents[1] / "cases" / "keeping"
YEARS = range(2012, 2017)
MCDONALD, CHILKAT = [57_000, 15_400, 43_400, 70_200, 15_600], [1723, 1719, 1529, 2456, 1380]
GOALS = "Stock,Lower,Upper,Type\nMcDonald Lake,55000,120000,SEG\nChilkat River,1750,3500,BEG\n"


def long_table(stocks, first=2012):
    rows = (f"{name},{year},{fish}" for name, own in stocks.items() for year, fish in enumerate(own, first))
    return "\n".join(["Stock,Year,Escapement", *rows]) + "\n"


COUNTS = long_table({"McDonald Lake": MCDONALD, "Chilkat River": CHILKAT})
PUBLISHED = {"counts.csv": COUNTS, "goals.csv": GOALS}


def workbook(sheets):
    with Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return stream.getvalue()


def written(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [folder / name for name in files]


def simulated_region(stocks, years=40, seed=1, recruits=False):
    """Escapements or brood tables, and goals, in the two files that a region most often has."""
    random = np.random.default_rng(seed)
    counts, goals = (
        ["Stock,Year," + ("Spawners,Recruits" if recruits else "Escapement")],
        ["Stock,Lower,Upper,Type"],
    )
    for name in (f"Stream {at + 1}" for at in range(stocks)):
        size = 10 ** random.uniform(2.5, 5)
        spawners = size * random.lognormal(0, 0.6, years)
        returns = spawners * np.exp(1.6 - 0.6 * spawners / size + random.normal(0, 0.4, years))
        for year, fish, back in zip(range(2020 - years, 2020), spawners, returns, strict=True):
            counts.append(f"{name},{year},{fish:.0f}" + f",{back:.0f}" * recruits)
        goals.append(f"{name},{0.7 * size:.0f},{1.5 * size:.0f},SEG")
    return {"counts.csv": "\n".join(counts), "goals.csv": "\n".join(goals)}
