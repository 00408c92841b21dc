"""Particles on curved, staggered, polar and folded grids, against flows that are known."""

from dataclasses import replace

import ltve as package
import model_files as models
import numpy as np
import pytest
import xarray as xr
from make_support import Make
from model_files import RADIUS, compass, save, unit_vector
from study_support import DAY, LAND, LEFT_DOMAIN

OFF_GRID = 64
MIDDLE = ("--region", "9.2,10.8,59.6,60.4", "--spacing", "0.05", "--duration", "4d")
ARCTIC = ("--region", "-180,180,78,90", "--spacing", "2", "--duration", "4d")


def angles(vectors):
    x, y, z = vectors
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def true_ends(flow, lon, lat, days=4, steps=16):
    def rates(at, day):
        where = angles(at)
        return sum(v * way for v, way in zip(flow(*where, day), compass(*where))) * DAY / RADIUS

    at, h = unit_vector(lon, lat), days / steps
    for day in np.arange(steps) * h:
        a = rates(at, day)
        b = rates(at + h / 2 * a, day + h / 2)
        c = rates(at + h / 2 * b, day + h / 2)
        at = at + h / 6 * (a + 2 * b + 2 * c + rates(at + h * c, day + h))
    return at


def ftle_errors(path, flow, days=4):
    """As shares of the true field's standard deviation, where no flag is near. NaN elsewhere."""
    fields = xr.load_dataset(path).isel(time=0)
    lon, lat = np.meshgrid(fields.lon, fields.lat)
    lat[lat == 90] -= (lat[1, 0] - lat[0, 0]) / 10
    start, end = unit_vector(lon, lat), true_ends(flow, lon, lat, days)
    columns = []
    for axis in (2, 1):
        before, after = (np.roll(p, -1, axis) - np.roll(p, 1, axis) for p in (start, end))
        columns.append(after / np.maximum(np.linalg.norm(before, axis=0), 1e-30))
    stretch = np.linalg.norm(np.stack(columns), ord=2, axis=(0, 1))
    clear = fields.status.values == 0
    clear &= np.all([np.roll(clear, way, axis) for way in (1, -1) for axis in (0, 1)], axis=0)
    clear[[0, -1]] = False
    clear[:, [0, -1]] &= bool(fields.seeds_wrap)
    true = np.log(np.where(clear, stretch, np.nan)) / days
    return abs(fields.ftle.values - true) / np.nanstd(true)


def eastward(lon, lat, day):
    return 0 * lon + 0.3, 0 * lat


def load_tracks(path):
    tracks = xr.load_dataset(path)
    return tracks.isel(trajectory=(tracks.status.values & LAND) == 0)


LAYOUTS = {
    "roms": models.roms,
    "nemo alone": lambda grid: models.nemo(grid, mesh=False),
    "mitgcm": models.mitgcm,
    "pop": models.pop,
}


@pytest.mark.parametrize("seed", range(6))
def test_turning_flipping_and_staggering_the_grid_give_one_field(ltve, tmp_path, seed):
    random = np.random.default_rng(seed)
    grid = models.curved(random.uniform(0, 360), random.uniform(-0.008, 0.008), 34, 34)
    flips, side = random.integers(2, size=2), random.choice([-0.5, 0.5])

    def place(*indices):
        i, j = (33 - index if flip else index for index, flip in zip(indices, flips))
        return grid.place(j, i) if seed % 2 else grid.place(i, j)

    points = [((0, 0), (0, 0)), ((side, 0), (0, side)), ((side, 0), (0, -side))][seed % 3]
    files = models.plain(replace(grid, place=place), seed < 3, *points)
    said = ("--components", "grid" if seed < 3 else "east-north")
    assert_staged_equals_streamed(ltve, save(files, tmp_path / "in"), said, MIDDLE)
    assert ftle_errors(tmp_path / "staged.nc", models.waves)[1:-1, 1:-1].max() < 0.01


def over_the_pole(wave, speed):
    """A stream from 180 to 0 degrees east, and waves `wave` metres long."""

    def flow(lon, lat, day):
        x, y, z = unit_vector(lon, lat)
        a, b = 2 * np.pi * RADIUS / wave * np.array([x, y])
        strength = 0.4 * (1 + day / 8)
        v = [z + strength * np.sin(a) * np.cos(b), -strength * np.cos(a) * np.sin(b), -x]
        return tuple(speed * (np.array(v) * way).sum(axis=0) for way in compass(lon, lat))

    return flow


