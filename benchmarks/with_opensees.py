"""Each piece of work in OpenSeesPy. `system` is its linear solver, which ARPACK then uses too."""

import numpy as np
import openseespy.opensees as ops
import structures
from structures import DENSITY, A, E, G, I, J

# The fewest elements that bring three frequencies within 1e-6. An arc is a polygon, and converges slowly.
ELEMENTS = {"columns": 41, "arcs": 1200}
# An arc takes so long that every fiftieth is solved, and the time is scaled up.
STRIDE = {"columns": 1, "arcs": 50}


def warm_up():
    pass


def _build(points, members, fixed):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, point in enumerate(points.tolist(), 1):
        ops.node(tag, *point)
    for node in fixed:
        ops.fix(node + 1, 1, 1, 1, 1, 1, 1)
    ops.geomTransf("Linear", 1, 1.0, 2.0, 3.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    level = (points[members[:, 0], 2] == points[members[:, 1], 2]).tolist()
    for tag, ((i, j), flat) in enumerate(zip((members + 1).tolist(), level), 1):
        ops.element(
            "elasticBeamColumn", tag, i, j, A, E, G, J, I, I, 1 + flat, "-mass", DENSITY * A, "-cMass"
        )


def _analysis(system, numberer="RCM"):
    ops.constraints("Plain")
    ops.numberer(numberer)
    ops.system(system)
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def _frequencies(count):
    return np.sqrt(ops.eigen("-genBandArpack", count)) / (2 * np.pi)


def static(frame, system):
    _build(frame.points, frame.members, range(frame.feet))
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node in range(frame.feet, len(frame.points)):
        ops.load(node + 1, *frame.load, 0.0, 0.0, 0.0)
    _analysis(system)
    if ops.analyze(1):
        raise RuntimeError(f"{system} failed")
    return np.array(ops.nodeDisp(len(frame.points)))[[0, 2]]


def modes(frame, system):
    _build(frame.points, frame.members, range(frame.feet))
    _analysis(system)
    return _frequencies(10)


def _column(length, count):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node in range(count + 1):
        ops.node(node + 1, 0.0, length * node / count)
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    for tag in range(1, count + 1):
        ops.element("elasticBeamColumn", tag, tag, tag + 1, A, E, I, 1, "-mass", DENSITY * A, "-cMass")


def _arc(angle, count):
    turn = np.linspace(0, angle, count + 1)
    points = 10 * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    _build(points, np.column_stack([np.arange(count), np.arange(1, count + 1)]), (0, count))


def sweep(shape, system):
    build, values = {"columns": (_column, structures.column_lengths), "arcs": (_arc, structures.arc_angles)}[
        shape
    ]
    found = []
    for value in values()[:: STRIDE[shape]].tolist():
        build(value, ELEMENTS[shape])
        _analysis(system, "Plain")
        found.append(_frequencies(3))
    return np.array(found)
