"""Which motions of the nodes are free. Supports and rigidity are eliminated exactly, never by springs."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sparse

from fem.arrays import Flags, Floats, Ints
from fem.assembly import pointed_ends
from fem.assembly.elimination import eliminate
from fem.assembly.structure import Structure
from fem.element import releases
from fem.element.element_type import ElementType
from fem.model import geometry
from fem.model.records import Floor
from fem.validation import DIRECTIONS

# A constraint whose pivot is below this all but follows from the others, and multiplies forces.
WEAK = 1e-4


def strain_rows(structure: Structure, element_type: ElementType, members: Ints) -> Floats:
    """The combinations (members, rows, dofs) of their nodes' motions that strain these members.

    They depend on the geometry alone. Rotations are counted as size times angle, and each row is a unit.
    """
    lines = structure.lines[members]
    if element_type.truss:
        along: Floats = np.pad(lines.chord_axes[:, 0], ((0, 0), (0, 3)))[:, structure.directions] / np.sqrt(2)
        return np.hstack([-along, along])[:, None]
    rows = releases.separation(element_type, lines)
    if element_type.hinges:
        names = [structure.member_names[member] for member in members]
        rows = (releases.hinge_elimination(element_type, lines, names) @ rows)[:, len(element_type.hinges) :]
    rows = (
        rows
        @ releases.to_chord_axes(element_type, lines)
        / structure.pair_as_lengths(structure.ends[members])
    )
    return rows / geometry.norm(rows)[:, :, None]


class Constraints:
    """The boundary conditions. The nodal displacements are `basis` times the independent degrees of freedom.

    At each node, the rows of `axes` are directions, of which some are `fixed`: by a support, or because they
    are `unresisted`, such as the spin of a node at which every member is hinged. Inextensible members,
    rigid members and links are multi-point constraints, and make some of the rest `dependent` on the others.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        nodes, width = len(structure.points), structure.dofs_per_node
        self.axes: dict[int, Floats] = {}
        self.fixed = np.zeros((nodes, width), dtype=bool)
        self._support()
        pointed_ends.refuse_joints(structure)
        self.supported = self.fixed.copy()
        self.unresisted = np.zeros_like(self.fixed)
        self._find_unresisted()
        self.fixed |= self.unresisted
        free = np.ones(structure.n_dof, dtype=bool)
        free[: self.fixed.size] = ~self.fixed.ravel()
        free[structure.fixed_warping] = False
        self.dof_scale = structure.dofs.spread(structure.length_scales) ** 2
        self.dof_scale[: self.fixed.size] = structure.as_lengths(np.arange(nodes)).ravel()
        self.independent = np.flatnonzero(free)
        self.dependent = np.zeros(0, dtype=int)
        self.rotation: Any = self._rotation() if self.axes else None
        self.basis: Any = None if self.rotation is None else self.rotation[:, self.independent]
        if len(structure.links) or any(element_type.constrained for element_type in structure.element_types):
            self._eliminate_constraints(free)
        self.n_free = len(self.independent)
        if structure.notes:
            structure.alone()  # a note does not say which model it is about

    def _support(self) -> None:
        structure, kept = self.structure, self.structure.directions
        supports, names = structure.model.supports, [DIRECTIONS[direction] for direction in kept]
        nodes = [structure.node_number[name] for name in supports]
        if nodes:
            kinds: dict[tuple[str, ...], int] = {}
            kind = [kinds.setdefault(each.directions, len(kinds)) for each in supports.values()]
            self.fixed[nodes] = np.array([[name in held for name in names] for held in kinds])[kind]
        for node, (name, support) in zip(nodes, supports.items()):
            if support.x_axis is not None:
                self.axes[node] = geometry.block_rotation(geometry.node_axes(*support[1:], name))[kept][
                    :, kept
                ]

    def _find_unresisted(self) -> None:
        structure = self.structure
        turning = np.flatnonzero(structure.directions >= 3)
        hinged = structure.where("hinges")
        resists_all = np.zeros(len(structure.points), dtype=bool)
        resists_all[structure.ends[~hinged]] = True
        if resists_all.all():
            return
        attached = np.zeros_like(resists_all)
        for nodes in (
            structure.ends,
            structure.spring_nodes,
            structure.coupled_masses.nodes,
            structure.contacts.nodes,
        ):
            attached[nodes] = True
        self._hold_lone_floor_nodes(attached)
        attached[structure.mass_nodes] = attached[structure.links.node] = True
        self.unresisted[~attached] = ~self.fixed[~attached]
        if len(strays := np.flatnonzero(~attached & ~self.fixed.all(1))):
            others = f" (nor are {len(strays) - 1} more)" if len(strays) > 1 else ""
            structure.notes.append(
                f"node {structure.node_names[strays[0]]!r} is not joined to anything{others}"
            )
        # A mass on an arm swings when its node turns: if nothing resists that, it is a mechanism.
        resists_all[
            [node for node, mass in zip(structure.mass_nodes, structure.masses) if any(mass.offset)]
        ] = True
        resists_all[structure.ends[structure.where("on_foundation")]] = True

        resisted = np.zeros((len(resists_all), len(turning), len(turning)))
        bending = hinged & ~structure.where("truss")
        rows: list[tuple[Ints, Floats]] = [
            (
                structure.ends[members],
                strain_rows(structure, element_type, members)
                * structure.pair_as_lengths(structure.ends[members]),
            )
            for element_type, members in structure.by_type(bending)
        ]
        rows.append((structure.spring_nodes, structure.spring_axes[:, None]))
        rows.append((structure.links.node[:, None], structure.links.factors[:, None]))
        # A mass that couples a node's turning to other motions would be changed by holding it.
        coupled = structure.coupled_masses
        mixed = np.delete(coupled.axes, turning, axis=1).any(1)
        rows.append((coupled.nodes[mixed], coupled.axes[mixed, None]))
        for ends, strains in rows:
            for side in range(ends.shape[1]):
                arms = strains[:, :, side * structure.dofs_per_node + turning]
                size = geometry.norm(arms)[:, :, None]
                arms = np.where(size > 1e-12 * geometry.norm(strains)[:, :, None], arms, 0) / np.where(
                    size, size, 1
                )
                np.add.at(resisted, ends[:, side], arms.mT @ arms)
        open_nodes = attached & ~resists_all
        untouched = open_nodes & ~resisted.any((1, 2))
        self.unresisted[np.ix_(untouched, turning)] = ~self.fixed[np.ix_(untouched, turning)]
        for node in np.flatnonzero(open_nodes & ~untouched).tolist() if len(turning) > 1 else ():
            self._hold_unresisted(node, turning, resisted[node])
        if not structure.plane:
            self._note_spinning(np.flatnonzero(bending & ~structure.where("rigid")))

    def _hold_unresisted(self, node: int, block: Ints, resisted: Floats) -> None:
        """Among a node's translations or its rotations, hold those on which `resisted` does no work."""
        axes = self.axes.get(node, np.eye(self.structure.dofs_per_node)).copy()
        free = block[~self.fixed[node, block]]
        amounts, directions = np.linalg.eigh(axes[free][:, block] @ resisted @ axes[free][:, block].T)
        if (unresisted := amounts < 1e-14).any():
            axes[free] = directions.T @ axes[free]
            self.axes[node], self.unresisted[node, free] = axes, unresisted

    def _hold_lone_floor_nodes(self, attached: Flags) -> None:
        """A node that has only a floor, as at its centre of mass, has nothing to move it out of the plane."""
        links, sliding = self.structure.links, np.flatnonzero(self.structure.directions < 3)
        for node in np.unique(links.node[links.of_kind(Floor)]).tolist():
            if not attached[node]:
                pushes = links.factors[links.node == node][:, sliding]
                self._hold_unresisted(node, sliding, pushes.T @ pushes)

    def _note_spinning(self, beams: Ints) -> None:
        """Holding a node's spin is harmless, unless a beam's own section spins with it."""
        structure = self.structure
        for member in beams[self.unresisted[structure.ends[beams]].any((1, 2))].tolist():
            tangents = structure.lines[np.array([member])].axes(np.array([[0.0, 1.0]]))[0, :, 0]
            for side, node in enumerate(structure.ends[member].tolist()):
                spins = self.axes.get(node, np.eye(6))[self.unresisted[node], 3:] @ tangents[side]
                if (side, 3) not in structure.element_types[structure.type_number[member]].hinges and any(
                    abs(spins) > 1e-6
                ):
                    structure.notes.append(
                        f"nothing stops member {structure.member_names[member]!r} from spinning on its axis; "
                        f"it is taken to be held at node {structure.node_names[node]!r}, as by a fork"
                    )
                    return

    def _rotation(self) -> Any:
        """The matrix from motions along each node's own axes to motions along the global ones."""
        size = self.structure.n_dof
        dofs = self.structure.node_dofs(np.array(list(self.axes))[:, None])
        plain = np.setdiff1d(np.arange(size), dofs)
        rows = np.concatenate([plain, np.repeat(dofs, dofs.shape[1], axis=1).ravel()])
        columns = np.concatenate([plain, np.tile(dofs, dofs.shape[1]).ravel()])
        values = np.concatenate([np.ones(len(plain)), np.array(list(self.axes.values())).mT.ravel()])
        return sparse.csr_array((values, (rows, columns)), shape=(size, size))

    def _eliminate_constraints(self, free: Any) -> None:
        structure = self.structure
        conditions: list[dict[int, float]] = []
        for element_type, members in structure.by_type(structure.where("constrained")):
            rows = strain_rows(structure, element_type, members)[:, : element_type.constrained]
            for ends, dofs, each in zip(
                structure.ends[members], structure.node_dofs(structure.ends[members]), rows
            ):
                for side, node in enumerate(ends.tolist()):
                    if node in self.axes:
                        columns = slice(side * structure.dofs_per_node, (side + 1) * structure.dofs_per_node)
                        each[:, columns] = each[:, columns] @ self.axes[node].T
                kept = dofs[free[dofs]].tolist()
                conditions += [dict(zip(kept, row)) for row in each[:, free[dofs]].tolist()]
        members_own = len(conditions)
        solved, pivots = eliminate(conditions + self._link_conditions(free))
        if min(pivots[:members_own], default=1.0) < WEAK:
            structure.notes.append(
                "members that cannot stretch are nearly, but not quite, in line, so they lock like a "
                "flat arch; check the coordinates, or let them stretch"
            )
        if min(pivots[members_own:], default=1.0) < WEAK:
            link = structure.links.place(structure.links.owner[np.argmin(pivots[members_own:])])
            structure.notes.append(
                f"{link} nearly, but not quite, follows from the supports and other constraints, so it locks "
                "the structure with large forces; check its factors and the coordinates"
            )
        self.dependent = np.array(sorted(solved), dtype=int)
        free[self.dependent] = False
        self.independent = np.flatnonzero(free)
        entries = [
            (dependent, leader, value)
            for dependent, terms in solved.items()
            for leader, value in terms.items()
        ]
        entries += [(leader, leader, 1.0) for leader in self.independent.tolist()]
        table = np.array(entries).reshape(-1, 3)
        moved, independent = table[:, 0].astype(int), table[:, 1].astype(int)
        values = table[:, 2] * self.dof_scale[independent] / self.dof_scale[moved]
        places = moved, np.searchsorted(self.independent, independent)
        basis = sparse.csr_array((values, places), shape=(len(free), len(self.independent)))
        self.basis = basis if self.rotation is None else self.rotation @ basis

    def _link_conditions(self, free: Flags) -> list[dict[int, float]]:
        structure, links = self.structure, self.structure.links
        conditions: list[dict[int, float]] = [{} for _ in range(len(links))]
        dofs, factors = (
            structure.node_dofs(links.node[:, None]),
            links.factors / structure.as_lengths(links.node),
        )
        for equation, node, own_dofs, row in zip(links.equation.tolist(), links.node.tolist(), dofs, factors):
            own = self.axes[node] @ row if node in self.axes else row
            conditions[equation].update(zip(own_dofs[free[own_dofs]].tolist(), own[free[own_dofs]].tolist()))
        return conditions

    def restrict_columns(self, matrix: Any) -> Any:
        """`matrix @ basis`."""
        if self.basis is None:
            return matrix[:, self.independent]
        return matrix @ self.basis

    @cached_property
    def _transposed(self) -> Any:
        return self.basis.T

    def restrict(self, forces: Floats) -> Floats:
        """The forces on the independent degrees of freedom, from columns of forces on the nodes."""
        return forces[self.independent] if self.basis is None else np.asarray(self._transposed @ forces)

    def expand(self, free: Floats) -> Floats:
        """The motions of the nodes, from columns of the independent degrees of freedom."""
        if self.basis is not None:
            return np.asarray(self.basis @ free)
        motions = np.zeros((self.structure.n_dof, *free.shape[1:]))
        motions[self.independent] = free
        return motions

    def to_node_axes(self, nodal: Floats) -> Floats:
        return nodal.copy() if self.rotation is None else np.asarray(self.rotation.T @ nodal)

    def to_global_axes(self, nodal: Floats) -> Floats:
        return nodal.copy() if self.rotation is None else np.asarray(self.rotation @ nodal)
