"""--coast slip."""

import model_files as models
import numpy as np
import pytest
from scipy import ndimage
from study_support import (
    LAND,
    TOUCHED_LAND,
    Currents,
    assert_close,
    assert_same_values,
    fields_from,
    tracks_from,
)

SLIP = ["--coast", "slip"]
CELL_A_DAY = 1 / 86.4  # m/s, on a grid of 1 km


def plane(velocity, land, x=None, y=None):
    rows, columns = land.shape
    x, y = np.arange(columns) if x is None else x, np.arange(rows) if y is None else y
    currents = Currents(velocity, x, y, days=[0, 5, 10], plane=True)
    currents.u[:, land] = np.nan
    return currents


@pytest.mark.parametrize("degrees", [0, 90, 180, 4, 18.4, 30, 45, 117, 225, 333])
def test_a_current_along_a_straight_coast_stretches_nothing(ltve, tmp_path, degrees):
    east, north = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    y, x = np.mgrid[-35:36, -35:36]
    speed = 2 * CELL_A_DAY
    currents = plane(lambda *_: (speed * east, speed * north), y * east - x * north < -0.01)
    run = [currents.write(tmp_path / "in.nc"), "--region", "29,41,29,41", "--spacing", 0.25]
    found = fields_from(ltve, *run, "--duration", "10d", *SLIP)
    assert set(np.unique(found["status"])) == {0, LAND}
    assert np.nanmax(found["ftle"]) < (0.01 if degrees % 90 else 1e-5)
    assert np.isfinite(found["ftle"][found["status"] == 0]).mean() > 0.99
    if degrees == 0:
        assert np.nanmax(fields_from(ltve, *run, "--duration", "10d")["ftle"]) > 0.2


@pytest.mark.parametrize("slope", [0, 1])
def test_an_onshore_current_keeps_its_part_along_the_coast(ltve, tmp_path, slope):
    y, x = np.mgrid[:50, :50]
    currents = plane(lambda *_: (CELL_A_DAY, -CELL_A_DAY / 2), y - 20 < slope * (x - 20))
    seeds = ["--region", "17,23,17,23", "--spacing", 0.3, "--duration", "10d", "--samples", 2]
    x, y, status = tracks_from(ltve, currents.write(tmp_path / "in.nc"), *seeds, *SLIP)
    along = np.diff(x + slope * y)[status == 0]
    assert_close(along, 10 - 5 * slope, 1e-4)
    assert (y - 20 - slope * (x - 20))[..., 1][status == 0].max() < 0.01


def test_a_channel_is_followed(ltve, tmp_path):
    land = np.zeros((15, 40), bool)
    land[:7, 10:20] = land[8:, 10:20] = True
    source = plane(lambda *_: (2 * CELL_A_DAY, CELL_A_DAY / 4), land).write(tmp_path / "in.nc")
    seeds = ["--region", "9,9.4,6.6,7.2", "--spacing", 0.2, "--duration", "10d", "--samples", 2]
    x, _, _ = tracks_from(ltve, source, *seeds, *SLIP)
    assert_close(np.diff(x), 20, 0.5)


def nearest(nodes, positions):
    return np.floor(np.interp(positions, nodes, np.arange(len(nodes))) + 0.5 + 1e-6).astype(int)


@pytest.mark.parametrize("seed", range(12))
def test_no_particle_ends_on_land_or_crosses_it(ltve, tmp_path, seed):
    random = np.random.default_rng(seed)
    land = ndimage.gaussian_filter(random.normal(size=(24, 30)), seed % 3) > 0.02
    land |= np.eye(24, 30, 3, bool)  # a wall whose squares meet only at their corners
    x, y = (np.cumsum(random.uniform(1 - seed % 2 / 2, 1, count)) for count in (30, 24))
    currents = plane(lambda *_: (0, 0), land, x, y)
    for part in (currents.u, currents.v):
        part[:] += CELL_A_DAY * (2 * random.normal(size=(3, 1, 1)) + random.normal(size=part.shape))
    step = [[], ["--step", "3h"], ["--step", "2d"]][seed // 4]
    run = [currents.write(tmp_path / "in.nc"), "--duration", "-8d" if seed % 5 else "8d", *step]
    xs, ys, status = tracks_from(ltve, *run, "--spacing", 0.75, "--samples", 5, *SLIP)
    assert not (status & TOUCHED_LAND).any()
    xs, ys = xs[status != LAND], ys[status != LAND]
    assert ((xs >= x[0]) & (xs <= x[-1]) & (ys >= y[0]) & (ys <= y[-1])).all()
    seas = ndimage.label(~land)[0][nearest(y, ys), nearest(x, xs)]
    assert seas.all()
    assert (seas == seas[:, :1]).all()
    assert np.median(np.hypot(np.ptp(xs, axis=1), np.ptp(ys, axis=1))) > 0.3


def test_round_the_globe_and_beyond_the_domain(ltve, tmp_path):
    currents = Currents(lambda *_: (2, -0.5), np.arange(0, 360, 2), np.arange(-12, 13, 2))
    source = currents.with_land(0, 360, -12, -2).with_land(0, 0, 0, 0).write(tmp_path / "in.nc")
    seeds = ["--region", "350,357,0,2", "--spacing", 0.5, "--duration", "20d", *SLIP]
    for edge in ([], ["--domain", "340,10,-6,6", "--boundary", "extend"]):
        lon, lat, status = tracks_from(ltve, source, *seeds, *edge)
        assert not (status & TOUCHED_LAND).any()
        assert (lon[..., -1] > 375).all()
        assert not ((abs(lon - 360) < 1) & (lat < 0.999)).any()
        assert lat[lon < 370].min() == pytest.approx(-1, abs=0.01)


@pytest.mark.parametrize("layout", [models.plain, models.roms])
def test_on_a_model_grid(ltve, tmp_path, layout):
    class Shore(models.Grid):
        def sea(self, *where):
            return (self.indices(*where)[1] > 9.6) & super().sea(*where)

    grid = Shore(models.curved(35, bend=0).place, 34, 30)
    grid.velocity = lambda axis, *where, **_: np.where(
        grid.sea(*where), np.full((3, 1, 1), 0.2 * (axis == 0)), np.nan
    )
    paths = models.save(layout(grid), tmp_path / "shore")
    seeds = ["--region", "9.7,11,59.2,59.9", "--spacing", 0.03, "--duration", "3d"]
    found = fields_from(ltve, *paths, *seeds, *SLIP)
    assert set(np.unique(found["status"])) == {0, LAND}
    assert np.nanmax(found["ftle"]) < 0.01
    ltve("interpolate", *paths, *SLIP)
    assert_same_values(fields_from(ltve, "velocity.nc", *seeds), found)

    grid = models.curved()
    grid.island, grid.flow = True, lambda lon, *_: (0 * lon + 0.3, 0 * lon)
    paths = models.save(layout(grid), tmp_path / "island")
    seeds = ["--region", "9.2,9.5,59.9,60.2", "--spacing", 0.03, "--duration", "4d"]
    lon, _, status = tracks_from(ltve, *paths, *seeds, *SLIP)
    assert not status.any()
    assert np.median(lon[..., -1]) > 10.8
