"""What a result reads from a solution, whether that is of linear theory or of the geometrically exact rod.

Arrays at the nodes are (models, nodes, 6), for all the models of a batch. Along members, `rows` are the
members' numbers, and `at` holds a row of fractions for each.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np

from fem.arrays import Floats, Ints
from fem.assembly.structure import Structure
from fem.element.fields import AXIAL, BEND_Y, BEND_Z, SHEAR_Y, SHEAR_Z, TWIST, WARP

STRAINS = {
    "axial": [AXIAL],
    "shear": [SHEAR_Y, SHEAR_Z],
    "torsion": [TWIST, WARP],
    "bending about y": [BEND_Y],
    "bending about z": [BEND_Z],
}
# A mode that displaces less than this share of size times rotation is a pure twist.
PURE_TWIST = 1e-6
# Peaks that agree within this are equal by symmetry.
EQUAL = 1e-4


def by_kind_of_strain(work: Floats) -> Floats:
    """A column for each of STRAINS, from one for each of the seven strains."""
    return np.column_stack([work[:, np.array(kind) - AXIAL].sum(1) for kind in STRAINS.values()])


class Meshed(Protocol):
    structure: Structure


class Deformation(ABC):
    system: Meshed

    @property
    @abstractmethod
    def at_nodes(self) -> Floats:
        """The displacements and rotations."""

    @abstractmethod
    def along(self, rows: Ints, at: Floats) -> tuple[Floats, Floats]:
        """The motions (rows, points, 6) in global axes, and the strain energy per length."""

    def reference(self, rows: Ints, at: Floats) -> tuple[Floats, Floats]:
        """The points and the local axes from which those are measured."""
        lines = self.system.structure.lines[rows]
        return lines.points(at), lines.axes(at)


class Deflection(Deformation):
    """An equilibrium."""

    @property
    @abstractmethod
    def reactions(self) -> Floats:
        """The forces of supports, of contacts and of springs to the ground."""

    @property
    def contact_forces(self) -> Floats:
        """The push of each contact. A model that has any is solved alone."""
        return np.zeros(0)

    @abstractmethod
    def section_forces(self, rows: Ints, at: Floats) -> Floats: ...

    @abstractmethod
    def bimoments(self, rows: Ints, at: Floats) -> Floats: ...

    def torques(self, rows: Ints, at: Floats) -> Floats | None:
        """Saint-Venant's torque and that of warping, along a new last axis, if they can be told apart."""
        return None

    @abstractmethod
    def link_forces(self, number: int) -> tuple[Ints, Floats]:
        """The nodes of a constraint, floor or spreader, and the six forces that it puts on each."""


class ModeShape(Deformation):
    @property
    @abstractmethod
    def energy_shares(self) -> Floats:
        """The share (models, members, kinds) of the strain energy in each of STRAINS."""

    @abstractmethod
    def momentum(self, model: int) -> Floats:
        """That of a mode of vibration, and its moment about the origin."""

    @abstractmethod
    def total_mass(self, model: int) -> float: ...

    def peak(self, model: int = 0) -> float:
        """The largest displacement, or rotation if nothing shifts, with the sign of its largest component."""
        structure = self.system.structure
        rows = structure.members.rows(model)[: len(structure.models[model].members)]
        at = np.tile(np.linspace(0, 1, 41 if structure.members.each <= 1000 else 5), (len(rows), 1))
        motions = np.vstack([self.at_nodes[model], self.along(rows, at)[0].reshape(-1, 6)])
        shifts, turns = motions[:, :3], motions[:, 3:]
        parts = (
            shifts
            if abs(shifts).max() > PURE_TWIST * structure.length_scales[model] * abs(turns).max()
            else turns
        )
        # Of peaks that are equal by symmetry, take the first, so that round-off cannot choose the sign.
        first = parts.flat[np.argmax(abs(parts) >= (1 - EQUAL) * abs(parts).max())]
        return float(np.copysign(np.linalg.norm(parts, axis=1).max() or 1.0, first or 1.0))
