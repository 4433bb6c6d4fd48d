"""Rules that choose a tree. A rule only ranks branches; the `TreeSpace` holds it to the constraints."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from crosscut.graph import RootedForest
from crosscut.trees.space import TreeSpace

Ranking = Sequence[str] | Mapping[str, float]
"""Branch names, the most wanted as a twig first; or a cost for each. Branches left out come last."""


@dataclass(frozen=True)
class TreeRule:
    name: str
    rank: Callable[[TreeSpace, random.Random], Ranking]
    per_method: bool = False
    """Its tree depends on the method, and not on the method's constraints alone."""


def tree_rule(name: str) -> Callable[[Callable[[TreeSpace, random.Random], Ranking]], TreeRule]:
    """Make a tree rule from a function `rank(space, generator)`."""
    return lambda rank: TreeRule(name, rank)


@tree_rule("min-impedance")
def min_impedance(space: TreeSpace, generator: random.Random) -> Ranking:
    names, impedances = space.network.branch_names, space.network.impedances
    return {names[k]: math.log(min(max(impedances[k], 1e-300), 1e300)) for k in space.free}


@tree_rule("shallow")
def shallow(space: TreeSpace, generator: random.Random) -> Ranking:
    forest = RootedForest(len(space.network.nodes), space.contracted(space.forced_twigs), space.free)
    names = space.network.branch_names
    return [names[edge] for edge in forest.edge if edge >= 0]


@tree_rule("random")
def uniform(space: TreeSpace, generator: random.Random) -> Ranking:
    """Wilson's algorithm."""
    ends = space.contracted(space.forced_twigs)
    touching: list[list[int]] = [[] for _ in space.network.nodes]
    for edge in space.free:
        if ends[edge][0] != ends[edge][1]:
            touching[ends[edge][0]].append(edge)
            touching[ends[edge][1]].append(edge)
    done = [edge < 0 for edge in RootedForest(len(touching), ends, space.free).edge]
    exit_edge: dict[int, int] = {}
    for start in range(len(touching)):
        node = start
        while not done[node]:
            exit_edge[node] = generator.choice(touching[node])
            node = sum(ends[exit_edge[node]]) - node
        node = start
        while not done[node]:
            done[node] = True
            node = sum(ends[exit_edge[node]]) - node
    return [space.network.branch_names[edge] for edge in exit_edge.values()]


RULES = {rule.name: rule for rule in (min_impedance, shallow, uniform)}
