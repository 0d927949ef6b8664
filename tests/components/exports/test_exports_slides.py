import io
import itertools

import numpy as np
import pytest
from PIL import Image, ImageFont
from pptx.enum.shapes import MSO_SHAPE_TYPE, PP_PLACEHOLDER

from components.exhibits import findings
from components.exhibits.catalogue import steps
from components.exhibits.findings import recommendation_points
from components.exhibits.wording import one_line
from components.exports import text
from components.exports.slides import slide_text
from tests.components.exports.export_readers import cells_of, open_slides, read, squeezed
from tests.components.exports.export_studies import AWKWARD_NAME, DRAWN, EXAMPLES, REASONS, WARNINGS
from tests.support.server import ROOT


def _pictures(slide):
    return [shape for shape in slide.shapes if shape.shape_type == MSO_SHAPE_TYPE.PICTURE]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_deck_follows_the_presentation_with_sharp_described_figures(exported, viewed, name):
    view, deck = viewed(name), open_slides(exported(name, "pptx"))
    assert deck.slide_width * 9 == deck.slide_height * 16
    assert deck.slides[0].shapes.title.text == view.study.stock.name
    drawn = [slide for slide in deck.slides if _pictures(slide)]
    for slide, step in zip(drawn, steps(view), strict=True):
        assert squeezed(slide.shapes.title.text) == squeezed(step.headline(view))
        assert step.figure.caption in slide.notes_slide.notes_text_frame.text
        (picture,) = _pictures(slide)
        assert step.figure.title in picture.element.nvPicPr.cNvPr.get("descr")
        if name not in DRAWN:
            continue
        image = Image.open(io.BytesIO(picture.image.blob))
        assert image.width / picture.width.inches >= 200
        assert image.width / image.height == pytest.approx(picture.width / picture.height, rel=0.005)
        assert (np.asarray(image.convert("L")) < 200).mean() > 0.01


def test_native_tables_have_the_goals_and_their_chances(exported, viewed, name):
    view, contents = viewed(name), read(exported(name, "pptx"), "pptx")
    if points := recommendation_points(view):
        assert [list(line) for line in zip(*points, strict=True)] in contents.tables
    if yields := view.review.yields:
        bounds = np.array([view.review.proposed.lower, view.review.proposed.upper], dtype=float)
        chances = [f"{chance:.0%}" for chance in yields.optimal_yield(bounds, 0.8)]
        assert contents.row("At least 80% of MSY")[1:3] == chances


def test_slides_are_numbered_and_nothing_overlaps_or_leaves_them(exported, name):
    deck = open_slides(exported(name, "pptx"))
    for number, slide in enumerate(deck.slides, 1):
        numbers = [
            s.text for s in slide.placeholders if s.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER
        ]
        assert numbers == ([str(number)] if number > 1 else [])
        assert slide.notes_slide.notes_text_frame.text
        assert len({shape.shape_id for shape in slide.shapes}) == len(slide.shapes)
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
        assert all(box[2] <= deck.slide_width and box[3] <= deck.slide_height for box in boxes)
        for one, other in itertools.combinations(boxes, 2):
            assert min(one[2], other[2]) <= max(one[0], other[0]) or min(one[3], other[3]) <= max(
                one[1], other[1]
            )


def test_the_finding_comes_first_and_the_record_only_in_the_appendix(exported, viewed, name):
    view, slides = viewed(name), list(open_slides(exported(name, "pptx")).slides)
    assert slides[1].shapes.title.text == (
        findings.finding(view, is_brief=True) or findings.recommendation(view)
    )
    assert findings.recommendation(view) in [s.text for s in slides[1].shapes if s.has_text_frame]
    marked = [slide.shapes.title.text.startswith("Appendix") for slide in slides]
    assert marked == sorted(marked)
    said = [" ".join([*s.element.itertext(), s.notes_slide.notes_text_frame.text]).lower() for s in slides]
    before, appendix = " ".join(said[: marked.index(True)]), " ".join(said[marked.index(True) :])
    assert view.review.stock.checksum in appendix
    for word in (view.review.stock.checksum, "checksum", "seed", "priors", "prior,", "bias correction"):
        assert word not in before


@pytest.mark.parametrize(("file", "bold"), [("DejaVuSans.ttf", False), ("DejaVuSans-Bold.ttf", True)])
def test_slides_leave_room_for_dejavu_sans(file, bold):
    try:
        font = ImageFont.truetype(file, 200)
    except OSError:
        pytest.skip("DejaVu Sans is not installed")
    for sample in [one_line(AWKWARD_NAME), *WARNINGS, "1,234,567–8,900,000", "Proposed (BEG)"]:
        assert font.getlength(sample) <= text.width_pt(sample, 200, bold) * slide_text.widening(bold), sample


def test_many_warnings_run_on_in_large_type(exported):
    slides = open_slides(exported("awkward", "pptx")).slides
    tables = [s.table for slide in slides for s in slide.shapes if s.has_table and "warnings" in s.name]
    assert len(tables) > 1
    assert [row[0] for table in tables for row in cells_of(table)[1:] if row[0] in WARNINGS] == WARNINGS
    cells = [cell for table in tables for cell in table.iter_cells()]
    assert min(run.font.size.pt for cell in cells for run in cell.text_frame.paragraphs[0].runs) >= 20


def test_the_notes_give_the_method_of_the_fit_and_of_its_reruns(exported):
    content = exported("speel-2014", "pptx")
    notes = " ".join(slide.notes_slide.notes_text_frame.text for slide in open_slides(content).slides)
    assert "count regression" in notes
    assert "Hamiltonian Monte Carlo" in notes
    assert "Each of these used the state-space model itself" in notes


@pytest.mark.parametrize("weight", ["Regular", "Bold"])
def test_text_is_never_wider_than_it_is_measured(weight):
    # Carlito has Calibri's widths.
    font = ImageFont.truetype(ROOT / "assets" / "fonts" / f"Carlito-{weight}.woff2", 200)
    samples = [one_line(AWKWARD_NAME), *REASONS, *WARNINGS, "1,234,567–8,900,000", "WEIR OUT MIDWAY"]
    for sample in samples:
        assert 1 <= text.width_pt(sample, 200, weight == "Bold") / font.getlength(sample) < 1.2, sample
