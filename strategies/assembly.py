"""From a header and genes to the network itself."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from crosscut.elements import CURRENT_SENSING, PASSIVES, SHAPES, SOURCES, TWO_PORTS, VOLTAGE_SENSING, Element
from crosscut.graph import DisjointSets
from crosscut.network import Network
from crosscut.strategies.couplings import coefficients
from crosscut.strategies.defects import Defect, defects, size_of
from crosscut.strategies.families import COUPLED, UNSOLVABLE
from crosscut.strategies.genes import Gene, Header, pick, rare, stirred
from crosscut.strategies.magnitudes import Scale
from crosscut.strategies.palette import NULLOR, TANK
from crosscut.strategies.pieces import Piece, Port, Recipe, Side
from crosscut.strategies.wiring import wire_freely, wire_onto
from crosscut.values import Value

_ZERO = Fraction(0)
_NEGATIVE = range(240, 247)  # of the oddity, just below the bytes that mean zero
_NO_GROUND_CHANCE = 0.04


def assemble(recipe: Recipe, header: Header, genes: Sequence[Gene], limit: int, spread: float) -> Network:
    defect: Defect = ()
    if recipe.family is UNSOLVABLE:
        defect = pick(pick(defects(recipe.palette, limit), header.variant), stirred(header.source))
    pieces = recipe.pieces(header, genes, limit - size_of(defect))
    round_omega = bool(defect) or any(piece.kind == TANK for piece in pieces)
    assembly = _Assembly(
        recipe, header, pieces, Scale(header, spread, ac=recipe.palette.ac, round_omega=round_omega)
    )
    assembly.add_pieces()
    if defect:
        assembly.add_defect(defect)
    if header.order >= 96:
        random.Random(header.order).shuffle(assembly.elements)
    return Network(assembly.elements, assembly.scale.omega)


class _Assembly:
    def __init__(self, recipe: Recipe, header: Header, pieces: list[Piece], scale: Scale) -> None:
        self.family, self.palette = recipe.family, recipe.palette
        self.header, self.pieces, self.scale = header, pieces, scale
        if recipe.family.skeleton:
            edges = recipe.family.skeleton(sum(piece.size for piece in pieces), header.variant)
            count = wire_onto(edges, pieces, self.palette)
        else:
            count = wire_freely(pieces, self.palette) if pieces else 2
        self.ports = [port for piece in pieces for port in piece.ports]
        self.parts = DisjointSets(count, [(port.start, port.end) for port in self.ports]).labels()
        self.nodes = self._node_names(count)
        self.counts: Counter[str] = Counter()
        self.names = {piece: self._name(piece.kind) for piece in pieces if piece.kind in SHAPES}
        self.elements: list[Element] = []

    def add_pieces(self) -> None:
        inductances, couplings = self._coupled()
        for piece in self.pieces:
            kind = piece.kind
            nodes = [self.nodes[node] for port in piece.ports for node in (port.start, port.end)]
            if kind == NULLOR:
                self._add("nullator", nodes[:2], _ZERO)
                self._add("norator", nodes[2:], _ZERO)
            elif kind == TANK:
                self._add_tank(piece.gene, *nodes)
            else:
                nodes += self._sensed_nodes(piece.gene) if kind in VOLTAGE_SENSING else ()
                controls = [self._sensed_branch(piece)] if kind in CURRENT_SENSING else ()
                value = inductances[piece] if piece in inductances else self._value(piece)
                self.elements.append(Element(self.names[piece], kind, nodes, value, controls))
        self.elements += couplings

    def add_defect(self, defect: Defect) -> None:
        joined = [
            name for name, part in zip(self.nodes, self.parts, strict=False) if not part or not self.pieces
        ]
        first = (
            joined.pop(pick(range(len(joined)), stirred(self.header.variant)))
            if self.pieces
            else joined.pop(0)
        )
        nodes = {"a": first, "b": pick(joined, stirred(self.header.order))}
        nodes |= {letter: self._new_node() for letter in "xy"}
        names = [self._name(line.kind) for line in defect]
        self.elements += [
            Element(
                name,
                line.kind,
                map(nodes.__getitem__, line.nodes),
                line.value(self.scale),
                [names[k] for k in line.controls],
            )
            for name, line in zip(names, defect, strict=True)
        ]

    def _node_names(self, count: int) -> list[str]:
        byte = self.header.ground
        if rare(byte, _NO_GROUND_CHANCE) and self.palette.allows("separate-parts"):
            return [str(node + 1) for node in range(count)]
        ground = pick(range(count), stirred(byte)) if byte >= 144 and self.pieces else 0
        return [str((node - ground) % count) for node in range(count)]

    def _new_node(self) -> str:
        self.nodes.append(str(max(map(int, self.nodes)) + 1))
        return self.nodes[-1]

    def _name(self, kind: str) -> str:
        self.counts[kind] = number = self.counts.get(kind, 0) + 1
        return f"{SHAPES[kind].letter}{number}"

    def _add(self, kind: str, nodes: Sequence[str], value: Value) -> None:
        self.elements.append(Element(self._name(kind), kind, nodes, value))

    def _add_tank(self, gene: Gene, start: str, end: str) -> None:
        inductance, capacitance = self.scale.tank(gene)
        middle = self._new_node() if gene.second >= 128 else None
        self._add("inductor", (start, middle or end), inductance)
        self._add("capacitor", (middle or start, end), capacitance)

    def _value(self, piece: Piece) -> Value:
        kind, gene = piece.kind, piece.gene
        if piece.is_zero:
            return _ZERO
        if kind in PASSIVES:
            value = self.scale.impedance(kind, gene)
            return -value if gene.oddity in _NEGATIVE and self.palette.allows("negative-value") else value
        if kind == "gyrator":
            return self.scale.impedance(kind, gene) * (-1 if gene.oddity % 4 == 3 else 1)
        return self.scale.source(kind, gene) if kind in SOURCES else self.scale.gain(kind, gene)

    def _coupled(self) -> tuple[dict[Piece, Fraction], list[Element]]:
        """The inductance of each coupled inductor, and the couplings."""
        groups: dict[int, list[Piece]] = {}
        for place, piece in enumerate(self.pieces if "coupling" in self.palette.usable else ()):
            if piece.kind == "inductor" and not piece.is_zero:
                is_lead = self.family is COUPLED and place < 2
                groups.setdefault(1 if is_lead else pick(self.family.groups, piece.gene.first), []).append(
                    piece
                )
        inductances, couplings = {}, []
        for windings in (windings for group, windings in groups.items() if group and len(windings) > 1):
            roots = {winding: self.scale.root_inductance(winding.gene) for winding in windings}
            # In a window too narrow for short roots, equal inductances have a rational mean too.
            equal = None if all(roots.values()) else self.scale.at_centre("inductor")
            inductances |= {winding: equal or (root or 0) ** 2 for winding, root in roots.items()}
            for first, second, k in coefficients(windings, self.palette):
                mutual = k * (equal or (roots[first] or 0) * (roots[second] or 0))
                names = (self.names[first], self.names[second])
                couplings.append(Element(self._name("coupling"), "coupling", (), mutual, names))
        return inductances, couplings

    def _sensed_nodes(self, gene: Gene) -> list[str]:
        """Two nodes of one part: mostly the ends of a branch that has a voltage."""
        lively = [
            port
            for piece in self.pieces
            for port in piece.ports
            if port.start != port.end and piece.gene is not gene and not _has_no_voltage(piece, port)
        ]
        port = pick(lively or [port for port in self.ports if port.is_twig], gene.first)
        plus, minus = (port.end, port.start) if gene.second & 1 else (port.start, port.end)
        if rare(gene.second, 0.03) and self.palette.allows("self-loop"):
            minus = plus
        elif gene.second >= 128:
            others = [
                node for node, part in enumerate(self.parts) if part == self.parts[plus] and node != plus
            ]
            minus = pick(others, stirred(gene.second))
        return [self.nodes[plus], self.nodes[minus]]

    def _sensed_branch(self, sensor: Piece) -> str:
        """Mostly a branch that can carry a current, and often a voltage source, as in SPICE."""
        gene, names = sensor.gene, self._branch_names()
        sources = [name for name, piece in names if piece.kind == "voltage_source"]
        if sources and (gene.second < 64 or not self.palette.allows("sensed-non-source")):
            return pick(sources, gene.first)
        lively = [name for name, piece in names if piece is not sensor and not _has_no_current(piece)]
        return pick(lively if lively and gene.second < 208 else [name for name, _ in names], gene.first)

    def _branch_names(self) -> list[tuple[str, Piece]]:
        found, nullors = [], 0
        for piece in self.pieces:
            if piece.kind in TWO_PORTS:
                found += [(f"{self.names[piece]}.{port}", piece) for port in (1, 2)]
            elif piece.kind == NULLOR:
                nullors += 1
                found += [(f"{SHAPES[kind].letter}{nullors}", piece) for kind in ("nullator", "norator")]
            elif piece.kind != TANK:
                found.append((self.names[piece], piece))
        return found


def _has_no_voltage(piece: Piece, port: Port) -> bool:
    return port.side == Side.TWIG and (piece.is_zero or piece.kind in (NULLOR, "inductor"))


def _has_no_current(piece: Piece) -> bool:
    return piece.ports[0].side == Side.LINK and (piece.is_zero or piece.kind == "capacitor")
