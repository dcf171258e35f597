"""Section constants against textbook values, thin-wall theory and the sectionproperties package."""

import dataclasses
import math
from functools import cache

import numpy as np
import pytest
from sectionproperties.analysis import Section as Analysed
from sectionproperties.pre import Geometry, Material
from shapely import Polygon

from fem import ModelError
from fem.sections import SHAPES, Section, outline, plates, warping

STOCKY = (2.0, 3.0, 0.5, 0.4)


def with_points_near_inner_corners(loop):
    """The stress is singular there, and the peer's mesh follows the points that it is given."""
    points = []
    for last, here, ahead in zip(np.roll(loop, 1, axis=0), loop, np.roll(loop, -1, axis=0)):
        back, onward = (2e-4 * (other - here) / np.linalg.norm(other - here) for other in (last, ahead))
        inner = np.linalg.det([back, onward]) > 0
        points += [here + back, here, here + onward] if inner else [here]
    return np.array(points)


def meshed(section, area, material=None):
    outer, *holes = (with_points_near_inner_corners(loop)[:, ::-1] + [5, -2] for loop in outline(section))
    geometry = Geometry(Polygon(outer, holes), **({"material": material} if material else {}))
    return Analysed(geometry.create_mesh(area))


@cache
def analysed(shape, material=None):
    peer = meshed(SHAPES[shape](*STOCKY), 0.008, material)
    peer.calculate_geometric_properties()
    peer.calculate_warping_properties()
    return peer


@pytest.mark.parametrize(
    ("ratio", "factor"), [(1, 0.1406), (1.2, 0.166), (2, 0.229), (5, 0.291), (10, 0.312)]
)
def test_rectangle_has_the_torsion_factors_of_timoshenko_and_goodier(ratio, factor):
    for section in (Section.rectangle(1, ratio), Section.rectangle(ratio, 1)):
        assert pytest.approx(factor, abs=5e-4) == section.J / ratio


def test_series_and_finite_elements_agree_on_a_rectangle():
    section = Section.rectangle(width=1, depth=3)
    y, z = np.array([-1.5, 0, 1.5]), np.array([-0.5, 0, 0.5])
    J, _, Ay, Az, *_ = warping.solve(y, z, np.ones((2, 2), bool), order=8)
    assert pytest.approx([J, Ay, Az], rel=1e-8) == [section.J, section.Ay, section.Az]
    assert (section.Iz, section.Iy) == (27 / 12, 3 / 12)


def test_round_sections():
    rod, tube = Section.circle(2), Section.tube(2, 0.5)
    assert rod.constants[[0, 1, 2, 4, 6]] == pytest.approx(
        math.pi * np.array([1, 1 / 4, 1 / 4, 1 / 2, 6 / 7])
    )
    assert tube.constants[:6] == pytest.approx(rod.constants[:6] - Section.circle(1).constants[:6])
    thin = Section.tube(1, 1e-6)
    assert thin.Ay / thin.A == pytest.approx(0.5)


@pytest.mark.parametrize("shape", plates.LAYOUTS)
def test_plated_shapes_match_sectionproperties(shape):
    ours, peer = SHAPES[shape](*STOCKY), analysed(shape)
    assert [ours.A, ours.Iz, ours.Iy, ours.Iyz] == pytest.approx([peer.get_area(), *peer.get_ic()], abs=1e-10)
    # Both methods approach J from above, and the peer's mesh is the coarser.
    assert 0 < peer.get_j() / ours.J - 1 < 5e-4
    assert (ours.Az, ours.Ay) == pytest.approx(peer.get_as(), rel=5e-4)
    assert ours.shear_centre[::-1] == pytest.approx(peer.get_sc_t() - np.array(peer.get_c()), abs=2e-4)
    assert ours.Cw == (0 if shape == "box" else pytest.approx(peer.get_gamma(), rel=5e-4))


@pytest.mark.parametrize("shape", plates.LAYOUTS)
@pytest.mark.parametrize("sizes", [(0.15, 0.3, 0.0107, 0.0071), (1, 1, 0.45, 0.45)])
def test_a_finer_mesh_changes_little(shape, sizes):
    finer = warping.solve(*plates.grid(shape, *sizes), plates.filled(shape), order=5, finest=5e-4)
    assert plates.torsion_and_shear(shape, sizes) == pytest.approx(finer, rel=5e-5, abs=1e-11)


def test_thin_walls_tend_to_vlasov_and_bredt():
    b, h, t = 0.5, 1.0, 1 / plates.SLENDEREST
    close = {"rel": 6 * t / b, "abs": 0}
    beam, channel, box = Section.i_beam(b, h, t, t), Section.channel(b, h, t, t), Section.box(b, h, t, t)
    assert pytest.approx([(2 * b + h) * t**3 / 3] * 2, **close) == [beam.J, channel.J]
    assert pytest.approx(2 * t * (b * h) ** 2 / (b + h), **close) == box.J
    assert beam.Cw == pytest.approx(t * b**3 * h**2 / 24, **close)
    assert channel.Cw == pytest.approx(t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h), **close)
    assert channel.shear_centre[1] == pytest.approx(-3 * b**2 / (6 * b + h) - b**2 / (2 * b + h), **close)
    tee, angle = Section.tee(b, h, t, t), Section.angle(b, h, thickness=t)
    assert tee.shear_centre[0] == pytest.approx(h**2 / (2 * (b + h)), **close)
    assert angle.shear_centre == pytest.approx(-np.array([h**2, b**2]) / (2 * (b + h)), **close)
    assert angle.Cw == pytest.approx(t**3 * (b**3 + h**3) / 36, **close)


