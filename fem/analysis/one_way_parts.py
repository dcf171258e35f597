"""Find which bars are slack and which contacts are open, so that a linear analysis can keep them so.

The structure is solved once with every part engaged, and with springs for its contacts, since that is no
mechanism and has no redundant constraint. The search runs on its condensed stiffness. What it finds is then
checked, and if need be corrected, on the structure itself.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from fem.adaptivity.adaptive_static import Response, first_order, solve_static
from fem.adaptivity.refinement import Accuracy
from fem.analysis.stability import refuse_unstable
from fem.arrays import Flags, Floats
from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading
from fem.assembly.mechanisms import most_moved, refuse_mechanism, rigid_motions
from fem.assembly.one_way import Frozen
from fem.assembly.structure import Structure
from fem.caveats import one_way as words
from fem.errors import MechanismError, SolveError, UnstableError
from fem.linalg import memory
from fem.solvers.complementarity import SOFT, find_play, find_slack
from fem.solvers.one_way import condensed, margins
from fem.solvers.prestress import Prestress
from fem.validation import DIRECTIONS

# A force or a play that is less than this share of the largest is zero.
ZERO = 1e-12
# Loads whose work on a mechanism is more than this share of the largest force surely drive it.
DRIVES = 1e-8
# The spring that stands for a contact is this many times as stiff as what it holds. It is no round number, so
# that no textbook load buckles it exactly.
STIFFER = 7.39
# With more parts than this, guesses are first tried on the structure itself, until one is a mechanism.
MANY = 800
# The search holds about so many dense matrices at once.
MATRICES = 4


def under_load(structure: Structure, factors: dict[str, float], accuracy: Accuracy) -> Structure:
    """The structure with its one-way parts as first-order statics leaves them.

    Where it floats between parts that carry nothing, just enough of those are engaged, with their `play`.
    """
    if not len(structure.one_way):
        return structure
    structure.alone()
    return _settled(structure, factors, accuracy, _as_drawn(structure), None)[0]


def kept_under_load(structure: Structure, factors: dict[str, float], accuracy: Accuracy) -> Structure:
    """The same for an analysis about that state, which must then be no mechanism, and says what it keeps."""
    if not len(structure.one_way):
        return structure
    structure.alone()
    frozen, response = _settled(structure, factors, accuracy, _as_drawn(structure), None)
    _refuse_floating(frozen)
    frozen.notes.append(words.kept(frozen, "under the load", _idle(response)))
    return frozen


def kept_at_rest(structure: Structure, accuracy: Accuracy) -> Structure:
    """The structure with its one-way parts as they are under no load. It may be a free body."""
    if not (len(structure.one_way) or structure.pretensioned):
        return structure
    structure.alone()
    released, remarks = _as_drawn(structure), []
    idle = ~released
    if structure.pretensioned or (structure.contacts.gap < 0).any():
        remarks.append(words.PRESTRESS_LEFT_OUT)
        if len(released):
            held, response = _settled(_held_still(structure), {}, accuracy, released, None)
            released, idle = held.one_way.released | (held.one_way.play > 0), _idle(response)
    frozen = _frozen(structure, released)
    try:
        rigid_motions(frozen, Constraints(frozen))
    except MechanismError as error:
        if not released.any():
            raise
        raise MechanismError(words.floats(frozen, released, "under no load"), error.motion) from None
    frozen.notes += [words.kept(frozen, "under no load", idle)] * bool(len(released)) + remarks
    return frozen


def in_second_order(first: Structure, factors: dict[str, float], accuracy: Accuracy) -> Structure:
    """The structure with its parts as the second-order solution leaves them, from that of `first` order."""
    if not len(first.one_way):
        return first
    _refuse_floating(first)
    constraints, released = Constraints(first), first.one_way.released
    prestress = first_order(constraints, Loading(first, factors, built_in=True), accuracy.refining)
    try:
        refuse_unstable(constraints, prestress, accuracy)
    except UnstableError as error:
        # It may yet come to lean on the parts that it moves towards.
        leaning = released & (margins(prestress.state) >= _play_as_drawn(first))
        with suppress(SolveError):
            frozen, response = _settled(first, factors, accuracy, leaning, prestress)
            refuse_unstable(response.state.system.constraints, prestress, accuracy)
            released = frozen.one_way.released
        if released is first.one_way.released:
            raise error from None
    frozen, response = _settled(first, factors, accuracy, released, prestress)
    frozen.notes += [*first.notes, words.kept(frozen, "in second order", _idle(response))]
    return frozen


def _settled(
    structure: Structure,
    factors: dict[str, float],
    accuracy: Accuracy,
    start: Flags,
    prestress: Prestress | None,
) -> tuple[Structure, Response]:
    """The frozen structure in which no part pulls or overlaps, and its solution. `start` is a guess."""

    def solve(frozen: Structure) -> Response:
        refuse_mechanism(frozen, constraints := Constraints(frozen))
        loading = Loading(frozen, factors, built_in=True)
        return solve_static(constraints, loading, accuracy.refining, prestress)

    def corrected(released: Flags, play: Floats) -> tuple[Structure, Response]:
        latest: list[Response] = []

        def wrong(released: Flags) -> Flags:
            latest[:] = [solve(_frozen(structure, released, play))]
            margin, zero = margins(latest[0].state), _zero(latest[0])
            if (loaded := (play > 0) & (abs(margin) > zero)).any():
                raise MechanismError(words.gives_way(structure, loaded))
            return margin < -zero

        if find_slack(wrong, released & (play == 0)) is None:
            raise SolveError(words.undecided(structure, bool(prestress)))
        frozen = latest[0].state.system.structure
        if play.any():
            frozen.notes.append(words.not_unique(frozen, released))
        return frozen, latest[0]

    if len(start) > MANY:
        with suppress(SolveError):
            return corrected(start, np.zeros(len(start)))
    return corrected(*_search(structure, solve, start, prestress))


def _search(
    structure: Structure, solve: Callable[[Structure], Response], start: Flags, prestress: Prestress | None
) -> tuple[Flags, Floats]:
    """The released parts, and the play of those among them that must hold the structure where it floats."""
    bars, contacts = np.zeros(len(structure.one_way.bars)), structure.contacts
    memory.reserve(MATRICES * len(start) ** 2, f"{len(start):,} one-way parts", "use fewer")
    springs = np.maximum(contacts.compliance, 1 / _stand_in(structure, prestress))
    gaps = np.append(bars, contacts.gap.clip(0))
    engaged = solve(Structure(structure.model, frozen=Frozen(np.zeros_like(start), gaps, springs)))
    forces, stiffness, roots = condensed(engaged.state, engaged.factor)
    excess = np.append(bars, 1 - contacts.compliance / springs)
    if (found := find_play(stiffness, forces, gaps * roots, excess, start)) is None:
        raise SolveError(words.undecided(structure, bool(prestress)))
    (released, play), held = found, np.zeros_like(start)
    try:
        refuse_mechanism(trial := _frozen(structure, released), Constraints(trial))
    except MechanismError as error:
        if prestress:
            raise MechanismError(words.floats(trial, released, "in second order"), error.motion) from None
        rows, drift = np.flatnonzero(released), np.zeros(len(play))
        values, vectors = np.linalg.eigh(stiffness[np.ix_(rows, rows)])
        mechanisms = vectors[:, values <= max(SOFT, values[0])]
        drift[rows] = mechanisms @ (mechanisms.T @ play[rows])
        if SOFT * abs(drift).max() > DRIVES * abs(forces).max():
            raise MechanismError(words.gives_way(trial, drift > 1e-3 * drift.max()), error.motion) from None
        # No load drives it, so holding it where it is takes no force.
        held[rows[most_moved(mechanisms)]], play = True, play - drift
    return released, np.where(held, np.maximum(gaps + play / roots, np.finfo(float).tiny), 0.0)


def _frozen(structure: Structure, released: Flags, play: Floats | None = None) -> Structure:
    play = np.zeros(len(released)) if play is None else play
    return Structure(structure.model, frozen=Frozen(released, play, structure.contacts.compliance))


def _play_as_drawn(structure: Structure) -> Floats:
    parts = structure.one_way
    slack = parts.sense * (structure.pretension_strains() * structure.lines.length)[parts.bars]
    return np.append(slack, structure.contacts.gap)


def _as_drawn(structure: Structure) -> Flags:
    """The parts that are released while the nodes are where the model puts them."""
    return _play_as_drawn(structure) > 0


def _zero(response: Response) -> Floats:
    """How small each part's margin must be to count as none."""
    state, (motion, force, _) = response.state, response.errors[0]
    released = state.system.structure.one_way.released
    zero: Floats = np.where(
        released, motion + ZERO * state.largest_motion, force + ZERO * state.largest_force
    )
    return zero


