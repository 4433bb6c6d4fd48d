"""A tree rule of your own. Try `crosscut trees FILE --plugin examples/tree_rule.py`."""

import random

import crosscut


@crosscut.tree_rule("random-order")
def random_order(space: crosscut.TreeSpace, generator: random.Random) -> list[str]:
    """Take the branches in a shuffled order. That is quick, but it does not draw all trees equally often."""
    return generator.sample(space.candidates, len(space.candidates))
