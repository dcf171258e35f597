"""The lines of a study file that are read without complaint, but do nothing or not what they seem to."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from compare.case.cases import Case
from compare.case.grids import Range
from compare.case.points import needs, show
from compare.study.formulas import Formula
from compare.study.measuring import MEASURES
from compare.study.names import Expressions
from fem.caveats.units import GIGAPASCALS, is_real
from fem.expressions.tree import Node
from fem.files.document import Document, Key

# A larger number at the end of a list is not taken for a count.
MOST_STEPS = 200
# What is amiss, and the keys that lead to its line.
Slip = tuple[str, tuple[Key, ...]]


def idle_lines(
    document: Document,
    case: Case,
    expressions: Expressions,
    keys: Collection[str],
    elsewhere: Collection[str],
) -> list[str]:
    """A warning for each such line.

    `keys` belong above the first heading, and the names `elsewhere` are used by the study's other checks.
    """
    formula = case.formula
    assert isinstance(formula, Formula)
    used = {
        name
        for place, expression in expressions.items()
        if place[0] != "definitions"
        for name in formula.scope.uses(expression)
    }
    slips = [
        *_in_tables(document.data, case, {*used, *elsewhere}, keys),
        *_of_the_claim(document.data, case),
        *_of_the_formula(formula),
        *_of_the_theory(case, expressions["measure",].node),
        *_of_the_grid(document.data.get("grid", {}), case, expressions),
        *_of_the_moduli(case),
    ]
    return [f"{document.error(text, *place)}." for text, place in slips]


def _in_tables(data: Mapping[str, Any], case: Case, used: set[str], keys: Collection[str]) -> Iterator[Slip]:
    parameters = needs(case.model).names
    for table in ("definitions", "symbols"):
        for name in data.get(table, {}):
            if name in used or name in case.grid.names or name in case.grid.ties:
                continue
            if name in keys:
                advice = f"stands in [{table}], where it has no effect; move it above the first heading"
            elif name in ("where", "sobol", "seed", "points") or name in parameters:
                advice = f"stands in [{table}], where it sets nothing; to give it a value, move it to [grid]"
            elif table == "definitions":
                advice = "is defined, but neither the formula nor the measure uses it"
            else:
                continue
            # To say what a parameter means is no slip, and a meaning is more than one word.
            if table == "definitions" or name not in parameters or " " not in data[table][name].strip():
                yield f"{name} {advice}", (table, name)


def _of_the_claim(data: Mapping[str, Any], case: Case) -> Iterator[Slip]:
    claim = case.claim
    if claim.kind == "measured" and "tolerance" in data and not (claim.band and 0 in claim.band):
        advice = 'to test it, write claim = "approximation"'
        yield f"the tolerance has no effect, since a measured study claims nothing; {advice}", ("tolerance",)
    if claim.band:
        low, high = claim.band
        if claim.kind in ("exact", "approximation") and low < -claim.tolerance and claim.tolerance < high:
            advice = "a band only narrows a claim, so raise the tolerance"
            yield f"the band has no effect, since the tolerance is narrower; {advice}", ("band",)
        elif low < -1 and claim.kind != "erratum" and not isinstance(data["band"][0], str):
            yield f'the band starts at {100 * low:g}%; for {low:g}%, write "{low:g}%"', ("band",)
    if case.confirmed_by and case.confirmed is None:
        yield "confirmed_by is shown only with confirmed = true", ("confirmed_by",)


def _of_the_formula(formula: Formula) -> Iterator[Slip]:
    name = formula.root.unknown if formula.root else formula.published.name if formula.published else None
    if name and name not in formula.scope.uses(formula.value):
        source = "root" if formula.root else "table"
        yield f"the value does not use {name}, so the {source} has no effect", ("formula", "value")


def _of_the_theory(case: Case, measure: Node) -> Iterator[Slip]:
    """To say that a linear measure is meant so is no slip, even where it removes no warning."""

    def is_nonlinear(call: Node) -> bool:
        asked = call.keywords.get("nonlinear")
        return call.value == "critical_load" or bool(asked and str(asked.value).lower() == "true")

    solved = [
        node
        for node in measure.nodes
        if node.op == "call" and node.value in MEASURES.keys() - {"value_at_limit"}
    ]
    if case.linear_theory and all(map(is_nonlinear, solved)):
        text = "linear_theory has no effect: it only removes a warning, and the measure stays nonlinear"
        yield text, ("linear_theory",)


def _of_the_moduli(case: Case) -> Iterator[Slip]:
    """A modulus in GPa or MPa is sound if the grid changes the model's unit of length as well."""
    own, ratios = needs(case.model).defaults, {}
    for name, axis in case.grid.axes.items():
        if type(own.get(name)) in (int, float) and own[name]:
            values = (axis.start, axis.stop) if isinstance(axis, Range) else axis
            ratios[name] = {each: abs(each / own[name]) for each in values if not isinstance(each, str)}
    if any(ratio > 100 for each in ratios.values() for ratio in each.values()):
        return
    for name in ("E", "G"):
        small = [value for value, ratio in ratios.get(name, {}).items() if ratio < 1e-5 and is_real(value)]
        if small and own[name] > 1e9:
            unit, power = ("GPa", 9) if small[0] < GIGAPASCALS else ("MPa", 6)
            text = f"{name} = {small[0]:g} looks like {unit}, but the model's own is {own[name]:g}"
            yield f"{text}; in pascals, write {small[0]:g}e{power}", ("grid", name)


