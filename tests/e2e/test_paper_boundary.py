"""--boundary extend, and --normalize spacing on the sphere, on flows with known answers."""

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.linalg import expm

LEFT_DOMAIN, NEIGHBOUR_LEFT_DOMAIN = 2, 8
DAY, EARTH_RADIUS = 86400, 6_371_000
RIDGE_FLOW = ("--flow", "artificial-ridge", "--spacing", "12/29")
# The mean of x² over the middles of 32 cells from -6 to 6, where the linear field is fitted.
MEAN_SQUARE = 12 * (1 - 1 / 32**2)


def integrate(ltve, *arguments, **options):
    ltve("integrate", *arguments, **options)
    return xr.load_dataset(ltve.folder / "trajectories.nc", decode_times=False)


def positions(tracks):
    return np.stack([tracks.x.values, tracks.y.values], axis=-1)


def left(tracks):
    return tracks.status.values & LEFT_DOMAIN != 0


def write_currents(path, axes, velocity):
    """`axes` gives the nodes and units of y and then x; velocity(day, y, x) gives u and v."""
    days = np.arange(5.0)
    grid = np.meshgrid(days, *(nodes for nodes, _ in axes.values()), indexing="ij")
    xr.Dataset(
        {
            name: (("time", *axes), component, {"units": "m s-1"})
            for name, component in zip("uv", velocity(*grid))
        },
        {
            "time": ("time", days, {"units": "days since 2020-01-01"}),
            **{name: (name, nodes, {"units": units}) for name, (nodes, units) in axes.items()},
        },
    ).to_netcdf(path)
    return path


PLANE = {"y": (np.linspace(0, 6e4, 13), "m"), "x": (np.linspace(2e4, 1e5, 17), "m")}
SPHERE = {"lat": (np.arange(50.0, 61), "degrees_north"), "lon": (np.arange(11.0), "degrees_east")}
# Takes (x, y, 1) to its rate of change: strain, shear and drift, without divergence.
LINEAR = np.array([[3e-6, 2e-6, -0.2], [-1e-6, -3e-6, 0.25], [0, 0, 0]])


def linear_currents(ltve):
    """The flow quickens with time, so a fit made at the wrong time would show."""

    def velocity(day, y, x):
        return [(1 + day / 4) * (row[0] * x + row[1] * y + row[2]) for row in LINEAR[:2]]

    return write_currents(ltve.folder / "linear.nc", PLANE, velocity)


def linear_map(first_day, last_day):
    return expm(LINEAR * DAY * (last_day - first_day + (last_day**2 - first_day**2) / 8))


@pytest.mark.parametrize("level", ["scalar", "avx2", "avx512"])
@pytest.mark.parametrize(("duration", "first_day"), [("4d", 0), ("-4d", 4)])
def test_a_linear_field_is_continued_exactly(ltve, duration, first_day, level):
    window = ("--duration", duration, "--samples", 5, "--step", "30min", "--boundary", "extend")
    tracks = integrate(ltve, linear_currents(ltve), *window, env={"LTVE_SIMD": level})
    paths = positions(tracks)
    start = np.column_stack([paths[:, first_day], np.ones(len(paths))])
    exact = np.stack([start @ linear_map(first_day, day)[:2].T for day in range(5)], axis=1)
    np.testing.assert_allclose(paths, exact, rtol=0, atol=1e-3)  # metres
    beyond = (abs(exact - (6e4, 3e4)) > np.array([4e4, 3e4]) + 1).any(axis=(1, 2))
    assert beyond.mean() > 0.5 and left(tracks)[beyond].all() and not left(tracks).all()


def test_extend_removes_the_false_ridges_of_a_linear_field(ltve):
    exact = np.log(np.linalg.norm(linear_map(0, 4)[:2, :2], 2)) / 4
    fields = {}
    for rule in ("stop", "extend"):
        ltve("run", linear_currents(ltve), "--duration", "4d", "--step", "1h", "--boundary", rule)
        fields[rule] = xr.load_dataset(ltve.folder / "fields.nc")
        assert fields[rule].boundary == rule
    np.testing.assert_allclose(fields["extend"].ftle, exact, rtol=1e-6)
    assert abs(fields["stop"].ftle - exact).max() > exact / 2
    np.testing.assert_array_equal(fields["extend"].status, fields["stop"].status)
    assert (fields["extend"].status & NEIGHBOUR_LEFT_DOMAIN).any()


def swirling_currents(ltve):
    def velocity(day, y, x):
        return 0.1 * np.sin(y / 9e3 + day), 0.1 * np.cos(x / 11e3)

    return write_currents(ltve.folder / "swirl.nc", PLANE, velocity), "--duration", "4d"


