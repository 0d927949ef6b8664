"""The written review, in Word and as a web page."""

import re
from dataclasses import replace

import pytest
from docx.enum.section import WD_ORIENT

from components.exhibits.methods import methods_counts, methods_model
from components.exhibits.view import View
from components.exhibits.wording import about, about_range
from components.exports.document.report import report
from components.exports.formats import FORMATS, export
from tests.components.exports.export_readers import figures_of, open_page, open_report, open_slides, read
from tests.components.exports.export_studies import example

LABEL = r"(?:Figure|Table) A?\d+"


def _styled(document, style):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == style]


def test_exhibits_are_numbered_in_order_and_the_text_refers_to_each(exported, name):
    document = open_report(exported(name, "docx"))
    labels = [re.match(LABEL, caption)[0] for caption in _styled(document, "Caption")]
    for series in ("Figure ", "Table ", "Table A"):
        own = [label for label in labels if label.rstrip("0123456789") == series]
        assert own == [f"{series}{number + 1}" for number in range(len(own))]
    assert len(labels) == len(document.tables) + len(document.inline_shapes)
    assert sorted(re.findall(LABEL, " ".join(_styled(document, "Normal")))) == sorted(labels)
    body = document.element
    targets = [code.split()[1] for code in body.xpath("//w:instrText/text()") if code.startswith(" REF")]
    assert sorted(targets) == sorted(body.xpath("//w:bookmarkStart/@w:name"))
    assert len(body.xpath("//w:tr[1]/w:trPr/w:tblHeader")) == len(document.tables)
    assert all(body.xpath("//wp:docPr/@descr"))
    assert _styled(document, "Heading 1")[:7] == [
        "Summary",
        "Symbols and abbreviations",
        "Introduction",
        "Methods",
        "Results",
        "Warnings",
        "Recommendation",
    ]


def test_the_references_are_the_works_that_the_text_cites(exported, name):
    document = open_report(exported(name, "docx"))
    text = " ".join([*_styled(document, "Normal"), *_styled(document, "Caption")])
    # The data's source is cited in full where it stands.
    text = re.sub(r"The source of the data is [^.]*\.", "", text)
    cited = set(re.findall(r"([A-Z]\w+) and \w+ \(?(\d{4})\)", text))
    cited |= set(re.findall(r"(?<=\()([A-Z][a-z]+) (\d{4})\)", text))
    cited |= set(re.findall(r"(?:The|A|a) ([A-Z]\w+) \((\d{4})\)", text))
    listed = {re.match(r"(\w+).*?(\d{4})\.", work).groups() for work in _styled(document, "Bibliography")}
    assert listed == cited


def test_only_wide_tables_turn_the_page(exported):
    def orientations(name):
        return [section.orientation for section in open_report(exported(name, "docx")).sections]

    assert orientations("speel-2003") == [WD_ORIENT.PORTRAIT, WD_ORIENT.LANDSCAPE]
    assert orientations("escapements-only") == [WD_ORIENT.PORTRAIT]


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        (
            "speel-2003",
            [
                "short season missed, were 1983, 1995 and 2002",
                "Passage E in 1984, 1989 and 2001 was estimated by run timing",
                "32.45 ln(cm) − 38.74",
                "2001 was given its own method by choice: run timing",
                "mean harvest rate of 34.2%",
                "14 brood years (1983–1996)",
                "bias correction was applied",
                "80% of MSY",
                "nearest 1,000",
                "with seed 1",
            ],
            ["estimated by count regression", "Prior distributions"],
        ),
        (
            "speel-2014",
            ["went in late in 1995", "runs of 1983–2011, at ages 4 to 6", "Gamma(0.001, 0.001)"],
            ["estimated by rainfall", "took whichever"],
        ),
        ("redoubt-2003", ["mean age composition in 1998", "90% of MSY", "nearest 2,500"], ["The weir"]),
        ("klawock-2008", ["tier 3", "5th to the 65th percentile"], ["Ricker", "bias correction"]),
        ("run-table", ["autoregressive residuals", "maximum likelihood"], ["The weir"]),
        (
            "brood-table",
            ["Beverton and Holt", "No bias correction was applied", "as the brood table gave"],
            ["Scheuerell"],
        ),
        ("too-few-broods", ["No curve could be fitted"], ["least squares to"]),
        ("awkward", ["13 brood years (1983–1990 and 1992–1996)", "left out 1991 by choice"], []),
    ],
)
def test_the_methods_say_what_was_done_and_nothing_else(exported, name, said, unsaid):
    text = read(exported(name, "docx"), "docx").text
    assert [phrase for phrase in said if phrase not in text] == []
    assert [phrase for phrase in unsaid if phrase in text] == []


