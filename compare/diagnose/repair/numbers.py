"""Constants as people write them: small fractions, familiar numbers and short decimals.

The cost of a number, as of an edit, is roughly the bits that it takes to say which one is meant.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce

from compare.diagnose.printing import numeral
from fem.expressions.tree import Node, binary, call, number, power, symbol

BITS_A_DIGIT = math.log2(10)
# A number is recognised only if the data fix this many bits more than it takes to name it.
SURPRISE = 7.0
# Anything this simple is worth trying on any evidence.
OBVIOUS = 5.0
LARGEST_DENOMINATOR = 10**5


@dataclass(frozen=True)
class Number:
    """A positive constant as factors above and below the line. A `fitted` one was not recognised.

    A `slip` is what the number that is there becomes by a slip of the pen, such as a moved decimal point.
    """

    value: float
    above: tuple[Node, ...]
    below: tuple[Node, ...]
    cost: float
    fitted: bool = False
    slip: bool = False

    def times(self, above: Sequence[Node] = (), below: Sequence[Node] = ()) -> Node:
        """The constant with further factors. The nodes are new, so that each has one place."""
        top = [*map(_copy, self.above), *above] or [number(1)]
        bottom = [*map(_copy, self.below), *below]
        return binary(_product(top), "/", _product(bottom)) if bottom else _product(top)

    def inverse(self) -> Number:
        return Number(1 / self.value, self.below, self.above, self.cost)

    def __mul__(self, other: Number) -> Number:
        parts = self.above + other.above, self.below + other.below
        return Number(self.value * other.value, *parts, self.cost + other.cost)


def _copy(node: Node) -> Node:
    return node.with_args(*map(_copy, node.args))


def _product(factors: Sequence[Node]) -> Node:
    return reduce(lambda left, right: binary(left, "*", right), factors)


def fraction(top: int, bottom: int = 1) -> Number:
    above, below = ((number(part),) if part != 1 else () for part in (top, bottom))
    return Number(top / bottom, above, below, math.log2(top * bottom))


def decimal(value: float, cost: float | None = None) -> Number:
    digits = len(numeral(value).split("e")[0].replace(".", "").strip("0"))
    return Number(value, (number(value),), (), 1 + BITS_A_DIGIT * digits if cost is None else cost)


def _named(value: float, node: Node, cost: float) -> Number:
    return Number(value, (node,), (), cost)


PI, PI_SQUARED = _named(math.pi, symbol("pi"), 2), _named(math.pi**2, power(symbol("pi"), 2), 2.5)
ROOT_TWO, GRAVITY = _named(math.sqrt(2), call("sqrt", number(2)), 3), decimal(9.81, 3)
POWERS_OF_TEN = {n: decimal(10.0**n, 2.5 if n % 3 == 0 or n == 1 else 3.5) for n in range(1, 13)}
_FAMILIAR = [
    *(PI, PI_SQUARED, ROOT_TWO, GRAVITY, *POWERS_OF_TEN.values()),
    *(_named(math.pi**n, power(symbol("pi"), n), 5.5) for n in (3, 4, 0.5)),
    *(_named(math.sqrt(n), call("sqrt", number(n)), 6) for n in (3, 5, 6, 9.81, 1000)),
    *(decimal(value, 5) for value in (9.80665, 25.4)),
]
FAMILIAR = [fraction(1), *_FAMILIAR, *(each.inverse() for each in _FAMILIAR)]
_DROPPED = [
    *(fraction(n) for n in (2, 3, 4, 6, 8, 12, 16, 24, 48)),
    *(POWERS_OF_TEN[n] for n in (1, 2, 3, 6, 9)),
    *(PI, fraction(2) * PI, PI_SQUARED, ROOT_TWO, GRAVITY),
]
#: The factors that are most often left out.
COMMON_FACTORS = [*_DROPPED, *(each.inverse() for each in _DROPPED)]
_PLAIN = [
    *(PI, PI_SQUARED, fraction(2) * PI, GRAVITY),
    *(decimal(n, math.log2(n) + 1) for n in (*range(2, 13), 16, 24, 32, 48, 64, 96, 192, 384)),
    *(decimal(half, 3.5) for half in (0.5, 1.5, 2.5)),
]


def recognised(low: float, high: float, sharp: bool) -> list[Number]:
    """The simplest familiar numbers between two positive limits, unless chance would put them there too.

    A fraction of a familiar number, such as 2 pi / 3, is named only between `sharp` limits.
    """
    evidence = -math.log2(max(high / low - 1, 1e-15))
    found = []
    for base in FAMILIAR:
        if simplest := _simplest_fraction(low / base.value, high / base.value):
            candidate = fraction(simplest.numerator, simplest.denominator) * base
            plain = 1 in (simplest, base.value)
            if (sharp or plain) and candidate.cost <= max(evidence - SURPRISE, OBVIOUS):
                found.append(candidate)
    return sorted(found, key=lambda each: each.cost)[:2]


def _simplest_fraction(low: float, high: float) -> Fraction | None:
    """By continued fractions; None if it would have large terms."""
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while max(top, bottom, low) <= LARGEST_DENOMINATOR:
        if (whole := math.ceil(low)) <= high:
            return Fraction(whole * top + last_top, whole * bottom + last_bottom)
        whole -= 1
        top, bottom, last_top, last_bottom = whole * top + last_top, whole * bottom + last_bottom, top, bottom
        low, high = 1 / (high - whole), 1 / (low - whole)
    return None


def shortest(low: float, high: float) -> Number:
    """The decimal with the fewest digits that lies well within two positive limits."""
    middle, reach = (low + high) / 2, (high - low) / 4
    roundings = (float(f"{middle:.{digits}e}") for digits in range(17))
    found = decimal(next(value for value in roundings if abs(value - middle) <= reach))
    return replace(found, fitted=found.cost > OBVIOUS)


@cache
def mistaken_for(value: float) -> list[Number]:
    """What may have been meant where this positive number stands."""
    cheapest: dict[float, Number] = {}
    slips = [replace(each, slip=each.cost < OBVIOUS) for each in _slips(value)]
    for each in sorted([*slips, *_PLAIN], key=lambda each: each.cost):
        cheapest.setdefault(each.value, each)
    return [each for each in cheapest.values() if each.value != value and 0 < each.value < math.inf]


def _slips(value: float) -> Iterator[Number]:
    nearby = [1.0, value * 2, value / 2, *(value * 10.0**n for n in (1, -1, 2, -2, 3, -3, 6, -6))]
    nearby += [value + 1, value - 1] if value.is_integer() else []
    yield from (decimal(float(f"{each:.14g}"), 2) for each in nearby if math.isfinite(each))
    digits, exponent = f"{value:.14e}".split("e")
    digits = digits.replace(".", "").rstrip("0")
    for place in range(len(digits) - 1):
        before, pair, after = digits[:place], digits[place : place + 2], digits[place + 2 :]
        yield decimal(float(f"0.{before}{pair[::-1]}{after}e{int(exponent) + 1}"), 2.5)
        for other in "0123456789" if place < 2 else "":  # one of the leading digits is mistyped
            yield decimal(float(f"0.{before}{other}{pair[1]}{after}e{int(exponent) + 1}"), 6.5)
