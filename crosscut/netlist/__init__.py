"""Reading and writing SPICE netlists. docs/netlists.md states the dialect."""

from crosscut.netlist.cards import NetlistError
from crosscut.netlist.pyspice import from_pyspice
from crosscut.netlist.reader import Netlist, parse_netlist, read_netlist
from crosscut.netlist.writer import write_netlist

__all__ = ["Netlist", "NetlistError", "from_pyspice", "parse_netlist", "read_netlist", "write_netlist"]
