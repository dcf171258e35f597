"""Units of stress, for empirical constants that were published in one of them."""

from analytic._ranges import one_of

_PSI = 4.4482216152605 / 0.0254**2
_PASCALS = {
    "Pa": 1.0,
    "kPa": 1e3,
    "MPa": 1e6,
    "GPa": 1e9,
    "kgf/cm2": 98066.5,
    "t/cm2": 98066.5e3,
    "psi": _PSI,
    "ksi": 1e3 * _PSI,
}


def conversion(published: str, unit: str) -> float:
    """The factor that takes a stress from the unit it was published in to `unit`."""
    return _PASCALS[published] / _PASCALS[one_of("unit", unit, _PASCALS)]
