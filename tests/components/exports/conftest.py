import io
from functools import cache

import pytest
from PIL import Image

from analysis import review
from components.exhibits.view import View
from components.exports.document import word
from components.exports.formats import FORMATS, export
from components.exports.slides import presentation
from tests.components.exports.export_studies import DRAWN, EXAMPLES, OTHERS, study_named


def _blank_pictures(pictures, progress):
    Image.new("RGB", (4, 2), "white").save(png := io.BytesIO(), "PNG")
    return [png.getvalue()] * len(pictures)


@pytest.fixture
def undrawn(monkeypatch):
    """Slides get blank pictures, with no wait for a browser."""
    monkeypatch.setattr(presentation, "draw", _blank_pictures)


@pytest.fixture(scope="session")
def exported(sampler_service):
    """Each export is made once. To save time, only two examples have their figures drawn by the browser."""

    @cache
    def make(name, suffix):
        with pytest.MonkeyPatch.context() as patch:
            for module in () if name in DRAWN else (presentation, word):
                patch.setattr(module, "draw", _blank_pictures)
            return export(FORMATS[suffix], study_named(name), sampler_service)

    return make


@pytest.fixture(scope="session")
def viewed(sampler_service):
    """A study as the screen has it."""
    return cache(lambda name: View(study_named(name), lambda inputs: sampler_service.wait("test", inputs)))


@pytest.fixture(params=[*EXAMPLES, *OTHERS])
def name(request):
    return request.param


@pytest.fixture
def analysed():
    return lambda study: review(study.stock, study.plan.settings)