def _idle(response: Response) -> Flags:
    """The parts that are engaged, but carry nothing."""
    return ~response.state.system.structure.one_way.released & (margins(response.state) <= _zero(response))


def _refuse_floating(frozen: Structure) -> None:
    if (held := frozen.one_way.play > 0).any():
        raise MechanismError(words.floats(frozen, held | frozen.one_way.released, "under the load"))


def _stand_in(structure: Structure, prestress: Prestress | None) -> float:
    """A stiffness between those of the whole structure and of one member. Only round-off depends on it."""
    rows, size = np.flatnonzero(~structure.where("rigid")), structure.length_scale
    section = structure.properties(rows, np.full((len(rows), 1), 0.5))
    area = np.where(
        structure.where("truss")[rows, None], section.A, np.maximum(section.Iy, section.Iz) / size**2
    )
    typical = (section.E * area)[:, 0] / structure.lines.length[rows]
    if not len(rows):
        compliance = structure.contacts.compliance
        typical = np.append(abs(structure.spring_stiffness), 1 / compliance[compliance > 0])
    toppling = prestress.state.largest_force[0] / size if prestress else 0.0
    weakening = toppling - structure.spring_stiffness.clip(max=0).sum()
    return STIFFER * float((np.median(typical) if len(typical) else 1.0) + weakening)


def _held_still(structure: Structure) -> Structure:
    """With just enough springs to stop it moving as a free body. Pretension puts no force on those."""
    engaged, model = _frozen(structure, np.zeros_like(structure.one_way.released)), structure.model.copy()
    constraints, stiffness = Constraints(engaged), _stand_in(structure, None)
    if not (motions := rigid_motions(engaged, constraints)).shape[1]:
        return structure
    motions = (motions * constraints.dof_scale[:, None])[: len(model.nodes) * structure.dofs_per_node]
    for dof in most_moved(motions).tolist():
        node, direction = divmod(dof, structure.dofs_per_node)
        spring = {DIRECTIONS[structure.directions[direction]]: stiffness * constraints.dof_scale[dof] ** 2}
        model.add_spring(structure.node_names[node], spring)
    return Structure(model)
