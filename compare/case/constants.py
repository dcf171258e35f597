"""The constants of a model's sections and materials, under the names that a study's expressions use."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any

from fem import Material, Model, Section
from fem.sections.stresses import section_moduli

# What a formula of buckling or vibration is usually made of, and so what a repair may put into it.
USUAL = ("A", "Iy", "Iz", "J", "Cw", "E", "G")
# Constants that are easily taken for each other. A repair may put either in place of the other.
TWINS = (("Wy", "Wz"), ("Ay", "Az"), ("I_weak", "I_strong"), ("beta_y", "beta_z"), ("ys", "zs"))
MEANINGS = {
    "A": "area",
    "Iy": "second moment of area about local y (the weak axis of an I)",
    "Iz": "second moment of area about local z (the strong axis of an I)",
    "Iyz": "product moment of area",
    "I_strong": "greater principal second moment of area",
    "I_weak": "lesser principal second moment of area",
    **dict.fromkeys(("J", "It"), "Saint-Venant's torsion constant"),
    **dict.fromkeys(("Cw", "Iw"), "warping constant"),
    **{f"A{axis}": f"shear area along local {axis}" for axis in "yz"},
    **{f"W{axis}": f"elastic section modulus about local {axis}" for axis in "yz"},
    **{f"beta_{axis}": f"Wagner's constant for bending about local {axis}" for axis in "yz"},
    **{f"{axis}s": f"shear centre's {axis}, from the centroid" for axis in "yz"},
    **{wall: f"thickness of the {wall}" for wall in ("flange", "web")},
    **{corner: f"radius at the {corner}" for corner in ("root", "toe")},
    "corner": "outer radius at a corner",
    **{size: size for size in ("width", "depth", "diameter", "thickness", "density")},
    "mass": "section's mass per length",
    "E": "Young's modulus",
    "G": "shear modulus",
    "nu": "Poisson's ratio",
}


def constants_of(model: Model) -> dict[str, float]:
    """`Iz_rafter` for the section named rafter, and plain `Iz` if there is only one. Materials likewise."""
    found = _named(model.sections, _of_section) | _named(model.materials, _of_material)
    if "density" in found:
        for suffix in ("", *(f"_{name}" for name in model.sections)):
            if f"A{suffix}" in found:
                found.setdefault(f"mass{suffix}", found["density"] * found[f"A{suffix}"])
    return found


def offered(constants: Collection[str], used: Collection[str]) -> tuple[str, ...]:
    """Those of a model's constants that a formula uses, or that its repair may need."""
    wanted = {*with_twins(used), *USUAL}
    return tuple(name for name in constants if name in wanted)


def may_be_constant(name: str) -> bool:
    return any(f"{name}_".startswith(f"{key}_") for key in MEANINGS)


def with_twins(names: Collection[str]) -> set[str]:
    """These names, and the same constants about the other axis."""
    twins = {
        other + name.removeprefix(own)
        for pair in TWINS
        for own, other in (pair, pair[::-1])
        for name in names
        if f"{name}_".startswith(f"{own}_")
    }
    return {*names, *twins}


def meaning(name: str) -> str:
    """What one of those names stands for."""
    key = max((key for key in MEANINGS if f"{name}_".startswith(f"{key}_")), key=len)
    return MEANINGS[key] if key == name else f"{MEANINGS[key]}, of {name.removeprefix(f'{key}_')}"


def _named(parts: Mapping[str, Any], constants: Callable[[Any], dict[str, float]]) -> dict[str, float]:
    named = {f"{key}_{name}": value for name, part in parts.items() for key, value in constants(part).items()}
    first = next(iter(parts.values()), None)
    if first is not None and all(part == first for part in parts.values()):
        named |= constants(first)
    return named


@lru_cache(maxsize=1024)
def _of_section(section: Section) -> dict[str, float]:
    keys = ("A", "Iy", "Iz", "Iyz", "J", "Cw", "Ay", "Az", "beta_y", "beta_z", "mass")
    found = {key: getattr(section, key) for key in keys} | dict(section.dimensions)
    found |= {"It": section.J, "Iw": section.Cw, "ys": section.shear_centre[0], "zs": section.shear_centre[1]}
    if section.Iy and section.Iz:
        mean = (section.Iy + section.Iz) / 2
        strong = mean + math.hypot(section.Iz - mean, section.Iyz)
        found |= {"I_strong": strong, "I_weak": (section.Iy * section.Iz - section.Iyz**2) / strong}
    if section.shape and section.A:
        found["Wy"], found["Wz"] = section_moduli(section)
    return {key: value for key, value in found.items() if value is not None}


def _of_material(material: Material) -> dict[str, float]:
    G = material.shear_modulus
    nu = material.E / (2 * G) - 1 if material.nu is None else material.nu
    return {"E": material.E, "G": G, "nu": nu, "density": material.density}
