"""A check as an assertion, for users' own test suites."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

from compare.case.claims import HOLDS, percent
from compare.case.points import Point, describe
from compare.run.named import CaseOrStudy, as_cases
from compare.run.running import check_all
from compare.text import plural
from compare.verdict.results import CaseResult, qualifiers


def assert_holds(
    case: CaseOrStudy, point: Point | None = None, *, strict: bool = False, **options: Any
) -> CaseResult:
    """Check a case or a study file, over its grid or at one point, and raise AssertionError unless it holds.

    Options are those of `check`. Undecided counts as not holding. If the claim holds but the case has
    warnings, they are issued as Python warnings; with `strict` they fail the assertion. All the checks of a
    study must hold, and the result of the first is returned.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, not this one
    results = check_all([each.over(**point) if point else each for each in as_cases(case)], **options)
    assert_results(results, strict)
    return results[0]


def assert_results(results: Sequence[CaseResult], strict: bool) -> None:
    __tracebackhide__ = True
    if failed := [each for each in results if each.verdict != HOLDS or (strict and each.warnings)]:
        raise AssertionError("\n".join(map(_complaint, failed)))
    for result in results:
        for text in result.warnings:
            warnings.warn(f"{result.name}: {text}", stacklevel=3)


def _complaint(result: CaseResult) -> str:
    case = result.case
    tally = ", ".join(f"{verdict}: {count}" for verdict, count in result.counts.items() if count)
    lines = [
        f"{case.name} ({case.claim}): {result.outcome}, over {plural(len(result.points), 'point')} ({tally})"
    ]
    lines += qualifiers(result)
    for finding in result.findings:
        lines += [finding.text, *(f"  {line}" for line in finding.lines)]
    for worst in result.worst(3):
        formula, solver = worst.pair
        values = f"formula {formula:.7g}, solver {solver:.7g}, error {percent(worst.error, '+')}"
        lines.append(f"at {describe(worst.parameters) or 'the defaults'}: {values}")
    return "\n  ".join(lines)
