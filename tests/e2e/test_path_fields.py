"""The fields that rest on a particle's own path, against flows with closed forms."""

import model_files
import numpy as np
import pytest
from study_support import (
    DAY,
    LEFT_DOMAIN,
    RADIUS,
    Currents,
    assert_close,
    assert_same_values,
    fields_from,
    island,
    read,
)

PATHS = "stretch_angle,lavd,dilation,path_length,endpoint,exit_time"
AXIS = np.arange(-100, 101, 10)  # km
SEEDS = ("--region", "-20,20,-20,20", "--spacing", 5, "--samples", 3)
PER_DAY = 1000 / DAY  # m/s in a km per day


def linear(tmp_path, matrix, drift=(0, 0)):
    """d(x, y)/dt = matrix (x, y) + drift, in km and days."""

    def velocity(day, y, x):
        return [PER_DAY * (a * x + b * y + c) for (a, b), c in zip(matrix, drift)]

    return Currents(velocity, AXIS, AXIS, [0, 10], plane=True).write(tmp_path / "linear.nc")


def seeds_of(found):
    return np.meshgrid(*(found[name] for name in (("x", "y") if "x" in found else ("lon", "lat"))))


@pytest.mark.parametrize("step", [("--step", "1h"), ()])
def test_a_rigid_vortex(ltve, tmp_path, step):
    source = linear(tmp_path, [[0, -0.5], [0.5, 0]])
    found = fields_from(ltve, source, *SEEDS, *step, "--duration", "4d", "--fields", PATHS)
    x, y = seeds_of(found)
    assert_close(found["path_length"], 2 * np.hypot(x, y), 1e-3)
    assert_close(found["end_x"] + 1j * found["end_y"], (x + 1j * y) * np.exp(2j), 1e-3)
    assert_close(found["path_vorticity"], 1, 1e-4)
    assert_close(found["lavd"], 0, 1e-4)  # it turns with the region's mean
    assert_close(found["dilation"], 0, 1e-4)
    assert np.isnan(found["exit_time"]).all()


@pytest.mark.parametrize("days, angle", [(3, 30), (-3, -60)])
def test_a_turned_saddle(ltve, tmp_path, days, angle):
    c, s = 0.2 * np.cos(np.radians(60)), 0.2 * np.sin(np.radians(60))
    source = linear(tmp_path, [[c, s], [s, -c]])
    window = ("--duration", f"{days}d", "--step", "1h")
    aviso = ("--fsle-separation", "1km", "--fsle-distance", "1.5km")
    found = fields_from(ltve, source, *SEEDS, *window, *aviso, "--fields", PATHS + ",fsle_aviso")
    assert_close(found["stretch_angle"], angle, 1e-4)
    assert_close(found["theta_max"], angle, 1e-4)
    assert_close(found["fsle_max"], np.copysign(0.2, days), 1e-6)
    assert_close(found["lavd"], 0, 1e-7)
    assert_close(found["dilation"], 0, 1e-7)


@pytest.mark.parametrize("days", [10, -10])
def test_a_uniform_source(ltve, tmp_path, days):
    source = linear(tmp_path, [[0.2, 0], [0, 0.2]])
    window = ("--duration", f"{days}d", "--step", "1h")
    found = fields_from(ltve, source, *SEEDS, *window, "--fields", PATHS)
    x, y = seeds_of(found)
    farthest = np.maximum(np.maximum(abs(x), abs(y)), 1e-9)
    leaving = np.log(100 / farthest) / 0.2
    stays = (leaving > 10) | (days < 0)
    assert_close(found["dilation"], np.copysign(0.4, days), 1e-6)
    np.testing.assert_allclose(found["exit_time"], np.where(stays, np.nan, leaving), atol=1e-3)
    assert ((found["status"] & LEFT_DOMAIN == 0) == stays).all()
    assert_close(found["path_length"][stays], np.hypot(x, y)[stays] * abs(np.expm1(days / 5)), 1e-4)
    assert np.isnan(found["stretch_angle"][3:6, 3:6]).all()  # no direction stands out


def gaussian_vortex(spin):
    def velocity(day, y, x):
        turning = PER_DAY * (np.exp(-(x**2 + y**2) / 800) + spin)
        return -turning * y, turning * x

    axis = np.arange(-100, 101, 2)
    return Currents(velocity, axis, axis, [0, 10], plane=True)


