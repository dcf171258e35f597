"""Measures of the greatest force, moment, deflection or stress, anywhere along some members or all of them.

Each is a size, never negative. `member` is a name, a list of names, or None for the whole model. The place
goes into the point's result; with `place=True` the measure is the place itself, as a fraction of the one
member. Other options are those of `displacement`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from compare.case.measures import (
    Measure,
    Reading,
    at_two_orders,
    force_reader,
    index_of,
    label_of,
    static_result,
)
from compare.case.peaks import level_place, search
from compare.case.readers import BuiltIn
from compare.case.solver import Solver
from compare.case.thin_ends import PLACES, ThinEnd
from fem import Model, Section, validation
from fem.arrays import Floats
from fem.errors import ModelError, unknown
from fem.model.loads import PointLoad
from fem.results.deformation import EQUAL
from fem.sections.stresses import TOE_ERROR, edge_stress
from fem.sections.taper import THIN
from fem.validation import DIRECTIONS

if TYPE_CHECKING:
    from fem import Mode, StaticResult

# A warping stress below this share of the greatest stress is not worth a warning.
NEGLIGIBLE_WARPING = 0.01
# A summit is searched if it may come within this share of the highest so far, so that ties are seen.
RIVAL = 0.01
# Forces that vanish at a thin end do so to this share of the member's greatest.
ROUND_OFF = 1e-11
# A motion below this share of a mode's greatest has no shape of its own.
STILL = 1e-8
# No fibre of a section lies so many radii of gyration from its centroid.
FARTHEST_FIBRE = 20
# The stress at a pointed end is read at these distances from it. If it grows this much, it has no limit.
BESIDE, GROWING = np.array([2.0**-40, 2.0**-30]), 1.001


@dataclass(frozen=True)
class _Quantity:
    """Along one member: a smooth field with its error, and the size that is made of it with its own.

    point: where in the section the size was found, in words, at a fraction that was sampled.
    """

    field: Callable[[Floats], Floats]
    noise: Floats
    size: Callable[[Floats, Floats], Floats]
    error: Callable[[Floats, Floats], float]
    point: Callable[[float], str] = lambda at: ""
    notes: Sequence[str] = ()


def max_force(force: Any, member: Any = None, *, sign: Any = 0, **options: Any) -> Measure:
    """The greatest of one `section_force`. With `sign` 1 or -1, only values of that sign count."""

    def along(result: StaticResult, model: Model, name: str, force: Any, sign: Any) -> _Quantity:
        read, error = force_reader(result, force)
        return _resultant(lambda at: read(name, at)[:, None], np.array([error]), [0], sign)

    return _greatest(
        label_of("greatest section force", force, member),
        along,
        {"force": force, "sign": sign},
        member,
        options,
    )


def max_moment(member: Any = None, **options: Any) -> Measure:
    """The greatest bending moment: the resultant of My and Mz."""

    def along(result: StaticResult, model: Model, name: str) -> _Quantity:
        return _resultant(lambda at: result.forces(name, at), result.force_error, [4, 5], 0)

    return _greatest(label_of("greatest moment", member), along, {}, member, options)


def max_deflection(member: Any = None, direction: Any = None, *, sign: Any = 0, **options: Any) -> Measure:
    """The greatest movement: its length, or its part in one global `direction`, and then of one `sign`."""

    def along(result: StaticResult, model: Model, name: str, direction: Any, sign: Any) -> _Quantity:
        columns = [0, 1, 2] if direction is None else [index_of(direction, DIRECTIONS)]
        errors = result.displacement_error
        return _resultant(lambda at: result.displacement(name, at), errors, columns, sign)

    own = {"direction": direction, "sign": sign}
    return _greatest(label_of("greatest deflection", member, direction), along, own, member, options)


def max_stress(
    member: Any = None, *, kind: Any = None, fibre_y: Any = None, fibre_z: Any = None, **options: Any
) -> Measure:
    """The greatest size of one `kind` of `stress`, anywhere in the section's shape.

    With no `kind` it is the normal stress of axial force and bending alone, in the outermost fibre. For a
    section given by its constants, `fibre_y` and `fibre_z` are that fibre's distances from the centroid.
    """

    def along(result: StaticResult, model: Model, name: str, kind: Any, **given: Any) -> _Quantity:
        y, z = (validation.not_negative(value or 0.0, key) for key, value in given.items())
        fibre = None if set(given.values()) == {None} else (y, z)
        outermost = kind is None or (fibre and kind == "normal")
        if not outermost and (quantity := _over_section(result, model, name, kind)):
            if fibre:
                raise ModelError("fibre_y and fibre_z go only with the normal stress")
            return quantity
        ends, powers = _sections(model, name), dict(model.members[name].detail.taper)
        noise = result.force_error[[0, 4, 5]]

        thin = _thin_end(result, model, name, noise)
        # A point has no section, so the stress there is its limit.
        within = (0.0 if ends[0].A else BESIDE[0], 1.0 if ends[1].A else 1 - BESIDE[0])

        def field(at: Floats) -> Floats:
            return (
                thin.forces(np.clip(at, *within))
                if thin
                else result._stressing_forces(name, at)[:, [0, 4, 5]]
            )

        def size(at: Floats, forces: Floats) -> Floats:
            if ends[0].shape is None and fibre is None and np.all(np.abs(forces[:, 1:]) <= noise[1:]):
                forces = forces * [1, 0, 0]  # a member that does not bend needs no fibre
            for key, moment in (("fibre_y", 2), ("fibre_z", 1)):
                if fibre and given[key] is None and np.abs(forces[:, moment]).max() > noise[moment]:
                    raise ModelError(f"it bends the other way too, so {key} is needed")
            return edge_stress(ends, powers, np.clip(at, *within), forces, fibre)

        def errors(at: Floats) -> Floats:
            at = np.clip(at, *within)
            of_forces = thin.errors(at) if thin else np.tile(noise, (len(at), 1))
            sources = np.eye(3)[: 3 if fibre or ends[0].shape else 1]
            return np.asarray(sum(edge_stress(ends, powers, at, of_forces * each, fibre) for each in sources))

        def error(at: Floats, stresses: Floats) -> float:
            rounded = TOE_ERROR * stresses.max() if "toe" in dict(ends[0].dimensions) else 0.0
            # An error counts only as far as it can lift its place above the peak.
            return float((stresses - stresses.max() + errors(at)).max() + rounded)

        if not (ends[0].A and ends[1].A):
            at = 1 - BESIDE if ends[0].A else BESIDE
            nearer, further = size(at, field(at)) + errors(at)
            if nearer > GROWING * further:
                raise ModelError(
                    "it grows without bound towards the pointed end, or is lost in round-off there; give "
                    "that end a small section instead"
                )
        return _Quantity(field, noise, size, error)

    own = {"kind": kind, "fibre_y": fibre_y, "fibre_z": fibre_z}
    label = label_of("greatest stress", member, kind)
    return _greatest(label, along, own, member, options, _stress_warnings)


def _over_section(result: StaticResult, model: Model, name: str, kind: Any) -> _Quantity | None:
    """The greatest stress in each section, unless it is just that of the outermost fibre."""
    from fem.results.stresses import MemberStresses, written

    if kind == "normal" and (model.plane or not _sections(model, name)[0].Cw):
        return None
    stresses, breaks = MemberStresses(result, name, kind), np.unique([0.0, *_jumps(model)[name], 1.0])
    forces = stresses.forces(np.concatenate([PLACES, (breaks[1:] + breaks[:-1]) / 2]))
    if kind in ("normal", "von-mises") and stresses.is_linear(forces):
        return None
    errors: dict[float, float] = {}
    points: dict[float, complex] = {}

    def size(at: Floats, forces: Floats) -> Floats:
        sizes, error, point = stresses.greatest(at, forces)
        errors.update(zip(at.tolist(), error.tolist()))
        points.update(zip(at.tolist(), point.tolist()))
        return sizes

    def error(at: Floats, sizes: Floats) -> float:
        return float((sizes - sizes.max() + [errors[each] for each in at.tolist()]).max())

    def point(at: float) -> str:
        return f", at {written(points[at], stresses.field, 4)}" if stresses.field and points[at] else ""

    return _Quantity(stresses.forces, stresses.noise, size, error, point, stresses.notes)


def mode_ordinate(analysis: Any, mode: Any, member: Any, at: Any, direction: Any, **options: Any) -> Measure:
    """One value of a `mode_shape`, scaled so that its greatest size in this member and direction is 1.

    That peak is positive; of several that are equal, the first is.
    """

    def ordinate(
        solver: Solver, /, analysis: Any, mode: Any, member: Any, at: Any, direction: Any, **options: Any
    ) -> Reading:
        validation.choice(analysis, "analysis", ("buckle", "modes"))
        if (foreign := "prestress" if analysis == "buckle" else "held") in options:
            raise ModelError(f"a mode of {analysis!r} takes no option {foreign}")
        index, along = index_of(direction, DIRECTIONS), np.append(PLACES, validation.fraction(at, "at"))
        coarse, fine = (
            _scaled(each, str(member), index, along)
            for each in at_two_orders(solver, analysis, mode, options)
        )
        return coarse[-1], 2 * np.abs(coarse - fine).max() + ROUND_OFF

    settings = {"analysis": analysis, "mode": mode, "member": member, "at": at, "direction": direction}
    return Measure(label_of("mode shape", mode, direction), BuiltIn(ordinate, settings | options))


def _scaled(mode: Mode, member: str, index: int, at: Floats) -> Floats:
    def field(at: Floats) -> Floats:
        return mode.displacement(member, at)[:, [index]]

    arms = np.repeat([1.0, mode._structure.length_scales[mode._index]], 3)
    still = STILL * np.abs(mode.sample(PLACES).displacements * arms).max() / arms[index]
    if np.abs(field(PLACES)).max() <= still:
        raise ModelError(f"in mode {mode.number}, member {member!r} does not move in {DIRECTIONS[index]}")
    samples, _ = search(field, lambda at, values: np.abs(values[:, 0]), (), np.array([still]), 0.0)
    first = samples.at[np.argmax(samples.values >= (1 - EQUAL) * samples.peak)]
    return np.asarray(field(at)[:, 0] / np.copysign(samples.peak, field(np.array([first]))[0, 0]))


def _thin_end(result: StaticResult, model: Model, name: str, noise: Floats) -> ThinEnd | None:
    """For N, My and Mz, if the member tapers to a point, or nearly."""
    start, end = _sections(model, name)
    if min(start.A, end.A) >= THIN * max(start.A, end.A):
        return None
    member, side = model.members[name], float(end.A < start.A)
    length = math.dist(model.nodes[member.start], model.nodes[member.end])
    arms = np.repeat([1.0, length], 3)
    slack = ROUND_OFF * abs(result.forces(name, PLACES) / arms).max() * arms[[0, 4, 5]]
    if not (start.A and end.A):
        # A blunt end may carry a tiny load, but the solver has refused any that a point cannot carry.
        slack = slack + noise
    reach = min(abs(at - side) for at in (*_jumps(model)[name], 1 - side) if at != side)
    return ThinEnd(
        lambda at: result._stressing_forces(name, at)[:, [0, 4, 5]], noise, slack, side, reach * (1 - 1e-6)
    )


def _resultant(field: Callable[[Floats], Floats], errors: Floats, columns: list[int], sign: Any) -> _Quantity:
    if sign not in (-1, 0, 1) or (sign and len(columns) > 1):
        raise ModelError(f"sign must be 1 or -1, and goes with one direction; it cannot be {sign!r} here")

    def size(at: Floats, values: Floats) -> Floats:
        sizes: Floats = sign * values[:, 0] if sign else np.linalg.norm(values, axis=1)
        return sizes

    noise = errors[columns]
    return _Quantity(lambda at: field(at)[:, columns], noise, size, lambda at, sizes: math.hypot(*noise))


def _greatest(
    label: str,
    along: Callable[..., _Quantity],
    own: Mapping[str, Any],
    member: Any,
    options: Mapping[str, Any],
    warn: Callable[..., list[str]] | None = None,
) -> Measure:
    """`along` gives the quantity in one member, and takes the measure's `own` settings."""
    settings = {"member": member, **own, **options}
    as_place = validation.flag(settings.pop("place", False), "place")

    def greatest(solver: Solver, /, member: Any, **options: Any) -> tuple[float, float]:
        chosen = {key: options.pop(key) for key in own}
        result = static_result(solver, options)
        model = result.model
        names, jumps = _members(model, member), _jumps(model)
        if as_place and len(names) > 1:
            raise ModelError("a place is a fraction of one member's length, so name the member")
        found, peak = {}, -math.inf
        for name in names:
            try:
                quantity, floor = along(result, model, name, **chosen), peak - RIVAL * abs(peak)
                samples, shortfall = search(quantity.field, quantity.size, jumps[name], quantity.noise, floor)
                found[name] = samples, shortfall + quantity.error(samples.at, samples.values), quantity
                solver.notes += quantity.notes
            except ModelError as error:
                raise ModelError(f"the {label} in member {name!r}: {error}") from None
            peak = max(peak, samples.peak)
        # Of peaks that are equal by symmetry, name the first, so that round-off cannot choose.
        rivals = {name: each for name, each in found.items() if each[0].peak + each[1] >= peak}
        name, (samples, _, quantity) = next(iter(rivals.items()))
        bound = max(error for _, error, _ in rivals.values())
        at, doubt = samples.place(bound)
        point = quantity.point(at)
        if as_place:
            at, doubt = level_place(quantity.field, quantity.size, samples, bound) or (at, doubt)
        solver.place = f"member {name} at {round(at, 4):g} of its length{point}"
        if warn:
            solver.notes += warn(result, model, names, peak, **chosen)
        return (at, doubt) if as_place else (max(peak, 0.0), bound)

    read = BuiltIn(greatest, settings)
    if as_place:
        return Measure(f"place of the {label}", read, _kind="place")
    return Measure(label, read, safe="above", _kind="response")


