"""Lends a Dataset to libltve, which reads it as it reads a file: a block at a time."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from . import library
from .errors import InputError, UsageError
from .read_ahead import ReadAhead
from .stored_form import stored_variables
from .worker import Worker

# By their numbers in ltve_type.
TYPES = dict(enumerate("i1 S1 i2 i4 f4 f8 u1 u2 u4 i8 u8".split(), start=1))  # noqa: SIM905
NUMBERS = {code: number for number, code in TYPES.items()}


def encoded(name: Hashable) -> bytes:
    return str(name).replace("/", "_").encode(errors="replace")


def set_attributes(
    handle: Any, variable: bytes | None, attrs: Mapping[Any, Any], dtype: Any = None
) -> None:
    """Those that a file could not hold are left out."""
    for name, value in attrs.items():
        with suppress(ValueError):
            values = np.ravel(value)
            if values.dtype.kind in "SU":
                words = (item if isinstance(item, bytes) else os.fsencode(item) for item in values)
                values = np.frombuffer(b" ".join(words), "S1")
            elif values.dtype.kind == "b":
                values = values.astype("i1")
            elif name in ("_FillValue", "missing_value") and dtype == np.float32:
                values = values.astype(dtype)  # Zarr's attributes have no type
            if number := NUMBERS.get(values.dtype.str[1:]):
                data = values.astype(TYPES[number]).tobytes()
                described = (variable, encoded(name), number, values.size, data)
                library.call("dataset_set_attribute", handle, *described)


class Loan:
    """Make it on the caller's thread, since it may read a little. Open it on the worker's."""

    def __init__(self, data: xr.Dataset | xr.DataArray) -> None:
        if isinstance(data, xr.DataArray):
            data = data.to_dataset(name=data.name or "values")
        for name, variable in data.variables.items():
            if variable.ndim > 2 and not variable.size:
                sizes = ", ".join(f"{dim}: {size}" for dim, size in variable.sizes.items())
                raise InputError(f"the Dataset's {name} is empty ({sizes})")
        self.attrs = data.attrs
        forms = stored_variables(data)
        self.variables = [(name, form) for name, form in forms.items() if all(form.shape)]
        self.readers = [ReadAhead(form.variable) for _, form in self.variables]

    def fill(
        self, worker: Worker, index: int, start: Any, count: Any, kind: int, address: int
    ) -> None:
        form, reader = self.variables[index][1], self.readers[index]
        block = tuple(slice(start[i], start[i] + count[i]) for i in range(len(form.shape)))
        if isinstance(getattr(form.variable, "_data", None), np.ndarray):
            values = form.variable.data[(*block, ...)]
        else:
            values = worker.ask_caller(lambda: reader.read(block))
        memory = (ctypes.c_char * (values.size * np.dtype(TYPES[kind]).itemsize)).from_address(
            address
        )
        with np.errstate(all="ignore"):
            np.frombuffer(memory, TYPES[kind]).reshape(values.shape)[...] = form.as_stored(values)

    def open(self, worker: Worker) -> bytes:
        """Returns the path that stands for it until the worker ends."""
        read = worker.callback(library.ReadFunction, lambda _, *asked: self.fill(worker, *asked))
        handle = library.create("dataset_create", read, None)
        worker.cleanup.callback(library.load().ltve_dataset_free, handle)
        set_attributes(handle, None, self.attrs)
        for name, form in self.variables:
            rank = len(form.shape)
            dims = (ctypes.c_char_p * rank)(*map(encoded, form.dims))
            lengths = (ctypes.c_size_t * rank)(*form.shape)
            described = (encoded(name), NUMBERS[form.dtype.str[1:]], rank, dims, lengths)
            try:
                library.call("dataset_add_variable", handle, *described)
            except UsageError as error:
                raise InputError(str(error)) from None
            set_attributes(handle, encoded(name), form.attrs, form.dtype)
        return bytes(library.load().ltve_dataset_path(handle))
