"""Input that could be misread is refused in one line that names the file and the cause."""

import gzip
import os

import netCDF4
import numpy as np
import pytest
from input_files import DAYS, EAST, info, plain, variable, with_levels, without, write

CLASSIC_FORMATS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]
REGRID = ["cdo remapbil", "`ltve fields`", "OpenDrift or Parcels"]


def assert_refused(ltve, arguments, *words, status=1):
    message = ltve.refuses("info", *arguments, status=status)
    for word in words:
        assert word in message


def changed(name, variables=None, **attributes):
    """The plain file with some attributes of one variable set, or removed by None."""
    variables = variables or plain()
    merged = {**variables[name].attributes, **attributes}
    variables[name].attributes = {key: value for key, value in merged.items() if value is not None}
    return variables


def with_values(where, value, names="uv", variables=None):
    variables = variables or plain()
    for name in names:
        variables[name].values[where] = value
    return variables


def on_plane(units="km"):
    attributes = {"units": units} if units else {}
    x, y = (variable(name, np.arange(n), **attributes) for name, n in (("lon", 6), ("lat", 5)))
    return {**without(plain(), "lon", "lat"), "x": x, "y": y}


def with_maps(variables):
    lat, lon = np.meshgrid(np.arange(40.0, 45), np.arange(10.0, 16), indexing="ij")
    return {
        **variables,
        "geolon": variable("lat lon", lon, units="degrees_east"),
        "geolat": variable("lat lon", lat + (lon - 10) / 10, units="degrees_north"),
    }


def with_mapping(variables, name):
    return {
        **changed("u", variables, grid_mapping="crs"),
        "crs": variable("", 0, grid_mapping_name=name),
    }


def shifted_v():
    variables = plain()
    variables["lon_v"] = variable("lon_v", np.arange(10.25, 16), units="degrees_east")
    variables["v"].dimensions = ("time", "lat", "lon_v")
    return variables


def unstructured():
    along = {"lon": "degrees_east", "lat": "degrees_north"}
    return {
        **{name: variable("node", np.arange(9.0), units=units) for name, units in along.items()},
        **{name: variable("time node", np.zeros((2, 9)), units="m/s") for name in "uv"},
    }


def two_scalar_times():
    times = {name: variable("", day, units=DAYS) for day, name in enumerate(["begin", "end"])}
    return {**without(plain([0]), "time"), **times}


