"""Shows where currents pull water apart: FTLE, LTVE and FSLE fields, from xarray to xarray.

There is a function for each command of the program, such as `run` and `ridges`, and `plot`.
"""

from __future__ import annotations

import importlib.util
from typing import Any

from .errors import DownloadError, Error, FileError, InputError, TooLargeError, UsageError

_ERRORS = (DownloadError, Error, FileError, InputError, TooLargeError, UsageError)
_HOMES = {"plot": "figure", "Lines": "results", "Report": "results", "Velocity": "velocity"}


def __dir__() -> list[str]:
    from .signatures import commands

    return sorted([*commands(), *_HOMES, *(error.__name__ for error in _ERRORS)])


def __getattr__(name: str) -> Any:
    """Nothing is loaded until it is used, so that ltve-plot needs neither libltve nor xarray."""
    if name in _HOMES:
        return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    if name == "__all__":
        return __dir__()
    if name == "__version__":
        from .library import load

        return load().ltve_version().decode()
    # `from ltve import labels` asks here before it looks for the module.
    if not name.startswith("_") and not importlib.util.find_spec(f".{name}", __name__):
        from .signatures import commands

        if name in commands():
            from .calls import function_for

            return globals().setdefault(name, function_for(name))
    raise AttributeError(f"module 'ltve' has no attribute '{name}'")
