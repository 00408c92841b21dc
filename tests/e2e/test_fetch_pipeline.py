"""From `make fetch` to fields, which must equal those from the server's own file."""

import os
import subprocess

import numpy as np
import xarray as xr
from conftest import ROOT
from fetch_support import world_fixture  # noqa: F401
from make_support import Make
from stand_ins import oscar_v2


def make(ltve, goal, **settings):
    """Runs a stage with the program under test, whatever make is running the tests."""
    settings |= {"DATA": ltve.folder / "data", "LTVE": ltve.path}
    result = subprocess.run(
        ["make", "-C", ROOT, goal, *(f"{name}={value}" for name, value in settings.items())],
        env={name: value for name, value in os.environ.items() if not name.startswith("MAKE")},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stderr


def assert_line_islands_match(ltve, world, local_file):
    world.oscar.serve_dataset(xr.load_dataset(local_file))
    settings = {"PIPELINE": "line-islands", "SPACING": "1", "SAMPLES": "11", "STEP": "12h"}
    make(ltve, "fetch", **settings)
    requests = len(world.erddap.requests)
    make(ltve, "fields", **settings, STREAM="yes")
    assert len(world.erddap.requests) == requests

    seeds = ("--region", "180,230,-17,8", "--spacing", 1, "--samples", 11, "--step", "12h")
    window = ("--start", "2014-01-01", "--duration", "50d", "--domain", "150,260,-30,20")
    ltve("run", local_file, *seeds, *window, "-o", "local.nc")
    fetched = xr.load_dataset(ltve.folder / "data/line-islands/fields.nc")
    local = xr.load_dataset(ltve.folder / "local.nc")
    for name in ("ftle", "ltve_l2", "status"):
        assert local[name].count() > 1000
        xr.testing.assert_allclose(fetched[name], local[name], rtol=0, atol=1e-7)
    assert local.ftle.std() > 1e-3


def test_fetched_fields_equal_local_ones(ltve, world):
    oscar = world.oscar
    lon, lat = oscar.lon[abs(oscar.lon - 205) < 57], oscar.lat[abs(oscar.lat + 5) < 27]
    oscar.dataset(oscar.days[:23], lon, lat).to_netcdf(ltve.folder / "server.nc")
    assert_line_islands_match(ltve, world, ltve.folder / "server.nc")


def test_fetched_fields_equal_local_ones_on_real_currents(ltve, world, shared):
    assert_line_islands_match(ltve, world, shared / "data/oscar-v1/oscar_2014_tropical_pacific.nc")


def test_the_gulf_stream_pipeline_reaches_fields(ltve, world):
    world.nasa.days = list(np.arange("2020-02-20", "2020-03-31", dtype="datetime64[D]"))
    make(ltve, "fields", PIPELINE="gulf-stream", SPACING="1", DURATION="2d", STREAM="yes")
    assert len(world.nasa.opendap.requests) == 9
    assert xr.load_dataset(ltve.folder / "data/gulf-stream/fields.nc").ftle.count() == 29 * 15


def test_a_joined_subset_gives_the_fields_of_the_unbroken_grid(ltve):
    window = ("--start", "2021-01-05", "--duration", "2d", "--domain", "-4,4,30,36")
    ltve("fetch", "--source", "oscar-v2", *window, "-o", "raw")
    for day in np.arange("2021-01-02", "2021-01-11", dtype="datetime64[D]"):
        path = ltve.folder / "globe" / f"{day}.nc"
        path.parent.mkdir(exist_ok=True)
        oscar_v2(day, slice(None), slice(470, 510)).to_netcdf(path)
    for folder in ("raw", "globe"):
        ltve("run", folder, *window, "--region", "-2,2,32,34", "--step", "3h", "-o", f"{folder}.nc")
    joined, unbroken = (xr.load_dataset(ltve.folder / name) for name in ("raw.nc", "globe.nc"))
    assert joined.ftle.count() == 17 * 9
    xr.testing.assert_allclose(joined.ftle, unbroken.ftle, rtol=0, atol=1e-7)


def test_a_longer_url_list_downloads_only_what_is_new(ltve, world):
    days = np.arange("2021-01-02", "2021-01-06", dtype="datetime64[D]")
    names = ["a/u.nc", "b.nc", "c.nc", "d/u.nc"]
    for name, day in zip(names, days):
        oscar_v2(day, slice(0, 12), slice(470, 482)).to_netcdf(ltve.folder / "day.nc")
        world.files.contents[name] = (ltve.folder / "day.nc").read_bytes()
    urls = [f"{world.mirror.url}/{name}" for name in names]
    for lines, requests, frames in [
        (urls[:2], 2, 2),
        (["# a comment", *urls[:2]], 2, 2),
        (urls, 4, 4),
        (urls[1:], 4, 3),
    ]:
        (ltve.folder / "list").write_text("\n".join(lines))
        make(ltve, "interpolate", URL_LIST=ltve.folder / "list")
        assert len(world.mirror.requests) == requests
        assert xr.load_dataset(ltve.folder / "data/custom/velocity.nc").sizes["time"] == frames


def test_downloads_are_judged_by_the_files_that_are_there(ltve, world):
    world.nasa.days = list(np.arange("2020-02-10", "2020-03-05", dtype="datetime64[D]"))
    study = {"PIPELINE": "gulf-stream", "DURATION": "2d", "DOMAIN": "-60,-55,30,35"}
    velocity = ltve.folder / "data/gulf-stream/velocity.nc"
    make(ltve, "interpolate", **study)  # its last two frames of margin do not exist
    made = velocity.stat().st_mtime_ns
    make(ltve, "fetch", **study, START="2020-02-15")  # into the same folder
    searches = len(world.nasa.cmr.requests)
    make(ltve, "fetch", **study, START="2020-02-15")
    make(ltve, "interpolate", **study)
    assert (len(world.nasa.cmr.requests), velocity.stat().st_mtime_ns) == (searches, made)

    (lost,) = (ltve.folder / "data/raw").glob("*/*20200302*.nc")
    lost.unlink()
    make(ltve, "interpolate", **study)
    assert lost.exists()


def test_a_wrong_day_that_is_already_there_is_fetched_again(ltve, world):
    study = {"SOURCE": "oscar-v2", "START": "2021-01-08", "DURATION": "1d", "DOMAIN": "1,2,0,1"}
    make(ltve, "fetch", **study)
    first, second = sorted((ltve.folder / "data/raw").glob("*/*.nc"))[3:5]
    right = first.read_bytes()
    first.write_bytes(second.read_bytes())
    make(ltve, "fetch", **study, DEPTH="15")
    assert first.read_bytes() == right


def downloads(world):
    count = sum(request.path.endswith(".nc") for request in world.erddap.requests)
    world.erddap.requests.clear()
    return count


def test_the_latest_gulf_stream_can_be_made_every_day(tmp_path, world):
    run, every_day = Make(tmp_path), world.altimetry.days
    small = ("DOMAIN=-70,-66,35,38", "REGION=-69,-67,36,37", "SPACING=1/4", "DURATION=-2d")
    chain = ["fetch", "run", "ridges"]
    for newest, new, stages in [(9, 6, chain), (9, 0, ["fetch"]), (10, 1, chain), (39, 6, chain)]:
        world.altimetry.days = every_day[: newest + 1]
        assert run("PIPELINE=gulf-stream-latest", "ridges", *small) == stages
        assert world.erddap.requests
        assert downloads(world) == new
        fields = xr.load_dataset(run.data / "gulf-stream-latest/fields.nc")
        assert fields.time.values.ravel()[0] == every_day[newest]
        assert fields.ftle.count() == 9 * 5


def test_series_keep_up_with_any_erddap_grid(tmp_path, world):
    run, every_day = Make(tmp_path), world.altimetry.days
    source = f"SOURCE={world.erddap.url}/erddap/griddap/noaacwBLENDEDNRTcurrentsDaily"
    study = ("fields", source, "DOMAIN=-70,-69,35,36", "DURATION=-1d", "EVERY=1d")
    for ending, spans in [
        (("START=2026-09-08", "UNTIL=latest"), [(7, 9), (7, 11)]),
        (("START=latest", "COUNT=2"), [(12, 13), (14, 15)]),
    ]:
        for first, newest in spans:
            world.altimetry.days = every_day[: newest + 1]
            assert run(*study, *ending) == ["fetch", "run"]
            times = xr.load_dataset(run.data / "custom/fields.nc").time.values
            np.testing.assert_array_equal(times, every_day[first : newest + 1])
        assert run(*study, *ending) == ["fetch"]
    assert downloads(world) == 13
