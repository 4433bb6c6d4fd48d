"""How much a netlist may ask for. Each limit is far above real use, and docs/netlists.md states them."""

MOST_BYTES = 100_000_000
"""Of a file with all that it includes, and again of its text once subcircuits are expanded."""
MOST_CARDS = 2_000_000
"""Before and after subcircuits are expanded."""
MOST_INCLUDES = 1_000
DEEPEST_NESTING = 50
"""Of includes, of subcircuits, and of brackets in an expression."""
DEEPEST_EVALUATION = 100
"""Of operators, functions and parameters that wait on each other."""
MOST_FUNCTION_STEPS = 200_000
"""Operations inside `.func` bodies, beyond the allowance that each expression brings."""
FUNCTION_STEPS_PER_EXPRESSION = 500
LONGEST_NAME = 1_000
LONGEST_NUMBER = 1_000
LARGEST_EXPONENT = 150
"""Of a value, in decades. The product of two such values is still a binary64 number."""
MOST_COUPLED = 300
"""Inductors on one K card, which couples every pair of them."""
MOST_TERMS = 100
"""Voltages and currents in one expression."""
MOST_FREQUENCIES = 100_000
