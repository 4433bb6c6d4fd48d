"""The true answer of a network, and errors measured against it."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from crosscut.errors import Declined, Singular
from crosscut.network import Network
from crosscut.oracles.exact import MOST_BRANCHES, ExactAnswer, solve_exactly

if TYPE_CHECKING:
    from crosscut.oracles.refined import Refined

Array = NDArray[Any]


class Reference:
    """Raises `Declined` for a network that is too large for the exact oracle and defeats refinement."""

    def __init__(self, network: Network) -> None:
        self.network, self.size = network, len(network.branches)
        self.judge = "exact" if self.size <= MOST_BRANCHES else "refined-sparse"
        self.exact: ExactAnswer | None = None
        self.refined: Refined | None = None
        self.cause = ""
        """Why there is no unique solution. Nothing below has a meaning then."""
        try:
            if self.judge == "exact":
                self.exact = solve_exactly(network)
            else:
                from crosscut.oracles.refined import refine

                self.refined = refine(network)
        except Singular as error:
            self.cause = str(error)

    @property
    def solvable(self) -> bool:
        return not self.cause

    @property
    def values(self) -> Array:
        """The branch voltages and then the branch currents, rounded to complex128."""
        return self._split[0]

    @property
    def voltages(self) -> Array:
        return self.values[: self.size]

    @property
    def currents(self) -> Array:
        return self.values[self.size :]

    @cached_property
    def peaks(self) -> tuple[float, float]:
        """The largest voltage and the largest current."""
        return float(np.abs(self.voltages).max(initial=0)), float(np.abs(self.currents).max(initial=0))

    @cached_property
    def impedance_range(self) -> tuple[float, float]:
        sizes = [size for size in self.network.impedances if 0 < size < math.inf]
        return min(sizes, default=1.0), max(sizes, default=1.0)

    @cached_property
    def scales(self) -> tuple[float, float]:
        """What errors of voltages and of currents are measured against.

        Where all currents are zero, they are differences of currents as large as the voltages could drive.
        """
        (voltage, current), (lowest, highest) = self.peaks, self.impedance_range
        return voltage or current * highest or 1.0, current or voltage / lowest or 1.0

    def deviations(self, values: Array) -> Array:
        """The error of each voltage and current, in the order of `self.values`, to better than one ulp."""
        deviations: Array = (values - self._split[0]) - self._split[1]
        return deviations

    def errors(self, values: Array) -> tuple[Array, Array]:
        """The normwise errors of the voltages and of the currents. Leading axes run over many answers."""
        sizes = np.abs(self.deviations(values))
        return (
            sizes[..., : self.size].max(axis=-1, initial=0) / self.scales[0],
            sizes[..., self.size :].max(axis=-1, initial=0) / self.scales[1],
        )

    @cached_property
    def _split(self) -> tuple[Array, Array]:
        """The values in binary64, and what that rounding left off."""
        if (refined := self.refined) is not None:
            heads = np.concatenate([refined.voltages, refined.currents])
            return heads, np.concatenate([refined.voltage_tails, refined.current_tails])
        assert self.exact is not None, "an unsolvable network has no values"
        real, imag = (np.array([_two_floats(x) for x in part]).reshape(-1, 2).T for part in self.exact)
        return real[0] + 1j * imag[0], real[1] + 1j * imag[1]


def reference_of(network: Network) -> Reference:
    return network.cached("reference", lambda: Reference(network))


def _two_floats(number: Any) -> tuple[float, float]:
    if not number:
        return 0.0, 0.0
    try:
        head = float(number)
    except OverflowError:
        raise Declined("its solution is beyond the range of binary64") from None
    return head, float(number - fmpq(*head.as_integer_ratio()))
