"""Draws that a seed and an index address, so that any process can make any network of a campaign.

An ordinary seeded run of Hypothesis also draws constants that it finds in the loaded source files. Its entry
point for fuzzers, `fuzz_one_input`, reads the given bytes and nothing else.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, TypeVar

from hypothesis import Verbosity, given, settings
from hypothesis import strategies as st

T = TypeVar("T")
Reader = Callable[[st.SearchStrategy[Any], bytes], Any]

_BYTES = 4096  # enough for the largest network and its tree


def draw(strategy: st.SearchStrategy[T], seed: int, index: int) -> T | None:
    """The strategy's example at this address, or None if the strategy rejects it."""
    example: T | None = _reader()(strategy, bytes_at(seed, index))
    return example


def bytes_at(seed: int, index: int) -> bytes:
    return hashlib.shake_128(f"{seed} {index}".encode()).digest(_BYTES)


def read_as_fuzzer(strategy: st.SearchStrategy[T], source: bytes) -> T | None:
    drawn: list[T]
    feed, drawn = _fuzz_target(strategy)
    feed(source)
    return drawn.pop() if drawn else None


@lru_cache(maxsize=512)
def _fuzz_target(strategy: st.SearchStrategy[T]) -> tuple[Callable[[bytes], object], list[T]]:
    drawn: list[T] = []

    @settings(database=None, deadline=None, verbosity=Verbosity.quiet)
    @given(strategy)
    def keep(example: T) -> None:
        drawn.append(example)

    return keep.hypothesis.fuzz_one_input, drawn  # type: ignore[attr-defined]


@cache
def _reader() -> Reader:
    """The quick reader leans on Hypothesis's internals, so it is used only where it is seen to agree."""
    probe, source = st.lists(st.binary(min_size=3, max_size=3), min_size=2), bytes_at(0, 0)
    try:
        from crosscut.strategies.quick_reader import read_quickly

        if read_quickly(probe, source) == read_as_fuzzer(probe, source):
            return read_quickly
    except (ImportError, AttributeError, TypeError):
        pass
    return read_as_fuzzer
