"""Land, the domain's edge, and the status flags."""

import numpy as np
import plain_method as plain
import pytest
from study_support import (
    ALL_FIELDS,
    LAND,
    LEFT_DOMAIN,
    NEIGHBOUR_LEFT_DOMAIN,
    NEIGHBOUR_TOUCHED_LAND,
    TOUCHED_LAND,
    Currents,
    assert_close,
    attributes,
    fields_from,
    island,
    tracks_from,
)


def has(status, flag):
    return status & flag != 0


@pytest.mark.parametrize("even", [True, False])
def test_a_tie_between_nodes_goes_east_and_north(ltve, tmp_path, even):
    nodes = np.arange(10) / 3 if even else np.array([0, 0.2, 0.7, 1, 4 / 3, 5 / 3, 2.1, 3])
    source = Currents(x=nodes, y=nodes).with_land(1.3, 1.4, 1.3, 1.4).write(tmp_path / "in.nc")
    seeds = ["--region", "1,5/3,1,5/3", "--spacing", "1/6", "--duration", "1h"]
    expected = np.zeros((5, 5), bool)
    expected[1:3, 1:3] = True  # the node itself, and the ties to its west and south
    np.testing.assert_array_equal(has(fields_from(ltve, source, *seeds)["status"], LAND), expected)


def test_land_is_missing_in_every_frame_or_masked(ltve, tmp_path):
    currents = Currents(days=range(4))
    currents.v[:, 10, 10] = currents.u[1:, 12, 12] = np.nan
    mask = np.zeros(currents.u.shape[1:], int)
    mask[14, 15] = 1
    source = currents.write(tmp_path / "in.nc", land_mask=mask)
    status = fields_from(ltve, source, "--duration", "3d")["status"]
    assert np.argwhere(has(status, LAND)).tolist() == [[10, 10], [14, 15]]


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("divisor", ["separation", "spacing"])
def test_seeds_on_land_are_nobodys_neighbours(ltve, tmp_path, order, divisor):
    currents = Currents()
    currents.u[:, np.random.default_rng(5).random(currents.u.shape[1:]) < 0.45] = np.nan
    seeds = [currents.write(tmp_path / "in.nc"), "--duration", "6d", "--samples", 7]
    options = ["--order", order, "--normalize", divisor, "--fields", ALL_FIELDS]
    found = fields_from(ltve, *seeds, *options)
    lon, lat, status = tracks_from(ltve, *seeds)
    np.testing.assert_array_equal(has(status, LAND), np.isnan(currents.u[0]))
    assert (found["status"][has(status, LAND)] == LAND).all()

    points = plain.earth_centred(lon, lat)
    spacing = plain.RADIUS * np.radians(0.5) if divisor == "spacing" else None
    with np.errstate(divide="ignore"):
        expected = plain.ltve_l2(points, 6, order, spacing=spacing)
    expected[np.isinf(expected)] = np.nan
    assert_close(found["ltve_l2"], expected, 1e-6)
    assert_close(found["ftle"], plain.ftle(points, 6), 1e-6)
    for name in ("ltve_frechet", "ltve_hausdorff"):
        np.testing.assert_array_equal(np.isnan(found[name]), np.isnan(expected))
    assert (np.isnan(found["ftle"]) & ~has(status, LAND)).any()


@pytest.mark.parametrize("days", [8, -8])
@pytest.mark.parametrize("order", [1, 3])
def test_particles_stop_at_the_edge_and_are_flagged(ltve, tmp_path, days, order):
    currents = island()
    window = ["--start", "2014-01-11", "--duration", f"{days}d", "--domain", "14.2,25.9,-2,7"]
    seeds = [
        "--region",
        "14.12,25.95,-1.903,6.9",
        "--spacing",
        0.31,
        "--samples",
        17,
        "--step",
        "12h",
    ]
    arguments = [currents.write(tmp_path / "in.nc"), *window, *seeds]
    lon, lat, status = tracks_from(ltve, *arguments)
    walls = (14, 26, -2, 7)
    assert attributes(tmp_path / "trajectories.nc")["domain"].tolist() == list(walls)

    currents = Currents(x=np.arange(14, 26.1, 0.5), y=np.arange(-2, 7.1, 0.5))
    velocity = plain.spline_of(
        currents.with_land(19, 21, 1, 3), slice(2, 12) if days > 0 else slice(0, 9)
    )
    starts = np.meshgrid(14.12 + 0.31 * np.arange(39), -1.903 + 0.31 * np.arange(29))
    x, y, stopped = plain.follow(velocity, *starts, 10, days, 16, walls)
    ashore = (abs(x - 20) < 1.25) & (abs(y - 2) < 1.25)
    land, touched = ashore[..., 0], ashore.any(axis=-1)
    assert_close(lon, np.where(land[..., None], np.nan, x), 1e-10)
    assert_close(lat, np.where(land[..., None], np.nan, y), 1e-10)
    expected = np.where(land, LAND, LEFT_DOMAIN * stopped + TOUCHED_LAND * touched)
    np.testing.assert_array_equal(status, expected)

    for own, flag in ((LEFT_DOMAIN, NEIGHBOUR_LEFT_DOMAIN), (TOUCHED_LAND, NEIGHBOUR_TOUCHED_LAND)):
        met = has(expected, own)
        beside = [plain.neighbour(met, *way, absent=False) for way in plain.stencil(order)]
        expected += flag * (np.any(beside, 0) & ~land)
    found = fields_from(ltve, *arguments, "--order", order)["status"]
    np.testing.assert_array_equal(found, expected)
    assert np.bitwise_or.reduce(found, axis=None) == 31


def test_no_particle_passes_89_degrees(ltve, tmp_path):
    currents = Currents(lambda *_: (0.1, 1), np.arange(0, 360, 10), np.arange(80, 91))
    source = currents.write(tmp_path / "in.nc")
    lon, lat, status = tracks_from(ltve, source, "--duration", "20d", "--samples", 21)
    assert np.isfinite(lon).all()
    assert (lat[..., -1] == 89).all()
    assert (status == LEFT_DOMAIN).all()


@pytest.mark.parametrize(("west", "circle"), [(150, "-180,180"), (-30, "0,360"), (-30, "-180,180")])
def test_a_domain_of_every_longitude_keeps_all_of_regional_data(ltve, tmp_path, west, circle):
    source = Currents(x=west + np.arange(0, 81, 2)).write(tmp_path / "in.nc")
    found = fields_from(ltve, source, "--duration", "2d", "--domain", f"{circle},-5,10")
    expected = fields_from(ltve, source, "--duration", "2d")
    np.testing.assert_array_equal(found["lon"] % 360, expected["lon"] % 360)
    assert_close(found["ftle"], expected["ftle"], 1e-6)


@pytest.mark.parametrize("domain", ["-170,170,0,5", "200,160,0,5"])
def test_a_domain_that_takes_both_ends_of_regional_data_is_refused(ltve, tmp_path, domain):
    source = Currents(x=np.arange(150, 231, 2)).write(tmp_path / "in.nc")
    message = ltve.refuses("run", source, "--duration", "2d", "--domain", domain)
    assert f"--domain {domain} takes two separate parts of the data" in message
    touching = fields_from(ltve, source, "--duration", "2d", "--domain", "-170,150,0,5")
    assert list(touching["lon"][[0, -1]]) == [-170, -130]
