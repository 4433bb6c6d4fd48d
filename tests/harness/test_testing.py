import pytest
from support import net

import crosscut
from crosscut.harness.selftest.hunting import method_of
from crosscut.harness.testing import assert_solves, verify


def test_a_right_method_passes():
    verdicts = verify(crosscut.find_method("mayer-cutset"), examples=40, max_branches=8)
    assert verdicts["pass"] >= 30


def test_a_wrong_method_fails_with_the_smallest_circuit():
    with pytest.raises(AssertionError, match=r"(?s)wrong \[\w{8}\], 2 branches.*I1.*expected +actual"):
        verify(method_of("mna-current-source-sign"), kinds={"resistor", "current_source"})


def test_a_method_that_declines_everything_fails():
    @crosscut.method("shy")
    def shy(network):
        raise crosscut.Declined("no")

    with pytest.raises(AssertionError, match="never judged"):
        verify(shy, examples=10)
    with pytest.raises(AssertionError, match="declined the network: no"):
        assert_solves(shy, net("V1 a 0 1"))


def test_one_network_is_judged():
    network = net("I1 0 a 1; R1 a 0 2")
    assert assert_solves(crosscut.find_method("mna"), network) == "pass"
    with pytest.raises(AssertionError, match="current source's law"):
        assert_solves(method_of("mna-current-source-sign"), network)
    with pytest.raises(crosscut.InputError, match="under @crosscut"):
        assert_solves(print, network)
