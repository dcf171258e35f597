"""Arguments that several commands share."""

from __future__ import annotations

import argparse
import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from compare.case.points import Point, show
from compare.case.sources import parametric_model
from fem import limits, validation
from fem.errors import ModelError

if TYPE_CHECKING:
    from compare.case.cases import Case
    from fem.files import Job


def add_model(parser: argparse.ArgumentParser) -> None:
    """MODEL and --set, which `load_job` reads."""
    parser.add_argument("model", metavar="MODEL", help="a model file or deck, or a name from `list --models`")
    add_set(parser, "give a parameter another value; may be repeated")
    summary = "solve a Nastran deck with its own mesh and mass matrix, instead of to convergence"
    parser.add_argument("--as-written", action="store_true", help=summary)
    parser.add_argument("--subcase", type=count, metavar="N", help="the subcase of a Nastran deck")


def add_grid(parser: argparse.ArgumentParser) -> None:
    """--set for a case, which `load_cases` reads."""
    add_set(parser, "other values for a parameter: one, a list 1,2,5 or a range FROM:TO[:COUNT[:log]]")


def add_set(parser: argparse.ArgumentParser, summary: str) -> None:
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=summary)


def add_accuracy(parser: argparse.ArgumentParser, tol: float | None = 1e-6) -> None:
    """--tol and --order, which `accuracy` reads."""
    add_tol(parser, tol)
    summary = "one element of this order a member, and no refinement; 3 is the classic cubic element"
    parser.add_argument("--order", type=count, metavar="N", help=summary)


def add_tol(parser: argparse.ArgumentParser, tol: float | None = 1e-6) -> None:
    default = "1e-6" if tol else "1e-6, or a tenth of the claim's tolerance if that is less"
    parser.add_argument("--tol", type=fraction, default=tol, help=f"relative accuracy (default {default})")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_case(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--case", metavar="NAME", help="a load case or combination (default: all loads)")


def load_job(arguments: argparse.Namespace, analysis: str | None) -> Job:
    """The model, with what its file asks of the analysis unless the command line says otherwise."""
    if modes := getattr(arguments, "modes", None):  # before a large model is built in vain
        validation.whole(modes, "modes", 1, limits.MODES)
    source = parametric_model(arguments.model, as_written=arguments.as_written, subcase=arguments.subcase)
    # A deck's buckling subcase says which loads grow and which are held.
    values = settings(arguments.set)
    job = source.job("buckle" if analysis == "path" else analysis, values)
    given = {key: getattr(arguments, key, None) for key in ("case", "held", "modes", "order", "prestress")}
    flags: dict[str, Any] = {key: value for key, value in given.items() if value}
    if analysis == "path" or any(getattr(arguments, key, False) for key in ("nonlinear", "second_order")):
        flags |= {"notes": job.notes + job.beyond_linear, "warnings": job.warnings + job.beyond_linear}
    job = replace(job, **flags)
    used: set[str] = set()
    if texts := getattr(arguments, "imperfection", None):
        from fem.model.imperfections import parsed

        # A parameter may be there for the imperfection alone.
        used = {name for text in texts for _, size in parsed(text) for name in size.names}
        unused = tuple(f"does not use the parameter {name}" for name in used)
        notes, warned = (
            tuple(t for t in each if not t.endswith(unused)) for each in (job.notes, job.warnings)
        )
        job = replace(job, notes=notes, warnings=warned)
    if values:
        from compare.verdict.ignored import idle_settings

        asked = {"case": job.case, "held": job.held, "prestress": job.prestress}
        analyses = [(analysis, asked)] if analysis else None
        idle = tuple(idle_settings(source, values, job.model, analyses, used))
        job = replace(job, notes=job.notes + idle, warnings=job.warnings + idle)
    return job


def load_cases(names: list[str], words: list[str]) -> list[Case]:
    """The cases that these names and study files stand for, over the values of --set."""
    from compare.cli.selection import select

    return select(names, settings(words))


def load_case(name: str, words: list[str]) -> Case:
    first, *others = load_cases([name], words)
    if others:
        example = f"{name}::{first.name}" if first._shares else first.name
        raise ModelError(f"{name!r} stands for {len(others) + 1} cases; name one of them, such as {example}")
    return first


def warn_of_one_point(case: Case, point: Point, words: list[str]) -> None:
    """For a command that solves a case at one point: warn of the settings that do nothing there."""
    from compare.case.grids import Grid
    from compare.run.running import check

    texts, names = list(case._warnings), settings(words)
    if names:
        ignored = check(replace(case, grid=Grid(point)), workers=1, diagnosis=False)._ignored
        texts += [text for name, text in ignored.items() if name in names]
    for name in names:
        if any(each[name] != point[name] for each in case.grid):
            texts.append(f"only one point is solved, so only {name} = {show(point[name])} counts")
    for text in texts:
        warnings.warn(text, stacklevel=2)


def accuracy(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords `tol` and `order` of an analysis."""
    return {"tol": arguments.tol, "order": arguments.order}


def settings(words: list[str]) -> dict[str, str]:
    """The text of each NAME=VALUE, by name."""
    found: dict[str, str] = {}
    for word in words:
        name, _, value = (part.strip() for part in word.partition("="))
        if not name or not value:
            raise ModelError(f"--set takes NAME=VALUE, not {word!r}")
        if found.get(name, value) != value:
            warnings.warn(f"--set gives {name} twice, and only {name}={value} counts", stacklevel=2)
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
