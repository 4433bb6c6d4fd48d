"""Small records with chosen contents, for what a real run seldom gives."""

from msgspec import Struct
from msgspec.structs import replace
from support import FORMATS, net

from crosscut.records import load
from crosscut.records.base import Environment, NetworkRecord
from crosscut.records.campaign import (
    VERDICTS,
    CampaignRecord,
    Finding,
    Settings,
    SolverRecord,
    Timing,
    Values,
)
from crosscut.records.comparison import Accuracy, ComparisonRecord, Side
from crosscut.records.selftest import FaultRecord, Hunt, SelftestRecord
from crosscut.records.trees import FIGURES
from crosscut.reports import write_reports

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


def comparison(**changes):
    """A regression, with a finding of each sort."""
    old, new = campaign(), failed_campaign()
    whole = ComparisonRecord(
        passed=False,
        outcome="mine has a new finding, and mna lost digits.",
        old=Side("before", old.outcome, 100, old.summary | {"gone": {"pass": 9}}, Settings(), ENVIRONMENT),
        new=Side("after", new.outcome, 100, new.summary, Settings(seed=1), ENVIRONMENT),
        new_findings=[finding()],
        fixed=[finding(id="f2", cause="a lost sign")],
        unchanged=[finding(id="f3", verdict="lossy", cause="a poor tree")],
        unverified=[finding(id="f4", solver="gone", cause="a missing branch")],
        accuracy=[
            Accuracy("mine", [1e-16, 1e-15, 1e-14], [1e-16, 1e-15, 1e-14], 0, False),
            Accuracy("mna", [1e-16, 1e-15, 1e-14], [1e-16, 1e-13, 1e-10], 4, True),
        ],
        problems={"gone": "it is no longer judged"},
        notes=["The seeds differ."],
    )
    return replace(whole, **changes)


def fault(name="lost-sign", hunts=None):
    hunts = [Hunt(0, 3, finding()), Hunt(1, 40, finding(branches=4))] if hunts is None else hunts
    return FaultRecord(name, "mine", "signs", "a source has the wrong sign", 0, hunts)


def selftest(**changes):
    whole = SelftestRecord(
        passed=True,
        outcome="Every fault was caught.",
        examples=2000,
        seeds=[0, 1],
        faults=[fault()],
        controls={"mine": 0},
        command="crosscut selftest",
        environment=ENVIRONMENT,
        seconds=12.0,
    )
    return replace(whole, **changes)


def trees():
    return load(FORMATS / "trees-1.json")


def study():
    return load(FORMATS / "study-1")


KINDS = {
    "check": failed_campaign,
    "compare": comparison,
    "selftest": selftest,
    "trees": trees,
    "study": study,
}


def drawn(record, folder):
    """The text of each file that is not a PDF, by name."""
    paths = write_reports(record, folder)
    return {path.name: path.read_text(encoding="utf-8") for path in paths if path.suffix != ".pdf"}


_NOT_TEXT = {"omega", "value", "imag", "kind", "verdict", "status", "selection", "figure", "created"}
_KEYS = {*VERDICTS, *FIGURES, "solved", "held", "failed", "rounding"}


def prefixed(value, prefix):
    """The record with the prefix before every name and message in it."""
    if isinstance(value, Struct):
        fields = [name for name in value.__struct_fields__ if name not in _NOT_TEXT]
        return replace(value, **{name: prefixed(getattr(value, name), prefix) for name in fields})
    if isinstance(value, dict):
        return {prefixed(key, prefix): prefixed(item, prefix) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(prefixed(item, prefix) for item in value)
    return prefix + value if isinstance(value, str) and value and value not in _KEYS else value
