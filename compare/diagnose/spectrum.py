"""Whether a formula gives another mode than the one it is said to."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from compare.case.cases import Case
from compare.case.claims import HOLDS, Claim
from compare.case.grids import spread
from compare.case.points import resolve
from compare.diagnose.causes import SHARP, allowance
from compare.diagnose.experiments import Experiments
from compare.text import plural
from compare.verdict.comparisons import PointResult
from compare.verdict.evaluation import accuracy, judge
from compare.verdict.results import Finding

TRIED = 12
BEYOND = 6
# Within a wider tolerance than this, some mode of a close spectrum would match by chance.
LOOSEST_MATCH = 0.02


def other_mode(experiments: Experiments, wrong: Sequence[PointResult]) -> Finding | None:
    result = experiments.result
    allowed = allowance(result.case)
    if result.case.measure.of_mode is None or allowed > LOOSEST_MATCH:
        return None
    case = replace(result.case, claim=Claim.exact(allowed))
    points = [wrong[index] for index in spread(len(wrong), TRIED)]
    asked, matched = [], []
    for point in points:
        experiments.spend(1)
        number = np.asarray(resolve(case.measure.mode, case.complete(point.parameters)))
        if number.size != 1 or not (found := _matches(case, point, int(number.item()), result.order)):
            return None
        asked.append(int(number.item()))
        matched.append(found)

    if not any(map(any, matched)):
        return None
    own = f"mode {asked[0]}" if len(set(asked)) == 1 else "the mode asked for"
    steps = set.intersection(*({other - number for other in found} for number, found in zip(asked, matched)))
    value: int | None = None
    if same := set.intersection(*matched):
        value = min(same)
        which = f"mode {value}"
    elif steps:
        step = min(steps, key=abs)
        which = f"mode n {'+' if step > 0 else '-'} {abs(step)} where mode n is asked for"
    elif allowed < SHARP and all(map(any, matched)):
        numbers = [min(found) for found in matched]
        which = f"another mode (from mode {min(numbers)} to mode {max(numbers)})"
    else:
        return None
    text = f"The formula matches {which}"
    if agreeing := sum(point.differs is False for point in result.compared):
        text = f"Modes swap within the range: the formula gives {own} at {plural(agreeing, 'point')}"
        text += f", and elsewhere it matches {which}"
    if case.measure.norm != "shape" and all(isinstance(p.formula, float) and p.formula for p in wrong):
        sizes = [point.solver / point.formula for point in wrong]
        span = " to ".join(
            dict.fromkeys(
                f"{size:.2g}" if size < 0.95 else f"{size:.3g}" for size in (min(sizes), max(sizes))
            )
        )
        text += f"; {own} is {span} times as large"
    if len(points) < len(wrong):
        text += f" (tried at {len(points)} of the {len(wrong):,} points that differ)"
    return Finding("mode", f"{text}.", value)


def _matches(case: Case, point: PointResult, asked: int, order: int | None) -> set[int]:
    """The other modes that the formula agrees with."""
    # A formula that counts its modes from zero gives nothing for the first.
    if asked == 1 and isinstance(point.formula, float) and not point.formula:
        return {0}
    found: set[int] = set()
    # Some models have fewer modes, or no answer for the higher ones; then there is nothing more to say.
    with suppress(Exception):
        solver = case.solver(case.build(point.parameters), accuracy(case), order)
        solver.fewest_modes = asked + BEYOND
        complete = case.complete(point.parameters)
        for number in range(max(1, asked - BEYOND), asked + BEYOND + 1):
            if number != asked and case.measure.of_mode:
                reading = case.measure.of_mode(number)(solver, complete)
                if judge(case, point.parameters, np.asarray(point.formula), reading).verdict == HOLDS:
                    found.add(number)
    return found
