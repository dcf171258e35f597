"""Proportions that no structure has, which come of mixed units.

A textbook model has unit or dimensionless quantities, and may have any size. So but for a rolled section,
only a model whose modulus could be that of a real material is judged.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats
from fem.assembly.loading import Loading
from fem.assembly.member_constants import MASS, MODULI
from fem.assembly.structure import Structure
from fem.caveats.findings import Findings, first_of_each, own
from fem.sections import Section

# No section is so many times as wide as the whole structure, and no arm is so many times as long.
WIDEST, LONGEST_ARM = 5.0, 10.0
# The most that a member's length is of its section's width: for a rolled section, a plain shape, a taut wire.
ROLLED, PLAIN, WIRE = 3e3, 1e4, 1e5
# A modulus above the first is in pascals, since steel's in psf is less. One below the second is in GPa.
PASCALS, GIGAPASCALS = 1e10, 1e3
SAME_UNIT = "give every length in one unit"


class Sizes(NamedTuple):
    """At the start of each member; zero where it has none. `radius` is the greater one of gyration."""

    A: Floats
    Iy: Floats
    Iz: Floats
    E: Floats
    mass: Floats
    radius: Floats
    real: Flags


def sizes_of(structure: Structure) -> Sizes:
    A, Iy, Iz, E, mass = structure._constants[:, [0, 1, 2, MODULI.start, MASS]].T
    radius = np.sqrt(np.maximum(Iy, Iz) / np.maximum(A, 1e-300))
    return Sizes._make(each[structure.detail] for each in (A, Iy, Iz, E, mass, radius, is_real(E)))


def is_real(E: Floats | float) -> Flags:
    """Real moduli start at about 10, in GPa. A power of ten is a round number that stands for any."""
    return (E > 10) & ~_is_round(E)


def _is_round(values: Floats | float) -> Flags:
    power = np.log10(np.maximum(values, 1e-300))
    return np.asarray(abs(power - np.round(power)) < 1e-9)


def first_odd(structure: Structure, odd: Flags, text: Callable[[int], str]) -> Findings:
    """For each model, the `text` of its first odd member, which has {member} in the place of the name."""
    for model, row, more in first_of_each(structure.members.owner, np.flatnonzero(odd)):
        yield model, text(row).replace("{member}", f"member {own(structure.member_names[row])!r}") + more


def section_of(structure: Structure, row: int) -> tuple[str, Section]:
    name = str(structure.details[structure.detail[row]].section)
    return f"section {own(name)!r} of {{member}}", structure.model.sections[name]


def longest_arms(structure: Structure) -> Floats:
    """For each model, the length beyond which an offset, a bow or a support's movement is a slip."""
    # The tips of offsets count in `length_scales`, and must not here.
    points = structure.points[: len(structure.node_number)].reshape(structure.n_models, -1, 3)
    curved = structure.members.largest(structure.lines.length * (structure.lines.angle > 0))
    size = np.maximum(np.ptp(points, axis=1).max(1), curved)
    return np.where(structure.members.any(sizes_of(structure).real) & (size > 0), LONGEST_ARM * size, np.inf)


def out_of_scale(structure: Structure, loadings: list[Loading], mass_counts: bool) -> Findings:
    """`loadings` are all that the analysis applies."""
    sizes = sizes_of(structure)
    # A shape is 1.9 to 6 times as wide as its radius of gyration. That spares most members a closer look.
    wide = 6 * sizes.radius > WIDEST * structure.member_scales
    slender = structure.lines.length > ROLLED * 1.9 * sizes.radius
    in_other_units = np.where(sizes.A > 1, sizes.E > PASCALS, sizes.real & (sizes.E < GIGAPASCALS))
    if (suspect := (wide | slender | in_other_units) & (sizes.A > 0)).any():
        yield from _shapes(structure, sizes, suspect, loaded=bool(loadings))
        yield from _inertias(structure, sizes)
        yield from _areas(structure, sizes, mass_counts)
    for loading in loadings:
        yield from _gravity(structure, sizes, math.hypot(*loading.acceleration))


def _shapes(structure: Structure, sizes: Sizes, suspect: Flags, loaded: bool) -> Findings:
    """A member may be shorter than its section is wide, in a fine mesh. The whole structure may not."""

    def misfit(row: int) -> str:
        detail, (place, section) = structure.details[structure.detail[row]], section_of(structure, row)
        if not section.shape or not ((unit := section.unit) or sizes.real[row]):
            return ""
        width, E = max(value for _, value in section.dimensions), sizes.E[row]
        advice = f"the section is in {unit!r}, so give every length in that unit, or change `unit`"
        advice = advice if unit else SAME_UNIT
        if width > WIDEST * (size := structure.member_scales[row]):
            return f"{place} is {width:g} across, but the whole structure measures only {size:.3g}; {advice}"
        if unit and unit != "m" and E > PASCALS:
            return f'{place} is in {unit!r}, but E = {E:g} looks like pascals, which need unit = "m"'
        if unit == "m" and sizes.real[row] and E < GIGAPASCALS:
            return (
                f"{place} is in metres, but E = {E:g} looks like GPa; with newtons and metres, write {E:g}e9"
            )
        # A cable or a pipe on a bed may have any length, and so may a member that tapers from a point.
        if detail.kind in ("cable", "rigid") or detail.foundation or detail.end_section:
            return ""
        # Whether the load does pull a wire taut is seen with the strains.
        wire = section.shape == "circle" and loaded
        if (length := structure.lines.length[row]) > 1.001 * width * (
            ROLLED if unit else WIRE if wire else PLAIN
        ):
            return f"{place} is only {width:g} across, but the member is {length:.5g} long; {advice}"
        return ""

    if any(each.shape for each in structure.model.sections.values()):
        odd = suspect.copy()
        odd[suspect] = [bool(misfit(row)) for row in np.flatnonzero(suspect).tolist()]
        yield from first_odd(structure, odd, misfit)


