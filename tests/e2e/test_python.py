"""The Python package: its arguments, inputs and results.

`make test` runs these with Debian's modules, which share their netCDF library with ltve.
`make check-python` runs them on an installed package, with dask, Zarr and the rest from PyPI.
"""

import ast
import inspect
import json
import logging
import re
import subprocess
from datetime import datetime, timedelta, timezone

import ltve as package
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import BUILD, Program
from ltve import signatures
from sample_outputs import write_basin

pytestmark = pytest.mark.scripts

WORDS = "--region 190,200,25,30 --spacing 0.5 --start 2020-01-16T06:00 --duration -3d --samples 5"
STUDY = {
    "region": (190, 200, 25, 30),
    "spacing": 0.5,
    "start": "2020-01-16T06:00",
    "duration": "-3d",
    "samples": 5,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("python"))
    program("synthetic-ocean")
    program("run", "ocean.nc", *WORDS.split())
    return program.folder


@pytest.fixture
def ocean(folder):
    return xr.load_dataset(folder / "ocean.nc")


@pytest.fixture
def expected(folder):
    return xr.load_dataset(folder / "fields.nc")


def test_every_command_has_a_function_with_its_options(ltve):
    names = re.findall(r"^  ([a-z]+)  ", ltve("--help").stdout, re.MULTILINE)
    stub = {item.name: item for item in ast.parse(signatures.stub()).body if hasattr(item, "args")}
    assert len(names) >= 7
    for name in names:
        options = re.findall(r"^  (?:-\w, )?--([a-z-]+)", ltve(name, "--help").stdout, re.MULTILINE)
        keywords = [option.replace("-", "_") for option in options if option != "help"]
        function = getattr(package, name)
        assert set(inspect.signature(function).parameters) == {"inputs", *keywords}
        assert {argument.arg for argument in stub[name].args.kwonlyargs} == set(keywords)
        assert all(f"\n{keyword}\n" in function.__doc__ for keyword in keywords)
    assert inspect.signature(package.run).parameters["order"].default == 1


def test_a_result_is_what_opening_the_programs_output_gives(folder, ocean, expected):
    path = folder / "ocean.nc"
    with xr.open_dataset(path) as lazy, xr.open_dataset(path, decode_cf=False) as raw:
        apart = [ocean[["u"]], ocean.v]
        turned = ocean.transpose("longitude", ...).isel(depth=0)
        for given in (path, str(path), ocean, lazy, raw, apart, turned):
            result = package.run(given, **STUDY)
            xr.testing.assert_equal(result, expected)
            assert result.attrs["input_depth"] == expected.attrs["input_depth"] == "15 m"
    assert result.attrs.keys() == expected.attrs.keys()
    assert result.ftle.attrs == expected.ftle.attrs


@pytest.mark.parametrize(
    "start, duration",
    [
        (np.datetime64("2020-01-16T06"), np.timedelta64(-72, "h")),
        (pd.Timestamp("2020-01-16 06:00"), -pd.Timedelta(days=3)),
        (datetime(2020, 1, 16, 8, tzinfo=timezone(timedelta(hours=2))), timedelta(days=-3)),
        (xr.DataArray(np.datetime64("2020-01-16T06", "ns")), "-3 days"),
    ],
)
def test_values_may_be_pythons_own(ocean, expected, start, duration):
    own = {"region": np.array([190, 200, 25, 30]), "spacing": np.float32(0.5), "steady": False}
    own |= {"samples": np.int8(5), "fields": ["ftle", "ltve_l2"], "domain": None}
    xr.testing.assert_equal(package.run(ocean, start=start, duration=duration, **own), expected)


def test_packing_is_undone_exactly_but_changed_values_are_not_rounded(ltve, ocean):
    packing = {"dtype": "i2", "scale_factor": np.float32(1e-3), "_FillValue": -30000}
    for name in "uv":
        ocean[name].encoding = packing
        ocean[name].attrs["valid_range"] = np.int16([-2000, 2000])
    ocean.to_netcdf(ltve.folder / "packed.nc")
    decoded = xr.load_dataset(ltve.folder / "packed.nc")
    stored = package.run(ltve.folder / "packed.nc", **STUDY)
    xr.testing.assert_equal(package.run(decoded, **STUDY), stored)
    decoded.u.values += 0.0004
    plain = decoded.copy()
    plain.u.encoding = {}
    changed, wanted = (package.run(data, **STUDY).ftle for data in (decoded, plain))
    assert abs(changed - wanted).max() < abs(changed - stored.ftle).max() / 100


def test_a_models_calendar_is_kept(ltve):
    write_basin(ltve.folder / "basin.nc")
    basin = xr.load_dataset(ltve.folder / "basin.nc")
    result = package.run(basin, start=basin.time[1], duration="1d", samples=3)
    assert (result.time.item().calendar, result.time.item().day) == ("360_day", 29)


