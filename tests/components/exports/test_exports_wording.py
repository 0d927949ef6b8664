"""What an editor would send back, looked for in the reports and workbooks of many stocks."""

import re
from functools import cache

import pytest
from docx.enum.text import WD_COLOR_INDEX

from analysis import open_study
from analysis.notes import Message, Note, fact_of
from analysis.pipeline import NO_AGES
from analysis.reading.rain_units import RAIN_UNITS
from analysis.reading.stored_notes import upgraded_note
from components.exhibits import findings
from components.exhibits.view import View
from components.exhibits.wording import about
from components.exports.document.outline import Heading, Numbered, Paragraph
from components.exports.document.report import report
from components.exports.workbook import review_workbook
from components.services.progress import silent
from tests.components.exports.export_readers import (
    figures_of,
    open_page,
    open_report,
    open_workbook,
    read,
    squeezed,
)
from tests.components.exports.export_studies import EXAMPLES, example
from tests.support.stocks import CASES

APP_LANGUAGE = re.compile(
    r"pin it|More settings|[Cc]lick|Robustness shows|A setting decides|under Escapement|\b[Yy]our?\b|\?"
    r"|(?:^|[.,:] )(?:Add|Check|Choose|Enter|Give|Restore|Try|add|try|use) ",
    re.MULTILINE,
)
# As they read once laid out, where a subscript has lost its mark.
SYMBOLS = [
    "MSY",
    "SMSY",
    "UMSY",
    "SEQ",
    "SMAX",
    "SGEN",
    "CV",
    "SE",
    "SD",
    "AICc",
    "R-hat",
    "BEG",
    "SEG",
    "OEG",
    "AR(1)",
    "β",
    "σ",
    "φ",
    "α′",
    "D",
]
AWKWARD_CASES = ("in-millions.csv", "stray-date.csv", "washout.csv", "jacks")


@cache
def _case(name):
    view = View(open_study([CASES / name]))
    return view.review, report(view)


def _prose(blocks):
    return "\n".join(b.legend if isinstance(b, Numbered) else b.text for b in blocks)


def _under(heading, blocks):
    return blocks[blocks.index(Heading(heading)) + 1 :]


def _symbols(text):
    return {s for s in SYMBOLS if re.search(rf"(?<!\w){re.escape(s)}(?!\w)", text.replace("_", ""))}


@pytest.fixture(scope="module")
def page(exported):
    return cache(lambda name: open_page(exported(name, "html")).xpath("//main")[0])


def _lines(element):
    return "\n".join(
        part.text_content() for part in element.xpath(".//p | .//li | .//figcaption | .//td | .//th")
    )


def test_a_report_has_no_app_language_and_no_baseline(page, name):
    text = _lines(page(name))
    assert APP_LANGUAGE.findall(text) == []
    assert "baseline" not in text.lower()


@pytest.mark.parametrize("name", ["speel-2014", "klawock-2008", "too-few-broods", "awkward"])
def test_nor_has_a_workbook_and_it_defines_its_symbols(exported, name):
    contents = read(exported(name, "xlsx"), "xlsx")
    assert APP_LANGUAGE.findall(contents.text) == []
    assert "baseline" not in contents.text.lower()
    definitions = next(table for table in contents.tables if table[0][0] == "Symbols and abbreviations")
    assert _symbols(contents.text) == _symbols("\n".join(row[0] for row in definitions))


@pytest.mark.parametrize("case", AWKWARD_CASES)
def test_notes_on_files_stay_in_the_record_and_no_warning_is_lost(case):
    review, blocks = _case(case)
    tables = [
        b for b in _under("Record of this analysis", blocks) if getattr(b, "title", "").startswith("Notes")
    ]
    record = "\n".join(str(cells[1]) for table in tables for cells in table.content.cells)
    body = _prose(blocks)
    assert ".csv" not in body
    assert APP_LANGUAGE.findall(f"{body}\n{record}") == []
    assert record.count(".csv") == sum(note.text.count(".csv") for note in review.notes)
    assert [note for note in review.warnings if note.fact not in body + record] == []


def test_advice_goes_and_facts_and_the_users_words_stay():
    assert fact_of(NO_AGES) == "A brood table needs ages."
    high = Message("It is high.", "Check the unit.", instead="The unit may be wrong.").after("rain.csv: ")
    note = Note("data", high)
    assert note.text == "rain.csv: It is high. Check the unit."
    assert note.fact == "rain.csv: It is high. The unit may be wrong."
    assert Note("data", "Field estimate: Creel survey. Check station.").fact.endswith("Check station.")


def test_a_note_that_an_earlier_release_stored_gets_its_fact_and_its_code():
    def opened(text):
        return Note(**upgraded_note({"stage": "data", "text": text, "warning": False}))

    assert opened("r.csv: Over 40 cm fell. Check the unit.").fact.endswith("fell. The unit may be wrong.")
    assert opened("r.csv: Rainfall in inches was turned into centimetres.").code == RAIN_UNITS["in"].note_code
    assert opened("The file marks these counts as incomplete: 2019, 2021.").years == (2019, 2021)


