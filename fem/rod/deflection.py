"""An equilibrium in the user's terms, and its error, by comparison with a coarser mesh."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.results.deformation import Deflection
from fem.results.results import StaticErrors
from fem.results.states import State
from fem.rod import rotations
from fem.rod.assembly import Configuration, Equations
from fem.rod.element import DeformedRods
from fem.rod.fields import DISPLACEMENT, QUATERNION, SPINS, Fields, shape_of

# The columns that follow those of a shape: the imperfection, the section forces and the strain energy.
OFFSET, TILT, FORCES, BIMOMENT, ENERGY = slice(22, 25), slice(25, 29), slice(29, 35), 35, 36
# Two solutions are compared at these shares of each segment.
SAMPLES = np.array([0.0, 0.13, 0.31, 0.5, 0.73, 0.91, 1.0])
# The finer solution is reported, with this many times its distance from the coarser one as its error.
SAFETY = 2.0
# No error is stated as less than this, and a value this far below its natural size is zero but for round-off.
ROUND_OFF = 1e-12
# Displacements are judged against at least this share of their natural size.
NEAR_ZERO = 1e-6
# The error that rounding leaves in one sum, with what a structure's many sums add to it.
ROUNDING = 1e-14


class Errors(NamedTuple):
    """As a length, as a force, and relative to the largest displacement or force, whichever is worse."""

    motion: float
    force: float
    relative: float

    def plus(self, other: Errors) -> Errors:
        return Errors(*(mine + others for mine, others in zip(self, other)))


class RodDeflection(Deflection):
    def __init__(self, equations: Equations, state: Configuration) -> None:
        self.system = self.equations = equations
        self.state, self.structure = state, equations.structure

    @cached_property
    def _unbalanced(self) -> tuple[Floats, list[DeformedRods]]:
        equations = self.equations
        deformed = equations.deform(self.state)
        return equations.residual(self.state, deformed)[equations.node_dofs[: equations.own_nodes]], deformed

    @cached_property
    def fields(self) -> Fields:
        equations, values = self.equations, []
        for group, each in zip(equations.groups, self._unbalanced[1]):
            rods, rod = each.rods, each.rods.basis.rod
            forces = rods.in_section_axes(each.section_forces()[..., None])[..., 0]
            # The torque is about the shear centre, and a bar or a cable has only its axial force.
            forces[..., 3] += rods.properties.zs * forces[..., 1] - rods.properties.ys * forces[..., 2]
            if rods.type.truss:
                forces[..., 1:] = 0
            shape = shape_of(equations, self.state, group, each)
            if rods.type.truss and not rods.type.plane:
                # The spin of a bar about its own axis means nothing, so it is left out.
                shape[..., QUATERNION] = rotations.swing(rods.tangent[:, rod], each.axes[:, rod, :, 0])
                shape[..., SPINS] = 0
            others = np.dstack([rods.offset, rods.tilt, forces])[:, rod]
            energy = rods.strain_energy(each.coefficients).sum(2)
            values.append(np.dstack([shape, others, -each.response.resultants[..., -1], energy]))
        return Fields(equations, values, ENERGY + 1)

    @property
    def at_nodes(self) -> Floats:
        return self.displacements[None]

    def along(self, rows: Ints, at: Floats) -> tuple[Floats, Floats]:
        values = self.fields.read(rows, at)
        vectors = rotations.to_vector(values[..., QUATERNION], values[..., SPINS])
        return np.concatenate([values[..., DISPLACEMENT], vectors], axis=-1), values[..., ENERGY]

    def reference(self, rows: Ints, at: Floats) -> tuple[Floats, Floats]:
        (points, axes), values = super().reference(rows, at), self.fields.read(rows, at)
        return points + values[..., OFFSET], axes @ rotations.matrix(values[..., TILT]).mT

    def section_forces(self, rows: Ints, at: Floats) -> Floats:
        return self.fields.read(rows, at)[..., FORCES]

    def bimoments(self, rows: Ints, at: Floats) -> Floats:
        return self.fields.read(rows, at)[..., BIMOMENT]

    def link_forces(self, number: int) -> tuple[Ints, Floats]:
        equations, links = self.equations, self.equations.problem.links
        forces = np.zeros((equations.own_nodes + len(links.bodies), 6))
        for group, owners in zip(equations.links, links.owners):
            if (mine := owners == number).any():
                residual = equations.of_links(group, self.state)[0][mine, : group.shared, 0]
                np.subtract.at(forces, group.measures.nodes[mine], residual.reshape(len(residual), -1, 6))
        nodes = self.structure.links.forces(np.zeros(len(self.structure.links)), number)[0]
        return nodes, self._in_global_axes(nodes, forces[nodes])

    def as_state(self, errors: Errors, tol: float, notes: list[str], stable: bool, position: float) -> State:
        moment, said = errors.force * self.structure.length_scale, tuple(dict.fromkeys(notes))
        stated = StaticErrors(
            errors.motion, errors.force, moment, errors.relative, errors.relative <= tol, said
        )
        return State(self, stated, self.state.factor, stable, position)

    @cached_property
    def displacements(self) -> Floats:
        count = self.equations.own_nodes
        six = self.equations.motions(self.state.values)[:count].copy()
        six[:, 3:] = rotations.to_vector(self.state.quaternions[:count], six[:, 3:])
        return six

    @cached_property
    def reactions(self) -> Floats:
        equations, structure = self.equations, self.structure
        nodes = equations.problem.nodes
        forces = self._unbalanced[0] * nodes.supported
        grounded = structure.spring_nodes[:, 0] == structure.spring_nodes[:, 1]
        np.subtract.at(
            forces, structure.spring_nodes[grounded, 0], equations.springs(self.state)[0][grounded, :6]
        )
        contacts = equations.problem.contacts
        grounded = contacts.nodes[:, 0] == contacts.nodes[:, 1]
        np.subtract.at(
            forces, contacts.nodes[grounded, 0], (self.contact_forces[:, None] * contacts.L)[grounded, :6]
        )
        return self._in_global_axes(np.arange(equations.own_nodes), forces)[None]

    def _in_global_axes(self, nodes: Ints, forces: Floats) -> Floats:
        """Forces and moments, from what they do on the coordinates of these nodes."""
        return np.asarray(
            np.linalg.solve(self.equations.rates(self.state)[0][nodes].mT, forces[..., None])[..., 0]
        )

    @property
    def contact_forces(self) -> Floats:
        contacts = self.equations.one_way.parts >= self.structure.n_members
        return np.asarray(
            self.state.values[self.equations.one_way.force[contacts]]
            * ~self.state.slack[self.structure.n_members :]
        )

    @property
    def stray_moments(self) -> Floats:
        """For each node, the moment needed to hold the rotations that linear theory finds unresisted."""
        return np.asarray(abs(self._unbalanced[0] * self.equations.problem.nodes.unresisted)[:, 3:].max(1))

    def errors(self, coarse: RodDeflection, least: float = NEAR_ZERO) -> Errors:
        """Displacements are judged against no less than `least` times what such forces could cause."""
        equations, size = self.equations, self.structure.length_scale
        (motion, force), others = self._sampled(equations), coarse._sampled(equations)
        motion_error, force_error = (
            SAFETY * float(abs(mine - other).max()) for mine, other in zip((motion, force), others)
        )
        largest_motion, largest_force = float(abs(motion).max()), float(abs(force).max())
        # Each kind of quantity brings round-off into the other.
        load = equations.load_level(self.state.values)
        stiffness = max(self.structure.stiffest, equations.problem.softest / size) / size
        relative, errors = 0.0, []
        for error, largest, natural, floor in (
            (motion_error, largest_motion, load * size, least),
            (force_error, largest_force, largest_motion * stiffness * ROUNDING / ROUND_OFF, 0.0),
        ):
            if largest > ROUND_OFF * natural:
                errors.append(error + ROUND_OFF * largest)
                relative = max(relative, errors[-1] / max(largest, floor * natural))
            else:
                errors.append(error + largest)
        return Errors(errors[0], errors[1], relative)

    def swerve(self, imperfection: float, distance: float) -> Errors:
        """What an imperfection, with round-off, does to a state at this distance from a bifurcation."""
        equations, values = self.equations, self.state.values
        natural = max(float(abs(equations.motion_scale * values).max()), equations.load_level(values))
        angle = (imperfection + ROUNDING * natural) / distance
        force = float(abs(equations.force_scale * values).max())
        return Errors(angle * self.structure.length_scale, angle / natural * force, angle / natural)

    def _sampled(self, on: Equations) -> tuple[Floats, Floats]:
        """Motions as lengths, and forces, at the nodes and along the segments of a mesh."""
        mesh, size = on.mesh, self.structure.length_scale
        quaternions = self.state.quaternions[: on.own_nodes, 1:]
        scale = np.repeat([1, 1 / size], 3)
        motions, forces = (
            [self.displacements[:, :3], 2 * size * quaternions],
            [self.reactions * scale, self.contact_forces],
        )
        if len(mesh.member):
            begin, share = mesh.begin[:, None], (mesh.end - mesh.begin)[:, None]
            values = self.fields.read(mesh.member, begin + share * SAMPLES, begin + share / 2)
            motions += [values[..., DISPLACEMENT], 2 * size * values[..., QUATERNION][..., 1:]]
            forces += [values[..., FORCES] * scale, values[..., BIMOMENT] / size**2]
        return np.concatenate(motions, axis=None), np.concatenate(forces, axis=None)
