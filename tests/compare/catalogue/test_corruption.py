"""No case may be one that cannot fail: each must notice a formula that is wrong by more than it allows."""

from dataclasses import replace

import numpy as np
import pytest

from compare import Claim, catalogue
from compare.case.points import resolve
from compare.verdict.evaluation import evaluate
from compare.verdict.results import CaseResult


def check(case):
    """The verdict alone: a diagnosis of each failure would take many more solves."""
    return CaseResult(case, tuple(evaluate(case, case.grid.points, None, None)))


def solved_once(case):
    """The case on two points of its grid, remembering what the solver said there."""
    readings = {}

    def read(solver, /, **point):
        key = (repr(point), solver.tol)
        if key not in readings:
            readings[key] = case.measure(solver, point)
        return readings[key]

    return replace(case, grid=case.grid.thinned(2), measure=replace(case.measure, read=read), extras={})


def with_formula(case, result, change):
    """The case with `change(formula's values, solver's values, point)` for its formula."""

    def formula(**point):
        found = next(p for p in result.points if p.parameters.items() <= point.items())
        return change(np.ravel(case.predict(found.parameters)), np.ravel(found.solver), point)

    return replace(case, formula=formula)


def corrupted(case, result, sense):
    """The formula moved up or down by 1.75 times the width of what the claim allows."""
    low, high = case.claim.limits
    if not np.isfinite(high if sense > 0 else low):
        return None
    # A claim with one limit has no width: that limit is crossed from wherever the formula stands.
    allowance = high - low if np.isfinite(high - low) else result.max_error + case.claim.tolerance

    def change(values, solver, point):
        if case.measure.norm == "shape":
            # Any scale is allowed, so the shape itself is roughened.
            return values + sense * 1.75 * allowance * np.abs(values).max() * (-1) ** np.arange(values.size)
        size = np.abs(solver) if case.measure.norm == "each" else np.abs(solver).max()
        size = np.maximum(size, abs(resolve(case.scale, point)))
        return values + sense * 1.75 * (allowance * size + 2 * np.ravel(resolve(case.rounding, point)))

    return with_formula(case, result, change)


@pytest.mark.parametrize("name", catalogue.cases())
def test_a_corrupted_formula_fails_its_case(name):
    case = solved_once(catalogue.cases()[name])
    if case.claim.kind == "measured":
        # It claims nothing, so the limit that must notice is the range that it records as observed.
        room = 1e-5
        if name.startswith("stress-"):
            # A section's stresses have an error above that, and would leave the verdict undecided.
            room = max(room, *(2 * point.estimate for point in check(case).points))
        case = replace(case, claim=Claim.approximation(max(map(abs, case.observed)) + room))
    result = check(case)
    assert result.verdict == "holds"

    wrong = [other for sense in (1, -1) if (other := corrupted(case, result, sense))]
    if case.claim.kind == "erratum":
        wrong.append(with_formula(case, result, lambda values, solver, point: solver))
    assert wrong
    for other in wrong:
        outcome = check(other)
        assert not any(point.message for point in outcome.points)
        assert outcome.verdict == "fails"
