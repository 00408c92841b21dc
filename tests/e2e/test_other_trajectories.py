"""`ltve fields` on trajectories in the layouts that other tools write."""

import numpy as np
import pytest
import xarray as xr

START = 16071  # 2014-01-01, in days since 1970
DAYS = np.arange(9.0)
LON, LAT = 10 + np.arange(12) / 3, 40 + np.arange(9) / 4
RATE = 0.1  # the saddle's, per day


def seeds(x, y):
    return (values.reshape(-1, 1) for values in np.meshgrid(x, y))


def drift(lon=LON, lat=LAT, days=DAYS):
    """Longitudes and latitudes, [track][sample], in a flow that is periodic in longitude."""
    x, y = seeds(lon, lat)
    phase = np.radians(20 * x)
    return x + days * (0.3 + 0.1 * np.sin(y)), y + 0.05 * days * np.cos(phase + 0.1 * days)


def saddle(days=DAYS):
    x, y = seeds(np.arange(6) * 500.0, np.arange(5) * 200.0)
    return x * np.exp(RATE * days), y * np.exp(-RATE * days)


def tracks(x, y, days=DAYS, shared_time=True, names=("lon", "lat"), units=None):
    """OpenDrift's layout; without `shared_time`, Parcels'."""
    time = 86400.0 * np.asarray(days)
    if not shared_time:
        time = np.where(np.isnan(x), np.nan, time)
    both = ("trajectory", "time" if shared_time else "obs")
    return xr.Dataset(
        {
            names[0]: (both, x, {"units": units or "degrees_east"}),
            names[1]: (both, y, {"units": units or "degrees_north"}),
            "time": (both[2 - time.ndim :], time, {"units": "seconds since 2014-01-01"}),
        },
        attrs={"featureType": "trajectory"},
    )


def ragged(x, y, days=DAYS):
    kept = ~np.isnan(x)
    time = np.broadcast_to(days, x.shape)[kept]
    return xr.Dataset(
        {
            "lon": ("obs", x[kept], {"standard_name": "longitude"}),
            "lat": ("obs", y[kept], {"standard_name": "latitude"}),
            "time": ("obs", time, {"units": "days since 2014-01-01"}),
            "rowsize": ("traj", kept.sum(axis=1).astype("i4"), {"sample_dimension": "obs"}),
        }
    )


def fields(ltve, dataset, **options):
    dataset.to_netcdf(ltve.folder / "tracks.nc", **options)
    notes = ltve("fields", "tracks.nc").stderr
    result = xr.load_dataset(ltve.folder / "fields.nc", decode_times=False)
    return result.isel(time=0).assign_attrs(notes=notes)


def refusal(ltve, dataset):
    dataset.to_netcdf(ltve.folder / "tracks.nc")
    message = ltve.refuses("fields", "tracks.nc")
    assert "tracks.nc" in message
    return message


def assert_same(found, expected, tolerance=1e-6):
    for name in ("ftle", "ltve_l2", "status", "time_bnds"):
        np.testing.assert_allclose(found[name], expected[name], rtol=0, atol=tolerance)


def sphere_ftle(lon, lat, rows, days):
    """By central differences, so the edges are right only where the mesh circles the globe."""
    lon, lat = np.radians(lon), np.radians(lat)
    place = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)
    place = place.reshape(rows, -1, *place.shape[1:])
    columns = []
    for axis in (0, 1):
        apart = np.roll(place, -1, axis) - np.roll(place, 1, axis)
        columns.append(apart[:, :, -1] / np.linalg.norm(apart[:, :, 0], axis=-1, keepdims=True))
    return np.log(np.linalg.norm(np.stack(columns, -1), 2, axis=(-2, -1))) / days


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("units", "planar"), [("m", "m"), ("kilometers", "km"), ("1", "1")])
def test_a_saddle_gives_its_strain_rate(ltve, sign, units, planar):
    found = fields(ltve, tracks(*saddle(sign * DAYS), sign * DAYS, names="xy", units=units))
    np.testing.assert_allclose(found.ftle, RATE, rtol=1e-6)
    assert found.time == START and sorted(found.time_bnds - START) == sorted([0, sign * 8])
    assert found.x.units == planar and list(found.y) == [0, 200, 400, 600, 800]


def test_parcels_flat_mesh_is_metres_and_its_time_may_have_no_date(ltve):
    dataset = tracks(*saddle(), shared_time=False).assign_attrs(parcels_mesh="flat")
    dataset.time.attrs["units"] = "seconds"
    found = fields(ltve, dataset)
    np.testing.assert_allclose(found.ftle, RATE, rtol=1e-6)
    assert found.x.units == "m" and found.time == 0 and "no date" in found.notes


