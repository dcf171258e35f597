"""Rolled sections by name, against published tables and against sectionproperties."""

import dataclasses

import numpy as np
import pytest
from sectionproperties.analysis import Section as Analysed
from sectionproperties.pre.library import angle_section, i_section

from fem import ModelError, Section
from fem.sections import family, fillets, outline, rolled, taper

# A, the strong and the weak second moment, J and Cw, to the three figures of ArcelorMittal's tables and the
# SCI's P363 (in cm) and of the AISC Shapes Database v16.0 (in inches). The tables give no Cw for angles.
PUBLISHED = {
    "IPE300": (53.8, 8360, 604, 19.9, 0.126e6),
    "IPE600": (156, 92100, 3390, 165, 2.85e6),
    "HEA200": (53.8, 3690, 1340, 21.0, 0.108e6),
    "HEB300": (149, 25200, 8560, 189, 1.69e6),
    "HEM400": (326, 104000, 19300, 1520, 7.41e6),
    "UPN200": (32.2, 1910, 148, 11.9, 0.00907e6),
    "UPN400": (91.5, 20400, 846, 81.6, 0.221e6),
    "L50x50x5": (4.80, 11.0, 11.0, 0.45, None),
    "L200x200x20": (76.3, 2850, 2850, 107, None),
    "UB254x146x31": (39.7, 4410, 448, 8.55, 0.066e6),
    "UB457x191x67": (85.5, 29400, 1450, 37.1, 0.705e6),
    "UC254x254x73": (93.1, 11400, 3910, 57.6, 0.562e6),
    "W8x31": (9.13, 110, 37.1, 0.536, 530),
    "W14x90": (26.5, 999, 362, 4.06, 16000),
    "W24x68": (20.1, 1830, 70.4, 1.87, 9430),
    # British Steel's datasheet.
    "PFC150x75x18": (22.8, 861, 131, 6.10, 0.0047e6),
    "PFC200x90x30": (37.9, 2523, 314, 18.3, 0.0197e6),
    "PFC300x100x46": (58.0, 8229, 568, 36.8, 0.0813e6),
    # The SCI's P363.
    "PFC100x50x10": (13.0, 208, 32.3, 2.53, 0.000491e6),
    "PFC430x100x64": (82.1, 21900, 722, 63.0, 0.219e6),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_constants_are_those_of_the_published_tables(name):
    section = Section.rolled(name, "in" if name.startswith("W") else "cm")
    *areas, J, Cw = PUBLISHED[name]
    assert [section.A, section.Iz, section.Iy] == pytest.approx(areas, rel=0.01)
    # The tables take J from a fitted formula and Cw from thin-wall theory, each good to a few percent.
    assert pytest.approx(J, rel=0.03) == section.J
    assert Cw is None or section.Cw == pytest.approx(Cw, rel=0.03)


@pytest.mark.parametrize(
    ("name", "geometry"),
    [
        ("HEM100", lambda: i_section(d=120, b=106, t_f=20, t_w=12, r=12, n_r=16)),
        ("L50x50x5", lambda: angle_section(d=50, b=50, t=5, r_r=7, r_t=3.5, n_r=16)),
    ],
)
def test_every_constant_agrees_with_sectionproperties(name, geometry):
    section = Section.rolled(name, "mm")
    peer = Analysed(geometry().create_mesh(section.A / 150))
    peer.calculate_geometric_properties()
    peer.calculate_warping_properties()
    # Its arcs are fifteen chords, which add 0.3% to a fillet's area.
    assert section.constants == pytest.approx(Section.from_sectionproperties(peer).constants, 2e-3, 5e-3)


@pytest.mark.parametrize("name", ["UPN200", "L45x45x3", "W14x873", "C3x3.5", "L200x100x10"])
def test_a_higher_order_changes_no_constant(name, monkeypatch):
    profile = rolled._table()[0][name].geometry
    found = profile.constants
    monkeypatch.setattr(fillets, "ORDER", 9)
    assert found == pytest.approx(dataclasses.replace(profile).constants, rel=1e-4)


def test_every_outline_has_the_nominal_size_and_the_mass_in_its_name():
    names = [name for letters in ("IPE", "HE", "UPN", "L", "UB", "UC", "W") for name in family(letters)]
    assert len(names) == 748
    for name in names:
        (y, z), sizes = rolled.outline(name, "m", 24)[0].T, dict(rolled.dimensions(name, "m"))
        assert [np.ptp(y), np.ptp(z)] == pytest.approx([sizes["depth"], sizes["width"]], rel=1e-3), name
        area = (y @ np.roll(z, -1) - z @ np.roll(y, -1)) / 2
        if name.startswith(("UB", "UC", "W")):
            kilograms = 1.48816 if name.startswith("W") else 1.0
            mass = float(name.rpartition("x")[2]) * kilograms
            assert 7850 * area == pytest.approx(mass, rel=0.015, abs=0.6 * kilograms), name


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("IPE300", "i_beam"),
        ("UPN200", "channel"),
        ("L50x50x5", "angle"),
        ("UPE200", "channel"),
        ("L150x100x10", "angle"),
    ],
)
def test_a_rolled_section_lies_as_the_plain_shape_does(name, make):
    section = Section.rolled(name, "m")
    plain = getattr(Section, make)(*[size for _, size in section.dimensions[:4]])
    assert np.sign(section.constants).tolist() == np.sign(plain.constants).tolist()
    for extreme in (np.min, np.max):
        assert extreme(outline(section)[0], 0) == pytest.approx(extreme(outline(plain)[0], 0), rel=0.1)


