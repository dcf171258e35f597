"""Saint-Venant torsion and flexure of a section, by finite elements of high order."""

from __future__ import annotations

import math
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from fem.arrays import Flags, Floats, Ints


def solve(y: Floats, z: Floats, filled: Flags, order: int = 4, finest: float = 0.004) -> Floats:
    """`Mesh.solve` for the `filled` cells of the grid with lines `y` and `z`, measured from the centroid.

    The smallest element is `finest` times the thinnest cell.
    """
    thinnest = min(np.diff(y).min(), np.diff(z).min())
    (y, rows), (z, columns) = graded(y, thinnest, finest), graded(z, thinnest, finest)
    i, j = np.nonzero(filled[np.ix_(rows, columns)])
    local = np.arange(order + 1)
    labels = (order * i[:, None, None] + local[:, None]) * order * len(z) + order * j[:, None, None] + local
    halves = np.stack([np.diff(y)[i], np.diff(z)[j]])[..., None] / 2
    gauss = legendre.leggauss(order + 1)[0]
    square = np.stack([np.repeat(gauss, order + 1), np.tile(gauss, order + 1)])[:, None]
    points = np.stack([y[i], z[j]])[..., None] + halves * (1 + square)
    return Mesh(labels, points, np.eye(2)[..., None, None] * halves, order).solve()


def node_places(order: int) -> Floats:
    """Where an element's nodes lie along each of its sides, from -1 to 1."""
    return -np.cos(np.pi * np.arange(order + 1) / order)


def graded(lines: Floats, thinnest: float, finest: float, growth: float = 5) -> tuple[Floats, Ints]:
    """Element edges that close in on the inner lines, where the re-entrant corners are, and their cells."""
    edges, cells = [lines[0]], []
    for cell, (low, high) in enumerate(pairwise(lines)):
        half = (high - low) / 2
        steps = []
        for outer in (cell == 0, cell == len(lines) - 2):
            first = thinnest * (math.sqrt(finest) * 6 if outer else finest)
            count = max(math.ceil(math.log(half / first) / math.log(growth) - 0.2), 0)
            steps.append(np.geomspace(half, first, count + 1)[1:])
        added = [*(low + steps[0][::-1]), low + half, *(high - steps[1]), high]
        edges += added
        cells += [cell] * len(added)
    return np.array(edges), np.array(cells)


@cache
def _element(order: int) -> tuple[Floats, Floats, Floats]:
    """The shape functions (node, quadrature point), their slopes along both sides, and the weights."""
    gauss, weights = legendre.leggauss(order + 1)
    series = np.linalg.inv(legendre.legvander(node_places(order), order))
    value, slope = legendre.legval(gauss, series), legendre.legval(gauss, legendre.legder(series))
    slopes = np.stack([np.kron(slope, value), np.kron(value, slope)])
    basis: Floats = np.kron(np.asarray(value, dtype=float), value)
    return basis, slopes, np.kron(weights, weights)


