"""The loads of one case or combination, as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Flags, Floats, table_of
from fem.assembly import pointed_ends
from fem.assembly.member_loads import MemberLoad, Places, at_stations, load_breaks, member_load
from fem.assembly.structure import Structure
from fem.element.energies import dyad, height_stiffness, moment_of
from fem.errors import ModelError
from fem.model import geometry
from fem.model.cases import case_factors
from fem.model.loads import (
    Gravity,
    Load,
    Movement,
    NodeLoad,
    Pressure,
    Temperature,
)
from fem.validation import DIRECTIONS, ZERO

if TYPE_CHECKING:
    from fem.assembly.groups import MemberGroup

__all__ = ["Loading", "case_factors"]


# A share of a load this small is the rounding of its direction.
STRAY = 1e-9


class Loading:
    """Every analysis reads its loads from here. Vectors are in global axes.

    on_nodes: a force and a moment for each node, as given. dyads: those of its forces that act on arms.
    movement: that of each node's support. along: the forces and moments on members, pressure included.
    gravity, pressure, free_strain: for each member. Free strains are a stretch and two curvatures.
    gaps: of the contacts. They and the pretensions act only in the loading that has what is `built_in`.
    """

    ARRAYS = ("on_nodes", "dyads", "movement", "gravity", "pressure", "free_strain", "gaps")

    def __init__(self, structure: Structure, factors: dict[str, float], built_in: bool = False) -> None:
        self.structure, self.factors = structure, factors
        nodes, members = len(structure.points), structure.n_members
        self.on_nodes, self.movement = np.zeros((2, nodes, 6))
        self.dyads = np.zeros((nodes, 3, 3))
        self.gravity, self.free_strain = np.zeros((2, members, 3))
        self.pressure = np.zeros(members)
        self.gaps = np.zeros(len(structure.contacts.gap))
        if built_in and (structure.pretensioned or len(structure.one_way)):
            self._add_built_in()
        self.along: list[MemberLoad] = []
        self.acceleration = np.zeros(3)
        loads = [(load, factor) for load in structure.model.loads if (factor := factors.get(load.case))]
        # No load is given at all. Loads that are given may still be `zero`.
        self.empty = not loads
        self._add_node_loads([(load, factor) for load, factor in loads if isinstance(load, NodeLoad)])
        for load, factor in loads:
            if not isinstance(load, NodeLoad):
                self._add(load, factor)
        self._add_self_weight()
        if structure.plane and (stray := self.nodal[:, structure.out_of_plane].any(1)).any():
            raise _out_of_plane(f"load on node {structure.node_names[stray.argmax()]!r}")
        pointed_ends.refuse_joints(structure)
        self._at_tips = [
            (tip, tip.forces_of(self.nodal[tip.node], self.along, self.acceleration))
            for tip in pointed_ends.tips(structure)
        ]
        for tip, forces in self._at_tips:
            tip.refuse_unbounded(forces, "the load")

    def plus(self, other: Loading, factor: float = 1.0) -> Loading:
        total = copy(self)
        total.along = self.along + [load._replace(factor=factor * load.factor) for load in other.along]
        for name in self.ARRAYS:
            setattr(total, name, getattr(self, name) + factor * getattr(other, name))
        return total

    @property
    def zero(self) -> bool:
        return not (self.along or any(getattr(self, name).any() for name in self.ARRAYS))

    @property
    def nodal(self) -> Floats:
        """`on_nodes`, with the moments that the arms have before they turn."""
        if not self.dyads.any():
            return self.on_nodes
        return np.hstack([self.on_nodes[:, :3], self.on_nodes[:, 3:] + moment_of(self.dyads)])

    @property
    def nodes_with_arms(self) -> list[int]:
        """The nodes at which a force acts at an offset."""
        return list(np.flatnonzero(self.dyads.any((1, 2))).tolist()) if self.dyads.any() else []

    @property
    def node_heights(self) -> dict[int, Floats]:
        """What forces on arms add to the geometric stiffness, if these loads can give one at all."""
        nodes = self.nodes_with_arms
        for tip, forces in self._at_tips:
            raised = any(load.member == tip.member and any(load.offset) for load in self.along)
            tip.refuse_unstable(forces, raised or tip.node in nodes)
        return dict(zip(nodes, height_stiffness(self.dyads[nodes])))

    def _add_built_in(self) -> None:
        structure, parts = self.structure, self.structure.one_way
        of_bars, of_contacts = np.split(parts.play, [len(parts.bars)])
        self.free_strain[:, 0] += structure.pretension_strains()
        self.free_strain[parts.bars, 0] -= parts.sense * of_bars / structure.lines.length[parts.bars]
        self.gaps += structure.contacts.gap - of_contacts

    def _add_node_loads(self, loads: list[tuple[NodeLoad, float]]) -> None:
        if not loads:
            return
        nodes = np.array([self.structure.node_number[load.node] for load, _ in loads])
        table = table_of([(*load.force, *load.moment, *load.offset, factor) for load, factor in loads], 10)
        six, arm = table[:, :6] * table[:, 9:], table[:, 6:9]
        np.add.at(self.on_nodes, nodes, six)
        if arm.any():
            np.add.at(self.dyads, nodes, dyad(arm, six[:, :3]))

    def _add(self, load: Load, factor: float) -> None:
        if isinstance(load, Gravity):
            self.acceleration += factor * np.array(load.gravity)
        elif isinstance(load, Movement):
            self._add_support_movement(load, factor)
        elif isinstance(load, Temperature):
            self._add_thermal_strain(load, factor)
        elif not isinstance(load, NodeLoad):
            row = self.structure.member_number[load.member]
            along = member_load(load, row)
            bends = any(along.first[3:]) or any(along.offset) or isinstance(load, Pressure)
            if bends and self.structure.details[self.structure.detail[row]].kind in ("truss", "cable"):
                raise ModelError(
                    f"member {load.member!r} is a truss bar: it takes no moment, offset or pressure"
                )
            if isinstance(load, Pressure):
                self.pressure[row] += factor * load.pressure
            self.along.append(along if factor == 1 else along._replace(factor=factor))

    def _add_support_movement(self, load: Movement, factor: float) -> None:
        support = self.structure.model.supports.get(load.node)
        for direction, amount in load.displacement:
            if support is None or direction not in support.directions:
                raise ModelError(f"node {load.node!r} is moved in {direction}, but no support holds it there")
            axis = geometry.block_rotation(geometry.node_axes(*support[1:], load.node))[
                DIRECTIONS.index(direction)
            ]
            if self.structure.plane and amount and axis[self.structure.out_of_plane].any():
                raise _out_of_plane(f"displacement of node {load.node!r}")
            self.movement[self.structure.node_number[load.node]] += factor * amount * axis

    def _add_thermal_strain(self, load: Temperature, factor: float) -> None:
        model, row = self.structure.model, self.structure.member_number[load.member]
        detail, place = model.members[load.member].detail, f"temperature of member {load.member!r}"
        expansion = model.materials[detail.material].expansion if detail.material else None
        if expansion is None:
            raise ModelError(f"{place}: its material {detail.material!r} needs an expansion coefficient")
        along_y, along_z = load.gradient
        if any(load.gradient) and detail.kind in ("truss", "cable"):
            raise ModelError(f"{place}: a truss bar takes no gradient")
        roll = self.structure.lines.roll[row]
        if model.plane and abs(along_y * np.sin(roll) + along_z * np.cos(roll)) > 1e-9 * np.hypot(
            *load.gradient
        ):
            raise _out_of_plane(f"gradient of the {place}")
        self.free_strain[row] += factor * expansion * np.array([load.temperature, along_z, -along_y])

    def _add_self_weight(self) -> None:
        structure = self.structure
        if not self.acceleration.any():
            return
        if structure.plane and self.acceleration[structure.out_of_plane[0]]:
            raise _out_of_plane("gravity")
        self.gravity[structure.has_weight] = self.acceleration
        masses, coupled = structure.model.masses, structure.coupled_masses
        if not structure.has_any_mass(weighing=True):
            raise ModelError("gravity has nothing to act on: give a material a density, or add a mass")
        x, y, z = self.acceleration.tolist()
        self._add_node_loads(
            [(NodeLoad("", mass.node, (x, y, z), ZERO, mass.offset), mass.mass) for mass in masses]
        )
        if len(coupled.values):
            axes = structure.in_six(coupled.axes.reshape(len(coupled.values), 2, -1))
            weights = coupled.values * (axes[..., :3].sum(1) @ self.acceleration)
            np.add.at(self.on_nodes, coupled.nodes, weights[:, None, None] * axes)

    def loaded(self) -> Flags:
        """Which members carry loads between their ends."""
        loaded = np.asarray(self.gravity.any(1))
        loaded[[load.member for load in self.along]] = True
        return loaded

    def breaks(self) -> dict[int, list[float]]:
        """The fractions of each member at which its load jumps or kinks."""
        return load_breaks(self.along, self.structure.lines)

    def at(self, places: Places) -> tuple[Floats, Floats | None]:
        """The weighted forces and moments (rows, stations, 6) in local axes, and the dyads of any arms."""
        applied, dyads = self._sum(self.along, places)
        if (gravity := self.gravity[places.members]).any():
            section = self.structure.properties(places.members, places.at)
            gravity = (places.axes @ gravity[:, None, :, None])[..., 0] * places.ds[..., None]
            applied[..., :3] += gravity * section.mass[..., None]
            if section.mass_centre.any():
                of_weight = dyad(section.mass_centre, gravity * section.section_mass[..., None])
                dyads = of_weight if dyads is None else dyads + of_weight
        return applied, dyads

    def on(self, group: MemberGroup) -> tuple[Floats | None, Floats | None]:
        """Weighted loads (members, 6, stations) in local axes, and the stiffness that their height adds."""
        if not (self.along or self.gravity.any()) or not self.loaded()[group.members].any():
            return None, None
        applied, dyads = self.at(Places.of(group))
        if dyads is None:
            return applied.mT, None
        applied[..., 3:] += moment_of(dyads)
        return applied.mT, height_stiffness(dyads)

    def concentrated(self, load: MemberLoad) -> tuple[Floats, Floats]:
        """The force and moment of a point load on a member, and its dyad, in global axes."""
        member, at = np.array([load.member]), np.array([[load.begin]])
        axes = self.structure.lines[member].axes(at)
        six, dyads = self._sum([load], Places(member, at, 0 * at, axes, slice(0, 1)))
        turn = axes[0, 0]
        return (six.reshape(2, 3) @ turn).ravel(), 0 * turn if dyads is None else turn.T @ dyads[0, 0] @ turn

    @property
    def in_local_axes(self) -> list[MemberLoad]:
        """The forces that are given in local axes, yet keep their direction."""
        local = (load for load in self.along if load.axes == "local" and not load.follows)
        return [load for load in local if any(load.first[:3] + load.last[:3])]

    def local_forces(self, group: MemberGroup) -> Floats:
        """Those forces (members, stations, 3), weighted."""
        return self._sum(self.in_local_axes, Places.of(group))[0][..., :3]

    def _sum(self, loads: Sequence[MemberLoad], places: Places) -> tuple[Floats, Floats | None]:
        applied, (chosen, rows) = np.zeros((*places.at.shape, 6)), places.pairs(loads)
        if not len(rows):
            return applied, None
        force, moment, arm = at_stations([loads[i] for i in chosen], places, rows)
        np.add.at(applied, rows, np.concatenate([force, moment], axis=2))
        if self.structure.plane:
            local = np.stack([force, moment + geometry.cross(arm, force)], axis=2)
            sizes = abs(local @ places.axes[rows]).max(1).reshape(-1, 6)
            sizes[:, 3:] /= self.structure.member_scales[places.members[rows], None]
            if (stray := sizes[:, self.structure.out_of_plane].max(1) > STRAY * sizes.max(1)).any():
                name = self.structure.member_names[places.members[rows[stray.argmax()]]]
                raise _out_of_plane(f"load on member {name!r}")
        if not arm.any():
            return applied, None
        dyads = np.zeros((*places.at.shape, 3, 3))
        np.add.at(dyads, rows, dyad(arm, force))
        return applied, dyads


def _out_of_plane(what: str) -> ModelError:
    return ModelError(f"the {what} acts out of the plane of a plane model")
