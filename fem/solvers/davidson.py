"""A block Davidson iteration (Davidson, 1975; Morgan and Scott, 1986) for the largest mu of a pencil.

A block finds repeated modes together. Residuals come from the accurate products, so a factor spoilt by
round-off only slows the iteration, and the same steps polish what a dense solver has found.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fem.arrays import Flags, Floats
from fem.linalg.ldlt import Factor, InverseCholesky
from fem.linalg.team import over_rows, sum_over_rows
from fem.solvers.dense_eigen import largest_modes
from fem.solvers.pencil import Operators

# A new vector is dropped if less than this share of its energy lies outside the basis: in the first pass of
# Gram-Schmidt, where only round-off is that small, and in each later one.
LEAST_NEW_ENERGY = (1e-24, 0.1, 0.1)
# Vectors that overlap the basis by less than the first are mended without new products; below the second
# they need no mending.
SLIGHT_OVERLAP, NO_OVERLAP = 1e-7, 1e-13
# Eigenvalues of the scaled Gram matrix: above the first, its Cholesky factor is sound; above the second,
# one pass makes the vectors orthonormal; below the third, a direction is round-off.
WELL_APART, INDEPENDENT, DEPENDENT = 1e-2, 1e-4, 1e-13
# A mu below this share of the spectral radius is round-off.
ZERO_MU = 1e-14
# From this many unknowns, memory matters more than the steps that a larger basis saves.
LARGE = 300_000


class BlockDavidson:
    """Vectors orthonormal in the stiffness, and the best modes among them, largest `mu` first.

    It begins from the vectors `start`, or from the solution of the `dense` matrices, or at random.

    spectral_radius: the largest size of any mu met, positive or negative.
    residual_norms: of each Ritz vector's residual outside the block.
    coupling_bounds: on what its coupling with the rest of the block can change mu by.
    """

    def __init__(
        self,
        pencil: Operators,
        block_size: int,
        start: Floats | None = None,
        dense: tuple[Floats, Floats] | None = None,
    ) -> None:
        self.pencil, self.block_size = pencil, min(block_size, pencil.size)
        self.spectral_radius, self.steps, self.complete = 0.0, 0, False
        if pencil.free and pencil.free.momenta.size:
            # What is left of the mass without its rigid part is no surer than that part's rounding.
            self.spectral_radius = 0.1 * float(
                np.vdot(pencil.free.momenta, pencil.factor.solve(pencil.free.momenta))
            )
        # The factor of the pencil at another shift, which draws the block towards the values beside it.
        self.preconditioner: Factor | None = None
        self._random = np.random.default_rng(0)
        self._clear()
        found = self._dense_modes(*dense) if dense else None
        if found is not None:
            self.complete = True
            self.restart(found)
            return
        if start is not None:
            self.extend(start)
        if len(self.mu) < self.block_size:
            self.add_random_vectors(self.block_size - len(self.mu))

    def _clear(self) -> None:
        # The basis, and its products with the two matrices. Unused columns take no memory.
        self._stores = [np.empty((self.pencil.size, 0)) for _ in range(3)]
        self.mu = self.residual_norms = self.coupling_bounds = np.zeros(0)
        # Mixes of the basis: the Ritz vectors, and what K multiplies in their residuals.
        self._projected = self._ritz = self._stiff_part = np.zeros((0, 0))

    @property
    def vectors(self) -> Floats:
        """The Ritz vectors."""
        return self._stores[0][:, : len(self._ritz)] @ self._ritz

    def _dense_modes(self, stiffness: Floats, B: Floats) -> Floats | None:
        if not (found := largest_modes(InverseCholesky(stiffness), B, self.block_size, robust=True)):
            return None
        self.spectral_radius = max(self.spectral_radius, found[1].item())
        return found[0][0, :, :]

    def add_random_vectors(self, count: int) -> None:
        """Add random vectors, each already drawn once towards the low modes."""
        vectors = self.pencil.random_vectors(self._random, count)
        self.extend(self.pencil.factor.solve(self.pencil.products(vectors)[1]))

    def widen(self, count: int) -> None:
        self.block_size = min(self.block_size + count, self.pencil.size)
        self.add_random_vectors(count + 2)

    def iterate(self, steps: int) -> None:
        for _ in range(steps):
            if len(self.mu):
                self.extend(self.corrections(np.ones(len(self.mu), dtype=bool)))

    def restart(self, vectors: Floats) -> None:
        """Start afresh from nearly converged modes, so that no rounding is inherited."""
        self._projected = np.zeros((0, 0))
        if not self.extend(vectors):
            self._clear()

    def take_vectors(self) -> Floats:
        """The Ritz vectors, for another block to go on with. This one gives up its memory."""
        vectors = self.vectors
        self._clear()
        return vectors

    def extend(self, vectors: Floats) -> bool:
        """Add what is new in the vectors, and find the modes again. Returns whether anything was new."""
        size, count = len(self._projected), vectors.shape[1]
        for row, old in enumerate(self._stores):
            if old.shape[1] < size + count:
                self._stores[row] = np.empty(
                    (len(old), max(size + count, self._most + self.block_size)), order="F"
                )
                self._stores[row][:, :size] = old[:, :size]
        self._stores[0][:, size : size + count] = vectors
        if not (added := self._make_orthonormal(size, count) if vectors.size else 0):
            return False
        border = _inner(self._stores[0][:, : size + added], self._stores[2][:, size : size + added])
        self._projected = np.block([[self._projected, border[:size]], [border[:size].T, border[size:]]])
        self._rayleigh_ritz()
        return True

    def _make_orthonormal(self, size: int, count: int) -> int:
        """Of the `count` vectors after the basis, keep what lies outside it, with its two products.

        Returns how many vectors that leaves.
        """
        old = [store[:, :size] for store in self._stores]
        # Where much cancels, the products are formed again, since mixing would magnify their rounding.
        for least in LEAST_NEW_ENERGY:
            new = [store[:, size : size + count] for store in self._stores]
            overlap = _inner(old[1], new[0])
            _subtract(new[:1], old, overlap)
            self.pencil.products(new[0], new[1:])
            gram = _inner(new[0], new[1])
            if not (kept := gram.diagonal() > least * (overlap**2).sum(0) + 1e-290).any():
                break
            of_kept, independence = _orthonormal(gram[kept][:, kept])
            coefficients, count = np.eye(count)[:, kept] @ of_kept, len(of_kept.T)
            overlap = _inner(old[1], new[0]) @ coefficients
            _mix(new, coefficients)
            if (stray := abs(overlap).max(initial=0)) < SLIGHT_OVERLAP and independence > INDEPENDENT:
                if stray > NO_OVERLAP:
                    _subtract([each[:, :count] for each in new], old, overlap)
                return count
        return 0

    @property
    def _most(self) -> int:
        """The size of basis at which all but the best of it is dropped."""
        return max((4 if self.pencil.size < LARGE else 2) * self.block_size, 24)

    def _rayleigh_ritz(self) -> None:
        mu, coefficients = np.linalg.eigh((self._projected + self._projected.T) / 2)
        coefficients, size = np.ascontiguousarray(coefficients[:, ::-1]), len(mu)
        self.spectral_radius = max(self.spectral_radius, float(abs(mu).max()))
        self._ritz, basis = coefficients[:, : self.block_size], [store[:, :size] for store in self._stores]
        if size > self._most:
            keep = coefficients[:, : max(self._most // 2, self.block_size + self.block_size // 2)]
            self._projected, self._ritz = (
                keep.T @ self._projected @ keep,
                np.eye(keep.shape[1], self.block_size),
            )
            _mix(basis, keep)
            basis = [each[:, : keep.shape[1]] for each in basis]

        def products(rows: slice) -> Floats:
            vectors, *others = (each[rows] @ self._ritz for each in basis)
            return np.array([vectors.T @ each for each in others])

        in_stiffness, in_B = sum_over_rows(products, basis[0])
        # The quotient is accurate to its own size; the eigenvalue only to the size of the largest.
        self.mu = in_B.diagonal() / in_stiffness.diagonal()
        coupling = in_B - in_stiffness * self.mu
        self._stiff_part = self._ritz @ (np.diag(self.mu) + coupling)
        coupling = abs(coupling)
        self.coupling_bounds = (coupling**2 / (abs(self.mu[:, None] - self.mu) + coupling + 1e-300)).sum(0)
        self.residual_norms = np.full(len(self.mu), np.inf)

    def corrections(self, chosen: Flags) -> Floats:
        """The directions in which the chosen modes should move; measures their residuals on the way."""
        _, stiff, other = (store[:, : len(self._ritz)] for store in self._stores)
        of_other, of_stiff = self._ritz[:, chosen], self._stiff_part[:, chosen]
        residuals = np.empty((len(stiff), of_other.shape[1]))
        over_rows(
            lambda rows: np.subtract(other[rows] @ of_other, stiff[rows] @ of_stiff, out=residuals[rows]),
            stiff,
        )
        directions = self.pencil.factor.solve(residuals) if chosen.any() else residuals
        self.residual_norms[chosen] = np.sqrt(abs(np.einsum("ij,ij->j", residuals, directions)))
        self.steps += 1
        return self.preconditioner.solve(residuals) if self.preconditioner and chosen.any() else directions

    def values(self) -> Floats:
        """The eigenvalue that each mu stands for; infinite where mu is not positive beyond round-off."""
        real = self.mu > ZERO_MU * self.spectral_radius
        return np.where(real, self.pencil.shift + 1 / np.where(real, self.mu, 1), np.inf)


def _inner(left: Floats, right: Floats) -> Floats:
    """left^T right."""
    return sum_over_rows(lambda rows: left[rows].T @ right[rows], left)


def _mix(arrays: Sequence[Floats], coefficients: Floats) -> None:
    """Put each array's mixes of its columns into its own first columns."""

    def mix(rows: slice) -> None:
        for each in arrays:
            each[rows, : coefficients.shape[1]] = (coefficients.T @ each[rows].T).T

    over_rows(mix, arrays[0])


def _subtract(arrays: Sequence[Floats], others: Sequence[Floats], coefficients: Floats) -> None:
    """Take from each array these mixes of the other's columns."""

    def subtract(rows: slice) -> None:
        for each, other in zip(arrays, others):
            each[rows] -= (coefficients.T @ other[rows].T).T

    if coefficients.size:
        over_rows(subtract, others[0])


def _orthonormal(gram: Floats) -> tuple[Floats, float]:
    """Mixes of vectors that are orthonormal, and how independent the vectors were. Drops dependent ones."""
    size = np.sqrt(abs(gram.diagonal())) + 1e-150
    scaled = (gram + gram.T) / (2 * size * size[:, None])
    amounts, coefficients = np.linalg.eigh(scaled)
    if amounts[0] > WELL_APART:
        # Cholesky's mixes leave nearly orthonormal modes as they are, however unlike their sizes.
        return np.linalg.inv(np.linalg.cholesky(scaled)).T / size[:, None], float(amounts[0])
    kept = amounts > DEPENDENT
    mixes = coefficients[:, kept] / (size[:, None] * np.sqrt(amounts[kept]))
    return mixes, float(amounts[kept].min(initial=1))
