"""A study's [grid], but for its `where` and its ties, which are expressions like the others."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from compare.case.grids import Grid, Range
from compare.case.sources import like
from compare.case.ties import names_parameters
from fem.errors import ModelError
from fem.expressions import is_name
from fem.expressions.spelling import respelt
from fem.files.document import Document
from fem.sections import rolled

OPTIONS = ("sobol", "seed", "where", "points")


def grid_names(document: Document) -> list[str]:
    return [name for name in document.table(document.data.get("grid", {}), "grid") if name not in OPTIONS]


def tied_names(document: Document, defaults: Mapping[str, Any]) -> dict[str, str]:
    """The key of each parameter that the grid ties to others."""
    given = document.data.get("grid", {})
    names = {_name(key, given, defaults): key for key in grid_names(document)}
    return {name: key for name, key in names.items() if _is_tie(defaults, name, given[key])}


def read_grid(document: Document, defaults: Mapping[str, Any], rows: list[dict[str, Any]] | None) -> Grid:
    """`defaults` are the model's parameters, and `rows` the points of a table of values."""
    given = document.table(document.data.get("grid", {}), "grid")
    if (listed := given.get("points")) is not None:
        if rows or not isinstance(listed, list):
            raise ModelError("points must be a list of tables, and cannot go with a table of values")
        tables = [document.table(row, "grid", "points") for row in listed]
        rows = [{name: _value(defaults, name, value) for name, value in row.items()} for row in tables]
    axes = {}
    for key in grid_names(document):
        if _is_tie(defaults, name := _name(key, given, defaults), given[key]):
            continue
        with document.at("grid", key):
            axes[name] = Grid({name: _axis(document, defaults, name, given[key])}).axes[name]
    return Grid(axes, points=rows, **{key: given[key] for key in ("sobol", "seed") if key in given})


def _name(key: str, given: Mapping[str, Any], defaults: Mapping[str, Any]) -> str:
    """A Greek letter is the model's parameter of that name: psi for ψ."""
    return key if key.isascii() or key in defaults else respelt(key, defaults.keys() - given.keys())


def _is_tie(defaults: Mapping[str, Any], name: str, value: Any) -> bool:
    if not names_parameters(value):
        return False
    return not isinstance(defaults[name], str | bool) if name in defaults else not is_name(value)


def _axis(document: Document, defaults: Mapping[str, Any], name: str, given: Any) -> Any:
    if not isinstance(given, Mapping):
        return [_value(defaults, name, value) for value in (given if isinstance(given, list) else [given])]
    document.table(given, "grid", name, known=("from", "to", "count", "spacing"), required=("from", "to"))
    if isinstance(defaults.get(name), str) and rolled.is_meant(given["from"]):
        document.table(given, "grid", name, known=("from", "to"))
        return rolled.between(given["from"], given["to"])
    start, stop = (like(0.0, given[end], name) for end in ("from", "to"))
    whole = type(defaults.get(name)) is type(start) is type(stop) is int
    return Range(start, stop, given.get("count"), given.get("spacing", "integer" if whole else "linear"))


def _value(defaults: Mapping[str, Any], name: str, value: Any) -> Any:
    if _is_tie(defaults, name, value):
        try:
            return like(0.0, value, name)
        except ModelError as error:
            advice = f'a value that is tied to others stands alone in [grid], as in {name} = "{value}"'
            raise ModelError(f"{error} ({advice})") from None
    if name in defaults or not isinstance(value, str) or not is_name(value):
        return like(defaults.get(name, 0.0), value, name)
    return value  # a word for the measure or the formula, such as a node's name
