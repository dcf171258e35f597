"""What the numbers of a check say, in plain words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compare.case.claims import ERROR, FAILS, UNDECIDED, percent
from compare.case.points import describe
from compare.diagnose.inquiry import causes, wrong_points
from compare.diagnose.sampled_test import with_tested_sample
from compare.diagnose.sides import side
from compare.text import plural
from compare.verdict.results import CaseResult, Finding
from compare.verdict.zeros import settled


def conclude(result: CaseResult, diagnosis: bool = True) -> CaseResult:
    """The result with its zeros settled, its open constants fitted, and with its findings."""
    result = replace(result, points=settled(result.case, result._table, result.tol, result.order))
    with np.errstate(all="ignore"):  # a wild formula overflows, and then fits no pattern
        if result.case.fit:
            from compare.diagnose.fitting import fitted

            result = fitted(result)
        if not diagnosis:
            return result
        result = with_tested_sample(result)
        return replace(result, points=result._table, findings=result.findings + diagnose(result))


def diagnose(result: CaseResult) -> tuple[Finding, ...]:
    findings, wrong = [*_claim_notes(result), *causes(result)], wrong_points(result)
    if wrong or (result._compared and result.case.claim.kind not in ("exact", "erratum")):
        findings.append(side(result, wrong))
    # A corrected formula comes last, so that what is said of the error is not taken to be about it.
    return tuple(sorted([*findings, *_doubts(result)], key=lambda finding: bool(finding.lines)))


def _claim_notes(result: CaseResult) -> Iterator[Finding]:
    claim = result.case.claim
    if claim.kind == "erratum" and result.verdict == FAILS and not any(result._table.differs):
        yield Finding(
            "note", "The formula is said to be wrong, but it agrees with the solver at every point."
        )
    elif claim.band and result.counts[FAILS]:
        low, high = (percent(limit, "+") for limit in claim.band)
        if outside := sum(
            p.verdict == FAILS and not claim.band[0] <= p.error <= claim.band[1] for p in result.points
        ):
            yield Finding(
                "note", f"The error leaves its band, {low} to {high}, at {plural(outside, 'point')}."
            )
    elif result.counts[FAILS] and claim.kind.endswith("bound"):
        side = "above" if claim.kind == "lower-bound" else "below"
        count = plural(result.counts[FAILS], "point")
        text = f"It is no {claim.kind.replace('-', ' ')}: it lies {side} the solver's value at {count}."
        if all(point.pair[1] < 0 for point in result.compared):
            text += " A bound is on the signed value, here negative; to bound the size, measure abs(...)."
        yield Finding("note", text)


def _doubts(result: CaseResult) -> Iterator[Finding]:
    if result.verdict != UNDECIDED and not (result.counts[UNDECIDED] or result.counts[ERROR]):
        return
    unsure = [point for point in result.points if point.verdict == UNDECIDED]
    if not unsure and result.verdict == UNDECIDED and not result.counts[ERROR]:
        unsure = [point for point in result.points if point.differs is None]
    if unsure:
        estimate = max(point.estimate for point in unsure)
        text = f"At {plural(len(unsure), 'point')} the solver's own error, up to {estimate:.1g},"
        text += " is too large to tell."
        if result.order:
            text += " Without a fixed order the solver would refine."
        elif result.case.measure._kind == "place":
            text += " The greatest value may be reached at more than one place, or along a flat stretch."
        elif estimate >= 0.1:
            text += " If the value is zero there, give the case a `scale` for its errors."
        yield Finding("note", text)
    if failed := [point for point in result.points if point.verdict == ERROR]:
        place = f" at {describe(failed[0].parameters)}" if failed[0].parameters else ""
        text = f"{plural(len(failed), 'point')} gave no value; the first{place}, from the {failed[0].message}"
        yield Finding("note", text if text[-1] in ".?" else f"{text}.")
