"""How often the diagnosis repairs a real mistake, and whether it gives a false cause or repair.

    python benchmarks/real_mistakes.py [--set-aside] [--only NAME] [--verbose]

A third of the mistakes are set aside, by a hash of their names. Run them only to report a figure, never to
tune the diagnosis. A repair counts if it equals the right form at fresh points. A finding is false if it is a
repair that does not, a constant factor or a fault of dimension that is not there, or another theory, mode or
table cell. Other findings, and the wording, are not graded: read them with --verbose. The exit status is 1 if
any is false.
"""

import argparse
import hashlib
import json
import math
import random
import re
import sys
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path

from real_mistakes_found import MISTAKES

import femcheck

REPAIRED, NONE, FALSE = "repaired", "no repair", "false cause or repair"
OTHER_CAUSES = ("assumption", "mode", "cell", "nonlinear")
# Forms are compared at so many points, with every parameter moved by up to this share.
COMPARISONS, SPREAD = 30, 0.2
DEFAULTS = {"E": 210e9, "G": 81e9, "rho": 7850.0, "A": 4e-3, "I": 3e-5, "P": 1000.0}
# The powers of force and length. Every other parameter is a length.
DIMENSIONS = {
    **dict.fromkeys(("E", "G"), (1, -2)),
    **dict.fromkeys(("P", "N"), (1, 0)),
    **dict.fromkeys(("w", "w1", "w2", "w3"), (1, -1)),
    **dict.fromkeys(("A", "As"), (0, 2)),
    "M": (1, 1),
    "I": (0, 4),
    "rho": (1, -4),
}


def set_aside():
    """The names of the third whose hashes come first."""
    names = sorted((each.name for each in MISTAKES), key=lambda name: hashlib.sha256(name.encode()).digest())
    return set(names[: len(names) // 3])


def model_file(mistake):
    names = "ABCD"[: len(mistake.nodes)]
    parts = [
        'plane = "xy"',
        f"theory = {{ shear = {json.dumps(mistake.shear)} }}",
        'materials.steel = { E = "E", G = "G", density = "rho" }',
        f"sections.beam = {{ {mistake.section} }}",
        *(f'nodes.{name} = ["{x}", 0]' for name, x in zip(names, mistake.nodes)),
        *(f"supports.{name} = {kind}" for name, kind in zip(names, mistake.supports) if kind),
        f"loads = [{', '.join(f'{{ {load} }}' for load in mistake.loads)}]",
    ]
    made_of = 'section = "beam"\nmaterial = "steel"'
    for number, ends in enumerate(pairwise(names), 1):
        parts.append(f'[[members]]\nname = "m{number}"\nnodes = {json.dumps(ends)}\n{made_of}')
    used = set(
        re.findall(r"\w+", " ".join(re.findall(r'"([^"]*)"', " ".join(parts[2:4] + list(mistake.loads)))))
    )
    values = {name: value for name, value in DEFAULTS.items() if name in used}
    values |= {name: float(listed[0]) for name, listed in mistake.grid.items() if name != "x"}
    return "\n".join([*parts, "[parameters]", *(f"{name} = {value}" for name, value in values.items())])


def study(mistake, folder, form, formula=None):
    """The case of its "wrong" or its "right" form, or of another formula with that form's definitions."""
    part = getattr(mistake, form)
    lines = [
        'model = "model.toml"',
        f'measure = "{mistake.measure}"',
        f'formula = "{formula or mistake.formula.format(part)}"',
        "linear_theory = true",
        "[definitions]",
        *(f'{name} = "{text.format(part)}"' for name, text in mistake.definitions.items()),
        "[grid]",
        *(f"{name} = {[float(value) for value in values]}" for name, values in mistake.grid.items()),
        f'where = "{mistake.where}"' if mistake.where else "",
    ]
    (folder / "model.toml").write_text(model_file(mistake))
    (path := folder / f"{mistake.name}.toml").write_text("\n".join(lines))
    return femcheck.load_study(path)


def fresh_points(case):
    generator, points = random.Random(0), []
    while len(points) < COMPARISONS:
        values = case.complete(generator.choice(case.grid.points))
        point = {name: value * generator.uniform(1 - SPREAD, 1 + SPREAD) for name, value in values.items()}
        if case.grid.keeps(point):
            points.append(point)
    return points


def in_other_units(point):
    powers = {name: DIMENSIONS.get(name, (0, 1)) for name in point}
    return {name: value * 1.3 ** powers[name][0] * 1.7 ** powers[name][1] for name, value in point.items()}


def ratios(case, right, points):
    try:
        return [case.predict(point) / right.predict(point) for point in points]
    except femcheck.FemError:
        return [math.nan] * len(points)


def alike(first, second):
    return all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(first, second))


def grade(mistake, folder, findings):
    """The outcome of a diagnosis of the wrong form."""
    wrong, right = (study(mistake, folder, form) for form in ("wrong", "right"))
    points = fresh_points(right)
    ratio = ratios(wrong, right, points)

    def is_true(finding):
        if finding.kind == "repair":
            # The error of a form is compared with the slip's own, which may be far below any usual tolerance.
            repaired = ratios(study(mistake, folder, "wrong", finding.value), right, points)
            allowed = min(1e-5, max(abs(each - 1) for each in ratio) / 100)
            return all(abs(each - 1) <= allowed for each in repaired)
        if finding.kind == "constant":
            # It speaks only of the grid's own points.
            on_grid = ratios(wrong, right, right.grid.points)
            return alike(on_grid, on_grid[1:])
        if finding.kind == "dimension":
            return not alike(ratio, ratios(wrong, right, [in_other_units(point) for point in points]))
        return finding.kind not in OTHER_CAUSES or finding.kind in mistake.true_causes

    if not all(map(is_true, findings)):
        return FALSE
    return REPAIRED if any(finding.kind == "repair" for finding in findings) else NONE


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--set-aside", action="store_true", help="run those set aside, in place of the others"
    )
    parser.add_argument("--only", default="", help="only the mistakes whose names hold this")
    parser.add_argument("--verbose", action="store_true", help="show each diagnosis")
    arguments = parser.parse_args()
    tallies = {"all": Counter(), "slips": Counter(), "others": Counter()}
    for mistake in MISTAKES:
        if (mistake.name in set_aside()) != arguments.set_aside or arguments.only not in mistake.name:
            continue
        with tempfile.TemporaryDirectory() as folder:
            result = femcheck.check(study(mistake, Path(folder), "wrong"), workers=1)
            outcome = grade(mistake, Path(folder), result.findings)
        for group in ("all", "slips" if mistake.is_slip else "others"):
            tallies[group][outcome] += 1
        print(f"{mistake.name:24}{outcome:23}{result.repair or ''}", flush=True)
        if arguments.verbose:
            print(
                f"    {mistake.source}: {mistake.what}",
                *(f"    {f.kind}: {f.text}" for f in result.findings),
                sep="\n",
            )
    print()
    for group, tally in tallies.items():
        print(
            f"{group:8}{tally.total():3}:",
            ", ".join(f"{tally[each]} {each}" for each in (REPAIRED, NONE, FALSE)),
        )
    return int(tallies["all"][FALSE] > 0)


if __name__ == "__main__":
    sys.exit(main())
