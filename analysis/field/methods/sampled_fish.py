"""Read the ages, sexes and lengths of sampled fish."""

import re
from dataclasses import replace

from analysis.field.estimators.age_composition import SampledFish
from analysis.field.field_result import note, warning
from analysis.field.layouts import with_age_column
from analysis.field.methods.capture_histories import FISH
from analysis.field.methods.length_samples import LENGTH, MAX_LENGTH_MM
from analysis.field.rows import YEAR_FIELD, Row, Rows, has_columns, read_rows
from analysis.notes import InputError
from analysis.reading import Field, Sheet
from analysis.run.ages import european_age

UNKNOWN_SEX = "Unknown sex"
SEXES = {
    **dict.fromkeys(("m", "male", "1", "j", "jack"), "Male"),
    **dict.fromkeys(("f", "female", "2"), "Female"),
    **dict.fromkeys(("", "u", "unk", "unknown", "?", "-", "na", "0", "3"), UNKNOWN_SEX),
}
MAX_AGE = 12
FIELDS = (
    Field("age", ("age class", "european age", "age european", "age euro", "scale age", "total age"), "text"),
    Field("sex", ("gender", "sex id", "sex code"), "text", required=False),
    replace(LENGTH, aliases=(*LENGTH.aliases, "mean length"), required=False),
    Field("length_se", ("se",), required=False),
    replace(FISH, aliases=("count", "frequency", "number of fish", "no of fish", "sample size", "n")),
    YEAR_FIELD,
)
DATE = Field("date", ("sample date",), "date")
# Scale readers' marks for an age that could not be read, whole or in part.
_UNAGED = re.compile(r"|[-–—?]+|n/?a|nd|unk(nown)?|unaged|unreadable|regen\w*|[rxu]|[rxu?-]\.\d|\d\.[rxu?-]")


def read_sample(sheet: Sheet, year: int | None) -> tuple[Rows, list[SampledFish]]:
    """The aged fish, under tidy age names."""
    if not has_columns(sheet, FIELDS[0]):
        sheet = with_age_column(sheet)
    dated = has_columns(sheet, DATE) and not has_columns(sheet, YEAR_FIELD)
    rows = read_rows(sheet, (*FIELDS, DATE) if dated else FIELDS).of_year(year)
    sample: list[SampledFish] = []
    unaged, counted = 0, rows.filled("fish")
    for row in rows:
        fish, age = row.count("fish", None if counted else 1), _age(row)
        if age is None:
            unaged += fish
        elif sample and ("." in age) != ("." in sample[0].age):
            raise row.error(
                f"age “{row.text('age')}” mixes total ages with European ones. Use one kind, and format the "
                "column as text so that 1.0 does not become 1."
            )
        elif fish:
            length = row.amount("length_mm", 0, MAX_LENGTH_MM) or None
            sample.append(
                SampledFish(age, _sex(row), fish, length, row.amount("length_se", 0, MAX_LENGTH_MM))
            )
    if not sample:
        raise InputError(f"{rows.place} has no fish with an age. Fill in the age column, as in 1.3.")
    notes = list(rows.notes)
    if unaged:
        notes.append(note(f"Fish that could not be aged ({unaged:,}) are left out, with their lengths."))
    if _are_gilbert_rich(rows, sample):
        sample = [replace(fish, age=european_age(int(fish.age[0]), int(fish.age[2]))) for fish in sample]
        notes.append(warning("The ages are read as Gilbert-Rich, and turned into European ones: 42 is 1.2."))
    elif any(re.fullmatch(r"\d\d", row.text("age", "")) for row in rows):
        notes.append(note("Two-digit ages are read as European: 13 is 1.3."))
    if "." not in sample[0].age:
        notes.append(note("Ages are read as total ages: years from the brood year to the return."))
    if any(row.count("fish", 1) > 1 and "length_mm" in row and "length_se" not in row for row in rows):
        notes.append(
            warning(
                "Fish that share a row are taken to share its length. If that length is a mean, add a "
                "length_se column, or the standard errors of length will be too small."
            )
        )
    return replace(rows, notes=tuple(notes)), sample


def _are_gilbert_rich(rows: Rows, sample: list[SampledFish]) -> bool:
    """Whether the ages are in Gilbert-Rich notation.

    As European ages, they would be fish that spent four winters or more in fresh water.
    """
    if "." not in sample[0].age or any("." in row.text("age", "") for row in rows):
        return False
    pairs = [(int(fish.age[0]), int(fish.age[2])) for fish in sample]
    return all(total >= max(at_sea, 2) and at_sea for total, at_sea in pairs) and max(pairs)[0] >= 4


def _age(row: Row) -> str | None:
    text = row.text("age", "").casefold()
    if _UNAGED.fullmatch(text):
        return None
    match = re.fullmatch(r"(?:age|a)?[ _-]?(\d?)[.,_](\d)0*", text) or re.fullmatch(r"(\d)(\d)", text)
    if match and int(match[1] or 0) + int(match[2]) < MAX_AGE:
        return f"{match[1] or 0}.{match[2]}"
    if match := re.fullmatch(r"(?:age|a)?[ _-]?([1-9])", text):
        return f"age_{match[1]}"
    raise row.error(
        f"“{text[:40]}” is not an age. Write a European age such as 1.3 or a total age such as 5, "
        "or leave it blank if the fish could not be aged."
    )


def _sex(row: Row) -> str:
    text = row.text("sex", "")
    if text.casefold() not in SEXES:
        raise row.error(f"“{text[:40]}” is not a sex. Write M or F, or leave it blank if unknown.")
    return SEXES[text.casefold()]
