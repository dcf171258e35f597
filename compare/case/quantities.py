"""Quantities of pint and forallpeople, as numbers in a model's units. Neither package is imported here."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from fem.errors import ModelError

POUND_FORCE = 0.45359237 * 9.80665
# In newtons, and in metres.
FORCES = {"N": 1.0, "kN": 1e3, "MN": 1e6, "lbf": POUND_FORCE, "kip": 1e3 * POUND_FORCE}
LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}


def is_quantity(value: Any) -> bool:
    # A registry of pint makes a class of its own, so the bases are asked too.
    packages = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return not packages.isdisjoint(("pint", "forallpeople"))


def force_and_length(units: str) -> tuple[float, float]:
    """The sizes in SI of the two units in a text such as "kN, m"."""
    words = set(re.findall(r"\w+", units)) if isinstance(units, str) else set()
    force, length = words & FORCES.keys(), words & LENGTHS.keys()
    if not (len(words) == 2 and force and length):
        raise ModelError(
            f'units must name a force ({", ".join(FORCES)}) and a length ({", ".join(LENGTHS)}), as "N, mm" '
            f"does, not {units!r}"
        )
    return FORCES[force.pop()], LENGTHS[length.pop()]


def in_units(value: Any, units: str | None) -> Any:
    """A quantity, or each among several, as a number in these units and seconds. Anything else stays."""
    if type(value) is float:
        return value
    if isinstance(value, list | tuple):
        return [in_units(each, units) for each in value]
    if not is_quantity(value):
        return (
            in_units(value.tolist(), units)
            if isinstance(value, np.ndarray) and value.dtype == object
            else value
        )
    size, (mass, length, time) = _in_si(value)
    if not (mass or length or time):
        return size
    if units is None:
        raise ModelError(
            f"it gives the quantity {value}, but the model's units are not known; "
            'give the case its units of force and length, as in units="N, m"'
        )
    newtons, metres = force_and_length(units)
    # The unit of mass follows from the others: with N and mm it is the tonne.
    return size / ((newtons / metres) ** mass * metres**length)


def _in_si(quantity: Any) -> tuple[Any, list[float]]:
    """Its size in SI, and its powers of mass, length and time."""
    is_pint = hasattr(quantity, "dimensionality")
    if not hasattr(quantity, "m_as" if is_pint else "dimensions"):
        raise ModelError(f"it gives {quantity!r}, not a number or a quantity")
    given = dict(quantity.dimensionality) if is_pint else quantity.dimensions._asdict()
    powers = [
        given.pop(key, 0) for key in (("[mass]", "[length]", "[time]") if is_pint else ("kg", "m", "s"))
    ]
    if any(given.values()):
        raise ModelError(f"it gives {quantity}, which is not made of force, length and time alone")
    if not is_pint:
        return quantity.value, powers
    unit = " * ".join(f"{name} ** {power!r}" for name, power in zip(("kg", "m", "s"), powers) if power)
    return quantity.m_as(unit), powers
