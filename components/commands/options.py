"""SOURCE and the options that `analyze` and `export` share."""

import argparse
from typing import get_args

from analysis import Study, open_study
from analysis.settings import LINE_LABELS, ExpansionChoice, Model
from components.commands.reading_options import add_reading_arguments, reading_options
from components.editing.typed_settings import with_text


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="+", metavar="SOURCE", help="an example's name, a folder, files, or a saved review"
    )
    group = parser.add_argument_group("settings, which override those of the source")
    group.add_argument(
        "--expansion", choices=get_args(ExpansionChoice), help="auto lets the base years choose"
    )
    group.add_argument("--line", choices=list(LINE_LABELS), help="of a two-year stock, such as pink salmon")
    group.add_argument("--model", choices=get_args(Model))
    group.add_argument("--omit", metavar="YEARS", help="brood years to leave out, as 1993,1994")
    group.add_argument("--brood-years", metavar="FIRST-LAST", help="as 1983-1996")
    group.add_argument("--base-years", metavar="YEARS", help="the complete seasons, as 1983,2002-2013")
    group.add_argument("--ages", metavar="AGE:SHARE,...", help="a fixed age composition, as 4:35,5:60,6:5")
    group.add_argument(
        "--yield-fraction", type=float, metavar="F", help="the share of MSY that bounds the goal, as 0.8"
    )
    group.add_argument(
        "--no-bias-correction", action="store_true", help="use median recruitment, not the mean"
    )
    group.add_argument("--goal", metavar="LOWER[-UPPER]", help="the proposed goal, as 4000-9000")
    group.add_argument("--long-run", action="store_true", help="sample the state-space model for longer")
    group.add_argument("--seed", type=int, metavar="N")
    add_reading_arguments(parser)


def study_from(args: argparse.Namespace) -> Study:
    study = open_study(args.sources, reading_options(args))
    settings = study.plan.settings
    lower, dash, upper = (args.goal or "").partition("-")
    typed = {
        "line": args.line,
        "expansion": args.expansion,
        "model": args.model,
        "omit": args.omit,
        "brood_years": args.brood_years,
        "weir.base_years": args.base_years,
        "run.fixed_ages": args.ages,
        "bias_correction": "false" if args.no_bias_correction else None,
        "state_space.long_run": "true" if args.long_run else None,
    }
    for path, text in typed.items():
        if text is not None:
            settings = with_text(settings, path, text.strip())
    if args.goal is not None:
        settings = settings.replace(
            proposal=settings.proposal.replace(lower=None, upper=None, lower_bound_only=not dash)
        )
        settings = with_text(with_text(settings, "proposal.lower", lower), "proposal.upper", upper)
    numbers = {
        name: getattr(args, name) for name in ("yield_fraction", "seed") if getattr(args, name) is not None
    }
    return Study(study.stock, study.plan.replace(settings=settings.replace(**numbers)))
