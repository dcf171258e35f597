"""Imperfections: departures of the unloaded, unstressed structure from the shape that the model draws."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fem import validation
from fem.errors import ModelError
from fem.expressions import Expression, parse
from fem.model.geometry import norm
from fem.model.model import Name

FORMS = "modeN=AMPLITUDE, sway-x=ANGLE (or -y, -z; it may end in ,up=y), or bow-y=RATIO (or -z)"
_TEXT = re.compile(
    r"(?:mode-?(?P<mode>[0-9]{0,6})|(?P<sway>sway(?:-[xyz])?)|(?P<bow>bow(?:-[yz])?))"
    r"\s*=(?P<size>.+?)(?(sway)(?:,\s*up\s*=\s*(?P<up>-?[xyz]))?)"
)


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
        """Every point moves along `direction` by `angle` times its height along `up`.

        By default `up` is z, or up in the plane, unless gravity or the loads and supports show another axis.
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


def _axis(name: str) -> list[float]:
    return [(-1.0 if name[0] == "-" else 1.0) * (each == name[-1]) + 0.0 for each in "xyz"]


def parsed(text: str) -> list[tuple[Imperfection, Expression]]:
    """Each imperfection of a text such as "mode=span/1000; sway-x=1/200", at unit size, and its size."""
    found = []
    for part in text.split(";"):
        if not (match := _TEXT.fullmatch(part.strip())):
            raise ModelError(f"an imperfection is written {FORMS}, not {part.strip()!r}")
        if match["sway"]:
            up = _axis(match["up"]) if match["up"] else None
            unit = Imperfection.sway(1, _axis(match["sway"].partition("-")[2] or "x"), up)
        elif match["bow"]:
            unit = Imperfection.bow(1, match["bow"].partition("-")[2] or "y")
        else:
            unit = Imperfection.mode(int(match["mode"] or 1), 1)
        try:
            found.append((unit, parse(match["size"].strip())))
        except ModelError as error:
            raise ModelError(f"the size of an imperfection: {error}") from None
    return found


def listed(given: object, values: Mapping[str, Any] | None = None) -> list[Imperfection]:
    """The imperfections that objects, texts or a list of them stand for. A text's size may use `values`."""
    if given is None:
        return []
    found = []
    for each in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if isinstance(each, Imperfection):
            found.append(each)
        elif isinstance(each, str):
            terms = parsed(each)
            try:
                found += [replace(unit, amplitude=float(size.evaluate(values))) for unit, size in terms]
            except ModelError as error:
                raise ModelError(f"the size of an imperfection: {error}") from None
        else:
            raise ModelError(
                f"imperfection must be an Imperfection, text such as 'mode=0.01', or a list, not {given!r}"
            )
    return found
