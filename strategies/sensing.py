"""What a controlled source senses: mostly something that is not zero, and never across two parts."""

from __future__ import annotations

from crosscut.strategies.genes import pick, rare, stirred
from crosscut.strategies.palette import NULLOR, Palette
from crosscut.strategies.pieces import Piece, Port, Side


def sensed_nodes(sensor: Piece, pieces: list[Piece], parts: list[int], palette: Palette) -> tuple[int, int]:
    gene = sensor.gene
    if sensor.senses_itself:
        port = sensor.ports[0]
    else:
        lively = [port for p in pieces if p is not sensor for port in p.ports if _has_voltage(p, port)]
        port = pick(lively or [port for p in pieces for port in p.ports if port.is_twig], gene.first)
    plus, minus = (port.end, port.start) if gene.second & 1 else (port.start, port.end)
    if sensor.senses_itself or gene.second < 128:
        return plus, minus
    if rare(gene.second, 0.03) and palette.allows("self-loop"):
        return plus, plus
    others = [node for node, part in enumerate(parts) if part == parts[plus] and node != plus]
    return plus, pick(others, stirred(gene.second))


def sensed_branch(sensor: Piece, branches: list[tuple[str, Piece]], palette: Palette) -> str:
    """Often a voltage source, as in SPICE, and now and then any branch at all."""
    gene = sensor.gene
    if sensor.senses_itself:
        return next(name for name, piece in branches if piece is sensor)
    sources = [name for name, piece in branches if piece.kind == "voltage_source"]
    if sources and (gene.second < 48 or not palette.allows("sensed-non-source")):
        return pick(sources, gene.first)
    lively = [name for name, piece in branches if piece is not sensor and _has_current(piece)]
    return pick(lively if lively and gene.second < 208 else [name for name, _ in branches], gene.first)


def _has_voltage(piece: Piece, port: Port) -> bool:
    is_short = port.side == Side.TWIG and (piece.is_zero or piece.kind in (NULLOR, "inductor"))
    return port.start != port.end and not is_short


def _has_current(piece: Piece) -> bool:
    return piece.ports[0].side != Side.LINK or not (piece.is_zero or piece.kind == "capacitor")
