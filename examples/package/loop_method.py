"""Loop analysis, written over Crosscut's arithmetic, so that it is checked exactly and on many trees."""

import crosscut


@crosscut.method("my-loops", handles={"resistor", "inductor", "coupling", "voltage_source"})
def solve(
    network: crosscut.Network, tree: crosscut.Tree, arithmetic: crosscut.Arithmetic
) -> crosscut.Solution:
    """Loop currents: B Z Bᵀ j = −B e."""
    cut = crosscut.Partition(tree, arithmetic)
    branches, links = cut.branches(), cut.links()
    B, Z, e = cut.B(links, branches), cut.Z(branches, branches), cut.sources(branches)
    i = B.T @ arithmetic.solve(B @ Z @ B.T, -(B @ e))
    return cut.solution(voltages=[(branches, Z @ i + e)], currents=[(branches, i)], order=len(links))
