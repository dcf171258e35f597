"""Diagrams of the section forces."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pyvista as pv

import fem
from fem.arrays import Floats
from fem.errors import ModelError
from fem.model.geometry import cross, member_lines, norm
from fem.model.loads import LineLoad, PointLoad, Torque
from fem.symbols.colours import BLUE, INK, ORANGE, RED, SKY
from fem.views import camera, meshes
from fem.views.options import FORCES, Options
from fem.views.scene import ColourBar, Label, Layer, Scene, figure
from fem.views.structure import TURN_PER_PAIR, DrawnStructure
from fem.views.symbols import Symbols

TITLES = ("Axial force", "Shear force", "Shear force", "Torque", "Bending moment", "Bending moment")
# The local axis along which each force is drawn. The signs put a moment on the side in tension.
SIDES = ((1, 1), (1, 1), (2, 1), (1, 1), (2, 1), (1, -1))
# With more members than these, N and T, and then all forces, are shown by colour alone.
MOST_BOXES, MOST_CURVES = 16, 150
MOST_LABELLED = 12


class Diagrams:
    def __init__(self, result: fem.StaticResult) -> None:
        self.result = result
        count = len(result.model.members)
        steps = 80 if count <= MOST_BOXES else 16 if count <= 2000 else 8
        # A coil needs more stations than that to look round.
        bends = 2 * np.ceil(member_lines(result.model).angle.max(initial=0) / TURN_PER_PAIR)
        at = np.linspace(0, 1, int(max(steps, bends)) + 1)
        breaks = {load.at for load in result.model.loads if isinstance(load, PointLoad)}
        for load in result.model.loads:
            breaks.update(load.span if isinstance(load, LineLoad | Torque) else ())
        jumps = np.array(sorted(breaks - {0, 1}))
        if 0 < len(jumps) * count <= 200_000:
            # A station on each side of a point load makes its step sharp.
            at = at[(np.abs(at[:, None] - jumps).min(1) > 2e-9) | (at % 1 == 0)]
            at = np.unique(np.concatenate([at, jumps - 1e-9, jumps + 1e-9]).clip(0, 1))
        self.structure = DrawnStructure(result.model, at)

    @cached_property
    def forces(self) -> Floats:
        """(members, stations, 6), with zero for a force that is nowhere more than its error."""
        forces = np.array(self.result.sample_forces(self.structure.at))
        peaks = np.abs(forces).max((0, 1), initial=0)
        arms = np.repeat([1, self.structure.size], 3)
        noise = np.maximum(self.result.force_error, 1e-10 * (peaks / arms).max() * arms)
        forces[..., peaks <= np.minimum(noise, 1e-6 * (peaks / arms).max() * arms)] = 0
        return forces

    def present(self) -> list[str]:
        return [name for index, name in enumerate(FORCES) if self.forces[..., index].any()]

    def scene(self, name: str, options: Options) -> Scene:
        structure, index = self.structure, FORCES.index(name)
        values = self.forces[..., index]
        if not structure.members:
            raise ModelError("the model has no members, so it has no diagrams")
        peak = float(np.abs(values).max())
        axis, sense = SIDES[index]
        sides = sense * structure.rest.axes[:, :, axis]
        coloured = len(values) > (MOST_BOXES if name in ("N", "T") else MOST_CURVES)
        if name in ("N", "T"):
            sides = self._across()
        # The diagram must fit between the members, and inside a coil.
        room = structure.lines.length / np.maximum(structure.lines.angle, 1)
        height = min(0.11 * structure.size, 0.4 * float(np.median(room)))
        offsets = sides * values[..., None] * (0 if coloured else height * options.scale / (peak or 1))
        view = camera.choose(structure, None if coloured else offsets, options.camera)
        if structure.model.plane:
            # In a rolled member the local axes leave the plane; turn the diagram back into it.
            flat = self._across()
            offsets = (
                flat * norm(offsets)[..., None] * np.where((flat * offsets).sum(-1) < 0, -1, 1)[..., None]
            )
        symbols = Symbols(structure, view)
        symbols.supports()
        scene = Scene(name, structure.model.title, f"{TITLES[index]} {name}", view, symbols.layers)
        if coloured and peak:
            axes = structure.centre_lines(np.arange(len(values)))
            scene.layers.append(Layer("members", axes.mesh(structure.rest, values), None, 1, 2.5, False))
            scene.bar = ColourBar(name, -peak, peak, (RED, "#b5bac1", BLUE))
        else:
            scene.layers.append(Layer("members", self._skeleton(), INK, 1, 2.5, False))
            scene.layers += _fills(structure.rest.points, offsets, values / (peak or 1))
            signs = ("tension", "compression") if name == "N" else ("positive", "negative")
            scene.key = dict(zip(signs, (BLUE, RED))) if peak else {}
        if not peak:
            scene.notes.append("It is zero everywhere")
            return scene
        if isinstance(self.result, fem.State):
            scene.notes.append("The forces of the deformed structure are drawn on its undeformed shape")
        if name == "N" and coloured:
            scene.notes.append("Tension is positive")
        elif name[0] == "M" and not coloured:
            scene.notes.append("Drawn on the side in tension")
        scene.labels = self._labels(index, offsets, view)
        return scene

    def _skeleton(self) -> pv.PolyData:
        """The members' centre lines, carried on to their nodes."""
        ends, points = self.structure.ends, self.structure.rest.points
        paths, curved = (
            np.concatenate([ends[:, :1], points, ends[:, 1:]], axis=1),
            self.structure.lines.angle > 0,
        )
        parts = (paths[curved], paths[~curved][:, [0, 1, -2, -1]])
        return meshes.joined([meshes.polylines(part) for part in parts if len(part)])

    def _across(self) -> Floats:
        """N and T have no side of their own: use the plane of a flat structure, or else local y."""
        structure = self.structure
        eye = camera.choose(structure, np.zeros_like(structure.rest.points), None)[2]
        tangents = structure.rest.axes[:, :, 0]
        flat = np.abs(tangents @ eye).max() < 1e-3
        return cross(eye, tangents) if flat else structure.rest.axes[:, :, 1]

    def _labels(self, index: int, offsets: Floats, view: Floats) -> list[Label]:
        """The extremes of the whole and, in a small model, the ends and extremes of each member."""
        structure, values = self.structure, self.forces[..., index]
        last, least = len(structure.at) - 1, 2e-3 * np.abs(values).max()
        places = [divmod(int(pick(values)), last + 1) for pick in (np.argmax, np.argmin)]
        for row, own in enumerate(values if len(values) <= MOST_LABELLED else ()):
            places += [(row, int(station)) for station in (0, last, own.argmax(), own.argmin())]
            turns = np.flatnonzero(np.diff(own)[:-1] * np.diff(own)[1:] < -((1e-4 * least) ** 2)) + 1
            places += [(row, int(station)) for station in turns]
            steps = np.flatnonzero((np.diff(structure.at) < 3e-9) & (np.abs(np.diff(own)) > least))
            places += [(row, int(station) + side) for station in steps for side in (0, 1)]
        labels: list[Label] = []
        for row, station in dict.fromkeys(places):
            value = values[row, station]
            level = np.flatnonzero(np.abs(values[row] - value) <= 1e-7 * np.abs(value))
            if len(level) > 3 and np.ptp(level) == len(level) - 1:
                station = int(level[len(level) // 2])
            elif 0 < station < last and np.diff(structure.at[station - 1 : station + 2]).min() > 3e-9:
                # The true extreme lies between the stations.
                close = np.linspace(structure.at[station - 1], structure.at[station + 1], 101)
                fine = self.result.forces(structure.members[row].name, close)[:, index]
                value = fine.max() if value > values[row, station - 1 : station + 2].mean() else fine.min()
            foot, offset = structure.rest.points[row, station], offsets[row, station]
            text = figure(float(value))
            twin = any(
                each.text == text and norm(each.point - foot - offset) < 0.02 * structure.size
                for each in labels
            )
            if abs(value) > least and not twin:
                labels.append(Label(foot + offset, text, INK, offset if offset.any() else view[0]))
        return labels


def _fills(points: Floats, offsets: Floats, values: Floats) -> list[Layer]:
    """The positive and the negative parts of a diagram, each cut off where it crosses zero."""
    corners = np.stack([points, points + offsets], axis=2)
    index = np.arange(corners[..., 0].size).reshape(corners.shape[:3])
    quads = np.stack([index[:, :-1, 0], index[:, 1:, 0], index[:, 1:, 1], index[:, :-1, 1]], axis=-1)
    sheet = pv.PolyData(corners.reshape(-1, 3), faces=meshes.cells(quads.reshape(-1, 4)))
    rim = meshes.polylines(np.concatenate([points[:, :1], points + offsets, points[:, -1:]], axis=1))
    layers = []
    for name, sign, fill, line in (("positive", 1, SKY, BLUE), ("negative", -1, ORANGE, RED)):
        if (sign * values).max() > 1e-6:
            sheet["value"] = np.repeat(sign * values.ravel(), 2)
            rim["value"] = np.pad(sign * values, ((0, 0), (1, 1)), mode="edge").ravel()
            part, edge = (
                each.clip_scalar(scalars="value", value=1e-7, invert=False) for each in (sheet, rim)
            )
            layers.append(Layer(name, part, fill, 0.45, 1, False))
            layers.append(Layer(f"{name} (lines)", edge, line, 1, 1.8, False))
    return layers
