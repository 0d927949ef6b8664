import pytest

from analysis.stock import Kind

JULY = "date,count | 1983-07-14,5 | 1983-07-15,1234"


def notes(reading):
    return " ".join(note.text for note in reading.notes)


@pytest.mark.parametrize(
    "text",
    [
        'Date,Count | 7/14/1983,5 | 7/15/1983,"1,234"',
        "DATE ; Daily count | 14.07.1983; 5 | 15.07.1983;1 234",
        "Date,Count | 14-Jul-83,5 | 15-Jul-83,1234",
        'Date,Count | "Thursday, July 14th, 1983",5 | 1983-07-15T08:00:00,1234',
        "Date,Count | 30511,5 | 30512,1234",
        "Date,Count | 19830714,5 | 19830715,1234",
        "Year,DOY,Fish | 1983,195,5 | 1983,196,1234",
        "yr,month,day,sockeye | 1983,July,14,5 | ,,15,1234",
        "Year,Date,Count | 1983,14-Jul,5 | 1983,15-Jul,1234",
        "Weir, 1983 | Printed,2024-01-05 |  | Date,Count | 7/14,5 | 7/15,1234 | Total,1239 | * A footnote",
        "Date,1983 ^a,1984 | 7/14,5,– | 7/15,1234,ND",
        ",1983,,1984, | Date,Daily,Cum,Daily,Cum | 14-Jul,5,5,, | 15-Jul,1234,1239,,",
        "Date,1982,1983 prelim | 7/14,,5 | 7/15,,1234",
        "Date,1983 | 2024-07-14,5 | 2024-07-15,1234",
        "Year,7/14,7/15 | 1983,5,1234 | 1984,,",
        "Weir counts 1983 | Day,Jun,Jul | 14,,5 | 15,,1234 | 31,,",
        "Date,Count | 1983-07-15,1234* | Date,Count |  | 1983-07-14,5 | 1983-07-16,n.a.",
        "Date,Cumulative count | 1983-07-14,5 | 1983-07-15,1239",
        "Date,Count,Crew,Water temp | 1983-07-14,5,AB,11.5 | 1983-07-15,1234,CD,12 | ,1239,,",
    ],
)
def test_each_form_gives_the_same_counts(tidy, text):
    assert tidy(text) == JULY


