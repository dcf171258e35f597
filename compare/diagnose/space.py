"""Which parameters can be moved, and fresh points among and around those of the grid."""

from __future__ import annotations

import copy
import itertools
import math
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from compare.case.grids import Range, spread
from compare.case.points import Point, needs
from compare.diagnose.experiments import Experiments, has_solver_value, solver_answered
from compare.verdict.comparisons import PointResult
from fem.errors import ModelError
from fem.sections import rolled

# A step that turns no small whole number into another, and so shows which parameters are counts.
NUDGE = 1.0137
# A count is moved by two, since many formulas are for even or for odd counts alone.
COUNT_STEP = 2
# So many points are drawn for each one that is wanted, before a narrow `where` filter is given up on.
DRAWS = 20
POINTS_SEEN = 200
# Enough sections to tell their usual constants apart, such as A, Iy, Iz, J and Cw.
NEARBY_SECTIONS = 8
# From this reach on, any section of the family may be drawn: neighbours share proportions, such as b = h.
FAR = 1.2
# The constants of each section cost a solution of its own, so one draw takes only so many of a family.
FAR_SECTIONS = 6


class Space:
    """The parameters of a case, as its model and its measure respond to them."""

    def __init__(self, experiments: Experiments) -> None:
        self.experiments, self.case = experiments, experiments.case
        table = experiments.result._table
        self.solved = table.where(list(map(solver_answered, table.verdict, table.message)))
        seen = [self.solved[index] for index in spread(len(self.solved), POINTS_SEEN)]
        # A parameter that is zero cannot be scaled, so the point of departure has as few of those as may be.
        self.origin: PointResult = max(seen, key=lambda point: sum(map(bool, point.parameters.values())))
        self.values = self.case.complete(self.origin.parameters)
        self._kinds: dict[str, str] = {}
        self._filters: tuple[Callable[[Point], bool], ...] = ()

    def within(self, keeps: Callable[[Point], bool] | None = None, tied: bool = False) -> Space:
        """The part of this space whose points, with all their parameters, pass a further filter."""
        part = copy.copy(self)
        part._filters, part.tied = self._filters + ((keeps,) if keeps else ()), tied or self.tied
        return part

    @cached_property
    def tied(self) -> bool:
        """Whether fresh points keep the grid's `ties`. They must, if its filter passes no others."""
        moves = (self.moved(name, factor) for name in self.ties for factor in (NUDGE, 1 / NUDGE))
        return bool(self.case.grid.where and self.ties) and not any(map(self.admits, moves))

    @cached_property
    def ties(self) -> dict[str, tuple[str, float]]:
        """The parameters that the grid keeps in proportion to an earlier one: that one, and the ratio."""
        names = [name for name in self.case.grid.names if name in self.feeds and is_number(self.values[name])]
        columns = {
            name: np.array([point[name] for point in self.solved.parameters], dtype=float)
            for name in names
            if self.spans[name][0] != self.spans[name][1] and self.values[name]
        }
        ties: dict[str, tuple[str, float]] = {}
        for first, second in itertools.combinations(columns, 2):
            ratio = self.values[second] / self.values[first]
            if np.allclose(columns[second], ratio * columns[first], rtol=1e-9, atol=0):
                ties.setdefault(second, (first, ratio))
        return ties

    @cached_property
    def feeds(self) -> dict[str, set[str]]:
        """For each independent number or rolled section, the derived parameters that change with it."""
        settable = dict.fromkeys([*self.case.grid.names, *needs(self.case.model).names])
        feeds: dict[str, set[str]] = {}
        for name in settable:
            value: Any = self.values.get(name)
            if is_number(value) or rolled.is_rolled(value):
                feeds[name] = set()
                other = value * NUDGE if is_number(value) else _nearby_sections(value)[0]
                with suppress(ModelError):
                    moved = self.case.complete({**self.origin.parameters, name: other})
                    feeds[name] = {key for key, value in self.values.items() if moved.get(key) != value} - {
                        name
                    }
        derived = set().union(*feeds.values())
        return {name: fed for name, fed in feeds.items() if name not in derived}

    def behind(self, symbols: Iterable[str]) -> set[str]:
        """The independent parameters on which these symbols rest."""
        symbols = set(symbols)
        return {name for name, fed in self.feeds.items() if name in symbols or fed & symbols}

    def moved(self, name: str, factor: float) -> dict[str, Any]:
        return {**self.origin.parameters, name: self.values[name] * factor}

    def is_continuous(self, name: str) -> bool:
        return self._kind(name) == "continuous"

    def is_count(self, name: str) -> bool:
        return self._kind(name) == "count"

    def can_move(self, symbol: str) -> bool:
        return any(self._kind(name) not in ("inert", "choice") for name in self.behind([symbol]))

    def is_inert(self, name: str) -> bool:
        return self._kind(name) == "inert"

    def _kind(self, name: str) -> str:
        """A parameter is "continuous", a "count", a "section", or "inert" if the solver does not feel it.

        A whole number that can be neither a fraction nor much larger, as a count of hinges, is a "choice".
        """
        if name not in self._kinds:
            self._kinds[name] = self._classify(name) if name in self.feeds and self.values[name] else "inert"
        return self._kinds[name]

    def _classify(self, name: str) -> str:
        if isinstance(self.values[name], str):
            return "section"
        axis, point = self.case.grid.axes.get(name), self.moved(name, NUDGE)
        whole = float(self.values[name]).is_integer()
        if isinstance(axis, Range) and axis.spacing == "integer":
            return "count"
        try:
            if self.case.build(point) != self._model:
                return "continuous"
        except Exception:  # The model is the user's, and may refuse a fraction in any way.
            return "continuous" if not whole else "count" if self._may_grow(name) else "choice"
        # The structure is the same, but the measure may read the parameter.
        (found,) = self.experiments.compare([point])
        if not has_solver_value(found):
            return "count" if whole else "continuous"
        same = np.allclose(found.solver, self.origin.solver, rtol=1e-9, atol=0)
        return "inert" if same else "continuous"

    def _may_grow(self, name: str) -> bool:
        low, high = self.spans[name]
        try:
            return bool(low < high or self.case.build({**self.origin.parameters, name: low + COUNT_STEP}))
        except Exception:
            return False

    @cached_property
    def _model(self) -> Any:
        return self.case.build(self.origin.parameters)

    @cached_property
    def spans(self) -> dict[str, tuple[Any, Any]]:
        """The lowest and the highest value of each independent parameter."""
        spans = {name: (self.values[name], self.values[name]) for name in self.feeds}
        for name in self.feeds.keys() & set(self.case.grid.names):
            values: list[Any] = [point[name] for point in self.solved.parameters]
            if all(map(is_number, values)) or all(isinstance(value, str) for value in values):
                spans[name] = min(values), max(values)
        return spans

    def draw(
        self,
        count: int,
        seed: int,
        also: Collection[str] = (),
        reach: float = 1.0,
        sections: int = FAR_SECTIONS,
    ) -> list[Point]:
        """Points between those of the grid that pass its filter, the same for the same seed.

        The parameters in `also` move by up to the factor `reach`, where the grid moves them less.
        A rolled section among them is one of so many `sections`.
        """
        generator = np.random.default_rng(seed)
        known = {tuple(point.items()) for point in self.solved.parameters}
        points: list[Point] = []
        offset = (seed * 0.618) % 1
        for _ in range(DRAWS * count):
            point: dict[str, Any] = dict(self.solved.parameters[generator.integers(len(self.solved))])
            for name, share in zip(self.feeds, generator.random(len(self.feeds)).tolist()):
                low, high = self.spans[name]
                if name in also or low < high:
                    start = point.get(name, low)
                    if isinstance(start, str) and reach >= FAR:
                        share = (int(share * sections) + offset) / sections
                    point[name] = self._value(name, start, share, reach if name in also else 1.0)
            if self.tied:
                point |= {name: ratio * point[leader] for name, (leader, ratio) in self.ties.items()}
            if (key := tuple(point.items())) not in known and self.admits(point):
                known.add(key)
                points.append(point)
                if len(points) == count:
                    break
        return points

    def admits(self, point: Point) -> bool:
        """Whether the point has values for all its parameters, and passes the grid's filter."""
        try:
            values = self.case.complete(point)
            kept = values.keys() >= self.values.keys() and self.case.grid.keeps(point)
            return kept and all(keeps(values) for keeps in self._filters)
        except ModelError:
            return False

    def _value(self, name: str, start: Any, share: float, reach: float) -> Any:
        low, high = self.spans[name]
        if self._kind(name) == "count" and low == high and reach > 1:
            return start + COUNT_STEP * round(share)
        if self._kind(name) == "section" and rolled.is_rolled(start):
            if reach >= FAR:
                return (sections := rolled.relatives(start))[int(share * len(sections))]
            if low == high and reach > 1:
                return (nearby := _nearby_sections(start))[int(share * len(nearby))]
        if not self.is_continuous(name):
            return start
        if name not in self.case.grid.axes or low == high:
            # Listed points have values that go together, so each stays near its own row.
            value = start * reach ** (2 * share - 1)
        elif low * high <= 0:
            value = low + share * (high - low)
        else:
            half = max(abs(math.log(high / low)) / 2, math.log(reach))
            value = math.copysign(math.sqrt(low * high), low) * math.exp(half * (2 * share - 1))
        return start if value == start else float(f"{value:.6g}")


@lru_cache(maxsize=256)
def _nearby_sections(name: str) -> list[str]:
    """The others of its family, the nearest in the table first."""
    name, family = rolled.standard_name(name), rolled.relatives(name)
    nearest = sorted(family, key=lambda other: abs(family.index(other) - family.index(name)))
    return nearest[1 : NEARBY_SECTIONS + 1]


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
