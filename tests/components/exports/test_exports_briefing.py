"""The slide options: the cover, the sections, an agency's template, and the offer of the long run."""

import io
import itertools
import re
import zipfile

import pytest
from pptx.util import Pt

from analysis import InputError, open_study
from analysis.reading.limits import MAX_FILE_BYTES, MAX_ZIP_MEMBERS
from components.commands import export as command
from components.commands.main import main
from components.exhibits.catalogue import steps
from components.exports.formats import is_quick_run
from components.exports.record import today
from components.exports.slides import presentation
from components.exports.slides.deck import Deck
from components.exports.slides.sections import SECTIONS
from components.exports.slides.template import read_template
from components.services.progress import silent
from components.shell.edits import briefing_edits, downloads, review_edits, setting_edits
from tests.components.exports.export_readers import open_slides, read
from tests.components.exports.export_templates import FONT, LOGO, SAMPLE, agency_template, rezipped
from tests.support.visitor import Visitor

pytestmark = pytest.mark.usefixtures("undrawn")
TITLE_AND_CONTENT, TITLE_ONLY, BLANK = 1, 5, 6


def _export(target, *more):
    return main(["export", "klawock-2008", *map(str, more), "--to", str(target)])


def _changed(part_name, change):
    return rezipped(agency_template(), lambda name, part: change(part) if name == part_name else part)


def _too_many_parts():
    with zipfile.ZipFile(stream := io.BytesIO(agency_template()), "a") as archive:
        for number in range(MAX_ZIP_MEMBERS):
            archive.writestr(f"ppt/media/{number}.png", b"")
    return stream.getvalue()


def _mostly_empty_slide():
    narrow = agency_template((TITLE_AND_CONTENT,))
    return rezipped(narrow, lambda _, part: part.replace(b'cx="9144000"', b'cx="40000000"'))


def test_flags_fill_the_cover_choose_the_sections_and_give_the_look(tmp_path):
    (template := tmp_path / "agency.potx").write_bytes(agency_template())
    flags = ["--presenter", "<b>Area biologist\x07", "--agency", "Fish & Game", "--meeting", "Finfish"]
    left_out = ",".join(name for name in SECTIONS if name != "run")
    flags += ["--date", "March", "--leave-out", left_out, "--template", template]
    target = tmp_path / "a.pptx"
    assert _export(target, *flags) == 0
    cover, run = open_slides(target.read_bytes()).slides
    lines = ["Escapement goal review · March", "Finfish", "<b>Area biologist", "Fish & Game"]
    assert cover.placeholders[1].text.splitlines() == lines
    assert run.shapes.title.text.startswith("The run has averaged")
    assert (cover.slide_layout.name, run.slide_layout.name) == ("Agency 0", "Agency 1")


def test_a_blank_date_is_today(exported):
    cover = open_slides(exported("brood-table", "pptx")).slides[0]
    assert cover.placeholders[1].text == f"Escapement goal review · {today()}"


def test_a_saved_review_keeps_the_options_until_a_flag_overrides_them(tmp_path):
    first, second = tmp_path / "first.zip", tmp_path / "second.zip"
    assert _export(first, "--presenter", "Area biologist", "--leave-out", "appendix, run") == 0
    assert open_study([str(first)]).plan.briefing.left_out == ("run", "appendix")
    assert main(["export", str(first), "--leave-out=", "--to", str(second)]) == 0
    kept = open_study([str(second)]).plan.briefing
    assert (kept.presenter, kept.left_out) == ("Area biologist", ())


@pytest.mark.parametrize(
    ("target", "flags", "message"),
    [
        ("a.pptx", ["--leave-out", "runs"], "no section “runs”. Choose from finding, history"),
        ("a.pptx", ["--template", "gone.potx"], "gone.potx cannot be read"),
        ("a.pptx", ["--template", "a.pptx"], "is the template"),
        ("a.docx", ["--template", "agency.potx"], "--template is for slides"),
    ],
)
def test_a_bad_flag_is_refused_and_writes_nothing(tmp_path, monkeypatch, capsys, target, flags, message):
    monkeypatch.chdir(tmp_path)
    assert _export(target, *flags) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("layouts", "scale"), [(range(11), 1), ((TITLE_ONLY,), 2)])
def test_a_template_keeps_its_look_and_the_content_keeps_to_its_room(viewed, layouts, scale):
    template = read_template("agency.potx", agency_template(layouts, scale))
    content = presentation.build(viewed("klawock-2008"), silent, template)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(SAMPLE.encode() in archive.read(name) for name in archive.namelist())
        assert FONT.encode() in archive.read("ppt/theme/theme1.xml")
    deck = open_slides(content)
    assert (deck.slide_width, deck.slide_height) == (Pt(720 * scale), Pt(540 * scale))
    (logo,) = [shape for shape in deck.slide_master.shapes if not shape.is_placeholder]
    assert logo.left == Pt(LOGO[0] * scale)
    assert today() in read(content, "pptx").text
    for slide in deck.slides:
        assert all(shape.text for shape in slide.placeholders)
    for slide in list(deck.slides)[1:]:
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in (logo, *slide.shapes)]
        assert all(box[2] <= deck.slide_width and box[3] <= deck.slide_height for box in boxes)
        for a, b in itertools.combinations(boxes, 2):
            assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1])