def test_lavd_is_the_deviation_and_ignores_a_rigid_rotation(ltve, tmp_path):
    options = ("--region", "-60,60,-60,60", "--spacing", 6, "--duration", "3d", "--step", "2h")
    still, turning = (
        fields_from(ltve, gaussian_vortex(spin).write(tmp_path / "v.nc"), *options, "--fields=lavd")
        for spin in (0, 0.7)
    )

    def vorticity(x, y):
        return (2 - (x**2 + y**2) / 400) * np.exp(-(x**2 + y**2) / 800)

    mean = vorticity(*np.meshgrid(*[np.arange(-59.9, 60, 0.2)] * 2)).mean()
    assert_close(still["lavd"], abs(vorticity(*seeds_of(still)) - mean), 2e-4)
    assert_close(turning["lavd"], still["lavd"], 1e-4)
    assert_close(turning["path_vorticity"], still["path_vorticity"] + 1.4, 1e-4)


def polar(tmp_path, velocity):
    lon, lat = np.arange(0, 360, 4), np.arange(50, 88.1, 0.5)
    return Currents(velocity, lon, lat, [0, 10]).write(tmp_path / "polar.nc")


HIGH = ("--region", "170,190,70,80", "--spacing", 2, "--duration", "5d", "--samples", 2)


def test_rotation_about_the_pole(ltve, tmp_path):
    rate = 0.1  # radians a day
    source = polar(tmp_path, lambda day, y, x: (rate * RADIUS * np.cos(np.radians(y)) / DAY, 0))
    found = fields_from(ltve, source, *HIGH, "--fields", PATHS)
    lon, lat = np.radians(seeds_of(found))
    mean = rate * (np.sin(np.radians(70)) + np.sin(np.radians(80)))  # weighted by area
    assert_close(found["path_vorticity"], 2 * rate * np.sin(lat), 2e-5)
    assert_close(found["lavd"], abs(2 * rate * np.sin(lat) - mean), 2e-5)
    assert_close(found["dilation"], 0, 2e-5)
    assert_close(found["path_length"], 5 * rate * np.cos(lat) * RADIUS / 1000, 1e-2)
    assert_close(found["end_lon"], np.degrees(lon + 5 * rate), 1e-4)
    assert_close(found["end_lat"], np.degrees(lat), 1e-4)


def test_a_steady_drift_to_the_pole_converges(ltve, tmp_path):
    speed = 2 * np.radians(RADIUS) / DAY  # two degrees a day
    source = polar(tmp_path, lambda day, y, x: (0, speed))
    found = fields_from(ltve, source, *HIGH, "--step", "1h", "--fields", PATHS)
    lat = seeds_of(found)[1][:4]
    narrowing = np.cos(np.radians(lat + 10)) / np.cos(np.radians(lat))
    assert_close(found["dilation"][:4], np.log(narrowing) / 5, 1e-5)
    assert_close(abs(found["stretch_angle"][:4, 1:-1]), 90, 1e-2)  # where differences are central
    assert_close(found["exit_time"][-1], 4, 1e-6)
    assert np.isnan(found["exit_time"][:4]).all()


def test_aviso_takes_raw_degrees_and_great_circles(ltve, tmp_path):
    """A shear at high latitude, against the definition on exact paths."""
    shear = 2.0  # degrees of longitude a day, for each degree of latitude

    def velocity(day, y, x):
        return shear * (y - 75) * np.radians(RADIUS) * np.cos(np.radians(y)) / DAY, 0

    seeds = ("--region", "170,190,66,84", "--spacing", 2, "--duration", "-10d", "--step", "6h")
    found = fields_from(
        ltve, polar(tmp_path, velocity), *seeds, "--fields=fsle_aviso", "--fsle-distance=0.1deg"
    )
    lat = np.radians(found["lat"])[:, None]
    days = -np.arange(1, 41) / 4
    slip, north = shear * days, np.radians(0.02)
    haversine = np.cos(lat) * np.cos(lat + north) * np.sin(slip * north / 2) ** 2
    parted = haversine + np.sin(north / 2) ** 2 > np.sin(np.radians(0.1) / 2) ** 2
    slip, days = slip[parted.argmax(1)], days[parted.argmax(1)]
    s1, s2 = 2 + slip**2, np.sqrt(slip**2 * (slip**2 + 4))
    ever = parted.any(1)
    assert 0 < ever.sum() < len(ever)
    assert_close(found["fsle_max"].T, [ever * np.log((s1 + s2) / 2) / (2 * days)] * 11, 1e-5)
    angle = np.degrees(np.arctan(2 * slip / (s2 - slip**2)))
    assert_close(found["theta_max"].T, [ever * angle] * 11, 1e-3)


