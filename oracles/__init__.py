"""Solvers that share nothing with the papers' methods but the network."""
