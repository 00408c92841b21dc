"""Where a map's pixels lie on the Earth: plain longitude and latitude, or a projection of PROJ."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from . import labels
from .field_file import Axis
from .launch import Refusal
from .style import Style

MAP_SIZE, GLOBE_SIZE = 7.0, 11.0  # inches, along the longer side
USUAL_DPI, MOST_DPI = 150, 300
KM_PER_DEGREE = 111.2
PROJECTIONS = {
    "north-polar": "+proj=stere +lat_0=90",
    "south-polar": "+proj=stere +lat_0=-90",
    "globe": "+proj=eqearth",
}
POLAR_RIM = 50  # degrees of latitude, for data that spans the equator


def stretch(y: Axis, geographic: bool) -> float:
    """How much longer a unit of y is than a unit of x, at the middle of the map."""
    return 1 / max(math.cos(math.radians((y.low + y.high) / 2)), 0.05) if geographic else 1


def label_axes(axes: Any, x: Axis, y: Axis, geographic: bool) -> None:
    if not geographic:
        axes.set(xlabel=labels.axis_title(x), ylabel=labels.axis_title(y))
        return
    for axis, extent, sides in ((axes.xaxis, x, "EW"), (axes.yaxis, y, "NS")):
        steps = [1, 3, 6, 10] if extent.high - extent.low > 100 else [1, 2, 5, 10]
        axis.set_major_locator(MaxNLocator("auto", steps=steps))
        axis.set_major_formatter(lambda value, _, sides=sides: labels.degrees(value, *sides))


def round_values(low: float, high: float, most: int = 6) -> list[float]:
    steps = [1, 3, 6, 10] if high - low > 100 else [1, 2, 5, 10]
    return [at for at in MaxNLocator(most, steps=steps).tick_values(low, high) if low < at < high]


def round_the_globe(x: Axis, centre: float | None) -> Axis:
    return replace(x, low=(centre or 0) - 180, high=(centre or 0) + 180)


class View:
    """Shows the box `x` by `y` of a mesh, on the pixels `across` and `up`."""

    has_axes = True

    def __init__(self, x: Axis, y: Axis, geographic: bool, style: Style) -> None:
        self.mesh, self.geographic = (x, y), geographic
        self.wraps = geographic and (x.high - x.low) * (1 + 0.5 / x.count) >= 360
        self.x, self.y = round_the_globe(x, style.centre) if self.wraps else x, y
        left, right, bottom, top = self.extent = self.frame(style)
        shape = min(max(self.aspect * (top - bottom) / (right - left), 0.2), 2)
        longer = GLOBE_SIZE if geographic and self.x.high - self.x.low > 300 else MAP_SIZE
        # A narrower map keeps its aspect inside this box.
        self.size = (longer, longer * shape) if shape < 0.85 else (6 / shape, 6)
        # By default each seed has a pixel, as far as that is reasonable.
        self.dpi = style.dpi or min(max(math.ceil(x.count / self.size[0]), USUAL_DPI), MOST_DPI)
        self.across = Axis("", "", left, right, max(int(self.size[0] * self.dpi), 1))
        self.up = Axis("", "", bottom, top, max(int(self.size[1] * self.dpi), 1))
        self.pixel_km = KM_PER_DEGREE * (self.y.high - self.y.low) / self.up.count

    def frame(self, _style: Style) -> tuple[float, float, float, float]:
        self.aspect = stretch(self.y, self.geographic)
        return self.x.low, self.x.high, self.y.low, self.y.high

    def project(self, x: Any, y: Any) -> tuple[Any, Any]:
        return x, y

    @cached_property
    def places(self) -> tuple[Any, Any]:
        """The x and y of each pixel, to be broadcast; NaN off the map."""
        return self.across.nodes()[None, :], self.up.nodes()[:, None]

    def turned(self, x: Any, west: float) -> Any:
        return (x - west) % 360 + west if self.geographic else x

    def cells(self, x: Axis, y: Axis) -> tuple[Any, Any]:
        return y.cell_of(self.places[1]), x.cell_of(self.turned(self.places[0], x.low))

    @cached_property
    def mesh_cells(self) -> tuple[Any, Any]:
        return self.cells(*self.mesh)

    @cached_property
    def seed_pixels(self) -> tuple[Any, Any]:
        x, y = self.turned(self.mesh[0].nodes(), self.x.low), self.mesh[1].nodes()
        across, up = self.project(x[None, :], y[:, None])
        row, column = self.up.cell_of(up), self.across.cell_of(across)
        seen = (row >= 0) & (column >= 0) & ((y >= self.y.low) & (y <= self.y.high))[:, None]
        return seen, (row * self.across.count + column)[seen]

    def gather(self, values: Any, outside: Any, cells: Any = None) -> Any:
        """The value under each pixel."""
        row, column = cells or self.mesh_cells
        return np.where((row < 0) | (column < 0), outside, values[row, column])

    def is_direct(self) -> bool:
        """Whether the mesh can be drawn as it is, with a pixel or more for each seed."""
        x, y = self.mesh
        return not self.wraps and x.count <= self.across.count and y.count <= self.up.count

    def strongest(self, values: Any, outside: Any, sign: int) -> Any:
        """A pixel that holds several seeds takes the extreme, so that no filament is lost."""
        pixels = np.ascontiguousarray(self.gather(values, outside))
        if sign and not self.is_direct():
            seen, places = self.seed_pixels
            (np.fmax if sign > 0 else np.fmin).at(pixels.reshape(-1), places, values[seen])
        return pixels

    def image(self, values: Any, ridge_sign: int) -> Any:
        if self.is_direct():
            return values
        return np.ma.masked_invalid(self.strongest(values.filled(np.nan), np.nan, ridge_sign))

    def points(self, points: Any) -> Any:
        """In the axes' coordinates, and NaN where a projection does not show them."""
        return np.stack(self.project(points[..., 0], points[..., 1]), axis=-1)

    def lines(self, lines: Any) -> list[Any]:
        """Each line at every whole turn of longitude that brings it into view."""
        if not self.geographic:
            return list(lines)
        return [
            self.points(line + (360 * turns, 0))
            for line in lines
            for turns in range(
                math.ceil((self.x.low - line[:, 0].max()) / 360),
                math.floor((self.x.high - line[:, 0].min()) / 360) + 1,
            )
        ]

    def decorate(self, axes: Any) -> None:
        label_axes(axes, self.x, self.y, self.geographic)


