"""Each piece of work in pyfe3d, with its own solvers."""

import numpy as np
from pyfe3d import DOF, INT, BeamC, BeamCProbe, solver
from pyfe3d.beamprop import BeamProp
from scipy.sparse import coo_matrix
from structures import DENSITY, A, E, G, I, J

ENTRIES = 144


def warm_up():
    pass


def _section():
    section = BeamProp()
    section.A, section.E, section.G, section.Iyy, section.Izz, section.J = A, E, G, I, I, J
    # Its beams are Timoshenko's; without shear strain they are the classic element.
    section.G12 = section.G13 = 1e12 * G
    section.intrho = DENSITY * A
    section.intrhoy2 = section.intrhoz2 = DENSITY * I
    return section


def _assemble(frame, beams, update, displacements=None):
    rows, columns = (np.zeros(ENTRIES * len(beams), dtype=INT) for _ in range(2))
    values, section, points = np.zeros(len(rows)), _section(), frame.points.ravel()
    for beam in beams:
        beam.update_probe_xe(points)
        if displacements is not None:
            beam.update_probe_ue(displacements)
        update(beam, rows, columns, values, section)
    held = DOF * frame.feet
    return coo_matrix((values, (rows, columns)), shape=(2 * len(points),) * 2).tocsc()[held:, held:]


def _beams(frame):
    probe, beams, points = BeamCProbe(), [], frame.points.ravel()
    for number, (i, j) in enumerate(frame.members.tolist()):
        beam = BeamC(probe)
        beam.c1, beam.c2 = DOF * i, DOF * j
        beam.init_k_KC0 = beam.init_k_KG = beam.init_k_M = ENTRIES * number
        vertical = frame.points[i, 2] != frame.points[j, 2]
        beam.update_rotation_matrix(float(vertical), 0.0, float(not vertical), points)
        beams.append(beam)
    return beams


def _displacements(frame, stiffness):
    loads = np.tile([*frame.load, 0.0, 0.0, 0.0], len(frame.points) - frame.feet)
    return np.concatenate([np.zeros(DOF * frame.feet), solver.linear_static(stiffness, loads)[1][-1]])


def static(frame):
    return _displacements(frame, _assemble(frame, _beams(frame), BeamC.update_KC0))[[-6, -4]]


def modes(frame):
    beams = _beams(frame)
    stiffness, mass = (_assemble(frame, beams, update) for update in (BeamC.update_KC0, BeamC.update_M))
    return solver.natural_frequency(stiffness, mass, 10)[0] / (2 * np.pi)


def buckle(frame):
    beams = _beams(frame)
    stiffness = _assemble(frame, beams, BeamC.update_KC0)
    geometric = _assemble(frame, beams, BeamC.update_KG, _displacements(frame, stiffness))
    return solver.linear_buckling(stiffness, geometric, 5)[0]
