"""Trajectories and fields whose answers are known, or come from SciPy's splines."""

import numpy as np
import plain_method as plain
import pytest
from study_support import (
    ALL_FIELDS,
    DAY,
    RADIUS,
    Currents,
    assert_close,
    assert_same_values,
    fields_from,
    globe,
    island,
    read,
    still,
    tracks_from,
)

LEVELS = ["scalar", "avx2", "avx512"]
KILOMETRES = np.arange(-100, 101, 20)


def test_halving_the_step_cuts_the_error_sixteenfold(ltve, tmp_path):
    def spin_up(day, y, x):  # linear along every axis, so the spline is exact
        rate = (0.2 + 0.05 * day) * 1000 / DAY
        return -rate * y, rate * x

    source = Currents(spin_up, KILOMETRES, KILOMETRES, plane=True).write(tmp_path / "in.nc")
    seeds = ["--region", "10,50,10,50", "--duration", "8d", "--samples", 2]
    errors = []
    for step in ("12h", "6h", "3h"):
        x, y, _ = tracks_from(ltve, source, *seeds, "--step", step)
        start, end = np.moveaxis(x + 1j * y, -1, 0)
        errors.append(abs(end - start * np.exp(1j * (0.2 * 8 + 0.025 * 8**2))).max())
    assert_close(np.log2(errors[:-1]) - np.log2(errors[1:]), 4, 0.05)


@pytest.mark.parametrize("tilt", [0, 8])
def test_solid_body_rotation_stretches_nothing(ltve, tmp_path, tilt):
    axis = plain.earth_centred(0, 90 - tilt) / RADIUS
    rate = 1.5 / RADIUS

    def rotation(day, lat, lon):
        lon, lat = np.radians(lon), np.radians(lat)
        u = axis[2] * np.cos(lat) - axis[0] * np.cos(lon) * np.sin(lat)
        return rate * RADIUS * u, rate * RADIUS * axis[0] * np.sin(lon)

    currents = Currents(rotation, np.arange(0, 360, 2), np.arange(-90, 91), days=[0, 40])
    source = currents.write(tmp_path / "in.nc")
    seeds = ["--region", "-30,30,-80,80", "--spacing", 2, "--duration", "40d", "--samples", 21]
    lon, lat, status = tracks_from(ltve, source, *seeds)
    start, end = (plain.earth_centred(lon[..., i], lat[..., i]) for i in (0, -1))
    angle, along = rate * 40 * DAY, (start @ axis)[..., None] * axis
    turned = along + (start - along) * np.cos(angle) + np.cross(axis, start) * np.sin(angle)
    assert plain.length(end - turned).max() < 30  # metres, of up to 5,000 km travelled
    assert not status.any()
    stretching = fields_from(ltve, source, *seeds)["ftle"]
    assert_close(stretching[1:-1, 1:-1], 0, 1e-5)
    # One-sided differences at the mesh's edge are not quite at right angles.
    assert_close(stretching, 0, 3e-4)


@pytest.mark.parametrize("days", [10, -10])
def test_saddle_gives_its_strain_rate(ltve, tmp_path, days):
    def saddle(day, y, x):
        return 0.2 * x * 1000 / DAY, -0.2 * y * 1000 / DAY

    source = Currents(saddle, KILOMETRES, KILOMETRES, plane=True).write(tmp_path / "in.nc")
    seeds = ["--region", "-4,4,-4,4", "--spacing", 1, "--duration", f"{days}d"]
    found = fields_from(ltve, source, *seeds, "--fields", ALL_FIELDS)
    growth = np.expm1(0.2 * np.linspace(0, 10, 100))
    assert_close(found["ftle"], 0.2, 1e-7)
    assert_close(found["ltve_l2"], np.log(np.mean(growth**2)) / 20, 1e-7)
    # A seed at the centre stays put, so its neighbours' whole displacement is the distance.
    for name in ("ltve_frechet", "ltve_hausdorff"):
        assert_close(found[name][4, 4], np.log(growth[-1]) / 10, 1e-7)


@pytest.mark.parametrize(
    ("first_node", "columns", "region", "west"),
    [
        (0, 180, "170,-170,-4,4", 170),
        (0, 180, "-10,10,-4,4", -10),
        (-180, 180, "170,190,-4,4", 170),
        (-180, 180, "350,10,-4,4", 350),
        (160, 21, "-190,-170,-4,4", -190),
        (-20, 21, "350,370,-4,4", 350),
    ],
)
def test_still_water_across_a_seam(ltve, tmp_path, first_node, columns, region, west):
    source = Currents(still, first_node + 2 * np.arange(columns)).write(tmp_path / "in.nc")
    seeds = ["--region", region, "--spacing", 1, "--duration", "10d"]
    lon, _, _ = tracks_from(ltve, source, *seeds)
    assert (lon == (west + np.arange(21))[:, None]).all()
    found = fields_from(ltve, source, *seeds)
    np.testing.assert_array_equal(found["lon"], west + np.arange(21))
    assert_close(found["ftle"][1:-1, 1:-1], 0, 1e-9)
    assert np.isnan(found["ltve_l2"]).all()  # the logarithm of zero
    assert not found["status"].any()


