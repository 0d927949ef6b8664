"""The symbols and abbreviations that an export may use. It defines only those that it does use."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from analysis.goal_range import GOAL_TYPES, LOWER_BOUND_SEG
from components.exhibits.figures import Plot
from components.exhibits.tables import Rows


@dataclass(frozen=True)
class Term:
    symbol: str
    meaning: str
    """Short enough for a caption."""
    detail: str = ""
    pattern: str = ""
    """Where the symbol as a word of its own would find too much or too little."""

    @property
    def definition(self) -> str:
        return f"{self.meaning}: {self.detail}" if self.detail else self.meaning

    def is_in(self, text: str) -> bool:
        return bool(re.search(self.pattern or rf"(?<!\w){re.escape(self.symbol)}(?!\w)", text))


def _goal_type(name: str, detail: str, pattern: str = "") -> Term:
    return Term(name, GOAL_TYPES[name], detail, pattern)


GOAL_TERMS = (
    _goal_type("BEG", "the escapements with the greatest potential for maximum sustained yield"),
    _goal_type("SEG", "escapements known to sustain yield, used where a biological goal cannot be estimated"),
    _goal_type(LOWER_BOUND_SEG, "one with no upper bound", r"(?i)\b(lower.bound|LB).?SEG\b"),
    _goal_type("OEG", "set by the Board of Fisheries, which weighs allocation as well as biology"),
    _goal_type(
        "Inriver",
        "set by the Board of Fisheries to provide for harvest upriver of the count as well as for escapement",
        r"(?i)\(inriver\)|\binriver goal|(?m:^inriver$)",
    ),
)
TERMS = (
    *GOAL_TERMS,
    Term("MSY", "maximum sustained yield", "the largest average harvest that can be kept up", r"MSY\b"),
    Term("S_MSY", "spawners that give MSY"),
    Term("U_MSY", "harvest rate at MSY"),
    Term("S_EQ", "spawners that just replace themselves", "the level at which an unfished stock settles"),
    Term("S_MAX", "spawners that give the largest return"),
    Term("S_GEN", "spawners that rebuild to S_MSY in one unfished generation"),
    Term("S", "spawners", pattern=r"R/S|S_y"),
    Term("R", "recruits", "the adults that a brood year's spawners produce", r"R/S|R_y"),
    Term("ln", "natural logarithm", pattern=r"\bln\("),
    Term("ln α", "productivity", "the natural logarithm of recruits per spawner at low escapement", "α"),
    Term("ln α′", "ln α with any bias correction", pattern="α′"),
    Term("β", "density dependence", "how fast recruits per spawner fall as spawners rise", "β"),
    Term("γ", "effect of a covariate", "the change in ln(R/S) for one more unit of it", "γ"),
    Term("σ", "standard deviation of the errors in log recruits", pattern="σ"),
    Term("φ", "correlation between successive residuals", pattern="φ"),
    Term("ε", "a brood's independent error in log recruits", pattern="ε"),
    Term("ω", "a brood's residual in log recruits", pattern="ω"),
    Term("q", "scale of a series", "what it counts for each fish of the anchor series", r"(?m)(^|\s)q\b"),
    Term("τ", "error of a series beyond its stated CV", pattern="τ"),
    Term(
        "D",
        "steadiness of age at maturity among broods",
        "the Dirichlet concentration",
        r"(?m)(^|[a-z] |√)D\b",
    ),
    Term("AR(1)", "first-order autoregressive", "each residual depends on the one before"),
    Term("AICc", "Akaike's information criterion for small samples", "lower is better", "AICc"),
    Term("ΔAICc", "AICc less the lowest AICc"),
    Term("CV", "coefficient of variation", "the standard error over the estimate"),
    Term("SD", "standard deviation"),
    Term("SE", "standard error"),
    Term("p", "probability of so extreme a result if the assumption holds", pattern=r"(?m)^p\b| p under"),
    Term("R²", "share of the variance that the fit explains"),
    Term("R-hat", "potential scale reduction factor", "near 1 when the sampler's chains agree"),
    Term("SHA-256", "Secure Hash Algorithm", "its checksum changes if any of the data do"),
)


def terms_in(text: str, among: tuple[Term, ...] = TERMS) -> list[Term]:
    """The terms that a text uses, with the terms that their own definitions use."""
    own = " ".join(term.meaning for term in among if term.is_in(text))
    return [term for term in among if term.is_in(text) or term.is_in(own)]


def key_to(text: str, among: tuple[Term, ...] = TERMS) -> str:
    """One sentence that lets a table or figure be read apart from the report."""
    key = "; ".join(f"{term.symbol} = {term.meaning}" for term in terms_in(text, among))
    return key and f"{key}."


def words_of(content: Plot | Rows) -> str:
    """The text that a reader sees in a figure or table, a label to a line."""
    if isinstance(content, Rows):
        cells = (cell.value for row in content.cells for cell in row if isinstance(cell.value, str))
        return "\n".join([*(column.label for column in content.columns), *dict.fromkeys(cells)])
    return re.sub(r"<sub>(\w+)</sub>", r"_\1", "\n".join(_labels([content.data, content.layout])))


def _labels(part: object) -> Iterator[str]:
    if isinstance(part, dict):
        for key, value in part.items():
            if key in ("name", "text") and isinstance(value, str):
                yield value
            elif key not in ("x", "y"):
                yield from _labels(value)
    elif isinstance(part, list):
        for value in part:
            yield from _labels(value)
