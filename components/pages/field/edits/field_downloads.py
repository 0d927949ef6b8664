"""Files from the Field estimates page: figures, tables, the input and its template."""

import csv
import io

from analysis import InputError
from analysis.reading import spreadsheet_safe
from components.exhibits.field.field_figures import figures_of
from components.exhibits.field.field_tables import rows_of, tables_of
from components.exhibits.figure import EXPORT_FONT_PX, render
from components.exhibits.wording import file_stem
from components.pages.field.edits.work import Work, work_on
from components.shell.loop.session import Session


def download_figure(session: Session, method: str, name: str, kind: str) -> None:
    work = work_on(session, method)
    estimate = work.need_estimate()
    figure = next((figure for figure in figures_of(estimate) if figure.name == name), None)
    if figure is None or kind not in ("png", "svg"):
        raise InputError("This estimate has no such figure. Reload the page.")
    # A number of fish is named for the estimator that gave it, which may be another method's.
    basis = [estimate.label if estimate.unit == "fish" else work.method.label, work.title]
    if estimate.year and str(estimate.year) not in work.title:
        basis.append(str(estimate.year))
    drawn = render(figure.plot, EXPORT_FONT_PX, (figure.title, " · ".join(basis)))
    session.download_image(_file_name(work, name), kind, drawn)


def download_table(session: Session, method: str, index: str) -> None:
    work = work_on(session, method)
    tables = {str(at): table for at, table in enumerate(tables_of(work.need_estimate()))}
    if index not in tables:
        raise InputError("This estimate has no such table. Reload the page.")
    session.download_csv(_file_name(work, tables[index].title), rows_of(tables[index]).to_csv())


def download_input(session: Session, method: str) -> None:
    work = work_on(session, method)
    text = io.StringIO()
    csv.writer(text).writerows(map(spreadsheet_safe, row) for row in work.sheet.cells)
    # The name is kept, because dates without a year take it from there.
    session.download_csv(file_stem(work.sheet.place.removesuffix(".csv")), text.getvalue())


def download_template(session: Session, method: str) -> None:
    session.download(f"{method}-template.csv", work_on(session, method).method.template.read_bytes())


def _file_name(work: Work, part: str) -> str:
    return file_stem(f"{work.method.name} {work.need_estimate().year or ''} {part}")
