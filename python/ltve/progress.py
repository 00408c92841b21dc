"""A progress bar in plain text, which terminals and notebooks both redraw after a return."""

from __future__ import annotations

import os
import sys
import threading
import time
from contextlib import suppress
from datetime import timedelta

DELAY_SECONDS = 0.3  # quick work shows nothing
REDRAW_SECONDS = 0.1
WIDTH = 25


def is_watched() -> bool:
    """Work on other threads, such as dask's, would draw over itself."""
    if threading.current_thread() is not threading.main_thread() or not sys.stderr:
        return False
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr.isatty() and os.environ.get("TERM") != "dumb")


class ProgressBar:
    def __init__(self, wanted: bool) -> None:
        self.visible = wanted and is_watched()
        self.due = time.monotonic() + DELAY_SECONDS
        self.task, self.began, self.began_at = "", 0.0, 0.0
        self.length = 0

    def draw(self, line: str) -> None:
        with suppress(OSError):  # the terminal may have closed
            print(f"\r{line:{self.length}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self.length = len(line)

    def show(self, task: str, fraction: float) -> None:
        now = time.monotonic()
        if task != self.task:
            self.task, self.began, self.began_at = task, now, fraction
        if not (self.visible and task and now >= self.due):
            return
        self.due = now + REDRAW_SECONDS
        line = f"{task} [{'#' * int(WIDTH * fraction):{WIDTH}}] {int(100 * fraction):3}%"
        if fraction > self.began_at:
            left = (now - self.began) * (1 - fraction) / (fraction - self.began_at)
            line += f", {timedelta(seconds=round(min(left, 1e9)))} left"
        self.draw(line)

    def clear(self) -> None:
        if self.length:
            self.draw("")
