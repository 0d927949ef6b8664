"""`analyze SOURCE...`: the review as text, or as JSON."""

import argparse
import json

from analysis import InputError
from analysis.notes import printable
from analysis.summary import summarise, summarise_what_ifs
from analysis.updating.account import changes, summarise_previous
from components.commands.study_options import add_study_arguments, study_from
from components.exhibits import findings
from components.exhibits.tables import TABLES, Rows
from components.exhibits.view import NothingToShow, View

TABLES_SHOWN = (
    "side-by-side",
    "change-parts",
    "reference-points",
    "parameters",
    "covariates",
    "percentiles",
    "tiers",
    "sampler",
    "brood",
)
WHAT_IF_TABLES = (
    "assessment",
    "scenarios",
    "influence",
    "models",
    "goal-history",
    "every-method",
    "risks",
    "yield-table",
    "trial",
    "outlook",
    "changing-productivity",
    "hindcast",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--what-if", action="store_true", help="add the sensitivity analyses and the goal's chances"
    )
    parser.add_argument(
        "--chance",
        type=float,
        default=0.8,
        metavar="P",
        help="for the JSON's range_with_chance (default 0.8)",
    )


def run(args: argparse.Namespace) -> int:
    if not 0 < args.chance <= 1:
        raise InputError("--chance must be above 0 and at most 1, as in --chance 0.8.")
    view = View(study_from(args))
    review = view.review
    if args.json:
        summary = summarise(review)
        summary["previous"] = summarise_previous(view.comparison) if view.comparison else None
        if args.what_if:
            summary["what_if"] = summarise_what_ifs(review, view.study.plan.scenarios, args.chance)
        print(json.dumps(summary, indent=2, allow_nan=False))
    elif review.run:
        print("\n".join(_report(view, args.what_if)))
    if review.problem:
        raise InputError(f"No goal. {review.problem}")
    return 0


def _report(view: View, what_if: bool) -> list[str]:
    review = view.review
    lines = [review.stock.name, view.basis, ""]
    if goal := review.goal:
        lines.append(f"Goal range{findings.for_line(review)}: {goal} ({goal.unrounded} before rounding)")
    if other := view.other_line:
        lines.append(f"{findings.line_name(other)}: {findings.computed_range(other)}")
    lines += filter(None, [findings.finding(view)])
    lines += changes(view.comparison) if view.comparison else []
    if what_if:
        lines += [findings.robustness(view), findings.influence(view), findings.history(view)]
    lines += [f"Warning: {note.text}" for note in review.warnings]
    if other:
        said = {note.text for note in review.warnings}
        lines += [f"Warning, {other.line} years: {n.text}" for n in other.warnings if n.text not in said]
    for spec in (TABLES[name] for name in (*TABLES_SHOWN, *(WHAT_IF_TABLES if what_if else ()))):
        try:
            lines += ["", spec.title, *aligned(spec.build(view))] if spec.applies(view) else []
        except NothingToShow:
            continue
    lines += ["", *(f"Note: {note.text}" for note in review.notes if not note.warning)]
    return [printable(line) for line in lines]


def aligned(rows: Rows) -> list[str]:
    texts = [
        [column.label for column in rows.columns],
        *([f"{'*' * cell.shaded}{cell}" for cell in cells] for cells in rows.cells),
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = [str.rjust if column.format else str.ljust for column in rows.columns]
    return [
        "  "
        + "  ".join(side(text, width) for text, width, side in zip(row, widths, sides, strict=True)).rstrip()
        for row in texts
    ]
