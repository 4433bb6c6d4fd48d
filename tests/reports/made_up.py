"""Small records with chosen contents, for what a real run seldom gives."""

from msgspec.structs import replace
from support import net

from crosscut.records.base import Environment, NetworkRecord
from crosscut.records.campaign import CampaignRecord, Finding, SolverRecord, Timing, Values

ENVIRONMENT = Environment("2026-01-02T03:04:05+00:00", "Linux x86_64, 2 cores", {"crosscut": "0.1.0"})


def finding(**changes):
    whole = Finding(
        id="f1",
        solver="mine",
        verdict="wrong",
        branches=3,
        message="i(R2) is 2, not 1",
        cause="a current counted twice",
        check="exact",
        laws=["the current law at node b"],
        network=NetworkRecord.of(net("V1 a 0 3; R1 a b 1; R2 b 0 2")),
        netlist="* divider\nV1 a 0 3\nR1 a b 1\nR2 b 0 2\n.end\n",
        twigs=["V1", "R1"],
        expected=Values(
            {"V1": (3, 0), "R1": (1, 0), "R2": (2, 0)}, {"V1": (-1, 0), "R1": (1, 0), "R2": (1, 0)}
        ),
        actual=Values(
            {"V1": (3, 0), "R1": (1, 0), "R2": (2, 0)}, {"V1": (-1, 0), "R1": (1, 0), "R2": (2, 0)}
        ),
        differing_currents=["R2"],
        error=1.0,
        command="crosscut replay cases/f1.json",
        original_branches=9,
    )
    return replace(whole, **changes)


def solver(**changes):
    whole = SolverRecord(
        exact=True,
        judged=100,
        families={"ladder": {"pass": 100}},
        features={"resistor": 100},
        reachable=["resistor"],
        checks={"exact": {"held": 100}},
        errors={0: {-33: 50, -32: 10}, 6: {-32: 30, -21: 10}},
        orders={3: {1: 60}, 8: {3: 30, 4: 10}},
    )
    return replace(whole, **changes)


def campaign(**changes):
    """A green run of `mine` and `mna`."""
    whole = CampaignRecord(
        passed=True,
        outcome="Both solvers agree with the exact oracle.",
        complete=True,
        networks=100,
        summary={"mine": {"pass": 100}, "mna": {"pass": 100}},
        families={"ladder": 100},
        features={"resistor": 100, "gyrator": 0},
        solvers={"mine": solver(), "mna": solver()},
        agreement={"mine": {"mna": [0] * 10 + [10, 0, 0, 0, 0, 60, 30], "exact": [0] * 16 + [100]}},
        command="crosscut check --seed 0",
        environment=ENVIRONMENT,
        timing=Timing(2.5, {"mine": 0.02}, {"mine": 100}),
    )
    return replace(whole, **changes)


def failed_campaign(*findings, **changes):
    failure = {
        "passed": False,
        "outcome": "mine is wrong.",
        "summary": {"mine": {"pass": 93, "wrong": 7}, "mna": {"pass": 100}},
        "findings": list(findings or [finding()]),
    }
    return campaign(**failure | changes)
