"""Which way is up in a model. Pictures and sways both ask."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.model.geometry import CentreLines, member_lines, norm
from fem.model.loads import Gravity, LineLoad, NodeLoad, PointLoad
from fem.model.model import Model
from fem.model.planes import PLANES
from fem.validation import DIRECTIONS

Y, Z = 1, 2
# Heights that differ by less than this share of the model's size are level.
LEVEL = 1e-4


class Upward(NamedTuple):
    """A global axis, or its opposite. It is `certain` unless the supports leave room for the usual one."""

    direction: Floats
    certain: bool


def usual_axis(model: Model) -> int:
    """The axis that is up if nothing says otherwise: z, or the second axis of a plane model."""
    return PLANES[model.plane].axes[1] if model.plane else Z


def upward(model: Model) -> Upward:
    """Against gravity; else z if the model stands on it; else y if the loads or the supports say so; else z.

    Without gravity, a plane model has its second axis up.
    """
    lines, usual, axes = member_lines(model), usual_axis(model), np.eye(3)
    standing = _standing(model, lines)
    gravities = np.reshape([load.gravity for load in model.loads if isinstance(load, Gravity)], (-1, 3))
    if gravities.any():
        # A weaker one stands for a sideways acceleration.
        pulls = abs(gravities).max(0)
        axis = usual if pulls[usual] == pulls.max() else int(pulls.argmax())
        sign = 1 if gravities[:, axis].min() == -pulls[axis] else -1
        return Upward(sign * axes[axis] + 0.0, bool(standing[axis] or not standing[usual]))
    if model.plane or standing[Z]:
        return Upward(axes[usual], True)
    forces, moments = _load_sizes(model, lines)
    # A moment about z acts as a pair of forces along y.
    for along_y, along_z in (forces[1:], moments[:0:-1]):
        if along_y != along_z:
            return Upward(axes[Y if along_y > along_z else Z], bool(standing[Y]))
    return Upward(axes[Y if standing[Y] and not lines.angle.any() else Z], False)


def _standing(model: Model, lines: CentreLines) -> list[bool]:
    """For each axis, whether the model has a height along it, and is held along it only at the bottom."""
    middles = lines.points(np.full((len(lines.length), 1), 0.5)).reshape(-1, 3)
    points = np.concatenate([middles, list(model.nodes.values())])
    bottom, height = points.min(0), np.ptp(points, axis=0)
    level, standing = LEVEL * norm(height), []
    for axis, direction in enumerate(DIRECTIONS[:3]):
        feet = [
            model.nodes[node][axis] for node, held in model.supports.items() if direction in held.directions
        ]
        standing.append(bool(feet and max(feet) - bottom[axis] <= level < height[axis]))
    return standing


def _load_sizes(model: Model, lines: CentreLines) -> tuple[Floats, Floats]:
    """The sums of the sizes of the forces along each global axis, and of the moments about it."""
    lengths, forces, moments = dict(zip(model.members, lines.length)), np.zeros(3), np.zeros(3)
    for load in model.loads:
        if isinstance(load, NodeLoad) or (isinstance(load, PointLoad) and load.axes != "local"):
            forces += np.abs(load.force)
            moments += np.abs(load.moment)
        elif isinstance(load, LineLoad) and load.axes != "local":
            forces += np.abs(load.linear).mean(0) * lengths[load.member] * (load.span[1] - load.span[0])
    return forces, moments
