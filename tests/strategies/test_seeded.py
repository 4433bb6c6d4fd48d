import os
import subprocess
import sys

from hypothesis import strategies as st

from crosscut.strategies import networks
from crosscut.strategies.quick_reader import read_quickly
from crosscut.strategies.seeded import bytes_at, draw, read_as_fuzzer

OTHER_PROCESS = """
from crosscut.strategies import networks
from crosscut.strategies.seeded import bytes_at, draw, read_as_fuzzer
strategy = networks()
drawn = [draw(strategy, 7, index) for index in reversed(range(40))]
assert read_as_fuzzer(strategy, bytes_at(7, 0)) == drawn[-1]
print(ascii(drawn[::-1]))
"""


def test_another_process_draws_the_same_in_another_order_and_writes_nothing(tmp_path):
    environment = {**os.environ, "PYTHONHASHSEED": "123"}
    printed = subprocess.check_output([sys.executable, "-c", OTHER_PROCESS], cwd=tmp_path, env=environment)
    strategy = networks()
    assert printed.decode().strip() == ascii([draw(strategy, 7, index) for index in range(40)])
    assert list(tmp_path.iterdir()) == []


def test_addresses_differ():
    strategy = networks()
    assert len({draw(strategy, seed, index) for seed in (1, 11, -1) for index in range(12)}) == 36


def test_the_quick_reader_agrees_with_the_fuzzer_entry_point():
    strategy = networks()
    for source in [bytes_at(0, index) for index in range(50)] + [bytes(100), bytes_at(0, 0)[:20]]:
        assert read_quickly(strategy, source) == read_as_fuzzer(strategy, source)


def test_a_rejected_draw_is_none():
    assert draw(st.integers(0, 255).filter(lambda number: number * number < 0), 0, 0) is None
