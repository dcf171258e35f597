"""What the slopes of members do to the linear structure, when their effects are taken as loads."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats
from fem.assembly.constraint_forces import ConstraintForces
from fem.assembly.operator import Matrix
from fem.element.fields import AXIAL, RY, times
from fem.linalg.ldlt import Factor

SLOPES = slice(RY, AXIAL)


class Perturbation:
    """The linear structure under the effects of each group's `slopes` (members, 2, stations, 1)."""

    def __init__(self, matrix: Matrix, factor: Factor, slopes: Sequence[Floats]) -> None:
        self.matrix, self.factor, self.slopes = matrix, factor, slopes
        self._constraint_forces = ConstraintForces(matrix.system)
        self.squares = products(matrix, slopes, slopes)

    def axial_forces(self, stretches: Floats, thrusts: Floats) -> tuple[Floats, list[Floats]]:
        """The forces when members must be longer by columns of `stretches` to reach their nodes.

        In the first column, the axial forces `thrusts` also act through the slopes. Its displacements and
        rotations along the members of each group are returned too.
        """
        system, lengths = self.matrix.system, self.matrix.system.structure.lines.length
        strains = -stretches / lengths[:, None]
        free_strain, loads = np.zeros((2, system.n_coordinates, stretches.shape[1]))
        for group, slopes in zip(system.member_groups, self.slopes):
            unit = group.each(group.elements.thermal[1][:, :, :1])
            group.part(free_strain)[...] = unit * strains[group.members, None]
            pushes = -(thrusts[group.members, None] * group.weights)[:, None, :, None] * slopes
            shapes = group.elements.shapes[:, SLOPES].reshape(len(group.elements.shapes), -1, group.size)
            group.part(loads)[:, :, :1] = times(shapes.mT, group.which, pushes.reshape(len(pushes), -1, 1))
        imposed = self._constraint_forces.follow(
            np.zeros((system.structure.n_dof, strains.shape[1])), free_strain
        )
        coordinates = system.transformation @ imposed - free_strain
        coordinates[system.constrained] = 0
        coordinates += system.gather(
            self.factor.solve(system.scatter(loads - self.matrix.forces(coordinates)))
        )
        moved = [group.fields(coordinates[:, :1], slice(AXIAL))[..., 0] for group in system.member_groups]
        return self.mean_forces(self.matrix.forces(coordinates) - loads), moved

    def mean_forces(self, forces: Floats) -> Floats:
        """Each member's mean axial force, as the work of columns of forces on a unit of free strain."""
        system, forces = self.matrix.system, self._constraint_forces.balance(forces, 0.0)[0]
        work = [
            (group.each(group.elements.thermal[1][:, :, :1]) * group.part(forces)).sum(1)
            for group in system.member_groups
        ]
        return system.by_member(work, forces.shape[1]) / system.structure.lines.length[:, None]


def products(matrix: Matrix, first: Sequence[Floats], second: Sequence[Floats]) -> Floats:
    """The integral (members, columns) of the product of two slopes along each member."""
    groups = matrix.system.member_groups
    integrals = [
        (group.weights[:, None, :, None] * a * b).sum((1, 2)) for group, a, b in zip(groups, first, second)
    ]
    return matrix.system.by_member(integrals, integrals[0].shape[1])
