"""However a region's files are laid out, they give the same misses, or say why they give none."""

import pytest

from tests.support.regions import CHILKAT, COUNTS, GOALS, MCDONALD, YEARS, long_table, workbook, written

RIGHT = {"McDonald Lake": (3, 5), "Chilkat River": (4, 5)}
PAIRS = list(zip(YEARS, MCDONALD, CHILKAT, strict=True))
ACROSS = ",".join(map(str, YEARS))


def lines(*rows):
    return "\n".join(rows) + "\n"


def each(form):
    return [form.format(y=year, m=one, c=other) for year, one, other in PAIRS]


def cells(fish):
    return ",".join(f'"{one:,}"' for one in fish)


LAYOUTS = {
    "stocks across": lines(
        "Year,McDonald Lake,Chilkat River,Total", *each("{y},{m},{c},9"), "Average,40320,1761,9"
    ),
    "quantities in the headings": lines(
        "Year,McDonald Lake escapement,Chilkat River escapement", *each("{y},{m},{c}")
    ),
    "years across": lines(
        "Table 3. Escapements",
        "",
        f"System,{ACROSS},Mean,Min,Max",
        f"McDonald Lake,{cells(MCDONALD)},40320,15400,70200",
        f"Chilkat River,{cells(CHILKAT)},1761,1380,2456",
        "Total,1,2,3,4,5,6,7,8",
        "a Preliminary",
    ),
    "R's headings": lines(
        "stream,X2012,X2013,X2014,X2015,X2016",
        f"McDonald Lake,{cells(MCDONALD)}",
        f"Chilkat River,{cells(CHILKAT)}",
    ),
    "years in two blocks": lines(
        "System,2012,2013,2014",
        f"McDonald Lake,{cells(MCDONALD[:3])}",
        f"Chilkat River,{cells(CHILKAT[:3])}",
        "",
        "System,2015,2016",
        f"McDonald Lake,{cells(MCDONALD[3:])}",
        f"Chilkat River,{cells(CHILKAT[3:])}",
    ),
    "names written once": lines(
        "Stock,Year,Count",
        "McDonald Lake,2012,57000",
        *each(",{y},{m}")[1:],
        "Chilkat River,2012,1723",
        *each(",{y},{c}")[1:],
    ),
    "sorted by year": lines("yr,cu_name,esc", *each("{y},McDonald Lake,{m}\n{y},Chilkat River,{c}")),
    "names typed many ways": COUNTS.replace("Chilkat River,2013", " chilkat  RIVER ,2013").replace(
        "Chilkat River,2015", "Chilkat R.*,2015"
    ),
    "semicolons": lines("Stock;Year;Escapement", *each("McDonald Lake;{y};{m}\nChilkat River;{y};{c}")),
    "footnotes": COUNTS.replace("1719", '"1,719 a"').replace("15400", "15400*").replace("2016", "2016b"),
    "thousands": lines(
        "Stock,Year,Escapement (thousands)",
        *(f"McDonald Lake,{y},{m / 1000}\nChilkat River,{y},{c / 1000:.4f}" for y, m, c in PAIRS),
    ),
    "an interval": lines(
        "Stock,Year,Escapement,Lower,Upper",
        *(
            f"McDonald Lake,{y},{m},{m - 9},{m + 9}\nChilkat River,{y},{c},{c - 9},{c + 9}"
            for y, m, c in PAIRS
        ),
    ),
    "a table for each": lines(
        "McDonald Lake", "Year,Count", *each("{y},{m}"), "", "Chilkat River", "Year,Count", *each("{y},{c}")
    ),
    "methods in the headings": lines(",McDonald Lake weir,Chilkat River sonar", *each("{y},{m},{c}")),
    "under their areas": lines(",South,North", "Year,McDonald Lake,Chilkat River", *each("{y},{m},{c}")),
    "rows of quantities": lines(
        f"Stock,Quantity,{ACROSS}",
        f"McDonald Lake,Escapement,{cells(MCDONALD)}",
        ",Harvest,9,8,7,6,5",
        f"Chilkat River,Escapement,{cells(CHILKAT)}",
        ",Harvest,9,8,7,6,5",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_of_escapements_gives_the_published_misses(region, layout):
    found = region({"counts.csv": LAYOUTS[layout], "goals.csv": GOALS})
    assert (found["tally"], found["unmatched"]) == (RIGHT, [])


GOAL_TABLES = {
    "one cell": (
        "System,Goal,Type",
        'McDonald Lake,"55,000–120,000",SEG',
        'Chilkat River,"1,750 to 3,500 b",BEG',
    ),
    "type in the cell": (
        "System,Escapement goal",
        'McDonald Lake,"55,000-120,000 (SEG)"',
        'Chilkat River,"BEG: 1,750 - 3,500"',
    ),
    "shorthand": ("System,Goal,Type", "McDonald Lake,55-120 thousand,SEG", "Chilkat River,1.75k-3.5k,BEG"),
    "two rows of headings": (
        ",Escapement goal,,",
        "System,Lower,Upper,Type",
        "McDonald Lake,55000,120000,SEG",
        "Chilkat River,1750,3500,BEG",
    ),
    "a dash between": (
        "System,Goal range,,,Type",
        "McDonald Lake,55000,–,120000,SEG",
        "Chilkat River,1750,–,3500,BEG",
    ),
    "a proposal beside": (
        "Stock,Current goal,Type,Recommended goal",
        "McDonald Lake,55000-120000,SEG,10-20",
        "Chilkat River,1750-3500,BEG,10-20",
    ),
    "a column for each type": (
        "Stock,BEG lower,BEG upper,SEG lower,SEG upper",
        "McDonald Lake,,,55000,120000",
        "Chilkat River,1750,3500,NA,NA",
    ),
    "a retired goal": (
        "Stock,Goal,Type,Status",
        "McDonald Lake,70000-100000,SEG,Replaced",
        "McDonald Lake,55000-120000,SEG,Active",
        "Chilkat River,1750-3500,Biological,Active",
    ),
    "last reviewed": (
        "Stock,Min,Max,Type,Year last reviewed",
        "MCDONALD LAKE ,55000,120000,SEG,2015",
        "Chilkat River Chinook,1750,3500,BEG,2015",
    ),
    "stocks across": (
        ",McDonald Lake,Chilkat River",
        "Lower,55000,1750",
        "Upper,120000,3500",
        "Type,SEG,BEG",
    ),
    "from and to": (
        "Stock,From,To,Lower,Upper,Type",
        "McDonald Lake,2009,,55000,120000,SEG",
        "Chilkat River a,2003,,1750,3500,BEG",
        "a Large fish, of age 1.3 or more",
    ),
    "as R writes them": (
        "Type,Upper,Lower,Stock",
        "SEG,1.2e+05,55000,Mc Donald Lake",
        "BEG,3500,1750,Chilkat River",
    ),
    "in thousands": (
        "Stock,Lower (thousands),Upper (thousands),Type",
        "McDonald Lake,55,120,SEG",
        "Chilkat River,1.75,3.5,BEG",
    ),
}


@pytest.mark.parametrize("layout", GOAL_TABLES)
def test_each_way_of_writing_goals_gives_the_same_goals(region, layout):
    found = region({"counts.csv": COUNTS, "goals.csv": lines(*GOAL_TABLES[layout])})
    goals = [(stock["lower"], stock["upper"], stock["type"]) for stock in found["stocks"].values()]
    assert (found["tally"], sorted(goals)) == (RIGHT, [(1750, 3500, "BEG"), (55_000, 120_000, "SEG")])


IN_ONE_FILE = {
    "the statewide report's": lines(
        "Table 1.–Escapement goals and escapements",
        ",2016 Goal range,,,Initial,Escapement,,,,",
        f"System,Lower,Upper,Type,year,{ACROSS}",
        "SOCKEYE SALMON",
        f'McDonald Lake,"55,000","120,000",SEG,2009,{cells(MCDONALD)}',
        "CHINOOK SALMON",
        f'Chilkat River,"1,750","3,500",BEG,2003,{cells(CHILKAT)}',
    ),
    "on every row": lines(
        "Stock,Year,Escapement,Lower goal,Upper goal",
        *each("McDonald Lake,{y},{m},55000,120000\nChilkat River,{y},{c},1750,3500"),
    ),
    "under the years": lines(
        "Year,McDonald Lake,Chilkat River",
        *each("{y},{m},{c}"),
        "Lower goal,55000,1750",
        "Upper goal,120000,3500",
    ),
    "over each sheet": workbook(
        {
            "McDonald Lake": [
                ["Goal:", "55,000-120,000"],
                [],
                ["Year", "Escapement"],
                *zip(YEARS, MCDONALD, strict=True),
            ],
            "Chilkat River": [
                ["Lower goal", 1750],
                ["Year", "Escapement"],
                *zip(YEARS, CHILKAT, strict=True),
            ],
        }
    ),
    "a workbook": workbook(
        {
            "Read me": [["Counts for the Board"]],
            "McDonald Lake": [["Year", "Escapement"], *zip(YEARS, MCDONALD, strict=True)],
            "Chilkat River escapement": [["Year", "Weir count"], *zip(YEARS, CHILKAT, strict=True)],
            "Goals": [line.split(",") for line in GOALS.splitlines()],
        }
    ),
}


@pytest.mark.parametrize("layout", IN_ONE_FILE)
def test_goals_may_be_in_the_same_file(region, layout):
    content = IN_ONE_FILE[layout]
    assert region({"all.csv" if isinstance(content, str) else "all.xlsx": content})["tally"] == RIGHT


def otter(goals, counts=(90, 110, 140, 160, 190), heading="Stock,Goal,Type,Year set"):
    return {"counts.csv": long_table({"Otter Creek": counts}), "goals.csv": lines(heading, *goals)}


@pytest.mark.parametrize("goal", ["150", "≥150", ">150", "150+", "at least 150", "150 (LB SEG)"])
def test_a_lower_bound_alone_is_missed_only_from_below(region, goal):
    stock = region(otter([f"Otter Creek,{goal},SEG,"]))["stocks"]["Otter Creek"]
    assert (stock["lower"], stock["upper"], stock["type"], stock["misses"]) == (
        150,
        None,
        "Lower-bound SEG",
        3,
    )


@pytest.mark.parametrize(
    ("goals", "tally", "lower"),
    [
        (["Otter Creek,100-300,BEG,2000", "Otter Creek,170-300,SEG,2015"], (2, 5), 170),
        (["Otter Creek,170-300,SEG,2015-present", ",100-300,BEG,2000-14"], (2, 5), 170),
        (["Otter Creek,170-300,SEG,2015"], (1, 2), 170),
        (["Otter Creek,100-300,SEG,", "Otter Creek,900-990,SEG,2017"], (1, 5), 900),
        (["Otter Creek,200-300,SEG,2000-2013"], (2, 2), None),
        (["Otter Creek,200-300,SEG,2000", "Otter Creek,Eliminated,,2015"], (3, 3), None),
    ],
)
def test_each_year_is_rated_against_the_goal_then_in_force(region, goals, tally, lower):
    found = region(otter(goals))
    assert (found["tally"]["Otter Creek"], found["stocks"]["Otter Creek"]["lower"]) == (tally, lower)


@pytest.mark.parametrize(
    "goals",
    [
        ["Otter Creek,200-400,OEG,", "Otter Creek,100-300,BEG,", "Otter Creek,500,Inriver,"],
        ["Otter Creek,100-300 (BEG); 200-400 (OEG); 500 (inriver),,"],
    ],
)
def test_goals_of_the_board_stand_beside_the_departments(region, goals):
    stock = region(otter(goals))["stocks"]["Otter Creek"]
    others = [(goal["type"], goal["misses"], goal["meets_rule"]) for goal in stock["other_goals"]]
    assert (stock["type"], stock["misses"], stock["meets_rule"]) == ("BEG", 1, False)
    assert others == [("OEG", 5, True), ("Inriver", None, False)]


@pytest.mark.parametrize(
    ("goals", "said"),
    [
        (
            ["Otter Creek,100-300,BEG,", "Otter Creek,200-400,SEG,"],
            "row 2 and row 3 give this stock two goals",
        ),
        (["Otter Creek,300-100,BEG,"], "cannot both be right"),
        (['Otter Creek,"55-120,000",BEG,'], "cannot both be right"),
        (["Otter Creek,<300,BEG,"], 'row 2: "<300" is not a goal'),
        (["Otter Creek,see text,BEG,"], "is not a goal"),
        (["Otter Creek,100-300,BEG,pre-2014"], "is not the year from which"),
        (["Otter Creek,100000-300000,BEG,"], "single fish"),
        (["Otter Creek,0.1-0.3,BEG,"], "single fish"),
    ],
)
def test_a_goal_in_doubt_rates_nothing_and_says_why(region, goals, said):
    stock = region(otter(goals))["stocks"]["Otter Creek"]
    assert (stock["misses"], stock["meets_rule"]) == (None, False)
    assert said in stock["problem"]


@pytest.mark.parametrize("blank", ["", "NA", "–", "NS", "ND a", "no survey", "-999"])
def test_a_year_with_no_count_is_never_a_miss(region, blank):
    assert region(otter(["Otter Creek,150,,"], (90, blank, 140, 160, 190)))["tally"]["Otter Creek"] == (2, 4)


def test_a_count_of_none_is_a_miss_that_is_pointed_out(region):
    stock = region(otter(["Otter Creek,150,,"], (90, 0, 140, 160, 190)))["stocks"]["Otter Creek"]
    assert stock["misses"] == 3
    assert "The count of 0 in 2013" in stock["remarks"][0]


TWO_SPECIES = {
    "a column of species": lines(
        "River,Species,Year,Count", *each("Chilkat River,420,{y},{m}\nChilkat River,King,{y},{c}")
    ),
    "a column for each": lines("River,Year,Sockeye,Chinook,Chum", *each("Chilkat River,{y},{m},{c},")),
    "in the names": lines("Year,Chilkat River sockeye,Chilkat River Chinook", *each("{y},{m},{c}")),
    "over the names": lines(",Sockeye,Chinook", "Year,Chilkat River,Chilkat River", *each("{y},{m},{c}")),
}


@pytest.mark.parametrize("layout", TWO_SPECIES)
def test_one_name_for_two_species_is_two_stocks(region, layout):
    goals = lines("River,Species,Goal", "Chilkat River,Chinook Salmon,1750", "Chilkat River,sockeye,55000")
    found = region({"counts.csv": TWO_SPECIES[layout], "goals.csv": goals})
    assert {stock["species"]: stock["misses"] for stock in found["stocks"].values()} == {
        "Chinook": 4,
        "Sockeye": 3,
    }


def test_a_goal_that_could_be_either_species_goes_to_neither(region):
    found = region(
        {"counts.csv": TWO_SPECIES["a column of species"], "goals.csv": "River,Goal\nChilkat River,1750"}
    )
    assert set(found["tally"].values()) == {(None, 0)}
    assert "could be Chilkat River sockeye or Chilkat River Chinook" in found["unmatched"][0]


def test_goals_for_two_species_go_to_no_stock_that_names_none(region):
    goals = lines("River,Species,Goal", "Chilkat River,Chinook,1750", "Chilkat River,Coho,30000")
    found = region({"counts.csv": COUNTS, "goals.csv": goals})
    assert found["tally"]["Chilkat River"] == (None, 0)


def test_places_named_for_fish_runs_and_areas_are_told_apart(region):
    counts = each("King Salmon River,1,Early,{y},{m}\nKing Salmon River,1,Late,{y},{c}")
    counts += each("Bear Cr,1,,{y},{m}\nBear Cr,2,,{y},{c}")
    goals = [
        "King Salmon River early run,1,55000",
        "King Salmon River (late),1,1750",
        "Bear Creek,1,55000",
        "Bear Creek,2,1750",
    ]
    found = region(
        {
            "counts.csv": lines("Stream,District,Run,Year,Escapement", *counts),
            "goals.csv": lines("Stream,District,Goal", *goals),
        }
    )
    assert [(stock["misses"], stock["species"]) for stock in found["stocks"].values()] == [
        (3, None),
        (4, None),
    ] * 2


PINKS = [9000, 800, 8000, 900, 9500, 700, 8500, 1000, 9100, 600, 7000, 950, 4000, 400, 4500, 450]


@pytest.mark.parametrize(
    "goals",
    [
        ("Stock,Line,Goal", "Otter Creek,Even,5000-9000", "Otter Creek,Odd,500-900"),
        ("Stock,Goal", "Otter Creek (even year),5000-9000", "Otter Creek odd-year,500-900"),
        ("Stock,Even year goal,Odd year goal", "Otter Creek,5000-9000,500-900"),
    ],
)
def test_each_pink_line_is_rated_against_its_own_goal(region, goals):
    found = region({"pink.csv": long_table({"Otter Creek": PINKS}, 2000), "goals.csv": lines(*goals)})
    assert found["tally"] == {"Otter Creek (odd years)": (2, 3), "Otter Creek (even years)": (2, 2)}
    assert all("both lines together" in stock["flags"]["concern"] for stock in found["stocks"].values())


def test_one_goal_for_both_lines_is_rated_in_every_year(region):
    found = region(
        {"pink.csv": long_table({"Otter Creek": PINKS}, 2000), "goals.csv": "Stock,Goal\nOtter Creek,4200"}
    )
    assert found["tally"] == {"Otter Creek": (4, 5)}
    assert [one["line"] for one in found["stocks"]["Otter Creek"]["supported"]] == ["odd", "even"]


def test_names_that_do_not_match_are_shown_and_can_be_matched(region):
    files = {"counts.csv": COUNTS, "goals.csv": GOALS.replace("Chilkat", "Chilkatt")}
    found = region(files)
    assert (found["tally"]["Chilkat River"], found["tally"]["Chilkatt River"]) == ((None, 0), (None, 0))
    assert "The nearest is Chilkat River" in found["unmatched"][0]
    assert "Chilkat River: the table of goals does not mention it" in found["unmatched"][1]
    assert region(files, "--match", "chilkatt river=Chilkat River")["tally"] == RIGHT


@pytest.mark.parametrize(
    ("bad", "said"),
    [("1,719", "row 8"), ('"1,7l9"', 'row 8: "1,7l9"'), ("1719\nChilkat River,2013,9", "row 8 and row 9")],
)
def test_a_stock_that_cannot_be_read_names_its_row_and_stops_no_other(region, bad, said):
    found = region(
        {"counts.csv": COUNTS.replace("1719", bad), "goals.csv": GOALS, "cut.zip": b"PK\x03\x04review.json"}
    )
    assert found["tally"] == {"McDonald Lake": (3, 5), "Chilkat River": (None, 0), "cut.zip": (None, 0)}
    assert said in found["stocks"]["Chilkat River"]["problem"]
    assert "damaged" in found["stocks"]["cut.zip"]["problem"]


def test_each_years_goal_is_never_taken_for_its_count(region):
    files = otter(["Otter Creek,100,100,150,150,200"], heading=f"Stock,{ACROSS}")
    assert "--answer numbers=goals" in region(files)["stocks"]["goals.csv"]["problem"]
    assert region(files, "--answer", "numbers=goals")["tally"] == {"Otter Creek": (3, 5)}
    found = region(
        {"a.csv": files["counts.csv"], "b.csv": files["goals.csv"], "c.csv": "Stock,Goal\nOtter Creek,95"}
    )
    assert found["tally"] == {"Otter Creek": (1, 5)}
    assert "b.csv (Otter Creek) disagrees with a.csv" in found["stocks"]["Otter Creek"]["problem"]


def test_a_miss_that_the_file_calls_incomplete_is_pointed_out(region):
    counts = lines(
        "Stock,Year,Escapement,Comment", "Otter Creek,2015,20,Partial count", "Otter Creek,2016,20,"
    )
    stock = region({"a.csv": counts, "goals.csv": "Stock,Goal\nOtter Creek,95"})["stocks"]["Otter Creek"]
    assert stock["remarks"][0].startswith("The file marks 2015 as incomplete")


def test_a_goal_that_a_later_file_eliminates_ends(region, tmp_path):
    (later,) = written(tmp_path, {"later.csv": "Stock,Goal,Year set\nOtter Creek,Eliminated,2015"})
    found = region(otter(["Otter Creek,200-300,SEG,2000"]), "--add", later)
    assert (found["tally"]["Otter Creek"], found["stocks"]["Otter Creek"]["lower"]) == ((3, 3), None)


def test_reading_options_apply(region):
    counts = lines("When,Where,Old,New", *each("{y},McDonald Lake,7,{m}\n{y},Chilkat River,7,{c}"))
    roles = [part for role in ("A=year", "B=stock", "C=ignore", "D=escapement") for part in ("--role", role)]
    assert region({"a.csv": counts, "goals.csv": GOALS}, *roles, "--for", "a.csv")["tally"] == RIGHT
    book = IN_ONE_FILE["a workbook"]
    assert region({"b.xlsx": book}, "--sheet", "McDonald Lake")["tally"] == {"McDonald Lake": (None, 0)}
    flood = {"counts.csv": COUNTS.replace("1719", "flood"), "goals.csv": GOALS}
    assert "--answer words_flood=missing" in region(flood)["stocks"]["Chilkat River"]["problem"]
    assert region(flood, "--answer", "words_flood=missing")["tally"]["Chilkat River"] == (3, 4)


def test_a_region_has_a_limit(region, monkeypatch):
    monkeypatch.setattr("analysis.region.region.MAX_STOCKS", 1)
    assert "holds at most 1" in region({"counts.csv": COUNTS})["refusal"]


def test_a_name_that_is_mistyped_in_one_row_is_shown(region):
    files = {"counts.csv": COUNTS.replace("Chilkat River,2012", "Chilkat Rivre,2012"), "goals.csv": GOALS}
    assert "its name is close to Chilkat River" in region(files)["unmatched"][0]
    assert region(files, "--match", "Chilkat Rivre=Chilkat River")["tally"] == RIGHT


@pytest.mark.parametrize(
    ("old", "new", "row"),
    [
        ("Escapement\n", "Escapement\n,2011,5\n", 2),
        ("1380\n", "1380\n,2017,5\n", 12),
        ("1380\n", "1380\n*,2017,5\n", 12),
    ],
)
def test_a_row_with_no_name_is_given_to_no_stock_and_stops_none(region, old, new, row):
    found = region({"a.csv": COUNTS.replace(old, new), "goals.csv": GOALS})
    assert found["tally"] == RIGHT | {"a.csv": (None, 0)}
    assert f"no stock is named in row {row}." in found["stocks"]["a.csv"]["problem"]


def test_a_row_with_no_name_does_not_stop_an_update(region, tmp_path):
    (new,) = written(tmp_path, {"new.csv": lines("Stock,Year,Escapement", ",2017,5", "McDonald Lake,2017,5")})
    assert region({"a.csv": COUNTS, "goals.csv": GOALS}, "--add", new)["tally"]["McDonald Lake"] == (4, 5)


@pytest.mark.parametrize(
    "counts",
    [
        lines(
            "Stock,Year,Escapement,Notes", *each("McDonald Lake,{y},{m},"), *each("Chilkat River,{y},{c},")
        ).replace("1719,", "1719,late"),
        lines("Stock,pop_no,Year,Escapement", *each("McDonald Lake,12,{y},{m}\nChilkat River,13,{y},{c}")),
        COUNTS + ",Average,1761\n",
    ],
    ids=["a remark", "a stock's number", "an average"],
)
def test_what_stands_beside_the_counts_changes_no_rating(region, counts):
    assert region({"a.csv": counts, "goals.csv": GOALS})["tally"] == RIGHT


def test_a_species_that_is_written_on_every_row_does_not_pass_to_the_next_stock(region):
    rows = [*each("Chilkat River,Chinook,{y},{c}"), *each("McDonald Lake,,{y},{m}")]
    stocks = region({"a.csv": lines("Stock,Species,Year,Escapement", *rows)})["stocks"]
    assert [stock["species"] for stock in stocks.values()] == ["Chinook", None]


def test_odd_and_even_may_name_places(region):
    counts = long_table({"Even Creek": CHILKAT, "Odd Creek": MCDONALD})
    found = region({"a.csv": counts, "goals.csv": "Stock,Goal\nEven Creek,1750\nOdd Creek,55000"})
    assert found["tally"] == {"Even Creek": (4, 5), "Odd Creek": (3, 5)}


def test_a_doubtful_goal_holds_up_no_other(region):
    files = {"a.csv": COUNTS, "goals.csv": GOALS.replace("1750,3500", "1.750,3.500")}
    found = region(files)
    assert found["tally"] == RIGHT | {"Chilkat River": (None, 0)}
    assert "--answer decimal=comma" in found["stocks"]["Chilkat River"]["problem"]
    assert region(files, "--answer", "decimal=comma")["tally"] == RIGHT


@pytest.mark.parametrize(
    "headings", ["valid_from,valid_to", "In force from,Until", "Effective from,Effective to"]
)
def test_the_years_of_a_goal_are_not_passed_over(region, headings):
    goals = f"Stock,Goal,{headings}\nChilkat River,1750,2013,2015\nMcDonald Lake,55000,2015,2013"
    found = region({"a.csv": COUNTS, "goals.csv": goals})
    assert found["tally"]["Chilkat River"] == (2, 3)
    assert "ends in 2013, before it begins in 2015" in found["stocks"]["McDonald Lake"]["problem"]


def test_years_that_may_be_those_of_the_goals_are_asked_about(region):
    files = {"a.csv": COUNTS, "goals.csv": "Stock,Goal,BOF cycle\nChilkat River,1750,2015"}
    assert "What is the year in the BOF cycle column?" in region(files)["stocks"]["goals.csv"]["problem"]


@pytest.mark.parametrize(
    ("other", "goals", "tally"),
    [
        ("Fish Creek", ["South,Fish Creek,1750"], {"Fish Creek (South)": (4, 5)}),
        ("Bear Creek", ["North,Fish Creek,9000", "South,Fish Creek,1750"], {"Fish Creek": (4, 5)}),
        ("Bear Creek", ["North,Fish Creek,9000"], {}),
        ("Bear Creek", ["Southeast,Fish Creek,1750"], {"Fish Creek": (4, 5)}),
    ],
)
def test_a_goal_goes_to_the_stream_of_its_own_area(region, other, goals, tally):
    rows = each(f"North,{other},{{y}},{{m}}\nSouth,Fish Creek,{{y}},{{c}}")
    found = region(
        {"a.csv": lines("Area,Stock,Year,Escapement", *rows), "goals.csv": lines("Area,Stock,Goal", *goals)}
    )
    assert {name: own for name, own in found["tally"].items() if own[1]} == tally


def test_a_stock_with_nothing_in_the_chosen_column_is_warned_of(region):
    counts = lines("Stock,Year,w_spawn,tot_spawn", *each("McDonald Lake,{y},{c},{m}\nChilkat River,{y},{c},"))
    found = region({"a.csv": counts, "goals.csv": GOALS}, "--answer", "escapement_column=D")
    assert found["tally"] == RIGHT
    assert [
        name for name, one in found["stocks"].items() if "tot_spawn column is blank" in str(one["remarks"])
    ] == ["Chilkat River"]


def test_a_broken_sheet_that_is_named_for_a_stock_gives_its_reason_in_that_stocks_row(region):
    sheets = {"McDonald Lake": [("Year", "Escapement"), *zip(YEARS, MCDONALD, strict=True)]}
    sheets |= {name: [("see", "the"), ("old", "file")] for name in ("Notes", "Otter Creek", "Situk")}
    found = region({"a.xlsx": workbook(sheets), "goals.csv": "Stock,Goal\nMcDonald Lake,55000\nSitUK,500"})
    assert found["tally"] == {"McDonald Lake": (3, 5), "Otter Creek": (None, 0), "Situk": (None, 0)}
    assert found["stocks"]["Situk"]["problem"].startswith("a.xlsx, sheet Situk")
