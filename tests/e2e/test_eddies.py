"""`ltve eddies`: boundaries from LAVD, and whether the water inside them stays together."""

import json

import netCDF4
import numpy as np
import pytest
from make_support import TINY, Make
from matplotlib.path import Path
from study_support import DAY, RADIUS, Currents, read

KM_PER_DEGREE = np.radians(RADIUS) / 1000


def eddies_of(ltve, *options):
    ltve("eddies", "fields.nc", *options)
    return json.loads((ltve.folder / "eddies.geojson").read_text())["features"]


def bump(x, y, length=1.0, width=1.0):
    return np.exp(-((x / length) ** 2 + (y / width) ** 2) / 2)


def write_lavd(path, x, y, **variables):
    with netCDF4.Dataset(path, "w") as file:
        for name, nodes, units in (("lat", y, "degrees_north"), ("lon", x, "degrees_east")):
            file.createDimension(name, len(nodes))
            file.createVariable(name, "f8", name)[:] = nodes
            file[name].units = units
        for name, values in variables.items():
            file.createVariable(name, "f4", ("lat", "lon"))[:] = values


def signed_area(ring):
    x, y = np.array(ring).T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


@pytest.mark.parametrize("west, east", [(170, 215), (-180, 179.9)])
def test_a_round_eddy_on_the_date_line_and_no_filament(ltve, tmp_path, west, east):
    lon, lat = np.arange(west, east + 0.1, 0.25), np.arange(-66, -53.9, 0.125)
    x, y = np.meshgrid(lon % 360, lat)
    ring = bump((x - 180.5) * np.cos(np.radians(y)), y + 60)
    filament = bump(x - 203, y + 60, length=0.4, width=1.5)
    floor = np.exp(-2)  # which the ring meets two degrees from its centre
    write_lavd(
        tmp_path / "fields.nc",
        lon,
        lat,
        lavd=np.maximum(ring + filament, floor),
        path_vorticity=ring,
    )
    (eddy,) = eddies_of(ltve)
    found = eddy["properties"]
    assert found["centre"] == [-179.5, -60]
    assert found["radius"] == pytest.approx(2 * KM_PER_DEGREE, rel=0.03)
    assert (found["rotation"], found["polarity"]) == ("anticlockwise", "anticyclonic")
    assert 0 <= found["convexity_deficiency"] <= 0.002
    assert eddy["geometry"]["type"] == "MultiPolygon"
    rings = [part[0] for part in eddy["geometry"]["coordinates"]]
    assert all(ring[0] == ring[-1] and signed_area(ring) > 0 for ring in rings)
    assert max(abs(x) for ring in rings for x, _ in ring) == 180
    area = sum(map(signed_area, rings)) * np.cos(np.radians(60)) * KM_PER_DEGREE**2
    assert area == pytest.approx(np.pi * found["radius"] ** 2, rel=0.01)
    assert eddies_of(ltve, "--min-radius", "230km") == []
    assert len(eddies_of(ltve, "--elongation", 20, "--min-radius", "10km")) == 2


def test_water_that_comes_apart_is_no_eddy(ltve, tmp_path):
    axis = np.arange(-5, 5.01, 0.1)
    x, y = np.meshgrid(axis, axis)
    for stretch, count in ((1, 1), (2, 0)):
        ends = {"end_lon": x * stretch, "end_lat": y / stretch}
        write_lavd(tmp_path / "fields.nc", axis, axis, lavd=bump(x, y), **ends)
        found = eddies_of(ltve)
        assert [eddy["properties"]["rotation"] for eddy in found] == [None] * count


@pytest.mark.parametrize("duration", ["6d", "-6d"])
def test_two_vortices_turn_their_own_ways_in_each_window(ltve, tmp_path, duration):
    def velocity(day, y, x):
        spins = [
            (1000 / DAY * sign * bump(x - at, y, 15, 15), at) for sign, at in ((1, -50), (-1, 50))
        ]
        return sum(-spin * y for spin, _ in spins), sum(spin * (x - at) for spin, at in spins)

    axes = np.arange(-110, 111, 4), np.arange(-60, 61, 4)
    source = Currents(velocity, *axes, [0, 8], plane=True).write(tmp_path / "pair.nc")
    ltve("run", source, "--spacing=2", "--duration", duration, "--every=2d", "--fields=lavd")
    found = [eddy["properties"] for eddy in eddies_of(ltve)]
    assert sorted((one["time_index"], one["centre"], one["rotation"]) for one in found) == [
        (index, *vortex)
        for index in (0, 1)
        for vortex in (([-50, 0], "anticlockwise"), ([50, 0], "clockwise"))
    ]


def test_the_agulhas_rings_hold_their_water(ltve, shared):
    source = shared / "data/altimetry/agulhas_flat.nc"
    window = ("--region=-3.5,1,-32,-24", "--duration=25d")
    ltve("run", source, *window, "--spacing=0.04", "--fields=lavd")
    rings = eddies_of(ltve)
    centres = [ring["properties"]["centre"] for ring in rings]
    np.testing.assert_allclose(centres, [[-2.4, -31], [-1.8, -25.4], [-1.1, -29]], atol=0.1)
    ltve("integrate", source, *window, "--spacing=0.07", "--samples=6")
    tracks = read(ltve.folder / "trajectories.nc")
    places = tracks["x"] + 1j * tracks["y"]
    seeds = np.c_[tracks["x"][:, 0], tracks["y"][:, 0]]
    for ring in rings:
        inside = places[Path(ring["geometry"]["coordinates"][0]).contains_points(seeds)]
        assert len(inside) > 250
        assert abs(inside - inside.mean(0)).max() < 1.6 * ring["properties"]["radius"]


def test_a_file_without_lavd_says_how_to_get_it(ltve):
    ltve("run", "--flow=double-gyre", "--spacing=1/8")
    assert "make it with --fields lavd" in ltve.refuses("eddies", "fields.nc")


@pytest.mark.scripts
def test_it_is_a_stage_and_only_path_fields_redo_trajectories(tmp_path):
    make = Make(tmp_path)
    words = (*TINY, "SPACING=1/8")
    assert make(*words, "FIELDS=lavd", "eddies")[-3:] == ["integrate", "fields", "eddies"]
    assert json.loads((make.data / "demo/eddies.geojson").read_text())["features"]
    assert make("-n", *words, "FIELDS=lavd", "EDDY_DEFICIENCY=0.1", "eddies") == ["eddies"]
    assert make("-n", *words, "FIELDS=ftle,lavd", "fields") == ["fields"]
    assert make("-n", *words, "FIELDS=lavd,dilation", "fields") == ["integrate", "fields"]
