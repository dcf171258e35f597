"""Mistakes in beam formulas that were found in public repositories, each rebuilt as a study.

The arithmetic is the source's, in our own symbols and signs; other loads and unit factors are left out. A
commit is the one that mends the mistake, unless the source says "at": then the mistake stands in that commit,
and the right form is ours. The descriptions and `is_slip` are model-labelled.
"""

from dataclasses import dataclass, field

FIXED, PINNED, ROLLER = '"fixed"', '["ux", "uy"]', '["uy"]'


@dataclass(frozen=True)
class Mistake:
    """`wrong` and `right` go in place of the {} in the formula or its definitions.

    supports: at A, B and so on, of a straight beam with the members m1, m2 and so on. None is a free node.
    nodes: their distances along it. loads: the entries of its [[loads]].
    grid: the values of its parameters. where: the range in which the right form is meant to hold.
    is_slip: a small edit puts it right. Otherwise another formula is needed, or another branch.
    true_causes: the kinds of finding, beyond the ratio and the dimensions, that would be true of it.
    """

    name: str
    source: str
    what: str
    supports: tuple
    loads: tuple
    measure: str
    formula: str
    wrong: str
    right: str
    grid: dict
    where: str = ""
    definitions: dict = field(default_factory=dict)
    nodes: tuple = ("0", "L")
    section: str = 'A = "A", Iz = "I"'
    shear: bool = False
    is_slip: bool = True
    true_causes: tuple = ()


SIMPLE, CLAMPED, PROPPED, CANTILEVER = (PINNED, ROLLER), (FIXED, FIXED), (FIXED, ROLLER), (FIXED, None)
POINT = 'member = "m1", at = "a/L", force = [0, "-P"]'
COUPLE = 'member = "m1", at = "a/L", moment = "M"'
UNIFORM = 'member = "m1", uniform = [0, "-w"]'
PARTIAL = 'member = "m1", uniform = [0, "-w"], span = ["a/L", "b/L"]'
AT_TIP = 'node = "B", force = [0, "-P"]'
SAG, SLOPE = "-member_displacement('m1', x/L, 'uy')", "member_displacement('m1', x/L, 'rz')"
TIP_SAG, STIFFNESS = "-displacement('B', 'uy')", "P*L**3/(3*E*inertia)"
L, P, W, M = {"L": [5, 6.5, 8]}, {"P": [900, 1400]}, {"w": [300, 700]}, {"M": [800, 1300]}
A, B, X = {"a": [1.2, 2.1]}, {"b": [3.1, 4.4]}, {"x": [0.7, 2.6, 3.7]}
PLATES = {"B": [0.12, 0.17], "H": [0.2, 0.31], "t": [0.008, 0.013]}

