"""Arguments that several commands share."""

from __future__ import annotations

import argparse
from typing import Any

from compare.sources import find_model
from fem import Model
from fem.errors import ModelError


def add_model(parser: argparse.ArgumentParser) -> None:
    """MODEL and --set, which `load_model` reads."""
    parser.add_argument("model", metavar="MODEL", help="a model file or deck, or a name from `list --models`")
    add_set(parser, "give a parameter another value; may be repeated")


def add_set(parser: argparse.ArgumentParser, summary: str) -> None:
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=summary)


def add_accuracy(parser: argparse.ArgumentParser, tol: float | None = 1e-6) -> None:
    """--tol and --order, which `accuracy` reads."""
    default = "1e-6" if tol else "1e-6, or a tenth of the claim's tolerance if that is less"
    parser.add_argument("--tol", type=fraction, default=tol, help=f"relative accuracy (default {default})")
    summary = "one element of this order a member, and no refinement; 3 is the classic cubic element"
    parser.add_argument("--order", type=count, metavar="N", help=summary)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_case(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--case", metavar="NAME", help="a load case or combination (default: all loads)")


def load_model(arguments: argparse.Namespace) -> Model:
    return find_model(arguments.model).build(settings(arguments.set))


def accuracy(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords `tol` and `order` of an analysis."""
    return {"tol": arguments.tol, "order": arguments.order}


def settings(words: list[str]) -> dict[str, str]:
    """The text of each NAME=VALUE, by name."""
    found = {}
    for word in words:
        name, _, value = (part.strip() for part in word.partition("="))
        if not name or not value:
            raise ModelError(f"--set takes NAME=VALUE, not {word!r}")
        found[name] = value
    return found


def count(text: str) -> int:
    if not text.isdecimal() or len(text) > 18 or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more, not {text!r}")
    return int(text)


def fraction(text: str) -> float:
    try:
        if 0 < float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number between 0 and 1, not {text!r}")
