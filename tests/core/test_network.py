import math
import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction

import pytest
from support import net

from crosscut import Element, InputError, Network, node_voltages
from crosscut.oracles import exact


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("", "resistor", "ab", 1), "name must be text"),
        (("R1", "resister", "ab", 1), "R1: unknown element kind 'resister'"),
        (("R1", "resistor", "abc", 1), "R1: a resistor has 2 nodes, not 3"),
        (("F1", "cccs", "ab", 1), "F1: a cccs names 1 other branches, not 0"),
        (("R1", "resistor", "ab", 1j), "R1: the value of a resistor must be real"),
        (("R1", "resistor", "ab", math.nan), "R1: 'nan' is not a finite number"),
        (("X1", "gyrator", "abcd", 0), "X1: a gyrator's resistance cannot be zero"),
        (("N1", "nullator", "ab", 1), "N1: a nullator has no value"),
    ],
)
def test_a_bad_element_is_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        Element(*arguments)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("R1 a 0 1; R1 a 0 2", "R1: two elements or branches have this name"),
        ("XT1 a 0 b 0 1; XT1.1 a 0 b 0 1", r"XT1\.1: two elements or branches"),
        ("F1 a 0 V9 1", "F1: there is no branch named V9"),
        ("L1 a 0 1; R1 a 0 1; K1 L1 R1 1", "K1: R1 is a resistor, not an inductor"),
        ("L1 a 0 1; L2 a 0 0; K1 L1 L2 1", "K1: L2 has no inductance"),
        ("L1 a 0 1; K1 L1 L1 1", "K1: an inductor cannot be coupled to itself"),
    ],
)
def test_a_bad_network_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        net(text)


@pytest.mark.parametrize("omega", [-1, 1j])
def test_omega_is_real_and_not_negative(omega):
    with pytest.raises(InputError, match="omega must be real"):
        Network([], omega)


def test_a_network_holds_only_elements():
    with pytest.raises(InputError, match=r"made of crosscut\.Element"):
        Network(["R1 a 0 1"])


def test_an_element_has_text_nodes_and_an_exact_value():
    element = Element("R1", "resistor", (1, 0), 0.1)
    assert (element.nodes, element.value) == (("1", "0"), Fraction(1, 10))


def test_a_network_is_an_immutable_value():
    network = net("V1 a 0 1j; R1 a 0 2", 3)
    network.cached("key", lambda: lambda: "what cannot be pickled")
    copy = pickle.loads(pickle.dumps(network))
    assert (copy, hash(copy)) == (network, hash(network))
    assert network != Network(network.elements, 4)
    with pytest.raises(FrozenInstanceError):
        network.omega = 1


def test_two_ports_have_two_branches_and_couplings_none():
    network = net("L1 a 0 1; L2 b 0 1; K1 L1 L2 1; XG1 a 0 b c 1; E1 d 0 a b 1")
    assert [branch[:3] for branch in network.branches[2:]] == [
        ("XG1.1", "a", "0"),
        ("XG1.2", "b", "c"),
        ("E1", "d", "0"),
    ]


def test_shorts_and_opens_take_the_role_of_sources():
    text = "R1 a 0 2; L1 a 0 3; C1 a 0 5; R0 a 0 0; L0 a 0 0; C0 a 0 0"
    short, opened = "voltage_source", "current_source"
    assert [b.role for b in net(text).branches] == ["passive", short, opened, short, short, opened]
    assert [b.role for b in net(text, 2).branches] == ["passive"] * 3 + [short, short, opened]
    assert net(text, 2).impedances == [2, 6, 0.1, 0, 0, math.inf]


def test_coupled_groups_follow_the_couplings_that_have_an_effect():
    text = "".join(f"L{k} a 0 9;" for k in range(6)) + "K1 L4 L0 1; K2 L2 L4 1; K3 L1 L3 1; K4 L3 L5 0"
    assert net(text, 1).coupled_groups == [(0, 2, 4), (1, 3)]
    assert net(text).coupled_groups == []


def test_node_voltages_are_against_each_parts_reference():
    network = net("V1 x y 2; V2 z y 5; V3 a 0 1; V4 a b 3")
    assert network.references == {"0": "0", "a": "0", "b": "0", "x": "x", "y": "x", "z": "x"}
    assert node_voltages(network, exact.solve(network)) == {"0": 0, "a": 1, "b": -2, "x": 0, "y": -2, "z": 3}
