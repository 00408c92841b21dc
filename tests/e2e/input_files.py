"""Small NetCDF files for the reader's tests, described as data so that a test can bend them."""

from dataclasses import dataclass, field

import netCDF4
import numpy as np

DAYS = "days since 2014-01-01"
EAST, NORTH = "eastward_sea_water_velocity", "northward_sea_water_velocity"


@dataclass
class Variable:
    dimensions: tuple
    values: np.ndarray  # as stored
    attributes: dict = field(default_factory=dict)
    storage: dict = field(default_factory=dict)  # for createVariable


def variable(dimensions, values, **attributes):
    return Variable(tuple(dimensions.split()), np.asarray(values), attributes)


def write(path, variables, format="NETCDF4", unlimited=None, strings=False, **attributes):
    path.parent.mkdir(parents=True, exist_ok=True)
    with netCDF4.Dataset(path, "w", format=format) as file:
        file.setncatts(attributes)
        for name, each in variables.items():
            for dimension, length in zip(each.dimensions, each.values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, None if dimension == unlimited else length)
            rest = dict(each.attributes)
            fill = rest.pop("_FillValue", None)
            stored = file.createVariable(
                name, each.values.dtype, each.dimensions, fill_value=fill, **each.storage
            )
            stored.set_auto_maskandscale(False)
            stored[...] = each.values
            for key, value in rest.items():
                as_string = strings and isinstance(value, str)
                (stored.setncattr_string if as_string else stored.setncattr)(key, value)
    return path


def plain(days=(0, 1, 2, 3), lon=None, lat=None, names=("u", "v")):
    """A plain CF file. u is 0.1 m/s plus a hundredth for each day, and v is -0.2 m/s."""
    days = np.asarray(days, float)
    lon = np.arange(10.0, 16) if lon is None else np.asarray(lon, float)
    lat = np.arange(40.0, 45) if lat is None else np.asarray(lat, float)
    ones = np.ones((len(days), len(lat), len(lon)))
    return {
        "time": variable("time", days, units=DAYS),
        "lat": variable("lat", lat, units="degrees_north"),
        "lon": variable("lon", lon, units="degrees_east"),
        names[0]: variable("time lat lon", ones * (0.1 + days[:, None, None] / 100), units="m/s"),
        names[1]: variable("time lat lon", ones * -0.2, units="m/s"),
    }


def without(variables, *names):
    return {name: each for name, each in variables.items() if name not in names}


def with_levels(variables, dimension, values, **attributes):
    """Adds a dimension along which the velocity is multiplied by 1, 2, 3, ..."""
    for name in "uv":
        old = variables[name]
        levels = np.stack([old.values * (1 + i) for i in range(len(values))], axis=1)
        variables[name] = variable(f"time {dimension} lat lon", levels, **old.attributes)
    return {**variables, dimension: variable(dimension, values, **attributes)}


def info(ltve, *arguments, **options):
    """The report of `ltve info`, by heading."""
    report, heading = {}, None
    for line in ltve("info", *arguments, **options).stdout.splitlines():
        heading = line[:11].strip() or heading
        report[heading] = (report.get(heading, "") + "\n" + line[11:]).lstrip()
    return report


def read(path):
    with netCDF4.Dataset(path) as file:
        arrays = {name: each[...] for name, each in file.variables.items()}
        arrays["calendar"] = file["time"].calendar
    return arrays


def as_read(ltve, *arguments):
    """The nodes as the reader gave them: without refinement, `interpolate` only copies."""
    ltve("interpolate", *arguments, "-o", "as-read.nc")
    return read(ltve.folder / "as-read.nc")
