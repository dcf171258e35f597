"""What a linear analysis says of the bars that are slack and the contacts that are open."""

from __future__ import annotations

import numpy as np

from fem.adaptivity.eigenproblem import Eigenproblem
from fem.arrays import Flags, Floats
from fem.assembly.structure import Structure
from fem.caveats import Caveats
from fem.model.advice import use_nonlinear
from fem.solvers.one_way import margins

MOST_NAMES = 6
PRESTRESS_LEFT_OUT = "the forces of a pretension or a negative gap change the stiffness only with prestress"


def kept(structure: Structure, when: str, idle: Flags) -> str:
    """`idle` are the parts that are engaged, but carry nothing."""
    released = structure.one_way.released
    text = f"{when} all the one-way parts are engaged, and this analysis keeps them so"
    if released.any():
        text = f"{when} {_released(structure, released)}, and this analysis "
        text += "keeps every one-way part as it is then"
    if idle.any():
        names = " and ".join(name for name, _ in _named(structure, idle) if name)
        text += f"; with no force in {names}, the structure is softer in one direction than it is taken to be"
    return text


def floats(structure: Structure, released: Flags, when: str) -> str:
    return (
        f"{when} {_released(structure, released)}, which leaves a mechanism. This analysis cannot follow it "
        f"until something takes hold. With the loads on, {use_nonlinear(structure.model)}"
    )


def gives_way(structure: Structure, released: Flags) -> str:
    return (
        f"the structure is a mechanism once {_released(structure, released)}: "
        "what is left cannot carry the load"
    )


def not_unique(structure: Structure, released: Flags) -> str:
    return (
        f"{_released(structure, released)}, which leaves the structure free to move. No load drives that "
        "motion, so the forces are right, but the displacements are only one of many answers"
    )


def undecided(structure: Structure, second_order: bool) -> str:
    text = "it cannot be decided which of the one-way parts are slack or open"
    advice = " in second order, and the structure may be unstable once some let go; "
    return text + (advice + use_nonlinear(structure.model)) * second_order


def changes_before_buckling(problem: Eigenproblem, factors: Floats) -> Caveats:
    """The parts are frozen at a factor of 1. With a preload, they may not be so at the first of `factors`."""
    structure = problem.structure
    if not (len(structure.one_way) and problem.reference and problem.preload):
        return [[]] * structure.n_models
    growing, constant = margins(problem.reference.state), margins(problem.preload.state)
    state, critical = problem.reference.state, factors.item()
    noise = 1e-9 * np.where(structure.one_way.released, state.largest_motion, state.largest_force)
    if not (wrong := (abs(growing) > noise) & (constant + critical * growing < -critical * noise)).any():
        return [[]]
    at = np.where(wrong, -constant / np.where(wrong, growing, 1), np.inf)
    first = np.arange(len(at)) == abs(at - 1).argmin()
    name = "".join(name for name, _ in _named(structure, first))
    return [
        [
            f"{name} lets go or takes hold at {at[first].item():.4g} times the load, so the structure that "
            f"buckles is not the one that was analysed; {use_nonlinear(structure.model)}"
        ]
    ]


def _released(structure: Structure, chosen: Flags) -> str:
    named = zip(_named(structure, chosen), ("slack", "open"))
    return " and ".join(f"{name} {verb} {state}" for (name, verb), state in named if name)


def _named(structure: Structure, chosen: Flags) -> list[tuple[str, str]]:
    """Words for the chosen bars and for the chosen contacts, each with its form of "to be"."""
    parts = structure.one_way
    bars = [repr(structure.member_names[row]) for row in parts.bars[chosen[: len(parts.bars)]]]
    nodes = [each.node for each in parts.contacts]
    contacts = [
        repr(nodes[row]) + f" (number {row + 1})" * (nodes.count(nodes[row]) > 1)
        for row in np.flatnonzero(chosen[len(parts.bars) :]).tolist()
    ]
    return [_listed("member", "members", bars), _listed("the contact at", "the contacts at", contacts)]


def _listed(one: str, several: str, names: list[str]) -> tuple[str, str]:
    if len(names) < 2:
        return "".join(f"{one} {name}" for name in names), "is"
    if len(names) > MOST_NAMES:
        names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1:,} more"]
    return f"{several} {', '.join(names[:-1])} and {names[-1]}", "are"
