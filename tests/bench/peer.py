"""NumbaCS on the benchmark's two cases: its warm time, its errors, and its end points."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np
from numbacs.diagnostics import ftle_grid_2D
from numbacs.flows import get_flow_2D, get_interp_arrays_2D, get_predefined_flow
from numbacs.integration import flowmap_grid_2D
from runs import Array

KM_PER_DAY = 86.4  # in 1 m/s


@dataclass
class PeerCase:
    flow: int  # the address of a compiled callback
    parameters: Array
    x: Array
    y: Array
    duration: float
    spline: object = None  # the callback holds bare pointers into these arrays

    def flow_map(self, stride: int, tolerance: float = 0) -> Array:
        """End points as [row, column, axis], at NumbaCS's default tolerances unless given."""
        options = {"rtol": tolerance, "atol": tolerance} if tolerance else {}
        x, y = self.x[::stride].copy(), self.y[::stride].copy()
        ends: Array = flowmap_grid_2D(
            self.flow, 0.0, self.duration, x, y, self.parameters, **options
        )
        return ends.transpose(1, 0, 2)

    def warm_timer(self) -> Callable[[], float]:
        """Compiles the flow map and FTLE, and returns a function that times them alone."""

        def timed(x: Array, y: Array) -> float:
            began = time.perf_counter()
            ends = flowmap_grid_2D(self.flow, 0.0, self.duration, x, y, self.parameters)
            ftle_grid_2D(ends, self.duration, x[1] - x[0], y[1] - y[0])
            return time.perf_counter() - began

        timed(self.x[:8], self.y[:8])
        return lambda: timed(self.x, self.y)


def axis(first: float, last: float, count: int) -> Array:
    return np.asarray(np.linspace(first, last, count), np.float64)


def ocean(velocity: Path) -> PeerCase:
    """NumbaCS's splines need even frames, so `velocity` must have them."""
    with netCDF4.Dataset(velocity) as file:
        file.set_auto_mask(False)
        days = (file["time"][:] - np.datetime64("2014-01-01", "s").astype(float)) / 86400
        u, v = (np.ascontiguousarray(file[name][:].transpose(0, 2, 1)) for name in "uv")
        spline = get_interp_arrays_2D(
            days, file["lon"][:], file["lat"][:], u * KM_PER_DAY, v * KM_PER_DAY
        )
    flow = get_flow_2D(*spline, spherical=2, extrap_mode="linear")
    return PeerCase(flow, np.array([1.0]), axis(180, 230, 601), axis(-17, 8, 301), 50.0, spline)


def double_gyre() -> PeerCase:
    flow, parameters, _ = get_predefined_flow("double_gyre", int_direction=1.0)
    parameters[2] = 0.1  # the paper's sway
    return PeerCase(flow, parameters, axis(0, 2, 499), axis(0, 1, 250), 15.0)
