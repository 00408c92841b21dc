"""Sections of the benchmark on reading long archives, which they write for themselves."""

import argparse
import os
import shutil
from pathlib import Path

import netCDF4
import numpy as np
from runs import Array, Runner, median_times, table

FRAMES, SIDE = 2920, 304  # 1.08 GB of floats in each component
FILE_COUNTS = (1_000, 10_000)
REPEATS = 3


def create(path: Path, days: Array, side: int, chunk: tuple[int, int, int]) -> netCDF4.Dataset:
    """A file whose u and v are yet to be written."""
    file = netCDF4.Dataset(path, "w")
    degrees = np.arange(side) / 12
    axes = {
        "time": (days, "days since 1990-01-01"),
        "lat": (degrees, "degrees_north"),
        "lon": (degrees, "degrees_east"),
    }
    for name, (values, units) in axes.items():
        file.createDimension(name, len(values))
        file.createVariable(name, "f8", name).units = units
        file[name][:] = values
    for name in "uv":
        part = file.createVariable(name, "f4", tuple(axes), "zlib", complevel=1, chunksizes=chunk)
        part.units = "m/s"
    return file


def write_cells(file: netCDF4.Dataset, rows: slice) -> None:
    """Drifting cells, rounded to about 1 mm/s as products are."""
    day = file["time"][:].data[:, None, None]
    across = 1.9 * file["lon"][:].data + 0.2 * day
    along = 2.1 * file["lat"][rows].data[:, None] - 0.1 * day
    file["u"][:, rows] = np.round(400 * np.sin(across) * np.cos(along) + 50) / 1024
    file["v"][:, rows] = np.round(-400 * np.cos(across) * np.sin(along)) / 1024


def bytes_read() -> int:
    """By this process and its finished children."""
    return int(Path("/proc/self/io").read_text().split()[1])


def deep_chunks(runner: Runner, _options: argparse.Namespace) -> None:
    path = runner.scratch / "deep.nc"
    with create(path, np.arange(FRAMES) / 8, SIDE, (FRAMES, 16, 16)) as file:
        for first in range(0, SIDE, 16):
            write_cells(file, slice(first, first + 16))
    window = ("run", str(path), "--start", "1990-06-01", "--duration", "10d", "--spacing", "0.25")
    cases = {
        "The whole grid": window,
        "A 4° region": (*window, "--region", "10,14,10,14", "--domain", "7,17,7,17"),
        "The whole grid, 10 daily windows": (*window, "--every", "1d", "--count", "10"),
    }
    rows = []
    for name, arguments in cases.items():
        before = bytes_read()
        seconds = runner.timer(*arguments)()
        passes = (bytes_read() - before) / path.stat().st_size
        megabytes = runner.peak_megabytes(*arguments)
        rows.append([name, f"{seconds:.1f} s", f"{passes:.2f}", f"{megabytes:.0f} MB"])
    title = f"10 days of {FRAMES} x {SIDE} x {SIDE} floats in chunks of {FRAMES} x 16 x 16"
    table(title, ["Case", "Time", "Passes over the file", "Peak memory"], rows)
    path.unlink()


def many_files(runner: Runner, _options: argparse.Namespace) -> None:
    rows = []
    for count in FILE_COUNTS:
        folder = runner.scratch / f"{count} files"
        folder.mkdir()
        for day in range(count):
            with create(folder / f"{day:05}.nc", np.full(1, float(day)), 48, (1, 48, 48)) as file:
                write_cells(file, slice(None))
        os.environ["LTVE_CACHE"] = str(runner.scratch / "cache")
        timer = runner.timer("run", str(folder), "--start", "1991-01-01", "--duration", "30d")
        first = timer()
        (later,) = median_times([timer], REPEATS)
        rows.append([f"{count:,}", f"{first:.1f} s", f"{later:.2f} s"])
        shutil.rmtree(folder)
    table(
        "One 30-day window from a folder of netCDF-4 files", ["Files", "First run", "Later"], rows
    )
