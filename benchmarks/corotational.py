"""Large displacements in OpenSeesPy: corotational `elasticBeamColumn` elements and Newton's method."""

import os
from contextlib import suppress
from itertools import pairwise

import numpy as np
import openseespy.opensees as ops

# Newton's method stops when its correction is this share of the frame's size, well below the mesh's error.
CORRECTION = 1e-9
# The peak is found when the parabola through the three highest points promises less than this gain.
GAIN = 1e-8
MOST_MOVES = 200
# The numbers of load steps to try. Finer meshes need more.
STEPS = (10, 20, 40, 80, 160)
# For three digits: the last correction as a share of the step, which leaves about its square; and the gain.
QUICK_CORRECTION, QUICK_GAIN = 1e-2, 1e-4
# The linear solvers, each with its numberer and options. The sparse ones order the unknowns themselves.
SYSTEMS = {
    "SparseSYM": ("Plain", "SparseSYM"),
    "Mumps": ("Plain", "Mumps"),
    "Mumps, symmetric": ("Plain", "Mumps", "-matrixType", 2),
    "UmfPack": ("Plain", "UmfPack"),
    "BandGeneral": ("RCM", "BandGeneral"),
}


def _build(frame, counts, quick=None):
    """Cut each member into its count of elements. Node n of the frame has the tag n + 1.

    `quick` is a key of `SYSTEMS`, for work that needs only three digits.
    """
    E, G, A, Iy, Iz, J = frame.section
    size, dofs = (2, [0, 1, 5]) if frame.plane else (3, range(6))
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", size, "-ndf", len(dofs))
    for tag, point in enumerate(frame.points.tolist(), 1):
        ops.node(tag, *point[:size])
    last, element = len(frame.points), 0
    for number, (member, count) in enumerate(zip(frame.members, counts), 1):
        points = frame.along(member, np.linspace(0, 1, count + 1))
        inner = range(last + 1, last + count)
        last += count - 1
        for tag, point in zip(inner, points[1:-1].tolist()):
            ops.node(tag, *point[:size])
        z_axis = (
            np.cross(points[-1] - points[0], member.y_axis).tolist() if member.y_axis else (0.0, 0.0, 1.0)
        )
        ops.geomTransf("Corotational", number, *(() if frame.plane else z_axis))
        constants = (A, E, Iz) if frame.plane else (A, E, G, J, Iy, Iz)
        for ends in pairwise([member.start + 1, *inner, member.end + 1]):
            element += 1
            ops.element("elasticBeamColumn", element, *ends, *map(float, constants), number)
    for node, fixed in frame.supports.items():
        ops.fix(node + 1, *(fixed[dof] for dof in dofs))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in frame.loads.items():
        ops.load(node + 1, *(float((*force, 0, 0, 0)[dof]) for dof in dofs))
    ops.constraints("Plain")
    numberer, *system = SYSTEMS[quick or "BandGeneral"]
    ops.numberer(numberer)
    ops.system(*system)
    if quick:
        ops.test("RelativeTotalNormDispIncr", QUICK_CORRECTION, 12)
    else:
        ops.test("NormDispIncr", CORRECTION * np.ptp(frame.points) * np.sqrt(last), 30)
    ops.algorithm("Newton")


def _advance(steps=1):
    if ops.analyze(steps):
        raise RuntimeError("OpenSees did not converge")


def displacements(frame, counts, steps, factor=1.0, quick=None):
    """The translations of the frame's nodes under `factor` times its loads, by load control."""
    _build(frame, counts, quick)
    ops.integrator("LoadControl", factor / steps)
    ops.analysis("Static")
    _advance(steps)
    return np.array([ops.nodeDisp(node + 1)[:3] for node in range(len(frame.points))])


def converged_displacements(frame, count, factor):
    """The same with `count` elements in each member, in as many steps as it takes."""
    for steps in STEPS[:-1]:
        with suppress(RuntimeError):
            return displacements(frame, [count] * len(frame.members), steps, factor)
    return displacements(frame, [count] * len(frame.members), STEPS[-1], factor)


def limit_load(frame, counts, step, control=None, quick=None):
    """The first maximum of the load, by steps of one displacement.

    `control` is its node and axis; by default the loaded node along y.
    """
    _build(frame, counts, quick)
    node, axis = control or (*frame.loads, 1)
    ops.integrator("DisplacementControl", node + 1, axis + 1, step)
    ops.analysis("Static")
    seen = [(0.0, 0.0)]

    def move(distance):
        ops.integrator("DisplacementControl", node + 1, axis + 1, distance)
        _advance()
        seen.append((ops.getLoadFactor(1), ops.nodeDisp(node + 1, axis + 1)))

    while len(seen) < 3 or (seen[-1] == max(seen) and len(seen) < MOST_MOVES):
        move(step)
    passed, gain = len(seen), QUICK_GAIN if quick else GAIN
    for _ in range(MOST_MOVES):
        loads, places = np.transpose(sorted(seen)[-3:])
        a, b, c = np.polyfit(places - seen[-1][1], loads, 2)
        if len(seen) > passed and c - b**2 / (4 * a) < (1 + gain) * loads[-1]:
            return loads[-1]
        move(-b / (2 * a))
    raise RuntimeError("OpenSees found no peak")
