"""An expression, as the rest of femcheck uses it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from fem.errors import ModelError
from fem.expressions import spelling
from fem.expressions.evaluation import Fault, Missing, Program, compiled
from fem.expressions.operations import CONSTANTS
from fem.expressions.parsing import read_syntax, tree_of
from fem.expressions.spelling import NAME, TOKEN, WORDS
from fem.expressions.tree import Node


@dataclass(frozen=True)
class Expression:
    """A parsed expression: its `text`, free `names`, `calls` of the caller's functions, and top `node`."""

    text: str
    names: frozenset[str] = field(compare=False, repr=False)
    calls: frozenset[str] = field(compare=False, repr=False)
    node: Node = field(compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    def evaluate(
        self,
        values: Mapping[str, Any] | None = None,
        functions: Mapping[str, Callable[..., Any]] | None = None,
    ) -> float:
        """A finite number; true is 1 and false is 0. `functions` get text as str and whole numbers as int."""
        try:
            return self._program(values or {}, functions or {})
        except Fault as fault:
            raise _error(self.text, fault) from None
        except Missing as missing:
            name = missing.args[0]
        if name in (respelt := self.among(values or ())).names:
            raise _error(self.text, spelling.unknown_name(name, values or ()))
        return respelt.evaluate(values, functions)

    def among(self, known: Collection[str]) -> Expression:
        """The same expression in the spelling of the `known` names: psi for ψ, C1 for C₁, L**2 for L².

        This waits for the names to be known, since a parameter may itself be called L².
        """
        strange = [name for name in self.names if name not in known]
        return self._rewritten({name: spelling.respelt(name, known) for name in strange})

    def bind(self, values: Mapping[str, float]) -> Expression:
        """The same expression with numbers written in place of these names."""
        plain = self.among(values)
        digits = {name: repr(float(values[name])) for name in plain.names if name in values}
        return plain._rewritten(
            {name: f"({text})" if text[0] == "-" else text for name, text in digits.items()}
        )

    def _rewritten(self, texts: Mapping[str, str]) -> Expression:
        if all(name == text for name, text in texts.items()):
            return self

        def write(token: re.Match[str]) -> str:
            return texts.get(token[0], token[0]) if token["name"] and token["call"] is None else token[0]

        return parse(TOKEN.sub(write, self.text), self.calls)

    @cached_property
    def _program(self) -> Program:
        return compiled(self.node, self.calls)

    def __reduce__(self) -> tuple[Any, ...]:
        # The program is made of closures, which do not pickle.
        return Expression, (self.text, self.names, self.calls, self.node)


def parse(text: str, functions: Iterable[str] = ()) -> Expression:
    """Parse `text`, which may call the usual functions of mathematics and those named in `functions`."""
    if not isinstance(text, str):
        raise ModelError(f"an expression must be text, not {text!r}")
    return _parse(text, frozenset(functions))


def is_name(text: str) -> bool:
    """Whether an expression could use this as the name of a parameter."""
    return bool(NAME.fullmatch(text)) and text not in WORDS and text not in CONSTANTS


@lru_cache(maxsize=4096)
def _parse(text: str, functions: frozenset[str]) -> Expression:
    try:
        node = tree_of(read_syntax(text, functions), functions)
    except Fault as fault:
        raise _error(text, fault) from None
    uses = [(each.op, each.value) for each in node.own_nodes()]
    names = frozenset(name for op, name in uses if op == "symbol" and name not in CONSTANTS)
    return Expression(text, names, functions & {name for op, name in uses if op == "call"}, node)


def _error(text: str, fault: object) -> ModelError:
    return ModelError(f"in {text if len(text) <= 100 else text[:97] + '...'!r}: {fault}")
