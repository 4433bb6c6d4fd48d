"""Copy a folder of sample netlists, with the one expected value that is known to be wrong put right.

In this file the secondary (nodes 3, 4, 5) reaches ground through 1 TΩ alone. No current can flow there, so
v(3) is exactly 0. The expected values are ngspice's, whose rounding lifts all three nodes by 4.3 mV.
"""

import json
import shutil
import sys
from pathlib import Path

source, copy = map(Path, sys.argv[1:])
shutil.copytree(source, copy, dirs_exist_ok=True, copy_function=shutil.copyfile)
copy.chmod(0o700)
expected = json.loads((copy / "expected.json").read_text())
if voltages := expected.get("ltspice-gluisf__Tx_Ac.cir", {}).get("1000"):
    offset = voltages["3"]
    for node in "345":
        voltages[node] = [part - lift for part, lift in zip(voltages[node], offset, strict=True)]
(copy / "expected.json").write_text(json.dumps(expected))
