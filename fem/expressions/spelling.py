"""Formulas pasted from a book, a spreadsheet or LaTeX: what is read, and how to write the rest."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache
from itertools import pairwise

from fem.errors import unknown
from fem.expressions.operations import CONSTANTS, FUNCTIONS

WORDS = ("and", "or", "not", "if", "else")
NAME = re.compile(r"[^\W\d]\w*")
_RAISED = "[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+"
TOKEN = re.compile(
    r"""(?P<text>'[^']*'|"[^"]*")|(?P<number>(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"""
    rf"|(?P<raised>{_RAISED})|(?P<name>{NAME.pattern})(?P<call>(?=\s*(?:[(\[]|=(?!=))))?"
)
SIGNS = str.maketrans(
    {
        **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}", "-"),
        **dict.fromkeys("\N{MULTIPLICATION SIGN}·⋅∙\N{ASTERISK OPERATOR}\N{INVISIBLE TIMES}", "*"),
        **dict.fromkeys("÷\N{DIVISION SLASH}\N{FRACTION SLASH}", "/"),
        **dict.fromkeys("\N{ZERO WIDTH SPACE}\N{FUNCTION APPLICATION}\ufeff", " "),
        "≤": "<=",
        "≥": ">=",
        "≠": "!=",
        "[": "(",
        "]": ")",
    }
)
# A spreadsheet's function of this name is not the one that the same name in small letters stands for.
FALSE_FRIENDS = {
    "log": "a spreadsheet's LOG is to base 10, but log is to base e; write log10 or ln",
    "atan2": "a spreadsheet's ATAN2 takes x first; write atan2(y, x)",
}
_STRAYS = {
    "|": "write abs(x) for the size of x",
    "√": "write sqrt(x), with brackets round all that is under the root",
    "°": "angles are in radians, so write radians(30) for 30°",
    ";": "put commas between a function's arguments, and write decimals with a point",
    "$": "write a parameter's name in place of a spreadsheet's cell",
    **dict.fromkeys("{}", "use round brackets"),
}


def plain(text: str) -> str:
    """Raised digits, fractions and a word processor's letters as a keyboard has them."""
    return unicodedata.normalize("NFKC", text).translate(SIGNS)


def function_name(typed: str) -> str:
    """The function's own name for SQRT, Sin, arctan and so on."""
    return re.sub(r"^arc?(?=sin|cos|tan)", "a", plain(typed).lower())


def respelt(name: str, known: Collection[str]) -> str:
    """What to write for a name that is not known; or the name itself, if there is nothing better."""
    if raised := re.search(_RAISED, name):
        base = name[: raised.start()]
        if raised.end() < len(name):
            return name
        return f"{base if base in known or base in CONSTANTS else respelt(base, known)}**{plain(raised[0])}"
    if plain(name) == "π":
        return "pi"
    if len(name) == 1 and "/" in plain(name):
        return f"({plain(name)})"
    alike = [each for each in known if _latin(each) == _latin(name) and not re.search(_RAISED, each)]
    return alike[0] if len(alike) == 1 else name


def unknown_name(name: str, known: Collection[str]) -> str:
    """The complaint about a name, which may be a product such as EI."""
    if name.lower() == "pi":
        return f"unknown name {name!r}; write pi, or PI() as in a spreadsheet"
    if name == "e":
        return f"{unknown('name', name, known)} (for Euler's number, write exp(1); for a power of it, exp(x))"
    if function_name(name) in FUNCTIONS:
        return f"{name} is a function; write {function_name(name)}(x), with brackets"
    if factors := _factors(name, [*known, *CONSTANTS]):
        return f"unknown name {name!r}; if it is a product, {_product(' * '.join(factors))}"
    return unknown("name", name, known)


def stray_advice(character: str) -> str:
    advice = f"; {_STRAYS[character]}" if character in _STRAYS else ""
    return f"{character!r} has no meaning in an expression{advice}"


def missing_operator(text: str) -> str | None:
    """Advice, if two factors stand side by side."""
    for before, after in pairwise(TOKEN.finditer(text)):
        if text[before.end() : after.start()].strip() or before[0] in WORDS or after[0] in WORDS:
            continue
        if function_name(before[0]) in FUNCTIONS:
            return f"write {function_name(before[0])}({after[0]}), with brackets"
        if not before["raised"] and not after["raised"]:
            return f"an operator is missing; {_product(f'{before[0]} * {after[0]}')}, and leave out units"
    return None


def latex_advice(text: str) -> str | None:
    """Advice, if this is LaTeX. It is not read, since side by side its letters may be one name or several."""
    if not re.search(r"\\|[_^]\{|[\f\t]", text) or not re.search(r"[\\{]", text):
        return None
    # Within double quotes, TOML takes the \f of \frac and the \t of \tan for a form feed and a tab.
    text = re.sub(r"\\(left|right|mathrm|[,;! ])|\$", " ", text.replace("\f", r"\f").replace("\t", r"\t"))
    text = re.sub(r"_\{\s*(\w+)\s*\}", r"_\1", re.sub(r"\\(cdot|times)", "*", text))
    count = 1
    while count:
        text, count = re.subn(r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}", r" ((\1) / (\2)) ", text)
        if not count:
            # The innermost braces, unless they hold the top of a fraction.
            text, count = re.subn(r"(?<!frac)(?<!\})\{([^{}]*)\}", r"(\1)", text, count=1)
    words = re.findall(r"[\w.]+|\S", text.replace("\\", " ").translate(SIGNS))
    words = [part for word in words for part in re.split(r"(?<=^\d)(?=[^\W\d])|(?<=^\d\d)(?=[^\W\d])", word)]
    written = words[0] if words else ""
    for before, after in pairwise(words):
        side_by_side = re.search(r"[\w)]$", before) and re.match(r"[\w(]", after)
        written += f" * {after}" if side_by_side and before not in FUNCTIONS else after
    return f"LaTeX is not read; write it as {written:.300}, with a * between any letters that multiply"


def _product(product: str) -> str:
    return f"write {product}, or ({product}) after a /"


def _factors(name: str, known: Collection[str]) -> list[str]:
    """The fewest known names, or powers of them, that spell this one."""

    def is_factor(part: str) -> bool:
        return re.sub(f"{_RAISED}$", "", part) in known

    spelt: dict[int, list[str]] = {0: []}
    for stop in range(1, min(len(name), 40) + 1):
        ways = [[*first, name[start:stop]] for start, first in spelt.items() if is_factor(name[start:stop])]
        if ways:
            spelt[stop] = min(ways, key=len)
    return spelt.get(len(name), [])


@lru_cache(maxsize=4096)
def _latin(name: str) -> str:
    """A name with its Greek letters spelt out, and with no line before an index: C1 for C_1."""
    return plain(name).translate(_greek()).replace("_", "")


@cache
def _greek() -> dict[int, str]:
    letters = {}
    for code in (*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA)):
        word = unicodedata.name(chr(code)).split()[-1].replace("LAMDA", "LAMBDA")
        letters[code] = word.lower() if chr(code).islower() else word.capitalize()
    return letters
