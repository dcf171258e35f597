"""Edits that need a number from the data. Each place is asked what value it would need at each point."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compare.diagnose.arithmetic import array, zero_between
from compare.diagnose.experiments import Samples
from compare.diagnose.printing import text
from compare.diagnose.repair import numbers
from compare.diagnose.repair.edits import (
    RARE,
    TRIGONOMETRIC,
    USUAL,
    Edit,
    Site,
    added_factor,
    changed_number,
    has_coefficient,
)
from compare.diagnose.repair.goals import Goal
from compare.diagnose.repair.monomials import LARGEST_EXPONENT, monomials
from fem.arrays import Floats
from fem.expressions.tree import SUMS, Node, binary, call, power, terms, use

# The factors that are tried on a place, from 1e-13 to 1e13 of either sign, and 3% apart near one.
_SIZES = np.exp(0.3 * np.sinh(np.linspace(-5.3, 5.3, 107)))
FACTORS = np.concatenate([-_SIZES[::-1], _SIZES])
# Where several factors would do, that nearest to one is taken, and a negative one only after these.
_REMOTENESS = np.abs(np.log(np.abs(FACTORS[1:]))) + 3.0 * (FACTORS[1:] < 0)
STEP = 1e-6
# The least error that is granted to the solver and the arithmetic together.
ROUND_OFF = 1e-10
NEW_BRACKET = 2.0


@dataclass(frozen=True)
class Need:
    """For each point: the value that is needed, and how far it may lie below and above that.

    `uncertainty` is the part of that room which the solver's own error takes.
    """

    value: Floats
    below: Floats
    above: Floats
    uncertainty: Floats

    def scaled(self, factor: Floats) -> Need:
        size, same = np.abs(factor), factor > 0
        below, above = np.where(same, self.below, self.above), np.where(same, self.above, self.below)
        return Need(self.value * factor, below * size, above * size, self.uncertainty * size)

    def constants(self, rows: slice | Sequence[int], loose: bool) -> Iterator[tuple[numbers.Number, float]]:
        """The numbers, with their signs, that would do at all of these points."""
        value, below, above, uncertainty = (
            part[rows] for part in (self.value, self.below, self.above, self.uncertainty)
        )
        if not (limits := _shared(value - below, value + above)):
            return
        sign = float(np.sign(limits[0]))
        sharp = None if loose else _shared(value - uncertainty, value + uncertainty)
        low, high = sorted(map(abs, sharp or limits))
        for each in numbers.recognised(low, high, sharp=not loose):
            yield each, sign
        yield numbers.shortest(*sorted(map(abs, limits))), sign
        if loose:  # and the number that fits best, by least squares
            known = (value - below <= limits[1]) & (value + above >= limits[0])
            best = abs(float(np.average(value[known], weights=(below + above)[known] ** -2)))
            reach = min(abs(limits[1] - limits[0]) / 4, best / 10)
            yield numbers.shortest(best - reach, best + reach), sign


def _shared(lows: Floats, highs: Floats) -> tuple[float, float] | None:
    """What most of these intervals have in common, if that excludes zero. The rest are of other branches."""
    known = np.isfinite(lows + highs)
    if not known.any():
        return None
    lows, highs = lows[known], highs[known]
    middle = np.median((lows + highs) / 2)
    narrowest = np.argmin(highs - lows + np.abs(lows + highs - 2 * middle))
    near = (lows <= highs[narrowest]) & (highs >= lows[narrowest])
    low, high = float(lows[near].max()), float(highs[near].min())
    return (low, high) if near.mean() > 0.5 and low <= high and low * high > 0 else None


def fitted_edits(
    tree: Node, site: Site, samples: Samples, groups: Sequence[Sequence[int]], goal: Goal
) -> Iterator[Edit]:
    """A coefficient, an exponent or a missing term for this place.

    The first of the `groups` of rows must be met. Each of the others changes one more parameter.
    """
    node = site.node
    takes_term = site.under not in SUMS and not site.is_exponent
    if not (takes_term or site.is_term or node.op == "number"):
        return
    factor = _needed_factor(tree, node, samples, goal)
    if node.op == "number":
        for meant, sign in factor.scaled(np.array(node.value)).constants(groups[0], goal.loose):
            # A fitted number with a new sign would be a pair of edits.
            if (sign > 0 or not meant.fitted) and (not site.is_exponent or _may_be_exponent(meant, site)):
                yield changed_number(site, meant, sign)
    elif site.is_term and (node.symbols or node.has_unknown) and not (goal.loose and has_coefficient(node)):
        for meant, sign in factor.constants(groups[0], goal.loose):
            if not (meant.fitted and has_coefficient(node)):
                yield added_factor(node, meant, sign)
    if takes_term:
        yield from _missing_terms(tree, site, factor, samples, groups, goal)


def _may_be_exponent(meant: numbers.Number, site: Site) -> bool:
    """Some power of anything makes any factor, so it must be a plain fraction, unless it was empirical."""
    plain = math.isclose(12 * meant.value, round(12 * meant.value)) and meant.value <= LARGEST_EXPONENT
    return plain or site.node.value % 0.5 != 0


def _scaled(tree: Node, node: Node, factor: Floats) -> Node:
    return tree.replaced(node, binary(node, "*", array(factor)))


def _needed_factor(tree: Node, node: Node, samples: Samples, goal: Goal) -> Need:
    def errors(factor: Floats) -> Floats:
        return samples.errors(samples.evaluator(_scaled(tree, node, factor))) + np.zeros_like(factor)

    scan = errors(FACTORS[:, None, None])[:, 0]
    remoteness = np.where(scan[1:] * scan[:-1] <= 0, _REMOTENESS[:, None], np.inf)
    # The nearest change of sign may be a pole, so the next is tried as well.
    nearest = np.argsort(remoteness, axis=0)[:2, None]
    first, second = zero_between(errors, FACTORS[nearest], FACTORS[nearest + 1])[:, 0]
    factor = np.where(np.isnan(first), second, first)
    step = STEP * np.maximum(np.abs(factor), STEP)
    ahead, behind = errors(np.array([factor + step, factor - step])[:, None])[:, 0]
    uncertainty = 2 * samples.uncertainty + ROUND_OFF
    room = Need(np.zeros_like(factor), uncertainty - goal.low, uncertainty + goal.high, uncertainty)
    room = room.scaled(2 * step / (ahead - behind))
    return Need(factor, room.below, room.above, room.uncertainty)


def _missing_terms(
    tree: Node, site: Site, factor: Need, samples: Samples, groups: Sequence[Sequence[int]], goal: Goal
) -> Iterator[Edit]:
    lows, highs = (factor.value - factor.below)[groups[0]], (factor.value + factor.above)[groups[0]]
    known = np.isfinite(lows + highs)
    # A term in proportion to what is there already is only another coefficient.
    if known.mean() < 0.5 or lows[known].max() <= highs[known].min():
        return
    mended = _scaled(tree, site.node, factor.value)

    def row(node: Node) -> Floats:
        """The node's values, with the root that the mended formula has."""
        return samples.evaluator.row(mended.with_args(node, *mended.args[1:]) if node.has_unknown else node)

    term = Need(factor.value - 1, factor.below, factor.above, factor.uncertainty).scaled(row(site.node))
    # Within an approximation's own error, too many brackets would pass for factors.
    atoms = list(site.names.values()) if goal.loose else _atoms(tree, site)
    present = [row(each) for each in terms(site.node)]
    columns = np.array([row(atom) for atom in atoms]).T
    for exponents, rows in monomials(term.value, np.maximum(term.below, term.above), columns, groups):
        used = [(atom, exponent) for atom, exponent in zip(atoms, exponents.tolist()) if exponent]
        product = np.prod(np.where(exponents != 0, columns, 1.0) ** exponents, axis=1)
        if any(
            np.allclose(ratio := (there / product)[rows], ratio[0], rtol=STEP, atol=0) for there in present
        ):
            continue  # it is like a term that is there already
        for constant, sign in term.scaled(1 / product).constants(rows, goal.loose):
            if constant.fitted and not goal.loose:
                continue  # it would stand for a constant of the model, such as an area
            above = [power(use(atom), exponent) for atom, exponent in used if exponent > 0]
            below = [power(use(atom), -exponent) for atom, exponent in used if exponent < 0]
            new = constant.times(above, below)
            # A term of an approximation is as likely to have a fitted coefficient as a simple one.
            cost = RARE + (min(constant.cost, USUAL) if goal.loose else constant.cost)
            cost += sum(1 + abs(exponent) / 2 + 2 * (exponent % 1) for _, exponent in used)
            cost += NEW_BRACKET if site.under in ("*", "/", "**") and site.node.op not in SUMS else 0
            words = f"the term {'' if sign > 0 else '-'}{text(new)} is missing"
            added = binary(site.node, "+" if sign > 0 else "-", new)
            yield Edit(site.node, added, cost, words, new, constant.fitted)


def _atoms(tree: Node, site: Site) -> list[Node]:
    """What a missing term may be made of: the names, and the functions and brackets of the formula."""
    parts = [node for node in tree.nodes if node.op == "call"]
    parts += [
        call(name, *node.args) for node in parts if node.value in TRIGONOMETRIC for name in ("sin", "cos")
    ]
    parts += [
        arg for node in tree.nodes if node.op in ("*", "/", "**") for arg in node.args if arg.op in SUMS
    ]
    atoms = dict(site.names)
    for part in parts:
        names = {node.value for node in part.own_nodes() if node.op in ("defined", "unknown")}
        if site.node not in part.nodes and names <= site.names.keys():
            atoms.setdefault(text(part), part)
    return list(atoms.values())
