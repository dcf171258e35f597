"""A point is one choice of the parameters. Functions of a point name the parameters they need."""

from __future__ import annotations

import dataclasses
import functools
import inspect
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from fem import Section

Value = float | int | str | bool
Point = Mapping[str, Any]
Answer = TypeVar("Answer")


class SectionName(str):
    """A `Section` as a value of a grid. Tables and charts see a word, and functions are given the section."""

    section: Section

    @classmethod
    def of(cls, section: Section) -> SectionName:
        # The digits tell apart two sections that differ only in what the name leaves out.
        digits = zlib.crc32(repr(dataclasses.astuple(section)).encode())
        sizes = " x ".join(f"{size:g}" for _, size in section.dimensions)
        name = cls(f"{section.shape or 'section'} {sizes}".strip() + f" #{digits:08x}")
        name.section = section
        return name


@dataclass(frozen=True)
class Needs:
    """The keywords that a function takes."""

    names: tuple[str, ...]
    defaults: Mapping[str, Any]
    takes_all: bool


def needs(function: Callable[..., Any], skip: int = 0) -> Needs:
    """What `function` takes after its first `skip` arguments."""
    if isinstance(stated := getattr(function, "needs", None), Needs):
        return stated  # names from a file, such as `lambda`, need not be fit for a Python signature
    try:
        return _remembered_needs(function, skip)
    except TypeError:  # a callable object need not be hashable
        return _needs(function, skip)


def _needs(function: Callable[..., Any], skip: int) -> Needs:
    parameters = list(inspect.signature(function).parameters.values())
    named = [p for p in parameters[skip:] if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return Needs(
        tuple(p.name for p in named),
        {p.name: p.default for p in named if p.default is not p.empty},
        any(p.kind is p.VAR_KEYWORD for p in parameters),
    )


_remembered_needs = functools.lru_cache(maxsize=1024)(_needs)


def call(function: Callable[..., Answer], point: Point, *first: Any) -> Answer:
    """Call `function` with `first`, and with those parameters of the point that it takes."""
    wanted = needs(function, len(first))
    if wanted.takes_all:
        return function(*first, **point)
    return function(*first, **{name: value for name, value in point.items() if name in wanted.names})


def resolve(given: Any, point: Point) -> Any:
    """A setting that is either fixed or a function of the point."""
    return call(given, point) if callable(given) else given


def show(value: Any, digits: int = 6) -> str:
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)


def describe(point: Point) -> str:
    return ", ".join(f"{name} = {show(value)}" for name, value in point.items())
