"""The consistent loads of a loading on one mesh."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats
from fem.assembly.groups import MemberGroup
from fem.assembly.loading import Loading
from fem.assembly.operator import Matrix
from fem.element.fields import AXIAL, FIELDS, times
from fem.errors import MechanismError
from fem.validation import DIRECTIONS

# A load in a direction that nothing resists is round-off if it is below this share of the largest load.
STRAY = 1e-10


class LoadVector:
    """The columns `on_nodes` and `on_elements`. `extra` holds more weighted forces on each group's fields.

    along: the weighted forces on each group's fields. sizes: of `on_elements` before their parts cancel, as
    pressure on an arch all but does. thermal, free_strain: the fields and coordinates of free expansion.
    free_links: what the sum of each link's terms must come to.
    """

    def __init__(self, matrix: Matrix, loading: Loading, extra: Sequence[Floats | None] = ()) -> None:
        self._system = system = matrix.system
        self.on_nodes = system.structure.by_dof(loading.nodal)[:, None]
        self.on_elements, self.sizes, self.free_strain = np.zeros((3, system.n_coordinates, 1))
        self.along = [self._apply(loading, group) for group in system.member_groups]
        self._refuse_unresisted_load()
        for number, (group, more) in enumerate(zip(system.member_groups, extra)):
            if more is not None:
                self.along[number] = self.along[number] + more
                self.on_elements[group.place, 0] += group.consistent_loads(more)
        self.thermal = [self._expand(matrix, loading, number) for number in range(len(system.member_groups))]
        self.free_links = np.zeros((len(system.structure.links), 1))
        if loading.gaps.any():
            self._close(loading.gaps)

    def _close(self, gaps: Floats) -> None:
        """A closed contact is at rest once it has moved by its gap."""
        system, parts = self._system, self._system.structure.one_way
        if system.springs and len(rows := parts.elastic):
            self.free_strain[system.springs.place][-len(rows) :, 0] = -gaps[rows] / np.sqrt(
                parts.compliance[rows]
            )
        if len(rows := parts.rigid):
            self.free_links[-len(rows) :, 0] = -gaps[rows] / system.structure.contacts.sizes[rows]

    def _apply(self, loading: Loading, group: MemberGroup) -> Floats | float:
        if (loads := loading.on(group)[0]) is None:
            return 0.0
        along = np.zeros((len(loads), FIELDS, loads.shape[2]))
        along[:, :AXIAL] = loads
        self.on_elements[group.place, 0] = group.consistent_loads(along)
        self.sizes[group.place, 0] = group.consistent_load_bounds(along)
        return along

    def _refuse_unresisted_load(self) -> None:
        system, constraints, structure = self._system, self._system.constraints, self._system.structure
        if not constraints.unresisted.any():
            return
        loads = (self.on_nodes + system.to_nodes @ self.on_elements)[:, 0] / constraints.dof_scale
        stray = constraints.to_node_axes(loads)
        stray[: constraints.unresisted.size] *= constraints.unresisted.ravel()
        stray[constraints.unresisted.size :] = 0
        stray = structure.by_node(constraints.to_global_axes(stray))
        if (structure.nodes.largest(stray) > STRAY * structure.dofs.largest(loads)).any():
            node = int(abs(stray).max(1).argmax())
            motion = np.zeros_like(stray)
            motion[node] = stray[node] / abs(stray[node]).max()
            directions = ", ".join(name for name, size in zip(DIRECTIONS, motion[node]) if abs(size) > 1e-6)
            raise MechanismError(
                f"the structure is a mechanism: node {structure.node_names[node]!r} is loaded in "
                f"{directions}, and no member or support resists that",
                dict(zip(structure.model.nodes, motion)),
            )

    def _expand(self, matrix: Matrix, loading: Loading, number: int) -> Floats | None:
        """Let heated members expand freely; their coordinates then measure what fits them back."""
        group = self._system.member_groups[number]
        strains = loading.free_strain[group.members][:, :, None]
        if not strains.any():
            return None
        fields, coordinates = group.elements.thermal
        group.part(self.free_strain)[...] = times(coordinates, group.which, strains)
        thermal: Floats = (group.each(fields) @ strains[:, None])[..., 0]
        self.on_elements[group.place, 0] -= group.consistent_loads(matrix.along(number, thermal))
        return thermal
