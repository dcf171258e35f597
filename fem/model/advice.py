"""Advise a nonlinear analysis, with whatever must change before that takes the model."""

from __future__ import annotations

from fem.model.loads import Torque
from fem.model.model import Model
from fem.model.records import Constraint


def use_nonlinear(model: Model) -> str:
    details = [member.detail for member in model.members.values()]
    sections = {name for each in details for name in (each.section, each.end_section) if name}
    obstacles = {
        "torque along a member": any(isinstance(load, Torque) and load.torque for load in model.loads),
        "rotational foundation": any(key[0] == "r" and k for each in details for key, k in each.foundation),
        "pointed end": not all(model.sections[name].A for name in sections),
        "constraint that is a lever, unless it has stays_linear": any(
            isinstance(link, Constraint) and not link.stays_linear for link in model.constraints.values()
        ),
        "lumped mass in its modes": model.theory.lumped_mass,
        "mass from members' loads in its modes": model.load_masses,
    }
    found = " and no ".join(what for what, present in obstacles.items() if present)
    return "use a nonlinear analysis" + (f", but note that it takes no {found}" if found else "")
