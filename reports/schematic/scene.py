"""A drawing as strokes and labels, before it is SVG or PDF. A point is x + jy, in pixels, with y down."""

from __future__ import annotations

import cmath
import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

FONT_SIZE = 12
LINE_HEIGHT = 15

Ink = Literal["line", "link", "halo", "twig", "solid", "twig-solid", "tie", "tie-solid", "differs"]
Face = Literal["name", "twig-name", "value", "node", "tie-name", "difference"]
BOLD: frozenset[Face] = frozenset({"name", "twig-name", "difference"})

Step = tuple[complex, ...]
"""One point for a straight line to it, or three for a cubic Bézier curve."""


class Outline(NamedTuple):
    start: complex
    steps: tuple[Step, ...]

    def placed(self, origin: complex, direction: complex = 1) -> Outline:
        steps = tuple(tuple(origin + direction * point for point in step) for step in self.steps)
        return Outline(origin + direction * self.start, steps)

    def then(self, other: Outline) -> Outline:
        return Outline(self.start, (*self.steps, (other.start,), *other.steps))

    @property
    def points(self) -> list[complex]:
        return [self.start, *(point for step in self.steps for point in step)]


def line(start: complex, *points: complex) -> Outline:
    return Outline(start, tuple((point,) for point in points))


def arc(centre: complex, radius: float, first: int = 0, quarters: int = 4) -> Outline:
    """Quarters of a circle, clockwise on the page, from `first` quarters past three o'clock."""
    handle = 4 / 3 * math.tan(math.pi / 8)
    quarter = (1 + handle * 1j, handle + 1j, 1j)
    turns = [cmath.rect(radius, (first + k) * math.pi / 2) for k in range(quarters)]
    return Outline(centre + turns[0], tuple(tuple(centre + turn * p for p in quarter) for turn in turns))


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Iterable[complex], margin: float = 0) -> Self:
        xs, ys = zip(*[(point.real, point.imag) for point in points], strict=True)
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @property
    def corners(self) -> tuple[complex, complex]:
        return complex(self.left, self.top), complex(self.right, self.bottom)

    @property
    def size(self) -> tuple[float, float]:
        return self.right - self.left, self.bottom - self.top


class Label(NamedTuple):
    text: str
    face: Face
    at: complex = 0
    """The middle of its left edge, or of the whole if it is centred."""
    centred: bool = False

    @property
    def width(self) -> float:
        """No less than in the widest of the common sans-serif fonts, since the reader's is not known."""
        return FONT_SIZE * sum(map(_ems, self.text)) * (1.12 if self.face in BOLD else 1)

    @property
    def box(self) -> Box:
        left = self.at.real - self.centred * self.width / 2
        return Box(left, self.at.imag - FONT_SIZE / 2, left + self.width, self.at.imag + FONT_SIZE / 2)


def _ems(character: str) -> float:
    if character in "ijlftI.,:;'|()[]-· ":
        return 0.39
    if character in "MWmw@%" or unicodedata.east_asian_width(character) in "WF" or character == "…":
        return 1.0
    return 0.64 if character.isascii() and (character.islower() or character.isdigit()) else 0.82


@dataclass
class Scene:
    strokes: list[tuple[Ink, Outline]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def add(self, ink: Ink, *outlines: Outline) -> None:
        self.strokes += [(ink, outline) for outline in outlines]

    @property
    def box(self) -> Box:
        points = [point for _, outline in self.strokes for point in outline.points]
        return Box.around([*points, *(corner for label in self.labels for corner in label.box.corners)], 8)
