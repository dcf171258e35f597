"""The normal stress in a section's outermost fibres, from its axial force and bending moments."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from fem.arrays import Floats
from fem.errors import ModelError
from fem.sections import hollow_tapers, plates, taper
from fem.sections.outlines import SQUARE, outline
from fem.sections.section import Section

ROUND = ("circle", "tube")
# A rounded toe is taken as a polygon of this many sides, whose reach falls short by less than TOE_ERROR.
TOE_SIDES, TOE_ERROR = 4096, 1e-7


def section_moduli(section: Section) -> tuple[float, float]:
    """Iy and Iz, each over the distance to the farthest fibre, for a section that has a shape."""
    y, z = np.abs(outline(section, sides=8)[0]).max(axis=0).tolist()
    return (section.Iy or 0.0) / z, (section.Iz or 0.0) / y


def linear_stress(
    ends: tuple[Section, Section], powers: Mapping[str, float], at: Floats, forces: Floats
) -> Floats:
    """The stress at the centroid and its slopes along y and z, (3, rows), under each row N, My, Mz."""
    start, end = ends
    A, Iy, Iz, Iyz = (start.constants if start == end else taper.between(start, end, at, powers)).T[:4]
    N, My, Mz = forces.T
    # A plane model has no Iy and a truss bar neither, and then no moment acts that way.
    My, Mz = np.where(Iy > 0, My, 0.0), np.where(Iz > 0, Mz, 0.0)
    Iy, Iz = np.where(Iy > 0, Iy, 1.0), np.where(Iz > 0, Iz, 1.0)
    gradient = np.stack([-Iy * Mz - Iyz * My, Iz * My + Iyz * Mz]) / (Iy * Iz - Iyz**2)
    return np.vstack([N / A, gradient])


def edge_stress(
    ends: tuple[Section, Section],
    powers: Mapping[str, float],
    at: Floats,
    forces: Floats,
    fibre: tuple[float, float] | None = None,
) -> Floats:
    """The greatest size of the stress under each row N, My, Mz of `forces`, at these fractions of a member.

    The fibres are those of the section's shape; or else the four at (y, z) = `fibre`, with either sign.
    """
    start, end = ends
    plane = linear_stress(ends, powers, at, forces)
    mean, gradient = plane[0], plane[1:]
    if not gradient.any():
        greatest = np.abs(mean)
    elif fibre is None and start.shape in ROUND and end.shape in ROUND:
        radius = ((1 - at) * start.dimensions[0][1] + at * end.dimensions[0][1]) / 2
        greatest = np.abs(mean) + radius * np.hypot(*gradient)
    elif fibre is None and (tubes := hollow_tapers.ends_of(start, end)):
        greatest = np.abs(mean) + hollow_tapers.greatest(tubes, at, gradient)
    else:
        corners = _corners(start, end, at) if fibre is None else SQUARE * fibre
        greatest = np.abs(mean[:, None] + (corners @ gradient.T[..., None])[..., 0]).max(axis=1)
    return np.asarray(greatest, dtype=float)


def _corners(start: Section, end: Section, at: Floats) -> Floats:
    """The points (y, z) at which a linear stress may be greatest: for all places, or for each."""
    if start.shape and (start.shape, start.dimensions) == (end.shape, end.dimensions):
        return _hull(start)
    if start.shape is None or start.shape != end.shape:
        what = "is given by its constants" if start.shape is None else "tapers into another shape"
        raise ModelError(
            f"its section {what}, so its outermost fibre is not known; give the distances to it from the "
            "centroid, as in fibre_y=0.15 (and fibre_z, if it bends both ways)"
        )
    sizes = [(1 - at) * first + at * last for (_, first), (_, last) in zip(start.dimensions, end.dimensions)]
    if start.shape == "rectangle":
        corners: Floats = SQUARE * np.stack(sizes[::-1], axis=-1)[:, None] / 2
        return corners
    y, z = plates.grid(start.shape, *sizes)
    i, j = (np.argwhere(plates.filled(start.shape))[:, None] + (SQUARE > 0)).reshape(-1, 2).T
    return np.stack([y[:, i], z[:, j]], axis=-1)


@lru_cache(maxsize=256)
def _hull(section: Section) -> Floats:
    from scipy.spatial import ConvexHull

    points = outline(section, TOE_SIDES)[0]
    corners: Floats = points[ConvexHull(points / np.abs(points).max(axis=0)).vertices]
    return corners
