"""Study files: a case with no Python. See docs/studies.md."""

from __future__ import annotations

import os
import shlex
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from compare.case.cases import Case
from compare.case.claims import EXACT, Claim
from compare.case.constants import meaning
from compare.case.grids import Grid
from compare.case.sources import ParametricModel, like, parametric_model
from compare.study.checks import checks_of
from compare.study.formulas import Formula, Published, Root, Scope
from compare.study.grids import OPTIONS, grid_names, read_grid, tied_names
from compare.study.idle import idle_lines, sought
from compare.study.measuring import MEASURES, imperfection_sizes, measure_from, with_lists_joined
from compare.study.names import Expressions, Names
from compare.study.published import read_published
from compare.study.typeset import mathtext
from fem import validation
from fem.errors import FemError, ModelError, unknown
from fem.expressions import Expression, is_name, parse
from fem.files.document import Document, Key, read_document
from fem.files.text import beside

TEXTS = ("name", "title", "source", "assumptions", "note", "caveat", "confirmed_by", "publication", "subject")
FLAGS = ("linear_theory", "consistency", "confirmed")
REQUIRED = ("model", "measure", "formula")
KEYS = ("format", *REQUIRED, "claim", "tolerance", "band", "scale", "formula_only", *TEXTS, *FLAGS)
TABLES = ("definitions", "grid", "symbols", "fit")
ROOT_KEYS = ("root", "unknown", "bracket", "value")
MOST_DEFINITIONS = 200
# It stands between a study's file and the name of one of its checks.
CHECK = "::"


def load_study(path: str | os.PathLike[str]) -> Case:
    """The case that a study file describes. Of several checks, `path` names one: "beam.toml::sag"."""
    first, *others = load_checks(path)
    if others:
        raise ModelError(
            f"{path} has {len(others) + 1} checks; name one, as in {path}{CHECK}{first.name}, "
            "or take them all with check_all or load_checks"
        )
    return first


def load_checks(path: str | os.PathLike[str]) -> list[Case]:
    """A case for each check of the study file at `path`, or for the one named after `::`."""
    file, _, name = os.fspath(path).partition(CHECK)
    document = read_document(file, newest=1)
    if "measure" not in document.data and "nodes" in document.data:
        raise document.error("this is a model file; a study file names a model, a measure and a formula")
    several = "checks" in document.data
    try:
        checks = checks_of(document, (*KEYS, *TABLES))
        document.table(
            document.data, known=(*KEYS, *TABLES, "checks"), required=["model"] if several else REQUIRED
        )
        with document.at():
            cases = _cases(checks)
    except ModelError as error:
        raise _misplaced(document, error) or error from None
    for case in cases:
        case.run_by(shlex.quote(f"{document.path}{CHECK}{case.name}" if several else str(document.path)))
    if name and name not in (names := [case.name for case in cases]):
        raise ModelError(f"{document.path}: {unknown('check', name, names)}")
    return [case for case in cases if not name or case.name == name]


def _cases(checks: list[Document]) -> list[Case]:
    first = _Study(checks[0])
    if len(checks) == 1:
        return [first.case()]
    studies = [first, *(_Study(check, first.model) for check in checks[1:])]
    uses, cases = [study.uses() for study in studies], []
    for study, own in zip(studies, uses):
        with study.document.at():
            cases.append(replace(study.case(set().union(*uses) - own), _shares=True))
    return cases


def _misplaced(document: Document, error: ModelError) -> ModelError | None:
    """In TOML, a key written below a heading belongs to that table, which takes many by surprise.

    A model may have a parameter called `scale`, say, so such a key is blamed only if it is what went wrong.
    """

    def is_at(*keys: str) -> bool:
        return str(error).startswith(str(document.error("", *keys)))

    data = document.data
    for table in (*TABLES, "formula"):
        for key in entries if isinstance(entries := data.get(table), Mapping) else ():
            if key in KEYS and key not in data and (key in REQUIRED or is_at(table, key) or is_at(table)):
                advice = "move it above the first heading"
                return document.error(f"{key} stands in [{table}]; {advice}", table, key)
    for key in OPTIONS:
        if key in data:
            return document.error(f"{key} belongs in [grid]; move it below that heading", key)
    return None


