"""The diagnosis works formulas out on arrays. It must get what a study gets, one point at a time."""

import itertools
import math
import random
from contextlib import suppress

import numpy as np
import pytest

from compare.diagnose.arithmetic import Evaluator
from compare.diagnose.trees import resolved
from fem import ModelError
from fem.expressions import parse
from fem.expressions.in_bulk import in_bulk
from fem.expressions.operations import FUNCTIONS

VALUES = (-2.5, -1.0, -0.5, 0.0, 0.3, 1.0, 1.5, 2.0, 7.0)
POINTS = [dict(zip("abc", values)) for values in itertools.product(VALUES, VALUES, (-3.0, 0.5))]


def assert_alike(text):
    def one(point):
        try:
            return parse(text).evaluate(point)
        except ModelError:
            return math.nan

    with np.errstate(all="ignore"):
        found = Evaluator(POINTS).row(parse(text).node)
    expected = [one(point) for point in POINTS]
    assert np.where(np.isfinite(found), found, np.nan) == pytest.approx(expected, rel=1e-12, nan_ok=True), (
        text
    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_of_any_number_of_arguments(name):
    for arguments in ("a", "a, b", "a, b, c"):
        assert_alike(f"{name}({arguments})")


def test_every_operator():
    for sign in ("+", "-", "*", "/", "//", "%", "**", "<", "<=", ">", ">=", "==", "!=", "and", "or"):
        assert_alike(f"a {sign} b")
    for text in ("-a", "not a", "a if b else c", "a < b < c"):
        assert_alike(text)


def random_text(draw, depth):
    if not depth or draw.random() < 0.15:
        return draw.choice(("a", "b", "c", "pi", "2", "0.7"))
    forms = (
        *(f"{{}} {sign} {{}}" for sign in ("+", "-", "*", "/", "**", "<", ">=", "!=", "and", "or")),
        *("-{}", "+{}", "not {}", "{} if {} else {}", "{} < {} <= {}", "{} and {} and {}"),
        *("min({}, {})", "max({}, {}, {})", "hypot({}, {})", "log({}, {})"),
        *(f"{name}({{}})" for name in draw.sample(sorted(FUNCTIONS), 10)),
    )
    return f"({draw.choice(forms).format(*(random_text(draw, depth - 1) for _ in range(3)))})"


def test_random_expressions_have_the_same_values_on_arrays():
    """Only where there is a value: on arrays, a comparison or a division can hide a part that has none."""
    draw, compared = random.Random(0), 0
    points = [{name: draw.uniform(-3, 3) for name in "abc"} for _ in range(8)]
    columns = {name: np.array([point[name] for point in points]) for name in "abc"}
    for _ in range(500):
        expression = parse(random_text(draw, 3))
        with np.errstate(all="ignore"):
            row = Evaluator(points).row(resolved(expression.node, {}))
        for point, *found in zip(points, row, np.broadcast_to(in_bulk(expression, columns), len(points))):
            with suppress(ModelError):
                assert found == pytest.approx([expression.evaluate(point)] * 2, rel=1e-9), (expression, point)
                compared += 1
    assert compared > 1000