def _members(model: Model, given: Any) -> list[str]:
    if given is None:
        names = [name for name, member in model.members.items() if member.detail.kind != "rigid"]
    else:
        names = [str(name) for name in ([given] if isinstance(given, str | int) else given)]
    for name in names:
        if name not in model.members:
            advice = f" (for a direction, write direction={name!r})" if name in DIRECTIONS else ""
            raise ModelError(unknown("member", name, model.members) + advice)
    if not names:
        raise ModelError("there is no member to look along")
    return names


def _jumps(model: Model) -> defaultdict[str, list[float]]:
    """The fractions of each member at which a load acts, starts or stops."""
    jumps: defaultdict[str, list[float]] = defaultdict(list)
    for record in model.loads:
        if (member := getattr(record, "member", None)) is not None:
            jumps[member] += [record.at] if isinstance(record, PointLoad) else getattr(record, "span", ())
    return jumps


def _sections(model: Model, member: str) -> tuple[Section, Section]:
    detail = model.members[member].detail
    if detail.section is None:
        raise ModelError("a rigid member has no stress")
    return model.sections[detail.section], model.sections[detail.end_section or detail.section]


def _stress_warnings(
    result: StaticResult, model: Model, members: list[str], stress: float, kind: str | None, **fibres: Any
) -> list[str]:
    unsolved = members
    if kind and set(fibres.values()) == {None}:
        ends = {name: {(each.shape, each.dimensions) for each in _sections(model, name)} for name in members}
        unsolved = [name for name, shapes in ends.items() if len(shapes) > 1 or (None, ()) in shapes]
    return _fibres_outside(model, members, fibres) + _warping_left_out(result, model, unsolved, stress)