@pytest.mark.parametrize("gridded", [False, True])
def test_only_particles_that_leave_are_changed(ltve, gridded):
    flow = swirling_currents(ltve) if gridded else RIDGE_FLOW
    stop, extend = (integrate(ltve, *flow, "--boundary", rule) for rule in ("stop", "extend"))
    gone = left(stop)
    assert gone.any() and not gone.all()
    np.testing.assert_array_equal(left(extend), gone)
    np.testing.assert_array_equal(positions(extend)[~gone], positions(stop)[~gone])
    at_rest = (positions(stop)[:, -1] == positions(stop)[:, -2]).all(axis=-1)
    assert at_rest[gone].mean() > 0.9
    assert (np.diff(positions(extend)[gone], axis=1) != 0).any(axis=-1).all()


def test_far_outside_particles_follow_the_fitted_linear_field(ltve):
    """The fit to (x - y², x² - y) is a saddle: (x - m, m - y), with m the mean square."""
    offsets = positions(integrate(ltve, *RIDGE_FLOW, "--boundary", "extend")) - MEAN_SQUARE
    before, after = offsets[:, :-1], offsets[:, 1:]
    far = before[..., 0] + MEAN_SQUARE < -7.2
    assert far.mean() > 0.5
    growth = np.exp(np.array([1, -1]) * 5 / 99)
    np.testing.assert_allclose(after[far], before[far] * growth, rtol=1e-9, atol=1e-9)


def extended_ridge_flow(_, point):
    """The documented form: odd reflection in each edge, faded into the fit over 10% of the box."""

    def given(x, y):
        return np.array([x - y * y, x * x - y])

    depth = np.clip((abs(point) - 6) / 1.2, 0, 1)
    (edge_x, edge_y) = edge = np.clip(point, -6, 6)
    mirror_x, mirror_y = 2 * edge - point
    reflected = (
        4 * given(edge_x, edge_y)
        - 2 * given(mirror_x, edge_y)
        - 2 * given(edge_x, mirror_y)
        + given(mirror_x, mirror_y)
    )
    linear = (point - MEAN_SQUARE) * (1, -1)
    return linear + np.prod(1 - depth**2 * (3 - 2 * depth)) * (reflected - linear)


def test_particles_cross_the_blend_as_documented(ltve):
    window = ("--spacing", 4, "--duration", 0.5, "--samples", 2, "--step", 1e-4)
    tracks = integrate(ltve, "--flow", "artificial-ridge", *window, "--boundary", "extend")
    assert left(tracks).sum() > 8
    for start, end in positions(tracks):
        exact = solve_ivp(extended_ridge_flow, (0, 0.5), start, rtol=1e-10, atol=1e-10).y[:, -1]
        np.testing.assert_allclose(end, exact, rtol=0, atol=1e-4)


def northward_currents(ltve):
    def velocity(day, lat, lon):
        return np.zeros_like(lat), np.ones_like(lat)

    return write_currents(ltve.folder / "north.nc", SPHERE, velocity), "--duration", "4d"


def test_a_northward_drift_carries_on_over_the_sphere(ltve):
    tracks = integrate(ltve, *northward_currents(ltve), "--boundary", "extend", "--step", "6h")
    lat, lon = tracks.lat.values, tracks.lon.values
    np.testing.assert_allclose(lat[:, -1] - lat[:, 0], np.degrees(4 * DAY / EARTH_RADIUS), 1e-12)
    np.testing.assert_allclose(lon[:, -1], lon[:, 0], atol=1e-12)
    np.testing.assert_array_equal(left(tracks), lat[:, -1] > 60)


def test_normalize_spacing_on_the_sphere_divides_by_an_arc_of_the_spacing(ltve):
    """Going north, east-west neighbours draw together. Over their own small separation that is the
    largest change; over the spacing, it is the turn between north-south neighbours."""
    latitude, spacing = np.radians([[52], [53]]), np.radians(1)
    travelled = np.linspace(0, 4 * DAY / EARTH_RADIUS, 100)
    changes = {
        "separation": 1 - np.cos(latitude + travelled) / np.cos(latitude),
        "spacing": 2 * np.sin(travelled / 2) * 2 * np.sin(spacing / 2) / spacing,
    }
    for divisor, change in changes.items():
        ltve("run", *northward_currents(ltve), "--region", "2,8,52,53", "--normalize", divisor)
        found = xr.load_dataset(ltve.folder / "fields.nc").ltve_l2.values[0]
        exact = np.log(np.mean(change**2, axis=-1, keepdims=True)) / 2 / 4
        np.testing.assert_allclose(found - exact, 0, atol=2e-7)
