"""Sizes that no structure has, which come of mixed units.

A textbook model has unit or dimensionless quantities, and may have any size. So but for a rolled section,
only a model whose modulus could be that of a real material is judged.
"""

from __future__ import annotations

import math

import numpy as np

from fem.arrays import Flags, Floats
from fem.assembly.member_constants import MASS, MODULI
from fem.assembly.structure import Structure
from fem.caveats import Caveats
from fem.caveats.findings import Findings, by_model, first_of_each, own
from fem.model.loads import Load
from fem.model.records import MemberProperties
from fem.sections import Section
from fem.sections.shapes import DIMENSIONS
from fem.solvers.equilibrium import Equilibrium

# No section is so many times as wide as the whole structure, and no arm is so many times as long.
WIDEST, LONGEST_ARM = 5.0, 10.0
# The most that a member's length is of its section's width: for a rolled section, a plain shape, and a wire.
ROLLED, PLAIN, WIRE = 3e3, 1e4, 1e5
# The width of a shape is between about two and five times its greater radius of gyration.
LEAST_RADII, MOST_RADII = 1.9, 6.0
# A modulus above the first is in pascals, since steel's in psf is less. One below the second is in GPa.
PASCALS, GIGAPASCALS = 1e10, 1e3
# The density in kg/m^3 of the lightest timber.
LIGHTEST = 100.0
# No structural material is elastic at this strain.
STRAIN = 0.1
SAME_UNIT = "give every length in one unit"


def _constants(structure: Structure) -> tuple[Floats, Floats, Floats, Floats]:
    """A, Iy, Iz and E at the start of each member; zero where it has none."""
    table = structure._constants
    A, Iy, Iz, E = (table[:, column][structure.detail] for column in (0, 1, 2, MODULI.start))
    return A, Iy, Iz, E


def _is_real(E: Floats) -> Flags:
    """Real moduli start at about 10, in GPa. A power of ten is a round number that stands for any."""
    return (E > 10) & ~_is_round(E)


def _is_round(values: Floats) -> Flags:
    power = np.log10(np.maximum(values, 1e-300))
    return np.asarray(abs(power - np.round(power)) < 1e-9)


def longest_arms(structure: Structure) -> Floats:
    """For each model, the length beyond which an offset, a bow or a support's movement is a slip."""
    # The tips of offsets count in `length_scales`, and must not here.
    points = structure.points[: len(structure.node_number)].reshape(structure.n_models, -1, 3)
    curved = structure.members.largest(structure.lines.length * (structure.lines.angle > 0))
    size = np.maximum(np.ptp(points, axis=1).max(1), curved)
    real = structure.members.any(_is_real(_constants(structure)[3]))
    return np.where(real & (size > 0), LONGEST_ARM * size, np.inf)


def sections_out_of_scale(structure: Structure) -> Findings:
    """A member may be shorter than its section is wide, in a fine mesh. The whole structure may not."""
    A, Iy, Iz, E = _constants(structure)
    length, size = structure.lines.length, structure.member_scales
    radius = np.sqrt(np.maximum(Iy, Iz) / np.maximum(A, 1e-300))
    # The constants pick out the few members whose sections are worth a look.
    wide = (radius > WIDEST / MOST_RADII * size) | ((E > PASCALS) & (A > 1))
    slender = (length > ROLLED * LEAST_RADII * radius) & (length**2 > (ROLLED / MOST_RADII) ** 2 * A)
    suspect = (wide | slender | ((E > 10) & (E < GIGAPASCALS) & (A < 1))) & (radius > 0)
    if not suspect.any():
        return
    sections, details, real = structure.model.sections, structure.details, _is_real(E)
    texts = {}
    if any(each.shape for each in sections.values()):
        for row in np.flatnonzero(suspect).tolist():
            detail = details[structure.detail[row]]
            section = sections[str(detail.section)]
            judged = section.shape and (real[row] or section.shape not in DIMENSIONS)
            if judged and (text := _misfit(section, detail, length[row], size[row], E[row])):
                texts[row] = text
    if (suspect & real & (wide | slender)).any():
        for row in np.flatnonzero(real & _odd_constants(structure, radius)).tolist():
            if not sections[str(details[structure.detail[row]].section)].shape:
                texts[row] = (
                    f"has A = {A[row]:g} and a radius of gyration of {radius[row]:.3g}, but the member is "
                    f"{length[row]:.5g} long; {SAME_UNIT}, in A and I too"
                )
    for model, row, more in first_of_each(structure.members.owner, np.array(sorted(texts), dtype=int)):
        section_name, member = str(details[structure.detail[row]].section), structure.member_names[row]
        yield model, f"section {own(section_name)!r} of member {own(member)!r} {texts[row]}{more}"


