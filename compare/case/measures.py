"""What is read from the solver, with the bound on its error.

Every argument of a measure may also be a function of the grid's parameters.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compare.case.mode_kinds import of_kind
from compare.case.points import Point, call
from compare.case.quantities import in_units
from compare.case.readers import BuiltIn, Reader
from compare.case.solver import Solver
from compare.case.stateless import is_stateless
from fem.arrays import Floats
from fem.errors import ModelError, SolveError, unknown
from fem.validation import DIRECTIONS

FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
# The bimoment, and the two parts of T: Saint-Venant's and that of warping.
TORSION = ("B", "Tsv", "Tw")
ALL_FORCES = (*FORCES, *TORSION)
REACTIONS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
Reading = tuple[Floats, Floats]
# A mode's shape converges more slowly than its value, so it is read at two high orders.
SHAPE_ORDERS = (24, 28)


@dataclass(frozen=True)
class Measure:
    """A quantity found by the solver.

    read: `read(solver, **parameters)` returns the value, or an array of them, and the absolute error bound.
    norm: an array's errors are relative to its "largest" entry or to "each"; a "shape" may have any scale.
    safe: "below" where a formula that is too small is safe (a capacity), "above" for an effect of load.
    mode, of_mode: the number of the mode that is read, and the same measure of another mode.
    varies: it builds the model at other values of the parameters too.
    """

    label: str
    read: Callable[..., tuple[ArrayLike, ArrayLike]]
    norm: str = "largest"
    safe: str | None = None
    mode: Any = None
    of_mode: Callable[[int], Measure] | None = None
    varies: bool = False
    # What a zero is small beside: for a "response", the largest in the structure; for a "place", the member.
    _kind: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        if self.norm not in (norms := ("largest", "each", "shape")):
            raise ModelError(unknown("norm", self.norm, norms))
        if self.safe not in (None, "below", "above"):
            raise ModelError(unknown("safe side", self.safe, ("below", "above")))

    def __call__(self, solver: Solver, point: Point) -> Reading:
        reading = call(self.read, point, solver)
        if not isinstance(reading, tuple) or len(reading) != 2:
            raise ModelError(f"the measure {self.label!r} must return a value and its error bound")
        reading = in_units(reading, solver.case.units if solver.case else None)
        value, error = np.asarray(reading[0], dtype=float), np.asarray(np.abs(reading[1]), dtype=float)
        return value, error if error.shape == value.shape else np.broadcast_to(error, value.shape)

    def then(
        self, convert: Callable[..., ArrayLike], label: str | None = None, safe: str | None = None
    ) -> Measure:
        """This measure put through `convert(value, **parameters)`, with its error carried along.

        A conversion may turn a capacity into its opposite, so the safe side has to be stated anew.
        """
        sibling = self.of_mode
        of_mode = (lambda number: sibling(number).then(convert, label)) if sibling else None
        read = _Converted(self, convert)
        return replace(self, label=label or self.label, read=read, of_mode=of_mode, safe=safe, _kind="")


@dataclass(frozen=True)
class _Converted(Reader):
    measure: Measure
    convert: Callable[..., ArrayLike]

    def __call__(self, solver: Solver, /, **point: Any) -> Reading:
        value, error = self.measure(solver, point)
        result = np.asarray(call(self.convert, point, value[()]), dtype=float)
        bound = np.zeros_like(result)
        for index in np.ndindex(value.shape):
            step = np.zeros_like(value)
            step[index] = error[index]
            moved = [call(self.convert, point, (value + sign * step)[()]) for sign in (-1, 1)]
            bound += np.abs(np.asarray(moved, dtype=float) - result).max(axis=0)
        return result, bound

    @property
    def stateless(self) -> bool:
        return is_stateless(self.measure.read) and is_stateless(self.convert)


def load_factor(mode: Any = 1, **options: Any) -> Measure:
    """The buckling factor of a mode, or of a list of modes. Options are those of `fem.buckle`."""
    return _eigenvalue("buckle", mode, options)


def frequency(mode: Any = 1, **options: Any) -> Measure:
    """The natural frequency in Hz of a mode, or of a list of modes. Options are those of `fem.modes`.

    With the option `kind`, only such modes are counted: "vertical", "horizontal", "lateral", "axial",
    "torsional", or those along "ux", "uy" or "uz".
    """
    return _eigenvalue("modes", mode, options)


def displacement(node: Any, direction: Any, **options: Any) -> Measure:
    """The movement of a node, or of a list of nodes, in a global direction.

    Options, here and for reactions and section forces, are those of `fem.static`; `frequency=` in Hz
    gives the harmonic amplitude instead.
    """
    read = BuiltIn(_displacement, {"node": node, "direction": direction, **options}, stacks=True)
    return Measure(label_of("displacement", node, direction), read, safe="above", _kind="response")


def reaction(node: Any, direction: Any, **options: Any) -> Measure:
    """The force or moment that a support, or each of a list, puts on the structure, in a global direction."""
    read = BuiltIn(_reaction, {"node": node, "direction": direction, **options}, stacks=True)
    return Measure(label_of("reaction", node, direction), read, safe="above", _kind="response")


def section_force(member: Any, at: Any, force: Any, **options: Any) -> Measure:
    """N, Vy, Vz, T, My or Mz in a member, or a list of members, at one or more fractions of its length.

    B is the bimoment, and Tsv and Tw are the parts of T: Saint-Venant's, and that of warping.
    """
    read = BuiltIn(_section_force, {"member": member, "at": at, "force": force, **options}, stacks=True)
    return Measure(label_of("section force", member, force), read, safe="above", _kind="response")


def stress(
    member: Any, at: Any, y: Any = 0.0, z: Any = 0.0, *, kind: Any = "normal", **options: Any
) -> Measure:
    """The stress at fractions `at` of a member, or of a list of members, at (`y`, `z`) from the centroid.

    `kind` is that of `StaticResult.stress`, and options are those of `displacement`.
    """
    read = BuiltIn(_stress, {"member": member, "at": at, "y": y, "z": z, "kind": kind, **options})
    # The error of a shear stress is mostly the section's, which says nothing of the size of the response.
    scale = "response" if kind == "normal" else ""
    return Measure(label_of("stress", member, kind), read, safe="above", _kind=scale)


def member_displacement(member: Any, at: Any, direction: Any, **options: Any) -> Measure:
    """The movement in a global direction of a member, or a list of members, at fractions of its length."""
    settings = {"member": member, "at": at, "direction": direction, **options}
    read = BuiltIn(_member_displacement, settings, stacks=True)
    return Measure(label_of("displacement", member, direction), read, safe="above", _kind="response")


def mode_shape(analysis: str, mode: Any, member: Any, at: Any, direction: Any, **options: Any) -> Measure:
    """A mode of "buckle" or "modes" along a member, or a list of members. It is compared at any scale."""
    if analysis not in ("buckle", "modes"):
        raise ModelError(unknown("analysis", analysis, ("buckle", "modes")))

    def of_mode(number: int) -> Measure:
        return mode_shape(analysis, number, member, at, direction, **options)

    settings = {"analysis": analysis, "mode": mode, "member": member, "at": at, "direction": direction}
    read = BuiltIn(_mode_shape, settings | options)
    return Measure(label_of("mode shape", mode, direction), read, "shape", mode=mode, of_mode=of_mode)


def _eigenvalue(analysis: str, mode: Any, options: Mapping[str, Any]) -> Measure:
    name, safe = ("load factor", "below") if analysis == "buckle" else ("frequency", None)
    read = BuiltIn(_eigenvalues, {"analysis": analysis, "mode": mode, **options}, stacks=True)
    if analysis == "modes" and "kind" in options:
        name, read = "frequency by kind", BuiltIn(_frequencies_of_kind, {"mode": mode, **options})
        if isinstance(options["kind"], str):
            name = f"{options['kind']} frequency"
    return Measure(
        label_of(name, mode), read, "each", safe, mode, lambda n: _eigenvalue(analysis, n, options)
    )


def _displacement(solver: Solver, /, node: Any, direction: Any, **options: Any) -> Reading:
    result, index = static_result(solver, options), index_of(direction, DIRECTIONS)
    values = _each(node, "node", result.displacements, lambda name: result.displacements[name])
    return values[..., index], result.displacement_error[index]


def _reaction(solver: Solver, /, node: Any, direction: Any, **options: Any) -> Reading:
    names = REACTIONS if direction in REACTIONS else DIRECTIONS
    result, index = static_result(solver, options), index_of(direction, names)
    values = _each(node, "supported node", result.reactions, lambda name: result.reactions[name])
    # The bounds are in members' axes, any of which may point this way.
    return values[..., index], (result.force_error[:3] if index < 3 else result.force_error[3:]).max(0)


def _section_force(solver: Solver, /, member: Any, at: Any, force: Any, **options: Any) -> Reading:
    read, error = force_reader(static_result(solver, options), force)
    return _along(read, solver, member, at), error


def force_reader(result: Any, force: Any) -> tuple[Callable[[str, Any], Floats], Any]:
    """The function of a member and its fractions that gives one section force, and its error."""
    index = index_of(force, ALL_FORCES)
    if force in FORCES:
        return lambda name, at: result.forces(name, at)[..., index], result.force_error[index]
    index -= len(FORCES)
    read = result.bimoment if force == "B" else lambda name, at: result.torques(name, at)[..., index - 1]
    return read, result._torsion_error[index]


def _stress(solver: Solver, /, member: Any, at: Any, y: Any, z: Any, kind: Any, **options: Any) -> Reading:
    def read(name: str) -> Floats:
        *reading, notes = result._stress(name, at, y, z, kind)
        solver.notes += notes
        return np.stack(reading, axis=-1)

    result = static_result(solver, options)
    readings = _each(member, "member", result._model.members, read)
    return readings[..., 0], readings[..., 1]


def _member_displacement(solver: Solver, /, member: Any, at: Any, direction: Any, **options: Any) -> Reading:
    result, index = static_result(solver, options), index_of(direction, DIRECTIONS)
    return _along(result.displacement, solver, member, at)[..., index], result.displacement_error[index]


def _mode_shape(
    solver: Solver, /, analysis: str, mode: Any, member: Any, at: Any, direction: Any, **options: Any
) -> Reading:
    index, modes = index_of(direction, DIRECTIONS), at_two_orders(solver, analysis, mode, options)
    coarse, fine = (_along(each.displacement, solver, member, at)[..., index] for each in modes)
    fine = fine * np.vdot(fine, coarse) / np.vdot(fine, fine)
    return coarse, 2 * np.abs(coarse - fine).max() + 1e-12 * np.abs(coarse).max()


def at_two_orders(solver: Solver, analysis: str, mode: Any, options: Mapping[str, Any]) -> list[Any]:
    """A mode on the mesh whose shape is read, and on a finer one."""
    number = int(_numbers(mode))
    meshes = ({"order": solver.order or SHAPE_ORDERS[0]}, {"order": SHAPE_ORDERS[1], "elements": 1})
    modes = [_modes(solver, analysis, number, {**options, **mesh}).modes[number - 1] for mesh in meshes]
    solver.shape = modes[-1]
    return modes


def _eigenvalues(solver: Solver, /, analysis: str, mode: Any, **options: Any) -> Reading:
    numbers = _numbers(mode)
    result = _modes(solver, analysis, int(numbers.max()), options)
    values = np.asarray(result.load_factors if analysis == "buckle" else result.frequencies)[numbers - 1]
    if result.modes:  # a stack of results has none
        solver.shape = result.modes[int(numbers.min()) - 1]
    return values, np.abs(values) * np.asarray(result.errors)[numbers - 1]


def _frequencies_of_kind(solver: Solver, /, mode: Any, kind: Any, **options: Any) -> Reading:
    numbers = _numbers(mode)
    modes = of_kind(solver, int(numbers.max()), kind, options)
    solver.shape = modes[int(numbers.min()) - 1]
    values, errors = np.array([(each.value, each.error) for each in modes]).T[:, numbers - 1]
    return values, values * errors


def _numbers(mode: Any) -> Any:
    numbers = np.asarray(mode)
    # For so few numbers plain Python is the quicker.
    listed = numbers.ravel().tolist() if numbers.dtype.kind in "iuf" else []
    if not (listed and all(each >= 1 and each % 1 == 0 for each in listed)):
        raise ModelError(f"modes are numbered 1, 2, 3 and so on, not {numbers.tolist()!r}")
    return np.minimum(numbers, 2**31).astype(int)


def _modes(solver: Solver, analysis: str, count: int, options: Mapping[str, Any]) -> Any:
    result = getattr(solver, analysis)(count, **options)
    if (found := len(result.errors)) < count:
        nothing = "nothing buckles under this load" if analysis == "buckle" else "nothing vibrates"
        raise SolveError(f"mode {count} was asked for, but there are only {found}" if found else nothing)
    return result


def static_result(solver: Solver, options: Mapping[str, Any]) -> Any:
    return solver.harmonic(**options) if "frequency" in options else solver.static(**options)


def index_of(name: Any, names: tuple[str, ...]) -> int:
    if name not in names:
        raise ModelError(unknown("section force" if names is ALL_FORCES else "direction", name, names))
    return names.index(name)


def _each(given: Any, what: str, known: Mapping[str, Any], get: Callable[[str], Any]) -> Floats:
    single = isinstance(given, str | int)
    names = [str(name) for name in ([given] if single else given)]
    for name in names:
        if name not in known:
            raise ModelError(unknown(what, name, known))
    values = np.array([get(name) for name in names], dtype=float)
    return values[0] if single else values


def _along(along: Callable[[str, Any], Any], solver: Solver, member: Any, at: Any) -> Floats:
    return _each(member, "member", solver.model.members, lambda name: along(name, at))


def label_of(name: str, *details: Any) -> str:
    fixed = [str(detail) for detail in details if isinstance(detail, str | int)]
    return f"{name} ({', '.join(fixed)})" if fixed else name
