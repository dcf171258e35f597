"""A small motion about a deformed state, such as a mode, as fields along the members."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Floats, Ints
from fem.results.deformation import STRAINS, ModeShape, by_kind_of_strain
from fem.rod import rotations
from fem.rod.deflection import RodDeflection
from fem.rod.fields import Fields

if TYPE_CHECKING:
    from fem.rod.mass import Mass


class RodModeShape(ModeShape):
    """A `change` of the unknowns about a state. A mode of vibration also has the `mass`."""

    def __init__(self, about: RodDeflection, change: Floats, mass: Mass | None = None) -> None:
        self.system, self._about, self._change, self._mass = about.equations, about, change, mass

    @cached_property
    def at_nodes(self) -> Floats:
        equations = self._about.equations
        return equations.spins(self._about.state, self._change)[None, : equations.own_nodes]

    @cached_property
    def _along(self) -> tuple[Fields, Floats]:
        """The motion and the strain energy per length; and the shares of that energy."""
        equations, state, values = self._about.equations, self._about.state, []
        energies = np.zeros((equations.structure.n_members, len(STRAINS)))
        for group in equations.groups:
            rods, work = group.rods, group.rods.strain_energy(self._change[group.strain_dofs])
            values.append(
                np.dstack([equations.along(state, group, self._change)[:, rods.basis.rod], work.sum(2)])
            )
            np.add.at(
                energies, rods.members, by_kind_of_strain((work * rods.ds[:, rods.basis.rod, None]).sum(1))
            )
        twice = equations.strain_energy(state, self._change)
        return Fields(equations, values, 7), energies / (twice / 2) if twice > 0 else energies

    def along(self, rows: Ints, at: Floats) -> tuple[Floats, Floats]:
        values = self._along[0].read(rows, at)
        return values[..., :6], values[..., 6]

    def reference(self, rows: Ints, at: Floats) -> tuple[Floats, Floats]:
        (points, axes), motions = self._about.reference(rows, at), self._about.along(rows, at)[0]
        return points + motions[..., :3], axes @ rotations.matrix(rotations.from_vector(motions[..., 3:])).mT

    @property
    def energy_shares(self) -> Floats:
        return self._along[1][None]

    def momentum(self, model: int) -> Floats:
        assert self._mass
        return self._mass.momentum(self._change)

    def total_mass(self, model: int) -> float:
        assert self._mass
        return self._mass.total
