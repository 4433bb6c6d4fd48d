"""Solvers that share nothing with the papers' methods but the network."""

MOST_EXACT_BRANCHES = 200
"""Past this size the dense rational solve is too slow to be the judge. Here, it costs no import of FLINT."""
