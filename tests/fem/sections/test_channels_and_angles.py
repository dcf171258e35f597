"""UPE, C, MC and unequal angles, against published tables and against sectionproperties."""

import math

import numpy as np
import pytest
from sectionproperties.analysis import Section as Analysed
from sectionproperties.pre.library import angle_section, channel_section, tapered_flange_channel

from fem import Section

# A, the strong and the weak second moment, J, Cw and eo, from the AISC Shapes Database v16.0, in inches.
AMERICAN_CHANNELS = {
    "C15x50": (14.7, 404, 11.0, 2.65, 492, 0.583),
    "C8x11.5": (3.37, 32.5, 1.31, 0.130, 16.5, 0.697),
    "MC18x58": (17.1, 675, 17.6, 2.81, 1070, 0.695),
    "MC12x14.3": (4.18, 76.1, 1.00, 0.117, 32.8, 0.435),
}


def principal(section):
    """The greater and the lesser second moment, and the tangent of the angle to their axes."""
    weak, strong = np.linalg.eigvalsh([[section.Iz, section.Iyz], [section.Iyz, section.Iy]])
    return strong, weak, math.tan(math.atan2(-2 * section.Iyz, section.Iz - section.Iy) / 2)


# The producers' figures in cm, as the tests of structuralcodes have them: A, both second moments, and J.
@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("UPE80", (10.1, 107.2, 25.41, 1.47)),
        ("UPE200", (29.0, 1909, 187.3, 8.89)),
        ("UPE400", (91.9, 20980, 1045, 79.14)),
    ],
)
def test_a_upe_has_the_published_constants(name, published):
    section = Section.rolled(name, "cm")
    assert [section.A, section.Iz, section.Iy, section.J] == pytest.approx(published, rel=0.01)


@pytest.mark.parametrize(("name", "Cw"), [("UPE80", 220), ("UPE200", 11000), ("UPE400", 259000)])
def test_the_published_warping_constant_of_a_upe_counts_the_fillets_in_one_term_only(name, Cw):
    """The producers' figures are in cm, as steelsnakes has them."""
    section = Section.rolled(name, "cm")
    size = dict(section.dimensions)
    flange, web = size["flange"], size["web"]
    b, h = size["width"] - web / 2, size["depth"] - flange
    e = 3 * b**2 * flange / (6 * b * flange + h * web)
    assert flange * b**3 * h**2 / 6 - e**2 * section.Iz == pytest.approx(Cw, rel=0.017)
    assert Cw < flange * b**3 * h**2 / 6 - e**2 * (web * h**3 / 12 + flange * b * h**2 / 2) < section.Cw


# From structuralcodes too: A, both second moments, Iyz, both principal ones, and their angle.
@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("L120x80x8", (15.5, 225.7, 80.76, -78.5, 260.0, 46.39, 23.65)),
        ("L150x100x10", (24.2, 552.6, 198.5, -192.8, 637.3, 113.8, 23.72)),
        ("L200x100x14", (40.3, 1654, 282.2, -384.8, 1755, 181.7, 14.65)),
    ],
)
def test_an_unequal_angle_has_the_published_principal_axes(name, published):
    section = Section.rolled(name, "cm")
    strong, weak, tangent = principal(section)
    found = [section.A, section.Iz, section.Iy, section.Iyz, strong, weak, math.degrees(math.atan(tangent))]
    # For L120x80x8, sectionproperties has Iyz = -78.16 and 46.63 for the weak axis, so the table is off.
    assert found == pytest.approx(published, rel=0.01)


# AISC's A, Ix, Iy, Iz, tan(alpha) and J. It gives no toe radius, so they can agree only to a few percent.
@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("L8x6x7/8", (11.5, 72.4, 34.9, 18.9, 0.546, 2.96)),
        ("L7x4x1/2", (5.26, 26.6, 6.48, 3.94, 0.334, 0.456)),
        ("L6x4x3/4", (6.94, 24.5, 8.63, 5.08, 0.428, 1.31)),
    ],
)
def test_an_american_angle_has_the_published_constants(name, published):
    section = Section.rolled(name, "in")
    found = [section.A, section.Iz, section.Iy, *principal(section)[1:], section.J]
    assert found == pytest.approx(published, rel=0.03)


@pytest.mark.parametrize("name", AMERICAN_CHANNELS)
def test_an_american_channel_has_the_published_constants_but_for_its_warping(name):
    section = Section.rolled(name, "in")
    A, strong, weak, J, Cw, eo = AMERICAN_CHANNELS[name]
    assert [section.A, section.Iz] == pytest.approx([A, strong], rel=0.01)
    # The radii are inferred, in part from J; this guards the table and proves nothing of them.
    assert [section.Iy, section.J] == pytest.approx([weak, J], rel=0.03)
    # The published Cw and eo are Vlasov's for flanges of even thickness. Real ones have less at their tips.
    size = dict(section.dimensions)
    flange, web = size["flange"], size["web"]
    b, h = size["width"] - web / 2, size["depth"] - flange
    even = flange * b**3 * h**2 / 12 * (3 * b * flange + 2 * h * web) / (6 * b * flange + h * web)
    assert [even, 3 * b**2 * flange / (6 * b * flange + h * web) - web / 2] == pytest.approx([Cw, eo], 0.03)
    assert section.Cw < Cw


@pytest.mark.parametrize(
    ("name", "unit", "geometry"),
    [
        ("UPE80", "mm", lambda: channel_section(d=80, b=50, t_f=7, t_w=4, r=10, n_r=32)),
        ("L150x100x10", "mm", lambda: angle_section(d=150, b=100, t=10, r_r=12, r_t=6, n_r=16)),
        (
            "C3x4.1",
            "in",
            lambda: tapered_flange_channel(
                d=3, b=1.41, t_f=0.273, t_w=0.17, r_r=0.25, r_f=0.125, alpha=9.4623, n_r=16
            ),
        ),
    ],
)
def test_every_constant_agrees_with_sectionproperties(name, unit, geometry):
    section = Section.rolled(name, unit)
    peer = Analysed(geometry().create_mesh(section.A / 150))
    peer.calculate_geometric_properties()
    peer.calculate_warping_properties()
    # Its arcs are chords, which add to a fillet's area. Its zeros are only as good as its mesh.
    expected = Section.from_sectionproperties(peer).constants
    assert section.constants == pytest.approx(expected, rel=2e-3, abs=1e-4 * math.sqrt(section.A))
