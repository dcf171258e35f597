"""The points at which a formula is checked."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from compare.case.points import Point, SectionName, Value, call, describe, needs, show
from compare.case.quantities import is_quantity
from fem import Section
from fem.errors import FemError, ModelError, unknown
from fem.sections import rolled

MOST_POINTS = 1_000_000


@dataclass(frozen=True)
class Range:
    """`count` values from `start` to `stop`, both included. `spacing` is "linear", "log" or "integer".

    Without a count: ten values, or every whole number.
    """

    start: float
    stop: float
    count: int | None = None
    spacing: str = "linear"

    def __post_init__(self) -> None:
        if self.spacing not in (spacings := ("linear", "log", "integer")):
            raise ModelError(unknown("spacing", self.spacing, spacings))
        for end in (self.start, self.stop):
            if isinstance(_value(end, "an end of a range"), str | bool):
                raise ModelError(f"an end of a range must be a number, not {end!r}")
            if self.spacing == "integer" and end != round(end):
                raise ModelError(f"an integer range must have whole ends, not {end!r}")
        if self.spacing == "log" and min(self.start, self.stop) <= 0:
            raise ModelError(f"a log range must be above zero, not from {self.start:g} to {self.stop:g}")
        if self.count is not None:
            _check_count(self.count, "count")

    def __len__(self) -> int:
        if self.spacing != "integer":
            return self.count or 10
        whole = min(round(abs(self.stop - self.start)) + 1, MOST_POINTS + 1)
        return min(self.count or whole, whole)

    def __iter__(self) -> Iterator[float]:
        return iter([self.at(fraction) for fraction in np.linspace(0, 1, len(self)).tolist()])

    def at(self, fraction: float) -> float:
        """The value that lies this fraction of the way along."""
        if self.spacing == "log":
            value = float(self.start ** (1 - fraction) * self.stop**fraction)
        else:
            value = self.start * (1 - fraction) + self.stop * fraction
        if self.spacing == "integer":
            return round(value)
        # Fourteen digits make 0.30000000000000004 the 0.3 that a `where` filter expects.
        return float(f"{value:.14g}") if 0 < fraction < 1 else float(value)

    def fraction(self, value: float) -> float:
        """How far along a value lies."""
        warp = math.log if self.spacing == "log" else float
        return (warp(value) - warp(self.start)) / (warp(self.stop) - warp(self.start) or 1)


Axis = Range | tuple[Value, ...]


class Grid:
    """Every combination of the parameters' values: each a list, a `Range` or one fixed value.

    A value such as "every IPE" stands for all the rolled sections of that family. A function ties its
    parameter to the others, and to those tied before it: `rise=lambda span: span / 5`.

    points: rows of parameters that go together; each row is combined with the other values.
    where: a function of the parameters that says which points to keep.
    sobol, seed: take this many points of a scrambled Sobol sequence across the ranges, not their steps.
    """

    def __init__(
        self,
        axes: Mapping[str, Any] | None = None,
        /,
        *,
        points: Iterable[Point] | None = None,
        where: Callable[..., Any] | None = None,
        sobol: int | None = None,
        seed: int = 0,
        **more: Any,
    ) -> None:
        given = {**(axes or {}), **more}
        self.ties = {name: tie for name, tie in given.items() if callable(tie) and not is_quantity(tie)}
        self.axes = {name: _axis(name, values) for name, values in given.items() if name not in self.ties}
        rows = [{}] if points is None else points
        self.rows = tuple({name: _value(value, name) for name, value in row.items()} for row in rows)
        self.where, self.sobol, self.seed = where, sobol, seed
        if not self.rows or any(row.keys() != self.rows[0].keys() for row in self.rows):
            raise ModelError("a grid's listed points must be one or more, all with the same parameters")
        if twice := given.keys() & self.rows[0].keys():
            raise ModelError(f"the grid gives {min(twice)!r} both in its listed points and on its own")
        if type(seed) is not int or seed < 0:
            raise ModelError(f"seed must be a whole number, zero or more, not {seed!r}")
        if sobol is not None:
            _check_count(sobol, "sobol")
            if not self._sampled:
                raise ModelError("a Sobol sample needs at least one parameter that is given as a range")
        steps = (len(axis) for name, axis in self.axes.items() if name not in self._sampled)
        if (size := len(self.rows) * (sobol or 1) * math.prod(steps)) > MOST_POINTS:
            raise ModelError(f"the grid has {size:,} points or more; the limit is {MOST_POINTS:,}")

    @property
    def names(self) -> tuple[str, ...]:
        """The independent parameters. A point has the tied ones as well."""
        return (*self.rows[0], *self.axes)

    @property
    def example(self) -> dict[str, Value]:
        """The first value of each parameter, whether or not the filter keeps that point."""
        return {**self.rows[0], **{name: next(iter(axis)) for name, axis in self.axes.items()}}

    @cached_property
    def points(self) -> tuple[dict[str, Value], ...]:
        stepped = {name: tuple(axis) for name, axis in self.axes.items() if name not in self._sampled}
        blank, kept = dict.fromkeys(self.names, 0.0), list[dict[str, Value]]()
        for row, sample in itertools.product(self.rows, self._sample()):
            fixed = {**blank, **row, **sample}
            points = (fixed | dict(zip(stepped, values)) for values in itertools.product(*stepped.values()))
            points = (self.tied(point) for point in points) if self.ties else points
            kept += points if self.where is None else filter(self.keeps, points)
        if not kept:
            raise ModelError("the grid's `where` filter leaves no points")
        return tuple(kept)

    def outline(self) -> dict[str, str]:
        """The values of each parameter, in words."""
        words = {}
        for name in (*self.names, *self.ties):
            values: list[Any] = list(dict.fromkeys(point[name] for point in self.points))
            if len(values) > 8 and not any(isinstance(value, str) for value in values):
                words[name] = f"{len(values):,} values from {show(min(values))} to {show(max(values))}"
            else:
                words[name] = ", ".join(map(show, values))
        return words

    def tied(self, point: Point) -> dict[str, Any]:
        """The point with its tied parameters worked out anew, since the others may have been moved."""
        found = {name: value for name, value in point.items() if name not in self.ties}
        for name, tie in self.ties.items():
            wanted = needs(tie)
            for other in wanted.names:
                if other not in found and (other in self.ties or other not in wanted.defaults):
                    advice = " (it may use only the ties before it)" if other in self.ties else ""
                    raise ModelError(f"{name} is tied to an {unknown('parameter', other, found)}{advice}")
            try:
                found[name] = _value(call(tie, with_sections(found)), "it")
            except (FemError, ArithmeticError, TypeError, ValueError) as error:
                raise ModelError(f"the tied {name} has no value at {describe(found)}: {error}") from error
        return found

    def keeps(self, point: Point) -> bool:
        try:
            return self.where is None or bool(call(self.where, with_sections(self.tied(point))))
        except (FemError, ArithmeticError, TypeError, ValueError) as error:
            raise ModelError(f"the grid's `where` filter fails at {describe(point)}: {error}") from error

    def updated(self, values: Mapping[str, Any]) -> Grid:
        """This grid with other values for some parameters. A value of listed points selects those rows."""
        rows: Iterable[Point] = self.rows
        axes: dict[str, Any] = {**self.axes, **self.ties}
        for name, given in values.items():
            axis: Any = given if callable(given) and not is_quantity(given) else _axis(name, given)
            if name in self.rows[0] and not callable(axis) and set(axis) <= {row[name] for row in rows}:
                rows = [row for row in rows if row[name] in set(axis)]
            else:
                rest = (tuple(item for item in row.items() if item[0] != name) for row in rows)
                rows = [dict(row) for row in dict.fromkeys(rest)]
                axes[name] = axis
        sobol = self.sobol if any(isinstance(axis, Range) for axis in axes.values()) else None
        return Grid(axes, points=rows, where=self.where, sobol=sobol, seed=self.seed)

    def thinned(self, count: int) -> Grid:
        """At most `count` of the points, spread through the grid."""
        rows = [{name: self.points[index][name] for name in self.names} for index in spread(len(self), count)]
        return Grid(self.ties, points=rows, where=self.where)

    def first(self) -> Grid:
        """The first point alone, with the ties, and without the filter that it has passed."""
        return Grid(self.ties, points=[{name: self.points[0][name] for name in self.names}])

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[dict[str, Value]]:
        return iter(self.points)

    def __repr__(self) -> str:
        return f"<Grid over {', '.join(self.names) or 'nothing'}>"

    @property
    def _sampled(self) -> dict[str, Range]:
        return {name: axis for name, axis in self.axes.items() if self.sobol and isinstance(axis, Range)}

    def _sample(self) -> list[dict[str, Value]]:
        if not self.sobol:
            return [{}]
        from scipy.stats import qmc

        ranges = self._sampled
        sequence = qmc.Sobol(len(ranges), seed=self.seed).random_base2((self.sobol - 1).bit_length())
        return [
            {name: axis.at(fraction) for (name, axis), fraction in zip(ranges.items(), row)}
            for row in sequence[: self.sobol].tolist()
        ]


def with_sections(point: Point) -> Point:
    """The point as a function is given it: with each `Section` in place of its name."""
    if SectionName not in map(type, point.values()):
        return point
    return {name: getattr(value, "section", value) for name, value in point.items()}


def spread(size: int, count: int) -> list[int]:
    """At most `count` indices below `size`, with both ends, that do not fall into step with a grid's rows."""
    if count >= size:
        return list(range(size))
    golden = (int(size * (k * 0.6180339887498949 % 1)) for k in itertools.count(1))
    chosen: set[int] = set()
    for index in itertools.chain((0, size - 1), golden):
        if len(chosen) >= count:
            break
        chosen.add(index)
    return sorted(chosen)


