"""Settle the points at which both sides are zero, or nearly so, and a relative error means nothing.

Such a point holds if the formula lies within the solver's error bound, and that bound is negligible beside
values that the measure takes close by. The verdict rests on the case and the point, never on other results.
This solves further models, so it comes after a sweep, which calls a user's functions just once a point.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from compare.case.cases import Case
from compare.case.claims import ERROR, EXACT, FAILS, UNDECIDED
from compare.case.grids import Range
from compare.case.points import Point
from compare.case.trials import Trial
from compare.verdict.comparisons import Comparisons
from compare.verdict.evaluation import accuracy, evaluate, readings, set_allowances, tighter
from compare.verdict.judging import judged
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.arrays import Flags, Floats

# A neighbour has one parameter changed by this share. It is no round number, so it misses the next zero.
STEP = 0.0937
# A value is near a zero if it is below this share of a neighbour's.
NEAR = 0.1
# A formula's round-off, such as sin(pi), is below this share of a neighbour's value,
ROUND_OFF = 1e-11
# and below this share of the solver's bound, which covers far more arithmetic.
WITHIN_BOUND = 0.02
_JUDGED = ("verdict", "solver", "error", "estimate", "differs", "entry")


def compared(case: Case, points: Sequence[Point], tol: float | None, order: int | None) -> Comparisons:
    """The final verdicts at a few points."""
    return settled(case, evaluate(case, points, tol, order), tol, order)


def settled(case: Case, table: Comparisons, tol: float | None, order: int | None) -> Comparisons:
    """The table with new verdicts at its zeros. A case that has a `scale` is judged by that alone."""
    if case.scale or case.measure.norm == "shape" or not (rows := _suspects(case, table, order)):
        return table
    tol = tol or accuracy(case)
    with np.errstate(all="ignore"), without_accuracy_warnings():
        zeros = _Zeros(case, tighter(case, tol) if order is None else tol, order)
        found = zeros.among(table, rows)
        again = judged(zeros.case, [each.trial for each in found], [each.scales for each in found])
    table = Comparisons.joined([table])
    for name in _JUDGED:
        for each, value in zip(found, getattr(again, name)):
            getattr(table, name)[each.row] = value
    return table


def _suspects(case: Case, table: Comparisons, order: int | None) -> list[int]:
    """The rows at which the solver's value may be lost in its error, or that error leaves a doubt."""
    # At a fixed order a large error is to be expected, and is no sign of a zero.
    limitless = case.claim.kind in ("measured", "erratum")
    doubt = 1.0 if order else EXACT if limitless else np.inf
    return [
        row
        for row, (verdict, estimate) in enumerate(zip(table.verdict, table.estimate))
        if (estimate >= doubt and verdict != ERROR)
        or (verdict == UNDECIDED and not order)
        or (verdict == FAILS and _is_lost(table.formula[row], table.solver[row], estimate))
    ]


def _is_lost(formula: Any, solver: Any, estimate: float) -> bool:
    """The error of such a value is relative to the formula's, or else to its own bound."""
    if isinstance(solver, list):
        formula, solver = max(map(abs, formula)), min(map(abs, solver))
    return estimate >= 1 or bool(abs(solver) <= estimate * abs(formula))


@dataclass(eq=False)
class _Suspect:
    """A point's values as flat arrays. `scales` is what a zero is negligible beside, and 0 for any other."""

    row: int
    trial: Trial
    formula: Floats
    value: Floats
    bound: Floats
    scales: Floats
    converged: bool

    @property
    def lost(self) -> Flags:
        return abs(self.value) <= self.bound

    @property
    def agrees(self) -> Flags:
        return np.asarray(abs(self.formula - self.value) <= self.bound + self.trial.rounding)


