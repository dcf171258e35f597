"""The names in a study's expressions: where each comes from, and where it may be used."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from compare.case.constants import USUAL, constants_of, offered
from compare.case.grids import Grid
from compare.case.sources import ParametricModel
from compare.study.formulas import SWITCHES
from compare.study.measuring import MEASURES
from fem.errors import FemError, unknown
from fem.expressions import Expression, is_name
from fem.expressions.spelling import unknown_name
from fem.files.document import Document, Key

Expressions = Mapping[tuple[Key, ...], Expression]


@dataclass(frozen=True)
class Names:
    """`own` are the names that only the formula and the definitions see, each with the key that gives it.

    tied: the parameters that the grid ties to others. elsewhere: the names that the study's other checks use.
    """

    document: Document
    model: ParametricModel
    grid: Grid
    definitions: list[str]
    own: Mapping[str, str]
    tied: Collection[str]
    elsewhere: Collection[str]

    def resolved(self, expressions: Expressions) -> Expressions:
        """The expressions in the spelling of these names. The model is told which constants they use."""
        parameters = list(dict.fromkeys([*self.model.needs.names, *self.grid.names, *self.tied]))
        self._check_new_names(parameters)
        known = {*parameters, *self.definitions, *self.own, *SWITCHES}
        expressions = self._among(expressions, known)
        constants: list[str] = []
        if not _used(expressions) <= known:
            constants = [name for name in self._constants() if name not in known]
            expressions = self._among(expressions, {*known, *constants})
        used = _used(expressions)
        if used.intersection(constants):
            self.model.constants = tuple(dict.fromkeys([*self.model.constants, *offered(constants, used)]))
        for keys, expression in expressions.items():
            self._check_uses(keys, expression, [*parameters, *constants])
        self._check_grid({*used, *self.elsewhere})
        return expressions

    def _among(self, expressions: Expressions, known: Collection[str]) -> Expressions:
        respelt = {}
        for keys, expression in expressions.items():
            with self.document.at(*keys):
                respelt[keys] = expression.among(known)
        return respelt

    def _constants(self) -> list[str]:
        """Those of the model at the grid's first point, or failing that with its own parameters."""
        first = {name: value for name, value in self.grid.example.items() if name in self.model.needs.names}
        try:
            return list(constants_of(self.model.build(first)))
        except FemError:
            return list(constants_of(self.model.build({})))

    def _check_new_names(self, parameters: list[str]) -> None:
        places = [(name, ("definitions", name)) for name in self.definitions]
        for name, place in [*places, *((name, (key, name)) for name, key in self.own.items())]:
            if name in parameters or not is_name(name):
                raise self.document.error(f"{name!r} is already a parameter, or is not a usable name", *place)
            if place[0] == "fit" and name in self.definitions:
                raise self.document.error(f"{name!r} has a definition, so it cannot be fitted", *place)

    def _check_uses(self, keys: tuple[Key, ...], expression: Expression, parameters: list[str]) -> None:
        defined = self.definitions
        # A definition sees those above it, which rules out cycles.
        above = defined[: defined.index(str(keys[1]))] if keys[0] == "definitions" else defined
        known = [*parameters, *above, *(self.own if keys[0] in ("definitions", "formula") else ())]
        for name in sorted(expression.names - {*known, *SWITCHES}):
            if keys == ("measure",) and name in MEASURES:
                raise self.document.error(f"the measure must be written {MEASURES[name].usage(name)}", *keys)
            advice = ""
            if name in defined:
                advice = " (a definition may use only those above it)"
            elif name in self.own:
                advice = f" (only the formula may use {name})"
            elif several := [each for each in parameters if each.startswith(f"{name}_") and name in USUAL]:
                advice = f" (the model has more than one: write {' or '.join(several[:4])})"
            elif keys == ("measure",):
                advice = " (the names of nodes and directions go in quotes)"
            raise self.document.error(f"in {keys[0]}: {unknown_name(name, known)}{advice}", *keys)

    def _check_grid(self, used: set[str]) -> None:
        for name in (*self.grid.names, *self.tied):
            if name not in used and name not in self.model.needs.names:
                complaint = unknown("parameter", name, self.model.needs.names)
                raise self.document.error(f"in the grid: {complaint}", "grid", name)


def _used(expressions: Expressions) -> set[str]:
    return {name for expression in expressions.values() for name in expression.names}
