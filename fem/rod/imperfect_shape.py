"""The unloaded shape of a structure with imperfections, which is free of stress."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from fem import validation
from fem.arrays import Floats, Ints
from fem.assembly.loading import STRAY
from fem.assembly.structure import Structure
from fem.errors import ModelError, unknown
from fem.model.geometry import cross, norm
from fem.model.imperfections import Imperfection
from fem.model.upward import upward, usual_axis
from fem.results.deformation import PURE_TWIST
from fem.results.deformed_shape import Mode
from fem.rod import rotations

# The points along each member among which the peak of a mode is sought, and the times that they close in.
PEAK_POINTS, PEAK_ROUNDS = 17, 6
# A peak that reaches this share of the highest sample may be higher between the samples. So many are tried.
RIVAL, RIVALS = 0.99, 8
# The fraction of a member over which an imperfection's slope at one section is taken.
SLOPE_STEP = 1e-6
SAY_UP = "say which way is `up`, as in sway-x=1/200,up=y"


class ImperfectShape:
    """The sum of the imperfections and of the members' own bows. `modes` are those of `buckle`."""

    def __init__(self, structure: Structure, given: list[Imperfection], modes: tuple[Mode, ...]) -> None:
        self.structure = structure
        bows = np.array([(0.0, *detail.bow) for detail in structure.details]).reshape(-1, 3)
        self._bows, self._sway = bows[structure.detail], np.zeros((3, 3))
        self._modes: list[tuple[Mode, float]] = []
        for each in given:
            if each.kind == "mode":
                mode = modes[each.number - 1]
                self._modes.append((mode, each.amplitude / _peak(mode, structure)))
            elif each.kind == "sway":
                self._sway += each.amplitude * self._unit_sway(each)
            else:
                rows = self._bowed(each)
                self._bows[rows] += each.amplitude * np.outer(structure.lines.length[rows], each.direction)
        self.any = bool(self._modes or self._bows.any() or self._sway.any())
        if self.any and structure.plane:
            self._refuse_out_of_plane()

    def _unit_sway(self, sway: Imperfection) -> Floats:
        """What takes a point's position, as a row, to its shift."""
        plane = self.structure.model.plane or "xy"
        along = np.array(validation.vector(sway.direction, "a sway", plane))
        vertical = np.array(validation.vector(sway.up, "a sway", plane)) if sway.up else self._up(along)
        if not self._has_height(vertical):
            raise ModelError(
                f"the sway moves nothing, since the model has no height along {tuple(vertical.tolist())}; "
                f"{SAY_UP}"
            )
        if abs(vertical @ along) > 1 - STRAY:
            self.structure.notes.append(
                "the sway is along the direction that is up, so it stretches the model and does not lean it; "
                f"give it another direction, or {SAY_UP}"
            )
        return np.outer(vertical, along)

    def _up(self, along: Floats) -> Floats:
        """The usual axis, unless that is plainly wrong. Any doubt is noted."""
        model, notes = self.structure.model, self.structure.notes
        (found, certain), axis = upward(model), usual_axis(model)
        usual: Floats = np.eye(3)[axis]
        if found[axis]:
            return usual
        name = "-" * int(found.sum() < 0) + "xyz"[abs(found).argmax()]
        if self._has_height(usual) and (not certain or abs(found @ along) > 1 - STRAY):
            notes.append(f"the sway takes {'xyz'[axis]} as up, though the model suggests {name}; {SAY_UP}")
            return usual
        notes.append(f"the sway takes {name} as up, from the loads and supports; to be sure, {SAY_UP}")
        return found

    def _has_height(self, vertical: Floats) -> bool:
        structure = self.structure
        heights = structure.lines.points(np.tile(np.linspace(0, 1, 5), (structure.n_members, 1))) @ vertical
        return bool(heights.size and np.ptp(heights) > STRAY * structure.length_scale)

    def _bowed(self, bow: Imperfection) -> Ints:
        structure = self.structure
        straight = ~(structure.where("truss") | structure.where("rigid") | structure.where("curved"))
        if bow.members is None:
            if not straight.any():
                raise ModelError("the bow moves nothing, since the model has no straight beam")
            return np.flatnonzero(straight)
        for name in bow.members:
            if name not in structure.member_number:
                raise ModelError(f"a bow: {unknown('member', name, structure.member_number)}")
            if not straight[structure.member_number[name]]:
                raise ModelError(f"member {name!r} is not a straight beam, so it takes no bow")
        return np.array([structure.member_number[name] for name in bow.members], dtype=int)

    def _refuse_out_of_plane(self) -> None:
        rows = np.arange(self.structure.n_members)
        displacements = abs(self.at(rows, np.tile([0.25, 0.5], (len(rows), 1)))[0]).max(1)
        if (stray := displacements[:, self.structure.out_of_plane[0]] > STRAY * displacements.max()).any():
            name = self.structure.member_names[stray.argmax()]
            raise ModelError(f"the imperfection of member {name!r} leaves the plane of a plane model")

    def at(self, members: Ints, at: Floats) -> tuple[Floats, Floats]:
        """The shifts (members, points, 3) and the twists at these fractions."""
        structure, lines = self.structure, self.structure.lines[members]
        axes = lines.axes(at)
        displacement = (lines.points(at) - structure.points[structure.ends].min((0, 1))) @ self._sway
        displacement += np.sin(np.pi * at)[..., None] * (self._bows[members, None, None] @ axes)[:, :, 0]
        twist = np.zeros(at.shape)
        for mode, amplitude in self._modes:
            for row, member in enumerate(members.tolist()):
                motion = amplitude * self._motion(mode, member, at[row])
                displacement[row] += motion[:, :3]
                twist[row] += (motion[:, 3:] * axes[row, :, 0]).sum(1)
        return displacement, twist

    def turn_of_section(self, member: int, at: float) -> Floats:
        """The rotation matrix by which the imperfections turn one section, and any arm that it carries."""
        rows, places = np.array([member]), np.clip([[at - SLOPE_STEP, at, at + SLOPE_STEP]], 0, 1)
        lines, (displacement, twist) = self.structure.lines[rows], self.at(rows, places)
        tangent = lines.axes(places)[0, 1, 0]
        leaning = tangent + (displacement[0, 2] - displacement[0, 0]) / (np.ptp(places) * lines.length[0])
        lean = rotations.swing(tangent, leaning / norm(leaning))
        return rotations.matrix(rotations.product(lean, rotations.from_vector(twist[0, 1] * tangent)))

    @cached_property
    def node_arms(self) -> Floats:
        """The matrices (nodes, 3, 3) that move arms at the nodes as rigid members would be moved."""
        structure = self.structure
        roots = np.arange(len(structure.points))
        arms = structure.ends[len(structure.member_number) :]
        roots[arms[:, 1]] = arms[:, 0]
        quaternions = np.zeros((len(roots), 3))
        for mode, amplitude in self._modes:
            quaternions += amplitude * np.array(
                [mode.displacements[structure.node_names[root]][3:] for root in roots]
            )
        return np.asarray(rotations.matrix(rotations.from_vector(quaternions)) + self._sway.T)

    def _motion(self, mode: Mode, member: int, at: Floats) -> Floats:
        structure = self.structure
        if member < len(structure.member_number):
            return mode.displacement(structure.member_names[member], at)
        # The rigid arm of an end offset, which moves with its node.
        root, tip = structure.ends[member]
        motion = np.tile(mode.displacements[structure.node_names[root]], (len(at), 1))
        motion[:, :3] += at[:, None] * cross(motion[0, 3:], structure.points[tip] - structure.points[root])
        return motion


def _peak(mode: Mode, structure: Structure) -> float:
    """The true largest displacement of a mode, which may lie between the points that scaled it."""
    sample = mode.sample(np.linspace(0, 1, 4 * PEAK_POINTS))
    sizes = norm(sample.displacements.reshape(len(sample.members), -1, 2, 3))
    part = int(sizes[..., 0].max() < PURE_TWIST * structure.length_scale * sizes[..., 1].max())
    sizes = sizes[..., part]
    rivals = np.argsort(-sizes.max(1))[: min(np.count_nonzero(sizes.max(1) > RIVAL * sizes.max()), RIVALS)]
    places = sizes.argmax(1) / (sizes.shape[1] - 1)
    return max(_peak_near(mode, sample.members[row], places[row], part) for row in rivals)


def _peak_near(mode: Mode, member: str, near: float, part: int) -> float:
    width = 1 / PEAK_POINTS
    for _ in range(PEAK_ROUNDS):
        at = np.clip(near + width * np.linspace(-1, 1, PEAK_POINTS), 0, 1)
        sizes = norm(mode.displacement(member, at).reshape(-1, 2, 3)[:, part])
        near, width = at[sizes.argmax()], 2 * width / (PEAK_POINTS - 1)
    return float(sizes.max())
