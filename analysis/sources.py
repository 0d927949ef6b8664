"""Where a study comes from: an example's name, a folder, files, or a saved review."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from analysis.models import imported_draws
from analysis.notes import InputError, Note
from analysis.reading import ReadOptions, Sheet, load_path, load_sheets, read_sheets
from analysis.reading.files import rival_sheets, which_sheet
from analysis.reading.read_options import NO_OPTIONS
from analysis.reading.step1_open.loading import read_bytes
from analysis.saved_review import (
    MANIFEST,
    PREVIOUS,
    Manifest,
    is_saved_review,
    is_table_file,
    open_review,
    parse_manifest,
    study_as_saved,
    whole_study,
)
from analysis.stock import Kind, Stock, Table
from analysis.study import Plan, Study

DATA = Path(__file__).resolve().parent.parent / "data"


def example_names() -> list[str]:
    """The examples, by the `order` in their review.json and then by name."""
    orders = {path.parent.name: _manifest(path.parent).order for path in DATA.glob(f"*/{MANIFEST}")}
    return sorted(orders, key=lambda name: (orders[name] is None, orders[name], name))


@lru_cache(maxsize=16)
def open_example(name: str) -> Study:
    """Read once, as a study cannot be changed and every visitor starts from an example."""
    return _open_folder(_example_folder(name), NO_OPTIONS)


def example_sheets(name: str) -> list[Sheet]:
    return [sheet for path in _table_files(_example_folder(name)) for sheet in load_path(path)]


def template(kind: Kind | str) -> str:
    """A CSV with the headings of one kind of table, for the user to fill in."""
    return (DATA / "templates" / f"{Kind(kind)}.csv").read_text(encoding="utf-8")


def open_study(sources: Sequence[str | Path], options: ReadOptions = NO_OPTIONS) -> Study:
    """Open a study: a stock's tables, with the choices made about them.

    Args:
        sources: An example's name, a folder, a saved review, or files. Files beside an example, a folder or
            a saved review add to its tables, or replace them by kind.
        options: Corrections to how the files are read.

    Raises:
        InputError: If a file cannot be read, or leaves a question open.

    >>> open_study(["klawock-2008"])
    <Study of Klawock Lake sockeye (2008): escapement, harvest, weir>
    """
    if not sources:
        raise InputError(f"Name a folder, files, a saved review or an example ({_example_list()}).")
    studies: list[Study] = []
    sheets: list[Sheet] = []
    for source in sources:
        path = Path(source)
        if path.is_dir():
            studies.append(
                _open_folder(
                    path, options if len(sources) == 1 else options.replace(roles=(), cells="", sheets=())
                )
            )
        elif path.is_file():
            data = read_bytes(path)
            if is_saved_review(data):
                studies.append(open_review(path.name, data))
            else:
                sheets += load_sheets(path.name, data)
        elif str(source) in example_names():
            studies.append(open_example(str(source)))
        else:
            raise InputError(
                f"{source} was not found. Name a folder, a file or an example ({_example_list()})."
            )
    if len(studies) > 1:
        raise InputError(
            f"{studies[0].stock.name} and {studies[1].stock.name} are separate reviews. Open one at a time."
        )
    tables = _one_stock(sheets, options, studies[0].stock.tables if studies else ()) if sheets else []
    if studies:
        return _with_tables(studies[0], tables)
    first = Path(sources[0]).resolve()
    return Study(Stock(first.stem if len(sources) == 1 else first.parent.name, tuple(tables)), Plan())


def with_draws(study: Study, path: str | Path, options: ReadOptions = NO_OPTIONS) -> Study:
    """The study with its curve taken from a file of posterior draws."""
    own = options if Path(options.file).name == Path(path).name else NO_OPTIONS
    tables = read_sheets(load_path(path), own.replace(kind=Kind.DRAWS, file=""))
    settings = study.plan.settings.replace(model=imported_draws.MODEL.name)
    return replace(_with_tables(study, tables), plan=study.plan.replace(settings=settings))


def _one_stock(sheets: list[Sheet], options: ReadOptions, earlier: Sequence[Table] = ()) -> list[Table]:
    tables = read_sheets(sheets, options, earlier)
    if rivals := rival_sheets(sheets, tables):
        raise InputError(which_sheet(rivals))
    return tables


def _with_tables(study: Study, added: list[Table]) -> Study:
    tables = {table.kind: table for table in study.stock.tables}
    for table in Stock(study.stock.name, tuple(added)).tables:
        if replaced := tables.get(table.kind):
            table = table.noted(Note("data", f"{table.file} replaces {replaced.file} of {study.stock.name}."))
        tables[table.kind] = table
    return replace(study, stock=replace(study.stock, tables=tuple(tables.values())))


def _open_folder(folder: Path, options: ReadOptions) -> Study:
    manifest = _manifest(folder) if (folder / MANIFEST).is_file() else None
    study = _study_in(folder, manifest, options)
    previous = read_bytes(folder / PREVIOUS) if (folder / PREVIOUS).is_file() else None
    return whole_study(folder.name, study, manifest, previous) if manifest else study


def _study_in(folder: Path, manifest: Manifest | None, options: ReadOptions) -> Study:
    paths = _table_files(folder)
    if not paths:
        raise InputError(f"{folder} holds no CSV, TSV or Excel files. Name the folder that has the tables.")
    was_saved = manifest is not None and manifest.checksum is not None
    if manifest and was_saved and (study := study_as_saved(manifest, {p.name: read_bytes(p) for p in paths})):
        return study
    tables = _one_stock([sheet for path in paths for sheet in load_path(path)], options)
    if was_saved:
        text = f"The tables in {folder.name} have changed since the review was saved."
        tables[0] = tables[0].noted(Note("data", text))
    return manifest.study(tables) if manifest else Study(Stock(folder.resolve().name, tuple(tables)), Plan())


def _table_files(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if is_table_file(path.name) and path.is_file())
    except OSError:
        raise InputError(f"{folder} cannot be opened. Check that you may read it.") from None


def _manifest(folder: Path) -> Manifest:
    return parse_manifest(folder.name, read_bytes(folder / MANIFEST))


def _example_folder(name: str) -> Path:
    if name not in {path.parent.name for path in DATA.glob(f"*/{MANIFEST}")}:
        raise InputError(f'There is no example named "{name}". Choose one of {_example_list()}.')
    return DATA / name


def _example_list() -> str:
    return ", ".join(example_names())
