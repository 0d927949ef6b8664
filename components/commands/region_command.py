"""`region SOURCE...`: many stocks against their goals, as text, as JSON, or as a file for the Board."""

import argparse
import json
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from analysis import InputError, Study
from analysis.models.posterior import Posterior
from analysis.notes import printable
from analysis.pipeline import Sampler
from analysis.reading import ReadOptions
from analysis.reading.step1_open.loading import read_bytes
from analysis.region.region import Region, name_of, with_own_ids
from analysis.region.region_sources import EXAMPLE, Gathering
from analysis.region.region_summary import summarise_region
from analysis.region.saved_region import is_saved_region, open_region, save_region
from analysis.region.screening import Entry, Screening, screen
from analysis.region.stock_assessment import assess_stock
from analysis.state_space.inputs import ModelInput
from components.commands.analyze import aligned
from components.commands.export import CAPTIONS, is_same_file, template_at, watching, writing_to
from components.commands.reading_options import add_reading_arguments, named_value, reading_options
from components.commands.study_options import add_settings_arguments, with_settings
from components.exhibits import region_tables as tables
from components.exhibits.wording import one_line
from components.exports.region.region_formats import REGION_FORMATS, export_region
from components.services.progress import Progress, between
from components.services.sampling import SamplerService

SAVED_REGION = "zip"
SUFFIXES = ", ".join(f".{suffix}" for suffix in REGION_FORMATS) + f", or .{SAVED_REGION} for a saved region"
SETTINGS = {
    "misses": "years below the goal that meet the screening rule (default 4)",
    "window": "the years that are screened (default 5)",
    "last_year": "the last of them (default: the latest that any stock has)",
    "years_shown": "in the table, up to 10",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help=f"saved reviews, a folder, tables of many stocks and their goals, a saved region, or {EXAMPLE}",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--to", type=Path, metavar="FILE", help=f"ending in {SUFFIXES}")
    group = parser.add_argument_group("the region")
    group.add_argument("--name", metavar="TEXT")
    for name, meaning in SETTINGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", type=int, metavar="N", help=meaning)
    group.add_argument(
        "--match",
        action="append",
        default=[],
        metavar="NAME=STOCK",
        help='the stock that a name means, or "new" or "leave"; may be repeated',
    )
    group.add_argument("--add", action="append", default=[], metavar="FILE", help="new years for every stock")
    group.add_argument(
        "--prefer", choices=["new", "old"], help="whose numbers stand where added years differ"
    )
    group = parser.add_argument_group("the cover of a report or a deck")
    group.add_argument("--template", type=Path, metavar="FILE", help="the agency's own .pptx or .potx")
    for name, meaning in CAPTIONS.items():
        group.add_argument(f"--{name}", metavar="TEXT", help=meaning)
    add_settings_arguments(parser)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    suffix = args.to.suffix.lower().removeprefix(".") if args.to else None
    if args.to and suffix not in (*REGION_FORMATS, SAVED_REGION):
        raise InputError(f"{args.to} is not a kind of file that a region can be. End its name in {SUFFIXES}.")
    template = template_at(args.template, args.to) if args.template and args.to else None
    with watching() as progress, closing(SamplerService()) as service:

        def sampler(inputs: ModelInput) -> Posterior:
            return service.wait("region", inputs)

        gathering = _gathered(args, between(progress, 0, 0.3))
        region = _as_asked(gathering.region, args)
        screening = _screened(region, sampler, between(progress, 0.3, 0.6))
        if suffix:
            rest = between(progress, 0.6, 1)
            with writing_to(args.to, _protected_sources(args)) as write:
                if suffix == SAVED_REGION:
                    write(save_region(region, lambda inputs: service.result(inputs.key), rest))
                else:
                    write(export_region(suffix, region, screening, rest, template))
    unmatched = [
        *map(str, gathering.mismatches),
        *(f"{name}: the table of goals does not mention it." for name in gathering.without_goals),
    ]
    notes = [*screening.notes, *gathering.notes]
    if args.json:
        summary = summarise_region(screening) | {"unmatched": unmatched, "notes": notes}
        print(json.dumps(summary, indent=2, allow_nan=False))
    elif not args.to:
        print("\n".join(map(printable, [*_report(screening), "", *(f"Note: {note}" for note in notes)])))
    if args.to:
        print(f"Wrote {one_line(str(args.to))}", file=sys.stderr if args.json else sys.stdout)
    for text in unmatched:
        print(printable(f"Not matched: {text}"), file=sys.stderr)
    if gathering.mismatches:
        print('To say which stock a name means, use --match "NAME=STOCK".', file=sys.stderr)
    return 0


def _protected_sources(args: argparse.Namespace) -> list[str]:
    """The sources that may not be written over: all but a saved region that has opened whole."""
    target, sources = args.to, [*args.sources, *args.add]
    is_read = any(is_same_file(name, place) for name in sources for place in (target, target.parent))
    if not (is_read and target.is_file() and target.suffix.lower() == f".{SAVED_REGION}"):
        return sources
    if not is_saved_region(content := read_bytes(target)):
        return [*sources, str(target)]
    if unopened := open_region(target.name, content).unopened:
        raise InputError(
            f"{target} was not written over, because it would lose {unopened[0].name}. "
            f"{unopened[0].problem} To save the other stocks, choose another name."
        )
    return [name for name in sources if not is_same_file(name, target)]


def _gathered(args: argparse.Namespace, progress: Progress) -> Gathering:
    """Reading options are for the added files, unless --for or --sheet points to a source."""
    options = reading_options(args)
    matches = dict(named_value("--match", text, '"Otter Cr=Otter Creek"') for text in args.match)
    added = {Path(name).name for name in args.add}
    is_for_added = Path(options.file).name in added if options.file else bool(added)
    if options.sheets and all(Path(name).suffix.lower() in (".csv", ".tsv", ".txt") for name in added):
        is_for_added = False
    general = ReadOptions(answers=options.answers)
    gathering = Gathering(general if is_for_added else options, matches, progress)
    gathering.open(args.sources)
    if args.add:
        gathering.options = options if is_for_added else general
        changes = gathering.add(args.add, args.prefer)
        gathering.notes += [f"{one.name.text}: {text}" for one in changes.touched for text in one.remarks]
        if any(one.added for one in changes.touched):
            settings = gathering.region.settings.replace(last_year=None)
            gathering.region = replace(gathering.region, settings=settings)
    return gathering


def _as_asked(region: Region, args: argparse.Namespace) -> Region:
    given = {name: value for name in ("name", *SETTINGS) if (value := getattr(args, name)) is not None}
    window = given.get("window", region.settings.window)
    captions = {name: one_line(text) for name in CAPTIONS if (text := getattr(args, name)) is not None}
    settings = region.settings.replace(
        **given,
        met=min(region.settings.met, max(window, 1)),
        briefing=region.settings.briefing.replace(**captions),
    )

    def own(study: Study) -> Study:
        # Only a stock that may have two lines is held to one.
        line = args.line if name_of(study.stock).species in ("", "Pink") else None
        return with_settings(study, argparse.Namespace(**vars(args) | {"line": line}))

    return replace(region, settings=settings, members=with_own_ids(map(own, region.members)))


def _screened(region: Region, sampler: Sampler, progress: Progress) -> Screening:
    entries = []
    for done, study in enumerate(region.members):
        progress(done / len(region.members), one_line(study.stock.name, 40))
        entries.append(Entry(study.id, assess_stock(study, sampler)))
    return screen(entries, region.settings, region.unread)


def _report(screening: Screening) -> list[str]:
    lines = [screening.settings.name, tables.headline(screening), tables.decisions(screening)]
    for species, rows in tables.by_species(screening).items():
        table = tables.goals_and_escapements(rows, screening.window, brief=True, supported=True)
        lines += ["", species, *aligned(table)]
    lines += ["", "* Below the lower bound in force that year.", tables.rule(screening), tables.DRAFTS]
    for title, table in (
        ("Stocks that need attention", tables.work(screening)),
        ("Notes on the ratings", tables.remarks(screening)),
    ):
        lines += ["", title, *aligned(table)] if table.cells else []
    return lines
