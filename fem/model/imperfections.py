"""Imperfections: departures of the unloaded, unstressed structure from the shape that the model draws."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fem import validation
from fem.errors import ModelError
from fem.model.geometry import norm
from fem.model.model import Name


@dataclass(frozen=True)
class Imperfection:
    """Make one with `Imperfection.mode`, `.sway` or `.bow`. Several add up."""

    kind: str
    amplitude: float
    number: int = 0
    direction: tuple[float, ...] = validation.ZERO
    up: tuple[float, ...] | None = None
    members: tuple[str, ...] | None = None

    @classmethod
    def mode(cls, number: int, amplitude: float) -> Imperfection:
        """The shape of a mode of `buckle`, with this largest displacement (or twist, if it only twists)."""
        amplitude = validation.number(amplitude, "the amplitude of an imperfection")
        return cls("mode", amplitude, validation.whole(number, "the mode of an imperfection", 1, 1000))

    @classmethod
    def sway(
        cls, angle: float, direction: Iterable[float] = (1, 0), up: Iterable[float] | None = None
    ) -> Imperfection:
        """Every point moves along `direction` by `angle` times its height. `up` is z, or up in the plane.

        Two components are those of the model's plane, or x and y.
        """
        return cls(
            "sway",
            validation.number(angle, "the angle of a sway"),
            direction=_unit(direction, "the direction of a sway"),
            up=None if up is None else _unit(up, "the up direction of a sway"),
        )

    @classmethod
    def bow(cls, ratio: float, direction: str = "y", members: Iterable[Name] | None = None) -> Imperfection:
        """A half sine wave along local y or z, of `ratio` times the length, in these or all beams."""
        along_y = validation.choice(direction, "direction", ("y", "z"), "a bow") == "y"
        return cls(
            "bow",
            validation.number(ratio, "the ratio of a bow"),
            direction=(0.0, 1.0, 0.0) if along_y else (0.0, 0.0, 1.0),
            members=None
            if members is None
            else tuple(map(str, validation.items(members, "a bow's members"))),
        )


def _unit(given: Iterable[float], what: str) -> tuple[float, ...]:
    parts = validation.items(given, what)
    vector = np.array(validation.direction([*parts, 0] if len(parts) == 2 else parts, what, None))
    return tuple((vector / norm(vector)).tolist()[: len(parts)])


def listed(given: Imperfection | Iterable[Imperfection] | None) -> list[Imperfection]:
    if given is None:
        return []
    items = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(each, Imperfection) for each in items):
        raise ModelError(f"imperfection must be an Imperfection or a list of them, not {given!r}")
    return items
