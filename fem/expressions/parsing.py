"""From the text of an expression to its tree. Python's parser reads it, and a whitelist checks the result."""

from __future__ import annotations

import ast
import re
from dataclasses import replace
from typing import Any

from fem.errors import unknown
from fem.expressions import spelling
from fem.expressions.evaluation import Fault, finite
from fem.expressions.operations import FUNCTIONS, OPERATORS
from fem.expressions.tree import Node, call, number, symbol

LENGTH = 4_000
NESTING = 100
_OPS = {operator.syntax: op for op, operator in OPERATORS.items()}
_FORMS = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call, ast.keyword)
_ALLOWED = {*_OPS, *_FORMS, ast.Name, ast.Constant, ast.Load}
# A spreadsheet's functions that are forms of their own here, with their numbers of arguments.
_SPREADSHEET = {"pi": 0, "power": 2, "pow": 2, "if": 3}


def read_syntax(text: str, functions: frozenset[str]) -> ast.expr:
    """Python's syntax tree, once it is checked. It may call `functions` too."""
    if len(text) > LENGTH:
        raise Fault(f"an expression may have at most {LENGTH:,} characters")
    reader = _Reader(text, functions)
    syntax: ast.expr = reader.restore(reader.skeleton_tree(), 0)
    return syntax


def tree_of(syntax: Any, functions: frozenset[str]) -> Node:
    """The tree of what `read_syntax` has let through."""

    def each(*parts: ast.AST) -> tuple[Node, ...]:
        return tuple([tree_of(part, functions) for part in parts])

    match syntax:
        case ast.Constant(value):
            return number(value)
        case ast.Name(name):
            return symbol(name)
        case ast.BinOp(left, op, right):
            return Node(_OPS[type(op)], each(left, right))
        case ast.UnaryOp(sign, operand):
            return Node(_OPS[type(sign)], each(operand))
        case ast.BoolOp(joint, terms):
            return Node(_OPS[type(joint)], each(*terms))
        case ast.Compare(first, relations, others):
            return Node("compare", each(first, *others), tuple(_OPS[type(op)] for op in relations))
        case ast.IfExp(test, body, otherwise):
            return Node("if", each(body, test, otherwise))
        case ast.keyword(key, given):
            return Node("keyword", each(given), key)
    name, parts = syntax.func.id, [*syntax.args, *syntax.keywords]
    if name in functions:  # the caller may take an argument as an expression of its own
        return call(name, *(replace(tree_of(part, functions), quoted=ast.unparse(part)) for part in parts))
    return Node("call", each(*parts), name, ast.unparse(syntax) if syntax.keywords else "")


