"""How long a mode of a large frame takes to draw, beside how long it took to solve.

Run `python benchmarks/drawing.py`.
"""

from __future__ import annotations

import argparse
import itertools
import tempfile
import time
from pathlib import Path

import fem
from fem.views import save_view


def building(bays: int = 12, storeys: int = 21) -> fem.Model:
    """A steel frame, square in plan, under its own weight. The defaults give 10,101 members."""
    model = fem.Model("Building frame")
    model.add_material("steel", fem.Material(E=210e9, nu=0.3, density=7850))
    model.add_section("column", fem.Section.box(0.4, 0.4, thickness=0.02))
    model.add_section("beam", fem.Section.rectangle(0.3, 0.1))
    for i, j, k in itertools.product(range(bays + 1), range(bays + 1), range(storeys + 1)):
        node = f"{i},{j},{k}"
        model.add_node(node, 6.0 * i, 5.0 * j, 3.5 * k)
        if k == 0:
            model.add_support(node)
            continue
        model.add_member(f"{i},{j},{k - 1}", node, "column", "steel")
        if i:
            model.add_member(f"{i - 1},{j},{k}", node, "beam", "steel")
        if j:
            model.add_member(f"{i},{j - 1},{k}", node, "beam", "steel")
    model.add_load(gravity=(0, 0, -9.81))
    return model


def drawing_ratio(model: fem.Model, path: Path) -> dict[str, float]:
    """Seconds to find the first mode of vibration, and to write it as a PNG.

    The first picture of a process also pays for importing PyVista and for probing OpenGL.
    """
    start = time.perf_counter()
    result = fem.modes(model, 1)
    seconds = {"solve": time.perf_counter() - start}
    for picture in ("first picture", "later picture"):
        start = time.perf_counter()
        save_view(result, path)
        seconds[picture] = time.perf_counter() - start
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, help="keep the picture in this PNG file")
    output = parser.parse_args().output
    model = building()
    with tempfile.TemporaryDirectory() as folder:
        seconds = drawing_ratio(model, output or Path(folder) / "mode.png")
    print(f"{len(model.members):,} members")
    for step, taken in seconds.items():
        print(f"{step:14} {taken:6.2f} s  {taken / seconds['solve']:5.2f} of the solve")


if __name__ == "__main__":
    main()
