"""Spanning forests under a method's constraints, and the rules that choose among them."""

from crosscut.trees.choice import DEFAULT_RULE, TreeChoice, spanning_tree
from crosscut.trees.constraints import TreeConstraints
from crosscut.trees.counting import all_trees, count_trees
from crosscut.trees.rules import tree_rule
from crosscut.trees.space import TreeSpace
from crosscut.trees.tree import Tree

__all__ = [
    "DEFAULT_RULE",
    "Tree",
    "TreeChoice",
    "TreeConstraints",
    "TreeSpace",
    "all_trees",
    "count_trees",
    "spanning_tree",
    "tree_rule",
]
