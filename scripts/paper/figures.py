"""Sheets of maps made of ltve-plot's panels, and charts, saved as small PNG files."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from ltve import labels
from ltve.field_file import FieldFile
from ltve.picture import Panel, Style, stretch
from ltve.staged_file import staged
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
    panel = Panel(axes, bar, shown.fields, shown.name, Style("magma", shown.limits, False, DPI))
    panel.show(0, [])
    shrunk = round(axes.bbox.width) < shown.fields.x.count
    panel.image.set_interpolation("antialiased" if shrunk else "nearest")
    axes.set(facecolor=NO_VALUE, xlabel="", ylabel="")
    axes.set_title(shown.title, loc="left", fontsize=11)
    if not shown.fields.geographic:
        bar.set_ylabel("")
    for part in (axes, bar):
        part.tick_params(labelsize=8.5)


def sheet(heading: str, maps: Sequence[Map], width: int, columns: int = 2, note: str = "") -> Any:
    """Each map is `width` pixels wide, and all have the first one's shape."""
    first = maps[0].fields
    height = round(width * stretch(first) * first.y.count / first.x.count)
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
