"""Stresses at points of sections, against exact solutions, equilibrium and another program."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fem
from analytic import beam_stresses, warping_torsion
from fem import ModelError, Section

E, NU, L = 2e5, 0.3, 1000.0
G = E / (2 * (1 + NU))
RECTANGLE, IPE = Section.rectangle(50, 200), Section.rolled("IPE300", "mm")
PLATES = Section.angle(100, 150, thickness=20)


def cantilever(section, material=None, plane=None, member=(), **load):
    model = fem.Model(plane=plane)
    model.add_node("A", 0, 0, 0)
    model.add_node("B", L, 0, 0)
    options = dict(member) | ({} if plane else {"y_axis": [0, 1, 0]})
    model.add_member("A", "B", section, material or fem.Material(E, nu=NU), name="beam", **options)
    model.add_support("A", "fixed")
    model.add_load(node="B", **load)
    return model


def solved(section, **given):
    return fem.static(cantilever(section, **given), tol=1e-8)


def agrees(result, place, kind, expected, within):
    """The error is honest, and is no larger than it need be."""
    error = result.stress_error("beam", *place, kind)
    assert np.all(abs(result.stress("beam", *place, kind) - expected) <= error)
    assert error.max() <= within * np.abs(expected).max()


def test_the_normal_stress_has_its_sign():
    result = solved(RECTANGLE, force=[500, -10, 4])
    y, z = np.array([100, -100, 30]), np.array([0, 25, -25])
    expected = 500 / RECTANGLE.A + 10 * L * y / RECTANGLE.Iz - 4 * L * z / RECTANGLE.Iy
    assert result.stress("beam", 0, y, z) == approx(expected)
    assert result.stress("beam", [[0], [1]], y, z).shape == (2, 3)


@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5, -0.4])
def test_a_circle_has_saint_venants_shear_everywhere(nu):
    # Timoshenko and Goodier, the bending of a bar of circular section.
    circle, r = Section.circle(80), 40
    points = r * np.linspace(0, 1, 23) * np.exp(1j * np.arange(23.0))
    y, z, unit = points.real, points.imag, 1 / ((1 + nu) * circle.Iz)
    result = solved(circle, material=fem.Material(E, nu=nu), force=[0, 1, 0], moment=[30, 0, 0])
    along = unit * ((3 + 2 * nu) * (r**2 - y**2) - (1 - 2 * nu) * z**2) / 8
    agrees(result, (0.5, y, z), "shear-y", along - 30 * z / circle.J, 1e-7)
    agrees(result, (0.5, y, z), "shear-z", -unit * (1 + 2 * nu) * y * z / 4 + 30 * y / circle.J, 1e-7)


def test_a_twisted_rectangle_has_saint_venants_series_up_to_its_corners():
    y, z = (each.ravel() for each in np.meshgrid([0, 37, 80, 98, 99.8, 100], [0, 11, 24, 24.9, 25]))
    n = np.arange(1, 40001, 2)[:, None]
    k = n * np.pi / 50
    ratio = np.exp(k * (y - 100)) * (1 + np.exp(-2 * k * y)) / (1 + np.exp(-200 * k))
    series = ((-1.0) ** (n // 2) / n**2 * ratio * np.sin(k * z)).sum(0)
    # At the corner itself the series is slow, and the stress is zero.
    expected = np.where((y == 100) & (z == 25), 0, (-2 * z + 400 / np.pi**2 * series) / RECTANGLE.J)
    agrees(solved(RECTANGLE, moment=[1, 0, 0]), (0.5, y, z), "shear-y", expected, 0.01)


def test_a_thin_strip_has_the_parabola_across_its_thickness():
    strip, z = Section.rectangle(2, 100), np.linspace(-1, 1, 9)
    result = solved(strip, material=fem.Material(E, nu=0), force=[0, 0, 1])
    # Most of the error is that of the torque, to which a strip is sensitive.
    agrees(result, (0.5, [[0], [31], [49.9], [50]], z), "shear-z", 1.5 / strip.A * (1 - z**2), 1e-5)


# sectionproperties 3.10.2 with about 3,000 elements and Poisson's ratio 0.3: y, z and the shear stresses
# along them, in units of 1e-4, under a unit Vy, Vz or T.
PEER = [
    ("force", [0, 1, 0], [(0, 3.55, 5.296, 0), (150, 40, 0, 0.5997), (135, 7.5, 1.498, 1.368)]),
    ("force", [0, 0, 1], [(150, 0, 0, 3.781), (144, -30, -0.0075, 3.876), (135, 7.5, 1.663, 1.805)]),
    ("moment", [-1, 0, 0], [(0, 3.55, 0.3592, 0), (150, 0, 0, -0.7965), (135, 7.5, 0.5923, 0.5769)]),
]


@pytest.mark.parametrize(("load", "vector", "rows"), PEER)
def test_a_rolled_section_agrees_with_sectionproperties(load, vector, rows):
    y, z, *expected = np.transpose(rows)
    result = solved(IPE, **{load: vector})
    found = [1e4 * result.stress("beam", 0.5, y, z, kind) for kind in ("shear-y", "shear-z")]
    assert np.abs(np.subtract(found, expected)).max() < 3e-3 * np.abs(expected).max()


def test_the_stresses_of_an_angle_add_up_to_its_section_forces():
    result = solved(PLATES, member={"warping": {"start": "held"}}, force=[50, 3, -2], moment=[400, 0, 0])
    heel, (places, weights) = fem.sections.outline(PLATES)[0].min(0), np.polynomial.legendre.leggauss(6)

    def rule(*cuts):
        halves = np.diff(cuts)[:, None] / 2
        return (np.array(cuts[:-1])[:, None] + halves * (1 + places)).ravel(), (halves * weights).ravel()

    (y, dy), (z, dz) = rule(0, 20, 45, 125, 150), rule(0, 20, 40, 80, 100)
    i, j = np.nonzero((y[:, None] < 20) | (z < 20))
    y, z, area = y[i] + heel[0], z[j] + heel[1], dy[i] * dz[j]
    with pytest.warns(UserWarning, match="close to the sharp inner corner"):
        s, ty, tz = (area * result.stress("beam", 0.01, y, z, k) for k in ("normal", "shear-y", "shear-z"))
    ys, zs = PLATES.shear_centre
    sums = np.sum([s, ty, tz, (y - ys) * tz - (z - zs) * ty, s * z, -s * y], axis=1)
    assert abs(result.torques("beam", 0.01)[1]) > 100
    assert sums == approx(result.forces("beam", 0.01), rel=2e-3)


def test_warping_pulls_the_flange_tips_that_a_couple_of_forces_would():
    result = solved(IPE, member={"warping": {"start": "held"}}, moment=[1e5, 0, 0])
    size = beam_stresses.flange_warping_stress(result.bimoment("beam", 0), 150, 300, 10.7)
    # The torque pushes the flange at +y along +z, which stretches its edge at -z at the root.
    found = result.stress("beam", 0, [144.65, 144.65, -144.65], [-75, 75, 75])
    assert found == approx(size * np.array([1, -1, 1]), rel=0.02)


@pytest.mark.parametrize("Cw", [1e2, 1e6, 1e10, 1e14])
def test_the_two_parts_of_the_torque_are_vlasovs(Cw):
    section = Section(5e3, 6e6, 8e7, 2e5, Cw=Cw)
    result = solved(section, member={"warping": {"start": "held"}}, moment=[7, 0, 0])
    at = np.r_[0, np.geomspace(1e-5, 1, 20)]
    warping = warping_torsion.warping_torque(at, 7, G * 2e5, E * Cw, L)
    assert result.torques("beam", at) == approx(np.column_stack([7 - warping, warping]), abs=1e-7)


def test_in_second_order_the_torque_of_warping_is_still_the_slope_of_the_bimoment():
    held = {"warping": {"start": "held"}}
    result = fem.static(
        cantilever(IPE, member=held, force=[-5e5, 1e4, 0], moment=[1e5, 0, 0]), second_order=True
    )
    slope = np.diff(result.bimoment("beam", [0.2999, 0.3001]))[0] / (2e-4 * L)
    assert result.torques("beam", 0.3)[1] == approx(slope, rel=1e-5)


def test_a_channel_in_a_plane_model_does_not_twist():
    channel = Section.rolled("UPE200", "mm")
    plane = solved(channel, plane="xy", force=[0, 1])
    through_centre = solved(channel, force=[0, 1, 0], offset=[0, *channel.shear_centre])
    assert not plane.torques("beam", 0.5).any()
    place = ("beam", 0.5, 100, 20, "shear")
    assert plane.stress(*place) == approx(through_centre.stress(*place))


def test_the_combined_stresses_are_those_of_the_stress_tensor():
    result = solved(RECTANGLE, force=[-900, 10, 4], moment=[5e3, 0, 0])
    s, ty, tz = (float(result.stress("beam", 0.8, 60, 20, k)) for k in ("normal", "shear-y", "shear-z"))
    low, middle, high = np.linalg.eigvalsh([[s, ty, tz], [ty, 0, 0], [tz, 0, 0]])
    mises = np.sqrt(((high - middle) ** 2 + (middle - low) ** 2 + (high - low) ** 2) / 2)
    found = [result.stress("beam", 0.8, 60, 20, k) for k in ("least-principal", "principal", "von-mises")]
    assert found == approx([low, high, mises])


def test_a_sharp_inner_corner_has_a_normal_stress_but_no_shear_stress():
    corner = fem.sections.outline(PLATES)[0].min(0) + 20
    sheared, pulled = solved(PLATES, force=[0, 1, 0]), solved(PLATES, force=[1, 0, 0])
    with pytest.raises(ModelError, match="unbounded at the sharp inner corner"):
        sheared.stress("beam", 0.5, *corner, "von-mises")
    assert np.isfinite(sheared.stress("beam", 0.5, *corner))
    assert pulled.stress("beam", 0.5, *corner, "von-mises") == approx(1 / PLATES.A)


def test_a_taper_has_the_normal_stress_of_its_section_there():
    result = solved(RECTANGLE, member={"end_section": Section.rectangle(50, 100)}, force=[0, -1, 0])
    assert result.stress("beam", 0.5, 75) == approx(6 * L / 2 / (50 * 150**2))
    with pytest.raises(ModelError, match="not in the material"):
        result.stress("beam", 0.5, 100)
    with pytest.raises(ModelError, match="it tapers"):
        result.stress("beam", 0.5, kind="shear")


def test_a_section_of_constants_has_only_the_stress_of_force_and_bending():
    section = replace(IPE, shape=None, dimensions=())
    result = solved(section, member={"warping": {"start": "held"}}, force=[0, -1, 0], moment=[50, 0, 0])
    with pytest.warns(UserWarning, match="leaves out that of warping"):
        assert result.stress("beam", 0, 150, 75) == approx(L * 150 / IPE.Iz)
    with pytest.raises(ModelError, match="given by its constants"):
        result.stress("beam", 0, kind="von-mises")


def test_moduli_of_no_isotropic_material_give_jourawskis_stress_and_say_so():
    result = solved(RECTANGLE, material=fem.Material(E, G=E / 16), force=[0, 1, 0])
    with pytest.warns(UserWarning, match="Poisson's ratio of 0"):
        assert result.stress("beam", 0.5, 0, 25, "shear") == approx(1.5 / RECTANGLE.A)


def test_large_displacements_give_stresses_in_the_deformed_section():
    state = fem.static(cantilever(RECTANGLE, plane="xy", force=[0, 2e6]), nonlinear=True)
    turn = state.displacements["B"][5]
    assert turn > 0.1
    assert state.stress("beam", 1) == approx(2e6 * np.sin(turn) / RECTANGLE.A, rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("beam", 0.5, 0, 20), "y = 0, z = 20 is not in the material.*y = 0, z = 3.55"),
        (("beam", 0.5, 151), "not in the material"),
        (("beam", 0.5, 0, 0, "mises"), "von-mises"),
        (("beam", 0.5, "top"), "y must be"),
        (("beam", 0.5, np.nan), "y must be"),
        (("beam", 1.5), "at is a fraction"),
        (("beam", [0, 1], [1, 2, 3]), "lists of one length"),
        (("bean", 0.5), "beam"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ModelError, match=message):
        solved(IPE, force=[0, 1, 0]).stress(*arguments)
