"""The symbols of loads, as solid arrows that keep clear of the members."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats
from fem.model.geometry import cross, norm
from fem.model.loads import Load
from fem.symbols.colours import LOAD
from fem.symbols.loads import Symbol, load_symbols
from fem.views import meshes
from fem.views.meshes import unit
from fem.views.scene import Label
from fem.views.symbols import Symbols

TURN = np.linspace(-0.75 * np.pi, 0.75 * np.pi, 25)
CURL = np.column_stack([np.cos(TURN), np.sin(TURN)])


def draw_loads(symbols: Symbols, loads: Sequence[Load]) -> list[str]:
    """Add the loads to the symbols. Returns a note for each load that has no place."""
    found = load_symbols(symbols.model, loads, symbols.structure.lines, 1.5 * symbols.size)
    drawing = _Loads(symbols, found)
    if drawing.tips:
        tips, vectors = np.concatenate(drawing.tips), np.concatenate(drawing.vectors)
        shown = norm(vectors) > 0.05 * symbols.size
        parts = [*meshes.arrows(tips[shown], vectors[shown], 0.7 * symbols.size, symbols.eye)]
        if drawing.curves:
            ends = [np.concatenate([curve[cut] for curve in drawing.curves]) for cut in np.s_[:-1, 1:]]
            parts.append(meshes.polylines(np.stack(ends, axis=1)))
        symbols.add("loads", parts, LOAD)
        symbols.key["load"] = LOAD
    return [each.text for each in found if each.kind == "gravity"]


class _Loads:
    def __init__(self, symbols: Symbols, found: list[Symbol]) -> None:
        self.symbols, self.size = symbols, symbols.size
        self.tips: list[Floats] = []
        self.vectors: list[Floats] = []
        self.curves: list[Floats] = []
        self.written: Counter[str] = Counter()
        draw = {"force": self._force, "line": self._line, "movement": self._movement, "note": self._note}
        for kind, method in draw.items():
            chosen = [each for each in found if each.kind == kind]
            sizes = [float(norm(each.vectors).max()) for each in chosen]
            largest = max(sizes, default=0)
            for each, size in zip(chosen, sizes):
                method(each, each.vectors / size, size / largest)
        if moments := [each for each in found if each.kind == "moment"]:
            self._moments(moments)

    def _room(self, symbol: Symbol) -> tuple[Floats, float]:
        """The way that leads away from the members, and how far their sections reach."""
        if isinstance(symbol.on, str):
            return self.symbols.joints[symbol.on]
        return np.zeros(3), float(self.symbols.structure.reach[symbol.on])

    def _label(self, point: Floats, text: str, away: Floats) -> None:
        # Among many loads, the first few speak for the rest.
        if text:
            self.written[text] += 1
            minor = self.written[text] > 2 or len(self.written) > 24
            self.symbols.labels.append(Label(point, text, LOAD, away, minor))

    def _arrows(self, tips: Floats, vectors: Floats) -> None:
        self.tips.append(tips)
        self.vectors.append(vectors)

    def _note(self, symbol: Symbol, ways: Floats, _: float) -> None:
        self._label(symbol.points[0] + self._room(symbol)[1] * ways[0], symbol.text, ways[0])

    def _movement(self, symbol: Symbol, ways: Floats, _: float) -> None:
        self._arrows(symbol.points + 3 * self.size * ways, 3 * self.size * ways)
        self._label(self.tips[-1][0], symbol.text, ways[0])

    def _force(self, symbol: Symbol, ways: Floats, share: float) -> None:
        point, arm, way, (away, reach) = symbol.points[0], symbol.arms[0], ways[0], self._room(symbol)
        vector, lean = way * self.size * (2 + 2 * share), way @ away
        if raised := arm.any():
            self.curves.append(np.array([point, point + arm]))
        # An arrow that meets a member from the side stops at its surface.
        gap = 0.0 if raised or abs(lean) >= 0.9 else 0.7 * reach * way
        # A force that pulls starts at its node, where one that pushes ends.
        pulls = lean > 0.5
        tip = point + arm + (vector + gap if pulls else -gap)
        self._arrows(tip[None], vector[None])
        self._label(tip if pulls else tip - vector, symbol.text, way if pulls else -way)

    def _moments(self, moments: list[Symbol]) -> None:
        right, up, _ = self.symbols.camera
        planes = meshes.axes_about(np.concatenate([each.vectors for each in moments]), right)[:, 1:]
        planes[planes[:, 0] @ up < 0] *= -1
        for each, plane in zip(moments, planes):
            curve = each.points + max(1.4 * self.size, 1.5 * self._room(each)[1]) * CURL @ plane
            self.curves.append(curve[:-1])
            self._arrows(curve[-1:], 1.6 * (curve[-1:] - curve[-3:-2]))
            self._label(curve[len(curve) // 2], each.text, plane[0])

    def _line(self, symbol: Symbol, ways: Floats, share: float) -> None:
        tips, vectors = symbol.points + symbol.arms, ways * self.size * (1 + 1.5 * share)
        sides, reach = cross(self.symbols.eye, symbol.tangents), self._room(symbol)[1]
        if raised := symbol.arms.any():
            self.curves.append(np.concatenate([symbol.points[:1], tips, symbol.points[-1:]]))
        if norm(cross(ways, symbol.tangents)).max() < 0.1:
            # Arrows along a member are drawn beside it.
            tips, vectors = tips if raised else tips + (reach + 0.5 * self.size) * unit(sides), 0.5 * vectors
        else:
            tips = tips if raised else tips - 0.7 * reach * unit(vectors)
            self.curves.append(tips - vectors)
        self._arrows(tips, vectors)
        tip, vector, side = (each[len(tips) // 2] for each in (tips, vectors, sides))
        self._label(tip - vector, symbol.text, -side if side @ vector > 0 else side)
