"""Stresses: the formulas of strength of materials, against each section's two-dimensional solution."""

from __future__ import annotations

from dataclasses import replace

from analytic import beam_stresses, warping_torsion
from compare import Case, Claim, Grid, Range, max_stress, section_force, stress
from compare.catalogue import _symbols
from compare.catalogue._askew import TURNS
from compare.catalogue._filing import CLASSICAL, STRESSES, filed
from fem.arrays import Floats
from models._askew import E, G
from models.stressed_bars import angle_bar, box_bar, i_bar, rectangular_bar, round_bar
from models.twisted_members import warping_cantilever

SAINT_VENANT = "Saint-Venant (1856); Timoshenko and Goodier, Theory of Elasticity"
SYMBOLS = _symbols.COMMON | {
    r"\sigma": "normal stress",
    r"\tau": "shear stress",
    r"\nu": "Poisson's ratio, `nu`",
    "V": "shear force, `force`",
    "T": "torque, `torque`",
    "M": "bending moment, `moment`",
    "B": "bimoment",
    "A": "area",
    "I": "second moment of area",
    "J": "torsion constant",
    "Q": "first moment of the area beyond the point",
    "C_w": "warping constant",
    "L": "length",
    "b": "width, `width`",
    "h": "depth, `depth`",
    "d": "outer diameter, `diameter`",
    "t": "thickness of the wall, `thickness`",
    "t_f": "thickness of a flange, `flange`",
    "t_w": "thickness of the web, `web`",
    "k": "rate at which the effect of the held root dies away",
    "n": "number of a term",
    "x": "distance from the root",
    "y": "distance from the centroid along the depth",
    "z": "distance from the centroid along the width",
    "width": "width of the section",
    "flange": "thickness of a flange",
    "nu": "Poisson's ratio",
    "bore": "inner diameter over the outer",
    "level": "y over half the depth",
    "across": "z over half the width",
    "warping": "whether the root can warp",
    "ECw": "warping stiffness",
    "turn": "angle by which the whole model is turned about an oblique axis",
}
SIDES = {"a": "the long side", "c": "the short side"}
# Each new proportion needs a solution of its own, so the cases share these few.
WIDTHS, FLANGES = [0.05, 0.2], [0.005, 0.015]
STATIONS = [0.0, 0.1, 0.3, 0.6, 1.0]


def _angle_corners(width: float, depth: float, thickness: float) -> tuple[list[float], list[float]]:
    """The heel and the outer corners of both toes, from the centroid."""
    area = (width + depth - thickness) * thickness
    y, z = (
        ((b - thickness) * thickness**2 + thickness * a**2) / (2 * area)
        for a, b in ((depth, width), (width, depth))
    )
    return [-y, depth - y, -y], [-z, -z, width - z]


def _angle_stress(moment: float, width: float, depth: float, thickness: float) -> Floats:
    y, z = _angle_corners(width, depth, thickness)
    area = (width + depth - thickness) * thickness
    # About the heel, and then by the theorem of parallel axes.
    Iz = (thickness * depth**3 + (width - thickness) * thickness**3) / 3 - area * y[0] ** 2
    Iy = (thickness * width**3 + (depth - thickness) * thickness**3) / 3 - area * z[0] ** 2
    Iyz = thickness**2 * (width**2 + depth**2 - thickness**2) / 4 - area * y[0] * z[0]
    return beam_stresses.unsymmetric_bending(moment, y, z, Iy, Iz, Iyz)


def _flange_tip(
    torque: float, width: float, depth: float, flange: float, web: float, length: float
) -> Floats:
    J = (2 * width * flange**3 + (depth - 2 * flange) * web**3) / 3
    Cw = flange * width**3 * (depth - flange) ** 2 / 24
    bimoment = warping_torsion.bimoment(0, torque, G * J, E * Cw, length)
    return beam_stresses.flange_warping_stress(bimoment, width, depth, flange)


