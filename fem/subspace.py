"""A block Davidson iteration for the largest mu of a pencil.

A block finds repeated modes together. Residuals come from the accurate products, so a factor spoilt by
round-off only slows the iteration, and the same steps polish what a dense solver has found.
"""

from __future__ import annotations

import numpy as np
import scipy.linalg

from fem.arrays import Flags, Floats
from fem.pencil import Pencil


class Subspace:
    """Vectors orthonormal in the stiffness, and the best modes among them, largest `mu` first.

    `spread` is the largest size of any mu met, positive or negative. For each mode, `outside` is the norm
    of its residual outside the other modes, and `inside` bounds what its coupling with them can change mu by.
    """

    def __init__(self, pencil: Pencil, width: int, dense: bool, start: Floats | None = None) -> None:
        self.pencil, self.width = pencil, min(width, pencil.system.size)
        self.spread, self.steps, self.complete = 0.0, 0, False
        self._random = np.random.default_rng(0)
        self._clear()
        found = self._dense_modes() if dense else None
        if found is not None:
            self.complete = True
            self.adopt(found)
            return
        if start is not None:
            self.extend(start)
        if self._basis.shape[1] < self.width:
            self.stir(self.width - self._basis.shape[1])

    def _clear(self) -> None:
        self._basis = self._stiff = self._other = np.zeros((self.pencil.system.size, 0))
        self.vectors, self._residuals = self._basis, self._basis
        self.mu = self.outside = self.inside = np.zeros(0)
        self._projected = np.zeros((0, 0))

    def _dense_modes(self) -> Floats | None:
        stiff, other = self.pencil.arrays()
        lower, failed = scipy.linalg.lapack.dpotrf(stiff, lower=1)
        if failed:
            return None
        standard = np.tril(scipy.linalg.lapack.dsygst(other, lower, lower=1)[0])
        self.spread, size = float(np.linalg.norm(standard)), len(stiff)
        # The drivers that find only some vectors can fail on the large clusters that symmetry makes.
        vectors = np.linalg.eigh(standard)[1][:, size - self.width :]
        modes: Floats = scipy.linalg.lapack.dtrtrs(lower, vectors[:, ::-1], lower=1, trans=1)[0]
        return modes

    def stir(self, count: int) -> None:
        """Add random vectors, each already drawn once towards the low modes."""
        system = self.pencil.system
        vectors = self._random.standard_normal((system.size, count))
        vectors[: system.free] /= system.restraints.levers[system.restraints.masters, None]
        nodal = np.zeros((system.size, 1))
        nodal[: system.free] = vectors[: system.free, :1]
        # Bubbles are in units of energy; give them as much as the nodes have.
        if (energy := float(system.elastic @ system.gather(nodal)[:, 0] ** 2)) > 0:
            vectors[system.free :] *= np.sqrt(energy / max(system.free, 1))
        self.extend(self.pencil.factor.solve(self.pencil.products(vectors)[1]))

    def adopt(self, vectors: Floats) -> None:
        """Start afresh from nearly converged modes, so that no rounding is inherited."""
        self._clear()
        self.extend(vectors)

    def extend(self, vectors: Floats) -> bool:
        """Add what is new in the vectors, and find the modes again. Returns whether anything was new."""
        basis, size = self._basis, self._basis.shape[1]
        overlap = self._stiff.T @ vectors
        vectors = vectors - basis @ overlap if size else vectors
        stiff, other = self.pencil.products(vectors)
        gram = vectors.T @ stiff
        kept = gram.diagonal() > 1e-24 * (overlap**2).sum(0) + 1e-290
        if not kept.any():
            return False
        new = (
            [vectors[:, kept], stiff[:, kept], other[:, kept]] if not kept.all() else [vectors, stiff, other]
        )
        for _ in range(2):
            overlap = self._stiff.T @ new[0]
            if abs(overlap).max(initial=0) > 1e-15 * np.sqrt(gram.diagonal()[kept].min()):
                new = [each - old @ overlap for each, old in zip(new, (basis, self._stiff, self._other))]
            gram = new[0].T @ new[1]
            mixes, least = _orthonormal(gram)
            new = [each @ mixes for each in new]
            if least > 1e-2 or not mixes.size:
                break
            gram, kept = np.eye(mixes.shape[1]), np.ones(mixes.shape[1], dtype=bool)
        if not new[0].size:
            return False
        self._basis, self._stiff, self._other = (
            np.hstack([old, each]) if size else each
            for old, each in zip((basis, self._stiff, self._other), new)
        )
        border = self._basis.T @ new[2]
        self._projected = np.block([[self._projected, border[:size]], [border[:size].T, border[size:]]])
        self._find_modes()
        return True

    def _find_modes(self) -> None:
        mu, mixes = np.linalg.eigh((self._projected + self._projected.T) / 2)
        mu, mixes = mu[::-1], mixes[:, ::-1]
        self.spread = max(self.spread, float(abs(mu).max()))
        if len(mu) > max(4 * self.width, 24):
            keep = np.ascontiguousarray(mixes[:, : max(2 * self.width, 12)])
            self._basis, self._stiff, self._other = self._basis @ keep, self._stiff @ keep, self._other @ keep
            self._projected, mixes = keep.T @ self._projected @ keep, np.eye(keep.shape[1])
        mixes = np.ascontiguousarray(mixes[:, : self.width])
        self.vectors, stiff, other = self._basis @ mixes, self._stiff @ mixes, self._other @ mixes
        # The quotient is accurate to its own size; the eigenvalue only to the size of the largest.
        self.mu = np.einsum("ij,ij->j", self.vectors, other) / np.einsum("ij,ij->j", self.vectors, stiff)
        other -= stiff * self.mu
        coupling = self.vectors.T @ other
        self._residuals = other - stiff @ coupling
        coupling = abs(coupling)
        self.inside = (coupling**2 / (abs(self.mu[:, None] - self.mu) + coupling + 1e-300)).sum(0)
        self.outside = np.full(len(self.mu), np.inf)

    def corrections(self, chosen: Flags) -> Floats:
        """The directions in which the chosen modes should move; measures their residuals on the way."""
        residuals = self._residuals[:, chosen]
        directions = self.pencil.factor.solve(residuals)
        self.outside[chosen] = np.sqrt(abs(np.einsum("ij,ij->j", residuals, directions)))
        self.steps += 1
        return directions

    def values(self) -> Floats:
        """The eigenvalue that each mu stands for; infinite where mu is not positive beyond round-off."""
        real = self.mu > 1e-14 * self.spread
        return np.where(real, self.pencil.shift + 1 / np.where(real, self.mu, 1), np.inf)


def _orthonormal(gram: Floats) -> tuple[Floats, float]:
    """Mixes of vectors that are orthonormal, and how independent the vectors were. Drops dependent ones."""
    size = np.sqrt(abs(gram.diagonal())) + 1e-150
    scaled = (gram + gram.T) / (2 * size * size[:, None])
    amounts, mixes = np.linalg.eigh(scaled)
    if amounts[0] > 1e-2:
        # Cholesky's mixes leave nearly orthonormal modes as they are, however unlike their sizes.
        return np.linalg.inv(np.linalg.cholesky(scaled)).T / size[:, None], float(amounts[0])
    kept = amounts > 1e-13
    return mixes[:, kept] / (size[:, None] * np.sqrt(amounts[kept])), float(amounts[kept].min(initial=1))
