"""Where each unknown stands in the one vector that holds them all.

The vector begins with the structure's own degrees of freedom, numbered as in linear analysis. Those of the
links and contacts follow, and up to there it is the same on every mesh. Then come those of the cuts between
segments, and the elements' internal unknowns. The load factor is the last.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.element.fields import AXIAL, BEND_Y, BEND_Z
from fem.rod.basis import RodType
from fem.rod.connections import Measures
from fem.rod.element import EXTRA_ROWS, FACTOR, MULTIPLIERS, START, START_SPIN, STRAINS
from fem.rod.mesh import RodMesh
from fem.rod.problem import Problem, Stage
from fem.rod.rods import Rods

# A missing degree of freedom is mapped to a dummy place, which always holds zero.
DUMMY, LOAD_FACTOR = -2, -1
# A segment that is less than this share of its member is treated like one that cannot stretch.
SHORT = 1e-3
# The most elements computed together, which bounds the working memory.
GROUP_SIZE = 1000
# The share of its stiffness that a slack bar keeps in the factorised matrix, so that its nodes do not float.
SLACK_STIFFNESS = 1e-10


@dataclass(frozen=True)
class Group:
    """Like elements. The first of their `dofs` are `shared` with others, and the rest are internal.

    multipliers: how many of the internal unknowns are Lagrange multipliers.
    scale: makes the internal unknowns comparable.
    regularisation: is added to their diagonal, in the factorised matrix alone.
    """

    dofs: Ints
    shared: int
    multipliers: int
    scale: Floats
    regularisation: Floats


@dataclass(frozen=True)
class RodGroup(Group):
    """nodes: at both ends. quaternions: the rows of their rotations; a pinned start has one of its own.

    places: the unknown of each row of an element's residual. kept: the rows that make its `dofs`.
    """

    rods: Rods
    nodes: Ints
    quaternions: Ints
    places: Ints
    kept: Ints

    @property
    def strain_dofs(self) -> Ints:
        return self.places[:, STRAINS]

    @property
    def multiplier_dofs(self) -> Ints:
        return self.places[:, MULTIPLIERS]


@dataclass(frozen=True)
class LinkGroup(Group):
    """Equations of links, or contacts. The last unknown is the force; before it is a contact's opening."""

    measures: Measures


class OneWay(NamedTuple):
    """The one-way bars and the contacts, by their numbers among the members and then the contacts.

    Each has an unknown for its `force` and one for its `play`. Times their `signs`, neither may be negative.
    """

    parts: Ints
    force: Ints
    play: Ints
    signs: Floats


