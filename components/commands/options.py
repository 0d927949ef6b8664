"""SOURCE and the options that `analyze` and `export` share."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from analysis import InputError, Plan, Study, open_study
from analysis.deciding import adopted, without_sampling
from analysis.models.model import ModelName, StateSpaceCurve
from analysis.models.percentile_approach import Tier
from analysis.reading.options import NO_OPTIONS
from analysis.settings import LINE_LABELS, STANDARD, ExpansionChoice, Extra
from analysis.updating.adding import add_files
from analysis.updating.previous import with_previous
from components.commands.reading_options import add_reading_arguments, reading_options
from components.editing.typed_settings import with_text


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="+", metavar="SOURCE", help="an example's name, a folder, files, or a saved review"
    )
    group = parser.add_argument_group("the next review")
    group.add_argument(
        "--add", action="append", default=[], metavar="FILE", help="merge these years in; may be repeated"
    )
    group.add_argument(
        "--prefer", choices=["new", "old"], help="whose numbers stand where added years differ"
    )
    group.add_argument("--previous", metavar="SOURCE", help="the last review, to compare with")
    add_settings_arguments(parser)
    add_reading_arguments(parser)


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings, which override those of the source")
    group.add_argument(
        "--expansion", choices=get_args(ExpansionChoice), help="auto lets the base years choose"
    )
    group.add_argument("--line", choices=list(LINE_LABELS), help="of a two-year stock, such as pink salmon")
    group.add_argument("--model", choices=get_args(ModelName))
    group.add_argument("--curve", choices=get_args(StateSpaceCurve), help="of the state-space model")
    group.add_argument("--anchor", metavar="SERIES", help="of several escapement series, the one in fish")
    group.add_argument("--extra-error", action="store_true", help="let those series exceed their CVs")
    group.add_argument("--percentiles", metavar="LOW[-HIGH]", help="as 25-75, or one for a lower bound alone")
    group.add_argument("--tier", choices=get_args(Tier), help="of the percentile approach")
    group.add_argument("--harvest-level", choices=["low", "high"], help="under 40%% of the run, or more")
    group.add_argument(
        "--productivity-years", metavar="FIRST-LAST", help="for ricker-walk: the broods that give the goal"
    )
    group.add_argument(
        "--include", metavar="NAMES", help=f"more analyses for an export: {','.join(get_args(Extra))}"
    )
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
    group.add_argument(
        "--standard", action="store_true", help="median recruitment, 90%% of MSY and 90%% intervals"
    )
    group.add_argument(
        "--goal", metavar="LOWER[-UPPER]", help="adopt this goal as the decision, as 4000-9000"
    )
    group.add_argument("--long-run", action="store_true", help="sample the state-space model for longer")
    group.add_argument("--seed", type=int, metavar="N")


def study_from(args: argparse.Namespace) -> Study:
    study = with_settings(_opened(args), args)
    return with_previous(study, _previous(args.previous, study)) if args.previous else study


def with_settings(study: Study, args: argparse.Namespace) -> Study:
    settings = study.plan.settings.replace(**STANDARD) if args.standard else study.plan.settings
    lower, dash, upper = (args.goal or "").partition("-")
    typed = {
        "line": args.line,
        "expansion": args.expansion,
        "model": args.model
        or ("percentile" if args.percentiles or args.tier else args.curve and "state-space"),
        "state_space.curve": args.curve,
        "state_space.extra_error": "true" if args.extra_error else None,
        "run.anchor": args.anchor,
        "percentile.percents": args.percentiles or ("" if args.tier else None),
        "percentile.tier": args.tier,
        "percentile.harvest": args.harvest_level,
        "productivity_years": args.productivity_years,
        "appraisal.exported": args.include,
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
            proposal=settings.proposal.replace(
                lower=None, upper=None, remove=False, decision=None, lower_bound_only=not dash
            )
        )
        settings = with_text(with_text(settings, "proposal.lower", lower), "proposal.upper", upper)
    numbers = {
        name: getattr(args, name) for name in ("yield_fraction", "seed") if getattr(args, name) is not None
    }
    settings = settings.replace(**numbers)
    if settings.proposal.lower is not None and args.goal and (upper or not dash):
        settings = adopted(without_sampling(study.stock, settings))
    return replace(study, plan=study.plan.replace(settings=settings))


def _opened(args: argparse.Namespace) -> Study:
    """Reading options are for the files that were named one by one, unless a folder needs them too."""
    options = reading_options(args)
    if not args.add:
        return open_study(args.sources, options)
    if options.file:
        is_added = Path(options.file).name in (Path(name).name for name in args.add)
        study = open_study(args.sources, NO_OPTIONS if is_added else options)
        return add_files(study, args.add, options if is_added else NO_OPTIONS, args.prefer)
    has_files = any(Path(name).is_file() for name in args.sources)
    try:
        study = open_study(args.sources, options if has_files else NO_OPTIONS)
    except InputError:
        study = open_study(args.sources, options)
    return add_files(study, args.add, options, args.prefer)


def _previous(source: str, study: Study) -> Study:
    """Bare tables have no choices of their own, so they take the present ones."""
    previous = open_study([source])
    if previous.record or previous.plan != Plan():
        return previous
    return replace(previous, plan=Plan(settings=study.plan.settings.analysis_only))