def _inertias(structure: Structure, sizes: Sizes) -> Findings:
    """Constants that are out of scale, and yet do not stand for a member that cannot bend or stretch."""
    A, Iy, Iz, _, _, radius, real = sizes
    length, most = structure.lines.length, np.maximum(Iy, Iz)
    least = np.where(Iy * Iz > 0, np.minimum(Iy, Iz), most)
    bends = (least > 0) & ~(structure.where("truss") | structure.where("rigid"))
    bedded, limit = structure.where("on_foundation"), np.maximum(10, A * structure.member_scales**2)
    # A huge I is a rigid member's if anything else can give way, or if hinges leave it nothing to bend.
    huge = bends & ~_is_round(A) & (least > limit)
    huge &= ~_spared(structure, (bends & ~huge) | bedded | structure.where("shears"))
    huge &= ~structure.where("hinges")
    # To be rigid about one axis, it would be a number of one digit, or such a multiple of the other I.
    ratio = most / np.maximum(least, 1e-150)
    huge |= bends & (least < limit) & (most > limit) & ~(_has_one_digit(most) | _has_one_digit(ratio))
    # A wire may be so slender, but it is solid, and its radius of gyration is small for its area.
    tiny = bends & (length > PLAIN * np.maximum(np.sqrt(A), radius)) & (radius**2 > A / 4)
    odd = real & (huge | (tiny & ~(bedded | structure.where("tapered"))))
    odd[odd] = [not section_of(structure, row)[1].shape for row in np.flatnonzero(odd).tolist()]

    def text(row: int) -> str:
        has = f"has A = {A[row]:g} and a radius of gyration of {radius[row]:.3g}"
        advice = f"{SAME_UNIT}, in A and I too"
        return f"{section_of(structure, row)[0]} {has}, but the member is {length[row]:.5g} long; {advice}"

    return first_odd(structure, odd, text)


def _has_one_digit(values: Floats) -> Flags:
    return np.asarray(_is_round(values[:, None] / np.arange(1, 10)).any(1))


def _areas(structure: Structure, sizes: Sizes, mass_counts: bool) -> Findings:
    """A huge area stands for a member that cannot stretch, unless it has mass or nothing else gives way."""
    A, truss, length = sizes.A, structure.where("truss"), structure.lines.length
    # No section has a second moment below A^2 / (4 pi) about both axes.
    huge = (
        sizes.real & (sizes.E > PASCALS) & (A > 1) & np.where(truss, length**2 < A, 1e3 * sizes.radius**2 < A)
    )
    weighty = mass_counts & (sizes.mass > 100 * A)  # as the lightest timber is, in kg/m^3
    spared = _is_round(A) | _spared(structure, ~(huge & truss) & ~structure.where("rigid"))

    def text(row: int) -> str:
        advice = "E looks like pascals, which need A in square metres"
        if weighty[row] and not truss[row]:
            advice += "; if it must not stretch, give it axial = false"
        return f"{{member}} has A = {A[row]:g}, and is {length[row]:.5g} long; {advice}"

    return first_odd(structure, huge & (weighty | ~spared), text)


def _spared(structure: Structure, giving: Flags) -> Flags:
    """The members of each model in which a spring, or one of the members that are `giving`, can deform."""
    spared = structure.members.any(giving | structure.where("springs"))
    spared[structure.nodes.owner[structure.spring_nodes]] = True
    return np.asarray(structure.members.spread(spared))


def _gravity(structure: Structure, sizes: Sizes, g: float) -> Findings:
    """Whatever the unit of force, sound runs through a structural solid at 1 to 13 km/s."""
    if not (9.8 <= g <= 9.82 or 9800 <= g <= 9820):
        return
    weighs = sizes.real & (sizes.mass > 0)
    density = np.where(weighs, sizes.mass / np.maximum(sizes.A, 1e-300), 1)
    # Gravity is in one unit of length. Which members' speeds would be right in the other?
    unit, other, meant, factor = ("m", "mm", 9810, 1e-6) if g < 10 else ("mm", "m", 9.81, 1e-3)
    speed = factor * np.sqrt(sizes.E / density)
    odd = weighs & ~_is_round(density) & (speed > 1) & (speed < 13)
    # A member that is all but weightless may look so by chance, but not all those of a model.
    odd &= ~structure.members.spread(structure.members.any(weighs & ~odd))
    for model, row, _ in first_of_each(structure.members.owner, np.flatnonzero(odd)):
        text = (
            f"a gravity of {g:g} is in {unit}/s^2, but E = {sizes.E[row]:g} and a density of {density[row]:g}"
        )
        yield model, f"{text} look like those of a model in {other}, where it is {meant:g}"
