"""What the numbers of a check say, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from compare.causes import constant_or_power
from compare.claims import ERROR, FAILS, HOLDS, UNDECIDED, percent
from compare.points import describe
from compare.regions import region
from compare.results import CaseResult, Finding, PointResult
from compare.spectrum import other_mode
from compare.text import plural


def diagnose(result: CaseResult) -> tuple[Finding, ...]:
    erratum = result.case.claim.kind == "erratum"
    wrong = [p for p in result.compared if (p.differs if erratum else p.verdict == FAILS and p.differs)]
    findings = list(_claim_notes(result))
    if wrong:
        findings += _causes(result, wrong)
    if wrong or (result.compared and result.case.claim.kind not in ("exact", "erratum")):
        findings += _side(result, wrong)
    return (*findings, *_doubts(result))


def _claim_notes(result: CaseResult) -> Iterator[Finding]:
    claim = result.case.claim
    if claim.kind == "erratum" and result.verdict == FAILS and not any(p.differs for p in result.points):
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


def _causes(result: CaseResult, wrong: Sequence[PointResult]) -> Iterator[Finding]:
    mode, pattern = other_mode(result, wrong), constant_or_power(result)
    if mode:
        yield mode
    if mode and pattern:
        yield replace(pattern, text=f"The numbers fit this as well: t{pattern.text[1:]}")
    elif pattern:
        yield pattern
    if pattern:
        return
    if result.case.claim.kind == "erratum":
        part = region(result, lambda point: point.differs is False, wrong, "agrees")
    else:
        part = region(result, lambda point: point.verdict == HOLDS, wrong, "holds")
    if part:
        yield part
    elif not mode and len(wrong) > 1:
        yield Finding("note", "No single cause fits the numbers.")


def _side(result: CaseResult, wrong: Sequence[PointResult]) -> Iterator[Finding]:
    """The measured range of the error, and whether it is the safe way round."""
    low, high = (percent(error, "+") for error in result.error_range)
    text = f"The error is {low}" if low == high else f"The error runs from {low} to {high}"
    points = wrong or [p for p in result.compared if abs(p.error) > max(2 * p.estimate, 1e-12)]
    if result.case.measure.norm == "shape" or not points:
        yield Finding("side", f"{text}.")
        return
    formula, solver = np.array([_compared_values(result, point) for point in points]).T
    where = "Where it differs, the formula" if len(points) < len(result.compared) else "The formula"
    if np.any(formula * solver < 0):
        count = plural(int(np.sum(formula * solver < 0)), "point")
        yield Finding(
            "side", f"{text}. Its sign is opposite to the solver's at {count}, so it is not safe.", "unsafe"
        )
        return
    over = np.abs(formula) > np.abs(solver)
    size = (
        "too large"
        if over.all()
        else "too large at some points and too small at others"
        if over.any()
        else "too small"
    )
    if not (safe := result.case.measure.safe):
        yield Finding("side", f"{text}. {where} is {size}; which side is safe depends on its use.")
        return
    unsafe = over if safe == "below" else ~over
    if not unsafe.any():
        yield Finding("side", f"{text}. {where} is {size}, so it errs on the safe side.", "safe")
        return
    most = percent(max(abs(point.error) for point, flag in zip(points, unsafe) if flag))
    count = "" if unsafe.all() else f" at {plural(int(unsafe.sum()), 'point')}"
    yield Finding("side", f"{text}. {where} is {size}, so it is unsafe{count}, by up to {most}.", "unsafe")


def _compared_values(result: CaseResult, point: PointResult) -> tuple[float, float]:
    """Of a curve, its peak governs a design."""
    if isinstance(point.formula, list) and result.case.measure.norm == "largest":
        peak = int(np.argmax(np.abs(point.solver)))
        if abs(point.formula[peak] / (point.solver[peak] or 1) - 1) > result.case.claim.tolerance:
            return point.formula[peak], point.solver[peak]
    return point.pair


def _doubts(result: CaseResult) -> Iterator[Finding]:
    unsure = [point for point in result.points if point.verdict == UNDECIDED]
    if not unsure and result.verdict == UNDECIDED and not result.counts[ERROR]:
        unsure = [point for point in result.points if point.differs is None]
    if unsure:
        estimate = max(point.estimate for point in unsure)
        text = f"At {plural(len(unsure), 'point')} the solver's own error, up to {estimate:.1g},"
        text += " is too large to tell."
        if result.order:
            text += " Without a fixed order the solver would refine."
        elif estimate >= 0.1:
            text += " If the value is zero there, give the case a `scale` for its errors."
        yield Finding("note", text)
    if failed := [point for point in result.points if point.verdict == ERROR]:
        place = f" at {describe(failed[0].parameters)}" if failed[0].parameters else ""
        text = f"{plural(len(failed), 'point')} gave no value; the first{place}, from the {failed[0].message}"
        yield Finding("note", text if text[-1] in ".?" else f"{text}.")