ISLAND = ("--region", "12,30,-4,8", "--spacing", 0.25, "--duration", "-8d", "--samples", 5)
EVERY = ("--fields", f"ftle,{PATHS},fsle_aviso", "--fsle-distance", "8km")


@pytest.mark.parametrize("fields", [EVERY, ("--fields", "fsle_aviso", *EVERY[2:])])
def test_every_route_gives_the_same_values(ltve, tmp_path, fields):
    source = island().write(tmp_path / "island.nc")
    streamed = fields_from(ltve, source, *ISLAND, *fields)
    assert np.isnan(streamed["fsle_max"][:, -1]).all()  # the eastern satellite is off the data
    assert (streamed["fsle_max"] < 0).any() and (streamed["fsle_max"] == 0).any()
    assert_same_values(streamed, fields_from(ltve, source, *ISLAND, *fields, "--threads", 3))
    ltve("integrate", source, *ISLAND, *EVERY)
    ltve("fields", "trajectories.nc", *fields[:2], "-o", "staged.nc")
    ltve("run", source, *ISLAND, *fields, "--every=2d", "--start=2014-01-21", "-o", "series.nc")
    for name in ("staged.nc", "series.nc"):
        values = read(tmp_path / name)
        for variable in (key for key in values if values[key].ndim == 3):
            np.testing.assert_array_equal(values[variable][-1], streamed[variable], variable)


def test_fields_says_what_integrate_must_be_asked_for(ltve):
    ltve("integrate", "--flow=double-gyre", "--spacing=1/8", "--fields=lavd")
    ltve("fields", "trajectories.nc", "--fields=lavd,stretch_angle,endpoint")
    message = ltve.refuses("fields", "trajectories.nc", "--fields=ftle,lavd,dilation,exit_time")
    assert "`ltve integrate --fields lavd,dilation,exit_time`" in message

    triplets = ("--fields=fsle_aviso", "--fsle-separation=0.01")
    assert "--fsle-distance" in ltve.refuses("run", "--flow=double-gyre", *triplets, status=2)
    ltve("integrate", "--flow=double-gyre", "--spacing=1/8", *triplets, "--fsle-distance=0.1")
    ltve("fields", "trajectories.nc", *triplets)
    message = ltve.refuses("fields", "trajectories.nc", *triplets, "--fsle-distance=0.2")
    assert "--fsle-distance of 0.1" in message


@pytest.mark.parametrize("level", ["scalar", "avx2", "avx512"])
def test_the_splines_slopes_agree_with_differences(ltve, tmp_path, monkeypatch, level):
    """The window is so short that both give the gradient at the seeds, all over their cells."""
    monkeypatch.setenv("LTVE_SIMD", level)
    source = model_files.save(model_files.plain(model_files.straight()), tmp_path / "in")
    case = (*source, "--region", "9,11,59.5,60.5", "--spacing", 0.037, "--duration", "10min")
    case += ("--samples", 2, "--fields", "lavd,dilation")
    slopes, differences = (fields_from(ltve, *case, *step) for step in ((), ("--step", "10min")))
    spread = np.ptp(differences["path_vorticity"])
    for name in ("path_vorticity", "dilation"):
        assert_close(slopes[name], differences[name], 1e-4 * spread)


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_curved_staggered_grid_gives_what_a_plain_one_does(ltve, tmp_path, mirrored):
    def spreading(lon, lat, day):
        east, north = model_files.waves(lon, lat, day)
        return east + 0.05 * (lon - model_files.LON), north

    def fields(files, folder):
        seeds = ("--region", "9,11,59.5,60.5", "--spacing", 0.1, "--duration", "3d", "--step", "3h")
        wanted = ("--fields", PATHS + ",fsle_aviso", "--fsle-distance", "2.5km")
        return fields_from(ltve, *model_files.save(files, tmp_path / folder), *seeds, *wanted)

    curved = model_files.curved()
    grid = model_files.Grid(
        lambda i, j: curved.place(i, 29 - j if mirrored else j), 34, 30, spreading
    )
    found = fields(model_files.plain(grid, True, (0.5, 0), (0, 0.5)), "curved")
    expected = fields(model_files.rectilinear(spreading), "plain")
    for name in ("lavd", "path_vorticity", "dilation", "path_length", "end_lon", "end_lat"):
        assert_close(found[name], expected[name], 0.01 * np.ptp(expected[name]))
    alike = abs(found["fsle_max"] - expected["fsle_max"]) < 0.01 * expected["fsle_max"].max()
    assert alike.mean() > 0.97  # the rest stop a step apart
