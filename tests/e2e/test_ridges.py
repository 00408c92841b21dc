"""`ltve ridges`, on fields whose ridges are known."""

import json
import resource
import shutil
import subprocess

import numpy as np
import pytest
import xarray as xr

RADIUS = 6371.0  # km
DAYS = {"units": "days since 1970-01-01 00:00:00", "calendar": "standard"}


def write_field(ltve, x, y, values, sphere=False, status=None, units="1", **attributes):
    values = np.reshape(values, (-1, len(y), len(x)))
    names = ("time", "lat", "lon") if sphere else ("time", "y", "x")
    flags = np.zeros(values.shape, "i1") if status is None else status.reshape(values.shape)
    xr.Dataset(
        {"ftle": (names, values.astype("f4")), "status": (names, flags.astype("i1"))},
        {
            "time": ("time", 16071 + np.arange(len(values)) / 4, DAYS if sphere else {}),
            names[1]: (names[1], y, {"units": "degrees_north" if sphere else units}),
            names[2]: (names[2], x, {"units": "degrees_east" if sphere else units}),
        },
        attributes,
    ).to_netcdf(ltve.folder / "fields.nc", encoding={"ftle": {"_FillValue": -9999.0}})


def ridges(ltve, *options):
    ltve("ridges", "fields.nc", *options)
    return json.loads((ltve.folder / "ridges.geojson").read_text())["features"]


def parts(feature):
    geometry = feature["geometry"]
    lines = (
        [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]
    )
    return [np.array(line) for line in lines]


def points(feature):
    return np.concatenate(parts(feature))


def bump(distance, width):
    return np.exp(-0.5 * (distance / width) ** 2)


def arc(lon, lat, centre):
    """Degrees along the great circle."""
    lon, lat, lon0, lat0 = map(np.radians, (lon, lat, *centre))
    cosine = np.sin(lat) * np.sin(lat0) + np.cos(lat) * np.cos(lat0) * np.cos(lon - lon0)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def straight(ltve, **options):
    """A ridge along y = 20.3 that rises from 1 to 2."""
    x, y = np.arange(101.0), np.arange(41.0)
    write_field(ltve, x, y, bump(y[:, None] - 20.3, 2) * (1 + x / 100), **options)


@pytest.mark.parametrize("width", [1, 2, 5])
@pytest.mark.parametrize("smooth", ["0", "1"])
def test_a_wavy_ridge_is_found_to_a_tenth_of_a_cell(ltve, width, smooth):
    x, y = np.arange(200.0), np.arange(100.0)

    def offset(x, y):
        return (y - 50.2 - 15 * np.sin(x / 20)) / np.hypot(1, 0.75 * np.cos(x / 20))

    write_field(ltve, x, y, bump(offset(x, y[:, None]), width))
    (line,) = ridges(ltve, "--smooth", smooth, "--threshold", "0.3")
    found = points(line)
    assert np.ptp(found[:, 0]) > 195
    assert np.abs(offset(*found.T)).max() < 0.1


def test_a_ring_closes_on_oblong_cells(ltve):
    x, y = np.arange(-40, 40, 0.5), np.arange(-40.0, 40)
    write_field(ltve, x, y, 3 * bump(np.hypot(x - 0.2, y[:, None]) - 25, 3), units="km")
    (line,) = ridges(ltve)
    found = points(line)
    assert (found[0] == found[-1]).all()
    assert np.abs(np.hypot(found[:, 0] - 0.2, found[:, 1]) - 25).max() < 0.05
    assert line["properties"] == {
        "field": "ftle",
        "time": 16071,
        "time_index": 0,
        "length": pytest.approx(50 * np.pi, rel=2e-3),
        "length_units": "km",
        "mean": pytest.approx(3, rel=0.01),
    }


def test_a_ridge_through_the_nodes_is_one_line_without_repeats(ltve):
    x = np.arange(60.0)
    for distance in (x[:, None] - 30 + 0 * x, x[:, None] - x):
        write_field(ltve, x, x, bump(distance, 2))
        (line,) = ridges(ltve)
        assert np.hypot(*np.diff(points(line), axis=0).T).min() > 1e-5
        assert np.ptp(points(line)[:, 0]) > 56


