"""Compares FTLE from OpenDrift's or Parcels' trajectories with that of `ltve run`.

Both tools interpolate velocity linearly. Each is run on the data's own grid and on one refined
by `ltve interpolate`: a difference that is due to their interpolation shrinks on the second.
"""

import argparse
import importlib
import subprocess
import sys
import tempfile
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

xarray: Any = importlib.import_module("xarray")

START = datetime(2014, 1, 21)
DAYS = 20
STEP = timedelta(hours=3)
DOMAIN = "160,205,-12,16"
WEST, EAST, SOUTH, NORTH, SEEDS_PER_DEGREE = 175, 190, -3, 7, 6
GRIDS = {"own": [], "refined": ["--resolution", "1/12", "--interval", "1d"]}


def seeds() -> tuple[Any, Any]:
    lon, lat = np.meshgrid(
        np.linspace(WEST, EAST, (EAST - WEST) * SEEDS_PER_DEGREE + 1),
        np.linspace(SOUTH, NORTH, (NORTH - SOUTH) * SEEDS_PER_DEGREE + 1),
    )
    return lon.ravel(), lat.ravel()


def run_opendrift(velocity: Path, sign: int, output: Path) -> None:
    reader = importlib.import_module("opendrift.readers.reader_netCDF_CF_generic")
    model = importlib.import_module("opendrift.models.oceandrift").OceanDrift(loglevel=40)
    model.add_reader(reader.Reader(str(velocity)))
    model.set_config("general:use_auto_landmask", False)
    model.set_config("environment:constant:land_binary_mask", 0)
    model.set_config("drift:advection_scheme", "runge-kutta4")
    lon, lat = seeds()
    model.seed_elements((lon + 180) % 360 - 180, lat, time=START)
    model.run(
        duration=timedelta(days=DAYS),
        time_step=sign * STEP,
        time_step_output=timedelta(days=1),
        outfile=str(output),
        export_variables=[],
    )


def run_parcels(velocity: Path, sign: int, output: Path) -> None:
    warnings.filterwarnings("ignore", "'where' used without 'out'")
    parcels = importlib.import_module("parcels")
    axes = {name: name for name in ("lon", "lat", "time")}
    # Only the extra step below, which is not written, may pass the last frame.
    flow = parcels.FieldSet.from_netcdf(
        str(velocity), {"U": "u", "V": "v"}, axes, allow_time_extrapolation=True
    )
    lon, lat = seeds()
    particles = parcels.ParticleSet(
        flow, parcels.JITParticle, lon=lon, lat=lat, time=np.datetime64(START)
    )
    store = output.with_suffix(".zarr")
    particles.execute(
        parcels.AdvectionRK4,
        runtime=timedelta(days=DAYS) + STEP,  # or it may not write the last day
        dt=sign * STEP,
        output_file=particles.ParticleFile(str(store), outputdt=timedelta(days=1)),
        verbose_progress=False,
    )
    xarray.open_zarr(store).to_netcdf(output)


def convert_as_documented(folder: Path) -> Path:
    """Runs the manual's own lines, which turn tracks.parquet into tracks.nc."""
    manual = (Path(__file__).parents[2] / "docs/other-trajectories.md").read_text()
    lines = next(block for block in manual.split("```") if "tracks.parquet" in block)
    subprocess.run([sys.executable, "-c", lines.removeprefix("python")], cwd=folder, check=True)
    return folder / "tracks.nc"


def run_parcels4(velocity: Path, sign: int, output: Path) -> None:
    parcels = importlib.import_module("parcels")
    data = xarray.load_dataset(velocity).fillna(0)
    grid = parcels.convert.copernicusmarine_to_sgrid(fields={"U": data.u, "V": data.v})
    flow = parcels.FieldSet.from_sgrid_conventions(grid, mesh="spherical")
    lon, lat = seeds()
    particles = parcels.ParticleSet(flow, x=lon, y=lat, t=np.full(lon.size, np.datetime64(START)))
    particles.execute(
        parcels.kernels.AdvectionRK4,
        runtime=timedelta(days=DAYS),
        dt=sign * STEP,
        output_file=parcels.ParticleFile(
            output.with_name("tracks.parquet"), outputdt=timedelta(days=1), mode="w"
        ),
        verbose_progress=False,
    )
    convert_as_documented(output.parent).rename(output)


TOOLS = {"opendrift": run_opendrift, "parcels": run_parcels, "parcels4": run_parcels4}


def agreement(theirs: Path, ours: Path) -> str:
    a, b = xarray.load_dataset(theirs), xarray.load_dataset(ours)
    np.testing.assert_array_equal(a.time_bnds, b.time_bnds)
    np.testing.assert_allclose(a.lon, b.lon)
    usable = ((a.status.values | b.status.values) == 0) & np.isfinite(a.ftle.values + b.ftle.values)
    first, second = a.ftle.values[usable], b.ftle.values[usable]
    median, high = np.percentile(np.abs(first - second), [50, 95])
    return (
        f"{usable.sum()} seeds, median FTLE {np.median(second):.4f} /day; "
        f"correlation {np.corrcoef(first, second)[0, 1]:.5f}; "
        f"difference: median {median:.5f}, 95th percentile {high:.5f} /day"
    )


def compare(tool: str, program: Path, currents: Path, sign: int, folder: Path) -> None:
    def ltve(*arguments: str | Path) -> None:
        subprocess.run([program, *arguments, "--quiet"], check=True)

    window = ["--domain", DOMAIN, "--start", START.isoformat(), "--duration", f"{sign * DAYS}d"]
    mesh = ["--region", f"{WEST},{EAST},{SOUTH},{NORTH}", "--spacing", f"1/{SEEDS_PER_DEGREE}"]
    ours, theirs = folder / "ours.nc", folder / "theirs.nc"
    ltve("run", currents, *window, *mesh, "--samples", str(DAYS + 1), "--step", "3h", "-o", ours)
    for grid, refinement in GRIDS.items():
        velocity, tracks = folder / f"{grid}.nc", folder / f"{grid}-tracks.nc"
        ltve("interpolate", currents, *window, *refinement, "-o", velocity)
        TOOLS[tool](velocity, sign, tracks)
        ltve("fields", tracks, "-o", theirs)
        print(f"{tool}, {sign * DAYS:+} d, {grid} grid: {agreement(theirs, ours)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", choices=TOOLS, help="it must be installed for this Python")
    parser.add_argument("currents", type=Path, help="OSCAR third-degree currents of early 2014")
    parser.add_argument("--ltve", type=Path, default=Path("build/ltve"), help="the program")
    arguments = parser.parse_args()
    for sign in (1, -1):
        with tempfile.TemporaryDirectory() as folder:
            compare(arguments.tool, arguments.ltve, arguments.currents, sign, Path(folder))


if __name__ == "__main__":
    main()
