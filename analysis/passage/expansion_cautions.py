"""Reasons to doubt the expansions."""

from collections.abc import Iterable, Iterator

from analysis.notes import Cure, Doubt, Message, Note, cure, year_list
from analysis.passage.base_influence import odd_base_year
from analysis.passage.cross_validation import FEW_BASE_YEARS
from analysis.passage.expansion_methods import Estimate
from analysis.passage.expansions import Expansions
from analysis.passage.run_timing import timing_drift
from analysis.settings import EXPANSION_LABELS, Expansion, WeirSettings

ROUGH_FACTOR, ROUGH_CV, THIN_COVERAGE = 4, 0.5, 0.5


def cautions(
    expansions: Expansions, chosen: dict[int, Estimate], method: Expansion, weir: WeirSettings
) -> Iterator[Note]:
    seasons = expansions.seasons
    totals = dict(zip(seasons.years.tolist(), seasons.totals.tolist(), strict=True))
    all_fish = max(sum(abs(chosen[y].passage if y in chosen else fish) for y, fish in totals.items()), 1)

    def doubt(code: str, text: str, fish: Iterable[float], remedy: Cure | None = None) -> Doubt:
        """The goal moves about in step with the fish that are in doubt."""
        return Doubt("passage", text, code=code, effect=sum(fish) / all_fish, cure=remedy)

    def missed(years: list[int]) -> Iterator[float]:
        return (totals[year] * (1 / max(expansions.coverage[year], 0.1) - 1) for year in years)

    def suggested(used: Expansion = method) -> Cure | None:
        best = expansions.evidence.best
        usable = best not in (method, used) and expansions.why_not(best) is None
        return cure(f"Use {EXPANSION_LABELS[best].lower()}", "expansion", best) if usable else None

    def expanded_by(*methods: str) -> list[int]:
        return [year for year, estimate in chosen.items() if estimate.method in methods]

    if years := expanded_by("none"):
        text = f"Truncated counts are not expanded in {year_list(years)}, so they understate the run."
        yield doubt("counts-not-expanded", text, missed(years), suggested())
    if years := [year for year, estimate in chosen.items() if estimate.raised]:
        text = f"The expansion fell below the fish counted in {year_list(years)}, so the count stands."
        yield doubt("expansion-below-count", text, missed(years), suggested())

    points: dict[Expansion, tuple[str, int]] = {
        "rainfall": ("The rain curve", len(expansions.base.gauged)),
        "regression": ("The count regression", len(expansions.regression_base.years)),
        "timing": ("The mean run timing", len(expansions.base.years)),
    }
    # The rain curve's caution covers timing too when a blend uses both.
    if used := next((name for name in points if expanded_by(name)), None):
        (subject, count), years = points[used], expanded_by(used)
        added = [chosen[year].passage - totals[year] for year in years]
        if count < FEW_BASE_YEARS:
            text = f"{subject} rests on only {count} base years, so its errors are badly understated."
            yield doubt("few-base-years", text, added, suggested(used))
        elif (contest := expansions.evidence.contests.get(used)) and (
            contest.lost or (used == "rainfall" and contest.error > contest.timing_error)
        ):
            text = (
                f"{subject} predicts the base years worse than run timing does: its typical error is "
                f"{contest.error:.0%}, against {contest.timing_error:.0%}."
            )
            yield doubt("worse-than-run-timing", text, added, suggested())

    expanded = {year: chosen[year] for year in expanded_by(*points)}
    if years := [y for y, e in expanded.items() if e.cv > ROUGH_CV or e.passage > ROUGH_FACTOR * totals[y]]:
        text = (
            f"The expansion is rough in {year_list(years)}: over {ROUGH_FACTOR} times the count, "
            f"or with a CV over {ROUGH_CV}."
        )
        yield doubt("rough-expansion", text, (chosen[year].se for year in years))
    if years := [
        year for year in expanded if expansions.coverage[year] < THIN_COVERAGE and year not in years
    ]:
        text = f"Most of the usual run was missed in {year_list(years)}, so those estimates are rough."
        yield doubt("most-of-run-missed", text, (chosen[year].se for year in years))
    if drift := timing_drift(seasons, expansions.base.years, list(expanded)):
        text = (
            f"Run timing has drifted: the complete seasons have come {abs(10 * drift.days_a_year):.1f} days "
            f"{'later' if drift.days_a_year > 0 else 'earlier'} each decade. The runs of "
            f"{year_list(drift.years)} probably differed from the base years' mean by up to "
            f"{drift.most_days:.0f} days, which biases their expansions."
        )
        advice = "Choose base years nearer to them in time."
        yield doubt(
            "run-timing-drifted",
            Message(text, advice),
            (abs(chosen[y].passage - totals[y]) for y in drift.years),
        )
    base_years = expansions.base.years.tolist()
    if expanded and (odd := expansions.left_out):
        text = (
            f"The run of {odd.year} was unlike the others, so it is not a base year. As one, it would drive "
            f"the expansions: run timing would put {odd.season} at {odd.passage_with:,.0f} fish, not about "
            f"{odd.passage_without:,.0f}. If a short season ran as {odd.year} did, its estimate is far off."
        )
        back = cure(f"Make {odd.year} a base year", "weir.base_years", (*base_years, odd.year))
        yield doubt("odd-base-year-left-out", text, [odd.fish], back)
    if odd := odd_base_year(expansions, expanded):
        text = (
            f"Base year {odd.year} is unlike the others, and drives the expansions. Without it, "
            f"{odd.season} would be about {odd.passage_without:,.0f} fish, not {odd.passage_with:,.0f}."
        )
        yield doubt("odd-base-year", text, [odd.fish], _leave_out(expansions, weir, odd.year))


def _leave_out(expansions: Expansions, weir: WeirSettings, odd: int) -> Cure:
    """The cure that takes a year out of the base years.

    It stays a complete season, and so is not expanded itself.
    """
    years, roles = expansions.seasons.years, expansions.roles
    changes = [("weir.base_years", tuple(year for year in expansions.base.years.tolist() if year != odd))]
    if weir.complete_ends is not None or not roles.ran_to_end[expansions.seasons.row(odd)]:
        changes.append(("weir.complete_ends", (*years[~roles.early_end & ~roles.base].tolist(), odd)))
    return Cure(f"Leave {odd} out of the base years", tuple(changes))
