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
# The series of a rotation ends with a term this much smaller than its first, or after so many.
LAST_TERM, MOST_TERMS = 1e-17, 60
# The rows of an element's residual: its end node, the load factor, its start node, the coefficients of its
# strains and the multipliers. So the unknowns that it shares with others come first.
END, FACTOR, START, STRAINS, MULTIPLIERS = slice(6), 6, slice(7, 13), slice(13, -6), slice(-6, None)
EXTRA_ROWS = 19
# The rows that vary the element's shape; those of its start's spin; and the slack of a one-way bar.
VARIATIONS, START_SPIN, SLACK_ROW = slice(6, -6), slice(10, 13), -7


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
        self.force, self.moment, self._at_start = self._statics(self.end_forces[:, 0], loads[..., 0])

    def _statics(self, at_end: Floats, loads: Floats) -> tuple[Floats, Floats, Floats]:
        """The force and the moment at each station, and the two together at the start."""
        beyond = self.rods.basis.running_sum.T
        force = at_end[:, None, :3] + beyond @ loads[..., :3]
        couples = loads[..., 3:] + cross(self.tangent, force) * self.rods.weights[..., None]
        whole = at_end + np.concatenate([loads[..., :3], couples], axis=2).sum(1)
        return force, at_end[:, None, 3:] + beyond @ couples, whole

    @cached_property
    def _to_global(self) -> Floats:
        """What takes a change of the six strains to the weighted stretch and curvature in global axes."""
        matrices = np.zeros((*self.rods.at.shape, 6, 6))
        matrices[..., :3, :3] = matrices[..., 3:, 3:] = self.axes * self.rods.weights[..., None, None]
        return matrices if self.jacobian is None else matrices @ self.jacobian

    @cached_property
    def _start_axes(self) -> Floats:
        """A pinned start turns about its own axes, so that the spin of a bar can be left out."""
        return (
            rotations.matrix(self.start_rotation) @ self.rods.frame[:, 0] if self.rods.type.pinned[0] else EYE
        )

    def _times_strains(self, matrices: Floats) -> Floats:
        """Matrices (elements, stations, rows, 6) times the strains of a unit of each of the VARIATIONS."""
        product: Floats = matrices @ self.rods.basis.variations
        if self.rods.free_strain is not None:
            product[..., :1] = matrices @ self.rods.free_strain[1, ..., None]
        return product

    def _sum_times_strains(self, matrices: Floats) -> Floats:
        """The same, summed over the stations."""
        columns, rows = self.rods.basis.variations, matrices.swapaxes(1, 2)
        total: Floats = rows.reshape(*rows.shape[:2], -1) @ columns.reshape(6 * len(columns), -1)
        if self.rods.free_strain is not None:
            total[..., 0] = (matrices @ self.rods.free_strain[1, ..., None]).sum((1, 3))
        return total

    def _spins(self) -> Floats:
        """The spin (elements, stations + 1, 3, VARIATIONS) at each station, and then at the end."""
        spins = _running(
            self.rods.basis.to_stations_and_end, self._times_strains(self._to_global[..., 3:, :])
        )
        spins[..., 4:7] = self._start_axes[..., None, :, :]
        return spins

    def variations(self) -> tuple[Floats, Floats]:
        """The weighted slope Du, and the displacement and spin (elements, stations, 6, VARIATIONS)."""
        spin, lengths = self._spins()[:, :-1], self.tangent * self.rods.weights[..., None]
        slope = self._times_strains(self._to_global[..., :3, :]) - skew(lengths) @ spin
        displacement = _running(self.rods.basis.running_sum, slope)
        displacement[..., 1:4] = EYE
        return slope, np.concatenate([displacement, spin], axis=2)

    def _work(self, force: Floats, moment: Floats, at_start: Floats) -> Floats:
        """The virtual work of section forces on each of the VARIATIONS."""
        work = self._sum_times_strains(
            np.concatenate([force, moment], axis=2)[..., None, :] @ self._to_global
        )[:, 0]
        work[:, 1:4], work[:, 4:7] = at_start[:, :3], (at_start[:, None, 3:] @ self._start_axes)[:, 0]
        return work

    def residual(self) -> Floats:
        residual = np.zeros((len(self.force), self.rods.basis.columns + EXTRA_ROWS))
        residual[:, END] = self.end_forces[:, 1]
        residual[:, VARIATIONS] = -self._work(self.force, self.moment, self._at_start)
        residual[:, STRAINS] += self.rods.internal_forces(self.coefficients, self.response.resultants)
        residual[:, MULTIPLIERS] = np.hstack(
            [self.displacements[:, 1] - self.end_displacement, 2 * self.gap[:, 1:]]
        )
        return residual

    def stiffness(self) -> Floats:
        """The symmetric tangent. Its column FACTOR is the residual's derivative by the load factor."""
        rods, spins, size = self.rods, self._spins(), self.rods.basis.columns + EXTRA_ROWS
        lever = skew(self.tangent * rods.weights[..., None])
        half = self._geometric_stiffness(spins[:, :-1], lever)
        tangent = np.zeros((len(half), size, size))
        np.add(half, half.mT, out=tangent[:, VARIATIONS, VARIATIONS])
        softened = self.response.tangent
        tangent[:, STRAINS, STRAINS] += (
            rods.stiffness if softened is None else rods.material_stiffness(softened)
        )

        # The multipliers close the rod's end onto its node.
        end = self._sum_times_strains(self._to_global[..., :3, :]) - _sum_of_products(lever.mT, spins[:, :-1])
        end[:, :, 1:4] = EYE
        closing, twisting = (
            -np.concatenate([end, spins[:, -1]], axis=1),
            skew(self.multipliers[:, 3:] / 2) @ spins[:, -1],
        )
        tangent[:, MULTIPLIERS, VARIATIONS], tangent[:, VARIATIONS, MULTIPLIERS] = closing, closing.mT
        tangent[:, 3:6, VARIATIONS], tangent[:, VARIATIONS, 3:6] = twisting, twisting.mT
        tangent[:, MULTIPLIERS, END] = tangent[:, END, MULTIPLIERS] = np.eye(6)

        at_ends = np.zeros(self.end_forces.shape)
        if rods.pressure is not None:
            at_ends[..., :3] = -self._ends @ rods.pressure[1].mT / 2
            tangent[:, END, FACTOR] += at_ends[:, 1]
        if rods.forces is not None or rods.dyads is not None or rods.pressure is not None:
            tangent[:, VARIATIONS, FACTOR] -= self._work(*self._statics(at_ends[:, 0], self.loads[..., 1]))
        return tangent

    def _geometric_stiffness(self, spin: Floats, lever: Floats) -> Floats:
        """Half of it, not yet symmetric. Its main term is theta . (n x (gamma + Du) + m x D theta)."""
        rods, across = self.rods, skew(self.force)
        on_strains = np.concatenate([across, skew(self.moment / 2)], axis=3) @ self._to_global
        on_spins = -across @ lever if self.dyads is None else height_stiffness(self.dyads) - across @ lever
        turning = self._times_strains(on_strains)
        turning += on_spins / 2 @ spin
        half = _sum_of_products(spin, turning)
        if self.jacobian is not None:
            columns = rods.basis.shears_and_twist
            strains = self.jacobian[..., 1:4, :] @ rods.basis.variations[..., columns]
            half[:, columns, columns] += _sum_of_products(
                strains, self._second_order()[..., None] / 2 * strains
            )
        if rods.foundation is not None or rods.pressure is not None:
            slope, motion = self.variations()
            resisted = 0 if rods.foundation is None else rods.foundation @ motion[:, :, :3]
            pushed = 0 if rods.pressure is None else self.pressure[:, None] @ slope
            half += _sum_of_products(motion[:, :, :3], np.subtract(resisted, pushed) / 2)
        return half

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


