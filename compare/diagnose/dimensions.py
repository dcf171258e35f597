"""Whether a formula follows a change of units as the solver's value does."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compare.case.points import Point, needs
from compare.diagnose.arithmetic import Evaluator
from compare.diagnose.printing import text
from compare.diagnose.space import Space, is_number
from compare.diagnose.units import UNITS, dimensions
from compare.diagnose.wording import product
from compare.verdict.results import Finding
from fem.arrays import Floats
from fem.errors import ModelError
from fem.expressions.tree import SUMS, Node, terms

# The size of the new unit. Plain numbers in the model do not follow it, so it is kept near one.
SCALE = 1.25
# An exponent is exact to within the first of these. If the model's plain numbers matter a little, it is
# within the second of a half number, and a formula must then miss it by the third.
EXACT, NEARLY, CLEARLY = 1e-4, 0.01, 0.1
# What is measured: a ratio, a length, a force, a moment, a line load, a stress, a frequency or a period.
USUAL = {
    (0, 0, 0),
    (1, 0, 0),
    (0, 1, 0),
    (1, 1, 0),
    (-1, 1, 0),
    (-2, 1, 0),
    (0, 0, -1),
    (0, 0, -2),
    (0, 0, 1),
}
TAKE_DIMENSIONS = ("sqrt", "cbrt", "abs", "min", "max", "hypot", "atan2", "sign")
# Larger whole numbers than the first, and all others, may carry a unit. Few coefficients pass the second.
SMALL_NUMBER, LARGE_NUMBER = 12, 1000


def may_hide_a_unit(tree: Node) -> bool:
    values = [node.value for node in tree.nodes if node.op == "number" and not isinstance(node.value, str)]
    return any(value > SMALL_NUMBER or value % 0.5 for value in values)


def _is_measured(value: float | str) -> bool:
    """Whether a number looks like the size of something, and not like a coefficient."""
    return not isinstance(value, str) and bool(value > LARGE_NUMBER or value % 0.25)


class Units:
    """A point of the grid, and the same structure with each unit changed in turn."""

    def __init__(self, space: Space) -> None:
        self.space = space

    @cached_property
    def known(self) -> dict[str, Floats]:
        return {name: own for name, own in dimensions(self.space).items() if not self._is_unit_load(name)}

    def _is_unit_load(self, name: str) -> bool:
        """A formula for a critical load takes the model's load to be one, in any units."""
        space = self.space
        if abs(space.values[name]) != 1:
            return False
        try:
            return bool(np.all(space.case.predict(space.moved(name, SCALE)) == space.origin.formula))
        except Exception:  # The formula is the user's, and need have no value away from the grid.
            return False

    @cached_property
    def points(self) -> list[Point]:
        origin, values = self.space.origin.parameters, self.space.values
        changes = (
            {name: values[name] * SCALE ** float(own[unit]) for name, own in self.known.items() if own[unit]}
            for unit in range(len(UNITS))
        )
        return [origin, *({**origin, **changed} for changed in changes)]

    @cached_property
    def _evaluator(self) -> Evaluator:
        try:
            return Evaluator([self.space.case.complete(point) for point in self.points])
        except ModelError:  # a derived parameter has no value in other units, so nothing can be told
            return Evaluator([self.space.values] * len(self.points))

    def knows(self, tree: Node) -> bool:
        """Whether every symbol follows from parameters of known dimension."""
        sources = [self.space.behind([name]) for name in tree.symbols]
        return all(names and names <= self.known.keys() for names in sources)

    def _follows_units(self, symbol: str) -> bool:
        """The constants of a section that is given by name or as text stay as they are in other units."""
        if symbol not in getattr(self.space.case.model, "constants", ()):
            return True
        return bool(sources := self.space.behind([symbol])) and sources <= self.known.keys()

    def may_be_angle(self, node: Node) -> bool:
        """Not if it has a dimension, nor if it rests on the constants of a section or a material."""
        if node.symbols & set(getattr(self.space.case.model, "constants", ())):
            return False
        return not (self.knows(node) and np.any(np.abs(_exponents(self._evaluator.row(node))) > CLEARLY))

    def _is_in_doubt(self, tree: Node | None) -> bool:
        """Whether a name or a number of the formula may have a dimension that the model does not tell."""
        space, case = self.space, self.space.case
        names = tree.symbols if tree else set(needs(case.formula).names)
        own = names.intersection(case.grid.names).difference(needs(case.model).names)
        if any(is_number(space.values[name]) and not space.is_count(name) for name in own):
            return True
        # A number may stand for a parameter that the formula does not take, as 210e9 does for E.
        lacking = [name for name in self.known.keys() - space.behind(names) if space.values[name]]
        if not any(np.any(self.known[name]) for name in lacking):
            return False
        return not tree or any(_is_measured(node.value) for node in tree.nodes if node.op == "number")

    def clashes(self, tree: Node) -> int:
        """In how many places the formula joins unlike dimensions; none if its symbols' are not all known."""
        return len(list(self._faults(tree, np.ones(len(UNITS)), None))) if self.knows(tree) else 0

    def surely_clashes(self, tree: Node) -> bool:
        """Whether it does so in a unit that the solver follows, so that the model does not excuse it."""
        return bool(self.clashes(tree)) and any(self._faults(tree, _untidiness(self._solver) < NEARLY, None))

    def inhomogeneity(self, tree: Node | None, holds: bool) -> Finding | None:
        """`tree` is the formula as it is written, if known. `holds` says that it holds on the grid."""
        if not isinstance(self.space.origin.solver, float) or self.space.case.rounding or not self.known:
            return None
        try:
            formula = _exponents(
                np.array([self.space.case.predict(point) for point in self.points], dtype=float)
            )
        except Exception:  # The formula is the user's, and need have no value away from the grid.
            return None
        if holds and (tuple(np.round(formula, 4)) in USUAL or not tree or not self.knows(tree)):
            return None
        if tree and not all(map(self._follows_units, tree.symbols)):
            return None
        if not holds and self._is_in_doubt(tree):
            return None
        solver = self._solver
        # Only a change of units that the solver is seen to follow is held against the formula.
        untidy = _untidiness(solver)
        followed = untidy < NEARLY
        if not np.any(followed & (np.abs(formula - solver) > np.where(untidy < EXACT / 10, EXACT, CLEARLY))):
            return None
        fault = next(self._faults(tree, followed, np.where(followed, solver, 0.0)), "") if tree else ""
        if not fault and _is_neat(surplus := np.where(followed, formula - solver, 0.0)):
            fault = f"it has the dimension of the measure times {_words(surplus)}"
        fault = fault or "its value does not follow a change of units as the solver's does"
        opening = "works in one system of units only" if holds else "is not dimensionally homogeneous"
        return Finding("dimension", f"The formula {opening}: {fault}.")

    @cached_property
    def _solver(self) -> Floats:
        """The exponents with which the solver's value follows each unit."""
        origin, *others = self.points
        changed = [unit for unit, point in enumerate(others) if point != origin]
        solved = self.space.experiments.solve([others[unit] for unit in changed])
        exponents = np.zeros(len(UNITS))
        exponents[changed] = _exponents(
            np.array([self.space.origin.solver, *(point.solver for point in solved)])
        )
        return exponents

    def _faults(self, tree: Node, followed: ArrayLike, measure: Floats | None) -> Iterator[str]:
        """The places where unlike dimensions meet, the innermost first."""
        # A root has the dimension of its bracket. Any value within that will do, and needs no equation.
        unknown: Any = math.nan
        if tree.op == "solve":
            unknown = 0.63 * self._evaluator(tree.args[2]) + 0.37 * self._evaluator(tree.args[3])

        def dimension(node: Node) -> Floats:
            return np.where(followed, _exponents(self._evaluator.row(node, unknown)), 0.0)

        partial = {part for node in tree.nodes if node.op in SUMS for part in node.args}
        for node in sorted(tree.nodes, key=lambda node: len(node.nodes)):
            if node.op == "call" and node.value not in TAKE_DIMENSIONS:
                if _is_neat(own := dimension(node.args[0])) and np.abs(own).max() > CLEARLY:
                    yield f"the argument of {text(node)} has the dimension {_words(own)}"
            elif node.op in SUMS and node not in partial:
                each = {text(term): own for term in terms(node) if _is_neat(own := dimension(term))}
                yield from _odd_terms(each, measure if node is tree else None)


def _odd_terms(terms: Mapping[str, Floats], measure: Floats | None) -> Iterator[str]:
    """Those of a sum that are unlike the measure, if the sum is the whole formula, or else unlike most."""
    words = [_words(own) for own in terms.values()]
    for term, own in terms.items():
        commonest = list(terms)[words.index(max(words, key=words.count))]
        others, right = (commonest, terms[commonest]) if measure is None else ("the measure", measure)
        if np.abs(own - right).max() > CLEARLY:
            yield f"the term {term} has the dimension of {others} times {_words(own - right)}"


def _exponents(values: Floats) -> Floats:
    return np.asarray(np.log(values[1:] / values[0]) / math.log(SCALE))


def _untidiness(exponents: Floats) -> Floats:
    return np.asarray(np.abs(exponents - np.round(2 * exponents) / 2))


def _is_neat(exponents: Floats) -> bool:
    return bool(np.all(_untidiness(exponents) < NEARLY))


def _words(exponents: Floats) -> str:
    return product(dict(zip(UNITS, (np.round(2 * exponents) / 2).tolist())))
