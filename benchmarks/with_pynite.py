"""Each piece of work in PyNiteFEA, with its optional stability check off."""

import numpy as np
from Pynite import FEModel3D
from structures import DENSITY, A, E, G, I, J


def warm_up():
    pass


def _model(frame):
    model = FEModel3D()
    model.add_material("steel", E, G, 0.3, DENSITY)
    model.add_section("section", A, I, I, J)
    for node, point in enumerate(frame.points.tolist()):
        model.add_node(str(node), *point)
    for number, (i, j) in enumerate(frame.members.tolist()):
        model.add_member(f"m{number}", str(i), str(j), "steel", "section")
    for node in range(frame.feet):
        model.def_support(str(node), *[True] * 6)
    return model


def static(frame):
    model = _model(frame)
    for node in range(frame.feet, len(frame.points)):
        for direction, force in zip(("FX", "FY", "FZ"), frame.load):
            model.add_node_load(str(node), direction, force)
    model.analyze_linear(check_stability=False)
    last = model.nodes[str(len(frame.points) - 1)]
    return np.array([last.DX["Combo 1"], last.DZ["Combo 1"]])


def modes(frame):
    model = _model(frame)
    model.add_member_self_weight("FZ", 1.0, "mass")
    model.add_load_combo("mass", {"mass": 1.0})
    model.analyze_modal(10, "mass", "Z", 1.0, check_stability=False)
    return np.array(model.frequencies)
