"""Hollós 1981: cut voltages in networks with nullators and norators."""
