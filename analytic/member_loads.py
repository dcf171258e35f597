"""Loads along a member, for the slope-deflection methods. Positions are fractions of its length."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from analytic._ranges import Floats, between, finite

__all__ = ["PointLoad", "SpreadLoad"]


@dataclass(frozen=True)
class PointLoad:
    """A force at one point."""

    force: float
    at: float

    def __post_init__(self) -> None:
        finite("force", self.force)
        between("at", self.at, 0, 1)


@dataclass(frozen=True)
class SpreadLoad:
    """A force per length of member over `span`: uniform, or changing linearly to `end_intensity`."""

    intensity: float
    end_intensity: float | None = None
    span: tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        finite("intensity", self.intensity)
        if self.end_intensity is not None:
            finite("end_intensity", self.end_intensity)
        span = between("span", self.span, 0, 1)
        if span.shape != (2,) or span[0] >= span[1]:
            raise ValueError(f"span must be two fractions, the smaller first, not {self.span!r}")


Load = PointLoad | SpreadLoad


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    """On 0..1, with enough points to integrate sines and cosines round a whole circle to rounding."""
    points, weights = np.polynomial.legendre.leggauss(16)
    return (points + 1) / 2, weights / 2


def lumped(loads: Iterable[Load], length: float, up_to: float = 1.0) -> tuple[Floats, Floats]:
    """Positions and forces whose sums give the integrals of the loads that lie on 0..`up_to`."""
    positions: list[float] = []
    forces: list[float] = []
    for load in loads:
        if isinstance(load, PointLoad):
            if load.at <= up_to:
                positions.append(load.at)
                forces.append(load.force)
        elif load.span[0] < up_to:
            first, last = load.span
            points, weights = _gauss_rule()
            reach = min(last, up_to) - first
            rise = 0.0 if load.end_intensity is None else load.end_intensity - load.intensity
            intensity = load.intensity + rise * reach * points / (last - first)
            positions.extend(first + reach * points)
            forces.extend(intensity * weights * reach * length)
    return np.array(positions, dtype=float), np.array(forces, dtype=float)


def checked(name: str, loads: Iterable[Load]) -> tuple[Load, ...]:
    """The loads as a tuple, once each is known to be a load."""
    given = tuple(loads) if isinstance(loads, Iterable) else None
    if given is None or not all(isinstance(load, Load) for load in given):
        raise ValueError(f"{name} must be a list of PointLoad and SpreadLoad, not {loads!r}")
    return given
