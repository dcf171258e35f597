"""A structure projected on a canvas, with labels that keep clear of what is drawn."""

from __future__ import annotations

from math import hypot

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.model.model import Model
from fem.model.planes import PLANES
from fem.model.upward import upward
from fem.sketches.canvas import FONT, Canvas, Pen, shorten, text_width
from fem.symbols.colours import GREY, INK

# The room for the structure itself, in pixels.
ROOM = (560, 300)
# Thinner than this, beside its other dimensions, a shape counts as flat.
FLAT = 1e-6
# The oblique view: its turn about the vertical, and its height above the horizon.
TURN, TILT = np.radians(-28), np.radians(24)
# Labels look for a place in eight directions, at these distances in pixels.
AROUND = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(8) * np.pi / 4])
GAPS = np.array([6.0, 15.0, 26.0])


class Sheet:
    """`shown` are directions, such as those of loads, that the view must not look along."""

    def __init__(
        self, points: Floats, model: Model, shown: ArrayLike = (), room: tuple[int, int] = ROOM
    ) -> None:
        points = points.reshape(-1, 3)
        if model.plane:
            shown = np.eye(3)[list(PLANES[model.plane].axes)]
        self.canvas, self.view = Canvas(), _view(points, np.reshape(shown, (-1, 3)), model)
        flat = points @ self.view
        extent = np.ptp(flat, axis=0)
        self._origin, self.scale = flat.min(0), 1 / (float((extent / room).max()) or 1.0)
        self.size = extent * self.scale
        self._ink: list[Floats] = []
        self._labels: list[tuple[Floats, str, Floats, str]] = []

    def place(self, points: ArrayLike) -> Floats:
        """Where points of the structure lie on the canvas."""
        placed: Floats = (np.asarray(points) @ self.view - self._origin) * self.scale
        return placed

    def way(self, direction: Floats) -> Floats:
        """The unit vector in which a direction is seen; zero if it points at the eye."""
        seen = direction @ self.view
        length = hypot(*seen)
        return seen / length if length > 1e-3 * hypot(*direction) else np.zeros(2)

    def draw(self, lines: ArrayLike, pen: Pen) -> None:
        """Polylines on the canvas, which labels then avoid."""
        points = np.asarray(lines, dtype=float)
        self.canvas.lines(points, pen)
        if points.size:
            starts, steps = points[..., :-1, :].reshape(-1, 2), np.diff(points, axis=-2).reshape(-1, 2)
            count = int(np.abs(steps).max() / (0.7 * FONT)) + 2
            self._ink.append((starts + np.linspace(0, 1, count)[:, None, None] * steps).reshape(-1, 2))

    def arrows(self, tails: ArrayLike, tips: ArrayLike, pen: Pen, head: float = 7.0) -> None:
        tails, tips = np.reshape(tails, (-1, 2)), np.reshape(tips, (-1, 2))
        lengths = np.linalg.norm(tips - tails, axis=1)
        seen = lengths > 1
        back = head * (tails - tips)[seen] / lengths[seen, None]
        tips, side = tips[seen], 0.4 * across(back)
        self.draw(np.stack([tails[seen], tips, tips + back + side, tips, tips + back - side], axis=1), pen)

    def label(
        self, place: Floats, text: str, away: ArrayLike = (0, 1), colour: str = INK, letters: int = 30
    ) -> None:
        """Text of at most so many letters near a place, on the side `away` if that is free."""
        self._labels.append((place, shorten(text, letters), np.asarray(away, dtype=float), colour))

    def source(self) -> str:
        """The finished image, with the global axes in its corner."""
        ink = np.concatenate(self._ink)
        for place, text, away, colour in self._labels:
            half = np.array([text_width(text), FONT]) / 2
            centres = (place + AROUND * (half + GAPS[:, None, None])).reshape(-1, 2)
            near = ink[(np.abs(ink - place) < 2 * half + 2 * GAPS[-1]).all(1)]
            covered = (np.abs(near - centres[:, None]) < half + 1).all(2).sum(1)
            preferred = (0.3 * AROUND @ away - GAPS[:, None] / 50).ravel()
            centre = centres[np.argmin(covered - preferred)]
            self.canvas.text(centre, text, colour=colour)
            filled = np.mgrid[-1 : 1 : (len(text) + 1) * 1j, -1:1:3j].reshape(2, -1).T
            ink = np.concatenate([ink, centre + half * filled])
        corner = ink.min(0) - (60, 0)
        for name, axis in zip("xyz", self.view):
            if axis.any():
                self.arrows(corner, corner + 24 * axis, Pen(GREY), head=4)
                self.canvas.text(corner + 24 * axis + 8 * axis / np.linalg.norm(axis), name, colour=GREY)
        return self.canvas.source()


def across(ways: Floats) -> Floats:
    """Vectors on the canvas, turned a quarter anticlockwise."""
    turned: Floats = ways[..., ::-1] * (-1, 1)
    return turned


def stations(members: int, curved: bool) -> Floats:
    """The fractions of length at which lines are drawn."""
    count = int(np.clip(96 // members, 4 if members <= 500 else 2, 32))
    return np.linspace(0, 1, count + 1 if curved else 2)


def _view(points: Floats, shown: Floats, model: Model) -> Floats:
    """The directions (3, 2) across and up the page: face on to what is flat, or else oblique."""
    extent = np.ptp(points, axis=0)
    needed = (extent > FLAT * extent.max()) | (np.abs(shown) > FLAT * np.abs(shown).max(1)[:, None]).any(0)
    for normal in (2, 1, 0):
        if not needed[normal]:
            return np.delete(np.eye(3), normal, axis=1)
    right = np.array([np.cos(TURN), -np.sin(TURN), 0])
    up = np.sin(TILT) * np.array([np.sin(TURN), np.cos(TURN), 0]) + [0, 0, np.cos(TILT)]
    view = np.column_stack([right, up])
    return view[[0, 2, 1]] * [[1], [1], [-1]] if upward(model).direction[1] else view
