"""Only what has changed is sent."""

from dash import dcc, html

from components.shell.loop.sending import GRAPH, LEGEND, Result

DIGEST, CARDS = "slot:page.data-digest", "slot:page.children"


def card(title="Curve", entries=("Brood year", "S_MSY 7,770"), y=1):
    legend = html.Div(list(entries), id=LEGEND("curve"))
    return html.Section([title, legend, dcc.Graph(id=GRAPH("curve"), figure={"data": [{"y": [y]}]})])


def sent_after_the_first(content, revision="", emptied=False):
    first = Result({}, "")
    first.put_slot("page", card(), None)
    second = Result(first.digests, revision)
    second.put_slot("page", content, None if emptied else first.parts[DIGEST])
    return second.parts


def test_an_unchanged_slot_is_not_sent():
    assert sent_after_the_first(card()) == {}


def test_a_figure_goes_without_its_card_and_a_legend_as_a_patch():
    parts = sent_after_the_first(card(entries=("Brood year", "S_MSY 8,330"), y=2))
    (step,) = parts.pop("legend:curve.children").to_plotly_json()["operations"]
    assert (step["location"], step["params"]) == ([1], {"value": "S_MSY 8,330"})
    assert parts == {"graph:curve.figure": {"data": [{"y": [2]}]}}


def test_a_legend_of_another_length_goes_whole():
    assert sent_after_the_first(card(entries=())) == {"legend:curve.children": []}


def test_the_whole_slot_goes_if_a_card_differs_or_it_was_emptied_or_the_work_was_revised():
    for content, how in ((card("Yield"), {}), (card(), {"emptied": True}), (card(), {"revision": "b"})):
        parts = sent_after_the_first(content, **how)
        assert parts.keys() == {CARDS, DIGEST}
        assert parts[CARDS].children[2].figure == {"data": [{"y": [1]}]}