def test_forward_then_backward_returns_home(ltve, tmp_path):
    source = island().write(tmp_path / "in.nc")
    common = [source, "--spacing", 1, "--step", "1h", "--samples", 11]
    lon, lat, _ = tracks_from(
        ltve, *common, "--region", "16,17,0,1", "--start", "2014-01-04", "--duration", "10d"
    )
    for x, y in zip(lon.reshape(4, -1), lat.reshape(4, -1)):
        assert np.hypot(x[-1] - x[0], y[-1] - y[0]) > 0.1
        region = ",".join(map(str, (x[-1], x[-1] + 1, y[-1], y[-1] + 1)))
        back = tracks_from(
            ltve, *common, "--region", region, "--start", "2014-01-14", "--duration", "-10d"
        )
        assert_close(back[0][0, 0], x[::-1], 1e-7)
        assert_close(back[1][0, 0], y[::-1], 1e-7)


@pytest.mark.parametrize("level", LEVELS)
def test_threads_change_nothing(ltve, tmp_path, level):
    source = island().write(tmp_path / "in.nc")
    common = [source, "--spacing", "1/7", "--duration", "9d", "--samples", 10]
    fields = ["--fields", ALL_FIELDS, "--order", 3, "--fsle-ratio", 2]
    first, *others = (
        fields_from(ltve, *common, *fields, "--threads", threads, env={"LTVE_SIMD": level})
        for threads in (1, 2, 7)
    )
    for other in others:
        assert_same_values(first, other)


def jittered(nodes, seed):
    nodes = np.array(nodes, float)
    nodes[1:-1] += np.random.default_rng(seed).uniform(-0.3, 0.3, len(nodes) - 2) * (
        nodes[1] - nodes[0]
    )
    return nodes


def assert_follows_scipy(ltve, currents, region, frames, start, days, level=None, periodic=False):
    source = currents.write(ltve.folder / "in.nc")
    window = ["--start", np.datetime64("2014-01-01") + start, "--duration", f"{days}d"]
    seeds = ["--region", region, "--spacing", 0.9, "--samples", 13, "--step", "30d"]
    lon, lat, _ = tracks_from(ltve, source, *window, *seeds, env={"LTVE_SIMD": level or ""})
    velocity = plain.spline_of(currents, frames, periodic)
    x, y, _ = plain.follow(velocity, lon[..., 0], lat[..., 0], start, days, 12)
    assert np.ptp(lon, axis=-1).max() > 1
    assert_close(lon, x, 1e-10)
    assert_close(lat, y, 1e-10)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("start", "days"), [(11, 6), (17, -6)])
def test_uneven_axes_and_frame_times(ltve, level, start, days):
    currents = Currents(
        x=jittered(np.linspace(5, 35, 140), 1),  # long enough for the fit to be cut into stretches
        y=jittered(np.arange(-8, 13), 2),
        days=[0, 2, 3, 6, 8, 10.5, 12, 15, 16.5, 18, 21, 22, 25, 27, 29],
    )
    # Frames 5 to 9 bracket the window, and three more lie on each side.
    assert_follows_scipy(ltve, currents, "15,25,-2,6", slice(2, 13), start, days, level)


@pytest.mark.parametrize("even", [True, False])
def test_longitude_is_periodic_round_the_globe(ltve, even):
    nodes = np.arange(0, 360, 2)
    currents = Currents(x=nodes if even else jittered(nodes, 3), y=np.arange(-12, 13, 2))
    assert_follows_scipy(ltve, currents, "-8,8,-3,3", slice(0, 7), 0, 6, periodic=True)


def test_two_frames_are_joined_by_a_line(ltve, tmp_path):
    def quickening(day, y, x):
        return 0.01 * day**2, 0

    currents = Currents(quickening, KILOMETRES, KILOMETRES, days=[0, 4], plane=True)
    source = currents.write(tmp_path / "in.nc")
    window = ("--duration", "4d", "--samples", 5, "--step", "6h")
    x, _, _ = tracks_from(ltve, source, "--region", "0,20,0,20", *window)
    assert_close(x[0, 0], 0.04 * np.arange(5) ** 2 / 2 * DAY / 1000, 1e-10)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_global_mesh_has_no_seam(ltve, tmp_path, order):
    currents = globe().with_land(0, 4, 0, 2).with_land(100, 120, -4, 4)
    currents.u += 0.2 * np.sin(np.radians(currents.x))
    source = currents.write(tmp_path / "in.nc")
    common = ["--spacing", 1.5, "--duration", "8d", "--samples", 9, "--step", "12h"]
    fields = [*common, "--order", order, "--fields", ALL_FIELDS, "--fsle-ratio", 1.5]
    found = fields_from(ltve, source, "--region", "0,360,-6,6", *fields)
    np.testing.assert_array_equal(found["lon"], 1.5 * np.arange(240))

    lon, lat, _ = tracks_from(ltve, source, "--region", "0,360,-6,6", *common)
    points = plain.earth_centred(lon, lat)
    assert_close(found["ftle"], plain.ftle(points, 8, wraps=True), 1e-7)
    assert_close(found["ltve_l2"], plain.ltve_l2(points, 8, order, wraps=True), 1e-7)
    ltve("fields", "trajectories.nc", *fields[len(common) :], "-o", "staged.nc")
    np.testing.assert_array_equal(read(tmp_path / "staged.nc")["ltve_l2"][0], found["ltve_l2"])

    currents.x -= 180
    currents.u, currents.v = (np.roll(part, 90, axis=-1) for part in (currents.u, currents.v))
    currents.write(source)
    rolled = fields_from(ltve, source, "--region", "-90,270,-6,6", *fields)
    for name in [*ALL_FIELDS.split(","), "status"]:
        assert_close(np.roll(rolled[name], -60, axis=-1), found[name], 1e-6)
