"""`ltve fetch --source URL` and noaa-altimetry: ERDDAP data sets known by their metadata alone."""

import numpy as np
import pytest
import xarray as xr
from erddap_stand_in import Griddap
from fetch_support import days, from_source, names, world_fixture  # noqa: F401
from stand_ins import Reply, netcdf_bytes

HOURS = np.datetime64("2026-10-01T00") + np.arange(6)
DEPTHS = {"depth": ([0.5, 10.0, 50.0], {"units": "m", "positive": "down"})}
HEIGHTS = {"altitude": ([-20.0, -2.0], {"units": "m", "positive": "up"}), "run": ([1.0], {})}
WINDOW = ("--start", "2026-10-01T01:00", "--duration", "3h")


def publish(world, lon=None, lat=None, **more):
    lon = np.arange(-126, -120, 0.1, dtype="f4") if lon is None else lon
    lat = np.arange(34, 38, 0.1, dtype="f4") if lat is None else lat
    world.datasets["radar"] = Griddap(HOURS, lon, lat, **more)
    return world.datasets["radar"]


def radar(world, *more, address="griddap/radar"):
    return from_source(f"{world.erddap.url}/erddap/{address}", *WINDOW[1::2], *more)


@pytest.mark.parametrize(
    ("lon", "lat", "levels", "domain", "more"),
    [
        ((-126, -120, 0.1), (34, 38, 0.1), {}, "235.3,236.1,35.1,35.9", ()),
        ((234, 240, 0.1), (38, 34, -0.1), DEPTHS, "-124.7,-123.9,35.1,35.9", ()),
        ((-179.5, 180, 1), (-10, 10, 1), DEPTHS, "176,-176,-3,3", ("--depth", "10")),
        ((0, 360.5, 1), (10, -10, -1), HEIGHTS, "-4,4,-3,3", ()),
        ((-120, -126, -0.1), (34, 38, 0.1), {}, "-130,-125,30,35", ()),
    ],
)
def test_fields_equal_those_from_the_servers_own_file(ltve, world, lon, lat, levels, domain, more):
    lon, lat = (np.arange(*axis).astype("f4") for axis in (lon, lat))
    data = publish(world, lon, lat, levels=levels, variables={"water_u": {}, "water_v": {}})
    data.dataset(HOURS, lon, lat).to_netcdf(ltve.folder / "server.nc")
    ltve(*radar(world, "--domain", domain, *more))
    assert len(days(ltve)) == 6
    assert xr.load_dataset(ltve.folder / "raw" / names(ltve)[0]).water_u.size < 130
    for origin in ("raw", "server.nc"):
        ltve("run", origin, *WINDOW, "--domain", domain, *more, "-o", f"from-{origin[0]}.nc")
    fetched, local = (xr.load_dataset(ltve.folder / f"from-{key}.nc") for key in "rs")
    assert local.ftle.std() > 1e-3
    np.testing.assert_allclose(fetched.lon, local.lon, atol=1e-4)
    np.testing.assert_allclose(fetched.ftle, local.ftle, atol=1e-3 * float(local.ftle.max()))
    assert "0 downloaded" in ltve(*radar(world, "--domain", domain, *more)).stderr


def test_any_address_of_the_data_set_serves(ltve, world):
    publish(world)
    for address in ("griddap/radar.html", "griddap/radar.nc?u[0]", "info/radar/index.html"):
        lines = ltve(*radar(world, "--dry-run", address=address)).stdout.splitlines()
        assert lines[0].startswith("radar_20261001T000000_lon-126to-120.1_lat34to37.9_u.nc")
    for address in ("tabledap/radar.html", "griddap/", "griddap/a%2Fb"):
        assert "griddap" in ltve.refuses(*radar(world, address=address), status=2)
    assert "unknown datasetID" in ltve.refuses(*radar(world, address="griddap/rader"))


def test_variables_are_chosen_as_in_files(ltve, world):
    tides = "{}ward_sea_water_velocity_due_to_tides"
    variables = {
        "u": {"standard_name": tides.format("east")},
        "v": {"standard_name": tides.format("north")},
        "a": {"standard_name": "eastward_sea_water_velocity", "ancillary_variables": "qc spread"},
        "b": {"standard_name": "northward_sea_water_velocity"},
        "qc": {"flag_meanings": "good bad"},
        "spread": {},
    }
    publish(world, variables=variables, levels=DEPTHS)
    ltve(*radar(world))
    assert set(xr.load_dataset(ltve.folder / "raw" / names(ltve)[0])) == {"a", "b", "qc"}
    assert "another domain, depth or" in ltve.refuses(*radar(world, "--u", "u", "--v", "v"))
    assert "another domain, depth or" in ltve.refuses(*radar(world, "--depth", "50"))
    assert "depths in m are 0.5, 10, 50" in ltve.refuses(*radar(world, "--depth", "200"))
    assert "u, v, a, b, qc, spread" in ltve.refuses(*radar(world, "--u", "x", "--v", "y"))
    ltve(*radar(world, "--u", "u", "--v", "v", "-o", "tides"))


@pytest.mark.parametrize(
    ("changes", "more", "expected"),
    [
        ({"variables": {"sst": {}}}, (), "its variables are sst"),
        ({"variables": {"uo": {}, "vo": {}, "u": {}, "v": {}}}, (), "--u and --v"),
        ({"levels": {"member": ([1, 2], {})}}, (), "member"),
        ({"lat": np.array([1.0, 3, 2])}, (), "latitude"),
        ({}, ("--domain", "10,20,35,36"), "covers longitudes -126 to -120.1"),
    ],
)
def test_what_cannot_be_fetched_is_named(ltve, world, changes, more, expected):
    publish(world, **changes)
    assert expected in ltve.refuses(*radar(world, *more))


def test_metadata_that_is_not_erddaps_is_refused(ltve, world):
    for body in (b"{", b'{"table": {"rows": [["dimension", "a&b", "", "", ""]]}}', b"{}"):
        world.erddap.fail(Reply(200, body), times=1)
        assert "metadata" in ltve.refuses(*radar(world))


def test_a_reply_from_another_hour_or_depth_is_discarded(ltve, world):
    data = publish(world, levels=DEPTHS)
    whole = data.dataset(HOURS[:2], data.lon, data.lat)
    for time, depth, expected in ((1, 0, "it is of 2026-10-01T01:00:00Z"), (0, 1, "its 'depth'")):
        reply = Reply(200, netcdf_bytes(whole.isel(time=[time], depth=[depth])))
        world.erddap.fail(reply, times=2, when=".nc")
        assert expected in ltve.refuses(*radar(world))


def test_noaa_altimetry_has_a_name_and_a_credit(ltve, world):
    arguments = from_source("noaa-altimetry", "latest", "-2d", "--domain", "-70,-68,35,37")
    assert "NOAA" in ltve(*arguments, env={"EARTHDATA_TOKEN": ""}).stderr
    assert days(ltve) == [f"202610{day:02}" for day in range(5, 11)]
    ltve("run", "raw", "--start", "latest", "--duration", "-2d")
    assert "Blended altimetry, 0.25°" in str(xr.load_dataset(ltve.folder / "fields.nc").attrs)
    assert "another source" in ltve.refuses(*from_source("oscar-v1", "2014-01-01", "5d"))
    assert world.erddap.sent("Authorization") == []
