"""A repair as the user sees it: in words, as marked lines, typeset, and as an expression to paste."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from compare.case.cases import Case
from compare.case.points import Point, call
from compare.case.symbolic import ExpressionFormula
from compare.diagnose.printing import text
from compare.diagnose.repair.search import Candidate
from compare.diagnose.trees import Written, lines
from compare.study.formulas import Formula
from compare.study.tracers import Line
from compare.study.typeset import MARK, equation
from fem.arrays import Floats
from fem.errors import ModelError
from fem.expressions import parse
from fem.expressions.tree import PRODUCTS, SUMS, Node

_TOKEN = re.compile(r"\d[\d.]*(?:e-?\d+)?|\w+|\*\*|\s+|.")


@dataclass(frozen=True, eq=False)
class Change:
    formula: Written
    candidate: Candidate
    case: Case

    @property
    def original(self) -> Node:
        return self.formula.tree

    @property
    def source(self) -> list[Line]:
        """The lines of a Python function that compute what has changed."""
        parts = (part for edit in self.candidate.edits for part in _replaced(edit.old, edit.new))
        return sorted({self.formula.source[part] for part in parts if part in self.formula.source})

    @cached_property
    def altered(self) -> dict[str, tuple[Node, Node]]:
        """The expressions that read differently, before and after, by their keys in a study file."""
        before, after = lines(self.original), lines(self.candidate.tree)
        shared = (key for key in after if key in before)
        return {key: (before[key], after[key]) for key in shared if text(before[key]) != text(after[key])}

    @property
    def words(self) -> str:
        words = ", and ".join(edit.words for edit in self.candidate.edits)
        names = [key.removeprefix("definitions.") for key in self.altered]
        if len(names) == 1 and names[0] not in self.altered:
            return f"in the definition of {names[0]}, {words}"
        return f"in the equation of the root, {words}" if names == ["root"] else words

    @cached_property
    def _pasted(self) -> dict[str, str]:
        """The formula with its altered definitions written out, so that the study's can stay as they are."""
        after = lines(self.candidate.tree)
        altered = {new for _, new in self.altered.values()}
        uses = (node for node in self.candidate.tree.nodes if node.op == "defined")
        expanded = {node.value for node in uses if self.formula.trace or altered & node.nodes.keys()}
        own = (key for key in after if not key.startswith("definitions."))
        return {key: text(after[key], expanded) for key in own}

    @property
    def expression(self) -> str | None:
        """What to paste. Of a root it is the equation or the value, and None if both have changed."""
        before = lines(self.original)
        changed = [new for key, new in self._pasted.items() if new != text(before[key])]
        return changed[0] if len(changed) == 1 else None

    def values(self, points: Sequence[Point]) -> Floats:
        """The values of the text that is offered, read back as the user's own would be."""

        def value(point: Point) -> float:
            try:
                return float(call(self._formula, point))
            except ModelError:
                return math.nan

        return np.array([value(point) for point in points])

    @cached_property
    def _formula(self) -> Callable[..., Any]:
        old, new = self.case.formula, {key: parse(words) for key, words in self._pasted.items()}
        if not isinstance(old, Formula):
            return ExpressionFormula(new["formula"])
        if old.root:
            return replace(old, value=new["value"], root=replace(old.root, equation=new["root"]))
        return replace(old, value=new["formula"])

    def marked_lines(self, labels: tuple[str, str]) -> Iterator[str]:
        """Each altered line as it was and as it should be, with marks under what differs.

        A line without a label is left out.
        """
        for key, (old, new) in self.altered.items():
            name = key.removeprefix("definitions.")
            before, after = (_TOKEN.findall(f'{name} = "{text(tree)}"') for tree in (old, new))
            for label, tokens, marks in zip(labels, (before, after), _marks(before, after)):
                if label:
                    yield f"{label} {''.join(tokens)}"
                if label and marks:
                    yield f"{' ' * len(label)} {marks}"

    def typeset(self) -> str:
        return "\n".join(
            equation(key, parse(text(new, marked=set(_differences(old, new))), [MARK]))
            for key, (old, new) in self.altered.items()
        )


def _replaced(old: Node, new: Node) -> Iterator[Node]:
    """The smallest parts of the old tree that hold all that has changed."""
    if (old.op, old.value, len(old.args)) != (new.op, new.value, len(new.args)) or set(old.args) & {
        part for part, was in zip(new.args, old.args) if part is not was
    }:
        yield old
    elif old is not new:
        for pair in zip(old.args, new.args):
            yield from _replaced(*pair)


def _marks(before: list[str], after: list[str]) -> tuple[str, str]:
    steps = difflib.SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    old = new = ""
    for tag, start, stop, new_start, new_stop in steps:
        mark = " " if tag == "equal" else "^"
        old += mark * len("".join(before[start:stop]))
        new += mark * len("".join(after[new_start:new_stop]))
    return old.rstrip(), new.rstrip()


def _differences(old: Node, new: Node) -> Iterator[Node]:
    """The smallest parts of the new tree that hold all that has changed."""
    if (was := text(old)) == text(new):
        return
    same_arguments = list(map(text, old.args)) == list(map(text, new.args))
    if (old.op, old.value, len(old.args)) == (new.op, new.value, len(new.args)) and new.args:
        for pair in zip(old.args, new.args):
            yield from _differences(*pair)
    elif new.op in SUMS + PRODUCTS and was in map(text, new.args):
        yield new.args[text(new.args[0]) == was]
    else:
        yield new.args[1] if same_arguments and new.op in SUMS else new
