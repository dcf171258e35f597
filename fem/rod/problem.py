"""A structure and its loads, checked and made ready for large displacements."""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.assembly.constraints import Constraints
from fem.assembly.loading import STRAY, Loading
from fem.assembly.mechanisms import refuse_mechanism
from fem.assembly.structure import Structure
from fem.errors import MechanismError, ModelError
from fem.rod import connections
from fem.rod.cables import Ties
from fem.rod.imperfect_shape import ImperfectShape
from fem.rod.nodes import Nodes
from fem.rod.scope import refuse, refuse_undefined

# What cannot stretch is given a stiffness in the factorised matrix alone. It is at least this many times the
# stiffest flexible part's, so that iteration soon removes its effect.
PENALTY = 1e3
# Those stiffnesses follow the members' EA / L up to this ratio. A greater one would only add round-off.
SHARING = 100.0


class Stage(NamedTuple):
    """The loads are `constant` plus the load factor times `growing`."""

    constant: Loading
    growing: Loading


class Problem:
    """`preload` applies any held case, pretensions and weight of cables. The `main` stage follows it.

    mechanism: the error to raise if neither tension nor contacts turn out to hold the structure.
    slack: which members, and then which contacts, carry nothing as the model draws them.
    plain_rod: leave out Wagner's and Engesser's terms, which gives the rod of Reissner and Simo.

    Arrays over the members:
    energy: the order of the energy of its softest deformation of unit size, such as EI / L.
    compliance: what the factorised matrix lets it give under a unit force, if it cannot stretch.
    normals: the axis about which its pressure is turned from the tangent.
    """

    def __init__(
        self,
        structure: Structure,
        growing: dict[str, float],
        held: dict[str, float],
        imperfect: ImperfectShape,
        plain_rod: bool = False,
    ) -> None:
        self.cases = {*growing, *held}
        refuse_undefined(structure, self.cases)
        self.structure, self.imperfect, self.notes = structure, imperfect, structure.notes
        self.plain_rod = plain_rod
        self.given = [Loading(structure, held), Loading(structure, growing)]
        first, second = map(_for_rods, self.given)
        self.constraints = constraints = Constraints(structure)
        self.ties = ties = Ties(structure, first.loaded() | second.loaded())
        props, early = ties.hang(first, second)
        self.mechanism = _mechanism(constraints)
        self.early = early.loaded()
        self.loads = [first, second]
        self.nodes = Nodes(structure, constraints, self.loads)
        self.links = connections.LinkMeasures(structure)
        axes = np.concatenate([self.nodes.axes, np.tile(np.eye(6), (len(self.links.bodies), 1, 1))])
        self.links.groups = [each.along(axes) for each in self.links.groups]
        self.springs = connections.of_springs(structure).along(axes)
        self.contacts = connections.of_contacts(structure).along(axes)
        self.slack = np.append(ties.slack, structure.contacts.gap > 0)
        first, second = first.plus(early), second.plus(early, -1)
        fit = Loading(structure, {})
        fit.free_strain[:, 0] = ties.free_strain / ties.ratio
        # A contact that overlaps starts by just touching.
        fit.gaps[:], props.gaps[:] = structure.contacts.gap, -structure.contacts.gap.clip(max=0)
        self.preload = None
        if not (first.zero and props.zero):
            self.preload = Stage(fit.plus(props), first.plus(props, -1))
        self.main = Stage(fit.plus(first), second)
        self.pressed = (first.pressure != 0) | (second.pressure != 0)
        self.normals = self._pressure_normals()
        self._find_scales()
        constrained = sum(
            element_type.constrained * len(rows)
            for element_type, rows in structure.by_type(structure.where("constrained") & ~ties.hanging)
        )

        self.redundant = constrained > 0 and len(constraints.dependent) < constrained + len(structure.links)

    def part(self, number: int) -> tuple[str, str]:
        """How a message speaks of a member or a contact, and of its state when it carries nothing."""
        if (contact := number - self.structure.n_members) < 0:
            return f"member {self.structure.member_names[number]!r}", "slack"
        return f"the contact at {self.structure.model.contacts[contact].node!r}", "open"

    def _pressure_normals(self) -> Floats:
        structure = self.structure
        normals = np.zeros((structure.n_members, 3))
        for element_type, rows in structure.by_type(self.pressed):
            axes = structure.lines[rows].axes(np.tile(np.linspace(0, 1, 7), (len(rows), 1)))[:, :, 2]
            normals[rows] = axes[:, 0]
            if len(twisted := rows[np.ptp(axes, axis=1).max(1) > STRAY]):
                name = structure.member_names[twisted[0]]
                refuse(
                    f"the pressure on member {name!r}, which leaves its x-y plane,",
                    "use a line load",
                )
            if any(direction < 3 for _, direction in element_type.hinges + element_type.springs):
                refuse(
                    f"the pressure on member {structure.member_names[rows[0]]!r}, which has a sliding end,",
                    "use a line load",
                )
            if structure.plane and (stray := abs(normals[rows, structure.out_of_plane[0]]) < 1 - STRAY).any():
                name = structure.member_names[rows[stray.argmax()]]
                raise ModelError(f"the load on member {name!r} acts out of the plane of a plane model")
        return normals

    def _find_scales(self) -> None:
        structure, size = self.structure, self.structure.length_scale
        rows, length = np.arange(structure.n_members), structure.lines.length
        section = structure.properties(rows, np.full((len(rows), 1), 0.5))
        axial = (section.E * section.A)[:, 0] / length
        bending = section.E * np.hstack([section.Iy, section.Iz])
        if structure.plane:
            roll = structure.lines.roll[:, None]
            bending = (bending * np.hstack([np.sin(roll), np.cos(roll)]) ** 2).sum(1, keepdims=True)
        rigid, stretches = structure.where("rigid"), structure.where("stretches")
        beams = ~(rigid | structure.where("truss"))
        self.bending = bending.min(1) * beams
        energy = np.where(beams, self.bending / length, axial * length**2 * stretches)
        energy = np.where(self.ties.hanging, self.ties.tension * length, energy)
        turning = structure.in_six(structure.spring_axes[:, : structure.dofs_per_node])[:, 3:].any(1)
        springs = abs(structure.spring_stiffness) * np.where(turning, 1, size**2)
        contacts = structure.contacts.compliance
        flexible = np.concatenate([energy[energy > 0], springs, size**2 / contacts[contacts > 0]])
        self.softest = float(flexible.min()) if len(flexible) else structure.stiffest * size
        self.energy = np.where(energy > 0, energy, self.softest)
        stiffnesses = [axial[stretches], 12 * self.bending / length**3, flexible / size**2]
        soft = min(self.softest, self.bending[beams].min(initial=np.inf) / size) / size**2
        stiff = float(np.concatenate(stiffnesses).max(initial=soft))
        # This balances the error of the stand-in stiffness against the round-off that it causes.
        penalty = max(np.sqrt(stiff * soft / np.finfo(float).eps), PENALTY * stiff)
        # Members that cannot stretch share redundant forces in proportion to EA / L, as in linear analysis.
        unstretched = ~(stretches | rigid)
        self.link_compliance = 1 / penalty
        self.compliance = np.full(len(rows), 1 / penalty)
        if unstretched.any():
            self.compliance[unstretched] *= np.maximum(
                axial[unstretched].min() / axial[unstretched], 1 / SHARING
            )


def _for_rods(given: Loading) -> Loading:
    """The same loads, with pressure only in `pressure`, and point loads at joined ends on their nodes."""
    loads, structure = copy(given), given.structure
    loads.on_nodes, loads.dyads, loads.along = given.on_nodes.copy(), given.dyads.copy(), []
    for load in given.along:
        of = structure.element_types[structure.type_number[load.member]]
        joined = [
            side for side in (0, 1) if of.truss or all(end != side for end, _ in of.hinges + of.springs)
        ]
        if load.concentrated and load.begin in joined:
            node, (six, dyad) = structure.ends[load.member, int(load.begin)], given.concentrated(load)
            loads.on_nodes[node] += six
            loads.dyads[node] += dyad
        elif not load.follows:
            loads.along.append(load)
    return loads


def _mechanism(constraints: Constraints) -> MechanismError | None:
    """Tension or contacts can hold what linear theory calls a mechanism, such as a net of cables."""
    try:
        refuse_mechanism(constraints.structure, constraints)
    except MechanismError as error:
        return error
    return None
