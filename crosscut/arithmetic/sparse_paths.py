"""Paths between many pairs of nodes in a rooted forest at once, by jumps of 1, 2, 4, … levels."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

Numbers = NDArray[np.int32]


class Ancestry:
    """A forest, from each node's parent and depth. A root is its own parent."""

    def __init__(self, parent: ArrayLike, depth: ArrayLike) -> None:
        self.depth: Numbers = np.asarray(depth, np.int32)
        self.jumps: list[Numbers] = [np.asarray(parent, np.int32)]
        """`jumps[k]` has each node's ancestor 2**k levels up."""
        while 1 << len(self.jumps) <= self.depth.max(initial=0):
            self.jumps.append(self.jumps[-1][self.jumps[-1]])

    def meeting(self, first: Numbers, second: Numbers) -> Numbers:
        """The lowest common ancestor of each pair. The two nodes of a pair are in one tree."""
        gap = self.depth[first] - self.depth[second]
        low, high = np.where(gap > 0, first, second), np.where(gap > 0, second, first)
        gap = np.abs(gap)
        for power, jump in enumerate(self.jumps):
            low = np.where(gap & (1 << power), jump[low], low)
        apart = (low != high).nonzero()[0]
        left, right = low[apart], high[apart]
        for jump in reversed(self.jumps):
            above_left, above_right = jump[left], jump[right]
            differ = above_left != above_right
            left, right = np.where(differ, above_left, left), np.where(differ, above_right, right)
        low[apart] = self.jumps[0][left]
        return low

    def climbs(self, starts: Numbers, lengths: Numbers) -> tuple[Numbers, Numbers]:
        """The first `lengths[k]` nodes on the way up from `starts[k]`, as arrays of k and of nodes."""
        climb = lengths.nonzero()[0].astype(np.int32)
        nodes, left = starts[climb], lengths[climb]
        for power in reversed(range(len(self.jumps))):
            # Every piece that is longer than this jump splits in two.
            long = (left > 1 << power).nonzero()[0]
            climb = np.concatenate([climb, climb[long]])
            nodes = np.concatenate([nodes, self.jumps[power][nodes[long]]])
            left = np.concatenate([np.minimum(left, 1 << power), left[long] - (1 << power)])
        return climb, nodes