def _fibres_outside(model: Model, members: list[str], fibres: Mapping[str, Any]) -> list[str]:
    """A huge area, which stands for a member that cannot stretch, makes the radius of gyration too small."""
    for key, fibre in ((key, fibre) for key, fibre in fibres.items() if fibre):
        size = np.ptp(list(model.nodes.values()), axis=0).max()
        for name in members:
            section = max(_sections(model, name), key=lambda each: each.A)
            radius = math.sqrt(max(section.Iy or 0, section.Iz or 0) / section.A)
            if radius and fibre > max(FARTHEST_FIBRE * radius, 0 if section.shape else size):
                return [
                    f"The fibre at {key} = {fibre:g} lies far outside the section of member {name}, "
                    f"whose radius of gyration is {radius:.3g}. Give it in the model's unit of length."
                ]
    return []


def _warping_left_out(result: StaticResult, model: Model, members: list[str], stress: float) -> list[str]:
    for name in members:
        section = _sections(model, name)[0]
        if section.Cw and not model.plane and model.members[name].detail.kind == "beam":
            # The greatest warping of an I or a channel is about twice its root mean square, sqrt(Cw / A).
            bimoment = np.abs(result.bimoment(name, np.linspace(0, 1, 21))).max()
            if 2 * bimoment / math.sqrt(section.Cw * section.A) > NEGLIGIBLE_WARPING * stress:
                return [
                    f"Member {name} twists and warps. The greatest stress counts axial force and bending "
                    "only, and leaves out the stress of warping. kind='normal' counts it, in a prismatic "
                    "member whose section has a shape, with no fibre given."
                ]
    return []
