"""Arches as polygons, and girders of changing section as steps: Sakai (1943), sections 8 and 10."""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import finite, one_of, positive, require, whole
from analytic.member_loads import SpreadLoad
from analytic.polygon_frames.frame import Member


def stepped_girder(lengths: ArrayLike, I: ArrayLike, load: float = 0.0) -> tuple[Member, ...]:
    """The members of a level girder in steps, under a uniform downward load. Exact for true steps."""
    steps, inertias = np.atleast_1d(positive("lengths", lengths), positive("I", I))
    if steps.ndim > 1 or inertias.shape not in (steps.shape, (1,)):
        raise ValueError("I must be one number, or one for each of the lengths")
    return tuple(
        Member(l, 0, K, [SpreadLoad(load)]) for l, K in zip(steps.tolist(), (inertias / steps).tolist())
    )


def arch(
    span: float, rise: float, I: float, sides: int, *, shape: str = "circle", load: ArrayLike = 0.0
) -> tuple[Member, ...]:
    """The members of a polygon inscribed in an arch. Its error falls as the square of the number of sides.

    A "circle" has equal sides and at most half a turn; a "parabola" has sides of equal horizontal length.
    `load` is downward, per horizontal length: one number, or one for each side.
    """
    positive("span, rise and I", [span, rise, I])
    across = np.linspace(-1, 1, int(whole("sides", sides, 2)) + 1)
    if one_of("shape", shape, ("circle", "parabola")) == "circle":
        require("rise", rise, 2 * rise <= span, "at most half the span")
        half = 2 * np.arctan(2 * rise / span)
        points = span / (2 * np.sin(half)) * np.array([np.sin(half * across), np.cos(half * across)])
    else:
        points = np.array([span * across / 2, -rise * across**2])
    x, y = np.diff(points)
    lengths, loads = np.hypot(x, y), finite("load", load)
    if loads.shape not in ((), x.shape):
        raise ValueError(f"load must be one number, or one for each of the {sides} sides")
    rows = np.column_stack([x, y, I / lengths, loads * x / lengths]).tolist()
    return tuple(Member(right, up, K, [SpreadLoad(w)]) for right, up, K, w in rows)
