"""The forces in members that cannot stretch, rigid members and links, and the motions that they force."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import lapack

from fem.arrays import Floats
from fem.assembly.batch import Partition
from fem.assembly.structure import rounded_stiffness
from fem.assembly.system import System
from fem.element.beam import RIGID
from fem.errors import SolveError

# The small diagonal that keeps the augmented least-squares system about as well conditioned as the
# constraints themselves (Bjorck, 1967).
BALANCE = 1e-6
# A constraint is met if it is out by less than this share of the largest displacement.
MET = 1e-9


class ConstraintForces:
    """Where statics does not fix these forces, they are the limit as all the members stiffen alike.

    That limit has the least complementary energy, which is their least norm in the elements' coordinates.
    Links count as being as stiff as rigid members.
    """

    def __init__(self, system: System) -> None:
        self.system, constraints, structure = system, system.constraints, system.structure
        self._count = len(system.constrained) + len(structure.links)
        self.links: Any = None
        self._link_scale = 0.0
        if not self._count:
            return
        rows = system.transformation[system.constrained]
        if len(structure.links):
            self._link_scale = np.sqrt(
                RIGID * rounded_stiffness(structure.stiffest / structure.length_scales)
            )
            self.links = structure.links.matrix(structure.n_dof)
            rows = sparse.vstack([rows, self._link_scale * self.links], format="csr")
        if constraints.rotation is not None:
            rows = rows @ constraints.rotation
        rows = rows[:, constraints.dependent].tocoo()
        self._scale = 1 / np.sqrt(np.bincount(rows.col, rows.data**2, rows.shape[1]))[:, None]
        entries, diagonal = rows.data * self._scale[rows.col, 0], np.arange(self._count)
        values = np.concatenate([np.full(self._count, BALANCE), entries, entries])
        places = (
            np.concatenate([diagonal, rows.row, self._count + rows.col]),
            np.concatenate([diagonal, self._count + rows.col, rows.row]),
        )
        self._matrix: Any = sparse.csr_array((values, places), shape=(sum(rows.shape),) * 2)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_inverse"}

    @cached_property
    def _inverse(self) -> Callable[[Floats], Floats]:
        system, structure = self.system, self.system.structure
        if not system.dense:
            from scipy.sparse.linalg import splu

            inverse: Callable[[Floats], Floats] = splu(sparse.csc_array(self._matrix)).solve
            return inverse
        owners = [
            system.coordinates.owner[system.constrained],
            structure.link_equations.owner,
            structure.dofs.owner[system.constraints.dependent],
        ]
        rows = Partition(np.concatenate(owners), structure.n_models)
        factors = [
            lapack.dgetrf(each)[:2] for each in rows.split(self._matrix @ rows.join(np.eye(rows.each)[None]))
        ]

        def solve(right: Floats) -> Floats:
            return rows.join(
                np.array([lapack.dgetrs(*lu, own)[0] for lu, own in zip(factors, rows.split(right))])
            )

        return solve

    def _solve(self, right: Floats) -> Floats:
        solution = self._inverse(right)
        return solution + self._inverse(right - self._matrix @ solution)

    def balance(self, forces: Floats, on_nodes: Floats | float) -> tuple[Floats, Floats, Floats]:
        """Add the constraints' forces to columns of forces on the coordinates, so that the nodes balance.

        Returns those forces, the links' multipliers, and what the supports must take.
        """
        system, constraints = self.system, self.system.constraints
        unbalanced = on_nodes - system.to_nodes @ forces
        if not self._count:
            return forces, np.zeros((0, forces.shape[1])), unbalanced
        on_dependent = constraints.to_node_axes(unbalanced)[constraints.dependent] * self._scale
        found = self._solve(np.vstack([np.zeros((self._count, forces.shape[1])), on_dependent]))
        forces[system.constrained] += found[: len(system.constrained)]
        multipliers = self._link_scale * found[len(system.constrained) : self._count]
        unbalanced = on_nodes - system.to_nodes @ forces
        if self.links is not None:
            unbalanced -= self.links.T @ multipliers
        return forces, multipliers, unbalanced

    def _misfit(self, motion: Floats, free_strain: Floats, free_links: Floats | float = 0.0) -> Floats:
        misfit: Floats = (free_strain - self.system.transformation @ motion)[self.system.constrained]
        return (
            misfit
            if self.links is None
            else np.vstack([misfit, self._link_scale * (free_links - self.links @ motion)])
        )

    def follow(self, motion: Floats, free_strain: Floats, free_links: Floats | float = 0.0) -> Floats:
        """Add to columns of the supports' `motion` what rigid parts must do to follow it and to expand."""
        if not (self._count and (misfit := self._misfit(motion, free_strain, free_links)).any()):
            return motion
        constraints, moved = self.system.constraints, np.zeros_like(motion)
        right = np.vstack([misfit, np.zeros((len(self._scale), motion.shape[1]))])
        moved[constraints.dependent] = self._solve(right)[self._count :] * self._scale
        return motion + constraints.to_global_axes(moved)

    def refuse_misfit(self, motion: Floats, free_strain: Floats, free_links: Floats | float = 0.0) -> None:
        """The constraints that this column of motion leaves unmet can be met by none."""
        if not (self._count and (misfit := abs(self._misfit(motion, free_strain, free_links))[:, 0]).any()):
            return
        system, structure, dof_scale = self.system, self.system.structure, self.system.constraints.dof_scale
        largest, of_members = structure.dofs.largest(motion[:, 0] * dof_scale), len(system.constrained)
        gaps = misfit[of_members:] - MET * self._link_scale * structure.link_equations.spread(largest)
        causes = (
            "temperature" + ", a contact" * bool(len(structure.one_way.rigid)) + " or a support's movement"
        )
        if (gaps > 0).any():
            links = structure.links
            raise SolveError(
                f"{links.place(links.owner[gaps.argmax()])} forbids what {causes} forces its nodes to do: "
                "the force would be infinite"
            )
        sizes = system.magnitudes @ (structure.dofs.spread(largest) / dof_scale) + abs(free_strain[:, 0])
        if ((left := misfit[:of_members] - MET * sizes[system.constrained]) > 0).any():
            owners = [
                np.repeat(each.members, each.elements.element_type.constrained)
                for each in system.member_groups
            ]
            name = structure.member_names[np.concatenate(owners)[left.argmax()]]
            raise SolveError(
                f"member {name!r} cannot stretch, but {causes} forces it to: the force would be infinite"
            )
