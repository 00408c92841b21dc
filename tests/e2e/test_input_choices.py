"""What the reader chooses and understands: variables, levels, times, masks and folders."""

import gzip
import resource

import netCDF4
import numpy as np
import pytest
from input_files import (
    DAYS,
    EAST,
    NORTH,
    as_read,
    info,
    plain,
    variable,
    with_levels,
    without,
    write,
)

GEOSTROPHIC = "surface_geostrophic_{}_sea_water_velocity"


def with_pairs(*pairs):
    """Each pair is two names and a pattern for their standard names."""
    variables = without(plain(), "u", "v")
    for u, v, standard_name in pairs:
        pair = plain(names=(u, v))
        for name, direction in ((u, "eastward"), (v, "northward")):
            variables[name] = pair[name]
            if standard_name:
                pair[name].attributes["standard_name"] = standard_name.format(direction)
    return variables


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (("a", "b", "{}_sea_water_velocity"), ("u", "v", None)),
        (("a", "b", "{}_sea_water_velocity"), ("u", "v", "{}_sea_water_velocity_due_to_tides")),
        (("uo", "vo", "{}_sea_water_velocity"), ("a", "b", "{}_sea_water_velocity")),
        (("u", "v", None), ("ug", "vg", GEOSTROPHIC)),
        (("a", "b", GEOSTROPHIC), ("u", "v", GEOSTROPHIC + "_assuming_sea_level_for_geoid")),
        (("water_u", "water_v", None), ("u", "v", "{}_wind")),
        (("u", "v", None), ("um", "vm", None)),
    ],
)
def test_the_total_current_is_chosen_and_named(ltve, tmp_path, winner, loser):
    result = ltve("info", write(tmp_path / "a.nc", with_pairs(loser, winner)))
    assert f"variables  {winner[0]}, {winner[1]}\n" in result.stdout
    assert f"Reading {winner[0]} and {winner[1]}" in result.stderr


def test_options_override_variables_and_units(ltve, tmp_path):
    path = write(
        tmp_path / "a.nc", with_pairs(("u", "v", None), ("p", "q", None), ("ug", "vg", None))
    )
    report = info(ltve, path, "--u", "P", "--v", "q", "--velocity-units", "cm/s")
    assert (report["variables"], report["top speed"]) == ("p, q", "0.00239 m/s")
    assert info(ltve, path, "--u", "ug")["variables"] == "ug, vg"


@pytest.mark.parametrize(
    ("options", "depth", "v"),
    [([], "0.494 m", -0.6), (["--depth", "15"], "15.81 m", -0.4), (["--depth=0"], "0.494 m", -0.6)],
)
def test_the_level_is_the_shallowest_or_the_one_asked_for(ltve, tmp_path, options, depth, v):
    path = write(tmp_path / "a.nc", with_levels(plain(), "depth", [100, 15.81, 0.494], units="m"))
    assert info(ltve, path, *options)["depth"] == depth
    np.testing.assert_allclose(as_read(ltve, path, *options)["v"], v)


def test_a_dimension_of_one_is_ignored(ltve, tmp_path):
    path = write(tmp_path / "a.nc", with_levels(plain(), "member", [7]))
    assert info(ltve, path)["top speed"] == "0.239 m/s"


@pytest.mark.parametrize(
    ("units", "calendar", "value", "date"),
    [
        ("hours since 1-1-1 00:00:0.0", "standard", 17067072, "1948-01-01"),  # NCEP's reanalysis
        ("days since 0001-01-01", "proleptic_gregorian", 719163, "1970-01-02"),
        ("days since 0001-01-01", "gregorian", 31, "0001-02-01"),
        ("days since 1990-1-1", "julian", 10957, "2020-01-01"),  # OSCAR v2
        ("days since 1900-01-01", "JULIAN", 36525, "2000-01-01"),
        ("months since 2000-01-01", "360_day", 13.5, "2001-02-16"),
        ("years since 2000-01-01", "noleap", 8, "2008-01-01"),
        ("days since 2001-02-28", "all_leap", 1, "2001-02-29"),
        ("weeks since 2014-01-01", "standard", 2, "2014-01-15"),
        ("nanoseconds since 1970-01-01", "standard", 1388538000 * 10**9, "2014-01-01T01:00:00Z"),
        ("days since 1950-01-01", "standard", np.float32(23376 + 1 / 24), "2014-01-01T01:00:00Z"),
        ("seconds since 1970-01-01", "standard", np.float32(1388538000), "2014-01-01T01:00:00Z"),
        ("seconds since 1970-01-01", "standard", 1388537984.0, "2014-01-01T00:59:44Z"),
    ],
)
def test_times(ltve, tmp_path, units, calendar, value, date):
    variables = {**plain([0]), "time": variable("time", [value], units=units, calendar=calendar)}
    assert info(ltve, write(tmp_path / "a.nc", variables))["dates"] == date


