"""The primer on fundamental loops and cut-sets."""
