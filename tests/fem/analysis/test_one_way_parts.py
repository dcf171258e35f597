"""Contacts and one-way bars in the linear analyses, against closed forms and enumeration of the open sets."""

import itertools
import json

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import fem
import fem.files
from compare.cli import main
from fem import Material, Section
from fem.analysis import one_way_parts

UNIT = Material(E=1, nu=0.3, density=1)
STEEL = Material(E=210e9, nu=0.3, density=7850)
UP, DOWN = (0, 1), (0, -1)


def beam(places, support=("ux",), plane="xy", **options):
    """EI and the mass per length are 1. Its nodes are named by their numbers."""
    model = fem.Model(plane=plane)
    model.add_nodes(range(len(places)), [(x, 0) for x in places])
    section = Section(A=1e4, Iy=1, Iz=1, J=1, mass=1)
    model.add_members(list(itertools.pairwise(range(len(places)))), section, UNIT, **options)
    model.add_support(0, support)
    return model


def said(result, words):
    return any(words in each for each in result.warnings)


@pytest.mark.parametrize("stiffness", [None, 5.0, 1e20])
@pytest.mark.parametrize("gap", [-0.01, 0, 0.02, 1e6])
def test_a_cantilever_comes_down_on_a_prop(gap, stiffness):
    model = beam([0, 1], "fixed")
    model.add_contact(1, (0, 3), gap=gap, stiffness=stiffness)
    model.add_load(member="0-1", uniform=DOWN)
    push = max(1 / 8 - gap, 0) / (1 / 3 + (1 / stiffness if stiffness else 0))
    result = fem.static(model)
    assert result.contact_forces == pytest.approx([push], abs=1e-13)
    assert result.displacements["1"][1] == pytest.approx(push / 3 - 1 / 8, abs=1e-13)
    assert result.reactions["1"] == pytest.approx([0, push, 0, 0, 0, 0], abs=1e-13)
    assert result.reactions["0"][1] == pytest.approx(1 - push) and not result.warnings


@pytest.mark.parametrize("stiffness", [None, 2.0])
def test_a_cantilever_leans_on_another_however_they_are_turned(stiffness):
    model, turn = beam([0, 1], "fixed", None), Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()
    model.add_nodes("ab", [(0, -0.1), (1, -0.1)])
    model.add_member("a", "b", "section1", UNIT)
    model.add_support("a")
    model.add_contact(1, (0, 1, 0), gap=0.01, to="b", stiffness=stiffness)
    model.add_load(node=1, force=(0, -0.09, 0))
    result = fem.static(model.turned(turn).joined())
    assert result.contact_forces == pytest.approx([0.02 / (2 / 3 + (0.5 if stiffness else 0))])
    assert set(result.reactions) == {"0", "a"}


def test_a_rigid_block_closes_its_gaps_and_rests_on_the_two_highest_points():
    model = fem.Model(plane="xy")
    model.add_nodes("abc", [(0, 0), (1, 0), (2, 0)])
    model.add_members([("a", "b"), ("b", "c")], kind="rigid")
    for node, gap in zip("abc", (0.01, 0.03, 0.02)):
        model.add_contact(node, UP, gap=gap)
    model.add_contact("a", (1, 0), gap=0.005)
    model.add_load(node="b", force=(-1, -4))
    result = fem.static(model)
    assert result.contact_forces == pytest.approx([2, 0, 2, 1])
    assert result.displacements["b"][:2] == pytest.approx([-0.005, -0.015])


def test_a_lone_mass_lies_in_a_groove():
    model = fem.Model(plane="xy")
    model.add_node("m", 0, 0)
    model.add_mass("m", 2)
    model.add_contact("m", (1, 1), stiffness=8)
    model.add_contact("m", (-1, 1), stiffness=8)
    model.add_load(gravity=DOWN)
    assert fem.static(model).contact_forces == pytest.approx([np.sqrt(2)] * 2)
    assert fem.modes(model, 2, prestress=True).frequencies == pytest.approx([1 / np.pi] * 2)


@pytest.mark.parametrize("analysis", [fem.static, fem.buckle])
def test_a_beam_that_tips_over_is_a_mechanism(analysis):
    model = beam([0, 1, 2])
    model.add_contact(0, UP)
    model.add_contact(1, UP)
    model.add_load(node=2, force=DOWN)
    with pytest.raises(fem.MechanismError, match="once the contact at '0' is open"):
        analysis(model)


