"""Runs a series with --resume, and starts afresh if ltve finds that its windows no longer apply.

Only that refusal may lead to a restart: after a full disk, say, the finished windows still count.
"""

from __future__ import annotations

import fcntl
import os
import subprocess
import sys
import termios
from collections.abc import Sequence
from contextlib import suppress

REFUSAL = b"ltve: cannot resume: "
TAIL_BYTES = 4096  # longer than any message


def open_channel() -> tuple[int, int]:
    """A terminal like our own if there is one, so that ltve still draws its progress bar."""
    if not sys.stderr.isatty():
        return os.pipe()
    reader, writer = os.openpty()
    fcntl.ioctl(writer, termios.TIOCSWINSZ, fcntl.ioctl(2, termios.TIOCGWINSZ, bytes(8)))
    return reader, writer


def run_watched(command: Sequence[str]) -> tuple[int, bytes]:
    """Passes the command's messages on, and returns its status and the last of them."""
    reader, writer = open_channel()
    tail = b""
    with subprocess.Popen(command, stderr=writer) as process:
        os.close(writer)
        try:
            with suppress(OSError):  # a terminal ends with an error, not with an empty read
                while text := os.read(reader, TAIL_BYTES):
                    tail = (tail + text)[-TAIL_BYTES:]
                    os.write(2, text)
            return process.wait(), tail
        finally:
            process.terminate()


def resume_or_restart(*command: str) -> None:
    status, tail = run_watched([*command, "--resume"])
    if status == 1 and REFUSAL in tail:
        print("Starting the series afresh", file=sys.stderr, flush=True)
        os.execvp(command[0], command)
    sys.exit(status if status >= 0 else 128 - status)
