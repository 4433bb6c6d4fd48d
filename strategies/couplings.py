"""Coupling coefficients that real windings could have: their matrix is never indefinite."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from crosscut.strategies.genes import pick, rare, stirred
from crosscut.strategies.palette import Palette
from crosscut.strategies.pieces import Piece

_SHARES = tuple(map(Fraction, ("0.5", "0.8", "0.9", "0.2", "0.7", "0.3", "0.6", "0.99", "0.05", "0.999")))
_TIGHT = Fraction("0.99")
_PERFECT_CHANCE = 0.2
_ZERO_CHANCE = 0.04

Coefficient = tuple[Piece, Piece, Fraction]


def coefficients(windings: list[Piece], palette: Palette) -> Iterator[Coefficient]:
    """k for each coupled pair of one group."""
    style = stirred(windings[0].gene.first)
    if style < 112:
        pairs = _loose(windings)
    else:
        pairs = _on_one_core(
            windings, perfect=rare(style, _PERFECT_CHANCE) and palette.allows("perfect-coupling")
        )
    for first, second, k in pairs:
        is_zero = rare(stirred(first.gene.second ^ second.gene.level), _ZERO_CHANCE) and palette.allows(
            "zero-value"
        )
        # A zero among tight couplings would make the matrix indefinite.
        if is_zero and (style < 112 or len(windings) == 2):
            k = Fraction(0)
        yield (second, first, k) if second.gene.side & 2 else (first, second, k)


def _share(byte: int) -> Fraction:
    return -pick(_SHARES, byte) if byte % 3 == 2 else pick(_SHARES, byte)


def _loose(windings: list[Piece]) -> list[Coefficient]:
    """A chain, with some more pairs and any signs. Each winding's |k| add up to less than 1."""
    pairs = [
        (
            first,
            second,
            stirred(second.gene.second + (m - n - 1) * first.gene.second & 255)
            if m > n + 1
            else second.gene.second,
        )
        for (n, first), (m, second) in combinations(enumerate(windings), 2)
        if m == n + 1 or (first.gene.first + second.gene.first) & 1
    ]
    most = max(
        sum(winding is first or winding is second for first, second, _ in pairs) for winding in windings
    )
    divisor = next(divisor for divisor in (1, 2, 4, 5, 10, 20, 50, 1000) if divisor >= most)
    return [(first, second, _share(byte) / divisor) for first, second, byte in pairs]


def _on_one_core(windings: list[Piece], *, perfect: bool) -> list[Coefficient]:
    """Each winding links a share of one common flux, and k is the product of two shares."""
    shares = [_share(winding.gene.second) for winding in windings]
    shares[0] = Fraction(1)
    if perfect:
        # Windings with k = 1 set each other's voltages, so all but one of them must be twigs.
        has_link = not windings[0].ports[0].is_twig
        for index, winding in enumerate(windings[1:], 1):
            is_link = not winding.ports[0].is_twig
            if index == 1 or winding.gene.second < 192:
                size = _TIGHT if is_link and has_link else Fraction(1)
                shares[index] = size if shares[index] > 0 else -size
                has_link |= is_link
    return [(a, b, s * t) for (a, s), (b, t) in combinations(zip(windings, shares, strict=True), 2)]
