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
from compare.verdict.results import CaseResult, Finding
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.analysis.batches import Request
from fem.errors import BeyondLinearTheory, Untested

# Beside the worst point, so many corners of the grid are tested, and one more for so many points, up to this.
CORNERS, POINTS_A_CORNER, MOST_CORNERS = 2, 200, 16


class _NoBuckling(Exception):
    """The measure begins with another analysis, so it is not solved again."""


class _TestingSolver(Solver):
    def _solve(self, request: Request) -> Any:
        if request.analysis == "buckle":
            return fem.buckle(request.model, *request.arguments, **request.options)
        if not self._results:
            raise _NoBuckling
        return super()._solve(request)


def with_tested_sample(result: CaseResult) -> CaseResult:
    """The result with what the test warns of at those points, and a finding that says which they were."""
    case, table = result.case, result._table
    solved = [row for row, verdict in enumerate(table.verdict) if verdict != ERROR]
    if case.linear_theory or not solved or result.order:
        return result
    worst = max(solved, key=lambda row: (table.verdict[row] == FAILS, abs(table.error[row])))
    warnings, tested, lower = list(table.warnings), 0, 0
    for row in dict.fromkeys([worst, *_corners(result, solved)]):
        if (found := _tested(result, table.parameters[row])) is None:
            return result
        tested += any(each._tested for each in found)
        lower += any(each.nonlinear_factor for each in found)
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
    findings = result.findings
    if 0 < tested < len(table):
        text = (
            f"The buckling factor was tested with the nonlinear equations at only {tested} of the {len(table):,} "
            "points, among the worst one and the corners of the grid. The true factor is "
        )
        text += f"over 2% lower at {lower} of those." if lower else "at most 2% lower at those."
        findings += (Finding("tested", text, {"points": tested, "lower": lower}),)
    return replace(result, points=table, findings=findings)


def _tested(result: CaseResult, point: Point) -> list[fem.BucklingResult] | None:
    """What the measure's buckling analyses give when they are tested; None if it has none."""
    case = result.case
    with (
        suppress(Exception),
        without_accuracy_warnings(),
    ):  # The sweep has reported what is wrong with a point.
        plain = case.solver(case.build(point), result.tol or LOOSEST, None)
        solver = _TestingSolver.__new__(_TestingSolver)
        vars(solver).update(vars(plain))
        case.measure(solver, case.complete(point))
        return [each for *_, each in solver._results if isinstance(each, fem.BucklingResult)] or None
    return None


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