JOURAWSKI = Case(
    name="stress-jourawski",
    title="Shear stress over the depth of a rectangle",
    source="Jourawski (1856)",
    assumptions="Poisson's ratio is 0, so that the stress is the same across the width.",
    typeset=r"\tau = \frac{V Q}{I b} = \frac{3 V}{2 b h}\left(1 - \frac{4 y^2}{h^2}\right)",
    formula=beam_stresses.rectangle_shear,
    model=rectangular_bar,
    measure=stress(
        "beam", 0.5, y=lambda depth, level: level * depth / 2, z=lambda width: width / 4, kind="shear"
    ),
    grid=Grid({"nu": 0.0}, width=WIDTHS, level=[0.0, 0.4, -0.9], turn=TURNS),
)
RECTANGLE = Case(
    name="stress-rectangle-torsion",
    title="Greatest shear stress in a twisted rectangle",
    source=SAINT_VENANT,
    assumptions="The section is free to warp. The sums run over odd n.",
    typeset=r"\tau = \frac{T c}{J}\left(1 - \frac{8}{\pi^2}\sum \frac{1}{n^2 \cosh(n \pi a/2c)}\right)"
    "\n"
    r"J = \frac{a c^3}{3}\left(1 - \frac{192 c}{\pi^5 a}\sum \frac{\tanh(n \pi a/2c)}{n^5}\right)",
    formula=beam_stresses.rectangle_torsion,
    model=rectangular_bar,
    measure=max_stress(kind="shear"),
    grid=Grid({"force": 0.0, "torque": 1e3}, width=WIDTHS, turn=TURNS),
    symbols=SIDES,
)
SHAFT = Case(
    name="stress-shaft-von-mises",
    title="Von Mises stress in a shaft under bending and torsion",
    source="von Mises (1913)",
    assumptions="A solid shaft, with no shear force.",
    typeset=r"\sigma = \frac{16}{\pi d^3}\sqrt{4 M^2 + 3 T^2}",
    formula=beam_stresses.shaft_von_mises,
    model=round_bar,
    measure=max_stress(kind="von-mises"),
    grid=Grid(moment=[300.0, -2e3], turn=TURNS),
)
FAMILY = [
    Case(
        name="stress-unsymmetric-bending",
        title="Bending stress at the heel and the toes of an angle",
        source="Navier (1826), for axes that are not principal",
        assumptions="The moment is about z, and nothing holds the bar sideways.",
        typeset=r"\sigma = -M \frac{I_y y - I_{yz} z}{I_y I_z - I_{yz}^2}",
        formula=_angle_stress,
        model=angle_bar,
        measure=stress(
            "beam",
            0.5,
            y=lambda width, depth, thickness: _angle_corners(width, depth, thickness)[0],
            z=lambda width, depth, thickness: _angle_corners(width, depth, thickness)[1],
        ),
        grid=Grid(width=[0.075, 0.15], turn=TURNS),
        symbols={"I_y": "integral of z^2", "I_z": "integral of y^2", "I_{yz}": "integral of y z"},
    ),
    JOURAWSKI,
    replace(
        JOURAWSKI,
        name="stress-jourawski-greatest",
        title="Jourawski's formula for the greatest shear stress in a rectangle",
        assumptions="The formula gives the mean across the width, so it is never above the greatest.",
        typeset=r"\tau = \frac{3 V}{2 b h}",
        measure=max_stress(kind="shear"),
        grid=Grid(width=WIDTHS, nu=[0.15, 0.3]),
        claim=Claim.lower_bound(),
    ),
    Case(
        name="stress-rectangle-shear",
        title="Shear stress at the sides of a rectangle, with Poisson's ratio",
        source=SAINT_VENANT,
        assumptions="At the ends of the neutral axis.",
        typeset=r"\tau = \frac{3 V}{2 b h}\left(1 + \frac{\nu}{1 + \nu}\frac{b^2}{h^2}\left(\frac{2}{3}"
        r" - \frac{4}{\pi^2}\sum \frac{1}{n^2 \cosh(n \pi h/b)}\right)\right)",
        formula=beam_stresses.rectangle_shear_at_side,
        model=rectangular_bar,
        measure=stress("beam", 0.5, z=lambda width: width / 2, kind="shear"),
        grid=Grid(width=WIDTHS, nu=[0.25, 0.5], turn=TURNS),
    ),
    Case(
        name="stress-circle-shear",
        title="Shear stress across a circle, with Poisson's ratio",
        source=SAINT_VENANT,
        assumptions="On the neutral axis.",
        typeset=r"\tau = \frac{V}{2 (1 + \nu) A}\left(3 + 2\nu - (1 - 2\nu)\frac{4 z^2}{d^2}\right)",
        formula=beam_stresses.circle_shear,
        model=round_bar,
        measure=stress("beam", 0.5, z=lambda diameter, across: across * diameter / 2, kind="shear"),
        grid=Grid({"force": 1e3, "torque": 0.0}, nu=[0.0, 0.3], across=[0.0, 0.6, 1.0], turn=TURNS),
    ),
    Case(
        name="stress-jourawski-web",
        title="Shear stress at the middle of the web of an I",
        source="Jourawski (1856)",
        assumptions="The stress is taken as the same through the web's thickness.",
        typeset=r"\tau = \frac{V Q}{I t_w}",
        formula=beam_stresses.i_web_shear,
        model=i_bar,
        measure=stress("beam", 0.5, kind="shear"),
        grid=Grid({"force": 1e3, "torque": 0.0}, flange=FLANGES),
        claim=Claim.measured(),
    ),
    Case(
        name="stress-round-torsion",
        title="Shear stress in a twisted shaft or round tube",
        source="Coulomb (1784)",
        typeset=r"\tau = \frac{T d}{2 J}",
        formula=beam_stresses.tube_torsion,
        model=round_bar,
        measure=max_stress(kind="shear"),
        grid=Grid(bore=[0.0, 0.5, 0.9], turn=TURNS),
    ),
    RECTANGLE,
    replace(
        RECTANGLE,
        name="stress-rectangle-torsion-rule",
        title="The short rule for a twisted rectangle",
        source="Timoshenko, Strength of Materials",
        assumptions="The section is free to warp.",
        typeset=r"\tau = \frac{T}{a c^2}\left(3 + 1.8\frac{c}{a}\right)",
        formula=beam_stresses.rectangle_torsion_rule,
        grid=Grid({"force": 0.0, "torque": 1e3}, width=[*WIDTHS, 0.13]),
        claim=Claim.measured(),
    ),
    Case(
        name="stress-bredt",
        title="Bredt's formula, against the stress on the outside of a box",
        source="Bredt (1896)",
        assumptions="The formula gives the mean through the wall. The stress is read on its outer face, at "
        "the middle of a long side.",
        typeset=r"\tau = \frac{T}{2 (b - t)(h - t) t}",
        formula=lambda torque, width, depth, thickness: beam_stresses.bredt(
            torque, (width - thickness) * (depth - thickness), thickness
        ),
        model=box_bar,
        measure=stress("beam", 0.5, z=lambda width: width / 2, kind="shear"),
        grid=Grid(thickness=[0.002, 0.01]),
        claim=Claim.measured(),
    ),
    Case(
        name="stress-open-torsion",
        title="Shear stress on the flange of an I that is free to warp",
        source="Saint-Venant's theory for thin plates; Timoshenko and Goodier, Theory of Elasticity",
        assumptions="Each plate twists as a thin strip. The stress is read halfway from the web to a tip.",
        typeset=r"\tau = \frac{T t_f}{J}, \quad J = \frac{2 b t_f^3 + (h - 2 t_f) t_w^3}{3}",
        formula=beam_stresses.open_torsion,
        model=i_bar,
        measure=stress("beam", 0.5, y=lambda depth: depth / 2, z=lambda width: width / 4, kind="shear"),
        grid=Grid({"warping": "free"}, flange=FLANGES),
        claim=Claim.measured(),
    ),
    Case(
        name="stress-bimoment",
        title="Bimoment along a cantilever whose root cannot warp",
        source="Vlasov (1961)",
        assumptions="A unit torque at the tip.",
        typeset=r"B = -\frac{T \sinh k(L - x)}{k \cosh kL}, \quad k^2 = \frac{GJ}{E C_w}",
        formula=lambda GJ, ECw, length: warping_torsion.bimoment(STATIONS, 1, GJ, ECw, length),
        model=warping_cantilever,
        measure=section_force("beam", STATIONS, "B"),
        grid=Grid(ECw=Range(1e2, 1e6, 3, "log"), turn=TURNS),
    ),
    Case(
        name="stress-warping-torque",
        title="The part of that torque which warping carries",
        source="Vlasov (1961)",
        assumptions="A unit torque at the tip.",
        typeset=r"T_w = T \frac{\cosh k(L - x)}{\cosh kL}, \quad k^2 = \frac{GJ}{E C_w}",
        formula=lambda GJ, ECw, length: warping_torsion.warping_torque(STATIONS, 1, GJ, ECw, length),
        model=warping_cantilever,
        measure=section_force("beam", STATIONS, "Tw"),
        grid=Grid(ECw=Range(1e2, 1e6, 3, "log"), turn=TURNS),
        symbols={"T_w": "torque of warping"},
    ),
    Case(
        name="stress-twisted-i-beam",
        title="Greatest normal stress in a twisted I-beam whose root cannot warp",
        source="Timoshenko (1905); Vlasov (1961)",
        assumptions="Thin walls: the flanges bend in opposite senses, and J and Cw are those of thin plates.",
        typeset=r"\sigma = \frac{6 B}{(h - t_f) t_f b^2}, \quad B = \frac{T \tanh kL}{k}",
        formula=_flange_tip,
        model=i_bar,
        measure=max_stress(kind="normal"),
        grid=Grid(flange=FLANGES, length=[1.0, 6.0]),
        claim=Claim.measured(),
    ),
    Case(
        name="stress-warping-shear",
        title="Shear stress of warping in the flange of that beam",
        source="Timoshenko (1905); Vlasov (1961)",
        assumptions="At the root, where warping carries all the torque. The stress is read in the middle of "
        "the flange's thickness, halfway from the web to a tip.",
        typeset=r"\tau = \frac{3 T}{2 (h - t_f) b t_f}\left(1 - \frac{4 z^2}{b^2}\right)",
        formula=lambda torque, width, depth, flange: beam_stresses.flange_warping_shear(
            torque, width, depth, flange, 0.5
        ),
        model=i_bar,
        measure=stress(
            "beam", 0, y=lambda depth, flange: (depth - flange) / 2, z=lambda width: width / 4, kind="shear"
        ),
        grid=Grid(flange=FLANGES),
        claim=Claim.measured(),
    ),
    SHAFT,
    replace(
        SHAFT,
        name="stress-shaft-principal",
        title="Principal stress in a shaft under bending and torsion",
        source="Rankine (1858)",
        typeset=r"\sigma = \frac{16}{\pi d^3}\left(|M| + \sqrt{M^2 + T^2}\right)",
        formula=beam_stresses.shaft_principal,
        measure=max_stress(kind="principal"),
    ),
]
CASES = filed(FAMILY, publication=CLASSICAL, subject=STRESSES, symbols=SYMBOLS)
