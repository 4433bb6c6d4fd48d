"""How soon the program answers."""

import sys
from collections.abc import Iterator

from benchmarks.figures import Figure, Target, duration
from benchmarks.processes import ROOT, Bench

SMALL_FILE = ROOT / "examples" / "vago-bardi-example.cir"


def startup(bench: Bench) -> Iterator[Figure]:
    python = bench.run(sys.executable, "-c", "pass", repeat=5).seconds
    for what, words, limit in (
        ("`crosscut --help`", ["--help"], 0.3),
        ("`solve`, small file", ["solve", str(SMALL_FILE)], 0.7),
        (
            "`solve --method mayer-cutset`, small file",
            ["solve", str(SMALL_FILE), "--method", "mayer-cutset"],
            0.7,
        ),
    ):
        run = bench.crosscut(*words, repeat=5)
        target = Target(f"< {limit} s", run.seconds < limit)
        peer = f"bare Python {duration(python)}"
        yield Figure(what, duration(run.seconds), peer, run.seconds / python, run.peak_bytes, target)
