"""Coordinate systems and grid points. Axes are the rows of a 3 x 3 matrix, in the basic system."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.files.nastran.bulk import Bulk
from fem.files.nastran.cards import Card

BASIC = np.eye(3)
CHAIN = 100


class System(NamedTuple):
    """Rectangular (R), cylindrical (C) or spherical (S). Nastran's angles are in degrees."""

    kind: str
    origin: Floats
    axes: Floats

    def point(self, coordinates: Floats) -> Floats:
        r, theta, phi = coordinates[0], math.radians(coordinates[1]), math.radians(coordinates[2])
        if self.kind == "C":
            coordinates = np.array([r * math.cos(theta), r * math.sin(theta), coordinates[2]])
        elif self.kind == "S":
            coordinates = r * _spherical(theta, phi)[0]
        return self.origin + coordinates @ self.axes

    def axes_at(self, point: Floats) -> Floats:
        """The directions of the three coordinates at a point."""
        if self.kind == "R":
            return self.axes
        x, y, z = self.axes @ (point - self.origin)
        on_axis = math.hypot(x, y) <= 1e-12 * (np.abs(point).max() + np.abs(self.origin).max())
        around = 0.0 if on_axis else math.atan2(y, x)
        if self.kind == "S":
            return _spherical(math.atan2(math.hypot(x, y), z), around) @ self.axes
        c, s = math.cos(around), math.sin(around)
        axes: Floats = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]) @ self.axes
        return axes


def _spherical(theta: float, phi: float) -> Floats:
    c, s, cp, sp = math.cos(theta), math.sin(theta), math.cos(phi), math.sin(phi)
    return np.array([[s * cp, s * sp, c], [c * cp, c * sp, -s], [-sp, cp, 0]])


def frame(x: Floats, towards_y: Floats) -> Floats | None:
    """Axes with this x, and y on the side of the second vector; None if the two do not span a plane."""
    # In plain floats, which are several times quicker than arrays of three: this runs for every element.
    (a, b, c), (p, q, r) = x.tolist(), towards_y.tolist()
    length, other = math.hypot(a, b, c), math.hypot(p, q, r)
    if not length or not other:
        return None
    a, b, c, p, q, r = a / length, b / length, c / length, p / other, q / other, r / other
    u, v, w = b * r - c * q, c * p - a * r, a * q - b * p
    if (sine := math.hypot(u, v, w)) < 1e-8:
        return None
    u, v, w = u / sine, v / sine, w / sine
    return np.array([(a, b, c), (v * c - w * b, w * a - u * c, u * b - v * a), (u, v, w)])


def axes_keywords(axes: Floats) -> dict[str, list[float]]:
    """The keywords that give a support or a spring these axes."""
    return (
        {}
        if axes is BASIC or np.array_equal(axes, BASIC)
        else {"x_axis": axes[0].tolist(), "y_axis": axes[1].tolist()}
    )


class Grid(NamedTuple):
    """`axes` are those of its displacement system (CD), and `held` its permanent constraints (PS)."""

    name: str
    point: Floats
    axes: Floats
    held: frozenset[str]


class Grids:
    def __init__(self, bulk: Bulk) -> None:
        self._bulk = bulk
        self._systems = {0: System("R", np.zeros(3), BASIC)}
        usual = bulk.defaults.get("GRDSET")
        self.all = {number: self._grid(card, usual or card) for number, card in bulk.numbered["grid"].items()}

    def at(self, card: Card, index: int, what: str) -> Grid:
        """The grid that a field names."""
        number = card.integer(index, what)
        if number not in self.all:
            raise card.error(f"there is no GRID {number}")
        return self.all[number]

    def system(self, number: int, user: Card, chain: tuple[int, ...] = ()) -> System:
        if number not in self._systems:
            if number in chain or len(chain) > CHAIN:
                raise user.error(f"coordinate systems refer to each other in a cycle, or over {CHAIN} deep")
            card = self._bulk.find("coordinate system", number, user)
            parent = self.system(card.integer(1, "RID", 0), card, (*chain, number))
            a, b, c = (
                parent.point(card.vector(start, name)) for start, name in ((2, "A"), (5, "B"), (8, "C"))
            )
            if (axes := frame(b - a, c - a)) is None:
                raise card.error("its points A, B and C lie in one line")
            self._systems[number] = System(card.name[-1], a, axes[[1, 2, 0]])
        return self._systems[number]

    def _grid(self, card: Card, usual: Card) -> Grid:
        def source(index: int) -> Card:
            return card if card.word(index) else usual

        if source(7).integer(7, "SEID", 0):
            raise card.error("superelements are not supported")
        point = self.system(source(1).integer(1, "CP", 0), card).point(card.vector(2, "a coordinate"))
        axes = self.system(source(5).integer(5, "CD", 0), card).axes_at(point)
        return Grid(str(card.integer(0, "ID")), point, axes, frozenset(source(6).components(6, "PS")))
