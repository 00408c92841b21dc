"""Starts a script under an interpreter that has its modules, and reports how it ended."""

from __future__ import annotations

import importlib
import importlib.util
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

PROGRAM = Path(sys.argv[0]).name


class Refusal(Exception):
    """A failure whose message is all that the user needs."""


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{os.fsdecode(error.filename)}: {error.strerror}"
    return " ".join(str(error).splitlines())


def switch_interpreter(needs: Sequence[str]) -> NoReturn:
    """The first python3 on PATH is often not the one that sees the system's modules."""
    import subprocess  # here, because it would slow the start of every script

    for folder in ["/usr/bin", *os.get_exec_path()]:
        python = os.path.join(folder, "python3")
        if os.access(python, os.X_OK):
            probe = [python, "-c", "import sys; del sys.path[0]; import " + ", ".join(needs)]
            if subprocess.run(probe, capture_output=True, check=False).returncode == 0:
                os.execv(python, [python, *sys.argv])
    packages = " ".join(f"python3-{name.lower()}" for name in needs)
    raise Refusal(f"no python3 here has {', '.join(needs)}; on Debian, install {packages}")


def end_by_signal(number: int, _frame: object) -> NoReturn:
    sys.exit(128 + number)  # as an exception, so that temporary files are removed


def launch(module: str, needs: Sequence[str] = ()) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, end_by_signal)
    try:
        if not all(importlib.util.find_spec(name) for name in needs):
            switch_interpreter(needs)
        importlib.import_module(f"ltve.{module}").main()
    except (Refusal, OSError) as error:
        sys.exit(f"{PROGRAM}: {describe(error)}")
