"""The eigenproblem K x = value B x, with K positive definite, in the form that the eigen-solver needs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Floats, Ints
from fem.assembly.mechanisms import most_moved
from fem.assembly.operator import Matrix, multiply
from fem.linalg.ldlt import Factor
from fem.linalg.team import over_rows
from fem.solvers.iterative_refinement import check_contraction, ill_conditioning_error
from fem.solvers.static_condensation import WholeFactor, factorise


@dataclass(frozen=True)
class FreeBody:
    """A structure with rigid motions, pinned by just enough springs to stop them.

    The mass is taken less its rigid part, so the springs are never loaded and change no frequency.
    `massless_pins` stop only the motions that have no mass, such as the spin of a wire.
    """

    motions: Floats
    momenta: Floats
    pins: Floats
    massless_pins: Floats

    @classmethod
    def of(cls, mass: Matrix, nodal_motions: Floats) -> FreeBody:
        system, constraints = mass.system, mass.system.constraints
        motions = np.zeros((system.n_dof, nodal_motions.shape[1]))
        motions[: system.n_nodal] = constraints.to_node_axes(nodal_motions)[constraints.independent]
        motions = motions @ np.linalg.eigh(motions.T @ (mass @ motions))[1]
        inertia = np.einsum("ij,ij->j", motions, mass @ motions)
        heavy = inertia > 1e-20 * inertia.max()
        moving = momenta = motions[:, heavy] / np.sqrt(inertia[heavy])
        dof_scale = constraints.dof_scale[constraints.independent]
        weights = dof_scale
        if heavy.any():
            moving = moving @ np.linalg.inv(np.linalg.cholesky(moving.T @ (mass @ moving))).T
            momenta = mass @ moving
            # Pin the heaviest places, which move least in a mode, so that little rigid part has to cancel.
            sizes = np.linalg.norm(momenta[: system.n_nodal], axis=1) / dof_scale
            weights = dof_scale * np.sqrt(sizes / sizes.max() + 1e-12)
        # As stiff as the members are, so that the pins spoil no pivot.
        own = (system.transformation * system.transformation).T @ system.elastic / constraints.dof_scale**2
        typical = float(np.median(own[own > 0])) if own.any() else 1.0
        own = np.maximum(own[constraints.independent], typical) * dof_scale**2

        def pins(chosen: Floats) -> Floats:
            springs = np.zeros(system.n_dof)
            if chosen.shape[1]:
                pinned = most_moved(chosen[: system.n_nodal] * weights[:, None])
                springs[pinned] = own[pinned]
            return springs

        return cls(moving, momenta, pins(motions), pins(motions[:, ~heavy]))

    def without_rigid_part(self, vectors: Floats) -> Floats:
        return vectors - self.motions @ (self.momenta.T @ vectors)


class Operators(ABC):
    """All that the iterative eigensolver needs: to multiply, to solve, and to count negative pivots.

    It takes the problem as B x = mu (K - shift B) x, so that the lowest values have the largest
    mu = 1 / (value - shift). `size` is the length of x.
    """

    size: int
    shift: float
    free: FreeBody | None = None

    @abstractmethod
    def shifted(self, shift: float) -> Operators: ...

    @property
    @abstractmethod
    def factor(self) -> Factor:
        """That of K - shift B."""

    @abstractmethod
    def products(self, vectors: Floats, out: Sequence[Floats] | None = None) -> tuple[Floats, Floats]:
        """(K - shift B) and B times the vectors. They are put into the two arrays of `out`, if given."""

    @abstractmethod
    def sturm_count(self, value: float) -> int:
        """How many positive values lie below this one, by Sylvester's law of inertia."""

    @abstractmethod
    def random_vectors(self, generator: np.random.Generator, count: int) -> Floats:
        """Columns in which no kind of unknown is lost beside the others."""

    def forget_factor(self) -> None:
        """Make room for another. It is found again if it is wanted."""
        vars(self).pop("factor", None)


class Pencil(Operators):
    """The matrices of linear theory."""

    def __init__(
        self, stiffness: Matrix, B: Matrix, free: FreeBody | None = None, shift: float = 0.0
    ) -> None:
        self.stiffness, self.B, self.free, self.shift = stiffness, B, free, shift
        self.system, self.size = stiffness.system, stiffness.system.n_dof

    def shifted(self, shift: float) -> Pencil:
        return Pencil(self.stiffness, self.B, self.free, shift)

    def _whole_factor(self, shifts: Floats, pins: Floats | None, keep: bool = False) -> WholeFactor:
        arrays = self.stiffness.arrays
        shifted = arrays - shifts[:, None, None] * self.B.arrays if shifts.any() else arrays
        return WholeFactor(self.system, shifted, pins, keep)

    def _factorise(self, shift: float, pins: Floats | None, keep: bool = False) -> Factor:
        if self.system.dense:
            return self._whole_factor(np.array([shift]), pins, keep)
        return factorise(self.stiffness.plus(self.B, -shift), pins, keep)

    @cached_property
    def factor(self) -> Factor:
        return self._factorise(self.shift, self.free.pins if self.free else None, keep=True)

    def checked(self) -> Pencil:
        """This pencil, once its factor has proved accurate and positive definite."""
        check_contraction(self.system, self.factor, lambda vectors: self.products(vectors)[0])
        if self.factor.negative_pivots:
            raise ill_conditioning_error(self.system.structure)
        return self

    def sturm_counts(self, values: Floats) -> Ints:
        """`sturm_count` for each model of a batch, at its own value."""
        pins, rigid = (self.free.massless_pins, self.free.motions.shape[1]) if self.free else (None, 0)
        if self.system.dense:
            return self._whole_factor(values, pins).counts - rigid
        return np.array([self._factorise(values.item(), pins).negative_pivots - rigid])

    def sturm_count(self, value: float) -> int:
        return int(self.sturm_counts(np.array([value])).item())

    def products(self, vectors: Floats, out: Sequence[Floats] | None = None) -> tuple[Floats, Floats]:
        stiff, B = out or (np.empty(vectors.shape), np.empty(vectors.shape))
        multiply([self.stiffness, self.B], vectors, [stiff, B])
        if self.free:
            stiff += self.free.pins[:, None] * vectors
            B -= self.free.momenta @ (self.free.momenta.T @ vectors)
        if self.shift:
            over_rows(lambda rows: np.subtract(stiff[rows], self.shift * B[rows], out=stiff[rows]), stiff)
        return stiff, B

    def random_vectors(self, generator: np.random.Generator, count: int) -> Floats:
        system = self.system
        vectors = generator.standard_normal((system.n_dof, count))
        vectors[: system.n_nodal] /= system.constraints.dof_scale[system.constraints.independent, None]
        nodal = np.zeros((system.n_dof, 1))
        nodal[: system.n_nodal] = vectors[: system.n_nodal, :1]
        # Bubbles are in units of energy; give them as much as the nodes have.
        if (energy := float(system.elastic @ system.gather(nodal)[:, 0] ** 2)) > 0:
            vectors[system.n_nodal :] *= np.sqrt(energy / max(system.n_nodal, 1))
        return vectors

    def arrays(self) -> tuple[Floats, Floats]:
        """Each model's K - shift B and B, dense."""
        stiffness, B = self.stiffness.arrays, self.B.arrays
        if self.free:
            stiffness, B = stiffness + np.diag(self.free.pins), B - self.free.momenta @ self.free.momenta.T
        return (stiffness - self.shift * B if self.shift else stiffness), B
