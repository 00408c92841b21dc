"""interpolate, integrate and fields: their files, and their agreement with run."""

import netCDF4
import numpy as np
import plain_method as plain
import pytest
import xarray as xr
from conftest import SANITIZED
from study_support import (
    ALL_FIELDS,
    Currents,
    assert_close,
    assert_same_values,
    attributes,
    fields_from,
    globe,
    island,
    peak_megabytes,
    read,
)

FIELDS = ["--fields", ALL_FIELDS, "--fsle-ratio", 2, "--order", 2]
FORWARD = ["--start", "2014-01-10", "--duration", "5d"]
BACKWARD = ["--start", "2014-01-15T07:00", "--duration", "-5d"]
LAYOUTS = {
    "land": (island, ["--domain", "13,27,-3,8"], "16,24,-1,5"),
    "periodic": (lambda: globe().with_land(0, 2, 0, 2), [], "-180,180,-2,2"),
    "cut across the seam": (globe, ["--domain", "-21,21,-9,9"], "350,10,-2,2"),
}


def staged_and_streamed(ltve, source, window, domain=(), seeds=(), refine=()):
    seeds = [*seeds, "--samples", 11]
    ltve("interpolate", source, *window, *domain, *refine)
    ltve("integrate", "velocity.nc", *window, *seeds)
    ltve("fields", "trajectories.nc", *FIELDS, "-o", "staged.nc")
    ltve("run", source, *window, *domain, *seeds, *FIELDS, "-o", "streamed.nc")
    return read(ltve.folder / "staged.nc"), read(ltve.folder / "streamed.nc")


