"""Advise a nonlinear analysis, with whatever must change before that takes the model."""

from __future__ import annotations

from fem.model.loads import WHOLE, LineLoad, PointLoad, Pressure, Torque
from fem.model.model import Model
from fem.model.records import Constraint, MemberProperties


def use_nonlinear(model: Model) -> str:
    details = [member.detail for member in model.members.values()]
    sections = {name for each in details for name in (each.section, each.end_section) if name}
    along = [
        (load, model.members[load.member].detail)
        for load in model.loads
        if isinstance(load, LineLoad | PointLoad | Pressure)
    ]
    obstacles = {
        "torque along a member": any(isinstance(load, Torque) and load.torque for load in model.loads),
        "projected load on a cable": any(
            isinstance(load, LineLoad) and load.axes == "projected" and on.kind == "cable"
            for load, on in along
        ),
        "load on a part of a one-way bar": any(
            (on.tension_only or on.compression_only) and not _along_all(load) for load, on in along
        ),
        "pressure on a member that slides at an end or leaves its plane": any(
            isinstance(load, Pressure) and (on.curve or _slides(on)) for load, on in along
        ),
        "rotational foundation": any(key[0] == "r" and k for each in details for key, k in each.foundation),
        "pointed end": not all(model.sections[name].A for name in sections),
        "constraint that is a lever, unless it has stays_linear": any(
            isinstance(link, Constraint) and not link.stays_linear for link in model.constraints.values()
        ),
        "lumped mass in its modes": model.theory.lumped_mass,
        "mass of a coupling in its modes": any(each.mass for each in model.couplings),
        "mass from members' loads in its modes": model.load_masses,
    }
    found = " and no ".join(what for what, present in obstacles.items() if present)
    return "use a nonlinear analysis" + (f", but note that it takes no {found}" if found else "")


def _along_all(load: LineLoad | PointLoad | Pressure) -> bool:
    return load.span == WHOLE if isinstance(load, LineLoad) else isinstance(load, Pressure)


def _slides(member: MemberProperties) -> bool:
    return any(key[0] == "u" for end in member.ends for key in (*end.releases, *dict(end.springs)))
