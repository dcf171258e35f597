"""Strains of a size that no elastic material takes, and wires that are pushed. Both come of mixed units."""

from __future__ import annotations

import math

import numpy as np

from fem.assembly.structure import Structure
from fem.caveats import Caveats
from fem.caveats.findings import Findings, by_model, first_of_each, own
from fem.caveats.units import PLAIN, SAME_UNIT, WIRE, Sizes, first_odd, section_of, sizes_of
from fem.model.loads import Load
from fem.solvers.equilibrium import Equilibrium

# No structural material is elastic at this strain.
STRAIN = 0.1


def impossible_strains(state: Equilibrium) -> Caveats:
    structure = state.system.structure
    sizes = sizes_of(structure)
    return by_model(structure, [*_strained(state, sizes), *_slack_wires(state, sizes)])


def _slack_wires(state: Equilibrium, sizes: Sizes) -> Findings:
    """A round bar too slender for anything but a wire, and which the load pushes on."""
    structure = state.system.structure
    length, diameter = structure.lines.length, 4 * sizes.radius
    odd = sizes.real & (length > 1.001 * PLAIN * diameter) & (length <= 1.001 * WIRE * diameter)
    if not odd.any():
        return
    odd &= state.mean_axial_forces < -1e-6 * structure.members.spread(state.largest_force)
    odd &= ~(structure.where("on_foundation") | structure.where("tapered"))
    odd[odd] = [section_of(structure, row)[1].shape == "circle" for row in np.flatnonzero(odd).tolist()]
    yield from first_odd(
        structure,
        odd,
        lambda row: (
            f"{section_of(structure, row)[0]} is only {diameter[row]:.5g} across, but the member is "
            f"{length[row]:.5g} long and in compression; {SAME_UNIT}"
        ),
    )


def _strained(state: Equilibrium, sizes: Sizes) -> Findings:
    """The bending strain is taken at the radius of gyration, where it is less than at the edge."""
    structure, system, thermal = state.system.structure, state.system, state.loading.free_strain
    A, Iy, Iz, E = sizes[:4]
    if not (judged := sizes.real & (A != 1) & (Iy != 1) & (Iz != 1)).any():
        return
    # The axial force and the two moments that each give a unit strain.
    unit = E * np.sqrt(A * np.array([A, Iy, Iz]))
    unit[(unit == 0) | ~judged] = np.inf
    force, moment = map(structure.members.spread, (state.largest_force, state.largest_moment))
    bound = force / unit[0] + moment / unit[1] + moment / unit[2]
    if bound.max() <= STRAIN and abs(thermal).max() <= STRAIN:
        return
    judged &= ~(structure.where("rigid") | structure.where("tapered"))
    # A modulus below 10,000 is real only in GPa, and is then a slip only beside a section in metres.
    judged &= (E > 1e4) | ((A < 1) & (np.maximum(Iy, Iz) < 0.01))
    unit[0, ~structure.where("stretches")] = np.inf
    forces = system.by_member([abs(each.values[:, :6]).max(2) for each in state.forces], 6)
    elastic = (forces[:, [0, 4, 5]].T / unit).max(0)
    radii = np.sqrt(np.array([A, Iy, Iz]) / np.maximum(A, 1e-300))
    free = (abs(thermal).T * radii).max(0)
    for strain, cause, advice in (
        (free, "its temperature", "check the material's expansion, which is about 1.2e-5 for steel"),
        (elastic * (free <= STRAIN), "the load", "check that E, the section and the loads have like units"),
    ):
        rows = np.flatnonzero(judged & (strain > STRAIN))
        for model, row, _ in first_of_each(
            structure.members.owner, rows[np.argsort(-strain[rows], kind="stable")]
        ):
            loads = [each for each in structure.models[model].loads if each.case in state.loading.factors]
            if not (loads and all(map(_is_unit, loads))):
                text = f"{cause} strains member {own(structure.member_names[row])!r} by {strain[row]:.2g}"
                yield model, f"{text}, which no elastic material takes; {advice}"


def _is_unit(load: Load) -> bool:
    """A unit load gives an answer to be scaled, however large."""
    keys = ("force", "moment", "linear", "torque", "pressure", "temperature", "gradient", "gravity")
    numbers = [amount for _, amount in getattr(load, "displacement", ())]
    numbers += [number for key in keys for number in np.ravel(getattr(load, key, 0.0)).tolist()]
    return {0, 1}.issuperset(map(abs, numbers)) or math.isclose(math.hypot(*numbers), 1)


def misfitting_ties(structure: Structure) -> list[str]:
    """For a single model: a cable or a bar that would have to stretch impossibly to reach its nodes."""
    if not any(each.length or each.pretension for each in structure.details):
        return []
    sizes = sizes_of(structure)
    for row in np.flatnonzero(sizes.real & (sizes.A != 1)).tolist():
        detail, chord = structure.details[structure.detail[row]], structure.lines.length[row]
        place = f"member {structure.member_names[row]!r}"
        if detail.length and not 1 / (1 + STRAIN) < detail.length / chord < 300:
            return [
                f"{place} has the length {detail.length:g}, but its nodes are {chord:.5g} apart; {SAME_UNIT}"
            ]
        if (strain := abs(detail.pretension) / (sizes.E[row] * sizes.A[row])) > STRAIN:
            advice = "check that E, the section and the pretension have like units"
            return [
                f"its pretension strains {place} by {strain:.2g}, which no elastic material takes; {advice}"
            ]
    return []