@pytest.mark.parametrize(
    ("text", "key", "answer", "expected"),
    [
        ("Date,Count | 7/8/1983,5", "date_order", "dmy", "1983-08-07,5"),
        ("Date,Count | 7/8/1983,5", "date_order", "mdy", "1983-07-08,5"),
        (
            "date,count | 1983-07-14,1.234 | 1983-07-15,7",
            "decimal",
            "comma",
            "1983-07-14,1234 | 1983-07-15,7",
        ),
        ("date;count | 1983-07-14;1,234", "decimal", "comma", "1983-07-14,1.2340"),
        ("date,count | 1983-07-14,5 | 1983-07-14,6", "duplicates", "sum", "1983-07-14,11"),
        ("date,count | 1983-07-14,5 | 1983-07-14,6", "duplicates", "last", "1983-07-14,6"),
        ("date,shift,count | 1983-07-14,am,5 | 1983-07-14,pm,5", "duplicates", "sum", "1983-07-14,10"),
        (
            "date,species,count | 1983-07-14,Coho,5 | 1983-07-15,Sockeye,6",
            "species",
            "sockeye",
            "1983-07-15,6",
        ),
        ("date,species,count | 1983-07-14,Coho,5 | 1983-07-14,Sockeye,6", "species", "all", "1983-07-14,11"),
        ("Date,Sockeye,Coho,Coho jacks | 1983-07-14,5,6,1", "species", "Sockeye", "1983-07-14,5"),
        ("Chum | Date,Count | 1983-07-14,5 | Coho | 1983-09-14,6", "species", "Coho", "1983-09-14,6"),
        ("Date,Count,Estimated,Total | 1983-07-14,5,1,6", "count_column", "D", "1983-07-14,6"),
        ("Year,Date,Count | 1983,2024-07-14,5", "year_source", "year", "1983-07-14,5"),
        ("date,count | 1983-07-14,(5)", "brackets", "negative", "1983-07-14,-5"),
        ("date,count | 1983-07-14,5 | 1983-07-15,-999", "missing_code", "missing", "1983-07-14,5"),
        ("Year,Day,Count | 1983,2,5", "day_of_year", "yes", "1983-01-02,5"),
        ("Date,Count,Jacks | 1983-07-14,5,2", "jacks", "included", "1983-07-14,3,2"),
        ("Date,Rain | 1983-07-14,2", "rain_unit", "in", "1983-07-14,5.08"),
        (
            "Date,Count | 1983-11-07,1 | 1983-12-07,2 | 13/07/1983,3",
            "swapped_dates",
            "yes",
            "1983-07-11,1 | 1983-07-12,2 | 1983-07-13,3",
        ),
    ],
)
def test_what_is_ambiguous_waits_for_an_answer(read, tidy, text, key, answer, expected):
    unanswered = read(text)
    assert (unanswered.tables, unanswered.error) == ((), None)
    assert [question.key for question in unanswered.open_questions] == [key]
    assert tidy(text, **{key: answer}).split(" | ", 1)[1] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            'date,count | 1983-07-14,5 | 1983-07-15,"1,2O4"',
            'table.csv, row 3: "1,2O4" in the count column is not',
        ),
        ("date,count | 1983-07-14,1,234 | 1983-07-15,7", "row 2 has more cells than there are headings"),
        ("date,count,notes | 1983-07-14,1,234, | 1983-07-15,7,", 'split the number "1,234"'),
        ("date,count | 1983-07-14,5 | ,6 | 1983-07-16,7", "row 3 has numbers but no date"),
        ("date,count | 1983-06-31,5", "is not a real date"),
        (
            "date,count | 7/14/1983,5 | 7/15/1983,5 | 16/7/1983,6",
            'row 4: "16/7/1983" in the date column has its day',
        ),
        ("date,count | 14-Jul,5", "have no year"),
        ("date,count | 1983-07-14,12k", "is not a number"),
        ("date,count | 1983-07-14,12%", "is a percentage"),
        ("Date,1983,1984 | 31-Dec,1,2 | 1-Jan,3,4", "follows December"),
        ("date,rain_cm | 1983-07-14,-2", "is negative"),
        ("date,harvest | 1983-07-14,2", "one row for each year"),
        ("1983-07-14,5 | 1983-07-15,6", "no row of headings"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(read, text, message):
    reading = read(text)
    assert reading.tables == ()
    assert message in reading.error


def test_days_not_counted_do_not_become_zeros(tidy):
    text = "date,count | 1983-07-14,0 | 1983-07-15, | 1983-07-16,NA | 1983-07-18,-2.5"
    assert tidy(text) == "date,count | 1983-07-14,0 | 1983-07-18,-2.5"


def test_a_lumped_row_keeps_its_fish(read):
    reading = read("Date,1983,1984 | 21-Sep,4,1 | 22 Sep–19 Nov,182,– | Total,186,1")
    frame = reading.tables[0].frame
    assert (len(frame), frame["count"].sum()) == (1 + 59 + 1, 187)
    assert "22 Sep-19 Nov" in notes(reading)
    assert "disagrees" not in notes(reading)


def test_a_wrong_total_gets_a_warning_and_is_not_used(read):
    reading = read("date,count | 1983-07-14,5 | 1983-07-15,6 | Total,20")
    assert reading.tables[0].frame["count"].sum() == 11
    assert [(n.warning, "printed 20, sum 11" in n.text) for n in reading.notes] == [(True, True)]


def test_running_totals_under_a_plain_heading_are_queried(read):
    text = "date,count | " + " | ".join(f"1983-07-{day:02},{day * day}" for day in range(1, 21))
    assert read(text).open_questions[0].key == "counts"
    assert read(text, counts="cumulative").tables[0].frame["count"].sum() == 400


@pytest.mark.parametrize(
    "text",
    [
        "Date,Adults,Jacks,Total | 1983-07-14,5,2,7",
        "Date,Total,Jacks | 1983-07-14,7,2",
        "Date,Stage,Count | 1983-07-14,Adult,5 | 1983-07-14,jack,2",
    ],
)
def test_jacks_stay_apart(read, tidy, text):
    assert tidy(text) == "date,adults,jacks | 1983-07-14,5,2"
    assert "Jacks" in notes(read(text))


def test_a_row_entered_twice_counts_once(read):
    reading = read("date,count | 1983-07-14,5 | 1983-07-14,5")
    assert reading.tables[0].frame["count"].tolist() == [5]
    assert reading.skipped == ((3, "duplicate"),)


def test_fish_going_down_are_left_out_or_subtracted(read, tidy):
    text = "Date,Count,Direction | 1983-07-14,5,Up | 1983-07-14,1,Down | 1983-07-15,2,Down"
    assert [value for value, _ in read(text).open_questions[0].choices] == ["Up", "net", "all", "Down"]
    assert tidy(text, rows_C="Up") == "date,count | 1983-07-14,5 | 1983-07-15,0"
    assert tidy(text, rows_C="net") == "date,count | 1983-07-14,4 | 1983-07-15,-2"


def test_tag_numbers_are_not_added_up_as_fish(read, tidy):
    text = "Date,Fish | " + " | ".join(f"1983-07-{14 + tag % 2},{8500 + tag}" for tag in range(7))
    assert read(text).open_questions[0].key == "identifiers"
    assert tidy(text, identifiers="tags") == "date,count | 1983-07-14,4 | 1983-07-15,3"


def test_fish_from_before_the_first_day_go_on_the_day_before(tidy):
    assert tidy("Date,1983,1984 | Pre 15-Jul,5, | 15-Jul,1234,") == JULY


def test_a_mistyped_year_gets_a_warning(read):
    days = " | ".join(f"1983-07-{day},5" for day in range(10, 20))
    assert "1993-07-20" in notes(read(f"date,count | {days} | 1993-07-20,5"))


def test_blank_rain_is_dry_but_a_marked_day_or_a_blank_month_is_missing(tidy):
    text = "Rainfall in millimetres | Date,1983,1984 | 7/13,7.1, | 7/14,, | 7/15,NA, | 7/16,T,"
    assert tidy(text) == "date,rainfall_cm | 1983-07-13,0.71 | 1983-07-14,0 | 1983-07-16,0"


def test_rain_days_with_no_row_are_dry_only_if_the_user_says_so(read, tidy):
    text = "date,rain (cm) | 1983-07-14,1 | 1983-07-16,2"
    assert read(text).notes[0].warning
    assert tidy(text, rain_unlisted="dry") == "date,rainfall_cm | 1983-07-14,1 | 1983-07-15,0 | 1983-07-16,2"


def test_the_word_in_is_not_inches(read):
    assert read("Rain in Juneau | Date,1983,1984 | 7/14,0.5,1").open_questions[0].key == "rain_unit"


def test_rain_beside_counts_gives_two_tables(tidy):
    text = "Date,Count,Rain (in) | 1983-07-14,5,1"
    assert tidy(text) == "date,count | 1983-07-14,5 | date,rainfall_cm | 1983-07-14,2.54"


def test_the_reading_accounts_for_columns_and_rows(read):
    reading = read("Speel weir |  | Date,Count,Crew | 7/14/1983,5,AB | Total,5,")
    assert (reading.kind, reading.layout, reading.header_row) == (Kind.WEIR, "one row a day", 3)
    assert reading.columns == ((0, "Date", "date"), (1, "Count", "count"), (2, "Crew", None))
    assert reading.skipped == ((1, "title or note"), (2, "empty"), (5, "total"))
    assert [(question.key, question.answer) for question in reading.questions] == [("date_order", "mdy")]


def test_a_failed_reading_still_shows_its_columns(read):
    reading = read("Date,Count | 1983-07-14,5 | l5-Jul,6")
    assert reading.error
    assert (reading.header_row, [column.role for column in reading.columns]) == (1, ["date", "count"])


def test_roles_make_a_table_with_no_headings_readable(tidy):
    assert tidy("1983-07-14,9,5 | 1983-07-15,9,1234", roles={0: "date", 1: "ignore", 2: "count"}) == JULY


def test_an_answer_that_is_not_a_choice_leaves_the_question_open(read):
    assert read("date,rain_cm | 1983-07-14,1", rain_unit="feet").open_questions[0].key == "rain_unit"
