"""Deflected shapes, modes and diagrams of section forces."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.model.loads import PointLoad
from fem.results.deformed_shape import Shape
from fem.results.results import StaticResult
from fem.results.states import State
from fem.sketches.canvas import Pen, Picture
from fem.sketches.sheet import ROOM, Sheet, stations
from fem.symbols.colours import BLUE, GREY, INK, ORANGE, SLATE

# The largest movement, or the peak of a diagram, is drawn as this share of the structure's size.
REACH = 0.12
# A large displacement is drawn as it is, unless it needs magnifying more than this to be seen.
MOST_MAGNIFIED = 4
# Twist is shown by cross strokes of this length, which turn by up to this angle, on this many members.
STROKE, TURN, MOST_TWISTED = 0.04, 0.7, 50
# For each section force: its column, and the local axis along which it is drawn, with the sign that puts
# a bending moment on the side in tension.
DIAGRAMS = {
    "N": (0, 1, 1),
    "Vy": (1, 1, 1),
    "Vz": (2, 2, 1),
    "T": (3, 1, 1),
    "My": (4, 2, 1),
    "Mz": (5, 1, -1),
}
Overlay = Callable[[str, Floats], ArrayLike]


def shape_sketch(
    shape: Shape, caption: str, overlay: Overlay | None = None, room: tuple[int, int] = ROOM
) -> Picture:
    """The deformed structure over the undeformed one. `overlay(member, at)` is drawn dashed."""
    model = shape.model
    at = stations(len(model.members), curved=True)
    sample = shape.sample(at)
    points, moves = sample.points, sample.displacements[..., :3]
    size = np.linalg.norm(np.ptp(points.reshape(-1, 3), axis=0))
    twist = (sample.displacements[..., 3:] * sample.axes[:, :, 0]).sum(-1)
    travel, turn = np.linalg.norm(moves, axis=-1).max(), np.abs(twist).max()
    scale = REACH * size / travel if travel > 1e-6 * turn * size else 0.0
    if isinstance(shape, State) and scale < MOST_MAGNIFIED:
        scale = 1.0
    caption += " It is drawn to scale." if scale == 1 else " It is not to scale."
    moved = points + scale * moves
    chords = points[:, :1] + at[:, None] * (points[:, -1:] - points[:, :1])
    straight = np.abs(points - chords).max() < 1e-4 * size
    layers = [
        (points[:, [0, -1]] if straight else points, Pen(GREY)),
        (moved, Pen(BLUE, 2 if len(points) < 200 else 0.7)),
    ]
    if turn * size > 0.2 * travel and len(points) <= MOST_TWISTED:
        angle = (TURN * twist / turn)[..., None]
        arm = STROKE * size * (np.cos(angle) * sample.axes[:, :, 1] + np.sin(angle) * sample.axes[:, :, 2])
        strokes = np.stack([moved - arm, moved + arm], axis=2)[:, :: 2 if len(points) <= 3 else 4]
        layers.append((strokes.reshape(-1, 2, 3), Pen(BLUE, 0.7)))
        caption += " The cross strokes show the twist."
    if overlay:
        other = np.array([overlay(name, at) for name in sample.members], dtype=float)
        fit = np.copysign(np.linalg.norm(moves) / np.linalg.norm(other), np.vdot(other, moves))
        layers.append((points + scale * fit * other, Pen(ORANGE, 1.6, dashed=True)))
    sheet = Sheet(np.concatenate([lines.reshape(-1, 3) for lines, _ in layers]), model, room=room)
    for lines, pen in layers:
        sheet.draw(sheet.place(lines), pen)
    supported = np.reshape([model.nodes[node] for node in model.supports], (-1, 3))
    sheet.canvas.dots(sheet.place(supported), SLATE, 8)
    return Picture(sheet.source(), caption)


def force_diagrams(result: StaticResult, room: tuple[int, int] = ROOM) -> list[Picture]:
    """A diagram of each section force that is not zero, with its least and greatest values."""
    model = result.model
    at = stations(len(model.members), curved=True)
    # A diagram jumps or has a corner at a point load.
    loaded = np.unique([load.at for load in model.loads if isinstance(load, PointLoad)])
    if len(loaded) <= len(at):
        at = np.unique(np.clip(np.concatenate([at, loaded, loaded - 1e-9]), 0, 1))
    sample, forces = result.sample(at), result.sample_forces(at)
    size = np.linalg.norm(np.ptp(sample.points.reshape(-1, 3), axis=0))
    lengths = np.repeat([size, 1.0], 3)
    noise = np.maximum(result.force_error, 1e-9 * np.abs(forces * lengths).max() / lengths)
    pictures = []
    for name, (column, axis, sign) in DIAGRAMS.items():
        values = forces[..., column]
        if (peak := np.abs(values).max()) <= noise[column]:
            continue
        outline = sample.points + (sign * REACH * size / peak * values)[..., None] * sample.axes[:, :, axis]
        sheet = Sheet(np.stack([sample.points, outline]), model, room=room)
        base, edge = sheet.place(sample.points), sheet.place(outline)
        sheet.canvas.lines(np.concatenate([edge, base[:, ::-1]], axis=1), Pen("none", fill=BLUE + "33"))
        sheet.draw(np.concatenate([base[:, :1], edge, base[:, -1:]], axis=1), Pen(BLUE))
        sheet.draw(base, Pen(INK, 1.6))
        extremes = {f"{values.flat[index]:.4g}": index for index in (values.argmin(), values.argmax())}
        for text, index in extremes.items():
            if abs(values.flat[index]) > noise[column]:
                sheet.label(edge.reshape(-1, 2)[index], text, colour=BLUE)
        side = ", on the side in tension," if name in ("My", "Mz") else ""
        pictures.append(Picture(sheet.source(), f"{name}{side} from {len(at)} points of each member."))
    return pictures