class _Study:
    def __init__(self, document: Document, model: ParametricModel | None = None) -> None:
        self.document, self.data = document, document.data
        self.model = model or self._model()
        self.tied = tied_names(document, self.model.needs.defaults)
        self.definitions = list(document.table(self.data.get("definitions", {}), "definitions"))
        if len(self.definitions) > MOST_DEFINITIONS:
            raise document.error(f"a study may have at most {MOST_DEFINITIONS} definitions", "definitions")

    def uses(self) -> set[str]:
        """The names that this check needs, directly or through definitions."""
        known, expressions = {*self.model.needs.names, *grid_names(self.document), *self.definitions}, {}
        for keys, expression in self._expressions().items():
            with self.document.at(*keys):
                expressions[keys] = expression.among(known)
        scope = Scope({name: expressions["definitions", name] for name in self.definitions})
        return set().union(
            *(scope.uses(each) for keys, each in expressions.items() if keys[0] != "definitions")
        )

    def case(self, elsewhere: Collection[str] = ()) -> Case:
        """`elsewhere` are the names that only the study's other checks use."""
        self.definitions = [name for name in self.definitions if name not in elsewhere]
        expressions, fit = self._expressions(), self._fit()
        published = self._published(expressions)
        with self.document.at("grid"):
            rows = [dict(zip(published.keys, key)) for key in published.rows] if published else None
            grid = read_grid(self.document, self.model.needs.defaults, rows)
        unknown = published.name if published else self._unknown()
        own = dict.fromkeys(fit, "fit") | ({unknown: "formula"} if unknown else {})
        known = Names(self.document, self.model, grid, self.definitions, own, self.tied, elsewhere)
        expressions = known.resolved(expressions)
        scope = Scope({name: expressions["definitions", name] for name in self.definitions})

        def function(*keys: Key) -> Formula:
            return Formula(expressions[keys], scope, self.model)

        with self.document.at("measure"):
            # With the names in its imperfections, so that their definitions are worked out too.
            names = frozenset().union(*(e.names for keys, e in expressions.items() if keys[0] == "measure"))
            measure = measure_from(replace(expressions["measure",], names=names), scope)
        for name in self.tied.keys() & sought(expressions["measure",].node):
            text = f"value_at_limit finds {name} itself, so it cannot be tied"
            raise self.document.error(text, "grid", self.tied[name])
        formula = self._formula(expressions, scope, unknown, published)
        self._check_fit(fit, expressions, scope)
        ties = self._ties(grid, {name: function("grid", key) for name, key in self.tied.items()})
        where = function("grid", "where").on_grid if ("grid", "where") in expressions else None
        with self.document.at("grid", *(["where"] if where else [])):
            if ties or where:
                grid = Grid(grid.axes | ties, points=grid.rows, where=where, sobol=grid.sobol, seed=grid.seed)
            len(grid)
        remarks = self._remarks(grid)
        idle = (name for name in grid.names if name in elsewhere and name not in self.model.needs.names)
        remarks["formula_only"] += tuple(idle)
        case = Case(
            **{"name": self.document.path.stem, **remarks},
            formula=formula,
            model=self.model,
            measure=measure,
            grid=grid,
            claim=self._claim(),
            scale=function("scale") if "scale" in self.data else 0.0,
            rounding=formula.rounding if published else 0.0,
            typeset=mathtext(formula),
            symbols=self._symbols(grid, scope.uses(formula.value)),
            fit=fit,
        )
        warnings = tuple(idle_lines(self.document, case, expressions, KEYS, elsewhere))
        return replace(case, _warnings=warnings)

    def _ties(self, grid: Grid, ties: Mapping[str, Formula]) -> dict[str, Any]:
        """The tied parameters' functions, each after those that it needs, be it through the model."""
        needed = {name: tie.scope.uses(tie.value) for name, tie in ties.items()}
        # A derived parameter or a constant of the model follows a tied one if it changes with that.
        derived = set().union(*needed.values()) - {*grid.names, *ties, *self.definitions}
        for name in ties.keys() & self.model.needs.names if derived else ():
            with suppress(FemError):
                before = self.model.values(grid.example)
                after = self.model.values({**grid.example, name: 2 * (before[name] or 1)})
                follow = {key for key in derived & after.keys() if before.get(key) != after[key]}
                needed = {key: names | {name} if names & follow else names for key, names in needed.items()}
        try:
            order = TopologicalSorter({name: [key for key in ties if key in needed[name]] for name in ties})
            return {name: ties[name].on_grid for name in order.static_order()}
        except CycleError as error:
            circle = error.args[1]
            text = f"{circle[0]} is tied to itself: {' needs '.join(reversed(circle))}"
            raise self.document.error(text, "grid", self.tied[circle[0]]) from None

    def _model(self) -> ParametricModel:
        name = self._text("model")
        path = beside(self.document.path, name)
        with self.document.at("model"):
            is_file = path.is_file() or path.suffix or path.parent != self.document.path.parent
            return parametric_model(
                path.absolute() if is_file and not path.suffix else path if is_file else name
            )

    def _expressions(self) -> Expressions:
        """Every expression of the study, by the keys that lead to it."""
        places: list[tuple[Key, ...]] = [*(("definitions", name) for name in self.definitions), ("measure",)]
        given = self.data["formula"]
        if not isinstance(given, Mapping):
            places.append(("formula",))
        elif "table" not in given:
            self.document.table(given, "formula", known=(*ROOT_KEYS, "table"), required=("root", "bracket"))
            if not isinstance(given["bracket"], list) or len(given["bracket"]) != 2:
                raise self.document.error("bracket must be a list of two values", "formula", "bracket")
            places += [("formula", "root"), ("formula", "bracket", 0), ("formula", "bracket", 1)]
        if isinstance(given, Mapping) and "value" in given:
            places.append(("formula", "value"))
        if "scale" in self.data:
            places.append(("scale",))
        if "where" in self.document.table(self.data.get("grid", {}), "grid"):
            places.append(("grid", "where"))
        places += [("grid", key) for key in self.tied.values()]
        found = {keys: self._expression(keys) for keys in places}
        with self.document.at("measure"):
            sizes = imperfection_sizes(found["measure",].node)
        return found | {("measure", number): size for number, size in enumerate(sizes)}

    def _published(self, expressions: Expressions) -> Published | None:
        if not isinstance(self.data["formula"], Mapping) or "table" not in self.data["formula"]:
            return None
        used = {name for expression in expressions.values() for name in expression.names}
        with self.document.at("formula"):
            return read_published(self.document, self.model.needs.defaults, used, grid_names(self.document))

    def _unknown(self) -> str | None:
        if not isinstance(given := self.data["formula"], Mapping):
            return None
        return self._text("formula", "unknown") if "unknown" in given else "x"

    def _formula(
        self, expressions: Expressions, scope: Scope, unknown: str | None, published: Published | None
    ) -> Formula:
        if unknown is None:
            return Formula(expressions["formula",], scope, self.model)
        root = None
        if not published:
            low, high = (expressions["formula", "bracket", end] for end in (0, 1))
            root = Root(unknown, expressions["formula", "root"], (low, high))
        value = expressions.get(("formula", "value")) or parse(unknown)
        return Formula(value, scope, self.model, root, published)

    def _fit(self) -> dict[str, float]:
        """The open constants, with their starting values."""
        given = self.data.get("fit", {})
        if isinstance(given, list) and all(isinstance(name, str) for name in given):
            return dict.fromkeys(given, 1.0)
        fit = {}
        for name, start in self.document.table(given, "fit").items():
            with self.document.at("fit", name):
                fit[name] = validation.number(like(0.0, start, name), f"the starting value of {name}")
        return fit

    def _check_fit(self, fit: Mapping[str, float], expressions: Expressions, scope: Scope) -> None:
        uses = {keys: scope.uses(each) for keys, each in expressions.items() if keys[0] != "definitions"}
        for name in fit:
            users = {str(keys[0]) for keys, names in uses.items() if name in names}
            if users != {"formula"}:
                problem = (
                    f"the {min(users - {'formula'})} depends on it"
                    if users
                    else "the formula does not use it"
                )
                raise self.document.error(f"{name} cannot be fitted, since {problem}", "fit", name)

    def _claim(self) -> Claim:
        with self.document.at("claim"):
            kind = Claim(self._text("claim") if "claim" in self.data else "exact").kind
            if kind == "approximation" and "tolerance" not in self.data:
                raise ModelError("an approximation needs a tolerance, such as tolerance = 0.01 for 1%")
        with self.document.at("tolerance"):
            given = self.data.get("tolerance", EXACT)
            claim = Claim(kind, _fraction(given, "tolerance"), written_as_percent=_is_percent(given))
        with self.document.at("band"):
            band = self.data.get("band")
            return replace(
                claim, band=tuple(_fraction(end, "band") for end in band) if isinstance(band, list) else band
            )

    def _remarks(self, grid: Grid) -> dict[str, Any]:
        remarks: dict[str, Any] = {key: self._text(key) for key in TEXTS if key in self.data}
        for key in FLAGS:
            if key in self.data:
                with self.document.at(key):
                    remarks[key] = validation.flag(self.data[key], key)
        with self.document.at("formula_only"):
            names = validation.items(self.data.get("formula_only", []), "formula_only")
            remarks["formula_only"] = tuple(
                validation.choice(name, "parameter", grid.names) for name in names
            )
        return remarks

    def _symbols(self, grid: Grid, used: Collection[str]) -> dict[str, str]:
        """The meanings that the study gives, then those of the model's parameters and constants."""
        given = self.document.table(self.data.get("symbols", {}), "symbols")
        meanings = {name: self._text("symbols", name) for name in given}
        for name in self.model.needs.names:
            if name in self.model.meanings and name in (*used, *grid.names, *grid.ties):
                meanings.setdefault(name, self.model.meanings[name])
        meanings |= {name: meaning(name) for name in self.model.constants if name not in given}
        parameters = {*self.model.needs.names, *grid.names, *grid.ties}

        def key(name: str) -> str:
            """A case knows a parameter by its name, and any other symbol as it is typeset."""
            is_symbol = is_name(name) and name not in parameters
            return mathtext(Formula(parse(name), Scope({}), self.model)) if is_symbol else name

        return {key(name): text for name, text in meanings.items()}

    def _at(self, keys: tuple[Key, ...]) -> Any:
        value: Any = self.data
        for key in keys:
            value = value[key]
        return value

    def _text(self, *keys: str) -> str:
        if not isinstance(value := self._at(keys), str):
            raise self.document.error(f"{keys[-1]} must be text in quotes, not {value!r:.60}", *keys)
        return value

    def _expression(self, keys: tuple[Key, ...]) -> Expression:
        value = self._at(keys)
        with self.document.at(*keys):
            text = repr(value) if type(value) in (int, float) else value
            is_measure = keys == ("measure",) and isinstance(text, str)
            return parse(with_lists_joined(text), MEASURES) if is_measure else parse(text)


def _is_percent(given: Any) -> bool:
    return isinstance(given, str) and given.rstrip().endswith("%")


def _fraction(given: Any, what: str) -> Any:
    """A number, an expression or a percentage."""
    return like(0.0, f"({given.rstrip()[:-1]}) / 100" if _is_percent(given) else given, what)
