"""From a failure to the smallest, plainest network that still shows it.

It works on the network itself, so it serves a netlist and a metamorphic variant as well as a drawn one.
"""
