"""The age, sex and length composition of an escapement."""

from collections.abc import Sequence
from dataclasses import dataclass

import pydantic

from analysis.column import Column
from analysis.field.estimators.age_composition import Group, SampledFish, summarise_group
from analysis.field.field_result import (
    PERCENT,
    TENTHS,
    TEXT,
    Estimate,
    Offer,
    ResultTable,
    Stratum,
    note,
    value_cells,
    warning,
)
from analysis.field.method import KLAWOCK_2008, MAX_FISH, SPEEL_2014, Example, Method, YearOptions
from analysis.field.methods.sampled_fish import UNKNOWN_SEX, read_sample
from analysis.notes import InputError
from analysis.reading import Sheet
from analysis.run.ages import total_age

ALL_FISH, ALL_AGES = "All fish", "All ages"
SMALL_SAMPLE = 100


class CompositionOptions(YearOptions):
    escapement: float | None = pydantic.Field(
        None,
        gt=0,
        le=MAX_FISH,
        title="Escapement",
        description="The number of fish that the sample stands for, to give numbers at age.",
    )
    escapement_cv: float = pydantic.Field(
        0.0,
        ge=0,
        le=1,
        title="CV of the escapement",
        description="As a proportion, such as 0.13. Use 0 for a complete count.",
    )


@dataclass(frozen=True)
class CompositionDetail:
    """The age and sex composition behind an estimate.

    `groups` is by sex, or "All fish", and by tidy age name, or "All ages".
    """

    ages: tuple[str, ...]
    sexes: tuple[str, ...]
    groups: dict[tuple[str, str], Group]
    by_total_age: dict[int, Group]


def run(sheet: Sheet, options: CompositionOptions) -> Estimate:
    rows, sample = read_sample(sheet, options.year)
    aged = sum(entry.fish for entry in sample)
    if options.escapement and options.escapement < aged:
        raise InputError(
            f"{sheet.place} has {aged:,} aged fish, more than the escapement of {options.escapement:,.0f}. "
            "Correct the escapement."
        )
    detail = _summarise(sample, aged, options)
    shares = {age: detail.groups[ALL_FISH, age].share for age in detail.ages}
    commonest = max(shares, key=lambda age: shares[age].estimate)
    notes = [*rows.notes, note("The sample is taken to be drawn evenly from the whole run.")]
    if not options.escapement:
        notes.append(note("Give the escapement to get numbers at age."))
    if aged < SMALL_SAMPLE:
        notes.append(warning(f"With under {SMALL_SAMPLE} aged fish ({aged}), the proportions are rough."))
    by_age = [
        ((sex, _label(age), _brood(age, rows.year)), group) for (sex, age), group in detail.groups.items()
    ]
    by_brood = [((str(age), _brood(f"age_{age}", rows.year)), g) for age, g in detail.by_total_age.items()]
    ages = {age: share.estimate for age, share in shares.items()}
    return Estimate(
        f"Share of the commonest age, {_label(commonest)}",
        shares[commonest],
        "proportion",
        tuple(Stratum.of(_label(age), share) for age, share in shares.items()),
        detail,
        (
            _table("By sex and age", ("Sex", "Age", "Brood year"), by_age),
            _table("By brood year", ("Total age", "Brood year"), by_brood),
        ),
        (f"Of {aged:,} aged fish, {ages[commonest]:.1%} are age {_label(commonest)}.",),
        tuple(notes),
        rows.year,
        (Offer("ages", f"Age sample of {aged:,} fish, {sheet.place}", ages=ages, sample_size=aged),),
    )


def _summarise(sample: list[SampledFish], aged: int, options: CompositionOptions) -> CompositionDetail:
    ages = tuple(sorted({entry.age for entry in sample}, key=lambda age: (total_age(age), age)))
    sexes = sorted({entry.sex for entry in sample})
    sexes = [] if sexes == [UNKNOWN_SEX] else sexes
    members: dict[tuple[str, str], list[SampledFish]] = {
        (sex, age): [] for sex in (ALL_FISH, *sexes) for age in (*ages, ALL_AGES)
    }
    by_total_age: dict[int, list[SampledFish]] = {}
    for entry in sample:
        by_total_age.setdefault(total_age(entry.age) or 0, []).append(entry)
        for sex in (ALL_FISH, entry.sex) if sexes else (ALL_FISH,):
            members[sex, entry.age].append(entry)
            members[sex, ALL_AGES].append(entry)

    def summarise(entries: list[SampledFish]) -> Group:
        return summarise_group(entries, aged, options.escapement, options.escapement_cv)

    return CompositionDetail(
        ages,
        tuple(sexes),
        {key: summarise(entries) for key, entries in members.items() if entries},
        {age: summarise(by_total_age[age]) for age in sorted(by_total_age)},
    )


def _label(age: str) -> str:
    return age.removeprefix("age_")


def _brood(age: str, year: int | None) -> str | None:
    years = total_age(age)
    return str(year - years) if year and years else None


def _table(
    title: str, headings: tuple[str, ...], groups: Sequence[tuple[tuple[str | None, ...], Group]]
) -> ResultTable:
    columns = [Column(heading, TEXT) for heading in headings]
    columns += [Column("Sampled"), Column("Share", PERCENT), Column("SE of share", PERCENT)]
    columns += [Column("Number"), Column("SE of number")]
    columns += [Column("Mean length (mm)"), Column("SE of length", TENTHS)]
    rows = [
        (
            *names,
            g.fish,
            *(cell for value in (g.share, g.number, g.length_mm) for cell in value_cells(value)[:2]),
        )
        for names, g in groups
    ]
    return ResultTable.of(title, columns, rows)


METHOD = Method(
    "age-sex-length",
    "Age, sex, length",
    "Age, sex and length",
    "Estimate the proportions, numbers and mean lengths of an escapement by age, sex and brood year.",
    "One row for each fish, with its age (such as 1.3) and, if known, its sex and length. "
    "For a summary, add a fish column with the number in each row, and length_se for a mean length.",
    CompositionOptions,
    run,
    (
        Example(
            "klawock-2008-age-sex-length.csv",
            "Klawock Lake 2008, by age and sex",
            f"{KLAWOCK_2008}, Tables 6 and 7",
            {"escapement": 21165},
        ),
        Example(
            "speel-1983-ages.csv",
            "Speel Lake 1983, numbers at age",
            f"{SPEEL_2014}, Appendix B1",
            {"escapement": 10484},
        ),
    ),
)
