"""The entries of a model file, checked and parsed once. Their keys are the keywords of `Model`'s methods."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from typing import Any

from fem import limits, validation
from fem.errors import ModelError, unknown
from fem.files import repeats, values
from fem.files.document import Document, Key
from fem.files.repeats import Repeat
from fem.files.values import Scope, Varying
from fem.model.materials import Material, Theory
from fem.model.model import Model
from fem.sections import SHAPES, Section, rolled

# The parts of a file, in the order in which they are added to the model, each with the method that adds it.
PARTS: dict[str, Callable[..., Any]] = {
    "materials": Model.add_material,
    "sections": Model.add_section,
    "nodes": Model.add_node,
    "members": Model.add_member,
    "supports": Model.add_support,
    "springs": Model.add_spring,
    "contacts": Model.add_contact,
    "couplings": Model.add_coupling,
    "constraints": Model.add_constraint,
    "floors": Model.add_floor,
    "spreaders": Model.add_spreader,
    "masses": Model.add_mass,
    "load_masses": Model.add_load_mass,
    "loads": Model.add_load,
    "combinations": Model.add_combination,
}
# These parts are tables, whose keys are names. The others are lists.
TABLES = ("materials", "sections", "nodes", "supports", "combinations")
REPEATABLE = tuple(part for part in PARTS if part not in ("materials", "sections", "combinations"))
SWITCHES = tuple(switch.name for switch in dataclasses.fields(Theory))
CONSTANTS = tuple(
    each.name for each in dataclasses.fields(Section) if each.name not in ("shape", "dimensions")
)
# What a string means under each key: a name, a word in any letter case, a flag; under all others, a number.
NAMES = ("name", "group", "section", "end_section", "material", "node", "member", "to", "case")
WORDS = ("kind", "releases", "warping", "axes", "directions", "modulus_law", "unit")
FLAGS = (*SWITCHES, "tension_only", "compression_only", "stays_linear")


class Entry:
    """One entry, found at `keys`. In a part that is a table, it has a `name`.

    Its options depend on the names `in_options`. Its name and its repeat depend on those `in_name`.
    """

    def __init__(
        self, keys: tuple[Key, ...], options: dict[str, Any], name: Any = None, repeat: Repeat | None = None
    ) -> None:
        self.keys, self.name, self.repeat = keys, name, repeat
        self._options = options
        self._varying = [(key, value.evaluate) for key, value in options.items() if type(value) is Varying]
        self.in_options = values.names_in(options.values())
        self.in_name = values.names_in([name]).union(repeat.names if repeat else ())

    def has(self, key: str) -> bool:
        return key in self._options

    def options(self, scope: Scope) -> dict[str, Any]:
        options = self._options.copy()
        for key, evaluate in self._varying:
            try:
                options[key] = evaluate(scope)
            except ModelError as error:
                raise OptionError(str(error), key) from None
        return options


class OptionError(ModelError):
    """An error in the value under one key of an entry."""

    def __init__(self, message: str, key: str) -> None:
        super().__init__(message)
        self.key = key


@cache
def keywords(function: Callable[..., Any]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """All the keywords of a function, and those it cannot do without."""
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    required = [each for each in given if each.default is each.empty]
    return tuple(each.name for each in given), tuple(each.name for each in required)


def _refuse_long_list(nodes: int) -> None:
    if nodes > limits.MEMBERS:
        raise ModelError(f"a list may have at most {limits.MEMBERS:,} nodes")


class Entries:
    """All the entries of a document, by part."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._parameters = document.table(document.data.get("parameters", {}), "parameters")
        given = {part: list(self._given(part)) for part in PARTS}
        # Braces in names mean something only in a file that repeats, so other files may use any name.
        self._repeats = any(
            isinstance(entry, dict) and "for" in entry for part in REPEATABLE for _, entry in given[part]
        )
        # The names on which the ranges of repeats depend.
        self.in_ranges: set[str] = set()
        # Every repeat, with the keys of its entry.
        self.repeats: list[tuple[tuple[Key, ...], Repeat]] = []
        self.theory = self._entry(("theory",), document.data.get("theory", {}), SWITCHES)
        self.parts = {
            part: [self._of_part(part, key, entry) for key, entry in entries]
            for part, entries in given.items()
        }
        # The repeats in lists of nodes, but for those of repeated entries, which need their indices.
        self._in_lists = [
            (keys, repeat)
            for keys, repeat in self.repeats
            if repeat.ranges and len(keys) > 2 and not self.parts[str(keys[0])][int(keys[1])].repeat
        ]

    def parameters_in(self, names: Collection[str]) -> set[str]:
        """The parameters that these names stand for, however they are spelt."""
        return values.spelt_as(names, self._parameters)

    def refuse_too_many(self, scope: Scope, parts: Collection[str]) -> None:
        """Count what the repeats would make, before any of it is made."""
        for part in parts if self._repeats else ():
            total = 0
            for entry in self.parts[part]:
                with self._document.at(*entry.keys, "for"):
                    total += entry.repeat.count(scope) if entry.repeat else 1
                    if total > limits.MEMBERS:
                        raise ModelError(f"a model may have at most {limits.MEMBERS:,} {part}")
        for keys, repeat in self._in_lists:
            if keys[0] in parts:
                with self._document.at(*keys):
                    _refuse_long_list(repeat.count(scope))

    def _given(self, part: str) -> Iterator[tuple[Key, Any]]:
        document = self._document
        if part in TABLES:
            return iter(document.table(document.data.get(part, {}), part).items())
        entries = document.data.get(part, [])
        if not isinstance(entries, list):
            raise document.error(f"{part} is a list: start each entry with [[{part}]]", part)
        if len(entries) > limits.MEMBERS:
            raise document.error(f"a model may have at most {limits.MEMBERS:,} {part}", part)
        return enumerate(entries)

    def _of_part(self, part: str, key: Key, given: Any) -> Entry:
        keys = (part, key)
        with self._document.at(*keys):
            if part == "materials":
                return self._entry(keys, given, *keywords(Material))
            if part == "sections":
                return self._section(keys, given)
            if part == "combinations":
                return Entry(keys, {"factors": values.numbers(given)}, key)
            if part == "nodes":
                return self._entry(keys, given if isinstance(given, dict) else {"at": given}, ["at"], ["at"])
            if part == "supports":
                table = given if isinstance(given, dict) else {"directions": given}
                return self._entry(keys, table, ("directions", "x_axis", "y_axis"), ["directions"])
            known, required = keywords(PARTS[part])
            if part == "members":
                known, required = ("nodes", "group", *known[2:]), ()
            return self._entry(keys, given, known, required)

    def _entry(
        self, keys: tuple[Key, ...], given: Any, known: Collection[str], required: Collection[str] = ()
    ) -> Entry:
        repeatable = keys[0] in REPEATABLE
        known = (*known, *repeats.KEYS) if repeatable else known
        table = self._document.table(given, *keys, known=known, required=required)
        options, repeat = {}, None
        for key, value in table.items():
            with self._document.at(*keys, key):
                if key not in repeats.KEYS:
                    options[key] = self._value(keys, key, value)
                elif repeat is None:
                    repeat = self._repeat(keys, table)
        return Entry(keys, options, self._name(keys[-1]) if repeatable else keys[-1], repeat)

    def _repeat(self, keys: tuple[Key, ...], table: Mapping[str, Any]) -> Repeat:
        repeat = Repeat(table, self._parameters)
        self.repeats.append((keys, repeat))
        for each in repeat.ranges:
            whole = [each.step] if each.spacing in ("linear", "log") else each.expressions
            self.in_ranges.update(*(end.among(self._parameters).names for end in whole))
        return repeat

    def _value(self, keys: tuple[Key, ...], key: str, value: Any) -> Any:
        if key in NAMES:
            return self._name(value)
        if key in WORDS:
            return values.folded(value)
        if key in FLAGS:
            return values.flag(value)
        if key in ("terms", "over") and isinstance(value, dict):
            return values.tabled(list(map(self._name, value)), list(map(values.numbers, value.values())))
        if key in ("nodes", "over"):
            return self._nodes((*keys, key), value) if isinstance(value, list) else value
        if key == "curve" and not isinstance(value, dict):
            if not isinstance(value, list):
                return value
            return values.listed([values.function_of("t", each) for each in value])
        if key == "tangent_modulus":
            text = value if isinstance(value, str) else repr(validation.number(value, key))
            return values.function_of("stress", text)
        return value if key == "shape" else values.numbers(value)

    def _name(self, value: Any) -> Any:
        return values.name(value) if self._repeats else value

    def _nodes(self, keys: tuple[Key, ...], given: list[Any]) -> Any:
        """A list of names, in which a table with `node` and `for` stands for many."""
        if not any(isinstance(each, dict) for each in given):
            return values.listed([self._name(each) for each in given])
        items = []
        for each in given:
            table = each if isinstance(each, dict) else {"node": each}
            validation.table(table, "a repeat in a list of nodes", ("node", *repeats.KEYS))
            items.append((values.name(table.get("node")), self._repeat(keys, table)))

        def names(scope: Scope) -> list[Any]:
            _refuse_long_list(sum(repeat.count(scope) for _, repeat in items))
            return [values.evaluated(name, inner) for name, repeat in items for inner in repeat.scopes(scope)]

        return Varying(
            names, values.names_in(name for name, _ in items).union(*(each.names for _, each in items))
        )

    def _section(self, keys: tuple[Key, ...], given: Any) -> Entry:
        table = self._document.table(given, *keys)
        if "shape" not in table:
            known, required = (
                keywords(Section.principal) if "angle" in table else ((*CONSTANTS, "shape"), ("A",))
            )
            return self._entry(keys, table, known, required)
        with self._document.at(*keys, "shape"):
            try:
                shape = self._shape(table)
            except ModelError as error:
                raise ModelError(f"section {keys[-1]!r}: {error}") from None
        known, required = keywords(SHAPES[shape]) if shape in SHAPES else (("unit",), ("unit",))
        return self._entry(keys, {**table, "shape": shape}, (*known, "shape", *CONSTANTS), required)

    def _shape(self, table: Mapping[str, Any]) -> Any:
        """The standard name of a plain shape or of a rolled section, which a parameter may hold."""
        shape = table["shape"]
        for name in SHAPES:
            if name.lower() == values.folded(shape):
                return name
        if isinstance(shape, str) and shape in self._parameters:
            found: Any = Varying(lambda scope: scope[shape], frozenset([shape]))
        elif "unit" in table or rolled.is_meant(shape):
            found = rolled.standard_name(shape)
        else:
            raise ModelError(unknown("shape", shape, SHAPES))
        if "unit" not in table:
            raise ModelError(f'{shape} needs the model\'s unit of length, such as unit = "m", "mm" or "in"')
        return found
