"""SOURCE and the options that `analyze` and `export` share."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from analysis import InputError, Plan, Study, open_study
from analysis.reading.read_options import NO_OPTIONS
from analysis.settings import SETTINGS, STANDARD, with_text
from analysis.sources import with_draws
from analysis.updating.deciding import adopted, without_sampling
from analysis.updating.previous import with_previous
from components.commands.added_years import add_files
from components.commands.reading_options import add_reading_arguments, reading_options

FLAGS = {path: setting.flag for path, setting in SETTINGS.items() if setting.flag}
LISTED_FIRST = """
    --expansion --line --model --curve --anchor
    --series-counts --extra-error --shared-error --marine-rate --marine-rate-sd --maturity-trend
    --draws-unit --percentiles --tier --harvest-level
    --productivity-years --include --omit --brood-years --base-years --ages --mean-ages --max-phi
    --yield-fraction --no-bias-correction --standard --goal --long-run
"""
"""The order of --help, in which related options stand together. Any others follow."""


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
    parser.add_argument(
        "--draws", metavar="FILE", help="take the curve from these posterior draws, with no fit"
    )
    add_settings_arguments(parser)
    add_reading_arguments(parser)


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings, which override those of the source")
    options: dict[str, dict[str, Any]] = {
        "--standard": {"action": "store_true", "help": "median recruitment, 90%% of MSY and 90%% intervals"},
        "--goal": {"metavar": "LOWER[-UPPER]", "help": "adopt this goal as the decision, as 4000-9000"},
    }
    for path, flag in FLAGS.items():
        options[flag.name] = {"dest": path, "help": flag.help and flag.help.replace("%", "%%")}
        if flag.sets:
            options[flag.name] |= {"action": "store_const", "const": flag.sets}
        elif flag.metavar:
            options[flag.name] |= {
                "metavar": flag.metavar,
                "type": flag.type,
                "action": "append" if flag.repeats else "store",
            }
        else:
            options[flag.name] |= {"choices": SETTINGS[path].choices}
    for name in dict.fromkeys([*LISTED_FIRST.split(), *options]):
        group.add_argument(name, **options[name])


def study_from(args: argparse.Namespace) -> Study:
    study = _opened(args)
    study = with_settings(with_draws(study, args.draws, reading_options(args)) if args.draws else study, args)
    return with_previous(study, _previous(args.previous, study)) if args.previous else study


def with_settings(study: Study, args: argparse.Namespace) -> Study:
    settings = study.plan.settings.replace(**STANDARD) if args.standard else study.plan.settings
    lower, dash, upper = (args.goal or "").partition("-")
    given = {path: getattr(args, path) for path in FLAGS if getattr(args, path) is not None}
    # Where two options imply different values, the one that is declared first wins.
    implied = dict(pair for path in reversed(given) if given[path] for pair in FLAGS[path].implies)
    for path, value in (implied | given).items():
        value = "\n".join(value) if isinstance(value, list) else value
        is_text = isinstance(value, str)
        settings = with_text(settings, path, value.strip()) if is_text else settings.with_value(path, value)
    if args.goal is not None:
        settings = settings.replace(
            proposal=settings.proposal.replace(
                lower=None, upper=None, remove=False, decision=None, lower_bound_only=not dash
            )
        )
        settings = with_text(with_text(settings, "proposal.lower", lower), "proposal.upper", upper)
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