def polar_projection(flow, along):
    """Cells of 100 km on a map that is true at 60 degrees north, with a node on the pole."""
    metres = np.arange(-24, 25) * 1e5

    def place(i, j):
        x, y = (i - 24) * 1e5, (j - 24) * 1e5
        from_pole = 2 * np.arctan(np.hypot(x, y) / (RADIUS * (1 + np.sin(np.pi / 3))))
        return np.degrees(np.arctan2(x, -y)) - 45, 90 - np.degrees(from_pole)

    data = models.plain(models.Grid(place, 49, 49, flow), along)["model.nc"]
    if not along:  # the positions say where east is at the pole
        return data
    for name in "xy":
        data[name] = (
            name,
            metres,
            {"standard_name": f"projection_{name}_coordinate", "units": "m"},
        )
    mapping = {
        "grid_mapping_name": "polar_stereographic",
        "straight_vertical_longitude_from_pole": -45.0,
        "latitude_of_projection_origin": 90.0,
        "standard_parallel": 60.0,
        "earth_radius": RADIUS,
    }
    data.u.attrs["grid_mapping"] = data.v.attrs["grid_mapping"] = "crs"
    return data.drop_vars(["lon", "lat"]).assign(crs=((), 0, mapping))


@pytest.mark.parametrize("along", [True, False])
def test_particles_cross_the_pole_of_a_projection(ltve, tmp_path, along):
    flow = over_the_pole(16 * 1.07e5, 1.2)
    polar_projection(flow, along).to_netcdf(tmp_path / "polar.nc")
    ltve("run", "polar.nc", *ARCTIC)
    assert ftle_errors(tmp_path / "fields.nc", flow)[1:-1].max() < 0.01
    assert np.isfinite(xr.load_dataset(tmp_path / "fields.nc").ftle).all()

    ltve("integrate", "polar.nc", *ARCTIC)
    tracks = load_tracks(tmp_path / "trajectories.nc")
    lon, lat = tracks.lon.values, tracks.lat.values
    assert abs(np.diff(lon)).max() <= 180 and abs(lon[:, -1] - lon[:, 0]).max() > 150
    ends = unit_vector(lon[:, -1], lat[:, -1])
    assert np.linalg.norm(ends - true_ends(flow, lon[:, 0], lat[:, 0]), axis=0).max() * RADIUS < 200


def test_an_end_point_counts_the_turns_round_the_pole(ltve, tmp_path):
    def spin(lon, lat, day):
        return np.radians(50) * RADIUS * np.cos(np.radians(np.maximum(lat, 85))) / DAY, 0 * lat

    polar_projection(spin, along=False).to_netcdf(tmp_path / "polar.nc")
    near = ("--region", "0,10,88,89", "--spacing", "1", "--duration", "4d")
    ltve("run", "polar.nc", *near, "--fields", "endpoint")
    fields = xr.load_dataset(tmp_path / "fields.nc")
    np.testing.assert_allclose(fields.end_lon - fields.lon, 200, atol=1)


def tripolar(pivot, halo, flow):
    """A polar cap whose fold runs through NEMO's T points or its F points."""
    middle, top = {"T": (1, 29), "F": (0.5, 29.5)}[pivot]

    def place(i, j):
        z = 0.2 * np.cos(2 * np.pi / 120 * (i - middle + (1 - halo) + 1j * (j - top)))
        return np.degrees(np.angle(z)) + 70, 90 - 2 * np.degrees(np.arctan(abs(z)))

    return models.Grid(place, 120 + 2 * halo, 30 + halo, flow)


@pytest.mark.parametrize("halo", [0, 1])
@pytest.mark.parametrize("pivot", "TF")
def test_particles_cross_the_fold_and_the_seam(ltve, tmp_path, pivot, halo):
    flow = over_the_pole(16 * 1.4e5, 1.5)
    files = save(models.nemo(tripolar(pivot, halo, flow)), tmp_path / "in")
    ltve("run", *files, *ARCTIC)
    assert ftle_errors(tmp_path / "fields.nc", flow)[1:-1].max() < 0.01
    cap = ("--domain", "0,360,70,90")
    assert_staged_equals_streamed(ltve, files, cap, ARCTIC)


def assert_staged_equals_streamed(ltve, files, reading, seeds):
    ltve("run", *files, *reading, *seeds, "--threads", "1", "-o", "streamed.nc")
    ltve("interpolate", *files, *reading)
    ltve("integrate", "velocity.nc", *seeds, "--threads", "3")
    ltve("fields", "trajectories.nc", "-o", "staged.nc")
    staged, streamed = (xr.load_dataset(ltve.folder / f"{n}.nc") for n in ("staged", "streamed"))
    xr.testing.assert_equal(staged, streamed)
    assert np.isfinite(staged.ftle).mean() > 0.2


