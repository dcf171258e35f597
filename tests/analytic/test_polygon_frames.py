"""The tables and worked examples of Sakai (1943), and the agreement of its three forms."""

import doctest
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analytic import polygon_frames as pf
from analytic.member_loads import PointLoad, SpreadLoad

FORMS = pytest.mark.parametrize("form", "ABC")
TRAPEZOID = pf.Frame(
    [
        pf.Member(0, 4, 1),
        pf.Member(2, 2, 1, down=[SpreadLoad(1 / np.sqrt(2))]),
        pf.Member(4, 0, 1),
        pf.Member(2, -2, 1),
        pf.Member(0, -4, 1),
    ]
)
WARMED = pf.Frame(
    [pf.Member(0, 4, 1), pf.Member(2, 2, 1), pf.Member(2, 0, 2)], symmetric=True, thermal_strain=1
)
STEPS, K = np.array([400, 160, 240, 80, 80]), 1e4 * np.array([0.675, 2.187, 1.792, 8.000, 8.375])
GIRDER = pf.Frame(pf.stepped_girder(STEPS, K * STEPS, 0.05), "hinged", E=2100, symmetric=True)


def rows(table):
    return np.column_stack([table.matrix, table.right])


def test_the_example_in_the_docstring():
    assert doctest.testmod(pf) == (0, 4)


def test_table_7():
    t = 2 / 3
    A = [
        [4, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0, 1 / 3],
        [1, 4, 1, 0, 0, 1, 1, 0, 0, 0, 0, -1 / 3],
        [0, 1, 4, 1, 0, 0, 1, 1, 0, 0, 0, 0],
        [0, 0, 1, 4, 0, 0, 0, 1, 1, 0, 0, 0],
        [1, 0, 0, 0, t, 0, 0, 0, 0, 0, 4, 0],
        [1, 1, 0, 0, 0, t, 0, 0, 0, 2, 2, -t],
        [0, 1, 1, 0, 0, 0, t, 0, 0, 4, 0, 0],
        [0, 0, 1, 1, 0, 0, 0, t, 0, 2, -2, 0],
        [0, 0, 0, 1, 0, 0, 0, 0, t, 0, -4, 0],
        [0, 0, 0, 0, 0, 2, 4, 2, 0, 0, 0, 0],  # the last x is printed as 3
        [0, 0, 0, 0, 4, 2, 0, -2, -4, 0, 0, 0],
    ]
    B = [
        [2, -1, 0, 0, 2, 6, 8 / 3],
        [-1, 2, -1, 0, 6, 2, 4 / 3],
        [0, -1, 2, -1, 6, -2, 0],
        [0, 0, -1, 2, 2, -6, 0],
        [2, 6, 6, 2, -8, 0, -4 / 3],
        [6, 2, -2, -6, 0, -40 / 3, -4 / 3],  # printed with 8 for the first 6
    ]
    assert rows(pf.equations(TRAPEZOID, "A")) == approx(np.array(A))
    assert rows(pf.equations(TRAPEZOID, "B")) == approx(np.array(B))


def test_tables_8_and_9():
    reduced = [
        [1, 0.2692, 0.1154, -0.4231, 0.3333],
        [0.2059, 1, 0.4706, 0.0882, 0.0196],
        [0.0882, 0.4706, 1, 0.2059, -0.1176],
        [-0.4231, 0.1154, 0.2692, 1, 0.0513],
    ]
    sweeps = [
        [0.3333, 0.0196, -0.1176, 0.0513],
        [0.3633, -0.0044, -0.1581, 0.2481],
        [0.4577, -0.0221, -0.1987, 0.3010],
        [0.4895, -0.0142, -0.2161, 0.3182],
        [0.4967, -0.0090, -0.2227, 0.3224],
        [0.4978, -0.0065, -0.2248, 0.3232],
        [0.4977, -0.0056, -0.2254, 0.3232],
        [0.4976, -0.0053, -0.2255, 0.3231],
        [0.4975, -0.0052, -0.2256, 0.3231],
    ]
    assert rows(pf.rotation_equations(TRAPEZOID)) == approx(np.array(reduced), abs=5e-5)
    # The paper rounds to four places at every step.
    assert pf.iterate(TRAPEZOID).values == approx(np.array(sweeps), abs=1.5e-4)


