"""The degrees of freedom of a structure on a mesh, and the transformation Z to the elements' coordinates.

Every matrix is Z^T (element matrices) Z. Products are formed in that order, never with the assembled
matrix, so that they stay accurate when the assembled one is ill-conditioned.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import scipy.sparse as sparse

from fem import progress
from fem.arrays import Floats, Ints
from fem.assembly.batch import Partition, at_most
from fem.assembly.constraints import Constraints
from fem.assembly.groups import Group, MemberGroup
from fem.assembly.mesh import Mesh
from fem.assembly.pieces import Piece
from fem.assembly.structure import Structure
from fem.element.beam import EXTRA_POINTS
from fem.element.fields import FIELDS
from fem.element.quadrature import Interpolant
from fem.linalg.team import shared_map

# Up to this many equations a model, dense algebra is the quicker.
DENSE = 220
# The most numbers in the columns of coordinates that are worked on at once.
CHUNK = 10_000_000
# The most numbers in a batch's shape functions and dense matrices, which bounds its memory.
BATCH_NUMBERS = 12_000_000
# A piece of a system takes groups until it has this many coordinates.
PIECE = 40_000


class System:
    """A structure on a mesh. Its degrees of freedom are the independent ones of the nodes, then the bubbles.

    `equations` and `coordinates` tell apart the rows of the models in a batch.
    """

    def __init__(self, structure: Structure, constraints: Constraints, mesh: Mesh) -> None:
        self.structure, self.constraints, self.mesh = structure, constraints, mesh
        if structure.n_models > 1:
            structure.members.agreed(np.column_stack([mesh.degrees, mesh.segments, mesh.exact]))
            at_most(BATCH_NUMBERS // _numbers_a_model(structure, constraints, mesh), structure.n_models)
        progress.report(f"forming the elements of {structure.n_members:,} members")
        self.member_groups = [MemberGroup(structure, *alike) for alike in mesh.groups(structure)]
        self.groups: list[Group] = [*self.member_groups]
        self.springs = self._scalars(
            structure.spring_nodes, structure.spring_axes, structure.spring_stiffness
        )
        self.coupled_masses = self._scalars(*structure.coupled_masses[:3])
        self.lumped_nodes = None
        if count := len(structure.lumped_nodes):
            same = np.broadcast_to(
                np.eye(structure.dofs_per_node), (count, structure.dofs_per_node, structure.dofs_per_node)
            )
            self.lumped_nodes = Group(
                structure.node_dofs(structure.lumped_nodes[:, None]), same, structure.dofs_per_node
            )
            self.groups.append(self.lumped_nodes)
        self.n_coordinates = 0
        for group in self.groups:
            group.place = slice(self.n_coordinates, self.n_coordinates + len(group.dofs) * group.size)
            self.n_coordinates = group.place.stop
        self._connect()

    def _scalars(self, nodes: Ints, axes: Floats, values: Floats) -> Group | None:
        """Add a group whose coordinates, squared, are twice the energies of springs or of coupled masses."""
        if not len(nodes):
            return None
        self.groups.append(
            Group(self.structure.node_dofs(nodes), (np.sqrt(abs(values))[:, None] * axes)[:, None], 1)
        )
        return self.groups[-1]

    def _connect(self) -> None:
        group: Group
        numbers = np.arange(self.n_coordinates)
        self.elastic = np.zeros(self.n_coordinates)
        bubbles, constrained = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
        for group in self.member_groups:
            first, rigid = group.elements.first_strain, group.elements.element_type.constrained
            group.part(self.elastic)[:, first + rigid + group.elements.element_type.slack :] = 1
            constrained.append(group.part(numbers)[:, first : first + rigid].ravel())
            bubbles.append(group.part(numbers)[:, group.nodal :].ravel())
        if self.springs:
            self.elastic[self.springs.place] = 1
        self.bubbles, self.constrained = np.concatenate(bubbles), np.concatenate(constrained)
        self.n_nodal = self.constraints.n_free
        self.n_dof = self.n_nodal + len(self.bubbles)
        self.transformation = _stacked_rows(self.groups, self.structure.n_dof)
        self.to_nodes = self.transformation.T
        self._partition()

    def _partition(self) -> None:
        structure = self.structure
        owner = np.concatenate(
            [np.repeat(structure.dofs.owner[each.dofs[:, 0]], each.size) for each in self.groups]
            or [np.zeros(0, dtype=int)]
        )
        self.coordinates = Partition(owner, structure.n_models)
        nodal = structure.dofs.owner[self.constraints.independent]
        self.equations = Partition(np.concatenate([nodal, owner[self.bubbles]]), structure.n_models)
        # Many constraints can leave few equations, whose dense products would still be long.
        small = structure.dofs.each <= 3 * DENSE and self.coordinates.each <= 8 * DENSE
        self.dense = self.equations.each <= DENSE and small
        if not self.dense:
            structure.alone()

    def gather(self, dofs: Floats) -> Floats:
        """The coordinates that columns of the degrees of freedom give."""
        return self.whole.gather(self.constraints.expand(dofs[: self.n_nodal]), dofs)

    def scatter(self, forces: Floats) -> Floats:
        """The forces on the degrees of freedom that columns of forces on the coordinates add up to."""
        total = np.empty((self.n_dof, forces.shape[1]))
        total[: self.n_nodal] = self.constraints.restrict(self.whole.scatter(forces, total))
        return total

    @cached_property
    def whole(self) -> Piece:
        return Piece(self.groups, range(len(self.groups)), self._bubble_places, self.transformation)

    @cached_property
    def _pieces(self) -> list[Piece]:
        starts = [0]
        for number, group in enumerate(self.groups):
            if group.place.start - self.groups[starts[-1]].place.start >= PIECE and not self.dense:
                starts.append(number)
        if len(starts) == 1:
            return [self.whole]
        spans = map(range, starts, [*starts[1:], len(self.groups)])
        return [Piece(self.groups, numbers, self._bubble_places, self.transformation) for numbers in spans]

    def on_pieces(self, work: Callable[[Piece], Sequence[Floats]]) -> list[Floats]:
        """Do some work on each piece, which returns sets of forces on its nodes' degrees of freedom.

        Returns the sum of each set, on the independent degrees of freedom.
        """
        if len(self._pieces) == 1:
            return [self.constraints.restrict(forces) for forces in work(self.whole)]
        found = shared_map(work, self._pieces)
        totals = [np.zeros((self.structure.n_dof, each.shape[1])) for each in found[0]]
        for piece, sets in zip(self._pieces, found):
            for total, forces in zip(totals, sets):
                total[piece.dofs] += forces
        return [self.constraints.restrict(total) for total in totals]

    def scatter_sizes(self, sizes: Floats) -> Floats:
        """The same sums with every term positive."""
        on_nodes, basis = self.magnitudes.T @ sizes, self.constraints.basis
        on_free = self.constraints.restrict(on_nodes) if basis is None else abs(basis).T @ on_nodes
        return np.concatenate([on_free, sizes[self.bubbles]])

    @cached_property
    def _bubble_places(self) -> list[slice]:
        counts = [len(each.dofs) * (each.size - each.nodal) for each in self.groups]
        return [slice(*ends) for ends in pairwise(accumulate(counts, initial=self.n_nodal))]

    @property
    def magnitudes(self) -> Any:
        """The sizes of the entries of `transformation`, which bound the rounding in its products."""
        signed = self.transformation
        return sparse.csr_array((abs(signed.data), signed.indices, signed.indptr), signed.shape)

    def column_chunks(self, columns: int) -> list[slice]:
        """Columns of coordinates to take at once, so that a very large model needs little memory."""
        step = max(CHUNK // self.n_coordinates, 1)
        return [slice(start, start + step) for start in range(0, columns, step)]

    def by_member(self, of_groups: Sequence[Floats], *shape: int) -> Floats:
        """An array (members, *shape) from one for each group of members."""
        values = np.zeros((self.structure.n_members, *shape))
        for group, each in zip(self.member_groups, of_groups):
            values[group.members] = each
        return values

    def read(self, interpolants: Sequence[Interpolant], members: Ints, at: Floats) -> Floats:
        """Values (members, points, quantities) at the fractions `at`, from an interpolant for each group."""
        values = np.zeros((*at.shape, interpolants[0].values.shape[1] if interpolants else FIELDS))
        for group, interpolant in zip(self.member_groups, interpolants):
            rows = np.minimum(np.searchsorted(group.members, members), len(group.members) - 1)
            if (mine := group.members[rows] == members).any():
                values[mine] = interpolant.at(rows[mine], at[mine])
        return values


def _numbers_a_model(structure: Structure, constraints: Constraints, mesh: Mesh) -> int:
    """About how many numbers one model of a batch needs: its shape functions, and six dense matrices."""
    own = structure.members.rows(0)
    strains = mesh.strain_unknowns(structure)[own]
    stations = (mesh.segments * (mesh.highest_degree + structure.lines.axis_degree + EXTRA_POINTS + 2))[own]
    equations = constraints.n_free // structure.n_models + int(
        np.maximum(strains - structure.dofs_per_node, 0).sum()
    )
    return FIELDS * int(stations @ (strains + structure.dofs_per_node)) + 6 * equations**2 + 1


def _stacked_rows(groups: Sequence[Group], n_dof: int) -> Any:
    """The groups' transformations as one sparse matrix, with an empty row for each bubble."""
    values: list[Floats] = [np.zeros(0)]
    columns, lengths = [np.zeros(0, dtype=np.int32)], [np.zeros(1, dtype=np.int32)]
    for group in groups:
        matrices = group.transformation()
        filled = matrices != 0
        counts = np.zeros((len(matrices), group.size), dtype=np.int32)
        counts[:, : group.nodal] = filled @ np.ones(filled.shape[2], dtype=np.float32)
        entries = np.flatnonzero(filled)
        values.append(matrices.take(entries))
        columns.append(np.repeat(group.dofs.astype(np.int32), group.nodal, axis=0).take(entries))
        lengths.append(counts.ravel())
    starts = np.cumsum(np.concatenate(lengths), dtype=np.int32)
    return sparse.csr_array(
        (np.concatenate(values), np.concatenate(columns), starts), shape=(len(starts) - 1, n_dof)
    )
