"""A network as a circuit diagram, with its tree and its differing branches marked."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

from markupsafe import Markup

from crosscut.network import Network
from crosscut.reports.schematic.contents import coupling_text
from crosscut.reports.schematic.painting import painted
from crosscut.reports.schematic.scene import Scene
from crosscut.reports.schematic.svg import svg
from crosscut.reports.wording import number, quantity
from crosscut.text import counted, listing

MOST_BRANCHES = 48
_MOST_COUPLINGS_TOLD = 12


class Drawing(NamedTuple):
    scene: Scene | None
    """None if the network is too large to draw."""
    svg: Markup | None
    caption: list[str]


def draw(
    network: Network, twigs: Collection[str] = (), differing: Mapping[str, str] | None = None
) -> Drawing:
    """`differing` says for a branch which of its values differ: "u", "i" or "u, i"."""
    size = counted(len(network.branches), "branch", "branches")
    if not 0 < len(network.branches) <= MOST_BRANCHES:
        return Drawing(None, None, [f"The drawing is omitted: the network has {size}."])
    own_twigs = [name for name in network.branch_names if name in twigs]
    marked = {name: text for name, text in (differing or {}).items() if name in network.branch_index}
    scene = painted(network, own_twigs, marked)
    caption = [_frequency(network), "Arrows give each branch's direction."]
    if own_twigs:
        caption.append("Thick branches are the tree's twigs.")
    if others := [name for name in twigs if name not in network.branch_index]:
        caption.append(f"Twigs of the method's own model, not drawn: {listing(others, 8)}.")
    if marked:
        caption.append("A box and ≠ mark a voltage u or a current i that differs.")
    couplings = [coupling_text(network, e) for e in network.elements if e.kind == "coupling"]
    caption += couplings[:_MOST_COUPLINGS_TOLD]
    if couplings[_MOST_COUPLINGS_TOLD:]:
        caption.append(f"There are {len(couplings)} couplings in all.")
    branches = "; ".join(f"{branch.name} from {branch.start} to {branch.end}" for branch in network.branches)
    return Drawing(scene, svg(scene, f"A circuit of {size}: {branches}"), caption)


def _frequency(network: Network) -> str:
    if not network.omega:
        return "At DC."
    omega = float(min(network.omega, 10**300))
    return f"At ω = {number(omega)} rad/s ({quantity(omega / math.tau, 'Hz')})."
