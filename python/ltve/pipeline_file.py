"""Finds a pipeline's file, checks it, and restates it in the form that make expects."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from .launch import Refusal
from .suggestion import nearest

ASSIGNMENT = re.compile(r"([\w-]+)\s*(=|:=|\?=|\+=)\s*(.*)")
# Variables that may be typed beside the settings: the build's, and the environment's.
OTHER_VARIABLES = re.compile(
    r"V|CC|CXX|AR|\w*FLAGS|BUILD|SANITIZE|WERROR|PKG_CONFIG|PYTHON|PREFIX|DESTDIR|DISPLAY"
    r"|LTVE|(LTVE|EARTHDATA|OMP|LC)_\w+|(?i:\w+_proxy)"
)


def unknown_setting(name: str, settings: Sequence[str]) -> str:
    guess = nearest(name, settings)
    advice = f"did you mean {guess}?" if guess else "`make help` lists them"
    return f"there is no setting {name} ({advice})"


def check_typed(typed: Sequence[str], settings: Sequence[str], pipeline: str) -> None:
    """A name unlike any setting only earns a warning, since it may be meant for a compiler."""
    for name in typed:
        if name in settings or OTHER_VARIABLES.fullmatch(name) or f"$({name})" in pipeline:
            continue
        if nearest(name, settings):
            raise Refusal(unknown_setting(name, settings))
        print(f"warning: {unknown_setting(name, settings)}", file=sys.stderr)


def find(name: str, shipped: Path) -> Path:
    """The user's own folder comes before the shipped pipelines."""
    folders = [Path("."), Path("pipelines"), shipped]
    file_name = os.path.expanduser(name if name.endswith(".mk") else f"{name}.mk")
    for folder in folders:
        if (folder / file_name).is_file():
            return folder / file_name
    if "/" in name:
        raise Refusal(f"PIPELINE: there is no file {file_name}")
    known = sorted({path.stem for folder in folders for path in folder.glob("*.mk")})
    guess = nearest(Path(file_name).stem, known)
    advice = f"did you mean {guess}?" if guess else f"there are {', '.join(known)}"
    raise Refusal(f"there is no pipeline '{name}' ({advice})")


def decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    return content.decode("utf-8-sig", errors="surrogateescape")


def statements(path: Path) -> Iterator[tuple[int, str]]:
    """Yields line numbers and lines, without comments and with continued lines joined."""
    pending = ""
    lines = re.split(r"\r*\n|\r", decode(path.read_bytes()).rstrip("\x1a"))
    for number, line in enumerate([*lines, ""], start=1):
        pending += re.split(r"(?<!\\)#", line)[0].strip()
        if pending.endswith("\\"):
            pending = pending[:-1].rstrip() + " "
        elif pending:
            yield number, pending.rstrip()
            pending = ""


def assignments(path: Path, shipped: Path, parents: Sequence[Path] = ()) -> Iterator[list[str]]:
    """Yields the place, name, operator and value of each, following `include`."""
    for number, line in statements(path):
        place = f"{path}:{number}"
        if line.startswith("include "):
            name = line.split(maxsplit=1)[1]
            included = path.parent / name if (path.parent / name).is_file() else find(name, shipped)
            if any(included.samefile(parent) for parent in [path, *parents]):
                raise Refusal(f"{place}: {name} includes itself")
            yield from assignments(included, shipped, [path, *parents])
        elif match := ASSIGNMENT.fullmatch(line):
            name, operator, value = match.groups()
            yield [place, name, operator, re.sub(r"""^(["'])([^"']*)\1$""", r"\2", value)]
        else:
            raise Refusal(f"{place}: expected NAME = VALUE, not {line[:60]!r}")


def load(name: str, shipped_folder: str, known: str, typed: str) -> str:
    """Make turns line breaks in an answer into blanks, so they travel as <line>."""
    shipped, settings = Path(shipped_folder), known.split()
    path = find(name, shipped)
    if not re.fullmatch(r"\w[\w .+-]*", path.stem):
        raise Refusal(f"{path}: name a pipeline with letters, digits, blanks and . + - _ only")
    found = list(assignments(path, shipped))
    values = " ".join(value for *_, value in found)
    for place, variable, _, _ in found:
        if variable not in settings and f"$({variable})" not in values:
            raise Refusal(f"{place}: {unknown_setting(variable, settings)}")
    check_typed(typed.split(), settings, values)
    lines = [f"pipeline_name := {path.stem}", *(" ".join(parts[1:]) for parts in found)]
    return "<line>".join(lines)