FAULTS = {
    "curvilinear": (with_maps(without(plain(), "lon", "lat")), "--components grid"),
    "tripolar": (with_maps(plain()), "--components grid"),
    "indices and maps": (with_maps(on_plane(None)), "--components grid"),
    "another grid for v": (shifted_v(), "v is not on the grid of u", "staggered by half a cell"),
    "projected": (with_mapping(on_plane(), "polar_stereographic"), "polar_stereographic", "lacks"),
    "projection lost": (changed("u", on_plane(), grid_mapping="crs"), "projected", "grid_mapping"),
    "projection unnamed": (with_maps(on_plane()), "--components grid"),
    "rotated pole": (with_mapping(plain(), "rotated_latitude_longitude"), "the place of its pole"),
    "rotated axis": (changed("lon", standard_name="grid_longitude"), "rotated", "grid_mapping"),
    "unstructured": (unstructured(), "unstructured", *REGRID),
    "no axes": (without(plain(), "lon"), "u(time, lat, lon) has no longitude and latitude"),
    "axis without units": (on_plane(None), "the axis x has no units"),
    "radians": (changed("lon", units="radians"), "the axis lon is in 'radians'"),
    "degrees west": (changed("lon", units="degrees_west"), "the axis lon is in 'degrees_west'"),
    "unordered axis": (plain(lon=[1, 3, 2, 4, 5]), "lon: it must rise or fall"),
    "repeated node": (plain(lat=[1, 2, 2, 3]), "lat: it must rise or fall"),
    "hole in an axis": (plain(lat=[1, 2, 3, 50, 51]), "lat: it jumps from 3 to 50"),
    "one row": (plain(lat=[1]), "lat: it has a single value"),
    "past the pole": (plain(lat=[80, 90, 100]), "lat: 100 is out of range"),
    "fill in an axis": (changed("lon", _FillValue=15.0), "lon: value 6 of 6 is missing"),
    "unwritten time": (
        with_values(3, netCDF4.default_fillvals["f8"], ["time"]),
        "time: value 4 of 4 is missing",
    ),
    "absurd time": (with_values(3, 1e20, ["time"]), "time: 1e+20 is not a credible time"),
    "no frames": (plain([]), "time has no values"),
    "time without units": (changed("time", units=None), "time: it has no units"),
    "time in other units": (changed("time", units="steps"), "time: its units, 'steps', are not"),
    "dates as numbers": (changed("time", units="day as %Y%m%d.%f"), "cdo -r copy"),
    "months": (changed("time", units="months since 2014-01-01"), "'months' have no fixed length"),
    "years": (changed("time", units="yr since 2014-01-01"), "'yr' have no fixed length"),
    "bad epoch": (changed("time", units="days since 2014-02-30"), "'2014-02-30' is not a date"),
    "year zero": (
        changed("time", plain([735600]), units="days since 0000-01-01"),
        "has no year 0",
    ),
    "unknown calendar": (changed("time", calendar="martian"), "the calendar 'martian'"),
    "two times": (two_scalar_times(), "could be begin or end"),
    "frames without times": (without(plain(), "time"), "dimension time of length 4"),
    "repeated time": (
        with_values(1, 0, ["time"]),
        "u has two frames at 2014-01-01, with different values",
    ),
    "ensemble": (with_levels(plain(), "member", [0, 1, 2]), "member of length 3", "ncks"),
    "sigma levels": (with_levels(plain(), "s", [-0.9, -0.1], positive="up"), "s of length 2"),
    "no units": (changed("v", units=None), "v has no units", "--velocity-units"),
    "not a speed": (changed("u", units="m2 s-1"), "u is in 'm2 s-1'", "--velocity-units"),
    "slowness": (changed("u", units="s/m"), "u is in 's/m'"),
    "zero scale": (changed("u", scale_factor=0.0), "u: a scale_factor of 0"),
    "scale as words": (changed("u", scale_factor="half"), "u: its scale_factor, 'half'"),
    "undeclared fill": (with_values((1, 2, 3), -999, "v"), "v is -999 m/s", "13, 42", "_FillValue"),
    "huge fill": (with_values((1, 2, 3), 1e300), "u is 1e+300 m/s", "fill value"),
    "small fill": (
        changed("u", changed("v", with_values((1, 2), -999), units="cm/s"), units="cm/s"),
        "u is -9.99 m/s (stored as -999)",
    ),
    "no velocity": (plain(names=("p", "q")), "no eastward velocity", "--u and --v", "p, q"),
    "no v": (without(plain(), "v"), "no northward velocity"),
    "anomaly": (
        changed("u", standard_name=f"surface_geostrophic_{EAST}_assuming_sea_level_for_geoid"),
        "no eastward velocity",
    ),
    "ambiguous": (
        {**plain(), **plain(names=("uo", "vo"))},
        "eastward: u, uo; northward: v, vo",
        "--u and --v",
    ),
    "not a pair": (plain(names=("u", "vg")), "u and vg may not be a pair"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_one_file(ltve, tmp_path, fault):
    variables, *words = FAULTS[fault]
    write(tmp_path / "a.nc", variables)
    assert_refused(ltve, ["a.nc"], "a.nc: ", *words)


LATER = [4, 5]
MISMATCHES = {
    "grid": (plain(LATER, lon=np.arange(10.25, 16)), "lon has 6 nodes from 10.25 to 15.25"),
    "size": (plain(LATER, lat=range(40, 44)), "lat has 4 nodes"),
    "space": (on_plane(), "the axes have other units"),
    "calendar": (changed("time", plain(LATER), calendar="noleap"), "its calendar is noleap"),
    "variables": (plain(LATER, names=("ug", "vg")), "its ug is not the same kind of velocity"),
    "depth": (with_levels(plain(LATER), "depth", [50.0], units="m"), "the depth of u is 50 m"),
    "no time": (without(plain([0]), "time"), "u has no time coordinate"),
    "values": (with_values((0, 4, 5), 0.3, "v", plain([3])), "both hold v at 2014-01-04"),
    "land": (with_values((0, 4, 5), np.nan, "u", plain([3])), "both hold u at 2014-01-04"),
    "mask": (
        {
            **without(plain(lon=range(6)), "u", "v"),
            "m": variable("lat lon", np.zeros((5, 6)), standard_name="land_binary_mask"),
        },
        "m is not on the grid of u",
    ),
}


@pytest.mark.parametrize("mismatch", MISMATCHES)
def test_files_that_do_not_belong_together(ltve, tmp_path, mismatch):
    variables, *words = MISMATCHES[mismatch]
    write(tmp_path / "in/a.nc", plain())
    write(tmp_path / "in/b.nc", variables)
    assert_refused(ltve, ["in"], "in/a.nc", "in/b.nc", *words)


def test_a_file_with_times_but_unknown_variables_is_not_passed_over(ltve, tmp_path):
    write(tmp_path / "in/a.nc", plain())
    write(tmp_path / "in/b.nc", plain(LATER, names=("p", "q")))
    assert_refused(ltve, ["in"], "in/b.nc: found no eastward velocity")


def test_regridded_vectors_may_not_have_been_turned(ltve, tmp_path):
    variables = changed("u", standard_name="x_sea_water_velocity")
    write(tmp_path / "a.nc", variables, history="cdo remapbil,r360x180 polar.nc a.nc")
    assert_refused(ltve, ["a.nc"], "a.nc: u is x_sea_water_velocity and was regridded")
    assert info(ltve, "a.nc", "--u", "u", "--v", "v")["variables"] == "u, v"


def test_u_and_v_at_different_times(ltve, tmp_path):
    write(tmp_path / "u.nc", without(plain([0, 1, 2]), "v"))
    write(tmp_path / "v.nc", without(plain([0, 1.5, 2]), "u"))
    assert_refused(ltve, ["v.nc", "u.nc"], "u.nc: u has a frame at 2014-01-02, but no input has v")


def test_files_without_times(ltve, tmp_path):
    for day in (0, 1):
        write(tmp_path / f"in/{day}.nc", without(plain([day]), "time"))
    assert_refused(ltve, ["in"], "in/0.nc and in/1.nc", "no time coordinate")


@pytest.mark.parametrize(
    ("options", "words", "status"),
    [
        (["--u", "p", "--v", "v"], "no variable 'p' for --u; its fields are: u, v", 1),
        (["--u", "u", "--v", "U"], "u cannot be both --u and --v", 2),
        (["--velocity-units", "kg"], "--velocity-units: 'kg' is not a unit of speed", 2),
        (["--depth", "30"], "no level near --depth 30; its depths in m are 0, 100", 1),
    ],
)
def test_wrong_options(ltve, tmp_path, options, words, status):
    write(tmp_path / "a.nc", with_levels(plain(), "depth", [0, 100], units="m"))
    assert_refused(ltve, ["a.nc", *options], words, status=status)


def test_depth_of_a_file_without_levels(ltve, tmp_path):
    assert_refused(ltve, [write(tmp_path / "a.nc", plain()), "--depth", "15"], "no depth levels")


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (b"", "the file is empty"),
        (b"\n<!DOCTYPE html><html>Log in</html>", "an HTML or XML page"),
        (gzip.compress(b"<html>Not found</html>"), "an HTML or XML page"),
        (b"GRIB\0\0\0\2", "GRIB"),
        (b"PK\3\4", "a zip archive"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"lon,lat,u,v\n" * 100, "not a NetCDF file"),
        (b"CDF\1\0\0\0\0\0\0\0\x0a\x7f\xff\xff\xff", "header is truncated or damaged"),
        (gzip.compress(bytes(range(256)) * 9)[:-20], "the gzip data is truncated"),
        (gzip.compress(b"CDF\1")[:-8] + bytes(8), "the gzip data is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_netcdf(ltve, tmp_path, contents, words):
    (tmp_path / "a.nc").write_bytes(contents)
    message = ltve.refuses("info", "a.nc", env={"TMPDIR": str(tmp_path)})
    assert "a.nc: " in message and words in message


def test_what_is_not_a_file(ltve, tmp_path):
    (tmp_path / "empty").mkdir()
    os.mkfifo(tmp_path / "pipe.nc")
    assert_refused(ltve, ["absent.nc"], "absent.nc: cannot open it: No such file")
    assert_refused(ltve, ["empty"], "empty: the folder has no NetCDF files")
    assert_refused(ltve, ["pipe.nc"], "pipe.nc: this is a pipe or device")
    assert_refused(ltve, ["file:///absent.nc"], "this is a URL")
    assert_refused(ltve, [], "give a NetCDF file", status=2)


@pytest.mark.parametrize("unlimited", [None, "time"])
@pytest.mark.parametrize("format", [*CLASSIC_FORMATS, "NETCDF4"])
def test_truncated_files(ltve, tmp_path, format, unlimited):
    variables = plain()
    variables["time"].values = variables["time"].values.astype("i2")  # a padded record
    whole = write(tmp_path / "a.nc", variables, format, unlimited).read_bytes()
    if format in CLASSIC_FORMATS:  # the writer leaves spare zeros after the last value
        whole = whole.rstrip(b"\0")
        (tmp_path / "a.nc").write_bytes(whole)
    assert info(ltve, "a.nc")["land"] == "0.0% of nodes"
    for length in (len(whole) - 1, len(whole) // 2, 40):
        (tmp_path / "a.nc").write_bytes(whole[:length])
        assert_refused(ltve, ["a.nc"], "a.nc: ", "truncated")
    (tmp_path / "a.nc.gz").write_bytes(gzip.compress(whole[:-1]))
    assert_refused(ltve, ["a.nc.gz"], "a.nc.gz: ", "truncated")


def test_a_newer_format(ltve, tmp_path):
    write(tmp_path / "a.nc", plain(), ltve_file="velocity", ltve_format_version=np.int32(99))
    assert_refused(ltve, ["a.nc"], "a.nc", "99")


def test_results_are_not_currents(ltve, tmp_path):
    write(tmp_path / "a.nc", plain(names=("ftle", "status")), ltve_file="fields")
    assert_refused(ltve, ["a.nc"], "a.nc: it holds fields that ltve wrote")


def write_hollow(path, lengths):
    """A small file whose header promises a vast grid."""
    with netCDF4.Dataset(path, "w") as file:
        for (name, each), length in zip(without(plain(), "u", "v").items(), lengths):
            file.createDimension(name, length)
            axis = file.createVariable(name, "f8", name, chunksizes=[min(length, 1000)])
            axis.setncatts(each.attributes)
            if length <= 300_000:
                axis[:] = np.linspace(0, 60, length)
        for name in "uv":
            file.createVariable(
                name, "f4", ("time", "lat", "lon"), chunksizes=(1, 2, 2)
            ).units = "m/s"


@pytest.mark.parametrize(
    ("lengths", "words"),
    [
        ((2, 5, 2**31), "lon has 2147483648 values, but the limit"),
        ((2**40, 5, 5), "time has 1099511627776 values, but the limit"),
        ((2, 300_000, 300_000), "of memory, but the limit is"),
    ],
)
def test_absurd_sizes(ltve, tmp_path, lengths, words):
    write_hollow(tmp_path / "a.nc", lengths)
    assert_refused(ltve, ["a.nc"], words)
