"""Models and solutions that the checks of one study share, while a chunk of their points is worked on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from fem import Model
from fem.analysis import batches
from fem.analysis.batches import Request
from fem.results.batch import Batch

if TYPE_CHECKING:
    from compare.case.points import Point
    from compare.case.sources import ParametricModel


class _Store:
    def __init__(self) -> None:
        self.built: dict[tuple[Any, ...], tuple[Model, dict[str, Any]]] = {}
        # By the identity of a built model: each request, its batch, and its place among that batch's models.
        self.solved: dict[int, list[tuple[Request, Batch[Any], int]]] = {}

    def find(self, request: Request) -> tuple[Batch[Any], int] | None:
        earlier = self.solved.get(id(request.model), ())
        return next(((batch, place) for asked, batch, place in earlier if _answers(asked, request)), None)


_STORE: ContextVar[_Store | None] = ContextVar("store", default=None)


@contextmanager
def sharing(wanted: bool) -> Iterator[None]:
    """Within this, if it is `wanted`, a point's model is built once, and no analysis of it is run again."""
    token = _STORE.set(_Store() if wanted else None)
    try:
        yield
    finally:
        _STORE.reset(token)


def built(source: ParametricModel, point: Point) -> tuple[Model, dict[str, Any]]:
    """The model at a point, which is only to be read, and the values of its parameters."""
    if (store := _STORE.get()) is None:
        return source.for_sweep(point)
    key = tuple(item for item in point.items() if item[0] in source.needs.defaults)
    if key not in store.built:
        store.built[key] = source.for_sweep(point)
        store.solved.setdefault(id(store.built[key][0]), [])
    return store.built[key]


def solve_batches(requests: Sequence[Request]) -> Iterator[tuple[list[int], Batch[Any] | Exception]]:
    """As the solver's function of this name, but what has been solved already is not solved again."""
    if (store := _STORE.get()) is None:
        yield from batches.solve_batches(requests)
        return
    fresh, known = [], defaultdict(list)
    for row, request in enumerate(requests):
        if found := store.find(request):
            known[id(found[0])].append((found[1], row, found[0]))
        else:
            fresh.append(row)
    for entries in known.values():
        if [place for place, *_ in entries] == list(range(len(entries[0][2]))):
            yield [row for _, row, _ in entries], entries[0][2]
        else:
            yield from (([row], Batch.of_one(batch.result(place))) for place, row, batch in entries)
    for numbers, outcome in batches.solve_batches([requests[row] for row in fresh]):
        rows = [fresh[number] for number in numbers]
        for place, request in enumerate(requests[row] for row in rows):
            if not isinstance(outcome, Exception) and id(request.model) in store.solved:
                store.solved[id(request.model)].append((request, outcome, place))
        yield rows, outcome


def solve_all(requests: Sequence[Request]) -> Iterator[tuple[int, Any]]:
    """The number of each request, with its result or with the exception that it raised."""
    for rows, outcome in solve_batches(requests):
        for place, row in enumerate(rows):
            yield row, outcome if isinstance(outcome, Exception) else outcome.result(place)


def _answers(solved: Request, asked: Request) -> bool:
    """A solution with more modes has the lower ones too."""
    if solved.analysis in ("buckle", "modes") and solved.analysis == asked.analysis:
        asked = asked._replace(arguments=max(solved.arguments, asked.arguments))
    return solved == asked
