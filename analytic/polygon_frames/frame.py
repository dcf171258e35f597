"""A polygonal frame, and the load terms of its equations: Sakai (1943), eqs 6-10, 18 and 20."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic._ranges import Floats, finite, one_of, positive
from analytic.member_loads import Load, checked, lumped


@dataclass(frozen=True)
class Member:
    """A straight member, with its loads down and to the right. Put a node's load on a member's end."""

    x: float
    y: float
    K: float
    down: Sequence[Load] = ()
    right: Sequence[Load] = ()

    def __post_init__(self) -> None:
        finite("x and y", [self.x, self.y])
        positive("a member's length", self.length)
        positive("K", self.K)
        for name in ("down", "right"):
            object.__setattr__(self, name, checked(name, getattr(self, name)))

    @property
    def length(self) -> float:
        return float(np.hypot(self.x, self.y))


@dataclass(frozen=True)
class Frame:
    """A chain of members between two feet, both "fixed" or both "hinged".

    symmetric: the members are the left half of a frame that is symmetric in shape and load. A member that the
        axis cuts has half its length and so twice its K; of a load on the axis, give half.
    thermal_strain: the coefficient of expansion times a uniform rise in temperature.
    settlement: how far the right foot moves to the right and up.

    If every y is zero the frame is a girder, whose right foot slides so that H is zero.
    """

    members: Sequence[Member]
    feet: str = "fixed"
    E: float = 1.0
    symmetric: bool = False
    thermal_strain: float = 0.0
    settlement: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "members", tuple(self.members))
        if not self.members or not all(isinstance(member, Member) for member in self.members):
            raise ValueError("members must be a list of at least one Member")
        one_of("feet", self.feet, ("fixed", "hinged"))
        positive("E", self.E)
        finite("thermal_strain", self.thermal_strain)
        if finite("settlement", self.settlement).shape != (2,):
            raise ValueError(f"settlement must be two numbers, to the right and up, not {self.settlement!r}")
        if self.symmetric and self.settlement[1]:
            raise ValueError("settlement must be level in a symmetric frame; give the whole frame instead")
        sides = self.projections
        size = np.abs(sides).sum()
        if self.is_girder:
            if self.settlement[0]:
                raise ValueError("settlement must be vertical in a girder, whose right foot slides")
        elif not self.symmetric and np.linalg.matrix_rank(sides, tol=1e-9 * size) < 2:
            raise ValueError("the members lie in one line, so the thrust is undetermined; lay them level")
        if self.feet == "hinged" and not self.symmetric and np.abs(sides.sum(0)).max() < 1e-9 * size:
            raise ValueError("the hinged feet are at one point, about which the frame can turn")

    @property
    def projections(self) -> Floats:
        """A row of x and y for each member."""
        return np.array([(member.x, member.y) for member in self.members], dtype=float)

    @property
    def is_girder(self) -> bool:
        sides = np.abs(self.projections)
        return bool(sides[:, 1].max() <= 1e-12 * sides.max())


def turning_loads(member: Member) -> tuple[Floats, Floats]:
    """Where loads act on a member, and the clockwise moment that each would have at its full length."""
    (at_P, P), (at_W, W) = lumped(member.down, member.length), lumped(member.right, member.length)
    return np.concatenate([at_P, at_W]), np.concatenate([P * member.x, W * member.y])


class Terms:
    """What the tables are built from."""

    def __init__(self, frame: Frame) -> None:
        members, count = frame.members, len(frame.members)
        self.K = np.array([member.K for member in members], dtype=float)
        self.sides = frame.projections
        # Row r picks the two nodes of member r.
        self.joins = np.eye(count, count + 1) + np.eye(count, count + 1, 1)
        self.turning = np.ones(count + 1, dtype=bool)
        self.turning[0] = frame.feet == "hinged"
        self.turning[-1] = frame.feet == "hinged" and not frame.symmetric
        # Whether V and H are unknowns, each with its angle equation.
        self.redundant = np.array([not frame.symmetric, not frame.is_girder])

        self.totals = np.array(
            [
                [lumped(loads, member.length)[1].sum() for loads in (member.down, member.right)]
                for member in members
            ]
        )
        own, start, end = np.transpose(
            [
                (m @ at, m @ (at * (1 - at) ** 2), m @ (at**2 * (1 - at)))
                for at, m in map(turning_loads, members)
            ]
        )
        self.fixed_end = np.column_stack([-start, end])
        self.C = np.append(start, 0) - np.append(0, end)  # (6-8)
        beyond = self.totals.sum(0) - self.totals.cumsum(0)
        self.S = -(own + (beyond * self.sides).sum(1) + end - start) / 3  # (10)

        moved = np.array(frame.settlement) / (2 if frame.symmetric else 1)
        gap = moved - frame.thermal_strain * self.sides.sum(0)
        self.a = 6 * frame.E * np.array([gap[1], -gap[0]])  # (18), (20)
