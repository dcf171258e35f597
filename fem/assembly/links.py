"""Constraints, floors and spreaders, as linear equations between the motions of nodes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sparse

from fem.arrays import Floats, Ints
from fem.errors import ModelError
from fem.model import geometry
from fem.model.parts import Parts
from fem.model.planes import node_directions
from fem.model.records import Constraint, Floor, Link, Spreader
from fem.validation import DIRECTIONS

# A spreader's nodes fix no motion that moves them less than this, relative to the one that they fix best.
UNDETERMINED = 1e-6
# Points that are closer than this share of the structure's size are at one place.
TOGETHER = 1e-9


class Links:
    """Equations, each of which says that a sum of terms is zero. `owner` is the link that each belongs to.

    A term has its `equation`, its `node` and `factors` on that node's degrees of freedom. With rotations
    counted as length scale times angle, the factors of each equation make a unit vector.
    """

    def __init__(
        self,
        model: Parts,
        node_number: Mapping[str, int],
        node_scales: Floats,
        contacts: Sequence[tuple[str, Link]] = (),
    ) -> None:
        """The closed `contacts` follow the model's own links, each with the words for it."""
        named = [*model.constraints.items(), *contacts]
        self.names, self.records = [name for name, _ in named], [link for _, link in named]
        self._own = len(model.constraints)
        kept = list(node_directions(model.plane))
        owners, terms, nodes = ([np.zeros(0, dtype=int)] for _ in range(3))
        factors = [np.zeros((0, len(kept)))]
        for number, (name, link) in enumerate(named):
            length_scale = float(node_scales[node_number[_first_node(link)]])
            as_lengths = np.repeat([1.0, 1 / length_scale], 3)[kept]
            names, rows = link_equations(name, link, model, length_scale)
            rows = rows[..., kept]
            sizes = np.sqrt(((rows * as_lengths) ** 2).sum((1, 2)))
            # In a plane model, an equation between motions out of the plane says nothing.
            real = sizes > 0
            owners.append(np.full(real.sum(), number))
            terms.append(np.full(real.sum(), rows.shape[1]))
            numbers = np.array([[node_number[node] for node in each] for each in names], dtype=int)
            nodes.append(numbers[real].ravel())
            factors.append((rows[real] / sizes[real, None, None]).reshape(-1, len(kept)))
        self.owner: Ints = np.concatenate(owners)
        self.equation: Ints = np.repeat(np.arange(len(self.owner)), np.concatenate(terms))
        self.node: Ints = np.concatenate(nodes)
        self.factors: Floats = np.concatenate(factors)

    def __len__(self) -> int:
        return len(self.owner)

    def place(self, number: int) -> str:
        """How a message speaks of one link."""
        if number >= self._own:
            return self.names[number]
        return f"{type(self.records[number]).__name__.lower()} {self.names[number]!r}"

    def of_kind(self, *kinds: type) -> Ints:
        """The terms of the links of these kinds."""
        chosen = np.array([isinstance(record, kinds) for record in self.records], dtype=bool)
        return np.flatnonzero(chosen[self.owner[self.equation]])

    def matrix(self, n_dof: int) -> Any:
        """The equations as the rows of a sparse matrix over the degrees of freedom."""
        width = self.factors.shape[1]
        places = np.repeat(self.equation, width), (self.node[:, None] * width + np.arange(width)).ravel()
        return sparse.csr_array((self.factors.ravel(), places), shape=(len(self), n_dof))

    def forces(self, multipliers: Floats, number: int) -> tuple[Ints, Floats]:
        """The nodes of one link, and the forces that it puts on their degrees of freedom."""
        first, last = np.searchsorted(self.equation, np.searchsorted(self.owner, [number, number + 1]))
        mine = slice(first, last)
        nodes, row = np.unique(self.node[mine], return_inverse=True)
        forces = np.zeros((len(nodes), self.factors.shape[1]))
        np.subtract.at(forces, row, self.factors[mine] * multipliers[self.equation[mine], None])
        return nodes, forces


def _first_node(link: Link) -> str:
    if isinstance(link, Constraint):
        return link.terms[0][0]
    return link.nodes[0] if isinstance(link, Floor) else link.node


