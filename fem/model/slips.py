"""Slips that show in one part of a model. They are noted as the part is added, and every result repeats them.

Each function gives what is amiss, or nothing. A zero is never a slip here, since a sweep may pass through it.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from fem.model.loads import Load, Movement
from fem.model.materials import Material
from fem.model.planes import PLANES
from fem.model.records import MemberProperties, Terms
from fem.validation import DIRECTIONS, ENDS, Vector

# With room for a whole turn that is typed as 6.29.
WHOLE_TURN = 2 * math.pi + 0.01
IN_PLANE = {name: tuple(DIRECTIONS[each] for each in plane.directions) for name, plane in PLANES.items()}


class Slip(NamedTuple):
    """`kind` is the same for like slips, of which a model keeps the first, and counts the `others`.

    Some depend on what only an analysis knows. One with an `arm` is a slip if that length dwarfs the
    structure. One that `needs` "mass" is a slip if mass counts, and one that needs "inertia" in vibration.
    """

    kind: str
    text: str
    arm: float = 0.0
    needs: str = ""
    part: str = ""
    others: int = 0

    def __str__(self) -> str:
        return self.text + (f" (and so for {self.others:,} more)" if self.others else "")


def with_slip(noted: tuple[Slip, ...], slip: Slip) -> tuple[Slip, ...]:
    """Of arms, only the longest is kept. The order does not depend on which parts were built last."""
    for place, old in enumerate(noted):
        if (old.part, old.kind) == (slip.part, slip.kind):
            if slip.arm and slip.arm <= old.arm:
                return noted
            new = slip if slip.arm else old._replace(others=old.others + 1)
            return (*noted[:place], new, *noted[place + 1 :])
    return tuple(sorted((*noted, slip), key=lambda each: (each.part, each.kind)))


def in_degrees(what: str, angle: float) -> Iterator[Slip]:
    if abs(angle) > WHOLE_TURN:
        advice = f"angles are in radians, so for degrees write radians({angle:g})"
        yield Slip("angle", f"{what} is {angle:g}, which is more than a whole turn; {advice}")


def of_material(name: str, material: Material) -> Iterator[Slip]:
    E, G, density, place = material.E, material.G, material.density, f"material {name!r}"
    if material.modulus_law != "tangent" and material.tangent_modulus is None:
        yield Slip("law", f"{place}: modulus_law has no effect without a tangent_modulus")
    # Steel's moduli are known by their digits, whichever power of 1000 their unit has.
    if G and not 1 < E / G < 10 and 190 <= _in_thousands(E) <= 215 and 75 <= _in_thousands(G) <= 83:
        yield Slip("G", f"{place}: E = {E:g} and G = {G:g} look like those of steel in two different units")
    # In pascals, so low a modulus would make sound ten times slower than in any stone or metal.
    if 2200 <= density <= 9000 and 10 < E < 3e8:
        text = f"a density of {density:g} looks like kg/m^3, but E = {E:g} is not in pascals"
        yield Slip("density", f"{place}: {text}; with N and mm, a density is in t/mm^3", needs="mass")
    # So stiff a solid is no lighter than timber, and none is denser than osmium. Far beyond either, a density
    # stands for no mass at all, or for a mass that the member carries.
    if 1e10 < E < 1e12 and (1 < density < 25 or 2.3e4 < density < 1e5):
        guess = "tonnes" if density < 25 else "a weight, which must be divided by g"
        text = f"E looks like pascals, which need kg/m^3, but a density of {density:g} looks like {guess}"
        yield Slip("density", f"{place}: {text}", needs="mass")
    # Kilograms give the right weight in newtons under a gravity of 9.81, but not the right inertia.
    if 7.5e-6 <= density <= 8.2e-6 and 190e3 <= E <= 215e3:
        text = f"E looks like N/mm^2 and the density like kg/mm^3; that E needs t/mm^3, {density / 1000:g}"
        yield Slip("kilograms", f"{place}: {text}", needs="inertia")


def _in_thousands(value: float) -> float:
    return float(value / 1000 ** math.floor(math.log(value, 1000)))


def of_member(place: str, detail: MemberProperties, plane: str | None) -> Iterator[Slip]:
    if detail.roll:
        yield from in_degrees(f"{place}: roll", detail.roll)
    yield from of_arm(place, "bow", detail.bow)
    for end in detail.ends:
        yield from of_arm(place, "offset", end.offset)
    if not plane or (moving := _local_directions(detail, plane)) is None:
        return
    given: dict[str, Collection[str]] = {"foundation": dict(detail.foundation)}
    if any(detail.bow):
        given["bow"] = [key for key, height in zip(("uy", "uz"), detail.bow) if height]
    for side, end in zip(ENDS, detail.ends):
        given[f"release at the {side}"], given[f"spring at the {side}"] = end.releases, dict(end.springs)
    for what, directions in given.items():
        if directions and not any(each in moving for each in directions):
            yield Slip(
                what.split()[0],
                f"{place}: the {what} ({', '.join(directions)}) has no effect in a plane model; in its own "
                f"axes, this member moves in {', '.join(moving)}",
            )


def _local_directions(detail: MemberProperties, plane: str) -> tuple[str, ...] | None:
    """Those in which a member of a plane model moves; None if its axes are askew to the plane."""
    roll = detail.roll
    if detail.y_axis and detail.y_axis[PLANES[plane].normal]:
        if any(detail.y_axis[axis] for axis in PLANES[plane].axes):
            return None
        roll += math.pi / 2
    if abs(math.sin(roll)) < 1e-9:
        return ("ux", "uy", "rz")
    return ("ux", "uz", "ry") if abs(math.cos(roll)) < 1e-9 else None


def of_arm(place: str, what: str, arm: Iterable[float]) -> Iterator[Slip]:
    # An arm in too small a unit is a large number. One of 1 is a unit, by which an answer is scaled.
    if (length := math.hypot(*arm)) > 1:
        yield Slip("arm", f"{place}: the {what} is {length:g} long", arm=length)


def of_directions(place: str, directions: Collection[str], plane: str) -> Iterator[Slip]:
    """Some directions may lie out of the plane, as in "pinned", but not all."""
    if directions and not any(each in IN_PLANE[plane] for each in directions):
        yield Slip("plane", f"{place} has no effect: it acts in {', '.join(directions)}, {_only(plane)}")


def of_terms(place: str, terms: Terms, plane: str) -> Iterator[Slip]:
    """A node that has no term in the plane drops out, and so changes what is asked of the others."""
    for node, factors in terms:
        if any(factors) and not any(factors[each] for each in PLANES[plane].directions):
            given = ", ".join(key for key, factor in zip(DIRECTIONS, factors) if factor)
            yield Slip(
                "plane", f"{place}: node {node!r} drops out, since it has only {given}, {_only(plane)}"
            )
            return


def of_inertia(place: str, tensor: tuple[Vector, Vector, Vector], plane: str) -> Iterator[Slip]:
    normal = PLANES[plane].normal
    if not tensor[normal][normal] and any(map(any, tensor)):
        text = f"{place}: its inertia has no effect, since a model in the plane {plane} turns only about"
        yield Slip("plane", f"{text} {'xyz'[normal]}")


def of_load(load: Load, given: Mapping[str, Any]) -> Iterator[Slip]:
    """`given` holds the keywords of `Model.add_load` that made it."""
    if isinstance(load, Movement):
        place = f"load on node {load.node!r}"
        for key, amount in load.displacement:
            if key[0] == "u":
                yield from of_arm(place, "displacement", [amount])
            elif (
                amount.is_integer()
            ):  # A rod may be wound up by several turns, but those are no whole number.
                yield from in_degrees(f"{place}: the displacement {key}", amount)
    elif any(offset := getattr(load, "offset", ())):
        target = "node" if hasattr(load, "node") else "member"
        place = f"load on {target} {getattr(load, target)!r}"
        if given.keys().isdisjoint(("force", "uniform", "linear")):
            yield Slip("offset", f"{place}: an offset moves a force, and has no effect on a moment")
        else:
            yield from of_arm(place, "offset", offset)


def _only(plane: str) -> str:
    return f"but a model in the plane {plane} moves only in {', '.join(IN_PLANE[plane])}"