def test_a_forecast_is_read_at_its_valid_times(ltve, tmp_path):
    variables = plain()
    variables["time"].attributes["standard_name"] = "forecast_reference_time"
    variables["valid"] = variable("time", np.arange(4.0) + 10, units=DAYS, standard_name="time")
    assert info(ltve, write(tmp_path / "a.nc", variables))["dates"] == "2014-01-11 to 2014-01-14"


def test_a_field_without_time_is_one_frame(ltve, tmp_path):
    variables = without(plain(), "time")
    for name in "uv":
        variables[name] = variable("lat lon", variables[name].values[0], units="m/s")
    report = info(ltve, write(tmp_path / "a.nc", variables))
    assert (report["dates"], report["frames"]) == ("none", "1, so use it with --steady")


def test_an_idealised_model_may_count_plain_seconds(ltve, tmp_path):
    variables = without(plain(), "lon", "lat")
    variables["time"] = variable("time", np.arange(4) * 600.0, units="s")
    variables["xC"] = variable("lon", np.arange(6.0), units="km")
    variables["yC"] = variable("lat", np.arange(5.0) * 500, units="m")
    report = info(ltve, write(tmp_path / "a.nc", variables))
    assert report["dates"] == "1970-01-01 to 1970-01-01T00:30:00Z"
    assert (report["x"], report["y"]) == ("0 to 5 km, every 1", "0 to 2 km, every 0.5")


def test_info_reports_gaps_empty_frames_and_land(ltve, tmp_path):
    variables = plain([0, 1, 2, 3, 9])
    variables["u"].values[:, 0, :3] = np.nan
    variables["v"].values[0, 1, :] = np.nan
    variables["v"].values[2] = np.nan
    report = info(ltve, write(tmp_path / "a.nc", variables, title="Some\x1b[2J\ncurrents"))
    assert report["gaps"] == "2014-01-04 to 2014-01-10 (6 d)"
    assert report["empty"] == "1 wholly missing, the first at 2014-01-03"
    assert report["land"].startswith("10.0% of nodes; another 20.0%")
    assert report["credit"] == "title: Some [2J currents"


@pytest.mark.parametrize(
    ("lon", "expected"),
    [
        ([178, 179, 180, -180, -179], "178 to 181 degrees, every 1"),
        ([-180, -179, 178, 179, 180], "178 to 181 degrees, every 1"),
        ([*range(0, 360, 30), 0], "0 to 330 degrees, every 30, periodic"),
        (range(0, 330, 30), "0 to 300 degrees, every 30"),
        (range(0, 360, 50), "0 to 300 degrees, uneven, every 50 to 50, periodic"),
        ([0, 1, 2.001, 3], "0 to 3 degrees, uneven, every 0.999 to 1.001"),
        (
            np.arange(4320, dtype="f4") / 12 - 180,
            "-180 to 179.9167 degrees, every 0.0833333, periodic",
        ),
    ],
)
def test_longitudes(ltve, tmp_path, lon, expected):
    assert info(ltve, write(tmp_path / "a.nc", plain(lon=lon)))["longitude"] == expected


def test_an_unfilled_halo_is_not_land(ltve, tmp_path):
    variables = plain(lon=range(-30, 390, 30))
    variables["u"].values[..., [0, -1]] = np.nan
    assert info(ltve, write(tmp_path / "a.nc", variables))["land"] == "0.0% of nodes"


