"""Rectangles on a slide, in points."""

from dataclasses import dataclass, replace

from pptx.util import Pt


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @classmethod
    def between(cls, left: float, top: float, right: float, bottom: float) -> "Box":
        return cls(left, top, max(right - left, 0), max(bottom - top, 0))

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def emu(self) -> tuple[Pt, Pt, Pt, Pt]:
        return Pt(self.left), Pt(self.top), Pt(self.width), Pt(self.height)

    def first(self, height: float) -> "Box":
        return replace(self, height=height)

    def after(self, height: float) -> "Box":
        return replace(self, top=self.top + height, height=self.height - height)

    def within(self, other: "Box") -> "Box":
        return Box.between(
            max(self.left, other.left),
            max(self.top, other.top),
            min(self.right, other.right),
            min(self.bottom, other.bottom),
        )

    def clear_of(self, other: "Box", gap: float) -> "Box":
        """The largest part of this box that lies to one side of the other."""
        if not self.within(other).area:
            return self
        sides = (
            Box.between(self.left, other.bottom + gap, self.right, self.bottom),
            Box.between(self.left, self.top, self.right, other.top - gap),
            Box.between(other.right + gap, self.top, self.right, self.bottom),
            Box.between(self.left, self.top, other.left - gap, self.bottom),
        )
        return max(sides, key=lambda side: side.area)
