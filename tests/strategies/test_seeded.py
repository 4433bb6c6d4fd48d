import gc
import os
import subprocess
import sys
import weakref

import pytest
from hypothesis import strategies as st

from crosscut import find_method
from crosscut.strategies import FAMILIES, networks, networks_with_trees, trees
from crosscut.strategies.seeded import draw

DRAWS = """
from crosscut import find_method
from crosscut.strategies import FAMILIES, networks, networks_with_trees
from crosscut.strategies.seeded import draw

strategies = [
    networks(families=set(FAMILIES)),
    networks(kinds={"resistor", "inductor", "coupling", "current_source"}, without={"dc", "self-loop"}),
    networks_with_trees(find_method("vago-coupled")),
    networks().map(lambda network: network.elements),  # has no sampler of its own
]

def draws(indices):
    drawn = {index: [draw(strategy, 7, index) for strategy in strategies] for index in indices}
    return ascii(
        [(a, b, pair and (pair[0], pair[1].twigs), d) for _, (a, b, pair, d) in sorted(drawn.items())]
    )
"""


@pytest.mark.parametrize("hash_seed", ["1", "123"])
def test_another_process_draws_the_same_in_another_order_and_writes_nothing(tmp_path, hash_seed):
    # Hypothesis would mix these constants into an ordinary seeded run.
    (tmp_path / "constants.py").write_text(
        f"BYTES = {[bytes([k]) * size for k in range(40) for size in (9, 12)]}"
    )
    printed = subprocess.check_output(
        [sys.executable, "-B", "-c", f"import constants\n{DRAWS}\nprint(draws(reversed(range(60))))"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONHASHSEED": hash_seed},
        text=True,
    )
    here = {}
    exec(DRAWS, here)
    assert printed.strip() == here["draws"](range(60))
    assert [path.name for path in tmp_path.iterdir()] == ["constants.py"]


@pytest.mark.parametrize(
    "strategy", [networks(families=set(FAMILIES)), networks().map(repr)], ids=["own", "other"]
)
def test_addresses_differ(strategy):
    assert len({draw(strategy, seed, index) for seed in (1, 11, -1) for index in range(12)} - {None}) == 36


def test_a_rejected_draw_is_none():
    assert draw(st.integers(0, 255).filter(lambda number: number * number < 0), 0, 0) is None


def test_a_pair_is_a_network_with_its_own_tree():
    method = find_method("mayer-cutset-coupled")
    strategy = networks_with_trees(method)
    pairs = {index: pair for index in range(100) if (pair := draw(strategy, 0, index))}
    assert len(pairs) == 100
    for index, (network, tree) in pairs.items():
        assert tree == draw(trees(network, method), 0, index)


def test_a_sampler_goes_with_its_strategy():
    """A campaign makes a strategy of trees for each network, and its memory must stay flat."""
    strategy = trees(draw(networks(), 0, 0))
    draw(strategy, 0, 0)
    reference = weakref.ref(strategy)
    del strategy
    gc.collect()
    assert reference() is None