def _axis(name: str, values: Any) -> Axis:
    if isinstance(values, Range):
        return values
    if isinstance(values, str | Mapping) or is_quantity(values) or not isinstance(values, Iterable):
        values = [values]
    listed = (_value(value, name) for value in itertools.islice(values, MOST_POINTS + 1))
    axis = tuple(each for value in listed for each in _meant_by(value))
    if not axis:
        raise ModelError(f"the grid has no values for {name!r}")
    return axis


def _meant_by(value: Value) -> tuple[Value, ...]:
    """The value itself; or, for "every IPE", that family of rolled sections."""
    if isinstance(value, str) and value.lower().startswith("every ") and rolled.is_family(value[6:]):
        return rolled.family(value[6:])
    return (value,)


def _value(value: Any, what: str) -> Value:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str) or (isinstance(value, int | float) and abs(value) <= sys.float_info.max):
        return value
    if isinstance(value, Section):
        return SectionName.of(value)
    if is_quantity(value):
        raise ModelError(f"{what} must be a plain number in the model's units, not the quantity {value}")
    raise ModelError(f"{what} must be a finite number or a word, not {value!r:.60}")


def _check_count(count: Any, what: str) -> None:
    if type(count) is not int or not 1 <= count <= MOST_POINTS:
        raise ModelError(f"{what} must be a whole number from 1 to the limit, {MOST_POINTS:,}, not {count!r}")
