"""The search for a repair, and its outcome in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from compare.case.claims import EXACT, percent
from compare.case.points import describe, needs
from compare.diagnose.repair.changes import Change
from compare.diagnose.repair.narrowing import Narrow
from compare.diagnose.repair.repairing import Repair, Repairer
from compare.diagnose.space import Space
from compare.diagnose.wording import listed
from compare.verdict.results import Finding

# The built-in models' reference loads.
LOADS = ("magnitude", "thrust")


def offered(repairs: Sequence[Repair], space: Space, assumption: str = "") -> Iterator[Finding]:
    """Under an `assumption` the changed formula still fails its claim, so it is not a repair."""
    for rival, repair in enumerate(repairs):
        change = repair.change
        if rival:
            text = (
                f"Another change fits as well, and no point was found to tell the two apart: {change.words}."
            )
        else:
            opening = "The formula has a mistake" if assumption else "The formula can be repaired"
            text = f"{opening}: {change.words}. {_place(change)}{_evidence(repair, space, assumption)}"
        kind, value = ("assumption", None) if assumption else ("repair", change.expression)
        lines = change.marked_lines(("", "or: ") if rival else ("was:", "now:"))
        yield Finding(kind, text, value, (*lines, *(() if rival else _source(change))), change.typeset())


def offered_in_part(narrow: Narrow, space: Space) -> Finding:
    """It is a repair only if it has held at fresh points of some range."""
    change = narrow.change
    point, formula, solver = narrow.failure
    fails = f"at the fresh point {describe(point)}, where it gives {formula:.6g} and the solver {solver:.6g}"
    if narrow.repair:
        (finding,) = offered([narrow.repair], space)
        text = f"Those points, like the grid's, have {narrow.condition}. The changed formula fails {fails}."
        # An exact equality is no filter to recommend, and a grid that ties its parameters needs none.
        if "==" not in narrow.condition:
            text += f' To claim only that range, give the grid where = "{narrow.condition}".'
        return replace(finding, text=f"{finding.text} {text}")
    text = f"One change fits the whole grid: {change.words}. {_place(change)}But it fails {fails}."
    text += " No range was found in which it holds, so it may fit by chance; a wider grid would tell."
    return Finding("note", text, None, (*change.marked_lines(("was:", "try:")), *_source(change)))


def _place(change: Change) -> str:
    return f"That is computed at {listed(list(map(str, change.source)))}. " if change.source else ""


def _source(change: Change) -> list[str]:
    return [f"{line.file}:{line.number}: {line.code}" for line in change.source if line.code]


def _evidence(repair: Repair, space: Space, assumption: str) -> str:
    agrees = "agrees with" if repair.error <= EXACT else f"comes within {percent(repair.error)} of"
    text = f"With this change it {agrees} the solver at {repair.points} fresh points"
    if repair.varied:
        text += f", with {listed(repair.varied)} varied as well"
    if assumption:
        text += f", but only if {assumption}"
    used = sorted(space.behind(repair.change.candidate.tree.symbols) & set(needs(space.case.model).names))
    if ignored := [name for name in used if space.values[name] and space.is_inert(name)]:
        text += f". The model does not depend on {listed(ignored)}, so the fault may lie in the model"
    # A formula for a critical load takes the model's load to be one, which needs no saying.
    is_factor = space.case.measure.label.startswith(("load factor", "load_factor"))
    missed = [name for name in repair.missed if not (is_factor and space.values[name] == 1 and name in LOADS)]
    if missed:
        values = listed([describe({name: space.values[name]}) for name in missed])
        text += f". It holds only for the model's {values}"
    return f"{text}."


def in_vain(repairer: Repairer) -> Finding:
    if obstacle := repairer.obstacle:
        return Finding("note", f"No repair was sought, since {obstacle}.")
    return Finding(
        "note",
        f"No repair was found among {repairer.evidence.trials:,} small edits and pairs of edits: of numbers, "
        "signs, exponents, symbols, functions, units of angle, roots, brackets, branches and missing terms.",
    )
