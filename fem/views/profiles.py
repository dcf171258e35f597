"""The outline to draw for a section."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pyvista as pv

from fem.arrays import Floats, Ints
from fem.model.geometry import norm
from fem.sections import Section, outline
from fem.views.meshes import cells, segments, unit

SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
# The cosine of the turn in an outline beyond which there is a corner, and not a curve.
SMOOTH = 0.65
SIDES = 16


class Perimeter(NamedTuple):
    """Points (y, z) round a section with their outward normals. A corner has a point for each face."""

    points: Floats
    normals: Floats
    sides: Ints
    creases: Ints


def loops(section: Section | None, least: float, most: float) -> list[Floats]:
    """The outer boundary, anticlockwise, then any hole, clockwise.

    Constants are often no real section's, so the shape that stands for them is scaled, if need be, to reach
    between `least` and `most` from its centroid.
    """
    boundaries = list(outline(section or Section(1.0), sides=SIDES))
    if section and section.shape:
        return boundaries
    (loop,) = boundaries
    if len(loop) == 4:
        # No flatter than 1 to 10.
        sides = np.array([loop[1] - loop[0], loop[2] - loop[1]]) / 2
        widths = norm(sides)[:, None]
        loop = SQUARE @ (unit(sides) * np.maximum(widths, widths.max() / 10))
    reach = norm(loop).max()
    return [loop * np.clip(reach if section else 0, least, max(least, most)) / reach]


def pointed(solid: list[Floats], point: Section) -> list[Floats]:
    """The boundaries at the point of a taper from `solid`. They keep a trace of size, to have normals."""
    edge = outline(point)[0] if point.shape == "rectangle" and len(solid[0]) == len(SQUARE) else 0.0
    return [edge + 1e-3 * loop for loop in solid]


def plain(boundaries: list[Floats]) -> list[Floats]:
    """For a section only a few pixels wide: no hole, and a circle of eight sides."""
    outer = boundaries[0]
    return [outer[::2] if len(outer) == SIDES else outer]


def divided(boundaries: list[Floats]) -> list[Floats]:
    """With each side cut into an even number of pieces, so that it has a point at its middle."""
    steps = np.linspace(0, 1, 12 if len(boundaries[0]) < SIDES else 4, endpoint=False)[:, None]
    sides = (np.roll(loop, -1, axis=0) - loop for loop in boundaries)
    return [(loop[:, None] + steps * side[:, None]).reshape(-1, 2) for loop, side in zip(boundaries, sides)]


def perimeter(boundaries: list[Floats], like: list[Floats]) -> Perimeter:
    """Corners are where `like` has them, so that the two ends of a taper match point for point."""
    points: list[Floats] = []
    normals: list[Floats] = []
    sides, creases = [], []
    for loop, pattern in zip(boundaries, like):
        after = unit(np.roll(pattern, -1, axis=0) - pattern) @ np.array([[0.0, -1.0], [1.0, 0.0]])
        before = np.roll(after, 1, axis=0)
        corners = (before * after).sum(1) < SMOOTH
        first = len(points) + np.cumsum(1 + corners) - 1 - corners
        for point, arriving, leaving, corner in zip(loop, before, after, corners):
            points += [point, point] if corner else [point]
            normals += [arriving, leaving] if corner else [unit(arriving + leaving)]
        sides.append(np.column_stack([first + corners, np.roll(first, -1)]))
        # A round bar has no corner to show its twist, so it gets four lines along it.
        creases.append(first[corners] if corners.any() else first[:: max(len(loop) // 4, 1)])
    return Perimeter(np.array(points), np.array(normals), np.concatenate(sides), np.concatenate(creases))


def cap(boundaries: list[Floats]) -> tuple[Ints, Ints]:
    """The triangles that fill a section and the edges round it, as rows of its boundaries' points."""
    points = np.concatenate(boundaries)
    rings = np.split(np.arange(len(points)), np.cumsum([len(loop) for loop in boundaries])[:-1])
    edges = np.concatenate([segments(np.append(ring, ring[0])[None]) for ring in rings])
    if len(rings) == 2:
        # A wall: join each side of the outer boundary to the side of the hole that faces it.
        outer, inner = rings[0], rings[1][::-1]
        turned = (np.roll(inner, shift) for shift in range(len(inner)))
        inner = min(turned, key=lambda ring: float(norm(points[ring] - points[outer]).sum()))
        corners = [outer, np.roll(outer, -1), np.roll(inner, -1), outer, np.roll(inner, -1), inner]
        return np.column_stack(corners).reshape(-1, 3), edges
    flat = np.column_stack([points / np.abs(points).max(), np.zeros(len(points))])
    filled = pv.PolyData(flat, lines=cells(edges)).triangulate_contours()
    return np.reshape(filled.regular_faces, (-1, 3)), edges
