"""`python -m benchmarks [NAME…]` prints a Markdown table. It exits with 1 if a target is missed."""

from __future__ import annotations

import argparse
import compileall
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from benchmarks import campaigns, large, startup, trees
from benchmarks.figures import HEADER, Failed, Figure, Skipped, rows
from benchmarks.processes import ROOT, Bench

BENCHMARKS: dict[str, Callable[[Bench], Iterable[Figure]]] = {
    "startup": startup.startup,
    "ibmpg1": large.ibmpg1,
    "ibmpg1-methods": large.ibmpg1_methods,
    "grid": large.grid,
    "grid-growth": large.grid_growth,
    "campaign": campaigns.cost,
    "workers": campaigns.workers,
    "memory": campaigns.memory,
    "trees": trees.measure,
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measure speed and memory.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)} (default all)")
    parser.add_argument("--cpu", action="store_true", help="take CPU time, for a machine that is busy")
    arguments = parser.parse_args(argv)
    if unknown := [name for name in arguments.names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark named {unknown[0]!r}; choose from {', '.join(BENCHMARKS)}")

    _compile_source()
    print(f"{_machine()}; {'CPU' if arguments.cpu else 'wall-clock'} times.\n\n{HEADER}", flush=True)
    figures: list[Figure] = []
    remarks, failed = [], False
    for name in arguments.names or BENCHMARKS:
        with tempfile.TemporaryDirectory(prefix="crosscut-bench-") as folder:
            try:
                for figure in BENCHMARKS[name](Bench(Path(folder), arguments.cpu)):
                    figures.append(figure)
                    print(*rows([figure]), flush=True)
            except Skipped as reason:
                remarks.append(f"Skipped `{name}`: {reason}.")
            except Failed as error:
                remarks.append(f"Failed `{name}`: {error}")
                failed = True
    met = [figure.target.met for figure in figures if figure.target]
    print("", f"{sum(met)} of {len(met)} targets are met.", *remarks, sep="\n")
    return int(failed or not all(met))


def _compile_source() -> None:
    """As an installer does. With PYTHONDONTWRITEBYTECODE set, a checkout would compile on every run."""
    for folder in ("crosscut", "harness", "methods", "oracles", "reports", "strategies"):
        compileall.compile_dir(ROOT / folder, quiet=2)


def _machine() -> str:
    system = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    return f"{system}, Python {platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}"


if __name__ == "__main__":
    sys.exit(main())
