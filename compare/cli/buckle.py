"""`femcheck buckle`."""

from __future__ import annotations

import argparse
import math

import fem
from compare.cli import options, solving
from compare.cli.output import print_table, say

MODES = 1
MOST_LENGTHS = 20


def configure(parser: argparse.ArgumentParser) -> None:
    solving.configure(parser)
    solving.add_modes(parser, MODES)
    parser.add_argument("--held", metavar="NAME", help="a load case that stays constant while the rest grows")
    parser.add_argument("--negative", action="store_true", help="find the factors that reverse the load")
    parser.add_argument("--inelastic", action="store_true", help="use the materials' tangent modulus laws")


def run(arguments: argparse.Namespace) -> int:
    job = options.load_job(arguments, "buckle")
    settings = {"held": job.held, "negative": arguments.negative, "inelastic": arguments.inelastic}
    result = solving.solve(arguments, job, fem.buckle, modes=job.modes or MODES, **settings)
    if arguments.json:
        modes = solving.mode_content(arguments, result.modes)
        for mode in modes:
            mode["effective_lengths"] = result.effective_lengths(mode["number"])
        content = {"load_factors": result.load_factors, "errors": result.errors, "modes": modes}
        content["nonlinear_factor"] = result.nonlinear_factor
        solving.print_result(job, result, content)
        return 0
    held = f" with {job.held} held" if job.held else ""
    solving.print_heading(job, f"{'inelastic' if arguments.inelastic else 'elastic'} buckling{held}")
    if not (result.modes or result.converged):
        advice = " Try without --order." if arguments.order else ""
        say(f"No mode was found, but there may be one.{advice}")
        return 0
    if not result.modes:
        advice = "" if arguments.negative else " --negative tries it reversed."
        say(f"Nothing buckles under this load.{advice}")
        return 0
    rows = [[mode.number, mode.value, f"{mode.error:.1e}", mode.description] for mode in result.modes]
    say()
    print_table(["mode", "load factor", "error", "mostly"], rows)
    _print_lengths(result)
    solving.print_shapes(arguments, job, result.modes)
    solving.print_accuracy(arguments, job, result, max(result.errors))
    return 0


def _print_lengths(result: fem.BucklingResult) -> None:
    lengths = {
        name: [length if length is not None and math.isfinite(length) else None for length in pair]
        for name, pair in result.effective_lengths(1).items()
    }
    names = [name for name, pair in lengths.items() if any(pair)]
    title = "Effective lengths of compressed members, from mode 1"
    if len(names) > MOST_LENGTHS:
        shares = result.modes[0].member_shares
        names = sorted(names, key=lambda name: -shares.get(name, 0))[:MOST_LENGTHS]
        title += f" (the {MOST_LENGTHS} that take most part in it; --json has all)"
    if names:
        print_table(["member", "about y", "about z"], [[name, *lengths[name]] for name in names], title)
        say("A length applies only about the axis that the mode bends, in members that take part in it.")