class _Reader:
    """Python's grammar sees only stand-ins, so `lambda` is a name like any other and µ stays µ."""

    def __init__(self, text: str, functions: frozenset[str]) -> None:
        self.text, self.functions = text, functions
        self.tokens: dict[str, re.Match[str]] = {}
        rooted = re.sub(r"√\s*(?=[(\[])", " sqrt", text.strip().removeprefix("="))
        signs = spelling.TOKEN.sub(self._stand_in, rooted).translate(spelling.SIGNS)
        #: The text with its stand-ins. Each ^ takes two places, as the ** that Python will see does.
        self.skeleton = " ".join(signs.split()).replace("<>", "!=").replace("^", "^^")

    def _stand_in(self, token: re.Match[str]) -> str:
        if token[0] in spelling.WORDS:
            return f" {token[0]} "
        self.tokens[key := f"t{len(self.tokens)}"] = token
        return f" ** {key} " if token["raised"] else f" {key} "

    def skeleton_tree(self) -> ast.expr:
        if module := re.search(r"\b(math|np|numpy)\.", self.text) if "." in self.skeleton else None:
            raise Fault(f"leave out {module[0]!r}; write pi and sqrt(x) by themselves")
        if re.fullmatch(r"\s*\[[^]]*\]\s*", self.text):
            raise Fault("a list has no meaning in an expression")
        if stray := re.search(r"[^\w +\-*/%()<>=!,^]", self.skeleton):
            raise Fault(spelling.latex_advice(self.text) or spelling.stray_advice(stray[0]))
        try:
            return ast.parse(self.skeleton.replace("^^", "**"), mode="eval").body
        except (SyntaxError, RecursionError, MemoryError):
            raise Fault(self._syntax_advice()) from None

    def restore(self, node: Any, depth: int) -> Any:
        """The node with the user's names and numbers in place of their stand-ins."""
        if depth > NESTING:
            raise Fault(f"an expression may be nested at most {NESTING} deep")
        if isinstance(node, list):
            return [self.restore(each, depth) for each in node]
        if not isinstance(node, ast.AST):
            return node
        if isinstance(node, ast.Tuple) and node.elts:
            if re.search(r"\[[^]]*,", self.text):
                raise Fault("an expression has no lists; use a name, and list its values in a study's grid")
            raise Fault("a comma may only separate a function's arguments; write decimals with a point")
        if type(node) not in _ALLOWED or (isinstance(node, ast.keyword) and node.arg is None):
            raise Fault("only arithmetic, comparisons and calls of known functions are allowed")
        if isinstance(node, ast.Name):
            return self._leaf(self.tokens[node.id])
        if isinstance(node, ast.Call):
            return self._call(node, depth)
        ambiguous = self._ambiguous_power(node)
        for key, child in ast.iter_fields(node):
            setattr(node, key, self.restore(child, depth + 1))
        if ambiguous:
            raise Fault(_both_readings(node))
        return node

    def _leaf(self, token: re.Match[str]) -> ast.expr:
        if token["name"]:
            return ast.Name(token[0], ast.Load())
        if token["text"]:
            return ast.Constant(token[0][1:-1])
        digits = spelling.plain(token[0])
        size = finite(float(digits.lstrip("+-")))
        leaf = ast.Constant(int(size) if digits.lstrip("+-").isdigit() and size < 2**53 else size)
        return ast.UnaryOp(ast.USub(), leaf) if digits.startswith("-") else leaf

    def _call(self, node: ast.Call, depth: int) -> ast.expr:
        token = self.tokens[node.func.id] if isinstance(node.func, ast.Name) else None
        if token is None or not token["name"]:
            if raised := re.search(r"\b(a?(?:sin|cos|tan|cot|sec)h?) ?\^ ?(\d)", self.text):
                raise Fault(f"write {raised[1]}(x)^{raised[2]}")
            raise Fault("a * is missing before a bracket; write 2 * (a + b), not 2 (a + b)")
        typed = token[0]
        name = typed if typed in self.functions else spelling.function_name(typed)
        arguments: list[ast.expr] = self.restore(node.args, depth + 1)
        if name not in self.functions:
            if name in spelling.FALSE_FRIENDS and typed != name:
                raise Fault(spelling.FALSE_FRIENDS[name])
            if _SPREADSHEET.get(name) == len(arguments) and not node.keywords:
                return _spreadsheet_form(arguments)
            if name not in FUNCTIONS:
                raise Fault(self._unknown_function(typed, name))
        keywords = [ast.keyword(self.tokens[k.arg][0], k.value) if k.arg else k for k in node.keywords]
        return ast.Call(ast.Name(name, ast.Load()), arguments, self.restore(keywords, depth + 1))

    def _unknown_function(self, typed: str, name: str) -> str:
        if name in _SPREADSHEET and name != "pi":
            return f"{typed} takes {_SPREADSHEET[name]} arguments"
        if (stem := name.rstrip("23")) in FUNCTIONS and not typed.isascii():
            return f"write {stem}(x)^{name[len(stem) :]}"
        complaint = unknown("function", typed, [*sorted(self.functions), *FUNCTIONS])
        return f"{complaint} (to multiply, write {typed} * (...))"

    def _ambiguous_power(self, node: ast.AST) -> bool:
        """Whether this is -a^b or a^b^c without brackets, which a spreadsheet and a book read differently."""
        match node:
            case ast.UnaryOp(ast.USub(), ast.BinOp(_, ast.Pow(), _) as power):
                return self._is_caret(power) and "(" not in self.skeleton[node.col_offset : power.col_offset]
            case ast.BinOp(left, ast.Pow(), ast.BinOp(_, ast.Pow(), _) as power):
                bracketed = "(" in self.skeleton[left.end_col_offset : power.col_offset]
                return (self._is_caret(node) or self._is_caret(power)) and not bracketed
        return False

    def _is_caret(self, power: ast.BinOp) -> bool:
        return "^" in self.skeleton[power.left.end_col_offset : power.right.col_offset]

    def _syntax_advice(self) -> str:
        skeleton = self.skeleton
        if not skeleton:
            return "the expression is empty"
        if skeleton.count("(") != skeleton.count(")"):
            return "the brackets do not match"
        if re.match(r"t0 =(?!=)", skeleton):
            return "give only what follows the ="
        if re.search(r"[^<>=!]=(?!=)", skeleton) and not self.functions:
            return "write == to compare two values"
        if re.search(r"[\d)] t\d", skeleton):
            general = "an operator is missing; write (a + b) * L, not (a + b) L"
            return spelling.missing_operator(self.text) or general
        if re.search(r"% ?($|[)*/+])", skeleton):
            return "write a percentage as a fraction: 0.05, not 5%"
        if len(skeleton) > 2 * NESTING:
            return f"this is not a complete expression, or is nested more than {NESTING} deep"
        return "this is not a complete expression"


def _spreadsheet_form(arguments: list[ast.expr]) -> ast.expr:
    """PI(), POWER(a, b) or IF(condition, a, b)."""
    if not arguments:
        return ast.Name("pi", ast.Load())
    if len(arguments) == 2:
        return ast.BinOp(arguments[0], ast.Pow(), arguments[1])
    return ast.IfExp(*arguments)


def _both_readings(node: Any) -> str:
    def written(part: ast.expr) -> str:
        text = ast.unparse(part).replace(" ** ", "^")
        return text if isinstance(part, ast.Name | ast.Constant | ast.Call) else f"({text})"

    if isinstance(node, ast.UnaryOp):
        power: Any = node.operand
        a, b = written(power.left), written(power.right)
        return f"a book reads -{a}^{b} one way and a spreadsheet another; write -({a}^{b}) or (-{a})^{b}"
    a, b, c = written(node.left), written(node.right.left), written(node.right.right)
    return f"a book reads {a}^{b}^{c} one way and a spreadsheet another; write {a}^({b}^{c}) or ({a}^{b})^{c}"
