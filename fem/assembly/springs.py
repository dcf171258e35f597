"""Springs and couplings as arrays. Each acts on one sum of the motions of two nodes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.model import geometry
from fem.model.parts import Parts
from fem.model.planes import node_directions
from fem.model.records import Spring, Terms
from fem.validation import DIRECTIONS

NO_ARMS = np.zeros((2, 3))
# How the motions of its two nodes stretch a spring in global axes.
BETWEEN_NODES, TO_GROUND = np.array([np.eye(6), -np.eye(6)]), np.array([np.eye(6), np.zeros((6, 6))])
Row = tuple[tuple[str, str], Floats, float, Floats]


class Scalars(NamedTuple):
    """Stiffnesses or masses (`values`), each on `axes` times the motions of its two `nodes`, side by side.

    One that is tied to the ground has the same node twice. `arms` (count, 2, 3) lead from the nodes to it.
    """

    nodes: Ints
    axes: Floats
    values: Floats
    arms: Floats


class Contacts(NamedTuple):
    """Each is open by its `gap`, plus `directions` (count, 2, 3) times the displacements of its two `nodes`.

    One that stands on the ground has the same node twice. `compliance` is zero for a rigid one.
    """

    nodes: Ints
    directions: Floats
    gap: Floats
    compliance: Floats

    @property
    def sizes(self) -> Floats:
        """The length of each one's `directions`, taken as one vector."""
        return np.asarray(np.linalg.norm(self.directions, axis=(1, 2)))


def gather_contacts(model: Parts, node_number: Mapping[str, int]) -> Contacts:
    contacts = model.contacts
    nodes = np.array(
        [(node_number[each.node], node_number[each.to or each.node]) for each in contacts], dtype=int
    )
    along = np.reshape([each.direction for each in contacts], (-1, 1, 3))
    senses = np.reshape([(1, -bool(each.to)) for each in contacts], (-1, 2, 1))
    return Contacts(
        nodes.reshape(-1, 2),
        senses * along / geometry.norm(along)[..., None],
        np.array([each.gap for each in contacts]),
        np.array([1 / each.stiffness if each.stiffness else 0.0 for each in contacts]),
    )


def gather_springs(
    model: Parts, node_number: Mapping[str, int], contacts: Iterable[tuple[Terms, float]]
) -> Scalars:
    rows = [row for spring in model.springs for row in _by_direction(spring, model)]
    rows += [_coupled(each.terms, each.stiffness) for each in model.couplings]
    rows += [_coupled(*each) for each in contacts]
    return _table(rows, model, node_number)


def gather_coupled_masses(model: Parts, node_number: Mapping[str, int]) -> Scalars:
    return _table([_coupled(each.terms, each.mass) for each in model.couplings], model, node_number)


def couple_notes(model: Parts, length_scale: float) -> list[str]:
    """A note if a spring without arms pulls across the line between its nodes."""
    for spring in model.springs:
        if spring.to is None or spring.offset is not None:
            continue
        apart = np.subtract(model.nodes[spring.to], model.nodes[spring.node])
        for _, axes, stiffness, _ in _by_direction(spring, model):
            pull = np.zeros(6)
            kept = list(node_directions(model.plane))
            pull[kept] = axes[0, kept]
            if stiffness and geometry.norm(geometry.cross(apart, pull[:3])) > 1e-6 * length_scale:
                return [
                    f"the spring from {spring.node!r} to {spring.to!r} acts across the line between them, "
                    "so its forces make a couple that no reaction shows; an offset would join it to both"
                ]
    return []


def _by_direction(spring: Spring, model: Parts) -> Iterator[Row]:
    ends = (spring.node, spring.to or spring.node)
    stretch, arms = BETWEEN_NODES if spring.to else TO_GROUND, NO_ARMS
    if spring.x_axis:
        stretch = stretch @ geometry.block_rotation(
            geometry.node_axes(spring.x_axis, spring.y_axis, spring.node)
        )
    if spring.offset is not None:
        points = np.array([model.nodes[node] for node in ends])
        arms = points[0] - points + spring.offset
        stretch = stretch @ geometry.rigid_body_transfer(arms)
    for direction, stiffness in spring.stiffness:
        yield ends, stretch[:, DIRECTIONS.index(direction)], stiffness, arms


def _coupled(terms: Terms, value: float) -> Row:
    first, last = terms[0], terms[-1]
    axes = np.array([first[1], last[1] if len(terms) == 2 else [0.0] * 6])
    return (first[0], last[0]), axes, value, NO_ARMS


def _table(rows: list[Row], model: Parts, node_number: Mapping[str, int]) -> Scalars:
    kept = list(node_directions(model.plane))
    axes = np.array([row[1] for row in rows]).reshape(-1, 2, 6)[:, :, kept].reshape(-1, 2 * len(kept))
    values = np.array([row[2] for row in rows])
    acts = (values != 0) & axes.any(1)
    nodes = np.array([[node_number[node] for node in row[0]] for row in rows], dtype=int).reshape(-1, 2)
    return Scalars(
        nodes[acts], axes[acts], values[acts], np.array([row[3] for row in rows]).reshape(-1, 2, 3)[acts]
    )
