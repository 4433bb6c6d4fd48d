"""Draws that a seed and an index address, so that any process can make any network of a campaign."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

from hypothesis import Verbosity, given, settings
from hypothesis import strategies as st

T = TypeVar("T")

_BYTES = 4096  # enough for the largest network and its tree


def draw(strategy: st.SearchStrategy[T], seed: int, index: int) -> T | None:
    """The strategy's example at this address, or None if the strategy rejects it.

    An ordinary seeded run of Hypothesis also draws constants that it finds in the loaded source files. Its
    entry point for fuzzers reads the given bytes and nothing else.
    """
    example: T | None = _reader(strategy)(hashlib.shake_128(f"{seed} {index}".encode()).digest(_BYTES))
    return example


@lru_cache(maxsize=512)
def _reader(strategy: st.SearchStrategy[Any]) -> Callable[[bytes], Any]:
    drawn: list[Any] = []

    @settings(database=None, deadline=None, verbosity=Verbosity.quiet)
    @given(strategy)
    def keep(example: Any) -> None:
        drawn.append(example)

    feed = keep.hypothesis.fuzz_one_input  # type: ignore[attr-defined]

    def read(source: bytes) -> Any:
        feed(source)
        return drawn.pop() if drawn else None

    return read
