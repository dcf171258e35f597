"""Copies of a user's functions, classes and objects, which take traced numbers in their place."""

from __future__ import annotations

import builtins
import copy
import math
import types
from abc import ABCMeta
from functools import cached_property, partial
from typing import Any

import numpy as np

from compare.study.tracers import Record, Tracer, is_users, single
from fem.expressions.tree import symbol

# femcheck's own records, such as a section, are read and not followed.
OWN = ("fem", "compare")
# A longer list holds data, not functions.
LONGEST_COPIED = 1000


class _Cast(type):
    """As `float` or `int`, but a traced number passes through."""

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, cls.__mro__[1])

    def __call__(cls, *arguments: Any) -> Any:
        kind = cls.__mro__[1]
        if not arguments or type(given := single(arguments[0])) is not Tracer:
            return kind(*arguments)
        if kind is float or isinstance(given, int):
            return given
        return given.record.apply("floor" if given >= 0 else "ceil", given)


CASTS: dict[type, type] = {kind: _Cast(kind.__name__, (kind,), {}) for kind in (float, int)}


class _Module:
    def __init__(self, module: types.ModuleType, stand_in: StandIns) -> None:
        self._module, self._stand_in = module, stand_in

    def __getattr__(self, name: str) -> Any:
        return self._stand_in(getattr(self._module, name))


class StandIns:
    """Gives what a traced function sees in place of each thing that it refers to."""

    def __init__(self, record: Record) -> None:
        self.record = record
        # The original is kept too, so that its id is not given to another.
        self._made: dict[int, tuple[Any, Any]] = {}

    def __call__(self, value: Any) -> Any:
        if id(value) not in self._made:
            self._keep(value, value)  # for what refers to itself
            self._keep(value, self._stand_in(value))
        return self._made[id(value)][1]

    def _keep(self, value: Any, stand_in: Any) -> Any:
        self._made[id(value)] = value, stand_in
        return stand_in

    def _stand_in(self, value: Any) -> Any:
        kind = type(value)
        if kind is float and value == math.pi:
            return Tracer(self.record, symbol("pi"), value)
        if kind in (list, tuple) and len(value) <= LONGEST_COPIED:
            return kind(map(self, value))
        if kind is dict and len(value) <= LONGEST_COPIED:
            return {key: self(entry) for key, entry in value.items()}
        if isinstance(value, types.ModuleType):
            return _Module(value, self)
        if (
            isinstance(value, np.ufunc | types.BuiltinFunctionType)
            or value is np.isclose
            or value is np.isscalar
        ):
            return partial(self.record.call, value)
        if value is np.asarray or value is np.array:
            return partial(_array, value)
        if kind is types.MethodType:
            return types.MethodType(self(value.__func__), self(value.__self__))
        if kind is partial:
            return partial(self(value.func), *self(value.args), **self(value.keywords))
        if kind in (staticmethod, classmethod):
            return kind(self(value.__func__))
        if kind is property:
            return property(self(value.fget), self(value.fset))
        if kind is cached_property:
            return cached_property(self(value.func))
        if kind is types.FunctionType:
            return self._function(value) if is_users(value.__module__) else value
        if kind.__module__ == "functools" and hasattr(value, "cache_info"):
            return self(value.__wrapped__)
        if value is type:
            return _type
        if isinstance(value, type):
            return self._class(value) if _is_followed(value) else CASTS.get(value, value)
        return self._object(value) if _is_followed(kind) else value

    def _function(self, function: types.FunctionType) -> types.FunctionType:
        code, known = function.__code__, vars(builtins) | function.__globals__
        scope = function.__globals__ | {"__builtins__": vars(builtins) | {"__import__": self._import}}
        cells = tuple(types.CellType() for _ in code.co_freevars)
        made = types.FunctionType(code, scope, function.__name__, function.__defaults__, cells)
        made.__kwdefaults__ = function.__kwdefaults__
        vars(made).update(vars(function))
        self._keep(function, made)
        for name in _names(code) & known.keys():
            if name in function.__globals__ or name in ("min", "max", "float", "int", "type"):
                scope[name] = self(known[name])
        for name, cell, own in zip(code.co_freevars, cells, function.__closure__ or ()):
            cell.cell_contents = own.cell_contents if name == "__class__" else self(own.cell_contents)
        return made

    def _import(
        self, name: str, scope: Any = None, local: Any = None, names: Any = (), level: int = 0
    ) -> Any:
        module = builtins.__import__(name, scope, local, names, level)
        # A library's compiled code imports through here too, with a list, and needs the module itself.
        return module if isinstance(names, list) else self(module)

    def _class(self, kind: type) -> type:
        """A subclass. Its bases' stand-ins follow the class itself, which is where `super()` looks."""
        bases = (kind, *(self(base) for base in kind.__bases__ if _is_followed(base)))
        made: type = self._keep(kind, type(kind)(kind.__name__, bases, {"__slots__": ()}))
        for name, member in vars(kind).items():
            if not name.startswith(("__", "_abc")) or isinstance(member, types.FunctionType):
                setattr(made, name, stand_in := self(member))
                if isinstance(stand_in, cached_property):
                    stand_in.__set_name__(made, name)
        return made

    def _object(self, value: Any) -> Any:
        if (made := copy.copy(value)) is value:
            return value
        object.__setattr__(self._keep(value, made), "__class__", self(type(value)))
        for name, held in list(getattr(made, "__dict__", {}).items()):
            vars(made)[name] = self(held)
        return made


def _is_followed(kind: type) -> bool:
    """Whether it is a plain class of the user's, so that a subclass of it changes nothing."""
    own = [each for each in kind.__mro__ if is_users(each.__module__)]
    return (
        kind in own
        and type(kind) in (type, ABCMeta)
        and not issubclass(kind, BaseException | np.ndarray | float | int | str)
        and not any(
            each.__module__.partition(".")[0] in OWN or "__init_subclass__" in vars(each) for each in own
        )
    )


def _type(value: Any) -> type:
    """For a guard that compares it with `float` or `int`."""
    kind: type = value.__class__
    return CASTS.get(kind, kind)


def _array(make: Any, values: Any, dtype: Any = None, **options: Any) -> Any:
    entries = np.array(values, dtype=object)
    if any(type(entry) is Tracer for entry in entries.flat):
        return entries
    return make(values, dtype.__mro__[1] if isinstance(dtype, _Cast) else dtype, **options)


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, types.CodeType))
    return set(code.co_names).union(*inner)
