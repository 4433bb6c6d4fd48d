"""Reading each element card, and expanding subcircuits into one flat list of parts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache

from crosscut.elements import SOURCES
from crosscut.errors import InputError
from crosscut.netlist.builtin import DEFINITIONS, read_builtin, read_opamp
from crosscut.netlist.cards import Card, located, refusal
from crosscut.netlist.controlled import read_controlled
from crosscut.netlist.fields import names_and_pairs, short_name
from crosscut.netlist.limits import LONGEST_NAME
from crosscut.netlist.numbers import ZERO, in_range, literal
from crosscut.netlist.outline import CONDITIONALS, Block
from crosscut.netlist.parts import Instance, Part
from crosscut.netlist.passives import multiplier, read_coupling, read_passive
from crosscut.netlist.scope import Scope
from crosscut.netlist.sources import read_source

_READERS: dict[str, Callable[[Instance, str, str], None]] = {
    **dict.fromkeys("rlc", read_passive),
    **dict.fromkeys("vi", read_source),
    **dict.fromkeys("efghb", read_controlled),
    "k": read_coupling,
    "o": read_opamp,
}
_REFUSED = {
    "a": "a code model or special function",
    "d": "a diode, which is non-linear",
    "j": "a JFET, which is non-linear",
    "m": "a MOSFET, which is non-linear",
    "n": "a compiled or numerical device",
    "p": "a port or a coupled line",
    "q": "a bipolar transistor, which is non-linear",
    "s": "a switch, which is non-linear",
    "t": "a transmission line",
    "u": "a distributed line or a digital device",
    "w": "a switch, which is non-linear",
    "y": "a line or one of Xyce's own devices",
    "z": "a MESFET or an IGBT, which is non-linear",
}
_PLAIN_KINDS = {
    "r": "resistor",
    "l": "inductor",
    "c": "capacitor",
    "v": "voltage_source",
    "i": "current_source",
}
_NAME = re.compile(r"[^\s,()={}]*")
_PUNCTUATION = re.compile(r"[,()={}]")
_STAR_COMMENT = re.compile(r"\s\*++\s*+([^\W\d]\w*+)(?!\()[^{}']*+$")
# How a value changes when m copies stand in parallel. A sensed current inside them is m times larger too.
_COPY_POWERS = {
    "resistor": -1,
    "inductor": -1,
    "gyrator": -1,
    "ccvs": -1,
    "capacitor": 1,
    "current_source": 1,
    "vccs": 1,
}


def flatten(here: Instance) -> None:
    """Read the instance's cards into its draft."""
    parts, prefix, node = here.draft.parts, here.prefix, here.node
    kinds = {letter: kind for key, kind in _PLAIN_KINDS.items() for letter in (key, key.upper())}
    if here.draft.settings.from_ltspice:
        del kinds["l"], kinds["L"]  # these get a note
    instances: dict[str, list[Block]] = {}
    for card in _chosen_cards(here):
        text = card.text
        try:
            # Nearly every card of a large netlist is a name, two nodes and a number.
            if (
                (kind := kinds.get(text[0]))
                and len(fields := text.split()) == 4
                and len(text) <= LONGEST_NAME
                and not _PUNCTUATION.search(text)
                and (value := _plain_value(fields[3])) is not None
            ):
                nodes = (node(fields[1]), node(fields[2]))
                parts.append(
                    Part(card, prefix + fields[0], kind, nodes, value, ZERO if kind in SOURCES else None)
                )
            else:
                here.card = card
                _read_card(here, instances)
        except InputError as error:
            where = f" (in {prefix[:-1]})" if prefix else ""
            raise refusal(card, f"{error}{where}" if type(error) is InputError else error) from None


@lru_cache(maxsize=4096)
def _plain_value(word: str) -> Fraction | None:
    number = literal(word)
    return in_range(number.value) if number and not number.remark else None


