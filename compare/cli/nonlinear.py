"""The arguments of the analyses of large displacements, which several commands share."""

from __future__ import annotations

import argparse
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import fem
from compare.case.sources import parametric_model
from compare.cli import options
from fem.errors import ModelError
from fem.expressions import parse
from fem.model.imperfections import FORMS, listed, parsed
from fem.views.gauge import named_gauge

if TYPE_CHECKING:
    from fem.files import Job


def add_imperfection(parser: argparse.ArgumentParser) -> None:
    summary = f"start from an imperfect shape: {FORMS}; may be repeated"
    parser.add_argument("--imperfection", action="append", default=[], metavar="KIND=SIZE", help=summary)


def add_path(parser: argparse.ArgumentParser) -> None:
    """What `path_settings` and `watch` read, but for --held."""
    add = parser.add_argument
    summary = "end the path at its Nth critical point (default 1, unless --to or --until is given)"
    add("--points", type=options.count, metavar="N", help=summary)
    add("--to", type=_factor, metavar="FACTOR", help="end the path at this load factor")
    add("--until", metavar="NODE:DIRECTION=VALUE", help="end the path at a displacement, as in apex:uz=-0.5")
    summary = "leave the path at its Nth critical point, a bifurcation, along the mode; -N goes the other way"
    add("--branch", type=int, metavar="N", help=summary)
    add_imperfection(parser)
    summary = "leave out Wagner's and Engesser's terms, as most published benchmarks do"
    add("--plain-rod", action="store_true", help=summary)
    summary = "the displacement to set against the load, as in apex:uz (default: chosen for you)"
    add("--watch", metavar="NODE:DIRECTION", help=summary)


def path_settings(arguments: argparse.Namespace, job: Job) -> dict[str, Any]:
    """The keywords of `fem.path`, but for `case` and `tol`."""
    if job.order:
        raise ModelError("a path is always followed to convergence, so leave out --as-written")
    until = None
    if arguments.until is not None:
        place, _, value = arguments.until.rpartition("=")
        node, direction = _place(place, "--until", arguments.until, "apex:uz=-0.5")
        until = (node, direction, _value(value, "--until"))
    ends = {"points": arguments.points, "to": arguments.to, "until": until}
    theory = {"plain_rod": arguments.plain_rod}
    return (
        ends
        | theory
        | {"held": job.held, "branch": arguments.branch, "imperfection": _imperfections(arguments)}
    )


def static_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    if not arguments.nonlinear:
        if arguments.imperfection:
            raise ModelError("--imperfection needs --nonlinear")
        return {"second_order": arguments.second_order}
    if arguments.second_order:
        raise ModelError("give either --second-order or --nonlinear, not both")
    return {"nonlinear": True, "imperfection": _imperfections(arguments)}


def modes_settings(arguments: argparse.Namespace, job: Job) -> dict[str, Any]:
    if arguments.nonlinear and not job.prestress:
        raise ModelError("--nonlinear needs --prestress, since only loads can deform the structure")
    return {"prestress": job.prestress, "nonlinear": arguments.nonlinear}


def watch(arguments: argparse.Namespace, job: Job) -> tuple[str, str] | None:
    """The node and the direction of --watch, or else of --until."""
    if arguments.watch is None:
        until = path_settings(arguments, job)["until"]
        return None if until is None else until[:2]
    place = _place(arguments.watch, "--watch", arguments.watch, "apex:uz")
    named_gauge(job.model, place)
    return place


def summary(point: fem.CriticalPoint) -> dict[str, Any]:
    """What JSON says of every critical point."""
    return {key: getattr(point, key) for key in ("number", "kind", "load_factor", "error", "multiplicity")}


def _factor(text: str) -> float:
    with suppress(ModelError):
        if factor := parse(text).evaluate():
            return factor
    raise argparse.ArgumentTypeError(f"must be a number other than 0, not {text!r}")


def _value(text: str, flag: str) -> float:
    try:
        return parse(text).evaluate()
    except ModelError as error:
        raise ModelError(f"{flag}: {error}") from None


def _place(text: str, flag: str, given: str, example: str) -> tuple[str, str]:
    node, _, direction = (part.strip() for part in text.rpartition(":"))
    if not node or not direction:
        raise ModelError(f"{flag} takes a node and a direction, as in {example}, not {given!r}")
    return node, direction


def _imperfections(arguments: argparse.Namespace) -> list[fem.Imperfection] | None:
    values = None
    if any(size.names for word in arguments.imperfection for _, size in parsed(word)):
        values = parametric_model(arguments.model).values(options.settings(arguments.set))
    return listed(arguments.imperfection, values) or None
