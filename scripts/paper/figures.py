"""Sheets of maps in the manner of ltve-plot, and charts, saved as small PNG files."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from ltve import labels
from ltve.field_file import LAND, FieldFile
from ltve.scales import sample, usual_range
from ltve.staged_file import staged
from ltve.stored_file import attribute
from ltve.view import label_axes, stretch
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .lab import TITLES

DPI = 100
NO_VALUE = "0.6"
# In pixels: the space round each map, and a line of small print.
LEFT, RIGHT, ABOVE, BELOW, HEADING, LINE = 56, 92, 30, 30, 34, 15


@dataclass(frozen=True)
class Map:
    fields: FieldFile
    name: str
    title: str
    limits: tuple[float, float] | None = None


def every_field(fields: FieldFile) -> list[Map]:
    return [Map(fields, name, title) for name, title in TITLES.items()]


def draw_map(axes: Any, bar: Any, shown: Map) -> None:
    """Every value is drawn alike, since false ridges are among the things that are studied."""
    fields, x, y = shown.fields, shown.fields.x, shown.fields.y
    low, high = shown.limits or usual_range(sample(fields, shown.name, LAND))
    image = axes.imshow(
        fields.values(shown.name, 0, LAND),
        matplotlib.colormaps["magma"].with_extremes(bad=NO_VALUE),
        vmin=low,
        vmax=high,
        extent=(x.low, x.high, y.low, y.high),
        origin="lower",
        aspect=stretch(y, fields.geographic),
        interpolation="antialiased" if round(axes.bbox.width) < x.count else "nearest",
    )
    units = labels.units(attribute(fields.file[shown.name], "units")) if fields.geographic else ""
    axes.figure.colorbar(image, cax=bar, extend="both", label=units)
    label_axes(axes, x, y, fields.geographic)
    axes.set(xlabel="", ylabel="")
    axes.set_title(shown.title, loc="left", fontsize=11)
    for part in (axes, bar):
        part.tick_params(labelsize=8.5)


def sheet(heading: str, maps: Sequence[Map], width: int, columns: int = 2, note: str = "") -> Any:
    """Each map is `width` pixels wide, and all have the first one's shape."""
    first = maps[0].fields
    height = round(width * stretch(first.y, first.geographic) * first.y.count / first.x.count)
    cell = np.array([LEFT + width + RIGHT, ABOVE + height + BELOW])
    rows = math.ceil(len(maps) / columns)
    note = labels.plain(note, (columns * cell[0] - LEFT) // 7, 5)
    footer = 6 + LINE * len(note.splitlines())
    size = cell * (columns, rows) + (0, HEADING + footer)
    figure = Figure(figsize=size / DPI, dpi=DPI)
    figure.text(*(LEFT, size[1] - 26) / size, heading, size=13, weight="bold")
    figure.text(*(LEFT, 6) / size, note, size=8.5, color="0.25", va="bottom")
    for index, shown in enumerate(maps):
        left, bottom = cell * (index % columns, rows - 1 - index // columns) + (
            LEFT,
            BELOW + footer,
        )
        axes = figure.add_axes((left, bottom, width, height) / np.tile(size, 2))
        bar = figure.add_axes((left + width + 10, bottom, 12, height) / np.tile(size, 2))
        draw_map(axes, bar, shown)
    return figure


def charts(heading: str, rows: int, columns: int, inches: tuple[float, float]) -> tuple[Any, Any]:
    figure = Figure(figsize=inches, dpi=DPI, layout="constrained")
    figure.suptitle(heading, x=0.01, ha="left", size=13, weight="bold")
    return figure, figure.subplots(rows, columns, squeeze=False).ravel()


def save(figure: Any, path: Path, colours: int = 160) -> None:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    with staged(path) as temporary:
        image.quantize(colours, method=Image.MAXCOVERAGE).save(temporary, "PNG", optimize=True)
