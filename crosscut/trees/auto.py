"""The rule `auto`. It asks no oracle, and never sees a true error.

On a small network fill costs nothing, so it starts from the tree of least |Z|, and exchanges branches while a
model of rounding promises the method a clear gain. On a large one it takes the sparsest of a few trees whose
stretch, and so whose bound on the condition number, is within a digit of the least.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from crosscut.trees.counting import undecided
from crosscut.trees.sampling import random_twigs
from crosscut.trees.space import TreeSpace
from crosscut.trees.stretch import ImpedanceGraph
from crosscut.trees.tree import Tree

SMALL = 100
"""The most branches that the model of rounding is run on."""
_GOOD_ENOUGH = 2
"""In units of ε."""
_CLEAR_GAIN = 1.5
_ROUNDS = 4
_ENTRIES_A_ROUND = 2**17
_MOST_SIDES = 32
_FROM_AFAR = 40
_STRETCH_FOR_SPARSITY = 10


def auto_twigs(space: TreeSpace) -> list[int]:
    if len(space.network.branches) > SMALL:
        return _sparse_enough(space)
    impedances = space.network.impedances
    places = {size: place for place, size in enumerate(sorted(impedances))}
    tree = space.cheapest([places[size] for size in impedances])
    if space.method is not None and space.method.profile.takes_arithmetic and space.free:
        # A method that cannot solve a stack of trees keeps this one. Its faults show when it is run.
        with suppress(Exception, SystemExit):
            tree = _steadiest(space, tree)
    return list(tree.twig_numbers)


def _sparse_enough(space: TreeSpace) -> list[int]:
    graph = ImpedanceGraph(space)
    candidates = list(graph.candidates())
    if (exchanged := graph.improved(least := min(candidates))) != least.twigs:
        candidates.append(graph.measured(exchanged))  # where the spread is narrow, much the sparsest
    allowed = _STRETCH_FOR_SPARSITY * (1 + min(candidates).stretch)
    accurate = [candidate for candidate in candidates if candidate.stretch <= allowed]
    return graph.shorts + min(accurate, key=lambda candidate: candidate.loop_length).twigs


def _steadiest(space: TreeSpace, tree: Tree) -> Tree:
    from crosscut.trees.rounding import amplification
    from crosscut.trees.stack import TreeStack

    def best_of(trees: list[Tree]) -> tuple[float, Tree]:
        assert space.method is not None
        factors = amplification(space.method, space.original, TreeStack.of(trees))
        return float(factors.min()), trees[factors.argmin()]

    factor, seen = best_of([tree])[0], {tree}
    most = _ENTRIES_A_ROUND // len(space.network.branches) ** 2
    generator = random.Random(0)  # the same tree whatever the user's seed
    for _ in range(_ROUNDS):
        if factor <= _GOOD_ENOUGH:
            break
        unseen = (other for other in _others(space, tree, generator) if other not in seen)
        fresh = list(islice(unseen, most))
        if not fresh:
            break
        seen.update(fresh)
        least, other = best_of(fresh)
        if not least * _CLEAR_GAIN < factor:
            break
        factor, tree = least, other
    return tree


def _others(space: TreeSpace, tree: Tree, generator: random.Random) -> Iterator[Tree]:
    """Trees to try: that of least |Z| for each place of the coupled groups, those that are one exchange away,
    the mildest first, and a few from afar, which lead out of a local minimum."""
    network, twigs, free = space.network, set(tree.twig_numbers), set(space.free)
    if space.constraints.whole_groups:
        for sides in islice(space.sides(twigs), _MOST_SIDES):
            order = sorted(undecided(space, sides), key=network.impedances.__getitem__)
            yield Tree(network, space.completed(sides[0], order) or ())
    sizes = [min(max(size, 1e-140), 1e140) for size in network.impedances]
    exchanges = [
        (sizes[link] / sizes[twig], link, twig)
        for link in free - twigs
        for twig, _ in tree.forest.path(*network.ends[link]) or ()
        if twig in free
    ]
    near = (twigs ^ {link, twig} for _, link, twig in sorted(exchanges))
    for other in chain(near, islice(random_twigs(space, generator), _FROM_AFAR)):
        if not space.objection(other):
            yield Tree(network, other)
