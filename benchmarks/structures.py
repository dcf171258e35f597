"""The structures that every program solves, as plain numbers."""

from typing import NamedTuple

import numpy as np

E, G, DENSITY = 210e9, 81e9, 7850.0
A, I, J = 0.01, 1e-4, 2e-4
SWEEP = 1000
FRAMES = {"small": (5, 5, 10), "middle": (10, 10, 20), "large": (20, 20, 20)}


class Frame(NamedTuple):
    """The first `feet` nodes are fixed, and `load` acts on each of the others."""

    points: np.ndarray
    members: np.ndarray
    feet: int
    load: tuple[float, float, float]


def building(size):
    """Bays of 6 m and storeys of 3.5 m."""
    nx, ny, nz = FRAMES[size]
    node = np.arange((nx + 1) * (ny + 1) * (nz + 1)).reshape(nz + 1, ny + 1, nx + 1)
    z, y, x = np.indices(node.shape).reshape(3, -1)
    pairs = [(node[:-1], node[1:]), (node[1:, :-1], node[1:, 1:]), (node[1:, :, :-1], node[1:, :, 1:])]
    return Frame(np.column_stack([6.0 * x, 6.0 * y, 3.5 * z]), _join(pairs), node[0].size, (1e3, 0.0, -1e5))


def tower(unknowns):
    """A braced square tube of twelve legs, 6 m across, in panels of 1 m, with rigid joints."""
    side = [(x, -3.0) for x in (-3.0, -1.0, 1.0)]
    ring = np.array(
        [(a * x - b * y, b * x + a * y) for a, b in ((1, 0), (0, 1), (-1, 0), (0, -1)) for x, y in side]
    )
    node = np.arange((round(unknowns / 72) + 1) * 12).reshape(-1, 12)
    points = np.column_stack([np.tile(ring, (len(node), 1)), np.repeat(np.arange(len(node)), 12)])
    beside = np.roll(node, 1, axis=1)
    pairs = [(node[:-1], node[1:]), (node[1:], beside[1:]), (node[:-1], beside[1:])]
    return Frame(points, _join(pairs), 12, (1.0, 0.0, -1.0))


def _join(pairs):
    return np.vstack([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])


def column_lengths():
    """Of plane cantilevers."""
    return np.linspace(10.0, 30.0, SWEEP)


def arc_angles():
    """Of clamped arcs with a radius of 10 m, which vibrate in and out of their plane."""
    return np.linspace(1.0, 3.0, SWEEP)
