"""The stresses over a section, from its two-dimensional solution at two orders.

A stress has three components: the normal one, and the shear along y and along z. `loads` are rows of ten
numbers: the normal stress at the centroid and its slopes along y and z; then those of `Mesh.unit_stresses`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from fem.arrays import Floats, Ints
from fem.sections import plates, rolled
from fem.sections.fillets import Points, Profile
from fem.sections.hollow import Hollow
from fem.sections.meshes import Plain
from fem.sections.warping import Mesh, node_places

Kind = Callable[[Floats], Floats]
# The finer solution is reported. Its error is SAFETY times the most that the two differ at the element's
# nodes AROUND a point, since at the point itself they may cross. At a corner the error falls only as the
# square of the order, so it can be over twice that difference.
SAFETY, AROUND, ROUND_OFF = 4.0, 2, 1e-9
# Plates need many elements, for their sharp corners. Rectangles and rings have exact formulas to be met.
FILLET_ORDERS, PLATE_ORDERS, SIMPLE_ORDERS = (7, 10), (6, 8), (10, 12)
# The power of the section's size by which each load is multiplied.
POWERS = np.array([0.0, 1, 1, -2, -2, -3, -3, -4, -2, -2])
# Each element is sampled here along both sides. A summit is then approached in ever closer stencils.
SAMPLES, STENCIL, PASSES = np.linspace(-1, 1, 9), np.linspace(-1, 1, 5), 16
# An element is searched if its stress may reach this share of the greatest.
CONTENDER = 0.9
# A point is looked for in so many of the nearest elements, with so many of Newton's steps.
NEAREST, STEPS = 6, 12


class StressField:
    """The section is `size` times its `geometry`. All sections of one geometry share a solution."""

    def __init__(self, geometry: Plain | Profile | Hollow, size: float) -> None:
        self._unit, self._size = _solution(geometry), size
        self.extent = size * self._unit.extent
        #: The sharp re-entrant corners, y + iz, and the thinnest wall that meets there.
        self.notches, self.wall = np.zeros(0, dtype=complex), 0.0
        if isinstance(geometry, Plain) and geometry.shape in plates.LAYOUTS:
            self.notches, self.wall = size * geometry.notches, size * geometry.wall

    @classmethod
    def of(cls, shape: str, sizes: tuple[float, ...], unit: str | None = None) -> StressField:
        if unit:
            geometry, scale = rolled.geometry(shape, unit)
            if not (isinstance(geometry, Hollow) and geometry.is_round):
                return cls(geometry, scale)
            shape, sizes = "tube", (scale * geometry.depth, scale * geometry.thickness)
        return cls(Plain(shape, tuple(float(f"{each / max(sizes):.14g}") for each in sizes)), max(sizes))

    def nearest(self, points: Points) -> Points:
        """Each point itself if it lies in the material; otherwise a point of the boundary beside it."""
        return self._size * self._unit.locate(points / self._size)[2]

    def at(self, loads: Floats, noise: Floats, points: Points) -> tuple[Floats, Floats]:
        """The stress (3, points) and its error, for a row of loads at each point. `noise` is their error."""
        distinct, which = np.unique(points, return_inverse=True)
        elements, local, _ = self._unit.locate(distinct / self._size)
        errors, local = self._unit.errors(elements, local), local[:, None, None, None]
        units = _values(self._unit.stresses[0][elements], local.real, local.imag)[which, ..., 0, 0]
        loads, noise = ((each * self._size**POWERS)[..., None] for each in (loads, noise))
        error = np.abs(loads) * errors[which] + noise * np.abs(units)
        return (loads * units).sum(1).T, error.sum(1).T

    def greatest(self, loads: Floats, noise: Floats, kind: Kind) -> tuple[Floats, Floats, Points]:
        """For each row of loads, the greatest size of `kind(stress)`, its error and its place."""
        unit, loads, noise = self._unit, loads * self._size**POWERS, noise * self._size**POWERS

        def sizes(samples: Floats) -> Floats:
            return np.abs(kind(np.moveaxis(np.tensordot(loads, samples, (1, 1)), 2, 0)))

        # Most elements cannot come near to what is found at the corners of the others.
        least = sizes(unit.samples[..., :: len(SAMPLES) - 1, :: len(SAMPLES) - 1]).max((1, 2, 3))
        most = error_of(kind, np.einsum("rl,elc->cre", np.abs(loads), unit.sizes))
        if not len(kept := np.flatnonzero((most > CONTENDER * least[:, None]).any(0))):
            kept = np.arange(1)
        series, sampled = unit.stresses[0][kept], sizes(unit.samples[kept])
        flat = sampled.reshape(*sampled.shape[:2], -1)
        highest, best = flat.max(2), flat.argmax(2)
        places = SAMPLES[best // len(SAMPLES)] + 1j * SAMPLES[best % len(SAMPLES)]
        # A parabola rises above its samples by an eighth of their second difference at most.
        rise = sum(np.abs(np.diff(sampled, 2, axis)).max((2, 3)) for axis in (2, 3)) / 4
        rivals = np.nonzero(highest + rise > (1 + 1e-12) * highest.max(1, keepdims=True))
        if len(rivals[0]):
            summed = np.stack([np.tensordot(loads[row], series[each], 1) for row, each in zip(*rivals)], 1)
            highest[rivals], places[rivals] = _climbed(summed, places[rivals], kind)
        errors = unit.errors(kept, places)
        doubt = np.einsum("rl,relc->cre", np.abs(loads), errors) + np.einsum(
            "rl,elc->cre", noise, unit.sizes[kept]
        )
        peak, element = highest.max(1), highest.argmax(1)
        # An error counts only as far as it can lift its element above the peak.
        error = (highest + error_of(kind, doubt)).max(1) - peak
        return peak, error, self._size * unit.point(kept[element], places[np.arange(len(loads)), element])


def error_of(kind: Kind, errors: Floats) -> Floats:
    """From those of the three components. Every kind obeys the triangle inequality, or its negative does."""
    return np.maximum(np.abs(kind(errors)), np.abs(kind(-errors)))


class _Solution:
    """Fields are Legendre series in each element's own two coordinates, which make one complex number."""

    def __init__(self, geometry: Plain | Profile | Hollow) -> None:
        self._geometry, self._orders = geometry, FILLET_ORDERS
        if isinstance(geometry, Plain):
            self._orders = PLATE_ORDERS if geometry.shape in plates.LAYOUTS else SIMPLE_ORDERS
        self._nodes, self._places = geometry.elements(self._orders[1]), node_places(self._orders[1])
        self._map = _series(self._nodes, self._places)
        self.extent = float(np.abs(self._nodes).max())

    @cached_property
    def stresses(self) -> tuple[Floats, Floats]:
        """The series (elements, loads, 3, degree, degree), and their errors at the nodes."""
        coarse, fine = map(self._solved, self._orders)
        checked = _values(fine, self._places, self._places)
        errors = np.abs(checked - _values(coarse, self._places, self._places))
        errors[:, :, 1:] = errors[:, :, 1:].max(2, keepdims=True)  # one part of the shear may agree by chance
        if self._orders == PLATE_ORDERS:  # a sharp corner disturbs all of an element
            errors[:] = errors.max((3, 4), keepdims=True)
        count = len(self._places)
        around = np.clip(np.arange(count)[:, None] + np.arange(-AROUND, AROUND + 1), 0, count - 1)
        errors = errors[..., around, :].max(-2)[..., around].max(-1)
        return fine, SAFETY * errors + ROUND_OFF * np.abs(checked).max((0, 2, 3, 4), keepdims=True)

    def errors(self, elements: Ints, local: Points) -> Floats:
        """Those (..., loads, 3) at places in elements."""
        i, j = (np.abs(part[..., None] - self._places).argmin(-1) for part in (local.real, local.imag))
        return self.stresses[1][elements, :, :, i, j]

    @cached_property
    def samples(self) -> Floats:
        return np.asarray(_values(self.stresses[0], SAMPLES, SAMPLES))

    @cached_property
    def sizes(self) -> Floats:
        return np.asarray(np.abs(self.samples).max((3, 4)))

    def _solved(self, order: int) -> Floats:
        mesh = Mesh.curved(self._geometry.elements(order), order)
        linear = np.zeros((3, 3, *mesh.weights.shape))
        linear[0, 0], linear[1:, 0] = 1, mesh.points
        values = np.moveaxis(np.concatenate([linear, mesh.unit_stresses()]), 2, 0)
        values = values.reshape(*values.shape[:3], order + 1, order + 1)
        return np.asarray(_series(values, legendre.leggauss(order + 1)[0]))

    def point(self, elements: Ints, local: Points) -> Points:
        return _point(self._map[elements], local)

    def locate(self, points: Points) -> tuple[Ints, Points, Points]:
        """Each point's element, its place in that, and the point that lies there."""
        nodes = self._nodes.reshape(len(self._nodes), -1)
        gaps = [
            np.maximum(np.maximum(part(nodes).min(1) - given, given - part(nodes).max(1)), 0)
            for part, given in ((np.real, points.real[:, None]), (np.imag, points.imag[:, None]))
        ]
        elements, target = np.argsort(np.hypot(*gaps), axis=1)[:, :NEAREST], points[:, None]
        i, j = np.divmod(np.abs(nodes[elements] - target[..., None]).argmin(2), len(self._places))
        # Start off the edges, since one may have shrunk to a point.
        local: Any = 0.99 * (self._places[i] + 1j * self._places[j])
        series = self._map[elements]
        slopes = [legendre.legder(series, axis=axis) for axis in (2, 3)]
        best, misses = local, np.full(local.shape, np.inf)
        for _ in range(STEPS):
            miss = np.subtract(target, _point(series, local))
            best, misses = np.where(abs(miss) < misses, local, best), np.minimum(abs(miss), misses)
            a, b = (_point(each, local) for each in slopes)
            area = (a.conj() * b).imag
            step = ((miss.conj() * b).imag + 1j * (a.conj() * miss).imag) / np.where(area, area, np.inf)
            local = _inside(local.real + step.real) + 1j * _inside(local.imag + step.imag)
        chosen = np.arange(len(points)), misses.argmin(1)
        return elements[chosen], best[chosen], self.point(elements[chosen], best[chosen])


