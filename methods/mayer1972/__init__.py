"""Mayer 1972: the generalised cut-set method."""
