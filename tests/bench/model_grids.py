"""Model grids: their cost beside a rectilinear one, and Parcels on NEMO's North Sea."""

import argparse
import importlib
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from runs import Array, Runner, errors, median_times, table

NODES, FRAMES, CELL = 300, 21, 4e3  # a day apart; m
RADIUS = 6371e3
NORTH_SEA = "models/nemo/northsea_orca025"
NORTH_SEA_SEEDS = (2.0, 7.0, 54.0, 57.5)
MARGIN = 8  # cells
DAYS, STEP, SAMPLES = 20, 3600, 21  # s


def curved(i: Array, j: Array, latitude: float) -> tuple[Array, Array]:
    """A bent, turned, conformal grid round a point on the prime meridian."""
    w = i - NODES / 2 + 1j * (j - NODES / 2)
    z = (w + 0.2j * w**2 / NODES) * np.exp(0.6j) * CELL / (2 * RADIUS)
    up, north, tilt = 1 - abs(z) ** 2, 2 * z.imag, np.radians(latitude)
    x, y = up * np.cos(tilt) - north * np.sin(tilt), 2 * z.real
    height = up * np.sin(tilt) + north * np.cos(tilt)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(height, np.hypot(x, y)))


def write_eddies(path: Path, latitude: float | None, staggered: bool) -> Path:
    """The same drifting eddies, cell for cell; rectilinear on the equator without a latitude."""
    index = np.arange(NODES, dtype=float)
    with netCDF4.Dataset(path, "w") as file:

        def put(name: str, dimensions: tuple[str, ...], values: Array, **words: str) -> None:
            for dimension, length in zip(dimensions, values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, length)
            file.createVariable(name, "f4" if values.ndim == 3 else "f8", dimensions)[:] = values
            file[name].setncatts(words)

        days = np.arange(FRAMES, dtype=float)
        put("time", ("time",), days, units="days since 2020-01-01")
        for axis, name in enumerate("uv"):
            end = f"_{name}" if staggered else ""
            i, j = np.meshgrid(*(index + 0.5 * (staggered and axis == k) for k in range(2)))
            across = np.pi / 12 * i + 0.3 * np.sin(days / 2)[:, None, None]
            along = np.pi / 12 * j + 0.3 * np.cos(days / 3)[:, None, None]
            values = -np.cos(across) * np.sin(along) if axis else np.sin(across) * np.cos(along)
            plane = (f"y{end}", f"x{end}")
            for k, (place, way) in enumerate((("lon", "east"), ("lat", "north"))):
                if place + end in file.variables:
                    continue
                if latitude is None:
                    nodes = np.degrees((index - NODES / 2) * CELL / RADIUS)
                    put(place, (plane[1 - k],), nodes, units=f"degrees_{way}")
                else:
                    put(place + end, plane, curved(i, j, latitude)[k], units=f"degrees_{way}")
            words = {"standard_name": f"sea_water_{'xy'[axis]}_velocity", "units": "m s-1"}
            put(name, ("time", *plane), 0.2 * values, coordinates=f"lon{end} lat{end}", **words)
    return path


def costs(run: Runner) -> Iterator[tuple[str, ...]]:
    """Every run has 361,000 seeds, all on water. The square has three to a cell each way."""
    square = ("--region", "-3.6,3.6,-3.6,3.6", "--spacing", "0.012")
    cap = ("--region", "-180,180,84.9,89.9", "--spacing", "0.0706")  # 5099 x 71 seeds
    cases = {
        "Rectilinear": (None, False, square),
        "Curved, A grid": (0.0, False, square),
        "Curved, C grid": (0.0, True, square),
        "Round the pole, C grid": (90.0, True, cap),
    }
    paths = [
        write_eddies(run.scratch / f"eddies{number}.nc", latitude, staggered)
        for number, (latitude, staggered, _) in enumerate(cases.values())
    ]
    columns = []
    for more in ((), ("--step", "4.85h"), ("--fields", "ftle")):
        timers = [
            run.timer("run", str(path), *case[2], "--duration", "20d", *more)
            for path, case in zip(paths, cases.values())
        ]
        times = median_times(timers, 3)
        columns.append([f"{taken:.2f} s, {taken / times[0]:.2f}" for taken in times])
    yield from zip(cases, *columns)


def finer(values: Array, times: int, offsets: tuple[float, float]) -> Array:
    """A cubic spline of an array at `offsets` from NEMO's T points, on cells `times` smaller."""
    ndimage = importlib.import_module("scipy.ndimage")
    places = [
        (np.arange(count * times) + offset + 0.5) / times - 0.5 - offset + MARGIN
        for count, offset in zip(values.shape, offsets)
    ]
    at = np.meshgrid(*places, indexing="ij")
    wider = np.pad(values, MARGIN, mode="reflect", reflect_type="odd")
    return np.asarray(ndimage.map_coordinates(wider, at, order=3))


