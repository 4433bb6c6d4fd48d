"""Draws that a seed and an index address, so that any process can make any network of a campaign.

An ordinary seeded run of Hypothesis also draws constants that it finds in the loaded source files. So each
strategy of this package has a sampler, which runs the same construction on plain random bytes. Any other goes
through `fuzz_one_input`, Hypothesis's entry point for fuzzers, which reads the given bytes and nothing else.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from random import Random
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from hypothesis import Verbosity, given, settings
from hypothesis import strategies as st

__all__ = ["draw"]

T = TypeVar("T")
Sampler = Callable[[str], T | None]
"""Makes the example at an address, or None if it rejects it."""

_FUZZER_BYTES = 4096  # enough for the largest network and its tree
_SAMPLERS: WeakKeyDictionary[st.SearchStrategy[Any], Sampler[Any]] = WeakKeyDictionary()


def draw(strategy: st.SearchStrategy[T], seed: int, index: int) -> T | None:
    """The strategy's example at this address, or None if the strategy rejects it."""
    return sampler_of(strategy)(f"{seed} {index}")


def with_sampler(strategy: st.SearchStrategy[T], sample: Sampler[T]) -> st.SearchStrategy[T]:
    _SAMPLERS[strategy] = sample
    return strategy


def sampler_of(strategy: st.SearchStrategy[T]) -> Sampler[T]:
    return _SAMPLERS.get(strategy) or _fuzzing_sampler(strategy)


@lru_cache(maxsize=64)
def _fuzzing_sampler(strategy: st.SearchStrategy[T]) -> Sampler[T]:
    drawn: list[T] = []

    @settings(database=None, deadline=None, verbosity=Verbosity.quiet)
    @given(strategy)
    def keep(example: T) -> None:
        drawn.append(example)

    def sample(address: str) -> T | None:
        keep.hypothesis.fuzz_one_input(Random(address).randbytes(_FUZZER_BYTES))  # type: ignore[attr-defined]
        return drawn.pop() if drawn else None

    return sample
