"""The time series of the stations that `ltve run --seeds` writes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from . import labels
from .field_file import MET_GAP, STOPPED, TOUCHED_LAND
from .launch import Refusal
from .scales import ANGULAR, is_stretching
from .sheet import Sheet
from .stored_file import StoredFile, attribute, numbers, texts
from .style import Style
from .view import USUAL_DPI

MOST_STATIONS = 10  # as many as there are colours
SIZE = (7.5, 2.2)  # inches


def series(source: StoredFile, name: str, station: int) -> Any:
    variable = source.file[name]
    place = tuple(station if axis == "station" else slice(None) for axis in variable.dimensions)
    return np.atleast_1d(numbers(variable[place]))


def station_chart(
    source: StoredFile, wanted: Sequence[str], only: Sequence[str], style: Style
) -> Sheet:
    known = source.file.variables
    present = [
        name
        for name, variable in known.items()
        if name != "time" and set(variable.dimensions) - {"station"} == {"time"}
    ]
    if not present or source.time is None:
        raise Refusal(f"{source.path}: its stations have no time series")
    source.names = source.choose(wanted, present)
    stations = texts(known["station_name"])
    source.require(only, stations, "station")
    chosen = [stations.index(name) for name in only] or range(len(stations))
    if len(chosen) > MOST_STATIONS:
        raise Refusal(
            f"{source.path}: a chart holds {MOST_STATIONS} stations; name them with --station"
        )
    times = source.read_times()
    sheet = Sheet(
        source, SIZE, (len(source.names), 1), len(chosen) + 1, style.dpi or USUAL_DPI, 0.6
    )
    key: dict[int, tuple[Any, str]] = {}
    for index, name in enumerate(source.names):
        axes = sheet.add_axes(index)
        for order, station in enumerate(chosen):
            values, colour = series(source, name, station), f"C{order}"
            status = series(source, "status", station) if "status" in known else 0 * times
            flags = np.nan_to_num(status).astype(int)
            doubtful = (flags & (STOPPED | TOUCHED_LAND | MET_GAP) != 0) & (style.flagged != "show")
            values[(flags & style.hidden_bits != 0) | doubtful & (style.flagged == "hide")] = np.nan
            look = {"color": colour, "ms": 4 if len(times) < 100 else 2, "lw": 1}
            (line,) = axes.plot(times, values, "o" if name in ANGULAR else "o-", **look)
            axes.plot(times[doubtful], values[doubtful], "o", mfc="white", **look)
            key[order] = line, labels.plain(stations[station], 50)
            if np.isfinite(values[doubtful]).any():
                hollow = Line2D([], [], ls="", marker="o", ms=4, color="0.2", mfc="white")
                key[MOST_STATIONS] = hollow, "Doubtful: met the domain's edge, land or a gap"
        axes.set_title(labels.field_title(source, name, 90), loc="left", fontsize=10.5)
        axes.set(ylabel=labels.units(attribute(known[name], "units")), ylim=style.limits)
        axes.grid(color="0.9")
        ticks = np.unique(MaxNLocator(4, integer=True).tick_values(0, len(times) - 1).astype(int))
        ticks = times[ticks[(ticks >= 0) & (ticks < len(times))]]
        axes.set_xticks(ticks, labels.dates(*map(source.moment, ticks)))
    sheet.set_key([key[order] for order in sorted(key)])
    sheet.set_heading(labels.heading(source, None, any(map(is_stretching, source.names))))
    return sheet
