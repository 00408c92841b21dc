"""Made-up currents: a meandering jet, drifting eddies and an island.

The velocity is the curl of a stream function, so it has no divergence and flows round the island.
"""

from __future__ import annotations

import argparse
from datetime import date
from pathlib import Path

import netCDF4
import numpy as np
from numpy.typing import NDArray

from .staged_file import staged

Array = NDArray[np.float64]

EPOCH, FIRST_DAY = date(1992, 10, 5), date(2020, 1, 1)
DAYS = np.arange(0, 125, 5)
LONGITUDE = 170 + np.arange(151) / 3
LATITUDE = 46 - np.arange(85) / 3  # falling, as in OSCAR

JET_LATITUDE, JET_WIDTH, JET_SPEED = 33.0, 1.1, 0.55  # degrees, degrees, m/s
ISLAND = (196.0, 27.5, 1.5, 0.9)  # centre and half axes in degrees
# Centre on the first day, radius (degrees), top speed (m/s; clockwise if positive), and
# westward drift (degrees a day).
EDDIES = (
    (184.0, 37.2, 1.3, 0.35, 0.020),
    (190.5, 37.8, 1.1, -0.30, 0.030),
    (197.0, 37.0, 1.5, 0.40, 0.025),
    (204.0, 37.6, 1.2, -0.30, 0.020),
    (183.5, 28.6, 1.2, -0.35, 0.020),
    (189.5, 27.8, 1.4, 0.30, 0.030),
    (201.5, 29.0, 1.1, -0.35, 0.015),
    (206.5, 27.4, 1.4, 0.30, 0.025),
)


def island_distance(lon: Array, lat: Array) -> Array:
    """1 on the coast, and less on land."""
    east, north = (lon - ISLAND[0]) / ISLAND[2], (lat - ISLAND[1]) / ISLAND[3]
    distance: Array = np.hypot(east, north - 0.35 * east)
    return distance


def stream_function(lon: Array, lat: Array, day: float) -> Array:
    """In degrees times m/s. It is brought to zero on the island's coast."""
    axis = (
        JET_LATITUDE
        + 1.3 * np.sin(2 * np.pi * (lon / 11 - day / 90))
        + 0.4 * np.sin(2 * np.pi * (lon / 6.5 - day / 32))
    )
    psi: Array = -JET_SPEED * JET_WIDTH * (1 + np.tanh((lat - axis) / JET_WIDTH))
    psi += 0.13 * np.sin(2 * np.pi * (lon / 8 + day / 150)) * np.sin(2 * np.pi * lat / 6.5)
    for east, north, radius, speed, drift in EDDIES:
        across = (lon - east + drift * day) * np.cos(np.radians(north))
        along = lat - north - 0.4 * np.sin(2 * np.pi * day / 45 + east)
        psi += speed * radius * np.exp(0.5 - (across**2 + along**2) / (2 * radius**2))
    psi *= np.tanh(np.maximum(island_distance(lon, lat) - 1, 0) * 1.5) ** 2
    return psi


def velocity(day: float) -> tuple[Array, Array]:
    lon, lat = np.meshgrid(LONGITUDE, LATITUDE)
    step = 1e-4  # degrees
    u = (stream_function(lon, lat - step, day) - stream_function(lon, lat + step, day)) / (2 * step)
    v = (stream_function(lon + step, lat, day) - stream_function(lon - step, lat, day)) / (2 * step)
    land = island_distance(lon, lat) < 1
    return np.where(land, np.nan, u), np.where(land, np.nan, v / np.cos(np.radians(lat)))


def netcdf_bytes() -> bytes:
    """Built in memory, so that a full disk is an ordinary write error."""
    file = netCDF4.Dataset("ocean", "w", format="NETCDF3_64BIT_OFFSET", memory=0)
    file.title = "Synthetic ocean (made-up currents, not observations)"
    file.source = "ltve's synthetic-ocean: a meandering jet, eddies and an island"
    axes = (
        ("time", "i4", f"day since {EPOCH} 00:00:00", (FIRST_DAY - EPOCH).days + DAYS),
        ("depth", "f4", "meter", np.array([15.0])),
        ("latitude", "f8", "degrees-north", LATITUDE),
        ("longitude", "f8", "degrees-east", LONGITUDE),
    )
    for name, kind, units, values in axes:
        file.createDimension(name, len(values))
        axis = file.createVariable(name, kind, (name,))
        axis.setncatts({"units": units, "long_name": name.capitalize()})
        axis[:] = values
    frames = np.array([velocity(float(day)) for day in DAYS])
    for index, (name, direction) in enumerate((("u", "Zonal"), ("v", "Meridional"))):
        component = file.createVariable(name, "f8", tuple(file.dimensions))
        component.long_name = f"Synthetic Ocean Surface {direction} Currents"
        component.setncatts({"units": "meter/sec", "missing_value": np.nan})
        component[:] = frames[:, index, np.newaxis]
    return bytes(file.close())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path("ocean.nc"), metavar="PATH")
    with staged(parser.parse_args().output) as temporary:
        temporary.write_bytes(netcdf_bytes())
