"""Files that take their final name only once they are complete."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .launch import Refusal


def remove_abandoned(folder: Path, prefix: str) -> None:
    """Removes the temporaries of processes on this host that were killed."""
    for leftover in folder.glob(glob.escape(prefix) + "*.tmp"):
        try:
            os.kill(int(leftover.name[len(prefix) : -len(".tmp")]), 0)
        except ProcessLookupError:
            leftover.unlink(missing_ok=True)
        except (PermissionError, ValueError):
            continue


@contextmanager
def staged(path: Path) -> Iterator[Path]:
    """Yields a hidden name beside `path` to write to, and renames it if nothing goes wrong."""
    prefix = f".{path.name}.{os.uname().nodename}."
    temporary = path.parent / f"{prefix}{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        remove_abandoned(path.parent, prefix)
        yield temporary
        with temporary.open("rb") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except OSError as error:
        raise Refusal(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
