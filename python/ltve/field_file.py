"""Reads fields on a mesh, one window at a time: ltve's own, or what xarray or CDO made of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .launch import Refusal
from .stored_file import StoredFile, attribute, numbers

LAND = 1  # bits of `status`
STOPPED = 2 | 8  # the particle, or a neighbour, left the domain
TOUCHED_LAND = 4 | 16
MET_GAP = 32
OFF_GRID = 64
MESHES = (("lon", "lat"), ("longitude", "latitude"), ("x", "y"))


@dataclass(frozen=True)
class Axis:
    name: str
    units: str
    low: float  # the outer edges of the first and last cells
    high: float
    count: int
    falling: bool = False  # in the file

    def nodes(self) -> Any:
        return self.low + (np.arange(self.count) + 0.5) * (self.high - self.low) / self.count

    def cell_of(self, positions: Any) -> Any:
        """-1 outside the axis."""
        cells = np.floor((positions - self.low) * self.count / (self.high - self.low))
        return np.where((cells >= 0) & (cells < self.count), cells, -1).astype(np.int32)


class FieldFile(StoredFile):
    """Its windows lie along time, or along whatever took time's place, such as `season`."""

    def __init__(self, path: Path, wanted: Sequence[str], file: Any = None) -> None:
        super().__init__(path, file)
        known = self.file.variables
        mesh = next((axes for axes in MESHES if all(axis in known for axis in axes)), MESHES[0])
        present = [
            name
            for name, variable in known.items()
            if all(axis in variable.dimensions and axis in known for axis in mesh)
            and np.issubdtype(variable.dtype, np.number)
        ]
        if not present:
            raise Refusal(
                f"{self.path}: holds no field on (lat, lon) or (y, x); "
                "give the output of `ltve fields` or `ltve run`"
            )
        self.names = self.choose(wanted, present)
        self.x, self.y = map(self.axis, mesh)
        self.geographic = mesh[0] != "x"
        others = {axis for name in self.names for axis in known[name].dimensions} - set(mesh)
        long = sorted(axis for axis in others if len(self.file.dimensions[axis]) != 1)
        if len(long) > 1:
            raise Refusal(f"{self.path}: its fields vary along {' and '.join(long)}; keep one")
        self.along = long[0] if long else "time"
        self.count = len(self.file.dimensions[self.along]) if long else 1
        self.dated = self.time is not None and self.along == "time" and self.time.size == self.count
        self.times = self.read_times() if self.dated else np.arange(self.count)
        self.is_statistic = bool(
            attribute(self.file, "average") or self.cdo_statistic or not self.dated
        )

    def axis(self, name: str) -> Axis:
        stored = numbers(self.file[name][:])
        falling = len(stored) > 1 and bool(stored[-1] < stored[0])
        nodes = stored[::-1] if falling else stored
        step = (nodes[-1] - nodes[0]) / (len(nodes) - 1) if len(nodes) > 1 else 1.0
        if not (len(nodes) and step > 0 and np.allclose(np.diff(nodes), step, 0.01, 0)):
            raise Refusal(f"{self.path}: {name} does not rise in even steps")
        units = attribute(self.file[name], "units")
        return Axis(name, units, nodes[0] - step / 2, nodes[-1] + step / 2, len(nodes), falling)

    def read(self, name: str, window: int) -> Any:
        """Rows from the south, and columns from the west."""
        variable = self.file[name]
        place = {self.along: window, self.x.name: slice(None), self.y.name: slice(None)}
        try:
            values = variable[tuple(place.get(axis, 0) for axis in variable.dimensions)]
        except RuntimeError as error:
            raise Refusal(f"{self.path}: cannot read {name} ({error})") from error
        if variable.dimensions.index(self.x.name) < variable.dimensions.index(self.y.name):
            values = values.T
        return values[:: -1 if self.y.falling else 1, :: -1 if self.x.falling else 1]

    def status(self, window: int) -> Any:
        for name in ("status", "land_mask"):  # velocity.nc has the second
            if name in self.file.variables:
                return np.nan_to_num(np.ma.filled(self.read(name, window), 0))
        return np.zeros((self.y.count, self.x.count), np.int8)

    def has_mixed_flags(self, status: Any) -> bool:
        """Another tool has averaged `status` as if it were a number, so its bits mean nothing."""
        by_xarray = status.dtype.kind == "f" and (not self.dated or (status % 1).any())
        return bool(self.cdo_statistic or by_xarray)

    def flagged(self, window: int, bits: int) -> Any:
        status = self.status(window)
        if not self.has_mixed_flags(status):
            return (status.astype(np.int16) & bits) != 0
        empty = ~np.isfinite(numbers(self.read(self.names[0], window)))
        return (status > 0) & np.where(empty, bits & LAND != 0, bits & STOPPED != 0)

    def values(self, name: str, window: int, hidden_bits: int) -> Any:
        stored = self.read(name, window)
        values = np.ma.filled(stored, np.nan) if stored.dtype.kind == "f" else numbers(stored)
        return np.ma.masked_where(~np.isfinite(values) | self.flagged(window, hidden_bits), values)

    def span(self, window: int) -> tuple[Any, Any]:
        """The window's start and end; the end is the earlier one for a backward run."""
        start = end = self.times[window]
        name = attribute(self.time, "bounds")
        if name in self.file.variables and self.file[name].size == 2 * self.count:
            stored = self.file[name]
            bounds = numbers(stored[window] if stored.ndim == 2 else stored[:])
            if attribute(stored, "units") in ("", attribute(self.time, "units")):
                farther = max(bounds, key=lambda bound: abs(bound - start))
                start, end = bounds if self.is_statistic else (start, farther)
        return self.moment(start), self.moment(end)
