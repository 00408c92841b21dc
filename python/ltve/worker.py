"""Runs libltve on a thread of its own, while the caller's thread serves it.

So Ctrl-C, logging and dask all happen where the caller expects them. OpenMP's threads end with the
worker, which keeps a later fork safe.
"""

from __future__ import annotations

import logging
import queue
import threading
import weakref
from contextlib import ExitStack, suppress
from typing import Any, Callable

from .progress import ProgressBar

POLL_SECONDS = 0.1
GRACE_SECONDS = 0.7  # after Ctrl-C; a worker that needs longer ends by itself

LOG = logging.getLogger("ltve")
ABANDONED: weakref.WeakSet[threading.Thread] = weakref.WeakSet()


class Stopped(Exception):
    """Something else has failed, and is the one to report."""


class Worker:
    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.cleanup = ExitStack()  # unwound on the worker's thread
        self.failures: list[BaseException] = []
        self.requests: queue.SimpleQueue[Callable[[], Any] | None] = queue.SimpleQueue()
        self.callbacks: list[Any] = []  # C holds no reference to them
        self.task, self.fraction = "", 0.0

    def callback(self, prototype: Any, function: Callable[..., None]) -> Any:
        """A C function that answers 1 once anything has failed, which stops the work."""

        def guarded(*arguments: Any) -> int:
            try:
                if not self.failures:
                    function(*arguments)
            except BaseException as error:
                self.failures.append(error)
            return bool(self.failures)

        self.callbacks.append(prototype(guarded))
        return self.callbacks[-1]

    def ask_caller(self, question: Callable[[], Any]) -> Any:
        answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.requests.put(lambda: answers.put(question()))
        while not self.failures:
            with suppress(queue.Empty):
                return answers.get(timeout=POLL_SECONDS)
        raise Stopped

    def on_progress(self, _context: Any, task: bytes, fraction: float) -> None:
        self.task, self.fraction = task.decode(errors="replace"), fraction

    def note(self, line: str) -> None:
        def log() -> None:
            if LOG.isEnabledFor(logging.INFO):
                self.bar.clear()
                LOG.info("%s", line)

        if not self.quiet:
            self.requests.put(log)

    def serve(self) -> None:
        while True:
            try:
                request = self.requests.get(timeout=POLL_SECONDS)
            except queue.Empty:
                pass
            else:
                if request is None:
                    return
                request()
            self.bar.show(self.task, self.fraction)

    def run(self, work: Callable[[], None]) -> None:
        def body() -> None:
            try:
                with self.cleanup:
                    work()
            except BaseException as error:
                self.failures.append(error)
            self.callbacks.clear()
            self.requests.put(None)

        for earlier in list(ABANDONED):  # it may still hold the lock on this output
            earlier.join()
        thread = threading.Thread(target=body, name="ltve")
        self.bar = ProgressBar(not self.quiet)
        try:
            thread.start()
            self.serve()
            thread.join()
        except BaseException as error:
            self.failures.insert(0, error)
            if thread.is_alive():
                ABANDONED.add(thread)
                thread.join(GRACE_SECONDS)
        finally:
            self.bar.clear()
        if self.failures:
            raise self.failures[0]
