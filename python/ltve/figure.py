"""ltve.plot: the picture of ltve-plot, as a matplotlib Figure."""

from __future__ import annotations

import io
import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib
import xarray as xr
from matplotlib.figure import Figure

from .arguments import Input, Text, Texts, each
from .drawing import MOST_SIDE_BY_SIDE, open_source, sheet_for
from .errors import InputError, UsageError
from .field_file import FieldFile
from .launch import Refusal
from .neighbours import NETCDF_LOCK
from .style import CHOICES, Style


class Shown(Figure):  # type: ignore[misc,unused-ignore]
    """A notebook draws a Figure only once pyplot has been used, unless it offers this."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def as_file(given: Any, path: Path) -> Path | None:
    """The path that was given, or `path` once the given lines or Dataset are in it."""
    if given is None or isinstance(given, (str, os.PathLike)):
        return Path(given) if given else None
    if isinstance(given, xr.DataArray):
        given = given.to_dataset(name=given.name or "values")
    if isinstance(given, xr.Dataset):
        given.to_netcdf(path, engine="netcdf4")
    else:
        path.write_text(json.dumps(dict(given)))
    return path


def window_number(index: int, count: int) -> int:
    if not -count <= index < count:
        raise UsageError(f"time_index={index}: there are {count} windows")
    return index % count


def plot(
    data: Input,
    *,
    fields: Texts = (),
    time_index: int | None = None,
    ridges: Mapping[str, Any] | Text | None = None,
    eddies: Mapping[str, Any] | Text | None = None,
    tracks: Input | None = None,
    stations: Input | None = None,
    station: Texts = (),
    background: Input | None = None,
    background_variable: str | None = None,
    projection: str = "plain",
    centre: float | None = None,
    coastline: str = "auto",
    flagged: str = "veil",
    hide_stopped: bool = False,
    colormap: str | None = None,
    limits: tuple[float, float] | None = None,
    dpi: int | None = 100,
) -> Figure:
    """Draws one window of the result of `run` or `fields`, with a panel for each field.

    The keywords are the options of ltve-plot. Each that names a file also takes the result of the
    function that writes it, or a Dataset. Stations and tracks are drawn as ltve-plot draws them.
    """
    chosen: dict[str, Any] = {"projection": projection, "coastline": coastline, "flagged": flagged}
    for name, value in chosen.items():
        if value not in CHOICES[name]:
            raise UsageError(f"{name}={value!r}: choose from {', '.join(CHOICES[name])}")
    if colormap and colormap not in matplotlib.colormaps:
        raise UsageError(f"matplotlib has no colour map '{colormap}'")
    names = " ".join(map(str, each(fields))).replace(",", " ").split()
    given: Any = data
    sizes = getattr(data, "sizes", {})
    is_series = "time" in sizes and not any(
        "station_name" in getattr(data, part, ()) for part in ("coords", "data_vars")
    )
    if is_series and (time_index is not None or sizes["time"] > MOST_SIDE_BY_SIDE):
        # Only the window that is drawn is read.
        given, time_index = given.isel(time=[window_number(time_index or 0, sizes["time"])]), 0
    files = {
        "ridges": ridges,
        "eddies": eddies,
        "tracks": tracks,
        "stations": stations,
        "background": background,
    }
    with tempfile.TemporaryDirectory(prefix="ltve-") as folder:
        chosen |= {name: as_file(value, Path(folder, name)) for name, value in files.items()}
        style = Style(
            colormap,
            limits,
            hide_stopped,
            dpi,
            centre=centre,
            background_variable=background_variable,
            **chosen,
        )
        path = as_file(given, Path(folder, "fields.nc")) or Path()
        try:
            with NETCDF_LOCK, (source := open_source(path, names)).file:
                only = list(map(str, each(station)))
                sheet = sheet_for(source, names, only, style, still=time_index is None)
                count = source.count if isinstance(source, FieldFile) else 1
                sheet.show(window_number(time_index or 0, count))
        except Refusal as error:
            raise InputError(str(error).replace(f"{folder}/", "")) from None
    sheet.figure.__class__ = Shown
    return sheet.figure
