"""Refuse, by name, whatever has no definition once rotations are finite."""

from __future__ import annotations

from typing import NoReturn

from fem.assembly.pointed_ends import tips
from fem.assembly.structure import Structure
from fem.errors import ModelError
from fem.model.loads import Torque
from fem.model.records import Constraint
from fem.solvers.link_stiffness import is_lever


def refuse(what: str, advice: str) -> NoReturn:
    raise ModelError(f"{what} is not defined for large displacements; {advice}")


def refuse_undefined(structure: Structure, cases: set[str]) -> None:
    """Of the loads, only those of `cases` count."""
    model = structure.model
    for name, link in model.constraints.items():
        if (
            isinstance(link, Constraint)
            and not link.stays_linear
            and is_lever(link, structure, structure.length_scale)
        ):
            refuse(
                f"the constraint {name!r}, which acts as a lever,",
                "model it with rigid members, or set stays_linear = true if it holds however far they move",
            )
    for load in model.loads:
        if isinstance(load, Torque) and load.torque and load.case in cases:
            refuse(
                f"the torque along member {load.member!r}",
                "apply the forces that make it, as line loads with an offset",
            )
    for tip in tips(structure):
        refuse(f"the pointed end of member {tip.name!r}", "give that end a small section instead")
    for name, member in model.members.items():
        if any(stiffness and direction.startswith("r") for direction, stiffness in member.detail.foundation):
            refuse(f"the rotational foundation of member {name!r}", "use rotational springs at nodes instead")
