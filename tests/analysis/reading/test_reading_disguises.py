"""Known tables under unknown headings, among extra columns and working: the right numbers, or a question."""

import csv
import io
import random
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial

import pytest

from analysis.reading import ReadOptions, paste_sheet, read_sheet
from analysis.reading.reader import likeliest_reading
from analysis.reading.sheet import column_index, column_letter

HEADINGS = {
    "year": ["Year", "yr", "Season"],
    "date": ["Date", "Count date"],
    "escapement": ["Escapement", "Spawners", "Esc.", "S"],
    "harvest": ["Harvest", "Catch", "Commercial"],
    "more harvest": ["Sport", "Subsistence catch"],
    "recruits": ["Recruits", "Rec", "R"],
    "count": ["Count", "Daily count", "Passage"],
}


@dataclass
class Known:
    """`columns` are (what it is, its cells). `truth` is {(kind, column): {key: number}}."""

    kind: str
    columns: list
    truth: dict
    roles: list = field(default_factory=list)


def fish(draw, keys, typical):
    return [round(typical * draw.lognormvariate(0, 0.6)) + 1 for _ in keys]


def known_table(draw):
    years = list(range(first := draw.randrange(1960, 2000), first + draw.randrange(8, 25)))
    size = draw.choice([400, 8_000, 300_000])
    spawners, harvest, recruits = (fish(draw, years, size * share) for share in (1, 0.8, 2))

    def by_year(values):
        return dict(zip(years, values, strict=True))

    shape = draw.choice(["brood", "brood by age", "run", "escapement", "fisheries", "weir", "weir across"])
    if shape == "brood":
        columns = [("escapement", spawners), ("recruits", recruits)]
        truth = {("brood", "spawners"): by_year(spawners), ("brood", "recruits"): by_year(recruits)}
    elif shape == "brood by age":
        ages = [fish(draw, years, size * share) for share in (0.5, 1.1, 0.4)]
        total = list(map(sum, zip(*ages, strict=True)))
        names = draw.choice([["age4", "age5", "age6"], ["1.2", "1.3", "2.3"], ["R4", "R5", "R6"], [None] * 3])
        columns = [
            ("escapement", spawners),
            *((("brood_ages", n), a) for n, a in zip(names, ages, strict=True)),
        ]
        columns += draw.choice([[], [("recruits", total)]])
        truth = {("brood", "spawners"): by_year(spawners), ("brood", "recruits"): by_year(total)}
    elif shape == "run":
        young = [draw.randrange(20, 60) for _ in years]
        columns = [("escapement", spawners), ("harvest", harvest), (("ages", "Age 4"), young)]
        columns.append((("ages", "Age 5"), [100 - share for share in young]))
        truth = {("run", "spawners"): by_year(spawners), ("run", "harvest"): by_year(harvest)}
    elif shape == "escapement":
        columns = [("escapement", spawners), ("harvest", harvest)]
        truth = {("escapement", "escapement"): by_year(spawners), ("harvest", "harvest"): by_year(harvest)}
    elif shape == "fisheries":
        sport = fish(draw, years, size / 10)
        columns = [("harvest", harvest), ("more harvest", sport)]
        truth = {("harvest", "harvest"): by_year(map(sum, zip(harvest, sport, strict=True)))}
    else:
        days = [date(first, 7, 1) + timedelta(day) for day in range(len(years))]
        counts = dict(zip(days, fish(draw, days, 60), strict=True))
        if shape == "weir":
            return Known(
                "weir", [("date", days), ("count", list(counts.values()))], {("weir", "count"): counts}
            )
        later = {day.replace(year=first + 1): count + 7 for day, count in counts.items()}
        columns = [(("years", str(first + i)), list(own.values())) for i, own in enumerate((counts, later))]
        return Known(
            "weir", [("date", [f"{d.day}-Jul" for d in days]), *columns], {("weir", "count"): counts | later}
        )
    return Known(next(iter(truth))[0], [("year", years), *columns], truth)


def nonsense(draw):
    return "".join(draw.choices("bdgjkmpqvxz", k=draw.randrange(3, 7))).title()


