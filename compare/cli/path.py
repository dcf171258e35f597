"""`femcheck path`."""

from __future__ import annotations

import argparse
from typing import Any

import fem
from compare.cli import nonlinear, options, solving
from compare.cli.output import print_table, say, warn
from fem.files import Job
from fem.validation import DIRECTIONS
from fem.views import plot_path
from fem.views.gauge import Gauge, choose_gauge
from fem.views.options import PLOT_FORMATS, file_format

ROWS, MOST_ROWS = 60, 10_000


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    options.add_model(parser)
    options.add_case(parser)
    add("--held", metavar="NAME", help="a load case that stays constant while the rest grows")
    nonlinear.add_path(parser)
    add("--shapes", action="store_true", help="also list the displacements and modes at each critical point")
    add("--csv", metavar="FILE", help="write the load factor and every node's displacements along the path")
    summary = f"about how many states the CSV file holds (default {ROWS})"
    add("--rows", type=options.count, default=ROWS, metavar="N", help=summary)
    add("--plot", metavar="FILE", help="draw the load against a displacement in a .png, .svg or .pdf file")
    options.add_tol(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    # Whatever can be refused is refused before the path is followed, which may take long.
    if not 2 <= arguments.rows <= MOST_ROWS:
        raise fem.ModelError(f"--rows must be from 2 to {MOST_ROWS:,}")
    if arguments.csv is not None:
        file_format(arguments.csv, (".csv",))
    elif arguments.rows != ROWS:
        warn("--rows has no effect without --csv")
    if arguments.plot is not None:
        file_format(arguments.plot, PLOT_FORMATS)
    job = options.load_job(arguments, "path")
    watch = nonlinear.watch(arguments, job)
    result = solving.solve(arguments, job, fem.path, **nonlinear.path_settings(arguments, job))
    if not arguments.json:
        _print_path(arguments, job, result, choose_gauge(result, watch))
    if arguments.csv is not None:
        _write_csv(result, arguments.rows, arguments.csv)
    if arguments.plot is not None:
        from fem.views.path_plot import save

        save(plot_path(result, watch=watch), arguments.plot)
    if arguments.json:
        solving.print_result(job, result, _content(result))
    elif files := [name for name in (arguments.csv, arguments.plot) if name]:
        say(f"Wrote {' and '.join(files)}")
    return 0


def _content(result: fem.PathResult) -> dict[str, Any]:
    points = [
        nonlinear.summary(point)
        | {"displacements": point.displacements}
        | {"modes": [{"displacements": mode.displacements} for mode in point.modes]}
        for point in result.critical_points
    ]
    stretches = [
        {"from": each.start.load_factor, "to": each.end.load_factor}
        | {"stable": each.stable, "unstable_modes": each.unstable_modes}
        for each in result.stretches
    ]
    keys = ("load_factor", "stable", "error", "displacements")
    states = [{key: getattr(state, key) for key in keys} for state in result.states]
    ending: dict[str, Any] = {"complete": result.complete, "stopped": result.stopped}
    there = result.at_linear_factor
    ending |= {"linear_factor": result.linear_factor, "at_linear_factor": there and there.displacements}
    return {"critical_points": points, "stretches": stretches, "states": states, **ending}


def _print_path(arguments: argparse.Namespace, job: Job, result: fem.PathResult, gauge: Gauge) -> None:
    solving.print_heading(job, f"equilibrium path with {job.held} held" if job.held else "equilibrium path")
    rows: list[list[Any]] = [
        [
            each.number,
            each.kind,
            each.load_factor,
            f"{each.error:.1e}",
            each.multiplicity,
            *gauge.read([each.state]),
        ]
        for each in result.critical_points
    ]
    if rows:
        print_table(["point", "kind", "load factor", "error", "modes", str(gauge)], rows, "Critical points")
    else:
        say("\nThe path has no critical point as far as it was followed.")
    rows = [
        [
            each.start.load_factor,
            each.end.load_factor,
            "stable" if each.stable else "unstable",
            each.unstable_modes,
        ]
        for each in result.stretches
    ]
    if rows:
        print_table(["from", "to", "equilibrium", "unstable modes"], rows, "Stretches, by load factor")
    end = result.states[-1]
    verb = "ends" if result.complete else "stops short"
    where = f"{gauge} is {gauge.read([end])[0]:.7g}"
    say(f"\nThe path {verb} at the load factor {end.load_factor:.7g}, where {where}.")
    say(_linear_factor(result, gauge))
    for point in result.critical_points if arguments.shapes else ():
        title = f"Displacements at critical point {point.number}"
        solving.print_nodes(title, job, point.displacements, point.state.displacement_error)
        for number, mode in enumerate(point.modes, 1):
            solving.print_nodes(f"Mode {number} of critical point {point.number}", job, mode.displacements)
    errors = [point.error for point in result.critical_points] or [end.error]
    solving.print_accuracy(arguments, job, result, max(errors))


def _linear_factor(result: fem.PathResult, gauge: Gauge) -> str:
    if result.linear_factor is None:
        return "Linear theory gives no buckling factor for this model and load."
    text = f"The linear buckling factor is {result.linear_factor:.5g}"
    if state := result.at_linear_factor:
        return f"{text}, where {gauge} is {gauge.read([state])[0]:.4g}."
    return f"{text}; the path {'has a critical point' if result.critical_points else 'ends'} by then."


def _write_csv(result: fem.PathResult, count: int, path: str) -> None:
    from compare.verdict.export import write_csv

    nodes = list(result.model.nodes)
    headings = ["load_factor", "stable", "critical_point", "error"]
    headings += [f"{node}:{direction}" for node in nodes for direction in DIRECTIONS]
    kinds = {point.state.position: point.kind for point in result.critical_points}
    rows = [
        [state.load_factor, int(state.stable), kinds.get(state.position, ""), state.error]
        + [value for node in nodes for value in state.displacements[node].tolist()]
        for state in result.sample(count)
    ]
    write_csv(path, headings, rows)
