"""What the functions return."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import xarray as xr

from .neighbours import NETCDF_LOCK


class Lines(dict[str, Any]):
    """A GeoJSON FeatureCollection, which GeoPandas, Shapely and `json.dump` take as it is."""

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return dict(self)

    def __repr__(self) -> str:
        return f"<ltve.Lines: {len(self['features'])} features>"


class Report(str):
    """Text that shows as the program prints it."""

    __repr__ = str.__str__


def keep_encoding(dataset: xr.Dataset) -> xr.Dataset:
    """Otherwise to_netcdf gives coordinates a fill value, which CF forbids."""
    for variable in dataset.variables.values():
        variable.encoding.setdefault("_FillValue", None)
    return dataset


def open_result(path: Path, kind: str, lazily: bool) -> xr.Dataset | Lines:
    """`kind` is the ending of the command's usual output."""
    if kind == ".geojson":
        return Lines(json.loads(path.read_bytes()))
    with NETCDF_LOCK:
        return open_dataset(path, lazily)


def open_dataset(path: Path, lazily: bool) -> xr.Dataset:
    how: dict[str, Any] = {"engine": "netcdf4", "decode_timedelta": False, "lock": NETCDF_LOCK}
    if path.is_dir():  # a split series
        files = sorted(path.glob("fields-[0-9][0-9][0-9][0-9]*.nc"))
        how |= {"data_vars": "minimal", "coords": "minimal", "compat": "override"}
        return keep_encoding(xr.open_mfdataset(files, combine="nested", concat_dim="time", **how))
    dataset = keep_encoding(xr.open_dataset(path, **how))
    if not lazily:
        with dataset:
            dataset.load()
        for owner in (dataset, *dataset.variables.values()):
            owner.encoding.pop("source", None)
    return dataset
