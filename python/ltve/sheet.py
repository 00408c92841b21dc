"""The page that every picture is laid out on: a heading, a grid of cells, a key and a credit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from . import labels
from .stored_file import StoredFile

# In inches: the space round each cell's axes, the heading, the credit, and a line of the key.
LEFT, RIGHT, ABOVE, BELOW, HEADING, CREDIT, KEY_LINE = 0.8, 1.25, 0.5, 0.55, 0.45, 0.3, 0.2
KEY_COLUMN, LEAST_WIDTH = 4.2, 6.5


class Sheet:
    def __init__(
        self,
        source: StoredFile,
        size: tuple[float, float],
        grid: tuple[int, int],
        key_entries: int,
        dpi: int,
        right: float = RIGHT,
    ) -> None:
        """`size` is that of one cell's axes, and `grid` gives the cells and the columns."""
        self.size, self.cell = size, (LEFT + size[0] + right, ABOVE + size[1] + BELOW)
        self.columns, self.rows = grid[1], math.ceil(grid[0] / grid[1])
        width = max(self.columns * self.cell[0], LEAST_WIDTH)
        self.key_columns = max(int((width - LEFT + 0.3) / KEY_COLUMN), 1)
        self.footer = CREDIT + KEY_LINE * math.ceil(key_entries / self.key_columns)
        self.page = np.array([width, HEADING + self.rows * self.cell[1] + self.footer])
        self.figure = Figure(figsize=self.page, dpi=dpi)
        self.canvas = FigureCanvasAgg(self.figure)
        self.heading = self.figure.text(*(LEFT, self.page[1] - 0.35) / self.page, "", weight="bold")
        credit = labels.credit(source, int(17 * (width - LEFT)))
        self.figure.text(*(LEFT, 0.1) / self.page, credit, size=7.5, color="0.3", va="bottom")

    def add_axes(self, index: int, bar: int | None = None, gap: float = 0.15) -> Any:
        """Those of a cell, or of one of its colour bars."""
        row, column = divmod(index, self.columns)
        left, (width, height) = column * self.cell[0] + LEFT, self.size
        bottom = self.footer + (self.rows - 1 - row) * self.cell[1] + BELOW
        if bar is not None:
            left, width = left + width + gap + bar * (RIGHT - 0.2), 0.16
        return self.figure.add_axes((left, bottom, width, height) / np.tile(self.page, 2))

    def set_heading(self, text: str) -> None:
        fitting = 108 * (self.page[0] - LEFT - 0.1) / max(len(text), 1)  # points
        self.heading.set(text=text, size=min(13, fitting))

    def set_key(self, entries: Sequence[tuple[Any, str]]) -> None:
        self.figure.legends.clear()
        if entries:
            look = {"frameon": False, "borderpad": 0, "fontsize": 8.5, "labelspacing": 0.45}
            corner = tuple((LEFT, CREDIT) / self.page)
            self.figure.legend(*zip(*entries), loc=corner, ncol=self.key_columns, **look)

    def show(self, window: int) -> None:
        """Turns to a window of a series. A sheet without windows stays as it is."""

    def pixels(self) -> Any:
        self.canvas.draw()
        return np.asarray(self.canvas.buffer_rgba())[..., :3].copy()