class ProjectedView(View):
    has_axes = False

    def frame(self, style: Style) -> tuple[float, float, float, float]:
        if not self.geographic:
            raise Refusal(f"the {style.projection} projection needs longitude and latitude")
        try:
            import pyproj
        except ImportError:
            raise Refusal("projections need Debian's python3-pyproj or PyPI's pyproj") from None
        self.pole = {"north-polar": 1, "south-polar": -1}.get(style.projection, 0)
        middle = 0 if self.wraps else (self.x.low + self.x.high) / 2
        self.centre = middle if style.centre is None else style.centre
        # The centre is not PROJ's to subtract: it would put both rims of the globe on one side.
        self.proj = pyproj.Proj(f"{PROJECTIONS[style.projection]} +R=1 +over")
        near, far = sorted((self.pole * self.y.low, self.pole * self.y.high), reverse=True)
        if self.pole and near <= 0:
            raise Refusal(f"the {style.projection} projection shows none of this hemisphere's data")
        rim = far if far > 0 else POLAR_RIM if near > POLAR_RIM + 10 else 0
        south, north = sorted((self.pole * rim, self.pole * 90)) if self.pole else (-90, 90)
        self.x, self.y = (
            round_the_globe(self.x, self.centre),
            replace(self.y, low=south, high=north),
        )
        self.aspect = 1
        box = self.mesh[0] if self.pole and not self.wraps else self.x
        self.is_whole = box is self.x
        if not self.is_whole:
            south, north = sorted((self.pole * rim, self.pole * min(near, 90)))
        lon = np.linspace(box.low, box.high, 361) - self.centre
        x, y = self.proj(*np.meshgrid(lon, np.linspace(south, north, 91)))
        return x.min(), x.max(), y.min(), y.max()

    def is_direct(self) -> bool:
        return False

    def shows(self, lon: Any, lat: Any) -> Any:
        in_rows = (lat >= self.y.low) & (lat <= self.y.high) | (not self.is_whole)
        return in_rows & ((lon >= self.x.low) & (lon <= self.x.high) | bool(self.pole))

    def project(self, x: Any, y: Any) -> tuple[Any, Any]:
        lon, lat = (np.array(part) for part in np.broadcast_arrays(x, y))
        across, up = np.where(self.shows(lon, lat), self.proj(lon - self.centre, lat), np.nan)
        return across, up

    @cached_property
    def places(self) -> tuple[Any, Any]:
        across, up = np.meshgrid(self.across.nodes(), self.up.nodes())
        with np.errstate(invalid="ignore"):
            lon, lat = self.proj(across, up, inverse=True)
            lon = self.turned(lon + self.centre, self.x.low)
            # Beyond the map's rim, the inverse gives places that belong elsewhere.
            again = self.project(lon, lat)
            on_map = np.hypot(again[0] - across, again[1] - up) < 1e-4
        return np.where(on_map, lon, np.nan), np.where(on_map, lat, np.nan)

    def decorate(self, axes: Any) -> None:
        lon = np.linspace(self.x.low, self.x.high, 361)
        lat = np.linspace(self.y.low, self.y.high, 91)
        box = self.x if self.is_whole else self.mesh[0]
        latitudes = self.y if self.is_whole else self.mesh[1]
        parallels = round_values(max(latitudes.low, self.y.low), min(latitudes.high, self.y.high))
        meridians = round_values(box.low - 1e-6, box.high, 13 if self.is_whole and self.pole else 7)

        def draw(lines: Any, **look: Any) -> None:
            paths = [np.stack(self.project(*line), axis=-1) for line in lines]
            axes.add_collection(LineCollection(paths, zorder=3, **look), autolim=False)

        def write(x: float, y: float, text: str, outward: tuple[float, float]) -> None:
            place = tuple(self.points(np.array([x, y], float)))
            look = {"ha": "center", "va": "center", "size": 8, "textcoords": "offset points"}
            axes.annotate(
                text, place, outward, path_effects=labels.halo(), zorder=8, **look
            ).set_annotation_clip(False)

        grid = [(lon, at) for at in parallels] + [(at, lat) for at in meridians]
        draw(grid, colors="0.3", linewidths=0.3, alpha=0.6)
        axes.set(xticks=[], yticks=[], frame_on=not self.is_whole)
        rim = self.y.high if self.pole < 0 else self.y.low
        sides = [(lon, self.y.high), (self.x.low, lat), (self.x.high, lat)] if not self.pole else []
        if self.is_whole:
            draw([(lon, rim), *sides], colors="black", linewidths=0.8, clip_on=False)
        for at in parallels:
            where, shift = (self.centre, 0) if self.pole else (self.x.low, -18)
            write(where, at, labels.degrees(at, *"NS"), (shift, 0))
        for at in meridians if self.pole else meridians[1::2]:
            angle = math.radians(at - self.centre) if self.pole else 0
            outward = (17 * math.sin(angle), -9 * (self.pole or 1) * math.cos(angle))
            write(at, rim, labels.degrees(at, *"EW"), outward)


def view_of(x: Axis, y: Axis, geographic: bool, style: Style) -> View:
    return (View if style.projection == "plain" else ProjectedView)(x, y, geographic, style)
