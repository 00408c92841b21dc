"""Reads the fields.nc that ltve writes, one window at a time."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from .launch import Refusal
from .suggestion import nearest

FORMAT_VERSION = 2
LAND = 1  # bits of `status`
STOPPED = 2 | 8  # the particle, or a neighbour, left the domain


def attribute(owner: Any, name: str, default: str = "") -> str:
    return str(owner.getncattr(name)) if name in owner.ncattrs() else default


@dataclass(frozen=True)
class Axis:
    name: str
    units: str
    low: float  # the outer edges of the first and last cells
    high: float
    count: int


class FieldFile:
    def __init__(self, path: Path, wanted: Sequence[str]) -> None:
        self.path = path
        if not path.is_file():
            raise Refusal(f"{path}: {'not a file' if path.exists() else 'no such file'}")
        try:
            # Latin-1 carries any bytes through, whatever the name's true encoding.
            name = os.fsencode(path.resolve()).decode("latin-1")
            self.file = netCDF4.Dataset(name, encoding="latin-1")
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", error)
            raise Refusal(f"{path}: cannot be read as NetCDF ({cause})") from error
        self.check_version()
        self.names = self.choose(wanted)
        _, rows, columns = self.file[self.names[0]].dimensions
        self.x, self.y = self.axis(columns), self.axis(rows)
        self.geographic = columns == "lon"
        self.times = np.ma.filled(self.file["time"][:].astype(float), np.nan)
        if self.times.size == 0 or not np.isfinite(self.times).all():
            raise Refusal(f"{path}: time is empty or has missing values")

    def check_version(self) -> None:
        version = attribute(self.file, "ltve_format_version", "0")
        if not version.isdecimal() or int(version) > FORMAT_VERSION:
            raise Refusal(f"{self.path}: format version {version} needs a newer ltve-plot")

    def choose(self, wanted: Sequence[str]) -> list[str]:
        present = [
            name
            for name, variable in self.file.variables.items()
            if variable.dimensions in (("time", "lat", "lon"), ("time", "y", "x"))
            and np.issubdtype(variable.dtype, np.floating)
            and all(axis in self.file.variables for axis in variable.dimensions)
        ]
        if "station" in self.file.dimensions:
            raise Refusal(f"{self.path}: holds the stations of --seeds, but a map needs a mesh")
        if not present:
            raise Refusal(
                f"{self.path}: holds no field on (time, lat, lon) or (time, y, x); "
                "give the output of `ltve fields` or `ltve run`"
            )
        for name in wanted:
            if name not in present:
                guess = nearest(name, present)
                advice = f"did you mean {guess}?" if guess else f"it has {', '.join(present)}"
                raise Refusal(f"{self.path}: has no field '{name}' ({advice})")
        methods = {name: attribute(self.file[name], "cell_methods") for name in present}
        means = [name for name in present if methods[name] == "time: mean"]
        return list(wanted) or means or present

    def axis(self, name: str) -> Axis:
        nodes = np.ma.filled(self.file[name][:].astype(float), np.nan)
        step = (nodes[-1] - nodes[0]) / (len(nodes) - 1) if len(nodes) > 1 else 1.0
        if not (len(nodes) and step > 0 and np.allclose(np.diff(nodes), step, 0.01, 0)):
            raise Refusal(f"{self.path}: {name} does not rise in even steps")
        units = attribute(self.file[name], "units")
        return Axis(name, units, nodes[0] - step / 2, nodes[-1] + step / 2, len(nodes))

    def read(self, name: str, window: int) -> Any:
        try:
            variable = self.file[name]
            return variable[window] if variable.ndim == 3 else variable[:]
        except RuntimeError as error:
            raise Refusal(f"{self.path}: cannot read {name} ({error})") from error

    def flagged(self, window: int, bits: int) -> Any:
        if "status" in self.file.variables:
            return (np.ma.filled(self.read("status", window), 0).astype(int) & bits) != 0
        if bits & LAND and "land_mask" in self.file.variables:  # velocity.nc
            return np.ma.filled(self.read("land_mask", window), 0) != 0
        return np.zeros((self.y.count, self.x.count), bool)

    def values(self, name: str, window: int, hidden_bits: int) -> Any:
        values = np.ma.filled(self.read(name, window), np.nan)
        return np.ma.masked_where(~np.isfinite(values) | self.flagged(window, hidden_bits), values)

    def moment(self, time: float) -> Any:
        """A date in the file's own calendar, to the second; for an analytic flow, the number."""
        variable = self.file["time"]
        units, calendar = attribute(variable, "units"), attribute(variable, "calendar", "standard")
        if " since " not in units:
            return float(time)
        try:
            date = netCDF4.num2date(time, units, calendar) + timedelta(seconds=0.5)
        except (ValueError, OverflowError) as error:
            raise Refusal(f"{self.path}: time cannot be read as dates ({error})") from error
        return date.replace(microsecond=0)

    def span(self, window: int) -> tuple[Any, Any]:
        """The window's start and end; the end is the earlier one for a backward run."""
        start = end = self.times[window]
        bounds = attribute(self.file["time"], "bounds")
        if bounds in self.file.variables and attribute(self.file, "average"):
            start, end = self.file[bounds][window]  # of the period
        elif bounds in self.file.variables:
            end = max(self.file[bounds][window], key=lambda bound: abs(bound - start))
        return self.moment(start), self.moment(end)
