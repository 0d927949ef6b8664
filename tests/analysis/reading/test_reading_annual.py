import pytest

from analysis.stock import Kind

BOTH = "year,escapement | 1983,1990 | 1984,2001 | year,harvest | 1983,2005 | 1984,2010"
AGES = "year,1.2,1.3 | 1983,5,6 | 1984,7,0"
RUN = "year,spawners,harvest,age_4,age_5 | 1983,100,50,40,60"
BROOD = "year,spawners,recruits | 1983,100,250"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("yr,Esc,catch | 1983a,1990,2005 | 1984*,2001,2010 | Average,1996,2008", BOTH),
        ("Year,Escapement,Total run | 1983,1990,3995 | 1984,2001,4011", BOTH),
        ("Year,1983,1984 | Escapement,1990,2001 | Harvest,2005,2010", BOTH),
        ("Year,Esc,,Year,Catch | 1983,1990,,1984,2010 | 1984,2001,,1983,2005", BOTH),
        ("Year,Esc | 1983,1990 | 1984,2001 |  | The bay | Year,Catch | 1983,2005 | 1984,2010", BOTH),
        ("Year,Escapement (thousands),Harvest | 1983,1.99,2005 | 1984,2.001,2010", BOTH),
        ("Year,a1.3,Age 1.2,n | 1983,6,5,11 | 1984,0,7,7 | 1985,n.a.,n.a.,", AGES),
        ("Age,Return year, | ,1983,1984 | 1.2,5,7 | 1.3,6,0 | Total,11,7", AGES),
        ("Year,Age,n | 1983,1.2,5 | 1983,1.3,6 | 1984,1.2,7", AGES),
        ("Year;1,2;1,3 | 1983;5%;6% | 1984;7%;0%", AGES),
        ("Year,4,5 | 1983,<0.01,1", "year,age_4,age_5 | 1983,0.005,1"),
        ("yr,S,N,A4,A5 | 1983,100,150,40,60", RUN),
        ("Year,Spawners,Catch,Age-4,Age-5 | 1983,100,50,40%,60%", RUN),
        ("year,spawn,R | 1983,100,250", BROOD),
        ("Brood Year,Escapement,Return,R/S | 1983,100,250,2.5", BROOD),
        ("Brood year,Escapement,Age 4,Age 5 | 1983,100,50,200", BROOD),
        ("Year,Harvest (hundreds) | 1988,2.5", "year,harvest | 1988,250"),
        (
            "Year,Seine,Sport,Seine CV,Sport CV | 1983,300,100,0.1,0.4",
            "year,harvest,harvest_cv | 1983,400,0.125",
        ),
        ("Year,Brood stock | 1988,259", "year,broodstock | 1988,259"),
        ("Year,Escapement,SE | 1983,200,50", "year,escapement,escapement_cv | 1983,200,0.25"),
        ("Year,Harvest,CV (%) | 1983,200,15", "year,harvest,harvest_cv | 1983,200,0.15"),
        ("Year,Harvest,CV | 1983,200,1.5%", "year,harvest,harvest_cv | 1983,200,0.015"),
        ("Year,Age,Harvest | 1983,4,10 | 1983,5,30", "year,harvest,age_4,age_5 | 1983,40,10,30"),
        ('Year,Goal,Type | 2003-present,"4,000–13,000",BEG', "year,lower,upper,type | 2003,4000,13000,BEG"),
        ("Year,Escapement,Harvest rate,Goal lower | 1983,100,0.5,50", "year,escapement | 1983,100"),
        ("Year,Escapement | 1983,100 | 1984,", "year,escapement | 1983,100 | 1984,"),
    ],
)
def test_each_form_gives_its_tidy_table(tidy, text, expected):
    assert tidy(text) == expected


