"""Saint-Venant torsion and flexure of a section made of rectangles, by finite elements of high order."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from fem.arrays import Flags, Floats, Ints


def solve(y: Floats, z: Floats, filled: Flags, order: int = 4, finest: float = 0.004) -> Floats:
    """J, Cw, Ay, Az and the shear centre's y and z, with Poisson's ratio 0.

    The section is the `filled` cells of the grid with lines `y` and `z`, measured from the centroid.
    The smallest element is `finest` times the thinnest cell.
    """
    mesh = _Mesh(y, z, filled, order, finest)
    place = mesh.points
    # Unit twist, then unit shear forces along y and z, whose bending stress grows at the rate `bending`.
    bending = np.tensordot(np.linalg.inv(mesh.integral(place[:, None] * place)), place, 1)
    sources = np.stack([np.zeros_like(place[0]), *bending])
    twisting = np.zeros((3, *place.shape))
    twisting[0] = -place[1], place[0]

    # The second pass removes the round-off of the first, which matters for thin walls.
    fields = np.zeros((3, mesh.size))
    for _ in range(2):
        fields += mesh.correction(sources, mesh.gradient(fields) + twisting)
    J, flexibility_y, flexibility_z = mesh.integral(((mesh.gradient(fields) + twisting) ** 2).sum(axis=1))

    # Twist about the shear centre warps the section with no mean and no tilt (Trefftz).
    warping = mesh.values(fields[0])
    warping -= mesh.integral(warping) / mesh.weights.sum()
    tilt = mesh.integral(bending * warping)
    Cw = mesh.integral((warping - np.tensordot(tilt, place, 1)) ** 2)
    return np.array([J, Cw, 1 / flexibility_y, 1 / flexibility_z, -tilt[1], tilt[0]])


def _graded(lines: Floats, thinnest: float, finest: float) -> tuple[Floats, Ints]:
    """Element edges that close in on the inner lines, where the re-entrant corners are, and their cells."""
    edges, cells = [lines[0]], []
    for cell, (low, high) in enumerate(pairwise(lines)):
        half = (high - low) / 2
        steps = []
        for outer in (cell == 0, cell == len(lines) - 2):
            first = thinnest * (math.sqrt(finest) * 6 if outer else finest)
            count = max(math.ceil(math.log(half / first) / math.log(5) - 0.2), 0)
            steps.append(np.geomspace(half, first, count + 1)[1:])
        added = [*(low + steps[0][::-1]), low + half, *(high - steps[1]), high]
        edges += added
        cells += [cell] * len(added)
    return np.array(edges), np.array(cells)


class _Mesh:
    """Lagrange rectangles, with the factorised Laplacian. Fields are (..., element, quadrature point)."""

    def __init__(self, y: Floats, z: Floats, filled: Flags, order: int, finest: float) -> None:
        thinnest = min(np.diff(y).min(), np.diff(z).min())
        (y, rows), (z, columns) = _graded(y, thinnest, finest), _graded(z, thinnest, finest)
        i, j = np.nonzero(filled[np.ix_(rows, columns)])
        local = np.arange(order + 1)
        labels = (
            (order * i[:, None, None] + local[:, None]) * order * len(z) + order * j[:, None, None] + local
        )
        self.nodes = np.unique(labels, return_inverse=True)[1].reshape(len(i), -1)
        self.size = int(self.nodes.max()) + 1

        gauss, weights = legendre.leggauss(order + 1)
        series = np.linalg.inv(legendre.legvander(-np.cos(np.pi * local / order), order))
        value, slope = legendre.legval(gauss, series), legendre.legval(gauss, legendre.legder(series))
        self.basis = np.kron(value, value)
        self.slopes = np.stack([np.kron(slope, value), np.kron(value, slope)])
        self.halves = np.stack([np.diff(y)[i], np.diff(z)[j]])[..., None] / 2
        square = np.stack([np.repeat(gauss, order + 1), np.tile(gauss, order + 1)])[:, None]
        self.points = np.stack([y[i], z[j]])[..., None] + self.halves * (1 + square)
        self.weights = self.halves.prod(axis=0) * np.kron(weights, weights)

        unit = (self.slopes * np.kron(weights, weights)) @ self.slopes.transpose(0, 2, 1)
        blocks = np.tensordot((self.halves[::-1] / self.halves)[..., 0].T, unit, 1)
        places = np.broadcast_arrays(self.nodes[:, :, None], self.nodes[:, None, :])
        laplacian = coo_array((blocks.ravel(), (places[0].ravel(), places[1].ravel()))).tocsc()
        # A constant is no part of any answer, so the first node is held.
        self.factors = splu(
            laplacian[1:, 1:], "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )

    def integral(self, field: Floats) -> Floats:
        return np.tensordot(field, self.weights, 2)

    def values(self, nodal: Floats) -> Floats:
        return nodal[self.nodes] @ self.basis

    def gradient(self, nodal: Floats) -> Floats:
        local = nodal[:, None, self.nodes]
        return (local - local[..., :1]) @ self.slopes / self.halves

    def correction(self, sources: Floats, stresses: Floats) -> Floats:
        """The nodal fields whose gradients bring the shear stresses into equilibrium with the sources."""
        resisted = (stresses * self.weights / self.halves) @ self.slopes.transpose(0, 2, 1)
        residuals = (sources * self.weights) @ self.basis.T - resisted.sum(axis=1)
        loads = np.stack([np.bincount(self.nodes.ravel(), each.ravel()) for each in residuals], axis=1)
        return np.pad(self.factors.solve(loads[1:]).T, ((0, 0), (1, 0)))
