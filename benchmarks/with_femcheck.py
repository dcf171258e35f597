"""Each piece of work in femcheck, through its public interface."""

import numpy as np
import structures
from structures import DENSITY, A, E, G, I, J

import compare
import fem

STEEL = fem.Material(E=E, G=G, density=DENSITY)
SECTION = fem.Section(A=A, Iy=I, Iz=I, J=J)


def warm_up():
    """Import everything, as the peers' modules do when they load."""
    for work in (static, modes, buckle):
        work(structures.building("small"))
    compare.check(_sweep(_column, [10.0, 20.0]))


def _model(frame):
    model = fem.Model()
    model.add_nodes(range(len(frame.points)), frame.points)
    model.add_members(frame.members, SECTION, STEEL)
    for node in range(frame.feet):
        model.add_support(node)
    for node in range(frame.feet, len(frame.points)):
        model.add_load(node=node, force=frame.load)
    return model


def static(frame, order=3):
    result = fem.static(_model(frame), order=order)
    assert order or result.converged
    return result.displacements[len(frame.points) - 1][[0, 2]]


def modes(frame, order=3):
    result = fem.modes(_model(frame), 10, order=order)
    assert order or result.converged
    return result.frequencies


def buckle(frame, order=3):
    result = fem.buckle(_model(frame), 5, order=order)
    assert order or result.converged
    return result.load_factors


def _column(x):
    model = fem.Model(plane="xy")
    model.add_node("foot", 0, 0)
    model.add_node("head", 0, x)
    model.add_member("foot", "head", SECTION, STEEL)
    model.add_support("foot")
    return model


def _arc(x):
    model = fem.Model()
    model.add_node("A", 10, 0)
    model.add_node("B", 10 * np.cos(x), 10 * np.sin(x))
    model.add_member("A", "B", SECTION, STEEL, through=(10 * np.cos(x / 2), 10 * np.sin(x / 2), 0))
    model.add_support("A")
    model.add_support("B")
    return model


def _sweep(model, values):
    """Only the solver's side is wanted, so the formula is a lower bound that costs nothing."""
    return compare.Case(
        name="sweep",
        formula=lambda: np.zeros(3),
        model=model,
        measure=compare.frequency([1, 2, 3]),
        grid=compare.Grid(x=list(values)),
        claim=compare.Claim.lower_bound(),
    )


def sweep(shape, workers=None):
    model, values = {"columns": (_column, structures.column_lengths), "arcs": (_arc, structures.arc_angles)}[
        shape
    ]
    result = compare.check(_sweep(model, values().tolist()), workers=workers)
    assert max(point.estimate for point in result.points) <= 1e-6
    return np.array([point.solver for point in result.points])
