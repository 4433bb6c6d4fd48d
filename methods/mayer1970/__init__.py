"""Mayer 1970: mesh currents and node voltages with both kinds of ideal source."""
