"""A batch gives each model the answer that it gets alone."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from frames import SLENDER, STEEL, beam, build, covered, plan, seeds
from hypothesis import given, settings
from hypothesis import strategies as st

import fem
from fem.analysis import batches
from fem.analysis.batches import Request, solve_all
from fem.analysis.statics import static_batch
from fem.model.parts import Parts

ANALYSES = [
    ("static", (), {}),
    ("static", (), {"second_order": True}),
    ("static", (), {"order": 4}),
    ("harmonic", (3.0,), {}),
    ("buckle", (2,), {}),
    ("buckle", (1,), {"order": 5}),
    ("modes", (3,), {}),
    ("modes", (2,), {"prestress": True}),
]


def outcomes(requests):
    return [outcome for _, outcome in sorted(solve_all(requests), key=lambda each: each[0])]


def readings(result):
    """All that can be read from a result, each with the bound on its error."""
    if isinstance(result, fem.StaticResult):
        moved, forces = result.displacement_error, result.force_error
        yield np.array([*result.displacements.values()]), moved
        yield result.sample([0.3]).displacements, moved
        yield np.array([*result.reactions.values()]), forces
        yield result.sample_forces([0.3]), forces
        yield result.forces([*result.model.members][-1], 0.6), forces
        for link in result.constraint_forces.values():
            yield np.array([*link.values()]), forces
        return
    for mode in result.modes:
        shape = mode.sample([0.3, 1]).displacements
        yield mode.value, abs(mode.value) * mode.error
        yield shape, 1e-6 * abs(shape).max()
        yield np.array([*mode.shares.values(), *mode.member_shares.values()]), 1e-6
    if isinstance(result, fem.ModalResult):
        yield result.effective_masses, 1e-6 * result.effective_masses.max()
        yield result.total_mass, 1e-12 * result.total_mass
    elif result.modes:
        lengths = np.array([*result.effective_lengths().values()], dtype=float)
        yield np.nan_to_num(lengths), 1e-6 * np.nan_to_num(lengths)


def agree(models, analysis, arguments, options):
    together = outcomes([Request(analysis, model, arguments, options) for model in models])
    for model, ours in zip(models, together, strict=True):
        try:
            # Only `buckle` of a single model tests its factor, and a batch has no such warning.
            with mock.patch("fem.analysis.buckling.deforms_before_buckling", return_value=False):
                alone = getattr(fem, analysis)(model, *arguments, **options)
        except fem.FemError as error:
            assert (type(ours), str(ours)) == (type(error), str(error))
            continue
        assert (ours.warnings, ours.converged, ours.model) == (alone.warnings, alone.converged, model)
        for (value, bound), (expected, own) in zip(readings(ours), readings(alone), strict=True):
            assert np.all(abs(value - expected) <= own)
            assert bound == pytest.approx(own, rel=0.1)
    return together


@settings(max_examples=max(settings().max_examples // 2, 1))
@given(seeds, st.sampled_from(ANALYSES), st.booleans())
def test_random_frames(seed, request, stretches):
    data, random = plan(seed), np.random.default_rng(seed)
    models = [
        build(
            data | {"points": data["points"] + random.uniform(-0.2, 0.2, data["points"].shape)},
            load=10 ** random.uniform(-1, 1.5),
            stiffen=number,
            theory=fem.Theory(axial=stretches),
        )
        for number in range(4)
    ]
    agree(models, *request)


def everything(x):
    """Masses, springs, hinges, warping, an arc, an offset, a constraint and loads of every kind."""
    model = fem.Model()
    model.add_nodes("ABCD", [(0, 0, 0), (0, 0, 3), (x, 0, 3), (x, 0, 0)])
    section = fem.Section.rolled("HEB200", unit="m")
    model.add_member("A", "B", section, STEEL, offsets={"end": (0.02 * x, 0, 0)})
    model.add_member("B", "C", fem.Section.tube(0.05 * x, 0.01), STEEL, through=(x / 2, 0, 3.5), name="arc")
    model.add_member("C", "D", replace(section, Cw=0.0), STEEL, releases={"start": ["rz"]}, name="post")
    model.add_support("A")
    model.add_support("D", "fixed", x_axis=(1, 0.1 * x, 0))
    model.add_mass("B", 50 * x, offset=(0, 0.1, 0))
    model.add_spring("C", {"uy": 1e5 * x})
    model.add_constraint({"B": {"rz": 1}, "C": {"rz": -x / 4}}, name="gear")
    model.add_load(node="B", force=(1e3, 10, -1e4 * x), offset=(0, 0, 0.1))
    model.add_load(member="arc", uniform=(0, 0, -1e3))
    model.add_load(member="post", temperature=x)
    model.add_load(node="A", displacement={"uz": -1e-4 * x})
    model.add_load(gravity=(0, 0, -9.81))
    return model


@pytest.mark.parametrize("request_", ANALYSES, ids=str)
def test_every_feature_is_solved_in_a_batch(request_, sizes):
    agree([everything(x) for x in (4.0, 4.05, 4.1)], *request_)
    assert sizes == [3]


# For each part of a model that can differ within a batch, a way to give the portal one that depends on x.
PARTS = {
    "_nodes": lambda model, x: model._place_node("B", 0, 0, x),
    "_sections": lambda model, x: model._sections.update(section1=fem.Section.tube(0.05 * x, 0.01)),
    "_materials": lambda model, x: model._materials.update(material1=replace(STEEL, E=5e10 * x)),
    "_members": lambda model, x: model.add_member("A", "C", "section1", "material1", added_mass=20 * x),
    "_supports": lambda model, x: model.add_support("C", ["ux"], x_axis=(1, 0.1 * x, 0)),
    "_springs": lambda model, x: model.add_spring("B", {"uy": 1e5 * x}, to="C", offset=(1, 0, 0)),
    "_contacts": lambda model, x: model.add_contact("B", (-1, 0, 0), stiffness=1e5 * x),
    "_couplings": lambda model, x: model.add_coupling(
        {"B": {"ux": x}, "C": {"uy": 1}}, stiffness=1e5, mass=9
    ),
    "_masses": lambda model, x: model.add_mass("C", 50 * x),
    "_loads": lambda model, x: model.add_load(member="B-C", uniform=(0, 10 * x, -100)),
    "_constraints": lambda model, x: model.add_constraint({"B": {"rz": 1}, "C": {"rz": -x / 3}}),
    "_constraints floor": lambda model, x: model.add_floor(["B", "C"]),
    "_constraints spreader": lambda model, x: (
        model.add_node("M", 2, 0, 3.5),
        model.add_spreader("M", {"B": 1, "C": x}, directions=["ux"]),
        model.add_spring("M", {"ux": 1e6, "uy": 1, "uz": 1}),
    ),
    "_combinations": lambda model, x: model.add_combination("more", {"default": 2}),
    "_load_masses": lambda model, x: model.add_load_mass("default", (0, 0, -x)),
}


def portal(part=None, x=None):
    model = fem.Model()
    model.add_nodes("ABCD", [(0, 0, 0), (0, 0, 3), (4, 0, 3), (4, 0, 0)])
    model.add_members([("A", "B"), ("B", "C"), ("C", "D")], fem.Section.tube(0.1, 0.01), STEEL)
    model.add_support("A")
    model.add_support("D")
    model.add_load(node="B", force=(1e3, 500, -1e4), moment=(0, 0, 100))
    if part:
        PARTS[part](model, x)
    return model


def test_every_part_of_a_model_is_tried_in_a_batch():
    assert {name.split()[0] for name in PARTS} == vars(Parts(None)).keys() - {"_plane"}


@pytest.mark.parametrize("part", PARTS)
def test_each_part_of_a_model_acts_in_a_batch(part, sizes):
    models = [portal(part, x) for x in (4.0, 4.05, 4.1)]
    options = {"case": "more"} if part == "_combinations" else {}
    moved, rung = agree(models, "static", (), options)[-1], agree(models, "modes", (2,), {})[-1]
    assert sizes == ([1] * 6 if part in ("_load_masses", "_contacts") else [3, 3])
    # Or else a batch that left the part out would agree too.
    plain = [*fem.static(portal()).displacements["C"], *fem.modes(portal(), 2).frequencies]
    assert [*moved.displacements["C"], *rung.frequencies] != pytest.approx(plain, rel=1e-3)


def test_a_fault_in_batched_code_is_not_hidden_by_solving_one_by_one(monkeypatch):
    def faulty(models, **settings):
        return static_batch(models, **settings) if len(models) == 1 else 1 / 0

    monkeypatch.setitem(batches.BATCHED, "static", faulty)
    found = outcomes([Request("static", portal(), (), {}) for _ in range(4)])
    assert [type(each) for each in found] == [ZeroDivisionError] * 4


def strut(load, length=1.0, **options):
    model = beam(length=length, **options)
    model.add_load(node="B", force=(-load, 1e-4))
    return model


def test_a_model_that_fails_or_warns_spoils_no_other():
    lacking, loose = strut(1, section=fem.Section(A=1, Iy=1)), strut(1, releases={"start": ["rz"]})
    models = [
        strut(1),
        lacking,
        strut(2),
        strut(3),
        loose,
        strut(1.5),
        strut(1, section=replace(SLENDER, A=30)),
    ]
    found = agree(models, "static", (), {"second_order": True})
    errors = [fem.ModelError, fem.UnstableError, fem.MechanismError]
    assert [type(each) for each in found if isinstance(each, Exception)] == errors


def test_each_model_is_refined_as_far_as_it_needs(sizes):
    """A pinned beam under the tension N: omega^2 = (n pi)^4 + N (n pi)^2, over its mass."""
    tensions, waves, models = (1.0, 2.0, 1e3, 1.1e3), np.pi * np.arange(1, 4), []
    for tension in tensions:
        models.append(beam("pinned", ["uy"]))
        models[-1].add_load(node="B", force=(tension, 0))
    for tension, result in zip(tensions, agree(models, "modes", (3,), {"prestress": True, "tol": 1e-9})):
        exact = np.sqrt((waves**4 + tension * waves**2) / 1e6) / (2 * np.pi)
        covered(result.frequencies, result.errors, exact, 1e-9)
    assert max(sizes) > 1


def test_each_model_has_its_own_frequency_of_load(sizes):
    """A mass m on a massless cantilever of stiffness 3: u = P / (3 - m omega^2)."""
    model = beam(material=fem.Material(E=1, nu=0))
    model.add_mass("B", 2.0)
    model.add_load(node="B", force=(0, 1))
    omegas = np.array([0.5, 1.0, 2.0])
    found = outcomes([Request("harmonic", model, (omega / (2 * np.pi),), {}) for omega in omegas])
    assert [each.displacements["B"][1] for each in found] == pytest.approx(1 / (3 - 2 * omegas**2), rel=1e-9)
    assert sizes == [3]
