"""Small files of currents, and ways to watch the program that works on them."""

import subprocess
import sys
import time
from contextlib import contextmanager

import netCDF4
import numpy as np

DAY = 86400.0
RADIUS = 6371000.0
ALL_FIELDS = "ftle,ltve_l2,ltve_frechet,ltve_hausdorff,fsle"
LAND, LEFT_DOMAIN, TOUCHED_LAND, NEIGHBOUR_LEFT_DOMAIN = 1, 2, 4, 8
NEIGHBOUR_TOUCHED_LAND, MET_GAP = 16, 32


def eddies(day, y, x):
    """Drifting eddies, in m/s, that repeat every 360 degrees."""
    across, along = np.radians(36 * x) + 0.21 * day, np.radians(40 * y) - 0.13 * day
    return 0.5 * np.sin(across) * np.cos(along) + 0.05, -0.5 * np.cos(across) * np.sin(along)


def still(day, y, x):
    return 0, 0


class Currents:
    """A velocity function on a grid, with days counted from 2014-01-01. NaN is missing."""

    def __init__(self, velocity=eddies, x=None, y=None, days=range(0, 24, 2), plane=False):
        self.x = np.arange(10, 30.1, 0.5) if x is None else np.array(x, float)
        self.y = np.arange(-5, 10.1, 0.5) if y is None else np.array(y, float)
        self.days = np.array(days, float)
        self.plane = plane  # x and y are in km
        grid = np.meshgrid(self.days, self.y, self.x, indexing="ij")
        self.u, self.v = (part + np.zeros_like(grid[0]) for part in velocity(*grid))

    def with_land(self, west, east, south, north):
        rows, columns = (self.y >= south) & (self.y <= north), (self.x >= west) & (self.x <= east)
        self.u[:, np.outer(rows, columns)] = np.nan
        return self

    def write(self, path, frames=slice(None), calendar="standard", land_mask=None):
        names = ("time", "y", "x") if self.plane else ("time", "lat", "lon")
        units = ("km", "km") if self.plane else ("degrees_north", "degrees_east")
        axes = zip(names, (self.days[frames], self.y, self.x), ("days since 2014-01-01", *units))
        with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
            file.institution = "The Test Basin"
            for name, nodes, unit in axes:
                file.createDimension(name, len(nodes))
                file.createVariable(name, "f8", (name,))[:] = nodes
                file[name].units = unit
            file["time"].calendar = calendar
            for name, values in (("u", self.u), ("v", self.v)):
                file.createVariable(name, "f8", names)[:] = values[frames]
                file[name].units = "m s-1"
            if land_mask is not None:
                file.createVariable("mask", "i1", names[1:])[:] = land_mask
                file["mask"].standard_name = "land_binary_mask"
        return path

    def write_each(self, folder, frames=None):
        folder.mkdir(exist_ok=True)
        for frame in range(len(self.days)) if frames is None else frames:
            self.write(folder / f"frame{frame:05}.nc", slice(frame, frame + 1))
        return folder


def island():
    return Currents().with_land(19, 21, 1, 3)


def globe(days=range(0, 24, 2)):
    return Currents(x=np.arange(0, 360, 2), y=np.arange(-12, 13, 2), days=days)


def read(path):
    """Every variable, with NaN for the fill value."""
    with netCDF4.Dataset(path) as file:
        values = {name: variable[:] for name, variable in file.variables.items()}
    return {
        name: np.ma.filled(array, np.nan) if array.dtype.kind == "f" else np.ma.getdata(array)
        for name, array in values.items()
    }


def attributes(path):
    with netCDF4.Dataset(path) as file:
        return file.__dict__


def fields_from(ltve, *arguments, **options):
    """The variables of `ltve run` for one window, without the time axis."""
    ltve("run", *arguments, "-o", "fields.nc", **options)
    values = read(ltve.folder / "fields.nc")
    return {name: array[0] if array.ndim == 3 else array for name, array in values.items()}


def tracks_from(ltve, *arguments, **options):
    """x and y as [row, column, sample] from the seed onward, and the status of each seed."""
    ltve("integrate", *arguments, "-o", "trajectories.nc", **options)
    path = ltve.folder / "trajectories.nc"
    values, settings = read(path), attributes(path)
    shape = settings["seed_rows"], settings["seed_columns"]
    onward = 1 if settings["duration"] > 0 else -1
    x, y = (values[name] for name in (("lon", "lat") if "lon" in values else ("x", "y")))
    x, y = (part.reshape(*shape, -1)[..., ::onward] for part in (x, y))
    return x, y, values["status"].reshape(shape)


def assert_same_values(first, second):
    assert first.keys() == second.keys()
    for name in first:
        np.testing.assert_array_equal(first[name], second[name], err_msg=name)


def assert_close(found, expected, tolerance):
    """The same places must be NaN, and not all of them."""
    assert np.isfinite(found).any()
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def temporaries(folder):
    return list(folder.rglob(".*.tmp"))


def is_writing(folder, name):
    """Whether the temporary of the output `name` has something in it."""
    try:
        return any(path.stat().st_size for path in folder.glob(f".{name}.*.tmp"))
    except FileNotFoundError:
        return False


@contextmanager
def running(command, folder, **options):
    """A process that is killed on leaving, so that a failed test does not wait for it."""
    with subprocess.Popen(list(map(str, command)), cwd=folder, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def interrupt(command, folder, ready, number, **options):
    """Sends a signal once `ready()`. False if the command had finished by then."""
    with running(command, folder, **options) as process:
        deadline = time.monotonic() + 120
        while process.poll() is None and not ready():
            assert time.monotonic() < deadline
            time.sleep(0.001)
        process.send_signal(number)
        assert process.wait(60) in (0, -number)
        return process.returncode != 0


def peak_megabytes(ltve, *arguments):
    # A child's peak includes its parent's size at the fork, so a small parent goes between.
    script = (
        "import os, sys; child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ);"
        "_, status, usage = os.wait4(child, 0); print(usage.ru_maxrss); sys.exit(bool(status))"
    )
    command = [sys.executable, "-S", "-c", script, ltve.path, *arguments, "--threads", 1, "-q"]
    return int(subprocess.check_output(list(map(str, command)), cwd=ltve.folder)) / 1000