def test_a_year_with_its_own_value_is_not_claimed_for_a_method(analysed):
    review = analysed(
        example("speel-2003", expansion="timing", overrides=[{"year": 1987, "passage": 20_000}])
    )
    expanded = "1984–1986, 1988–1992 and 1996–2001"
    assert f"Passage E in {expanded} was estimated by run timing" in " ".join(
        methods_counts.escapement(review)
    )
    assert "1987 passage was set by choice to 20,000" in " ".join(methods_counts.run_and_broods(review))


def test_a_year_that_fell_back_is_given_to_the_method_that_it_really_had(analysed):
    text = " ".join(
        methods_counts.escapement(analysed(example("speel-2014", model="ricker", expansion="rainfall")))
    )
    assert "In 1995 the chosen method was unavailable (the rain curve does not cover a late start)" in text
    assert "Passage E in 1995 was estimated by run timing" in text


def test_the_methods_follow_the_seed_and_the_rounding(analysed):
    review = analysed(example("speel-2003", seed=77, round_to=500, yield_fraction=0.85))
    text = " ".join([*methods_model.model(review), *methods_model.goal(review)])
    assert all(phrase in text for phrase in ("with seed 77", "nearest 500", "85% of MSY"))


def test_the_page_is_whole_in_itself_and_its_links_land(exported, name):
    page = open_page(exported(name, "html"))
    assert page.xpath("//@src | //link[@href != 'data:,']") == []
    assert len(page.xpath("//script")) == 3
    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {link.removeprefix("#") for link in page.xpath("//a/@href")} <= set(ids)
    assert set(figures_of(page)) == set(page.xpath("//div[@class='plot']/@id"))


def test_a_figure_plots_the_broods_and_carries_its_stock_and_years(exported, viewed):
    figures, points = (
        figures_of(open_page(exported("speel-2003", "html"))),
        viewed("speel-2003").review.points,
    )
    traces = [trace for figure in figures.values() for trace in figure["data"]]
    broods = next(trace for trace in traces if trace.get("name") == "Brood year")
    assert broods["x"] == pytest.approx(points.spawners)
    assert broods["y"] == pytest.approx(points.recruits)
    for figure in figures.values():
        assert "Speel Lake sockeye (2003) · Brood years 1983–1996" in figure["layout"]["title"]["text"]


def test_no_control_character_reaches_a_figure(exported):
    data = open_page(exported("awkward", "html")).get_element_by_id("figures").text
    assert "=1+1" in data
    assert not re.search(r"\\u00[01]", data)


def test_equations_are_words_own_and_are_numbered_in_order(exported):
    document = open_report(exported("speel-2014", "docx"))
    numbers = [text.strip("\t()") for text in _styled(document, "Equation")]
    assert numbers == [str(number) for number in range(1, 11)]
    assert len(document.element.xpath("//m:oMath")) == len(numbers)
    assert len(open_page(exported("speel-2014", "html")).xpath("//math")) == len(numbers)


def test_there_is_one_table_of_parameters_and_one_of_priors(exported):
    tables = read(exported("speel-2014", "docx"), "docx").tables
    headings = [table[0][1] for table in tables if table[0][0] == "Parameter"]
    assert headings == ["Meaning", "Median"]


def test_the_summary_gives_each_estimate_an_interval_and_counts_the_years_above(exported, viewed):
    summary = " ".join(_styled(open_report(exported("speel-2014", "docx")), "List Bullet")[:8])
    yields = viewed("speel-2014").review.yields
    for name in ("msy", "s_msy"):
        assert f"{about(yields.point(name))} (95% interval {about_range(*yields.interval(name))})" in summary
    assert "within its goal in 22 of 29 years, above it in none and below it in 7" in summary


def test_written_sections_replace_their_prompts_and_blank_ones_leave_the_web_page(sampler_service):
    study = example("klawock-2008")
    profile = study.stock.profile.replace(description="A clear lake.\nIt has <b>three</b> streams.")
    study = replace(study, stock=replace(study.stock, profile=profile, name="Otter Lake, copy, next review"))
    page = open_page(export(FORMATS["html"], study, sampler_service))
    text = page.xpath("//main")[0].text_content()
    assert "It has <b>three</b> streams." in text and page.findtext(".//h1") == "Otter Lake"
    assert not [words for words in ("Author to complete", "The fisheries", "next review") if words in text]
    prompts = [block for block in report(View(study)) if getattr(block, "look", "") == "prompt"]
    assert len(prompts) == 3


def test_a_deck_lists_its_notes_master(exported):
    deck = open_slides(exported("run-table", "pptx"))
    (link,) = deck.element.xpath("p:sldMasterIdLst/following-sibling::*[1]/p:notesMasterId/@r:id")
    assert deck.part.related_part(link) is deck.notes_master.part
