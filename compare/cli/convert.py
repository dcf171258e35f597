"""`femcheck convert`: write a model as a model file, or its geometry as a mesh."""

from __future__ import annotations

import argparse
from pathlib import Path

from compare.cli import options
from compare.cli.output import print_json, say, warn
from fem.errors import ModelError
from fem.files import MESHES, read, save


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    summary = f"the file to write: .toml, or a mesh ({', '.join(MESHES)})"
    parser.add_argument("target", metavar="OUTPUT", nargs="?", type=Path, help=summary)
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="another way to name OUTPUT")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    if (arguments.target is None) == (arguments.output is None):
        raise ModelError("name one file to write, as in `femcheck convert frame.bdf frame.toml`")
    target: Path = arguments.target or arguments.output
    source = None
    if Path(arguments.model).is_file():
        source = read(arguments.model, as_written=arguments.as_written, subcase=arguments.subcase)
        if target.exists() and any(target.samefile(file) for file in source.files):
            raise ModelError(f"{target} is part of the model that is being read; write to another file")
    job = source.job() if source and not arguments.set else options.load_job(arguments, None)
    save(job.model, target)
    notes = list(job.notes)
    flags = {"order": job.order, "modes": job.modes, "case": job.case, "held": job.held}
    words = [f"--{key} {value}" for key, value in flags.items() if value]
    if job.prestress:
        words.append("--prestress")
    if target.suffix.lower() in MESHES:
        notes.append("A mesh holds the geometry alone, with a group for each section and for the supports.")
        if job.model.contacts:
            notes.append("The contacts are left out.")
    elif words:
        notes.append(f"To solve it as the deck asks, give {' '.join(words)}.")
    counts = {"nodes": len(job.model.nodes), "members": len(job.model.members)}
    if arguments.json:
        print_json({"output": str(target), **counts, "notes": notes})
    else:
        say(f"Wrote {target} (nodes: {counts['nodes']:,}, members: {counts['members']:,}).")
        for note in notes:
            (warn if note in job.warnings else say)(note)
    return 0
