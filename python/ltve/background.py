"""Another quantity to draw beneath a field, such as sea temperature."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from . import labels
from .launch import Refusal
from .stored_file import StoredFile, attribute, numbers
from .view import View

NAMES = {False: (("x",), ("y",)), True: (("lon", "longitude"), ("lat", "latitude"))}
FARTHEST_DAYS = 31  # from the nearest frame


def nearest_nodes(nodes: Any, positions: Any) -> Any:
    """-1 for positions beyond the nodes' cells."""
    rising, index = np.unique(nodes, return_index=True)
    padded = np.pad(rising, 1, "reflect", reflect_type="odd")
    return np.concatenate([[-1], index, [-1]])[
        np.searchsorted((padded[1:] + padded[:-1]) / 2, positions)
    ]


class Background(StoredFile):
    def __init__(self, path: Path, name: str | None, view: View) -> None:
        super().__init__(path)
        known, self.view = self.file.variables, view
        x, y = map(self.find_axis, NAMES[view.geographic])
        self.rows, self.columns = y.dimensions[0], x.dimensions[0]
        present = [key for key in known if {self.rows, self.columns} <= set(known[key].dimensions)]
        warm = [
            key for key in present if attribute(known[key], "standard_name").endswith("temperature")
        ]
        if not name and len(warm or present) != 1:
            raise Refusal(f"{path}: name the background variable, of {', '.join(present)}")
        name = name or (warm or present)[0]
        self.require([name], present, "variable")
        self.variable = known[name]
        clocks = [axis for axis in (*self.variable.dimensions, "time") if axis in known]
        self.time = next(
            (known[a] for a in clocks if " since " in attribute(known[a], "units")), None
        )
        lon, lat = numbers(x[:]), numbers(y[:])
        if view.geographic:
            lon = np.unwrap(lon, period=360)
        west = lon.min() - np.ptp(lon) / max(len(lon) - 1, 1) / 2
        across, up = view.turned(view.places[0], west), view.places[1]
        self.cells = nearest_nodes(lat, up), nearest_nodes(lon, across)
        if not ((self.cells[0] >= 0) & (self.cells[1] >= 0)).any():
            raise Refusal(f"{path}: covers none of the map")

    def find_axis(self, names: tuple[str, ...]) -> Any:
        for name, variable in self.file.variables.items():
            called = {name.lower(), attribute(variable, "standard_name")}
            if variable.ndim == 1 and called & set(names):
                return variable
        raise Refusal(f"{self.path}: a background needs a one-dimensional {names[-1]} axis")

    def frame_nearest(self, moment: Any) -> int:
        times = self.read_times()
        if moment is None or isinstance(moment, float):
            if len(times) > 1:
                raise Refusal(f"{self.path}: the fields have no date to choose a frame by")
            return 0
        units, calendar = (
            attribute(self.time, "units"),
            attribute(self.time, "calendar", "standard"),
        )
        try:
            wanted = netCDF4.date2num(moment, units, calendar)
        except ValueError as error:
            raise Refusal(f"{self.path}: has no time like {moment} ({error})") from error
        frame = int(abs(times - wanted).argmin())
        found = self.moment(times[frame])
        if abs(found - self.moment(wanted)).days > FARTHEST_DAYS:
            raise Refusal(
                f"{self.path}: its nearest time to {moment} is {found}, over a month away"
            )
        return frame

    def at(self, moment: Any) -> tuple[Any, str]:
        """The pixels of the level nearest the surface, and the words for their colour bar."""
        known, variable = self.file.variables, self.variable
        place: dict[str, Any] = {
            axis: int(abs(numbers(known[axis][:])).argmin()) if axis in known else 0
            for axis in variable.dimensions
        }
        title = labels.plain(attribute(variable, "long_name", variable.name), 32)
        if units := labels.units(attribute(variable, "units")):
            title += f" ({units})"
        if self.time is not None:
            frame = self.frame_nearest(moment)
            place |= dict.fromkeys(self.time.dimensions, frame)
            title += f"\n{labels.dates(self.moment(self.read_times()[frame]))[0]}"
        cells = []
        for axis, used in zip((self.rows, self.columns), self.cells):  # read only what is seen
            first = used[used >= 0].min()
            place[axis] = slice(first, used.max() + 1)
            cells.append(np.maximum(used - first, -1))
        values = numbers(variable[tuple(place[axis] for axis in variable.dimensions)])
        if variable.dimensions.index(self.columns) < variable.dimensions.index(self.rows):
            values = values.T
        return np.ma.masked_invalid(self.view.gather(values, np.nan, cells)), title