class Mesh:
    """Lagrange quadrilaterals, with the factorised Laplacian. Fields are (..., element, quadrature point).

    Nodes with equal `labels` are one. `points` are (y, z) from the centroid, and `jacobian[i, j]` is the
    slope of their ith coordinate along an element's jth side.
    """

    def __init__(self, labels: NDArray[np.generic], points: Floats, jacobian: Floats, order: int) -> None:
        self.nodes = np.unique(labels, return_inverse=True)[1].reshape(len(labels), -1)
        self.size = int(self.nodes.max()) + 1
        self.points = points
        self.basis, slopes, weights = _element(order)
        (a, b), (c, d) = jacobian
        determinant = a * d - b * c
        self.weights = np.abs(determinant) * weights
        inverse = (np.array([[d, -c], [-b, a]]) / determinant)[..., None, :]
        #: The shape functions' gradients: (y or z, element, node, quadrature point).
        self.slopes = inverse[:, 0] * slopes[0] + inverse[:, 1] * slopes[1]

        blocks = ((self.slopes * self.weights[:, None]) @ self.slopes.swapaxes(-1, -2)).sum(axis=0)
        places = np.broadcast_arrays(self.nodes[:, :, None], self.nodes[:, None, :])
        laplacian = coo_array((blocks.ravel(), (places[0].ravel(), places[1].ravel()))).tocsc()
        # A constant is no part of any answer, so the first node is held.
        self.factors = splu(
            laplacian[1:, 1:], "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )

    @classmethod
    def curved(cls, nodes: NDArray[np.complexfloating], order: int) -> Mesh:
        """Isoparametric elements, from their nodes y + iz at `node_places` along both sides."""
        basis, slopes, _ = _element(order)
        places = np.stack([nodes.real, nodes.imag]).reshape(2, len(nodes), -1)
        return cls(nodes, places @ basis, places[:, None] @ slopes, order)

    def solve(self) -> Floats:
        """J, Cw, Ay, Az and the shear centre's y and z, with Poisson's ratio 0."""
        stresses, warping, tilt = self._torsion_and_flexure()
        J, flexibility_y, flexibility_z = self.integral((stresses**2).sum(axis=1))
        Cw = self.integral(warping**2)
        return np.array([J, Cw, 1 / flexibility_y, 1 / flexibility_z, -tilt[1], tilt[0]])

    def unit_stresses(self) -> Floats:
        """The normal stress and the shear stresses along y and z, (7, 3, ...), of unit section forces.

        These are Vy and Vz through the shear centre, Saint-Venant's torque, the torque of warping and the
        bimoment; then what Poisson's ratio adds to those of Vy and Vz, for each unit of nu / (1 + nu).
        """
        (twist, *flexure), warping, _ = self._torsion_and_flexure()
        torsion = twist / self.integral((twist**2).sum(axis=0))
        # A round section does not warp, and what is found is round-off.
        Cw = float(self.integral(warping**2))
        normal = -warping / (Cw if Cw > 1e-16 * self.weights.sum() ** 3 else np.inf)
        # Sections distort as they bend, and Beltrami's equations then ask for the curl of these fields.
        distortion = self._flexibility[..., None, None] * self.points[::-1] ** 2 / 2
        sources = np.stack([normal, 0 * normal, 0 * normal])
        _, (secondary, *poisson) = self._balanced(sources, np.stack([0 * twist, *distortion]))
        # The distortion has no resultant force, and must have no torque either.
        poisson = [each - torsion * self.integral((each * twist).sum(axis=0)) for each in poisson]
        stresses = np.zeros((7, 3, *normal.shape))
        stresses[:, 1:] = [*flexure, torsion, secondary, 0 * twist, *poisson]
        stresses[4, 0] = normal
        return stresses

    @property
    def _flexibility(self) -> Floats:
        """The inverse of the second moments of area."""
        return np.asarray(np.linalg.inv(self.integral(self.points[:, None] * self.points)), dtype=float)

    def _torsion_and_flexure(self) -> tuple[Floats, Floats, Floats]:
        """The shear stresses of unit twist and unit shear forces; the warping, and the tilt it has lost."""
        place = self.points
        # Under a unit shear force along y or z, the bending stress grows at this rate.
        bending = np.tensordot(self._flexibility, place, 1)
        twisting = np.zeros((3, *place.shape))
        twisting[0] = -place[1], place[0]
        fields, stresses = self._balanced(np.stack([np.zeros_like(place[0]), *bending]), twisting)

        # Twist about the shear centre warps the section with no mean and no tilt (Trefftz).
        warping = fields[0][self.nodes] @ self.basis
        warping -= self.integral(warping) / self.weights.sum()
        tilt = self.integral(bending * warping)
        return stresses, warping - np.tensordot(tilt, place, 1), tilt

    def _balanced(self, sources: Floats, given: Floats) -> tuple[Floats, Floats]:
        """Nodal fields; and the `given` shear stresses with their gradients, which balance the sources."""
        # The second pass removes the round-off of the first, which matters for thin walls.
        fields = np.zeros((len(sources), self.size))
        for _ in range(2):
            fields += self._correction(sources, self._gradient(fields) + given)
        return fields, self._gradient(fields) + given

    def integral(self, field: Floats) -> Floats:
        return np.tensordot(field, self.weights, 2)

    def _gradient(self, nodal: Floats) -> Floats:
        local = nodal[:, None, self.nodes]
        gradient: Floats = (local - local[..., :1])[..., None, :] @ self.slopes
        return gradient[..., 0, :]

    def _correction(self, sources: Floats, stresses: Floats) -> Floats:
        """The nodal fields whose gradients bring the shear stresses into equilibrium with the sources."""
        resisted = (self.slopes @ (stresses * self.weights)[..., None])[..., 0]
        residuals = (sources * self.weights) @ self.basis.T - resisted.sum(axis=1)
        loads = np.stack([np.bincount(self.nodes.ravel(), each.ravel()) for each in residuals], axis=1)
        return np.pad(self.factors.solve(loads[1:]).T, ((0, 0), (1, 0)))
