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
        """Stored with the table, which is how a review remembers its unit. Its words must not change."""
        return f"Rainfall in {self.name.lower()} was turned into centimetres."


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
    notes = " ".join(note.text for note in table.notes) if table else ""
    return next((unit for unit in RAIN_UNITS.values() if unit.conversion_note in notes), RAIN_UNITS["cm"])
