"""Struts that other members or a change of force help. The strut's largest compression is 1."""

from fem import Material, Model, Section, Theory

__all__ = ["closed_frame", "crossed_strut", "two_force_strut"]


def _halved_strut(model: Model, section: Section, E: float, length: float) -> Model:
    model.add_nodes(["foot", "middle", "head"], [[0.0, 0.0], [length / 2, 0], [length, 0]])
    model.add_members([("foot", "middle"), ("middle", "head")], section, Material(E, nu=0.3))
    model.add_support("foot", ["ux", "uy", "uz", "rx"])
    model.add_support("head", ["uy", "uz"])
    model.add_load(node="head", force=[-1, 0, 0])
    return model


def two_force_strut(
    force_ratio: float = 0.0, E: float = 210e3, I: float = 1e6, length: float = 3000.0
) -> Model:
    """A pinned strut whose lower half carries `force_ratio` times the compression in its upper half."""
    model = _halved_strut(Model("Strut with two forces", plane="xy"), Section(1e3, Iz=I), E, length)
    model.add_load(node="middle", force=[1 - force_ratio, 0])
    return model


def crossed_strut(
    tension: float = 0.5, tie_length: float = 3000.0, E: float = 210e3, I: float = 1e6, length: float = 3000.0
) -> Model:
    """A pinned strut along x, crossed at mid-length by a tie of two bars along z. It buckles along y."""
    section = Section(1e3, Iy=4 * I, Iz=I, J=4 * I)
    model = _halved_strut(Model("Strut crossed by a tie"), section, E, length)
    model.add_support("middle", ["uz"])
    for node, side in (("near", -1), ("far", 1)):
        model.add_node(node, length / 2, 0, side * tie_length / 2)
        model.add_member("middle", node, Section(1e2), Material(E, nu=0.3), kind="truss")
        model.add_support(node, ["ux", "uy"])
        model.add_load(node=node, force=[0, 0, side * tension])
    return model


def closed_frame(
    inertia_ratio: float = 1.0,
    width: float = 3000.0,
    braced: bool = False,
    E: float = 210e3,
    I: float = 1e6,
    length: float = 3000.0,
) -> Model:
    """A rectangle of members that do not stretch, with a unit load on each column of `I` and `length`.

    The beams have `inertia_ratio` times I. A `braced` frame is held sideways at the top.
    """
    model, steel = Model("Closed frame", plane="xy", theory=Theory(axial=False)), Material(E, nu=0.3)
    model.add_nodes("ABCD", [[0.0, 0.0], [0, length], [width, length], [width, 0]])
    model.add_members([("A", "B"), ("D", "C")], Section(1e3, Iz=I), steel)
    model.add_members([("A", "D"), ("B", "C")], Section(1e3, Iz=inertia_ratio * I), steel)
    model.add_support("A", "pinned")
    model.add_support("D", ["uy"])
    if braced:
        model.add_support("B", ["ux"])
    for node in "BC":
        model.add_load(node=node, force=[0, -1])
    return model
