"""A quicker import of SciPy, for commands that work on a large network."""

import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

_SELDOM_USED = ("f2py", "testing", "ma", "polynomial", "ctypeslib")


def defer_numpy_extras() -> None:
    """SciPy copies all of NumPy's names, and so loads a Fortran wrapper and a test kit: half its import time.

    After this, each of those subpackages loads when something in it is first used.
    """
    import numpy

    for name in _SELDOM_USED:
        if f"numpy.{name}" not in sys.modules and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
