"""One field, written in random combinations of the forms that real files take, gives one result."""

import gzip
import random
from dataclasses import dataclass

import cftime
import netCDF4
import numpy as np
import pytest
from conftest import Program
from input_files import EAST, NORTH, Variable, as_read, read, variable, write

QUANTUM = 0.01  # m/s; every value is a multiple, so that every packing holds it
HOURS = np.array([0, 7, 14, 22, 29, 36])  # after the start; not evenly spaced
CALENDARS = {
    "standard": [None, "standard", "Gregorian", "proleptic_gregorian", "julian"],
    "noleap": ["noleap", "365_day"],
    "360_day": ["360_day"],
}
SPEED_UNITS = {
    "m s-1": 1,
    "meter/sec": 1,
    "M/S": 1,
    "m s**-1": 1,
    "meters per second": 1,
    "cm/s": 0.01,
    "knots": 1852 / 3600,
    "km/day": 1000 / 86400,
    "ft/s": 0.3048,
}
# A mask's attributes, and the value that is land.
MASKS = [
    ({"standard_name": "land_binary_mask"}, 1),
    ({"standard_name": "sea_binary_mask"}, 0),
    ({"standard_name": "land_binary_mask", "option_0": "land", "option_1": "water"}, 0),
    ({"flag_values": np.int8([0, 1]), "flag_meanings": "land water"}, 0),
    ({"flag_values": np.int8([1, 0]), "flag_meanings": "land sea"}, 1),
]
FORMATS = ["NETCDF4"] * 3 + [
    "NETCDF4_CLASSIC",
    "NETCDF3_CLASSIC",
    "NETCDF3_64BIT_OFFSET",
    "NETCDF3_64BIT_DATA",
]


@dataclass
class Grid:
    x: np.ndarray
    y: np.ndarray
    region: str
    calendar: str = "standard"
    periodic: bool = False
    plane: bool = False

    def counts(self, component):
        """The field in quanta, as (time, y, x), with an island and one passing dropout."""
        t, j, i = np.meshgrid(HOURS, range(len(self.y)), range(len(self.x)), indexing="ij")
        angle = 2 * np.pi * i / len(self.x)
        values = np.round(50 * np.sin(2 * angle + component + t / 30) + 30 * np.cos(j / 2 + angle))
        values[:, 2:4, 3:5] = np.nan
        values[2, 6, 7 + component] = np.nan
        return values


MERCATOR = np.degrees(np.arctan(np.sinh(np.radians(np.arange(40, 50, 1.0)))))
GRIDS = {
    "date line": Grid(179.5 + np.arange(13) / 12, -0.3 + np.arange(9) / 10, "179.7,-179.7,0,0.3"),
    "Greenwich": Grid(-0.48 + 0.08 * np.arange(14), MERCATOR, "-0.3,0.4,39,42", "noleap"),
    "globe": Grid(
        np.arange(0, 360, 10.0), np.arange(-40, 41, 10.0), "-30,30,-20,20", periodic=True
    ),
    "plane": Grid(np.arange(12) * 2e4, np.arange(9) * 1.5e4, "", "360_day", plane=True),
}


