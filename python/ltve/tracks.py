"""Tracks and stations, as `ltve integrate` and `ltve run --seeds` write them."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from . import labels
from .field_file import MESHES, Axis
from .launch import Refusal
from .stored_file import StoredFile, attribute, numbers, texts
from .view import View

MOST_TRACKS, MOST_NAMES = 300, 40
COLOUR = "#ff9500"


class Tracks(StoredFile):
    """A station is a track of one point. Each begins at its seed."""

    def __init__(self, path: Path, file: Any = None) -> None:
        if file is None and path.suffix.lower() in (".csv", ".tsv", ".txt"):
            raise Refusal(f"{path}: give the NetCDF file that `ltve run --seeds` makes of it")
        super().__init__(path, file)
        known = self.file.variables
        self.axes = [known[name] for mesh in MESHES for name in mesh if name in known][:2]
        if len(self.axes) < 2 or len({axis.dimensions for axis in self.axes}) > 1:
            raise Refusal(f"{path}: holds no tracks of `ltve integrate`, or stations of --seeds")
        self.geographic = self.axes[0].name != "x"
        self.total = len(self.axes[0]) if self.axes[0].ndim else 1
        # At random, since a stride would pick the same few columns of a mesh.
        count = min(self.total, MOST_TRACKS)
        chosen = np.sort(np.random.default_rng(0).choice(self.total, count, replace=False))
        read = [numbers(axis[chosen] if axis.ndim else axis[...]) for axis in self.axes]
        points: Any = np.stack(read, axis=-1).reshape(count, -1, 2)
        points = points[:, ::-1] if self.direction() == "backward" else points
        names = texts(known["station_name"]) if "station_name" in known else None
        self.lines, self.titles = [], []
        for index, track in zip(chosen, points):
            if len(line := track[np.isfinite(track).all(1)]):
                if self.geographic:
                    line[:, 0] = np.unwrap(line[:, 0], period=360)
                self.lines.append(line)
                self.titles.append(names[index] if names and count <= MOST_NAMES else "")
        if not self.lines:
            raise Refusal(f"{path}: all its seeds are on land")

    def box(self) -> list[Axis]:
        points = np.concatenate(self.lines)
        margin = np.ptp(points, axis=0).max() / 10 or 1
        low, high = points.min(0) - margin, points.max(0) + margin
        if self.geographic:
            high[0], low[1], high[1] = (
                min(high[0], low[0] + 360),
                max(low[1], -90),
                min(high[1], 90),
            )
        return [
            Axis(axis.name, attribute(axis, "units"), start, end, MOST_TRACKS)
            for axis, start, end in zip(self.axes, low, high)
        ]

    def draw(self, axes: Any, view: View, with_lines: bool) -> tuple[Any, str]:
        """Returns its entry in the key."""
        if self.geographic != view.geographic:
            raise Refusal(f"{self.path}: one of it and the map is planar, and the other is not")
        seeds = np.array([line[0] for line in self.lines])
        seeds[:, 0] = view.turned(seeds[:, 0], view.x.low)
        seeds, named = view.points(seeds), any(self.titles)
        look = {"mfc": "white", "mec": "black", "ms": 5 if named else 2, "mew": 0.6, "zorder": 7}
        (marks,) = axes.plot(*seeds.T, "o", scalex=False, scaley=False, **look)
        for seed, title in zip(seeds, self.titles):
            if title and math.isfinite(seed[0]):
                look = {"textcoords": "offset points", "size": 8.5, "zorder": 8}
                axes.annotate(
                    labels.plain(title, 30), seed, (5, 4), path_effects=labels.halo(), **look
                )
        if not with_lines or all(len(line) == 1 for line in self.lines):
            return marks, "Stations"
        lines = LineCollection(view.lines(self.lines), colors=COLOUR, zorder=6)
        lines.set(
            linewidth=1.2 if named else 0.6, path_effects=labels.halo(2 if named else 1, "0.1")
        )
        axes.add_collection(lines, autolim=False)
        share = f", {len(self.lines)} of {self.total}" if self.total > MOST_TRACKS else ""
        return lines, f"{self.direction()} tracks from the dots{share}".strip().capitalize()
