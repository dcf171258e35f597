"""Solve one linear problem on one mesh: displacements, section forces and reactions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.assembly.constraint_forces import ConstraintForces
from fem.assembly.groups import MemberGroup
from fem.assembly.load_vector import LoadVector
from fem.assembly.loading import Loading
from fem.assembly.operator import Matrix
from fem.element.fields import AXIAL, RX
from fem.element.quadrature import Interpolant
from fem.linalg.ldlt import Factor
from fem.solvers.iterative_refinement import iterative_refinement
from fem.solvers.negative_springs import refuse_overpowering_springs
from fem.solvers.section_forces import section_forces


class Equilibrium:
    """`matrix` times the motion equals the loads. `extra` holds more weighted forces on each group's fields.

    `largest_motion`, `largest_force` and `largest_moment` have a value for each model. In the first two,
    rotations count times the length scale, and moments divided by it.
    """

    def __init__(
        self, matrix: Matrix, factor: Factor, loading: Loading, extra: Sequence[Floats | None] = ()
    ) -> None:
        self.matrix, self.loading, self.system = matrix, loading, matrix.system
        refuse_overpowering_springs(self.system)
        self.constraint_forces = ConstraintForces(self.system)
        self.loads = LoadVector(matrix, loading, extra)
        self._solve_for_motion(factor)
        self._recover_forces()
        self._measure()

    def _solve_for_motion(self, factor: Factor) -> None:
        system, loads = self.system, self.loads
        imposed = system.structure.by_dof(self.loading.movement)[:, None]
        imposed = self.constraint_forces.follow(imposed, loads.free_strain, loads.free_links)
        self.constraint_forces.refuse_misfit(imposed, loads.free_strain, loads.free_links)
        coordinates = system.transformation @ imposed - loads.free_strain
        coordinates[system.constrained] = 0
        on_dofs = np.zeros((system.n_dof, 1))
        on_dofs[: system.n_nodal] = system.constraints.restrict(loads.on_nodes)
        moved, self.coordinates, self.last_step = iterative_refinement(
            self.matrix, factor, coordinates, on_dofs, loads.on_elements
        )
        self.motion = (imposed + system.constraints.expand(moved[: system.n_nodal]))[:, 0]

    def _recover_forces(self) -> None:
        system, loads = self.system, self.loads
        self.element_forces, multipliers, unbalanced = self.constraint_forces.balance(
            self.matrix.forces(self.coordinates) - loads.on_elements, loads.on_nodes
        )
        self.multipliers, self.reactions = multipliers[:, 0], -unbalanced[:, 0]
        # The forces that each spring puts on the degrees of freedom of its two nodes.
        self.spring_forces = np.zeros_like(system.structure.spring_axes)
        if springs := system.springs:
            self.spring_forces = -springs.transformation()[:, 0] * self.element_forces[springs.place]
        self.fields: list[Floats] = []
        self.forces: list[Interpolant] = []
        for number, group in enumerate(system.member_groups):
            fields, thermal = group.fields(self.coordinates)[..., 0], loads.thermal[number]
            self.fields.append(fields if thermal is None else fields + thermal)
            along = loads.along[number] - self.matrix.along(number, self.fields[-1])
            self.forces.append(group.interpolant(section_forces(group, self.element_forces, along)))

    def _measure(self) -> None:
        system, structure = self.system, self.system.structure
        motions = system.by_member(list(map(self.largest_along, system.member_groups, self.fields)))
        forces = system.by_member([abs(each.values[:, :3]).max((1, 2)) for each in self.forces])
        moments = system.by_member([abs(each.values[:, 3:]).max((1, 2)) for each in self.forces])
        at_nodes = np.maximum(abs(self.reactions), abs(self.loads.on_nodes[:, 0]))
        self.largest_motion = np.maximum(
            self.largest_at_nodes(self.motion[:, None]), structure.members.largest(motions)
        )
        self.largest_moment = structure.members.largest(moments)
        self.largest_force: Floats = np.maximum.reduce(
            [
                structure.dofs.largest(at_nodes / system.constraints.dof_scale),
                structure.link_equations.largest(self.multipliers),
                structure.members.largest(forces),
                np.full(structure.n_models, abs(self.contact_forces).max(initial=0)),
                self.largest_moment / structure.length_scales,
            ]
        )

    def largest_at_nodes(self, motions: Floats) -> Floats:
        """Each model's largest displacement in columns of nodal ones. Twist rates do not count."""
        constraints, structure = self.system.constraints, self.system.structure
        lengths = (motions * constraints.dof_scale[:, None])[: constraints.fixed.size]
        return structure.nodes.largest(lengths.reshape(len(structure.points), -1))

    def largest_along(self, group: MemberGroup, fields: Floats) -> Floats:
        """The largest displacement of each member of a group."""
        shifts, turns = abs(fields[:, :RX]).max((1, 2)), abs(fields[:, RX:AXIAL]).max((1, 2))
        return np.asarray(np.maximum(shifts, self.system.structure.member_scales[group.members] * turns))

    def motions_on(self, group: MemberGroup) -> Floats:
        """The displacements and rotations (members, 6, stations) in local axes, on a group of any mesh."""
        return self.system.read(self.motions, group.members, group.each(group.elements.stations.at)).mT

    @cached_property
    def motions(self) -> list[Interpolant]:
        return [
            group.interpolant(each[:, :AXIAL]) for group, each in zip(self.system.member_groups, self.fields)
        ]

    @cached_property
    def contact_forces(self) -> Floats:
        """The push of each contact."""
        system, contacts = self.system, self.system.structure.contacts
        parts, pushes = system.structure.one_way, np.zeros(len(contacts.gap))
        if system.springs and len(rows := parts.elastic):
            pushes[rows] -= self.element_forces[system.springs.place][-len(rows) :, 0] / np.sqrt(
                parts.compliance[rows]
            )
        if len(rows := parts.rigid):
            pushes[rows] -= self.multipliers[-len(rows) :] / contacts.sizes[rows]
        return pushes

    @cached_property
    def mean_axial_forces(self) -> Floats:
        groups = zip(self.system.member_groups, self.forces)
        integrals = [(each.values[:, 0] * group.weights).sum(1) for group, each in groups]
        return self.system.by_member(integrals) / self.system.structure.lines.length