@pytest.mark.parametrize(
    ("text", "key", "answer", "expected"),
    [
        ("Year,Spawners,Return | 1983,100,250", "returns", "recruits", BROOD),
        ("Year,Stock,Esc | 1983,A,1 | 1984,B,2", "stock", "B", "year,escapement | 1984,2"),
        ("Year,Stock,Esc | 1983,A,1 | 1983,B,2 | 1983,Total,3", "stock", "all", "year,escapement | 1983,3"),
        (
            "Year,Wild escapement,Total escapement | 1983,1,3",
            "escapement_column",
            "B",
            "year,escapement | 1983,1",
        ),
        ("Year,Wild catch,Hatchery catch | 1983,1,9", "fishery", "Wild catch", "year,harvest | 1983,1"),
        ("Year,Sockeye catch,Total | 1983,1,9", "fishery", "Sockeye catch", "year,harvest | 1983,1"),
        ("Year,Harvest | 1983,1 | 1983,2", "duplicates", "first", "year,harvest | 1983,1"),
        ("Year,Harvest,CV | 1983,9,2", "harvest_cv_unit", "percent", "year,harvest,harvest_cv | 1983,9,0.02"),
        (
            'Year,Harvest | 1983,"1,23" | 1984,"1,500"',
            "decimal",
            "comma",
            "year,harvest | 1983,1.23 | 1984,1.5",
        ),
        ("In thousands of fish | Year,Harvest | 1983,2", "scale", "1000", "year,harvest | 1983,2000"),
        ("Year,Commercial,Sport,Inlet | 1983,10,5,7", "column_D", "harvest", "year,harvest | 1983,22"),
        ("Year,1.2,1.3,Other | 1983,10,5,7", "column_D", "ignore", "year,1.2,1.3 | 1983,10,5"),
        ("Year,Esc,Below | 1983,10,5 | 1984,20,", "column_C", "add", "year,escapement | 1983,15 | 1984,20"),
        ("Year,Harvest | 1983,5 | 1984,Closed", "words_closed", "zero", "year,harvest | 1983,5 | 1984,0"),
        ("Year,3_2,2_1 | 1983,5,6", "age_notation", "gilbert-rich", "year,0.1,1.1 | 1983,6,5"),
        ("Year,1.2,1.3,1.2,1.3 | 1983,1,2,5,6", "age_columns", "2", "year,1.2,1.3 | 1983,5,6"),
    ],
)
def test_what_is_ambiguous_waits_for_an_answer(read, tidy, text, key, answer, expected):
    assert [question.key for question in read(text).open_questions] == [key]
    assert tidy(text, **{key: answer}) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Year,Harvest | 1983,-5", 'row 2: "-5" in the Harvest column is negative'),
        ("Year,Harvest | 1983,5 | l984,6", 'row 3: "l984" in the Year column is not a year'),
        ("Year,Harvest | 1983,5 | 1984,6 | ,12", "row 4 has numbers but no year"),
        ("Year,Escapement,Run | 1983,100,90", "the run of 1983 (90) is less than its escapement (100)"),
        ("Year,Lower,Upper | 1983,9,5", "above the upper bound"),
        ("Brood year,age_4,age_5 | 1983,9,5", "listed by brood year"),
        ("Year,Harvest | 1700,5 | 2000,6", "limit of 300 years"),
        ("By ocean age | Year,Age 2,Age 3 | 1983,9,5", "do not give the brood year"),
        ("Year,Harvest | 1983,5 | #N/A,6", 'row 3: "#N/A" in the Year column is not a year'),
        ("Year,Harvest | 1983,NA", "has no numbers"),
        ("Year,Harvest | 1983,1e99", "too large"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(read, text, message):
    assert message in read(text).error


def test_numbers_with_no_name_take_their_kind_from_the_file_or_the_user(read):
    assert read("Year,N | 1983,5").open_questions[0].key == "kind"
    assert read("Year,N | 1983,5", file="sport catch.csv").tables[0].kind == Kind.HARVEST
    assert read("Year,Speel | 1983,5", kind="broodstock").tables[0].frame["broodstock"].tolist() == [5]


FISHERIES = "Year,Fishery,Harvest,CV,age_4,age_5 | 1983,Net,300,0.1,1,0 | ,Sport,100,0.4,0,50"


def test_fisheries_are_summed_with_weighted_ages_and_added_variances(read, tidy):
    # The standard errors are 30 and 40, so the sum's is 50.
    assert tidy(FISHERIES) == "year,harvest,harvest_cv,age_4,age_5 | 1983,400,0.125,300,100"
    assert [(question.key, question.answer) for question in read(FISHERIES).questions] == [("fishery", "all")]


def test_one_fishery_can_be_chosen(tidy):
    assert tidy(FISHERIES, fishery="Sport") == "year,harvest,harvest_cv,age_4,age_5 | 1983,100,0.4,0,50"


@pytest.mark.parametrize(
    "text",
    [
        "Year,Commercial,Sport,Total | 1983,10,5,15",
        "Year,Commercial harvest,Sport harvest | 1983,10,5",
        "Year,Gear,Catch | 1983,Seine,10 | 1983,Troll,5 | 1983,Total,15",
        "Fishery,1983,1984 | Bay,10, | River,5, | Total,15,",
    ],
)
def test_a_total_is_never_added_to_its_fisheries(read, text):
    assert read(text).tables[0].frame["harvest"].sum() == 15


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Year,Commercial,Sport | 1983,10,5 | 1984,10,NA", "no harvest given in 1984"),
        ("Year,Commercial,Sport,Total | 1983,10,5,50", "differs from the sum"),
        ("Year,1.2,1.3,Total | 1983,10,5,70", "printed 70, sum 15"),
        ("Year,Esc,Harvest,Run | 1983,100,20,150", "do not add up to the run in 1983"),
        ("Year,Esc | 1983,100 | Weir washed out,200", "Row 3 was taken for a note"),
    ],
)
def test_doubtful_numbers_get_a_warning(read, text, warning):
    assert any(note.warning and warning in note.text for note in read(text).tables[0].notes)


@pytest.mark.parametrize(
    "headings", ["Harvest (lbs),Other", "Catch (tonnes),Other", "Age-.2,Age-.3", "ln S,ln R"]
)
def test_what_is_not_fish_or_total_age_is_not_read_unasked(read, headings):
    assert read(f"Year,{headings} | 1983,1,2", file="harvest.csv").tables == ()


def test_a_role_outranks_the_heading(tidy):
    text = "year,escapement,weir_count | 1983,100,90"
    assert tidy(text) == "year,escapement | 1983,100"
    assert tidy(text, roles={2: "escapement"}) == "year,escapement | 1983,90"


def test_broodstock_is_not_taken_from_spawners_a_second_time(read):
    assert [t.kind for t in read("Year,Spawners,Broodstock | 1983,90,10").tables] == [Kind.ESCAPEMENT]
    both = read("Year,Escapement,Broodstock | 1983,100,10").tables
    assert [table.kind for table in both] == [Kind.ESCAPEMENT, Kind.BROODSTOCK]
