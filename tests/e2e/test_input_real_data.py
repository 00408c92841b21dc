"""Every set of real data is read as netCDF4-python reads it, or is refused by name."""

import netCDF4
import numpy as np
import pytest
from input_files import as_read, info

EULERIAN = "{0}_eulerian_current_velocity"
# Variables, grid, first date, frames, and the stored units in m/s.
SETS = {
    "duacs": ("ugos, vgos", "120 x 56", "2016-07-07", 1, 1),
    "era5": ("u10, v10", "133 x 36", "2025-01-01", 120, 1),
    "globcurrent": (
        f"{EULERIAN.format('eastward')}, {EULERIAN.format('northward')}",
        "81 x 41",
        "2002-01-01",
        30,
        1,
    ),
    "hfradar": ("u, v", "196 x 187", "2018-03-01", 13, 0.01),
    "hycom": ("water_u, water_v", "51 x 51", "2020-11-01T12:00:00Z", 44, 1),
    "oscar-v1": ("u, v", "331 x 151", "2014-01-01", 72, 1),
    "oscar-v1/granules": ("u, v", "1080 x 481", "2014-01-01", 11, 1),
    "oscar-v2": ("u, v", "16 x 20", "2020-01-01", 3, 1),
    "pygnome": ("water_u, water_v", "26 x 52", "2023-03-02T12:00:00Z", 17, 1),
}


def first_frame(path, names):
    """Rising axes, and u and v as (lat, lon) with zero where either is missing."""
    with netCDF4.Dataset(path) as file:
        lon, lat = (
            next(file[name][:] for name in choices if name in file.variables)
            for choices in (("lon", "longitude"), ("lat", "latitude"))
        )
        pair = np.array([file[name][0].squeeze().filled(np.nan) for name in names], float)
        if file[names[0]].dimensions[-1].startswith("lat"):
            pair = pair.transpose(0, 2, 1)
    rows, columns = np.argsort(lat), lon < lon[0] + 359.99
    pair = np.where(np.isnan(pair).any(axis=0), 0, pair)[:, rows][..., columns]
    return lon[columns], lat[rows], *pair


@pytest.mark.parametrize("name", SETS)
def test_real_data(ltve, shared, name):
    variables, grid, start, frames, unit = SETS[name]
    folder = shared / "data" / name
    report = info(ltve, folder)
    assert report["variables"] == variables
    assert report["grid"] == f"{grid} nodes, geographic"
    assert report["dates"].split()[0] == start
    assert report["frames"].startswith(f"{frames},")
    assert report["longitude"].endswith("periodic") == name.endswith("granules")

    lon, lat, u, v = first_frame(min(folder.glob("*.nc*")), variables.split(", "))
    nodes = as_read(ltve, folder, "--steady", "--start", start)
    np.testing.assert_allclose(nodes["lon"], lon, rtol=0, atol=1e-4)
    np.testing.assert_allclose(nodes["lat"], lat, rtol=0, atol=1e-4)
    np.testing.assert_allclose(nodes["u"][0], u * unit, rtol=0, atol=1e-6)
    np.testing.assert_allclose(nodes["v"][0], v * unit, rtol=0, atol=1e-6)


def test_noisy_axes_come_out_round(ltve, shared):
    nodes = as_read(ltve, shared / "data/hycom")
    np.testing.assert_allclose(nodes["lon"], np.linspace(-98, -96, 51), rtol=0, atol=1e-12)
    np.testing.assert_array_equal(np.diff(nodes["time"]), 5 * 3600)
