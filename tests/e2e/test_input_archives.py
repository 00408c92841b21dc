"""Long archives: chunks that span many frames, and folders whose headers are remembered."""

import os
import shutil
import time
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from conftest import SANITIZED
from input_files import as_read, info, plain, variable, write
from model_files import curved, roms
from study_support import assert_same_values, peak_megabytes, read

FILES = 200  # the fewest that are remembered


def bytes_read(ltve, *arguments, **options):
    """By a whole run. A process is credited with what its finished children read."""
    counts = Path("/proc/self/io")
    if not counts.exists():
        pytest.skip("this kernel does not count what is read")
    before = int(counts.read_text().split()[1])
    ltve(*arguments, **options)
    return int(counts.read_text().split()[1]) - before


def test_a_deep_chunk_is_read_once_and_only_its_window_is_kept(ltve, tmp_path):
    frames, side = 1500, 80
    axis = np.arange(side) / 4
    variables = plain([0], axis, axis[::-1])
    variables["time"].values = np.arange(frames) / 8
    tile = np.random.default_rng(1).integers(1, 3000, (frames, 16, 16), "i2")
    tile[59 * 8, 5, 5] = 0  # calm by chance, which is to be judged
    for name in "uv":
        variables[name] = variable("time lat lon", np.tile(tile, (1, 5, 5)), units="mm/s")
        variables[name].storage = {"chunksizes": (frames, 16, 16), "fletcher32": True}
    path = write(tmp_path / "a.nc", variables)
    window = ["interpolate", path, "--start", "2014-03-01", "--duration", "3d", "-o", "v.nc"]
    assert 1 < bytes_read(ltve, *window) / path.stat().st_size < 1.35
    first = 59 * 8 - 3
    expected = variables["u"].values[first : first + 31, ::-1] / 1000
    with netCDF4.Dataset(tmp_path / "v.nc") as file:
        np.testing.assert_allclose(file["u"][:], expected, rtol=1e-15)
    assert bytes_read(ltve, *window, "--domain", "2,3,17,19") / path.stat().st_size < 0.35
    if not SANITIZED:
        assert (
            peak_megabytes(ltve, *window)
            < peak_megabytes(ltve, "run", "--flow", "circular", "--spacing", "0.5") + 60
        )


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Each file has a packing of its own, a mask and a flag. One has a title."""
    folder = tmp_path_factory.mktemp("archive")
    for day in range(FILES):
        write_day(folder / f"{day:03}.nc", day, title="Interim" if day == 150 else "Final")
    return folder


def write_day(path, day, lon=None, **attributes):
    variables = plain([day], lon)
    variables["u"].attributes.update(scale_factor=1 + day / 1000, ancillary_variables="qc")
    corner = np.int8(np.arange(30).reshape(5, 6) == 0)
    variables["mask"] = variable("lat lon", corner, standard_name="land_binary_mask")
    variables["qc"] = variable("lat lon", 4 * corner[::-1], standard_name="aggregate_quality_flag")
    write(path, variables, "NETCDF3_CLASSIC", **attributes)


@pytest.fixture
def cache(ltve, tmp_path, archive, monkeypatch):
    """The cache, after one run on a copy of the archive in `in`."""
    shutil.copytree(archive, tmp_path / "in")
    monkeypatch.setenv("LTVE_CACHE", str(tmp_path / "cache"))
    time.sleep(0.1)  # files that have only just changed are not remembered
    ltve("info", "in")
    return tmp_path / "cache"


def test_remembered_headers_are_not_read_and_change_nothing(ltve, tmp_path, cache):
    window = ["interpolate", "in", "--start", "2014-03-01", "--duration", "2d", "-o", "v.nc"]
    if (tmp_path / "in/000.nc").stat().st_ctime_ns % 10**9:
        assert bytes_read(ltve, *window) < bytes_read(ltve, *window, env={"LTVE_CACHE": ""}) / 2
    assert len(list((tmp_path / "in").iterdir())) == FILES
    warm, report = as_read(ltve, "in"), info(ltve, "in")
    assert report["credit"] == "title: Final\ntitle: Interim"
    (entry,) = cache.iterdir()
    damaged = bytearray(entry.read_bytes())
    damaged[len(damaged) // 2 :: 8] = bytes(len(damaged[len(damaged) // 2 :: 8]))
    entry.write_bytes(damaged)
    cold = as_read(ltve, "in")
    assert info(ltve, "in", env={"LTVE_CACHE": ""}) == report
    for name in ("time", "u", "land_mask"):
        np.testing.assert_array_equal(warm[name], cold[name])


def test_what_is_remembered_is_checked_against_the_files(ltve, tmp_path, cache):
    last = tmp_path / f"in/{FILES - 1}.nc"
    stamp = last.stat()
    with netCDF4.Dataset(last, "a") as file:
        file["time"][0] = 364
    os.utime(last, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert last.stat().st_size == stamp.st_size
    assert info(ltve, "in")["dates"] == "2014-01-01 to 2014-12-31"
    assert "no variable 'p'" in ltve.refuses("info", "in", "--u", "p", "--v", "q")
    write_day(tmp_path / "in/000.nc", 0, lon=np.arange(11, 17))  # the rest must be held to it
    assert "001.nc: u is not on the grid" in ltve.attempt("info", "in").stderr


def test_the_cache_is_bounded_and_may_be_out_of_reach(ltve, tmp_path, cache):
    names = ["ltve-cache-old", "ltve-cache-new", "someone else's"]
    for age, name in zip([9, 1, 99], names):
        with open(cache / name, "wb") as file:
            file.truncate(60_000_000)
        os.utime(cache / name, (time.time() - 100 * age,) * 2)
    ltve("info", "in", "--quality", "ignore")
    assert [(cache / name).exists() for name in names] == [False, True, True]
    notes = ltve("info", "in", env={"LTVE_CACHE": str(tmp_path / "in/000.nc/cache")}).stderr
    assert "set LTVE_CACHE to another folder" in notes


def test_a_models_archive_is_remembered_too(ltve, tmp_path, monkeypatch):
    grid = curved(columns=12, rows=10)
    (first,) = roms(grid, bed=lambda i, j: 50 + i).values()
    first.isel(ocean_time=[0]).to_netcdf(tmp_path / "day.nc", format="NETCDF3_CLASSIC")
    (tmp_path / "in").mkdir()
    for day in range(FILES):
        with netCDF4.Dataset(
            shutil.copy(tmp_path / "day.nc", tmp_path / f"in/{day}.nc"), "a"
        ) as file:
            file["ocean_time"][0], file["zeta"][:] = day, day % 5
    monkeypatch.setenv("LTVE_CACHE", str(tmp_path / "cache"))
    time.sleep(0.1)
    window = ["run", "in", "--depth", "10", "--duration", "-2d", "--fields", "endpoint"]
    cold = bytes_read(ltve, *window, "-o", "cold.nc")
    assert bytes_read(ltve, *window, "-o", "warm.nc") < cold / 2
    assert_same_values(read(tmp_path / "cold.nc"), read(tmp_path / "warm.nc"))
