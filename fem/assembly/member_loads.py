"""Loads between the ends of members, and their values at the stations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.model import geometry
from fem.model.loads import LineLoad, PointLoad, Pressure, Torque
from fem.validation import ZERO

if TYPE_CHECKING:
    from fem.assembly.groups import MemberGroup


class MemberLoad(NamedTuple):
    """A load on a member: a force and moment, per length between two fractions, or whole where they meet.

    follows: it is a pressure, which turns with the member. All others keep their direction.
    """

    member: int
    begin: float
    end: float
    first: tuple[float, ...]
    last: tuple[float, ...]
    offset: tuple[float, ...] = ZERO
    axes: str = "local"
    factor: float = 1.0
    follows: bool = False

    @property
    def concentrated(self) -> bool:
        return self.begin == self.end


def member_load(load: PointLoad | LineLoad | Torque | Pressure, row: int) -> MemberLoad:
    if isinstance(load, PointLoad):
        six = (*load.force, *load.moment)
        return MemberLoad(row, load.at, load.at, six, six, load.offset, load.axes)
    if isinstance(load, LineLoad):
        return MemberLoad(
            row, *load.span, (*load.linear[0], *ZERO), (*load.linear[1], *ZERO), load.offset, load.axes
        )
    if isinstance(load, Torque):
        return MemberLoad(row, *load.span, six := (*ZERO, load.torque, 0, 0), six)
    return MemberLoad(row, 0, 1, six := (0, load.pressure, 0, *ZERO), six, follows=True)


class Places(NamedTuple):
    """Rows of stations on `members`, which are in order and may repeat.

    at: their fractions (rows, stations). ds: their weights. axes: the local axes there.
    points: the stations, without weight, at which point loads act. Without any, those loads are left out.
    """

    members: Ints
    at: Floats
    ds: Floats
    axes: Floats
    points: slice | None = None

    @classmethod
    def of(cls, group: MemberGroup) -> Places:
        stations = group.elements.stations
        points = slice(stations.span.stop, -2)
        return cls(group.members, group.each(stations.at), group.weights, group.local_axes(), points)

    def pairs(self, loads: Sequence[MemberLoad]) -> tuple[Ints, Ints]:
        """The numbers of some of these loads, and a row on which each acts."""
        members = np.array([load.member for load in loads], dtype=int)
        first, stop = np.searchsorted(self.members, [members, members + 1])
        chosen = np.repeat(np.arange(len(loads)), stop - first)
        return chosen, first[chosen] + np.arange(len(chosen)) - np.searchsorted(chosen, chosen)


def at_stations(loads: Sequence[MemberLoad], places: Places, rows: Ints) -> tuple[Floats, Floats, Floats]:
    """Each load's weighted force and moment, and its arm, at the stations of its row, in local axes."""
    at, ds, axes = places.at[rows], places.ds[rows], places.axes[rows]
    _, begin, end, first, last, offset, kind, factors, _ = map(np.array, zip(*loads))
    begin, end = begin[:, None], end[:, None]
    point = (begin == end)[:, 0]
    weight = ds * ((at > begin) & (at < end))
    if places.points:
        weight[point, places.points.start + abs(at[:, places.points] - begin).argmin(1)[point]] = 1
    share = ((at - begin) / np.where(point[:, None], 1, end - begin))[:, :, None]
    six = (first[:, None] * (1 - share) + last[:, None] * share) * (weight * factors[:, None])[:, :, None]
    tangent = axes[kind == "projected", :, 0]
    six[kind == "projected", :, :3] *= np.hypot(tangent[..., geometry.NEXT], tangent[..., geometry.LAST])
    turn = np.where((kind == "local")[:, None, None, None], np.eye(3), axes)
    vectors = turn @ np.stack(
        [six[..., :3], six[..., 3:], np.broadcast_to(offset[:, None], (*at.shape, 3))], -1
    )
    return vectors[..., 0], vectors[..., 1], vectors[..., 2]


def load_breaks(loads: Sequence[MemberLoad], lines: geometry.CentreLines) -> dict[int, list[float]]:
    """The fractions of each member at which these loads jump or kink."""
    breaks: dict[int, list[float]] = defaultdict(list)
    for load in loads:
        if (load.begin, load.end) != (0, 1):
            breaks[load.member] += [load.begin, load.end]
        if load.axes == "projected" and lines.angle[load.member]:
            # The projection of a curve doubles back where the tangent is parallel to the load.
            for axis in np.flatnonzero(np.any([load.first[:3], load.last[:3]], axis=0)).tolist():
                breaks[load.member] += lines.parallel_to(load.member, axis)
    return dict(breaks)
