"""Factorise a symmetric matrix as L D L^T, by the method that suits its size.

By Sylvester's law of inertia, the negative pivots in D count the matrix's negative eigenvalues.
"""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import lapack

from fem.arrays import Floats, Ints
from fem.errors import SolveError

# Up to this many equations, a sparse matrix is quicker to factorise as a dense one.
SMALL = 100
# From this many equations on, the multifrontal method beats SuperLU.
MULTIFRONTAL = 1500
# What stands for a scaled pivot that rounding has made exactly zero.
ROUNDING = 1e-16


class Factor(Protocol):
    @property
    def negative_pivots(self) -> int: ...

    def solve(self, loads: Floats) -> Floats: ...


def factorise(
    matrix: Any, node_of: Ints | None = None, cache: dict[str, Any] | None = None, keep: bool = True
) -> Factor:
    """The one place that chooses a factorisation, for a dense or a sparse matrix.

    node_of: the node of each equation, by which the multifrontal method orders them.
    cache: keeps that order for the next matrix of the same structure.
    keep: if false, only the negative pivots are wanted, which takes less memory.
    """
    if isinstance(matrix, np.ndarray):
        return DenseFactor(matrix)
    if node_of is None or matrix.shape[0] < MULTIFRONTAL:
        return SuperLU(matrix) if matrix.shape[0] > SMALL else DenseFactor(matrix.toarray())
    from fem.linalg.multifrontal import Multifrontal, Plan, node_graph

    cache = {} if cache is None else cache
    node_of = np.unique(node_of, return_inverse=True)[1]
    graph, plan = node_graph(matrix, node_of), cache.get("plan")
    if plan is None or (graph > plan.graph).nnz:
        plan = cache["plan"] = Plan(graph, node_of)
    return Multifrontal(matrix, plan, keep)


class DenseFactor:
    """LAPACK's symmetric pivoting (Bunch and Kaufman, 1977), of a matrix or of a stack of them.

    `counts` holds the negative pivots of each matrix. `scale` makes the unknowns comparable; by default the
    diagonal does.
    """

    def __init__(self, matrices: Floats, scale: Floats | None = None) -> None:
        stack = matrices if matrices.ndim == 3 else matrices[None]
        # Pivoting compares entries, so first take the units out of them.
        if scale is None:
            size = np.sqrt(abs(np.einsum("mii->mi", stack)))
            scale = 1 / np.where(size > 0, size, 1)
        self._scale = scale[:, :, None]
        # Each of these is column-major, so LAPACK factorises it in place.
        self._factors = np.ascontiguousarray(stack * self._scale * self._scale.mT).mT
        self._pivots = np.zeros(scale.shape, dtype=np.int32)
        for factor, pivots in zip(self._factors, self._pivots) if stack.size else ():
            pivots[...] = lapack.dsytrf(factor, lower=1, overwrite_a=1)[1]
        diagonal, single = np.einsum("mii->mi", self._factors), self._pivots > 0
        diagonal[single & (diagonal == 0)] = ROUNDING
        # Each 2 x 2 pivot has one eigenvalue of each sign.
        self.counts: Ints = ((diagonal < 0) & single).sum(1) + (~single).sum(1) // 2
        self.negative_pivots = int(self.counts.sum())

    def solve(self, loads: Floats) -> Floats:
        if not loads.size:
            return loads.copy()
        systems = zip(self._factors, self._pivots, loads * self._scale)
        solutions = np.array([lapack.dsytrs(*each, lower=1)[0] for each in systems])
        return np.asarray(solutions * self._scale).reshape(loads.shape)

    def inverse(self) -> Floats:
        """Those of the stack. The factors are used up."""
        for factor, pivots in zip(self._factors, self._pivots) if self._factors.size else ():
            lapack.dsytri(factor, pivots, lower=1, overwrite_a=1)
        inverse = np.where(np.tri(self._factors.shape[-1]) > 0, self._factors, self._factors.mT)
        inverse *= self._scale
        inverse *= self._scale.mT
        return inverse


class InverseCholesky:
    """The inverse of L in L L^T, for each of a stack of matrices. Only those that are `definite` have one.

    A solution is then two products for the whole stack. It is a little less accurate than by substitution,
    so this suits solutions that are refined or checked.
    """

    def __init__(self, matrices: Floats) -> None:
        self.inverse, self.definite = matrices.copy(), np.ones(len(matrices), dtype=bool)
        # Each transpose is column-major, so LAPACK works on it in place.
        for row, upper in enumerate(self.inverse.mT if matrices.size else ()):
            if lapack.dpotrf(upper, 0, 1, 1)[1] or lapack.dtrtri(upper, 0, 0, 1)[1]:
                self.definite[row] = False
        self.definite &= np.isfinite(self.inverse).all((1, 2))
        self.inverse[~self.definite] = 0

    def solve(self, loads: Floats) -> Floats:
        return self.inverse.mT @ (self.inverse @ loads)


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
    def negative_pivots(self) -> int:
        return int((self._lu.U.diagonal() < 0).sum())

    def solve(self, loads: Floats) -> Floats:
        return np.asarray(self._lu.solve(np.asarray(loads, dtype=float)))