@pytest.mark.parametrize("seed", range(12))
def test_every_layout_gives_one_result(ltve, seed):
    random = np.random.default_rng(seed)
    lon = LON + random.choice([0, 168, -12, 300])
    days = DAYS * random.choice([1, -1])
    x, y = drift(lon, days=days)
    x[[14, 40, 41]] = y[[14, 40, 41]] = np.nan
    x[70, 5:] = y[70, 5:] = np.nan
    expected = fields(ltve, tracks(x, y, days))

    order = random.permutation(len(x))
    if random.random() < 0.5:
        order = order[~np.isnan(x[order, 0])]
    west = random.choice([0, -180])
    x, y = (x[order] - west) % 360 + west, y[order]
    if random.random() < 0.3:
        x, y, days = x[:, ::-1], y[:, ::-1], days[::-1]
    dataset = ragged(x, y, days) if seed % 4 == 3 else tracks(x, y, days, seed % 4 == 0)
    if random.random() < 0.5:
        dataset = dataset.transpose()
    stored = {"dtype": random.choice(["f4", "f8"]), "_FillValue": random.choice([np.nan, -999])}
    stored["zlib"] = random.random() < 0.5
    found = fields(ltve, dataset, encoding={"lon": stored, "lat": stored})

    assert_same(found, expected, 3e-4 if stored["dtype"] == "f4" else 1e-6)
    np.testing.assert_allclose((found.lon - lon + 1) % 360, 1, atol=1e-9)
    np.testing.assert_allclose(found.lat, LAT, atol=1e-9)
    assert (found.status.values.ravel()[[14, 40, 41, 70, 71]] == [1, 1, 1, 2, 8]).all()


@pytest.mark.parametrize("west", [0, -180, 2.5])
def test_a_global_mesh_has_no_edge_in_longitude(ltve, west):
    lon, lat = west + np.arange(0, 360, 5.0), np.arange(-30, 31, 10.0)
    x, y = drift(lon, lat)
    found = fields(ltve, tracks((x - west) % 360 + west, y))
    assert (found.lon == lon).all()
    np.testing.assert_allclose(found.ftle[1:-1], sphere_ftle(x, y, len(lat), 8)[1:-1], atol=1e-6)


def test_many_shuffled_tracks_span_several_blocks(ltve):
    lon, lat, days = 170 + np.arange(120) / 6, np.arange(50) / 6, np.arange(100) / 10
    x, y = drift(lon, lat, days)
    order = np.random.default_rng(0).permutation(len(x))
    expected = sphere_ftle(x, y, len(lat), days[-1])[1:-1, 1:-1]
    for dataset in (tracks(x[order], y[order], days).transpose(), ragged(x[order], y[order], days)):
        np.testing.assert_allclose(fields(ltve, dataset).ftle[1:-1, 1:-1], expected, atol=1e-6)


def test_noisy_seeds_and_a_wide_hole_still_form_a_mesh(ltve):
    lon = np.r_[0:6, 90:96] / 12
    x, y = drift(lon)
    x += np.random.default_rng(2).uniform(-4e-4, 4e-4, (len(x), 1))
    found = fields(ltve, tracks(x, y))
    assert found.sizes["lon"] == 96 and (found.status[:, 6:90] == 1).all()
    assert found.ftle.count() == len(x)


def test_a_track_that_ends_early_is_held_and_flagged(ltve):
    x, y = drift()
    x[30, 4:], y[30, 4:] = x[30, 3], y[30, 3]
    held = fields(ltve, tracks(x, y))
    x[30, 4:] = y[30, 4:] = np.nan
    parcels = tracks(x, y, shared_time=False).pad(obs=(0, 3))
    parcels.time[30, 3] -= 3600  # removed between two output times
    for dataset in (tracks(x, y), parcels):
        found = fields(ltve, dataset)
        assert_same(found.assign(status=held.status), held)
        assert np.flatnonzero(found.status).tolist() == [18, 29, 30, 31, 42]
        assert found.status.values.flat[30] == 2


def test_a_removal_after_the_last_output_time_does_not_lengthen_the_run(ltve):
    dataset = tracks(*drift(), shared_time=False)
    expected = fields(ltve, dataset)
    dataset = dataset.pad(obs=(0, 2))
    for name, step in (("lon", 0.1), ("lat", 0.1), ("time", 3600)):
        dataset[name][5, 9] = dataset[name][5, 8] + step
    assert_same(fields(ltve, dataset), expected)


def test_opendrift_s_status_marks_late_stops_and_seeds_on_land(ltve):
    x, y = drift()
    x[0, 1:] = y[0, 1:] = np.nan
    state = np.zeros(x.shape, "i4")
    state[0, 0], state[30, -1] = 1, 2
    meanings = {"flag_values": [0, 1, 2], "flag_meanings": "active seeded_on_land stranded"}
    found = fields(ltve, tracks(x, y).assign(status=(("trajectory", "time"), state, meanings)))
    assert found.status.values.ravel()[[0, 1, 30]].tolist() == [1, 0, 2]


def test_uneven_times_are_interpolated_and_keep_both_ends(ltve):
    def shear(days):
        x, y = seeds(np.arange(6.0), np.arange(5.0))
        return tracks(x + 0.2 * y * days, y + 0 * days, days, names="xy", units="km")

    found = fields(ltve, shear(np.r_[0:8, 7.25]))
    assert_same(found, fields(ltve, shear(np.linspace(0, 7.25, 9))))
    assert "uneven" in found.notes


