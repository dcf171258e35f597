"""The standard shapes: their dimensions, and their constants in the order of `Section.constants`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from fem import validation
from fem.arrays import Floats
from fem.errors import ModelError
from fem.sections import plates

DIMENSIONS = {
    "rectangle": ("width", "depth"),
    "circle": ("diameter",),
    "tube": ("diameter", "thickness"),
    **dict.fromkeys(plates.LAYOUTS, ("width", "depth", "flange", "web")),
}


def checked(shape: Any, dimensions: Any) -> tuple[tuple[str, float], ...]:
    """The shape's dimensions in their standard order, if they make that shape."""
    names = DIMENSIONS[validation.choice(shape, "shape", DIMENSIONS)]
    try:
        given = dict(dimensions)
    except (TypeError, ValueError):
        given = {}
    if set(given) != set(names):
        raise ModelError(f"the dimensions of the shape {shape!r} are {', '.join(names)}")
    sizes = {name: validation.positive(given[name], name) for name in names}
    if shape == "tube" and 2 * sizes["thickness"] > sizes["diameter"]:
        raise ModelError(f"a tube's thickness must be at most half its diameter, not {sizes['thickness']:g}")
    if shape in plates.LAYOUTS:
        plates.check(shape, **sizes)
    return tuple(sizes.items())


def is_point(shape: str | None, sizes: Iterable[Any]) -> bool:
    """Whether these dimensions make the point of a taper: all are zero, or either side of a rectangle is."""
    zeros = [size == 0 and size is not False for size in sizes]
    return shape in DIMENSIONS and any(zeros) and (all(zeros) or shape == "rectangle")


@lru_cache(maxsize=1024)
def constants(shape: str, dimensions: tuple[float, ...]) -> Floats:
    if not all(dimensions):
        row: Floats = np.zeros(12)
    elif shape in plates.LAYOUTS:
        row = plates.constants(shape, *dimensions)
    else:
        row = closed_form(shape, dimensions)
    row.flags.writeable = False
    return row


def closed_form(shape: str, dimensions: tuple[Any, ...]) -> Floats:
    """The constants of a rectangle, circle or tube, whose dimensions may be arrays."""
    if shape == "rectangle":
        width, depth = dimensions
        area, shear = width * depth, 5 / 6
        Iy, Iz, J = area * width**2 / 12, area * depth**2 / 12, _rectangle_torsion(width, depth)
    else:
        outer = dimensions[0]
        wall = dimensions[1] if shape == "tube" else outer / 2
        bore = (1 - 2 * wall / outer) ** 2
        area = math.pi * wall * (outer - wall)
        shear = 6 / (7 + 20 * bore / (1 + bore) ** 2)  # Cowper (1966), with Poisson's ratio 0
        Iy = Iz = area * outer**2 * (1 + bore) / 16
        J = 2 * Iy
    row = np.broadcast_arrays(area, Iy, Iz, 0.0, J, 0.0, shear * area, shear * area, 0.0, 0.0, 0.0, 0.0)
    return np.stack(row, axis=-1)


def _rectangle_torsion(width: Any, depth: Any) -> Any:
    """Saint-Venant's series. The sum of 1/n^5 is taken out of it, and six terms of the rest are enough."""
    short, long = np.minimum(width, depth), np.maximum(width, depth)
    odd = np.arange(1.0, 12.0, 2.0)
    decay = np.exp(-math.pi * np.multiply.outer(long / short, odd))
    zeta_5 = 1.0369277551433699
    series = 31 / 32 * zeta_5 - (2 * decay / (1 + decay) / odd**5).sum(axis=-1)
    return long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series)
