"""Elements of one type: all that stays the same while they deform."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import legendre

from fem.arrays import Floats, Ints
from fem.assembly.member_loads import Places
from fem.element.fields import AXIAL, TWIST
from fem.element.quadrature import gauss
from fem.model.geometry import cross, norm
from fem.rod import rotations
from fem.rod.basis import OPENINGS, RodType, basis_of
from fem.rod.mesh import RodMesh
from fem.rod.problem import Problem, Stage
from fem.rod.section import ElasticSections, Sections


class Rods:
    """Arrays are (elements, stations, ...), and loads have a first axis more: constant, then growing.

    frame: the unloaded axes, as columns, in which strains are measured. In a plane model its z is the normal,
    and `roll` turns its components into the section's.
    weights: for sums along the element; `ds` is the same with nothing at the joints. Mass and loads go by
    `material_ds`, the length as drawn, or a cable's unstretched length.
    offset, tilt, pretwist: the imperfection, as a shift, a rotation and a rate of twist.
    """

    def __init__(self, problem: Problem, stage: Stage, mesh: RodMesh, rows: Ints, rod_type: RodType) -> None:
        structure = problem.structure
        self.type, self.basis, self.rows = rod_type, (basis := basis_of(rod_type)), rows
        self.members = members = mesh.member[rows]
        begin, share = mesh.begin[rows, None], (mesh.end - mesh.begin)[rows, None]
        self.at = at = begin + share * basis.at
        self.member_length = structure.lines.length[members]
        length = share * self.member_length[:, None]
        self.length = np.where(length[:, 0] > 0, length[:, 0], self.member_length)
        self.properties = section = structure.properties(members, at)
        self.bending = problem.bending[members]
        self.ratio = problem.ties.ratio[members, None]
        drawn = length * basis.weights * basis.on_rod
        axes = structure.lines[members].axes(at)

        self.offset: Floats = np.zeros((*at.shape, 3))
        self.pretwist = np.zeros(at.shape)
        self.tilt, self.ds = np.tile(rotations.IDENTITY, (*at.shape, 1)), drawn
        self.frame = axes.mT
        if problem.imperfect.any:
            self._add_imperfection(problem)
        self.weights = self.ds + basis.weights * (1 - basis.on_rod)
        self.roll: Floats | None = None
        if rod_type.plane:
            tangent, normal = self.frame[..., 0], np.eye(3)[structure.out_of_plane[0]]
            flat = np.stack(np.broadcast_arrays(tangent, cross(normal, tangent), normal), axis=-1)
            self.roll, self.frame = self.frame.mT @ flat, flat
        self.tangent = self.frame[..., 0] * basis.on_rod[:, None]
        self._add_sections(problem)

        # Twist and shear shorten the axis, as Wagner and Engesser have it; joints have no section.
        self.twists = TWIST in rod_type.strains
        self.second_order = self.twists or any(AXIAL < strain < TWIST for strain in rod_type.strains)
        swing, wagner = (
            (section.zs, -section.ys),
            (section.polar_radius_squared, section.beta_y, -section.beta_z),
        )
        self.swing, self.wagner = (
            np.stack(np.broadcast_arrays(*each), axis=-1) * basis.on_rod[:, None] for each in (swing, wagner)
        )
        self.engesser = basis.on_rod[:, None] * (not problem.plain_rod)
        self.wagner *= self.engesser
        self.material_ds = drawn * self.ratio
        self._add_loads(problem, stage, axes)
        self.foundation: Floats | None = None
        if structure.where("on_foundation")[members].any():
            beds = structure.foundation(members)[:, None, :3, None] * drawn[..., None, None]
            self.foundation = axes.mT @ (beds * axes)

    def _add_imperfection(self, problem: Problem) -> None:
        basis, tangent = self.basis, self.frame[..., 0]
        self.offset, twist = problem.imperfect.at(self.members, self.at)
        points, _, series = gauss(basis.count)
        slopes = legendre.legvander(2 * basis.at - 1, len(points) - 2) @ legendre.legder(series)
        rates = slopes @ np.dstack([self.offset, twist])[:, basis.rod] * (2 / self.length[:, None, None])
        stretch = norm(tangent + rates[..., :3])
        lean = rotations.swing(tangent, (tangent + rates[..., :3]) / stretch[..., None])
        self.tilt = rotations.product(lean, rotations.from_vector(twist[..., None] * tangent))
        self.frame = rotations.matrix(self.tilt) @ self.frame
        self.ds, self.pretwist = self.ds * stretch, rates[..., 3] / stretch * basis.on_rod

    def in_section_axes(self, six: Floats) -> Floats:
        """Pairs of vectors (elements, stations, 6, columns), from their components in the frame."""
        if self.roll is None:
            return six
        return np.concatenate([self.roll @ six[..., :3, :], self.roll @ six[..., 3:, :]], axis=-2)

    def _add_sections(self, problem: Problem) -> None:
        basis, structure = self.basis, problem.structure
        self.sections: Sections = ElasticSections(structure.properties(self.members, self.at[:, basis.rod]))
        # What takes the basis's seven strains to the sections' own axes and lengths.
        self._to_section = np.zeros((len(self.rows), 1 if self.roll is None else basis.count, 7, 7))
        turn = np.eye(3) if self.roll is None else self.roll[:, basis.rod]
        self._to_section[..., :3, :3] = self._to_section[..., 3:6, 3:6] = turn
        self._to_section[..., 6, 6] = 1 / self.length[:, None]
        self._section_ds = (self.ds / self.ratio)[:, basis.rod, None]
        # The stiffness of the springs at the ends, for each column.
        self.springs = np.zeros((len(self.rows), basis.columns))
        for row, member in enumerate(self.members.tolist() if self.type.joints else ()):
            joints, values = (
                structure.element_types[structure.type_number[member]].springs,
                np.zeros(OPENINGS),
            )
            values[[6 * side + way for side, way in joints]] = structure.end_springs(self.members[[row]])[
                0, : len(joints)
            ]
            self.springs[row, basis.opening_columns] = values[basis.openings]
        self.stiffness = self.material_stiffness(self.sections.stiffness)

    def section_strains(self, coefficients: Floats) -> Floats:
        columns = self.basis.section_strains
        strains = (coefficients @ columns.reshape(7 * len(columns), -1).T).reshape(
            len(coefficients), -1, 7, 1
        )
        return np.asarray((self._to_section @ strains)[..., 0])

    def internal_forces(self, coefficients: Floats, resultants: Floats) -> Floats:
        """The work of the sections' resultants, and of the springs, on a unit of each coefficient."""
        columns, weighted = (
            self.basis.section_strains,
            (self._section_ds * resultants)[..., None, :] @ self._to_section,
        )
        return np.asarray(
            weighted.reshape(len(weighted), -1) @ columns.reshape(7 * len(columns), -1)
            + self.springs * coefficients
        )

    def material_stiffness(self, tangent: Floats) -> Floats:
        """The derivative of those forces, given the sections' tangent."""
        columns = self.basis.section_strains
        weighted = self._to_section.mT @ tangent @ self._to_section * self._section_ds[..., None]
        shape = 7 * len(columns), self.basis.columns
        stiffness: Floats = columns.reshape(shape).T @ (weighted @ columns).reshape(len(weighted), *shape)
        np.einsum("mii->mi", stiffness)[...] += self.springs
        return stiffness

    def strain_energy(self, coefficients: Floats) -> Floats:
        """The elastic energy (elements, stations, 7) in each strain, per length as drawn."""
        strains = self.section_strains(coefficients)
        return np.asarray(
            strains * (self.sections.stiffness @ strains[..., None])[..., 0] / (2 * self.ratio[..., None])
        )

    def _add_loads(self, problem: Problem, stage: Stage, axes: Floats) -> None:
        members, places = self.members, Places(self.members, self.at, self.material_ds, axes)
        forces, dyads = np.zeros((2, *self.at.shape, 3)), np.zeros((2, *self.at.shape, 3, 3))
        for row, loads in enumerate(stage):
            if loads.loaded()[members].any():
                six, arms = loads.at(places)
                forces[row] = (six[..., None, :3] @ axes)[..., 0, :]
                dyads[row] = 0 if arms is None else axes.mT @ arms @ axes
        self.forces = forces if forces.any() else None
        self.dyads = rotations.matrix(self.tilt) @ dyads if dyads.any() else None
        pressure = np.array([loads.pressure[members, None] * problem.normals[members] for loads in stage])
        self.pressure = rotations.skew(pressure) if pressure.any() else None
        self.free_strain: Floats | None = None
        if (free := np.array([loads.free_strain[members] for loads in stage]) * self.ratio).any():
            self.free_strain = np.zeros((2, *self.at.shape, 6))
            self.free_strain[:, :, self.basis.rod, [0, 4, 5]] = free[:, :, None]
            if self.roll is not None:
                self.free_strain[..., 3:] = (self.free_strain[..., None, 3:] @ self.roll)[..., 0, :]