def _running(sums: Floats, weighted: Floats) -> Floats:
    """A matrix of sums along the stations, applied to (elements, stations, ...)."""
    count, stations = weighted.shape[:2]
    return (sums @ weighted.reshape(count, stations, -1)).reshape(count, len(sums), *weighted.shape[2:])


def _integrate_rotation(rods: Rods, start: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """Solve q' = q k / 2 for the rotations at the stations and at the end, given the weighted curvature k."""
    sums = rods.basis.to_stations_and_end
    if rods.type.plane or not (rods.type.bends or rods.type.joints):
        # All the turning is about one axis, so the angles add.
        own = rotations.from_vector(sums @ curvature)
    else:
        # Gauss collocation, by Picard's iteration. Each round adds one term of the exponential series.
        half = np.concatenate([0 * curvature[..., :1], curvature / 2], axis=2)
        own, angle, term = rotations.IDENTITY + sums @ half, float(abs(half).sum((1, 2)).max()), 1.0
        for power in range(2, MOST_TERMS):
            if not (term := term * angle / power) > LAST_TERM:
                break
            own = rotations.IDENTITY + sums @ rotations.product(own[:, :-1], half)
        own = rotations.normalised(own)
    quaternions = rotations.product(start[:, None], own)
    return quaternions[:, :-1], quaternions[:, -1]
