"""Results as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ltve.staged_file import staged

RESULTS = "results.md"


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def comparison(columns: Mapping[str, Mapping[str, str]]) -> str:
    """A column for each thing measured, and a row for each measure that any of them has."""
    measures = dict.fromkeys(measure for column in columns.values() for measure in column)
    rows = ([name, *(column.get(name, "") for column in columns.values())] for name in measures)
    return table(["Measure", *columns], rows)


def paragraphs(*parts: str) -> str:
    return "\n\n".join(part.strip() for part in parts) + "\n"


def write(path: Path, text: str) -> None:
    with staged(path) as temporary:
        temporary.write_text(text, "utf-8")
