"""The geometry of an I, a channel or an angle with fillets, and the constants that follow from it.

Each is a strip that runs from the toe of a flange round the root to a line of symmetry, with its mirror
images. An angle's legs are two strips that meet in a mitre. A point is the complex number y + iz.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats
from fem.sections import plates

Points = NDArray[np.complexfloating]
# With elements of this order, the constants of the shipped sections are within 1e-4 of their limits.
ORDER = 6
# A disturbance dies out within a wall's thickness, so the elements along a wall may grow this fast.
GROWTH = 4.0
# Points of an outline that are closer than this share of the depth are one.
COINCIDENT = 1e-9


@dataclass(frozen=True)
class Profile:
    """A rolled shape. `root` and `toe` are radii. A flange thins by `slope`, and is `flange` thick at
    the distance `gauge` from its toe."""

    kind: str
    width: float
    depth: float
    flange: float
    web: float
    root: float
    toe: float
    slope: float = 0.0
    gauge: float = 0.0

    @cached_property
    def constants(self) -> Floats:
        """The row of `Section.constants`."""
        from fem.sections.warping import Mesh

        mesh = Mesh.curved(self.elements(ORDER), ORDER)
        y, z = mesh.points
        return plates.constants_from(self.kind, lambda i, j: mesh.integral(y**i * z**j), mesh.solve())

    @cached_property
    def centroid(self) -> complex:
        """By Green's theorem, on the outlines with 256 and 512 sides a circle, extrapolated to the arcs."""
        integrals = []
        for sides in (256, 512):
            here = self._boundary(sides)
            ahead = np.roll(here, -1)
            triangles = (here.conj() * ahead).imag
            integrals.append(np.array([triangles.sum(), triangles @ (here + ahead) / 3]))
        area, moment = 4 * integrals[1] - integrals[0]
        centre = complex(moment / area)
        if self._other_half is not self:
            return centre
        return {"I": 0j, "channel": 1j * centre.imag, "angle": (1 + 1j) * centre.real}[self.kind]

    def outline(self, sides: int) -> Floats:
        """The boundary about the centroid, turning from y to z. A full circle would have `sides` points."""
        loop = self._boundary(sides) - self.centroid
        return np.stack([loop.real, loop.imag], axis=1)

    def _boundary(self, sides: int) -> Points:
        loop = np.concatenate([self._edge(sides), self._mirrored(self._other_half._edge(sides))[::-1]])
        if self.kind == "I":
            loop = np.concatenate([loop, loop.conj()[::-1]])
        distinct: Points = loop[np.abs(loop - np.roll(loop, 1)) > COINCIDENT * self.depth]
        return distinct[::-1]

    def _edge(self, sides: int) -> Points:
        """The strip's share of the boundary."""
        outer, inner = self._strip(np.linspace(0, 1, max(sides // 8, 1) + 1), graded=False)
        # The strip's last point lies on a line of symmetry, and only an angle's is a corner.
        path = np.concatenate([outer[:1], inner if self.kind == "angle" else inner[:-1]])
        return path if self.kind == "I" else np.concatenate([[self._heel], path])

    def elements(self, order: int) -> Points:
        """Nodes (elements, along, across) about the centroid. Shared nodes are equal to the last bit."""
        own, other = (each._strip_elements(order) for each in (self, self._other_half))
        half = np.concatenate([own, self._mirrored(other)])
        return (np.concatenate([half, half.conj()]) if self.kind == "I" else half) - self.centroid

    def _strip_elements(self, order: int) -> Points:
        from fem.sections.warping import node_places

        local = (1 + node_places(order)) / 2
        outer, inner = self._strip(local, graded=True)
        nodes = outer[:, None] + (inner - outer)[:, None] * local
        nodes[-1] = (nodes[-1] + self._mirrored(nodes[-1])) / 2
        return np.stack([nodes[start : start + order + 1] for start in range(0, len(nodes) - 1, order)])

    @property
    def _other_half(self) -> Profile:
        """The profile whose strip, mirrored, joins this one's."""
        unequal = self.kind == "angle" and self.width != self.depth
        return replace(self, width=self.depth, depth=self.width) if unequal else self

    @property
    def _heel(self) -> complex:
        """Where the outer face of the lower flange meets the back of the web, or an I's centre line."""
        return 0j if self.kind == "angle" else complex(-self.depth / 2)

    def _mirrored(self, points: Points) -> Points:
        return 1j * points.conj() if self.kind == "angle" else -points.conj()

    def _strip(self, local: Floats, graded: bool) -> tuple[Points, Points]:
        """Facing points on the strip's outer and inner edges, at the fractions `local` of each piece."""
        width, web = (self.width / 2, self.web / 2) if self.kind == "I" else (self.width, self.web)
        tilt = math.atan(self.slope)
        normal = complex(math.cos(tilt), math.sin(tilt))  # out of the flange's inner face

        def centre(z: float, radius: float) -> complex:
            face = self.flange + self.slope * (width - self.gauge - z)
            return complex(face + radius / math.cos(tilt), z)

        def arc(middle: complex, radius: float, start: float, stop: float) -> Points:
            points: Points = middle + radius * np.exp(1j * (start + (stop - start) * local))
            return points

        def line(start: complex, stop: complex) -> Points:
            return np.asarray(start + (stop - start) * local, dtype=complex)

        def wall(outer: tuple[complex, complex], inner: tuple[complex, complex], thickness: float) -> None:
            cuts = wall_cuts(abs(inner[1] - inner[0]) / thickness) if graded else np.array([0.0, 1.0])
            for low, high in pairwise(cuts):
                at = low + (high - low) * (local if graded else local[[0, -1]])
                pieces.append((outer[0] + (outer[1] - outer[0]) * at, inner[0] + (inner[1] - inner[0]) * at))

        pieces: list[tuple[Points, Points]] = []
        toe, root = centre(width - self.toe, -self.toe), centre(web + self.root, self.root)
        flat, foot = toe + self.toe * normal, root - self.root * normal
        if self.toe:
            # A radius larger than the wall is cut short by the outer face.
            tip = math.acos(max(-toe.real / self.toe, 0.0))
            for start, stop in pairwise(np.linspace(tip, tilt, 3)):
                inner = arc(toe, self.toe, start, stop)
                pieces.append((1j * line(inner[0], inner[-1]).imag, inner))
        wall((1j * flat.imag, 1j * foot.imag), (flat, foot), self.flange)
        # Round the root, the outer edge runs to the heel and then up the web, in two pieces each way.
        corners = [1j * foot.imag, 0.5j * foot.imag, 0j, root.real / 2, root.real]
        angles = np.linspace(math.pi + tilt, 1.5 * math.pi, 5)
        for index in range(2 if self.kind == "angle" else 4):
            pieces.append(
                (line(*corners[index : index + 2]), arc(root, self.root, *angles[index : index + 2]))
            )
        if self.kind != "angle":
            middle = self.depth / 2
            wall((root.real, middle), (complex(root.real, web), complex(middle, web)), self.web)
        outer, inner = (np.concatenate([edge[0][:1], *(each[1:] for each in edge)]) for edge in zip(*pieces))
        return outer + self._heel, inner + self._heel


def wall_cuts(slenderness: float) -> Floats:
    """Fractions that cut a wall, so many times as long as it is thick, into elements small at both ends."""
    count = max(math.ceil(math.log(slenderness, GROWTH)), 0)
    half = 0.5 / GROWTH ** np.arange(count, -1, -1.0)
    return np.concatenate([[0.0], half[:-1], 1 - half[-2::-1], [1.0]])
