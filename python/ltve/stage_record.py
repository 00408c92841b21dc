"""What a stage's product was made from.

A record is written after the product, and describes the product too. So a stage that was killed
either is seen as unfinished, or has left the earlier product and its record as they were.
"""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

from .staged_file import staged

NETCDF_ENDINGS = (".nc", ".nc3", ".nc4", ".cdf", ".netcdf", ".gz")


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return [
        entry
        for entry in sorted(path.iterdir())
        if entry.name.lower().endswith(NETCDF_ENDINGS) and not entry.name.startswith(".")
    ]


def state(path: Path) -> list[int] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return [status.st_size, status.st_mtime_ns]


def recipe_key(options: str, inputs: Iterable[str]) -> str:
    """Any difference counts, so that putting an older file in an input's place is noticed too."""
    files = [file for name in inputs for file in files_in(Path(name))]
    return digest([options, [(os.path.realpath(file), state(file)) for file in files]])


def is_current(record: Path, key: str) -> bool:
    """Files that others have since added to a shared folder make no difference."""
    try:
        saved = json.loads(record.read_text())
    except (FileNotFoundError, ValueError):
        return False
    folder = record.parent.resolve()
    return bool(saved["key"] == key) and all(
        state(folder / name) == was for name, was in saved["products"].items()
    )


def key_if_stale(record: str, options: str, forced: str, *inputs: str) -> str:
    """Nothing if the product is current; otherwise the key to save once it has been made."""
    key = recipe_key(options, inputs)
    return "" if forced == "no" and is_current(Path(record), key) else key


def save(record: str, key: str, product: str) -> None:
    with staged(Path(record)) as temporary:
        folder = temporary.parent.resolve()
        products = {
            os.path.relpath(file.parent.resolve() / file.name, folder): state(file)
            for file in files_in(Path(product))
        }
        temporary.write_text(json.dumps({"key": key, "products": products}))
