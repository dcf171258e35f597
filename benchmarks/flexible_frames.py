"""The structures of the large-displacement benchmark, as plain numbers."""

from typing import NamedTuple

import numpy as np

FIXED, PINNED = (1, 1, 1, 1, 1, 1), (1, 1, 1, 0, 0, 0)


class Member(NamedTuple):
    """A straight member, or an arc about the origin in the plane xy that turns through `angle`."""

    start: int
    end: int
    y_axis: tuple[float, float, float] | None = None
    angle: float = 0.0


class Frame(NamedTuple):
    """`supports` and `loads` are by node. All members share `section`: E, G, A, Iy, Iz and J."""

    points: np.ndarray
    members: list[Member]
    supports: dict[int, tuple[int, ...]]
    loads: dict[int, tuple[float, float, float]]
    section: tuple[float, ...]
    plane: bool = False

    def along(self, member, fractions):
        """The points of a member at fractions of its length."""
        start, end = self.points[[member.start, member.end]]
        if not member.angle:
            return start + np.outer(fractions, end - start)
        spoke = complex(*start[:2]) * np.exp(1j * member.angle * np.asarray(fractions))
        return np.column_stack([spoke.real, spoke.imag, np.zeros(len(spoke))])

    def length(self, member):
        start, end = self.points[[member.start, member.end]]
        return np.linalg.norm(start) * abs(member.angle) if member.angle else np.linalg.norm(end - start)


def _on_circle(radius, degrees):
    angles = np.radians(degrees)
    return radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])


def lee_frame():
    """Lee, Manuel and Rossow (1968)."""
    points = np.array([(0, 0, 0), (0, 120, 0), (24, 120, 0), (120, 120, 0)], dtype=float)
    members = [Member(0, 1), Member(1, 2), Member(2, 3)]
    return Frame(points, members, {0: PINNED, 3: PINNED}, {2: (0, -1, 0)}, (720, 720 / 2.6, 6, 2, 2, 4), True)


def deep_arch():
    """DaDeppo and Schmidt (1975): 215 degrees, hinged at one foot and clamped at the other."""
    half = np.radians(-107.5)
    members = [Member(0, 1, angle=half), Member(1, 2, angle=half)]
    points, section = _on_circle(100, [197.5, 90, -17.5]), (1e6, 4e5, 100, 1, 1, 2)
    return Frame(points, members, {0: PINNED, 2: FIXED}, {1: (0, -100, 0)}, section, True)


def bend():
    """Bathe and Bolourchi (1979): a cantilever bent through 45 degrees, with a force of 600 across it."""
    section = (1e7, 5e6, 1, 1 / 12, 1 / 12, 1 / 6)
    members = [Member(0, 1, angle=-np.pi / 4)]
    return Frame(_on_circle(100, [180, 135]), members, {0: FIXED}, {1: (0, 0, 600)}, section)


def grid_shell(rows, columns):
    """A shallow roof of steel tubes, about 2 m long, with rigid joints and pinned edges; in N and m.

    Its rows by columns of free nodes come first. They stand a little off the regular grid and carry about
    1 kN each, more on one side, so that it snaps through at a limit point.
    """
    random = np.random.default_rng(0)
    inner = [(i, j) for i in range(1, rows + 1) for j in range(1, columns + 1)]
    edge = [(i, j) for i in (0, rows + 1) for j in range(1, columns + 1)]
    edge += [(i, j) for i in range(1, rows + 1) for j in (0, columns + 1)]
    number = {place: node for node, place in enumerate(inner + edge)}
    spans = 2.0 * np.array([rows + 1, columns + 1])
    plan = 2.0 * np.array(inner + edge) + random.uniform(-0.15, 0.15, (len(number), 2))
    across = 2 * plan / spans - 1
    heights = spans.min() / 16 * (2 - (across**2).sum(1)) + random.uniform(-0.02, 0.02, len(number))
    members = [
        Member(node, number[onward], (0.0, 0.0, 1.0))
        for (i, j), node in number.items()
        for onward in ((i + 1, j), (i, j + 1))
        if onward in number and min(node, number[onward]) < len(inner)
    ]
    sizes = 1e3 * (1 + 0.3 * across[: len(inner), 0]) * random.uniform(0.8, 1.2, len(inner))
    loads = {node: (0.05 * size, 0.02 * size, -size) for node, size in enumerate(sizes.tolist())}
    outside, inside = 0.1143, 0.1143 - 2 * 0.005
    A, I = np.pi / 4 * (outside**2 - inside**2), np.pi / 64 * (outside**4 - inside**4)
    supports = dict.fromkeys(range(len(inner), len(number)), PINNED)
    return Frame(np.column_stack([plan, heights]), members, supports, loads, (210e9, 81e9, A, I, I, 2 * I))


def random_frame(seed):
    """Six nodes in a ring, with one or two more members across it, and forces of about 1 on the free nodes.

    The members are about 1 long, have unequal stiffnesses of about 1 in bending and torsion, and are rolled
    at random. Their slenderness is about 100.
    """
    random = np.random.default_rng(seed)
    points = _on_circle(1, np.arange(6) * 60.0) + random.uniform(-1, 1, (6, 3)) * (0.25, 0.25, 0.6)
    pairs = [(node, (node + 1) % 6) for node in range(6)] + [(1, 4), (2, 5)][: random.integers(1, 3)]
    members = [Member(*pair, tuple(random.normal(size=3).tolist())) for pair in pairs]
    supports = {0: FIXED, 1: PINNED} if random.random() < 0.5 else {0: FIXED}
    loads = {node: tuple(random.normal(size=3).tolist()) for node in range(2, 6)}
    Iy, Iz, J = random.uniform(0.5, 2, 3).tolist()
    return Frame(points, members, supports, loads, (1, 0.4, 1e4, Iy, Iz, J / 0.4))