def parcels_currents(peer: Any, folder: Path, times: int) -> Any:
    """The files as they are, or with cells and frame intervals `times` smaller."""
    mesh = folder / "coordinates.nc"
    files = {name: sorted(folder.glob(f"*{name}.nc")) for name in "UV"}
    if times == 1:
        return peer.FieldSet.from_nemo(
            {name: {"lon": mesh, "lat": mesh, "data": files[name]} for name in "UV"},
            {"U": "uos", "V": "vos"},
            {"lon": "glamf", "lat": "gphif", "time": "time_counter"},
            deferred_load=False,
        )
    seconds = np.arange(5 * times + 1) * 5 * 86400.0 / times
    data = {}
    for name, offsets in (("U", (0.0, 0.5)), ("V", (0.5, 0.0))):
        frames = []
        for path in files[name]:
            with netCDF4.Dataset(path) as file:
                values = file[f"{name.lower()}os"][0].filled(0).astype(float)
            frames.append(finer(values, times, offsets))
        spline = importlib.import_module("scipy.interpolate").CubicSpline
        data[name] = spline(seconds[::times], frames, bc_type="natural")(seconds).astype("f4")
    with netCDF4.Dataset(mesh) as file:
        lon, lat = (finer(file[name][0].data, times, (0.5, 0.5)) for name in ("glamf", "gphif"))
    axes = {"lon": lon, "lat": lat, "time": seconds}
    return peer.FieldSet.from_data(data, axes, interp_method="cgrid_velocity")


def parcels_ends(folder: Path, times: int, seeds: Array) -> tuple[Array, float]:
    """And the seconds that its compiled kernel took, without reading, compiling or writing."""
    warnings.simplefilter("ignore")
    peer = importlib.import_module("parcels")
    particles = peer.ParticleSet(
        parcels_currents(peer, folder, times),
        peer.JITParticle,
        lon=seeds[:, 0],
        lat=seeds[:, 1],
        time=0,
        lonlatdepth_dtype=np.float64,
    )
    kernel = particles.Kernel(peer.AdvectionRK4)
    particles.execute(kernel, runtime=STEP, dt=STEP, verbose_progress=False)
    began = time.perf_counter()
    particles.execute(kernel, endtime=DAYS * 86400.0, dt=STEP, verbose_progress=False)
    taken = time.perf_counter() - began
    ends = [particles.lon_nextloop, particles.lat_nextloop]  # `lon` and `lat` lag by a step
    return np.stack(ends, axis=-1), taken


def north_sea_case(options: argparse.Namespace, per_degree: int) -> tuple[tuple[str, ...], Array]:
    west, east, south, north = NORTH_SEA_SEEDS
    lon = west + np.arange(round((east - west) * per_degree) + 1) / per_degree
    lat = south + np.arange(round((north - south) * per_degree) + 1) / per_degree
    case = (
        *(str(options.data / NORTH_SEA), "--u", "uos", "--v", "vos", "--duration", f"{DAYS}d"),
        *("--region", ",".join(map(str, NORTH_SEA_SEEDS)), "--spacing", f"1/{per_degree}"),
        *("--samples", str(SAMPLES)),
    )
    return case, np.stack(np.meshgrid(lon, lat), axis=-1).reshape(-1, 2)


def agreement(run: Runner, options: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    case, seeds = north_sea_case(options, 8)
    ours = run.ends(*case, "--step", f"{STEP}s")[0].reshape(-1, 2)
    yield ("The distance travelled", *(f"{e / 1e3:.0f} km" for e in errors(seeds, ours, True)))
    for times in (1, 2, 4):
        apart = errors(parcels_ends(options.data / NORTH_SEA, times, seeds)[0], ours, True)
        name = "The files" if times == 1 else f"Their splines, {times} times as fine"
        yield (name, *(f"{e / 1e3:.2f} km" for e in apart))


def speed(run: Runner, options: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    case, seeds = north_sea_case(options, 48)
    theirs = parcels_ends(options.data / NORTH_SEA, 1, seeds)[1]
    yield (f"Parcels, {len(seeds)} particles", f"{theirs:.1f} s", "1")
    ways = {
        "ltve, the same steps, one thread": run.timer("run", *case, "--step", "1h", threads=1),
        "ltve, its own steps, one thread": run.timer("run", *case, threads=1),
        f"ltve, its own steps, {run.threads} threads": run.timer("run", *case),
    }
    for name, taken in zip(ways, median_times(list(ways.values()), 5)):
        yield (name, f"{taken:.3f} s", f"{theirs / taken:.0f}")


def model_grids(run: Runner, _: argparse.Namespace) -> None:
    heads = ("Grid", "Defaults", "RK4, 99 steps", "FTLE alone")
    table("Model grids: time, and its ratio to a rectilinear grid's", heads, costs(run))


def parcels(run: Runner, options: argparse.Namespace) -> None:
    if not (options.data / NORTH_SEA).is_dir():
        print(f"\nParcels is left out: {options.data / NORTH_SEA} is missing")
        return
    heads = ("Parcels is given", "Median", "99th percentile")
    table("The North Sea: Parcels' end points from ltve's", heads, agreement(run, options))
    table("The North Sea: time", ("Program", "Time", "Speed-up"), speed(run, options))
