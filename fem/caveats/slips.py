"""Input that cannot be what was meant. See "Slips" in docs/model-files.md."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from fem.assembly.constraints import Constraints
from fem.assembly.loading import Loading
from fem.assembly.structure import Structure
from fem.caveats import Caveats, idle, units
from fem.caveats.findings import Findings, by_model
from fem.model.loads import DEFAULT_CASE
from fem.model.model import Model


def likely_slips(
    constraints: Constraints, loadings: Sequence[Loading | None] = (), vibrates: bool = False
) -> Caveats:
    """`loadings` are all that the analysis applies."""
    structure, applied = constraints.structure, [each for each in loadings if each]
    weighs = any(each.gravity.any() for each in applied)
    needs = ("", "mass", "inertia") if vibrates else ("", "mass") if weighs else ("",)
    factors = {case: factor for each in applied for case, factor in each.factors.items()}
    findings = chain(
        _noted(structure, needs),
        units.out_of_scale(structure, applied, mass_counts="mass" in needs),
        idle.doubled_members(structure),
        idle.held_springs(constraints),
        idle.odd_contacts(constraints),
        idle.held_masses(constraints) if vibrates else (),
        *(idle.held_loads(constraints, each) for each in applied),
        (
            (model, text)
            for text in _left_out(structure.models[0], factors)
            for model in range(structure.n_models)
        ),
    )
    return by_model(structure, findings)


def _noted(structure: Structure, needs: Sequence[str]) -> Findings:
    """What the models noted as they were built."""
    noted = [(number, model._slips) for number, model in enumerate(structure.models) if model._slips]
    if not noted:
        return
    longest = units.longest_arms(structure).tolist()
    for number, slips in noted:
        for slip in slips:
            if not slip.arm:
                yield from [(number, str(slip))] if slip.needs in needs else []
            elif slip.arm > longest[number]:
                yield number, f"{slip}, which dwarfs the structure; give every length in one unit"


def _left_out(model: Model, factors: Mapping[str, float]) -> Iterator[str]:
    """Loads that the combination in hand misses, as all others do, for want of the right case.

    The models of a batch have the same cases and combinations.
    """
    if not (factors and model.combinations):
        return
    combined = {case for each in model.combinations.values() for case in each}
    if not any(each.keys() <= factors.keys() for each in model.combinations.values()):
        return
    for case in dict.fromkeys(load.case for load in model.loads):
        if case in combined or case in factors:
            continue
        if case == DEFAULT_CASE:
            yield "some loads name no case, so no combination takes them; give each load its case"
        elif meant := [each for each in factors if _misspells(case, each)]:
            yield f"no combination takes the load case {case!r}; did you mean {meant[0]!r}?"


def _misspells(word: str, other: str) -> bool:
    """It differs in capitals, in the order of two letters, or by one within it. "wind_y" is no "wind_x"."""
    short, long = sorted((word.lower(), other.lower()), key=len)
    if short == long:
        return word != other and len(word) > 1
    if len(short) < 3 or not long.isalpha():
        return False
    inner = range(1, len(long) - 1)
    swapped = [long[:i] + long[i + 1] + long[i] + long[i + 2 :] for i in inner if len(long) > 3]
    return short in swapped or any(short == long[:i] + long[i + 1 :] for i in inner)
