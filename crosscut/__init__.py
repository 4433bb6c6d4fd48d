"""Crosscut verifies methods of linear circuit analysis."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crosscut.arithmetic import Arithmetic, Matrix
    from crosscut.diagnosis import diagnose
    from crosscut.elements import KINDS, Branch, Element
    from crosscut.errors import CrosscutError, Declined, InputError, Singular
    from crosscut.netlist import (
        Netlist,
        NetlistError,
        from_pyspice,
        parse_netlist,
        read_netlist,
        write_netlist,
    )
    from crosscut.network import Network
    from crosscut.partition import Partition
    from crosscut.plugin import Method, method
    from crosscut.registry import find_method
    from crosscut.solution import Solution, node_voltages
    from crosscut.steps import Steps
    from crosscut.trees import Tree, TreeConstraints, TreeSpace, spanning_tree, tree_rule
    from crosscut.values import ComplexFraction

__version__ = "0.1.0"

__all__ = [
    "KINDS",
    "Arithmetic",
    "Branch",
    "ComplexFraction",
    "CrosscutError",
    "Declined",
    "Element",
    "InputError",
    "Matrix",
    "Method",
    "Netlist",
    "NetlistError",
    "Network",
    "Partition",
    "Singular",
    "Solution",
    "Steps",
    "Tree",
    "TreeConstraints",
    "TreeSpace",
    "diagnose",
    "find_method",
    "from_pyspice",
    "method",
    "node_voltages",
    "parse_netlist",
    "read_netlist",
    "spanning_tree",
    "tree_rule",
    "write_netlist",
]

# Each name is imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "arithmetic": ("Arithmetic", "Matrix"),
    "diagnosis": ("diagnose",),
    "elements": ("KINDS", "Branch", "Element"),
    "errors": ("CrosscutError", "Declined", "InputError", "Singular"),
    "netlist": ("Netlist", "NetlistError", "from_pyspice", "parse_netlist", "read_netlist", "write_netlist"),
    "network": ("Network",),
    "partition": ("Partition",),
    "plugin": ("Method", "method"),
    "registry": ("find_method",),
    "solution": ("Solution", "node_voltages"),
    "steps": ("Steps",),
    "trees": ("Tree", "TreeConstraints", "TreeSpace", "spanning_tree", "tree_rule"),
    "values": ("ComplexFraction",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"crosscut.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'crosscut' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