@FORMS
def test_the_loaded_trapezoid(form):
    found = pf.solve(TRAPEZOID, form)
    assert approx([0.1987, 0.2115], abs=5e-5) == [found.V, found.H]
    assert found.psi == approx([-0.3232, -1.3284, 0.7434, -0.1591, -0.9076], abs=2e-4)
    iterated = [0.174, 0.672, -0.672, -0.508, 0.507, 0.287, -0.287, 0.261, -0.261, -0.585]
    by_virtual_work = [0.1745, 0.6718, 0.6718, 0.5077, 0.5077, 0.2872, 0.2872, 0.2615, 0.2615, 0.5847]
    assert found.end_moments.ravel() == approx(iterated, abs=1e-3)
    assert np.abs(found.end_moments.ravel()) == approx(by_virtual_work, abs=1.5e-4)


def test_table_10():
    A = [
        [4, 1, 1, 1, 0, 0, 0],
        [1, 6, 0, 1, 2, 0, 0],
        [1, 0, 2 / 3, 0, 0, 4, 0],
        [1, 1, 0, 2 / 3, 0, 2, 0],
        [0, 2, 0, 0, 4 / 3, 0, 0],
        [0, 0, 4, 2, 0, 0, 24],
    ]
    assert rows(pf.equations(WARMED, "A")) == approx(np.array(A))
    assert rows(pf.equations(WARMED, "B")) == approx(
        np.array([[2, -1, 6, 0], [-1, 3, 2, 0], [6, 2, -20 / 3, -16]])
    )


@FORMS
def test_the_warmed_trapezoid(form):
    found = pf.solve(WARMED, form)
    assert approx(6 / 13) == found.H
    assert np.abs(found.end_moments.ravel()) * 13 == approx([24, 0, 0, 12, 12, 12])


def test_tables_11_and_12():
    A, B = pf.equations(GIRDER, "A"), pf.equations(GIRDER, "B")
    C, S = [666.7, -560.0, 133.3, -213.3, 0], [-5066.7, -1280.0, -1120.0, -160.0, -53.3]
    assert A.right == approx(C + S, abs=0.05)
    diagonal = [1.350, 5.724, 7.958, 19.584, 32.750, 0.450, 1.458, 1.195, 5.333, 5.583]
    assert A.matrix.diagonal() / 1e4 == approx(diagonal, abs=5e-4)
    assert A.matrix[:5, 5:] == approx(np.diag(K) + np.diag(K[:-1], -1))
    # Table 12 (B) has 16.5334 for 1.65334, and loses the minus of 1.792 in row 4.
    assert B.right == approx([16533.4, 17920.0, 7466.6, 3413.4, 640.0], abs=0.1)
    assert B.matrix.diagonal() / 1e4 == approx([0.675, 2.862, 3.979, 9.792, 16.375])
    assert B.matrix.diagonal(-1) / 1e4 == approx([-0.675, -2.187, -1.792, -8.000])


@FORMS
def test_the_stepped_girder(form):
    found = pf.solve(GIRDER, form)
    assert found.phi == approx([7.479, 5.030, 3.455, 1.114, 0.548, 0], abs=5e-3)
    assert found.psi == approx([-19.884, -12.809, -6.944, -2.499, -0.824], abs=0.01)
    # The paper cuts off after three places instead of rounding.
    assert np.trunc(-1000 * found.displacements[:, 1]) == approx([0, 631, 794, 926, 942, 947])
    assert [found.V, found.moment(5, 1)] == approx([48, 0.05 * 1920**2 / 8])


def test_form_c_has_the_coefficients_of_equation_12():
    x, y, K = np.array([[1, 2, 4, 2.5, -0.5], [4, 2, 0.5, -2, -4], [1, 2, 3, 4, 5]])
    table = pf.equations(pf.Frame([pf.Member(*row) for row in zip(x, y, K)]), "C")
    determinant = x[-2] * y[-1] - x[-1] * y[-2]
    a, b = -(x * y[-1] - x[-1] * y)[:3] / determinant, (x * y[-2] - x[-2] * y)[:3] / determinant
    assert table.unknowns == ("phi2", "phi3", "phi4", "phi5", "psi1", "psi2", "psi3")
    X = 2 / 3 * (np.diag(K[:3]) + np.outer(a, a) * K[-2] + np.outer(b, b) * K[-1])
    assert table.matrix[4:, 4:] == approx(X)
    assert table.matrix[3, 4:] == approx(a * K[-2] + b * K[-1])


