"""--seeds: values at stations, against a full mesh through them."""

import numpy as np
import pytest
import xarray as xr
from study_support import (
    ALL_FIELDS,
    LAND,
    assert_same_values,
    fields_from,
    globe,
    island,
    read,
    tracks_from,
)
from test_mpi import on_ranks
from test_mpi import pytestmark as needs_mpi
from test_series import assert_equals_unbroken

# Nodes of the default mesh: in open water, beside land, on land, in a corner, and a turn away.
STATIONS = {
    "Île": (14, 7),
    "coast": (18.5, 2),
    "inland": (20, 2),
    "edge": (10, -5),
    "far": (-335, 0),
}
WINDOW = ["in.nc", "--duration", "-4d", "--samples", 5]
SEEDS = ["--seeds", "stations.csv"]
SERIES = ["run", *WINDOW, *SEEDS, "--every", "5d"]
EVERY_FIELD = ALL_FIELDS + ",stretch_angle,endpoint,lavd,dilation,path_length,exit_time,fsle_aviso"


def write_table(folder, stations):
    rows = [f"{y};{name};{x}".replace(".", ",") for name, (x, y) in stations.items()]
    (folder / "stations.csv").write_text("\n".join(["Cruise 7", "LAT;Name;Lon", *rows]), "cp1252")


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    island().write(tmp_path / "in.nc")
    write_table(tmp_path, STATIONS)


def nodes_of(stations, west=10, south=-5, spacing=0.5):
    x, y = np.array(list(stations.values())).T
    return np.rint((y - south) / spacing).astype(int), np.rint((x - west) % 360 / spacing).astype(
        int
    )


def assert_equals_mesh(found, mesh, nodes, tolerance=0):
    for name, values in mesh.items():
        if values.ndim == 2 and name != "time_bnds":
            at_stations = found[name].values[:, 0]
            if name == "end_lon":
                at_stations = at_stations + 360 * np.rint((values[nodes] - at_stations) / 360)
            slack = 1e-4 if name == "end_lon" else tolerance
            np.testing.assert_allclose(at_stations, values[nodes], 0, slack, err_msg=name)


@pytest.mark.parametrize("order", [1, 3])
def test_values_equal_a_full_meshs(ltve, tmp_path, order):
    options = [*WINDOW, "--fields", EVERY_FIELD, "--order", order, "--fsle-ratio", 1.2]
    mesh = fields_from(ltve, *options)
    notes = ltve("run", *options, *SEEDS, "-o", "stations.nc").stderr
    assert notes.count("Station ") == 1 and "'inland' (line 5) is on the data's land" in notes
    found = xr.load_dataset(tmp_path / "stations.nc")
    assert found.ftle.dims == ("station", "time") and found.featureType == "timeSeries"
    assert found.station_name.values.tolist() == list(STATIONS)
    assert list(zip(found.lon.values, found.lat.values)) == list(STATIONS.values())
    assert np.isfinite(found.ftle).sum() >= 3 and -340 < found.end_lon[-1] < -330
    assert_equals_mesh(found, mesh, nodes_of(STATIONS), 1e-7)


def test_stations_on_the_seam_of_a_global_grid(ltve, tmp_path):
    globe().write(tmp_path / "in.nc")
    stations = {"zero": (0, 2), "last": (358, 4), "west": (-2, 4), "line": (-180, 0)}
    write_table(tmp_path, stations)
    mesh = fields_from(ltve, *WINDOW)
    ltve("run", *WINDOW, *SEEDS, "-o", "stations.nc")
    found = xr.load_dataset(tmp_path / "stations.nc")
    assert_equals_mesh(found, mesh, nodes_of(stations, 0, -12, 2), 1e-6)


def test_named_tracks(ltve, tmp_path):
    x, y, status = tracks_from(ltve, *WINDOW)
    assert "'inland'" in ltve("integrate", *WINDOW, *SEEDS, "-o", "named.nc").stderr
    found, nodes = xr.load_dataset(tmp_path / "named.nc"), nodes_of(STATIONS)
    assert found.station_name.values.tolist() == list(STATIONS)
    np.testing.assert_allclose(found.lon[:, ::-1] % 360, x[nodes], 0, 1e-9)
    np.testing.assert_array_equal(found.lat[:, ::-1], y[nodes])
    np.testing.assert_array_equal(found.status, status[nodes])
    assert found.lon[-1, -1] == -335 and found.status[2] == LAND
    assert "use `ltve run --seeds`" in ltve.refuses("fields", "named.nc")


def test_a_series_is_extended_averaged_and_guarded(ltve, tmp_path):
    ltve(*SERIES, "--count", 2)
    notes = ltve(*SERIES, "--resume").stderr
    assert "Kept 2 of 4" in notes and "'inland'" in notes
    assert_equals_unbroken(ltve, *SERIES)
    ltve("run", *WINDOW, *SEEDS, "--start", "2014-01-15", "-o", "one.nc")
    series = read(tmp_path / "fields.nc")["ftle"]
    np.testing.assert_array_equal(series[:, 2:3], read(tmp_path / "one.nc")["ftle"])
    ltve(*SERIES, "--average", "all", "--keep-flagged", "-o", "mean.nc")
    np.testing.assert_allclose(read(tmp_path / "mean.nc")["ftle"][:, 0], series.mean(1), 1e-6)

    assert "lines need a mesh" in ltve.refuses("ridges", "fields.nc")
    assert "is one of the inputs" in ltve.refuses(*SERIES, "-o", "stations.csv", status=2)
    write_table(tmp_path, {**STATIONS, "coast": (18, 2)})
    assert "stations was 5, with checksum" in ltve.refuses(*SERIES, "--resume")
    write_table(tmp_path, {"lost": (50, 2)})
    assert "line 3: station 'lost' at 50,2 is outside the domain" in ltve.refuses(*SERIES)


def many_stations(count):
    places = np.random.default_rng(1).integers((20, -10), (61, 21), (count, 2)) / 2
    return {f"s{index}": tuple(place) for index, place in enumerate(places)}


def test_stations_that_straddle_tiles(ltve, tmp_path):
    stations = many_stations(701)
    write_table(tmp_path, stations)
    mesh = fields_from(ltve, *WINDOW, "--order", 3)
    ltve("run", *WINDOW, *SEEDS, "--order", 3, "--threads", 5, "-o", "stations.nc")
    assert_equals_mesh(xr.load_dataset(tmp_path / "stations.nc"), mesh, nodes_of(stations), 1e-7)


@needs_mpi
def test_ranks_share_the_stations(ltve, tmp_path):
    write_table(tmp_path, many_stations(50))
    on_ranks(ltve, 2, *SERIES, "--count", 3)
    ltve(*SERIES, "--count", 3, "-o", "serial.nc")
    assert_same_values(read(tmp_path / "fields.nc"), read(tmp_path / "serial.nc"))
