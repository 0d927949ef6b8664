"""The `escapement-review` command: serve, or run one of the other commands."""

import argparse
import os
import sys
from collections.abc import Sequence

from analysis import InputError
from analysis.notes import printable
from analysis.version import VERSION
from components.commands import analyze, estimate, export, inspect, region_command, reviews_command, serve
from components.commands.streams import prepare_streams

COMMANDS = {
    "analyze": (analyze, "compute a goal, and print it"),
    "export": (export, "write slides, a report, a workbook, a web page or a saved review"),
    "region": (region_command, "screen many stocks against their goals, and report on them together"),
    "inspect": (inspect, "show how a file is read"),
    "estimate": (estimate, "work up a field study"),
    "reviews": (reviews_command, "write every review stored on this computer as a saved review"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Bad input exits 2, with its message and no traceback."""
    prepare_streams()
    parser = argparse.ArgumentParser(
        prog="escapement-review",
        description="Review salmon escapement goals. With no command, serve the dashboard.",
    )
    parser.add_argument("--version", action="version", version=VERSION)
    serve.add_arguments(parser)
    parser.set_defaults(run=serve.run)
    commands = parser.add_subparsers(metavar="COMMAND")
    for name, (module, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    try:
        return int(args.run(args))
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has stopped, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
