"""PowerPoint templates such as an agency might have."""

import io
import zipfile
from functools import cache

from PIL import Image
from pptx import Presentation
from pptx.util import Pt

SAMPLE, FONT = "A sample slide", "Verdana"
LOGO = (620, 420, 80, 70)
"""On a 4:3 slide, it covers a corner of the content placeholder."""


def rezipped(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


@cache
def agency_template(layouts=range(11), scale=1.0):
    """A 4:3 .potx with a logo, its own font, a sample slide, and layouts renamed and in reverse order."""
    file = Presentation()
    Image.new("RGB", (8, 7), "darkgreen").save(png := io.BytesIO(), "PNG")
    every = list(file.slide_layouts)
    sample = file.slides.add_slide(every[layouts[0]])
    sample.shapes.add_textbox(0, 0, Pt(200), Pt(40)).text = SAMPLE
    sample.notes_slide.notes_text_frame.text = SAMPLE
    logo = sample.shapes.add_picture(png, *map(Pt, LOGO)).element
    _, link = file.slide_master.part.get_or_add_image_part(png)
    logo.blipFill[0].rEmbed = link
    file.slide_master.shapes[-1].element.addnext(logo)
    for at, layout in enumerate(every):
        layout.name = f"Agency {at}"
        if at not in layouts:
            file.slide_layouts.remove(layout)
    order = file.slide_master.element.sldLayoutIdLst
    order[:] = reversed(order)
    file.slide_width, file.slide_height = Pt(720 * scale), Pt(540 * scale)
    for owner in (file.slide_master, *file.slide_layouts):
        for place in owner.element.xpath(".//a:xfrm/*"):
            place.attrib.update({name: str(round(int(value) * scale)) for name, value in place.items()})
    file.save(stream := io.BytesIO())
    return rezipped(
        stream.getvalue(),
        lambda name, part: (
            part.replace(b"presentation.main", b"template.main").replace(b"Calibri", FONT.encode())
            if name.endswith(".xml")
            else part
        ),
    )
