from fractions import Fraction

import numpy as np
import pytest
from core.toolkit import example, incidence, worked
from hypothesis import given, settings
from support import net

from crosscut import Declined, find_method, spanning_tree
from crosscut.oracles import exact
from crosscut.strategies import networks

MESH, NODE, LITERAL = map(find_method, ("mayer-mesh", "mayer-node", "mayer-node-literal"))


def resistive(source):
    return networks(kinds={"resistor", source}, without=["zero-value", "negative-value"], spread=2)


def vector(network, kind):
    return np.array([complex(e.value) if e.kind == kind else 0 for e in network])


def assert_close(found, expected, network):
    scale = (
        max(abs(complex(e.value)) for e in network if e.kind != "resistor")
        if network.kinds - {"resistor"}
        else 0
    )
    assert np.abs(np.array(list(found.values())) - expected).max() <= 1e-9 * max(
        scale, np.abs(expected).max()
    )


@settings(max_examples=30)
@given(resistive("voltage_source"))
def test_with_voltage_sources_alone_the_mesh_method_is_equation_7(network):
    tree = spanning_tree(network)
    C = tree.loops[list(tree.link_numbers)].T
    Z, E = np.diag(vector(network, "resistor")), -vector(network, "voltage_source")
    U = (Z @ C @ np.linalg.inv(C.T @ Z @ C) @ C.T - np.eye(len(Z))) @ E
    assert_close(MESH(network).voltages, U, network)


@settings(max_examples=30)
@given(resistive("current_source"))
def test_with_current_sources_alone_the_node_method_is_equation_25(network):
    K = incidence(network)[[network.references[node] != node for node in network.nodes]].T
    Y = np.diag([1 / z if z else 0 for z in vector(network, "resistor")])
    currents = (np.eye(len(Y)) - Y @ K @ np.linalg.inv(K.T @ Y @ K) @ K.T) @ vector(network, "current_source")
    assert_close(NODE(network).currents, currents, network)


def test_the_mesh_method_takes_a_voltage_source_as_a_link_but_no_current_source_as_a_twig():
    network = net("V1 a 0 6; R1 a b 1; R2 b 0 2; I1 0 b 3")
    assert MESH(network, ["R1", "R2"], "exact") == exact.solve(network)
    with pytest.raises(Declined, match="needs I1 among the links"):
        MESH(network, ["V1", "I1"])


def test_figure_5_has_partial_circuits_of_five_and_four_independent_nodes():
    network = example("mayer-1970-islands")
    solution, shown = worked("mayer-node", network)
    assert (len(network.branches), len(network.nodes)) == (13, 8)
    known, unknown = ([step.rows for step in shown[symbol]] for symbol in ("Ū_1", "Ū_2"))
    assert [len(a) + len(b) for a, b in zip(known, unknown, strict=True)] == [5, 4]  # (27)
    assert known == [("1", "2", "3"), ("5", "7")]  # so the references are 4 and 6
    assert unknown == [("0", "5+6+7"), ("0", "1+4+2+3")]
    assert [step.cells for step in shown["K_r11"]] == [np.eye(3).tolist(), np.eye(2).tolist()]
    assert solution == exact.solve(network)


def test_in_a_chain_of_sources_the_known_voltages_are_path_sums():
    _, shown = worked("mayer-node", net("V1 a 0 1; V2 b a 2; V3 c b 4; R1 c 0 1"))
    (known,) = shown["Ū_1"]
    assert (known.rows, known.cells) == (("0", "b", "c"), [[-1], [2], [6]])


def test_the_partial_circuits_add_up_and_one_has_the_current_sources():
    solution, shown = worked("mayer-node", example("two-source-islands"))
    assert [any(map(any, step.cells)) for step in shown["Ī_v2"]] == [True, False]
    first, second = shown["U_2"]
    for name, (a,), (b,) in zip(first.rows, first.cells, second.cells, strict=True):
        assert a + b == solution.voltages[name] != a
    assert solution.voltages["R2"] == Fraction(45, 7)


def test_an_island_of_zero_sources_gets_no_partial_circuit():
    network = net("V1 a 0 1; R1 a b 1; V2 b c 0; R2 c d 1; L1 d e 1; R3 e 0 1")
    solution, shown = worked("mayer-node", network)
    assert (len(shown["Ū_2"]), solution) == (1, exact.solve(network))


def test_the_literal_reading_counts_the_current_sources_once_for_each_island():
    doubled = exact.solve(example("two-source-islands", I1=2))
    solution = LITERAL(example("two-source-islands"), arithmetic="exact")
    assert solution.voltages == doubled.voltages != exact.solve(example("two-source-islands")).voltages
    assert LITERAL.profile.known_wrong


def test_the_literal_reading_is_right_with_one_island():
    assert LITERAL(example("primer"), arithmetic="exact") == exact.solve(example("primer"))
