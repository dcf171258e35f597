"""Linear theory's deformation of all the models of a batch, worked out when a result first asks for it."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

import numpy as np

from fem.arrays import Floats, Ints
from fem.assembly import matrices
from fem.assembly.operator import Matrix
from fem.assembly.system import System
from fem.element.fields import AXIAL, FIELDS, TWIST
from fem.element.quadrature import Interpolant
from fem.model import geometry
from fem.results.deformation import STRAINS, Deflection, Deformation, ModeShape, by_kind_of_strain
from fem.solvers.equilibrium import Equilibrium
from fem.solvers.follower_loads import unsymmetric_stiffness
from fem.solvers.prestress import Prestress
from fem.solvers.section_forces import CENTROID_TORQUE


class SmallDeformation(Deformation):
    system: System

    @abstractmethod
    def _motion(self) -> Floats:
        """The displacements of the nodes' degrees of freedom."""

    @abstractmethod
    def _fields(self) -> list[tuple[Floats, Floats | None]]:
        """Each group's fields, and the part of them that is free of stress."""

    @cached_property
    def at_nodes(self) -> Floats:
        """The displacements (models, nodes, 6)."""
        structure = self.system.structure
        return structure.nodes.split(structure.by_node(self._motion()))

    @cached_property
    def interpolants(self) -> list[Interpolant]:
        """Of each group's fields, then its elastic strains, then the stresses that go with those."""
        interpolants = []
        for group, (fields, stress_free) in zip(self.system.member_groups, self._fields()):
            elastic, ds = fields if stress_free is None else fields - stress_free, group.weights[:, None]
            if group.elements.element_type.slack:  # Its ends move apart without straining it.
                elastic = elastic.copy()
                elastic[:, AXIAL] -= np.average(elastic[:, AXIAL], 1, group.weights, keepdims=True)
            stresses = group.broadcast(group.elements.elasticity).forces(elastic) / np.where(ds > 0, ds, 1)
            values = np.concatenate([fields, elastic[:, AXIAL:], stresses[:, AXIAL:]], axis=1)
            interpolants.append(group.interpolant(values))
        return interpolants

    def along(self, rows: Ints, at: Floats) -> tuple[Floats, Floats]:
        if not len(rows):
            return np.zeros((*at.shape, 6)), np.zeros(at.shape)
        values = self.system.read(self.interpolants, rows, at)
        local = values[..., :AXIAL].reshape(*at.shape, 2, 3)
        motions = (local @ self.system.structure.lines[rows].axes(at)).reshape(*at.shape, 6)
        strains, stresses = np.split(values[..., FIELDS:], 2, axis=-1)
        return motions, (strains * stresses).sum(-1) / 2


class LinearDeflection(SmallDeformation, Deflection):
    """A static solution; with a `prestress`, one of second order."""

    def __init__(self, state: Equilibrium, prestress: Prestress | None) -> None:
        self.system, self.state, self._prestress = state.system, state, prestress

    def _motion(self) -> Floats:
        return self.state.motion

    def _fields(self) -> list[tuple[Floats, Floats | None]]:
        return list(zip(self.state.fields, self.state.loads.thermal))

    @cached_property
    def reactions(self) -> Floats:
        system, state = self.system, self.state
        structure, constraints = system.structure, system.constraints
        forces = state.reactions
        if self._prestress and (unsymmetric := unsymmetric_stiffness(self._prestress)) is not None:
            forces = forces + unsymmetric @ state.motion
        forces = constraints.to_node_axes(forces)
        forces[: constraints.supported.size] *= constraints.supported.ravel()
        forces = constraints.to_global_axes(forces)
        if system.springs:
            grounded = structure.spring_nodes[:, 0] == structure.spring_nodes[:, 1]
            np.add.at(forces, system.springs.dofs[grounded], state.spring_forces[grounded])
        reactions, contacts, rigid = structure.by_node(forces), structure.contacts, structure.one_way.rigid
        rigid = rigid[contacts.nodes[rigid, 0] == contacts.nodes[rigid, 1]]
        pushes = state.contact_forces[rigid, None] * contacts.directions[rigid, 0]
        np.add.at(reactions[:, :3], contacts.nodes[rigid, 0], pushes)
        return structure.nodes.split(reactions)

    @property
    def contact_forces(self) -> Floats:
        return self.state.contact_forces

    def section_forces(self, rows: Ints, at: Floats) -> Floats:
        return self.system.read(self.state.forces, rows, at)[..., :CENTROID_TORQUE]

    def bimoments(self, rows: Ints, at: Floats) -> Floats:
        return -self.system.read(self.interpolants, rows, at)[..., -1]

    def torques(self, rows: Ints, at: Floats) -> Floats:
        # What holds a model in its plane also takes the torque of a force that misses the shear centre.
        whole = self.section_forces(rows, at)[..., TWIST - AXIAL] * (not self.system.structure.plane)
        elastic = self.system.read(self.interpolants, rows, at)[..., TWIST - FIELDS]
        free = np.where(self.system.structure.where("warps")[rows, None], elastic, whole)
        return np.stack([free, whole - free], axis=-1)

    def link_forces(self, number: int) -> tuple[Ints, Floats]:
        nodes, forces = self.system.structure.links.forces(self.state.multipliers, number)
        return nodes, self.system.structure.in_six(forces)


class LinearModeShape(SmallDeformation, ModeShape):
    """A mode of vibration also has the `mass` matrix."""

    def __init__(self, system: System, vector: Floats, mass: Matrix | None = None) -> None:
        self.system, self.vector, self._mass = system, vector, mass

    def _motion(self) -> Floats:
        return self.system.constraints.expand(self.vector[: self.system.n_nodal])

    def _fields(self) -> list[tuple[Floats, Floats | None]]:
        coordinates = self.system.gather(self.vector[:, None])
        return [(group.fields(coordinates)[..., 0], None) for group in self.system.member_groups]

    @cached_property
    def energy_shares(self) -> Floats:
        system, of_groups = self.system, []
        for group, interpolant in zip(system.member_groups, self.interpolants):
            strains, stresses = np.split(interpolant.values[:, FIELDS:], 2, axis=1)
            work = (strains * stresses * group.weights[:, None]).sum(2)
            of_groups.append(by_kind_of_strain(work))
        total = system.equations.sum(
            self.vector[:, None] * (matrices.stiffness(system) @ self.vector[:, None])
        )
        return np.asarray(
            system.structure.members.split(system.by_member(of_groups, len(STRAINS))) / total[:, None]
        )

    @cached_property
    def _momenta(self) -> Floats:
        assert self._mass
        system, structure = self.system, self.system.structure
        rigid = system.transformation @ structure.by_dof(geometry.rigid_body_transfer(structure.points))
        return system.coordinates.sum(rigid * self._mass.forces(system.gather(self.vector[:, None])))

    def momentum(self, model: int) -> Floats:
        return np.asarray(self._momenta[model])

    def total_mass(self, model: int) -> float:
        return matrices.total_mass(self.system, model)
