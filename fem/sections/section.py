"""The constants of a cross-section."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np

from fem import validation
from fem.arrays import Floats
from fem.errors import ModelError
from fem.sections import rolled, shapes


@dataclass(frozen=True)
class Section:
    """A cross-section, in the member's axes y and z through the centroid.

    `Iz`, `Iy` and `Iyz` are the integrals of y^2, z^2 and y z. `J` and `Cw` are the torsion and warping
    constants. `Ay` and `Az` are shear areas; without one there is no shear strain that way. `shear_centre`
    is (y, z). With rho the distance from it, Wagner's constants (`beta_z`, `beta_y`) solve
    [[Iz, Iyz], [Iyz, Iy]] beta = integral of (y, z) rho^2.

    The constructors by shape set `shape` and `dimensions`. A width lies along z and a depth along y, both
    overall; `flange` and `web` are thicknesses.

    `mass` is per length, and takes the place of density times area. It lies at `mass_centre`, (y, z).
    `polar_mass` is the mass moment per length about that centre; without it the mass is spread like the area.
    """

    A: float
    Iy: float | None = None
    Iz: float | None = None
    J: float | None = None
    Iyz: float = 0.0
    Cw: float = 0.0
    Ay: float | None = None
    Az: float | None = None
    shear_centre: tuple[float, float] = (0.0, 0.0)
    beta_y: float = 0.0
    beta_z: float = 0.0
    shape: str | None = None
    dimensions: tuple[tuple[str, float], ...] = ()
    mass: float | None = None
    polar_mass: float | None = None
    mass_centre: tuple[float, float] = (0.0, 0.0)
    # No field: the constants keep no trace of an angle in degrees, so `principal` leaves it here for a model.
    _angle_given = 0.0

    def __post_init__(self) -> None:
        for key, check in _CHECKS.items():
            if getattr(self, key) is not None or key not in _OPTIONAL:
                object.__setattr__(self, key, check(getattr(self, key), key))
        if self.Iyz:
            if self.Iy is None or self.Iz is None:
                raise ModelError("a section with Iyz needs both Iy and Iz")
            limit = math.sqrt(self.Iy) * math.sqrt(self.Iz)
            if abs(self.Iyz) >= limit * (1 - 1e-14):
                raise ModelError(
                    f"Iyz must be smaller in size than sqrt(Iy Iz) = {limit:g}, not {self.Iyz:g}"
                )
        if (
            self.shape is not None
            and self.shape not in tuple(shapes.DIMENSIONS)
            and rolled.is_rolled(self.shape)
        ):
            object.__setattr__(self, "shape", rolled.standard_name(self.shape))
            rolled.unit_of(self.shape, self.dimensions)
        elif self.shape is not None:
            object.__setattr__(self, "dimensions", shapes.checked(self.shape, self.dimensions))
        elif self.dimensions != ():
            raise ModelError("a section with dimensions needs a shape")

    def point(self, dimension: str | None = None) -> Section:
        """The end, with no area, to which this section can taper.

        All its dimensions shrink to zero, or only the `dimension` that is named: a rectangle's "width" or
        "depth".
        """
        if dimension is None:
            return Point.shaped(self.shape, {}) if self.shape in shapes.DIMENSIONS else Point(0.0)
        if self.shape != "rectangle":
            raise ModelError("only a rectangle can taper to a point in one dimension; name none")
        validation.choice(dimension, "dimension", shapes.DIMENSIONS[self.shape])
        return Point.shaped(self.shape, dict(self.dimensions) | {dimension: 0.0})

    @property
    def constants(self) -> Floats:
        """A, Iy, Iz, Iyz, J, Cw, Ay, Az, the shear centre's y and z, beta_y, beta_z; 0 if not given."""
        row = (self.A, self.Iy, self.Iz, self.Iyz, self.J, self.Cw, self.Ay, self.Az)
        return np.array([*(each or 0.0 for each in row), *self.shear_centre, self.beta_y, self.beta_z])

    @property
    def inertia(self) -> Floats:
        """`mass`, `polar_mass` and the mass centre's y and z; NaN for what is left to the density."""
        return np.array([self.mass, self.polar_mass, *self.mass_centre], dtype=float)

    @property
    def unit(self) -> str | None:
        """The length unit of a rolled section. Any other section has none."""
        if self.shape is None or self.shape in shapes.DIMENSIONS:
            return None
        return rolled.unit_of(self.shape, self.dimensions)

    @classmethod
    def rolled(cls, name: str, unit: str) -> Section:
        """A steel section by `name`, such as "IPE300" or "RHS200x100x8", with its fillets.

        `unit` is the model's: "m", "cm", "mm", "in" or "ft". The section lies as `i_beam`, `channel`, `angle`
        or `box` does. The first size in its name is along y, so the strong axis of an I is z.
        """
        return _rolled(rolled.standard_name(name), validation.choice(unit, "unit", rolled.MILLIMETRES))

    @classmethod
    def rectangle(cls, width: float, depth: float) -> Section:
        """A solid rectangle."""
        return cls._shaped("rectangle", width, depth)

    @classmethod
    def circle(cls, diameter: float) -> Section:
        """A solid circle."""
        return cls._shaped("circle", diameter)

    @classmethod
    def tube(cls, diameter: float, thickness: float) -> Section:
        """A round tube, by its outer diameter."""
        return cls._shaped("tube", diameter, thickness)

    @classmethod
    def box(
        cls,
        width: float,
        depth: float,
        flange: float | None = None,
        web: float | None = None,
        *,
        thickness: float | None = None,
    ) -> Section:
        """A rectangular tube. Give `flange` and `web`, or one `thickness` for all four walls."""
        return cls._shaped("box", width, depth, *_walls(flange, web, thickness))

    @classmethod
    def i_beam(cls, width: float, depth: float, flange: float, web: float) -> Section:
        """An I with equal flanges. Its strong axis is z."""
        return cls._shaped("I", width, depth, flange, web)

    @classmethod
    def channel(cls, width: float, depth: float, flange: float, web: float) -> Section:
        """A channel whose flanges point from the web along +z."""
        return cls._shaped("channel", width, depth, flange, web)

    @classmethod
    def tee(cls, width: float, depth: float, flange: float, web: float) -> Section:
        """A tee with its flange on the +y side."""
        return cls._shaped("tee", width, depth, flange, web)

    @classmethod
    def angle(
        cls,
        width: float,
        depth: float,
        flange: float | None = None,
        web: float | None = None,
        *,
        thickness: float | None = None,
    ) -> Section:
        """An angle: from its heel the web points along +y and the flange along +z. Walls as for `box`."""
        return cls._shaped("angle", width, depth, *_walls(flange, web, thickness))

    @classmethod
    def principal(
        cls,
        A: float,
        Iy: float,
        Iz: float,
        J: float,
        angle: float,
        *,
        Cw: float = 0.0,
        shear_centre: tuple[float, float] = (0.0, 0.0),
        beta_y: float = 0.0,
        beta_z: float = 0.0,
        mass: float | None = None,
        polar_mass: float | None = None,
        mass_centre: tuple[float, float] = (0.0, 0.0),
    ) -> Section:
        """A section given in its principal axes, which are the member's turned by `angle` from y to z."""
        own = cls(A, Iy, Iz, J, Cw=Cw, shear_centre=shear_centre, beta_y=beta_y, beta_z=beta_z)
        angle = validation.number(angle, "angle")
        turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
        moments = turn @ np.diag([validation.positive(Iz, "Iz"), validation.positive(Iy, "Iy")]) @ turn.T
        y, z = turn @ own.shear_centre
        beta_z, beta_y = turn @ (own.beta_z, own.beta_y)
        Iz, Iyz, _, Iy = moments.flat
        turned = cls(A, Iy, Iz, J, Iyz, Cw, shear_centre=(y, z), beta_y=beta_y, beta_z=beta_z)
        y, z = turn @ validation.pair(mass_centre, "mass_centre")
        section = replace(turned, mass=mass, polar_mass=polar_mass, mass_centre=(y, z))
        object.__setattr__(section, "_angle_given", angle)
        return section

    @classmethod
    def from_sectionproperties(cls, section: Any) -> Section:
        """Take an analysed section of the `sectionproperties` package. Its y stays y; its x becomes z."""
        from fem.sections.imported import read_constants

        return cls._from_row(read_constants(section))

    @classmethod
    def _shaped(cls, shape: str, *values: Any) -> Section:
        dimensions = shapes.checked(shape, zip(shapes.DIMENSIONS[shape], values))
        row = shapes.constants(shape, tuple(value for _, value in dimensions))
        return cls._from_row(row, shape=shape, dimensions=dimensions)

    @classmethod
    def _from_row(cls, row: Floats, **origin: Any) -> Section:
        A, Iy, Iz, Iyz, J, Cw, Ay, Az, y, z, beta_y, beta_z = row.tolist()
        return cls(A, Iy, Iz, J, Iyz, Cw, Ay, Az, (y, z), beta_y, beta_z, **origin)


