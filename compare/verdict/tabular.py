"""Results as a table with a row for each point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from fem.errors import ModelError

if TYPE_CHECKING:
    from compare.verdict.results import CaseResult

BEFORE = ("case", "title")
AFTER = ("formula", "solver", "error", "estimate", "verdict", "message")
# Of the case, so that a row which is read alone does not mislead.
LAST = ("claim", "outcome", "warnings")
PLACE = "place"


def data_frame(results: Sequence[CaseResult]) -> Any:
    try:
        import pandas
    except ImportError:
        raise ModelError("a data frame needs pandas: pip install pandas") from None
    headings, rows = table(results)
    return pandas.DataFrame(list(rows), columns=headings)


def table(results: Sequence[CaseResult]) -> tuple[list[str], Iterator[list[Any]]]:
    """A row for each point. Of arrays it holds the entry that the error belongs to."""
    grids = [result.case.grid for result in results]
    names = list(dict.fromkeys(name for grid in grids for name in (*grid.names, *grid.ties)))
    extras = list(dict.fromkeys(name for result in results for name in result.case.extras))
    taken = BEFORE + AFTER + LAST
    headings = [*BEFORE, *(f"parameter {name}" if name in taken else name for name in names), *AFTER]
    headings += [f"extra {name}" if name in (*headings, *LAST) else name for name in extras]
    placed = any(any(result._table.place) for result in results)
    if placed:
        headings.append(f"measured {PLACE}" if PLACE in headings else PLACE)
    rows = (
        [
            *(result.name, result.case.title),
            *map(point.parameters.get, names),
            *(*point.pair, point.error, point.estimate, point.verdict, point.message),
            *map(point.extras.get, extras),
            *([point.place] if placed else []),
            *(result.case.claim.kind, result.outcome, "\n".join([*point.warnings, *result.case_warnings])),
        ]
        for result in results
        for point in result._table
    )
    return [*headings, *LAST], rows
