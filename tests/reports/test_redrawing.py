"""`crosscut report`."""

import json
import subprocess
import sys

import pytest
from support import run_cli

from crosscut.records import as_json, save
from crosscut.records.campaign import Case
from crosscut.reports import write_reports

from .made_up import KINDS, failed_campaign, finding, study, trees


@pytest.mark.parametrize("kind", KINDS)
def test_saved_results_give_the_same_bytes(kind, tmp_path):
    record = KINDS[kind]()
    first = write_reports(record, tmp_path / "first")
    save(record, tmp_path / "saved/results.json")
    ran = run_cli("report", tmp_path / "saved")
    assert (ran.status, ran.stderr) == (0, "")
    assert ran.stdout.splitlines() == [str(tmp_path / "saved" / path.name) for path in first]
    assert [path.name for path in first[:3]] == ["report.html", "report.md", "junit.xml"]
    for path in first:
        assert (tmp_path / "saved" / path.name).read_bytes() == path.read_bytes(), path.name


def test_it_loads_no_solver(tmp_path):
    save(failed_campaign(), tmp_path / "old.json")
    code = "import sys; from crosscut.harness.cli import main; main(); print(*sys.modules)"
    command = [sys.executable, "-c", code, "report", "old.json", "--out", "new"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (tmp_path / "new/report.html").is_file(), ran.stderr
    assert not {"crosscut.methods", "crosscut.oracles", "matplotlib"} & set(ran.stdout.split())


def edited(record, *path, to):
    whole = part = json.loads(as_json(record))
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = to
    return json.dumps(whole).encode()


GOOD = failed_campaign()
BAD_FILES = {
    "empty": (b"", "is damaged"),
    "cut short": (as_json(GOOD)[:900], "is damaged"),
    "binary": (b"\xff\xfe\x00\x1b", "is damaged"),
    "nested": (b'{"format": 1, "a": ' + b"[" * 100_000, "is damaged"),
    "a list": (b"[]", "is damaged"),
    "foreign": (b'{"format": 1}', "is not a file of Crosscut's results"),
    "newer": (edited(GOOD, "format", to=2), "format 2, from a newer Crosscut"),
    "newer kind": (b'{"format": 7, "kind": "new"}', "format 7, from a newer Crosscut"),
    "wrong type": (edited(GOOD, "networks", to="many"), "$.networks"),
    "unknown verdict": (edited(GOOD, "findings", 0, "verdict", to="odd"), "$.findings[0].verdict"),
    "bad value": (edited(GOOD, "findings", 0, "network", "omega", to="1/0"), "$.findings[0].network"),
    "no points": (edited(trees(), "points", to=[]), "do not fit together"),
    "no such tree": (edited(trees(), "points", 0, "rules", 0, "tree", to=99), "do not fit together"),
    "epsilon of 1": (edited(study(), "epsilon", to=1), "do not fit together"),
    "a case": (
        as_json(Case(id="a", solver="b", verdict="wrong", message="", network=finding().network)),
        "a case record has no report",
    ),
}


@pytest.mark.parametrize("fault", BAD_FILES)
def test_a_bad_file_gets_one_line_and_the_old_report_stays(fault, tmp_path):
    content, message = BAD_FILES[fault]
    (tmp_path / "results.json").write_bytes(content)
    (tmp_path / "report.html").write_text("old")
    ran = run_cli("report", tmp_path)
    assert (ran.status, ran.stdout, ran.stderr.count("\n")) == (2, "", 1)
    assert message in ran.stderr
    assert (tmp_path / "report.html").read_text() == "old"


def test_a_folder_with_no_results(tmp_path):
    ran = run_cli("report", tmp_path)
    assert ran.status == 2
    assert f"cannot read {tmp_path / 'results.json'}" in ran.stderr


def test_a_folder_that_cannot_be_made(tmp_path):
    save(GOOD, tmp_path / "results.json")
    ran = run_cli("report", tmp_path, "--out", tmp_path / "results.json/out")
    assert ran.status == 2
    assert ran.stderr.startswith("crosscut: cannot write")
