"""A square grid of resistors, with 1 V on one corner and a load on the opposite one.

As a program, it prints the time of SciPy's `splu` on a grid's nodal matrix, a node, and that node's voltage.
"""

from __future__ import annotations

import json
import random
import sys
import time
import timeit


def resistors(side: int) -> list[tuple[int, int, float]]:
    """The nodes count from 1, row by row."""
    generator, last = random.Random(0), side * side
    pairs = [(k, k + 1) for k in range(1, last) if k % side] + [
        (k, k + side) for k in range(1, last - side + 1)
    ]
    return [(start, end, generator.randint(100, 999) / 100) for start, end in [*sorted(pairs), (last, 0)]]


def grid_deck(side: int) -> str:
    cards = [f"R{k} {start} {end} {ohms}" for k, (start, end, ohms) in enumerate(resistors(side), 1)]
    return "\n".join([f"{side} x {side} grid", "V1 1 0 1", *cards, ".op", ".end", ""])


def time_splu(side: int) -> tuple[float, str, float]:
    import numpy as np
    from scipy import sparse
    from scipy.sparse.linalg import splu

    starts, ends, ohms = map(np.array, zip(*resistors(side), strict=True))
    places = np.tile(np.arange(len(ohms)), 2), np.concatenate([starts, ends])
    incidence = sparse.csr_array((np.repeat([1.0, -1.0], len(ohms)), places))
    nodal = (incidence.T @ sparse.diags_array(1 / ohms) @ incidence).tocsc()
    matrix, right = nodal[2:, 2:], -nodal[2:, 1:2].toarray().ravel()
    seconds = min(
        timeit.repeat(lambda: splu(matrix).solve(right), timer=time.process_time, number=1, repeat=3)
    )
    middle = side * (side + 1) // 2
    return seconds, str(middle), float(splu(matrix).solve(right)[middle - 2])


if __name__ == "__main__":
    print(json.dumps(time_splu(int(sys.argv[1]))))
