"""The dimension of each parameter, from the part that it plays in the model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from compare.diagnose.space import Space
from fem import Model
from fem.arrays import Floats

UNITS = ("length", "force", "time")
LENGTH, FORCE, TIME = np.eye(3)
MASS = FORCE + 2 * TIME - LENGTH
STEP, CONSISTENT = 1e-7, 1e-4
# A quantity further than this from the product of its parameters holds a hidden one, as EI / 210e9 does.
LARGEST_COEFFICIENT = 1e4
_SECTION = {"A": 2, "Iy": 4, "Iz": 4, "J": 4, "Cw": 6, "Ay": 2, "Az": 2}
_LOADS = {
    "force": FORCE,
    "moment": FORCE + LENGTH,
    "torque": FORCE,
    "offset": LENGTH,
    "linear": FORCE - LENGTH,
    "pressure": FORCE - LENGTH,
    "gravity": LENGTH - 2 * TIME,
}


def dimensions(space: Space) -> dict[str, Floats]:
    """The exponents of length, force and time, for each independent parameter of which the model tells."""
    start = list(_quantities(space.case.build(space.origin.parameters)))
    slopes = {}
    for name in space.feeds:
        try:
            moved = [values for values, _ in _quantities(space.case.build(space.moved(name, 1 + STEP)))]
        except Exception:  # A count cannot be moved so, and has no dimension.
            continue
        if all(after.shape == before.shape for after, (before, _) in zip(moved, start)):
            slopes[name] = [(after - before) / STEP for after, (before, _) in zip(moved, start)]
    if not slopes:
        return {}
    sizes = np.array([abs(space.values[name]) or 1.0 for name in slopes])
    rows, sides = np.empty((0, len(slopes))), np.empty((0, len(UNITS)))
    for kind, (values, dimension) in enumerate(start):
        slope = np.column_stack([each[kind] for each in slopes.values()])
        if (more := _equations(values, slope, sizes)) is not None:
            tried = np.vstack([rows, more[:, 1:]]), np.vstack([sides, np.outer(more[:, 0], dimension)])
            if np.abs(tried[0] @ np.linalg.lstsq(*tried, rcond=CONSISTENT)[0] - tried[1]).max() < CONSISTENT:
                rows, sides = tried
    inverse = np.linalg.pinv(rows, rtol=CONSISTENT)
    determined = np.diag(inverse @ rows) > 1 - CONSISTENT
    found = np.round(2 * inverse @ sides) / 2
    return {name: dimension for name, dimension, known in zip(slopes, found, determined) if known}


def _equations(values: Floats, slope: Floats, sizes: Floats) -> Floats | None:
    """Rows of (q, p dq/dp for each p). By Euler's theorem, q's dimension times q is the sum over the p's."""
    peak = np.abs(values).max(initial=0.0)
    driven = np.abs(slope).max(axis=1, initial=0.0) > CONSISTENT * peak
    # Beside a plain number of the same kind, such as a unit load, a parameter may be a ratio.
    if not driven.any() or np.any(np.abs(values[~driven]) > CONSISTENT * peak):
        return None
    largest = np.argmax(np.abs(values))
    exponents = slope[largest] / values[largest]
    is_product = np.allclose(exponents, np.round(2 * exponents) / 2, atol=CONSISTENT)
    if is_product and abs(np.log(peak) - exponents @ np.log(sizes)) > np.log(LARGEST_COEFFICIENT):
        return None
    rows = np.column_stack([values, slope])[driven]
    return np.asarray(rows / np.abs(rows).max(axis=1, keepdims=True))


def _quantities(model: Model) -> Iterator[tuple[Floats, Floats]]:
    """The model's numbers by kind, each kind with its dimension, the surest first."""

    def gather(records: Any, key: str) -> Floats:
        return _flat([getattr(record, key, None) or 0.0 for record in records])

    def springs(letter: str) -> Floats:
        ends = (end.springs for member in model.members.values() for end in member.detail.ends)
        tables = (*(spring.stiffness for spring in model.springs), *ends)
        return _flat([value for table in tables for direction, value in table if direction[0] == letter])

    materials, sections = model.materials.values(), model.sections.values()
    details = [member.detail for member in model.members.values()]
    yield _flat(list(model.nodes.values())), LENGTH
    yield from ((gather(materials, key), FORCE - 2 * LENGTH) for key in ("E", "G"))
    yield from ((gather(sections, key), exponent * LENGTH) for key, exponent in _SECTION.items())
    yield gather(materials, "density"), MASS - 3 * LENGTH
    yield gather(sections, "mass"), MASS - LENGTH
    yield gather(details, "added_mass"), MASS - LENGTH
    yield gather(details, "bow"), LENGTH
    yield gather(model.masses, "mass"), MASS
    yield gather(model.masses, "inertia"), MASS + 2 * LENGTH
    yield springs("u"), FORCE - LENGTH
    yield springs("r"), FORCE + LENGTH
    yield gather(model.contacts, "gap"), LENGTH
    yield gather(model.contacts, "stiffness"), FORCE - LENGTH
    bedding = [value for each in details for direction, value in each.foundation if direction[0] == "u"]
    yield _flat(bedding), FORCE - 2 * LENGTH
    yield from ((gather(model.loads, key), dimension) for key, dimension in _LOADS.items())


def _flat(values: Sequence[Any]) -> Floats:
    return np.concatenate([np.empty(0), *(np.ravel(value) for value in values)])
