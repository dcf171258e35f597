"""Angles in degrees, where the sine or cosine of a model file takes radians."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

from fem.errors import ModelError
from fem.expressions import parse
from fem.expressions.tree import Node
from fem.files.document import Document, Key
from fem.model.slips import WHOLE_TURN

FUNCTIONS = ("sin", "cos", "tan", "sec", "csc", "cot")
MENTION = re.compile("|".join(FUNCTIONS), re.IGNORECASE)
# A half or a double of an angle is an angle. Any other factor may be what turns it into radians.
SMALL_FACTORS = (2, 3, 4)


def angles_in(document: Document) -> dict[str | float, tuple[Key, ...]]:
    """The parameters and the numbers that are taken as angles, each with the first place where it is."""
    found: dict[str | float, tuple[Key, ...]] = {}
    parameters = document.data.get("parameters", {})
    for keys, text in _texts(document.data, ()) if MENTION.search(document.text) else ():
        known = parameters.keys() - ({"t"} if "curve" in keys else set())
        with suppress(ModelError):  # it is a name or a title
            for node in (nodes := [parse(text).among(parameters).node]):
                nodes += node.args  # the outermost first
                match node:
                    case Node("call", (argument,), name) if name in FUNCTIONS:
                        for angle in _angles(argument, known):
                            found.setdefault(angle, keys)
    return found


def is_in_degrees(angle: object) -> bool:
    """Radians beyond a whole turn, as in the waves of a mode, are no round numbers."""
    return isinstance(angle, int | float) and abs(angle) > WHOLE_TURN and not angle % 0.5


def _texts(value: Any, keys: tuple[Key, ...]) -> Iterator[tuple[tuple[Key, ...], str]]:
    if isinstance(value, str) and MENTION.search(value) and keys != ("title",):
        yield keys, value
    elif isinstance(value, dict | list) and len(keys) < 8:
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _texts(each, (*keys, key))


def _angles(tree: Node, parameters: Collection[str]) -> list[str | float]:
    """What is an angle if the whole of this tree is."""

    def is_count(factor: Node) -> bool:
        """A small number, or the index of a repeat."""
        if factor.op == "symbol":
            return factor.value not in (*parameters, "pi", "π", "t", "stress")
        return factor.op == "number" and factor.value in SMALL_FACTORS

    match tree:
        case Node("number", value=number) if is_in_degrees(number) and not number % 2.5:
            return [float(number)]
        case Node("symbol", value=name) if name in parameters:
            return [name]
        case Node("neg" | "pos" | "not", (operand,)):
            return _angles(operand, parameters)
        case Node("+" | "-", (left, right)):
            return _angles(left, parameters) + _angles(right, parameters)
        case Node("*", (left, right)) if is_count(left) or is_count(right):
            return _angles(right if is_count(left) else left, parameters)
        case Node("/", (left, Node("number", value=number))) if number in SMALL_FACTORS:
            return _angles(left, parameters)
        case Node("/", (left, Node("symbol" | "number"))):
            return [each for each in _angles(left, parameters) if each in (180, 360)]  # as in 360 * i / n
    return []
