"""The geometrically exact rod: its shape, its residual and its tangent.

The strains are integrated from the start of the element, for its rotation and then for its position. Its end
force and moment are Lagrange multipliers, which close it onto its end node. Section forces follow by statics.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.element.energies import height_stiffness, moment_of
from fem.model.geometry import cross
from fem.rod import rotations
from fem.rod.rods import Rods
from fem.rod.rotations import skew
from fem.rod.section import History, Response

EYE = np.eye(3)
# The rows of an element's residual: its start node, the coefficients of its strains, the load factor, the
# multipliers and its end node.
START, STRAINS, FACTOR, MULTIPLIERS, END = slice(6), slice(6, -13), -13, slice(-12, -6), slice(-6, None)
EXTRA_ROWS = 19
# The last strain of a one-way bar is its slack. All the rows before the multipliers vary the shape.
SLACK_ROW, VARIATIONS = FACTOR - 1, slice(-12)


class DeformedRods:
    """Elements in a given state. Vectors are in global axes, and arrays are (elements, stations, ...).

    It is given, for both ends, the displacements (elements, 2, 3) and the rotations (elements, 2, 4); the
    coefficients of the strains; the multipliers, which are the end force and moment; and the history that the
    sections have committed. `rotation` is that from the unloaded shape.
    """

    def __init__(
        self,
        rods: Rods,
        displacements: Floats,
        quaternions: Floats,
        coefficients: Floats,
        multipliers: Floats,
        factor: float,
        committed: History,
    ) -> None:
        self.rods, self.displacements, self.factor = rods, displacements, factor
        self.coefficients, self._committed = coefficients, committed
        basis, weights = rods.basis, rods.weights[..., None]
        strain = self._strains()
        self.curvature = (rods.frame @ strain[..., 3:, None])[..., 0] * weights
        self.rotation, end_rotation = _integrate_rotation(rods, quaternions[:, 0], self.curvature)
        change = rotations.change(self.rotation)
        self.axes = rods.frame + change @ rods.frame
        # Du is formed apart from the tangent, so that a small displacement keeps all its digits.
        slope = (change @ rods.tangent[..., None] + self.axes @ strain[..., :3, None])[..., 0]
        self.tangent = rods.tangent + slope
        self.displacement = displacements[:, :1] + basis.running_sum @ (slope * weights)
        self.end_displacement = displacements[:, 0] + (slope * weights).sum(1)
        self.gap = rotations.relative(quaternions[:, 1], end_rotation)
        self.multipliers, self.start_rotation = multipliers, quaternions[:, 0]
        self._apply_loads(change)

    @cached_property
    def response(self) -> Response:
        return self.rods.sections.respond(self.rods.section_strains(self.coefficients), self._committed)

    def _strains(self) -> Floats:
        """The strains of the centroid's line, and their derivatives by the strains that hold the energy."""
        rods, columns = self.rods, self.rods.basis.strains
        strain = (self.coefficients @ columns.reshape(6 * len(columns), -1).T).reshape(
            len(self.coefficients), -1, 6
        )
        if rods.free_strain is not None:
            strain += rods.free_strain[0] + self.factor * rods.free_strain[1]
        self.jacobian: Floats | None = None
        if not rods.second_order:
            return strain
        twist, pretwist = strain[..., 3:4], rods.pretwist[..., None]
        strain[..., 1:3] += rods.swing * twist
        shear = strain[..., 1:3] * rods.engesser
        strain[..., 0] -= (shear * shear).sum(2) / 2
        strain[..., [0, 4, 5]] -= rods.wagner * (twist * (twist / 2 + pretwist))
        self.jacobian = jacobian = np.zeros((*strain.shape, 6)) + np.eye(6)
        jacobian[..., 1:3, 3], jacobian[..., 0, 1:3] = rods.swing, -shear
        jacobian[..., [0, 4, 5], 3] = -rods.wagner * (twist + pretwist)
        jacobian[..., 0, 3] -= (shear * rods.swing).sum(2)
        return strain

    def _apply_loads(self, change: Floats) -> None:
        """`loads` (elements, stations, 6, 2) are the weighted forces and couples, and their rates."""
        rods, now = self.rods, np.array([[1.0, 0.0], [self.factor, 1.0]])
        force, moment = self.multipliers[:, :3], self.multipliers[:, 3:]
        self.loads = loads = np.zeros((*rods.at.shape, 6, 2))
        self.dyads: Floats | None = None
        if rods.forces is not None:
            loads[..., :3, :] = rods.forces.transpose(1, 2, 3, 0) @ now
        if rods.dyads is not None:
            dyads = rods.dyads + change @ rods.dyads
            self.dyads = dyads[0] + self.factor * dyads[1]
            loads[..., 3:, :] = moment_of(dyads).transpose(1, 2, 3, 0) @ now
        if rods.foundation is not None:
            loads[..., :3, 0] -= (rods.foundation @ self.displacement[..., None])[..., 0]
        # The force and moment (elements, 2, 6) at the rod's end and on the end node. Halfway between, in
        # rotation and under a pressure, are the multipliers, which makes the tangent symmetric.
        half = np.concatenate([0 * force, cross(self.gap[:, 1:], moment)], axis=1)
        middle = np.concatenate([force, self.gap[:, :1] * moment], axis=1)
        self.end_forces = np.stack([middle - half, middle + half], axis=1)
        if rods.pressure is not None:
            self.pressure = rods.pressure[0] + self.factor * rods.pressure[1]
            pushes = (self.tangent * rods.ds[..., None]) @ rods.pressure.mT
            loads[..., :3, :] += pushes.transpose(1, 2, 3, 0) @ now
            self._ends = np.stack([self.end_displacement, self.displacements[:, 1]], axis=1)
            self.end_forces[..., :3] -= self._ends @ self.pressure.mT / 2
        beyond = rods.basis.running_sum.T
        self.force = self.end_forces[:, :1, :3] + beyond @ loads[..., :3, 0]
        couples = loads[..., 3:, 0] + cross(self.tangent, self.force) * rods.weights[..., None]
        self.moment = self.end_forces[:, :1, 3:] + beyond @ couples

    def variations(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """What a unit of each column does: the start's motion, the strains, and the load factor.

        Returns the local strains (elements, stations, 6, columns); the weighted stretch and curvature in
        global axes; the weighted slope Du; and the motion at each station, and then at the end.
        """
        rods, basis = self.rods, self.rods.basis
        count, stations = rods.at.shape
        local = basis.variations[None]
        if rods.free_strain is not None:
            local = np.repeat(local, count, axis=0)
            local[..., -1] = rods.free_strain[1]
        if self.jacobian is not None:
            local = self.jacobian @ local
        axes = self.axes * rods.weights[..., None, None]
        stretch, curvature = axes @ local[:, :, :3], axes @ local[:, :, 3:]
        motion = np.empty((count, stations + 1, 6, local.shape[-1]))
        motion[:, :, 3:] = _running(basis.running_sum, curvature)
        # A pinned start turns about its own axes, so that the spin of a bar can be left out.
        own_axes = rotations.matrix(self.start_rotation) @ rods.frame[:, 0] if rods.type.pinned[0] else None
        motion[:, :, 3:, 3:6] = EYE if own_axes is None else own_axes[:, None]
        slope = stretch - skew(self.tangent * rods.weights[..., None]) @ motion[:, :-1, 3:]
        motion[:, :, :3] = _running(basis.running_sum, slope)
        motion[:, :, :3, :3] = EYE
        return local, stretch, curvature, slope, motion

    def linearised(self) -> tuple[Floats, Floats]:
        """The residual and its symmetric tangent. Column FACTOR is the derivative by the load factor."""
        rods = self.rods
        local, stretch, curvature, slope, motion = self.variations()
        count, size = len(motion), motion.shape[-1]
        along, end, spin = motion[:, :-1], motion[:, -1], motion[:, :-1, 3:]
        work = _sum_of_products(along, self.loads)
        residual = np.zeros((count, size + 12))
        residual[:, VARIATIONS] = -work[..., 0] - (self.end_forces[:, :1] @ end)[:, 0]
        residual[:, STRAINS] += rods.internal_forces(self.coefficients, self.response.resultants)
        residual[:, MULTIPLIERS] = np.hstack(
            [self.displacements[:, 1] - self.end_displacement, 2 * self.gap[:, 1:]]
        )
        residual[:, END] = self.end_forces[:, 1]

        # The geometric stiffness: theta . (n x (gamma + Du) + m x D theta), and the height of the loads.
        turning = skew(self.force) @ (stretch + slope) + skew(self.moment) @ curvature
        if self.dyads is not None:
            turning += height_stiffness(self.dyads) @ spin
        form = _sum_of_products(spin, turning)
        if rods.second_order:
            form += _sum_of_products(local[:, :, 1:4], self._second_order()[..., None] * local[:, :, 1:4])
        if rods.foundation is not None:
            form += _sum_of_products(along[:, :, :3], rods.foundation @ along[:, :, :3])
        if rods.pressure is not None:
            form -= _sum_of_products(along[:, :, :3], self.pressure[:, None] @ slope)
        softened = self.response.tangent
        form[:, 6:-1, 6:-1] += rods.stiffness if softened is None else rods.material_stiffness(softened)

        half = np.zeros((count, size + 12, size + 12))
        half[:, VARIATIONS, VARIATIONS] = form / 2
        half[:, MULTIPLIERS, VARIATIONS] = -end
        half[:, MULTIPLIERS, END] = np.eye(6)
        half[:, END, VARIATIONS][:, 3:] = skew(self.multipliers[:, 3:] / 2) @ end[:, 3:]
        tangent = half + half.mT
        tangent[:, VARIATIONS, FACTOR] -= work[..., 1]
        if rods.pressure is not None:
            rates = self._ends @ rods.pressure[1].mT / 2
            tangent[:, VARIATIONS, FACTOR] += (rates[:, :1] @ end[:, :3])[:, 0]
            tangent[:, END, FACTOR][:, :3] -= rates[:, 1]
        return residual, tangent

    def section_forces(self) -> Floats:
        """The force and the moment about the centroid (elements, stations, 6), in the deformed frame."""
        return np.asarray(
            (np.stack([self.force, self.moment], axis=2) @ self.axes).reshape(*self.rods.at.shape, 6)
        )

    def wagner(self, forces: Floats) -> Floats:
        """What the axial stresses add to the torsional stiffness, apart from the centroid's own swing."""
        return np.asarray((self.rods.wagner * forces[..., [0, 4, 5]]).sum(2))

    def _second_order(self) -> Floats:
        """The weighted stiffness that section forces give the two shear strains and the twist."""
        forces = self.section_forces()
        stiffness = np.stack([forces[..., 0], forces[..., 0], self.wagner(forces)], axis=2)
        return np.asarray(stiffness * self.rods.engesser * self.rods.ds[..., None])


def _sum_of_products(left: Floats, right: Floats) -> Floats:
    """The matrices of left . right, summed over the stations."""
    return left.reshape(len(left), -1, left.shape[-1]).mT @ right.reshape(len(right), -1, right.shape[-1])


def _running(running_sum: Floats, weighted: Floats) -> Floats:
    """Sums from the start to each station, and then to the end."""
    count, stations = weighted.shape[:2]
    sums = np.vstack([running_sum, np.ones(stations)]) @ weighted.reshape(count, stations, -1)
    return sums.reshape(count, stations + 1, *weighted.shape[2:])


def _integrate_rotation(rods: Rods, start: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """Solve q' = q k / 2 for the rotations at the stations and at the end, given the weighted curvature k."""
    running_sum, stations = rods.basis.running_sum, curvature.shape[1]
    if rods.type.plane or not (rods.type.bends or rods.type.joints):
        # All the turning is about one axis, so the angles add.
        own = rotations.from_vector(_running(running_sum, curvature))
    else:
        # Gauss collocation. A quaternion is a pair of complex numbers, which halves the size of the system.
        x, y, z = curvature.transpose(2, 0, 1)[:, :, None] / 2
        first, second = 1j * x, y + 1j * z
        rates = np.block([[first, -second.conj()], [second, -first]])[:, :, None]
        system = np.eye(2 * stations) - (np.tile(running_sum, 2) * rates).reshape(
            -1, 2 * stations, 2 * stations
        )
        unit = np.repeat([1.0, 0.0], stations)[:, None]
        inner = np.linalg.solve(system, unit)
        end = rates[:, :, 0] @ inner + [[1], [0]]
        pairs = np.concatenate([inner.reshape(-1, 2, stations), end], axis=2)
        own = rotations.normalised(np.ascontiguousarray(pairs.mT).view(float))
    quaternions = rotations.product(start[:, None], own)
    return quaternions[:, :-1], quaternions[:, -1]