def disguise(draw, known):
    """The sheet's rows. `known.roles` then says what each column is."""
    length, columns = len(known.columns[0][1]), []
    for what, cells in known.columns:
        role, name = what if isinstance(what, tuple) else (what, draw.choice(HEADINGS[what]))
        is_hidden = name is None or (isinstance(what, str) and draw.random() < 0.3)
        columns.append((role.removeprefix("more "), nonsense(draw) if is_hidden else name, cells))
    extras = [
        ("Water temp", [round(draw.uniform(5, 15), 1) for _ in range(length)]),
        (draw.choice(["Site ID", nonsense(draw)]), [4410] * length),
        ("Comments", [draw.choice(["", "", "high water"]) for _ in range(length)]),
        (nonsense(draw), fish(draw, range(length), 900)),
    ]
    for name, cells in draw.sample(extras, draw.randrange(3)):
        columns.insert(draw.randrange(1, len(columns) + 1), ("ignore", name, cells))
    if draw.random() < 0.2:
        columns.insert(0, ("ignore", "", list(range(1, length + 1))))
    rows = [[name for _, name, _ in columns], *map(list, zip(*(cells for *_, cells in columns), strict=True))]
    known.roles = [role for role, *_ in columns]

    if known.roles[0] == "year" and draw.random() < 0.25:
        others = [[row[0], *["#REF!", -1, "1,2O4"] * len(row)][: len(row)] for row in rows[1:]]
        names = [nonsense(draw), *["Otter"] * length, *["Heron"] * length]
        others[1:] = [list(row) for row in rows[2:]]
        rows = [[*row, name] for row, name in zip([*rows, *others], names, strict=True)]
        known.roles.append("stock")
    width = len(rows[0])
    if draw.random() < 0.4:
        start = draw.randrange(3)
        for row, (name, value) in zip(
            rows[start:], [("ln a", 1.52), ("Smsy", 6302), ("fit of", 2004)], strict=False
        ):
            row += ["", name, value]
    key = next(i for i, role in enumerate(known.roles) if role in ("year", "date"))
    below = [
        [["", *[""] * key, *[123] * width][1:][:width]],
        [["Best five", *[4321] * (width - 1)], ["50th perc.", *["2-Jul"] * (width - 1)]],
        [[], ["S", "Yield"], *([grid, grid // 3] for grid in (1000, 2000, 3000, 4000))],
        [[], ["Parameter", "Old", "New"], ["ln a", 1.5, 1.7], ["b", 7e-05, 6e-05]],
    ]
    rows += draw.choice([[], [], [[], *below[0]], *below[1:]])
    return [*draw.choice([[], [["Kept by the lake crew"], []]]), *rows]


def right_answer(question, known):
    """What someone who knows the table would say, which must be among the choices."""
    choices, key = dict(question.choices), question.key
    if key.startswith("column_"):
        return known.roles[column_index(key.removeprefix("column_"))]
    if key == "fishery":
        return "all"
    if key == "kind":
        return known.kind if known.kind in choices and known.kind != "brood" else "escapement"
    if key == "escapement_column" and "each" in choices and known.kind != "weir":
        return "each"
    if key.endswith("_column"):
        role = {"spawners": "escapement"}.get(key[:-7], key[:-7])
        return " + ".join(column_letter(line) for line, own in enumerate(known.roles) if own == role)
    return {
        "stock": "Otter",
        "returns": "recruits" if known.kind == "brood" else "sample",
        "other_columns": "each",
    }[key]


def numbers(tables, known):
    found = {}
    for table in tables:
        frame = table.frame
        keys = frame["date"].dt.date if "date" in frame else frame["year"]
        for name in (name for kind, name in known.truth if kind == table.kind):
            found[table.kind, name] = dict(zip(keys, frame[name], strict=True))
    return found if {table.kind for table in tables} == {kind for kind, _ in known.truth} else None


def trial(seed):
    draw = random.Random(seed)
    known = known_table(draw)
    csv.writer(text := io.StringIO()).writerows(disguise(draw, known))
    sheet, options = paste_sheet(text.getvalue()), ReadOptions()
    reading = read_sheet(sheet)
    asked = bool(reading.open_questions)
    for _ in range(12):
        if not reading.open_questions:
            break
        question = reading.open_questions[0]
        options = options.with_answer(question.key, right_answer(question, known))
        reading = read_sheet(sheet, options)
    assert numbers(reading.tables, known) == known.truth, (reading.error, options, text.getvalue())
    return asked


@pytest.mark.parametrize("batch", range(8))
def test_a_disguised_table_gives_its_numbers_at_once_or_after_true_answers(batch):
    asked = [trial(seed) for seed in range(50 * batch, 50 * batch + 50)]
    assert 0 < sum(asked) < len(asked)


def with_sums(draw):
    """A yearly table with totals, parts, rival estimates, remarks and side tables, and its true sums."""
    years = list(range(first := draw.randrange(1960, 2000), first + draw.randrange(10, 30)))
    size = draw.choice([900, 8_000, 300_000])

    def added(*columns):
        return list(map(sum, zip(*columns, strict=True)))

    def split(values):
        part = [round(value * draw.uniform(0.1, 0.9)) for value in values]
        return part, [value - own for value, own in zip(values, part, strict=True)]

    def estimate(values):
        return [round(value * draw.lognormvariate(-0.1, 0.08)) for value in values]

    escapement = fish(draw, years, size)
    names = draw.sample(
        ["Commercial", "Sport", "Subsistence", "Troll catch", "Gillnet harvest"], draw.randrange(1, 4)
    )
    fisheries = {name: fish(draw, years, size * draw.uniform(0.1, 1)) for name in names}
    harvest, has_run, has_total = added(*fisheries.values()), draw.random() < 0.5, draw.random() < 0.5
    groups = [[(draw.choice(["Escapement", "Spawners"]), escapement)], list(fisheries.items())]
    if draw.random() < 0.3:
        groups[0][:0] = zip(("Males", "Females"), split(escapement), strict=True)
    elif has_run and draw.random() < 0.3:
        groups[0].insert(draw.randrange(2), ("Old escapement estimate", estimate(escapement)))
    if draw.random() < 0.4:
        late = draw.choice([0, len(years) // 2])
        parts = [[""] * late + part[late:] for part in split(fisheries[names[0]])]
        groups[1][:0] = zip((f"{names[0]} north", f"{names[0]} south"), parts, strict=True)
    elif draw.random() < 0.4:
        groups[1].insert(
            draw.randrange(2), (f"Preliminary {names[0].lower()}", estimate(fisheries[names[0]]))
        )
    if has_total and len(names) > 1:
        if draw.random() < 0.4:
            groups[1][-1] = (nonsense(draw), groups[1][-1][1])
        groups[1].append((draw.choice(["Total harvest", "Catch", "Harvest", "Total catch"]), harvest))
    if has_run:
        groups.append([(draw.choice(["Total run", "Run", "Total"]), added(escapement, harvest))])
    if draw.random() < 0.4:
        remarks = ["Checked", "Total from the old ledger", "All counted"]
        groups.append([(draw.choice(["Remarks", "Record status"]), draw.choices(remarks, k=len(years)))])
    draw.shuffle(groups)
    columns = [("Year", years), *(column for group in groups for column in group)]
    rows = [[name for name, _ in columns], *map(list, zip(*(cells for _, cells in columns), strict=True))]
    sides = [
        [],
        [["Parameter", "Value"], ["ln a", 1.52], ["Smsy", 6302]],
        [["Decade", "Mean"], ["Early", 4100]],
    ]
    for row, side in zip(rows, draw.choice(sides), strict=False):
        row += ["", *side]
    return rows, {"escapement": sum(escapement), "harvest": sum(harvest)}


@pytest.mark.parametrize("batch", range(6))
def test_a_table_with_sums_gives_its_numbers_at_once_or_by_its_first_choices(batch):
    asked = 0
    for seed in range(50 * batch, 50 * batch + 50):
        rows, truth = with_sums(random.Random(seed))
        csv.writer(text := io.StringIO()).writerows(rows)
        options, reading = likeliest_reading(partial(read_sheet, paste_sheet(text.getvalue())), ReadOptions())
        found = {table.kind: table.frame[table.kind].sum() for table in reading.tables}
        assert found == truth, (seed, reading.error, options.answers, rows[0])
        asked += bool(options.answers)
    assert 0 < asked < 25
