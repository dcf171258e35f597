"""Masses that are taken from loads. Each force's part along gravity is a weight, and so gives a mass."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Floats
from fem.assembly.member_loads import MemberLoad, Places, at_stations, load_breaks, member_load
from fem.errors import ModelError
from fem.model import geometry
from fem.model.cases import case_factors
from fem.model.loads import LineLoad, NodeLoad, PointLoad
from fem.model.parts import Parts
from fem.model.records import Mass

if TYPE_CHECKING:
    from fem.assembly.groups import MemberGroup

# A force has no part along gravity if the cosine between them is below this.
SQUARE = 1e-12


class LoadMasses:
    """`at_nodes` are point masses. `along` are the loads on members, which `on` turns into masses.

    `bounds` (members, 2) bound the mass per length and its moment about the centroid.
    """

    def __init__(self, model: Parts, member_number: Mapping[str, int], lines: geometry.CentreLines) -> None:
        self.at_nodes: list[Mass] = []
        self.along: list[MemberLoad] = []
        self.bounds = np.zeros((len(lines.length), 2))
        self._per_force: list[Floats] = []
        self._places: list[str] = []
        for case, gravity in model.load_masses:
            factors, found = case_factors(model, case), len(self.at_nodes) + len(self.along)
            for load in model.loads:
                if isinstance(load, NodeLoad | PointLoad | LineLoad) and factors.get(load.case):
                    per_force = factors[load.case] * np.divide(gravity, np.dot(gravity, gravity))
                    if isinstance(load, NodeLoad):
                        self._add_at_node(load, per_force)
                    else:
                        self._add_along(load, member_load(load, member_number[load.member]), per_force)
            if len(self.at_nodes) + len(self.along) == found:
                raise ModelError(
                    f"the case {case!r} has no force along gravity, so it gives no mass; "
                    "the mass of members and point masses counts without it"
                )
        self.breaks = load_breaks(self.along, lines)

    def _add_at_node(self, load: NodeLoad, per_force: Floats) -> None:
        if mass := float(_masses(np.array(load.force), per_force)):
            if mass < 0:
                raise _lifts(f"node {load.node!r} in the case {load.case!r}")
            self.at_nodes.append(Mass(load.node, mass, offset=load.offset))

    def _add_along(self, given: PointLoad | LineLoad, load: MemberLoad, per_force: Floats) -> None:
        forces = np.array([load.first[:3], load.last[:3]])
        if not (forces if load.axes == "local" else _masses(forces, per_force)).any():
            return
        self.along.append(load)
        self._per_force.append(per_force)
        self._places.append(f"member {given.member!r} in the case {given.case!r}")
        if load.begin < load.end:
            most = geometry.norm(forces).max() * geometry.norm(per_force)
            self.bounds[load.member] += most, most * np.dot(load.offset, load.offset)

    def on(self, group: MemberGroup) -> Floats | None:
        """The weighted mass matrices (members, stations, 6, 6) in local axes; None if there are none."""
        if not self.along:
            return None
        places = Places.of(group)
        axes, (chosen, rows) = places.axes, places.pairs(self.along)
        if not len(rows):
            return None
        force, _, arm = at_stations([self.along[i] for i in chosen], places, rows)
        per_force = (axes[rows] @ np.array(self._per_force)[chosen, None, :, None])[..., 0]
        masses = _masses(force, per_force)
        if (lifting := (masses < 0).any(1)).any():
            raise _lifts(self._places[chosen[lifting.argmax()]])
        matrices = np.zeros((*axes.shape[:2], 6, 6))
        np.add.at(matrices, rows, geometry.point_mass(masses, arm))
        return matrices


def _masses(forces: Floats, per_force: Floats) -> Floats:
    masses = (forces * per_force).sum(-1)
    return np.where(abs(masses) > SQUARE * geometry.norm(forces) * geometry.norm(per_force), masses, 0.0)


def _lifts(place: str) -> ModelError:
    return ModelError(f"the load on {place} acts against gravity, so it would be a negative mass")
