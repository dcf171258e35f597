"""The geometry of a hollow section, round or with rounded corners, and the constants that follow from it."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.sections import shapes
from fem.sections.fillets import ORDER, Points, wall_cuts

#: Where J, Ay and Az stand in `Section.constants`. For a rectangular tube they have no closed form.
SOLVED = [4, 6, 7]


class Hollow(NamedTuple):
    """`corner` is the outer radius of a corner and `root` the inner one. A round tube is all corner."""

    width: float
    depth: float
    thickness: float
    corner: float
    root: float

    @classmethod
    def round(cls, diameter: float, thickness: float) -> Hollow:
        return cls(diameter, diameter, thickness, diameter / 2, diameter / 2 - thickness)

    @property
    def is_round(self) -> bool:
        return self.width == self.depth == 2 * self.corner

    @property
    def dimensions(self) -> dict[str, float]:
        overall = {"width": self.width, "depth": self.depth, "thickness": self.thickness}
        if self.is_round:
            return {"diameter": self.depth} | overall
        walls = dict.fromkeys(("flange", "web"), self.thickness)
        return overall | walls | {"corner": self.corner, "root": self.root}

    @property
    def constants(self) -> Floats:
        """The row of `Section.constants`."""
        if self.is_round:
            return shapes.closed_form("tube", (self.depth, self.thickness))
        return completed(self, _torsion_and_shear(self))

    def loops(self, sides: int) -> tuple[Floats, Floats]:
        """The boundary, turning from y to z, and the hole. A full circle would have `sides` points."""
        angles = np.linspace(0, math.pi / 2, max(sides // 4, 1) + 1)
        loops = []
        for arc in self._arcs(angles):
            quarters = np.stack([arc, -arc.conj()[::-1], -arc, arc.conj()[::-1]])
            # In a circle, each quarter ends where the next begins.
            loop = (quarters[:, :-1] if self.is_round else quarters).ravel()
            loops.append(np.stack([loop.real, loop.imag], axis=1))
        return loops[0], loops[1][::-1]

    def _arcs(self, angles: Floats) -> tuple[Points, Points]:
        """Points y + iz on the outer and the inner face of the corner where both are positive."""
        tip, turns = complex(self.depth, self.width) / 2, np.exp(1j * angles) - (1 + 1j)
        return tip + self.corner * turns, tip - self.thickness * (1 + 1j) + self.root * turns

    def elements(self, order: int) -> Points:
        """The nodes of each element, (elements, along, across). Shared nodes are equal to the last bit."""
        from fem.sections.warping import node_places

        local = (1 + node_places(order)) / 2

        def along(cuts: Floats) -> Floats:
            return np.concatenate([[0.0], *(low + (high - low) * local[1:] for low, high in pairwise(cuts))])

        # A quarter runs from the y axis along the flange, round the corner and down the web to the z axis.
        arcs = np.stack(self._arcs(along(np.linspace(0, 1, 5)) * math.pi / 2), axis=1)
        first, last = arcs[0], arcs[-1]
        flange, web = (
            along(wall_cuts(flat / self.thickness))[:-1, None] for flat in (first[0].imag, last[0].real)
        )
        edges = [first.real + 1j * first.imag * flange, arcs, (1j * last.imag + last.real * web)[::-1]]
        outer, inner = np.concatenate(edges).T
        nodes = outer[:, None] + (inner - outer)[:, None] * local
        quarter = np.stack([nodes[start : start + order + 1] for start in range(0, len(nodes) - 1, order)])
        return np.concatenate([quarter, -quarter.conj(), -quarter, quarter.conj()])


def completed(sizes: tuple[Any, ...], solved: Floats) -> Floats:
    """Add the exact area integrals to J, Ay and Az. The `sizes`, those of a `Hollow`, may be arrays."""
    width, depth, thickness, corner, root = sizes
    rows = np.zeros((*solved.shape[:-1], 12))
    rows[..., :3] = _solid(width, depth, corner) - _solid(width - 2 * thickness, depth - 2 * thickness, root)
    rows[..., SOLVED] = solved
    return rows


def _solid(width: Any, depth: Any, radius: Any) -> Floats:
    """A, Iy and Iz of a rectangle with rounded corners."""
    # What is cut from one corner: its area, and its first and second moments about the rectangle's edge.
    area = (1 - math.pi / 4) * radius**2
    first, second = (5 / 6 - math.pi / 4) * radius**3, (1 - 5 * math.pi / 16) * radius**4
    Iy, Iz = (
        width * depth * size**2 / 12 - (area * size**2 - 4 * first * size + 4 * second)
        for size in (width, depth)
    )
    return np.stack([width * depth - 4 * area, Iy, Iz], axis=-1)


@lru_cache(maxsize=4096)
def _torsion_and_shear(tube: Hollow) -> Floats:
    from fem.sections.warping import Mesh

    J, _, Ay, Az, *_ = Mesh.curved(tube.elements(ORDER), ORDER).solve()
    return np.array([J, Ay, Ay if tube.width == tube.depth else Az])