def test_the_list_has_the_symbols_that_are_used_and_each_table_has_its_key(page, name):
    main = page(name)
    listed = _symbols("\n".join(term.text_content() for term in main.iter("dfn")))
    used = "\n".join(map(_lines, main.xpath("figure | ul")))
    used += "\n".join(
        p.text_content() for p in main.xpath("p[@class != 'definition' and @class != 'reference']")
    )
    assert listed == _symbols(used)
    for figure in main.xpath("figure[.//table]"):
        caption = figure.find("figcaption").text_content()
        assert [s for s in _symbols(_lines(figure)) if f"{s} = " not in caption] == []


def test_scenarios_appear_only_when_pinned(exported):
    view = View(example("redoubt-2003", omit=(1991,)))
    assert "scenario" not in _prose(report(view)).lower()
    assert "Scenarios" not in open_workbook(review_workbook.build(view, silent))
    pinned = read(exported("awkward", "html"), "html")
    assert pinned.row("This review")[1] == "Nothing"
    figures = figures_of(open_page(exported("awkward", "html"))).values()
    names = {trace.get("name") for figure in figures for trace in figure["data"]}
    assert "This review" in names
    assert "Baseline" not in names


def test_reruns_are_of_the_state_space_model_and_the_simple_curves_are_stamped_as_such(exported, viewed):
    content, book = exported("speel-2014", "html"), open_workbook(exported("speel-2014", "xlsx"))
    document = open_page(content)
    feet = {
        document.get_element_by_id(id).get("aria-label"): figure["layout"]["title"]["text"]
        for id, figure in figures_of(document).items()
    }
    assert "State-space" in feet["Expected yield"]
    assert "State-space" in book["Reference points"]["A3"].value
    reruns = [feet["Each year left out in turn"], feet["The goal as each year was added"]]
    reruns += [book[sheet]["A3"].value for sheet in ("Influence", "Robustness", "Retrospective")]
    assert [foot for foot in reruns if "Ricker" in foot or "State-space" not in foot] == []
    assert "State-space" not in book["Models"]["A3"].value
    own = about(viewed("speel-2014").review.yields.point("s_msy"))
    assert f"matters most: without it, SMSY moves from {own} to" in document.text_content()
    states = next(column for column in book["Robustness"].iter_cols(values_only=True) if "Rerun" in column)
    assert {"Fitted", "Reweighted"} <= set(states)
    assert own in book["Models"]["A2"].value
    assert "The goal rests on the exact value" in book["Reference points"]["A2"].value


def test_the_author_is_prompted_in_highlighted_brackets(exported):
    prompts = [
        p for p in open_report(exported("run-table", "docx")).paragraphs if p.text.startswith("[Author")
    ]
    assert len(prompts) == 4
    assert {run.font.highlight_color for p in prompts for run in p.runs} == {WD_COLOR_INDEX.YELLOW}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_finding_opens_the_summary_and_the_recommendation(page, viewed, name):
    leads = [lead.text_content() for lead in page(name).xpath("h2/following-sibling::*[1][@class='lead']")]
    assert leads == [findings.finding(viewed(name))] * 2


def test_a_removal_is_reported_without_a_proposed_goal():
    view = View(example("redoubt-2003", proposal={"remove": True}))
    blocks = report(view)
    assert _under("Recommendation", blocks)[0].text.startswith("Draft finding: removal")
    assert not re.search("proposed (goal|bounds)|no chances", _prose(blocks))
    assert open_workbook(review_workbook.build(view, silent))["Summary"]["B3"].value.startswith(
        "Draft finding: removal"
    )


@pytest.mark.parametrize(
    ("proposal", "term"),
    [
        ({"type": "OEG"}, "OEG"),
        ({"type": "Inriver"}, "Inriver"),
        ({"lower_bound_only": True, "type": "SEG"}, "Lower-bound SEG"),
    ],
)
def test_the_goal_type_in_use_is_defined_and_no_other(proposal, term):
    blocks = report(View(example("klawock-2008", proposal=proposal)))
    terms = {block.term for block in blocks if isinstance(block, Paragraph)}
    assert terms & {"BEG", "OEG", "Inriver", "Lower-bound SEG"} == {term}


def test_a_state_space_report_says_whose_broods_each_table_has(exported):
    text = squeezed(read(exported("speel-2014", "html"), "html").text)
    assert squeezed("offspring by age at return, as the model estimates them") in text
    assert squeezed("fitted to the broods as counted, without the state-space model") in text
    assert not [words for words in ("straight from the data", "same brood table") if squeezed(words) in text]


def test_a_list_of_years_ends_in_and_in_a_warning_too(exported):
    assert squeezed("rough in 1988 and 1991") in squeezed(read(exported("speel-2014", "html"), "html").text)


def test_a_stock_with_no_past_goal_has_no_caption_that_speaks_of_one(exported):
    with_goals, without = (
        read(exported(name, "html"), "html").text for name in ("speel-2014", "klawock-2008")
    )
    assert ("in force that year" in with_goals, "in force that year" in without) == (True, False)
