"""The other ways in which a row of operands could have been bracketed."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from fem.expressions.tree import Node, binary, call

# A row is operands, with the operators between them and any minus signs before them.
Row = list[Node | str]
STRENGTH = {"+": 1, "-": 1, "*": 2, "/": 2, "neg": 3, "**": 4}
# The ways to bracket a row grow as the square of its length, so a longer row is bracketed term by term.
LONGEST_ROW = 60


def regroupings(node: Node, parent: Node | None) -> Iterator[tuple[Node, Node, bool]]:
    """The row that starts at this node with one pair of brackets, or one root, put in, left out or moved.

    Each comes as the smallest part that changes, what takes its place, and whether it is a matter of a root.
    """
    existing = {(each.op, each.args): each for each in node.own_nodes() if each.op in STRENGTH}

    def shared(new: Node) -> Node:
        if new in node.nodes:
            return new
        args = tuple(map(shared, new.args))
        return existing.get((new.op, args)) or new.with_args(*args)

    for regrouped, rooted in _regrouped(node, parent):
        old, new = node, shared(regrouped)
        while old.op == new.op in STRENGTH:
            differing = [pair for pair in zip(old.args, new.args) if pair[0] is not pair[1]]
            if len(differing) != 1:
                break
            old, new = differing[0]
        if new is not old:
            yield old, new, rooted


def _regrouped(node: Node, parent: Node | None) -> Iterator[tuple[Node, bool]]:
    if node.op not in STRENGTH:
        return
    if parent and parent.op in STRENGTH and _is_open(node, parent) and len(_row(parent)) <= LONGEST_ROW:
        return
    row = _row(node)
    if len(row) > LONGEST_ROW:
        return
    for start, stop in _spans(row):
        if stop - start > 1:
            yield _grouped(row, start, stop, "sqrt"), True
            if _matters(row, start, stop):
                yield _grouped(row, start, stop, ""), False
    for place, operand in enumerate(row):
        if isinstance(operand, Node) and (
            operand.op in STRENGTH or (operand.op == "call" and len(operand.args) == 1)
        ):
            function = operand.value or ""
            inner = operand.args[0] if function else operand
            inside = _row(inner) if inner.op in STRENGTH else [inner]
            opened, end = [*row[:place], *inside, *row[place + 1 :]], place + len(inside)
            if not function:
                yield _tree(opened), False
            for start, stop in _spans(opened):
                if (start == place) != (stop == end):
                    yield _grouped(opened, start, stop, function), function == "sqrt"


def _is_open(node: Node, parent: Node) -> bool:
    """Whether the node is written without brackets of its own."""
    inner, outer = STRENGTH[node.op], STRENGTH[parent.op]
    return inner > outer or (inner == outer and node is parent.args[0] and parent.op not in ("**", "neg"))


def _row(node: Node) -> Row:
    parts = [_row(arg) if arg.op in STRENGTH and _is_open(arg, node) else [arg] for arg in node.args]
    return ["neg", *parts[0]] if node.op == "neg" else [*parts[0], node.op, *parts[1]]


def _spans(row: Row) -> Iterator[tuple[int, int]]:
    starts = [place for place, item in enumerate(row) if isinstance(item, Node) or item == "neg"]
    stops = [place + 1 for place, item in enumerate(row) if isinstance(item, Node)]
    return ((start, stop) for start, stop in itertools.product(starts, stops) if start < stop)


def _matters(row: Row, start: int, stop: int) -> bool:
    """Whether brackets here could change the value."""
    weakest = min(STRENGTH[item] for item in row[start:stop] if isinstance(item, str))
    before, after = str(row[start - 1]) if start else "+", str(row[stop]) if stop < len(row) else "+"
    return weakest < max(STRENGTH[before], STRENGTH[after]) or (
        before in "-/" and weakest == STRENGTH[before]
    )


def _grouped(row: Row, start: int, stop: int, function: str) -> Node:
    group = _tree(row[start:stop])
    return _tree([*row[:start], call(function, group) if function else group, *row[stop:]])


def _tree(row: Row) -> Node:
    """By precedence climbing."""
    items = row[::-1]

    def climb(weakest: int) -> Node:
        first = items.pop()
        left = first if isinstance(first, Node) else Node("neg", (climb(STRENGTH["neg"]),))
        while items and STRENGTH[op := str(items[-1])] >= weakest:
            items.pop()
            left = binary(left, op, climb(STRENGTH[op] + (op != "**")))
        return left

    return climb(0)