class Writer:
    """Draws a form for each file, and writes a part of the field in it."""

    def __init__(self, grid, seed):
        self.grid = grid
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.names, self.standard_names = self.pick(
            [
                (("u", "v"), None),
                (("water_u", "water_v"), None),
                (("uo", "vo"), (EAST, NORTH)),
                (("zonal", "meridional"), (EAST, NORTH)),
                (("a", "b"), ("sea_water_x_velocity", "sea_water_y_velocity")),
            ]
        )
        self.depths = self.pick([None, None, [15.0], [0.5, 15.0, 100.0]])
        self.options = ["--depth", "15"] if self.depths and len(self.depths) > 1 else []
        self.length_unit = self.pick([("m", 1), ("km", 1000)])
        self.format = None
        self.odd = random.Random(f"odd {seed}").choice  # draws the rarer forms
        self.land_is_zero = self.odd([False, False, True])

    def chance(self, share=0.5):
        return self.random.random() < share

    def cased(self, name):
        return self.pick([name, name, name.upper(), name.capitalize()])

    def units(self, text):
        return {self.pick(["units", "units", "Units", "Unit"]): text}

    def longitudes(self):
        """Stored values, and the column of the field that each stands for."""
        x = self.grid.x
        columns = np.arange(len(x))
        if self.grid.periodic:
            first, extra = self.pick([0, -18, 2]), self.pick([0, 1, 5])
            turns = np.arange(first, first + len(x) + extra)
            values, columns = turns * 10.0, turns % len(x)
            return (values + 180) % 360 - 180 if self.chance(0.2) else values, columns
        values = self.pick([x, x - 360, x % 360, (x + 180) % 360 - 180])
        if self.chance(0.3):  # as cut from a global file, with a hole in the middle
            columns = np.argsort(values)
        return values[columns], columns

    def axis(self, name, values, indices, units, noisy):
        if self.chance():
            values, indices = values[::-1], indices[::-1]
        if noisy:
            values = self.pick([values, values.astype("f4"), values.astype("f4").astype("f8")])
        attributes = self.units(units) if units else {}
        dimension = self.pick([self.cased(name), name + "_index"])
        return self.cased(name), variable(dimension, values, **attributes), indices

    def horizontal_axes(self):
        grid = self.grid
        rows = np.arange(len(grid.y))
        if grid.plane:
            unit, size = self.length_unit
            x = self.axis("x", grid.x / size, np.arange(len(grid.x)), unit, True)
            return x, self.axis("y", grid.y / size, rows, unit, True)
        east = self.pick(["degrees_east", "degrees-east", "degree_E", "degrees", None])
        north = self.pick(["degrees_north", "degrees-north", "degreeN", "degrees", None])
        x = self.axis(self.pick(["lon", "longitude"]), *self.longitudes(), east, True)
        even = grid.y is not MERCATOR
        return x, self.axis(self.pick(["lat", "latitude"]), grid.y, rows, north, even)

    def time(self, frames, scalar):
        name = self.pick(CALENDARS[self.grid.calendar])
        calendar = (name or "standard").lower()
        units = self.pick(
            [
                "days since 1950-01-01",
                "day since 1992-10-05 00:00:00",
                "hours since 2016-02-28T06:00:00Z",
                "hours since 0001-01-01 00:00:00",
                "minutes since 2000-01-01 05:30:00 +05:30",
                "seconds since 1970-01-01 00:00:00 -08:00",
            ]
        )
        start = cftime.date2num(cftime.datetime(2016, 2, 28, calendar=calendar), units, calendar)
        dates = cftime.num2date(HOURS[frames], "hours since 2016-02-28", calendar)
        unit = {"d": 86400, "h": 3600, "m": 60, "s": 1}[units[0]]
        values = start + HOURS[frames] * 3600 / unit
        if units[0] == "d":
            values = values.astype(self.pick(["f4", "f8"]))
        else:
            values = values.astype(self.pick(["f8", "i8" if self.has_new_types() else "i4"]))
        attributes = self.units(units)
        written = self.odd([None, None, None, "text", "CDO", "digits"])
        if written == "text":
            values, attributes = np.array([date.isoformat() for date in dates]), {}
        elif written == "CDO":
            values = np.array([int(date.strftime("%Y%m%d")) + date.hour / 24 for date in dates])
            attributes = {"units": "day as %Y%m%d.%f"}
        elif written == "digits":
            values, attributes = np.int32([date.strftime("%Y%m%d%H") for date in dates]), {}
        attributes.update({"calendar": name} if name else {})
        if scalar:
            return variable("", values[0], **attributes)
        return variable(self.pick(["time", "record"]), values, **attributes)

    def has_new_types(self):
        return self.format in ("NETCDF4", "NETCDF3_64BIT_DATA")

    def floats(self, values):
        kind = np.dtype(self.pick(["f4", "f8"])).type
        default = netCDF4.default_fillvals[np.dtype(kind).str[1:]]
        limit = 1.5 * np.nanmax(abs(values))
        marker, attributes = self.pick(
            [
                (np.nan, {}),
                (np.nan, {"_FillValue": kind(-999)}),
                (default, {}),
                (-999, {"_FillValue": kind(-999)}),
                (1e20, {"missing_value": 1e20}),
                (-99.9, {"missing_value": [-9999, -99.9]}),
                (-9999, {"missing_value": "-9999"}),
                (2 * limit, {"valid_range": np.array([-limit, limit], kind)}),
                (-2 * limit, {"valid_min": kind(-limit)}),
            ]
        )
        return np.where(np.isnan(values), marker, values).astype(kind), attributes

    def integers(self, counts, step):
        kind = self.pick(["i1", "i2", "i4", "unsigned"] + ["u2", "i8"] * self.has_new_types())
        unsigned = kind in ("unsigned", "u2")
        middle, scale = 32768 if unsigned else self.pick([0, 7]), self.pick([step, -step])
        stored = counts * step / scale + middle
        attributes = {"scale_factor": scale, "add_offset": -middle * scale}

        def typed(values):
            whole = np.round(values)
            return whole.astype("u2").view("i2") if kind == "unsigned" else whole.astype(kind)

        marker = middle + 110
        ways = [
            {"_FillValue": typed(marker)},
            {"missing_value": typed(marker)},
            {"valid_range": typed(np.array([middle - 90, middle + 90]))},
            {"valid_range": np.array([-90 * step, 90 * step], "f4")},
        ]
        if kind == "unsigned":
            attributes["_Unsigned"] = "true"
        if kind in ("i1", "i2", "i4", "u2") and self.chance(0.25):
            marker = netCDF4.default_fillvals[kind]
        else:
            attributes.update(self.pick(ways))
        return typed(np.where(np.isnan(stored), marker, stored)), attributes

    def velocity(self, component, counts, dimensions, leading):
        units, size = self.pick(list(SPEED_UNITS.items()))
        step = QUANTUM / size
        values, attributes = (
            self.floats(counts * step) if self.chance() else self.integers(counts, step)
        )
        attributes.update(self.units(units))
        if self.standard_names:
            attributes["standard_name"] = self.standard_names[component]
        order = list(range(len(dimensions)))
        order[leading:] = self.random.sample(order[leading:], len(order) - leading)
        values = values.transpose(order)
        storage = {}
        if self.format.startswith("NETCDF4") and self.chance():
            chunks = [self.random.randint((n + 1) // 2, n) for n in values.shape]
            storage = {"zlib": True, "chunksizes": chunks}
        return Variable(tuple(dimensions[i] for i in order), values, attributes, storage)

    def add_oddities(self, variables, x_name, y_name, island):
        """Bends a finished file into forms that say the same. `island` is as (y, x)."""
        x, y = variables[x_name], variables[y_name]
        across = (*y.dimensions, *x.dimensions)
        fields = [each for each in variables.values() if len(each.dimensions) >= 2]
        if self.odd([True, False, False]):
            words, land = self.odd(MASKS)
            variables["mask"] = Variable(across, np.int8(island == land), words)
        if self.odd([True, False, False]):  # land fails, and the rest is at worst suspect
            meanings = self.odd(["pass suspect fail", "good_data probably_good_data bad_data"])
            words = {"flag_values": np.int8([1, 2, 4]), "flag_meanings": meanings}
            flags = np.where(island & (not self.land_is_zero), 4, self.odd([1, 2]))
            variables["qc"] = Variable(across[::-1], np.int8(flags.T), words)
            for field in fields:
                field.attributes["ancillary_variables"] = "qc"
        if self.standard_names == (EAST, NORTH) and not self.grid.plane and self.odd([True, False]):
            x.values, y.values = np.meshgrid(x.values, y.values)
            x.dimensions = y.dimensions = across
        if self.odd([True, False, False, False]):
            for field in fields:
                field.dimensions += ("expver",)
                field.values = np.stack([field.values] * 2, -1)
                field.storage = {}
        for each in variables.values():
            if each.values.dtype.kind == "U" and (self.format != "NETCDF4" or self.odd([0, 1])):
                letters = np.array([list(text) for text in each.values.flat], "S1")
                each.values = letters.reshape(*each.values.shape, -1)
                each.dimensions += ("letter",)

    def write(self, path, frames, components):
        self.format = self.pick(FORMATS)
        (x_name, x, columns), (y_name, y, rows) = self.horizontal_axes()
        time = self.time(frames, scalar=len(frames) == 1 and self.chance())
        variables = {x_name: x, y_name: y, self.cased("time"): time}
        dimensions = [*time.dimensions, *y.dimensions, *x.dimensions]
        unlimited = time.dimensions[0] if time.dimensions and self.chance() else None
        if self.depths:
            depths = np.array(self.pick([self.depths, self.depths[::-1]]))
            sign, positive = self.pick([(1, "down"), (-1, "up")])
            variables["level"] = variable("k", sign * depths, units="m", positive=positive)
            dimensions.append("k")
        island = np.isnan(self.grid.counts(0)).all(axis=0)[np.ix_(rows, columns)]
        for component in components:
            counts = self.grid.counts(component)[np.ix_(frames, rows, columns)]
            counts = np.where(island & self.land_is_zero, 0, counts)
            counts = counts if time.dimensions else counts[0]
            if self.depths:
                counts = np.stack([counts if depth == 15 else -counts for depth in depths], -1)
            variables[self.cased(self.names[component])] = self.velocity(
                component, counts, dimensions, leading=int(bool(unlimited))
            )
        self.add_oddities(variables, x_name, y_name, island)
        strings = self.format == "NETCDF4" and self.chance()
        write(path, variables, self.format, unlimited, strings)
        if self.chance(0.2):
            packed = path.with_name(path.name + ".gz")
            packed.write_bytes(gzip.compress(path.read_bytes()))
            path.unlink()

    def write_all(self, folder):
        """Splits the frames among files, in any order and perhaps with a repeat."""
        frames = self.random.sample(range(len(HOURS)), len(HOURS))
        cuts = sorted(self.random.sample(range(1, len(frames)), self.pick([0, 1, 3])))
        parts = np.split(frames, cuts) + [frames[:1]] * self.chance(0.3)
        for part in parts:
            for components in self.pick([[(0, 1)], [(0, 1)], [(0,), (1,)]]):
                self.write(folder / f"{self.random.getrandbits(32):x}.nc", part, components)


def write_plainly(grid, path):
    x, y = ("x", "y") if grid.plane else ("lon", "lat")
    east, north = ("m", "m") if grid.plane else ("degrees_east", "degrees_north")
    variables = {
        "time": variable("time", HOURS, units="hours since 2016-02-28", calendar=grid.calendar),
        x: variable(x, grid.x, units=east),
        y: variable(y, grid.y, units=north),
        "u": variable(f"time {y} {x}", grid.counts(0) * QUANTUM, units="m s-1"),
        "v": variable(f"time {y} {x}", grid.counts(1) * QUANTUM, units="m s-1"),
    }
    return write(path, variables)


def run(ltve, grid, *arguments):
    region = ["--region", grid.region] if grid.region else []
    window = ["--start", "2016-02-28T03:00", "--duration", "30h", "--step", "1h", "--samples", "11"]
    ltve("run", *arguments, *region, *window, "--threads", "2", "-o", "fields.nc")
    return read(ltve.folder / "fields.nc")


@pytest.fixture(scope="module", params=GRIDS)
def case(request, tmp_path_factory):
    """A grid, and the fields that come from its plainest form."""
    ltve = Program(tmp_path_factory.mktemp("plain"))
    grid = GRIDS[request.param]
    return request.param, grid, run(ltve, grid, write_plainly(grid, ltve.folder / "plain.nc"))


def assert_nodes_are_the_field(nodes, grid, metres):
    if grid.plane:
        columns = np.arange(len(grid.x))
        x, y = nodes["x"] * metres, nodes["y"] * metres
    else:
        turned = (nodes["lon"] - grid.x[0] + 1) % 360 - 1 + grid.x[0]
        columns = np.argsort(turned)
        x, y = turned[columns], nodes["lat"]
    np.testing.assert_allclose(x, grid.x, rtol=0, atol=1e-11)
    np.testing.assert_allclose(y, grid.y, rtol=0, atol=1e-11)
    u, v = grid.counts(0) * QUANTUM, grid.counts(1) * QUANTUM
    missing = np.isnan(u + v)
    for name, values in (("u", u), ("v", v)):
        expected = np.where(missing, 0, values)
        np.testing.assert_allclose(nodes[name][..., columns], expected, rtol=0, atol=1e-7)
    np.testing.assert_array_equal(nodes["land_mask"][..., columns], missing.all(axis=0))
    start = cftime.datetime(2016, 2, 28, calendar=grid.calendar)
    seconds = cftime.date2num(start, "seconds since 1970-01-01", grid.calendar) + HOURS * 3600
    np.testing.assert_array_equal(nodes["time"], seconds)
    assert nodes["calendar"] == grid.calendar


@pytest.mark.parametrize("seed", range(12))
def test_every_form_gives_the_same_nodes_and_fields(ltve, tmp_path, case, seed):
    name, grid, expected = case
    writer = Writer(grid, f"{name} {seed}")
    folder = tmp_path / "marée haute"
    writer.write_all(folder)
    files = sorted(folder.iterdir())
    inputs = writer.pick([[folder], writer.random.sample(files, len(files))]) + writer.options

    assert_nodes_are_the_field(as_read(ltve, *inputs), grid, writer.length_unit[1])

    fields = run(ltve, grid, *inputs)
    assert fields["calendar"] == grid.calendar
    np.testing.assert_array_equal(fields["time_bnds"], expected["time_bnds"])
    np.testing.assert_array_equal(fields["status"] & 1, expected["status"] & 1)
    for diagnostic in ("ftle", "ltve_l2"):
        assert expected[diagnostic].count() > 20
        np.testing.assert_allclose(
            fields[diagnostic].filled(np.nan), expected[diagnostic].filled(np.nan), atol=1e-4
        )
