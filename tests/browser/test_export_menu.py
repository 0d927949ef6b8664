import io

from PIL import Image
from pptx import Presentation

from components.exhibits.wording import about
from components.exports.formats import FORMATS, export
from tests.components.exports import export_studies as studies
from tests.components.exports.export_readers import read
from tests.components.exports.export_templates import agency_template

DRAWN = "() => [...document.querySelectorAll('.plot')].every((plot) => plot.querySelector('.main-svg'))"


def test_slides_show_progress_and_match_the_screen(dashboard):
    page = dashboard.page
    dashboard.pick("timing")
    page.locator("#export summary").click()
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name="PowerPoint slides").click()
        page.locator("#export-progress progress").wait_for()
    dashboard.settle()
    assert download.value.suggested_filename.endswith(".pptx")
    assert page.locator("#export-progress").is_hidden()
    text = read(download.value.path().read_bytes(), "pptx").text
    s_msy = text.split("About ")[1].split()[0]
    assert s_msy in dashboard.text(".stats")
    assert s_msy != about(7766)

    slides = Presentation(download.value.path()).slides
    files = [shape.image.blob for slide in slides for shape in slide.shapes if hasattr(shape, "image")]
    assert len(set(files)) == len(files) > 5
    assert all(len(Image.open(io.BytesIO(file)).convert("L").getcolors()) > 50 for file in files)


def test_the_menu_works_from_the_keyboard_and_an_export_can_be_cancelled(dashboard):
    page = dashboard.page
    page.locator("#export summary").focus()
    for key in ("Enter", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    page.locator("#export-progress", has_text="Word report").wait_for()
    dashboard.press("Cancel the export")
    assert "cancelled" in dashboard.text("#notice")
    assert page.locator("#export-progress").is_hidden()


def test_slide_options_are_kept_and_the_presentation_follows_them(dashboard):
    page = dashboard.page

    def open_options():
        page.locator("#export summary").click()
        dashboard.press("Slide options…")

    open_options()
    assert page.locator("#export-long-run").get_attribute("hidden") is not None
    dashboard.type("Presenter", "Area biologist")
    page.get_by_label("The stock and its goals").uncheck()
    template = {"name": "agency.potx", "mimeType": "application/zip", "buffer": agency_template()}
    page.locator(".slide-options input[type=file]").set_input_files(template)
    page.locator("#template-name", has_text="agency.potx").wait_for()
    dashboard.press("Save")
    page.reload()
    dashboard.settle()
    open_options()
    assert page.get_by_label("Presenter").input_value() == "Area biologist"
    dashboard.press("Remove the template")
    assert "standard" in dashboard.text("#template-name")
    dashboard.press("Cancel")
    dashboard.go("Present")
    assert "How the fish were counted" in page.locator(".slide .topic").text_content()


def test_the_web_page_opens_offline_asks_for_nothing_and_runs_no_user_text(
    browser, sampler_service, tmp_path
):
    (file := tmp_path / "review.html").write_bytes(
        export(FORMATS["html"], studies.awkward(), sampler_service)
    )
    context = browser.new_context(offline=True)
    page, requests, problems = context.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.goto(file.as_uri())
    page.wait_for_function(DRAWN)
    assert page.locator(".plot").count() > 10
    assert page.title().startswith("=HYPERLINK")
    assert studies.REASONS[1] in page.locator("main").inner_text()

    bar = page.locator(".plot .barlayer .point").first
    bar.scroll_into_view_if_needed()
    # Plotly listens for the mouse only some time after it has drawn, and a move before that is lost.
    for _ in range(100):
        page.mouse.move(0, 0)
        bar.hover(force=True)
        page.wait_for_timeout(100)
        if page.locator(".hovertext").count():
            break
    assert page.locator(".hovertext").count()
    assert (requests, problems) == ([file.as_uri()], [])
    context.close()
