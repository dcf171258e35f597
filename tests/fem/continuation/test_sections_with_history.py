"""A section is given trial strains, and its history is committed only when the path accepts a step."""

import numpy as np
import pytest
from rod_models import structure

import fem
from fem.rod import rods
from fem.rod.section import ElasticSections, Response

YIELD, HARDENING = 1e-3, 0.25


class Hardening(ElasticSections):
    """An axial force with kinematic hardening. Its history is the plastic strain."""

    def respond(self, strains, committed):
        resultants, EA = super().respond(strains, None).resultants, self.stiffness[..., 0, 0]
        plastic, ratio = 0.0 if committed is None else committed, HARDENING / (1 - HARDENING)
        excess = strains[..., 0] - (1 + ratio) * plastic
        flow = np.sign(excess) * np.maximum(abs(excess) - YIELD, 0) / (1 + ratio)
        resultants[..., 0] = EA * (strains[..., 0] - plastic - flow)
        tangent = np.broadcast_to(self.stiffness, (*strains.shape, 7)).copy()
        tangent[..., 0, 0] *= np.where(abs(flow) > 1e-12, HARDENING, 1)
        return Response(resultants, tangent, plastic + flow)


@pytest.mark.parametrize(("pull", "kept"), [(0.8, 0.0), (1.5, 0.5 * (1 / HARDENING - 1))])
def test_a_bar_keeps_its_plastic_strain_when_it_is_unloaded(monkeypatch, pull, kept):
    monkeypatch.setattr(rods, "ElasticSections", Hardening)
    model = structure(
        {"a": (0, 0), "b": (1, 0)}, ["ab"], fem.Section(A=1), {"a": "pinned", "b": ["uy"]}, kind="truss"
    )
    model.add_load(node="b", force=(pull * YIELD, 0), case="pull")
    model.add_load(node="b", force=(-pull * YIELD, 0))
    unloaded = fem.path(model, to=1, held="pull").states[-1]
    assert unloaded.displacements["b"][0] == pytest.approx(kept * YIELD, abs=1e-12)
