"""From a file to the kind of picture that suits it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .field_file import FieldFile
from .launch import Refusal
from .picture import Picture, track_map
from .sheet import Sheet
from .station_chart import station_chart
from .stored_file import StoredFile, attribute, open_netcdf
from .style import Style
from .tracks import Tracks

MOST_SIDE_BY_SIDE = 12
MADE_UP = "title: Synthetic ocean"  # its island is on no real map
OVERLAYS = ("ridges", "eddies", "tracks", "stations", "background")


def open_source(path: Path, names: Sequence[str]) -> StoredFile:
    file = open_netcdf(path)
    if "trajectory" in file.dimensions:
        return Tracks(path, file)
    if "station_name" in file.variables:
        return StoredFile(path, file)
    return FieldFile(path, names, file)


def side_by_side(source: StoredFile) -> range:
    """A few periods, such as four seasons, are compared on one sheet."""
    count = source.count if isinstance(source, FieldFile) and source.is_statistic else 0
    return range(count if 1 < count <= MOST_SIDE_BY_SIDE else 0)


def sheet_for(
    source: StoredFile, names: Sequence[str], stations: Sequence[str], style: Style, still: bool
) -> Sheet:
    """`still` says that no window was chosen, and that there will be no animation."""
    if stations and type(source) is not StoredFile:
        raise Refusal(f"{source.path}: holds no stations' time series to choose from")
    if style.coastline == "auto" and MADE_UP in attribute(source.file, "input_credit"):
        style = replace(style, coastline="none")
    if isinstance(source, FieldFile):
        return Picture(source, style, side_by_side(source) if still else ())
    for name in OVERLAYS:
        if getattr(style, name):
            raise Refusal(f"{source.path}: holds no map of fields to draw the {name} with")
    if isinstance(source, Tracks):
        return track_map(source, style)
    return station_chart(source, names, stations, style)
