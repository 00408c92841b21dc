"""Files that take their final name only once they are complete."""

from __future__ import annotations

import glob
import os
import stat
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


def inherit_access(temporary: Path, earlier: os.stat_result) -> None:
    """As far as the user may, and the file system can."""
    mode = earlier.st_mode & 0o777
    try:
        os.chown(temporary, earlier.st_uid if os.geteuid() == 0 else -1, earlier.st_gid)
    except OSError:  # then our own group is just others
        mode &= ~0o070 | (mode & 0o007) << 3
    with suppress(OSError):
        temporary.chmod(mode)


@contextmanager
def staged(path: Path) -> Iterator[Path]:
    """Yields a hidden name beside `path` to write to, and renames it if nothing goes wrong.

    A symbolic link is written through, and an earlier file's mode and owners are kept.
    """
    target = Path(os.path.realpath(path))
    prefix = f".{target.name}.{os.uname().nodename}."
    temporary = target.parent / f"{prefix}{os.getpid()}.tmp"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        earlier = None
        with suppress(FileNotFoundError):
            earlier = path.stat()
        if earlier and not stat.S_ISREG(earlier.st_mode):
            raise Refusal(f"cannot write {path}: it is a folder or device, not a file")
        remove_abandoned(target.parent, prefix)
        temporary.touch(earlier.st_mode & 0o666 | 0o600 if earlier else 0o666)
        yield temporary
        with temporary.open("rb") as written:
            os.fsync(written.fileno())
        if earlier:
            inherit_access(temporary, earlier)
        temporary.replace(target)
    except OSError as error:
        raise Refusal(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