_solution = lru_cache(maxsize=16)(_Solution)


def _climbed(series: Floats, places: Points, kind: Kind) -> tuple[Floats, Points]:
    """The summits of the stresses (3, rows, degree, degree) that lie beside these places."""
    rows, reach = np.arange(len(places)), SAMPLES[1] - SAMPLES[0]
    for _ in range(PASSES):
        along, across = (_inside(each[:, None] + reach * STENCIL) for each in (places.real, places.imag))
        sizes = np.abs(kind(_values(series, along, across))).reshape(len(rows), -1)
        i, j = np.divmod(sizes.argmax(1), len(STENCIL))
        places, reach = along[rows, i] + 1j * across[rows, j], reach / 2
    return sizes.max(1), places


def _inside(local: Floats) -> Floats:
    return np.clip(local, -1, 1)


def _series(values: Any, places: Floats) -> Any:
    inverse = np.linalg.inv(legendre.legvander(places, len(places) - 1))
    return inverse @ values @ inverse.T


def _values(series: Any, along: Floats, across: Floats) -> Any:
    """On the grid of the last axes of `along` and `across`."""
    left, right = (legendre.legvander(at, n - 1) for at, n in zip((along, across), series.shape[-2:]))
    return left @ series @ right.mT


def _point(series: Points, local: Points) -> Points:
    return np.asarray(_values(series, local.real[..., None], local.imag[..., None])[..., 0, 0])