def _chosen_cards(here: Instance) -> Iterator[Card]:
    """The body's cards, less those that `.if` rules out."""
    active = True
    stack: list[tuple[bool, bool]] = []  # for each open .if: active outside it, and a branch already taken
    for card in here.block.body:
        if card.text[0] != ".":
            if active:
                yield card
            continue
        assert card.keyword in CONDITIONALS
        outside, taken = (active, False) if card.keyword == ".if" else stack.pop()
        if card.keyword == ".endif":
            active = outside
            continue
        with located(card):
            active = (
                outside
                and not taken
                and (card.keyword == ".else" or bool(here.scope.number(card.arguments, card)))
            )
        stack.append((outside, taken or active))


def _read_card(here: Instance, instances: dict[str, list[Block]]) -> None:
    text = here.card.text
    letter = text[0].lower()
    if letter == "*":
        if not here.prefix:
            here.draft.marks.append((here.card, len(here.draft.parts)))
        return
    name = short_name(_NAME.findall(text)[0])
    text = text[len(name) :]
    if letter in "rlcvik" and (found := _STAR_COMMENT.search(text)) and not here.scope.knows(found[1]):
        here.note("the text after * is read as a comment; SPICE has ; for that")
        text = text[: found.start()]
    if letter == "x":
        _read_instance(here, name, text, instances)
    elif letter in _READERS:
        _READERS[letter](here, name, text)
    elif name.lower() == "simulator":
        raise InputError("Spectre's dialect is not supported")
    elif letter in _REFUSED:
        raise InputError(f"{name} is {_REFUSED[letter]}; only linear lumped elements are supported")
    else:
        raise InputError(f"no SPICE card starts with '{here.card.text[0]}'")


def _read_instance(here: Instance, name: str, text: str, instances: dict[str, list[Block]]) -> None:
    names, pairs = names_and_pairs(text)
    if not names:
        raise InputError("it names no subcircuit")
    *written, called = names
    nodes = [here.node(node) for node in written]
    block = here.block.subcircuit(called)
    if block is None and called.lower() in DEFINITIONS:
        read_builtin(here, name, called.lower(), nodes, pairs)
    elif block is None:
        raise InputError(f"no subcircuit named {called} is defined")
    elif len(nodes) != len(block.ports):
        raise InputError(f"the subcircuit {block.name} has {len(block.ports)} nodes, not {len(nodes)}")
    else:
        namesakes = instances.setdefault(name.lower(), [])
        if block in namesakes or len(namesakes) > 9:
            raise InputError(f"another instance is named {name} already")
        namesakes.append(block)
        if len(namesakes) > 1:  # ngspice takes these, as long as the elements inside have different names
            here.note(f"another instance is named {name} already, so this one is {name}#{len(namesakes)}")
            name = f"{name}#{len(namesakes)}"
        _expand(here, name, block, nodes, pairs)


def _expand(here: Instance, name: str, block: Block, nodes: list[str], pairs: dict[str, str]) -> None:
    scope = Scope(here.draft.notes, here.scope)
    scope.formulas, scope.functions = block.parameters, block.functions
    scope.values = {key: here.number(text) for key, text in pairs.items()}
    scope.settle()
    first = len(here.draft.parts)
    flatten(
        Instance(here.draft, block, scope, short_name(f"{here.prefix}{name}."), _ports(here, block, nodes))
    )
    for key in [key for key in pairs if key not in block.parameters]:
        if key == "m" and key not in scope.used:
            _multiply(here.draft.parts[first:], multiplier(here, pairs))
        elif key == "m":
            here.note(f"m= is read as a parameter, since {block.name} uses it, and not as a number of copies")
        elif key not in scope.used:
            here.note(f"the subcircuit {block.name} has no parameter {key}, so {key}= has no effect")


def _ports(here: Instance, block: Block, nodes: list[str]) -> dict[str, str]:
    ports: dict[str, str] = {}
    for port, node in zip(block.ports, nodes, strict=True):
        if here.is_global(port.lower()):
            if here.node(port) != node:
                here.note(
                    f"{port} is a global node, so inside {block.name} it is not the pin {node}, as in ngspice"
                )
        elif ports.setdefault(port.lower(), node) != node:
            raise InputError(f"the subcircuit {block.name} has two pins named {port}")
    return ports


def _multiply(parts: list[Part], copies: Fraction) -> None:
    for part in parts:
        factor = copies ** _COPY_POWERS.get(part.kind, 0)
        part.value = in_range(part.value * factor)
        if part.ac is not None:
            part.ac *= factor