def _of_the_grid(given: Mapping[str, Any], case: Case, expressions: Expressions) -> Iterator[Slip]:
    grid = case.grid
    if "seed" in given and not grid.sobol:
        yield "the seed has no effect without sobol", ("grid", "seed")
    # A random sample may miss by chance what the filter is there for.
    whole = len(grid.rows) * math.prod(map(len, grid.axes.values())) if not grid.sobol else 0
    if (where := expressions.get(("grid", "where"))) and (where.node.op == "number" or len(grid) == whole):
        yield "where is always true on this file's grid, so it leaves out no point", ("grid", "where")
    searched = sought(expressions["measure",].node)
    for name, axis in grid.axes.items():
        text = ""
        if name in searched and len(axis) > 1:
            text = f"value_at_limit finds {name} itself, so these values only start its search"
        elif not isinstance(axis, Range):
            text = _of_a_list(name, axis)
        elif axis.start == axis.stop:
            text = f"the range of {name} starts and ends at {axis.start:g}"
        elif grid.sobol and axis.count:
            text = f"the count of {name} has no effect, since sobol takes the place of its steps"
        elif axis.count == 1:
            text = (
                f"with a count of 1, {name} is only {axis.start:g}; count is the number of values, not a step"
            )
        elif axis.count and axis.count > len(axis) and "spacing" not in given.get(name, {}):
            text = f'{name} takes only its {len(axis)} whole values; for {axis.count}, add spacing = "linear"'
        if text:
            yield text, ("grid", name)


def _of_a_list(name: str, values: tuple[Any, ...]) -> str:
    value, count = Counter(values).most_common(1)[0]
    if count > 1:
        return f"{name} has the value {show(value)} more than once"
    if len(values) != 3 or any(isinstance(each, str | bool) for each in values):
        return ""
    # As in linspace(2, 8, 7): two ends, and then a whole number that is out of order or out of proportion.
    start, stop, last = values
    apart = last < stop or (type(stop) is float and stop < 1 and last > 10 * max(abs(start), abs(stop)))
    if not (start < stop and type(last) is int and 3 <= last <= MOST_STEPS and apart):
        return ""
    span = f"{{ from = {start:g}, to = {stop:g}, count = {last} }}"
    return f"{name} takes just these three values; for a range, write {span}"


def sought(measure: Node) -> list[Any]:
    """The parameters whose value at a limit the measure finds."""
    firsts = (node.args[0] for node in measure.nodes if (node.op, node.value) == ("call", "value_at_limit"))
    return [first.value for first in firsts if first.op in ("number", "symbol")]