def test_masks_count_in_any_file_and_any_layout(ltve, tmp_path):
    first, second = np.zeros((2, 5, 6), "i1")
    first[0, 1] = second[3, 4] = 1
    mask = {"standard_name": "land_binary_mask"}
    write(tmp_path / "in/a.nc", plain([0, 1]))
    write(tmp_path / "in/b.nc", {**plain([2, 3]), "m": variable("lat lon", first, **mask)})
    static = without(plain(lat=range(44, 39, -1)), "time", "u", "v")
    write(tmp_path / "in/0.nc", {**static, "m": variable("lon lat", second[::-1].T, **mask)})
    np.testing.assert_array_equal(as_read(ltve, "in")["land_mask"], first + second)


def test_a_folder_may_hold_other_things(ltve, tmp_path):
    write(tmp_path / "in/a.NC", plain())
    write(tmp_path / "in/bathymetry.nc", {"h": variable("lat lon", np.ones((3, 3)))})
    for name in (".b.nc", "._a.nc", "b.nc.part", "README"):
        (tmp_path / "in" / name).write_text("not data")
    for _ in range(2):  # the first result does not become an input of the second
        ltve("run", "in", "--duration", "2d", "-o", "in/fields.nc")
    result = ltve("info", "in")
    assert "frames     4," in result.stdout
    assert "Leaving out in/bathymetry.nc" in result.stderr
    assert "Leaving out in/fields.nc" in result.stderr


def test_a_file_may_be_given_twice(ltve, tmp_path):
    write(tmp_path / "in/a.nc", plain())
    assert info(ltve, "in", "./in/a.nc")["frames"] == "4, usually 1 d apart"


def test_credit_passes_through_velocity_files(ltve, tmp_path):
    write(tmp_path / "in/a.nc", plain([0, 1]), title="Final", institution="The institute")
    write(tmp_path / "in/b.nc", plain([2, 3]), TITLE="Interim", institution="The institute")
    ltve("interpolate", "in", "-o", "velocity.nc")
    expected = "title: Final\ninstitution: The institute\ntitle: Interim"
    assert info(ltve, "in")["credit"] == info(ltve, "velocity.nc")["credit"] == expected


def test_winds_may_be_faster_than_currents(ltve, tmp_path):
    variables = plain(names=("u10", "v10"))
    variables["u10"].values[:, 0] = variables["v10"].values[:, 0] = 60
    ltve("interpolate", write(tmp_path / "a.nc", variables), "-o", "velocity.nc")
    assert info(ltve, "velocity.nc")["top speed"] == "84.9 m/s"


def test_many_files_stay_within_the_open_file_limit(ltve, tmp_path):
    for day in range(60):
        write(tmp_path / f"in/{day}.nc", plain([day]), "NETCDF3_CLASSIC" if day % 2 else "NETCDF4")
    limit = resource.RLIMIT_NOFILE, (20, 20)
    report = info(ltve, "in", preexec_fn=lambda: resource.setrlimit(*limit))
    assert (report["frames"], report["top speed"]) == ("60, usually 1 d apart", "0.718 m/s")


def test_gzip_leaves_no_temporary_file(ltve, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    (tmp_path / "a.nc.gz").write_bytes(
        gzip.compress(write(tmp_path / "a.nc", plain()).read_bytes())
    )
    assert info(ltve, "a.nc.gz", env={"TMPDIR": str(scratch)})["top speed"] == "0.239 m/s"
    assert not list(scratch.iterdir())


def test_threads_that_read_print_nothing(ltve, tmp_path):
    for day in range(16):
        variables = plain([day])
        variables["u"].attributes["standard_name"] = EAST
        variables["v"].attributes["standard_name"] = NORTH
        write(tmp_path / f"in/{day}.nc", variables)
    assert ltve("run", "in", "--duration", "15d", "--threads", "4", "--quiet").stderr == ""
    with netCDF4.Dataset(tmp_path / "fields.nc") as file:
        assert file["ftle"][...].count() > 0
