"""Turns Python's, NumPy's and pandas' values into the command line's text. libltve parses that."""

from __future__ import annotations

import os
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, Callable, Protocol, SupportsFloat, Union

import numpy as np
import xarray as xr

from .errors import UsageError
from .velocity import Velocity


class CalendarDate(Protocol):
    """Such as cftime's."""

    def isoformat(self) -> str: ...


Text = Union[str, "os.PathLike[str]"]
Texts = Union[Text, Iterable[Text]]
Number = Union[str, SupportsFloat]
Box = Union[str, Iterable[Number]]
Duration = Union[Number, timedelta, np.timedelta64]
Date = Union[Number, date, np.datetime64, CalendarDate]
Input = Union[Text, xr.Dataset, xr.DataArray]
Inputs = Union[Input, Iterable[Input], Velocity, Callable[..., Any]]


def each(value: Any) -> list[Any]:
    """The items of a list, or else the value alone."""
    alone = isinstance(value, (str, bytes, xr.Dataset, xr.DataArray))
    return [value] if alone or not isinstance(value, Iterable) else list(value)


def option_text(name: str, value: Any) -> bytes:
    if isinstance(value, (xr.DataArray, np.ndarray)):
        value = np.asarray(value)[()]
    if isinstance(value, (str, bytes, os.PathLike)):
        text = os.fsencode(value if isinstance(value, (str, bytes)) else os.path.expanduser(value))
        if b"\0" in text:
            raise UsageError(f"{name}: the text holds a zero byte")
        return text
    if isinstance(value, (bool, np.bool_)):
        return b"yes" if value else b"no"
    if isinstance(value, np.timedelta64):  # which NumPy counts among the integers
        if np.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):
            raise UsageError(f"{name}: {value!r} has no fixed length")
        return f"{float(value / np.timedelta64(1, 's'))!r}s".encode()
    if isinstance(value, timedelta):
        return f"{value.total_seconds()!r}s".encode()
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[us]")).rstrip("0").rstrip(".").encode()
    if hasattr(value, "isoformat"):
        return str(value.isoformat()).encode()
    if isinstance(value, Iterable) and not isinstance(value, xr.Dataset):
        return b",".join(option_text(name, item) for item in value)
    if isinstance(value, SupportsFloat) and not isinstance(value, xr.Dataset):
        return repr(float(value)).removesuffix(".0").encode()
    raise UsageError(f"{name} cannot be a {type(value).__name__}")
