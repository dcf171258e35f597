"""The coordinates of the nodes, and what supports mean once rotations are finite.

Most nodes turn by spins. A node that can turn in two ways or more, and has a support, a spring or a link on
its rotation, has the components of its rotation vector as coordinates instead. Those are what they act on.
"""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats, Ints
from fem.assembly.constraints import Constraints
from fem.assembly.loading import STRAY, Loading
from fem.assembly.structure import Structure
from fem.errors import MechanismError
from fem.model.geometry import cross, norm
from fem.rod import rotations


class Nodes:
    """The structure's own nodes, each with six coordinates along the rows of its `axes`.

    vector_nodes: the nodes whose coordinates of rotation are those of the rotation vector.
    forks: the nodes that are held against one rotation and carry a moment across it. Such a fork stands on a
    pin along the moment, so its coordinates are the angles of a gimbal: the pin, the held axis, and the
    third.
    """

    def __init__(self, structure: Structure, constraints: Constraints, loads: list[Loading]) -> None:
        count, kept = len(structure.points), structure.directions
        self.axes = np.tile(np.eye(6), (count, 1, 1))
        for node, axes in constraints.axes.items():
            self.axes[node][np.ix_(kept, kept)] = axes
        self.fixed, self.supported, self.unresisted = np.zeros((3, count, 6), dtype=bool)
        self.fixed[:] = True
        self.fixed[:, kept] = constraints.fixed
        self.supported[:, kept], self.unresisted[:, kept] = constraints.supported, constraints.unresisted
        self._refuse_unresisted_loads(structure, loads)

        sprung, links = np.zeros(count, dtype=bool), structure.links
        stretch = structure.in_six(structure.spring_axes.reshape(-1, 2, len(kept)))
        sprung[structure.spring_nodes[stretch[..., 3:].any(2) | structure.spring_arms.any(2)]] = True
        sprung[links.node[structure.in_six(links.factors)[:, 3:].any(1)]] = True
        moved = np.any([abs(self.along_axes(each.movement)[:, 3:]) > 0 for each in loads], axis=0)
        held = self.fixed[:, 3:]
        by_coordinates = ((~held | moved).sum(1) > 1) & (held.any(1) | sprung) & ~held.all(1)
        plain_fork = (held.sum(1) == 1) & self.supported[:, 3:].any(1) & ~sprung & ~moved.any(1)
        moments = np.stack([each.on_nodes[:, 3:] for each in loads], axis=1)
        candidates = np.flatnonzero(plain_fork & moments.any((1, 2))).tolist()
        self.forks = np.array([node for node in candidates if self._pin(node, moments[node])], dtype=int)
        self.vector_nodes = np.setdiff1d(np.flatnonzero(by_coordinates), self.forks)
        self.plain = ~by_coordinates & (self.axes == np.eye(6)).all((1, 2))

    def _refuse_unresisted_loads(self, structure: Structure, loads: list[Loading]) -> None:
        for each in loads:
            # A force at an offset has a moment as soon as the node turns, unless it acts along the axis.
            sizes = abs(self.along_axes(each.on_nodes))
            swings = rotations.skew(self.axes[:, 3:, 3:]) @ each.dyads[:, None]
            sizes[:, 3:] += abs(swings @ rotations.skew(self.axes[:, 3:, 3:])).max((2, 3))
            stray = self.unresisted & (sizes > STRAY * sizes.max(1, keepdims=True))
            if stray.any():
                raise MechanismError(
                    f"the structure is a mechanism: nothing resists the load on node "
                    f"{structure.node_names[stray.any(1).argmax()]!r}, which is free to move or turn under it"
                )

    def _pin(self, node: int, moments: Floats) -> bool:
        """Give a fork the axes of its gimbal, if all its moments lie along one line across the held axis."""
        held = self.axes[node, 3:, 3:][self.fixed[node, 3:]][0]
        pin = rotations.normalised(moments[norm(moments).argmax()])
        if abs(pin @ held) > STRAY or norm(cross(moments, pin)).max() > STRAY * norm(moments).max():
            return False
        self.axes[node, 3:, 3:] = pin, held, cross(pin, held)
        self.fixed[node, 3:] = self.supported[node, 3:] = False, True, False
        return True

    def along_axes(self, six: Floats) -> Floats:
        """Components along each node's axes, from global ones."""
        return (self.axes @ six[..., None])[..., 0]

    def in_global_axes(self, six: Floats) -> Floats:
        return (six[:, None] @ self.axes)[:, 0]

    def set_rotations(self, quaternions: Floats, coordinates: Floats) -> None:
        """Put into `quaternions` the rotations of the nodes whose coordinates decide them."""
        if len(nodes := self.vector_nodes):
            quaternions[nodes] = rotations.from_vector(self._vectors(nodes, coordinates))
        if len(nodes := self.forks):
            quaternions[nodes] = rotations.gimbal(self.axes[nodes, 3:, 3:], coordinates[nodes, 3:])[0]

    def _vectors(self, nodes: Ints, coordinates: Floats) -> Floats:
        return (coordinates[nodes, None, 3:] @ self.axes[nodes, 3:, 3:])[:, 0]

    def rates(self, coordinates: Floats, moments: Floats) -> tuple[Floats, Floats]:
        """The displacement and spin (nodes, 6, 6) that a change of each coordinate makes, as columns.

        Also the stiffness (nodes, 3, 3) that `moments` give the coordinates of rotation, as those spins turn.
        """
        rates, stiffness = self.axes.mT.copy(), np.zeros((len(self.axes), 3, 3))
        if len(nodes := self.vector_nodes):
            axes = self.axes[nodes, 3:, 3:]
            spins, work = rotations.vector_rates(self._vectors(nodes, coordinates), moments[nodes])
            rates[nodes, 3:, 3:], stiffness[nodes] = spins @ axes.mT, axes @ work @ axes.mT
        if len(nodes := self.forks):
            rates[nodes, 3:, 3:] = spins = rotations.gimbal(self.axes[nodes, 3:, 3:], coordinates[nodes, 3:])[
                1
            ]
            work = np.triu(-spins.mT @ rotations.skew(moments[nodes]) @ spins)
            stiffness[nodes] = (work + work.mT) / 2
        return rates, stiffness
