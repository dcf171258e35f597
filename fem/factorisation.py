"""Factorise a symmetric matrix: solve with it, and count its negative eigenvalues."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import lapack

from fem.arrays import Floats
from fem.errors import SolveError
from fem.fields import times

if TYPE_CHECKING:
    from fem.assembly import Blocks, Group, Matrix


class Factor(Protocol):
    @property
    def negatives(self) -> int: ...

    def solve(self, loads: Floats) -> Floats: ...


def factorise(matrix: Matrix, pins: Floats | None = None) -> Factor:
    """`pins` are springs on the unknowns, to be added to the diagonal."""
    if not matrix.system.dense:
        return Condensed(matrix, pins)
    return DenseFactor(matrix.array if pins is None else matrix.array + np.diag(pins))


class DenseFactor:
    def __init__(self, matrix: Floats) -> None:
        # Pivoting compares entries, so first take the units out of them.
        size = np.sqrt(abs(matrix.diagonal()))
        self._scale = 1 / np.where(size > 0, size, 1)[:, None]
        self.negatives = 0
        if not len(matrix):
            return
        self._factor, self._pivots, _ = lapack.dsytrf(matrix * self._scale * self._scale.T, lower=1)
        diagonal = np.einsum("ii->i", self._factor)
        single = self._pivots > 0
        diagonal[single & (diagonal == 0)] = 1e-16
        # Each 2 x 2 pivot of Bunch and Kaufman's has one eigenvalue of each sign.
        self.negatives = int((diagonal[single] < 0).sum() + (~single).sum() // 2)

    def solve(self, loads: Floats) -> Floats:
        if not loads.size:
            return loads.copy()
        solution: Floats = lapack.dsytrs(self._factor, self._pivots, loads * self._scale, lower=1)[0]
        return solution * self._scale


class SuperLU:
    """With no pivoting off the diagonal, LU of a symmetric matrix is L D L^T."""

    def __init__(self, matrix: Any) -> None:
        from scipy.sparse.linalg import splu

        matrix = sparse.csc_array(matrix)
        for nudge in (1e-15, 1e-13, 0.0):
            try:
                self._lu = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
                if (self._lu.perm_r == self._lu.perm_c).all():
                    return
            except RuntimeError:
                pass
            # A pivot was exactly zero, by the luck of rounding.
            matrix.setdiag(matrix.diagonal() + nudge * abs(matrix.diagonal()))
        raise SolveError("the stiffness matrix is singular to working precision")

    @property
    def negatives(self) -> int:
        return int((self._lu.U.diagonal() < 0).sum())

    def solve(self, loads: Floats) -> Floats:
        return np.asarray(self._lu.solve(np.asarray(loads, dtype=float)))


def sparse_factor(matrix: Any) -> Factor:
    return SuperLU(matrix) if matrix.shape[0] > 100 else DenseFactor(matrix.toarray())


class Condensed:
    """Bubbles belong to one member each, so they are eliminated there, and only the nodes are factorised."""

    def __init__(self, matrix: Matrix, pins: Floats | None) -> None:
        self._system = system = matrix.system
        self._bubble_negatives = 0
        self._inner: list[tuple[Group, Blocks, Floats, Floats]] = []
        values, rows, columns = [], [], []
        for group, blocks in zip(system.groups, matrix.blocks):
            elastic = matrix.elastic * group.part(system.elastic)[0, :, 0]
            nodal = group.from_nodes.shape[1]
            if blocks:
                stiffness = group.from_nodes.mT @ times(
                    self._condense(group, blocks, elastic), blocks.which, group.from_nodes
                )
            else:
                stiffness = group.from_nodes.mT @ (elastic[:nodal, None] * group.from_nodes)
            # Zeros within a member's block are kept: the ordering is far better for seeing whole nodes.
            width = group.unknowns.shape[1]
            unknowns = group.unknowns.astype(np.int32)
            values.append(stiffness.ravel())
            rows.append(np.repeat(unknowns, width, axis=1).ravel())
            columns.append(np.tile(unknowns, width).ravel())
        places = (np.concatenate(rows), np.concatenate(columns))
        whole = sparse.csr_array((np.concatenate(values), places), shape=(system.structure.unknowns,) * 2)
        free = system.restraints.restrict_columns(system.restraints.restrict_columns(whole).T)
        if pins is not None:
            free.setdiag(free.diagonal() + pins[: system.free])
        self._nodes = sparse_factor(free)

    def _condense(self, group: Group, blocks: Blocks, elastic: Floats) -> Floats:
        whole, nodal = blocks.matrices + np.diag(elastic), group.from_nodes.shape[1]
        if nodal == group.size:
            return whole
        inner, coupling = whole[:, nodal:, nodal:], whole[:, nodal:, :nodal]
        try:
            np.linalg.cholesky(inner)
        except np.linalg.LinAlgError:
            below = (np.linalg.eigvalsh(inner) < 0).sum(1)
            self._bubble_negatives += int(below.sum() if blocks.which is None else below[blocks.which].sum())
        try:
            inverse = np.linalg.inv(inner)
        except np.linalg.LinAlgError:
            inverse = np.linalg.inv(inner + 1e-15 * np.eye(inner.shape[1]))
        response = inverse @ coupling
        self._inner.append((group, blocks, inverse, response))
        return whole[:, :nodal, :nodal] - coupling.mT @ response

    @property
    def negatives(self) -> int:
        return self._nodes.negatives + self._bubble_negatives

    def solve(self, loads: Floats) -> Floats:
        system, free = self._system, self._system.free
        if not self._inner:
            return np.concatenate([self._nodes.solve(loads[:free]), loads[free:]])
        on_bubbles = np.zeros((system.coordinates, loads.shape[1]))
        on_bubbles[system.bubbles] = loads[free:]
        for group, blocks, inverse, response in self._inner:
            part, nodal = group.part(on_bubbles), response.shape[2]
            part[:, :nodal] = times(response.mT, blocks.which, part[:, nodal:])
            part[:, nodal:] = times(inverse, blocks.which, part[:, nodal:])
        solution = system.scatter(on_bubbles)
        solution[:free] = self._nodes.solve(loads[:free] - solution[:free])
        coordinates = system.gather(solution)
        for group, blocks, _, response in self._inner:
            part, nodal = group.part(coordinates), response.shape[2]
            part[:, nodal:] -= times(response, blocks.which, part[:, :nodal])
        solution[free:] = coordinates[system.bubbles]
        return solution
