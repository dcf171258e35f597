"""Arithmetic typed into a file. It is parsed against a whitelist and can never run code."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from fem.errors import ModelError, unknown

__all__ = ["Expression", "is_name", "parse"]

LENGTH = 4_000
NESTING = 100

CONSTANTS = {"pi": math.pi, "π": math.pi}
_MATH = "sqrt cbrt exp log log10 log2 sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh"
FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in f"{_MATH} hypot radians degrees floor ceil".split()},
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "round": round,
    "sign": lambda x: (x > 0) - (x < 0),
    "sec": lambda x: 1 / math.cos(x),
    "csc": lambda x: 1 / math.sin(x),
    "cot": lambda x: 1 / math.tan(x),
}
# All arithmetic is in floats, so a tower of powers overflows at once and cannot exhaust the memory.
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_FORMS = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call, ast.keyword)
_ALLOWED = {*OPERATORS, *_FORMS, ast.Name, ast.Constant, ast.Load, ast.And, ast.Or}
_WORDS = ("and", "or", "not", "if", "else")
_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"""(?P<text>'[^']*'|"[^"]*")|(?P<number>(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"""
    rf"|(?P<name>{_NAME})(?P<call>(?=\s*(?:\(|=(?!=))))?"
)


@dataclass(frozen=True)
class Expression:
    """A parsed expression: its `text`, its free `names`, and its `calls` of the caller's functions."""

    text: str
    names: frozenset[str] = field(compare=False, repr=False)
    calls: frozenset[str] = field(compare=False, repr=False)
    tree: ast.expr = field(compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    def evaluate(
        self,
        values: Mapping[str, Any] | None = None,
        functions: Mapping[str, Callable[..., Any]] | None = None,
    ) -> float:
        """A finite number; true is 1 and false is 0. `functions` get text as str and whole numbers as int."""
        try:
            return _finite(_value(self.tree, values or {}, functions or {}))
        except _Fault as fault:
            raise ModelError(f"in {_short(self.text)}: {fault}") from None

    def bind(self, values: Mapping[str, float]) -> Expression:
        """The same expression with numbers written in place of these names."""

        def write(token: re.Match[str]) -> str:
            name = token["name"]
            if name not in self.names or name not in values or token["call"] is not None:
                return token[0]
            digits = repr(float(values[name]))
            return f"({digits})" if digits.startswith("-") else digits

        return parse(_TOKEN.sub(write, self.text), self.calls)


def parse(text: str, functions: Iterable[str] = ()) -> Expression:
    """Parse `text`, which may call the usual functions of mathematics and those named in `functions`."""
    if not isinstance(text, str):
        raise ModelError(f"an expression must be text, not {text!r}")
    try:
        return _parse(text, frozenset(functions))
    except _Fault as fault:
        raise ModelError(f"in {_short(text)}: {fault}") from None


def is_name(text: str) -> bool:
    """Whether an expression could use this as the name of a parameter."""
    return bool(re.fullmatch(_NAME, text)) and text not in _WORDS and text not in CONSTANTS


class _Fault(Exception):
    """What is wrong, before the expression is quoted in front of it."""


def _short(text: str) -> str:
    return repr(text if len(text) <= 100 else text[:97] + "...")


@lru_cache(maxsize=4096)
def _parse(text: str, functions: frozenset[str]) -> Expression:
    if len(text) > LENGTH:
        raise _Fault(f"an expression may have at most {LENGTH:,} characters")
    tokens: dict[str, re.Match[str]] = {}

    # Python's grammar sees only stand-ins, so `lambda` is a name like any other and µ stays µ.
    def stand_in(token: re.Match[str]) -> str:
        if token[0] in _WORDS:
            return f" {token[0]} "
        tokens[key := f"t{len(tokens)}"] = token
        return f" {key} "

    skeleton = " ".join(_TOKEN.sub(stand_in, text.replace("\N{MINUS SIGN}", "-")).split())
    if "^" in skeleton:
        raise _Fault("write a power with **, as in L**2, not with ^")
    if module := re.search(r"\b(math|np|numpy)\.", text) if "." in skeleton else None:
        raise _Fault(f"leave out {module[0]!r}; write pi and sqrt(x) by themselves")
    if stray := re.search(r"[^\w +\-*/%()<>=!,]", skeleton):
        raise _Fault(f"{stray[0]!r} has no meaning in an expression")
    try:
        tree = ast.parse(skeleton, mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        if re.search("[²³⁴]", text):
            raise _Fault("write a power with **, as in L**2, not raised") from None
        raise _Fault(_syntax_advice(skeleton)) from None
    names: set[str] = set()
    calls: set[str] = set()

    def restore(node: Any, depth: int) -> Any:
        if depth > NESTING:
            raise _Fault(f"an expression may be nested at most {NESTING} deep")
        if isinstance(node, list):
            return [restore(each, depth) for each in node]
        if not isinstance(node, ast.AST):
            return node
        if isinstance(node, ast.Tuple) and node.elts:
            raise _Fault("a comma may only separate a function's arguments; write decimals with a point")
        if type(node) not in _ALLOWED or (isinstance(node, ast.keyword) and node.arg is None):
            raise _Fault("only arithmetic, comparisons and calls of known functions are allowed")
        if isinstance(node, ast.Name):
            token = tokens[node.id]
            if token["name"]:
                names.add(token[0])
                return ast.Name(token[0], ast.Load())
            return ast.Constant(token[0][1:-1] if token["text"] else _literal(token[0]))
        if isinstance(node, ast.Call):
            name = tokens[node.func.id]["name"] if isinstance(node.func, ast.Name) else None
            if name is None:
                raise _Fault("a * is missing before a bracket")
            if name in functions:
                calls.add(name)
            elif name not in FUNCTIONS:
                raise _Fault(unknown("function", name, [*sorted(functions), *FUNCTIONS]))
            keywords = [ast.keyword(tokens[k.arg][0], k.value) if k.arg else k for k in node.keywords]
            return ast.Call(ast.Name(name, ast.Load()), *restore([node.args, keywords], depth + 1))
        for key, child in ast.iter_fields(node):
            setattr(node, key, restore(child, depth + 1))
        return node

    tree = restore(tree, 0)
    return Expression(text, frozenset(names - CONSTANTS.keys()), frozenset(calls), tree)


def _literal(digits: str) -> float:
    value = _finite(float(digits))
    return int(value) if digits.isdigit() and value < 2**53 else value


def _syntax_advice(skeleton: str) -> str:
    if not skeleton:
        return "the expression is empty"
    if skeleton.count("(") != skeleton.count(")"):
        return "the brackets do not match"
    if re.match(r"t0 =(?!=)", skeleton):
        return "give only what follows the ="
    if re.search(r"[\d)] t\d", skeleton):
        return "an operator is missing; write 2 * L, not 2 L, and numbers without units"
    if len(skeleton) > 2 * NESTING:
        return f"this is not a complete expression, or is nested more than {NESTING} deep"
    return "this is not a complete expression"


def _finite(value: Any) -> float:
    if isinstance(value, str):
        raise _Fault(f"the text {value!r} is not a number")
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise _Fault(f"{value!r:.40} is not a usable number") from None
    if not math.isfinite(number):
        raise _Fault("a value is too large, or is not a number")
    return number


def _apply(function: Callable[..., Any], name: str, *arguments: Any) -> float:
    numbers = [_finite(argument) for argument in arguments]
    try:
        return _finite(function(*numbers))
    except ZeroDivisionError:
        raise _Fault("division by zero") from None
    except OverflowError:
        raise _Fault("a value is too large") from None
    except ValueError:
        raise _Fault(f"{name}({', '.join(f'{each:g}' for each in numbers)}) has no real value") from None
    except TypeError:
        raise _Fault(f"{name} cannot take {len(numbers)} argument{'s' * (len(numbers) != 1)}") from None


def _value(tree: ast.expr, values: Mapping[str, Any], functions: Mapping[str, Callable[..., Any]]) -> Any:
    def argument(node: ast.expr) -> Any:
        given = value(node)
        return given if isinstance(given, str) else int(given) if given.is_integer() else given

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant(given):
                return given if isinstance(given, str) else _finite(given)
            case ast.Name(name):
                if name not in values and name not in CONSTANTS:
                    raise _Fault(unknown("name", name, values))
                found = CONSTANTS.get(name) or values[name]
                return found if isinstance(found, str) else _finite(found)
            case ast.BinOp(left, op, right):
                return _apply(OPERATORS[type(op)], "the power", value(left), value(right))
            case ast.UnaryOp(op, operand):
                return _apply(OPERATORS[type(op)], "a sign", value(operand))
            case ast.BoolOp(op, parts):
                return float((all if isinstance(op, ast.And) else any)(_finite(value(p)) for p in parts))
            case ast.IfExp(test, body, otherwise):
                return value(body if _finite(value(test)) else otherwise)
            case ast.Compare(first, comparisons, others):
                a = value(first)
                for comparison, other in zip(comparisons, others):
                    b = value(other)
                    pair = (a, b) if isinstance(a, str) and isinstance(b, str) else (_finite(a), _finite(b))
                    if not OPERATORS[type(comparison)](*pair):
                        return 0.0
                    a = b
                return 1.0
            case ast.Call(ast.Name(name), arguments, keywords) if name in functions:
                listed, named = (
                    list(map(argument, arguments)),
                    {str(k.arg): argument(k.value) for k in keywords},
                )
                try:
                    return _finite(functions[name](*listed, **named))
                except TypeError as error:
                    raise _Fault(f"wrong arguments for {name}: {error}") from None
            case ast.Call(ast.Name(name), arguments, []) if name in FUNCTIONS:
                return _apply(FUNCTIONS[name], name, *map(value, arguments))
        raise _Fault(f"{ast.unparse(node)} cannot be called here")

    return value(tree)