class Dofs:
    """The cuts count as nodes, after the structure's `own_nodes`. `node_dofs` has six places for each node.

    These arrays weigh the unknowns against one another:
    motion_scale: makes a displacement, a rotation or a strain a pure number. Zero for multipliers.
    force_scale: makes a multiplier a force.
    load_scale: makes a multiplier a pure number, which is near 1 when its member buckles.
    energy_scale: is roughly the stiffness of each strain and spring.
    """

    def __init__(self, problem: Problem, stage: Stage, mesh: RodMesh) -> None:
        structure = problem.structure
        self.problem, self.structure, self.mesh = problem, structure, mesh
        self.own_nodes, self.size = len(structure.points), structure.n_dof
        cuts = self.own_nodes + np.cumsum(~mesh.last) - 1
        end = np.where(mesh.last, structure.ends[mesh.member, 1], cuts)
        start = np.where(mesh.first, structure.ends[mesh.member, 0], np.roll(end, 1))
        self.ends = np.column_stack([start, end])
        self.n_nodes = self.n_quaternions = self.own_nodes + int((~mesh.last).sum())
        self._number_nodes()
        self.groups = [self._group(Rods(problem, stage, mesh, rows, of)) for of, rows in self._types()]
        self.size += 2
        self.all_groups: list[Group] = [*self.groups, *self.links, *self.contacts]
        for places in (
            self.node_dofs,
            *(group.places for group in self.groups),
            *(group.dofs for group in self.all_groups),
        ):
            places %= self.size
        self.spring_dofs = self.node_dofs[structure.spring_nodes].reshape(-1, 12)
        self._find_free()
        self._find_scales()
        self._find_one_way()

    def load_level(self, values: Floats) -> float:
        """Roughly the greatest force over one that would buckle the softest member, but at most 1."""
        force = float(abs(self.force_scale * values).max())
        return min(force * self.structure.length_scale / self.problem.softest, 1.0)

    def _take(self, count: int, each: int) -> Ints:
        """The next places in the vector."""
        self.size += count * each
        return np.arange(self.size - count * each, self.size).reshape(count, each)

    def _number_nodes(self) -> None:
        structure, mesh, own = self.structure, self.mesh, self.own_nodes
        self.node_dofs = np.full((self.n_nodes, 6), DUMMY)
        self.node_dofs[:own, structure.directions] = structure.node_dofs(np.arange(own)[:, None])
        bodies = np.full((len(self.problem.links.bodies), 6), DUMMY)
        bodies[:, structure.directions] = self._take(len(bodies), structure.dofs_per_node)
        self._body_dofs, joined = bodies, np.vstack([self.node_dofs[:own], bodies])
        self.links = [self._link_group(each, joined, False) for each in self.problem.links.groups]
        self.contacts = (
            [self._link_group(self.problem.contacts, joined, True)] if structure.model.contacts else []
        )
        self.n_common = self.size
        self.node_dofs[own:, structure.directions] = self._take(self.n_nodes - own, structure.dofs_per_node)
        rows = np.flatnonzero(structure.where("warps")[mesh.member] & (mesh.end > mesh.begin))
        cut = rows[mesh.end[rows] < 1]
        self.twist_rates = np.zeros((len(mesh.member), 2), dtype=int)
        self.twist_rates[rows] = structure.warping[mesh.member[rows]]
        self.twist_rates[cut, 1] = self.twist_rates[cut + 1, 0] = self._take(len(cut), 1)[:, 0]
        self.node_of = np.zeros(self.size, dtype=int)
        self.node_of[self.node_dofs[:, structure.directions]] = np.arange(self.n_nodes)[:, None]
        self.node_of[self.twist_rates[rows]] = self.ends[rows]
        self.node_of[bodies[:, structure.directions]] = np.array(self.problem.links.bodies)[:, None]

    def _link_group(self, measures: Measures, node_dofs: Ints, opens: bool) -> LinkGroup:
        problem, count = self.problem, len(measures.nodes)
        shared, stiffness = node_dofs[measures.nodes].reshape(count, -1), self.contact_stiffness
        added = np.array([SLACK_STIFFNESS * stiffness, -problem.link_compliance])[not opens :]
        scale = np.array([stiffness**-0.5, stiffness**0.5])[not opens :]
        dofs = np.hstack([shared, self._take(count, 1 + opens)])
        return LinkGroup(
            dofs, shared.shape[1], 1, np.tile(scale, (count, 1)), np.tile(added, (count, 1)), measures
        )

    @property
    def contact_stiffness(self) -> float:
        """The order of a member's axial stiffness."""
        size = self.structure.length_scale
        return max(self.structure.stiffest, self.problem.softest / size) / size

    def _types(self) -> list[tuple[RodType, Ints]]:
        structure, mesh = self.structure, self.mesh
        share = mesh.end - mesh.begin
        traits = [mesh.first, mesh.last, share > 0, share < SHORT, mesh.strings, mesh.degree]
        traits += [structure.type_number[mesh.member], self.problem.ties.sign[mesh.member] != 0]
        rows: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for row, key in enumerate(np.column_stack(traits).tolist()):
            rows[tuple(key)].append(row)
        types: dict[RodType, list[int]] = defaultdict(list)
        for key, alike in rows.items():
            types[self._type(key)] += alike
        return [
            (rod_type, np.sort(alike)[start : start + GROUP_SIZE])
            for rod_type, alike in types.items()
            for start in range(0, len(alike), GROUP_SIZE)
        ]

    def _type(self, traits: tuple[int, ...]) -> RodType:
        first, last, solid, short, string, degree, number, one_way = traits
        of = self.structure.element_types[number]
        strains = [strain for strain in of.strains if strain != AXIAL or of.stretches]
        if string:
            strains += [BEND_Z] if of.plane else [BEND_Y, BEND_Z]
        joints = tuple(joint for joint in of.hinges + of.springs if (first, last)[joint[0]] and not of.truss)
        # A curved member gives by bending, and a bar that is cut has nothing to bend.
        straight = not (of.stretches or of.curved) or (of.truss and not (string or (first and last)))
        return RodType(
            of.plane,
            of.truss,
            tuple(strains) if solid and not of.rigid else (),
            joints,
            (of.truss and bool(first or string), of.truss and bool(last or string)),
            of.warps and bool(solid),
            bool(one_way and not string),
            bool(short or straight),
            degree,
        )

    def _group(self, rods: Rods) -> RodGroup:
        of, count, directions = rods.type, len(rods.rows), self.structure.directions
        at_start, at_end = (directions[directions < 3] if pinned else directions for pinned in of.pinned)
        rows = np.arange(rods.basis.columns + EXTRA_ROWS)
        own_spins = rows[START_SPIN][2 if of.plane else 1 :] if of.pinned[0] else rows[:0]
        twist_rates, strains = np.split(rows[STRAINS], [2 * of.warps])
        shared = [*at_end, FACTOR, *rows[START][at_start], *twist_rates]
        internal = [*own_spins, *strains, *rows[MULTIPLIERS][at_end]]
        nodes, places = self.ends[rods.rows], np.full((count, len(rows)), DUMMY)
        places[:, rows[START][at_start]] = self.node_dofs[nodes[:, :1], at_start]
        places[:, at_end] = self.node_dofs[nodes[:, 1:], at_end]
        places[:, twist_rates] = self.twist_rates[rods.rows, : len(twist_rates)]
        places[:, internal] = self._take(count, len(internal))
        quaternions = nodes.copy()
        if of.pinned[0]:
            quaternions[:, 0] = self.n_quaternions + np.arange(count)
            self.n_quaternions += count

        motion, load, energy = (each[:, internal] for each in self._scales(rods))
        sizes = np.where(energy > 0, energy, self._unit_energy(rods)[:, None] * (motion + load) ** 2)
        added = np.zeros(places.shape)
        if of.stiff:
            share = rods.length / rods.member_length
            compliance = self.problem.compliance[rods.members] * np.where(share < SHORT, 1, share)
            added[:, MULTIPLIERS] = -np.column_stack([compliance, compliance / rods.member_length**2]).repeat(
                3, 1
            )
        if of.one_way:
            added[:, strains[-1]] = SLACK_STIFFNESS * rods.stiffness[:, 0, 0]
        scale, kept = (sizes + abs(added[:, internal])) ** -0.5, np.array(shared + internal)
        layout = places[:, kept], len(shared), len(at_end), scale, added[:, internal]
        return RodGroup(*layout, rods, nodes, quaternions, places, kept)

    def _unit_energy(self, rods: Rods) -> Floats:
        """The order of the energy of each element's softest deformation of unit size."""
        share = rods.length / rods.member_length
        return np.asarray(self.problem.energy[rods.members] * (share if rods.type.truss else 1 / share))

    def _scales(self, rods: Rods) -> tuple[Floats, Floats, Floats]:
        """Those of motion, load and energy, for every row of the elements' residuals but the nodes'."""
        basis, length, unit = rods.basis, rods.length[:, None], self._unit_energy(rods)[:, None]
        motion, load, energy = np.zeros((3, len(length), basis.columns + EXTRA_ROWS))
        in_joint = basis.strains[basis.rod].any((0, 1)) == 0
        turning = basis.component >= 3
        sizes = np.where(in_joint, np.where(turning, 1, 1 / length), np.where(turning, length, 1))
        motion[:, STRAINS] = sizes / np.sqrt(2 * np.maximum(basis.degrees, 0) + 1)
        motion[:, START_SPIN] = rods.type.pinned[0]
        load[:, MULTIPLIERS] = np.hstack([length / unit, 1 / unit]).repeat(3, 1)
        energy[:, STRAINS] = np.einsum("mii->mi", rods.stiffness)
        if rods.type.truss:
            # A cable's curvature is resisted by its tension.
            energy[:, STRAINS] += turning * unit * (motion[:, STRAINS] / (basis.degrees + 1)) ** 2
        return motion, load, energy

    def _find_free(self) -> None:
        """`active` unknowns are solved for. Those that are also shared are `free`, and have an `equation`."""
        self.active: Flags = np.zeros(self.size, dtype=bool)
        shared = np.arange(self.size) < self.structure.n_dof
        for group in self.all_groups:
            self.active[group.dofs] = shared[group.dofs[:, : group.shared]] = True
        self.active[self.node_dofs[: self.own_nodes]] = ~self.problem.nodes.fixed
        self.active[self.structure.fixed_warping] = self.active[DUMMY] = False
        self.free = np.flatnonzero(self.active & shared)
        # The others go to a spare last equation, which is discarded.
        self.equation = np.full(self.size, len(self.free), dtype=np.int32)
        self.equation[self.free] = np.arange(len(self.free))

    def _find_scales(self) -> None:
        per_length = np.repeat([1 / self.structure.length_scale, 1], 3)
        scales = np.zeros((4, self.size))
        self.motion_scale, self.load_scale, self.energy_scale, self.force_scale = scales
        for group in self.groups:
            for whole, part in zip(scales, self._scales(group.rods)):
                np.maximum.at(whole, group.places, part)
            self.force_scale[group.multiplier_dofs] = per_length[::-1]
        self.motion_scale[self.node_dofs] = self.motion_scale[self._body_dofs] = per_length
        for each in self.links + self.contacts:
            self.force_scale[each.dofs[:, -1]] = 1
            self.load_scale[each.dofs[:, -1]] = 1 / (
                per_length[0] * self.problem.energy.max(initial=self.problem.softest)
            )
            self.motion_scale[each.dofs[:, each.shared : -1]] = per_length[0]
        springs = abs(self.structure.spring_stiffness)[:, None] * self.problem.springs.L**2
        np.add.at(self.energy_scale, self.spring_dofs, springs)
        scales[:, DUMMY:] = 0

    def _find_one_way(self) -> None:
        rows = [(np.zeros(0, dtype=int),) * 3 + (np.zeros((0, 2)),)]
        for group in self.groups:
            if group.rods.type.one_way:
                members, strains = group.rods.members, group.strain_dofs
                rows.append(
                    (
                        members,
                        strains[:, 0],
                        strains[:, -1],
                        np.outer(self.problem.ties.sign[members], [1, -1]),
                    )
                )
        for each in self.contacts:
            parts = self.structure.n_members + np.arange(len(each.dofs))
            rows.append((parts, each.dofs[:, -1], each.dofs[:, -2], np.ones((len(parts), 2))))
        self.one_way = OneWay(*map(np.concatenate, zip(*rows)))
