"""The method in plain NumPy and SciPy, sharing nothing with the program, for tests to compare."""

import numpy as np
from scipy.interpolate import CubicSpline
from study_support import DAY, RADIUS

AXIS_NEIGHBOURS = [(1, 0), (-1, 0), (0, 1), (0, -1)]


def node_weights(nodes, periodic=False):
    """A function from positions to each node's weight in the spline there."""
    impulses = np.eye(len(nodes))
    if periodic:
        return CubicSpline([*nodes, nodes[0] + 360], [*impulses, impulses[0]], bc_type="periodic")
    spline = CubicSpline(nodes, impulses, bc_type="natural")
    return lambda positions: spline(np.clip(positions, nodes[0], nodes[-1]))


def spline_of(currents, frames=slice(None), periodic=False):
    """A function from a day and positions to u and v."""
    pair = np.array([currents.u[frames], currents.v[frames]])
    pair = np.where(np.isnan(pair).any(axis=0), 0, pair)
    in_time = node_weights(currents.days[frames])
    in_y, in_x = node_weights(currents.y), node_weights(currents.x, periodic)

    def velocity(day, x, y):
        planes = np.tensordot(in_time(day), pair, (0, 1))
        return np.array([(in_y(y) @ plane * in_x(x)).sum(axis=-1) for plane in planes])

    return velocity


def follow(velocity, x, y, start, days, steps, walls=(-np.inf, np.inf, -89, 89)):
    """RK4 on the sphere. Returns x and y with a last axis of steps + 1, and who stopped."""
    low, high = np.reshape(walls, (2, 2)).T[..., None, None]

    def rates(day, position):
        lon, lat = np.clip(position, low, high)
        u, v = velocity(day, lon, lat)
        return np.degrees([u / np.cos(np.radians(lat)), v]) * DAY / RADIUS

    track, stopped, step = [np.array([x, y])], np.zeros(x.shape, bool), days / steps
    for day in start + step * np.arange(steps):
        here = track[-1]
        a = rates(day, here)
        b = rates(day + step / 2, here + step / 2 * a)
        c = rates(day + step / 2, here + step / 2 * b)
        d = rates(day + step, here + step * c)
        there = np.where(stopped, here, here + step / 6 * (a + 2 * b + 2 * c + d))
        stopped |= ((there < low) | (there > high)).any(axis=0)
        track.append(np.clip(there, low, high))
    return *np.stack(track, axis=-1), stopped


def earth_centred(lon, lat):
    lon, lat = np.radians(lon), np.radians(lat)
    parts = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return RADIUS * np.stack(parts, axis=-1)


def neighbour(values, east, north, wraps=False, absent=np.nan):
    """Each seed's neighbour in an array of [row, column, ...]."""
    rows, columns = values.shape[:2]
    row, column = np.arange(rows) + north, np.arange(columns) + east
    moved = values[row % rows][:, column % columns]
    moved[(row < 0) | (row >= rows)] = absent
    if not wraps:
        moved[:, (column < 0) | (column >= columns)] = absent
    return moved


def stencil(order):
    squares = {1: (1,), 2: (1, 2), 3: (1, 2, 5)}[order]
    return [(i, j) for i in range(-2, 3) for j in range(-2, 3) if i * i + j * j in squares]


def length(vectors):
    return np.sqrt((vectors**2).sum(axis=-1))


# In what follows, `points` is [row, column, sample, axis], and NaN on land.


def ftle(points, days, wraps=False):
    columns = []
    for east, north in ((1, 0), (0, 1)):
        pair = (neighbour(points, side * east, side * north, wraps) for side in (1, -1))
        apart = np.subtract(*(np.where(np.isnan(other), points, other) for other in pair))
        with np.errstate(invalid="ignore"):
            columns.append(apart[:, :, -1] / length(apart[:, :, :1]))
    gradient = np.stack(columns, axis=-1)
    known = np.isfinite(gradient).all(axis=(2, 3)) & np.isfinite(points[:, :, 0, 0])
    result = np.full(known.shape, np.nan)
    result[known] = np.log(np.linalg.svd(gradient[known], compute_uv=False)[:, 0]) / days
    return result


def ltve_l2(points, days, order=1, wraps=False, spacing=None):
    ratios = []
    for east, north in stencil(order):
        apart = neighbour(points, east, north, wraps) - points
        distance = np.sqrt((length(apart - apart[:, :, :1]) ** 2).mean(axis=-1))
        ratios.append(distance / (spacing or length(apart[:, :, 0])))
    return np.log(np.fmax.reduce(ratios)) / days


def fsle(points, days, ratio=None, distance=None):
    result = np.full(points.shape[:2], np.nan)
    times = np.linspace(0, days, points.shape[2])
    for east, north in AXIS_NEIGHBOURS:
        logarithms = np.log(length(neighbour(points, east, north) - points))
        for seed in zip(*np.nonzero(np.isfinite(logarithms[:, :, 0]))):
            growth = logarithms[seed] - logarithms[seed][0]
            target = np.log(ratio) if ratio else np.log(distance) - logarithms[seed][0]
            after, value = np.argmax(growth >= target), 0
            if after:
                pair = slice(after - 1, after + 1)
                value = target / np.interp(target, growth[pair], times[pair])
            result[seed] = np.fmax(result[seed], value)
    return result
