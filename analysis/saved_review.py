"""A saved review: one zip with a CSV for each table, and review.json for everything else."""

import csv
import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Annotated

from pydantic import BeforeValidator, Field

from analysis.choices import Caption, Choices, Text
from analysis.goals.recorded_result import Outcome, Record
from analysis.notes import InputError, Note
from analysis.pipeline import Sampler, review, sample_here
from analysis.reading import load_sheets, read_sheets, table_to_csv
from analysis.reading.limits import MAX_CELLS, MAX_SHEET_ROWS, check_file_size
from analysis.reading.step1_open.archives import ZIP_MARK, open_archive, read_member
from analysis.reading.stored_notes import upgraded_note
from analysis.reading.tidy import is_tidy
from analysis.reading.writing import frame_from_csv
from analysis.settings import Settings
from analysis.stock import Kind, Profile, Stock, Table
from analysis.study import MAX_SCENARIOS, Briefing, Plan, Scenario, Study
from analysis.updating.deciding import with_inferred_decisions
from analysis.updating.recording import outcome_of
from analysis.version import VERSION

FORMAT_VERSION = 3
MANIFEST, PREVIOUS = "review.json", "previous.zip"
MAX_UNREAD = 400
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".rdb", ".dly")


class SavedTable(Choices):
    kind: Kind
    file: str = ""
    """The name of the file that the table was first read from."""
    notes: tuple[Annotated[Note, BeforeValidator(upgraded_note)], ...] = ()
    answers: str = ""

    @property
    def member(self) -> str:
        return f"{self.kind}.csv"


class Manifest(Choices):
    """review.json. An example folder's has no `tables` or `checksum`."""

    format_version: int
    app_version: str = ""
    id: Caption = ""
    name: str
    source: str = ""
    profile: Profile = Profile()
    unread: Annotated[tuple[Text, ...], Field(max_length=MAX_UNREAD)] = ()
    order: int | None = None
    """An example's place in the list of examples."""
    settings: Settings = Settings()
    baseline: Settings | None = None
    scenarios: Annotated[tuple[Scenario, ...], Field(max_length=MAX_SCENARIOS)] = ()
    briefing: Briefing = Briefing()
    tables: Annotated[tuple[SavedTable, ...], Field(max_length=len(Kind))] = ()
    checksum: str | None = None
    result: Outcome | None = None
    has_previous: bool = False

    def study(self, tables: list[Table]) -> Study:
        settings = self.settings.replace(stored_by="1.0") if self.format_version == 1 else self.settings
        plan = Plan(
            settings=settings,
            baseline=self.baseline or self.settings,
            scenarios=self.scenarios,
            briefing=self.briefing,
        )
        record = None
        if self.result and self.checksum:
            record = Record(outcome=self.result, checksum=self.checksum, settings=settings)
        stock = Stock(self.name, tuple(tables), self.source, self.profile)
        return Study(stock, plan, record=record, id=self.id, unread=self.unread)


def save_review(study: Study, sampler: Sampler = sample_here) -> bytes:
    """A study as a saved review: the bytes of a zip, which are the same for the same study.

    The review is run, so that its goal is recorded. `sampler` is as for `review`.

    >>> from analysis import open_study
    >>> save_review(open_study(["redoubt-2003"]))[:2]
    b'PK'
    """
    return _zipped(study, outcome_of(review(study.stock, study.plan.settings, sampler, tested=False)))


def save_frozen(study: Study) -> bytes:
    """Save a study with the result that it recorded, whatever this version would compute."""
    record = study.record
    applies = record and record.is_of(study.stock.checksum, study.plan.settings)
    return _zipped(study, record.outcome if record and applies else None)


def _zipped(study: Study, result: Outcome | None) -> bytes:
    stock, plan = study.stock, study.plan
    saved = tuple(
        SavedTable(kind=table.kind, file=table.file, notes=table.notes, answers=table.answers)
        for table in stock.tables
    )
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        app_version=VERSION,
        id=study.id,
        name=stock.name,
        source=stock.source,
        profile=stock.profile,
        unread=study.unread,
        settings=plan.settings,
        baseline=plan.baseline,
        scenarios=plan.scenarios,
        briefing=plan.briefing,
        tables=saved,
        checksum=stock.checksum,
        result=result,
        has_previous=study.previous is not None,
    )
    members = {MANIFEST: manifest.model_dump_json(indent=2, exclude={"order"}) + "\n"}
    members |= {about.member: table_to_csv(table) for about, table in zip(saved, stock.tables, strict=True)}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text.encode("utf-8"), zipfile.ZIP_DEFLATED)
        if study.previous:
            archive.writestr(zipfile.ZipInfo(PREVIOUS), save_frozen(study.previous))
    return buffer.getvalue()


