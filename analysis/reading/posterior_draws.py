"""A table of posterior draws of a stock-recruit curve, from JAGS, Stan or the department's application."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.notes import InputError, Message
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.read_options import ReadOptions
from analysis.reading.reading_result import Reading
from analysis.reading.records import Field, try_records
from analysis.reading.sheet import Sheet
from analysis.reading.text.headings import words_of
from analysis.stock import Kind, Table

FEWEST_DRAWS, ENOUGH_DRAWS = 200, 1_000
FIELDS = tuple(
    Field(name, aliases, required=False)
    for name, aliases in {
        "ln_alpha": ("lnalpha", "log alpha", "ln a", "log a", "ln α"),
        "ln_alpha_corrected": ("lnalpha c", "lnalpha p", "lnalpha prime", "lnalpha ci"),
        "alpha": ("α",),
        "beta": ("β",),
        # Where there is autocorrelation, the white noise is the σ that goes with φ.
        "sigma": ("sigma white", "sigma w", "sigma r", "σ"),
        "phi": ("rho", "φ"),
        "beverton_holt": (),
        "hockey_stick": (),
    }.items()
)
_ROWS_WITH_HEADINGS = 60
_PARAMETERS = {
    "".join(words_of(name)): field.name for field in FIELDS for name in (field.name, *field.aliases)
}
_WHITE_NOISE = ("sigmawhite", "sigmaw")
_SAME_CORRECTION = 0.02


def are_draws(sheet: Sheet, options: ReadOptions) -> bool:
    """Whether a row of headings names two of the curve's parameters, and no year."""
    if options.kind:
        return options.kind == Kind.DRAWS
    for row in sheet.cells[:_ROWS_WITH_HEADINGS]:
        names = {"".join(words_of(text)) for text in row[:2000] if text and not text[0].isdigit()}
        if names & {"year", "date", "broodyear", "yr"}:
            return False
        if len({_PARAMETERS.get(name) for name in names} - {None}) > 1:
            return not any(
                "year" in text.lower() for other in sheet.cells[:_ROWS_WITH_HEADINGS] for text in other[:3]
            )
    return False


def read_draws(sheet: Sheet, options: ReadOptions) -> Reading:
    records, reading = try_records(sheet, FIELDS, "ignore", options)
    white = next((c for c in reading.columns if "".join(words_of(c.heading)) in _WHITE_NOISE), None)
    if white and white.role is None and "sigma" not in dict(options.roles).values():
        records, reading = try_records(sheet, FIELDS, "ignore", options.with_role(white.index, "sigma"))
    reading = replace(reading, kind=Kind.DRAWS, layout="one row for each draw")
    if records is None:
        return reading
    # Only its questions and notes are wanted, so it is spared the cells.
    inquiry = Inquiry(Sheet(file=sheet.file, name=sheet.name, cells=()), options.replace(cells=""))
    try:
        frame = _tidy(inquiry, records.frame)
    except InputError as refusal:
        return replace(reading, error=str(refusal))
    notes = (*reading.notes, *inquiry.notes)
    tables = () if inquiry.is_guessing else (Table(Kind.DRAWS, frame, sheet.place, notes),)
    return replace(
        reading, tables=tables, notes=notes, questions=(*reading.questions, *inquiry.questions.values())
    )


def _tidy(inquiry: Inquiry, draws: pd.DataFrame) -> pd.DataFrame:
    draws = draws.dropna(axis=1, how="all")
    has_productivity = bool({"ln_alpha", "ln_alpha_corrected", "alpha"} & set(draws))
    lacking = ([] if has_productivity else ["lnalpha"]) + [
        name for name in ("beta", "sigma") if name not in draws
    ]
    if lacking:
        raise inquiry.error(
            f"it has no column of draws of {' or '.join(lacking)}. The draws need lnalpha, beta and sigma, "
            "and phi if the model had one. Add the column, or say which it is."
        )
    if np.any(draws.get("hockey_stick", 0)):
        raise inquiry.error(
            "its draws are of a hockey stick. Only Ricker and Beverton-Holt draws can be used."
        )
    if len(draws) < FEWEST_DRAWS:
        raise inquiry.error(
            f"it has only {len(draws):,} draws, and the chances and intervals need at least {FEWEST_DRAWS}. "
            "Save a row for every draw, and not a summary."
        )
    if len(draws) < ENOUGH_DRAWS:
        inquiry.note(
            Message(
                f"With only {len(draws):,} draws, the ends of the intervals are rough.", "Save 4,000 or more."
            ),
            True,
        )
    if "phi" not in draws:
        question = "There are no draws of φ. Did the model have no autocorrelation?"
        inquiry.ask("phi", question, {"none": "It had none: φ is 0"}, "none")
        inquiry.note(
            Message("The draws have no φ, so it is taken as 0.", "If the model had one, add it."), True
        )
        draws = draws.assign(phi=0.0)
    _check_values(inquiry, draws)
    names = ["ln_alpha", "beta", "sigma", "phi"] + (
        ["beverton_holt"] if np.any(draws.get("beverton_holt", 0)) else []
    )
    return draws.assign(ln_alpha=_uncorrected(inquiry, draws))[names].reset_index(drop=True)


def _check_values(inquiry: Inquiry, draws: pd.DataFrame) -> None:
    faults = {f"its {name} is blank": draws[name].isna() for name in draws}
    faults |= {
        "its σ is not above 0": draws["sigma"] <= 0,
        "its φ is not between −1 and 1": draws["phi"].abs() >= 1,
    }
    faults |= {"its α is not above 0": draws["alpha"] <= 0} if "alpha" in draws else {}
    for fault, rows in faults.items():
        if rows.any():
            raise inquiry.error(f"row {rows.idxmax()}: {fault}. Correct it, or delete the row.")


def _uncorrected(inquiry: Inquiry, draws: pd.DataFrame) -> pd.Series:
    """ln α without the bias correction, which the review's own setting then decides on."""
    correction = draws["sigma"] ** 2 / (2 * (1 - draws["phi"] ** 2))
    if not {"ln_alpha", "alpha"} & set(draws):
        inquiry.note("The draws of ln α were bias-corrected, so σ² / (2(1 − φ²)) was taken off them.")
        return draws["ln_alpha_corrected"] - correction
    ln_alpha = draws["ln_alpha"] if "ln_alpha" in draws else pd.Series(np.log(draws["alpha"]))
    if (
        "ln_alpha_corrected" in draws
        and (draws["ln_alpha_corrected"] - ln_alpha - correction).abs().median() > _SAME_CORRECTION
    ):
        text = Message(
            "The file's corrected ln α is not ln α + σ² / (2(1 − φ²)), so the goal here will differ.",
            "Check that σ is that of the white noise.",
        )
        inquiry.note(text, warning=True)
    return ln_alpha
