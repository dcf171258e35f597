"""Make slips in the sample models and the manual's examples, and count what becomes of them.

python tests/slips/count_slips.py [--count 600] [--seed 0] [--show]
"""

import argparse
import contextlib
import functools
import io
import json
import re
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from slip_kinds import draw, plain

from compare.cli import main

ROOT = Path(__file__).parents[2]
REFUSED, WARNED, UNCHANGED, OTHER = OUTCOMES = ("refused", "warned", "unchanged", "another structure")
COMMANDS = {
    "model": ("static", "buckle", "modes --modes 1"),
    "study": ("check --workers 1 --no-diagnosis",),
}
COMPARED = ("displacements", "reactions", "load_factors", "frequencies")


class Sample(NamedTuple):
    """`beside` are the names and texts of the other files on its page, which it may need."""

    files: str
    name: str
    text: str
    beside: tuple[tuple[str, str], ...] = ()


class Answer(NamedTuple):
    """`warnings` are without their numbers, so that one which a sound file has too is known again."""

    refused: bool
    warnings: frozenset[str]
    values: tuple[float, ...]
    verdict: str


def samples():
    found = [
        Sample("model", path.name, plain(path.read_text("utf-8")))
        for path in sorted((ROOT / "models" / "samples").glob("*.toml"))
    ]
    for page in sorted((ROOT / "docs").glob("*.md")):
        files = tuple(re.findall(r"^# file: (\S+)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S))
        for name, text in files:
            if name.endswith(".toml"):
                kind = "study" if re.search("^measure =", text, re.M) else "model"
                found.append(Sample(kind, f"{page.name}: {name}", plain(text), files))
    return found


@functools.cache
def answer(sample, text, command):
    """Any exception here would be a traceback for the user."""
    out, errors = io.StringIO(), io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, content in (*sample.beside, ("slip.toml", text)):
            Path(name).write_text(content, "utf-8")
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
            status = main([*command.split(), "slip.toml", "--json"])
    warnings = frozenset(
        re.sub(r"[-+]?\d[\d.,e+-]*", "#", line)[:70] for line in errors.getvalue().splitlines()
    )
    if status == 2:
        return Answer(True, warnings, (), "")
    content = json.loads(out.getvalue())
    if sample.files == "model":
        return Answer(False, warnings, tuple(_numbers([content.get(key) for key in COMPARED])), "")
    values, cases = [], content["cases"]
    for case in cases:
        peak = max(np.abs(case["worst"]["solver"]).flat)
        values += [case["points"], case["tolerance"], *case["error_range"], np.log1p(peak)]
        if case["counts"]["error"]:  # It says which points were refused, and why.
            warnings |= {"no value"}
    return Answer(False, warnings, tuple(values), "; ".join(f"{c['claim']} {c['verdict']}" for c in cases))


def _numbers(content):
    if isinstance(content, dict | list):
        for each in content.values() if isinstance(content, dict) else content:
            yield from _numbers(each)
    elif content is not None:
        yield content


def _same(first, second):
    if (len(first.values), first.verdict) != (len(second.values), second.verdict):
        return False
    noise = 1e-9 if first.verdict else 1e-12 * max(map(abs, first.values), default=0)
    return np.allclose(first.values, second.values, rtol=1e-5, atol=noise)


def outcome(sample, text):
    """A model is refused if statics refuses it. Else it counts as silent if any analysis changes silently."""
    found = set()
    for command in COMMANDS[sample.files]:
        sound, slipped = answer(sample, sample.text, command), answer(sample, text, command)
        if sound.refused:
            continue
        if slipped.refused and not found:
            return REFUSED
        if slipped.refused:
            found.add(REFUSED)
        elif slipped.warnings - sound.warnings:
            found.add(WARNED)
        else:
            found.add(UNCHANGED if _same(sound, slipped) else OTHER)
    return next(each for each in (OTHER, WARNED, REFUSED, UNCHANGED) if each in found)


def changed_lines(sample, text):
    before, after = (Counter(each.splitlines()) for each in (sample.text, text))
    return f"{sample.name}: {list(before - after)} -> {list(after - before)}"


def report(count, seed, show):
    counts, silent = defaultdict(Counter), defaultdict(list)
    for kind, sample, text in draw(samples(), count, seed):
        result, name = outcome(sample, text), f"{kind.files}: {kind.name}"
        counts[name][result] += 1
        if result == OTHER:
            verdict = answer(sample, text, COMMANDS[sample.files][0]).verdict
            silent[name].append(f"{changed_lines(sample, text)} {verdict}")
    counts["all"] = sum(counts.values(), Counter())
    print(f"{'':46}{'  '.join(OUTCOMES)}")
    for name, row in counts.items():
        print(f"{name:46}" + "  ".join(f"{row[each] or '':>{len(each)}}" for each in OUTCOMES))
    print("\nThese kinds gave another structure or study, with no warning:")
    for name, slips in silent.items():
        print(f"  {name} ({len(slips)})", *(slips if show else ()), sep="\n      ")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=600)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", action="store_true", help="list each slip that passed in silence")
    report(**vars(parser.parse_args()))