def test_a_ring_far_north_is_measured_on_the_sphere_and_cut_at_the_antimeridian(ltve):
    lon, lat, centre = np.arange(150, 210, 0.25), np.arange(58, 80, 0.25), (181, 69)
    write_field(ltve, lon, lat, bump(arc(lon, lat[:, None], centre) - 7, 0.6), sphere=True)
    (line,) = ridges(ltve)
    assert np.abs(arc(*points(line).T, centre) - 7).max() < 0.025
    girth = 2 * np.pi * RADIUS * np.sin(np.radians(7))
    assert line["properties"]["length"] == pytest.approx(girth, rel=2e-3)
    pieces = parts(line)
    assert len(pieces) == 3 and np.abs(points(line)[:, 0]).max() == 180
    assert all(np.abs(np.diff(piece[:, 0])).max() < 1 for piece in pieces)
    for before, after in zip(pieces, pieces[1:], strict=False):
        assert abs(before[-1, 0]) == 180 and list(after[0]) == [-before[-1, 0], before[-1, 1]]


def test_a_sloping_ridge_is_the_same_wherever_it_lies_on_the_sphere(ltve):
    """Along a sloping ridge, a wrong direction for "across" would move the line sideways."""
    lon, lat = np.arange(-30, 30, 0.2), np.arange(55, 75, 0.2)

    def turned(lon, lat):
        """Degrees along and across a great circle that heads north-east at 0 E, 65 N."""
        lon, lat = np.radians(lon), np.radians(lat)
        x, east, z = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
        north = z * np.cos(np.radians(65)) - x * np.sin(np.radians(65))
        return np.degrees(east + north) / 2**0.5, np.degrees(np.arcsin((north - east) / 2**0.5))

    along, across = turned(lon, lat[:, None])
    write_field(ltve, lon, lat, bump(across, 1) + 0.2 * along, sphere=True)
    line = max(ridges(ltve, "--percentile", "0"), key=lambda line: line["properties"]["length"])
    along, across = turned(*points(line).T)
    assert np.ptp(along) > 15 and np.abs(across[np.abs(along) < 7]).max() < 0.01


@pytest.mark.parametrize("west", [0, -180, 20.5])
def test_lines_continue_over_the_seam_of_a_global_mesh(ltve, west):
    lon, lat = west + np.arange(360.0), np.arange(-40.0, 41)
    crest = 10 * np.sin(np.radians(2 * lon + 30))
    write_field(ltve, lon, lat, bump(lat[:, None] - crest, 3), sphere=True)
    (line,) = ridges(ltve)
    x, y = points(line).T
    assert np.abs(y - 10 * np.sin(np.radians(2 * x + 30))).max() < 0.1
    assert all(len(piece) >= 2 for piece in parts(line)) and np.abs(x).max() == 180
    assert sum(np.ptp(piece[:, 0]) for piece in parts(line)) == pytest.approx(360)


def test_each_time_step_has_its_lines_and_gdal_reads_them(ltve):
    lon, lat = np.arange(170, 190, 0.25), np.arange(0, 10, 0.25)
    steps = [bump(lat[:, None] - crest + 0 * lon, 0.5) for crest in (3, np.nan, 7)]
    write_field(ltve, lon, lat, steps, sphere=True, input_credit='title: "Ocean" \\ é')
    found = [
        (line["properties"]["time"], line["properties"]["time_index"], points(line)[0, 1].round(2))
        for line in ridges(ltve)
    ]
    assert found == [("2014-01-01", 0, 3), ("2014-01-01T12:00:00Z", 2, 7)]
    about = json.loads((ltve.folder / "ridges.geojson").read_text())["ltve"]
    assert about["input_credit"] == 'title: "Ocean" \\ é'
    if not shutil.which("ogrinfo"):
        pytest.skip("ogrinfo is not installed")
    command = ["ogrinfo", "-so", "-al", ltve.folder / "ridges.geojson"]
    report = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Feature Count: 2" in report.stdout and not report.stderr


def test_threshold_percentile_and_length_select_lines(ltve):
    straight(ltve, units="m")
    (line,) = ridges(ltve, "--smooth", "0", "--threshold", "1.5")
    assert points(line)[:, 0].min() == pytest.approx(55, abs=2)
    (top,) = ridges(ltve, "--percentile", "99")
    assert points(top)[:, 0].min() > 70 and points(top)[:, 0].max() == 99
    assert len(ridges(ltve, "--min-length", "0.09km")) == len(ridges(ltve, "--min-length=90")) == 1
    assert ridges(ltve, "--min-length", "100m") == []
    assert ridges(ltve, "--threshold", "3") == []