def test_units_scale_the_constants():
    inches, millimetres = Section.rolled("W14x90", "in"), Section.rolled("W360x134", "mm")
    assert (inches.unit, millimetres.unit, dict(inches.dimensions)["depth"]) == ("in", "mm", 14)
    assert millimetres.Cw == pytest.approx(inches.Cw * 25.4**6)
    assert dataclasses.replace(inches, Cw=0).unit == "in"
    with pytest.raises(ModelError, match="cannot be changed"):
        dataclasses.replace(inches, dimensions=(("depth", 1.0),))
    with pytest.raises(ModelError, match="unknown unit 'metres'"):
        Section.rolled("IPE300", "metres")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("ipe 300", "IPE300"),
        ("HE 200 A", "HEA200"),
        ("HE-B 300", "HEB300"),
        ("UNP200", "UPN200"),
        ("L 45\N{MULTIPLICATION SIGN}4,5", "L45x45x4.5"),
        ("457x191x67 UB", "UB457x191x67"),
        ("254 x 254 UKC 73", "UC254x254x73"),
        ("W14X90", "W14x90"),
        ("L203x203x19", "L203x203x19"),  # also AISC's metric name for L8x8x3/4
        ("UPE-200", "UPE200"),
        ("200x90x30 UKPFC", "PFC200x90x30"),
        ("200 x 90 PFC", "PFC200x90x30"),
        ("c10X15.3", "C10x15.3"),
        ("C380X74", "C15x50"),
        ("MC 12 x 10.6", "MC12x10.6"),
        ("150x100x10 UA", "L150x100x10"),
        ("L 150/100/10", "L150x100x10"),
        ("L 60/6", "L60x60x6"),
        ("L6X3-1/2X3/8", "L6x3-1/2x3/8"),
        ("L 6 x 3 1/2 x 3/8", "L6x3-1/2x3/8"),
        ("L6x3½x⅜", "L6x3-1/2x3/8"),
        ("L4x4x.25", "L4x4x1/4"),
        ("L8x8x1 1/8", "L8x8x1-1/8"),
        ("L152x102x12.7", "L6x4x1/2"),
        ("HSS6X6X.313", "HSS6x6x5/16"),
        ("hss 3.5 x 3.5 x 0.1875", "HSS3-1/2x3-1/2x3/16"),
        ("HSS152.4X152.4X6.4", "HSS6x6x1/4"),
        ("HSS6.625x.28", "HSS6.625x0.280"),
        ("HSS20X.500", "HSS20.000x0.500"),
    ],
)
def test_the_usual_spellings_are_read(typed, name):
    assert rolled.standard_name(typed) == name


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("IPE310", "'IPE300' or 'IPE330'"),
        ("IEP300", "mean 'IPE300'"),
        ("HE200", "'HEA200' or 'HEB200' or 'HEM200'"),
        ("W14x91", "mean 'W14x90'"),
        ("UB457x191x66", "mean 'UB457x191x67'"),
        ("UB254x254x73", "'UC254x254x73'"),
        ("UPE210", "'UPE220' or 'UPE200'"),
        ("L100x150x10", "mean 'L150x100x10'"),
        ("C10x15", "mean 'C10x15.3'"),
        ("HSS4x6x1/4", "mean 'HSS6x4x1/4'"),
        ("HSS152x152x6.4", "mean 'HSS152.4x152.4x6.4'"),
        ("HSS6x1/4", "may be square or round"),
        ("joist", "a name such as IPE300"),
    ],
)
def test_a_near_miss_suggests_the_right_name(typed, advice):
    with pytest.raises(ModelError, match=advice):
        Section.rolled(typed, "m")


def test_a_family_lists_its_sections_in_order():
    assert family("ipe")[:2] == ("IPE80", "IPE100")
    assert (len(family("IPE")), len(family("HE-A")), len(family("HE"))) == (18, 24, 72)
    assert (family("UA")[0], family("l-aisc")[0], family("EA")) == ("L50x30x4", "L2x2x1/8", family("L"))
    assert family("HSS") == family("HSS-rect") + family("HSS round")
    assert rolled.between("L150x100x14", "L150x100x10") == ("L150x100x10", "L150x100x12", "L150x100x14")
    with pytest.raises(ModelError, match="not of one family"):
        rolled.between("L100x100x10", "L150x100x10")


def test_every_name_stands_for_itself_and_has_its_nominal_size():
    for name in {name for letters in rolled.FAMILIES for name in family(letters)}:
        assert rolled.standard_name(name) == name
        sizes = dict(rolled.dimensions(name, "m"))
        drawn = np.ptp(rolled.outline(name, "m", 8)[0], axis=0)
        assert drawn == pytest.approx([sizes["depth"], sizes["width"]], rel=1e-3), name


def test_a_taper_between_rolled_sections_meets_both():
    small, large = Section.rolled("IPE300", "m"), Section.rolled("IPE400", "m")
    for start in (small, dataclasses.replace(large, Cw=0)):
        assert taper.between(start, large, [0, 1], {}) == pytest.approx(
            np.array([start.constants, large.constants])
        )
