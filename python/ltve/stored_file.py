"""What every NetCDF file that is drawn has in common: its fields, its times and its origin."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from .launch import Refusal
from .suggestion import nearest

FORMAT_VERSION = 2
CDO_STATISTIC = re.compile(r"\bcdo\b.*?\b((?:tim|y?seas|y?mon|year)(?:mean|avg|max|min|std|var))")


def attribute(owner: Any, name: str, default: str = "") -> str:
    return str(owner.getncattr(name)) if name in owner.ncattrs() else default


def numbers(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values, float), np.nan)


def open_netcdf(path: Path) -> Any:
    if not path.is_file():
        raise Refusal(f"{path}: {'not a file' if path.exists() else 'no such file'}")
    try:
        # Latin-1 carries any bytes through, whatever the name's true encoding.
        return netCDF4.Dataset(os.fsencode(path.resolve()).decode("latin-1"), encoding="latin-1")
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", error)
        raise Refusal(f"{path}: cannot be read as NetCDF ({cause})") from error


def texts(variable: Any) -> list[str]:
    values = variable[:]
    if values.dtype == "S1":
        values = netCDF4.chartostring(values)
    return [str(value) for value in np.atleast_1d(values)]


class StoredFile:
    def __init__(self, path: Path, file: Any = None) -> None:
        self.path, self.file = path, open_netcdf(path) if file is None else file
        version = attribute(self.file, "ltve_format_version", "0")
        if not version.isdecimal() or int(version) > FORMAT_VERSION:
            raise Refusal(f"{self.path}: format version {version} needs a newer ltve-plot")
        self.time = self.file.variables.get("time")
        self.names: list[str] = []
        operator = CDO_STATISTIC.search(attribute(self.file, "history"))
        self.cdo_statistic = operator[1] if operator else ""

    def require(self, wanted: Sequence[str], present: Sequence[str], kind: str = "field") -> None:
        for name in wanted:
            if name not in present:
                guess = nearest(name, list(present))
                advice = f"did you mean {guess}?" if guess else f"it has {', '.join(present[:20])}"
                raise Refusal(f"{self.path}: has no {kind} '{name}' ({advice})")

    def choose(self, wanted: Sequence[str], present: Sequence[str]) -> list[str]:
        """Of a file of means, the default is the means without their other statistics."""
        self.require(wanted, present)
        others = {f"{name}_{ending}" for name in present for ending in ("std", "max", "count")}
        fields = [name for name in present if name not in {"status", "land_mask", *others}]
        return list(wanted or fields or present)

    def read_times(self) -> Any:
        times = np.atleast_1d(numbers(self.time[...]))
        if times.size == 0 or not np.isfinite(times).all():
            raise Refusal(f"{self.path}: time is empty or has missing values")
        return times

    def moment(self, time: float) -> Any:
        """A date in the file's own calendar, to the second; for an analytic flow, the number."""
        units = attribute(self.time, "units")
        if " since " not in units:
            return float(time)
        try:
            date = netCDF4.num2date(time, units, attribute(self.time, "calendar", "standard"))
        except (ValueError, OverflowError) as error:
            raise Refusal(f"{self.path}: time cannot be read as dates ({error})") from error
        return (date + timedelta(seconds=0.5)).replace(microsecond=0)

    def direction(self) -> str:
        duration = attribute(self.file, "duration")
        return "" if not duration else "backward" if duration.startswith("-") else "forward"