@pytest.mark.parametrize("layout", ["roms", "nemo alone", "mitgcm", "pop"])
def test_velocity_nc_keeps_the_grid_and_the_result(ltve, tmp_path, layout):
    files = save(LAYOUTS[layout](replace(models.curved(), island=True)), tmp_path / "in")
    for domain in ((), ("--domain", "9,11,59.7,60.5")):
        assert_staged_equals_streamed(ltve, files, domain, ("--duration", "-3d"))
    velocity = xr.load_dataset(tmp_path / "velocity.nc")
    assert velocity.lon.ndim == 2 and 100 < velocity.lon.size < 34 * 30 / 2
    assert velocity.ltve_format_version == 2  # release 1 would take u and v for east and north
    assert "--resolution" in ltve.refuses("interpolate", *files, "--resolution", "0.1", status=2)


def test_the_mask_decides_land_and_seeds_off_the_grid_are_flagged(ltve, tmp_path):
    grid = replace(models.straight(), island=True)
    files = save(models.roms(grid), tmp_path / "in")
    ltve("run", *files, "--region", "6,14,58,62", "--spacing", "0.0231", "--duration", "4d")
    fields = xr.load_dataset(tmp_path / "fields.nc").isel(time=0)
    (west, south), (east, north) = grid.place(0, 0), grid.place(33, 29)
    i, j = np.meshgrid(
        33 * (fields.lon - west) / (east - west), 29 * (fields.lat - south) / (north - south)
    )
    beyond = np.maximum(abs(i - 16.5) - 16.25, abs(j - 14.5) - 14.25)
    status = fields.status.values
    assert (status[beyond > 0.01] == OFF_GRID | LAND).all()
    assert not (status[beyond < 0] & OFF_GRID).any()
    island = (abs(i - 17) < 1.5) & (abs(j - 15) < 1.5)
    assert ((status & LAND > 0) == island)[beyond < 0].all()
    assert np.isnan(fields.ftle.values[status & LAND > 0]).all()
    far = ("--duration", "1d", "--region", "20,21,0,1")
    assert "off the model's grid" in ltve.refuses("run", *files, *far)
    assert "outside the model's grid" in ltve.refuses("run", *files, *far[:2], "--domain", far[3])


def test_no_water_crosses_a_straight_coast_of_a_c_grid(ltve, tmp_path):
    grid = replace(models.straight(), flow=eastward)
    data = models.roms(grid)["his.nc"]
    data.mask_rho[:, 20:] = 0
    data.to_netcdf(tmp_path / "his.nc")
    ltve("integrate", "his.nc", "--duration", "4d")
    farthest = load_tracks(tmp_path / "trajectories.nc").lon.max()
    assert grid.place(19.48, 0)[0] < farthest < grid.place(19.52, 0)[0]


def test_defaults_come_from_the_grid_and_a_series_equals_single_runs(ltve, tmp_path):
    grid = models.curved()
    files = save(models.roms(grid), tmp_path / "in")
    ltve("run", *files, "--duration", "2d", "--every", "1d", "-o", "series.nc")
    ltve("run", *files, "--duration", "2d", "--start", "2020-01-02")
    series, single = (xr.load_dataset(tmp_path / f"{name}.nc") for name in ("series", "fields"))
    xr.testing.assert_equal(series.isel(time=[1]), single)
    for seeds, nodes in zip((single.lon, single.lat), grid.place(*grid.indices())):
        np.testing.assert_allclose(np.diff(seeds), 0.1)  # 10 km is 0.09 degrees
        np.testing.assert_allclose(seeds[[0, -1]], [nodes.min(), nodes.max()], atol=0.1)


def test_particles_stop_at_the_grids_edge_or_go_on(ltve, tmp_path):
    files = save(models.roms(replace(models.curved(), flow=eastward)), tmp_path / "in")
    moved = {}
    for boundary in ("stop", "extend"):
        ltve("integrate", *files, "--duration", "4d", "--boundary", boundary)
        tracks = load_tracks(tmp_path / "trajectories.nc")
        left = tracks.status.values & LEFT_DOMAIN > 0
        across = np.radians(tracks.lon - tracks.lon[:, 0]) * np.cos(np.radians(tracks.lat[:, 0]))
        moved[boundary] = across.values[left, -1] * RADIUS / (0.3 * 4 * DAY)
        np.testing.assert_allclose(across[~left, -1] * RADIUS, 0.3 * 4 * DAY, rtol=1e-3)
    assert len(moved["stop"]) > 100 and np.median(moved["stop"]) < 0.6
    np.testing.assert_allclose(moved["extend"], 1, atol=0.2)


