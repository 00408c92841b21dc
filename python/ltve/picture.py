"""A figure with a panel for each field, which can be turned to any window of a series."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import labels
from .field_file import LAND, STOPPED, FieldFile, attribute
from .ridge_lines import Ridges

LAND_COLOUR, RIDGE_COLOUR = "0.6", "#ff2d2d"
PERCENTILES = (1, 50, 99.5)  # so that a few extreme seeds do not wash out the rest
SAMPLED_WINDOWS = 12
# In inches: a map's longer side, the space round each panel, and the heading.
MAP_SIZE, LEFT, RIGHT, ABOVE, BELOW, HEADING = 7.0, 0.8, 1.25, 0.45, 0.55, 0.45
KEY = 0.3  # inches for the line that says whose ridges are drawn
CREDIT_POINTS = 7.5


@dataclass(frozen=True)
class Style:
    colormap: str
    limits: tuple[float, float] | None
    hide_stopped: bool
    dpi: int


def colour_limits(fields: FieldFile, name: str, hidden_bits: int) -> tuple[float, float]:
    """One scale for the whole series, so that the frames of an animation can be compared."""
    windows = np.unique(np.linspace(0, len(fields.times) - 1, SAMPLED_WINDOWS).astype(int))
    stride = 1 + fields.x.count * fields.y.count // 1_000_000
    values = np.concatenate(
        [fields.values(name, window, hidden_bits).compressed()[::stride] for window in windows]
    )
    if values.size == 0:
        return 0, 1
    low, middle, high = np.percentile(values, PERCENTILES)
    low = max(low, middle - 1.5 * (high - middle))  # LTVE falls without bound in calm water
    if low == high:
        low, high = values.min(), values.max()
    margin = 0 if low < high else (abs(low) or 1) / 10
    return float(low - margin), float(high + margin)


def stretch(fields: FieldFile) -> float:
    """How much longer a unit of y is than a unit of x, at the middle of the map."""
    middle = (fields.y.low + fields.y.high) / 2
    return 1 / max(math.cos(math.radians(middle)), 0.05) if fields.geographic else 1


def map_size(fields: FieldFile) -> tuple[float, float]:
    shape = stretch(fields) * (fields.y.high - fields.y.low) / (fields.x.high - fields.x.low)
    shape = min(max(shape, 0.2), 2)  # a narrower map keeps its aspect inside this box
    return (MAP_SIZE, MAP_SIZE * shape) if shape < 0.85 else (6 / shape, 6)


def label_axes(axes: Any, fields: FieldFile) -> None:
    if not fields.geographic:
        axes.set(xlabel=labels.axis_title(fields.x), ylabel=labels.axis_title(fields.y))
        return
    for axis, extent, sides in ((axes.xaxis, fields.x, "EW"), (axes.yaxis, fields.y, "NS")):
        steps = [1, 3, 6, 10] if extent.high - extent.low > 100 else [1, 2, 5, 10]
        axis.set_major_locator(MaxNLocator("auto", steps=steps))
        axis.set_major_formatter(lambda value, _, sides=sides: labels.degrees(value, *sides))


class Panel:
    def __init__(self, axes: Any, bar: Any, fields: FieldFile, name: str, style: Style) -> None:
        self.fields, self.name = fields, name
        self.hidden_bits = LAND | (STOPPED if style.hide_stopped else 0)
        low, high = style.limits or colour_limits(fields, name, self.hidden_bits)
        blank = np.ma.masked_all((1, 1))
        placement = {
            "extent": (fields.x.low, fields.x.high, fields.y.low, fields.y.high),
            "origin": "lower",
            "aspect": stretch(fields),
        }
        # Smoothing spreads missing values a little, so they are all grey, and those at sea are
        # painted over. It is only for cells that are smaller than a pixel.
        colours = matplotlib.colormaps[style.colormap].with_extremes(bad=LAND_COLOUR)
        self.image = axes.imshow(blank, colours, vmin=low, vmax=high, **placement)
        enlarged = fields.x.count <= map_size(fields)[0] * style.dpi
        self.image.set_interpolation("nearest" if enlarged else "antialiased")
        white = ListedColormap(["white"])
        self.gaps = axes.imshow(blank, white, vmin=0, vmax=1, interpolation="nearest", **placement)
        self.ridges = LineCollection([], colors=RIDGE_COLOUR, linewidths=0.8)
        axes.add_collection(self.ridges, autolim=False)
        label_axes(axes, fields)
        variable = fields.file[name]
        width = int(12 * (map_size(fields)[0] + RIGHT))
        title = labels.plain(attribute(variable, "long_name", name), width, 2)
        axes.set_title(title[:1].upper() + title[1:], loc="left", fontsize=10.5)
        units = labels.units(attribute(variable, "units"))
        axes.figure.colorbar(self.image, cax=bar, extend="both", label=units)

    def show(self, window: int, ridges: Sequence[Any]) -> None:
        values = self.fields.values(self.name, window, self.hidden_bits)
        gaps = np.ma.getmaskarray(values) & ~self.fields.flagged(window, LAND)
        self.image.set_data(values)
        self.gaps.set_data(np.ma.masked_equal(gaps.astype("f4"), 0))
        self.ridges.set_segments(ridges)


class Picture:
    def __init__(self, fields: FieldFile, style: Style, ridges: Ridges | None = None) -> None:
        self.fields, self.ridges = fields, ridges
        width, height = map_size(fields)
        cell_width, cell_height = LEFT + width + RIGHT, ABOVE + height + BELOW
        count = len(fields.names)
        columns = 1 if count == 1 or (count < 4 and height < 0.65 * width) else 2
        rows = math.ceil(count / columns)
        credit = labels.credit(fields, int(17 * (columns * cell_width - LEFT)))
        credit_top = 0.1 + len(credit.splitlines()) * 1.25 * CREDIT_POINTS / 72
        footer = credit_top + (KEY if ridges else 0)
        size = np.array([columns * cell_width, HEADING + rows * cell_height + footer])

        self.figure = Figure(figsize=size, dpi=style.dpi)
        self.canvas = FigureCanvasAgg(self.figure)
        self.heading = self.figure.text(*(LEFT, size[1] - 0.35) / size, "", size=13, weight="bold")
        self.figure.text(*(LEFT, 0.1) / size, credit, size=CREDIT_POINTS, color="0.3", va="bottom")
        self.panels = []
        for index, name in enumerate(fields.names):
            left = index % columns * cell_width + LEFT
            bottom = footer + (rows - 1 - index // columns) * cell_height + BELOW
            axes = self.figure.add_axes((left, bottom, width, height) / np.tile(size, 2))
            bar = self.figure.add_axes(
                (left + width + 0.15, bottom, 0.16, height) / np.tile(size, 2)
            )
            self.panels.append(Panel(axes, bar, fields, name, style))
        if ridges:
            key = labels.ridge_key(fields, ridges.traced, int(13 * (size[0] - LEFT - 0.5)))
            self.figure.legend(
                [self.panels[0].ridges],
                [key],
                loc=tuple((LEFT, credit_top + 0.08) / size),
                frameon=False,
                borderpad=0,
            )

    def show(self, window: int) -> None:
        self.heading.set_text(labels.heading(self.fields, window))
        for panel in self.panels:
            panel.show(window, self.ridges.windows[window] if self.ridges else [])

    def pixels(self) -> Any:
        self.canvas.draw()
        return np.asarray(self.canvas.buffer_rgba())[..., :3].copy()
