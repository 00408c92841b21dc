"""--wind with --windage, and --add."""

import model_files as models
import netCDF4
import numpy as np
import pytest
from study_support import (
    DAY,
    LAND,
    MET_GAP,
    RADIUS,
    TOUCHED_LAND,
    Currents,
    assert_close,
    assert_same_values,
    attributes,
    eddies,
    fields_from,
    island,
    read,
    still,
    tracks_from,
)

SEEDS = ["--region", "16,24,-1,5", "--spacing", 0.5, "--samples", 3, "--duration", "4d"]
OWN_GRID = {"x": np.arange(3, 40, 0.7), "y": np.arange(-9, 14, 0.9), "days": np.arange(-1, 25, 0.5)}
WIND = ["--wind", "wind.nc", "--windage", 0.02]


def gale(day, y, x):
    return 8 + np.sin(day) + y / 2, 3 * np.cos(x / 3)


def rename(path, *names, **words):
    with netCDF4.Dataset(path, "a") as file:
        for old, new in zip("uv", names, strict=True):
            file.renameVariable(old, new)
            file[new].setncatts(words)
    return path


@pytest.mark.parametrize("simd", ["scalar", "avx2", "avx512"])
def test_a_saddle_made_of_three_parts(ltve, tmp_path, simd):
    rate = 1000 / DAY  # m/s for each km, to stretch by 1 a day
    grid = {"x": range(-12, 13, 2), "y": range(-12, 13, 2), "plane": True}
    Currents(lambda t, y, x: (0.05 * rate * x, 0), **grid).write(tmp_path / "in.nc")
    other = {"x": np.arange(-15, 16, 2.5), "y": [-20, -7, 1, 9, 20], "plane": True}
    wind = Currents(lambda t, y, x: (rate * x * t / 4, 0), **other, days=[0, 1, 2.5, 4])
    wind.write(tmp_path / "wind.nc")
    drift = Currents(lambda t, y, x: (0, -0.1e-3 * rate * y), [-2e4, 2e4], [-2e4, 0, 2e4], [0, 9])
    drift.plane = True
    with netCDF4.Dataset(drift.write(tmp_path / "drift.nc"), "a") as file:
        file["x"].units = file["y"].units = "m"
    run = ["in.nc", *WIND, "--add", "drift.nc", "--region", "-2,2,-2,2", "--duration", "4d"]
    x, y, _ = tracks_from(ltve, *run, "--samples", 2, env={"LTVE_SIMD": simd})
    assert_close(x[..., 1], x[..., 0] * np.exp(0.05 * 4 + 0.02 * 16 / 8), 1e-4)
    assert_close(y[..., 1], y[..., 0] * np.exp(-0.4), 1e-4)


@pytest.mark.parametrize("wind_x", [np.arange(-180, 180, 7.5), np.arange(-40, 41, 4)])
def test_a_westerly_across_the_seam_at_high_latitude(ltve, tmp_path, wind_x):
    rows = np.arange(60, 81, 2)
    Currents(lambda *_: (0.1, 0), np.arange(0, 360, 5), rows).write(tmp_path / "in.nc")
    Currents(lambda *_: (20, 0), wind_x, rows + 0.5).write(tmp_path / "wind.nc")
    run = ["in.nc", *WIND, "--region", "350,358,66,76", "--duration", "10d", "--samples", 2]
    lon, lat, _ = tracks_from(ltve, *run)
    turned = np.degrees(0.5 * 10 * DAY / RADIUS / np.cos(np.radians(lat[..., 0])))
    assert_close(lon[..., 1] - lon[..., 0], turned, 1e-4)


def test_the_currents_land_decides(ltve, tmp_path):
    Currents(still).with_land(22, 22, -90, 90).write(tmp_path / "in.nc")
    drift = Currents(lambda *_: (1, 0.1), **OWN_GRID).with_land(17, 22, 0, 4)
    rename(drift.write(tmp_path / "stokes.nc"), "VSDX", "VSDY")
    run = ["in.nc", "--add", "stokes.nc", *SEEDS, "--region", "16,22,-1,5", "--duration", "12d"]
    lon, lat, status = tracks_from(ltve, *run)
    np.testing.assert_array_equal(status == LAND, np.isnan(lon[..., 0]))
    assert (status[:, -1] == LAND).all() and (status[:, :-1] & TOUCHED_LAND).all()
    assert np.nanmax(lon) < 22
    assert (status & MET_GAP)[6, 6] and not (status & MET_GAP)[0].any()
    lon, lat, status = tracks_from(ltve, *run, "--coast", "slip")
    assert_close(lon[:, :-1, -1], 21.75, 0.001)
    assert_close((lat[..., -1] - lat[..., 0])[:, :-1], np.degrees(1.2 * DAY / RADIUS), 1e-5)


def test_what_is_not_covered_is_an_error(ltve, tmp_path):
    run = ["run", Currents().write(tmp_path / "in.nc"), *SEEDS, *WIND]
    cases = {
        "outside the data's dates": Currents(gale, days=[0, 1, 2]),
        "outside its grid": Currents(gale, x=np.arange(10, 24.1, 0.5)),
        "where it has no values": Currents(gale).with_land(20, 40, -90, 90),
        "on one plane": Currents(gale, plane=True),
    }
    for cause, wind in cases.items():
        wind.write(tmp_path / "wind.nc")
        message = ltve.refuses(*run)
        assert "--wind wind.nc" in message and cause in message
    Currents(gale, days=range(6)).write(tmp_path / "wind.nc")
    assert "window 3 of 3: --wind" in ltve.refuses(*run, "--every", "1d", "--count", 3)
    Currents(gale).write(tmp_path / "wind.nc", calendar="noleap")
    assert "calendar is noleap" in ltve.refuses(*run)


