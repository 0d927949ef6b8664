"""What a column of unknown numbers could be, which is likeliest, and what each answer does."""

import re

import numpy as np

from analysis.reading.block import BY_CHOICE, Block, Strip
from analysis.reading.questions_and_notes import Inquiry
from analysis.reading.roles import IGNORE, LABELS, OTHER_STAGES
from analysis.reading.step3_identify.block_sums import run_sums
from analysis.reading.step3_identify.brood_or_run import by_brood_year
from analysis.reading.step3_identify.plain_columns import COUNTED, SPAWNERS, Numbers
from analysis.reading.step3_identify.several_series import INDEX, looks_like_a_count_method
from analysis.reading.step3_identify.use_flags import leave_out, marked_for_use
from analysis.reading.sums import (
    Floats,
)
from analysis.reading.text.headings import (
    CHOSEN,
    SURE,
    heading_year,
    words_of,
    written_age,
)
from analysis.reading.text.vocabulary import FISHERIES

ADD, MORE_RECRUITS = "add", "more_recruits"
_INITIALS = {
    "harvest": r"h|c|.*(catch|caught|harv|take|fish)",
    "recruits": r"r(?!un)|.*(rec|ret|rtrn|offs|prog)",
    "escapement": r"[sew](?![a-z]{3})|.*(esc|spaw|weir|sonar|auc|index)",
    "run": r"n$|.*run",
}


def _main(block: Block) -> Strip | None:
    roles = (*COUNTED, *SPAWNERS, "total") if block.is_daily else (*SPAWNERS, *COUNTED)
    return next(filter(None, map(block.first, roles)), None)


def choices_for(block: Block, strip: Strip, values: Floats) -> dict[str, str]:
    choices, main = {IGNORE: "Leave them out"}, _main(block)
    if block.first("years") or block.first("months"):
        return choices | {"years": f"The values for {heading_year(strip.heading)}"}
    if set(values[np.isfinite(values)]) == {0, 1} and not block.is_daily:
        choices |= {"use": "1 marks the years to use", "omit": "1 marks the years to leave out"}
    if recruits := block.first("recruits"):
        choices[MORE_RECRUITS] = f"More recruits, to add to {recruits.name[:30]}"
    if main:
        choices[ADD] = f"More fish, to add to {main.name[:30]}"
    instead = f", in place of {main.name[:30]}" if main else ""
    if block.is_daily:
        return choices | {"count": f"The daily count{instead}", "jacks": "Jacks", "rainfall": "Rainfall"}
    choices |= {"escapement": f"The escapement{instead}"}
    if strip.role == "jacks" and main:
        choices["jacks"] = f"Jacks, which {main.name[:30]} leaves out"
    if not block.with_role("recruits", "brood_ages", "series"):
        choices[INDEX] = "Another count of the same escapement, on its own scale"
    choices |= {"harvest": "More harvest, to add" if block.first("harvest") else "Harvest"}
    choices |= {stage: LABELS[stage] for stage in OTHER_STAGES}
    choices |= {"recruits": "Recruits, by brood year", "run": "The total run, by year of return"}
    choices |= {role: LABELS[role] for role in ("brood_ages", "broodstock", "sample_size")}
    choices |= {"cv": "The CV of the column before it"} if np.nanmedian(values) < 100 else {}
    return choices | (
        {"ages": "Fish of one age"} if written_age(re.sub(r"^\D+", "", strip.heading), True) else {}
    )


def hinted_roles(strip: Strip) -> list[str]:
    return [role for role, start in _INITIALS.items() if re.match(start, strip.heading.lower())]


def likeliest_for(block: Block, strip: Strip, values: Floats, numbers: Numbers) -> str:
    heading, spawners = strip.heading.lower(), numbers.of(*SPAWNERS, *COUNTED)
    if block.is_daily:
        return ADD if re.search(r"est|interp|fill|miss|bank|night|video|male|unk", heading) else IGNORE
    if set(values[np.isfinite(values)]) == {0, 1}:
        return "use" if np.nanmean(values) > 0.5 else "omit"
    if (
        block.first("harvest")
        and strip.role != "jacks"
        and any(strip in one.parts for one in run_sums(block))
    ):
        return "harvest"
    if strip.role == "jacks" or (
        {"min", "max", "lower", "upper"} & set(words_of(heading)) and hinted_roles(strip)
    ):
        return IGNORE
    if np.nanmax(values) <= 1.5:
        return IGNORE if block.first("ages") else "cv"
    if block.first("recruits") and "recruits" in hinted_roles(strip):
        return MORE_RECRUITS
    if by_brood_year(block) and spawners and not block.first("recruits"):
        return "brood_ages" if re.search(r"\d", heading) else "recruits"
    if re.search(r"catch|harv|fishery", heading) or FISHERIES & set(words_of(heading)):
        return "harvest"
    if spawners and looks_like_a_count_method(strip) and not block.with_role("recruits", "series"):
        return INDEX
    if spawners and (re.search(r"esc|spawn", heading) or np.nanmin(values) == np.nanmax(values)):
        return IGNORE
    if block.first("harvest") and not spawners and not block.first("ages"):
        return "escapement" if "escapement" in hinted_roles(strip) else "harvest"
    open_roles = [
        role for role in _INITIALS if not block.first(role) and not (role == "escapement" and spawners)
    ]
    if named := next((role for role in open_roles if role in hinted_roles(strip)), None):
        return named
    if not spawners:
        return IGNORE if block.first("ages") and np.nanmedian(values) < 1_000 else "escapement"
    if block.roles & {"harvest", "run", "returns"}:
        return IGNORE
    both = np.isfinite(values + spawners[0])
    return "run" if (values[both] > spawners[0][both]).all() else "harvest"


def apply_answer(inquiry: Inquiry, block: Block, strip: Strip, answer: str) -> None:
    main = _main(block)
    if answer in ("use", "omit"):
        strip.rank = CHOSEN
        strip.set_aside(BY_CHOICE)
        leave_out(inquiry, block, strip, marked_for_use(strip, omits=answer == "omit"))
    elif answer in (ADD, MORE_RECRUITS) and (main := main if answer == ADD else block.first("recruits")):
        strip.role, strip.rank, strip.added = main.role, SURE, True
        inquiry.note(f"The {strip.in_words} was added to {main.name}.")
    elif answer == IGNORE and strip.role == "jacks" and main and main.role == "adults":
        strip.rank = CHOSEN  # They stay out of the count, and so out of the ages.
    elif answer == IGNORE:
        strip.rank = CHOSEN
        strip.set_aside(BY_CHOICE)
        inquiry.note(f"The {strip.in_words} was left out by choice.")
    else:
        same_year = [
            s for s in block.with_role("years") if heading_year(s.heading) == heading_year(strip.heading)
        ]
        replaced = (
            same_year if answer == "years" else [main] if main and answer in ("count", "escapement") else []
        )
        block.displaced += replaced if answer == "escapement" else []
        for other in replaced:
            other.rank = CHOSEN
            other.set_aside(BY_CHOICE)
        strip.role, strip.rank = answer, CHOSEN
        inquiry.note(f"The {strip.in_words} was read as {LABELS[answer].split(' (')[0].lower()}.")