def test_the_tables_print():
    assert str(pf.equations(WARMED, "B")).splitlines() == [
        "     phi2  phi3        H  right",
        "(1)     2    -1        6",
        "(2)    -1     3        2",
        "(3)     6     2  -6.6667    -16",
    ]
    lines = [line.split() for line in str(pf.iterate(TRAPEZOID, 1)).splitlines()]
    assert [line[0] for line in lines] == ["phi2", "start", "1"]
    assert float(lines[2][1]) == approx(0.3633, abs=5e-5)


@pytest.mark.parametrize("form", "BC")
def test_the_iteration_converges(form):
    assert pf.iterate(TRAPEZOID, 400, form).values[-1, :4] == approx(pf.solve(TRAPEZOID).phi[1:-1])


@settings(max_examples=25)
@given(
    st.integers(0, 10**6), st.integers(1, 7), st.sampled_from(["fixed", "hinged"]), st.sampled_from([1, 1e4])
)
def test_every_form_gives_one_answer_and_half_a_frame_gives_the_whole(seed, count, feet, unit):
    random = np.random.default_rng(seed)
    half, mirror = [], []
    for x, y, K, w, P, at in random.uniform([0.2, -1, 0.2, -1, -1, 0], [2, 3, 5, 1, 1, 1], (count, 6)):
        x, y, K, w = x * unit, y * unit, K * unit**3, w / unit
        half.append(pf.Member(x, y, K, [SpreadLoad(0, w)], [PointLoad(P, at)]))
        mirror.insert(0, pf.Member(x, -y, K, [SpreadLoad(w, 0)], [PointLoad(-P, 1 - at)]))
    whole = pf.Frame(half + mirror, feet, unit**-2, thermal_strain=0.1, settlement=(0.3 * unit, 0))
    expected = pf.solve(whole, "A")
    for form in "ABC":
        for frame in (whole, replace(whole, members=half, symmetric=True)):
            found = pf.solve(frame, form)
            assert approx([expected.V, expected.H], rel=1e-7) == [found.V, found.H]
            assert found.end_moments[:count] / unit == approx(expected.end_moments[:count] / unit, abs=1e-7)
            assert found.displacements[: count + 1] == approx(expected.displacements[: count + 1], rel=1e-6)
    assert expected.displacements[-1] / unit == approx([0.3, 0], abs=1e-9)


@FORMS
def test_a_single_fixed_beam(form):
    beam = pf.Frame([pf.Member(2, 0, 3, [SpreadLoad(6)])], E=5, settlement=(0, -0.1))
    sway = 6 * 5 * 3 * 0.1 / 2
    assert pf.solve(beam, form).end_moments[0] == approx([-2 - sway, 2 - sway])


def test_arches_approach_the_textbook_thrusts():
    parabola = pf.solve(pf.Frame(pf.arch(10, 2, 1, 200, shape="parabola", load=3), "hinged"))
    assert approx(3 * 10**2 / (8 * 2), rel=1e-4) == parabola.H
    errors = [
        pf.solve(pf.Frame(pf.arch(2, 1, 1, n, load=1), "hinged")).H * 3 * np.pi / 4 - 1 for n in (32, 64)
    ]
    assert errors[0] / errors[1] == approx(4, rel=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pf.Member(0, 0, 1), "length must be positive"),
        (lambda: pf.Member(1, 0, -1), "K must be positive"),
        (lambda: pf.Member(1, 0, 1, down=[3]), "down must be a list"),
        (lambda: pf.Frame([]), "at least one Member"),
        (lambda: replace(TRAPEZOID, feet="pinned"), "feet must be one of"),
        (lambda: replace(WARMED, settlement=(0, 1)), "level in a symmetric frame"),
        (lambda: replace(GIRDER, settlement=(1, 0)), "vertical in a girder"),
        (lambda: pf.Frame([pf.Member(1, 1, 1), pf.Member(2, 2, 1)]), "lie in one line"),
        (
            lambda: pf.Frame([pf.Member(*side, 1) for side in ((1, 1), (-2, 0), (1, -1))], "hinged"),
            "at one point",
        ),
        (lambda: pf.solve(TRAPEZOID, "D"), "form must be one of"),
        (lambda: pf.iterate(TRAPEZOID, form="A"), "form must be one of 'B', 'C'"),
        (lambda: pf.solve(TRAPEZOID).moment(6, 0), "member must be in"),
        (lambda: pf.arch(2, 1.5, 1, 8), "at most half the span"),
        (lambda: pf.stepped_girder([1, 2], [1, 2, 3]), "one for each"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
