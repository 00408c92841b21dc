"""A made-up global product of daily frames at 1/12°, and what a region or a series of it costs."""

import argparse
from pathlib import Path

import netCDF4
import numpy as np
from runs import Runner, median_times, table

DAYS = 38  # two 30-day windows, with the spline's margins
START = ("--start", "2020-01-04")
WAVES = 6


def write_globe(path: Path) -> Path:
    """Drifting eddies 100 to 300 km across, with speeds near 0.15 m/s. There is no land."""
    if path.exists():
        return path
    lon, lat = np.arange(4320) / 12 - 180, np.arange(2041) / 12 - 80
    random = np.random.default_rng(16)
    across, along = random.integers(60, 180, (2, WAVES, 1))
    turning = random.uniform(-0.1, 0.1, (2, WAVES, 1))
    with netCDF4.Dataset(path, "w") as file:
        for name, nodes, units in (
            ("time", np.arange(DAYS), "days since 2020-01-01"),
            ("lat", lat, "degrees_north"),
            ("lon", lon, "degrees_east"),
        ):
            file.createDimension(name, len(nodes))
            file.createVariable(name, "f8", (name,))[:] = nodes
            file[name].units = units
        for name in ("uo", "vo"):
            file.createVariable(name, "i2", ("time", "lat", "lon"), chunksizes=(1, 256, 256))
            file[name].setncatts({"units": "m s-1", "scale_factor": 1e-4})
        file.set_auto_scale(False)
        for day in range(DAYS):
            x = (across * np.radians(lon) + turning[0] * day).astype("f4")
            y = (along * np.radians(lat) + turning[1] * day).astype("f4")
            size = (1200 / np.hypot(across, along)).astype("f4")
            file["uo"][day] = ((size * along * np.cos(y)).T @ np.sin(x)).astype("i2")
            file["vo"][day] = ((size * -across * np.sin(y)).T @ np.cos(x)).astype("i2")
    return path


def global_region(run: Runner, _: argparse.Namespace) -> None:
    source = str(write_globe(run.scratch / "globe.nc"))
    rows = []
    for duration, domain in (("5d", "18,26,-40,-32"), ("30d", "15,29,-43,-29")):
        case = ("run", source, *START, "--duration", duration, "--region", "20,24,-38,-34")
        tight, free = median_times([run.timer(*case, "--domain", domain), run.timer(*case)], 5)
        memory = f"{run.peak_megabytes(*case):.0f} MB"
        rows.append((duration, f"{tight:.3f} s", f"{free:.3f} s", f"{free / tight:.2f}", memory))
    table(
        "A 4° region of a global 1/12° product",
        ("Window", "Tight --domain", "No --domain", "Ratio", "Peak memory"),
        rows,
    )


def global_series(run: Runner, _: argparse.Namespace) -> None:
    source = str(write_globe(run.scratch / "globe.nc"))
    seconds, megabytes = run.time_and_memory(
        "run", source, *START, "--duration", "30d", "--every", "1d", "--count", "2"
    )
    table(
        "A global series at 1/12°, 30-day windows",
        ("Time for a window", "Peak memory"),
        [(f"{seconds / 2:.0f} s", f"{megabytes / 1000:.2f} GB")],
    )
