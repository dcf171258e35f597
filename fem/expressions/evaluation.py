"""From the tree of an expression to a function that works it out. A sweep calls that at every point."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from fem.expressions.operations import CONSTANTS, FUNCTIONS, OPERATORS
from fem.expressions.tree import Node

Values = Mapping[str, Any]
Functions = Mapping[str, Callable[..., Any]]
Program = Callable[[Values, Functions], float]


class Fault(Exception):
    """What is wrong, before the expression is quoted in front of it."""


class Missing(Exception):
    """The name that has no value."""


def finite(value: Any) -> float:
    if isinstance(value, str):
        raise Fault(f"the text {value!r} is not a number")
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise Fault(f"{value!r:.40} is not a usable number") from None
    if not math.isfinite(number):
        raise Fault("a value is too large, or is not a number")
    return number


def compiled(node: Node, calls: Collection[str]) -> Program:
    """A function that gives the tree's value, a finite number. `calls` are of the caller's functions."""
    match node.op, node.value:
        case "number", str(text):
            return lambda values, functions: finite(text)
        case "symbol", name if name not in CONSTANTS:
            return _number(name)
        case "number" | "symbol", given:
            constant = float(CONSTANTS.get(given, given))
            return lambda values, functions: constant
        case "compare", signs:
            return _comparison(signs, [_number_or_text(each, calls) for each in node.args])
        case "call", name if name in calls:
            named = {key: _number_or_text(each, calls) for key, each in node.keywords.items()}
            return _callers_function(name, [_number_or_text(each, calls) for each in node.positional], named)
        case "call", _ if node.keywords:
            return _refusal(f"{node.quoted} cannot be called here")
    parts = [compiled(each, calls) for each in node.args]
    if node.op == "call":
        return _function(node.value, parts)
    if node.op == "if":
        return _choice(*parts)
    operation, first = OPERATORS[node.op].scalar, parts[0]
    if node.op in ("and", "or"):  # a term is worked out only if it can still matter
        return lambda values, functions: float(operation(part(values, functions) for part in parts))
    if len(parts) == 1:
        return lambda values, functions: float(operation(first(values, functions)))
    return _binary(operation, *parts)


def _number_or_text(node: Node, calls: Collection[str]) -> Callable[[Values, Functions], Any]:
    match node:
        case Node("number", value=str(text)):
            return lambda values, functions: text
        case Node("symbol", value=name) if name not in CONSTANTS:
            number = _number(name)
            return lambda values, functions: (
                values[name] if isinstance(values.get(name), str) else number(values, functions)
            )
        case Node("if", (body, test, other)):
            return _choice(_number_or_text(body, calls), compiled(test, calls), _number_or_text(other, calls))
    return compiled(node, calls)


def _refusal(message: str) -> Program:
    def run(values: Values, functions: Functions) -> float:
        raise Fault(message)

    return run


def _number(name: str) -> Program:
    def run(values: Values, functions: Functions) -> float:
        try:
            value = values[name]
        except KeyError:
            raise Missing(name) from None
        return value if type(value) is float and math.isfinite(value) else finite(value)

    return run


def _binary(operation: Callable[[float, float], float], left: Program, right: Program) -> Program:
    def run(values: Values, functions: Functions) -> float:
        first, second = left(values, functions), right(values, functions)
        try:
            result = operation(first, second)
        except (ArithmeticError, ValueError) as error:
            raise _fault(error, "the power", [first, second]) from None
        return result if math.isfinite(result) else finite(result)

    return run


def _function(name: str, arguments: list[Program]) -> Program:
    function = FUNCTIONS[name].scalar

    def run(values: Values, functions: Functions) -> float:
        numbers = [argument(values, functions) for argument in arguments]
        try:
            return finite(function(*numbers))
        except (ArithmeticError, ValueError, TypeError) as error:
            raise _fault(error, name, numbers) from None

    return run


def _fault(error: Exception, name: str, numbers: list[float]) -> Fault:
    if isinstance(error, ArithmeticError):
        return Fault("division by zero" if isinstance(error, ZeroDivisionError) else "a value is too large")
    if isinstance(error, ValueError):
        return Fault(f"{name}({', '.join(f'{each:g}' for each in numbers)}) has no real value")
    return Fault(f"{name} cannot take {len(numbers)} argument{'' if len(numbers) == 1 else 's'}")


def _choice(body: Program, test: Program, otherwise: Program) -> Program:
    return lambda values, functions: (body if test(values, functions) else otherwise)(values, functions)


def _comparison(signs: tuple[str, ...], sides: list[Program]) -> Program:
    steps = [(OPERATORS[sign].scalar, side) for sign, side in zip(signs, sides[1:])]

    def run(values: Values, functions: Functions) -> float:
        left = sides[0](values, functions)
        for relation, side in steps:
            right = side(values, functions)
            if type(left) is not type(right) and not (isinstance(left, str) and isinstance(right, str)):
                left, right = finite(left), finite(right)
            if not relation(left, right):
                return 0.0
            left = right
        return 1.0

    return run


def _callers_function(name: str, listed: list[Program], named: Mapping[str, Program]) -> Program:
    def run(values: Values, functions: Functions) -> float:
        if name not in functions:
            raise Fault(f"{name} cannot be called here")
        arguments = [_whole(each(values, functions)) for each in listed]
        options = {key: _whole(each(values, functions)) for key, each in named.items()}
        try:
            return finite(functions[name](*arguments, **options))
        except TypeError as error:
            raise Fault(f"wrong arguments for {name}: {error}") from None

    return run


def _whole(given: float | str) -> float | str:
    return int(given) if isinstance(given, float) and given.is_integer() else given
