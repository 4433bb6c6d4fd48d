"""The search for a tree with no twig coupled to a link, which Vágó and Bárdi's (25) and (27) need."""

import random

import pytest
from core.toolkit import names_of, spanning_forests, with_role
from support import net

from crosscut import Declined, diagnose, find_method, spanning_tree
from crosscut.oracles import exact

LINKS = find_method("vago-links")


def drawn(generator):
    """Two or three coupled groups on few nodes. Returns the network, its groups, and the perfect ones."""
    cards, groups, perfect = [], [], []
    for _ in range(generator.randint(2, 3)):
        group = list(range(len(cards), len(cards) + generator.choice([2, 2, 3])))
        cards += [f"L{k} {generator.randrange(5)} {generator.randrange(5)} 4" for k in group]
        groups.append(group)
        perfect += [group] * (len(group) == 2 and generator.random() < 0.25)
    for letter in generator.choices("RRVI", k=generator.randint(1, 3)):
        cards.append(f"{letter}{len(cards)} {' '.join(map(str, generator.sample(range(5), 2)))} 1")
    cards += [f"K{k} L{k - 1} L{k} {4 if group in perfect else 1}" for group in groups for k in group[1:]]
    return net(";".join(cards), 1), groups, perfect


def test_the_search_finds_a_tree_exactly_when_brute_force_does():
    generator, outcomes = random.Random(0), []
    while len(outcomes) < 150:
        network, groups, perfect = drawn(generator)
        if diagnose(network):
            continue
        usable = [
            twigs
            for twigs in spanning_forests(
                network, with_role(network, "voltage_source"), with_role(network, "current_source")
            )
            if all(
                set(group) <= twigs or (not twigs & set(group) and group not in perfect) for group in groups
            )
        ]
        outcomes.append(bool(usable))
        if usable:
            tree = spanning_tree(network, "random", constraints=LINKS.constraints, seed=len(outcomes))
            assert set(tree.twig_numbers) in usable
            assert spanning_tree(network, names_of(network, usable[0]), constraints=LINKS.constraints)
        else:
            with pytest.raises(Declined, match="no tree keeps each coupled group on one side"):
                spanning_tree(network, constraints=LINKS.constraints)
    assert 30 < sum(outcomes) < 120


def test_a_forced_tree_that_splits_a_group_is_declined_but_equation_30_takes_it():
    network = net("V1 a 0 1; R1 a b 1; L1 b 0 2; L2 c 0 2; R2 c 0 1; K1 L1 L2 1", 1)
    with pytest.raises(Declined, match="splits the coupled group of L1 and L2"):
        LINKS(network, ["V1", "L1", "R2"])
    assert find_method("vago-coupled")(network, ["V1", "L1", "R2"], "exact") == exact.solve(network)


def test_perfectly_coupled_links_are_declined():
    network = net("V1 a 0 1; R1 a b 1; L1 b 0 2; L2 c 0 2; R2 c 0 1; K1 L1 L2 2", 1)
    with pytest.raises(Declined, match="L1 and L2 are perfectly coupled"):
        LINKS(network, ["V1", "R1", "R2"])
