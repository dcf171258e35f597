"""What the analyses return. Results never change, and each says how far it can be trusted."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem import validation
from fem.adaptivity.eigenproblem import Eigenproblem
from fem.arrays import Floats
from fem.display import NotebookDisplay
from fem.errors import ModelError
from fem.model.model import Model, Name
from fem.results.deformation import Deflection
from fem.results.deformed_shape import Mode, Rows, Shape, frozen


@dataclass(frozen=True)
class StaticErrors:
    """A static solution's errors, as a length, a force and a moment, and what the user should know."""

    motion: float
    force: float
    moment: float
    relative: float
    converged: bool
    warnings: tuple[str, ...]


def supported_nodes(model: Model) -> list[str]:
    """The nodes that a support, a spring or a contact joins to the ground."""
    return [
        *model.supports,
        *(each.node for each in model.springs if each.to is None),
        *(each.node for each in model.contacts if each.to is None),
        *(each.terms[0][0] for each in model.couplings if len(each.terms) == 1 and each.stiffness),
    ]


def torsion_error(moment: Any, size: Any) -> Floats:
    """The errors of the bimoment and of the two parts of the torque, from that of a moment."""
    # The parts come from the rate of twist, whose error gathers in the thin layers of warping.
    return np.array([moment * size, 10 * moment, 10 * moment])


class StaticResult(Shape):
    """Displacements and forces; for a harmonic load, their amplitudes.

    Section forces are N, Vy, Vz, T, My, Mz, in the member's axes, on the face whose normal is +x.
    """

    def __init__(self, deflection: Deflection, model: int, errors: StaticErrors) -> None:
        super().__init__(deflection, model)
        self._deflection, self._errors = deflection, errors

    @cached_property
    def reactions(self) -> Mapping[str, Floats]:
        """The forces and moments, in global axes, of supports and of the ground's springs and contacts."""
        numbers = self._structure.own_numbers.nodes
        supported = {name: numbers[name] for name in supported_nodes(self._model)}
        return Rows("supported node", supported, self._deflection.reactions[self._index])

    @cached_property
    def contact_forces(self) -> Floats:
        """The push of each of the model's `contacts`, along its direction. It is zero where one is open."""
        return frozen(self._deflection.contact_forces)

    @cached_property
    def constraint_forces(self) -> Mapping[str, Mapping[str, Floats]]:
        """For each constraint, floor and spreader, the six forces that it puts on each of its nodes."""
        structure, by_link = self._structure, {}
        names, per_model = self._model.constraints, len(self._model.nodes)
        for number, name in enumerate(names, self._index * len(names)):
            nodes, forces = self._deflection.link_forces(number)
            rows = {structure.node_names[node % per_model]: row for row, node in enumerate(nodes.tolist())}
            by_link[name] = Rows("node", rows, forces)
        return MappingProxyType(by_link)

    def forces(self, member: Name, at: ArrayLike) -> Floats:
        """Six numbers, or a row of six for each of several fractions. At a point load, those just past it."""
        return frozen(self._deflection.section_forces(*self._place(member, at)).reshape(*np.shape(at), 6))

    def sample_forces(self, at: ArrayLike) -> Floats:
        """The section forces (members, points, 6) of all members at the same fractions."""
        return self._deflection.section_forces(*self._everywhere(at))

    def bimoment(self, member: Name, at: ArrayLike) -> Floats:
        """-E Cw times the second derivative of the twist."""
        return frozen(self._deflection.bimoments(*self._place(member, at)).reshape(np.shape(at)))

    def torques(self, member: Name, at: ArrayLike) -> Floats:
        """The two parts of T: Saint-Venant's, GJ times the rate of twist, and that of warping.

        In a plane model nothing twists, and both are zero.
        """
        parts = self._deflection.torques(*self._place(member, at))
        if parts is None:
            torsion = np.stack([self.bimoment(member, at), self.forces(member, at)[..., 3]], axis=-1)
            if not self._structure.plane and (np.abs(torsion) > self._torsion_error[:2]).any():
                raise ModelError(
                    "at large displacements a torque is not split into its parts, and so gives no shear "
                    "stress; second-order theory does both"
                )
            parts = np.zeros_like(torsion)
        return frozen(parts.reshape(*np.shape(at), 2))

    def stress(
        self, member: Name, at: ArrayLike, y: ArrayLike = 0.0, z: ArrayLike = 0.0, kind: str = "normal"
    ) -> Floats:
        """The stress at fractions `at` of a member, at the points (`y`, `z`) from its centroid.

        The three broadcast together. `kind` is "normal" (tension is positive), "shear" (the resultant),
        "shear-y", "shear-z", "von-mises", "principal" (the greatest) or "least-principal".
        """
        values, _, notes = self._stress(member, at, y, z, kind)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return values

    def stress_error(
        self, member: Name, at: ArrayLike, y: ArrayLike = 0.0, z: ArrayLike = 0.0, kind: str = "normal"
    ) -> Floats:
        """The error of `stress` with these arguments: that of the forces, and of the section's solution."""
        return self._stress(member, at, y, z, kind)[1]

    def _stressing_forces(self, member: Name, at: Floats) -> Floats:
        """The section forces, with those that keep a skew section from bending out of a model's plane."""
        forces, structure = self.forces(member, at), self._structure
        if not structure.plane:
            return forces
        rows, fractions = self._place(member, at)
        section, roll = structure.properties(rows, fractions), structure.lines.roll[rows[0]]
        if not (roll or section.Iyz.any()):
            return forces
        # The curvature is about the plane's normal. These are My and Mz for a unit of it, over E.
        y, z = np.sin(roll), np.cos(roll)
        moments = np.stack([section.Iy * y - section.Iyz * z, section.Iz * z - section.Iyz * y], axis=-1)[0]
        in_plane = moments @ [[y], [z]]
        shares = np.where(in_plane > 0, moments / np.where(in_plane > 0, in_plane, 1), [y, z])
        shear = forces[:, 1:3] @ [[z], [-y]] * shares[:, ::-1] * [1, -1]
        return np.hstack([forces[:, :1], shear, forces[:, 3:4], forces[:, 4:] @ [[y], [z]] * shares])

    def _stress(self, member: Name, at: Any, y: Any, z: Any, kind: str) -> tuple[Floats, Floats, list[str]]:
        from fem.results.stresses import MemberStresses

        self._place(member, at)
        y, z = (
            np.reshape([validation.number(each, name) for each in np.ravel(given).tolist()], np.shape(given))
            for name, given in (("y", y), ("z", z))
        )
        try:
            at, y, z = np.broadcast_arrays(np.asarray(at, dtype=float), y, z)
        except ValueError:
            raise ModelError("at, y and z must be single numbers, or lists of one length") from None
        try:
            stresses = MemberStresses(self, member, kind)
            values, errors = stresses.at(at.ravel(), (y + 1j * z).ravel())
        except ModelError as error:
            raise ModelError(f"the stress in member {str(member)!r}: {error}") from None
        return frozen(values.reshape(at.shape)), frozen(errors.reshape(at.shape)), stresses.notes

    @property
    def _torsion_error(self) -> Floats:
        return torsion_error(self._errors.moment, self._structure.length_scales[self._index])

    @property
    def error(self) -> float:
        """The error relative to the largest displacement or the largest force, whichever is worse."""
        return self._errors.relative

    @property
    def displacement_error(self) -> Floats:
        """Bounds on the error of any displacement, in each of the six directions."""
        return frozen(
            [self._errors.motion] * 3 + [self._errors.motion / self._structure.length_scales[self._index]] * 3
        )

    @property
    def force_error(self) -> Floats:
        """Bounds on the error of any reaction or section force, for each of the six components."""
        return frozen([self._errors.force] * 3 + [self._errors.moment] * 3)

    @property
    def converged(self) -> bool:
        return self._errors.converged

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._errors.warnings

    def __repr__(self) -> str:
        return f"<StaticResult: {len(self.displacements)} nodes, error {self.error:.0e}>"