def test_symmetry_gives_exact_zeros():
    def zeros(shape):
        return (SHAPES[shape](*STOCKY).constants[[3, 8, 9, 10, 11]] == 0).tolist()

    assert zeros("I") == zeros("box") == [True] * 5
    assert zeros("tee") == [True, False, True, True, False]
    assert zeros("channel") == [True, True, False, False, True]


def test_wagner_constants_give_the_integral_that_defines_them():
    angle = Section.angle(*STOCKY)
    heel = outline(angle)[0].min(axis=0)
    y, z = np.meshgrid(np.arange(0.005, 3, 0.01), np.arange(0.005, 2, 0.01))
    points = np.stack([y, z], axis=-1)[(y < 0.5) | (z < 0.4)] + heel
    stress = points @ [0.7, -1.3]
    Mz, My = stress @ points * [-1, 1]
    wagner = stress @ ((points - angle.shear_centre) ** 2).sum(axis=1)
    assert My * angle.beta_y - Mz * angle.beta_z == pytest.approx(wagner, rel=1e-4)


def test_a_section_is_taken_from_sectionproperties_whatever_its_material():
    steel = Material("steel", 200e3, 0.3, 250, 7.85e-6, "grey")
    plain = Section.from_sectionproperties(analysed("angle"))
    assert plain.constants == pytest.approx(Section.angle(*STOCKY).constants, rel=5e-4)
    weighted = Section.from_sectionproperties(analysed("angle", steel))
    assert dataclasses.replace(weighted, Ay=plain.Ay, Az=plain.Az).constants == pytest.approx(plain.constants)
    assert (weighted.Ay, weighted.Az) == pytest.approx((plain.Ay, plain.Az), rel=0.01)


def test_what_sectionproperties_has_not_analysed_is_refused():
    with pytest.raises(ModelError, match="calculate_warping_properties"):
        Section.from_sectionproperties(meshed(Section.rectangle(1, 1), 1))
    with pytest.raises(ModelError, match="not a str"):
        Section.from_sectionproperties("IPE 300")


def test_principal_values_turn_into_the_members_axes():
    angle = Section.angle(1, 1, thickness=0.1)
    # An equal angle is symmetric about the line y = z.
    along, across = angle.Iz + angle.Iyz, angle.Iz - angle.Iyz
    centre, beta = math.sqrt(2) * angle.shear_centre[0], math.sqrt(2) * angle.beta_z
    turned = Section.principal(
        angle.A, across, along, angle.J, math.pi / 4, Cw=angle.Cw, shear_centre=(centre, 0), beta_z=beta
    )
    assert turned.constants == pytest.approx(dataclasses.replace(angle, Ay=None, Az=None).constants)


def test_sections_are_values():
    assert {Section(1, shear_centre=[0, np.int64(1)]), Section(1.0, shear_centre=(0, 1))} == {
        Section(1, shear_centre=(0.0, 1.0))
    }
    box = Section.box(1, 2, thickness=0.1)
    assert SHAPES[box.shape](**dict(box.dimensions)) == box


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: Section(math.nan), "A must be a finite number"),
        (lambda: Section(None), "A must be a number"),
        (lambda: Section(1, Iy=-1), "Iy must be positive"),
        (lambda: Section(1, J="big"), "J must be a number"),
        (lambda: Section(1, Cw=-1), "Cw must not be negative"),
        (lambda: Section(1, 1, 4, Iyz=-2), "Iyz must be smaller"),
        (lambda: Section(1, Iz=1, Iyz=0.1), "needs both Iy and Iz"),
        (lambda: Section(1, shear_centre=(1, 2, 3)), "shear_centre must have 2"),
        (lambda: Section(1, shape="cirle"), "did you mean 'circle'"),
        (lambda: Section(1, shape="circle"), "are diameter"),
        (lambda: Section.rectangle(1, 0), "depth must be positive"),
        (lambda: Section.circle(0), "diameter must be positive"),
        (lambda: Section(0), "A must be positive"),
        (lambda: Section.circle(1).point("diameter"), "only a rectangle"),
        (lambda: Section.rectangle(1, 2).point("height"), "dimension"),
        (lambda: Section.tube(1, 0.6), "at most half"),
        (lambda: Section.i_beam(1, 1, 0.5, 0.1), "flange 0.5 is too thick for the depth 1"),
        (lambda: Section.box(1, 2, 0.1, 0.5), "web 0.5 is too thick for the width 1"),
        (lambda: Section.box(1, 1, 0.1, thickness=0.1), "either thickness"),
        (lambda: Section.angle(1, 1, 0.1), "either thickness"),
        (lambda: Section.tee(100, 200, 0.01, 0.007), "check the units"),
    ],
)
def test_bad_input_names_its_cause(make, complaint):
    with pytest.raises(ModelError, match=complaint):
        make()