@pytest.mark.parametrize(
    ("file", "make", "cause"),
    [
        ("a.ppt", agency_template, "not a kind of file"),
        ("a.potx", lambda: agency_template()[:5000], "damaged, cut short"),
        ("a.potx", lambda: bytes(MAX_FILE_BYTES + 1), "larger than the limit"),
        ("a.potx", _too_many_parts, "unpacks to more .* without its slides"),
        ("a.pptx", lambda: _changed("[Content_Types].xml", lambda _: b"<Types/>"), "not a PowerPoint"),
        ("a.potx", lambda: _changed("ppt/slideMasters/slideMaster1.xml", lambda x: x[:99]), "master or"),
        ("a.potx", lambda: agency_template((BLANK,)), "has a title placeholder"),
        ("a.potx", _mostly_empty_slide, "none of its layouts leaves room"),
    ],
)
def test_an_unsuitable_template_is_refused_by_name_and_cause(file, make, cause):
    with pytest.raises(InputError, match=f"^{file} .*{cause}"):
        read_template(file, make())


def test_a_template_with_unnumbered_placeholders_and_no_text_styles_still_gives_its_look():
    def as_libreoffice_writes(name, part):
        if "slideLayouts/slideLayout" in name or "slideMasters/slideMaster" in name:
            part = re.sub(rb' idx="1"|<p:txStyles>.*</p:txStyles>', b"", part, flags=re.DOTALL)
            part = re.sub(rb"<a:rPr [^>]*/>", b'<a:rPr sz="2100"/>', part)
        return part

    deck = Deck("", read_template("a.potx", rezipped(agency_template(), as_libreoffice_writes)).content)
    deck.cover("Stock", ["Area biologist"], [])
    title, text = deck.file.slides[0].placeholders
    assert (title.text, text.text) == ("Stock", "Area biologist")
    assert title.text_frame.paragraphs[0].runs[0].font.size == Pt(21)


def test_a_template_belongs_to_one_browser_survives_a_refusal_and_can_be_removed(visitor, services):
    visitor.do(briefing_edits.set_template, [("agency.potx", agency_template())])
    kept = briefing_edits.template_of(visitor.session)
    assert kept.file == "agency.potx"
    assert briefing_edits.template_of(Visitor(services).session) is None
    assert visitor.do(briefing_edits.set_template, [("broken.potx", b"PK")]).refused
    assert briefing_edits.template_of(visitor.session) == kept
    visitor.do(briefing_edits.set_briefing, {}, ["finding"])
    visitor.do(downloads.start_export, "pptx")
    job = services.exports.of((visitor.visit.key, visitor.visit.tab))
    job.wait()
    assert open_slides(job.outcome.file[1]).slides[0].slide_layout.name == "Agency 0"
    assert briefing_edits.template_of(visitor.do(briefing_edits.remove_template).session) is None


def test_the_presentation_follows_the_sections_and_a_refusal_changes_nothing(visitor):
    visitor.do(review_edits.open_stored, "klawock-2008")
    visitor.do(briefing_edits.set_briefing, {"presenter": " Area biologist "}, ["recommendation", "run"])
    assert [step.name for step in steps(visitor.screen.view)] == ["run", "recommendation"]
    assert visitor.do(briefing_edits.set_briefing, {"presenter": "x" * 201}, list(SECTIONS)).refused
    assert visitor.plan.briefing.presenter == "Area biologist"
    assert briefing_edits.sections_shown(visitor.session) == ["run", "recommendation"]


def test_the_offer_turns_the_long_run_on(visitor):
    session = visitor.session
    assert not is_quick_run(session.settings)
    setting_edits.set_setting(session, "model", "state-space")
    assert is_quick_run(session.settings)
    downloads.start_long_run(session)
    assert session.plan.settings.state_space.long_run
    assert not is_quick_run(session.settings)


@pytest.mark.parametrize(
    ("flags", "named"),
    [(["--model", "state-space"], True), (["--model", "state-space", "--long-run"], False), ([], False)],
)
def test_the_command_names_the_long_run_only_for_a_quick_one(tmp_path, monkeypatch, capsys, flags, named):
    monkeypatch.setattr(command, "export", lambda *_, **__: b"")
    assert _export(tmp_path / "a.xlsx", *flags) == 0
    assert ("--long-run" in capsys.readouterr().err) == named
