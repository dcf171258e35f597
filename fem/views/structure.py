"""A model as it is drawn: stations along its members, and their sections swept through them."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyvista as pv
from numpy.typing import ArrayLike

from fem.arrays import Floats, Ints
from fem.errors import ModelError
from fem.model.geometry import distinct_details, member_lines, norm
from fem.model.model import Model
from fem.model.records import MemberProperties
from fem.sections import hollow_tapers
from fem.views import profiles
from fem.views.frames import Frames
from fem.views.meshes import cells, segments, set_normals

# With more members than this, all are drawn as lines.
MOST_SOLIDS = 3000
# Pairs of steps along all members together, and the most that a curve turns in one pair, in radians.
PAIRS, TURN_PER_PAIR = 700, 0.3
# Half sizes of a section, over the size of the model: too thin to see, and thick enough to outline.
HAIRLINE, STOUT = 0.0012, 0.006


@dataclass(frozen=True)
class Skin:
    """Points that ride on the stations, with offsets and normals in local axes; and lines or triangles."""

    station: Ints
    offset: Floats
    normal: Floats
    cells: Ints

    @property
    def solid(self) -> bool:
        return bool(self.cells.shape[1] == 3)

    def turned(self, vectors: Floats, frames: Frames) -> Floats:
        turned: Floats = np.einsum("pi,pij->pj", vectors, frames.axes.reshape(-1, 3, 3)[self.station])
        return turned

    def placed(self, frames: Frames) -> tuple[Floats, Floats | None]:
        points = frames.points.reshape(-1, 3)[self.station] + self.turned(self.offset, frames)
        return points, self.turned(self.normal, frames) if self.solid else None

    def mesh(self, frames: Frames, values: Floats | None = None) -> pv.PolyData:
        points, normals = self.placed(frames)
        if normals is None:
            mesh = pv.PolyData(points, lines=cells(self.cells))
        else:
            mesh = pv.PolyData(points, faces=cells(self.cells))
            set_normals(mesh, normals)
        if values is not None:
            mesh.point_data["value"] = values.ravel()[self.station]
        return mesh

    @staticmethod
    def joined(skins: Sequence[Skin]) -> Skin:
        starts = np.cumsum([0, *(len(skin.station) for skin in skins)])
        parts = [(s.station, s.offset, s.normal, s.cells + start) for s, start in zip(skins, starts)]
        return Skin(*map(np.concatenate, zip(*parts)))


class DrawnStructure:
    """The geometry that all pictures of one model share. `at` holds the stations, as fractions of length.

    A `fine` one has points along the sides of its sections too, for colours that vary round them.
    """

    def __init__(self, model: Model, at: Floats | None = None, fine: bool = False) -> None:
        if not (model.members or model.springs or model.contacts or model.couplings or model.constraints):
            raise ModelError("the model has no members, so there is nothing to draw")
        self.model = model
        self.members = list(model.members.values())
        self.lines = member_lines(model)
        bends = np.ceil(self.lines.angle.max(initial=0) / TURN_PER_PAIR)
        count = max(np.clip(PAIRS // max(len(self.members), 1), 3, 48), bends)
        self.at = np.linspace(0, 1, 2 * int(count) + 1) if at is None else at
        fractions = np.tile(self.at, (len(self.members), 1))
        self.rest = Frames(self.lines.points(fractions), self.lines.axes(fractions))
        self.nodes: Mapping[str, ArrayLike] = model.nodes
        ends = [(model.nodes[each.start], model.nodes[each.end]) for each in self.members]
        self.ends = np.reshape(ends, (-1, 2, 3))
        self.corners = np.concatenate([self.rest.points.reshape(-1, 3), list(model.nodes.values())])
        self.size = float(norm(np.ptp(self.corners, axis=0))) or 1.0
        self.centre = (self.corners.min(0) + self.corners.max(0)) / 2
        details, detail = distinct_details(self.members)
        kinds: dict[tuple[str | None, str | None], list[int]] = {}
        for row, each in enumerate(details):
            kinds.setdefault((each.section, each.end_section), []).append(row)
        self._groups = []
        # How far each member's section reaches from its centroid.
        self.reach = np.zeros(len(self.members))
        for rows in kinds.values() if len(self.members) <= MOST_SOLIDS else ():
            members = np.flatnonzero(np.isin(detail, rows))
            first, last = self._outlines(details[rows[0]], float(np.median(self.lines.length[members])))
            self.reach[members] = max(norm(first[0]).max(), norm(last[0]).max())
            if self.reach[members[0]] < STOUT * self.size:
                first, last = profiles.plain(first), profiles.plain(last)
            elif fine:
                first, last = profiles.divided(first), profiles.divided(last)
            self._groups.append((members, first, last))

    def laid_on(self, frames: Frames) -> DrawnStructure:
        """The same members on other centre lines: imperfect or sagging ones, or those of a deformed state."""
        twin = copy.copy(self)
        twin.skins, twin.rest = self.skins, frames
        arms = np.einsum(
            "meij,mej->mei", self.rest.axes[:, [0, -1]], self.ends - self.rest.points[:, [0, -1]]
        )
        twin.ends = frames.points[:, [0, -1]] + np.einsum("mei,meij->mej", arms, frames.axes[:, [0, -1]])
        twin.nodes = dict(self.nodes)
        for member, (start, end) in zip(self.members, twin.ends):
            twin.nodes[member.start], twin.nodes[member.end] = start, end
        return twin

    @cached_property
    def rows(self) -> dict[str, int]:
        return {member.name: row for row, member in enumerate(self.members)}

    @cached_property
    def weights(self) -> Floats:
        """The length of member that each station stands for."""
        halves = np.diff(self.at) / 2
        return np.outer(self.lines.length, np.append(halves, 0) + np.append(0, halves))

    @cached_property
    def symbol(self) -> float:
        """The size of a support or an arrow's head."""
        if not self.members:
            return 0.05 * self.size
        wanted = max(0.12 * float(np.median(self.lines.length)), 1.2 * float(np.median(self.reach)))
        return float(np.clip(wanted, 0.014 * self.size, 0.032 * self.size))

    @cached_property
    def skins(self) -> dict[str, Skin]:
        """Those of "members" (solid), "edges" (of the solids) and "lines" that have anything in them."""
        parts: dict[str, list[Skin]] = {"members": [], "edges": [], "lines": self._arms()}
        for members, first, last in self._groups:
            if self.reach[members[0]] >= HAIRLINE * self.size:
                surfaces, edges = _swept(first, last, self.at)
                parts["members"].append(self._repeated(surfaces, members))
                if self.reach[members[0]] >= STOUT * self.size:
                    parts["edges"].append(self._repeated(edges, members))
        if len(thin := np.flatnonzero(self.reach < HAIRLINE * self.size)):
            parts["lines"].append(self.centre_lines(thin))
        return {name: Skin.joined(skins) for name, skins in parts.items() if skins}

    def centre_lines(self, members: Ints) -> Skin:
        stations, zero = np.arange(len(self.at)), np.zeros((len(self.at), 3))
        return self._repeated(Skin(stations, zero, zero, segments(stations[None])), members)

    def _outlines(self, detail: MemberProperties, length: float) -> tuple[list[Floats], list[Floats]]:
        first, last = (self.model.sections.get(name or "") for name in (detail.section, detail.end_section))
        least, most = min(0.004 * self.size, 0.02 * length), min(0.02 * self.size, 0.08 * length)
        if first and last and not (first.A and last.A):
            solid = profiles.loops(first if first.A else last, least, most)
            point = profiles.pointed(solid, last if first.A else first)
            return (solid, point) if first.A else (point, solid)
        start = profiles.loops(first, least, most)
        if first is None or last is None:
            return start, start
        if (first.shape and first.shape == last.shape) or hollow_tapers.ends_of(first, last):
            return start, profiles.loops(last, least, most)
        # With no dimensions to follow, keep the shape and follow the radius of gyration.
        radii = [np.sqrt(max(s.Iy or 0, s.Iz or 0, s.A**2 / 12) / s.A) for s in (first, last)]
        growth = np.clip(radii[1] / radii[0], 0.1, 10)
        if not first.shape:
            start = profiles.loops(first, least, most / max(growth, 1))
        return start, [growth * loop for loop in start]

    def _repeated(self, skin: Skin, members: Ints) -> Skin:
        station = (members[:, None] * len(self.at) + skin.station).ravel()
        rows = skin.cells + len(skin.station) * np.arange(len(members))[:, None, None]
        offset, normal = (np.tile(each, (len(members), 1)) for each in (skin.offset, skin.normal))
        return Skin(station, offset, normal, rows.reshape(-1, skin.cells.shape[1]))

    def _arms(self) -> list[Skin]:
        """Lines from the ends of offset members to their nodes."""
        arms = self.ends - self.rest.points[:, [0, -1]]
        member, end = np.nonzero(norm(arms) > 1e-6 * self.size)
        if not len(member):
            return []
        place = end * (len(self.at) - 1)
        offset = np.zeros((2 * len(member), 3))
        offset[1::2] = np.einsum("pij,pj->pi", self.rest.axes[member, place], arms[member, end])
        station = np.repeat(member * len(self.at) + place, 2)
        return [Skin(station, offset, 0 * offset, np.arange(len(station)).reshape(-1, 2))]


