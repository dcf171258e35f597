"""The picture of a model: its members, and the symbols for all that the user has said about it."""

from __future__ import annotations

from fem import validation
from fem.symbols.colours import SLATE, STEEL
from fem.views import camera
from fem.views.links import draw_constraints
from fem.views.load_symbols import draw_loads
from fem.views.options import Options
from fem.views.scene import Layer, Scene
from fem.views.structure import DrawnStructure
from fem.views.symbols import Symbols


def members_at_rest(structure: DrawnStructure) -> list[Layer]:
    colours = {"members": STEEL, "edges": SLATE, "lines": SLATE}
    return [
        Layer(name, skin.mesh(structure.rest), colours[name], 1, 1 if name == "edges" else 2, skin.solid)
        for name, skin in structure.skins.items()
    ]


def model_scene(structure: DrawnStructure, options: Options) -> Scene:
    model = structure.model
    loads = list(model.loads)
    counts = {"node": len(model.nodes), "member": len(model.members), "support": len(model.supports)}
    caption = ", ".join(f"{count:,} {what}{'' if count == 1 else 's'}" for what, count in counts.items())
    notes = []
    if options.case is not None:
        known = dict.fromkeys([*(load.case for load in loads), *model.combinations])
        factors = model.combinations.get(validation.choice(options.case, "load case", known))
        loads = [load for load in loads if load.case in (factors or [options.case])]
        terms = " + ".join(f"{factor:g} {case}" for case, factor in (factors or {}).items())
        notes.append(f"Loads of {options.case}" + (f" = {terms}, before their factors" if terms else ""))
    symbols = Symbols(structure, camera.choose(structure, None, options.camera))
    notes += draw_loads(symbols, loads)
    symbols.supports(labelled=True)
    symbols.springs()
    draw_constraints(symbols)
    symbols.local_axes()
    symbols.names()
    symbols.masses()
    symbols.hinges()
    layers = members_at_rest(structure) + symbols.layers
    return Scene("Model", model.title, caption, symbols.camera, layers, notes, symbols.labels, symbols.key)
