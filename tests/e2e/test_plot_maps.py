"""What pictures show beside the values: doubts, coasts, projections, overlays and statistics."""

import json
import shutil
import subprocess
import sys

import ltve as package
import numpy as np
import pytest
import xarray as xr
from ltve import coast, plot_command
from ltve.field_file import Axis

pytestmark = pytest.mark.scripts

GREY, WHITE = (153, 153, 153), (255, 255, 255)
ATLANTIC = np.arange(-77, -68, 0.25), np.arange(36, 42, 0.25)
GLOBE = np.arange(20, 380, 0.25), np.arange(-80.0, 81)
needs_coasts = pytest.mark.skipif(not coast.installed("low"), reason="GSHHG is not installed")


def fields(mesh=ATLANTIC, times=("2020-03-01",), **values):
    lon, lat = mesh
    shape = (len(times), len(lat), len(lon))
    values = {"ftle": np.linspace(-0.05, 0.3, len(lon)), "status": np.int8(0)} | values
    return xr.Dataset(
        {
            name: (("time", "lat", "lon"), np.broadcast_to(v, shape).copy())
            for name, v in values.items()
        },
        {"time": np.array(times, "M8[ns]"), "lat": lat, "lon": lon},
        {"duration": -864000, "time_unit": "s"},
    )


def plot(data, **options):
    return package.plot(data, **{"dpi": 40, "coastline": "none"} | options)


def colours(figure, *places):
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())
    points = figure.axes[0].transData.transform(places).astype(int)
    return [tuple(pixels[-y, x, :3].tolist()) for x, y in points]


def key(figure):
    return [text.get_text() for legend in figure.legends for text in legend.get_texts()]


def lines(geometry, coordinates):
    shape = {"type": geometry, "coordinates": coordinates}
    feature = {"geometry": shape, "properties": {"field": "ftle", "time": "2020-03-01"}}
    return {"ltve": {"keep_flagged": False}, "features": [feature]}


def test_doubtful_values_are_veiled_and_the_key_says_that_ridges_skip_them():
    data = fields(ftle=0.1)
    data.status[0, :6], data.status[0, 6:9] = 8, 16
    places = (-72, 36.6), (-72, 37.8), (-72, 41)
    assert len(set(colours(plot(data, flagged="show"), *places))) == 1
    veiled = plot(data, ridges=lines("LineString", [[-76, 40], [-75, 41]]))
    stopped, beached, sound = colours(veiled, *places)
    assert sound not in (stopped, beached)
    assert key(veiled)[1:] == [
        "Stopped at the domain's edge (25%); no ridges",
        "Touched land or missing data (12%); no ridges",
    ]
    assert colours(plot(data, flagged="hide"), *places) == [WHITE, WHITE, sound]


@needs_coasts
def test_sea_without_data_is_not_land_and_a_picture_needs_no_coasts(monkeypatch):
    data, places = fields(status=np.int8(1)), [(-76, 41), (-70, 37)]
    assert colours(plot(data, coastline="auto"), *places) == [GREY, WHITE]
    monkeypatch.setattr(coast, "installed", lambda detail: None)
    figure = plot(data, coastline="auto")
    assert colours(figure, *places) == [GREY, GREY]
    assert "Land, or no data" in key(figure)


@needs_coasts
def test_land_covers_its_share_of_the_earth():
    lon, lat = Axis("", "", -180, 180, 720), Axis("", "", -90, 90, 360)
    land = coast.land(coast.load("low", 0), lon, lat)
    share = np.average(land.mean(1), weights=np.cos(np.radians(lat.nodes())))
    assert share == pytest.approx(0.29, abs=0.005)
    assert land[:8].all() and not land[-12:].any() and not land[60].any()  # poles, and 60°S


@pytest.mark.parametrize("projection", ["plain", "globe", "north-polar", "south-polar"])
def test_a_global_map_keeps_a_filament_that_is_thinner_than_a_pixel(projection):
    if projection != "plain":
        pytest.importorskip("pyproj")
    data = fields(GLOBE, ftle=np.where(GLOBE[0] == 90, 1.0, 0))
    image = plot(data, projection=projection).axes[0].images[0]
    rows, columns = np.nonzero(image.get_array().filled(0) == 1)
    height, width = image.get_array().shape
    assert len(rows) >= 30 and (columns > width / 2).all()
    if projection == "plain":
        assert list(image.get_extent()[:2]) == [-180, 180]
        assert abs(columns - 0.75 * width).max() <= 1
    elif projection != "globe":  # 90°E points to the right from either pole
        assert abs(rows - height / 2).max() <= 1