def _odd_constants(structure: Structure, radius: Floats) -> Flags:
    """Constants that are out of scale, and yet do not stand for a member that cannot bend or stretch."""
    A, Iy, Iz, _ = _constants(structure)
    least = np.where(Iy * Iz > 0, np.minimum(Iy, Iz), Iy + Iz)
    bends = (least > 0) & ~(structure.where("truss") | structure.where("rigid"))
    huge = bends & ~_is_round(A) & (least > 10) & (least > A * structure.member_scales**2)
    # A huge I is a rigid member's if anything else can give way, or if hinges leave it nothing to bend.
    bedded = structure.where("on_foundation")
    spared = _spared(structure, (bends & ~huge) | bedded | structure.where("shears"))
    huge &= ~(spared | structure.where("hinges"))
    # A wire may be so slender, but it is solid, and its radius of gyration is small for its area.
    length, bedded = structure.lines.length, bedded | structure.where("tapered")
    tiny = bends & ~bedded & (length > PLAIN * np.maximum(np.sqrt(A), radius)) & (radius**2 > A / 4)
    return np.asarray(huge | tiny)


def _misfit(section: Section, detail: MemberProperties, length: float, size: float, E: float) -> str:
    width, unit = max(value for _, value in section.dimensions), section.unit
    advice = f"the section is in {unit!r}, so give every length in that unit, or change `unit`"
    advice = advice if unit else SAME_UNIT
    if width > WIDEST * size:
        return f"is {width:g} across, but the whole structure measures only {size:.3g}; {advice}"
    if unit and unit != "m" and E > PASCALS:
        return f'is in {unit!r}, but E = {E:g} looks like pascals, which need unit = "m"'
    if unit == "m" and E < GIGAPASCALS and _is_real(np.array(E)):
        return f"is in metres, but E = {E:g} looks like GPa; with newtons and metres, write {E:g}e9"
    # A cable or a pipe on a bed may have any length, and so may a member that tapers from a point.
    if detail.kind in ("cable", "rigid") or detail.foundation or detail.end_section:
        return ""
    most = ROLLED if unit else WIRE if section.shape == "circle" else PLAIN
    if length > 1.001 * most * width:
        return f"is only {width:g} across, but the member is {length:.5g} long; {advice}"
    return ""


def areas_out_of_scale(structure: Structure, mass_counts: bool) -> Findings:
    """A huge area stands for a member that cannot stretch, unless it has mass or nothing else gives way."""
    A, Iy, Iz, E = _constants(structure)
    if not (huge := (E > PASCALS) & (A > 1)).any():
        return
    # No section has a second moment below A^2 / (4 pi) about both axes.
    truss, length = structure.where("truss"), structure.lines.length
    huge &= _is_real(E) & np.where(truss, length**2 < A, 1e3 * np.maximum(Iy, Iz) < A**2)
    mass = structure._constants[:, MASS][structure.detail]
    weighty = mass_counts & (mass > LIGHTEST * A)
    spared = _spared(structure, ~(huge & truss) & ~structure.where("rigid"))
    for model, row, more in first_of_each(
        structure.members.owner, np.flatnonzero(huge & (weighty | ~(spared | _is_round(A))))
    ):
        text = (
            f"member {own(structure.member_names[row])!r} has A = {A[row]:g}, and is {length[row]:.5g} long"
        )
        advice = "; if it must not stretch, give it axial = false" if weighty[row] and not truss[row] else ""
        yield model, f"{text}{more}; E looks like pascals, which need A in square metres{advice}"


def _spared(structure: Structure, giving: Flags) -> Flags:
    """The members of each model in which a spring, or one of the members that are `giving`, can deform."""
    spared = structure.members.any(giving | structure.where("springs"))
    spared[structure.nodes.owner[structure.spring_nodes]] = True
    return np.asarray(structure.members.spread(spared))


def impossible_strains(state: Equilibrium) -> Caveats:
    return by_model(state.system.structure, _strained(state))


def _strained(state: Equilibrium) -> Findings:
    """The bending strain is taken at the radius of gyration, where it is less than at the edge."""
    structure, system, thermal = state.system.structure, state.system, state.loading.free_strain
    A, Iy, Iz, E = _constants(structure)
    if not (judged := _is_real(E) & (A != 1) & (Iy != 1) & (Iz != 1)).any():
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
    A, _, _, E = _constants(structure)
    for row in np.flatnonzero(_is_real(E) & (A != 1)).tolist():
        detail, chord = structure.details[structure.detail[row]], structure.lines.length[row]
        place = f"member {structure.member_names[row]!r}"
        if detail.length and not 1 / (1 + STRAIN) < detail.length / chord < 300:
            return [
                f"{place} has the length {detail.length:g}, but its nodes are {chord:.5g} apart; {SAME_UNIT}"
            ]
        if (strain := abs(detail.pretension) / (E[row] * A[row])) > STRAIN:
            advice = "check that E, the section and the pretension have like units"
            return [
                f"its pretension strains {place} by {strain:.2g}, which no elastic material takes; {advice}"
            ]
    return []