def test_results_serve_as_inputs(ocean, expected, ltve, folder):
    window = {name: STUDY[name] for name in ("start", "duration")}
    tracks = package.integrate(package.interpolate(ocean, **window), **STUDY)
    np.testing.assert_allclose(package.fields(tracks).ftle, expected.ftle, atol=1e-4)
    lines = package.ridges(expected, min_length=0, keep_flagged=True)
    ltve("ridges", folder / "fields.nc", "--min-length", 0, "--keep-flagged")
    written = json.loads((ltve.folder / "ridges.geojson").read_text())
    assert lines.__geo_interface__["features"] == written["features"] != []
    figure = package.plot(expected, fields="ftle", ridges=lines)
    drawn = figure.axes[0].images[0].get_array().filled(np.nan)
    np.testing.assert_array_equal(drawn, expected.ftle[0])
    assert len(figure.axes[0].collections[0].get_segments()) >= len(written["features"])
    assert "151 x 85" in package.info(ocean)


def test_a_series_goes_to_disk_and_resumes(ocean, tmp_path, caplog):
    series = STUDY | {"every": "5d", "output": tmp_path / "series.nc", "resume": True}
    first = package.run(ocean, count=2, **series)
    assert not first.ftle.variable._in_memory
    with caplog.at_level(logging.INFO, "ltve"):
        longer = package.run(ocean, count=3, **series)
    assert "Kept 2 of 3" in caplog.text
    xr.testing.assert_equal(longer.isel(time=[0, 1]), first)
    with pytest.raises(package.InputError, match="leave out resume=True"):
        package.run(ocean, count=3, order=2, **series)


def test_stations_and_eddies(ocean, expected):
    stations = pd.DataFrame({"name": ["Île, nord"], "lon": [192.0], "lat": [28.5]})
    values = package.run(ocean, seeds=stations, **STUDY | {"region": None})
    assert values.ftle.item() == pytest.approx(
        expected.ftle.sel(lon=192, lat=28.5).item(), rel=1e-3
    )
    window = {"start": "2020-01-16", "duration": "10d", "samples": 11}
    fields = package.run(ocean, region=(180, 188, 34, 40), spacing=0.1, fields="lavd", **window)
    (eddy, *_) = package.eddies(fields).__geo_interface__["features"]
    assert eddy["geometry"]["type"] == "Polygon"


def test_a_dataset_serves_for_an_options_file(folder, ocean, expected):
    path = folder / "ocean.nc"
    doubled = package.run(path, add=path, **STUDY)
    xr.testing.assert_equal(package.run(ocean, add=[ocean], **STUDY), doubled)
    assert not doubled.ftle.equals(expected.ftle)


def test_a_function_is_a_velocity():
    saddle = package.Velocity(lambda _, x, y: (0.3 * x, -0.3 * y), "unitless")
    study = {"region": (-1, 1, -1, 1), "spacing": 0.5, "duration": 2, "step": 0.05, "samples": 3}
    np.testing.assert_allclose(package.run(saddle, **study).ftle[0, 1:-1, 1:-1], 0.3, rtol=1e-5)
    with pytest.raises(ZeroDivisionError):
        package.run(package.Velocity(lambda *_: 1 / 0, "unitless"), **study)


@pytest.mark.parametrize(
    "change, kind, message",
    [
        ({"duration": None}, ValueError, 'duration is required, as in duration="30d"'),
        ({"fsle_ratio": "--x"}, package.UsageError, "fsle_ratio: '--x' is not a number"),
        ({"spacin": 1}, TypeError, "did you mean 'spacing'"),
        ({"duration": np.timedelta64(1, "M")}, package.UsageError, "no fixed length"),
        ({"start": "1999-01-01"}, package.InputError, "1999"),
        ({"u": "a\0b"}, package.UsageError, "zero byte"),
        ({"resume": True}, package.UsageError, "need output"),
    ],
)
def test_a_mistake_is_an_exception_in_pythons_words(ocean, change, kind, message):
    with pytest.raises(kind, match=re.escape(message)):
        package.run(ocean, **STUDY | change)


def test_unusable_inputs_are_named(ocean, tmp_path):
    with pytest.raises(OSError, match="gone --u.nc"):
        package.run(tmp_path / "gone --u.nc", **STUDY)
    with pytest.raises(package.InputError, match="latitude: 0"):
        package.run(ocean.sel(latitude=slice(20, 40)), **STUDY)  # its latitudes fall
    with pytest.raises(package.InputError, match="differ"):
        package.run(ocean, ocean.copy(data={name: 2 * ocean[name].data for name in "uv"}), **STUDY)


def test_no_reader_goes_round_the_seam():
    """Otherwise it could not read a Dataset: include netcdf/values.h."""
    listing = subprocess.check_output(["nm", "-uA", BUILD / "obj/internal.a"], text=True)
    callers = re.findall(r":(\w+)\.o: +U nc_get_var[a1sm]?(?:_(?!string)[a-z]+)?$", listing, re.M)
    assert set(callers) - {"subset"} == {"values"}  # subset checks downloads
