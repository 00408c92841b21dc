"""Windows in time: calendars, gaps, missing frames and steady flow."""

import numpy as np
import plain_method as plain
import pytest
import xarray as xr
from study_support import (
    Currents,
    assert_close,
    assert_same_values,
    eddies,
    fields_from,
    island,
    read,
    tracks_from,
)

SEEDS = ["--region", "16,18,0,2", "--samples", 13, "--step", "1d"]


def through_the_stages(ltve, source, *window, refine=()):
    ltve("interpolate", source, *window, *refine)
    ltve("integrate", "velocity.nc", *window, *SEEDS)
    ltve("fields", "trajectories.nc", "-o", "staged.nc")
    return read(ltve.folder / "staged.nc")


@pytest.mark.parametrize(
    ("calendar", "first_day", "start", "end", "absent"),
    [
        ("noleap", 780, "2016-02-27", "2016-03-02", "2016-02-29"),
        ("360_day", 50, "2014-02-30", "2014-03-03", "2014-01-31"),
        ("standard", 780, "2016-02-27", "2016-03-01", "2014-02-29"),
    ],
)
def test_calendars_reach_the_output(ltve, tmp_path, calendar, first_day, start, end, absent):
    currents = Currents(days=first_day + np.arange(0, 20, 2))
    source = currents.write(tmp_path / "in.nc", calendar=calendar)
    window = ["--start", start, "--duration", "3d"]
    through_the_stages(ltve, source, *window)
    ltve("run", source, *window, *SEEDS, "--every", "3d", "--until", end)

    def dates(name, variable):
        with xr.open_dataset(tmp_path / name, use_cftime=True) as file:
            assert file.time.encoding["calendar"] == calendar
            return [date.strftime("%Y-%m-%d") for date in file[variable].values.ravel()]

    assert dates("velocity.nc", "time")[0] < start
    assert dates("trajectories.nc", "time")[::12] == [start, end]
    assert dates("staged.nc", "time_bnds") == [start, end]
    assert dates("fields.nc", "time") == [start, end]
    message = ltve.refuses("run", source, "--start", absent, "--duration", "3d", status=2)
    assert f"the {calendar} calendar has no {absent}" in message


def test_default_start_is_the_first_frame_or_the_last(ltve, tmp_path):
    source = Currents().write(tmp_path / "in.nc")
    for duration, day in (("3d", 0), ("-3d", 22)):
        assert fields_from(ltve, source, *SEEDS, "--duration", duration)["time"] == 16071 + day


def assert_bridged(ltve, currents, source, frames, start):
    window = ["--start", np.datetime64("2014-01-01") + start, "--duration", "12d", "--allow-gaps"]
    lon, lat, _ = tracks_from(ltve, source, *window, *SEEDS)
    x, _, _ = plain.follow(
        plain.spline_of(currents, frames), lon[..., 0], lat[..., 0], start, 12, 12
    )
    assert_close(lon, x, 1e-10)
    ltve("run", source, *window, *SEEDS)
    assert_same_values(through_the_stages(ltve, source, *window), read(ltve.folder / "fields.nc"))
    refined = through_the_stages(ltve, source, *window, refine=["--interval", "6h"])
    assert_close(refined["ftle"], read(ltve.folder / "fields.nc")["ftle"], 1e-5)


def test_a_gap_inside_the_window(ltve, tmp_path):
    currents = Currents(days=[0, 2, 4, 6, 12, 14, 16, 21, 23])
    folder = currents.write_each(tmp_path / "raw")
    for command in ("run", "integrate", "interpolate"):
        message = ltve.refuses(command, "raw", "--duration", "12d")
        for part in ("gap", "2014-01-07", "frame00003.nc", "frame00004.nc", "--allow-gaps"):
            assert part in message
    assert_bridged(ltve, currents, folder, slice(0, 8), 0)
    # It ends where the gap begins; and 2.5 usual intervals are not yet a gap.
    ltve("run", "raw", *SEEDS, "--duration", "6d")
    ltve("run", "raw", *SEEDS, "--start", "2014-01-13", "--duration", "11d")


@pytest.mark.parametrize(("empty", "start"), [([3], 0), ([3, 4], 0), ([3], 6)])
def test_wholly_missing_frames(ltve, tmp_path, empty, start):
    currents = Currents(days=range(0, 20, 2))
    currents.u[empty] = np.nan
    folder = currents.write_each(tmp_path / "raw")
    for command in (["run"], ["interpolate"], ["interpolate", "--interval", "1d"]):
        message = ltve.refuses(*command, "raw", "--duration", "12d")
        for part in ("frame00003.nc", "2014-01-07", "wholly missing", "--allow-gaps"):
            assert part in message
    assert_bridged(ltve, currents, folder, np.delete(np.arange(10), empty), start)


def test_a_missing_first_frame_cannot_be_bridged(ltve, tmp_path):
    currents = Currents()
    currents.u[0] = np.nan
    source = currents.write(tmp_path / "in.nc")
    for command in ("run", "interpolate"):
        message = ltve.refuses(command, source, "--duration", "4d", "--allow-gaps")
        assert "do not cover the window" in message


@pytest.mark.parametrize("duration", ["30d", "-30d"])
def test_steady_holds_the_nearest_frame(ltve, tmp_path, duration):
    frozen = Currents(lambda day, y, x: eddies(6, y, x), days=[-50, 50])
    window = ["--start", "2014-01-06T01:00", "--duration", duration]
    expected = fields_from(ltve, frozen.write(tmp_path / "frozen.nc"), *window, *SEEDS)

    many = Currents().write(tmp_path / "many.nc")
    one = Currents().write(tmp_path / "one.nc", slice(3, 4))
    for source in (many, one):
        found = fields_from(ltve, source, *window, *SEEDS, "--steady")
        assert found["time"] == expected["time"]
        assert_close(found["ftle"], expected["ftle"], 1e-7)
        staged = through_the_stages(ltve, source, *window, "--steady")
        np.testing.assert_array_equal(staged["ftle"][0], found["ftle"])
    assert "--steady" in ltve.refuses("run", one, *window)


@pytest.mark.parametrize("command", ["run", "integrate", "interpolate"])
@pytest.mark.parametrize(
    "window",
    [
        "--duration 23d",
        "--start 2013-12-31 --duration 2d",
        "--start 2014-01-03 --duration -3d",
        "--start 2020-01-01 --duration 1d --steady",
    ],
)
def test_a_window_outside_the_data_says_which_dates_there_are(ltve, tmp_path, command, window):
    island().write(tmp_path / "in.nc")
    message = ltve.refuses(command, "in.nc", *window.split())
    assert "from 2014-01-01 to 2014-01-23" in message and "in.nc" in message
