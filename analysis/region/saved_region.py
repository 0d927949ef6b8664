"""A saved region: one zip with region.json, and a saved review for each stock."""

import io
import json
import zipfile
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from analysis.choices import Choices, Text
from analysis.notes import STOCK_FAULTS, InputError
from analysis.pipeline import Sampler, review
from analysis.reading.limits import MAX_FILE_BYTES, MEGABYTE, check_file_size
from analysis.reading.step1_open.archives import ZIP_MARK, open_archive, read_member
from analysis.region.reading.arrivals import Progress
from analysis.region.region import MAX_STOCKS, Region, RegionSettings, Unread
from analysis.saved_review import open_review, save_frozen
from analysis.stock import Profile
from analysis.study import Study
from analysis.updating.recording import record_of
from analysis.version import VERSION

FORMAT_VERSION = 2
MANIFEST = "region.json"


class SavedStock(Choices):
    name: Text
    file: Text
    """Its saved review in the zip. In the example, the name of an example review."""
    facts: Profile | None = Field(default=None, exclude=True)
    problem: Text = Field(default="", exclude=True)
    """Format 1 kept these two here. They are now in the stock's own review."""

    def completing(self, study: Study) -> Study:
        stock = replace(study.stock, profile=self.facts or study.stock.profile)
        return replace(study, stock=stock, unread=(self.problem,) if self.problem else study.unread)


class Manifest(Choices):
    format_version: int
    app_version: str = ""
    settings: RegionSettings = RegionSettings()
    stocks: Annotated[tuple[SavedStock, ...], Field(max_length=MAX_STOCKS)] = ()
    unread: Annotated[tuple[Unread, ...], Field(max_length=MAX_STOCKS)] = ()


def save_region(region: Region, sampler: Sampler, progress: Progress = lambda share, text: None) -> bytes:
    """Each review records its result. One whose fit has not finished keeps the record that it had."""
    buffer, stocks = io.BytesIO(), []
    with zipfile.ZipFile(buffer, "w") as archive:
        for done, study in enumerate(region.members):
            name, file = study.stock.name, f"stock-{done + 1:04}.zip"
            progress(done / len(region.members), f"Saving {name}")
            record = study.record
            # Its row says that it could not be analysed, and its data are saved all the same.
            with suppress(*STOCK_FAULTS):
                record = record_of(review(study.stock, study.plan.settings, sampler, tested=False)) or record
            archive.writestr(zipfile.ZipInfo(file), save_frozen(replace(study, record=record)))
            stocks.append(SavedStock(name=name, file=file))
        manifest = Manifest(
            format_version=FORMAT_VERSION,
            app_version=VERSION,
            settings=region.settings,
            stocks=tuple(stocks),
            unread=region.unread,
        )
        archive.writestr(zipfile.ZipInfo(MANIFEST), manifest.model_dump_json(indent=2), zipfile.ZIP_DEFLATED)
    if buffer.tell() > MAX_FILE_BYTES:
        raise InputError(
            f"The region would take more than {MAX_FILE_BYTES // MEGABYTE} MB, and could not be opened. "
            "Leave some stocks out, and save it in two parts."
        )
    return buffer.getvalue()


def is_saved_region(data: bytes) -> bool:
    """Even one that was cut short."""
    if not data.startswith(ZIP_MARK):
        return False
    try:
        with open_archive("", data) as archive:
            return any(name.rpartition("/")[2] == MANIFEST for name in archive.namelist())
    except InputError:
        return b"stock-0001.zip" in data[:100]


def open_region(file: str, data: bytes, progress: Progress = lambda share, text: None) -> Region:
    """A stock whose review is damaged is reported, and the others open."""
    check_file_size(file, len(data))
    with open_archive(file, data) as archive:
        paths = {name.rpartition("/")[2]: name for name in archive.namelist()}
        manifest = parse_manifest(file, read_member(archive, paths[MANIFEST]) if MANIFEST in paths else b"")
        contents = {
            name: read_member(archive, paths[name]) for name in {s.file for s in manifest.stocks} & {*paths}
        }
    members, unread = [], list(manifest.unread)
    for done, stock in enumerate(manifest.stocks):
        progress(done / len(manifest.stocks), f"Opening {stock.name}")
        try:
            study = open_review(f"Its review in {file}", contents.get(stock.file, b""))
            members.append(stock.completing(study))
        except InputError as error:
            unread.append(Unread(name=stock.name, problem=str(error)[:2000], is_saved_stock=True))
    return Region(manifest.settings, tuple(members), tuple(unread))


def parse_manifest(place: str, data: bytes) -> Manifest:
    try:
        values = json.loads(data)
    except (ValueError, RecursionError):
        values = None
    version = values.get("format_version") if isinstance(values, dict) else None
    if type(version) is int and version > FORMAT_VERSION:
        raise InputError(
            f"{place} is a region in format {version}, and this version of Escapement Goal Review reads "
            f"format {FORMAT_VERSION}. Update the program to open it."
        )
    try:
        return Manifest.parse(values)
    except InputError as error:
        raise InputError(
            f"{place} is damaged: its {MANIFEST} cannot be read. {error} Get another copy."
        ) from None
