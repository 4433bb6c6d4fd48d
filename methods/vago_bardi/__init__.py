"""Vágó and Bárdi 1973: networks with ideal generators."""
