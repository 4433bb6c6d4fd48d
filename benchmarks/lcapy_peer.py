"""Prints the median CPU time that Lcapy takes for all branch values of a 16-branch AC network, exactly.

The networks have 8 nodes, R, L, C and both kinds of source. Their small whole values are Lcapy's easy case.
"""

from __future__ import annotations

import random
import statistics
import time

from lcapy import Circuit

_NODES, _BRANCHES, _NETWORKS, _OMEGA = 8, 16, 25, 3


def cards(seed: int) -> list[str]:
    generator = random.Random(seed)
    pairs = [(node, generator.randrange(node)) for node in range(1, _NODES)]
    while len(pairs) < _BRANCHES:
        start, end = generator.sample(range(_NODES), 2)
        pairs.append((start, end))
    # The voltage source is a twig and the current source a link, so neither closes a loop or a cut-set.
    letters = ["V", *generator.choices("RRLC", k=_BRANCHES - 2), "I"]
    values = [f"ac {{}} 0 {_OMEGA}" if letter in "VI" else "{}" for letter in letters]
    return [
        f"{letter}{k} {start} {end} {value.format(generator.randint(1, 9))}"
        for k, (letter, (start, end), value) in enumerate(zip(letters, pairs, values, strict=True), 1)
    ]


def solve_seconds(lines: list[str]) -> float:
    start = time.process_time()
    circuit = Circuit("\n".join(lines))
    for line in lines:
        branch = circuit[line.split()[0]]
        _ = branch.V, branch.I  # Lcapy solves when it is first asked
    return time.process_time() - start


if __name__ == "__main__":
    print(statistics.median(solve_seconds(cards(seed)) for seed in range(_NETWORKS)))
