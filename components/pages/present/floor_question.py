"""A question from the floor, with its answer beside the prepared one."""

from analysis.notes import year_list
from analysis.settings.describe import DROPPED_YEARS, differences
from components.exhibits.findings import computed_range, for_line
from components.exhibits.view import View


def before_and_after(view: View) -> str:
    """The question and its answer, as "Without 1988: 4,000–14,000, was 4,000–13,000".

    The baseline is the prepared review.
    """
    settings, prepared = view.study.plan.settings, view.study.plan.baseline
    now, was = view.review, view.review_of(prepared)
    changed = differences(settings, prepared)
    changed.pop(DROPPED_YEARS, None)
    parts = [f"{name.lower()} {value}" for name, value in changed.items()]
    dropped, restored = set(settings.omit) - set(prepared.omit), set(prepared.omit) - set(settings.omit)
    parts += [
        f"{word} {year_list(years)}" for word, years in (("without", dropped), ("with", restored)) if years
    ]
    asked = ", ".join(parts)
    texts = (
        [f"{asked[:1].upper()}{asked[1:]}: {computed_range(now)}, was {computed_range(was)}"] if asked else []
    )
    if view.passing_role and now.proposed != was.proposed:
        tried, proposed = (goal.with_type if goal else "none" for goal in (now.proposed, was.proposed))
        texts.append(f"Goal: {tried}, where the proposal is {proposed}")
    return ". ".join(texts) or f"Computed range{for_line(now)}: {computed_range(now)}"


def headline(view: View) -> str:
    """The headline of a what-if.

    It stands where the recommendation would, which a what-if must not be taken for.
    """
    if view.review.goal is None:
        return "This what-if gives no range."
    proposed = view.review_of(view.study.plan.baseline).proposed
    stands = f" The proposal is still {proposed}." if proposed else ""
    return f"In this what-if, the computed range is {computed_range(view.review)} fish.{stands}"
