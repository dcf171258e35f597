"""Symbols for what holds and joins a structure: supports, springs, masses, hinges and local axes."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np
import pyvista as pv
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.model.geometry import node_axes, norm
from fem.model.planes import node_directions
from fem.model.records import MemberProperties
from fem.symbols.colours import AXIS_COLOURS, BROWN, GREY, INK, ORANGE, SLATE
from fem.validation import DIRECTIONS
from fem.views import meshes
from fem.views.camera import upward
from fem.views.meshes import unit
from fem.views.scene import Label, Layer
from fem.views.structure import DrawnStructure

# Members of these kinds are pinned at both ends, and have no sections to turn.
BARS = ("truss", "cable")
# With more members than this, local axes are told apart by colour alone.
MOST_LETTERED = 12


class Symbols:
    """Gathers the layers, labels and key of a structure's symbols, as seen by one camera."""

    def __init__(self, structure: DrawnStructure, camera: Floats) -> None:
        self.structure, self.model, self.camera = structure, structure.model, camera
        self.eye, self.size = camera[2], structure.symbol
        self.layers: list[Layer] = []
        self.labels: list[Label] = []
        self.key: dict[str, str] = {}

    def add(self, name: str, parts: list[pv.PolyData], colour: str, line_width: float = 2.0) -> None:
        for suffix, solid in (("", True), (" (lines)", False)):
            if chosen := [part for part in parts if part.n_points and (part.n_lines == 0) == solid]:
                self.layers.append(Layer(name + suffix, meshes.joined(chosen), colour, 1, line_width, solid))

    def point(self, node: str) -> Floats:
        return np.array(self.structure.nodes[node])

    @cached_property
    def joints(self) -> dict[str, tuple[Floats, float]]:
        """For each node, the way that leads away from its members, and how far their sections reach."""
        structure = self.structure
        numbers = {node: number for number, node in enumerate(self.model.nodes)}
        ends = np.array([(numbers[each.start], numbers[each.end]) for each in structure.members], int)
        ends = ends.reshape(-1, 2)
        away, reach = np.zeros((len(numbers), 3)), np.zeros(len(numbers))
        np.add.at(away, ends, structure.rest.axes[:, [0, -1], 0] * np.array([[-1], [1]]))
        np.maximum.at(reach, ends, structure.reach[:, None])
        return dict(zip(numbers, zip(unit(away.round(9)), reach.tolist())))

    def supports(self, labelled: bool = False) -> None:
        """A slab is fixed and a cone pinned. Otherwise each held direction has its own, slimmer, symbol."""
        free = [DIRECTIONS[each] for each in node_directions(self.model.plane)]
        moves = {each for each in free if each[0] == "u"}
        up = upward(self.structure)
        placed: dict[str, list[tuple[Floats, Floats, float]]] = defaultdict(list)
        for node, support in self.model.supports.items():
            point, (away, reach) = self.point(node), self.joints[node]
            axes = node_axes(support.x_axis, support.y_axis, node)
            held = [each for each in support.directions if each in free]
            size = max(self.size, 1.15 * reach)
            # The ground is below, unless the members are.
            ground = up if away @ up > 0.9 else -up
            if len(held) == len(free):
                outward = ground if (abs(away @ up) > 0.5 and away @ ground > 0) or not away.any() else away
                placed["fixed"].append((point, -outward, size))
                continue
            if pinned := moves.issubset(held):
                placed["pinned"].append((point + self._clear(node, ground) * ground, -ground, self.size))
            roomiest = away - 0.01 * self.eye
            if away @ up < 0.9:
                roomiest = roomiest + 2 * ground
            for each in held:
                if not (pinned and each in moves):
                    axis = axes[DIRECTIONS.index(each) % 3]
                    side = axis if axis @ roomiest > 0 else -axis
                    kind = "roller" if each in moves else "guide"
                    placed[kind].append((point + self._clear(node, side) * side, -side, self.size))
            if labelled and held and set(held) != moves:
                self.labels.append(
                    Label(point + (1.6 * self.size + reach) * ground, " ".join(held), SLATE, ground)
                )
        parts = []
        for kind, rows in placed.items():
            points, inward, sizes = map(np.array, zip(*rows))
            axes = meshes.axes_about(inward, up if abs(up @ self.eye) < 0.9 else self.camera[1])
            upright = np.abs(inward @ up) > 0.99
            axes[upright] = meshes.axes_about(inward[upright], np.eye(3)[np.abs(up).argmin()])
            parts += [meshes.copies(solid, points, axes, sizes[:, None] * s) for solid, s in _support(kind)]
        self.add("supports", parts, GREY)
        if parts and labelled:
            self.key["support"] = GREY
        self._contacts(labelled)

    def _contacts(self, labelled: bool) -> None:
        """A cone that points the way it pushes, and stands clear of its node if there is a gap."""
        parts = []
        for contact in self.model.contacts:
            if contact.to and not labelled:
                continue  # It moves with the structure, so it has no place beside a deformed shape.
            way = unit(np.array(contact.direction))
            clear = self._clear(contact.node, -way) + 0.4 * self.size * (contact.gap > 0)
            tip = self.point(contact.node) - clear * way
            foot, axes = tip - 1.6 * self.size * way, meshes.axes_about(way[None], self.eye)
            parts.append(meshes.copies(meshes.cone(), tip[None], axes, self.size * np.array([0.8, 0.4, 0.4])))
            parts.append(
                meshes.polylines(np.array([[tip, foot, self.point(contact.to) if contact.to else foot]]))
            )
            if not contact.to:
                sizes = self.size * np.array([1, 0.5, 0.5])
                parts.append(meshes.copies(meshes.block(1.6, 1.72), tip[None], axes, sizes))
            amounts = {"gap": contact.gap, "k": contact.stiffness}
            if labelled and (words := [f"{key} = {value:.4g}" for key, value in amounts.items() if value]):
                self.labels.append(Label(foot - 0.2 * self.size * way, ", ".join(words), BROWN, -way, True))
        self.add("contacts", parts, BROWN)
        if parts and labelled:
            self.key["contact"] = BROWN

    def _clear(self, node: str, side: Floats) -> float:
        """How far to move a symbol that stands beside a member, so that the member does not hide it."""
        away, reach = self.joints[node]
        return 0.0 if abs(away @ side) > 0.5 else 0.7 * reach

    def springs(self) -> None:
        coils, arms = [], []
        for spring in (each for each in self.model.springs if each.stiffness):
            point, (away, _) = self.point(spring.node), self.joints[spring.node]
            axes = node_axes(spring.x_axis, spring.y_axis, spring.node)
            other = point if spring.to is None else self.point(spring.to)
            if spring.offset is not None:
                # The spring sits at one point, on rigid arms from its nodes.
                seat = point + spring.offset
                arms.append([point, seat, other])
                point = other = seat
            if norm(other - point) > self.size:
                coils.append(self._zigzag(point, other))
            else:
                for direction, _ in spring.stiffness:
                    axis = axes[DIRECTIONS.index(direction) % 3]
                    side = axis if axis @ (away - 0.01 * self.camera[1]) > 0 else -axis
                    other = point + 2.5 * self.size * side
                    coils.append((self._zigzag if direction[0] == "u" else self._spiral)(point, other))
            text = ", ".join(f"{direction} {value:.4g}" for direction, value in spring.stiffness)
            side = -self.camera[1]
            self.labels.append(Label(coils[-1][(coils[-1] @ side).argmax()], f"k: {text}", BROWN, side))
        for coupling in self.model.couplings:
            point, other = (self.point(coupling.terms[end][0]) for end in (0, -1))
            if norm(other - point) <= self.size:
                other = point - 2.5 * self.size * self.camera[1]
            coils.append(self._zigzag(point, other))
            amounts = {"k": coupling.stiffness, "m": coupling.mass}
            text = "coupling: " + ", ".join(f"{key} = {value:.4g}" for key, value in amounts.items() if value)
            self.labels.append(Label((point + other) / 2, text, BROWN, self.camera[0], True))
        if arms:
            self.add("spring arms", [meshes.polylines(np.array(arms))], SLATE)
        for row, member in enumerate(self.structure.members):
            for direction, value in member.detail.foundation:
                stations = np.linspace(0, len(self.structure.at) - 1, 7).round().astype(int)[1:-1]
                points, axes = (each[row, stations] for each in self.structure.rest)
                feet = points - 2 * self.size * axes[:, max(DIRECTIONS.index(direction) % 3, 1)]
                coils += [self._zigzag(point, foot) for point, foot in zip(points, feet)]
                text = f"foundation {direction} {value:.4g}"
                self.labels.append(Label(feet[2], text, BROWN, feet[2] - points[2], True))
        if coils:
            self.add("springs", [meshes.polylines(np.array(coils))], BROWN)
            self.key["spring"] = BROWN

    def _zigzag(self, start: Floats, end: Floats) -> Floats:
        along = np.array([0, 0.2, *np.linspace(0.225, 0.775, 34), 0.8, 1, 1, 1])
        across = np.array([0, 0, *np.sin(np.linspace(0.5, 8 * np.pi - 0.5, 34)), 0, 0, 1.8, -1.8])
        side = meshes.axes_about((end - start)[None], self.eye)[0, 1]
        coil: Floats = start + np.outer(along, end - start) + np.outer(0.3 * self.size * across, side)
        return coil

    def _spiral(self, start: Floats, end: Floats) -> Floats:
        _, y, z = meshes.axes_about((end - start)[None], self.eye)[0]
        turn = np.linspace(0, 4 * np.pi, 40)[:, None]
        coil: Floats = start + self.size * (0.3 + turn / 14) * (np.cos(turn) * y + np.sin(turn) * z)
        return coil

    def masses(self) -> None:
        if masses := self.model.masses:
            centres = np.array([self.point(each.node) + each.offset for each in masses])
            radii = [max(0.5 * self.size, 1.3 * self.joints[each.node][1]) for each in masses]
            arms = np.stack([[self.point(each.node) for each in masses], centres], axis=1)
            self.add("masses", [meshes.balls(centres, radii), meshes.polylines(arms)], INK)
            self.key["mass"] = INK
            for each, centre, radius in zip(masses, centres, radii):
                side = self.camera[1]
                self.labels.append(Label(centre + radius * side, f"m = {each.mass:.4g}", INK, side, True))

    def hinges(self) -> None:
        """A ball just inside each released end, and on each node where only truss bars meet."""
        structure, members = self.structure, self.structure.members
        found: dict[tuple[str, str], tuple[list[Floats], list[float]]] = defaultdict(lambda: ([], []))

        def mark(name: str, colour: str, point: Floats, reach: float) -> None:
            points, radii = found[name, colour]
            points.append(point)
            radii.append(max(0.2 * self.size, 1.1 * reach))

        beams = {node for each in members if each.detail.kind not in BARS for node in (each.start, each.end)}
        bars = {node for each in members for node in (each.start, each.end)} - beams
        for row, member in enumerate(members):
            nodes = (member.start, member.end)
            for node, end, station, sense in zip(nodes, member.detail.ends, (0, -1), (1, -1)):
                pinned = member.detail.kind in BARS
                if end.releases or end.springs or (pinned and node in beams):
                    reach, inward = structure.reach[row], sense * structure.rest.axes[row, station, 0]
                    gap = min(max(0.7 * self.size, 2.5 * reach), 0.2 * structure.lines.length[row])
                    point = structure.rest.points[row, station] + gap * inward
                    if end.releases or pinned:
                        mark("hinge", ORANGE, point, reach)
                    else:
                        mark("end spring", BROWN, point, reach)
                    words = [f"{' '.join(end.releases)} free"] if end.releases else []
                    words += [f"{direction} {value:.4g}" for direction, value in end.springs]
                    side = inward - self.camera[1]
                    if words:
                        self.labels.append(Label(point + reach * side, ", ".join(words), SLATE, side, True))
        for node in sorted(bars):
            mark("hinge", ORANGE, self.point(node), 1.4 * self.joints[node][1])
        for (name, colour), (points, radii) in found.items():
            self.add(name + "s", [meshes.balls(np.array(points), radii)], colour)
            self.key[name] = colour

    def local_axes(self) -> None:
        """Arrows at the middle of each member. A truss bar has only x to show."""
        structure = self.structure
        points, axes = (each[:, len(structure.at) // 2] for each in structure.rest)
        length = np.minimum(2 * self.size, 0.22 * structure.lines.length) + structure.reach
        bends = np.array([member.detail.kind not in BARS for member in structure.members], bool)
        for axis, (letter, colour) in enumerate(zip("xyz", AXIS_COLOURS)):
            vectors = length[:, None] * axes[:, axis]
            shown = (bends | (axis == 0)) & (np.abs(axes[:, axis] @ self.eye) < 0.999)
            tips = (points + vectors)[shown]
            if letter == "x":
                # Brought forward along the line of sight, so that the member does not hide it.
                tips += structure.reach[shown, None] * self.eye
            if shown.any():
                arrows = meshes.arrows(tips, vectors[shown], 0.6 * self.size, self.eye)
                self.add(f"local {letter}", list(arrows), colour)
                self.key[f"local {letter}"] = colour
            if len(points) <= MOST_LETTERED:
                self.labels += [Label(tip, letter, colour, way) for tip, way in zip(tips, vectors[shown])]

    def names(self) -> None:
        structure = self.structure
        for node, (away, reach) in self.joints.items():
            side = self.camera[1] - self.camera[0] if node in self.model.supports or not away.any() else away
            self.labels.append(Label(self.point(node) + reach * unit(side), node, INK, side, True))
        points, axes = (each[:, len(structure.at) // 3] for each in structure.rest)
        sides = meshes.axes_about(axes[:, 0], self.eye)[:, 1] * -1
        for member, point, side in zip(structure.members, points + structure.reach[:, None] * sides, sides):
            # A name made from the nodes says nothing that their labels do not.
            named = member.name != f"{member.start}-{member.end}" or len(points) <= MOST_LETTERED
            words = [member.name] if named else []
            if remarks := _remarks(member.detail):
                words.append(f"({', '.join(remarks)})")
            if words:
                self.labels.append(Label(point, " ".join(words), SLATE, side, True))


def _remarks(detail: MemberProperties) -> list[str]:
    """What a member's picture cannot show."""
    remarks = [detail.kind] if detail.kind in ("rigid", "cable") else []
    if detail.tension_only or detail.compression_only:
        remarks.append("tension only" if detail.tension_only else "compression only")
    return remarks


def _support(kind: str) -> list[tuple[pv.PolyData, ArrayLike]]:
    """The solids of a support and their proportions. The node is at the origin, and the ground towards -x."""
    if kind == "fixed":
        return [(meshes.block(0, 0.35), 1.0)]
    if kind == "pinned":
        return [(meshes.cone(), (1, 0.6, 0.6)), (meshes.block(1, 1.15), (1, 0.85, 0.85))]
    if kind == "roller":
        return [(meshes.cone(), (0.85, 0.42, 0.42)), (meshes.block(1.03, 1.15), (1, 0.6, 0.6))]
    return [(meshes.block(0, 1.5), (1, 0.07, 0.07)), (meshes.block(1.5, 1.9), (1, 0.25, 0.25))]
