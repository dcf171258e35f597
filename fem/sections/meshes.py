"""Meshes of sections that are fine enough for their stresses. A point is the complex number y + iz.

A mesh is the nodes of its elements, (elements, along, across). Shared nodes are equal to the last bit.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.sections import plates
from fem.sections.fillets import Points
from fem.sections.warping import graded, node_places

# The smallest elements, over the thinnest wall: at a re-entrant corner, and at a rectangle's corner.
AT_NOTCH, AT_CORNER = 0.02, 0.06
# From there the elements grow so many times, and those of a tube from its bore.
GROWTH, RING_GROWTH = 3.0, 2.0
SECTORS = 8


class Plain(NamedTuple):
    """One of the standard shapes, with its dimensions."""

    shape: str
    sizes: tuple[float, ...]

    def elements(self, order: int) -> Points:
        if self.shape in ("circle", "tube"):
            return self._rings(order)
        if self.shape == "rectangle":
            y, z = (_towards_ends(size, min(self.sizes)) for size in self.sizes[::-1])
            return _cells(_nodes(y, order)[:, None] + 1j * _nodes(z, order), order)
        lines = plates.grid(self.shape, *self.sizes)
        (y, rows), (z, columns) = (graded(each, self.wall, AT_NOTCH, GROWTH) for each in lines)
        cells = _cells(_nodes(y, order)[:, None] + 1j * _nodes(z, order), order)
        return np.asarray(cells[plates.filled(self.shape)[np.ix_(rows, columns)].ravel()])

    @property
    def wall(self) -> float:
        """The least thickness of a plate, or width of a gap."""
        return float(min(each.min() for each in plates.strips(self.shape, *self.sizes)))

    @property
    def notches(self) -> Points:
        """The sharp re-entrant corners."""
        if self.shape not in plates.LAYOUTS:
            return np.zeros(0, dtype=complex)
        (y, z), full = plates.grid(self.shape, *self.sizes), plates.filled(self.shape).astype(int)
        i, j = np.nonzero(full[1:, 1:] + full[1:, :-1] + full[:-1, 1:] + full[:-1, :-1] == 3)
        return np.asarray(y[i + 1] + 1j * z[j + 1], dtype=complex)

    def _rings(self, order: int) -> Points:
        outer = self.sizes[0] / 2
        bore = max(outer - self.sizes[-1], 0.0)
        radii = np.array([0.0, outer])
        if bore:
            radii = np.geomspace(bore, outer, int(np.log(outer / bore) / np.log(RING_GROWTH)) + 2)
        turns = np.exp(2j * np.pi * _nodes(np.linspace(0, 1, SECTORS + 1), order))
        turns[-1] = turns[0]
        return _cells(_nodes(radii, order)[:, None] * turns, order)


def _towards_ends(size: float, thickness: float) -> Floats:
    count = int(np.ceil(np.log(size / 2 / (AT_CORNER * thickness)) / np.log(GROWTH)))
    half = size / 2 - np.geomspace(size / 2, AT_CORNER * thickness, count + 1)[1:]
    return np.concatenate([[-size / 2], -half[::-1], [0.0], half, [size / 2]])


def _nodes(edges: Floats, order: int) -> Floats:
    local = (1 + node_places(order)[:-1]) / 2
    return np.concatenate([*(low + (high - low) * local for low, high in pairwise(edges)), edges[-1:]])


def _cells(grid: Points, order: int) -> Points:
    windows = np.lib.stride_tricks.sliding_window_view(grid, (order + 1, order + 1))
    return windows[::order, ::order].reshape(-1, order + 1, order + 1)