class Point(Section):
    """The pointed end of a taper. It is the one section that has no area."""

    def __post_init__(self) -> None:
        for key in ("A", "Iy", "Iz", "J", "Iyz", "Cw", "Ay", "Az", "mass", "polar_mass"):
            if getattr(self, key) not in (0, None):
                raise ModelError(f"a section with no area is the point of a taper, and can have no {key}")
        for key, check in _CHECKS.items():
            if check is validation.positive:
                object.__setattr__(self, key, 0.0)
            elif getattr(self, key) is not None or key not in _OPTIONAL:
                object.__setattr__(self, key, check(getattr(self, key), key))

    @classmethod
    def shaped(cls, shape: str, sizes: Mapping[str, Any]) -> Point:
        """`sizes` make a point of this `shape`; those that they leave out are zero."""
        names = shapes.DIMENSIONS[shape]
        dimensions = tuple((key, validation.not_negative(sizes.get(key, 0), key)) for key in names)
        return cls(0.0, shape=shape, dimensions=dimensions)


@lru_cache(maxsize=4096)
def _rolled(name: str, unit: str) -> Section:
    return Section._from_row(
        rolled.constants(name, unit), shape=name, dimensions=rolled.dimensions(name, unit)
    )


def _walls(flange: float | None, web: float | None, thickness: float | None) -> tuple[float, float]:
    if thickness is None and flange is not None and web is not None:
        return flange, web
    if thickness is None or flange is not None or web is not None:
        raise ModelError("give either thickness, or both flange and web")
    return (validation.positive(thickness, "thickness"),) * 2


_OPTIONAL = ("Iy", "Iz", "J", "Ay", "Az", "mass", "polar_mass")
_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("A", "Iy", "Iz", "J", "Ay", "Az"), validation.positive),
    **dict.fromkeys(("Iyz", "beta_y", "beta_z"), validation.number),
    **dict.fromkeys(("Cw", "mass", "polar_mass"), validation.not_negative),
    **dict.fromkeys(("shear_centre", "mass_centre"), validation.pair),
}

SHAPES: Mapping[str, Callable[..., Section]] = MappingProxyType(
    {
        "rectangle": Section.rectangle,
        "circle": Section.circle,
        "tube": Section.tube,
        "box": Section.box,
        "I": Section.i_beam,
        "channel": Section.channel,
        "tee": Section.tee,
        "angle": Section.angle,
    }
)
