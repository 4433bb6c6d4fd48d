from fractions import Fraction

import pytest
from core.toolkit import example, positive, worked
from hypothesis import given, settings

from crosscut import spanning_tree

TWIGS = ["R4", "R5", "V6", "V7"]
ORDERS = {"vago-currents": 4, "vago-voltages": 4, "vago-links": 2, "vago-twigs": 2, "vago-coupled": 2}


def test_the_example_has_the_printed_loops_and_cut_sets():
    tree = spanning_tree(example("vago-bardi-example"), TWIGS)
    links_first = [4, 5, 6, 0, 1, 2, 3]
    assert tree.B[:, links_first].tolist() == [
        [1, 0, 0, -1, -1, -1, 0],
        [0, 1, 0, 0, -1, 0, 1],
        [0, 0, 1, 0, -1, -1, 1],
    ]
    assert tree.Q[:, links_first].tolist() == [
        [1, 0, 0, 1, 0, 0, 0],
        [1, 1, 1, 0, 1, 0, 0],
        [1, 0, 1, 0, 0, 1, 0],
        [0, -1, -1, 0, 0, 0, 1],
    ]


@pytest.mark.parametrize("name", ORDERS)
def test_the_example_has_the_known_currents(name):
    solution, _ = worked(name, example("vago-bardi-example"), TWIGS)
    assert list(solution.currents.values()) == [Fraction(n, 31) for n in (31, 21, 14, -31, -66, -45, 35)]
    assert solution.order == ORDERS[name]


@settings(max_examples=15)
@given(R2=positive, R3=positive, R4=positive, R5=positive, Ug=positive, Ig=positive)
def test_the_printed_closed_forms(R2, R3, R4, R5, Ug, Ig):
    network = example("vago-bardi-example", R2=R2, R3=R3, R4=R4, R5=R5, V7=-Ug, Ig=Ig)
    D = R2 * R3 + R2 * R5 + R3 * R5
    currents = {
        "Ig": Ig,
        "R2": (R3 * Ug - R3 * R5 * Ig) / D,
        "R3": (R2 * Ug - R2 * R5 * Ig) / D,
        "R4": -Ig,
        "R5": (-(R2 + R3) * Ug - R2 * R3 * Ig) / D,
        "V6": (-R2 * Ug - R3 * (R2 + R5) * Ig) / D,
        "V7": (R2 + R3) * (Ug - R5 * Ig) / D,
    }
    shown = {}
    for name in ORDERS:
        solution, shown[name] = worked(name, network, TWIGS)
        assert solution.currents == currents
    assert shown["vago-currents"]["[B_21 Z_β; Q_12]"][0].cells[:2] == [[R2, 0, 0, -R5], [0, R3, 0, -R5]]
    assert shown["vago-currents"]["[B_22 U_0; Q_11 I_0]"][0].cells == [[-Ug], [-Ug], [Ig], [Ig]]
    assert shown["vago-twigs"]["1 + F_21ᵀ Y_2 F_21 Z_3"][0].cells == [[1, 0], [0, D / (R2 * R3)]]
