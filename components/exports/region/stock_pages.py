"""What every export says on a stock's own page."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from analysis import Study
from analysis.notes import fact_of
from analysis.region.region import Region
from analysis.region.screening import Row, Screening
from components.exhibits import region_tables as tables
from components.exhibits.figures import FIGURES, Figure
from components.exhibits.view import View
from components.exports.contents import plot_of, signed
from components.exports.text import paragraphs


@dataclass(frozen=True)
class StockPage:
    row: Row
    others: list[Row]
    study: Study | None
    """None for a file that could not be read."""
    headline: str

    @property
    def view(self) -> View | None:
        """A view of the row's own years. Its figure needs no fit, so none is waited for."""
        if self.study is None or not self.row.escapements:
            return None
        settings = self.study.plan.settings
        if self.row.line or len(self.row.results) > 1:
            settings = settings.with_value("line", self.row.line or "both")
        return View(self.study, lambda inputs: None).with_settings(settings)

    @property
    def figure(self) -> Figure:
        """A draft is not drawn as a proposal."""
        result = self.row.result
        return FIGURES[
            "escapement-history" if result and result.decided and self.row.is_change else "escapement-record"
        ]

    def drawing(self, font_px: float, width_px: float) -> dict[str, Any] | None:
        view = self.view
        plot = plot_of(self.figure, view) if view else None
        if not (plot and view):
            return None
        years = self.row.escapements
        return signed(plot, view, font_px, width_px, f"{min(years)}–{max(years)}")

    @property
    def facts(self) -> list[tuple[str, str]]:
        found, view = tables.facts(self.row, self.others), self.view
        if view and any(result.supported for result in self.row.results):
            basis = view.basis if self.row.result else self.row.results[0].model
            at = [label for label, _ in found].index("Data support") + 1
            found.insert(at, ("Basis", basis))
        return found

    @property
    def reasons(self) -> list[str]:
        view = self.view

        return paragraphs(view.study.plan.settings.proposal.reasons) if view else []

    @property
    def cautions(self) -> list[str]:
        """Everything that qualifies the page, in a report's voice."""
        row = self.row
        flagged = [why for flag, why in row.flags if flag not in ("warnings", "problem")]
        warnings = dict.fromkeys(text for result in row.results for text in result.warnings)
        return [*map(fact_of, filter(None, [row.problem])), *flagged, *row.remarks, *map(fact_of, warnings)]


def stock_pages(region: Region, screening: Screening) -> list[StockPage]:
    studies = {study.id: study for study in region.members}
    seconds: dict[str, list[Row]] = defaultdict(list)
    for row in screening.rows:
        seconds[row.id] += [row] * row.is_second
    return [
        StockPage(
            row,
            [one for one in seconds[row.id] if not row.line or one.line in ("", row.line)],
            studies.get(row.id),
            tables.record_sentence(row, screening),
        )
        for row in screening.rows
        if not row.is_second
    ]
