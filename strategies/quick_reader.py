"""Reads an example from bytes as `fuzz_one_input` does, but takes each gene whole and not byte by byte."""

from __future__ import annotations

from typing import Any, TypeVar

from hypothesis import strategies as st
from hypothesis.control import BuildContext
from hypothesis.errors import StopTest, UnsatisfiedAssumption
from hypothesis.internal.conjecture.data import ConjectureData
from hypothesis.internal.conjecture.providers import COLLECTION_DEFAULT_MAX_SIZE, BytestringProvider

T = TypeVar("T")


class _WholeGenes(BytestringProvider):
    def draw_bytes(self, min_size: int = 0, max_size: int = COLLECTION_DEFAULT_MAX_SIZE) -> bytes:
        if min_size != max_size or self.index + max_size > len(self.bytestring):
            return super().draw_bytes(min_size, max_size)
        self.index += max_size
        return self.bytestring[self.index - max_size : self.index]


def read_quickly(strategy: st.SearchStrategy[T], source: bytes) -> T | None:
    data = ConjectureData(random=None, provider=_WholeGenes, provider_kw={"bytestring": source})
    test: Any = read_quickly
    try:
        with BuildContext(data, wrapped_test=test):
            return data.draw(strategy)
    except (StopTest, UnsatisfiedAssumption):
        return None
