"""Where a region comes from: its example, a saved region, saved reviews, folders or tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from analysis import saved_review
from analysis.notes import InputError
from analysis.reading.files import how_to_answer
from analysis.reading.read_options import NO_OPTIONS, ReadOptions
from analysis.reading.step1_open.loading import read_bytes
from analysis.region.changes import LEAVE, NEW, Changes, Mismatch, plan_changes
from analysis.region.names import key_of, name_from
from analysis.region.reading.arrivals import Arrival, Delivery, File, Progress, arrival_of, read_files
from analysis.region.region import Region, RegionSettings, Unread, name_of
from analysis.region.saved_region import MANIFEST, is_saved_region, open_region, parse_manifest
from analysis.sources import DATA, example_names, open_example, open_study
from analysis.updating.merging import Preference

EXAMPLE = "region-example"
MOST_SHOWN = 30


@dataclass
class Gathering:
    """A region as it is put together with nobody there to answer, and what its user should be told."""

    options: ReadOptions = NO_OPTIONS
    matches: Mapping[str, str] = field(default_factory=dict)
    """For a name in the files: a stock's name, NEW or LEAVE."""
    progress: Progress = lambda share, text: None
    region: Region = field(default_factory=lambda: Region(RegionSettings()))
    mismatches: list[Mismatch] = field(default_factory=list)
    without_goals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def open(self, sources: Sequence[str | Path]) -> None:
        changes = self._plan(sources, adds_stocks=True)
        self._apply(changes, None)
        stocks = self.region.members
        if not any(study.stock.tables for study in stocks):
            problems = [one.problem for one in self.region.unread]
            problems += [problem for study in stocks for problem in study.unread]
            raise InputError("\n".join(problems[:MOST_SHOWN]) or "No stock was found in these sources.")

    def add(self, sources: Sequence[str | Path], prefer: Preference | None) -> Changes:
        """New years for the stocks that it has. Numbers that would be revised need a preference."""
        known = len(self.region.unread)
        changes = self._plan(sources, adds_stocks=False)
        read = {arrival.file for change in changes.stocks for arrival in change.arrivals}
        if failed := [one for one in self.region.unread[known:] if one.name not in read]:
            raise InputError("\n".join(one.problem for one in failed))
        revised = [f"  {one.name.text}, {found}" for one in changes.stocks for found in one.revised]
        if revised and not prefer:
            more = [f"  and {len(revised) - MOST_SHOWN:,} more"] * (len(revised) > MOST_SHOWN)
            way_on = "To add them, say whose numbers stand where years differ: --prefer new, or --prefer old."
            raise InputError(
                "\n".join(["The new files disagree with the region:", *revised[:MOST_SHOWN], *more, way_on])
            )
        self._apply(changes, prefer)
        return changes

    def _plan(self, sources: Sequence[str | Path], adds_stocks: bool) -> Changes:
        delivery = self._read(sources)
        self.region = replace(self.region, unread=(*self.region.unread, *delivery.unread))
        self.notes += delivery.notes
        for arrival in delivery.arrivals:
            arrival.parts = [
                replace(part, problem=f"{part.sheet.place}: {how_to_answer(part.questions[0])}")
                if part.questions
                else part
                for part in arrival.parts
            ]
        choices = self._choices(delivery.arrivals)
        return plan_changes(self.region.members, delivery.arrivals, choices, self.progress, adds_stocks)

    def _choices(self, arrivals: list[Arrival]) -> dict[str, str]:
        stocks = [*(name_of(one.stock) for one in self.region.members), *(one.name for one in arrivals)]
        choices: dict[str, str] = {}
        for given, meant in self.matches.items():
            theirs, ours = name_from(given), name_from(meant)
            found = {name.in_full for name in stocks if name.key == key_of(meant) and name.may_be(ours)}
            if meant not in (NEW, LEAVE) and not found:
                raise InputError(f'--match: there is no stock named "{meant}".')
            choice = meant if meant in (NEW, LEAVE) else max(found, key=len)
            choices |= {
                one.id: choice for one in arrivals if one.name.key == theirs.key and one.name.may_be(theirs)
            }
        return choices

    def _apply(self, changes: Changes, prefer: Preference | None) -> None:
        members = [
            one.changed_study(prefer) if one.arrivals or not one.before else one.before
            for one in changes.stocks
        ]
        self.region = replace(self.region, members=tuple(members))
        self.mismatches += changes.mismatches
        self.without_goals += changes.without_goals

    def _read(self, sources: Sequence[str | Path]) -> Delivery:
        delivery, files, folder = Delivery(), list[File](), "Unnamed stock"
        for source in sources:
            path = Path(source)
            if path.is_dir() and not (path / saved_review.MANIFEST).is_file():
                folder = path.resolve().name
                for inner in _contents(path):
                    self._take(inner, delivery, files)
            elif path.exists():
                self._take(path, delivery, files)
            elif str(source) == EXAMPLE:
                self._join(example_region())
            elif str(source) in example_names():
                delivery.arrivals.append(arrival_of(open_example(str(source)), str(source)))
            else:
                raise InputError(f"{source} was not found. Name a folder, a file, or the example, {EXAMPLE}.")
        delivery.extend(read_files(files, self.options, self.progress, folder))
        return delivery

    def _take(self, path: Path, delivery: Delivery, files: list[File]) -> None:
        try:
            if path.is_dir():
                study = open_study([path], ReadOptions(answers=self.options.answers))
                delivery.arrivals.append(arrival_of(study, path.name))
            elif is_saved_region(data := read_bytes(path)):
                self._join(open_region(path.name, data, self.progress))
            else:
                files.append((path.name, data))
        except InputError as error:
            delivery.unread.append(Unread(name=path.name, problem=str(error)[:2000]))

    def _join(self, other: Region) -> None:
        own = self.region
        settings = own.settings if own.members else other.settings
        self.region = Region(settings, (*own.members, *other.members), (*own.unread, *other.unread))


def _contents(folder: Path) -> list[Path]:
    """A folder's saved reviews, its tables, and the folders that each hold a stock's tables."""
    try:
        return [
            path
            for path in sorted(folder.iterdir())
            if not path.name.startswith((".", "~$"))
            and (
                any(saved_review.is_table_file(inner.name) for inner in path.iterdir())
                if path.is_dir()
                else saved_review.is_table_file(path.name) or path.suffix.lower() == ".zip"
            )
        ]
    except OSError:
        raise InputError(f"{folder} cannot be opened. Check that you may read it.") from None


@cache
def example_region() -> Region:
    """The example region. Its members' ids are the names of the example reviews."""
    manifest = parse_manifest(EXAMPLE, (DATA / EXAMPLE / MANIFEST).read_bytes())
    return Region(manifest.settings, tuple(replace(open_example(s.file), id=s.file) for s in manifest.stocks))