def test_particles_cross_the_fold_of_orca2(ltve, tmp_path, shared):
    mesh = shared / "data/models/nemo/mesh_mask_ORCA2.nc4"
    points = xr.open_dataset(mesh, decode_times=False).squeeze()
    flow = over_the_pole(16 * 1.5e5, 1.2)
    corners = unit_vector(points.glamf.values, points.gphif.values)
    for axis, name in enumerate("uv"):
        where = points[f"glam{name}"].values, points[f"gphi{name}"].values
        face = corners - np.roll(corners, 1, axis + 1)
        east, north = ((face * way).sum(axis=0) for way in compass(*where))
        frames = np.array([flow(*where, day) for day in models.DAYS])
        across = (frames[:, 0] * north - frames[:, 1] * east) * (1 - 2 * axis)
        values = across / np.maximum(np.hypot(east, north), 1e-30)
        xr.Dataset(
            {f"{name}os": (("time_counter", "y", "x"), values, models.named(axis))},
            {
                "time_counter": ("time_counter", models.DAYS, models.TIME),
                "nav_lon": (("y", "x"), where[0], models.EAST),
                "nav_lat": (("y", "x"), where[1], models.NORTH),
            },
        ).to_netcdf(tmp_path / f"grid_{name.upper()}.nc")
    sea = points.tmask[0] | (points.gphit > 72)  # no coast that the known flow would run into
    points[["glamt", "gphit"]].assign(tmask=sea.astype("i1")).to_netcdf(tmp_path / "mesh.nc")
    seeds = ("--region", "-180,180,80,90", "--spacing", "1", "--duration", "4d")
    ltve("run", "grid_U.nc", "grid_V.nc", "mesh.nc", *seeds)
    assert ftle_errors(tmp_path / "fields.nc", flow)[1:-1].max() < 0.05


def test_a_zonal_flow_on_orca025_keeps_its_latitudes(ltve, tmp_path, shared):
    folder = shared / "data/models/nemo/orca025_zonal"
    seeds = ("--domain", "0,360,70,90", "--region", "0,360,74,88", "--spacing", "2")
    ltve("integrate", folder, *seeds, "--steady", "--duration", "30d", "--velocity-units", "m/s")
    tracks = load_tracks(tmp_path / "trajectories.nc")
    lon, lat = tracks.lon.values, tracks.lat.values
    assert len(lat) == 180 * 8 and abs(lat - lat[:, :1]).max() < 0.005
    along = np.radians(lon[:, -1] - lon[:, 0]) * np.cos(np.radians(lat[:, 0])) * RADIUS
    np.testing.assert_allclose(along, 30 * DAY, rtol=2e-3)


@pytest.mark.scripts  # Python cannot load a sanitized library
def test_a_pipeline_and_the_library_give_what_the_command_does(ltve, tmp_path):
    (path,) = save(models.roms(models.curved()), tmp_path / "in")
    ltve("run", path, "--duration", "2d", "--domain", "9,11,59.5,60.5")
    expected = xr.load_dataset(tmp_path / "fields.nc").ftle
    study = {"duration": "2d", "domain": (9, 11, 59.5, 60.5)}
    xr.testing.assert_equal(package.run(xr.load_dataset(path), **study).ftle, expected)
    make = Make(tmp_path)
    make("PIPELINE=custom", f"INPUT={path}", "DURATION=2d", "DOMAIN=9,11,59.5,60.5", "fields")
    xr.testing.assert_equal(xr.load_dataset(next(make.data.rglob("fields.nc"))).ftle, expected)


def test_a_station_has_the_value_of_the_mesh(ltve, tmp_path):
    files = save(models.roms(models.curved()), tmp_path / "in")
    (tmp_path / "stations.csv").write_text("name,lon,lat\nnear,10,60\nfar,30,60\n")
    ltve("run", *files, *MIDDLE)
    ltve("run", *files, *MIDDLE[2:], "--seeds", "stations.csv", "-o", "stations.nc")
    mesh, stations = (xr.load_dataset(tmp_path / f"{name}.nc") for name in ("fields", "stations"))
    expected = mesh.ftle.sel(lon=10, lat=60, method="nearest")
    np.testing.assert_allclose(stations.ftle[0], expected, rtol=1e-4)
    assert stations.status.values.ravel().tolist() == [0, OFF_GRID | LAND]
