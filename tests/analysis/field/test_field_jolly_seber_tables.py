import pytest
from pytest import approx

from analysis.field import METHODS
from analysis.notes import InputError

HEADER, *LINES = METHODS["jolly-seber"].examples[0].path.read_text(encoding="utf-8").splitlines()
ROWS = [line.split(",") for line in LINES]


def test_leading_zeros_are_restored(estimate, example, warnings_of):
    stripped = [f"{stream},{int(history)},{fish}" for stream, history, fish in ROWS]
    result = estimate("jolly-seber", "\n".join([HEADER, *stripped]))
    assert result.strata == example("jolly-seber").strata
    assert "Check that there were 6 events" in warnings_of(result)


@pytest.mark.parametrize(("column", "pattern"), [("event", "{}"), ("date", "2008-09-{:02}")])
def test_tag_records_give_the_same_result_as_histories(estimate, example, column, pattern):
    records = [
        f"{stream},T{history}-{fish},{pattern.format(3 * event + 3)}"
        for stream, history, count in ROWS
        for fish in range(int(count))
        for event, digit in enumerate(history)
        if digit == "1"
    ]
    result = estimate("jolly-seber", "\n".join([f"stream,tag,{column}", *records, records[0]]))
    assert result.strata == example("jolly-seber").strata
    assert any("repeat a tag" in note.text for note in result.notes)


def test_only_the_seed_changes_the_interval(estimate, example):
    reordered = estimate("jolly-seber", "\n".join([HEADER, *reversed(LINES)]))
    assert reordered.strata[::-1] == example("jolly-seber").strata
    assert example("jolly-seber", seed=2).upper != reordered.upper


def test_a_row_printed_twice_is_questioned(estimate, warnings_of):
    result = estimate("jolly-seber", "\n".join([HEADER, *LINES, "Threemile,000110,10"]))
    assert "row 48 repeats 000110" in warnings_of(result)


def test_an_event_with_no_fish_is_left_out(estimate, example):
    gapped = [f"{stream},{history[:2]}0{history[2:]},{fish}" for stream, history, fish in ROWS]
    assert estimate("jolly-seber", "\n".join([HEADER, *gapped])).strata == example("jolly-seber").strata


def test_lost_fish_are_not_released(estimate):
    result = estimate("jolly-seber", "history,fish,lost / 100,80,20 / 110,12,2 / 101,8, / 010,50, / 011,9,")
    events = result.detail.streams["All fish"].events
    assert events.released[:2].tolist() == [80, 69]
    assert events.survival[0] == approx((12 + 70 * 8 / 10) / 80)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("history,fish / 1,50", "only one event"),
        ("history,fish / 10,50 / 11,5 / 01,40", "use the mark-recapture method"),
        ("history,fish / 100,50 / 010,40 / 001,30", "no fish was caught twice"),
        ("history,fish / 100,50 / 010,40 / 011,9", "released up to event 1"),
        ("history,fish / 1000,50 / 0110,4 / 011,9", "row 4: history 011 has 3 digits"),
        ("history,fish / 102,50", "“102” is not a capture history"),
        ("history,fish / 1.1E+11,50", "not a capture history"),
        ("history,fish / 110,5 / 000,50", "has no capture"),
        ("history,fish / 110,0", "no event"),
        ("history,fish / 110, / 011,4", "fish column is blank"),
        ("history,fish,lost / 110,5,6", "6 fish were lost out of 5"),
        ("tag,event,lost / 7,1,1 / 7,2,0", "row 3: tag 7 was lost"),
    ],
)
def test_impossible_histories_are_explained(estimate, text, message):
    with pytest.raises(InputError, match=message):
        estimate("jolly-seber", text)


def test_the_work_is_bounded(estimate):
    many = "\n".join(["history", *(f"{number:012b}" for number in range(1, 2000))])
    with pytest.raises(InputError, match="too many different histories"):
        estimate("jolly-seber", many, resamples=20_000)


def test_many_fish_at_the_first_event_are_warned_of(example, warnings_of):
    assert "of the fish were there by the first event" in str(warnings_of(example("jolly-seber")))
