"""The element symbols. Each lies along the x axis, centred on 0, and its branch points to the right."""

from typing import NamedTuple

from crosscut.reports.schematic.scene import Outline, arc, line

REACH = 22
"""No symbol is longer than twice this."""
GIRTH = 15


class Symbol(NamedTuple):
    half_length: float
    """Where the leads end."""
    body: tuple[Outline, ...]
    details: tuple[Outline, ...] = ()
    """Always thin, also on a twig."""


def arrowhead(tip: complex = 0, length: float = 9) -> Outline:
    return line(tip, tip - length * (1 + 0.45j), tip - length * (1 - 0.45j), tip)


def _plus(at: complex) -> tuple[Outline, ...]:
    return line(at - 3.5, at + 3.5), line(at - 3.5j, at + 3.5j)


_HUMP = arc(0, 5, first=2, quarters=2)
_COIL = _HUMP.placed(-15).then(_HUMP.placed(-5)).then(_HUMP.placed(5)).then(_HUMP.placed(15))
_ZIGZAG = line(-18, *(complex(-15 + 6 * k, 6 if k % 2 else -6) for k in range(6)), 18)
_CIRCLE = arc(0, 14)
_DIAMOND = line(-19, -15j, 19, 15j, -19)
_OVAL = arc(8, 8, first=3, quarters=2).then(arc(-8, 8, first=1, quarters=2)).then(line(8 - 8j))
_POLARITY = (*_plus(-6), line(7 - 3.5j, 7 + 3.5j))
_FLOW = (line(-8, 8), line(3 - 4j, 8, 3 + 4j))

SYMBOLS = {
    "resistor": Symbol(18, (_ZIGZAG,)),
    "inductor": Symbol(20, (_COIL,)),
    "capacitor": Symbol(4, (line(-4 - 12j, -4 + 12j), line(4 - 12j, 4 + 12j))),
    "voltage_source": Symbol(14, (_CIRCLE,), _POLARITY),
    "current_source": Symbol(14, (_CIRCLE,), _FLOW),
    "vcvs": Symbol(19, (_DIAMOND,), _POLARITY),
    "ccvs": Symbol(19, (_DIAMOND,), _POLARITY),
    "vccs": Symbol(19, (_DIAMOND,), _FLOW),
    "cccs": Symbol(19, (_DIAMOND,), _FLOW),
    "nullator": Symbol(16, (_OVAL,)),
    "norator": Symbol(18, (arc(-9, 9), arc(9, 9))),
    "transformer": Symbol(20, (_COIL,), (line(-18 - 10j, 18 - 10j), line(-18 - 14j, 18 - 14j))),
    "gyrator": Symbol(13, (arc(0, 13, first=2, quarters=2).then(line(-13)),)),
    # The open terminals across which a controlled source senses a voltage. It is no branch.
    "probe": Symbol(19, (), (arc(-16, 3), arc(16, 3), *_POLARITY)),
}
POLARITY_DOT = arc(-19 + 8j, 2.2)
GROUND_SIGN = (line(0, 12j), line(-11 + 12j, 11 + 12j), line(-7 + 16j, 7 + 16j), line(-3 + 20j, 3 + 20j))
