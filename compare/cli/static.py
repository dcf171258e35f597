"""`femcheck static`."""

from __future__ import annotations

import argparse

import fem
from compare.cli import options, solving


def configure(parser: argparse.ArgumentParser) -> None:
    solving.configure(parser)
    summary = "find equilibrium in the deflected shape, with initial bows"
    parser.add_argument("--second-order", action="store_true", help=summary)
    solving.add_stations(parser)


def run(arguments: argparse.Namespace) -> int:
    job = options.load_job(arguments, "static")
    result = solving.solve(arguments, job, fem.static, second_order=arguments.second_order)
    solving.print_response(
        arguments, job, result, f"{'second-order' if arguments.second_order else 'linear'} statics"
    )
    return 0
