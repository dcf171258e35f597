"""A formula's tree as the text that a study file takes."""

from __future__ import annotations

import re
from collections.abc import Collection

from compare.study.typeset import MARK
from fem.expressions.tree import NAMED, Node

# How tightly each form binds: what binds less tightly than its place needs is bracketed.
CHOICE, LOGIC, RELATION, SUM, PRODUCT, POWER, ATOM = range(7)
# For each operator: how it binds, and what it needs on its left and on its right.
BINDINGS = {
    **dict.fromkeys(("and", "or"), (LOGIC, RELATION, RELATION)),
    **dict.fromkeys(("//", "%"), (SUM, POWER, POWER)),
    "compare": (RELATION, SUM, SUM),
    "+": (SUM, SUM, SUM),
    "-": (SUM, SUM, PRODUCT),
    "*": (PRODUCT, PRODUCT, PRODUCT),
    "/": (PRODUCT, PRODUCT, POWER),
    "**": (POWER, ATOM, ATOM),
}


def text(tree: Node, expanded: Collection[str] = (), marked: Collection[Node] = ()) -> str:
    """The definitions in `expanded` are written out. The nodes in `marked` are marked for typesetting."""

    def write(node: Node, needed: int = CHOICE) -> str:
        words, binding = form(node)
        if node in marked:
            return f"{MARK}({words})"
        return words if binding >= needed else f"({words})"

    def form(node: Node) -> tuple[str, int]:
        if node.op == "defined" and node.value in expanded:
            return form(node.args[0])
        if node.op in NAMED:
            return node.value, ATOM
        if node.op == "number":
            digits = numeral(node.value)
            return digits, PRODUCT if digits.startswith("-") else ATOM
        if node.op == "call":
            return f"{node.value}({', '.join(map(write, node.args))})", ATOM
        if node.op == "neg":
            return f"-{write(node.args[0], PRODUCT)}", PRODUCT
        if node.op == "not":
            return f"not {write(node.args[0], RELATION)}", LOGIC
        if node.op == "if":
            return "{} if {} else {}".format(*(write(part, LOGIC) for part in node.args)), CHOICE
        binding, on_left, on_right = BINDINGS[node.op]
        left, right = write(node.args[0], on_left), write(node.args[1], on_right)
        if right.startswith("-") and binding > RELATION:
            right = f"({right})"
        sign = node.value[0] if node.op == "compare" else node.op
        return f"{left}{sign}{right}" if binding > SUM else f"{left} {sign} {right}", binding

    return write(tree)


def numeral(value: float | str) -> str:
    """The shortest way to write a number exactly; or a word, in quotes."""
    if isinstance(value, str):
        return f'"{value}"' if "'" in value else f"'{value}'"
    plain = repr(float(value)).removesuffix(".0")
    scientific = next(form for digits in range(17) if float(form := f"{value:.{digits}e}") == value)
    scientific = re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", scientific)
    # 1000 and 0.001 are easier to read than 1e3 and 1e-3.
    return plain if len(plain) <= len(scientific) + 2 and "e" not in plain else scientific