def test_seeds_that_are_not_a_mesh_are_refused(ltve):
    x, y = drift()
    random = np.random.default_rng(3)
    jitter = random.uniform(0, 1, (2, len(x), 1))
    staggered = (np.arange(len(x)) // len(LON) % 2 / 6)[:, None]
    for moved, cause in [
        ((x + jitter[0], y + jitter[1]), "scattered"),
        (((x + jitter[0]).round(1), (y + jitter[1]).round(1)), "seeds"),
        ((x + staggered, y), "scattered"),
        ((x + 0.1 * y, y), "scattered"),
        (drift(lat=40 + np.arange(9) ** 1.5 / 7), "unevenly spaced in latitude"),
        (drift(lat=[40.0]), "same latitude"),
        (drift(lat=[88.0, 89, 90], days=0 * DAYS), "pole"),
        ((np.r_[x, x[7:8]], np.r_[y, y[7:8]]), "duplicate seeds: tracks 7 and 108"),
    ]:
        assert cause in refusal(ltve, tracks(*moved))


def test_tracks_that_disagree_in_time_are_refused(ltve):
    x, y = drift()
    late = tracks(x, y, shared_time=False)
    late.time[9] += 86400
    assert "unequal start times: track 0 starts at 2014-01-01 and track 9" in refusal(ltve, late)
    for end in (4, 9):
        other = tracks(x, y, shared_time=False)
        other.time[9, 3] += 3600
        other.time[9, end:] = np.nan
        assert "do not share their output times" in refusal(ltve, other)
    assert "repeats or turns back" in refusal(ltve, tracks(x, y, np.r_[0:5, 4:8]))
    assert "too uneven" in refusal(ltve, tracks(x, y, np.r_[0:5, 20:24]))
    assert "two positions" in refusal(ltve, tracks(x[:, :1], y[:, :1], [0]))
    x[9, :2] = np.nan
    assert "unequal start times" in refusal(ltve, tracks(x, y))


def test_a_late_start_in_a_linear_flow_is_not_taken_for_a_backward_run(ltve):
    x, y = saddle()
    x[9, :2] = np.nan
    assert "unequal start times" in refusal(ltve, tracks(x, y, names="xy", units="m"))


def test_a_backward_run_may_be_stored_with_time_rising(ltve):
    x, y = drift(days=-DAYS)
    x[70, 5:] = np.nan
    found = fields(ltve, tracks(x[:, ::-1], y[:, ::-1], -DAYS[::-1]))
    assert_same(found, fields(ltve, tracks(x, y, -DAYS)))
    assert found.time == START and "last positions" in found.notes


def test_damaged_tracks_are_refused(ltve):
    x, y = drift()
    y[5, 4] = np.nan
    assert "track 5 has a gap after 2014-01-04" in refusal(ltve, tracks(x, y))
    y[5, 4:] = -999
    assert "undeclared fill value" in refusal(ltve, tracks(x, y))


def test_other_files_are_refused_by_what_they_are(ltve):
    x, y = drift()
    time = ("time", DAYS, {"units": "days since 2014-01-01"})
    u = np.zeros((len(DAYS), len(LAT), len(LON)))
    grid = xr.Dataset({"u": (("time", "lat", "lon"), u)}, {"time": time, "lat": LAT, "lon": LON})
    assert "axes of a grid" in refusal(ltve, grid)
    curvilinear = tracks(x, y).drop_vars("time").rename_dims(time="i").assign(time=time)
    assert "ltve run" in refusal(ltve, curvilinear)
    assert "no times" in refusal(ltve, tracks(x, y).drop_vars("time"))
    assert "neither longitude" in refusal(ltve, tracks(x, y).drop_vars("lon"))
    assert "both must be" in refusal(ltve, tracks(x, y, units="radians"))
    listed = ragged(x, y)
    assert "do not fit" in refusal(ltve, listed.isel(obs=slice(1, None)))
    assert "one list" in refusal(ltve, listed.drop_vars("rowsize"))
    index = ("obs", np.repeat(np.arange(len(x)), len(DAYS)), {"instance_dimension": "traj"})
    assert "indexed ragged" in refusal(ltve, listed.drop_vars("rowsize").assign(index=index))


def test_an_unusable_temporary_folder_is_named(ltve):
    tracks(*drift()).to_netcdf(ltve.folder / "tracks.nc")
    missing = {"TMPDIR": str(ltve.folder / "missing")}
    assert "TMPDIR" in ltve.refuses("fields", "tracks.nc", env=missing)


def test_parquet_is_answered_with_the_conversion(ltve):
    (ltve.folder / "tracks.parquet").write_bytes(b"PAR1" + bytes(60))
    assert "Parcels 4 writes; docs/other-trajectories.md" in ltve.refuses(
        "fields", "tracks.parquet"
    )