def _swept(first: list[Floats], last: list[Floats], at: Floats) -> tuple[Skin, Skin]:
    """The surface and the edges of one member whose outline runs from `first` to `last`."""
    start, end = profiles.perimeter(first, first), profiles.perimeter(last, first)
    points = start.points + at[:, None, None] * (end.points - start.points)
    index = np.arange(points[..., 0].size).reshape(points.shape[:2])
    station = np.repeat(np.arange(len(at)), len(start.points))
    offset, normal = _spatial(points), _spatial(np.broadcast_to(start.normals, points.shape))
    a, b = index[:, start.sides[:, 0]], index[:, start.sides[:, 1]]
    triangles = np.stack([a[:-1], b[:-1], b[1:], a[:-1], b[1:], a[1:]], axis=-1).reshape(-1, 3)
    creases = index[:, start.creases].T
    along = segments(np.arange(creases.size).reshape(creases.shape))
    surfaces = [Skin(station, offset, normal, triangles)]
    edges = [Skin(station[creases.ravel()], offset[creases.ravel()], normal[creases.ravel()], along)]
    for place, loops, facing in ((0, first, -1), (len(at) - 1, last, 1)):
        filling, rim = profiles.cap(loops)
        corners = _spatial(np.concatenate(loops))
        outward = np.tile([float(facing), 0, 0], (len(corners), 1))
        surfaces.append(Skin(np.full(len(corners), place), corners, outward, filling[:, ::facing]))
        edges.append(Skin(np.full(len(corners), place), corners, outward, rim))
    return Skin.joined(surfaces), Skin.joined(edges)


def _spatial(pairs: Floats) -> Floats:
    return np.pad(pairs.reshape(-1, 2), ((0, 0), (1, 0)))