MISTAKES = [
    Mistake(
        "couple-far-shear",
        "JWock82/Pynite, commit 938342f, FixedEndReactions.py",
        "the 6 is missing from a couple's fixed-end shear",
        CLAMPED, (COUPLE,), "reaction('B', 'uy')",
        "{}*a*b/L**3", "-M", "-6*M",
        L | A | M, "a < L", {"b": "L - a"},
    ),
    Mistake(
        "couple-near-shear",
        "JWock82/Pynite, commit 0b5b754, FixedEndReactions.py",
        "a couple's fixed-end shear has the wrong sign",
        CLAMPED, (COUPLE,), "reaction('A', 'uy')",
        "{}*(a**2 + b**2 - 4*a*b - L**2)/L**3", "M", "-M",
        L | A | M, "a < L", {"b": "L - a"},
    ),
    Mistake(
        "second-order-moment",
        "JWock82/Pynite, commit 4465582, BeamSegY.py",
        "the thrust's lever is a deflection less itself",
        (None, FIXED), ('node = "A", force = ["N", "-P"]',),
        "-section_force('m1', x/L, 'Mz', second_order=true)",
        "P*x + N*(v - {})", "v", "v0",
        L | X | P | {"N": [4e4, 9e4]}, "x < L and N*L**2 < 2*E*I",
        {
            "k": "sqrt(N/(E*I))",
            "v0": "-P*(tan(k*L)/k - L)/N",
            "v": "-P*((sin(k*L) - sin(k*x))/(k*cos(k*L)) - L + x)/N",
        },
    ),
    Mistake(
        "euler-load",
        "c3d/db48x, commit f8766336 and issue 1073",
        "pi is not squared",
        SIMPLE, ('node = "B", force = [-1, 0]',), "load_factor(1)",
        "{}*E*I/L**2", "pi", "pi**2",
        L | {"I": [2e-5, 5e-5]},
    ),
    Mistake(
        "slope-under-couple",
        "c3d/db48x, commit 2312020d",
        "two squares are subtracted that should be added",
        SIMPLE, (COUPLE,), SLOPE,
        "-M/(E*I)*(a - (x**2 {} a**2)/(2*L) - L/3)", "-", "+",
        L | M | {"a": [3.3, 4.4], "x": [0.7, 1.6, 2.9]}, "x < a < L",
    ),
    Mistake(
        "shear-beyond-load",
        "c3d/db48x, at a62e4425, the simple beam's shear",
        "the shear does not step at the point load, though the moment beside it has both branches",
        SIMPLE, (POINT,), "-section_force('m1', x/L, 'Vy')",
        "P*(L - a)/L{}", "", " - (P if x > a else 0)",
        L | A | X | P, "a < L and x < L", is_slip=False,
    ),
    Mistake(
        "overhang-tangent",
        "Agent6-6-6/Beam-Formulae-functions, commit cbedd4f",
        "the tangent of a rotation is taken in linear theory",
        (PINNED, ROLLER, None), ('member = "m2", at = "a/c", force = [0, "-P"]',), "-displacement('C', 'uy')",
        "P*a**2*(L + a)/(3*E*I) - {}*(c - a)", "tan(theta)", "theta",
        L | A | {"c": [2.8, 3.5], "P": [2e4, 3e4]}, "a < c",
        {"theta": "-P*a**2/(2*E*I) - P*a*L/(3*E*I)"}, nodes=("0", "L", "L + c"),
    ),
    Mistake(
        "axial-movement",
        "BriefFiniteElementNet/BriefFiniteElement.Net, commit fb6c074",
        "a difference is the wrong way round",
        CLAMPED, ('member = "m1", uniform = ["w", 0]',), "member_displacement('m1', x/L, 'ux')",
        "w*x/(2*E*A)*({})", "-L + x", "L - x",
        L | X | W, "x < L",
    ),
    Mistake(
        "axial-force-diagram",
        "anastruct/anaStruct, commit a94560d, plotter/element.py",
        "the parabola of a linearly varying axial load lacks its 2",
        CANTILEVER, ('member = "m1", linear = [["w1", 0], ["w2", 0]]',), "section_force('m1', x/L, 'N')",
        "N1*(1 - x/L) + (w2 - w1)/{}*(L - x)*x", "L", "(2*L)",
        L | X | {"w1": [200, 350], "w2": [600, 900]}, "x < L", {"N1": "(w1 + w2)*L/2"},
    ),
    Mistake(
        "loaded-length",
        "buddyd16/Structural-Engineering, commit ab1f8f0, cant_left_udl",
        "the loaded length is the sum of its ends' places",
        (None, FIXED), (PARTIAL,), "reaction('B', 'rz')",
        "-w*c*(L - b + c/2)", "a + b", "b - a",
        L | A | B | W, "a < b < L", {"c": "{}"},
    ),
    Mistake(
        "overhang-slope",
        "buddyd16/Structural-Engineering, commit ab1f8f0, cant_left_point",
        "a constant of integration is wrong; the back span is taken as rigid here",
        (None, FIXED), (POINT,), "displacement('A', 'rz')",
        "({})/(E*I)", "-P*a**2 + P*a*L", "P*(L - a)**2/2",
        L | A | P, "a < L", is_slip=False,
    ),
    Mistake(
        "cantilever-brackets",
        "Keiaxx/BeamDeflectionCode, at cb68a58, FinalTestProgram/deflection.m",
        "the denominator has no brackets",
        CANTILEVER, (POINT,), SAG,
        "P*a**2/{}*(3*x - a)", "6*E*I", "(6*E*I)",
        L | A | P | {"x": [2.6, 3.7]}, "a < x < L",
    ),
    Mistake(
        "uniform-load-sag",
        "Keiaxx/BeamDeflectionCode, at cb68a58, FinalTestProgram/deflection.m",
        "x is squared as for a cantilever, and the denominator has no brackets",
        SIMPLE, (UNIFORM,), SAG,
        "w*{}*(L**3 - 2*L*x**2 + x**3)", "x**2/24*E*I", "x/(24*E*I)",
        L | X | W, "x < L",
    ),
    Mistake(
        "hollow-rectangle",
        "Keiaxx/BeamDeflectionCode, at cb68a58, FinalTestProgram/beamanimationtest.m",
        "the hole's second moment of area is not divided by 12",
        CANTILEVER, (AT_TIP,), TIP_SAG,
        STIFFNESS, "", "/12",
        {"L": [5, 8]} | PLATES, "", {"inertia": "B*H**3/12 - (B - 2*t)*(H - 2*t)**3{}"},
        section='shape = "box", width = "B", depth = "H", flange = "t", web = "t"',
    ),
    Mistake(
        "tee-centroid",
        "Keiaxx/BeamDeflectionCode, at cb68a58, FinalTestProgram/beamanimationtest.m",
        "the 2 multiplies only the flange's area",
        CANTILEVER, (AT_TIP,), TIP_SAG,
        STIFFNESS, "2*B*t + (H - t)*t", "2*(B*t + (H - t)*t)",
        {"L": [5, 8]} | PLATES, "",
        {
            "y": "H - (t*H**2 + t**2*(B - t))/({})",
            "inertia": "(t*y**3 + B*(H - y)**3 - (B - t)*(H - y - t)**3)/3",
        },
        section='shape = "tee", width = "B", depth = "H", flange = "t", web = "t"',
    ),
    Mistake(
        "i-beam-centroid",
        "H0PE2024/Deflection_in_beams, at 5d3f326, find_i_inertia.m",
        "the top flange's lever is not multiplied by its area; the flanges are equal here",
        CANTILEVER, (AT_TIP,), TIP_SAG,
        STIFFNESS, "", "*Af",
        {"L": [5, 8], "s": [0.006]} | PLATES, "",
        {
            "h": "H - 2*t",
            "Af": "B*t",
            "Aw": "s*h",
            "y": "(t/2*Af + (t + h/2)*Aw + (t + h + t/2){})/(Aw + 2*Af)",
            "own": "s*h**3/12 + B*t**3/6",
            "inertia": "own + Aw*(t + h/2 - y)**2 + Af*(t + h + t/2 - y)**2 + Af*(t/2 - y)**2",
        },
        section='shape = "I", width = "B", depth = "H", flange = "t", web = "s"',
    ),
    Mistake(
        "falling-load-moment",
        "Abdul1452/slope_deflection_calculator, at 60cfd04, utils/calculations.ts",
        "the fixed-end moment is that of a rising load",
        CLAMPED, ('member = "m1", linear = [[0, "-w"], [0, 0]]',), "reaction('A', 'rz')",
        "w*L**2/{}", "30", "20",
        L | W,
    ),
    Mistake(
        "point-load-moment",
        "FeezyHendrix/slope-deflection-method, at 959d057, functions/fem.py",
        "the left fixed-end moment lacks the minus that it has under every other load",
        CLAMPED, (POINT,), "-reaction('A', 'rz')",
        "{}*b*b*a/(L*L)", "P", "-P",
        L | A | P, "a < L", {"b": "L - a"},
    ),
    Mistake(
        "propped-couple",
        "ibkay998/Slope-deflection, at 85f97c3, tests/working_draft.py",
        "a propped span is given the moment of a clamped one",
        PROPPED, (COUPLE,), "reaction('A', 'rz')",
        "M*{}/(L*L)", "b*(2*a - b)", "(L*L - 3*b*b)/2",
        L | A | M, "a < L", {"b": "L - a"}, is_slip=False,
    ),
    Mistake(
        "partial-load-moment",
        "mavengrp/Beam-Calculator, at 1d4ec63, js/calculation.js",
        "the fixed-end moment of a partial load is a twelfth of its moment about the far end",
        CLAMPED, (PARTIAL,), "reaction('A', 'rz')",
        "w*c*({})/12", "L - c/2 - a", "(12*(a + c/2)*(L - a - c/2)**2 + c**2*(3*(a + c/2) - 2*L))/L**2",
        L | A | B | W, "a < b < L", {"c": "b - a"}, is_slip=False,
    ),
    Mistake(
        "free-moment",
        "mavengrp/Beam-Calculator, at 1d4ec63, js/calculation.js",
        "the moment that a uniform load adds to the end moments is a cubic",
        SIMPLE, (UNIFORM,), "section_force('m1', x/L, 'Mz')",
        "w/{}", "12*(L*x - x**3/L)", "2*(L*x - x**2)",
        L | X | W, "x < L", is_slip=False,
    ),
    Mistake(
        "three-moments",
        "Hamid-coder1988/beam-calculator, commit 818fb8d",
        "the loads of neighbouring spans are subtracted, and divided by 6 for 4",
        (PINNED, ROLLER, ROLLER, ROLLER),
        tuple(f'member = "m{n}", uniform = [0, "-w{n}"]' for n in (1, 2, 3)), "section_force('m1', 1, 'Mz')",
        "{}", "(4*(-(w1 - w2)*L**2/6) + (w2 - w3)*L**2/6)/15",
        "(4*(-(w1 + w2)*L**2/4) + (w2 + w3)*L**2/4)/15",
        {"L": [5, 8], "w1": [200, 350], "w2": [600, 900], "w3": [150, 430]},
        nodes=("0", "L", "2*L", "3*L"), is_slip=False,
    ),
    Mistake(
        "shape-function-slope",
        "FEALiTE/FEALiTE2D, commit 7cb77b8 and pull request 29",
        "a term of a shape function's slope has the wrong sign",
        (PINNED, FIXED), ('node = "A", moment = "M"',), SLOPE,
        "M*L/(4*E*I)*(1 - 4*xi {} 3*xi**2)", "-", "+",
        L | X | M, "x < L", {"xi": "x/L"},
    ),
    Mistake(
        "bending-modulus",
        "idaholab/moose, issue 14742 and pull request 14743",
        "the manual bends a beam with the shear modulus",
        CANTILEVER, ('node = "B", moment = "M"',), "displacement('B', 'rz')",
        "M*L/({}*I)", "G", "E",
        L | M,
    ),
    Mistake(
        "cantilever-frequency",
        "idaholab/moose, at pull request 22271, 1d_elastic_waves.md under review",
        "the second moment of area is squared",
        CANTILEVER, (), "2*pi*frequency(1)",
        "1.875104068711961**2*sqrt(E*{}/(rho*A*L**4))", "I**2", "I",
        L | {"I": [2e-5, 5e-5]},
    ),
    Mistake(
        "carry-over-with-shear",
        "OpenSees/OpenSees, pull request 1793",
        "a released end carries over a half, although the beam has shear strain",
        PROPPED, (UNIFORM,), "reaction('A', 'rz')",
        "w*L**2/12*(1 + {})", "1/2", "(2 - 12*E*I/(G*As*L**2))/(4 + 12*E*I/(G*As*L**2))",
        L | W | {"As": [4e-4, 9e-4]},
        section='A = "A", Iz = "I", Ay = "As"', shear=True, is_slip=False, true_causes=("assumption",),
    ),
    Mistake(
        "load-short-of-tip",
        "Jon-Zimmerman/Beam-Calculator, at 393a8c8, BeamCalculator.tsx",
        "the formula for a load at the tip is used wherever the load stands",
        CANTILEVER, (POINT,), TIP_SAG,
        "P*a*{}/(3*E*I)", "L**2", "a*(3*L - a)/2",
        L | A | P, "a < L", is_slip=False,
    ),
]  # fmt: skip