@needs_coasts
def test_no_shore_crosses_a_globe_that_is_centred_elsewhere():
    pytest.importorskip("pyproj")
    (shore,) = plot(fields(), projection="globe", centre=200, coastline="crude").axes[0].lines
    assert np.nanmax(abs(np.diff(shore.get_xdata()))) < 0.5  # Earth radii


def test_titles_scales_and_credit_suit_the_fields():
    ramp = np.linspace(-1, 3, 36)
    data = fields(dilation=ramp, stretch_angle=ramp, fsle_max=-abs(ramp))
    data.attrs["input_credit"] = "title: Currents\ninstitution: Us\nlicense: " + "long " * 99
    figure = plot(data, dpi=20)
    ftle, dilation, angle, fsle = (axes.images[0].get_clim() for axes in figure.axes[::2])
    assert (ftle[0], dilation[0], angle, fsle[1]) == (0, -dilation[1], (-90, 90), 0)
    heading, credit = (text.get_text() for text in figure.texts)
    assert heading.startswith("Attracting") and credit == "Data: Currents. Us"
    assert (
        plot(data.assign_attrs(duration=9), fields="ftle")
        .texts[0]
        .get_text()
        .startswith("Repelling")
    )


def test_eddies_tracks_and_a_background_at_the_nearest_time():
    sea = fields((np.arange(0.0, 360), np.arange(50.0, 30, -1)), ("2020-02-20", "2020-03-03"))
    sea = (sea.ftle * 0 + sea.lat + xr.DataArray([0, 100], dims="time")).rename("sst")
    paths = {"lon": [[285.0, 286, 287]], "lat": [[38.0, 38, 39]]}
    tracks = xr.Dataset({name: (("trajectory", "obs"), at) for name, at in paths.items()})
    tracks = tracks.assign(station_name=("trajectory", ["$A"])).assign_attrs(duration=-1)
    ring = [[-72, 38], [-71, 38], [-71, 39], [-72, 38]]
    figure = plot(fields(), background=sea, tracks=tracks, eddies=lines("MultiPolygon", [[ring]]))
    axes = figure.axes[0]
    assert axes.images[-1].get_array()[[0, -1], 0].tolist() == [136, 142]
    assert "2020-03-03" in axes.images[-1].colorbar.ax.get_ylabel()
    eddies, drawn = (each.get_segments()[0].tolist() for each in axes.collections[1:])
    assert (eddies, drawn) == (ring, [[-73, 39], [-74, 38], [-75, 38]])
    assert [(text.get_text(), tuple(text.xy)) for text in axes.texts] == [(r"\$A", (-73, 39))]
    with pytest.raises(package.InputError, match="over a month away"):
        plot(fields(times=["2021-01-01"]), background=sea)


def test_a_stations_time_series():
    both, days = ("station", "time"), np.array(["2020-01-01", "2020-01-02"], "M8[ns]")
    data = xr.Dataset(
        {"ftle": (both, [[1.0, 2], [3, 4]]), "status": (both, [[0, 0], [0, 2]])},
        {"time": days, "station_name": ("station", ["A", "B"])},
    )
    values, doubtful = plot(data, station="B").axes[0].lines
    assert (values.get_ydata().tolist(), doubtful.get_ydata().tolist()) == ([3, 4], [4])
    with pytest.raises(package.InputError, match="has no station 'C'"):
        plot(data, station="C")


def test_statistics_from_xarray():
    data = fields(times=[f"2020-{month:02}-01" for month in (1, 4, 7, 10)])
    data.status[0, :6] = 4  # its mean is 1, the flag of land
    data.status[0, 6] = 2
    mean = plot(data.mean("time").transpose().isel(lat=slice(None, None, -1)))
    np.testing.assert_allclose(mean.axes[0].images[0].get_array().filled(9), data.ftle[0])
    assert key(mean) == ["Flagged in some windows (29%)"]
    seasons = plot(data.groupby("time.season").mean(), dpi=20).axes[::2]
    assert [axes.get_title("left")[-3:] for axes in seasons] == ["DJF", "JJA", "MAM", "SON"]


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="ffmpeg is not installed")
def test_an_mp4_has_every_window(tmp_path, monkeypatch):
    fields(times=("2020-03-01", "2020-03-02", "2020-03-03")).to_netcdf(tmp_path / "f.nc")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        sys, "argv", ["ltve-plot", "f.nc", "-o", "a:b.mp4", "--dpi", "21", "--coastline", "none"]
    )
    plot_command.main()
    probe = ["ffprobe", "-v", "error", "-show_streams", "-of", "json", "file:a:b.mp4"]
    assert json.loads(subprocess.check_output(probe))["streams"][0]["nb_frames"] == "3"
