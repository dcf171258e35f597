"""The records that a model is made of. `Model` checks the user's input before it makes one.

A record's `tagged` gives it with a tag on the names of its nodes and members, for a batch of models.
"""

from __future__ import annotations

from typing import NamedTuple

from fem.model.curves import Curve
from fem.validation import DIRECTIONS, ZERO, Vector

Stiffnesses = tuple[tuple[str, float], ...]
# Nodes, each with a number for each of its six directions.
Terms = tuple[tuple[str, tuple[float, ...]], ...]


class End(NamedTuple):
    """How one end of a member meets its node. Releases and springs are in the member's axes."""

    releases: tuple[str, ...] = ()
    springs: Stiffnesses = ()
    offset: Vector = ZERO
    warping: str | None = None


class MemberProperties(NamedTuple):
    """All of a member but its name and place. Most members of a model share one."""

    section: str | None
    material: str | None
    kind: str = "beam"
    y_axis: Vector | None = None
    roll: float = 0.0
    ends: tuple[End, End] = (End(), End())
    end_section: str | None = None
    taper: tuple[tuple[str, float], ...] = ()
    foundation: Stiffnesses = ()
    bow: tuple[float, float] = (0.0, 0.0)
    added_mass: float = 0.0
    axial: bool | None = None
    tension_only: bool = False
    compression_only: bool = False
    pretension: float = 0.0
    length: float | None = None
    curve: Curve | None = None


class Member(NamedTuple):
    name: str
    start: str
    end: str
    detail: MemberProperties
    through: Vector | None = None

    def tagged(self, tag: str) -> Member:
        return Member(self.name + tag, self.start + tag, self.end + tag, *self[3:])


class Support(NamedTuple):
    directions: tuple[str, ...]
    x_axis: Vector | None = None
    y_axis: Vector | None = None

    def tagged(self, tag: str) -> Support:
        return self


class Spring(NamedTuple):
    """Springs from `node` to the ground, or to the node `to`. With an `offset` they sit on rigid arms."""

    node: str
    stiffness: Stiffnesses
    to: str | None = None
    x_axis: Vector | None = None
    y_axis: Vector | None = None
    offset: Vector | None = None

    def tagged(self, tag: str) -> Spring:
        return Spring(self.node + tag, self.stiffness, self.to and self.to + tag, *self[3:])


class Contact(NamedTuple):
    """Once its `gap` has closed, it pushes `node` along `direction`, and the node `to` the other way.

    Without a `stiffness` it is rigid.
    """

    node: str
    direction: Vector
    gap: float = 0.0
    stiffness: float | None = None
    to: str | None = None

    def tagged(self, tag: str) -> Contact:
        return self._replace(node=self.node + tag, to=self.to and self.to + tag)


class Coupling(NamedTuple):
    """A spring and a mass on the sum of the terms, each times its motion."""

    terms: Terms
    stiffness: float = 0.0
    mass: float = 0.0

    def tagged(self, tag: str) -> Coupling:
        return Coupling(_tagged(self.terms, tag), *self[1:])


class Mass(NamedTuple):
    """A rigid body fixed to a node. `inertia` is about its own centre, in global axes."""

    node: str
    mass: float
    inertia: tuple[Vector, Vector, Vector] = (ZERO, ZERO, ZERO)
    offset: Vector = ZERO

    def tagged(self, tag: str) -> Mass:
        return Mass(self.node + tag, *self[1:])


class LoadMass(NamedTuple):
    """The forces of a load case or combination are the weights of masses under this gravity."""

    case: str
    gravity: Vector


class Constraint(NamedTuple):
    """The sum of the terms, each times its motion, is zero."""

    terms: Terms
    stays_linear: bool = False

    def tagged(self, tag: str) -> Constraint:
        return Constraint(_tagged(self.terms, tag), *self[1:])


class Floor(NamedTuple):
    """Nodes that move as a rigid body within their plane."""

    nodes: tuple[str, ...]
    normal: Vector

    def tagged(self, tag: str) -> Floor:
        return Floor(tuple(node + tag for node in self.nodes), *self[1:])


class Spreader(NamedTuple):
    """`node` follows the rigid motion that best fits the motions of others, with the weights `over`."""

    node: str
    over: Terms
    directions: tuple[str, ...] = DIRECTIONS
    x_axis: Vector | None = None
    y_axis: Vector | None = None
    stays_linear: bool = False

    def tagged(self, tag: str) -> Spreader:
        return Spreader(self.node + tag, _tagged(self.over, tag), *self[2:])


Link = Constraint | Floor | Spreader


def _tagged(terms: Terms, tag: str) -> Terms:
    return tuple((node + tag, factors) for node, factors in terms)
