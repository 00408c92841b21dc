"""A Dataset's variables as a file would store them, whether or not xarray has decoded them.

It only undoes what xarray did. What the words and numbers mean is left to libltve.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from inspect import signature
from typing import Any

import numpy as np
import xarray as xr
from xarray.coding.times import encode_cf_datetime

# Decoding moves these from the attributes to the encoding.
PACKING = ("scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned")
LINKS = ("coordinates", "grid_mapping", "bounds", "cell_measures", "formula_terms")
# Newer versions of xarray warn of fractions unless they are asked for.
AS_FLOATS: dict[str, Any] = (
    {"dtype": np.dtype("f8")} if "dtype" in signature(encode_cf_datetime).parameters else {}
)
EPOCH = "seconds since 1970-01-01 00:00:00"


class Numbers:
    def __init__(self, variable: xr.Variable) -> None:
        self.variable = variable
        self.dims = [str(name) for name in variable.dims]
        self.shape = variable.shape
        encoding = variable.encoding
        moved = {key: encoding[key] for key in PACKING + LINKS if encoding.get(key) is not None}
        self.attrs: dict[Any, Any] = {**moved, **variable.attrs}
        self.packing = {key: moved[key] for key in PACKING if key in moved.keys() - variable.attrs}
        own = {"b": "i1", "M": "f8", "m": "f8", "O": "f8"}.get(variable.dtype.kind, variable.dtype)
        stored = np.dtype(encoding.get("dtype", own))
        is_changed = self.packing or variable.dtype.kind in "MmO"
        self.dtype = stored if is_changed and stored.kind in "iuf" else np.dtype(own)
        if self.dtype.kind == "f" and self.dtype.itemsize != 8:
            self.dtype = np.dtype("f4" if self.dtype.itemsize < 8 else "f8")

    def as_stored(self, values: Any) -> Any:
        scale = np.float64(np.ravel(self.packing.get("scale_factor", 1))[0])
        offset = np.float64(np.ravel(self.packing.get("add_offset", 0))[0])
        is_whole = self.dtype.kind != "f" and values.dtype.kind == "f"
        if scale != 1 or offset != 0:
            decoded, values = values, (values.astype("f8") - offset) / scale
            if is_whole:
                # xarray may have decoded in single precision. Values that were changed since then
                # lie further from a whole number, and are not rounded.
                slack = 4 * np.finfo(decoded.dtype).eps * (abs(values) + abs(offset / scale))
                whole = np.rint(values)
                values = np.where(abs(values - whole) <= slack, whole, values)
        fill = self.packing.get("_FillValue", self.packing.get("missing_value"))
        if is_whole and fill is not None:
            return np.where(np.isnan(values), np.float64(np.ravel(fill)[0]), values)
        return values


class Dates(Numbers):
    def __init__(self, variable: xr.Variable, calendar: str) -> None:
        super().__init__(variable)
        self.attrs["units"] = variable.encoding.get("units", EPOCH)
        self.attrs["calendar"] = calendar
        self.packing = {}
        for key in PACKING:
            self.attrs.pop(key, None)

    def as_stored(self, values: Any) -> Any:
        numbers = np.full(values.shape, np.nan)
        known = (
            ~np.isnat(values) if values.dtype.kind == "M" else np.not_equal(values, np.array(None))
        )
        if known.any():
            units, calendar = self.attrs["units"], self.attrs["calendar"]
            numbers[known] = encode_cf_datetime(values[known], units, calendar, **AS_FLOATS)[0]
        return numbers


class Durations(Numbers):
    def __init__(self, variable: xr.Variable) -> None:
        super().__init__(variable)
        self.attrs = {key: value for key, value in self.attrs.items() if key not in PACKING}
        self.attrs["units"], self.dtype = "seconds", np.dtype("f8")

    def as_stored(self, values: Any) -> Any:
        return values / np.timedelta64(1, "s")


def characters(name: Hashable, variable: xr.Variable) -> Numbers:
    """Text is small, and is read at once."""
    texts = np.asarray(variable.values)
    if texts.dtype.kind != "S":
        texts = np.char.encode(texts.astype(str), "utf-8")
    if texts.dtype.itemsize == 1:
        return Numbers(xr.Variable(variable.dims, texts, variable.attrs))
    letters = np.ascontiguousarray(texts).view("S1").reshape(*texts.shape, texts.dtype.itemsize)
    return Numbers(xr.Variable((*variable.dims, f"{name}_length"), letters, variable.attrs))


def stored_form(name: Hashable, variable: xr.Variable) -> Numbers | None:
    """None if a file could not hold it."""
    kind = variable.dtype.kind
    first = variable[(0,) * variable.ndim].values.item() if kind == "O" and variable.size else None
    if kind in "SUT" or isinstance(first, (str, bytes)):
        return characters(name, variable)
    if hasattr(first, "calendar"):
        return Dates(variable, getattr(first, "calendar"))  # noqa: B009
    if not isinstance(variable.dtype, np.dtype):  # such as pandas' dates with a zone
        return None
    if kind == "M":
        calendar = str(variable.encoding.get("calendar", "standard")).lower()
        return Dates(variable, calendar if "gregorian" in calendar else "standard")
    return Durations(variable) if kind == "m" else Numbers(variable) if kind in "biuf" else None


def stored_variables(dataset: xr.Dataset) -> Mapping[str, Numbers]:
    forms = {str(name): stored_form(name, item) for name, item in dataset.variables.items()}
    found = {name: form for name, form in forms.items() if form}
    loose = {str(name): item for name, item in dataset.coords.items() if name not in dataset.dims}
    for name in found.keys() & set(map(str, dataset.data_vars)):
        form = found[name]
        named = str(form.attrs.get("coordinates", "")).split()
        # Selecting one depth leaves a coordinate with no dimension, which the file did not name.
        more = [
            other
            for other, item in loose.items()
            if other not in named and set(item.dims) <= set(form.dims) and not (named and item.dims)
        ]
        if more:
            form.attrs["coordinates"] = " ".join(named + more)
    return found
