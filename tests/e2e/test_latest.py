"""`--start latest` and `--until latest`, for sources and for files."""

import numpy as np
import pytest
import xarray as xr
from fetch_support import days, from_source, world_fixture  # noqa: F401

BOX = ("--domain", "1,3,0,2")


def starts(ltve, name="fields.nc"):
    times = xr.load_dataset(ltve.folder / name).time.values
    return list(np.atleast_1d(times).astype("datetime64[D]").astype(str))


@pytest.mark.parametrize(
    ("source", "duration", "series", "fetched", "expected"),
    [
        ("oscar-v1", "-10d", (), ("20140401", "20140426"), ["2014-04-26"]),
        ("oscar-v2", "2d", (), ("20210115", "20210120"), ["2021-01-18"]),
        (
            "oscar-v2-nrt",
            "-1d",
            ("--every", "2d", "--count", 2),
            ("20210114", "20210120"),
            ["2021-01-18", "2021-01-20"],
        ),
        (
            "noaa-altimetry",
            "1d",
            ("--every", "1d", "--count", 2),
            ("20261005", "20261010"),
            ["2026-10-08", "2026-10-09"],
        ),
    ],
)
def test_the_last_window_ends_with_the_data(ltve, source, duration, series, fetched, expected):
    ltve(*from_source(source, "latest", duration, *BOX, *series))
    assert (days(ltve)[0], days(ltve)[-1]) == fetched
    ltve("run", "raw", "--start", "Latest", "--duration", duration, *series)
    assert starts(ltve) == expected


@pytest.mark.parametrize("duration", ["2d", "-2d"])
def test_the_stages_agree_on_the_latest_window(ltve, duration):
    ltve(*from_source("noaa-altimetry", "latest", "3d", *BOX))
    window = ("--start", "latest", "--duration", duration)
    ltve("run", "raw", *window, "-o", "streamed.nc")
    ltve("interpolate", "raw", *window)
    ltve("integrate", "velocity.nc", *window)
    ltve("fields", "trajectories.nc")
    assert starts(ltve) == starts(ltve, "streamed.nc")
    staged, streamed = (xr.load_dataset(ltve.folder / n) for n in ("fields.nc", "streamed.nc"))
    np.testing.assert_allclose(staged.ftle, streamed.ftle, atol=1e-6)
    ltve("run", "raw", *window, "--steady")
    assert starts(ltve) == ["2026-10-10"]


def test_a_series_can_run_until_the_latest_window(ltve):
    series = ("--every", "2d", "--until", "latest")
    ltve(*from_source("oscar-v2", "2021-01-14", "1d", *BOX, *series))
    assert (days(ltve)[0], days(ltve)[-1]) == ("20210111", "20210120")
    ltve("run", "raw", "--start", "2021-01-14", "--duration", "1d", *series)
    assert starts(ltve) == ["2021-01-14", "2021-01-16", "2021-01-18"]


def test_what_latest_cannot_mean_is_refused(ltve, world):
    assert "no latest" in ltve.refuses("run", "--flow", "circular", "--start", "latest", status=2)
    series = ("--every", "1d", "--until", "2021-01-05")
    assert "--count" in ltve.refuses(*from_source("oscar-v2", "latest", "1d", *series), status=2)
    world.nasa.days.clear()
    assert "no data" in ltve.refuses(*from_source("oscar-v2", "latest", "1d"))
