import pytest
from support import net, run_cli

from crosscut import CrosscutError, find_method
from crosscut.harness.selftest import hunting
from crosscut.harness.selftest.hunting import FAULTS, hunt, largest_allowed
from crosscut.harness.selftest.planting import plant


@pytest.mark.parametrize("name", FAULTS)
def test_each_planted_fault_is_caught_and_shrunk(name):
    finding = hunt(2000, (name, 0)).finding
    assert finding.branches <= largest_allowed(FAULTS[name].least_branches)
    assert finding.branches >= FAULTS[name].least_branches
    assert not finding.cause.startswith("it raised")  # that would be a faulty fault


def test_planting_leaves_the_host_as_it_is():
    network, fault = net("V1 a 0 2; R1 a 0 4"), FAULTS["cutset-emf-sign"]
    assert plant(fault)(network).currents["R1"] == -0.5
    assert find_method("mayer-cutset")(network).currents["R1"] == 0.5
    with pytest.raises(CrosscutError, match="no longer fits"):
        plant(fault._replace(old="absent"))


def test_a_survivor_fails_the_selftest(tmp_path, monkeypatch):
    fault = FAULTS["mna-vccs-sign"]
    monkeypatch.setitem(hunting.FAULTS, "harmless", fault._replace(name="harmless", new=fault.old))
    words = ("selftest", "--examples", 50, "--workers", 1, "--out", tmp_path, "--fault", fault.name)
    ran = run_cli(*words, "--json")
    assert (ran.status, ran.json["controls"]) == (0, {"mna": 0})
    ran = run_cli(*words, "--fault", "harmless")
    assert (ran.status, "harmless survived" in ran.stdout) == (1, True)
