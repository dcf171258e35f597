"""Find the parameters that are given a value but never reach the solver.

That the solver's value stays the same is not enough: a determinate reaction rightly does not depend on E.
The model that is built must stay the same too, but for parts that no analysis reads.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from compare.case.cases import Case
from compare.case.grids import spread
from compare.case.points import Point, needs
from compare.case.sources import ParametricModel
from fem import Model
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.model.cases import case_factors
from fem.model.planes import node_directions
from fem.validation import DIRECTIONS

if TYPE_CHECKING:
    from compare.verdict.results import CaseResult

# A parameter may matter in part of the grid only, so it is changed at this many points,
PROBES = 6
# and at one for each value of any parameter that has no more values than this.
FEW_VALUES = 12
# Two solutions of one model agree far more closely than this.
SAME = 1e-9
# A model that reads a word refuses this one.
NO_WORD = "?"
# Analyses, each by its name and with its options.
Analyses = Iterable[tuple[str, Mapping[str, Any]]]


def ignored_parameters(result: CaseResult) -> dict[str, str]:
    """The warning for each such parameter of a grid."""
    if not result._compared:
        return {}
    probes, found = _Probes(result), {}
    with np.errstate(all="ignore"), without_accuracy_warnings():
        for name in result.case.grid.names:
            with suppress(Exception):  # A value that is refused is not ignored.
                if name not in result.case.formula_only and (text := probes.warning(name)):
                    found[name] = text
    return found


def not_for_the_formula_only(result: CaseResult) -> list[str]:
    """A warning for each name under `formula_only` that does change the model."""
    case, texts = result.case, []
    for name in case.formula_only if result._compared else ():
        with suppress(Exception):
            changes = _Probes(result).changes(name) if name in result.varying else []
            if any(case.build(point) != case.build(changed) for point, changed in changes):
                texts.append(f"{name} is listed under formula_only, but the model changes with it too.")
    return texts


def idle_settings(
    source: ParametricModel, given: Point, model: Model, analyses: Analyses | None, used: Collection[str] = ()
) -> list[str]:
    """A warning for each `given` parameter that does nothing to the `model`, or nothing to these analyses.

    Those that are `used` by an imperfection are never idle.
    """
    texts = []
    for name in [each for each in given if each not in used]:
        with suppress(Exception):  # The other values may need this one.
            others = {key: value for key, value in given.items() if key != name}
            value, usual = source.values(given)[name], source.values(others)[name]
            if value == usual or (parts := _difference(model, source.build(others), analyses)) is None:
                continue
            if parts or not _reads(source.build, given, name, value, model):
                texts.append(_warning(name, parts))
    return texts


class _Probes:
    def __init__(self, result: CaseResult) -> None:
        self.result, self.case = result, result.case

    def warning(self, name: str) -> str:
        result, case, varies = self.result, self.case, name in self.result.varying
        if not self._is_meant_for_the_model(name):
            return ""
        moves = _moves_the_solver(result, name) if varies else None
        if moves:
            return ""
        changes, parts = self.changes(name), ""
        for point, changed in changes:
            first, second = case.build(point), case.build(changed)
            if first != second and not (parts := self._idle_parts(first, second)):
                return ""
        if not changes:
            return ""
        if not varies:
            point, value = changes[0][0], changes[0][0][name]
            if not parts and _reads(case.build, point, name, value, case.build(point)):
                return ""
            # To state the model's own value misleads no one, unless the formula rests on it.
            if not self._is_unusual(point, name) and all(
                _same(case.predict(point), case.predict(changed)) for point, changed in changes
            ):
                return ""
        same = moves is False or _same(*(_measured(case, point) for point in changes[0]))
        same = same and self._imperfections(changes[0][0]) == self._imperfections(changes[0][1])
        return _warning(name, parts) if same else ""

    def changes(self, name: str) -> list[tuple[Point, Point]]:
        """Some of the points, each with a copy in which this parameter has another value."""
        points = self.points if name in self.result.varying else self.points + self.sorts
        values = list(dict.fromkeys(point[name] for point in self.result._table.parameters))
        if len(values) == 1 and self._is_unusual(points[0], name):
            return [(point, {key: point[key] for key in point if key != name}) for point in points]
        if len(values) == 1 and not isinstance(values[0], str | bool):
            values += [2 * values[0] or 1, values[0] / 2]
        others = [values[index] for index in spread(len(values), PROBES)]
        return [(point, {**point, name: each}) for point in points for each in others if each != point[name]]

    @cached_property
    def points(self) -> list[Point]:
        table = self.result._compared
        return [table.parameters[index] for index in spread(len(table), PROBES)]

    @cached_property
    def sorts(self) -> list[Point]:
        """A point for each value of the parameters that have few, since one of those may be what matters."""
        points: list[Point] = []
        for name in self.result.varying:
            if len(by_value := {each[name]: each for each in self.result._compared.parameters}) <= FEW_VALUES:
                points += by_value.values()
        return points

    @cached_property
    def analyses(self) -> Analyses | None:
        """Those that the measure asks for, if it surely asks the same at every point."""
        asked = []
        for point in (self.points[0], self.points[-1]):
            solver = self.case.solver(self.case.build(point))
            self.case.measure(solver, self.case.complete(point))
            asked.append(solver.analyses)
        return asked[0] if asked[0] and asked[0] == asked[1] else None

    def _imperfections(self, point: Point) -> list[Any]:
        solver = self.case.solver(self.case.build(point))
        self.case.measure(solver, self.case.complete(point))
        return [each for _, options in solver.analyses if (each := options.get("imperfection"))]

    def _idle_parts(self, first: Model, second: Model) -> str:
        # To learn the analyses takes solutions, which are spared where every load is bound to be read.
        cases = {load.case for model in (first, second) for load in model.loads}
        some_idle = len(cases) > 1 or "frequency" in self.case.measure.label
        analyses = self.analyses if some_idle and _bare(first) == _bare(second) else None
        return _difference(first, second, analyses) or ""

    def _is_unusual(self, point: Point, name: str) -> bool:
        """Whether the model has a value of its own for this parameter, and the point has another."""
        own = needs(self.case.model).defaults
        if name in own and isinstance(self.case.model, ParametricModel):
            own = self.case.model.values({key: point[key] for key in point if key != name})
        return name in own and own[name] != point[name]

    def _is_meant_for_the_model(self, name: str) -> bool:
        """Whether the model takes this parameter, or else the grid varies it as a number in its own right.

        Listed points and single values often carry what only the formula needs, such as a printed
        coefficient. A word or a switch that the model does not take chooses between forms of the formula.
        """
        if name in needs(self.case.model).names:
            return True
        is_number = not isinstance(self.result._table.parameters[0][name], str | bool)
        # A study has [definitions] for its constants, so there even one value is meant for the model.
        is_study = isinstance(self.case.model, ParametricModel)
        return is_number and (is_study or name in self.result.varying) and name in self.case.grid.axes


def _warning(name: str, parts: str) -> str:
    if parts:
        return f"The result does not depend on {name}: it changes only {parts}."
    return f"The model does not depend on {name}: the solver is given the same structure whatever {name} is."


def _reads(build: Callable[[Point], Model], point: Point, name: str, value: Any, model: Model) -> bool:
    """Whether the model heeds a parameter, of which this value only happens to mean the same as its own.

    So it is with a load at the centroid of an I, which is the shear centre too.
    """
    if isinstance(value, bool):
        return False
    try:
        return build({**point, name: NO_WORD if isinstance(value, str) else 2 * value or 1}) != model
    except Exception:
        return isinstance(value, str)


def _difference(first: Model, second: Model, analyses: Analyses | None) -> str | None:
    """Nothing if two models are the same, or the words for the idle parts if only those differ; else None."""
    if first == second:
        return ""
    if first.plane and _flat(first) == _flat(second):
        return "what holds the model out of its plane, and a plane model cannot leave it"
    if analyses is None or _bare(first) != _bare(second):
        return None
    read = [each.case for each in first.load_masses]
    for analysis, options in analyses:
        if analysis != "modes" or options.get("prestress"):
            if options.get("case") is None:
                return None
            read += filter(None, [options["case"], options.get("held")])
    try:
        cases = {case for model in (first, second) for name in read for case in case_factors(model, name)}
    except ValueError:  # one of the models lacks that case
        return None
    acting = [[load for load in model.loads if load.case in cases] for model in (first, second)]
    if acting[0] != acting[1]:
        return None
    if all(analysis == "modes" and not options.get("prestress") for analysis, options in analyses):
        return "loads, which affect the frequencies only with prestress"
    return f"loads outside the load case {' and '.join(dict.fromkeys(map(str, read)))}"


def _flat(model: Model) -> Model:
    """A plane model without the restraints that act out of its plane, among which are those of warping."""
    flat, within = model.copy(), {DIRECTIONS[index] for index in node_directions(model.plane)}
    for node, support in model.supports.items():
        if support.x_axis is None and support.y_axis is None:
            held = tuple(each for each in support.directions if each in within)
            flat._supports[node] = support._replace(directions=held)
            if not held:
                del flat._supports[node]
    for name, member in model.members.items():
        start, end = (each._replace(warping=None) for each in member.detail.ends)
        flat._members[name] = member._replace(detail=member.detail._replace(ends=(start, end)))
    return flat


def _bare(model: Model) -> Model:
    """The model without its loads."""
    bare = model.copy()
    bare._loads = []
    return bare


def _moves_the_solver(result: CaseResult, name: str) -> bool | None:
    """Whether the solver's value changes between points that differ only in this; None if no two do."""
    others = [other for other in result.varying if other != name]
    first: dict[tuple[Any, ...], Any] = {}
    for point, value in zip(result._compared.parameters, result._compared.solver):
        earlier = first.setdefault(tuple([point[other] for other in others]), value)
        if earlier != value and not _same(earlier, value):
            return True
    return False if len(first) < len(result._compared) else None


def _measured(case: Case, point: Point) -> Any:
    return case.measure(case.solver(case.build(point)), case.complete(point))[0]


def _same(first: Any, second: Any) -> bool:
    return np.shape(first) == np.shape(second) and np.allclose(first, second, rtol=SAME, atol=0)
