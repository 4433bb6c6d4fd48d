"""A benchmark's results, and their table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Skipped(Exception):
    """Something that the benchmark needs is absent."""


class Failed(Exception):
    """A measured program did not do its work, so its time means nothing."""


class Target(NamedTuple):
    text: str
    met: bool


class Figure(NamedTuple):
    what: str
    ours: str
    peer: str = ""
    ratio: float | None = None
    peak_bytes: int | None = None
    target: Target | None = None


def at_least(value: float, bound: float) -> Target:
    return Target(f"≥ {bound:.3g}", value >= bound)


def at_most(value: float, bound: float) -> Target:
    return Target(f"≤ {bound:.3g}", value <= bound)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{seconds * 1e3:.3g} ms"


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"


HEADER = "| figure | Crosscut | peer | ratio | peak memory | target | met |\n" + "| --- " * 7 + "|"


def rows(figures: Iterable[Figure]) -> Iterable[str]:
    for what, ours, peer, ratio, peak, target in figures:
        cells = [what, ours, peer, "" if ratio is None else f"{ratio:.3g}", megabytes(peak) if peak else ""]
        cells += [target.text, "yes" if target.met else "**no**"] if target else ["", ""]
        yield f"| {' | '.join(cells)} |"
