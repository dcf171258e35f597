"""Which strains and joints a member has. Members of one pattern are computed together."""

from __future__ import annotations

from typing import NamedTuple

from fem.element.fields import AXIAL, BEND_Y, BEND_Z, SHEAR_Y, SHEAR_Z, TWIST
from fem.errors import ModelError
from fem.model.model import Model
from fem.model.planes import node_directions
from fem.model.records import End, MemberProperties
from fem.validation import DIRECTIONS, ENDS

# A joint is an end (0 or 1) and a direction (0 to 5).
Joints = tuple[tuple[int, int], ...]
# Released from twisting at one end only, so that the bar is not free to spin.
PIN_ENDED = (End(("ry", "rz")), End(("rx", "ry", "rz")))


class ElementType(NamedTuple):
    """In a plane model, strains and joints are named as if local z were normal to the plane."""

    plane: bool
    truss: bool
    rigid: bool
    curved: bool
    stretches: bool
    strains: tuple[int, ...]
    hinges: Joints
    springs: Joints
    warps: bool
    tapered: bool
    on_foundation: bool
    # It is a scaled copy of any other of its type: see `fem/element/similarity.py`.
    similar: bool
    # The global directions in which the nodes move. `directions` are their like in the member's axes.
    node_directions: tuple[int, ...]
    # A one-way bar that has let go. It keeps its mass and its loads, but its ends move apart freely.
    slack: bool = False

    @property
    def directions(self) -> list[int]:
        return [0, 1, 5] if self.plane else [0, 1, 2, 3, 4, 5]

    @property
    def constrained(self) -> int:
        """How many of the ways that its ends could move apart are forbidden outright."""
        if self.rigid:
            return len(self.directions) - len(self.hinges)
        return int(not self.stretches and AXIAL in self.strains)

    @property
    def saint_venant(self) -> bool:
        """Only Saint-Venant torsion resists twist, so short waves of it cost no more than long ones."""
        return TWIST in self.strains and not (self.warps or self.rigid)

    @property
    def shears(self) -> bool:
        return SHEAR_Y in self.strains or SHEAR_Z in self.strains

    @property
    def uniform(self) -> bool:
        """It is straight and prismatic, and has no foundation."""
        return not (self.curved or self.tapered or self.on_foundation)

    @property
    def polynomial(self) -> bool:
        """Its strains under end forces are polynomials."""
        return self.rigid or (self.uniform and not self.warps)

    @property
    def unstrained(self) -> bool:
        """It has no strain that refinement could improve."""
        return self.rigid or (self.truss and not self.stretches)


def element_type_of(
    model: Model,
    name: str,
    detail: MemberProperties,
    curved: bool,
    rolled: bool,
    facing: int,
    notes: list[str],
) -> tuple[ElementType, list[float]]:
    """A member's pattern and its end springs' stiffnesses. Complains of constants that it needs and lacks."""
    plane, truss, rigid = model.plane is not None, detail.kind in ("truss", "cable"), detail.kind == "rigid"
    joints = _joints(name, PIN_ENDED if truss else detail.ends, plane, facing)
    hinges = tuple(joint for joint, stiffness in joints.items() if not stiffness)
    springs = {joint: stiffness for joint, stiffness in joints.items() if stiffness}
    stretches = not rigid and (model.theory.axial if detail.axial is None else detail.axial)
    # A straight member that does not stretch keeps one axial strain, locked: its force is the reaction.
    slides = (0, 0) in joints or (1, 0) in joints
    strains = [AXIAL] if stretches or rigid or not (curved or slides) else []
    if not truss:
        strains += [BEND_Z] if plane else [TWIST, BEND_Y, BEND_Z]
    warps = coupled = False
    if detail.kind == "beam":
        sections = {key: model.sections[key] for key in (detail.section, detail.end_section) if key}
        # A point has no constants of its own; the other end says which the member has.
        sections = {key: section for key, section in sections.items() if section.A}
        for key, section in sections.items():
            for constant in (("Iz",), ("Iy",), ("Iy", "Iz"))[facing] if plane else ("Iy", "Iz", "J"):
                if not getattr(section, constant):
                    raise ModelError(f"member {name!r} is a beam, so its section {key!r} needs {constant}")
        warps = not plane and all(section.Cw > 0 for section in sections.values())
        coupled = not plane and any(each.Iyz or any(each.shear_centre) for each in sections.values())
        if model.theory.shear:
            areas: dict[int, tuple[str, ...]] = {SHEAR_Y: ("Ay",), SHEAR_Z: ("Az",)}
            if plane:
                areas = {SHEAR_Y: (("Ay",), ("Az",), ("Ay", "Az"))[facing]}
            for strain, needed in areas.items():
                lacking = [
                    (key, area) for key in sections for area in needed if not getattr(sections[key], area)
                ]
                strains += [] if lacking else [strain]
                notes += [
                    f"section {key!r} has no {area}, so it has no shear strain there" for key, area in lacking
                ]
    tapered, on_foundation = detail.end_section is not None, any(value for _, value in detail.foundation)
    shears = SHEAR_Y in strains or SHEAR_Z in strains
    similar = not (rigid or curved or rolled or tapered or springs or warps or shears or coupled)
    flags = (plane, truss, rigid, curved, stretches)
    element_type = ElementType(
        *flags,
        tuple(strains),
        hinges,
        tuple(springs),
        warps,
        tapered,
        on_foundation,
        similar,
        node_directions(model.plane),
    )
    return element_type, list(springs.values())


def _joints(name: str, ends: tuple[End, End], plane: bool, facing: int) -> dict[tuple[int, int], float]:
    """The stiffness of each joint that can open; zero for a hinge."""
    joints: dict[tuple[int, int], float] = {}
    for side, end in enumerate(ends):
        if not (end.releases or end.springs):
            continue
        given = dict.fromkeys(end.releases, 0.0) | dict(end.springs)
        names = dict(enumerate(DIRECTIONS))
        if plane:
            if facing == 2 and (given.get("uy"), given.get("rz")) != (given.get("uz"), given.get("ry")):
                raise ModelError(
                    f"member {name!r} is rolled out of the model's plane, "
                    f"so its {ENDS[side]} must be joined alike in y and z"
                )
            names = {0: "ux", 1: "uz", 5: "ry"} if facing == 1 else {0: "ux", 1: "uy", 5: "rz"}
        joints |= {(side, direction): given[key] for direction, key in names.items() if key in given}
    return joints
