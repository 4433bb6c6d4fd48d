import math
import random
from collections import Counter
from itertools import islice

import pytest
from scipy.stats import chisquare
from support import net

from crosscut import TreeSpace, find_method
from crosscut.trees import all_trees, sampling
from crosscut.trees.constraints import SOURCES_APART
from crosscut.trees.rules import RULES

# Parallel branches, a self-loop, both kinds of source and a second part: 30 trees.
PLAIN = net(
    "V1 a 0 1; I1 0 c 1; R1 a b 1; R2 b c 2; R3 c 0 3; R4 b 0 1.5; R5 b 0 2.5; R6 c c 1; R7 c d 1; R8 d a 2;"
    "R9 x y 1; R10 x y 2"
)
COUPLED = net(
    "V1 a 0 1; L1 a b 1; L2 c 0 2; K1 L1 L2 0.5; R1 b 0 1; R2 b c 3; R3 c d 2; R4 d 0 1; R5 a d 2", omega=1
)
SPACES = {
    "plain": TreeSpace(PLAIN, SOURCES_APART),
    "whole groups": TreeSpace(COUPLED, find_method("vago-links").constraints),
}
DRAWS, LEVEL = 2000, 0.001


def p_value(space, draws, weights=None):
    """Of the chi-square test against the law in which a tree is as likely as its twigs' weights' product."""
    trees = [tree.twig_numbers for tree in all_trees(space)]
    odds = [math.prod(weights[k] for k in twigs if k in space.free) if weights else 1 for twigs in trees]
    seen = Counter(tuple(sorted(twigs)) for twigs in islice(draws, DRAWS))
    expected = [DRAWS * share / sum(odds) for share in odds]
    assert seen.keys() <= set(trees)
    assert min(expected) > 5
    return chisquare([seen[twigs] for twigs in trees], expected).pvalue


def admittances(space):
    return [1 / size if size else 1 for size in space.network.impedances]


def by_rule(space, name):
    generator, index = random.Random(0), space.network.branch_index
    while True:
        yield [index[twig] for twig in RULES[name].rank(space, generator)]


@pytest.mark.parametrize("space", SPACES.values(), ids=SPACES)
def test_the_rule_random_is_uniform(space):
    assert p_value(space, by_rule(space, "random")) > LEVEL


@pytest.mark.parametrize("space", SPACES.values(), ids=SPACES)
def test_the_rule_weighted_random_follows_the_admittances(space):
    assert p_value(space, by_rule(space, "weighted-random"), admittances(space)) > LEVEL


@pytest.mark.parametrize("weighted", [False, True])
def test_placing_the_groups_first_gives_the_same_law(monkeypatch, weighted):
    monkeypatch.setattr(sampling, "_REJECTIONS", 0)
    space = SPACES["whole groups"]
    weights = admittances(space) if weighted else None
    assert p_value(space, sampling.random_twigs(space, random.Random(0), weights), weights) > LEVEL


@pytest.mark.parametrize("steps", [0, 1], ids=["always", "now and then"])
def test_giving_up_on_a_long_walk_keeps_the_law(monkeypatch, steps):
    monkeypatch.setattr(sampling, "_WALK_STEPS_PER_EDGE", steps)
    space = SPACES["plain"]
    weights = admittances(space)
    assert p_value(space, sampling.random_twigs(space, random.Random(0), weights), weights) > LEVEL


def test_the_test_rejects_other_laws():
    space = SPACES["plain"]
    assert p_value(space, by_rule(space, "weighted-random")) < LEVEL
    assert p_value(space, by_rule(space, "random"), admittances(space)) < LEVEL


def test_heavy_branches_do_not_trap_the_walk():
    space = TreeSpace(net("R1 a 0 1e18; R2 a b 1e-18; R3 b 0 1e9"))
    assert sorted(next(by_rule(space, "weighted-random"))) == [1, 2]
