"""LAVD beside NumbaCS's, on Agulhas rings in a plane: agreement and speed."""

import argparse
from pathlib import Path
from time import perf_counter

import netCDF4
import numpy as np
from runs import Array, Runner, median_times, table

START, DAYS, SAMPLES = 21.0, 25.0, 50  # the samples are NumbaCS's default
X: Array = np.linspace(-8, 4, 481, dtype=float)
Y: Array = np.linspace(-36, -24, 481, dtype=float)
CASE = ("--region=-8,4,-36,-24", "--spacing=0.025", "--start=2000-01-22", "--duration=25d")


def vorticity_of(x: Array, y: Array, u: Array, v: Array) -> tuple[Array, Array, Array]:
    """The curl of SciPy's splines of [time][x][y], on a grid three times as fine."""
    from scipy.interpolate import CubicSpline

    fine_x, fine_y = (np.linspace(axis[0], axis[-1], 3 * len(axis) - 2) for axis in (x, y))

    def sampled(values: Array, along_x: int, along_y: int) -> Array:
        across = CubicSpline(x, values, axis=1, bc_type="natural")(fine_x, along_x)
        return np.asarray(CubicSpline(y, across, axis=2, bc_type="natural")(fine_y, along_y))

    return fine_x, fine_y, np.ascontiguousarray(sampled(v, 1, 0) - sampled(u, 0, 1))


class PeerLavd:
    """Its splines are fitted, and its code compiled, outside the time that is taken."""

    def __init__(self, source: Path) -> None:
        from numbacs import flows

        with netCDF4.Dataset(source) as file:
            days, x, y = (np.asarray(file[name][:]) for name in ("time", "x", "y"))
            u, v = (file[name][:].filled(0).transpose(0, 2, 1).astype(float, "C") for name in "uv")
        self.spline = flows.get_interp_arrays_2D(days, x, y, u, v)  # the flow points into it
        self.flow = flows.get_flow_2D(*self.spline)
        curl = flows.get_interp_arrays_scalar(days, *vorticity_of(x, y, u, v))
        self.vorticity = flows.get_callable_scalar(*curl)
        self.timed(X[:8].copy(), Y[:8].copy())

    def timed(self, x: Array = X, y: Array = Y) -> float:
        from numbacs.diagnostics import lavd_grid_2D
        from numbacs.integration import flowmap_n_grid_2D

        points = [axis.ravel() for axis in np.meshgrid(x, y, indexing="ij")]
        began = perf_counter()
        paths, times = flowmap_n_grid_2D(self.flow, START, DAYS, x, y, np.ones(1), n=SAMPLES)
        self.values = lavd_grid_2D(paths, times, DAYS, self.vorticity, *points).T / DAYS
        return perf_counter() - began


def lavd(run: Runner, options: argparse.Namespace) -> None:
    source = options.data / "altimetry/agulhas_flat.nc"
    theirs = PeerLavd(source)
    case = ("run", str(source), *CASE, f"--samples={SAMPLES}", "--fields=lavd")
    timers = [run.timer(*case, level=level) for level in run.levels()]
    peer_time, *times = median_times([theirs.timed, *timers], 3)
    rows = [("NumbaCS, warm", f"{peer_time:.2f} s", "1")]
    rows += [
        (f"ltve, {level}", f"{time:.3f} s", f"{peer_time / time:.1f}")
        for level, time in zip(run.levels(), times)
    ]
    table("LAVD", ("Program", "Time", "Speed-up"), rows)
    with netCDF4.Dataset(run.scratch / "fields.nc") as file:
        free = file["status"][0] == 0
        ours, peer = np.asarray(file["lavd"][0][free]), theirs.values[free]
    apart = np.percentile(abs(ours - peer), [50, 99])
    figures = [f"{figure:.5g}" for figure in (np.corrcoef(ours, peer)[0, 1], *apart, ours.mean())]
    table("LAVD per day", ("Correlation", "Median difference", "99th", "Mean value"), [figures])
