"""Run cases over their grids."""

from __future__ import annotations

from collections.abc import Iterable

from compare.cases import Case
from compare.evaluation import evaluate
from compare.results import CaseResult


def check(case: Case, *, tol: float | None = None, order: int | None = None) -> CaseResult:
    """Compare a case's formula with the solver at every point of its grid."""
    return CaseResult(case, tuple(evaluate(case, case.grid.points, tol, order)))


def check_all(
    cases: Iterable[Case], *, tol: float | None = None, order: int | None = None
) -> list[CaseResult]:
    return [check(case, tol=tol, order=order) for case in cases]