@pytest.mark.parametrize("window", [FORWARD, BACKWARD], ids=["forward", "backward"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_unrefined_stages_equal_one_pass(ltve, tmp_path, layout, window):
    currents, domain, region = LAYOUTS[layout]
    source = currents().write(tmp_path / "in.nc")
    seeds = ["--region", region, "--spacing", 0.5]
    assert_same_values(*staged_and_streamed(ltve, source, window, domain, seeds))


@pytest.mark.parametrize("window", [FORWARD, BACKWARD], ids=["forward", "backward"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_refined_stages_agree_with_one_pass(ltve, tmp_path, layout, window):
    currents, domain, region = LAYOUTS[layout]
    source = currents().write(tmp_path / "in.nc")
    seeds = ["--region", region, "--spacing", 0.5, "--step", "6h"]
    refine = ["--resolution", "1/8" if layout == "land" else "1/2", "--interval", "12h"]
    staged, streamed = staged_and_streamed(ltve, source, window, domain, seeds, refine)
    np.testing.assert_array_equal(staged["status"] & 1, streamed["status"] & 1)
    for name in ("ftle", "ltve_l2", "ltve_frechet", "ltve_hausdorff"):
        assert_close(staged[name], streamed[name], 1e-4)


@pytest.mark.parametrize(
    ("window", "refine"),
    [
        (["--duration", "22d"], ["--interval", "5h"]),
        (["--duration", "-22d"], ["--interval", "5h"]),
        (["--duration", "22d"], ["--interval", "5.9999h"]),
        (["--duration", "4d"], ["--resolution", "1/4"]),
        (["--start", "2014-01-06T01:00", "--duration", "9d", "--steady"], ["--resolution", "1/4"]),
    ],
)
def test_refining_to_the_ends_of_the_data(ltve, tmp_path, window, refine):
    source = Currents().write(tmp_path / "in.nc")
    seeds = ["--region", "18,22,1,4", "--spacing", 0.5, "--step", "6h"]
    staged, streamed = staged_and_streamed(ltve, source, window, (), seeds, refine)
    assert_close(staged["ftle"], streamed["ftle"], 1e-4)


def test_refined_velocity_samples_the_spline(ltve, tmp_path):
    currents = island()
    refine = ["--resolution", "1/4", "--interval", "18h"]
    ltve("interpolate", currents.write(tmp_path / "in.nc"), *FORWARD, *refine)
    found = read(tmp_path / "velocity.nc")
    days = found["time"] / 86400 - 16071
    assert_close(days, 9 + 0.75 * np.arange(-3, 11), 1e-9)
    velocity = plain.spline_of(currents, slice(1, 11))
    lon, lat = np.meshgrid(found["lon"], found["lat"])
    for frame in (0, 6, 13):
        expected = velocity(days[frame], lon, lat)
        assert_close([found["u"][frame], found["v"][frame]], expected, 1e-7)
    land = (lon >= 18.75) & (lon < 21.25) & (lat >= 0.75) & (lat < 3.25)
    np.testing.assert_array_equal(found["land_mask"], land)


@pytest.fixture
def products(ltve, tmp_path):
    source = island().write(tmp_path / "in.nc")
    staged_and_streamed(ltve, source, BACKWARD, seeds=["--region", "16,24,-1,5", "--step", "5h"])
    return tmp_path


def test_layouts(products):
    start = np.datetime64("2014-01-15T07:00")
    end = start - np.timedelta64(5, "D")
    with xr.open_dataset(products / "velocity.nc") as velocity:
        for name, way in (("u", "eastward"), ("v", "northward")):
            assert velocity[name].dims == ("time", "lat", "lon")
            assert velocity[name].units == "m s-1"
            assert velocity[name].standard_name == f"{way}_sea_water_velocity"
            assert np.isfinite(velocity[name]).all()
        assert velocity.land_mask.standard_name == "land_binary_mask"
        assert velocity.land_mask.sum() == 25

    with xr.open_dataset(products / "trajectories.nc") as store:
        assert store.featureType == "trajectory"
        assert store.lon.dims == store.lat.dims == ("trajectory", "obs")
        assert store.lon.dtype == store.lat.dtype == np.float64
        assert (store.time.values == end + np.timedelta64(12, "h") * np.arange(11)).all()
        number = 2 * 17 + 3
        assert store.trajectory[number] == number
        assert (store.lon[number, -1], store.lat[number, -1]) == (17.5, 0)
        assert store.status.flag_meanings == "land left_domain touched_land met_gap off_grid"

    for name in ("staged.nc", "streamed.nc"):
        with xr.open_dataset(products / name) as fields:
            assert abs(fields.time.values - start) < np.timedelta64(1, "ms")
            assert (abs(fields.time_bnds.values - [end, start]) < np.timedelta64(1, "ms")).all()
            assert fields.lon.values.tolist() == list(np.arange(16, 24.1, 0.5))
            assert fields.lat.values.tolist() == list(np.arange(-1, 5.1, 0.5))
            assert fields.status.flag_masks.tolist() == [1, 2, 4, 8, 16, 32, 64]
            assert fields.status.flag_meanings.split()[3] == "neighbour_left_domain"
        with xr.open_dataset(products / name, mask_and_scale=False) as raw:
            for field in (raw[field] for field in ALL_FIELDS.split(",")):
                assert (field.dims, field.dtype) == (("time", "lat", "lon"), np.float32)
                assert field.units == "day-1" and field.long_name
                assert np.isfinite(field).all()
                assert (field == field.attrs["_FillValue"]).sum() == 25


def test_files_say_how_they_were_made(products):
    kinds = {"velocity": "velocity", "trajectories": "trajectories", "streamed": "fields"}
    for name, kind in {**kinds, "staged": "fields"}.items():
        with netCDF4.Dataset(products / f"{name}.nc") as file:
            assert file.data_model == "NETCDF4"
            assert (file.Conventions, file.ltve_format_version) == ("CF-1.8", 1)
            assert file.ltve_file == kind
            assert "--start 2014-01-15T07:00 --duration -5d" in file.history
            assert "The Test Basin" in file.input_credit
    settings = {
        "start": "2014-01-15T07:00:00Z",
        "duration": -5 * 86400,
        "samples": 11,
        "step": 4 * 3600,
        "boundary": "stop",
        "order": 2,
        "normalize": "separation",
        "fsle_ratio": 2,
        "domain": [10, 30, -5, 10],
        "region": [16, 24, -1, 5],
        "spacing": [0.5, 0.5],
    }
    for name, source in (("staged.nc", "velocity.nc"), ("streamed.nc", "in.nc")):
        found = attributes(products / name)
        assert {key: np.array(found[key]).tolist() for key in settings} == settings
        assert found["input_files"] == source


def test_deflate_keeps_the_values(ltve, tmp_path):
    arguments = [island().write(tmp_path / "in.nc"), *FORWARD]
    results = {}
    for level in (0, 6):
        results[level] = fields_from(ltve, *arguments, "--deflate", level)
        with netCDF4.Dataset(tmp_path / "fields.nc") as file:
            assert file["ftle"].filters()["complevel"] == level
    assert_same_values(*results.values())


@pytest.mark.skipif(SANITIZED, reason="the sanitizer holds on to freed memory")
def test_memory_does_not_grow_with_rows(ltve, tmp_path):
    source = Currents().write(tmp_path / "in.nc")
    peaks = []
    for north in (-4, 5):  # 200 rows, and 2000
        seeds = [source, "--region", f"15,18,-5,{north}", "--spacing", 0.005, "--samples", 3]
        commands = [[name, *seeds, "--duration", "1d"] for name in ("run", "integrate")]
        commands.append(["fields", "trajectories.nc"])
        peaks.append([peak_megabytes(ltve, *command) for command in commands])
    (tmp_path / "trajectories.nc").unlink()
    # The taller mesh has 58 MB of trajectories and 11 MB of fields.
    assert np.subtract(peaks[1], peaks[0]).max() < 5


@pytest.mark.parametrize("window", [FORWARD, BACKWARD], ids=["forward", "backward"])
def test_the_margin_of_velocity_nc_does_not_move_the_default_start(ltve, tmp_path, window):
    source = island().write(tmp_path / "in.nc")
    ltve("interpolate", source, *window)
    ltve("run", "velocity.nc", *window[2:], "--samples", 5, "-o", "staged.nc")
    ltve("run", source, *window, "--samples", 5, "-o", "streamed.nc")
    assert_same_values(read(tmp_path / "staged.nc"), read(tmp_path / "streamed.nc"))


def test_refining_keeps_the_default_step(ltve, tmp_path):
    """Where particles stop at an edge depends on the step, so the routes would part otherwise."""
    source = island().write(tmp_path / "in.nc")
    ltve("interpolate", source, *FORWARD, "--resolution", "1/8", "--interval", "3h")
    seeds = [*FORWARD, "--spacing", 1, "--samples", 2]
    ltve("run", "velocity.nc", *seeds, "-o", "staged.nc")
    ltve("run", source, *seeds, "-o", "streamed.nc")
    step = attributes(tmp_path / "streamed.nc")["step"]
    assert attributes(tmp_path / "staged.nc")["step"] == step > 3 * 3600


def test_earlier_results_beside_velocity_nc_change_no_default(ltve, tmp_path):
    source = island().write(tmp_path / "in.nc")
    (tmp_path / "study").mkdir()
    ltve("interpolate", source, *FORWARD, "--resolution", "1/8", "-o", "study/velocity.nc")
    command = ["run", "study", *FORWARD[2:], "--spacing", 1, "--samples", 2]
    ltve(*command, "-o", "study/fields.nc")
    ltve(*command, "-o", "again.nc")
    assert attributes(tmp_path / "again.nc")["start"] == "2014-01-10"
    assert_same_values(read(tmp_path / "again.nc"), read(tmp_path / "study/fields.nc"))


@pytest.mark.parametrize(
    ("options", "days"),
    [(["2d"], [0, 1, 2, 3]), (["-2d"], [2, 3, 4, 5]), (["2d", "--steady"], [0, 1, 2, 3, 4, 5])],
)
def test_a_series_ends_with_the_window_of_velocity_nc(ltve, tmp_path, options, days):
    ltve("interpolate", island().write(tmp_path / "in.nc"), *FORWARD)
    ltve("run", "velocity.nc", "--duration", *options, "--every", "1d", "--spacing", 5)
    first = np.datetime64("2014-01-10").astype(int)
    assert list(read(tmp_path / "fields.nc")["time"] - first) == days


def test_cutting_velocity_nc_again_keeps_its_defaults(ltve, tmp_path):
    ltve("interpolate", island().write(tmp_path / "in.nc"), *FORWARD, "--resolution", "1/8")
    ltve("interpolate", "velocity.nc", "--domain", "13,27,-3,8", "-o", "cut.nc")
    whole, cut = attributes(tmp_path / "velocity.nc"), attributes(tmp_path / "cut.nc")
    for name in ("start", "duration", "default_step"):
        assert cut[name] == whole[name]
