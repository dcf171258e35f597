"""The table of verdicts that `femcheck check` prints, and what it says of single cases below it."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Sequence
from typing import Any

from compare.case.claims import HOLDS
from compare.case.points import describe
from compare.cli.output import paragraph, say, say_line, table_lines
from compare.diagnose.wording import repair_first
from compare.text import plural
from compare.verdict.results import MEASURED, CaseResult, qualifiers, sampling, span
from compare.verdict.tally import grouped

HEADINGS = ("case", "claim", "points", "worst error", "verdict")
# With more cases than this, only those that need attention are explained.
FEW = 5


def print_verdicts(results: Sequence[CaseResult]) -> None:
    groups = grouped(results, lambda case: case.heading)
    for number, (heading, group) in enumerate(groups.items()):
        if number:
            say()
        if heading or len(groups) > 1:
            say(heading or "No source given")
        _print_group(group)
    for group in groups.values():
        for result in group:
            if len(results) <= FEW or result.verdict != HOLDS or qualifiers(result):
                _explain(result)


def _print_group(results: Sequence[CaseResult]) -> None:
    rows = [_row(result) for result in results]
    titles = [result.case.title for result in results]
    lines = list(table_lines(HEADINGS, rows))
    room = shutil.get_terminal_size().columns - len(lines[1]) - 2
    if any(titles) and (max(map(len, titles)) < room or not sys.stdout.isatty()):
        lines = list(table_lines([*HEADINGS, "title"], [[*row, title] for row, title in zip(rows, titles)]))
        titles = [""] * len(rows)
    # On a narrow terminal, each title goes below its row.
    for line, title in zip(lines, ["", "", *titles]):
        say_line(line)
        if title:
            paragraph(title, indent="    ")


def _row(result: CaseResult) -> list[Any]:
    verdict = f"{MEASURED}: {span(result)}" if result.outcome == MEASURED else result.outcome
    if result.warnings:
        verdict += f", with {plural(len(result.warnings), 'warning')}"
    if result.case.caveat:
        verdict += ", with a caveat"
    claim = "consistency" if result.case.consistency else result.case.claim.kind
    error = f"{result.max_error:.1e}" if result._compared else ""
    return [result.name, claim, len(result._table), error, verdict]


def _explain(result: CaseResult) -> None:
    if not (result.findings or sampling(result) or qualifiers(result) or result.case.confirmed is False):
        return
    claim = "nothing is claimed" if result.outcome == MEASURED else result.case.claim
    say(f"\n{result.name} ({claim}): {result.outcome}")
    for text in qualifiers(result):
        paragraph(text)
    for finding in repair_first(result):
        paragraph(finding.text)
        for line in finding.lines:
            say(f"    {line}")
    if sampling(result):
        paragraph(sampling(result))
    for point in result.worst() if result.findings else ():
        place = f" at {describe(point.parameters)}" if point.parameters else ""
        extras = f" ({describe(point.extras)})" if point.extras else ""
        found = f"{point.pair[1]:.7g} in {point.place}" if point.place else f"{point.pair[1]:.7g}"
        paragraph(f"Worst{place}: formula {point.pair[0]:.7g}, solver {found}{extras}.")
    if result.case.confirmed is False:
        paragraph("The citation has not been confirmed against a public source.")
