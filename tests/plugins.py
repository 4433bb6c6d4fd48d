"""Plugin files for tests: the example's nodal solver, with a change."""

import json
import textwrap

from support import EXAMPLES, run_cli

NODAL = (EXAMPLES / "nodal_plugin.py").read_text()
SIGN_ERROR = ("-A @ J", "A @ J")
_FIRST_LINE = "    if fault := crosscut.diagnose(network):\n"


def nodal_plugin(folder, *replacements, first="", name="plugin.py"):
    """`first` is code that runs at the start of each solve."""
    source = NODAL.replace(_FIRST_LINE, textwrap.indent(first, "    ") + "\n" + _FIRST_LINE)
    for old, new in replacements:
        assert source.count(old) == 1
        source = source.replace(old, new)
    (folder / name).write_text("import os, sys, time\n" + source)
    return folder / name


def check(out, *words, examples=50):
    """Returns how it ran, and its results."""
    counts = ("--examples", examples) if examples else ()
    ran = run_cli("check", *counts, "--workers", 1, "--out", out, *words)
    assert ran.status != 2, ran.stderr
    return ran, json.loads((out / "results.json").read_text())


def comparable(results):
    """All that one seed decides."""
    findings = [{**finding, "command": ""} for finding in results["findings"]]
    return {**results, "findings": findings, "timing": None, "environment": None}
