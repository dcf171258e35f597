"""The mass of a structure where it lies in a deformed state, and the pencil of its small vibrations."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.element import energies
from fem.element.fields import AXIAL, FIELDS, TWIST, Energy
from fem.model import geometry
from fem.rod import rotations
from fem.rod.assembly import Blocks, Configuration, Equations, Linearisation, multiply
from fem.rod.element import VARIATIONS, DeformedRods
from fem.rod.tangent import Tangent
from fem.solvers.pencil import Operators


class Mass:
    """The mass matrix, as blocks of the groups' `elements` and at the `nodes`."""

    def __init__(self, equations: Equations, state: Configuration) -> None:
        self._equations, self._state, self._deformed = equations, state, equations.deform(state)
        nodes, rates = equations.structure.mass_nodes, equations.rates(state)[0]
        self.nodes: list[Blocks] = [
            (equations.node_dofs[nodes], rates[nodes].mT @ self._bodies @ rates[nodes])
        ]
        self.elements: list[Blocks] = []
        for group, each in zip(equations.groups, self._deformed):
            matrices = np.zeros((*group.places.shape, group.places.shape[1]))
            if (own := self._kinetic(each).matrices(_local_fields(each))) is not None:
                matrices[:, VARIATIONS, VARIATIONS] = own
            equations.to_node_coordinates(group, matrices, rates)
            self.elements.append(equations.kept(group, matrices))

    def _kinetic(self, deformed: DeformedRods) -> Energy:
        rods = deformed.rods
        return energies.kinetic(
            rods.properties, rods.material_ds, self._equations.structure.theory, rods.type.truss
        )

    @cached_property
    def _bodies(self) -> Floats:
        """The mass matrices of the point masses, turned with their nodes."""
        structure = self._equations.structure
        masses = structure.masses
        bodies = geometry.point_mass(
            np.array([each.mass for each in masses]), np.reshape([each.offset for each in masses], (-1, 3))
        )
        bodies[:, 3:, 3:] += np.reshape([each.inertia for each in masses], (-1, 3, 3))
        turn = geometry.block_rotation(rotations.matrix(self._state.quaternions[structure.mass_nodes]))
        return turn @ bodies @ turn.mT

    def momentum(self, change: Floats) -> Floats:
        """That of a small motion, and its moment about the origin."""
        equations, state, structure = self._equations, self._state, self._equations.structure
        nodes = structure.mass_nodes
        places = structure.points[nodes] + equations.motions(state.values)[nodes, :3]
        own = self._bodies @ equations.spins(state, change)[nodes, :, None]
        total: Floats = (geometry.rigid_body_transfer(places).mT @ own).sum(0)[:, 0]
        for group, each in zip(equations.groups, self._deformed):
            rods, columns = each.rods, equations.element_columns(state, group, change)
            places = structure.lines[rods.members].points(rods.at) + rods.offset + each.displacement
            carried = geometry.block_rotation(_section_axes(each).mT) @ geometry.rigid_body_transfer(places)
            forces = self._kinetic(each).forces((_local_fields(each) @ columns[:, None, :, None])[..., 0])
            total += np.einsum("mis,msij->j", forces[:, :AXIAL], carried)
        return total

    @property
    def total(self) -> float:
        members = sum((each.rods.properties.mass * each.rods.material_ds).sum() for each in self._deformed)
        return float(members + sum(each.mass for each in self._equations.structure.masses))


def _section_axes(deformed: DeformedRods) -> Floats:
    return deformed.axes if deformed.rods.roll is None else deformed.axes @ deformed.rods.roll.mT


def _local_fields(deformed: DeformedRods) -> Floats:
    """The fields (elements, 13, stations, columns) that the kinetic energy needs, in the deformed axes."""
    motion = deformed.variations()[1]
    fields = np.zeros((len(motion), FIELDS, motion.shape[1], motion.shape[3]))
    fields[:, :AXIAL] = (geometry.block_rotation(_section_axes(deformed).mT) @ motion).swapaxes(1, 2)
    fields[:, TWIST] = deformed.rods.basis.variations[:, 3]
    return fields


class RodPencil(Operators):
    """The tangent stiffness against the mass.

    With its multipliers the tangent is indefinite. It is positive on the motions that keep every element
    closed, and all its solutions are such motions, since no load is put on the rows of the multipliers.
    """

    def __init__(self, equations: Equations, linear: Linearisation, mass: Mass, shift: float = 0.0) -> None:
        self._equations, self._linear, self._mass = equations, linear, mass
        self.size, self.shift = equations.size, shift
        self._loaded = (equations.active & (equations.force_scale == 0))[:, None]

    def shifted(self, shift: float) -> RodPencil:
        return RodPencil(self._equations, self._linear, self._mass, shift)

    @cached_property
    def _shifted(self) -> Linearisation:
        linear, mass, shift = self._linear, self._mass, self.shift
        elements = list(linear.elements)
        for row, (dofs, matrices) in enumerate(mass.elements):
            elements[row] = dofs, elements[row][1] - shift * matrices
        return linear._replace(
            elements=elements, nodes=linear.nodes + [(dofs, -shift * each) for dofs, each in mass.nodes]
        )

    @cached_property
    def factor(self) -> Tangent:
        return Tangent(self._equations, self._shifted)

    def products(self, vectors: Floats, out: Sequence[Floats] | None = None) -> tuple[Floats, Floats]:
        stiff, inertia = out or np.empty((2, *vectors.shape))
        stiff[...] = self._loaded * self._shifted.times(vectors)
        inertia[...] = self._loaded * multiply(self._mass.elements + self._mass.nodes, vectors)
        return stiff, inertia

    def sturm_count(self, value: float) -> int:
        return self.shifted(value).factor.negative_pivots

    def random_vectors(self, generator: np.random.Generator, count: int) -> Floats:
        scale = self._equations.motion_scale[:, None]
        vectors: Floats = generator.standard_normal((self.size, count)) * self._loaded
        return vectors / np.where(scale > 0, scale, np.inf)
