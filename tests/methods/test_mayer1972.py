import pytest
from core.toolkit import example, positive, worked
from hypothesis import given, settings
from hypothesis import strategies as st

from crosscut import ComplexFraction, Declined, Element, Network, find_method
from crosscut.oracles import exact

FIRST_TREE, SECOND_TREE = ["V1", "R2", "L3"], ["V1", "V2", "R3", "L4"]
LITERAL = find_method("mayer-cutset-coupled-literal")


def values(*names):
    return st.fixed_dictionaries(dict.fromkeys(names, positive))


def admittances(network):
    """Y_k of each passive branch, by the paper's number k."""
    jomega = ComplexFraction(0, network.omega)
    laws = {"R": lambda R: 1 / R, "L": lambda L: 1 / (jomega * L), "C": lambda C: jomega * C}
    return {int(e.name[1]): laws[e.name[0]](e.value) for e in network if e.name[0] in laws}


@settings(max_examples=10)
@given(values("R2", "L3", "L4", "C5", "R6"))
def test_example_1_has_the_matrices_of_equation_24(drawn):
    network = example("mayer-1972-example-1", **drawn)
    solution, shown = worked("mayer-cutset", network, FIRST_TREE)
    Y = admittances(network)
    assert shown["Ŷ_22"][0].cells == [[Y[2] + Y[4] + Y[5], -Y[5]], [-Y[5], Y[3] + Y[5] + Y[6]]]
    assert shown["Ŷ_21"][0].cells == [[-Y[4]], [-Y[6]]]
    assert shown["Î_vII"][0].cells == [[-network["I7"].value], [-network["I8"].value]]  # (23)
    assert solution == exact.solve(network)


@settings(max_examples=10)
@given(values("R3", "L4", "L5", "L6", "L7", "R8"))
def test_example_2_has_the_printed_cut_set_matrix(drawn):
    network = example("mayer-1972-example-2", **drawn)
    solution, shown = worked("mayer-cutset", network, SECOND_TREE)
    Y = admittances(network)
    assert shown["Ŷ_22"][0].cells == [
        [Y[3] + Y[5] + Y[6] + Y[7], -Y[6] - Y[7]],
        [-Y[6] - Y[7], Y[4] + Y[6] + Y[7] + Y[8]],
    ]
    assert solution == exact.solve(network)


@settings(max_examples=10)
@given(values("R2", "L3", "L4", "C5", "R6"), positive.map(lambda ratio: ratio / (1 + ratio)))
def test_coupled_example_1_has_the_matrices_of_equations_51_to_54(drawn, share):
    mutual = share * min(drawn["L3"], drawn["L4"])
    network = example("mayer-1972-coupled", **drawn, K34=mutual)
    solution, shown = worked("mayer-cutset-coupled", network, FIRST_TREE)
    Y, jomega = admittances(network), ComplexFraction(0, network.omega)
    Z33, Z44, Z34 = jomega * drawn["L3"], jomega * drawn["L4"], jomega * mutual
    Y33, Y44, Y34 = (entry / (Z33 * Z44 - Z34 * Z34) for entry in (Z44, Z33, -Z34))
    assert shown["Ŷ⁽¹⁾_22"][0].cells == [[Y[2] + Y[5], -Y[5]], [-Y[5], Y[5] + Y[6]]]
    assert shown["Ŷ⁽²⁾_22"][0].cells == [[Y44, Y34], [Y34, Y33]]
    assert shown["Ŷ⁽²⁾_21"][0].cells == [[-Y44], [-Y34]]
    assert solution == exact.solve(network)


def test_coupled_example_2_inverts_its_pairs_one_at_a_time():
    network = example("mayer-1972-example-2-coupled")
    solution, shown = worked("mayer-cutset-coupled", network, SECOND_TREE)
    (Y2,) = shown["Y⁽²⁾"]
    filled = {
        a + b
        for a, row in zip(Y2.rows, Y2.cells, strict=True)
        for b, y in zip(Y2.columns, row, strict=True)
        if y
    }
    assert filled == {a + b for pair in (("L4", "L5"), ("L6", "L7")) for a in pair for b in pair}  # (56)
    assert (solution, solution.order) == (exact.solve(network), 2)


def test_the_literal_reading_has_the_right_voltages_and_the_wrong_current_in_a_coupled_link():
    network = example("mayer-1972-coupled")
    solution, truth = LITERAL(network, FIRST_TREE, "exact"), exact.solve(network)
    assert solution.voltages == truth.voltages
    assert {name for name in truth.currents if solution.currents[name] != truth.currents[name]} == {
        "L4",
        "R2",
        "V1",
    }
    assert LITERAL.profile.known_wrong


def test_the_literal_reading_is_right_when_every_coupled_branch_is_a_twig():
    network = example("mayer-1972-coupled")
    assert LITERAL(network, ["V1", "L3", "L4"], "exact") == exact.solve(network)


def test_a_coupling_that_is_perfect_to_working_precision_is_declined():
    network = example("mayer-1972-coupled", L3=1, L4=2)
    rounded = Network(
        [e for e in network if e.name != "K34"] + [Element("K", "coupling", (), 2**0.5, ["L3", "L4"])], 1
    )
    with pytest.raises(Declined, match="singular impedance matrix"):
        find_method("mayer-cutset-coupled")(rounded)
