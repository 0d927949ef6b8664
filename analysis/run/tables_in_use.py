"""Where a stock enters the pipeline, when its tables offer more than one way in."""

from analysis.notes import Message, Note
from analysis.run.ages import total_age
from analysis.settings import Override
from analysis.stock import Kind, Stock

_COUNTS = (Kind.WEIR, Kind.RAINFALL, Kind.ESCAPEMENT, Kind.HARVEST, Kind.BROODSTOCK)


def tables_in_use(stock: Stock, overrides: tuple[Override, ...] = ()) -> tuple[Stock, list[Note]]:
    """A brood or run table is already worked up, so it is never mixed with the tables behind it."""
    notes = []
    if stock.table(Kind.BROOD) and (stock.table(Kind.FIELD_ESTIMATES) or overrides):
        text = "Field estimates and overrides can change a brood table's spawners, but not its recruits."
        notes.append(Note("data", text, warning=True))
    run = stock.table(Kind.RUN)
    own_ages = (Kind.ESCAPEMENT_AGES,) if run and any(map(total_age, run.frame.columns)) else ()
    supersedes = {
        Kind.BROOD: (*_COUNTS, Kind.ESCAPEMENT_AGES, Kind.RUN, Kind.INDICES),
        Kind.RUN: (*_COUNTS, *own_ages),
    }
    for kind, superseded in supersedes.items():
        idle = [table for table in stock.tables if table.kind in superseded]
        if stock.table(kind) and idle:
            names = ", ".join(table.kind.label for table in idle)
            text = Message(
                f"The {kind.label} table is in use, so these tables are not: {names}.",
                f"To use them, remove the {kind.label} table.",
            )
            kept = tuple(table for table in stock.tables if table not in idle)
            return Stock(stock.name, kept, stock.source), [*notes, Note("data", text, warning=True)]
    return stock, notes