def test_a_beam_that_floats_between_stops_stays_where_it_is_and_says_so():
    model = beam([0, 1], ["uy", "rz"])
    model.add_contact(0, (1, 0), gap=0.01)
    model.add_contact(1, (-1, 0), gap=0.02)
    model.add_load(node=1, force=DOWN)
    result = fem.static(model)
    assert result.displacements["1"][:2] == pytest.approx([0, -1 / 3], abs=1e-12)
    assert said(result, "one of many answers")


def by_enumeration(places, contacts, loads, clamped, thrust=0.0):
    """The deflections and pushes of every consistent set, with textbook cubic elements and multipliers."""
    size = 2 * len(places)
    K, rows = np.zeros((size, size)), np.zeros((len(contacts), size))
    for i, h in enumerate(np.diff(places)):
        scale = np.outer([1, h, 1, h], [1, h, 1, h])
        bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
        sway = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / (30 * h)
        K[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += scale * (bending - thrust * sway)
    for row, (node, sign, *_) in zip(rows, contacts):
        row[2 * node] = sign
    gaps, give = np.array([(gap, 1 / k if k else 0) for _, _, gap, k in contacts]).T
    free = slice(2 * clamped, None)
    K, rows, f = K[free, free], rows[:, free], np.kron(loads, [1, 0])[free]
    for closed in map(np.array, itertools.product([False, True], repeat=len(contacts))):
        A = np.block([[K, -rows[closed].T], [rows[closed], np.diag(give[closed])]])
        if np.linalg.cond(A) < 1e12:
            u, pushes = np.split(np.linalg.solve(A, np.append(f, -gaps[closed])), [len(f)])
            if (pushes > -1e-11).all() and ((gaps + rows @ u)[~closed] > -1e-11).all():
                yield u[::2], np.bincount(np.flatnonzero(closed), pushes, len(contacts))


def seeded(seed, clamped, places=None):
    rng = np.random.default_rng(seed)
    places = np.cumsum(rng.uniform(0.1, 0.4, 7)) if places is None else places
    contacts = [
        (
            int(rng.integers(clamped, len(places))),
            int(rng.choice([1, 1, -1])),
            rng.uniform(0, 0.02),
            rng.choice([0, 10 ** rng.uniform(0, 4)]),
        )
        for _ in range(6)
    ]
    model, loads = (
        beam(places, "fixed" if clamped else ["ux"]),
        rng.normal(-0.3, 1, len(places)) / len(places),
    )
    for node, sign, gap, stiffness in contacts:
        model.add_contact(node, (0, sign), gap=gap, stiffness=stiffness or None)
    for node, load in enumerate(loads):
        model.add_load(node=node, force=(0, load))
    return model, (places, contacts, loads, clamped)


@pytest.mark.parametrize("seed", [*range(40), 244, 500])
def test_the_open_contacts_are_the_only_choice_that_is_consistent(seed):
    model, data = seeded(seed, clamped := seed % 3 == 0)
    if (expected := next(by_enumeration(*data), None)) is None:
        with pytest.raises(fem.MechanismError):
            fem.static(model)
        return
    result = fem.static(model)
    assert [six[1] for six in result.displacements.values()][clamped:] == pytest.approx(expected[0], abs=1e-8)
    assert result.contact_forces == pytest.approx(expected[1], abs=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_so_they_are_in_second_order(seed):
    model, data = seeded(seed, True, np.linspace(0, 1, 21))
    model.add_load(node=20, force=(-2, 0))
    ((moved, pushes),) = by_enumeration(*data, thrust=2)
    result = fem.static(model, second_order=True)
    # Twenty cubic elements err by under 1e-7 of the critical load, which the thrust magnifies fivefold.
    assert [six[1] for six in result.displacements.values()][1:] == pytest.approx(moved, abs=1e-7)
    assert result.contact_forces == pytest.approx(pushes, abs=1e-6)


def propped_column(thrust, gap):
    model = beam([0, 1], "fixed")
    model.add_contact(1, UP, gap=gap)
    model.add_contact(1, DOWN, gap=gap)
    model.add_load(node=1, force=(-thrust, -0.003))
    return model


@pytest.mark.parametrize("thrust", [2, 6])
def test_second_order_closes_a_gap_that_first_order_leaves_open(thrust):
    # The tip of a beam-column moves by (tan k - k) / k^3 for a unit force. At 6 it stands only by the prop.
    model, k = propped_column(thrust, 0.002), np.sqrt(thrust)
    assert not fem.static(model).contact_forces.any()
    result = fem.static(model, second_order=True)
    assert result.contact_forces == pytest.approx([0.003 - 0.002 * k**3 / (np.tan(k) - k), 0])
    assert said(result, "the contact at '1' (number 2) is open")


def test_second_order_still_ends_at_the_critical_load():
    with pytest.raises(fem.UnstableError):
        fem.static(propped_column(25, 0.002), second_order=True)


def test_buckling_and_vibration_keep_the_contacts_as_the_load_leaves_them():
    closed, apart = propped_column(1, 1e-4), propped_column(1, 1.0)
    propped = brentq(lambda k: np.tan(k) - k, 4, 4.6) ** 2
    assert fem.buckle(closed).load_factors == pytest.approx([propped])
    assert fem.buckle(apart).load_factors == pytest.approx([np.pi**2 / 4])
    assert said(fem.buckle(propped_column(1, 0.002)), "takes hold at 2 times the load")
    free = brentq(lambda k: np.cos(k) * np.cosh(k) + 1, 1, 2) ** 2 / (2 * np.pi)
    held = brentq(lambda k: np.tan(k) - np.tanh(k), 3.5, 4.5) ** 2 / (2 * np.pi)
    assert fem.modes(closed, 1).frequencies == pytest.approx([free])
    assert fem.modes(propped_column(0, 1e-4), 1, prestress=True).frequencies == pytest.approx([held])
    touching = fem.modes(propped_column(1, 0), 1)
    assert touching.frequencies == pytest.approx([held]) and said(touching, "with no force in")


def test_the_load_factor_multiplies_no_pretension_and_no_gap():
    # A strut and a tie of one stiffness share the load, and the pretension, which is 3 with the ends held.
    model = beam([0, 1], "pinned")
    model.add_support(1, ["uy"])
    tied, gapped = model.copy(), model.copy()
    tied.add_node("far", 2, 0)
    tied.add_support("far", "pinned")
    tied.add_member(1, "far", Section(A=1e4), UNIT, kind="truss", tension_only=True, pretension=3)
    gapped.add_contact(1, (-1, 0), gap=-3e-4, stiffness=1e4)
    for each, built_in in ((tied, 1.5), (gapped, -1.5)):
        each.add_load(node=1, force=(-1, 0))
        assert fem.buckle(each).load_factors == pytest.approx([2 * (np.pi**2 + built_in)])


def bay(**options):
    model = fem.Model(plane="xy", theory=fem.Theory(lumped_mass=True))
    model.add_nodes("ABCD", [(0, 0), (0, 3), (4, 3), (4, 0)])
    model.add_members([("A", "B"), ("B", "C"), ("D", "C")], Section(A=8e-3), STEEL, kind="truss")
    model.add_member("A", "C", Section(A=5e-4), STEEL, kind="truss", **options)
    for foot, head in ("AB", "DC"):
        model.add_support(foot, "pinned")
        model.add_load(node=head, force=(0, -2e5), case="dead")
    model.add_load(node="B", force=(2e4, 0), case="wind")
    if options:
        model.add_member("D", "B", Section(A=5e-4), STEEL, kind="truss", **options)
    else:
        model.add_mass("B", 7850 * 5e-4 * 5 / 2)
    return model


def test_a_slack_brace_has_mass_but_no_stiffness():
    braced, single = bay(tension_only=True), bay()
    found = fem.modes(braced, 4, prestress=True)
    assert found.frequencies == pytest.approx(fem.modes(single, 4, prestress=True).frequencies)
    assert said(found, "member 'D-B' is slack")
    assert found.modes[0].shares["axial"] == pytest.approx(1)
    assert fem.buckle(braced).load_factors == pytest.approx(fem.buckle(single).load_factors)


@pytest.mark.parametrize(
    ("analysis", "options"),
    [(fem.buckle, {}), (fem.modes, {"prestress": True}), (fem.static, {"second_order": True})],
)
def test_a_bay_whose_braces_are_both_slack_needs_the_nonlinear_analysis(analysis, options):
    with pytest.raises(fem.MechanismError, match=r"'A-C' and 'D-B' are slack.*nonlinear.*no lumped mass"):
        analysis(bay(tension_only=True), case="dead", **options)


def test_very_many_parts_are_searched_on_the_structure_itself(monkeypatch):
    monkeypatch.setattr(one_way_parts, "MANY", 0)
    for seed in range(6):
        test_the_open_contacts_are_the_only_choice_that_is_consistent(seed)


def test_a_free_body_may_have_a_pretension():
    model = fem.Model(plane="xy")
    model.add_nodes("ab", [(0, 0), (1, 0)])
    for options in ({}, {"tension_only": True, "pretension": 1e-3}, {"tension_only": True}):
        model.add_member("a", "b", Section(A=1), Material(E=1, nu=0.3), kind="truss", **options)
    for node in "ab":
        model.add_mass(node, 1)
    # The pretension shortens the third bar, so two springs join the masses.
    assert fem.modes(model, 4).frequencies == pytest.approx([0, 0, 0, 1 / np.pi])


def test_harmonic_amplitudes_leave_out_what_is_built_in():
    model = beam([0, 1], "fixed")
    model.add_contact(1, UP, gap=-0.01, stiffness=3)
    model.add_load(node=1, force=DOWN)
    assert fem.harmonic(model, 0).displacements["1"][1] == pytest.approx(-1 / 6)


def test_a_floor_with_a_taut_brace_has_the_second_order_answer_of_a_plain_brace():
    def sway(**options):
        model = fem.Model()
        model.add_nodes("ABCD", [(0, 0, 0), (5, 0, 0), (0, 0, 3), (5, 0, 3)])
        model.add_members([("A", "C"), ("B", "D")], Section.tube(0.2, 0.008), STEEL)
        model.add_member("A", "D", Section(A=1e-4), STEEL, kind="truss", **options)
        model.add_floor(["C", "D"], normal=(0, 0, 1))
        for foot, head, push in (("A", "C", 20e3), ("B", "D", 0)):
            model.add_support(foot)
            model.add_load(node=head, force=(push, 0, -200e3))
        return fem.static(model, second_order=True).displacements["C"][0]

    assert sway(tension_only=True) == pytest.approx(sway(), rel=1e-10)
    assert sway(tension_only=True) == pytest.approx(0.00595281, rel=1e-6)


def test_slips_and_impossible_contacts_are_named():
    model = beam([0, 1], "fixed")
    model.add_load(node=1, force=DOWN)
    model.add_contact(0, UP)
    model.add_contact(1, UP, gap=-2)
    result = fem.static(model)
    assert said(result, "contact at node '0' has no effect") and said(result, "'1' has a negative gap")
    model.add_contact(1, DOWN)
    with pytest.raises(fem.SolveError, match=r"the contact at '1'.*infinite"):
        fem.static(model)


FILE = """
plane = "xy"
parameters = { play = 0.01 }
materials.unit = { E = 1, nu = 0.3 }
sections.beam = { A = 1e4, Iz = 1 }
nodes = { n0 = [0, 0], n1 = [1, 0], n2 = [2, 0] }
members = [{ for = { i = [0, 1] }, nodes = ["n{i}", "n{i+1}"], section = "beam", material = "unit" }]
supports = { n0 = ["ux"] }
contacts = [{ for = { i = [0, 2] }, node = "n{i}", direction = [0, 1], gap = "play * i * (2 - i)" }]
loads = [{ node = "n1", force = [0, -1] }]
"""


def test_contacts_in_a_file_and_on_the_command_line(tmp_path, capsys):
    (path := tmp_path / "beam.toml").write_text(FILE)
    model = fem.files.load(path)
    model.add_contact("n1", (1, 0), stiffness=2, to="n0")
    fem.files.save(model, tmp_path / "again.toml")
    assert fem.files.load(tmp_path / "again.toml") == model
    # The span of 2 sags by 1/6 for a unit load.
    assert main(["static", str(path), "--json", "--set", "play=0.1"]) == 0
    assert json.loads(capsys.readouterr().out)["contact_forces"] == pytest.approx([0.3, 0.4, 0.3])
    assert main(["static", str(path)]) == 0
    assert "the ground   0.94" in capsys.readouterr().out
