"""`export SOURCE... --to FILE`: slides, report, workbook, web page, R script or saved review."""

import argparse
import secrets
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from analysis import InputError, Study, open_study
from analysis.notes import year_list
from analysis.reading.limits import MAX_FILE_BYTES
from analysis.region.names import MAX_NAME_LENGTH
from analysis.saved_review import PREVIOUS, is_table_file, save_review
from analysis.updating.stages import years_known
from components.commands.study_options import add_study_arguments, study_from
from components.exhibits.wording import one_line
from components.exports.formats import FORMATS, R_SCRIPT, export, format_of, is_quick_run
from components.exports.slides.sections import SECTIONS, sections_named
from components.exports.slides.template import Template, read_template
from components.services.progress import Progress, silent
from components.services.sampling import SamplerService

SAVED_REVIEW = "zip"
SUFFIXES = (
    ", ".join(f".{suffix}" for suffix in (*FORMATS, R_SCRIPT.suffix))
    + f", or .{SAVED_REVIEW} for a saved review"
)
CAPTIONS = {
    "presenter": "who presents",
    "agency": "the presenter's agency",
    "meeting": "the meeting's name",
    "date": "as it should be shown; today if blank",
}
QUICK_RUN = "This export uses the quick run of the state-space model. For a final one, add --long-run."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--to", required=True, type=Path, metavar="FILE", help=f"ending in {SUFFIXES}")
    parser.add_argument("--name", metavar="TEXT", help="the stock's name, if not that of its file or folder")
    group = parser.add_argument_group("slides, whose options override those of the source")
    group.add_argument("--template", type=Path, metavar="FILE", help="the agency's own .pptx or .potx")
    for name, meaning in CAPTIONS.items():
        group.add_argument(f"--{name}", metavar="TEXT", help=meaning)
    group.add_argument("--leave-out", metavar="SECTION,...", help=f"any of {', '.join(SECTIONS)}")


def run(args: argparse.Namespace) -> int:
    target: Path = args.to
    suffix = target.suffix.lower().removeprefix(".")
    if not (format_of(suffix) or suffix == SAVED_REVIEW):
        raise InputError(f"{target} is not a kind of file that can be exported. End its name in {SUFFIXES}.")
    template = template_at(args.template, target) if args.template else None
    study = _briefed(study_from(args), args)
    if name := one_line(args.name or "", MAX_NAME_LENGTH):
        study = replace(study, stock=replace(study.stock, name=name))
    sources = [*args.sources, *args.add, *filter(None, [args.previous])]
    if suffix == SAVED_REVIEW and (own := [one for one in args.sources if is_same_file(one, target)]):
        _require_nothing_lost(target, study)
        sources = [one for one in sources if one not in own]
    with writing_to(target, sources) as write:
        write(save_review(study) if suffix == SAVED_REVIEW else _make(suffix, study, template))
    print(f"Wrote {one_line(str(target))}")
    return 0


def _require_nothing_lost(target: Path, study: Study) -> None:
    """A saved review may be written over itself only with every year that it holds."""
    for old in open_study([target]).stock.tables:
        new = study.stock.table(old.kind)
        if lost := years_known(old) - (years_known(new) if new else set()):
            raise InputError(
                f"{target} was not written over, because its {old.kind.label} table would lose "
                f"{year_list(lost)}. Merge the new file with --add, or choose another name."
            )


def is_same_file(name: str | Path, target: Path) -> bool:
    try:
        return target.samefile(name)
    except (OSError, ValueError):
        return False


def _is_read_from(source: str, target: Path) -> bool:
    """Whether the target is that source, or a table or the last review in that folder."""
    is_input = is_table_file(target.name) or target.name == PREVIOUS
    return is_same_file(source, target) or (
        is_input and target.exists() and is_same_file(source, target.parent)
    )


@contextmanager
def writing_to(target: Path, sources: Sequence[str]) -> Iterator[Callable[[bytes], None]]:
    """Refuses before the work is done, and then writes the whole file or none of it."""
    with _writing(target):
        if target.is_dir():
            raise InputError(f"{target} is a folder. Name a file to write.")
        if any(_is_read_from(source, target) for source in sources):
            raise InputError(f"{target} is one of the files being read. Choose another name for the export.")
        if target.exists():
            # Fails now, and not after the wait, if it is read-only or open in Office.
            target.open("r+b").close()
        # Beside the target, so that one rename puts a whole file in its place.
        draft = target.resolve().with_name(f".export-{secrets.token_hex(6)}.part")
        draft.touch(exist_ok=False)

    def write(content: bytes) -> None:
        with _writing(target):
            draft.write_bytes(content)
            draft.replace(target.resolve())

    try:
        yield write
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def _briefed(study: Study, args: argparse.Namespace) -> Study:
    changes: dict[str, object] = {
        name: one_line(text) for name in CAPTIONS if (text := getattr(args, name)) is not None
    }
    if args.leave_out is not None:
        changes["left_out"] = sections_named(args.leave_out.lower().replace(",", " ").split())
    return replace(study, plan=study.plan.replace(briefing=study.plan.briefing.replace(**changes)))


def template_at(path: Path, target: Path) -> Template:
    if target.suffix.lower() != ".pptx":
        raise InputError(f"--template is for slides, and {target} is not a .pptx file. Leave it out.")
    if path.resolve() == target.resolve():
        raise InputError(f"{target} is the template. Choose another name for the export.")
    try:
        with path.open("rb") as file:
            # One byte over the limit is enough to be refused.
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the template's name.") from None
    return read_template(str(path), data)


def _make(suffix: str, study: Study, template: Template | None) -> bytes:
    kind = format_of(suffix)
    assert kind
    if kind is not R_SCRIPT and is_quick_run(study.plan.settings):
        print(QUICK_RUN, file=sys.stderr)
    with watching() as progress, closing(SamplerService()) as sampler:
        return export(kind, study, sampler, progress, template=template)


@contextmanager
def watching() -> Iterator[Progress]:
    """Progress on one line of a terminal, and none where the output is redirected."""
    watched = sys.stderr.isatty()
    try:
        yield _show if watched else silent
    finally:
        if watched:
            print(f"\r{'':50}\r", end="", file=sys.stderr, flush=True)


def _show(share: float, text: str) -> None:
    print(f"\r{share:4.0%} {one_line(text, 45):45}", end="", file=sys.stderr, flush=True)


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cure = (
            "Its folder does not exist: make it, or choose another"
            if isinstance(error, FileNotFoundError | NotADirectoryError)
            else "Close any program that has it open, or choose another place"
        )
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{target} cannot be written ({reason}). {cure}.") from None
