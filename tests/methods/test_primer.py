import numpy as np
import pytest
from core.toolkit import example, incidence, rank, worked
from hypothesis import given

from crosscut import spanning_tree
from crosscut.oracles import exact
from crosscut.strategies import networks

TWIGS = ["V1", "R2", "R3"]


def test_the_example_has_the_printed_matrices():
    tree = spanning_tree(example("primer"), TWIGS)
    assert tree.B.tolist() == [
        [-1, -1, 0, 1, 0, 0, 0],
        [0, 1, -1, 0, 1, 0, 0],
        [1, 1, -1, 0, 0, 1, 0],
        [0, 0, -1, 0, 0, 0, 1],
    ]
    assert tree.Q.tolist() == [[1, 0, 0, 1, 0, -1, 0], [0, 1, 0, 1, -1, -1, 0], [0, 0, 1, 0, 1, 1, 1]]


@pytest.mark.parametrize(("name", "order"), [("fundamental-tableau", 14), ("fundamental-reduced", 7)])
def test_the_example_is_solved(name, order):
    solution, _ = worked(name, example("primer"), TWIGS)
    assert (solution, solution.order) == (exact.solve(example("primer")), order)


@given(networks())
def test_the_loops_and_cut_sets_span_the_spaces_of_the_incidence_matrix(network):
    tree = spanning_tree(network, "random")
    A = incidence(network)[:, [*tree.twig_numbers, *tree.link_numbers]]
    assert not (A @ tree.B.T).any()
    assert rank(np.vstack([A, tree.Q])) == rank(A) == len(tree.twigs)
    assert np.array_equal(tree.B[:, len(tree.twigs) :], np.eye(len(tree.links)))
