"""Test the buckling factors of a sweep with the nonlinear equations, at a sample of its points.

A test at every point would cost several times as much as the sweep itself.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from typing import Any

import fem
from compare.case.claims import ERROR, FAILS
from compare.case.points import Point
from compare.case.solver import Solver
from compare.verdict.comparisons import Comparisons
from compare.verdict.evaluation import LOOSEST
from compare.verdict.results import CaseResult
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.analysis.batches import Request
from fem.errors import BeyondLinearTheory, FemError, Untested

# Beside the worst point, so many corners of the grid are tested, and one more for so many points, up to this.
CORNERS, POINTS_A_CORNER, MOST_CORNERS = 2, 200, 16


class _NoBuckling(Exception):
    """The measure begins with another analysis, so it is not solved again."""


class _TestingSolver(Solver):
    """Runs `buckle` itself, with its test. `testing` is set while it does."""

    def __init__(self, like: Solver) -> None:
        vars(self).update(vars(like))
        self.testing = False

    def _solve(self, request: Request) -> Any:
        if request.analysis == "buckle":
            self.testing = True
            with suppress(FemError):
                result = fem.buckle(request.model, *request.arguments, **request.options)
                self.testing = False
                return result
            self.testing = False
        if not self._results:
            raise _NoBuckling
        return super()._solve(request)


def with_tested_sample(result: CaseResult) -> CaseResult:
    """The result with what the test warns of at those points, and with how many were `tested`."""
    case, table = result.case, result._table
    solved = [row for row, verdict in enumerate(table.verdict) if verdict != ERROR]
    if case.linear_theory or not solved or result.order:
        return result
    worst = max(solved, key=lambda row: (table.verdict[row] == FAILS, abs(table.error[row])))
    warnings, tested = list(table.warnings), 0
    for row in dict.fromkeys([worst, *_corners(result, solved)]):
        if not (found := _tested(result, table.parameters[row])):
            return result
        tested += any(each._tested for each in found)
        said = [
            text
            for each in found
            for text in each.warnings
            if isinstance(text, BeyondLinearTheory | Untested)
        ]
        # The test's own figure takes the place of the estimate.
        kept = [text for text in warnings[row] if not (said and text.startswith(BeyondLinearTheory.OPENING))]
        warnings[row] = tuple(dict.fromkeys([*kept, *map(str, said)]))
    table = Comparisons.joined([table])
    table.warnings = warnings
    return replace(result, points=table, tested=tested)


def _tested(result: CaseResult, point: Point) -> list[fem.BucklingResult]:
    """What the measure's buckling analyses give when they are tested."""
    case, solver = result.case, None
    try:
        with without_accuracy_warnings():
            solver = _TestingSolver(case.solver(case.build(point), result.tol or LOOSEST, None))
            case.measure(solver, case.complete(point))
    except Exception:
        # A user's function need not work when it is called again. The test itself must.
        if solver and solver.testing:
            raise
        return []
    return [each for *_, each in solver._results if isinstance(each, fem.BucklingResult)]


def _corners(result: CaseResult, rows: list[int]) -> list[int]:
    """The points nearest to some corners of the grid: the first and the last, and then others."""
    points, count = result._table.parameters, min(CORNERS + len(rows) // POINTS_A_CORNER, MOST_CORNERS)
    corners = [rows[0], rows[-1]]
    if count > CORNERS:
        first, last = points[rows[0]], points[rows[-1]]
        names = [name for name in result.varying if first[name] != last[name]]
        wanted = {*islice(product(*((first[name], last[name]) for name in names)), count)}
        corners += [row for row in rows if tuple(points[row][name] for name in names) in wanted]
    return list(dict.fromkeys(corners))[:count]
