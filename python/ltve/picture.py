"""Maps: a panel for each field, which can be turned to any window of a series; or tracks alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Patch

from . import doubts, labels, ridge_lines
from .background import Background
from .field_file import FieldFile
from .panel import LAND_COLOUR, LINE_COLOURS, Ground, Panel
from .scales import is_stretching, sampled_windows, scale_for
from .sheet import RIGHT, Sheet
from .style import Style
from .tracks import Tracks
from .view import view_of


class Picture(Sheet):
    def __init__(self, fields: FieldFile, style: Style, side_by_side: Sequence[int] = ()) -> None:
        """The windows `side_by_side` each get their own panels, and then stay."""
        self.fields, self.style = fields, style
        view = view_of(fields.x, fields.y, fields.geographic, style)
        self.traced = {
            kind: ridge_lines.load(path, fields, view, kind)
            for kind in LINE_COLOURS
            if (path := getattr(style, kind))
        }
        self.background = (
            Background(style.background, style.background_variable, view)
            if style.background
            else None
        )
        tracks = [
            (Tracks(path), path is style.tracks) for path in (style.tracks, style.stations) if path
        ]
        windows: Sequence[int | None] = [*side_by_side] or [None]
        cells = [(name, window) for name in fields.names for window in windows]
        count, (width, height) = len(cells), view.size
        columns = 1 if count == 1 or (count < 4 and height < 0.65 * width) else 2 + (count > 8)
        entries = 2 + len(self.traced) + len(tracks) + 3 * (style.flagged != "show")
        gap = 0.15 if view.has_axes else 0.55  # a projection has labels all round
        right = RIGHT * (2 if self.background else 1) + gap - 0.15
        super().__init__(fields, view.size, (count, columns), entries, view.dpi, right)

        self.ground = Ground(view, style)
        scales = {name: scale_for(fields, name) for name in fields.names}
        self.panels, self.fixed, self.marks = [], [window for _, window in cells], []
        for index, (name, window) in enumerate(cells):
            panel = Panel(self.add_axes(index), fields, name, scales[name], self.ground, style)
            panel.add_bar(self.add_axes(index, 0, gap))
            if self.background:
                moments = [self.start_of(each) for each in sampled_windows(fields)]
                panel.add_background(self.background, moments, self.add_axes(index, 1, gap))
            period = "" if window is None else labels.period(fields, window)
            title = labels.field_title(fields, name, int(12 * (width + RIGHT)), period)
            panel.axes.set_title(title, loc="left", fontsize=10.5, pad=6 if view.has_axes else 18)
            self.marks = [each.draw(panel.axes, view, with_lines) for each, with_lines in tracks]
            self.panels.append(panel)

    def start_of(self, window: int) -> Any:
        return self.fields.moment(self.fields.times[window]) if self.fields.dated else None

    def show(self, window: int) -> None:
        for panel, fixed in zip(self.panels, self.fixed):
            own = window if fixed is None else fixed
            panel.show(own)
            for kind, traced in self.traced.items():
                panel.lines[kind].set_segments(traced.windows[own])
            if self.background:
                pixels, title = self.background.at(self.start_of(own))
                panel.beneath.set_data(pixels)
                panel.beneath.colorbar.set_label(title, size=8.5)
        stretching = any(map(is_stretching, self.fields.names))
        shown = window if self.fixed[0] is None else None
        self.set_heading(labels.heading(self.fields, shown, stretching))
        self.set_key(self.key())

    def key(self) -> list[tuple[Any, str]]:
        entries = [
            (self.panels[0].lines[kind], labels.line_key(self.fields, kind, traced.fields))
            for kind, traced in self.traced.items()
        ]
        skipping = " or ".join(kind for kind, traced in self.traced.items() if traced.skips_flagged)
        shares = np.max([panel.doubtful for panel in self.panels], axis=0)
        hidden = self.style.flagged == "hide"
        for doubt, share in zip(doubts.DOUBTS, shares):
            if share and not hidden:
                text = f"{doubt.label} ({share:.0%})" if share >= 0.01 else f"{doubt.label} (<1%)"
                text += f"; no {skipping}" if skipping and doubt.stops_lines else ""
                entries.append((Patch(fc="#c4d3dc", ec="0.3", lw=0, hatch=doubt.hatch * 4), text))
        if self.panels[0].land.get_array().count():
            real = self.ground.land is not None
            entries.append((Patch(fc=LAND_COLOUR), "Land (GSHHG)" if real else "Land, or no data"))
        if not self.background and any(panel.has_blanks for panel in self.panels):
            blank = "No value, or doubtful" if hidden or self.style.hide_stopped else "No value"
            entries.append((Patch(fc="white", ec="0.3", lw=0.5), blank))
        return entries + self.marks


def track_map(tracks: Tracks, style: Style) -> Sheet:
    x, y = tracks.box()
    view = view_of(x, y, tracks.geographic, style)
    sheet = Sheet(tracks, view.size, (1, 1), 1, view.dpi, right=0.5)
    axes = sheet.add_axes(0)
    Ground(view, style).draw(axes)
    sheet.set_key([tracks.draw(axes, view, with_lines=True)])
    heading = "Tracks"
    if tracks.time is not None and tracks.time.ndim == 1:
        ends = [tracks.moment(time) for time in tracks.read_times()[[0, -1]]]
        start, end = ends[::-1] if tracks.direction() == "backward" else ends
        heading += f", {labels.window_title(start, end)}"
    sheet.set_heading(heading)
    return sheet
