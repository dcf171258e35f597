"""Springs, links and contacts at finite rotations. Each acts on one measure of the motions of some nodes.

In linear theory that measure is the sum L q, which `fem/assembly` describes. Here it is

    g = L q + (R(W q) - I) : (B + C q),

where R is the rotation of an arm or of a frame, and W q its rotation vector. A spring's arms turn with their
nodes. A floor's or a spreader's equations hold as in linear theory, but in axes that turn with it.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from fem.arrays import Floats, Ints
from fem.assembly.links import link_equations
from fem.assembly.structure import Structure
from fem.element.energies import dyad
from fem.model.geometry import cross, norm
from fem.model.records import Constraint, Floor, Spreader
from fem.rod import rotations
from fem.validation import DIRECTIONS


class Measures(NamedTuple):
    """Like measures, each on a row of `nodes`. The last axis of L, W and C is that of their coordinates.

    W, B and C have an axis for the rotations that take part, of which there may be none.
    """

    nodes: Ints
    L: Floats
    W: Floats
    B: Floats
    C: Floats

    @classmethod
    def of(cls, nodes: Ints, L: Floats, turns: int = 0) -> Measures:
        count, size = len(nodes), 6 * nodes.shape[1]
        shapes = (3, size), (3, 3), (3, 3, size)
        return cls(nodes, L.reshape(count, size), *(np.zeros((count, turns, *each)) for each in shapes))

    def along(self, axes: Floats) -> Measures:
        """The same on the coordinates of nodes that have these `axes`, and not on global components."""

        def turned(matrices: Floats) -> Floats:
            by_node = matrices.reshape(*matrices.shape[:-1], self.nodes.shape[1], 6)
            return np.asarray(
                np.einsum("m...nj,mnij->m...ni", by_node, axes[self.nodes]).reshape(matrices.shape)
            )

        return self._replace(L=turned(self.L), W=turned(self.W), C=turned(self.C))

    def at(self, q: Floats) -> tuple[Floats, Floats, Floats]:
        """The measures, with their first and second derivatives."""
        value, gradient = (self.L * q).sum(1), self.L
        if not self.W.size:
            return value, gradient, np.zeros((*q.shape, q.shape[1]))
        change, first, second = rotations.derivatives(np.einsum("mtkn,mn->mtk", self.W, q))
        arms = self.B + np.einsum("mtijn,mn->mtij", self.C, q)
        gradient = gradient + np.einsum("mtij,mtijn->mn", change, self.C)
        gradient += np.einsum("mtk,mtkn->mn", np.einsum("mtkij,mtij->mtk", first, arms), self.W)
        half = np.einsum("mtklij,mtij->mtkl", second, arms) / 2 @ self.W
        half = (self.W.mT @ (half + np.einsum("mtkij,mtijn->mtkn", first, self.C))).sum(1)
        return value + (change * arms).sum((1, 2, 3)), gradient, half + half.mT


def of_springs(structure: Structure) -> Measures:
    """The stretch of each spring. Its axis stays fixed in space."""
    L, arms = (
        structure.in_six(structure.spring_axes.reshape(-1, 2, structure.dofs_per_node)),
        structure.spring_arms,
    )
    if not arms.any():
        return Measures.of(structure.spring_nodes, L)
    L[..., 3:] -= cross(arms, L[..., :3])
    springs = Measures.of(structure.spring_nodes, L, 2)
    springs.W[:] = np.eye(12)[[[3, 4, 5], [9, 10, 11]]]
    springs.B[:] = dyad(L[..., :3], arms)
    return springs


def of_contacts(structure: Structure) -> Measures:
    """How far each contact has closed."""
    return Measures.of(
        structure.contacts.nodes, -np.pad(structure.contacts.directions, ((0, 0), (0, 0), (0, 3)))
    )


class LinkMeasures:
    """The links' equations in `groups` of like ones, with the link that each belongs to in `owners`.

    A spreader's axes turn with its node. If that follows in only some directions, they turn with a body that
    follows in all. Such `bodies` count as nodes after the structure's, and each lies at that node.
    """

    def __init__(self, structure: Structure) -> None:
        self._structure, links = structure, structure.links
        self.bodies: list[int] = []
        self._alike: dict[tuple[int, int], list[tuple[int, Measures]]] = defaultdict(list)
        factors = structure.in_six(links.factors)
        for number, link in enumerate(links.records):
            frame, turning = None, np.eye(3)
            if isinstance(link, Floor):
                normal = np.divide(link.normal, norm(np.array(link.normal)))
                frame, turning = structure.node_number[link.nodes[0]], np.outer(normal, normal)
            elif not (isinstance(link, Constraint) or link.stays_linear):
                frame = self._frame_of(number, link)
            for equation in np.flatnonzero(links.owner == number).tolist():
                terms = slice(*np.searchsorted(links.equation, [equation, equation + 1]))
                self._add(number, links.node[terms].tolist(), factors[terms], frame, turning)
        self.owners = [np.array([owner for owner, _ in alike]) for alike in self._alike.values()]
        self.groups = [
            Measures(*map(np.concatenate, zip(*(each for _, each in alike))))
            for alike in self._alike.values()
        ]

    def _frame_of(self, number: int, spreader: Spreader) -> int:
        structure, kept = self._structure, self._structure.directions
        node, size = structure.node_number[spreader.node], structure.length_scale
        if all(DIRECTIONS[each] in spreader.directions for each in kept):
            return node
        body = len(structure.points) + len(self.bodies)
        self.bodies.append(node)
        over = [structure.node_number[name] for name, _ in spreader.over]
        whole = spreader._replace(directions=DIRECTIONS)
        rows = structure.in_six(
            link_equations(structure.links.names[number], whole, structure.model, size)[1][..., kept]
        )
        as_lengths = np.repeat([1, size], 3)
        for row in rows / np.linalg.norm(rows / as_lengths, axis=(1, 2), keepdims=True):
            self._add(number, [body, *over], row, body, np.eye(3))
        # The body does not move in the ways that its nodes leave open, such as about their line.
        for row in structure.in_six(null_space((rows[:, 0] / as_lengths)[:, kept]).T):
            self._add(number, [body], row[None] * as_lengths, None, np.eye(3))
        return body

    def _add(self, owner: int, nodes: list[int], factors: Floats, frame: int | None, turning: Floats) -> None:
        if frame is not None and frame not in nodes:
            nodes, factors = [*nodes, frame], np.vstack([factors, np.zeros(6)])
        equation = Measures.of(np.array([nodes]), factors.copy(), int(frame is not None))
        if frame is not None:
            points = np.vstack([self._structure.points, self._structure.points[self.bodies]])
            forces, start = factors[:, :3], 6 * nodes.index(frame)
            equation.W[0, 0, :, start + 3 : start + 6] = turning
            equation.L[0] -= factors[:, 3:].sum(0) @ equation.W[0, 0]
            equation.B[0, 0] = dyad(points[nodes] - points[frame], forces).sum(0)
            equation.C[0, 0] = np.einsum("ik,nj->ijnk", np.eye(3, 6), forces).reshape(3, 3, -1)
        self._alike[equation.W.shape[1], len(nodes)].append((owner, equation))
