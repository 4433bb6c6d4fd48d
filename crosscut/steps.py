"""The record of a solve, for `crosscut explain`."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from crosscut.arithmetic import Group, Matrix
    from crosscut.network import Network


class Step(NamedTuple):
    symbol: str
    equation: str
    matrix: Matrix | None
    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    """For a branch group, which has no matrix, `rows` holds its members."""


class Steps:
    """What a method shows of its work. Outside `explain` it records nothing and costs next to nothing."""

    def __init__(self, network: Network | None = None) -> None:
        self.network = network
        self.recorded: list[Step] = []

    def __bool__(self) -> bool:
        return self.network is not None

    def group(self, title: str, members: Group) -> None:
        if self.network is not None:
            self.recorded.append(Step(title, "group", None, self._names(members)))

    def note(self, text: str) -> None:
        if self.network is not None:
            self.recorded.append(Step(text, "", None))

    def show(
        self,
        symbol: str,
        equation: str,
        matrix: Matrix,
        rows: Group | tuple[str, ...] = (),
        columns: Group | tuple[str, ...] = (),
    ) -> None:
        """Record a matrix. Rows and columns are labelled by a branch group, or by names."""
        if self.network is not None:
            self.recorded.append(Step(symbol, equation, matrix, self._names(rows), self._names(columns)))

    def _names(self, labels: Group | tuple[str, ...]) -> tuple[str, ...]:
        if isinstance(labels, tuple):
            return labels
        assert self.network is not None
        return tuple(self.network.branch_names[index] for index in labels.tolist())


SILENT = Steps()