@dataclass(frozen=True, eq=False)
class _Modes(NotebookDisplay):
    errors: Floats
    modes: tuple[Mode, ...] = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]
    _model: Model = field(repr=False)

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._model.copy()

    @property
    def _index(self) -> int:
        """The number of the model in its batch."""
        return self.modes[0]._index if self.modes else 0


@dataclass(frozen=True, eq=False)
class BucklingResult(_Modes):
    """Load factors, nearest to zero first and with repeats kept, and their relative `errors`.

    nonlinear_factor: that of the first critical point by the nonlinear equations, if it is over 2% lower.
    """

    load_factors: Floats
    _problems: tuple[Eigenproblem, ...] = field(repr=False)
    nonlinear_factor: float | None = None
    _tested: bool = field(default=False, repr=False)

    def effective_lengths(self, mode: int = 1) -> Mapping[str, tuple[float | None, float | None]]:
        """For each beam in compression, pi sqrt(EI / N) about y and about z, with N its greatest at buckling.

        A length means something only about the axis that the mode bends, in members that take part in it.
        """
        if not len(self.modes):
            raise ModelError("nothing buckles, so there are no effective lengths")
        number = validation.whole(mode, "mode", 1, len(self.modes)) - 1
        problem = self._problems[number]
        structure = problem.structure
        own = structure.members.rows(self._index)
        beams = ~(structure.where("truss") | structure.where("rigid"))[own]
        rows = own[beams]
        if not len(rows):
            return {}
        at = np.tile(np.linspace(0, 1, 21), (len(rows), 1))
        parts = ((problem.reference, abs(self.load_factors[number])), (problem.preload, 1.0))
        thrust = -np.sum([factor * each.read(rows, at)[:, 0] for each, factor in parts if each], axis=0).min(
            1
        )
        section = structure.properties(rows, at[:, 10:11])
        stiffness = section.E * np.hstack([section.Iy, section.Iz])
        if structure.plane:
            # A plane model cannot buckle about an axis that lies in its plane.
            roll = structure.lines.roll[rows]
            stiffness *= abs(np.column_stack([np.sin(roll), np.cos(roll)])) > 1e-9
        pressed = thrust > 1e-12 * abs(thrust).max()
        lengths = np.pi * np.sqrt(stiffness[pressed] / thrust[pressed, None])
        names = [structure.member_names[row] for row in structure.members.rows(0)[beams][pressed]]
        return {name: (y or None, z or None) for name, (y, z) in zip(names, lengths.tolist())}


@dataclass(frozen=True, eq=False)
class ModalResult(_Modes):
    """Frequencies in Hz, lowest first, with rigid motions as 0, and their relative `errors`."""

    frequencies: Floats

    @cached_property
    def effective_masses(self) -> Floats:
        """For each mode, the mass that it moves along, and the inertia about, the global axes."""
        return frozen([mode._shape.momentum(self._index) ** 2 for mode in self.modes])

    @property
    def total_mass(self) -> float:
        return self.modes[0]._shape.total_mass(self._index)