class _Zeros:
    def __init__(self, case: Case, tol: float, order: int | None) -> None:
        self.case, self.tol, self.order = replace(case, extras={}), tol, order
        self.sharp = min(case.claim.tolerance or EXACT, EXACT)
        self.spans = {name: _span_about_zero(case, name) for name in case.grid.names}

    def among(self, table: Comparisons, rows: list[int]) -> list[_Suspect]:
        """Those of some rows at which there is a zero. The table lacks the bounds, so they are read again."""
        trials = readings(self.case, [table.parameters[row] for row in rows], self.tol, self.order)
        read = [self._suspect(table, row, trial) for row, trial in zip(rows, trials)]
        suspects = [each for each in read if each]
        for each in suspects:
            self._beside_the_structure(each)
        unsettled = [each for each in suspects if self._may_have_a_zero(each)]
        for points in zip_longest(*(self._neighbours(each.trial.point) for each in unsettled)):
            asked = [(each, at) for each, at in zip(unsettled, points) if at and self._may_have_a_zero(each)]
            found = readings(self.case, [at for _, at in asked], self.tol, self.order)
            for (each, _), neighbour in zip(asked, found):
                self._beside_a_neighbour(each, neighbour)
        return [each for each in suspects if each.scales.any()]

    def _suspect(self, table: Comparisons, row: int, trial: Trial) -> _Suspect | None:
        formula, before, estimate = table.formula[row], table.solver[row], table.estimate[row]
        if trial.model_error or trial.solver_error or np.size(trial.readings[0][0]) != np.size(formula):
            return None
        trial.formula = np.array(formula) if isinstance(formula, list) else formula
        set_allowances(self.case, trial)
        value, bound = map(np.ravel, np.broadcast_arrays(*trial.readings[0]))
        if estimate < 1 and np.any(abs(value - before) > bound + estimate * np.abs([formula, before]).max()):
            return None  # The user's functions keep state, and this is another model.
        converged = self.order is None and not trial.out_of_reach
        return _Suspect(row, trial, np.ravel(formula), value, bound, np.zeros(value.size), converged)

    def _beside_the_structure(self, each: _Suspect) -> None:
        """A value may be zero at every point, as is a symmetric frame's sway, and have no neighbour to show.

        The bound on a converged displacement or force is at most `tol` of the largest in the structure.
        """
        kind = self.case.measure._kind
        if kind and each.converged and self.tol <= self.sharp:
            scales = each.bound / self.tol if kind == "response" else 1.0 * (each.bound <= self.sharp)
            both = each.lost & (abs(each.formula) <= WITHIN_BOUND * each.bound)
            each.scales = np.where(both, scales, 0.0)

    def _may_have_a_zero(self, each: _Suspect) -> bool:
        blurred = each.agrees & each.converged & (each.bound > self.sharp / 2 * abs(each.value))
        return bool((self._whole(each.lost | blurred) & (each.scales == 0)).any())

    def _beside_a_neighbour(self, each: _Suspect, neighbour: Trial) -> None:
        if not neighbour.readings or np.size(neighbour.readings[0][0]) != each.value.size:
            return
        value, bound = neighbour.readings[0]
        scales = np.ravel(np.abs(value) - bound)  # what it surely is, at least
        if self.case.measure.norm != "each":
            scales = np.full_like(scales, scales.max())
        near = each.converged & each.agrees & (abs(each.value) <= NEAR * scales)
        both = each.lost & (abs(each.formula) <= ROUND_OFF * scales)
        zero = self._whole((near | both) & (each.bound <= self.sharp * scales))
        each.scales = np.where(zero & (each.scales == 0), np.maximum(scales, 0), each.scales)

    def _whole(self, flags: Flags) -> Flags:
        """Where errors are relative to an array's largest entry, it is zero only if all its entries are."""
        return flags if self.case.measure.norm == "each" else flags & flags.all()

    def _neighbours(self, point: Point) -> Iterator[Point]:
        """First along the parameters whose values reach zero, which most often are places."""
        for name in sorted(point, key=lambda name: not self.spans.get(name)):
            if isinstance(value := point[name], str | bool):
                continue
            step = STEP * (self.spans.get(name) or abs(value) or 1.0)
            # A whole number may be a count, or the name of a node.
            for change in (step, -step, 1, -1) if isinstance(value, int) else (step, -step):
                yield {**point, name: value + change}


def _span_about_zero(case: Case, name: str) -> float:
    """The width of a parameter's values if zero is among or between them, and otherwise 0."""
    axis = case.grid.axes.get(name) or [row[name] for row in case.grid.rows]
    values = [axis.start, axis.stop] if isinstance(axis, Range) else axis
    numbers = [value for value in values if not isinstance(value, str)] or [0]
    return max(numbers) - min(numbers) if min(numbers) <= 0 <= max(numbers) else 0.0
