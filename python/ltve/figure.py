"""ltve.plot: the picture of ltve-plot, as a matplotlib Figure."""

from __future__ import annotations

import io
import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from . import ridge_lines
from .arguments import Input, Text, Texts, each
from .errors import InputError, UsageError
from .field_file import FieldFile
from .launch import Refusal
from .picture import Picture, Style


class Shown(Figure):  # type: ignore[misc,unused-ignore]
    """A notebook draws a Figure only once pyplot has been used, unless it offers this."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def write_window(data: xr.Dataset | xr.DataArray, index: int, path: Path) -> Path:
    """Only the window that is drawn is read."""
    dataset = data.to_dataset() if isinstance(data, xr.DataArray) else data
    if "time" in dataset.coords and "time" not in dataset.dims:
        dataset = dataset.expand_dims("time")
    if "time" in dataset.dims:
        if not -dataset.sizes["time"] <= index < dataset.sizes["time"]:
            raise UsageError(f"time_index={index}: there are {dataset.sizes['time']} windows")
        dataset = dataset.isel(time=[index])
    dataset.to_netcdf(path, engine="netcdf4")
    return path


def plot(
    data: Input,
    *,
    fields: Texts = (),
    time_index: int = 0,
    ridges: Mapping[str, Any] | Text | None = None,
    hide_stopped: bool = False,
    colormap: str = "viridis",
    limits: tuple[float, float] | None = None,
    dpi: int = 100,
) -> Figure:
    """Draws one window of the result of `run` or `fields`, with a panel for each field.

    The keywords are the options of ltve-plot. `ridges` is the result of `ltve.ridges`, or its file.
    """
    names = " ".join(map(str, each(fields))).replace(",", " ").split()
    with tempfile.TemporaryDirectory(prefix="ltve-") as folder:
        if isinstance(data, (str, os.PathLike)):
            with xr.open_dataset(data, decode_cf=False) as stored:
                path = write_window(stored, time_index, Path(folder, "fields.nc"))
        else:
            path = write_window(data, time_index, Path(folder, "fields.nc"))
        if isinstance(ridges, Mapping):
            Path(folder, "ridges").write_text(json.dumps(dict(ridges)))
            ridges = Path(folder, "ridges")
        try:
            file = FieldFile(path, names)
            with file.file:
                lines = ridge_lines.load(Path(ridges), file) if ridges else None
                picture = Picture(file, Style(colormap, limits, hide_stopped, dpi), lines)
                picture.show(0)
        except Refusal as error:
            raise InputError(str(error).replace(f"{folder}/", "")) from None
    picture.figure.__class__ = Shown
    return picture.figure
