"""The stresses in one member, from its section forces; see docs/stresses.md."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fem import validation
from fem.arrays import Floats
from fem.errors import ModelError
from fem.sections import shapes
from fem.sections.fillets import Points
from fem.sections.meshes import AT_NOTCH
from fem.sections.stress_field import Kind, StressField, error_of
from fem.sections.stresses import linear_stress

if TYPE_CHECKING:
    from fem.results.results import StaticResult

# Each takes the normal stress and the shear stresses along y and z, on its first axis.
KINDS: dict[str, Kind] = {
    "normal": lambda s: s[0],
    "shear": lambda s: np.sqrt(s[1] ** 2 + s[2] ** 2),
    "shear-y": lambda s: s[1],
    "shear-z": lambda s: s[2],
    "von-mises": lambda s: np.sqrt(s[0] ** 2 + 3 * (s[1] ** 2 + s[2] ** 2)),
    "principal": lambda s: s[0] / 2 + np.sqrt(s[0] ** 2 / 4 + s[1] ** 2 + s[2] ** 2),
    "least-principal": lambda s: s[0] / 2 - np.sqrt(s[0] ** 2 / 4 + s[1] ** 2 + s[2] ** 2),
}
# The columns of `MemberStresses.forces`: N, Vy, Vz, T, My, Mz, the bimoment and the two parts of T.
LINEAR, BENDING, SHEARING, BIMOMENT = [0, 4, 5], [4, 5], [1, 2, 3, 7, 8], [6]
# A point this near to the material, over the section's size, is on its boundary.
ON_BOUNDARY = 1e-6
# Within so many walls of a sharp corner a stress is unresolved; within the second, it is the corner's own.
AT_CORNER, NEAR_CORNER = 2 * AT_NOTCH, 0.25
FILLETS = "a section by name, such as IPE300 or RHS200x100x8, has fillets and a bounded stress"


class MemberStresses:
    """One `kind` of stress. `notes` gathers what the user should know of the values that were read."""

    def __init__(self, result: StaticResult, member: Any, kind: Any) -> None:
        self._result, self._member, self.notes = result, str(member), list[str]()
        self._kind = KINDS[validation.choice(kind, "kind of stress", KINDS)]
        self._shears = kind != "normal"
        rows, at = result._place(member, 0.5)
        model = result._model
        detail = model.members[self._member].detail
        if detail.section is None:
            raise ModelError("a rigid member has no stress")
        self.ends = model.sections[detail.section], model.sections[detail.end_section or detail.section]
        self._powers = dict(detail.taper)
        constants = result._structure.properties(rows, at)
        self._nu = constants.E.item() / (2 * constants.G.item()) - 1
        #: The errors of the `forces`.
        self.noise = np.concatenate([result.force_error, result._torsion_error])

    @cached_property
    def field(self) -> StressField | None:
        """That of the section, if it has a shape and the member is prismatic."""
        start, end = self.ends
        if not start.shape or (start.shape, start.dimensions) != (end.shape, end.dimensions):
            return None
        return StressField.of(start.shape, tuple(size for _, size in start.dimensions), start.unit)

    def forces(self, at: Floats) -> Floats:
        result, member = self._result, self._member
        parts = result.torques(member, at) if self._shears else np.zeros((len(at), 2))
        return np.column_stack([result._stressing_forces(member, at), result.bimoment(member, at), parts])

    def acts(self, forces: Floats, columns: list[int]) -> bool:
        return bool((np.abs(forces[:, columns]) > self.noise[columns]).any())

    def is_linear(self, forces: Floats) -> bool:
        """Whether only axial force and bending count, or can be counted, towards this kind of stress."""
        sheared = self._shears and self.acts(forces, SHEARING)
        return not (sheared or (self.acts(forces, BIMOMENT) and self.field))

    def at(self, at: Floats, points: Points) -> tuple[Floats, Floats]:
        """The stress and its error at each pair of a fraction of the member and a point y + iz."""
        forces = self.forces(at)
        if self._needs_solution(forces):
            self._check_inside(self._solved, points)
            self._check_corners(points, forces)
        else:
            self._check_fibres(at, points)
        return self.unchecked(at, forces, points)

    def unchecked(self, at: Floats, forces: Floats, points: Points) -> tuple[Floats, Floats]:
        """The same, for points that may lie a little off the material, or at a sharp corner."""
        loads, noise = self._loads(at, forces)
        if self.acts(forces, BIMOMENT) and not self.field:
            self.notes.append(
                f"Member {self._member} twists and warps, but {self._unsolved}. "
                "Its stress leaves out that of warping."
            )
        if self._needs_solution(forces):
            stress, error = self._solved.at(loads, noise, points)
        else:
            arms = np.column_stack([np.ones(len(at)), points.real, points.imag])
            stress, error = np.zeros((2, 3, len(at)))
            stress[0], error[0] = (loads[:, :3] * arms).sum(1), (noise[:, :3] * np.abs(arms)).sum(1)
        return self._kind(stress), error_of(self._kind, error)

    def greatest(self, at: Floats, forces: Floats) -> tuple[Floats, Floats, Points]:
        """The greatest size over the section at each fraction, its error and its place."""
        if self.is_linear(forces) and not self.acts(forces, BENDING):
            values, errors = self.unchecked(at, forces, centroid := np.zeros(len(at), dtype=complex))
            return np.abs(values), errors, centroid
        field = self._solved
        if self.is_unbounded(forces):
            raise ModelError(
                f"the shear stress is unbounded at the sharp inner corners of the shape "
                f"{self.ends[0].shape!r}, so there is no greatest; ask for the stress at a point ({FILLETS})"
            )
        return field.greatest(*self._loads(at, forces), self._kind)

    def is_unbounded(self, forces: Floats) -> bool:
        return bool(self._shears and self.field and len(self.field.notches) and self.acts(forces, SHEARING))

    def _needs_solution(self, forces: Floats) -> bool:
        """Even a shear stress of zero takes its error from the section's solution, if there is one."""
        return not self.is_linear(forces) or bool(self._shears and self.field)

    @property
    def _unsolved(self) -> str:
        return "it tapers" if self.ends[0].shape else "its section is given by its constants"

    @property
    def _solved(self) -> StressField:
        if self.field is None:
            raise ModelError(
                f"{self._unsolved}, and this kind of stress is known only in a prismatic member whose "
                "section has a shape"
            )
        return self.field

    def _loads(self, at: Floats, forces: Floats) -> tuple[Floats, Floats]:
        """The loads of `StressField`, and their errors."""
        if not all(end.A or (abs(at - side) > 1e-12).all() for side, end in enumerate(self.ends)):
            raise ModelError("a pointed end has no section, and so no stress; ask for one beside it")
        if self._shears and self._nu > 0.5 + 1e-9 and self.acts(forces, [1, 2]):
            self.notes.append(
                f"No isotropic material has the E and G of member {self._member}, so its shear stress is "
                "that for a Poisson's ratio of 0."
            )
        poisson = self._nu / (1 + self._nu) if self._nu <= 0.5 + 1e-9 else 0.0

        def loads(forces: Floats) -> Floats:
            linear = linear_stress(self.ends, self._powers, at, forces[:, LINEAR])
            return np.column_stack([linear.T, forces[:, [1, 2, 7, 8, 6]], poisson * forces[:, 1:3]])

        # A member that is not twisted takes no error from its warping.
        noise = self.noise * [*[1] * 6, *[self.acts(forces, [6, 8])] * 3]
        noise[7] = self.noise[7]
        errors = sum(np.abs(loads(np.tile(each, (len(at), 1)))) for each in np.diag(noise))
        return loads(forces), np.asarray(errors)

    def _check_fibres(self, at: Floats, points: Points) -> None:
        """The centroid is always allowed: it stands for the mean stress, even in a tube."""
        start, end = self.ends
        if self.field:
            self._check_inside(self.field, points[points != 0])
        elif start.shape == end.shape and start.shape in shapes.DIMENSIONS:
            for place in np.unique(at[points != 0]).tolist():
                pairs = zip(start.dimensions, end.dimensions)
                sizes = tuple((1 - place) * first + place * last for (_, first), (_, last) in pairs)
                if all(sizes):
                    field = StressField.of(start.shape, sizes)
                    self._check_inside(field, points[(at == place) & (points != 0)])

    def _check_inside(self, field: StressField, points: Points) -> None:
        points = np.unique(points)
        for point, near in zip(points, field.nearest(points)):
            if abs(near - point) > ON_BOUNDARY * field.extent:
                raise ModelError(
                    f"the point {written(point, field)} is not in the material of the section; one beside it "
                    f"is {written(near, field)} (y runs along the depth, from the centroid)"
                )

    def _check_corners(self, points: Points, forces: Floats) -> None:
        if not self.is_unbounded(forces):
            return
        field = self._solved
        gaps = np.abs(points[:, None] - field.notches).min(0) / field.wall
        corner = f"the sharp inner corner at {written(field.notches[gaps.argmin()], field)}"
        if gaps.min() < AT_CORNER:
            raise ModelError(f"the shear stress is unbounded at {corner}; {FILLETS}")
        if gaps.min() < NEAR_CORNER:
            self.notes.append(
                f"The point lies close to {corner} of member {self._member}, where the shear stress is "
                "unbounded. Any fillet would change the stress here."
            )


def written(point: complex, field: StressField, digits: int = 7) -> str:
    """By default, with enough digits to keep a point on the boundary."""
    digits -= int(np.floor(np.log10(field.extent)))
    return f"y = {round(point.real, digits) + 0:.8g}, z = {round(point.imag, digits) + 0:.8g}"