def test_options_that_do_not_fit(ltve, tmp_path):
    run = ["run", Currents().write(tmp_path / "in.nc"), *SEEDS]
    rename(Currents(gale).write(tmp_path / "wind.nc"), "u10", "v10")
    for options, cause in {
        "--wind wind.nc": "needs --windage",
        "--windage 0.02": "without --wind",
        "--wind wind.nc --windage 2": "2% is 0.02",
        "--add wind.nc": "give it as --wind",
        "--add wind.nc --add-variables u10": "two names",
    }.items():
        assert cause in ltve.refuses(*run, *options.split(), status=2)
    assert "not for --flow" in ltve.refuses("run", "--flow", "circular", *WIND, status=2)


def test_one_file_may_hold_all_three(ltve, tmp_path):
    with netCDF4.Dataset(Currents().write(tmp_path / "in.nc"), "a") as file:
        for name, speed in {
            "u10": 5,
            "v10": 0,
            "vsdx": 0,
            "vsdy": 0.05,
            "a": 0.1,
            "b": 0.05,
        }.items():
            file.createVariable(name, "f8", file["u"].dimensions)[:] = speed
            file[name].units = "m/s"
    found = fields_from(
        ltve, "in.nc", *SEEDS, "--wind", "in.nc", "--windage", 0.02, "--add", "in.nc"
    )
    recorded = attributes(tmp_path / "fields.nc")
    assert (recorded["input_wind"], recorded["input_added"]) == ("u10,v10", "vsdx,vsdy")
    named = fields_from(ltve, "in.nc", *SEEDS, "--add", "in.nc", "--add-variables", "a,b")
    Currents(lambda *at: (eddies(*at)[0] + 0.1, eddies(*at)[1] + 0.05)).write(tmp_path / "sum.nc")
    expected = fields_from(ltve, "sum.nc", *SEEDS)["ftle"]
    assert_close(found["ftle"], expected, 1e-4)
    assert_close(named["ftle"], expected, 1e-4)


def test_staged_streamed_and_resumed(ltve, tmp_path):
    island().write(tmp_path / "in.nc")
    wind = Currents(gale, **OWN_GRID)
    wind.write(tmp_path / "wind.nc", slice(0, 17))
    series = ["run", "in.nc", *SEEDS, "--every", "2d", "--resume", "-o", "series.nc"]
    ltve(*series, *WIND, "--count", 2)
    wind.write(tmp_path / "wind.nc")  # with more of the second window's margin
    assert "Kept 1 of 3" in ltve(*series, *WIND, "--count", 3).stderr
    window = ["--start", "2014-01-03", "--duration", "4d"]
    streamed = fields_from(ltve, "in.nc", *SEEDS, *window, *WIND)
    np.testing.assert_array_equal(read(tmp_path / "series.nc")["ftle"][1], streamed["ftle"])
    ltve("interpolate", "in.nc", *window)
    ltve("integrate", "velocity.nc", *SEEDS, *WIND)
    ltve("fields", "trajectories.nc", "-o", "staged.nc")
    assert_same_values(read(tmp_path / "staged.nc"), read(tmp_path / "fields.nc"))

    series += ["--count", 4]
    assert "wind" in ltve.refuses(*series)
    assert "windage was 0.02" in ltve.refuses(*series, *WIND, "--windage", 0.03)
    assert "input_added" in ltve.refuses(*series, *WIND, "--add", "in.nc")
    wind.u[5, 12, 20] += 0.01
    wind.write(tmp_path / "wind.nc")
    assert "wind.nc has changed" in ltve.refuses(*series, *WIND)


@pytest.mark.parametrize(
    ("base", "added"), [("model", "plain"), ("plain", "model"), ("model", "model")]
)
def test_on_model_grids(ltve, tmp_path, base, added):
    def drift(lon, lat, day):
        return 0.05 + 0.02 * (lat - models.LAT), 0.01 * day - 0.02 * (lon - models.LON)

    def write(name, kind, flow, turn):
        grid = models.curved(turn)
        grid.flow = flow
        files = (
            models.plain(grid, True, (0.5, 0), (0, 0.5))
            if kind == "model"
            else models.rectilinear(flow)
        )
        files.popitem()[1].to_netcdf(tmp_path / name)

    write("in.nc", base, models.waves, 35)
    write("drift.nc", added, drift, -60)
    write("sum.nc", "plain", lambda *at: np.add(models.waves(*at), drift(*at)), 0)
    seeds = ["--region", "9.5,10.5,59.7,60.3", "--spacing", 0.1, "--duration", "3d", "--samples", 2]
    found = tracks_from(ltve, "in.nc", "--add", "drift.nc", *seeds)[:2]
    assert_close(found, tracks_from(ltve, "sum.nc", *seeds)[:2], 2e-4)


def test_a_series_credits_the_wind(ltve, tmp_path):
    island().write(tmp_path / "in.nc")
    with netCDF4.Dataset(Currents(gale, **OWN_GRID).write(tmp_path / "wind.nc"), "a") as file:
        file.institution = "The Wind Tunnel"
    ltve("run", "in.nc", *SEEDS, *WIND, "--every", "2d", "--count", 2)
    found = attributes(tmp_path / "fields.nc")
    assert found["input_added_files"] == "wind.nc"
    assert "The Test Basin" in found["input_credit"]
    assert "The Wind Tunnel" in found["input_credit"]
