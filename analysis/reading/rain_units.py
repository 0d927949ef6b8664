"""Rain is kept in centimetres, and shown in the unit that it came in."""

from dataclasses import dataclass

from analysis.stock import Kind, Stock


@dataclass(frozen=True)
class RainUnit:
    symbol: str
    name: str
    cm: float

    @property
    def conversion_note(self) -> str:
        return f"Rainfall in {self.name.lower()} was turned into centimetres."

    @property
    def note_code(self) -> str:
        """The code of that note, which is stored with the table. It is how a review remembers its unit."""
        return f"rain-in-{self.symbol}"


RAIN_UNITS = {
    unit.symbol: unit
    for unit in (
        RainUnit("cm", "Centimetres", 1.0),
        RainUnit("mm", "Millimetres", 0.1),
        RainUnit("in", "Inches", 2.54),
    )
}


def rain_unit_of(stock: Stock) -> RainUnit:
    table = stock.table(Kind.RAINFALL)
    codes = {note.code for note in table.notes} if table else set()
    return next((unit for unit in RAIN_UNITS.values() if unit.note_code in codes), RAIN_UNITS["cm"])
