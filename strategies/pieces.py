"""From genes to pieces: elements that have a kind, but no nodes or value yet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from crosscut.elements import CURRENT_SENSING, SOURCES
from crosscut.strategies.families import SEVERAL_PARTS, Family
from crosscut.strategies.genes import Gene, Header, pick, rare, stirred
from crosscut.strategies.palette import DOUBLES, NULLOR, TANK, Palette

_ZERO_CHANCE = 0.025
_ZERO_SOURCE_CHANCE = 0.08


class Side(IntEnum):
    """Where a branch must be in one tree of the network. Such a tree rules out source loops and cut-sets."""

    TWIG = 0
    EITHER = 1
    LINK = 2


_SIDES = {
    **dict.fromkeys(("resistor", "inductor", "capacitor", TANK), (Side.EITHER,)),
    **dict.fromkeys(("voltage_source", "vcvs", "ccvs"), (Side.TWIG,)),
    **dict.fromkeys(("current_source", "vccs", "cccs"), (Side.LINK,)),
    **dict.fromkeys(("transformer", NULLOR), (Side.TWIG, Side.LINK)),
    "gyrator": (Side.LINK, Side.LINK),
}


@dataclass(slots=True, eq=False)
class Port:
    """An edge of the graph."""

    side: Side
    start_byte: int
    end_byte: int
    side_byte: int
    part: int = 0
    is_twig: bool = False
    start: int = 0
    end: int = 0


@dataclass(slots=True, eq=False)
class Piece:
    kind: str
    gene: Gene
    is_zero: bool
    ports: list[Port]
    is_needed: bool = False
    """It is there for the family's sake or the network's, so nothing may take its place."""

    @property
    def size(self) -> int:
        return 2 if self.kind in DOUBLES else 1


@dataclass(frozen=True)
class Recipe:
    """One family, made from one palette."""

    family: Family
    palette: Palette

    @cached_property
    def kind_table(self) -> tuple[str, ...]:
        return self.family.kind_table(self.palette)

    def pieces(self, header: Header, genes: Sequence[Gene], limit: int) -> list[Piece]:
        """A piece for each gene, for as long as the branches stay within the limit."""
        family, palette = self.family, self.palette
        leads = family.leads if len(genes) >= family.smallest else ()
        pieces: list[Piece] = []
        room = limit
        for gene in genes:
            if not room:
                break
            is_lead = len(pieces) < len(leads)
            kind = pick(palette.among(*leads[len(pieces)]) if is_lead else self.kind_table, gene.kind)
            if room == 1 and kind in DOUBLES:
                kind = palette.anchors[0]
            pieces.append(self._piece(kind, gene, is_needed=is_lead))
            room -= pieces[-1].size
        if pieces:
            self._complete(pieces, header)
        return pieces

    def _piece(self, kind: str, gene: Gene, *, is_needed: bool = False) -> Piece:
        if is_needed or kind in (NULLOR, TANK, "gyrator"):
            is_zero = False
        elif kind in SOURCES:
            is_zero = rare(gene.oddity, _ZERO_SOURCE_CHANCE)
        else:
            is_zero = rare(gene.oddity, _ZERO_CHANCE) and self.palette.allows("zero-value")
        sides: tuple[Side, ...] = _SIDES[kind]
        if kind in ("resistor", "inductor", "capacitor"):
            if is_zero or not (self.palette.ac or kind == "resistor"):
                sides = (Side.LINK if kind == "capacitor" else Side.TWIG,)
        elif kind == "transformer" and gene.side >= 128 and not is_zero:
            sides = (Side.LINK, Side.TWIG)
        elif kind == "gyrator" and gene.side >= 160:
            sides = (Side.TWIG, Side.TWIG)
        ports = [Port(sides[0], gene.start, gene.end, gene.side)]
        if len(sides) == 2:
            ports.append(Port(sides[1], gene.first, gene.second, stirred(gene.side)))
        if not self.family.skeleton and self.palette.allows("separate-parts"):
            ports[-1].part = pick(self.family.parts, gene.part if kind == NULLOR else stirred(gene.part))
            ports[0].part = pick(self.family.parts, gene.part)
        return Piece(kind, gene, is_zero, ports, is_needed)

    def _complete(self, pieces: list[Piece], header: Header) -> None:
        """Put in what the network would be dead or unsolvable without."""
        palette = self.palette
        if palette.sources:
            self._ensure(pieces, _is_live, pick(palette.sources, header.source))
        if not palette.allows("sensed-non-source") and any(p.kind in CURRENT_SENSING for p in pieces):
            self._ensure(pieces, lambda piece: piece.kind == "voltage_source", "voltage_source")
        self._ensure(pieces, _can_be_twig, palette.anchors[0])
        if self.family is SEVERAL_PARTS:
            self._split(pieces, header)

    def _split(self, pieces: list[Piece], header: Header) -> None:
        """Make sure of two parts, and mostly of a source in each."""
        anchors = [piece for piece in pieces if _can_be_twig(piece)]
        if len(anchors) == 1 and len(pieces) > 1:
            anchors[0].is_needed = True
            self._ensure(pieces, lambda p: p is not anchors[0] and _can_be_twig(p), self.palette.anchors[0])
            anchors = [piece for piece in pieces if _can_be_twig(piece)]
        if len({port.part for piece in anchors for port in piece.ports if port.side != Side.LINK}) == 1:
            other = int(not any(port.part for port in anchors[0].ports if port.side != Side.LINK))
            for port in anchors[-1].ports:
                port.part = other

    def _ensure(self, pieces: list[Piece], wanted: Callable[[Piece], bool], kind: str) -> None:
        """Unless some piece is as wanted, the plainest one takes this kind."""
        for piece in pieces:
            if wanted(piece):
                piece.is_needed = True
                return
        victim = min(pieces, key=lambda piece: (piece.is_needed, piece.gene.kind))
        pieces[pieces.index(victim)] = self._piece(kind, victim.gene, is_needed=True)
        if victim.size == 2:
            pieces.append(self._piece(self.palette.anchors[0], victim.gene))


def _is_live(piece: Piece) -> bool:
    return piece.kind in SOURCES and not piece.is_zero


def _can_be_twig(piece: Piece) -> bool:
    return any(port.side != Side.LINK for port in piece.ports)
