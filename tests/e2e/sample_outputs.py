"""One of each kind of file that ltve writes, for the checks by other people's tools."""

import model_files
import numpy as np
import xarray as xr

# The seeds cross the date line and cover the island.
SEEDS = "--region 178,200,25,30 --spacing 0.5 --samples 5 --start 2020-01-16"
STATIONS = "--seeds stations.csv --samples 5 --start 2020-01-16 --duration -5d"
GYRE = "--flow double-gyre --spacing 1/8 --samples 5"
EVERY_FIELD = "--fields ftle,ltve_l2,ltve_frechet,ltve_hausdorff,fsle"
PATH_FIELDS = "--fields stretch_angle,lavd,dilation,path_length,endpoint,exit_time,fsle_aviso"
COMMANDS = {
    "velocity.nc": "interpolate ocean.nc --domain 175,205,22,34 --start 2020-01-16 --duration 5d",
    "trajectories.nc": f"integrate velocity.nc {SEEDS} --duration 5d",
    "fields.nc": f"fields trajectories.nc {EVERY_FIELD}",
    "backward-trajectories.nc": f"integrate ocean.nc {SEEDS} --duration -5d",
    "backward-fields.nc": "fields backward-trajectories.nc --deflate 4",
    "series.nc": f"run ocean.nc {SEEDS} --duration 5d --every 2d --count 3",
    "backward-series.nc": f"run ocean.nc {SEEDS} --duration -5d --every 2d --count 3",
    "means.nc": f"run ocean.nc {SEEDS} --duration -5d --every 9d --count 3 --average month "
    "--fields ftle,stretch_angle,endpoint",
    "stations.nc": f"run ocean.nc {STATIONS} --every 2d --count 3 --fields ftle,endpoint",
    "station-means.nc": f"run ocean.nc {STATIONS} --every 2d --count 3 --average all",
    "station-tracks.nc": f"integrate ocean.nc {STATIONS}",
    "analytic-trajectories.nc": f"integrate {GYRE}",
    "analytic-fields.nc": f"fields analytic-trajectories.nc {EVERY_FIELD}",
    "analytic-series.nc": f"run {GYRE} --every 1 --count 2",
    "path-trajectories.nc": f"integrate ocean.nc {SEEDS} --duration 5d {PATH_FIELDS}",
    "path-fields.nc": f"fields path-trajectories.nc {PATH_FIELDS}",
    "model-velocity.nc": "interpolate his.nc",
    "cartesian-velocity.nc": "interpolate basin.nc",
    "cartesian-trajectories.nc": "integrate cartesian-velocity.nc --duration 1d --samples 5",
    "cartesian-fields.nc": "fields cartesian-trajectories.nc",
}


def write_basin(path):
    """A rotating basin on axes in km, with a model's calendar."""
    axis = np.arange(-40.0, 41, 10)
    x, y = np.meshgrid(axis, axis)
    days = {"units": "days since 2001-02-28", "calendar": "360_day"}
    xr.Dataset(
        {
            "u": (("time", "y", "x"), [-y / 200] * 3, {"units": "m/s"}),
            "v": (("time", "y", "x"), [x / 200] * 3, {"units": "m/s"}),
        },
        {
            "time": ("time", [0.0, 1, 2], days),
            "y": ("y", axis, {"units": "km"}),
            "x": ("x", axis, {"units": "km"}),
        },
    ).to_netcdf(path)


def make_output(program, name):
    """Makes the named file, and first those that it comes from."""
    path = program.folder / name
    if name == "ocean.nc":
        program("synthetic-ocean", "-o", name)
    elif name == "basin.nc":
        write_basin(path)
    elif name == "his.nc":
        model_files.save(model_files.roms(model_files.curved()), program.folder)
    else:
        words = COMMANDS[name].split()
        if "--seeds" in words:
            (program.folder / "stations.csv").write_text("name,lon,lat\nA,180,26\nBé,-170,29\n")
        if words[1].endswith(".nc") and not (program.folder / words[1]).exists():
            make_output(program, words[1])
        program(*words, "-o", name)
    return path
