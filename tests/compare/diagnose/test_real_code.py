"""Python formulas with guards, branches, loops and classes, for a simple beam's moment under a point load."""

import functools
import inspect
import math
from dataclasses import dataclass

import numpy as np
import pytest
from diagnosis_kit import found

import femcheck
from compare.study.tracing import followed
from fem.expressions import parse

GRID = femcheck.Grid(load="point", length=6.0, at=[0.3, 0.65], s=[0.1, 0.25, 0.4, 0.55, 0.75, 0.9])


def case_of(formula, grid=GRID):
    measure = femcheck.section_force("beam", lambda s: s, "Mz")
    return femcheck.Case(formula=formula, model=femcheck.parametric_model("beam"), measure=measure, grid=grid)


def right(magnitude, length, at, s):
    return magnitude * length * min(s * (1 - at), at * (1 - s))


def guarded(magnitude, length, at, s):
    if not isinstance(length, int | float) or math.isnan(length) or length <= 0:
        raise ValueError(f"the length must be positive, not {length:.3g}")
    assert 0 <= s <= 1
    assert type(at) in (int, float)
    a, x = float(at) * length, s * length
    if x <= a:
        return magnitude * (length - a) * x / length
    return magnitude * a * (length + x) / length  # wrong


def with_a_variable(magnitude, length, at, s):
    a = at * length
    b = length + a  # wrong
    x = s * length
    if x <= a:
        return magnitude * b * x / length
    return magnitude * b * x / length - magnitude * (x - a)


def with_the_wrong_variable(magnitude, length, at, s):
    a = at * length
    b = length - a
    x = s * length
    reaction = magnitude * a / length  # wrong
    return reaction * x - magnitude * max(0, x - a) if b > 0 else 0.0


def flipped(magnitude, length, at, s):
    if s > at:  # wrong
        return magnitude * length * s * (1 - at)
    return magnitude * length * at * (1 - s)


def bracket(distance):
    from math import fabs

    return (distance + fabs(distance)) / 4  # wrong


def looped(magnitude, length, at, s):
    total = 0.0
    for force, place in [(magnitude * (1 - at), 0.0), (-magnitude, at)]:
        total += force * length * bracket(s - place)
    return total


def summed(magnitude, length, at, s):
    total = 0.0
    for force, place in [(magnitude * (1 - at), 0.0), (-magnitude / 3, at), (-2 * magnitude / 3, at)]:
        total += force * length * max(s + place, 0)  # wrong
    return total


class Span:
    def __init__(self, length):
        self.length = float(length)

    def lever(self, share):
        return math.sqrt((share * self.length) ** 2)


class Loaded(Span):
    def __init__(self, length, force, at):
        super().__init__(length)
        self.force, self.at = force, at

    @property
    def reaction(self):
        return self.force * math.pow(1 - self.at, 2)  # wrong

    def moment(self, s):
        return self.reaction * self.lever(s) - (self.force * self.lever(s - self.at) if s > self.at else 0)


def through_a_class(magnitude, length, at, s):
    return Loaded(length, magnitude, at).moment(s)


@dataclass(frozen=True)
class Calculator:
    digits: int = 3

    @staticmethod
    @functools.cache
    def share(at, s):
        return np.minimum(s * (1 - at), at * (1 + s))  # wrong

    def moment(self, magnitude, length, at, s):
        return float(magnitude * np.asarray(length, dtype=float) * self.share(at, s))


@pytest.mark.parametrize(
    ("formula", "faulty", "words"),
    [
        (guarded, guarded, "a plus sign should be minus"),
        (with_a_variable, with_a_variable, "in the definition of b, a plus sign should be minus"),
        (with_the_wrong_variable, with_the_wrong_variable, "a should be b"),
        (flipped, flipped, "> should be <"),
        (looped, bracket, "the number 4 should be 2"),
        (summed, summed, "a plus sign should be minus, each time that it is computed"),
        (through_a_class, Loaded, "the exponent 2 should not be there"),
        (Calculator().moment, Calculator, "a plus sign should be minus"),
    ],
)
def test_the_repair_names_the_line(formula, faulty, words):
    result = femcheck.check(case_of(formula), workers=1)
    lines, first = inspect.getsourcelines(faulty)
    (number,) = (first + index for index, line in enumerate(lines) if "# wrong" in line)
    assert words in result.diagnosis
    assert f"computed at line {number} of test_real_code.py." in result.diagnosis
    assert found(result, "repair")[0].lines[-1].endswith("# wrong")
    for s in (0.05, 0.5, 0.95):
        point = {"magnitude": 3.0, "length": 5.0, "at": 0.45, "s": s}
        assert parse(result.repair).evaluate(point) == pytest.approx(right(**point))


def test_fresh_points_stay_within_a_guard_and_within_the_branches_that_were_followed():
    def near_side(magnitude, length, at, s):
        if s > at:
            raise ValueError("only up to the load")
        return magnitude * length * s * (1 + at)

    grid = femcheck.Grid(load="point", at=[0.4, 0.5], s=[0.2, 0.4])
    result = femcheck.check(case_of(near_side, grid), workers=1)
    assert (result.repair, "fails at" in result.diagnosis) == ("magnitude*length*s*(1 - at)", False)


def test_the_line_that_stops_the_tracing_is_named():
    def special(magnitude, length, at, s):
        factor = math.gamma(1 + s)
        return magnitude * length * at * factor

    result = femcheck.check(case_of(special), workers=1)
    line = special.__code__.co_firstlineno + 1
    assert f"stopped at line {line} of test_real_code.py, `factor = math.gamma(1 + s)`" in result.diagnosis
    assert result.repair is None


def test_words_and_counts_give_branches():
    def chosen(load, n, length):
        return {"point": 1 / 4, "uniform": length / 8}[load] * sum(length for _ in range(n))

    case = case_of(chosen, femcheck.Grid(load=["point", "uniform"], n=[1, 2], length=[4, 6], s=0.5))
    trace = followed(case)
    assert all(trace.agrees(chosen, {**point, "length": 7.7}) for point in case.grid.points)
    assert not trace.agrees(chosen, {"load": "point", "n": 3, "length": 4})


def test_tracing_leaves_no_symbol_in_the_objects_of_the_user():
    span, history = Span(1), []

    def stateful(length, s):
        span.length = length
        history.append(length)
        return span.lever(s)

    assert followed(case_of(stateful)).node.symbols == {"length", "s"}
    assert {type(value) for value in (span.length, *history)} == {float}
