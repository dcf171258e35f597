"""Small vibrations about a deformed state: the tangent stiffness against the mass where it now lies."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.continuation.newton import TIGHT, at_load, converge
from fem.errors import ModelError, SolveError
from fem.rod.assembly import Configuration, Equations
from fem.rod.deflection import ROUND_OFF, SAFETY, RodDeflection
from fem.rod.fields import transfer
from fem.rod.mass import Mass, RodPencil
from fem.rod.mesh import FIRST_DEGREE
from fem.rod.modes import RodModeShape
from fem.rod.refinement import coarse_for, tail_limit
from fem.solvers.eigensolver import lowest_modes

# The eigenvalues of one mesh are found at least this closely.
ALGEBRAIC = 1e-12
# The most meshes that are tried.
PASSES = 24
# Room for this many more strains of one kind with each mode that is asked for.
STRAINS_A_MODE = 20
# Meshes with fewer than this many are not worth trying.
FEWEST_A_MODE = 3


class Vibration:
    """The lowest `count` modes on one mesh. `values` are the squares of the circular frequencies."""

    def __init__(self, equations: Equations, guess: Configuration, count: int, accuracy: float) -> None:
        solution = converge(equations, guess, at_load(guess.factor), TIGHT)
        self.equations, self.state, tangent = equations, solution.state, solution.tangent
        if not tangent.conservative:
            raise SolveError(
                "the loads are not conservative: a moment acts on a node that can turn about several axes, "
                "or a pressure ends where the structure is free. Such loads can flutter, so modes are refused"
            )
        if tangent.negative_pivots:
            raise SolveError("the deformed state is not stable, so it has no modes of vibration")
        self.mass = Mass(equations, self.state)
        spectrum = lowest_modes(RodPencil(equations, tangent.linear, self.mass), count, accuracy)
        self.values, self.vectors = spectrum.values[0], spectrum.vectors
        self.errors = spectrum.errors[0] if spectrum.confirmed else np.ones(len(self.values))

    def shapes(self, about: RodDeflection) -> list[RodModeShape]:
        """Of unit modal mass. The vectors have unit stiffness."""
        return [RodModeShape(about, vector, self.mass) for vector in (self.vectors * np.sqrt(self.values)).T]


def vibrate(about: RodDeflection, count: int, tol: float) -> tuple[Vibration, Floats]:
    """Refine until the modes are resolved and two meshes agree. Also gives the frequencies' errors."""
    equations, structure, mesh = about.equations, about.structure, about.equations.mesh
    limp = about.state.slack[: structure.n_members]
    if structure.theory.lumped_mass or structure.load_masses.along or len(structure.coupled_masses.values):
        what = "lumped mass" if structure.theory.lumped_mass else "mass that is taken from loads on members"
        what = "the mass of a coupling" if len(structure.coupled_masses.values) else what
        raise ModelError(
            f"{what} is not available for modes about a deformed state; use added_mass or point masses"
        )
    if (slack := equations.problem.ties.cable & limp & structure.has_mass).any():
        raise SolveError(
            f"cable {structure.member_names[slack.argmax()]!r} is slack and has mass, so its lowest "
            "frequency is zero; add gravity, so that it hangs, or take away its mass"
        )
    # Bars vibrate along their axes, and taut cables across them too.
    heavy = structure.has_mass[mesh.member] & (mesh.end > mesh.begin)
    strings = mesh.strings | (heavy & (equations.problem.ties.cable & ~limp)[mesh.member])
    bars = heavy & mesh.whole & structure.where("stretches")[mesh.member]
    degree = np.where(bars, np.maximum(mesh.degree, FIRST_DEGREE), mesh.degree)
    mesh = replace(mesh, degree=degree, strings=strings, whole=mesh.whole & ~strings)
    room = mesh.room + STRAINS_A_MODE * count
    flexible = structure.has_mass & ~(structure.where("truss") | structure.where("rigid"))
    while flexible.any() and mesh.unknowns < FEWEST_A_MODE * count:
        mesh = mesh.refined(flexible[mesh.member] & (mesh.degree > 0))
    state, coarse, last = about.state, None, np.inf
    for _ in range(PASSES):
        finer = equations.on(mesh)
        fine = Vibration(finer, transfer(equations, state, finer), count, min(tol / 100, ALGEBRAIC))
        equations, state = finer, fine.state
        errors: Floats = np.ones(len(fine.values))
        marked = np.any([coarse_for(finer, vector, tail_limit(tol)) > 1 for vector in fine.vectors.T], axis=0)
        if coarse is not None and len(coarse.values) == len(fine.values):
            errors = SAFETY * abs(np.sqrt(coarse.values / fine.values) - 1) + fine.errors + ROUND_OFF
            worst = errors.max(initial=0)
            # Once round-off rules, a finer mesh gains nothing.
            if worst <= tol or (worst > last / 2 and not marked.any()):
                break
            last = worst
        mesh, coarse = (mesh.refined(marked), None) if marked.any() else (mesh.enriched(), fine)
        if mesh.unknowns > room:
            break
    return fine, errors
