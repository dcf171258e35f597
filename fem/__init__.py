"""A 3-D beam solver for trusses, frames and arcs that refines by itself and states its error."""

from fem.errors import AccuracyWarning, FemError, MechanismError, ModelError, SolveError, UnstableError
from fem.materials import Material, Theory
from fem.model import Model
from fem.sections import Section
