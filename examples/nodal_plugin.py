"""Nodal analysis of resistors and current sources: crosscut check --plugin examples/nodal_plugin.py"""

import numpy as np

import crosscut


@crosscut.method("my-nodal", handles={"resistor", "current_source"}, without={"zero-value"})
def solve(network: crosscut.Network) -> crosscut.Solution:
    """Nodal analysis in binary64."""
    if fault := crosscut.diagnose(network):
        raise crosscut.Singular(fault)
    branches, names = network.elements, [element.name for element in network.elements]
    nodes = [node for node, reference in network.references.items() if node != reference]
    A = np.array([[(e.nodes[0] == node) - (e.nodes[1] == node) for node in nodes] for e in branches]).T
    G = np.array([1 / complex(e.value) if e.kind == "resistor" else 0 for e in branches])
    J = np.array([complex(e.value) if e.kind == "current_source" else 0 for e in branches])
    u = A.T @ np.linalg.solve(A * G @ A.T, -A @ J)
    return crosscut.Solution(dict(zip(names, u, strict=True)), dict(zip(names, G * u + J, strict=True)))