def test_smoothing_merges_close_ridges(ltve):
    x, y = np.arange(60.0), np.arange(60.0)
    write_field(ltve, x, y, bump(np.abs(y[:, None] - 30.2) - 3 + 0 * x, 1), units="km")
    assert len(ridges(ltve)) == 2
    assert len(ridges(ltve, "--smooth", "4")) == len(ridges(ltve, "--smooth", "4000m")) == 1


@pytest.mark.parametrize("flag", [1, 2, 4, 8, 16, 32])
def test_flagged_seeds_are_left_out_unless_asked_for(ltve, flag):
    status = np.zeros((41, 101))
    status[:, 45:55] = flag
    straight(ltve, status=status)
    lines = ridges(ltve)
    assert len(lines) == 2
    assert all(np.abs(points(line)[:, 0] - 49.5).min() > 5 for line in lines)
    assert len(ridges(ltve, "--keep-flagged")) == 1
    assert "Left out 9.9%" in ltve("ridges", "fields.nc").stderr


def test_valleys_coasts_and_rounding_noise_are_not_ridges(ltve):
    x, y = np.arange(80.0), np.arange(60.0)
    island = np.where(np.hypot(x - 40, y[:, None] - 30) < 12, np.nan, 0)
    noise = np.random.default_rng(1).uniform(-1e-7, 1e-7, island.shape)
    for values in (1 + noise + island, 5 + x + 0 * y[:, None], (y[:, None] - 30.2) ** 2 + 0 * x):
        write_field(ltve, x, y, values)
        assert ridges(ltve, "--percentile", "0", "--min-length", "5") == []


def test_the_double_gyre_s_main_ridge_is_one_line(ltve):
    """It rises from the saddle on the lower wall, and folds once before it meets the upper one."""
    ltve("run", "--flow", "double-gyre", "--spacing", "1/149", "--samples", "16")
    for field in ("ftle", "ltve_l2"):
        lines = ridges(ltve, "--field", field)
        found = points(max(lines, key=lambda line: line["properties"]["length"]))
        foot, head = sorted(found[[0, -1]], key=lambda end: end[1])
        assert foot == pytest.approx([1.045, 0], abs=0.02)
        assert head[0] < 0.2 and head[1] > 0.97
        assert found[found[:, 0] < 0.2, 1].min() == pytest.approx(0.37, abs=0.02)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--field", "ftel"], "ftle"),
        (["--field", "status"], "unknown field"),
        (["--threshold", "1", "--percentile", "50"], "not both"),
        (["--percentile", "101"], "from 0 to 100"),
        (["--smooth", "-1"], "--smooth must not be negative"),
        (["--smooth", "1e6"], "the limit is 100"),
        (["--min-length", "5km"], "no unit"),
        (["fields.nc"], "one fields file"),
        (["-o", "fields.nc"], "input"),
    ],
)
def test_wrong_options_are_refused(ltve, options, cause):
    straight(ltve)
    assert cause in ltve.refuses("ridges", "fields.nc", *options, status=2)


def test_wrong_files_are_refused(ltve):
    straight(ltve, ltve_file="velocity")
    assert "holds velocity, not fields" in ltve.refuses("ridges", "fields.nc")
    straight(ltve, ltve_file="fields", ltve_format_version=99)
    assert "newer" in ltve.refuses("ridges", "fields.nc")
    write_field(ltve, np.arange(5.0) ** 2, np.arange(5.0), np.ones((5, 5)))
    assert "'x' does not rise in even steps" in ltve.refuses("ridges", "fields.nc")
    write_field(ltve, np.arange(5.0), np.arange(2.0), np.ones((2, 5)))
    assert "at least 3 x 3" in ltve.refuses("ridges", "fields.nc")
    xr.Dataset({"a": ("n", [1.0])}).to_netcdf(ltve.folder / "fields.nc")
    assert "has no field" in ltve.refuses("ridges", "fields.nc")


def test_a_failed_write_keeps_the_earlier_output(ltve):
    straight(ltve)
    earlier = ridges(ltve)
    result = ltve.attempt(
        "ridges",
        "fields.nc",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )
    assert result.returncode == 1 and "cannot write ridges.geojson" in result.stderr
    assert json.loads((ltve.folder / "ridges.geojson").read_text())["features"] == earlier
    assert sorted(path.name for path in ltve.folder.iterdir()) == ["fields.nc", "ridges.geojson"]
