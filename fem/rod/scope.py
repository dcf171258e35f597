"""Refuse, by name, whatever has no definition once rotations are finite."""

from __future__ import annotations

from typing import NoReturn

from fem.assembly.pointed_ends import tips
from fem.assembly.structure import Structure
from fem.errors import ModelError
from fem.model.loads import Torque
from fem.model.model import Model


def refuse(what: str, advice: str) -> NoReturn:
    raise ModelError(f"{what} is not defined for large displacements; {advice}")


def refuse_undefined(structure: Structure, cases: set[str]) -> None:
    """Of the loads, only those of `cases` count."""
    model = structure.model
    for name, link in model.constraints.items():
        refuse(f"the {type(link).__name__.lower()} {name!r}", "join its nodes with rigid members instead")
    for coupling in model.couplings:
        refuse(f"the coupling at node {coupling.terms[0][0]!r}", "use a spring or a mass instead")
    for spring in model.springs:
        if spring.offset is not None:
            refuse(f"the offset of the spring at node {spring.node!r}", "put the spring on rigid members")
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
    refuse_unstretchable_ties(model)


def refuse_unstretchable_ties(model: Model) -> None:
    for name, member in model.members.items():
        detail = member.detail
        stretches = model.theory.axial if detail.axial is None else detail.axial
        if not stretches and (detail.pretension or detail.tension_only or detail.compression_only):
            raise ModelError(
                f"member {name!r} must be able to stretch if it is to have a pretension or to go slack; "
                "give it axial = true"
            )
