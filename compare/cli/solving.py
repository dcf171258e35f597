"""What the commands that solve one model have in common."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

import fem
from compare.case.measures import FORCES, REACTIONS
from compare.cli import options
from compare.cli.activity import activity
from compare.cli.output import print_json, print_table, say, warn
from fem.adaptivity.error_report import without_accuracy_warnings
from fem.arrays import Floats
from fem.files import Job
from fem.model.planes import node_directions
from fem.validation import DIRECTIONS

MOST_STATIONS = 1001


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_case(parser)
    options.add_accuracy(parser)
    options.add_json(parser)


def add_stations(parser: argparse.ArgumentParser) -> None:
    summary = "give section forces at N equal steps along each member, ends included (default 3)"
    parser.add_argument("--stations", type=options.count, default=3, metavar="N", help=summary)


def solve(arguments: argparse.Namespace, job: Job, analysis: Callable[..., Any], **settings: Any) -> Any:
    """Run an analysis of the job's model, and pass on its warnings."""
    if not 2 <= getattr(arguments, "stations", 2) <= MOST_STATIONS:
        raise fem.ModelError(f"--stations must be from 2 to {MOST_STATIONS}")
    for message in job.warnings:
        warn(message)
    with without_accuracy_warnings(), activity():  # the result repeats them
        try:
            if job.order:
                settings["order"] = job.order
            result = analysis(job.model, case=job.case, tol=arguments.tol, **settings)
        except fem.FemError as error:
            message = f"{arguments.model}: {error}"
            if getattr(error, "motion", None):
                message += ". `femcheck view --static` shows the motion"
            raise fem.FemError(message) from error
    for message in result.warnings:
        if message not in job.warnings:
            warn(message)
    return result


def print_result(job: Job, result: Any, content: Mapping[str, Any]) -> None:
    remarks = {"warnings": list(dict.fromkeys([*job.warnings, *result.warnings])), "notes": job.notes}
    print_json({"title": job.model.title, **content, "converged": bool(result.converged), **remarks})


def print_heading(job: Job, analysis: str) -> None:
    case = f", load case {job.case}" if job.case else ""
    say(f"{job.model.title}: {analysis}{case}" if job.model.title else f"{analysis.capitalize()}{case}")
    for note in job.notes:
        if note not in job.warnings:
            say(note)


def print_accuracy(arguments: argparse.Namespace, job: Job, result: Any, error: float) -> None:
    if job.order and job.model.theory.lumped_mass:
        remark = (
            f"with one element of order {job.order} a member; "
            "this covers the mesh alone, and leaves out the lumping of the mass"
        )
    elif job.order:
        remark = f"with one element of order {job.order} a member, against the converged answer"
    elif result.converged:
        remark = f"{arguments.tol:g} was asked for"
    else:
        remark = f"the accuracy asked for, {arguments.tol:g}, was out of reach"
    say(f"\nEstimated relative error: {error:.1e} ({remark}).")


def print_response(arguments: argparse.Namespace, job: Job, result: Any, analysis: str, **more: Any) -> None:
    """Displacements, reactions and section forces."""
    stations = np.linspace(0, 1, arguments.stations)
    forces = dict(zip(job.model.members, result.sample_forces(stations)))
    if arguments.json:
        content = {"displacements": result.displacements, "reactions": result.reactions}
        content["constraint_forces"] = result.constraint_forces
        content["contact_forces"] = result.contact_forces
        errors = {key: getattr(result, key) for key in ("error", "displacement_error", "force_error")}
        print_result(job, result, {**more, **content, "stations": stations, "forces": forces, **errors})
        return
    print_heading(job, analysis)
    finite = "; rx, ry and rz are a rotation vector" if getattr(arguments, "nonlinear", False) else ""
    print_nodes(
        f"Displacements, in global axes{finite}", job, result.displacements, result.displacement_error
    )
    in_plane, bounds = node_directions(job.model.plane), result.force_error
    reactions = {(node,): values for node, values in result.reactions.items()}
    _print_six("Reactions, in global axes", ["node", *REACTIONS], reactions, bounds, in_plane)
    links = {
        (name, node): six for name, nodes in result.constraint_forces.items() for node, six in nodes.items()
    }
    title = "Forces of constraints on their nodes, in global axes"
    _print_six(title, ["constraint", "node", *REACTIONS], links, bounds, in_plane)
    pushes = np.where(abs(result.contact_forces) > bounds[0], result.contact_forces, 0).tolist()
    contacts = [
        [number, each.node, each.to or "the ground", push]
        for number, (each, push) in enumerate(zip(job.model.contacts, pushes), 1)
    ]
    if contacts:
        print_table(["contact", "node", "pushed by", "force"], contacts, "Contacts; an open one has no force")
    cuts = {(name, at): row for name, rows in forces.items() for at, row in zip(stations.tolist(), rows)}
    title = "Section forces, in member axes; tension is positive"
    # In any plane, a member's own y axis lies in the plane unless it is rolled.
    _print_six(title, ["member", "at", *FORCES], cuts, bounds, node_directions(job.model.plane and "xy"))
    print_accuracy(arguments, job, result, result.error)


def print_nodes(
    title: str, job: Job, displacements: Mapping[str, Floats], bounds: Floats | None = None
) -> None:
    """A table of the nodes' displacements, whose errors are within `bounds` if those are known."""
    rows = {(node,): values for node, values in displacements.items()}
    bounds = np.full(6, np.inf) if bounds is None else bounds
    _print_six(title, ["node", *DIRECTIONS], rows, bounds, node_directions(job.model.plane))


def _print_six(
    title: str, headings: list[str], rows: Mapping[Any, Floats], bounds: Floats, always: tuple[int, ...]
) -> None:
    """The columns `always` are shown even if they hold nothing but zeros."""
    if not rows:
        return
    values = np.array(list(rows.values()))
    # What is both within the error bound and negligible beside its kind is round-off, and reads better as 0.
    largest = np.repeat(np.abs(values).reshape(-1, 2, 3).max((0, 2)), 3)
    values[np.abs(values) <= np.clip(bounds, 1e-14 * largest, 1e-9 * largest)] = 0
    shown = [i for i in range(6) if i in always or values[:, i].any()]
    table = [[*key, *row] for key, row in zip(rows, values[:, shown].tolist())]
    print_table([*headings[:-6], *(headings[i - 6] for i in shown)], table, title)


def mode_content(arguments: argparse.Namespace, modes: Any) -> list[dict[str, Any]]:
    """What JSON says of each mode."""
    return [
        {"number": mode.number, "description": mode.description, "shares": mode.shares}
        | ({"displacements": mode.displacements} if arguments.shapes else {})
        for mode in modes
    ]


def add_modes(parser: argparse.ArgumentParser, default: int) -> None:
    parser.add_argument("--modes", type=options.count, metavar="N", help=f"how many (default {default})")
    parser.add_argument("--shapes", action="store_true", help="also give each mode's nodal displacements")


def print_shapes(arguments: argparse.Namespace, job: Job, modes: Any) -> None:
    for mode in modes if arguments.shapes else ():
        print_nodes(f"Shape of mode {mode.number}", job, mode.displacements)