def is_saved_review(data: bytes) -> bool:
    """Tell a saved review, even one cut short, from a workbook, which is a zip too."""
    if not data.startswith(ZIP_MARK):
        return False
    try:
        with open_archive("", data) as archive:
            return any(PurePosixPath(name).name == MANIFEST for name in archive.namelist())
    except InputError:
        return MANIFEST.encode() in data[:200]


def open_review(file_name: str, data: bytes) -> Study:
    """The study in a saved review of any release. `file_name` is for the message of an InputError.

    >>> from analysis import open_study
    >>> open_review("saved.zip", save_review(open_study(["klawock-2008"]))).stock.name
    'Klawock Lake sockeye (2008)'
    """
    return whole_study(file_name, *_open(file_name, data))


def open_frozen(file_name: str, data: bytes) -> Study:
    """A last review, which has none of its own and stays as it was recorded."""
    return _open(file_name, data)[0]


def whole_study(place: str, study: Study, manifest: Manifest, previous: bytes | None) -> Study:
    """The study with its last review, and brought up to date if an earlier release saved it."""
    if manifest.has_previous:
        if previous is None:
            raise InputError(
                f"{place} is damaged: its {PREVIOUS}, the last review, is missing. Get another copy."
            )
        study = replace(study, previous=open_frozen(f"The last review inside {place}", previous))
    return with_inferred_decisions(study) if manifest.format_version < 3 else study


def _open(file_name: str, data: bytes) -> tuple[Study, Manifest, bytes | None]:
    check_file_size(file_name, len(data))
    with open_archive(file_name, data) as archive:
        paths = {PurePosixPath(name): name for name in archive.namelist()}
        # Zipping an unzipped review again puts its files inside a folder.
        folders = [path.parent for path in paths if path.name == MANIFEST]
        if len(folders) != 1:
            raise InputError(
                f"{file_name} is not a saved review, which holds one {MANIFEST}. "
                "Choose a file that was made with Save review."
            )
        files = {
            path.name: read_member(archive, name)
            for path, name in paths.items()
            if path.parent == folders[0] and (path.name in (MANIFEST, PREVIOUS) or is_table_file(path.name))
        }
    manifest, previous = parse_manifest(file_name, files.pop(MANIFEST)), files.pop(PREVIOUS, None)
    if manifest.checksum is None:
        sheets = [sheet for name, content in sorted(files.items()) for sheet in load_sheets(name, content)]
        return manifest.study(read_sheets(sheets)), manifest, previous
    if (study := study_as_saved(manifest, files)) is None:
        raise InputError(
            f"{file_name} is damaged: its tables are not the ones that were saved. Get another copy. "
            "If they were edited on purpose, unzip the file and open the tables themselves."
        )
    return study, manifest, previous


def is_table_file(name: str) -> bool:
    """Leaves out the lock files and hidden companions that Excel and macOS put beside a table."""
    return name.lower().endswith(TABLE_SUFFIXES) and not name.startswith((".", "~$"))


def parse_manifest(place: str, data: bytes) -> Manifest:
    check_file_size(place, len(data))
    try:
        values = json.loads(data)
    except (ValueError, RecursionError):
        values = None
    version = values.get("format_version") if isinstance(values, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{place} is damaged: its {MANIFEST} cannot be read. Get another copy.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{place} was saved by a newer version of Escapement Goal Review (format {version}; "
            f"this version reads format {FORMAT_VERSION}). Update the program to open it."
        )
    try:
        if version >= 3 and values.get("checksum") and "profile" not in values:
            # Read as format 3, it would silently lose the decision that an earlier format implies.
            raise InputError(f"It claims format {version}, but lacks the stock's profile.")
        return Manifest.parse(values)
    except InputError as error:
        raise InputError(
            f"{place} is damaged, or comes from a newer version. {error} "
            "Get another copy, or update the program."
        ) from None


def study_as_saved(manifest: Manifest, files: Mapping[str, bytes]) -> Study | None:
    """The study, if the files hold exactly the tables that were saved.

    They bypass the reader's judgement, so that a review keeps its numbers however the reader changes.
    """
    if set(files) != {about.member for about in manifest.tables}:
        return None
    tables = []
    for about in manifest.tables:
        data = files[about.member]
        check_file_size(about.member, len(data))
        if data.count(b"\n") > MAX_SHEET_ROWS or data.count(b",") > MAX_CELLS:
            return None
        try:
            frame = frame_from_csv(data.decode("utf-8-sig"))
        except (ValueError, OverflowError, csv.Error):
            return None
        if not is_tidy(about.kind, frame):
            return None
        tables.append(Table(about.kind, frame, about.file, about.notes, about.answers))
    study = manifest.study(tables)
    return study if study.stock.checksum == manifest.checksum else None