def link_equations(
    name: str, link: Link, model: Parts, length_scale: float
) -> tuple[list[list[str]], Floats]:
    """The nodes of each equation, and their factors (equations, nodes, 6)."""
    if isinstance(link, Constraint):
        return [[node for node, _ in link.terms]], np.array([[factors for _, factors in link.terms]])
    if isinstance(link, Floor):
        first, *others = link.nodes
        return [[node, first] for node in others for _ in range(3)], _floor(link, model)
    rows = _spreader(name, link, model, length_scale)
    return [[link.node, *(node for node, _ in link.over)]] * len(rows), rows


def _floor(floor: Floor, model: Parts) -> Floats:
    """Each node slides along the floor, and turns about its normal, as a point fixed to the first does."""
    normal, along, across = geometry.node_axes(floor.normal, None, floor.nodes[0])
    own = np.zeros((3, 6))
    own[0, :3], own[1, :3], own[2, 3:] = along, across, normal
    points = np.array([model.nodes[node] for node in floor.nodes])
    first = np.tile(own, (len(points) - 1, 1, 1))
    first[:, :2, 3:] = (geometry.cross(normal, points[1:] - points[0]) @ own[:2, :3].T)[..., None] * normal
    return np.stack([np.broadcast_to(own, first.shape), -first], axis=2).reshape(-1, 2, 6)


def weighted_centre(spreader: Spreader, model: Parts) -> Floats:
    """The centre of a spreader's nodes, by the weights of their translations."""
    weights = np.array([sum(six[:3]) for _, six in spreader.over])
    points = [model.nodes[node] for node, _ in spreader.over]
    return np.asarray(np.average(points, axis=0, weights=weights if weights.any() else None))


def _spreader(name: str, spreader: Spreader, model: Parts, length_scale: float) -> Floats:
    """The node's motion equals that of the rigid body which fits the others' by weighted least squares."""
    kept = list(node_directions(model.plane))
    turn = geometry.block_rotation(geometry.node_axes(spreader.x_axis, spreader.y_axis, spreader.node))
    centre = weighted_centre(spreader, model)
    arms = np.array([model.nodes[node] for node, _ in spreader.over]) - centre
    reach = np.subtract(model.nodes[spreader.node], centre)
    # The body's motion is taken at the centre, with its rotations times the spreader's width.
    width = float(abs(arms).max())
    scale = np.repeat([1.0, width if width > TOGETHER * length_scale else length_scale], 3)
    body = (np.eye(6) / scale)[:, kept]
    weights = np.array([six for _, six in spreader.over])
    motions = turn @ geometry.rigid_body_transfer(arms) @ body
    # Which combinations of the body's motion the nodes determine depends on their places, not their weights.
    _, sizes, right = np.linalg.svd((motions * scale[:, None])[weights > 0], full_matrices=False)
    determined = right[sizes > UNDETERMINED * sizes[0]]
    roots, rank = np.sqrt(weights)[:, :, None], len(determined)
    inverse = np.linalg.pinv((roots * motions @ determined.T).reshape(6 * len(arms), rank))
    fit = np.einsum("rni,nij->rnj", inverse.reshape(rank, len(arms), 6), roots * turn)

    followed = [each for each in kept if DIRECTIONS[each] in spreader.directions]
    if rank < len(followed) == len(kept):
        # As with nodes on one line: the node is left free to turn about it.
        own = determined @ (scale[:, None] * geometry.rigid_body_transfer(-reach))[kept]
    else:
        own = turn[followed]
        wanted = own @ geometry.rigid_body_transfer(reach) @ body
        shares = wanted @ determined.T
        if (lost := geometry.norm(wanted - shares @ determined) > UNDETERMINED * geometry.norm(wanted)).any():
            raise ModelError(
                f"spreader {name!r}: its nodes do not fix {DIRECTIONS[followed[lost.argmax()]]} of node "
                f"{spreader.node!r}; leave out that direction, or give weight to more directions or nodes"
            )
        fit = np.tensordot(shares, fit, 1)
    return np.concatenate([own[:, None], -fit], axis=1)
