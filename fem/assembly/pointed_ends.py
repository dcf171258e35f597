"""What the pointed end of a taper can carry.

At a distance x from the point, each stiffness goes as a power x^a, and each section force as a power x^k. The
strain x^(k - a) adds up to a finite motion only if k - a > -1. A mesh would give a finite number in any case,
so the powers are compared before anything is solved. Arrays of six are for N, Vy, Vz, T, My and Mz.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from fem.arrays import Floats
from fem.assembly.member_loads import MemberLoad
from fem.assembly.structure import Structure
from fem.element.fields import AXIAL, BEND_Y, BEND_Z, SHEAR_Y, SHEAR_Z, TWIST
from fem.errors import ModelError
from fem.model import geometry
from fem.validation import DIRECTIONS

# The powers are found from the constants at these two distances, as fractions of the member.
NEAR = np.array([2.0**-30, 2.0**-29])
# A part of a load that is below this share of the whole is round-off.
ROUND_OFF = 1e-9
NO_FORCE = np.full(6, np.inf)
MOTIONS = ("stretch", "shear", "shear", "twist", "rotation", "rotation")
SMALL_SECTION = "give that end a small section instead"


@dataclass(frozen=True)
class Tip:
    """A pointed end. `side` is 0 at the member's start and 1 at its end.

    local: the member's axes there. axes: the same, but that z is the normal of a plane model.
    stiffness: the powers of EA, GAy, GAz, GJ, EIy and EIz; -inf where there is no such strain.
    mass, polar_mass, radius: the powers of those masses, and of the polar radius of gyration squared.
    held: the global directions, as rows of six, that a support holds.
    """

    name: str
    member: int
    side: int
    node: int
    curved: bool
    axes: Floats
    local: Floats
    stiffness: Floats
    mass: float
    polar_mass: float
    radius: float
    eccentric: bool
    held: Floats

    def forces_of(self, nodal: Floats, loads: Iterable[MemberLoad], gravity: Floats) -> Floats:
        """The powers of the section forces under its node's load, members' loads, weight and reactions."""
        weight = np.append(gravity, np.zeros(3))
        parts = [self._part(each, 0) for each in (nodal, *self.held)] + [self._part(weight, self.mass + 1)]
        if self.eccentric and gravity.any():
            parts.append(np.repeat([np.inf, self.mass + 1], 3))
        for load in loads:
            if load.member == self.member and (load.begin, load.end)[self.side] == self.side:
                turn = self.local if load.axes == "local" else np.eye(3)
                near, far = (load.last, load.first) if self.side else (load.first, load.last)
                for six, power in [(near, 0)] if load.begin == load.end else [(near, 1), (far, 2)]:
                    force, moment, arm = np.array([six[:3], six[3:], load.offset]) @ turn
                    parts.append(self._part(np.append(force, moment + np.cross(arm, force)), power))
        return self.by_equilibrium(np.min(parts, axis=0))

    def _part(self, load: Floats, power: float) -> Floats:
        """This power for each component that a global force and moment have."""
        sizes = abs(load.reshape(2, 3) @ self.axes.T)
        return np.where(sizes > ROUND_OFF * sizes.max(1, keepdims=True), power, np.inf).ravel()

    def by_equilibrium(self, powers: Floats) -> Floats:
        """Shear forces add up to moments, and along a curve each component turns into the others."""
        forces, moments = powers[:3], powers[3:]
        if self.curved:
            forces = np.minimum(forces, forces.min() + 1)
        moments = np.minimum(moments, [np.inf, forces[2] + 1, forces[1] + 1])
        return np.append(forces, np.minimum(moments, moments.min() + 1) if self.curved else moments)

    def refuse_unbounded(self, forces: Floats, cause: str, advice: str = "") -> None:
        margins = forces - self.stiffness + 1
        if margins.min() > 0:
            return
        worst = int(margins.argmin())
        motion = "deflection" if worst > 3 and margins[worst] <= -1 else MOTIONS[worst]
        if (margins[1:] > 0).all():
            advice = "give the member axial = false, or "
        self.refuse(f"cannot carry {cause}: its {motion} would be unbounded", advice + SMALL_SECTION)

    def refuse_unstable(self, forces: Floats, raised: bool) -> None:
        """Ever shorter pieces of the tip must need ever more load to buckle, or there is no lowest mode.

        `raised` says that loads on the member act at an offset.
        """
        (N, _, _, T, My, Mz), (_, Ay, Az, J, Iy, Iz) = forces, self.stiffness
        margins = [N + 2 - max(Iy, Iz), N - max(Ay, Az), N + self.radius - J]
        margins += [2 * T + 2 - Iy - Iz, 2 * My + 2 - Iz - J, 2 * Mz + 2 - Iy - J]
        if raised:
            margins.append(forces[:3].min() + 1 - max(J, Iy, Iz))
        if min(margins) <= 0:
            in_plane = min(N + 2 - Iz, N - Ay) > 0 and np.isfinite(J)
            self.refuse(
                "buckles under these loads in ever shorter pieces, so it has no lowest buckling mode, and no "
                "answer in second order",
                "make the model plane, or " * bool(in_plane) + SMALL_SECTION,
            )

    def refuse(self, complaint: str, advice: str = SMALL_SECTION) -> NoReturn:
        raise ModelError(f"the pointed end of member {self.name!r} {complaint}; {advice}")


def tips(structure: Structure) -> list[Tip]:
    if not any(element_type.tapered for element_type in structure.element_types):
        return []
    sections, found = structure.model.sections, []
    for member in np.flatnonzero(structure.where("tapered")).tolist():
        detail = structure.details[structure.detail[member]]
        for side, name in enumerate((detail.section, detail.end_section)):
            if not sections[str(name)].A:
                found.append(_tip(structure, member, side))
    if found:
        structure.alone()  # a refusal does not say which model it is about
    return found


def _tip(structure: Structure, member: int, side: int) -> Tip:
    rows, node = np.array([member]), int(structure.ends[member, side])
    section = structure.properties(rows, abs(side - NEAR)[None])
    element_type = structure.element_types[structure.type_number[member]]
    axes = local = structure.lines[rows].axes(np.array([[float(side)]]))[0, 0]
    constants = {SHEAR_Y: section.Ay, SHEAR_Z: section.Az, TWIST: section.J}
    constants |= {BEND_Y: section.Iy, BEND_Z: section.Iz}
    if structure.plane:
        normal, roll = np.eye(3)[structure.out_of_plane[0]], structure.lines.roll[rows, None]
        axes = np.array([local[0], np.cross(normal, local[0]), normal])
        y, z = (np.round(each, 9) ** 2 for each in (np.sin(roll), np.cos(roll)))
        constants |= {BEND_Z: y * section.Iy + z * section.Iz, SHEAR_Y: y * section.Az + z * section.Ay}
    stiffness = [_power(section.A) if element_type.stretches else -np.inf]
    stiffness += [
        _power(each) if strain in element_type.strains else -np.inf for strain, each in constants.items()
    ]
    name = structure.node_names[node]
    held: Floats = np.zeros((0, 6))
    if support := structure.model.supports.get(name):
        turn = geometry.block_rotation(geometry.node_axes(*support[1:], name))
        held = turn[[DIRECTIONS.index(each) for each in support.directions]]
    return Tip(
        name=structure.member_names[member],
        member=member,
        side=side,
        node=node,
        curved=element_type.curved,
        axes=axes,
        local=local,
        stiffness=np.array(stiffness),
        mass=_power(section.mass),
        polar_mass=_power(section.polar_mass),
        radius=_power(section.polar_radius_squared),
        eccentric=bool(abs(section.mass_centre).max() > 1e-6 * structure.lines.length[member]),
        held=held,
    )


def _power(values: Floats) -> float:
    """That of a constant which has these values at NEAR; infinite if it is zero."""
    near, far = np.broadcast_to(values, (1, 2))[0]
    return round(float(np.log2(far / near)), 4) if near > 0 else np.inf


def refuse_joints(structure: Structure) -> None:
    """A point passes on no moment and hardly any force, so it must be free, or on a fitting support."""
    for tip in tips(structure):
        element_type = structure.element_types[structure.type_number[tip.member]]
        others = (
            structure.spring_nodes,
            structure.links.node,
            structure.coupled_masses.nodes,
            structure.contacts.nodes,
        )
        if (structure.ends == tip.node).sum() > 1 or any(tip.node in nodes for nodes in others):
            tip.refuse(
                f"lies at a joint, node {structure.node_names[tip.node]!r}, but has no stiffness there"
            )
        if element_type.truss:
            tip.refuse("belongs to a truss bar, whose stretch would be unbounded")
        if element_type.on_foundation:
            tip.refuse("is on a foundation, which is not supported")
        if element_type.warps:
            tip.refuse("has a section that warps, which is not supported", f"set Cw = 0, or {SMALL_SECTION}")
        tip.refuse_unbounded(tip.forces_of(np.zeros(6), (), np.zeros(3)), "the reactions of its support")


def refuse_inertia(structure: Structure) -> None:
    """Inertia is a load in every direction. Waves run into a point that cannot carry it, and never return."""
    theory = structure.theory
    for tip in tips(structure):
        force, moment = tip.mass + 1, tip.mass + 1 if tip.eccentric else np.inf
        for load in structure.load_masses.along:
            if load.member == tip.member and (load.begin, load.end)[tip.side] == tip.side:
                force = min(force, 0 if load.begin == load.end else 1)
                moment = min(moment, force if any(load.offset) else np.inf)
        torque = tip.polar_mass + 1 if theory.torsional_inertia else np.inf
        if theory.lumped_mass:
            force, moment, torque = (0 if np.isfinite(each) else each for each in (force, moment, torque))
        for node, mass in zip(structure.mass_nodes, structure.masses):
            if node == tip.node:
                force, moment = 0, 0 if any(mass.offset) or np.any(mass.inertia) else moment
        tip.refuse_unbounded(tip.by_equilibrium(np.repeat([force, moment], 3)), "the inertia of its mass")
        tip.refuse_unbounded(
            np.where(np.arange(6) == TWIST - AXIAL, torque, NO_FORCE),
            "its own inertia in torsion",
            "make the model plane, set torsional_inertia = false, or ",
        )
